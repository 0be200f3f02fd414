//! Rows and cells, by RFC 4180 or between blanks.
//!
//! The `csv` crate does not say which cells were quoted, which is how R marks its row names, and has no runs of blanks.

use crate::Result;
use crate::error::fail;
use crate::io::text::is_comment;
use memchr::{memchr, memchr_iter, memchr2};

/// The delimiter that stands for any run of blanks.
pub(super) const BLANKS: u8 = b' ';

/// The rows that are neither comments nor blank.
#[derive(Clone)]
pub(super) struct Records<'a> {
    pub(super) rest: &'a [u8],
    /// The number of the next line.
    pub(super) line: usize,
    pub(super) delimiter: u8,
    /// Whether a line of delimiters alone is a row.
    pub(super) keep_empty: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) line: usize,
    pub(super) text: &'a [u8],
    pub(super) delimiter: u8,
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    /// Without quotes, and without blanks at the ends.
    pub(super) text: &'a [u8],
    pub(super) quoted: bool,
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let line = self.line;
            let text = match self.take_line() {
                Ok(text) if self.delimiter == b';' => text,
                Ok(text) => text.trim_ascii_end().strip_suffix(b";").unwrap_or(text),
                Err(error) => return Some(Err(error)),
            };
            let record = Record { line, text, delimiter: self.delimiter };
            if record.cells().any(|cell| !cell.text.is_empty())
                || self.keep_empty && self.delimiter != BLANKS && text.contains(&self.delimiter)
            {
                return Some(Ok(record));
            }
        }
        None
    }
}

impl<'a> Records<'a> {
    /// One line without its comment, or more lines if they break inside quotes.
    fn take_line(&mut self) -> Result<&'a [u8]> {
        let (all, first) = (self.rest, self.line);
        let end_from = |at: usize| at + memchr2(b'\n', b'\r', &all[at..]).unwrap_or(all.len() - at);
        let (mut end, mut at) = (end_from(0), 0);
        let mut comment = is_comment(&all[..end]).then_some(0);
        while comment.is_none()
            && let Some(found) = memchr2(b'"', b'#', &all[at..end]).map(|found| at + found)
        {
            let before = found.checked_sub(1).map_or(b' ', |before| all[before]);
            at = found + 1;
            if all[found] == b'#' {
                let starts_cell = all[..found].iter().rfind(|&&c| c != b' ').is_none_or(|&c| c == self.delimiter);
                let spaced = before == b' ' || self.delimiter == BLANKS;
                comment = (spaced && !starts_cell && is_comment(&all[found..end])).then_some(found);
            } else if before.is_ascii_whitespace() || [self.delimiter, b'='].contains(&before) {
                let Some(close) = closing_quote(&all[at..]) else {
                    self.rest = &[];
                    fail!(Parse, "line {first}: a quote is never closed");
                };
                self.line += memchr_iter(b'\n', &all[at..at + close]).count();
                at += close + 1;
                end = if at > end { end_from(at) } else { end };
            }
        }
        self.rest = all[end..].strip_prefix(b"\r\n").or(all.get(end + 1..)).unwrap_or_default();
        self.line += 1;
        Ok(&all[..comment.unwrap_or(end)])
    }
}

/// As `memchr`, which is slow to start where most cells end: within three words.
#[inline(always)]
fn find_near(byte: u8, text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    let near = text.as_chunks().0.iter().take(3).enumerate().find_map(|(at, &word)| {
        // A borrow can mark a byte wrongly, but only above one that is zero.
        let x = u64::from_le_bytes(word) ^ (u64::from(byte) * ONES);
        let zeros = x.wrapping_sub(ONES) & !x & (0x80 * ONES);
        (zeros != 0).then(|| 8 * at + zeros.trailing_zeros() as usize / 8)
    });
    near.or_else(|| memchr(byte, text))
}

/// The first quote that is not doubled.
fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

impl<'a> Record<'a> {
    #[inline]
    pub(super) fn cells(self) -> impl Iterator<Item = Cell<'a>> + Clone {
        let (mut rest, delimiter) = (Some(self.text), self.delimiter);
        std::iter::from_fn(move || {
            let text = rest?;
            let text = &text[text.iter().take_while(|&&c| c == b' ' || c == b'\t' && delimiter != b'\t').count()..];
            if delimiter == BLANKS && text.trim_ascii_start().is_empty() {
                return None;
            }
            // A spreadsheet keeps ="123" as text.
            let inner = text.strip_prefix(b"\"").or_else(|| text.strip_prefix(b"=\""));
            let quoted = inner.and_then(|inner| Some((&inner[..closing_quote(inner)?], text.len() - inner.len() + 1)));
            let from = quoted.map_or(0, |(inner, quotes)| inner.len() + quotes);
            let end = if delimiter == BLANKS {
                memchr2(b' ', b'\t', &text[from..])
            } else {
                find_near(delimiter, &text[from..])
            };
            rest = end.map(|end| &text[from + end + 1..]);
            let whole = text[..end.map_or(text.len(), |end| from + end)].trim_ascii_end();
            Some(match quoted {
                Some((inner, _)) if whole.len() == from => Cell { text: inner.trim_ascii(), quoted: true },
                _ => Cell { text: whole, quoted: false },
            })
        })
    }
}
