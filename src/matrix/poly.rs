//! A polynomial with integer coefficients, kept as a matrix of one row. Its operators are in `conv`.

use super::int::IntMatrix;
use super::linear::{Summand, linear_combination};
use crate::ntt::Operand;
use crate::runtime::error::{Error, Result, fail};
use crate::storage::{Integer, Storage};
use num_bigint::BigInt;
use std::fmt;

/// A polynomial with integer coefficients of any size, constant term first.
///
/// It keeps the length that it was given, zeros at the end included, and two of different lengths are not equal.
/// `+`, `-` and `*` work on values and references, and panic only if memory runs out.
///
/// ```
/// use exactmat::IntPoly;
/// let p = IntPoly::from_slice(&[1, 1])?;
/// assert_eq!((&p * &p - &p).to_vec::<i32>()?, [0, 1, 1]);
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct IntPoly(IntMatrix);

impl IntPoly {
    pub(crate) fn from_storage(storage: Storage) -> Self {
        Self(IntMatrix::from_storage(1, storage.len(), storage))
    }

    #[inline(always)]
    pub(crate) fn of_row(row: IntMatrix) -> Self {
        debug_assert_eq!(row.nrows(), 1);
        Self(row)
    }

    /// The polynomial with these coefficients.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if it does not fit in memory.
    pub fn from_slice<T: Integer>(coefficients: &[T]) -> Result<Self> {
        IntMatrix::from_slice(1, coefficients.len(), coefficients).map(Self)
    }

    /// The polynomial with `coefficient(i)` at x^i, for i below `len`.
    ///
    /// # Panics
    /// If it does not fit in memory. [`try_from_fn`](Self::try_from_fn) returns an error instead.
    #[track_caller]
    pub fn from_fn<T: Integer>(len: usize, mut coefficient: impl FnMut(usize) -> T) -> Self {
        Self(IntMatrix::from_fn(1, len, |_, i| coefficient(i)))
    }

    /// As [`from_fn`](Self::from_fn).
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if it does not fit in memory.
    pub fn try_from_fn<T: Integer>(len: usize, mut coefficient: impl FnMut(usize) -> T) -> Result<Self> {
        IntMatrix::try_from_fn(1, len, |_, i| coefficient(i)).map(Self)
    }

    /// The number of coefficients.
    pub fn len(&self) -> usize {
        self.0.ncols()
    }

    /// Whether there are no coefficients.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The coefficient of x^`power`, which past the end is 0.
    pub fn get(&self, power: usize) -> BigInt {
        if power < self.len() { self.0.get(0, power) } else { BigInt::ZERO }
    }

    /// The coefficients.
    pub fn iter(&self) -> impl Iterator<Item = BigInt> + '_ {
        self.0.iter()
    }

    /// The coefficients as any [`Integer`] type.
    ///
    /// # Errors
    /// As [`IntMatrix::to_vec`].
    pub fn to_vec<T: Integer>(&self) -> Result<Vec<T>> {
        self.0.to_vec()
    }

    /// The coefficients as a matrix of one row.
    pub fn as_row(&self) -> &IntMatrix {
        &self.0
    }

    pub(crate) fn into_row(self) -> IntMatrix {
        self.0
    }

    /// The coefficients with their span, as the transforms take them.
    pub(crate) fn operand(&self) -> Operand<'_> {
        let row = self.0.as_view();
        Operand { run: row.row(0), span: row.span(), modulus: None }
    }

    /// The polynomial `self + factor·other`, which is as long as the longer of the two.
    pub(crate) fn plus(&self, factor: i64, other: &Self) -> Result<Self> {
        let terms = [Summand::new(1, self.0.as_view()), Summand::new(factor, other.0.as_view())];
        linear_combination(1, self.len().max(other.len()), &terms).map(Self)
    }
}

/// Takes the entries of a single row or a single column, or of a matrix with no entries.
impl TryFrom<IntMatrix> for IntPoly {
    type Error = Error;

    fn try_from(matrix: IntMatrix) -> Result<Self> {
        let (rows, cols) = matrix.shape();
        if rows.min(cols) > 1 {
            fail!(Shape, "a sequence is one row or one column, not {rows}x{cols}");
        }
        Ok(Self::from_storage(matrix.into_storage()))
    }
}

/// Prints the coefficients with a space between each two.
impl fmt::Display for IntPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for IntPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "IntPoly [{}]", self.to_string().replace(' ', ", "))
    }
}
