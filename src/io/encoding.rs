//! From bytes to UTF-8 in which signs, blanks and dots are ASCII.

use super::Reader;
use super::text::{lines, on_line};
use crate::error::fail;
use crate::{Error, ErrorKind, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Blanks that may also group the digits of one number.
const NARROW_BLANKS: [char; 4] = ['\u{a0}', '\u{2007}', '\u{2009}', '\u{202f}'];

/// By the byte-order mark, or by the zero bytes that ASCII has in UTF-16.
pub(super) fn of(head: &[u8]) -> Result<&'static Encoding> {
    let zeros = |from: usize| head.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    Ok(match (Encoding::for_bom(head), zeros(0), zeros(1)) {
        _ if head.starts_with(b"\xff\xfe\0\0") => fail!(Parse, "it is UTF-32; save it as UTF-8"),
        (Some((encoding, _)), ..) => encoding,
        (None, 0, 0) => UTF_8,
        (None, even, odd) if 4 * odd > head.len() && 8 * even < odd => UTF_16LE,
        (None, even, odd) if 4 * even > head.len() && 8 * odd < even => UTF_16BE,
        _ => fail!(Parse, "it is not text, nor a binary format that is known: it holds a zero byte"),
    })
}

/// What claims to be UTF-8 and is not is taken as Windows-1252.
pub(super) fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding, reader: &Reader) -> Result<Cow<'a, [u8]>> {
    if encoding == UTF_8 && bytes.is_ascii() {
        return Ok(bytes.into());
    }
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None if encoding == UTF_8 => {
            WINDOWS_1252.decode_without_bom_handling(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)).0
        }
        None => fail!(Parse, "it is not valid UTF-16, and may be truncated"),
    };
    let narrow = if groups_digits(&text, reader)? { '\'' } else { ' ' };
    let mut plain = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        match c {
            '\u{2212}' | '\u{2010}'..='\u{2013}' | '\u{fe63}' => plain.push('-'),
            '\u{2026}' | '\u{22ee}'..='\u{22f1}' => plain.push_str("..."),
            '\u{2019}' => plain.push('\''),
            // The brackets that SymPy draws.
            '\u{23a1}'..='\u{23a6}' => plain.push(' '),
            '\u{ff0b}'..='\u{ff1b}' => plain.push(char::from((u32::from(c) - 0xfee0) as u8)),
            '\u{2044}' => plain.push('/'),
            '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' => {}
            _ if NARROW_BLANKS.contains(&c) && digits_around(&text, at, c).is_some() => plain.push(narrow),
            _ if !c.is_ascii() && c.is_whitespace() => plain.push(' '),
            _ => plain.push(c),
        }
    }
    Ok(plain.into_bytes().into())
}

/// The lengths of the runs of digits before and after the character `c` at `at`, if there are both.
fn digits_around(text: &str, at: usize, c: char) -> Option<(usize, usize)> {
    let before = text[..at].bytes().rev().take_while(u8::is_ascii_digit).count();
    let after = text[at + c.len_utf8()..].bytes().take_while(u8::is_ascii_digit).count();
    (before > 0 && after > 0).then_some((before, after))
}

/// Whether the narrow blanks between digits group thousands: all stand where such marks do, and something else
/// separates the numbers.
fn groups_digits(text: &str, reader: &Reader) -> Result<bool> {
    let narrow = text.char_indices().filter(|(_, c)| NARROW_BLANKS.contains(c));
    let mut between = narrow.filter_map(|(at, c)| Some((at, digits_around(text, at, c)?))).peekable();
    let Some(&(first, _)) = between.peek() else { return Ok(false) };
    if !between.all(|(_, (before, after))| before <= 3 && after == 3) {
        return Ok(false);
    }
    let mut marked = text.split(['\n', '\r']).filter(|line| line.contains(NARROW_BLANKS));
    if marked.any(|line| line.trim().contains([' ', '\t', ',', ';', '|'])) {
        return Ok(true);
    }
    reader.delimiter.map(|delimiter| delimiter != b' ').ok_or_else(|| {
        let message = "a non-breaking space could separate two numbers or group the digits of one; \
                       say --delimiter space for two, or --delimiter ';' for one";
        on_line(lines(&text.as_bytes()[..=first]).count())(Error::new(ErrorKind::Parse, message))
    })
}
