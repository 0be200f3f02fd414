//! Lines and words of text, and how to quote them in a message.

use crate::Error;

/// The most characters of the user's text that a message repeats.
const QUOTED_CHARS: usize = 40;

/// The lines, numbered from 1. A line ends at LF, CRLF or CR.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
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
