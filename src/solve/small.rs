//! How each kind of matrix reaches the eliminations of `small/`. A job that gives `None` is left to the general route.
//!
//! A matrix of fractions A is cleared to N = R·A, where the diagonal matrix R has a word for each row.

use super::solution::Solution;
use super::structure::Pattern;
use crate::matrix::{IntMatrix, IntView};
use crate::rings::small::{Factors, TwoByTwo, fraction_over_words, packed, scaled_by_words};
use crate::rings::{Grouping, ModMatrix, RatMatrix, RingMatrix};
use crate::runtime::error::Result;
use crate::small::cells::with_cells;
use crate::small::integers::{self, TinyIntegers};
use crate::small::residues;
use crate::storage::Sealed;
use num_bigint::BigInt;
use num_rational::BigRational;
use smallvec::SmallVec;

/// The result of a `small` job on `a`, with no context, or else that of the `general` one.
///
/// A matrix that is large enough to be searched for blocks goes to the general job, which tries the small one on each.
#[inline(never)]
pub(crate) fn small_or<T>(
    a: &impl RingMatrix,
    small: impl FnOnce() -> Option<T>,
    general: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let (rows, cols) = a.dimensions();
    if !Pattern::is_large(rows, cols)
        && let Some(result) = small()
    {
        return Ok(result);
    }
    general()
}

/// Returns the result of a closed formula of order 2, if it has one. A `?` in the formula leaves only the formula.
macro_rules! try_two {
    ($formula:expr) => {{
        let formula = || $formula;
        if let result @ Some(_) = formula() {
            return result;
        }
    }};
}

fn quotients(a: IntView, b: Option<IntView>) -> Option<RatMatrix> {
    let cramer = integers::cramer(a, b);
    let cramer = cramer.as_ref()?;
    Some(RatMatrix::over_integer(&cramer.numerators, &cramer.det))
}

fn unique_solution(a: IntView, b: IntView) -> Option<Solution<RatMatrix>> {
    let cramer = integers::cramer(a, Some(b));
    let cramer = cramer.as_ref()?;
    Some(Solution { x: RatMatrix::over_integer(&cramer.numerators, &cramer.det), unique: true })
}

impl IntMatrix {
    #[inline(always)]
    pub(super) fn quick_det(&self, general: impl FnOnce() -> Result<BigInt>) -> Result<BigInt> {
        match TinyIntegers::of(self.as_view()) {
            Some(tiny) => Ok(tiny.det()),
            None => small_or(self, || self.small_det(), general),
        }
    }

    #[inline(always)]
    pub(super) fn quick_adjugate(&self, general: impl FnOnce() -> Result<Self>) -> Result<Self> {
        match TinyIntegers::of(self.as_view()) {
            Some(tiny) => Ok(tiny.adjugate()),
            None => small_or(self, || self.small_adjugate(), general),
        }
    }

    pub(super) fn small_det(&self) -> Option<BigInt> {
        integers::det(self.as_view())
    }

    pub(super) fn small_rank(&self) -> Option<usize> {
        integers::rank(self.as_view())
    }

    pub(super) fn small_adjugate(&self) -> Option<Self> {
        integers::adjugate(self.as_view())
    }

    pub(super) fn small_inverse(&self) -> Option<RatMatrix> {
        try_two!(TwoByTwo::of_integers(self)?.inverse());
        quotients(self.as_view(), None)
    }

    pub(super) fn small_solution(&self, b: &Self) -> Option<Solution<RatMatrix>> {
        try_two!(Some(Solution { x: TwoByTwo::of_integers(self)?.solution(b)?, unique: true }));
        unique_solution(self.as_view(), b.as_view())
    }
}

impl RatMatrix {
    #[inline(always)]
    pub(super) fn quick_det(&self, general: impl FnOnce() -> Result<BigRational>) -> Result<BigRational> {
        small_or(self, || self.small_det(), general)
    }

    #[inline(always)]
    pub(super) fn quick_adjugate(&self, general: impl FnOnce() -> Result<Self>) -> Result<Self> {
        small_or(self, || self.small_adjugate(), general)
    }

    /// det(A) = det(N)/det(R).
    pub(super) fn small_det(&self) -> Option<BigRational> {
        try_two!(TwoByTwo::of_fractions(self)?.det());
        if let Some(integers) = self.as_integers() {
            return integers.small_det().map(BigRational::from);
        }
        self.with_cleared(Grouping::ByRow, |cleared, multiples| {
            let det = cleared.small_det()?;
            Some(det.with_entry(|det| fraction_over_words(det, &packed(multiples.iter().copied()))))
        })
    }

    pub(super) fn small_rank(&self) -> Option<usize> {
        match self.as_integers() {
            Some(integers) => integers.small_rank(),
            None => self.with_cleared(Grouping::ByRow, |cleared, _| cleared.small_rank()),
        }
    }

    /// adj(A) = adj(N)·R/det(R), so each column lies over the multiples of all the other rows.
    pub(super) fn small_adjugate(&self) -> Option<Self> {
        if let Some(integers) = self.as_integers() {
            return integers.small_adjugate().map(Self::from);
        }
        try_two!(TwoByTwo::of_fractions(self)?.adjugate());
        self.with_cleared(Grouping::ByRow, |cleared, multiples| {
            let adjugate = cleared.small_adjugate();
            let others = |j: usize| packed(multiples[..j].iter().chain(&multiples[j + 1..]).copied());
            let mut factors = SmallVec::<[Factors; 4]>::new();
            factors.extend((0..multiples.len()).map(others));
            let bits = 63 * factors.iter().map(Factors::len).max()?;
            Some(Self::over_words(adjugate.as_ref()?, bits, |terms, _, j, numerator| {
                terms.cancel(numerator, &factors[j])
            }))
        })
    }

    /// A⁻¹ = adj(N)·R/det(N).
    pub(super) fn small_inverse(&self) -> Option<Self> {
        if let Some(integers) = self.as_integers() {
            return integers.small_inverse();
        }
        try_two!(TwoByTwo::of_fractions(self)?.inverse());
        self.with_cleared(Grouping::ByRow, |cleared, multiples| {
            let cramer = integers::cramer(cleared.as_view(), None);
            let cramer = cramer.as_ref()?;
            let n = multiples.len();
            with_cells(n * n, 0, |factors| {
                factors.chunks_exact_mut(n).for_each(|row| row.copy_from_slice(multiples));
                Some(Self::over_integer(&scaled_by_words(cramer.numerators.as_view(), factors), &cramer.det))
            })
        })
    }

    /// Here R clears the rows of B too.
    pub(super) fn small_solution(&self, b: &Self) -> Option<Solution<Self>> {
        if let (Some(a), Some(b)) = (self.as_integers(), b.as_integers()) {
            return a.small_solution(b);
        }
        try_two!(Some(Solution { x: TwoByTwo::of_fractions(self)?.solution(b.as_integers()?)?, unique: true }));
        self.with_rows_cleared_beside(b, |a, b| a.small_solution(b))
    }
}

impl ModMatrix {
    #[inline(always)]
    pub(super) fn quick_det(&self, general: impl FnOnce() -> Result<BigInt>) -> Result<BigInt> {
        match self.tiny() {
            Some(tiny) => Ok(tiny.det()),
            None => small_or(self, || self.small_det(), general),
        }
    }

    #[inline(always)]
    pub(super) fn quick_adjugate(&self, general: impl FnOnce() -> Result<Self>) -> Result<Self> {
        match self.tiny() {
            Some(tiny) => Ok(self.with_balanced(|| tiny.adjugate())),
            None => small_or(self, || self.small_adjugate(), general),
        }
    }

    pub(super) fn small_det(&self) -> Option<BigInt> {
        self.with_small(residues::det)
    }

    pub(super) fn small_rank(&self) -> Option<usize> {
        self.with_small(residues::rank)
    }

    pub(super) fn small_adjugate(&self) -> Option<Self> {
        self.map_small(residues::adjugate)
    }

    pub(super) fn small_inverse(&self) -> Option<Self> {
        self.map_small(|modulus, a| residues::solution(modulus, a, None))
    }

    pub(super) fn small_solution(&self, b: &Self) -> Option<Solution<Self>> {
        let x = self.combine_small(b, |modulus, a, b| residues::solution(modulus, a, Some(b)))?;
        Some(Solution { x, unique: true })
    }
}
