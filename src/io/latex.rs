//! LaTeX: one `pmatrix`, `bmatrix`, `array` or the like.

use super::Reader;
use super::numbers::Numbers;
use super::rows::{Frame, write_rows};
use super::table::Table;
use super::text::{line_of, on_line, skip_comments};
use crate::error::fail;
use crate::rings::text::Notation;
use crate::{ComplexMatrix, Error, Result};
use memchr::memmem;
use std::io::Write;

/// The columns that amsmath's matrices take, unless the document raises its limit.
const PMATRIX_COLUMNS: usize = 10;

pub(super) fn has_environment(text: &[u8]) -> bool {
    let text = skip_comments(text);
    matches!(text, [b'\\' | b'$', ..] | [b'A'..=b'Z', b' ', b'=', b' ', b'\\', ..])
        && memmem::find(text, b"\\begin{").is_some()
}

pub(super) fn read(bytes: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    let Ok(text) = str::from_utf8(bytes) else { fail!(Parse, "it is not UTF-8") };
    let environment = ["matrix}", "array}"].iter().find_map(|name| Some((name, text.split_once(name)?)));
    let Some((name, (before, body))) = environment else { fail!(Parse, "it has no matrix or array environment") };
    let body = if *name == "array}" { body.split_once('}').map_or("", |(_, body)| body) } else { body };
    let Some((body, after)) = body.split_once("\\end{") else { fail!(Parse, "the environment has no \\end") };
    // A factor in front, a power or a second matrix would change the value.
    let is_more = |text: &str| text.contains(|c: char| c.is_ascii_digit() || "^-+".contains(c));
    if is_more(before.rsplit(['=', '\n']).next().unwrap_or_default()) || is_more(after) {
        fail!(Parse, "there is more to the formula than one matrix");
    }
    let (mut numbers, mut rows, mut cols) = (Numbers::new(reader), 0, 0);
    for row in body.split("\\\\").map(str::trim).filter(|row| !row.is_empty()) {
        let before = numbers.len();
        let pushed = row.split('&').try_for_each(|cell| numbers.push(plain(cell).as_bytes()));
        match pushed.map(|()| numbers.len() - before) {
            Ok(found) if rows == 0 || found == cols => (rows, cols) = (rows + 1, found),
            other => {
                let error = other.map_or_else(|error| error, |found| Error::ragged(rows + 1, found, cols));
                return Err(on_line(line_of(bytes, row.as_bytes()))(error));
            }
        }
    }
    numbers.finish(rows, cols)
}

/// A cell as plain text. Digits that stand apart, as in a mixed fraction, stay apart and so are refused.
fn plain(cell: &str) -> String {
    let cell =
        cell.trim().replace("\\dfrac", "\\frac").replace("\\tfrac", "\\frac").replace("\\cdot 10^", "\\times 10^");
    let replacements = [
        ("\\frac{", " "),
        ("}{", "/"),
        (" \\times 10^{", "e"),
        ("\\times 10^{", "e"),
        ("}", ""),
        ("\\cdots", "..."),
        ("\\vdots", "..."),
        ("\\dots", "..."),
    ];
    let cell = replacements.iter().fold(cell, |cell, (from, to)| cell.replace(from, to));
    cell.split_whitespace().fold(String::new(), |text, word| {
        let apart = text.ends_with(|c: char| c.is_ascii_digit()) && word.starts_with(|c: char| c.is_ascii_digit());
        text + if apart { " " } else { "" } + word
    })
}

pub(super) fn write(sink: &mut dyn Write, table: &Table, notation: Notation) -> std::io::Result<()> {
    let cols = table.shape().1;
    let array = format!("\\left(\\begin{{array}}{{{}}}\n", "r".repeat(if table.shape().0 == 0 { 1 } else { cols }));
    let matrix = if cols <= PMATRIX_COLUMNS {
        ["\\begin{pmatrix}\n", "\n\\end{pmatrix}\n"]
    } else {
        [&array, "\n\\end{array}\\right)\n"]
    };
    let frame = Frame { matrix, row: ["", ""], between_rows: " \\\\\n", between_entries: " & " };
    write_rows(sink, table, &frame, notation, |text, start| {
        let entry = text.split_off(start);
        let terms = entry.chunk_by(|before, c| !b"+-".contains(c) || *before == b'e');
        terms.for_each(|term| text.extend(typeset(&String::from_utf8_lossy(term)).bytes()));
    })
}

/// A real or an imaginary term, with its sign.
fn typeset(term: &str) -> String {
    let (sign, term) = term.split_at(usize::from(term.starts_with(['+', '-'])));
    let (term, unit) = term.strip_suffix('i').map_or((term, ""), |term| (term, "i"));
    match (term.split_once('/'), term.split_once('e')) {
        (Some((over, under)), _) => format!("{sign}\\frac{{{over}}}{{{under}}}{unit}"),
        (_, Some((digits, exponent))) => format!("{sign}{digits} \\times 10^{{{exponent}}}{unit}"),
        _ => format!("{sign}{term}{unit}"),
    }
}
