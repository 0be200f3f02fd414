//! Residues of 32 bits, for moduli up to 2^32: multiplied as `f64`s or as integers, and reduced as `f64`s.

use super::driver::{Packing, add_sums};
use super::micro::{Folding, Multiply, loads_and_stores};
use super::modulus::WordModulus;
use super::thin::Thin;
use crate::kernel::block::BlockMut;
use crate::kernel::rounding::ROUNDER;
use crate::kernel::simd::SimdFloat;

/// Residues and their sums are `f64`s.
#[derive(Clone, Copy)]
pub(super) struct Doubles<S> {
    s: S,
    modulus: f64,
    reciprocal: f64,
    /// This is 1/2 for an even modulus, and 0 for an odd one.
    tie_breaker: f64,
}

impl<S: SimdFloat> Doubles<S> {
    #[inline(always)]
    pub(super) fn new(s: S, modulus: WordModulus) -> Self {
        let tie_breaker = if modulus.value.is_multiple_of(2) { 0.5 } else { 0.0 };
        Self { s, modulus: modulus.value as i64 as f64, reciprocal: modulus.reciprocal, tie_breaker }
    }

    #[inline(always)]
    fn float(self, x: f64) -> S::W {
        self.s.splat(x.to_bits())
    }

    /// Gives x − q·m, where q is `estimate`/m rounded, and `estimate` is within 1/2 of x.
    ///
    /// ```text
    /// |x| ≤ 2^53 − m and m > 2^15,  so that the quotient can be rounded, and q·m is exact
    /// the quotient errs by at most 2^-52·|estimate|/m before it is rounded
    /// |x − q·m| ≤ m/2 + 3
    /// ```
    #[inline(always)]
    fn subtract_multiple(self, x: S::W, estimate: S::W) -> S::W {
        let s = self.s;
        // The sum is rounded to an integer whether or not it is fused.
        let rounded = s.mul_add_exact(estimate, self.float(self.reciprocal), self.float(ROUNDER));
        s.mul_add_exact(s.sub_floats(rounded, self.float(ROUNDER)), self.float(-self.modulus), x)
    }

    /// Adds a vector of floats below 2^49 in size to as many residues.
    ///
    /// The quotient then errs by less than 1/(2m). With the tie breaker, the true quotient is at least that far from any
    /// point at which the rounding changes. So the result is the balanced residue itself.
    #[inline(always)]
    fn add_to(self, residues: &mut [i32], terms: S::W) {
        let s = self.s;
        let sum = s.add_floats(terms, s.load_as_floats(residues));
        s.store_as_halves(residues, self.subtract_multiple(sum, s.add_floats(sum, self.float(self.tie_breaker))));
    }

    /// Gives floats below 2^48 in size that are congruent to any signed words.
    ///
    /// ```text
    /// x = high·2^32 + low, where |high| ≤ 2^31 and 0 ≤ low < 2^32
    /// |high·2^16| ≤ 2^47, and its residue r is at most 2^31 + 3 in size
    /// |r·2^16 + low| < 2^48
    /// ```
    #[inline(always)]
    fn shorten(self, words: S::W) -> S::W {
        const RADIX: f64 = 65536.0;
        let s = self.s;
        // The halves are read without a sign. Adding 2^63 adds 2^31 to the high one, which is taken away as a float.
        let unsigned = s.add(words, s.splat(1 << 63));
        let high =
            s.sub_floats(s.add(s.high_half(unsigned), self.float(ROUNDER)), self.float(ROUNDER + RADIX * RADIX / 2.0));
        let low = s.sub_floats(s.add(s.low_half(words), self.float(ROUNDER)), self.float(ROUNDER));
        let shifted = s.mul_floats(high, self.float(RADIX));
        s.mul_add_exact(self.subtract_multiple(shifted, shifted), self.float(RADIX), low)
    }
}

/// Defines the part of [`Thin`] that is alike for all sums in 64-bit lanes.
macro_rules! word_sums {
    () => {
        type Sum = S::W;
        const LANES: usize = S::LANES;

        #[inline(always)]
        fn zero(self) -> S::W {
            self.s.splat(0)
        }

        #[inline(always)]
        fn first_lanes(self, sum: S::W, count: usize) -> S::W {
            self.s.and(sum, self.s.load_halves($crate::kernel::modular::micro::first_lanes(count)))
        }
    };
}
pub(super) use word_sums;

/// A sum is below 2^49 in size.
impl<S: SimdFloat> Thin for Doubles<S> {
    type Residue = i32;
    type Factor = f64;
    word_sums!();

    #[inline(always)]
    fn factor(self, value: i64) -> f64 {
        value as f64
    }

    #[inline(always)]
    fn add_term(self, sum: S::W, factor: f64, residues: &[i32]) -> S::W {
        self.s.mul_add_exact(self.float(factor), self.s.load_as_floats(residues), sum)
    }

    #[inline(always)]
    fn add_sum(self, residues: &mut [i32], sum: S::W) {
        self.add_to(residues, sum);
    }
}

impl<S: SimdFloat> Multiply for Doubles<S> {
    loads_and_stores!(u64, S::W);

    #[inline(always)]
    fn splat(self, slot: u64) -> S::W {
        self.s.splat(slot)
    }

    #[inline(always)]
    fn mul_add(self, sum: S::W, x: S::W, y: S::W) -> S::W {
        self.s.mul_add_exact(x, y, sum)
    }
}

impl<S: SimdFloat> Packing for Doubles<S> {
    type Residue = i32;

    #[inline(always)]
    fn pack(self, residues: &[i32], _: &[i32], to: &mut [u64], _: usize) {
        self.s.store(to, self.s.load_as_floats(residues));
    }

    #[inline(always)]
    fn finish(self, result: BlockMut<i32>, sums: BlockMut<u64>, _: usize) {
        add_sums(
            self,
            result,
            sums,
            #[inline(always)]
            |residues, sums| self.add_to(residues, self.subtract_multiple(sums, sums)),
        );
    }
}

/// A residue lies in the low half of a word, and the sums are 64-bit integers.
#[derive(Clone, Copy)]
pub(super) struct Halves<S> {
    s: S,
    folding: Folding,
    /// This reduces the sums.
    doubles: Doubles<S>,
}

impl<S: SimdFloat> Halves<S> {
    #[inline(always)]
    pub(super) fn new(doubles: Doubles<S>, folding: Folding) -> Self {
        Self { s: doubles.s, folding, doubles }
    }
}

impl<S: SimdFloat> Thin for Halves<S> {
    type Residue = i32;
    type Factor = i32;
    word_sums!();

    #[inline(always)]
    fn factor(self, value: i64) -> i32 {
        value as i32
    }

    #[inline(always)]
    fn add_term(self, sum: S::W, factor: i32, residues: &[i32]) -> S::W {
        self.s.mul_add_signed(sum, self.s.splat_halves(factor), self.s.load_halves(residues))
    }

    #[inline(always)]
    fn add_sum(self, residues: &mut [i32], sum: S::W) {
        self.doubles.add_to(residues, self.doubles.shorten(sum));
    }
}

impl<S: SimdFloat> Multiply for Halves<S> {
    loads_and_stores!(u64, S::W);

    #[inline(always)]
    fn splat(self, slot: u64) -> S::W {
        self.s.splat_halves(slot as i32)
    }

    #[inline(always)]
    fn mul_add(self, sum: S::W, x: S::W, y: S::W) -> S::W {
        self.s.mul_add_signed(sum, x, y)
    }

    #[inline(always)]
    fn fold_steps(self) -> Option<usize> {
        Some(self.folding.steps)
    }

    #[inline(always)]
    fn fold(self, sum: S::W) -> S::W {
        let s = self.s;
        s.mul_add_signed(s.low_half(sum), s.high_half(sum), s.splat_halves(self.folding.weight))
    }
}

impl<S: SimdFloat> Packing for Halves<S> {
    type Residue = i32;

    #[inline(always)]
    fn pack(self, residues: &[i32], _: &[i32], to: &mut [u64], _: usize) {
        self.s.store(to, self.s.load_halves(residues));
    }

    #[inline(always)]
    fn finish(self, result: BlockMut<i32>, sums: BlockMut<u64>, _: usize) {
        add_sums(
            self,
            result,
            sums,
            #[inline(always)]
            |residues, sums| self.add_sum(residues, sums),
        );
    }
}
