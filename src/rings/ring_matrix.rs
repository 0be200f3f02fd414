//! What every kind of matrix can do, so that an algorithm is written once for all of them.
//!
//! Any matrix can be taken apart into one or two real parts, each a matrix of fractions, and be put together again.

use super::footprint::Footprint;
use super::rational::matrix::RatMatrix;
use crate::matrix::{IntMatrix, linear};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::progress::or_panic;
use crate::small;
use crate::storage::Entry;
use num_bigint::BigInt;
use std::borrow::Cow;

/// [`IntMatrix`], [`ModMatrix`](crate::ModMatrix), [`RatMatrix`], or a [`ComplexMatrix`](crate::ComplexMatrix) of one of
/// them. It cannot be implemented outside this crate.
pub trait Matrix: RingMatrix {}

impl<M: RingMatrix> Matrix for M {}

/// A matrix of real entries, and so a part of a complex one.
pub trait RealMatrix: Matrix {}

/// The entries of the real part of a matrix, or of its imaginary part.
pub struct Part<'a> {
    pub(crate) numerators: Cow<'a, IntMatrix>,
    /// Among the denominators, 0 stands for 1. This is `None` if all of them are 1.
    pub(crate) denominators: Option<&'a IntMatrix>,
}

impl Part<'_> {
    pub(crate) fn numerator(&self, row: usize, col: usize) -> Entry<'_> {
        self.numerators.as_view().entry(row, col)
    }

    /// Gives a denominator as it is stored, with 0 for 1.
    pub(crate) fn stored_denominator(&self, row: usize, col: usize) -> Entry<'_> {
        match self.denominators {
            Some(denominators) => denominators.as_view().entry(row, col),
            None => Entry::Word(0),
        }
    }

    /// Gives the numerator and the stored denominator of an entry.
    pub(crate) fn entry(&self, row: usize, col: usize) -> (Entry<'_>, Entry<'_>) {
        (self.numerator(row, col), self.stored_denominator(row, col))
    }

    /// The width of the widest stored denominator, or 0 if there are none.
    pub(super) fn denominator_bits(&self) -> usize {
        self.denominators.map_or(0, IntMatrix::bits)
    }

    pub(crate) fn into_fractions(self) -> RatMatrix {
        RatMatrix::from_terms(self.numerators.into_owned(), self.denominators.cloned())
    }
}

/// Copies these rows and columns of each part.
pub(crate) fn select_parts(parts: &[Part], rows: &[usize], cols: &[usize]) -> Result<Vec<RatMatrix>> {
    let mut selected = Vec::new();
    for part in parts {
        let numerators = part.numerators.as_view().select(rows, cols)?;
        let denominators = part.denominators.map(|stored| stored.as_view().select(rows, cols)).transpose()?;
        selected.push(RatMatrix::from_terms(numerators, denominators));
    }
    Ok(selected)
}

/// Whether two matrices are added, or the second is subtracted from the first.
#[derive(Clone, Copy)]
pub enum AddOrSub {
    Add,
    Sub,
}

/// The operations of a matrix over any of the rings. It cannot be named outside this crate, which seals [`Matrix`].
pub trait RingMatrix: Clone + PartialEq {
    /// Whether entries can grow without bound.
    const GROWS: bool = true;

    /// The numbers of rows and of columns.
    fn dimensions(&self) -> (usize, usize);

    /// The memory that the entries take.
    fn stored_bytes(&self) -> f64;

    fn is_zero(&self) -> bool;

    /// The modulus, if there is one.
    fn characteristic(&self) -> Option<&BigInt> {
        None
    }

    fn times(&self, other: &Self, context: Context) -> Result<Self>;

    /// The product for the operator. It panics where [`times`](Self::times) gives an error.
    #[track_caller]
    fn product_or_panic(&self, other: &Self) -> Self {
        or_panic(|| self.times(other, Context::plain()?))
    }

    /// A power, if it is so small that it needs no context. The exponent is given by its limbs, and is not negative.
    #[inline(always)]
    fn small_power(&self, _exponent: &[u64]) -> Option<Self> {
        None
    }

    fn add_or_sub(&self, operation: AddOrSub, other: &Self, context: Context) -> Result<Self>;

    fn sum(&self, other: &Self, context: Context) -> Result<Self> {
        self.add_or_sub(AddOrSub::Add, other, context)
    }

    fn difference(&self, other: &Self, context: Context) -> Result<Self> {
        self.add_or_sub(AddOrSub::Sub, other, context)
    }

    /// Adds `other`. After an error the matrix is as it was.
    fn add_in_place(&mut self, other: &Self, context: Context) -> Result<()> {
        *self = self.sum(other, context)?;
        Ok(())
    }

    /// Makes the matrix 0×0, and gives up the buffer of its entries if it had one.
    fn take_buffer(&mut self) -> Vec<u64>;

    /// Carries a matrix of integers into the ring of `self`.
    fn embed(&self, integers: IntMatrix) -> Result<Self>;

    /// Makes the matrix of zeros that has the shape and the ring of `self`.
    fn zeros_like(&self) -> Result<Self> {
        let (rows, cols) = self.dimensions();
        self.embed(IntMatrix::zeros(rows, cols)?)
    }

    /// Gives the real part, and then the imaginary part if there is one.
    fn parts(&self) -> Result<Vec<Part<'_>>>;

    /// Copies these rows and columns, which lie inside the matrix.
    fn submatrix(&self, rows: &[usize], cols: &[usize]) -> Result<Self> {
        self.assemble(&mut select_parts(&self.parts()?, rows, cols)?.into_iter())
    }

    /// Copies the real part as a matrix of fractions.
    fn real_fractions(&self) -> Result<RatMatrix> {
        Ok(self.parts()?.swap_remove(0).into_fractions())
    }

    /// Makes a matrix in the ring of `self`, from as many parts as `self` has.
    fn assemble(&self, parts: &mut dyn Iterator<Item = RatMatrix>) -> Result<Self> {
        self.embed(parts.next().expect("every matrix has a real part").try_into()?)
    }
}

impl RealMatrix for IntMatrix {}

impl RingMatrix for IntMatrix {
    fn dimensions(&self) -> (usize, usize) {
        self.shape()
    }

    fn stored_bytes(&self) -> f64 {
        self.as_view().bytes()
    }

    fn is_zero(&self) -> bool {
        self.as_view().span().is_zero()
    }

    fn times(&self, other: &Self, context: Context) -> Result<Self> {
        context.product(self.as_view(), other.as_view())
    }

    #[inline]
    fn small_power(&self, exponent: &[u64]) -> Option<Self> {
        let &[exponent] = exponent else { return None };
        small_integer_power(self, exponent)
    }

    fn add_or_sub(&self, operation: AddOrSub, other: &Self, context: Context) -> Result<Self> {
        // Shapes that differ are refused by the sum itself.
        if self.shape() == other.shape() {
            context.require("this sum", self.stored_bytes() + other.stored_bytes() + sum_bytes(self, other))?;
        }
        match operation {
            AddOrSub::Add => self.try_add(other),
            AddOrSub::Sub => self.try_sub(other),
        }
    }

    fn add_in_place(&mut self, other: &Self, _: Context) -> Result<()> {
        linear::accumulate(self, 1, other.as_view())
    }

    fn take_buffer(&mut self) -> Vec<u64> {
        std::mem::replace(self, Self::of_words(0, 0, &[])).into_storage().into_buffer()
    }

    fn embed(&self, integers: IntMatrix) -> Result<Self> {
        Ok(integers)
    }

    fn parts(&self) -> Result<Vec<Part<'_>>> {
        Ok(vec![Part { numerators: Cow::Borrowed(self), denominators: None }])
    }
}

/// The memory that the sum of two matrices of one shape takes.
fn sum_bytes(x: &IntMatrix, y: &IntMatrix) -> f64 {
    /// A sum is first given this many bits more than the wider of its terms.
    const CARRY_BITS: usize = 2;
    if x.as_view().is_ragged() || y.as_view().is_ragged() {
        return x.stored_bytes() + y.stored_bytes();
    }
    Footprint::uniform(x.as_view().len(), x.bits().max(y.bits()) + CARRY_BITS).stored()
}

/// A positive power of a small matrix, if a bound shows it to be small too.
pub(super) fn small_integer_power(a: &IntMatrix, exponent: u64) -> Option<IntMatrix> {
    /// The entries of a small power have at most this many bits.
    const MOST_BITS: usize = 4096;
    if let Some(power) = small::integers::power(a.as_view(), exponent) {
        return Some(power);
    }
    let n = small::order(a.as_view())?;
    if exponent < 2 || small::integers::power_bits(n, a.bits(), exponent) > MOST_BITS {
        return None;
    }
    // No product of this size can fail, and the operator is the quickest way to one.
    let mut power = a * a;
    let mut is_first = true;
    small::product::raise(&[exponent], |is_square| {
        if !std::mem::take(&mut is_first) {
            power = if is_square { &power * &power } else { &power * a };
        }
    });
    Some(power)
}
