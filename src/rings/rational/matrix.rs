//! The matrix of fractions: a matrix of numerators and one of denominators, and access to their entries.

use crate::matrix::IntMatrix;
use crate::rings::fraction::denominator;
use crate::runtime::error::{Error, Result, fail};
use crate::runtime::progress::or_panic;
use crate::storage::Entry;
use num_rational::BigRational;
use std::ops::Range;

/// A matrix of fractions, each in lowest terms.
///
/// ```
/// use exactmat::RatMatrix;
/// let a: RatMatrix = "[[1/2, 0.25], [-2/3, 1e2]]".parse()?;
/// let b = RatMatrix::from_rows([[4.0], [0.5]])?;
/// assert_eq!((&a * &b).to_string(), "17/8\n142/3");
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RatMatrix {
    pub(super) numerators: IntMatrix,
    /// Here 0 stands for 1, so that a sparse matrix has sparse denominators. It is `None` if all denominators are 1.
    pub(super) denominators: Option<IntMatrix>,
}

impl RatMatrix {
    /// Takes over numerators and stored denominators, which are in lowest terms already.
    pub(crate) fn from_terms(numerators: IntMatrix, denominators: Option<IntMatrix>) -> Self {
        Self { numerators, denominators: denominators.filter(|stored| !stored.as_view().span().is_zero()) }
    }

    /// The numerators and the stored denominators.
    pub(crate) fn stored_terms(&self) -> (&IntMatrix, Option<&IntMatrix>) {
        (&self.numerators, self.denominators.as_ref())
    }

    /// Gives up the numerators and the stored denominators.
    pub(crate) fn into_terms(self) -> (IntMatrix, Option<IntMatrix>) {
        (self.numerators, self.denominators)
    }

    /// The entry in row `row` and column `col`.
    ///
    /// # Panics
    /// If the place is outside the matrix.
    #[track_caller]
    pub fn get(&self, row: usize, col: usize) -> BigRational {
        BigRational::new_raw(self.numerators.get(row, col), denominator(self.stored_denominator(row, col)))
    }

    /// The same matrix, if every entry is an integer.
    pub fn as_integers(&self) -> Option<&IntMatrix> {
        self.denominators.is_none().then_some(&self.numerators)
    }

    /// The entries, row after row.
    pub fn iter(&self) -> impl Iterator<Item = BigRational> + '_ {
        let (rows, cols) = self.numerators.shape();
        (0..rows * cols).map(move |at| self.get(at / cols, at % cols))
    }

    /// The transpose.
    ///
    /// # Panics
    /// If memory runs out, as `clone` does.
    pub fn transpose(&self) -> Self {
        or_panic(|| self.try_transpose())
    }

    pub(crate) fn try_transpose(&self) -> Result<Self> {
        let numerators = self.numerators.as_view().try_transpose()?;
        let denominators = match &self.denominators {
            Some(stored) => Some(stored.as_view().try_transpose()?),
            None => None,
        };
        Ok(Self { numerators, denominators })
    }

    pub(crate) fn numerator(&self, row: usize, col: usize) -> Entry<'_> {
        self.numerators.as_view().entry(row, col)
    }

    /// Gives a denominator as it is stored, with 0 for 1.
    pub(crate) fn stored_denominator(&self, row: usize, col: usize) -> Entry<'_> {
        match &self.denominators {
            Some(stored) => stored.as_view().entry(row, col),
            None => Entry::Word(0),
        }
    }

    /// Copies a block.
    pub(crate) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let copy = |terms: &IntMatrix| terms.as_view().block(rows.clone(), cols.clone()).to_matrix();
        Self::from_terms(copy(&self.numerators), self.denominators.as_ref().map(copy))
    }
}

impl From<IntMatrix> for RatMatrix {
    fn from(numerators: IntMatrix) -> Self {
        Self { numerators, denominators: None }
    }
}

/// Fails with [`Overflow`](crate::ErrorKind::Overflow) unless every entry is an integer.
impl TryFrom<RatMatrix> for IntMatrix {
    type Error = Error;

    fn try_from(matrix: RatMatrix) -> Result<Self> {
        if let Some(stored) = &matrix.denominators {
            let refuse = |i: usize, j: usize, _| fail!(Overflow, "row {}, column {} is not an integer", i + 1, j + 1);
            stored.as_view().try_nonzeros(refuse)?;
        }
        Ok(matrix.numerators)
    }
}
