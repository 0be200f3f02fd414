//! Gathering numbers into a matrix as they are read. A decimal means exactly what it says.

use super::Reader;
use super::number::{self, Decimal, short_integer, split_sign};
use super::text::quote;
use crate::bigint::{self, decimal};
use crate::error::fail;
use crate::kernel::Isa;
use crate::rings::fraction::{Fractions, lowest};
use crate::storage::{Builder, Entry, Places};
use crate::{ComplexMatrix, Error, ErrorKind, IntMatrix, Integer, RatMatrix, Result, memory};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The largest exponent that a number may have: a few characters must not stand for hours of work.
const MAX_EXPONENT: i64 = 10_000_000;

/// The exponents of one input may add up to this much, and so much more for each number.
const ALL_EXPONENTS: (f64, f64) = (2.5e7, 2e4);

/// Numbers as they are read, within a memory limit.
#[derive(Default)]
pub(super) struct Numbers {
    numerators: Builder,
    denominators: Places,
    imaginary: Fractions,
    max_memory: Option<u64>,
    /// The sum of the sizes of the exponents.
    exponents: f64,
}

impl Numbers {
    pub(super) fn new(reader: &Reader) -> Self {
        Self { max_memory: reader.max_memory, ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.numerators.len()
    }

    #[inline]
    pub(super) fn push_integer(&mut self, value: impl Integer) -> Result<()> {
        value.with_entry(|entry| self.numerators.push(entry))
    }

    pub(super) fn push_words(&mut self, words: impl ExactSizeIterator<Item = i64>) -> Result<()> {
        self.numerators.push_words(words)
    }

    /// In lowest terms, with a positive denominator.
    pub(super) fn push_fraction<T: Integer + One + PartialEq>(&mut self, (over, under): (T, T)) -> Result<()> {
        if !under.is_one() {
            self.denominators.push(self.len(), under)?;
        }
        self.push_integer(over)
    }

    /// Gives the last number an imaginary part.
    pub(super) fn push_imaginary(&mut self, (over, under): (BigInt, BigInt)) -> Result<()> {
        self.imaginary.push(self.len() - 1, over, under)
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
        let (real, imaginary) = number::parts(word);
        self.push_parts(real, imaginary, word)
    }

    /// A real and an imaginary part, which a message calls `word`.
    pub(super) fn push_parts(&mut self, real: &[u8], imaginary: &[u8], word: &[u8]) -> Result<()> {
        match Decimal::scan(real).and_then(|decimal| decimal.short()) {
            Some(fraction) => self.push_fraction(fraction)?,
            None => {
                let (over, under) = self.fraction(real, word)?;
                self.push_fraction(lowest(over, under)?)?;
            }
        }
        if imaginary == b"0" {
            return Ok(());
        }
        let fraction = self.fraction(imaginary, word)?;
        self.push_imaginary(fraction)
    }

    fn fraction(&mut self, text: &[u8], word: &[u8]) -> Result<(BigInt, BigInt)> {
        let (over, Some(under)) = number::terms(text) else { return self.decimal(text, word) };
        let ((a, b), (c, d)) = (self.decimal(over, word)?, self.decimal(under, word)?);
        if c.is_zero() {
            fail!(Parse, "the denominator of {} is zero", quote(word));
        }
        Ok((bigint::mul(&a, &d)?, bigint::mul(&b, &c)?))
    }

    fn decimal(&mut self, text: &[u8], word: &[u8]) -> Result<(BigInt, BigInt)> {
        let Decimal { negative, digits, exponent } = Decimal::scan(text).ok_or_else(|| not_a_number(word))?;
        let beyond = exponent.abs() - digits.len() as i64;
        if beyond > MAX_EXPONENT {
            fail!(Limit, "the exponent of {} is over the limit of {MAX_EXPONENT}", quote(word));
        }
        self.exponents += beyond.max(0) as f64;
        let allowed = ALL_EXPONENTS.0 + ALL_EXPONENTS.1 * self.len() as f64;
        if self.exponents > allowed {
            fail!(
                Limit,
                "the exponents up to {} add up to {}, over the limit of {allowed}",
                quote(word),
                self.exponents
            );
        }
        memory::require("the input", self.exponents * 10f64.log2() / 8.0, self.max_memory)?;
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

pub(super) fn not_a_number(word: &[u8]) -> Error {
    let message = if word.starts_with(b"..") {
        "the printout is abridged by \"...\"; print it whole (in NumPy, with threshold=sys.maxsize), or save it to a file"
            .to_owned()
    } else {
        format!("{} is not a number", quote(word))
    };
    Error::new(ErrorKind::Parse, message)
}
