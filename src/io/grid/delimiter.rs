//! What separates the cells of a table.

use super::records::{BLANKS, Records};
use super::spelling;
use crate::Result;
use crate::error::fail;
use crate::io::text::{is_comment, lines, quote};
use crate::io::{Format, Reader};

/// How many lines vote, and how many bytes of each.
const VOTERS: (usize, usize) = (100, 2000);

/// By the caller's word, then a `sep=` line, then the votes of the lines.
pub(super) fn split<'a>(text: &'a [u8], reader: &Reader) -> Result<Records<'a>> {
    let mut records = Records { rest: text, line: 1, delimiter: BLANKS, keep_empty: reader.empty_as_zero };
    let mut declared = None;
    if let Some((number, line)) = lines(text).find(|(_, line)| !line.is_empty())
        && let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, ..] = *line.strip_prefix(b"\"").unwrap_or(line)
    {
        let after = &text[line.as_ptr_range().end.addr() - text.as_ptr().addr()..];
        (records.rest, records.line, declared) = (after, number, Some(delimiter));
    }
    let insisted = (reader.format == Some(Format::Tsv)).then_some(b'\t');
    records.delimiter = match reader.delimiter.or(declared).or(insisted) {
        Some(c) if !c.is_ascii() || c.is_ascii_alphanumeric() || b"\"+-.#\r\n".contains(&c) => {
            fail!(Argument, "{} cannot be a delimiter", quote(&[c]))
        }
        Some(delimiter) => delimiter,
        None => guess(text, reader)?,
    };
    Ok(records)
}

fn guess(text: &[u8], reader: &Reader) -> Result<u8> {
    let is_csv = reader.format.or(reader.extension) == Some(Format::Csv);
    let rows = || lines(text).filter(|(_, line)| !is_comment(line) && line.iter().any(u8::is_ascii_digit));
    let votes: Vec<u8> = rows().take(VOTERS.0).filter_map(|(_, line)| vote(line, is_csv, reader)).collect();
    let winner = votes.iter().copied().max_by_key(|vote| votes.iter().filter(|&other| other == vote).count());
    let mut with_commas = rows().filter(|(_, line)| line.contains(&b','));
    if winner != Some(b',') || !with_commas.clone().all(|(_, line)| spelling::is_grouped(line.trim_ascii())) {
        return Ok(winner.unwrap_or(BLANKS));
    }
    let names_columns = |line: &[u8]| !is_comment(line) && line.contains(&b',') && !line.iter().any(u8::is_ascii_digit);
    let padded = with_commas.clone().any(|(_, line)| line.windows(2).any(|pair| pair == b",0"));
    let (number, line) = with_commas.next().unwrap_or_default();
    match reader.decimal_comma {
        Some(_) if !is_csv || padded => return Ok(b';'),
        _ if lines(text).take(number).any(|(_, line)| names_columns(line)) || reader.format.is_some() && is_csv => {}
        _ if is_csv && !padded => reader.note(format_args!(
            "the commas of {} separate entries, as in any .csv; if they group thousands, say --delimiter ';' --decimal point",
            quote(line)
        )),
        _ => fail!(
            Parse,
            "line {number}: {} could be one number or several; say --delimiter , for several, or for one --decimal point \
             (the comma groups thousands) or --decimal comma",
            quote(line)
        ),
    }
    Ok(b',')
}

/// A line of one cell has no vote.
fn vote(line: &[u8], is_csv: bool, reader: &Reader) -> Option<u8> {
    let bare = outside_quotes(line);
    let (inner, ends_in_semicolon) =
        bare.trim_ascii().strip_suffix(b";").map_or((bare.trim_ascii(), false), |inner| (inner, true));
    let commas = inner.iter().filter(|&&c| c == b',').count();
    let spaced = |cell: &[u8]| {
        let words = cell.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        words.clone().count() > 1 && words.clone().all(spelling::is_numeric)
    };
    let set_off = inner.windows(2).any(|pair| pair == b", " || pair == b",\"");
    if inner.contains(&b';') || ends_in_semicolon && commas <= 1 && !inner.contains(&b' ') {
        Some(b';')
    } else if bare.contains(&b'\t') && !inner.windows(2).any(|pair| pair == b",\t") {
        let mixed = bare.split(|&c| c == b'\t').any(|cell| spaced(cell) && !spelling::is_numeric(cell.trim_ascii()));
        Some(if mixed { BLANKS } else { b'\t' })
    } else if inner.contains(&b'|') {
        Some(b'|')
    } else if commas > 0
        && (set_off || reader.decimal_comma != Some(true) && (is_csv || !inner.split(|&c| c == b',').any(spaced)))
    {
        Some(b',')
    } else {
        inner.contains(&b' ').then_some(BLANKS)
    }
}

/// The start of a line: without a comment, with long numbers cut short, and with only the marks of what stands in quotes or in brackets, as R's `[1,]` does.
fn outside_quotes(line: &[u8]) -> Vec<u8> {
    let (mut bare, mut closer) = (Vec::new(), None);
    for (at, &c) in line.iter().enumerate() {
        match (closer, c) {
            _ if bare.len() >= VOTERS.1 => break,
            (None, b'0'..=b'9') if bare.last_chunk::<4>().is_some_and(|last| last.iter().all(u8::is_ascii_digit)) => {}
            (Some(end), _) => closer = closer.filter(|_| c != end),
            (None, b'#') if at > 0 && line[at - 1] == b' ' && is_comment(&line[at..]) => break,
            (None, b'"' | b'[') => {
                closer = Some(if c == b'[' { b']' } else { c });
                bare.push(c);
            }
            _ => bare.push(c),
        }
    }
    bare
}
