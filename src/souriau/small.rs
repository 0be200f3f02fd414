//! How each kind of matrix reaches the characteristic polynomials of `small/`.

use crate::matrix::{IntMatrix, IntPoly};
use crate::rings::small::{TwoByTwo, fraction_over_words, packed};
use crate::rings::{Grouping, ModMatrix, RatMatrix};
use crate::runtime::error::Result;
use crate::small::integers::{self, TinyIntegers};
use crate::small::residues;
use crate::solve::small::small_or;
use num_rational::BigRational;

impl IntMatrix {
    #[inline(always)]
    pub(super) fn quick_charpoly(&self, general: impl FnOnce() -> Result<IntPoly>) -> Result<IntPoly> {
        match TinyIntegers::of(self.as_view()) {
            Some(tiny) => Ok(tiny.charpoly()),
            None => small_or(self, || integers::charpoly(self.as_view()), general),
        }
    }
}

impl ModMatrix {
    #[inline(always)]
    pub(super) fn quick_charpoly(&self, general: impl FnOnce() -> Result<IntPoly>) -> Result<IntPoly> {
        match self.tiny() {
            Some(tiny) => Ok(tiny.charpoly()),
            None => small_or(self, || self.small_charpoly(), general),
        }
    }

    pub(super) fn small_charpoly(&self) -> Option<IntPoly> {
        self.with_small(residues::charpoly)
    }
}

impl RatMatrix {
    #[inline(always)]
    pub(super) fn quick_charpoly(
        &self,
        general: impl FnOnce() -> Result<Vec<BigRational>>,
    ) -> Result<Vec<BigRational>> {
        small_or(self, || self.small_charpoly(), general)
    }

    /// If A = N/d, the coefficient of x^j is that of N over d^(n − j).
    pub(super) fn small_charpoly(&self) -> Option<Vec<BigRational>> {
        if let Some(coefficients) = TwoByTwo::of_fractions(self).and_then(TwoByTwo::charpoly) {
            return Some(coefficients);
        }
        let n = self.nrows();
        self.with_cleared(Grouping::Whole, |cleared, whole| {
            let polynomial = integers::charpoly(cleared.as_view());
            let (coefficients, _) = polynomial.as_ref()?.as_row().as_view().strided();
            let fraction = |(j, coefficient)| fraction_over_words(coefficient, &packed((j..n).map(|_| whole[0])));
            Some(coefficients.iter().enumerate().map(fraction).collect())
        })
    }
}
