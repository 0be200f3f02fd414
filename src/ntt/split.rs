//! How integers become coefficients of a polynomial that the primes can hold.
//!
//! An integer is one coefficient if enough primes are at hand. Otherwise it is cut into *chunks* of whole limbs, all
//! unsigned but the top one, and each chunk is a coefficient (Kronecker's substitution). A *place* is the position of
//! one coefficient. An integer takes as many places as a product of two has chunks, so that products do not run
//! together.
//!
//! For example, integers of 3 chunks times integers of 2 chunks take 4 places each:
//!
//! ```text
//! left     a0 a1 a2 0    b0 b1 b2
//! right    c0 c1 0  0    d0 d1
//! ```

use super::cost::{self, TransformRates};
use crate::kernel::{FieldKind, Isa};
use crate::modulus::crt::{DIGIT_BITS, PrimeSet};
use crate::storage::norm::ROUNDING;
use std::fmt;

/// The sizes of chunk that are compared, in limbs.
pub(super) const CHUNK_LIMBS: [usize; 6] = [1, 2, 3, 5, 8, 12];

/// An integer of at most this many bits is its own residue modulo every shared prime.
const SMALL_BITS: usize = 30;

/// Up to this many digits, a residue is made by one full modular product for each digit.
const FEW_DIGITS: f64 = 4.0;

/// A full modular product takes as long as this many products that are only added to a sum.
const FULL_PRODUCT: f64 = 3.0;

/// In a residue of many digits, each digit takes as long as this many products.
const SUMMED_DIGIT: f64 = 1.3;

/// In a residue of many digits, the reduction of the sum takes as long as this many products.
const SUM_REDUCTION: f64 = 8.0;

/// For each prime, a reconstruction makes this many products of digits for each limb of its result.
const DIGIT_PRODUCTS_PER_LIMB: f64 = 1.3;

/// For each prime, the quotient of a reconstruction takes this many products of digits.
const QUOTIENT_PRODUCTS: f64 = 2.0;

/// How the integers of both operands are cut, and which primes their product then needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    left_bits: usize,
    right_bits: usize,
    /// The number of limbs in a chunk, or `None` if integers stay whole.
    pub(crate) limbs: Option<usize>,
    pub(crate) primes: PrimeSet,
}

impl Split {
    /// Every valid split for sums of `terms` products of integers of these widths. The sums are at most 2^`bound` in
    /// size.
    pub(crate) fn candidates(
        [left_bits, right_bits]: [usize; 2],
        terms: usize,
        bound: f64,
    ) -> impl Iterator<Item = Self> {
        let widest = left_bits.max(right_bits);
        // The digits of an operand must be covered too, where a bound from norms lies below its width.
        let whole_bound = bound.max(widest as f64 - 2.0);
        let whole = PrimeSet::shared_for(whole_bound).chain(PrimeSet::short_for(whole_bound));
        let whole = whole.map(move |primes| Self::whole(left_bits, right_bits, primes));

        let sizes = CHUNK_LIMBS.into_iter().filter(move |&limbs| limbs == 1 || 64 * limbs < widest);
        whole.chain(sizes.flat_map(move |limbs| Self::in_chunks(left_bits, right_bits, limbs, terms)))
    }

    /// The split in which each integer is one coefficient.
    pub(super) fn whole(left_bits: usize, right_bits: usize, primes: PrimeSet) -> Self {
        Self { left_bits, right_bits, limbs: None, primes }
    }

    /// The splits into chunks of `limbs` limbs that have primes enough for sums of `terms` products.
    fn in_chunks(left_bits: usize, right_bits: usize, limbs: usize, terms: usize) -> impl Iterator<Item = Self> {
        let chunk_bits = |bits: usize| bits.min(64 * limbs);
        // For a coefficient c of the product:
        //   products of chunks in c ≤ terms·(chunks of the narrower integers)
        //   |product of chunks| ≤ 2^(bits of a left chunk + bits of a right chunk)
        let products = terms as f64 * left_bits.min(right_bits).div_ceil(64 * limbs) as f64;
        let bound = products.log2() + (chunk_bits(left_bits) + chunk_bits(right_bits)) as f64 + ROUNDING;
        PrimeSet::shared_for(bound).map(move |primes| Self { left_bits, right_bits, limbs: Some(limbs), primes })
    }

    pub(crate) fn left(&self) -> OperandSplit {
        OperandSplit { bits: self.left_bits, limbs: self.limbs, primes: self.primes }
    }

    pub(crate) fn right(&self) -> OperandSplit {
        OperandSplit { bits: self.right_bits, limbs: self.limbs, primes: self.primes }
    }

    /// The number of places from one integer to the next.
    pub(crate) fn stride(&self) -> usize {
        self.left().chunks() + self.right().chunks() - 1
    }

    /// The time to bring `places` coefficients back from their residues.
    pub(crate) fn reconstruction(&self, isa: Isa, places: f64) -> f64 {
        let rates = TransformRates::of(isa);
        let primes = self.primes.count() as f64;
        let limbs = (self.primes.capacity() / 64.0) as usize as f64 + 1.0;
        let scaling = FULL_PRODUCT * rates.product;
        // One prime needs no cofactors.
        let cofactors = if primes > 1.0 { primes * (DIGIT_PRODUCTS_PER_LIMB * limbs + QUOTIENT_PRODUCTS) } else { 0.0 };
        places * (primes * scaling + cofactors * rates.digit_product + limbs * cost::DIGIT)
    }
}

impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "moduli: {}", self.primes)?;
        if let Some(limbs) = self.limbs {
            write!(f, "\nchunks: {} by {}, of {} bits", self.left().chunks(), self.right().chunks(), 64 * limbs)?;
        }
        Ok(())
    }
}

/// What a [`Split`] means for one of the two operands.
#[derive(Clone, Copy)]
pub(crate) struct OperandSplit {
    /// The width of the operand's integers.
    pub(super) bits: usize,
    limbs: Option<usize>,
    primes: PrimeSet,
}

impl OperandSplit {
    /// The number of chunks in an integer.
    pub(crate) fn chunks(self) -> usize {
        self.limbs.map_or(1, |limbs| self.bits.div_ceil(64 * limbs))
    }

    /// The width of a chunk.
    pub(super) fn chunk_bits(self) -> usize {
        self.limbs.map_or(self.bits, |limbs| self.bits.min(64 * limbs))
    }

    /// The number of digits in a chunk.
    pub(super) fn digits(self) -> usize {
        self.chunk_bits().div_ceil(DIGIT_BITS)
    }

    /// The time to bring `places` coefficients to their residues.
    pub(crate) fn conversion(self, isa: Isa, places: f64) -> f64 {
        let digits = self.digits() as f64;
        let cutting = digits * if self.bits <= 64 { cost::DIGIT_OF_WORD } else { cost::DIGIT };
        let mut products = 0.0;
        for group in self.primes.groups() {
            let per_prime = match group.kind {
                _ if matches!(self.primes, PrimeSet::Single(_)) || self.chunk_bits() <= SMALL_BITS => 1.0,
                FieldKind::Half if self.bits <= 64 => FULL_PRODUCT,
                FieldKind::Half => FULL_PRODUCT * digits,
                // The lowest digit has the weight 1, and saves the time of one product.
                _ if digits <= FEW_DIGITS => FULL_PRODUCT * digits - 1.0,
                _ => SUMMED_DIGIT * digits + SUM_REDUCTION,
            };
            products += group.count as f64 * per_prime;
        }
        places * (cutting + TransformRates::of(isa).product * products)
    }
}
