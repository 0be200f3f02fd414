//! Decimal commas, and marks that group thousands.

use super::records::Records;
use crate::Result;
use crate::error::fail;
use crate::io::Reader;
use crate::io::number::{is_number, split_sign};
use crate::io::text::quote;
use std::borrow::Cow;
use std::ops::Range;

/// The cell with a decimal point and no grouping marks, or `None` if a mark is out of place.
pub(super) fn canonical(cell: &[u8], decimal_comma: bool) -> Option<Cow<'_, [u8]>> {
    let (decimal, group) = if decimal_comma { (b',', b'.') } else { (b'.', b',') };
    let is_mark = |c: &u8| *c == group || b"' _".contains(c);
    if !cell.iter().any(|c| is_mark(c) || *c == b',') {
        return Some(cell.into());
    }
    let digits = split_sign(cell).1;
    let (whole, rest) = digits.split_at(digits.iter().take_while(|c| c.is_ascii_digit() || is_mark(c)).count());
    if let Some(&mark) = whole.iter().find(|c| is_mark(c)) {
        let groups: Vec<&[u8]> = whole.split(|&c| c == mark).collect();
        let (first, last, middle) = (groups[0], groups[groups.len() - 1], &groups[1..groups.len() - 1]);
        // In India, all groups but the last have two digits.
        let even = |len: usize| (1..=len).contains(&first.len()) && middle.iter().all(|group| group.len() == len);
        let digits_only = groups.iter().all(|group| group.iter().all(u8::is_ascii_digit));
        if !(digits_only && last.len() == 3 && !first.starts_with(b"0") && (even(3) || even(2))) {
            return None;
        }
    }
    let kept = cell.iter().filter(|c| !is_mark(c)).map(|&c| if c == decimal { b'.' } else { c });
    Some(kept.collect::<Vec<u8>>()).filter(|number| !rest.iter().any(is_mark) && is_number(number)).map(Cow::Owned)
}

fn reads(cell: &[u8], decimal_comma: bool) -> bool {
    canonical(cell, decimal_comma).is_some_and(|number| is_number(&number))
}

/// Whether the cell is a number under either decimal mark.
pub(super) fn is_numeric(cell: &[u8]) -> bool {
    reads(cell, false) || reads(cell, true)
}

/// Whether the commas of the cell could all group thousands.
pub(super) fn is_grouped(cell: &[u8]) -> bool {
    cell.iter().all(|c| c.is_ascii_digit() || b"+-,.".contains(c)) && reads(cell, false)
}

/// A point is in doubt only between the delimiters that those who write decimal commas use.
pub(super) fn needs_mark(cell: &[u8], delimiter: u8) -> bool {
    cell.contains(&b',') || cell.contains(&b'.') && b";\t".contains(&delimiter)
}

/// Whether the decimal mark is a comma, by the first cell that reads in only one way. The others must then agree.
pub(super) fn decide(records: Records, columns: Range<usize>, reader: &Reader) -> Result<bool> {
    let (delimiter, mut doubtful, mut pointed) = (records.delimiter, None, None);
    for record in records {
        let record = record?;
        for cell in record.cells().take(columns.end).skip(columns.start).map(|cell| cell.text) {
            match (cell.contains(&b',') || cell.contains(&b'.')).then(|| (reads(cell, false), reads(cell, true))) {
                Some((true, false)) => return Ok(false),
                // Points that were read before the first comma came would be thousands.
                Some((false, true)) if pointed.is_some() => {
                    fail!(
                        Parse,
                        "line {}: {} has a decimal comma, but {} before it has a point; if that groups thousands, say --decimal comma",
                        record.line,
                        quote(cell),
                        quote(pointed.unwrap_or_default())
                    )
                }
                Some((false, true)) => return Ok(true),
                Some((true, true)) if doubtful.is_none() && !needs_mark(cell, delimiter) => pointed = Some(cell),
                Some((true, true)) => {
                    doubtful = doubtful
                        .filter(|(_, first): &(_, &[u8])| first.contains(&b',') || !cell.contains(&b','))
                        .or(Some((record.line, cell)))
                }
                _ => {}
            }
        }
    }
    match doubtful {
        Some((_, cell)) if delimiter == b',' => {
            reader.note(format_args!("the comma in {} groups thousands; if not, say --decimal comma", quote(cell)));
            Ok(false)
        }
        Some((_, cell)) if delimiter == b'\t' && !cell.contains(&b',') => {
            reader.note(format_args!(
                "the point in {} is decimal; if it groups thousands, say --decimal comma",
                quote(cell)
            ));
            Ok(false)
        }
        Some((line, cell)) => fail!(
            Parse,
            "line {line}: the mark in {} could be decimal, or group thousands; say --decimal comma or --decimal point",
            quote(cell)
        ),
        None => Ok(false),
    }
}
