//! Lines and words of text, and how to quote them in a message.

use super::number::short_integer;
use crate::error::fail;
use crate::{Error, Result};
use std::borrow::Cow;

/// The most characters of the user's text that a message repeats.
const QUOTED_CHARS: usize = 40;

/// The lines, numbered from 1. A line ends at LF, CRLF or CR.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> + Clone {
    let mut rest = text;
    (1..).map_while(move |number| {
        let end = memchr::memchr2(b'\n', b'\r', rest).or((!rest.is_empty()).then_some(rest.len()))?;
        let (line, after) = rest.split_at(end);
        rest = after.strip_prefix(b"\r\n").or(after.get(1..)).unwrap_or_default();
        Some((number, line))
    })
}

/// The words between blanks.
pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// In quotes, shortened, and with control characters escaped.
pub(super) fn quote(word: &[u8]) -> String {
    let text = String::from_utf8_lossy(&word[..word.len().min(4 * QUOTED_CHARS + 4)]);
    let start: String = text.chars().take(QUOTED_CHARS).collect();
    if start.len() < text.len() { format!("{start:?}…") } else { format!("{start:?}") }
}

/// Puts a line number in front of an error.
pub(super) fn on_line(number: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(format_args!("line {number}"))
}

/// The number of the line on which `part`, a slice of `text`, starts.
pub(super) fn line_of(text: &[u8], part: &[u8]) -> usize {
    let at = part.as_ptr().addr() - text.as_ptr().addr();
    lines(&text[..text.len().min(at + 1)]).count().max(1)
}

/// The text with its first `count` lines emptied, so that the others keep their numbers.
pub(super) fn skip_lines(text: &[u8], count: usize) -> Cow<'_, [u8]> {
    match lines(text).nth(count) {
        _ if count == 0 => text.into(),
        Some((_, line)) => [&vec![b'\n'; count], &text[line.as_ptr().addr() - text.as_ptr().addr()..]].concat().into(),
        None => Cow::default(),
    }
}

/// Whether a line, or the rest of one, is a comment. A spreadsheet's `#N/A` and PARI's `%1 =` are not.
pub(super) fn is_comment(line: &[u8]) -> bool {
    const FAULTS: [&str; 8] = ["N/A", "NV", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"];
    match line.trim_ascii_start() {
        [b'#', rest @ ..] => {
            // A column that is too narrow shows as a run of these.
            let hidden = rest.iter().position(|&c| c != b'#').is_some_and(|at| at >= 2 && b",;\t".contains(&rest[at]));
            !hidden && !FAULTS.iter().any(|fault| rest.starts_with(fault.as_bytes()))
        }
        [b'%', rest @ ..] => {
            let digits = rest.iter().take_while(|c| c.is_ascii_digit()).count();
            digits == 0 || !rest[digits..].starts_with(b" =")
        }
        line => line.starts_with(b"//") || line.starts_with(b"```") || line.starts_with(b"\\\\"),
    }
}

/// From the first character that is neither blank nor in a comment.
pub(super) fn skip_comments(mut text: &[u8]) -> &[u8] {
    loop {
        text = text.trim_ascii_start();
        if !is_comment(text) {
            return text;
        }
        text = &text[memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())..];
    }
}

/// A number of rows, columns or entries.
pub(super) fn size(word: &[u8]) -> Result<usize> {
    match short_integer(word).map(usize::try_from) {
        Some(Ok(count)) => Ok(count),
        _ if word.iter().all(u8::is_ascii_digit) => fail!(Limit, "the size {} is over the limit of 2^63", quote(word)),
        _ => fail!(Parse, "{} is not a size", quote(word)),
    }
}
