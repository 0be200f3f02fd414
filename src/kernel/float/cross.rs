//! One step of elimination with no inverse: each row becomes pivot·row − entry·(the pivot's row), modulo m.
//!
//! The residues are integers in `f64`s, and are not fully reduced. A quotient by m is rounded from a product with 1/m.

use crate::kernel::isa::{Isa, Level, with_lanes};
use crate::kernel::rounding::ROUNDER;
use crate::kernel::simd::SimdFloat;

/// Up to this modulus, a difference of two products is exact in one `f64`.
const MOST_SHORT_MODULUS: u64 = 1 << 26;

/// Up to this one, a fused multiply-add gives the part of a product that its rounding has dropped.
const MOST_MODULUS: u64 = 1 << 50;

/// The steps of elimination modulo one number. Every residue stays below 3·m/2 in size.
#[derive(Clone, Copy)]
pub(crate) struct CrossKernel {
    isa: Isa,
    modulus: f64,
    reciprocal: f64,
    is_short: bool,
}

/// The pivot of one step.
#[derive(Clone, Copy)]
pub(crate) struct CrossPivot<'a> {
    /// Its row, whose length is that of every row, and is a multiple of [`CrossKernel::lanes`].
    pub(crate) row: &'a [f64],
    pub(crate) col: usize,
    /// The balanced residue by which the other rows are multiplied.
    pub(crate) value: f64,
    /// The columns before this one are not needed again. Some of them may change too.
    pub(crate) first_col: usize,
}

impl CrossKernel {
    /// The kernel for a modulus from 2 on, if there is one on this instruction set.
    #[inline]
    pub(crate) fn new(isa: Isa, modulus: u64) -> Option<Self> {
        let is_short = modulus <= MOST_SHORT_MODULUS;
        // Without the instruction, a fused multiply-add would be a slow call.
        let is_valid = is_short || modulus <= MOST_MODULUS && isa.level() != Level::Portable;
        is_valid.then(|| Self { isa, modulus: modulus as f64, reciprocal: (modulus as f64).recip(), is_short })
    }

    /// A multiple of the lanes in a vector.
    #[inline]
    pub(crate) fn lanes(self) -> usize {
        if self.isa.level() == Level::Avx512 { 8 } else { 4 }
    }

    /// Carries out the step on some rows.
    #[inline(never)]
    pub(crate) fn clear(&self, rows: &mut [f64], pivot: &CrossPivot) {
        let rows = bytemuck::cast_slice_mut(rows);
        with_lanes!(self.isa, |s| match self.is_short {
            true => self.clear_short(s, rows, pivot),
            false => self.clear_long(s, rows, pivot),
        });
    }

    /// ```text
    /// |entry| ≤ m/2 + 1 ≤ 2^25 + 1
    /// |x| ≤ 2·(2^25 + 1)² < 2^52, so x is exact
    /// |x − quotient·m| ≤ m/2 + |x|·2^-52 < m/2 + 1
    /// ```
    #[inline(always)]
    fn clear_short<S: SimdFloat>(&self, s: S, rows: &mut [u64], pivot: &CrossPivot) {
        let float = |x: f64| s.splat(x.to_bits());
        let value = float(pivot.value);
        let rounder = float(ROUNDER);
        let reciprocal = float(self.reciprocal);
        let negated_modulus = float(-self.modulus);
        let first = pivot.first_col / S::LANES * S::LANES;
        let pivot_row: &[u64] = bytemuck::cast_slice(&pivot.row[first..]);
        for row in rows.chunks_exact_mut(pivot.row.len()) {
            let factor = float(-f64::from_bits(row[pivot.col]));
            for (entries, others) in row[first..].chunks_exact_mut(S::LANES).zip(pivot_row.chunks_exact(S::LANES)) {
                let x = s.mul_add_exact(factor, s.load(others), s.mul_floats(s.load(entries), value));
                let quotient = s.sub_floats(s.mul_add_exact(x, reciprocal, rounder), rounder);
                s.store(entries, s.mul_add_exact(quotient, negated_modulus, x));
            }
        }
    }

    /// Each product is reduced by itself, and has one factor that is balanced, or nearly so:
    ///
    /// ```text
    /// |entry| ≤ 3·m/2 and |factor| ≤ m/2 + 1
    /// |entry·factor/m| < 2^50, and its float is within 3/16 + 2^-40 of that
    /// |entry·factor − quotient·m| < 3·m/4
    /// ```
    #[inline(always)]
    fn clear_long<S: SimdFloat>(&self, s: S, rows: &mut [u64], pivot: &CrossPivot) {
        #[inline(always)]
        fn times<S: SimdFloat>(s: S, x: S::W, [factor, over_modulus]: [S::W; 2], modulus: S::W) -> S::W {
            let rounder = s.splat(ROUNDER.to_bits());
            let quotient = s.sub_floats(s.mul_add(x, over_modulus, rounder), rounder);
            let high = s.mul_floats(x, factor);
            s.add_floats(s.sub_mul(quotient, modulus, high), s.mul_sub(x, factor, high))
        }
        let modulus = s.splat(self.modulus.to_bits());
        let value = [s.splat(pivot.value.to_bits()), s.splat((pivot.value * self.reciprocal).to_bits())];
        let first = pivot.first_col / S::LANES * S::LANES;
        let pivot_row: &[u64] = bytemuck::cast_slice(&pivot.row[first..]);
        for row in rows.chunks_exact_mut(pivot.row.len()) {
            let entry = f64::from_bits(row[pivot.col]);
            let balanced = entry - ((entry * self.reciprocal + ROUNDER) - ROUNDER) * self.modulus;
            let factor = [s.splat(balanced.to_bits()), s.splat((balanced * self.reciprocal).to_bits())];
            for (entries, others) in row[first..].chunks_exact_mut(S::LANES).zip(pivot_row.chunks_exact(S::LANES)) {
                let scaled = times(s, s.load(entries), value, modulus);
                s.store(entries, s.sub_floats(scaled, times(s, s.load(others), factor, modulus)));
            }
        }
    }
}
