//! Small matrices of fractions whose denominators are cleared by words.
//!
//! `clearing` gives the integers. The denominator of a result is then a product of known words, or one determinant, and
//! `terms` cancels it. Products and powers are here, and the other jobs are in `solve/small.rs` and `souriau/small.rs`.
//! Those first try `two`, which has the closed formulas of order 2.

mod clearing;
mod terms;
mod two;

pub(crate) use clearing::{Factors, packed, scaled_by_words};
pub(crate) use terms::fraction_over_words;
pub(crate) use two::TwoByTwo;

use super::clearing::Grouping;
use super::matrix::RatMatrix;
use crate::rings::ring_matrix::small_integer_power;
use clearing::{short_product, widest};

/// A power is taken here if its exponent is at most this.
const MOST_EXPONENT: u64 = 64;

impl RatMatrix {
    pub(super) fn short_product(&self, other: &Self) -> Option<Self> {
        if self.ncols() != other.nrows() {
            return None;
        }
        self.with_cleared(Grouping::ByRow, |left, rows| {
            other.with_cleared(Grouping::ByColumn, |right, cols| {
                Some(Self::over_words(&(left * right), widest(rows) + widest(cols), |terms, i, j, numerator| {
                    match short_product(rows[i], cols[j]) {
                        Some(denominator) => terms.cancel(numerator, &[denominator]),
                        None => terms.cancel(numerator, &[rows[i], cols[j]]),
                    }
                }))
            })
        })
    }

    pub(super) fn short_power(&self, exponent: u64) -> Option<Self> {
        if exponent > MOST_EXPONENT {
            return None;
        }
        self.with_cleared(Grouping::Whole, |cleared, whole| {
            let power = small_integer_power(cleared, exponent);
            let factors = packed((0..exponent).map(|_| whole[0]));
            let bits = 63 * factors.len();
            Some(Self::over_words(power.as_ref()?, bits, |terms, _, _, numerator| terms.cancel(numerator, &factors)))
        })
    }
}
