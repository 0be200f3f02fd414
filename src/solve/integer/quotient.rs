//! A matrix of integers over one denominator, and its lowest terms without a long gcd for each entry.
//!
//! Most primes of the denominator divide no numerator. One gcd with a product of numerators finds the part of the
//! denominator that can cancel at all, and that part is usually one word.

use crate::bigint::gcd::gcd_over_base;
use crate::bigint::{div_rem, mul};
use crate::matrix::IntMatrix;
use crate::rings::{Denominators, RatMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
pub(super) use crate::small::Cramer;
use crate::storage::Entry;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// A refusal for lack of memory names the work in this way.
pub(super) const SOLUTION: &str = "this solution";

/// Bounds on the logarithms of the sizes of the entries of adj(a)·b, and of det(a).
#[derive(Clone, Copy)]
pub(super) struct CramerBounds {
    pub(super) numerator: f64,
    pub(super) denominator: f64,
}

impl CramerBounds {
    /// The bits of a numerator and the denominator together.
    pub(super) fn fraction(self) -> f64 {
        self.numerator + self.denominator
    }
}

/// The solution of a·x = b, over any common denominator.
pub(crate) struct Quotient {
    pub(crate) numerators: IntMatrix,
    /// The denominator is positive.
    pub(crate) denominator: BigInt,
    /// Whether the denominator is |det(a)|. The numerators are then ±adj(a)·b, and have rank at most 1 modulo each of its
    /// primes.
    pub(crate) denominator_is_det: bool,
}

impl Quotient {
    pub(super) fn of_integers(numerators: IntMatrix) -> Self {
        Self { numerators, denominator: BigInt::one(), denominator_is_det: false }
    }

    pub(super) fn of_cramer(Cramer { det, numerators }: Cramer) -> Result<Self> {
        let numerators = if det.is_negative() { numerators.scale(-1)? } else { numerators };
        Ok(Self { numerators, denominator: det.abs(), denominator_is_det: true })
    }

    /// Brings each entry to lowest terms.
    pub(crate) fn into_fractions(self, context: Context) -> Result<RatMatrix> {
        if self.denominator.is_one() || self.numerators.as_view().len() == 0 {
            return Ok(self.numerators.into());
        }
        let part = if self.denominator.bits() <= 64 { self.denominator.clone() } else { self.shared_part()? };
        RatMatrix::from_numerators(
            context,
            &self.numerators,
            Denominators::Common { denominator: &self.denominator, part: &part },
        )
    }

    /// Finds the largest divisor of the denominator whose primes each divide some numerator that is not 0.
    fn shared_part(&self) -> Result<BigInt> {
        let mut product = BigInt::one();
        for entry in self.witnesses() {
            (_, product) = div_rem(&mul(&product, &entry.to_bigint())?, &self.denominator)?;
            if product.is_zero() {
                break;
            }
        }
        gcd_over_base(&self.denominator, &self.denominator, &product)
    }

    /// Gives numerators that are not 0, such that a prime of the denominator that divides any such numerator divides one
    /// of these.
    fn witnesses(&self) -> Vec<Entry<'_>> {
        let all = self.numerators.as_view();
        let (rows, cols) = all.shape();
        let first_row = all.block(0..1, 0..cols).entries();
        let first_row_and_column = first_row.chain(all.block(1..rows, 0..1).entries());
        // At rank 1, a prime that divides an entry divides its whole row or its whole column.
        if self.denominator_is_det && first_row_and_column.clone().all(|entry| entry != Entry::Word(0)) {
            return first_row_and_column.collect();
        }
        all.entries().filter(|&entry| entry != Entry::Word(0)).collect()
    }
}
