//! Numbers from text: integers, fractions, decimals and complex numbers. A decimal means exactly what it says.

use super::text::quote;
use crate::bigint::{self, decimal};
use crate::error::fail;
use crate::kernel::Isa;
use crate::rings::fraction::Fractions;
use crate::storage::{Builder, Entry, Places, Sealed};
use crate::{ComplexMatrix, IntMatrix, Options, RatMatrix, Result, memory};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The largest exponent that a number may have: a few characters must not stand for hours of work.
const MAX_EXPONENT: i64 = 10_000_000;

/// Numbers as they are read, within a memory limit.
pub(super) struct Numbers {
    numerators: Builder,
    denominators: Places,
    imaginary: Fractions,
    max_memory: Option<u64>,
    /// What the numbers with exponents take.
    wide_bytes: f64,
}

impl Numbers {
    pub(super) fn new(options: &Options) -> Self {
        let (numerators, denominators, imaginary) = Default::default();
        Self { numerators, denominators, imaginary, max_memory: options.max_memory, wide_bytes: 0.0 }
    }

    pub(super) fn len(&self) -> usize {
        self.numerators.len()
    }

    /// Any number, such as `3`, `-2/3`, `1.5e-3` or `3+4i`.
    #[inline]
    pub(super) fn push(&mut self, word: &[u8]) -> Result<()> {
        if let Some(value) = short_integer(word) {
            return self.numerators.push(Entry::Word(value));
        }
        let (negative, digits) = split_sign(word);
        if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) {
            return decimal::with_digits(negative, digits, |entry| self.numerators.push(entry));
        }
        let [rest @ .., b'i' | b'j'] = word else { return self.push_parts(word, b"0", word) };
        let starts_part = |&at: &usize| matches!(rest[at], b'+' | b'-') && !matches!(rest[at - 1], b'e' | b'E' | b'/');
        let (real, imaginary) = (1..rest.len()).rfind(starts_part).map_or((&b"0"[..], rest), |at| rest.split_at(at));
        match imaginary {
            b"" | b"+" => self.push_parts(real, b"1", word),
            b"-" => self.push_parts(real, b"-1", word),
            _ => self.push_parts(real, imaginary, word),
        }
    }

    /// A real and an imaginary part, which a message calls `word`.
    pub(super) fn push_parts(&mut self, real: &[u8], imaginary: &[u8], word: &[u8]) -> Result<()> {
        let (at, (over, under)) = (self.len(), self.fraction(real, word)?);
        if imaginary != b"0" {
            let (over, under) = self.fraction(imaginary, word)?;
            self.imaginary.push(at, over, under)?;
        }
        let (over, under) = crate::rings::fraction::lowest(over, under)?;
        if !under.is_one() {
            self.denominators.push(at, under)?;
        }
        over.with_entry(|entry| self.numerators.push(entry))
    }

    fn fraction(&mut self, text: &[u8], word: &[u8]) -> Result<(BigInt, BigInt)> {
        let Some(slash) = text.iter().position(|&c| c == b'/') else { return self.decimal(text, word) };
        let ((a, b), (c, d)) = (self.decimal(&text[..slash], word)?, self.decimal(&text[slash + 1..], word)?);
        if c.is_zero() {
            fail!(Parse, "the denominator of {} is zero", quote(word));
        }
        Ok((bigint::mul(&a, &d)?, bigint::mul(&b, &c)?))
    }

    fn decimal(&mut self, text: &[u8], word: &[u8]) -> Result<(BigInt, BigInt)> {
        let Some(Decimal { negative, digits, exponent }) = Decimal::scan(text) else {
            fail!(Parse, "{} is not a number", quote(word))
        };
        if exponent.abs() > MAX_EXPONENT + digits.len() as i64 {
            fail!(Limit, "the exponent of {} is over the limit of {MAX_EXPONENT}", quote(word));
        }
        self.wide_bytes += exponent.abs() as f64 * 10f64.log2() / 8.0;
        memory::require("the input", self.wide_bytes, self.max_memory)?;
        let digits = decimal::with_digits(negative, &digits, |entry| Ok(entry.to_bigint()))?;
        let power = bigint::product::pow(Isa::current()?, &10.into(), exponent.unsigned_abs() as usize)?;
        Ok(if exponent < 0 { (digits, power) } else { (bigint::mul(&digits, &power)?, BigInt::one()) })
    }

    /// There must be `rows * cols` numbers.
    pub(super) fn finish(self, rows: usize, cols: usize) -> Result<ComplexMatrix> {
        let denominators =
            (!self.denominators.is_empty()).then(|| IntMatrix::from_lists(rows, cols, &[self.denominators]));
        let real = RatMatrix::from_terms(
            IntMatrix::from_storage(rows, cols, self.numerators.finish()?),
            denominators.transpose()?,
        );
        let imaginary = (!self.imaginary.numerators.is_empty()).then(|| self.imaginary.finish(rows, cols));
        Ok(ComplexMatrix::from_parts(real, imaginary.transpose()?))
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
}

/// Saturates far beyond [`MAX_EXPONENT`].
fn scan_exponent(word: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(word);
    let push = |size: i64, &c: &u8| c.is_ascii_digit().then(|| (10 * size + i64::from(c - b'0')).min(1 << 56));
    let size = digits.iter().try_fold(0, push).filter(|_| !digits.is_empty())?;
    Some(if negative { -size } else { size })
}
