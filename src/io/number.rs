//! One number, to and from text. A decimal means exactly what it says.

use super::text::quote;
use crate::bigint::{self, decimal};
use crate::error::fail;
use crate::kernel::Isa;
use crate::storage::{Builder, Entry, Sealed, Storage};
use crate::{Options, Result, memory};
use num_bigint::BigInt;
use std::io::Write;

/// The largest exponent that a number may have: a few characters must not stand for hours of work.
const MAX_EXPONENT: i64 = 10_000_000;

/// Numbers as they are read, within a memory limit.
pub(super) struct Numbers {
    builder: Builder,
    max_memory: Option<u64>,
    /// What the numbers wider than a word take.
    wide_bytes: f64,
}

impl Numbers {
    pub(super) fn new(options: &Options) -> Self {
        Self { builder: Builder::default(), max_memory: options.max_memory, wide_bytes: 0.0 }
    }

    pub(super) fn len(&self) -> usize {
        self.builder.len()
    }

    #[inline]
    pub(super) fn push(&mut self, word: &[u8]) -> Result<()> {
        if let Some(value) = short_integer(word) {
            return self.builder.push(Entry::Word(value));
        }
        let (negative, digits) = split_sign(word);
        if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) {
            return decimal::with_digits(negative, digits, |entry| self.builder.push(entry));
        }
        let Some(decimal) = Decimal::scan(word) else { fail!(Parse, "{} is not a number", quote(word)) };
        if decimal.exponent > MAX_EXPONENT {
            fail!(Limit, "the exponent of {} is over the limit of {MAX_EXPONENT}", quote(word));
        }
        self.wide_bytes += (decimal.digits.len() as f64 + decimal.exponent.max(0) as f64) * 10f64.log2() / 8.0;
        memory::require("the input", self.wide_bytes, self.max_memory)?;
        let Some(value) = decimal.to_integer()? else { fail!(Parse, "{} is not an integer", quote(word)) };
        value.with_entry(|entry| self.builder.push(entry))
    }

    pub(super) fn finish(self) -> Result<Storage> {
        self.builder.finish()
    }
}

fn split_sign(word: &[u8]) -> (bool, &[u8]) {
    match word {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, word),
    }
}

/// An optional sign and digits, if the value is an `i64`.
#[inline]
pub(super) fn short_integer(word: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(word);
    if !(1..=19).contains(&digits.len()) {
        return None;
    }
    let size = digits.iter().try_fold(0u64, |size, &c| c.is_ascii_digit().then(|| 10 * size + u64::from(c - b'0')))?;
    if negative { 0i64.checked_sub_unsigned(size) } else { size.try_into().ok() }
}

/// ±digits·10^exponent.
struct Decimal {
    negative: bool,
    /// In ASCII, with no zero at the end.
    digits: Vec<u8>,
    exponent: i64,
}

impl Decimal {
    fn scan(word: &[u8]) -> Option<Self> {
        let (negative, rest) = split_sign(word);
        let (mantissa, mut exponent) = match rest.iter().position(|c| matches!(c, b'e' | b'E')) {
            Some(at) => (&rest[..at], scan_exponent(&rest[at + 1..])?),
            None => (rest, 0),
        };
        let (whole, fraction) = match mantissa.iter().position(|&c| c == b'.') {
            Some(at) => (&mantissa[..at], &mantissa[at + 1..]),
            None => (mantissa, &[][..]),
        };
        let mut digits: Vec<u8> = whole.iter().chain(fraction).copied().collect();
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return None;
        }
        let significant = digits.iter().rposition(|&digit| digit != b'0').map_or(0, |at| at + 1);
        exponent += (digits.len() - significant) as i64 - fraction.len() as i64;
        digits.truncate(significant);
        Some(Self { negative, exponent: if digits.is_empty() { 0 } else { exponent }, digits })
    }

    fn to_integer(&self) -> Result<Option<BigInt>> {
        let Ok(exponent) = self.exponent.try_into() else { return Ok(None) };
        let digits = decimal::with_digits(self.negative, &self.digits, |entry| Ok(entry.to_bigint()))?;
        bigint::mul(&digits, &bigint::product::pow(Isa::current()?, &10.into(), exponent)?).map(Some)
    }
}

/// Saturates far beyond [`MAX_EXPONENT`].
fn scan_exponent(word: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(word);
    let push = |size: i64, &c: &u8| c.is_ascii_digit().then(|| (10 * size + i64::from(c - b'0')).min(1 << 56));
    let size = digits.iter().try_fold(0, push).filter(|_| !digits.is_empty())?;
    Some(if negative { -size } else { size })
}

#[inline]
pub(super) fn write(sink: &mut impl Write, entry: Entry) -> std::io::Result<()> {
    decimal::with_text(entry, |text| sink.write_all(text)).map_err(std::io::Error::other)?
}
