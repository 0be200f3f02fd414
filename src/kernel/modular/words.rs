//! Thin products of residues of 64 bits: on fused multiply-adds up to 50 bits, and otherwise on the scalar multiplier.

use super::halves::word_sums;
use super::modulus::WordModulus;
use super::thin::{RowsUpdate, Thin};
use crate::kernel::rounding::ROUNDER;
use crate::kernel::simd::SimdFloat;
use bytemuck::{cast_slice, cast_slice_mut};
use std::array::from_fn;

/// [`Fused`] takes residues of up to this many bits.
pub(super) const FUSED_BITS: u32 = 50;

/// Beyond this depth, digits are faster than the scalar multiplier.
const SCALAR_DEPTH: usize = 4;

/// Residues as `f64`s. One fused multiply-add gives the rounding error of a product, and so the whole product.
#[derive(Clone, Copy)]
pub(super) struct Fused<S> {
    s: S,
    modulus: WordModulus,
}

impl<S: SimdFloat> Fused<S> {
    #[inline(always)]
    pub(super) fn new(s: S, modulus: WordModulus) -> Self {
        Self { s, modulus }
    }

    #[inline(always)]
    fn float(self, x: f64) -> S::W {
        self.s.splat(x.to_bits())
    }

    #[inline(always)]
    fn load(self, residues: &[i64]) -> S::W {
        let s = self.s;
        s.sub_floats(s.add(s.load(cast_slice(residues)), self.float(ROUNDER)), self.float(ROUNDER))
    }

    /// Gives x − q·m, where q is `y`·`ratio` rounded.
    #[inline(always)]
    fn subtract_multiple(self, x: S::W, y: S::W, ratio: f64) -> S::W {
        let s = self.s;
        let quotient = s.sub_floats(s.mul_add(y, self.float(ratio), self.float(ROUNDER)), self.float(ROUNDER));
        s.sub_mul(quotient, self.float(self.modulus.value as i64 as f64), x)
    }
}

impl<S: SimdFloat> Thin for Fused<S> {
    type Residue = i64;
    /// A factor a, and a/m.
    type Factor = [f64; 2];
    word_sums!();

    #[inline(always)]
    fn factor(self, value: i64) -> [f64; 2] {
        [value as f64, value as f64 * self.modulus.reciprocal]
    }

    /// ```text
    /// |a|, |b| ≤ m/2 ≤ 2^49
    /// a·b = rounded + error, where |error| ≤ 2^45
    /// the quotient is at most 2^48, and errs by at most 2^-52·2^48 before it is rounded
    /// |a·b − q·m| ≤ (1/2 + 1/16)·m, so every step is exact
    /// ```
    #[inline(always)]
    fn add_term(self, sum: S::W, [factor, ratio]: [f64; 2], residues: &[i64]) -> S::W {
        let s = self.s;
        let terms = self.load(residues);
        let rounded = s.mul_floats(self.float(factor), terms);
        let error = s.mul_sub(self.float(factor), terms, rounded);
        s.add_floats(sum, s.add_floats(self.subtract_multiple(rounded, terms, ratio), error))
    }

    /// ```text
    /// |total| ≤ 8·(9/16)·m + m/2 = 5m < 2^53
    /// |total − q·m| < m/2 + 2,  so one correction either way gives the balanced residue
    /// ```
    #[inline(always)]
    fn add_sum(self, residues: &mut [i64], sum: S::W) {
        let s = self.s;
        let total = s.add_floats(sum, self.load(residues));
        let near = s.add_floats(self.subtract_multiple(total, total, self.modulus.reciprocal), self.float(ROUNDER));
        let modulus = s.splat(self.modulus.value as u64);
        // With ⌊m/2⌋ added, the residue belongs from 0 to m − 1.
        let mut unsigned = s.sub(near, s.splat(ROUNDER.to_bits() - self.modulus.half));
        unsigned = s.select(unsigned, s.add(unsigned, modulus), unsigned);
        let lower = s.sub(unsigned, modulus);
        s.store(cast_slice_mut(residues), s.sub(s.select(lower, unsigned, lower), s.splat(self.modulus.half)));
    }
}

/// The most terms of a thin product on the scalar multiplier. It is at least 1.
///
/// One division reduces a sum if |entry| + depth·(m/2)² ≤ (2^63 − 1)·m. That holds if 2 + depth·m/4 ≤ 2^63.
pub(super) fn scalar_depth(modulus: WordModulus) -> usize {
    (1..=SCALAR_DEPTH).rfind(|&depth| 8 + depth as u128 * modulus.value <= 4 << 63).expect("m is at most 2^64")
}

/// Multiplies a row by a balanced residue. Like the next function, it is not compiled for vectors.
#[inline(never)]
pub(super) fn scale(modulus: WordModulus, row: &mut [i64], factor: i64) {
    let shifted = factor << modulus.shift;
    for entry in row {
        *entry = modulus.reduce_shifted(i128::from(shifted) * i128::from(*entry));
    }
}

/// Carries out an update whose depth is within [`scalar_depth`].
#[inline(never)]
pub(super) fn subtract(modulus: WordModulus, update: RowsUpdate<i64>) {
    // A constant depth unrolls the loop over the terms.
    match update.sources.rows {
        1 => subtract_terms::<1>(modulus, update),
        2 => subtract_terms::<2>(modulus, update),
        3 => subtract_terms::<3>(modulus, update),
        _ => subtract_terms::<SCALAR_DEPTH>(modulus, update),
    }
}

#[inline(always)]
fn subtract_terms<const DEPTH: usize>(modulus: WordModulus, mut update: RowsUpdate<i64>) {
    let cols = update.cols.clone();
    let terms: [&[i64]; DEPTH] = from_fn(|t| &update.sources.row(t)[cols.clone()]);
    for i in 0..update.targets.rows {
        let shifted: [i64; DEPTH] = from_fn(|t| update.targets.row(i)[update.first_multiplier + t] << modulus.shift);
        if shifted == [0; DEPTH] {
            continue;
        }
        for (col, entry) in update.targets.row(i)[cols.clone()].iter_mut().enumerate() {
            let products = (0..DEPTH).map(|t| i128::from(shifted[t]) * i128::from(terms[t][col]));
            *entry = modulus.reduce_shifted(i128::from(*entry << modulus.shift) - products.sum::<i128>());
        }
    }
}
