//! What programs do to a matrix when they print it for the eye: colours, blanks inside numbers, and MATLAB's blocks and factor.

use super::Reader;
use super::number::{Decimal, is_imaginary};
use super::numbers::Numbers;
use super::text::{lines, on_line, quote, words};
use crate::error::fail;
use crate::{ComplexMatrix, Error, RatMatrix, Result};
use memchr::memmem;
use std::borrow::Cow;

/// Without the codes by which a program colours its output.
pub(super) fn without_colours(text: &[u8]) -> Cow<'_, [u8]> {
    const ESCAPE: u8 = 0x1b;
    let Some(first) = memchr::memchr(ESCAPE, text) else { return text.into() };
    let mut plain = text[..first].to_vec();
    for piece in text[first + 1..].split(|&c| c == ESCAPE) {
        let code = piece.iter().skip(1).take_while(|c| c.is_ascii_digit() || **c == b';').count();
        match piece.split_at_checked(code + 1) {
            Some(([b'[', ..], [b'm', rest @ ..])) => plain.extend(rest),
            _ => plain.extend([ESCAPE].iter().chain(piece)),
        }
    }
    plain.into()
}

/// Closes up `3 + 4i`, `2*I - 1`, Mathematica's `4 I`, PARI's `1.5 E-7`, and digits that go on after a backslash.
pub(super) fn join_numbers(text: &[u8]) -> Cow<'_, [u8]> {
    let marks: [&[u8]; 6] = [b" + ", b" - ", b" I", b" E", b"\\\n", b"\\\r"];
    let rest = &text[memchr::memchr2(b' ', b'\\', text).unwrap_or(text.len())..];
    if !marks.iter().any(|mark| memmem::find(rest, mark).is_some()) {
        return text.into();
    }
    let is_edge = |c: &u8| c.is_ascii_whitespace() || b",;[]{}\"".contains(c);
    let (has_commas, braces) = (text.contains(&b','), text.trim_ascii_end().ends_with(b"}"));
    let (mut joined, mut rest) = (Vec::with_capacity(text.len()), text);
    while let [c, after @ ..] = rest {
        let numeric = joined.last().is_some_and(|c: &u8| c.is_ascii_digit() || *c == b'.');
        rest = match rest {
            [b'\\', b'\r', b'\n', next @ ..] | [b'\\', b'\n', next @ ..] if numeric => next.trim_ascii_start(),
            [b' ', b'I', b',' | b'}', ..] if numeric && braces => after,
            [b' ', b'E', b'-' | b'0'..=b'9', ..]
                if numeric && has_commas | text.starts_with(b"[") && ends_in_decimal(&joined) =>
            {
                after
            }
            [b' ', sign @ (b'+' | b'-'), b' ', next @ ..] if numeric || joined.ends_with(b"I") => {
                let next = &next[next.iter().take_while(|&&c| c == b' ').count()..];
                let (term, beyond) = next.split_at(next.iter().position(is_edge).unwrap_or(next.len()));
                let completes = !numeric || is_imaginary(term) || braces && beyond.starts_with(b" I");
                joined.push(if completes { *sign } else { *c });
                if completes { next } else { after }
            }
            _ => {
                joined.push(*c);
                after
            }
        };
    }
    joined.into()
}

fn ends_in_decimal(text: &[u8]) -> bool {
    text.iter().rfind(|c| !c.is_ascii_digit()) == Some(&b'.')
}

/// The first column of a block that starts with `Columns 9 through 12` or `Column 13`.
fn block_start(line: &[u8]) -> Option<usize> {
    let words: Vec<&[u8]> = words(line.trim_ascii().strip_suffix(b":").unwrap_or(line)).take(5).collect();
    let ([b"Column", first] | [b"Columns", first, b"through" | b"and", _]) = words[..] else { return None };
    super::text::size(first).ok()
}

/// The number in a line such as `1.0e+03 *`.
fn factor(line: &[u8]) -> Option<&[u8]> {
    line.trim_ascii().strip_suffix(b"*").map(<[u8]>::trim_ascii).filter(|number| Decimal::scan(number).is_some())
}

pub(super) fn is_matlab(text: &[u8]) -> bool {
    lines(text).take(8).any(|(_, line)| {
        factor(line).is_some()
            || block_start(line) == Some(1) && line.len() < 40 && memmem::find(line, b"Columns").is_some()
    })
}

/// Puts the blocks of columns side by side, and multiplies by the common factor.
pub(super) fn matlab(text: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    let (mut scale, mut rows, mut at) = (None, Vec::<Vec<(usize, &[u8])>>::new(), 0);
    let (mut started, mut first_block) = (false, true);
    for (number, line) in lines(text).filter(|(_, line)| !line.trim_ascii().is_empty()) {
        if let Some(text) = factor(line).filter(|_| rows.is_empty()) {
            let mut numbers = Numbers::new(reader);
            numbers.push(text).map_err(on_line(number))?;
            (scale, started) = (Some(numbers.finish(1, 1)?.re().get(0, 0)), true);
            reader.note(format_args!(
                "warning: line {number}: the entries are multiplied by {}, and were rounded for print",
                quote(text)
            ));
        } else if let Some(first) = block_start(line) {
            if first != rows.first().map_or(0, Vec::len) + 1 {
                fail!(Parse, "line {number}: this block of columns does not follow the one before");
            }
            (at, started, first_block) = (0, true, rows.is_empty());
        } else if started {
            if first_block {
                rows.push(Vec::new());
            }
            let Some(row) = rows.get_mut(at) else {
                fail!(Shape, "line {number}: this block has more rows than the first")
            };
            row.extend(words(line).map(|word| (number, word)));
            at += 1;
        } else if line.trim_ascii_end().ends_with(b"=") || line.trim_ascii_end().ends_with(b"matrix") {
            reader.note(format_args!("skipped line {number} as a title: {}", quote(line)));
        } else {
            fail!(
                Parse,
                "line {number}: expected a name and \"=\" above a printout of MATLAB's, but found {}",
                quote(line)
            );
        }
    }
    let Some(cols) = rows.first().map(Vec::len) else { fail!(Parse, "the printout has no entries") };
    let mut numbers = Numbers::new(reader);
    for (at, row) in rows.iter().enumerate() {
        if row.len() != cols {
            return Err(on_line(row[row.len() - 1].0)(Error::ragged(at + 1, row.len(), cols)));
        }
        row.iter().try_for_each(|&(number, word)| numbers.push(word).map_err(on_line(number)))?;
    }
    let matrix = numbers.finish(rows.len(), cols)?;
    match scale {
        Some(scale) => matrix.try_map(|part: &RatMatrix| part.scale(scale.clone())),
        None => Ok(matrix),
    }
}
