//! The pivots of an integer matrix: guessed modulo a prime, and proved by exact relations between the columns.
//!
//! Pivots modulo a prime show a minor that is not 0, so the rank is at least their number. It is no more once every other
//! column has been written in terms of theirs, exactly and in every row. If that fails, the prime was unlucky.

use super::nonsingular::Nonsingular;
use super::quotient::Quotient;
use crate::kernel::FloatField;
use crate::matrix::{IntMatrix, IntView};
use crate::rings::RingMatrix;
use crate::rings::footprint::Footprint;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::solve::field::dense::Dense;
use crate::solve::field::echelon::Echelon;
use crate::solve::field::pluq::Pluq;
use crate::solve::field::primes;

/// A refusal for lack of memory names the work in this way.
pub(super) const ELIMINATION: &str = "this elimination";

/// A minor that is nonsingular modulo a prime, and the rows and columns outside it. Each list ascends.
pub(super) struct Pivots {
    field: FloatField,
    pub(super) rows: Vec<usize>,
    pub(super) cols: Vec<usize>,
    pub(super) other_rows: Vec<usize>,
    pub(super) free_cols: Vec<usize>,
}

/// Some columns, each written as a combination of the pivots' columns that is right in the pivots' rows.
pub(super) struct Relations {
    /// There is a row of coefficients for each pivot, and a column for each relation.
    pub(super) coefficients: Quotient,
    /// This tells, for each relation, whether it is right in all the other rows too.
    pub(super) holds: Vec<bool>,
}

impl Relations {
    pub(super) fn all_hold(&self) -> bool {
        self.holds.iter().all(|&holds| holds)
    }

    /// Whether the relations of the first free columns all hold, and each uses only pivots to its left. Up to the last of
    /// those columns, the pivots then are the first independent columns over the rationals too.
    ///
    /// A column that needs a later pivot shows that the prime hid an earlier one.
    pub(super) fn prove_profile(&self, pivots: &Pivots) -> bool {
        let mut is_echelon = true;
        self.coefficients.numerators.as_view().nonzeros(|i, j, _| is_echelon &= pivots.cols[i] < pivots.free_cols[j]);
        is_echelon && self.all_hold()
    }
}

/// What comes of trying to prove an answer from the pivots modulo one prime.
pub(super) enum Attempt<T> {
    Proved(T),
    /// The prime divides a minor that matters, so another prime must be tried.
    UnluckyPrime,
}

/// Offers `prove` the pivots of `a` modulo one prime after another, until it has an answer.
pub(super) fn search<T>(
    context: Context,
    a: IntView,
    mut prove: impl FnMut(&Pivots) -> Result<Attempt<T>>,
) -> Result<T> {
    let mut answer = None;
    search_until(context, a, &mut |pivots| {
        if let Attempt::Proved(proved) = prove(pivots)? {
            answer = Some(proved);
        }
        Ok(answer.is_some())
    })?;
    Ok(answer.expect("the search ends only with an answer"))
}

/// Offers `accepts` the pivots modulo one prime after another, but never the same columns twice in a row.
fn search_until(context: Context, a: IntView, accepts: &mut dyn FnMut(&Pivots) -> Result<bool>) -> Result<()> {
    context.require_and_note(ELIMINATION, a.bytes() + Dense::bytes(a.nrows(), a.ncols()))?;
    let mut refused_cols = None;
    for prime in primes::all() {
        let pivots = Pivots::modulo(FloatField::new(context.isa, prime), a)?;
        if refused_cols.as_ref() != Some(&pivots.cols) && accepts(&pivots)? {
            return Ok(());
        }
        refused_cols = Some(pivots.cols);
        context.check_cancelled()?;
    }
    fail!(Limit, "every prime up to the limit of 2^24 hides the rank of this matrix")
}

impl Pivots {
    pub(super) fn modulo(field: FloatField, a: IntView) -> Result<Self> {
        let Pluq { mut rows, mut cols, rank, .. } = Echelon::new(Dense::of(field, &[a])?, a.ncols()).pluq;
        let mut other_rows = rows.split_off(rank);
        let mut free_cols = cols.split_off(rank);
        for list in [&mut rows, &mut cols, &mut other_rows, &mut free_cols] {
            list.sort_unstable();
        }
        Ok(Self { field, rows, cols, other_rows, free_cols })
    }

    /// Gives the first `count` free columns, or all of them if there are fewer.
    pub(super) fn first_free_cols(&self, count: usize) -> &[usize] {
        &self.free_cols[..self.free_cols.len().min(count)]
    }

    /// The number of free columns that lie to the left of some pivot.
    pub(super) fn free_before_last_pivot(&self) -> usize {
        self.free_cols.partition_point(|col| Some(col) < self.cols.last())
    }

    /// Computes minor⁻¹·sides, where `minor` is the submatrix of these pivots.
    pub(super) fn solve(&self, context: Context, minor: IntView, sides: IntView) -> Result<Quotient> {
        if sides.span().is_zero() {
            return Ok(Quotient::of_integers(sides.to_matrix()));
        }
        Nonsingular::new(context, minor, sides)?.solve(self.field)
    }

    /// Writes the columns `wanted` of `a` in terms of the pivots' columns, and tests each relation in the other rows.
    pub(super) fn express(&self, context: Context, a: IntView, wanted: &[usize]) -> Result<Relations> {
        if wanted.is_empty() {
            let coefficients = Quotient::of_integers(IntMatrix::zeros(self.rows.len(), 0)?);
            return Ok(Relations { coefficients, holds: Vec::new() });
        }
        let context = context.holding(a.bytes());
        let coefficients = {
            let minor = select(context, a, &self.rows, &self.cols)?;
            let sides = select(context.holding(minor.stored_bytes()), a, &self.rows, wanted)?;
            self.solve(context, minor.as_view(), sides.as_view())?
        };
        let holds = self.test_other_rows(context.inner(), a, wanted, &coefficients)?;
        Ok(Relations { coefficients, holds })
    }

    /// Tells, for each of the columns `wanted`, whether its coefficients give it in the rows that have no pivot.
    fn test_other_rows(
        &self,
        context: Context,
        a: IntView,
        wanted: &[usize],
        coefficients: &Quotient,
    ) -> Result<Vec<bool>> {
        let mut holds = vec![true; wanted.len()];
        if self.other_rows.is_empty() {
            return Ok(holds);
        }
        let Quotient { numerators, denominator, .. } = coefficients;
        let beside_numerators = context.holding(numerators.stored_bytes());
        let claimed = {
            let pivot_columns = select(beside_numerators, a, &self.other_rows, &self.cols)?;
            context.product(pivot_columns.as_view(), numerators.as_view())?
        };
        // Where the relations hold, the multiples of the true columns are as large as the claimed ones.
        let comparing = beside_numerators.holding(claimed.stored_bytes() + Footprint::of(claimed.as_view()).building());
        let actual = select(comparing, a, &self.other_rows, wanted)?.scale(denominator)?;
        for (claimed_row, actual_row) in claimed.as_view().runs().zip(actual.as_view().runs()) {
            for (j, (claimed, actual)) in claimed_row.iter().zip(actual_row.iter()).enumerate() {
                holds[j] &= claimed == actual;
            }
        }
        Ok(holds)
    }
}

/// Copies these rows and columns of `a`, if there is room for the copy. The context holds `a` already.
pub(super) fn select(context: Context, a: IntView, rows: &[usize], cols: &[usize]) -> Result<IntMatrix> {
    context.require(ELIMINATION, Footprint::of(a).sample(rows.len() * cols.len()).building())?;
    a.select(rows, cols)
}
