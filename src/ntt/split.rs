//! How integers become coefficients of a polynomial that the primes can hold.
//!
//! An integer is one coefficient if enough primes are at hand. Otherwise it is cut into chunks of whole limbs, all
//! unsigned but the top one, and takes as many places as a product of two has chunks (Kronecker's substitution).

use super::cost::{self, Rates};
use super::crt::Primes;
use super::digits::DIGIT_BITS;
use crate::kernel::Isa;
use crate::storage::norm::ROUNDING;

/// The sizes of chunk that are compared, in limbs.
pub(super) const CHUNK_LIMBS: [usize; 6] = [1, 2, 3, 5, 8, 12];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    /// The widths of the two operands.
    pub(crate) bits: [usize; 2],
    /// Limbs in a chunk, or `None` if integers stay whole.
    pub(crate) limbs: Option<usize>,
    pub(crate) primes: usize,
}

impl Split {
    /// Every valid split for sums of `terms` products of such integers, which are at most 2^`bound` in size.
    pub(crate) fn candidates(bits: [usize; 2], terms: usize, bound: f64) -> impl Iterator<Item = Self> {
        // The digits of an operand must be covered too, where a bound from norms lies below its width.
        let widest = bits[0].max(bits[1]);
        let whole = Primes::count_for(bound.max(widest as f64 - 2.0)).map(|primes| Self { bits, limbs: None, primes });
        let cut =
            CHUNK_LIMBS.into_iter().filter(move |&limbs| limbs == 1 || 64 * limbs < widest).filter_map(move |limbs| {
                let split = Self { bits, limbs: Some(limbs), primes: 0 };
                let count = terms as f64 * split.chunks(0).min(split.chunks(1)) as f64;
                let bound = count.log2() + (split.chunk_bits(0) + split.chunk_bits(1)) as f64 + ROUNDING;
                Some(Self { primes: Primes::count_for(bound)?, ..split })
            });
        whole.into_iter().chain(cut)
    }

    /// Chunks in an integer of operand `side`.
    pub(crate) fn chunks(&self, side: usize) -> usize {
        self.limbs.map_or(1, |limbs| self.bits[side].div_ceil(64 * limbs))
    }

    pub(super) fn chunk_bits(&self, side: usize) -> usize {
        self.limbs.map_or(self.bits[side], |limbs| self.bits[side].min(64 * limbs))
    }

    /// Places from one integer to the next.
    pub(crate) fn stride(&self) -> usize {
        self.chunks(0) + self.chunks(1) - 1
    }

    pub(crate) fn digits(&self, side: usize) -> usize {
        self.chunk_bits(side).div_ceil(DIGIT_BITS)
    }

    /// The time to bring `places` coefficients of operand `side` to their residues.
    pub(crate) fn conversion(&self, isa: Isa, side: usize, places: f64) -> f64 {
        let digits = self.digits(side) as f64;
        let per_prime = Rates::of(isa).product * if digits <= 4.0 { 3.0 * digits - 1.0 } else { 1.3 * digits + 8.0 };
        places * (digits * if self.bits[side] <= 64 { 0.3 } else { cost::DIGIT } + self.primes as f64 * per_prime)
    }

    /// The time to bring `places` coefficients back from their residues.
    pub(crate) fn reconstruction(&self, isa: Isa, places: f64) -> f64 {
        let (rates, primes) = (Rates::of(isa), self.primes as f64);
        places * primes * ((primes + 2.0) * rates.digit_product + 3.0 * rates.product + cost::DIGIT)
    }
}

impl std::fmt::Display for Split {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "moduli: {} of 50 bits", self.primes)?;
        self.limbs.map_or(Ok(()), |limbs| {
            write!(f, "\nchunks: {} by {}, of {} bits", self.chunks(0), self.chunks(1), 64 * limbs)
        })
    }
}
