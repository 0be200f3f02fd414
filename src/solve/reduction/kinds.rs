//! How each kind of matrix is brought to echelon form.

use crate::matrix::IntMatrix;
use crate::rings::{Grouping, LineMultiples, ModMatrix, RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::integer::quotient::Quotient;
use crate::solve::kinds::Solvable;
use crate::solve::results::{Lu, Profile, Rref};
use crate::solve::{integer, zmod};
use num_bigint::BigInt;
use num_traits::One;

/// A kind of matrix that has echelon forms.
pub(super) trait Reducible: Solvable {
    fn find_rref(&self, context: Context) -> Result<Rref<Self::Quotients>>;

    fn find_lu(&self, context: Context) -> Result<Lu<Self::Quotients>>;

    /// Finds the rank profile. Modulo a composite there may be none, and the inner error is then a zero divisor.
    fn find_profile(&self, context: Context) -> Result<Result<Profile, BigInt>>;

    /// Gives the inverse of an invertible matrix times a positive number d, and d. No fraction is brought to lowest terms.
    fn find_scaled_inverse(&self, context: Context) -> Result<(Self, BigInt)>;

    /// Divides by 1, or by a number that [`find_scaled_inverse`](Self::find_scaled_inverse) gave.
    fn divided(self, divisor: &BigInt, context: Context) -> Result<Self::Quotients>;

    fn transposed(&self) -> Result<Self>;
}

impl Reducible for IntMatrix {
    fn find_rref(&self, context: Context) -> Result<Rref<RatMatrix>> {
        integer::echelon::rref(context, self.as_view())
    }

    fn find_lu(&self, context: Context) -> Result<Lu<RatMatrix>> {
        let ones = |count: usize| vec![BigInt::one(); count];
        integer::lu::lu(context, self.as_view(), &LineMultiples { rows: ones(self.nrows()), cols: ones(self.ncols()) })
    }

    fn find_profile(&self, context: Context) -> Result<Result<Profile, BigInt>> {
        integer::echelon::profile(context, self.as_view()).map(Ok)
    }

    fn find_scaled_inverse(&self, context: Context) -> Result<(Self, BigInt)> {
        let inverse =
            integer::systems::inverse_times(context, self.as_view(), Self::identity(self.nrows())?.as_view())?;
        Ok((inverse.numerators, inverse.denominator))
    }

    fn divided(self, divisor: &BigInt, context: Context) -> Result<RatMatrix> {
        Quotient { numerators: self, denominator: divisor.clone(), denominator_is_det: false }.into_fractions(context)
    }

    fn transposed(&self) -> Result<Self> {
        self.as_view().try_transpose()
    }
}

impl Reducible for RatMatrix {
    /// Multiples of the rows leave the form as it is.
    fn find_rref(&self, context: Context) -> Result<Rref<Self>> {
        let cleared = self.cleared(context, Grouping::ByRow, &self.common_denominators(Grouping::ByRow)?)?;
        cleared.integers.find_rref(context.holding(cleared.source_bytes))
    }

    fn find_lu(&self, context: Context) -> Result<Lu<Self>> {
        let multiples = self.line_multiples()?;
        let cleared = self.cleared_by_lines(context, &multiples)?;
        integer::lu::lu(context.holding(cleared.source_bytes), cleared.integers.as_view(), &multiples)
    }

    fn find_profile(&self, context: Context) -> Result<Result<Profile, BigInt>> {
        let cleared = self.cleared_by_lines(context, &self.line_multiples()?)?;
        cleared.integers.find_profile(context.holding(cleared.source_bytes))
    }

    fn find_scaled_inverse(&self, context: Context) -> Result<(Self, BigInt)> {
        let (numerators, denominator) = match self.as_integers() {
            Some(integers) => integers.find_scaled_inverse(context)?,
            None => self.find_inverse(context)?.clear_in(context)?,
        };
        Ok((numerators.into(), denominator))
    }

    fn divided(self, divisor: &BigInt, context: Context) -> Result<Self> {
        let (numerators, denominator) = self.clear_in(context)?;
        numerators.divided(&(denominator * divisor), context)
    }

    fn transposed(&self) -> Result<Self> {
        self.try_transpose()
    }
}

impl Reducible for ModMatrix {
    fn find_rref(&self, context: Context) -> Result<Rref<Self>> {
        zmod::echelon::rref(context, self)
    }

    fn find_lu(&self, context: Context) -> Result<Lu<Self>> {
        zmod::echelon::lu(context, self)
    }

    fn find_profile(&self, context: Context) -> Result<Result<Profile, BigInt>> {
        zmod::echelon::profile(context, self)
    }

    fn find_scaled_inverse(&self, context: Context) -> Result<(Self, BigInt)> {
        Ok((self.find_inverse(context)?, BigInt::one()))
    }

    fn divided(self, divisor: &BigInt, _: Context) -> Result<Self> {
        debug_assert!(divisor.is_one());
        Ok(self)
    }

    fn transposed(&self) -> Result<Self> {
        self.try_transpose()
    }
}

/// Copies some rows of a matrix, if there is room for the copy. The context holds the matrix already.
pub(super) fn rows_of<M: RingMatrix>(context: Context, a: &M, rows: &[usize]) -> Result<M> {
    select(context, a, rows, &(0..a.dimensions().1).collect::<Vec<_>>())
}

/// As [`rows_of`], for columns.
pub(super) fn columns_of<M: RingMatrix>(context: Context, a: &M, cols: &[usize]) -> Result<M> {
    select(context, a, &(0..a.dimensions().0).collect::<Vec<_>>(), cols)
}

/// As [`rows_of`], for a submatrix.
pub(super) fn select<M: RingMatrix>(context: Context, a: &M, rows: &[usize], cols: &[usize]) -> Result<M> {
    context.require("this submatrix", a.stored_bytes())?;
    a.submatrix(rows, cols)
}
