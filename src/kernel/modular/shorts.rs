//! Residues of 16 bits, for moduli up to 2^15: multiplied as pairs of shorts or as `f32`s, and reduced in 32-bit lanes.

use super::driver::{Packing, add_sums};
use super::micro::{Folding, Multiply, first_lanes, loads_and_stores};
use super::modulus::WordModulus;
use super::thin::Thin;
use crate::kernel::block::BlockMut;
use crate::kernel::rounding::F32_ROUNDER_BITS;
use crate::kernel::simd::Simd;

/// Two residues share a slot, and the sums are 32-bit integers.
#[derive(Clone, Copy)]
pub(super) struct Shorts<S> {
    s: S,
    folding: Folding,
    modulus: i32,
    /// The bits of the `f32` nearest to 1/(2m).
    half_reciprocal: i32,
}

impl<S: Simd> Shorts<S> {
    #[inline(always)]
    pub(super) fn new(s: S, modulus: WordModulus, folding: Folding) -> Self {
        let half_reciprocal = ((modulus.reciprocal / 2.0) as f32).to_bits() as i32;
        Self { s, folding, modulus: modulus.value as i32, half_reciprocal }
    }

    /// Gives x − q·m, where q is (x + t)/m rounded, and t is 1/2 for an even modulus and 0 for an odd one.
    ///
    /// ```text
    /// |x| < 2^30, and q fits a short
    /// the estimate of the quotient errs by less than 2^-22·|x + t|/m
    /// |x − q·m| < m/2 + 2^8 + 1
    /// ```
    ///
    /// If |x| < 2^20, the result is the balanced residue itself. The error is then below 1/(2m), and the true quotient is
    /// at least that far from any point at which the rounding changes.
    #[inline(always)]
    fn subtract_multiple(self, x: S::V) -> S::V {
        let s = self.s;
        let doubled = s.add(s.add(x, x), s.splat(1 - self.modulus % 2));
        let quotient = s.mul_add_floats(s.to_float(doubled), s.splat(self.half_reciprocal), s.splat(F32_ROUNDER_BITS));
        // The quotient is the low short of its lane. The high short is multiplied by 0.
        s.dot_shorts(x, quotient, s.splat(-self.modulus & 0xffff))
    }

    /// Adds a vector of sums to as many residues.
    ///
    /// ```text
    /// |folded sum| ≤ 2^15·m/2 + 2^15 < 2^30
    /// |quotient|   ≤ 2^14 + 2^15/m + 1 < 2^15,  for m ≥ 3
    /// ```
    ///
    /// Modulo 1 and 2, no sum reaches 2^15, and so folding leaves it as it is.
    #[inline(always)]
    fn add_to(self, residues: &mut [i16], sums: S::V) {
        let s = self.s;
        let folded = self.fold(s.add(sums, s.load_shorts(residues)));
        s.store_shorts(residues, self.subtract_multiple(self.subtract_multiple(folded)));
    }
}

impl<S: Simd> Thin for Shorts<S> {
    type Residue = i16;
    type Sum = S::V;
    type Factor = i32;
    const LANES: usize = S::LANES;

    #[inline(always)]
    fn zero(self) -> S::V {
        self.s.splat(0)
    }

    /// The high short is 0, so that the sign of a loaded residue counts for nothing.
    #[inline(always)]
    fn factor(self, value: i64) -> i32 {
        value as i32 & 0xffff
    }

    #[inline(always)]
    fn add_term(self, sum: S::V, factor: i32, residues: &[i16]) -> S::V {
        self.s.dot_shorts(sum, self.s.splat(factor), self.s.load_shorts(residues))
    }

    #[inline(always)]
    fn first_lanes(self, sum: S::V, count: usize) -> S::V {
        self.s.and(sum, self.s.load(first_lanes(count)))
    }

    #[inline(always)]
    fn add_sum(self, residues: &mut [i16], sum: S::V) {
        self.add_to(residues, sum);
    }
}

impl<S: Simd> Multiply for Shorts<S> {
    loads_and_stores!(i32, S::V);

    #[inline(always)]
    fn splat(self, slot: i32) -> S::V {
        self.s.splat(slot)
    }

    #[inline(always)]
    fn mul_add(self, sum: S::V, x: S::V, y: S::V) -> S::V {
        self.s.dot_shorts(sum, x, y)
    }

    #[inline(always)]
    fn fold_steps(self) -> Option<usize> {
        Some(self.folding.steps)
    }

    /// The instruction reads the low short as signed, so the high one first takes the carry that this needs.
    #[inline(always)]
    fn fold(self, sum: S::V) -> S::V {
        let s = self.s;
        let offset = s.splat(1 << 15);
        s.dot_shorts(s.splat(0), s.xor(s.add(sum, offset), offset), s.splat((self.folding.weight << 16) | 1))
    }
}

impl<S: Simd> Packing for Shorts<S> {
    type Residue = i16;
    const HAS_PAIRS: bool = true;

    #[inline(always)]
    fn pack(self, residues: &[i16], partners: &[i16], to: &mut [i32], _: usize) {
        let s = self.s;
        s.store(to, s.or(s.and(s.load_shorts(residues), s.splat(0xffff)), s.shl(s.load_shorts(partners), 16)));
    }

    #[inline(always)]
    fn finish(self, result: BlockMut<i16>, sums: BlockMut<i32>, _: usize) {
        add_sums(
            self,
            result,
            sums,
            #[inline(always)]
            |residues, sums| self.add_to(residues, sums),
        );
    }
}

/// Residues and their sums are `f32`s. A sum is below 2^22 in size, so that one addition turns it into an integer.
#[derive(Clone, Copy)]
pub(super) struct Singles<S> {
    s: S,
    /// This reduces the sums.
    shorts: Shorts<S>,
}

impl<S: Simd> Singles<S> {
    #[inline(always)]
    pub(super) fn new(shorts: Shorts<S>) -> Self {
        Self { s: shorts.s, shorts }
    }
}

impl<S: Simd> Multiply for Singles<S> {
    loads_and_stores!(i32, S::V);

    #[inline(always)]
    fn splat(self, slot: i32) -> S::V {
        self.s.splat(slot)
    }

    #[inline(always)]
    fn mul_add(self, sum: S::V, x: S::V, y: S::V) -> S::V {
        self.s.mul_add_floats(x, y, sum)
    }
}

impl<S: Simd> Packing for Singles<S> {
    type Residue = i16;

    #[inline(always)]
    fn pack(self, residues: &[i16], _: &[i16], to: &mut [i32], _: usize) {
        let s = self.s;
        s.store(to, s.to_float(s.load_shorts(residues)));
    }

    #[inline(always)]
    fn finish(self, result: BlockMut<i16>, sums: BlockMut<i32>, _: usize) {
        let s = self.s;
        let one = s.splat(1f32.to_bits() as i32);
        let rounder = s.splat(F32_ROUNDER_BITS);
        add_sums(
            self,
            result,
            sums,
            #[inline(always)]
            |residues, sums| self.shorts.add_to(residues, s.sub(s.mul_add_floats(sums, one, rounder), rounder)),
        );
    }
}
