//! Products of a depth of a few terms, which elimination makes by the thousand. Nothing is packed or allocated.
//!
//! The left factor lies in the rows that change. Each vector of a row gains its few products, and is reduced at once.

use super::modulus::WordModulus;
use super::residue::Residue;
use crate::kernel::block::{Block, BlockMut};
use std::ops::Range;

/// No thin product has more terms than this.
pub(super) const THIN_DEPTH: usize = 8;

/// The subtraction of a product from some rows. Each row of both blocks has 64 bytes from its last entry on.
pub(crate) struct RowsUpdate<'a, T> {
    pub(crate) targets: BlockMut<'a, T>,
    /// The left factor starts in this column of the targets, and has a column for each source.
    pub(crate) first_multiplier: usize,
    pub(crate) sources: Block<'a, T>,
    /// These columns of the sources are multiplied, and the same columns of the targets change.
    pub(crate) cols: Range<usize>,
}

impl<'a, T: Residue> RowsUpdate<'a, T> {
    /// See [`Block::retyped`].
    #[inline(always)]
    pub(super) fn retyped<U: Residue>(self) -> RowsUpdate<'a, U> {
        let Self { targets, first_multiplier, sources, cols } = self;
        RowsUpdate { targets: targets.retyped(), first_multiplier, sources: sources.retyped(), cols }
    }

    /// The negated multipliers of one target. Each is at most ⌊m/2⌋ in size.
    #[inline(always)]
    fn factors(&self, row: usize) -> impl Iterator<Item = i64> {
        let multipliers =
            &self.targets.entries[row * self.targets.stride + self.first_multiplier..][..self.sources.rows];
        // A negation that wraps is still right, since the modulus then is the range of the type.
        multipliers.iter().map(|multiplier| T::wrap(0).wrapping_sub(multiplier).into())
    }
}

/// Vectors of residues as they are stored, which gain a few multiples of others.
pub(super) trait Thin: Copy {
    type Residue: Residue;
    type Sum: Copy;
    type Factor: Copy;
    const LANES: usize;

    fn zero(self) -> Self::Sum;

    /// Prepares a factor that is at most ⌊m/2⌋ in size.
    fn factor(self, value: i64) -> Self::Factor;

    /// Adds `factor` times one vector of residues.
    fn add_term(self, sum: Self::Sum, factor: Self::Factor, residues: &[Self::Residue]) -> Self::Sum;

    /// Keeps the first `count` lanes, and makes any others 0.
    fn first_lanes(self, sum: Self::Sum, count: usize) -> Self::Sum;

    /// Adds a sum to one vector of residues, and reduces them.
    fn add_sum(self, residues: &mut [Self::Residue], sum: Self::Sum);
}

/// Carries out an update whose depth is within the bound of `lanes`.
#[inline(always)]
pub(super) fn subtract<L: Thin>(lanes: L, mut update: RowsUpdate<L::Residue>) {
    let cols = update.cols.clone();
    let sources = update.sources;
    let padded_len = cols.len().next_multiple_of(L::LANES);
    let mut terms: [&[L::Residue]; THIN_DEPTH] = [&[]; THIN_DEPTH];
    for (t, term) in terms[..sources.rows].iter_mut().enumerate() {
        *term = &sources.entries[t * sources.stride + cols.start..][..padded_len];
    }
    let mut factors = [lanes.factor(0); THIN_DEPTH];
    for i in 0..update.targets.rows {
        let mut is_zero = true;
        for (factor, value) in factors.iter_mut().zip(update.factors(i)) {
            *factor = lanes.factor(value);
            is_zero &= value == 0;
        }
        if is_zero {
            continue;
        }
        let targets = &mut update.targets;
        let row = &mut targets.entries[i * targets.stride + cols.start..][..padded_len];
        for (index, residues) in row.chunks_exact_mut(L::LANES).enumerate() {
            let col = index * L::LANES;
            let mut sum = lanes.zero();
            for (&factor, term) in factors.iter().zip(&terms[..sources.rows]) {
                sum = lanes.add_term(sum, factor, &term[col..col + L::LANES]);
            }
            lanes.add_sum(residues, lanes.first_lanes(sum, cols.len() - col));
        }
    }
}

/// Multiplies the one row of `row` by a balanced residue. Each entry gains itself times one less than that.
#[inline(always)]
pub(super) fn scale<L: Thin>(lanes: L, modulus: WordModulus, row: BlockMut<L::Residue>, factor: i64) {
    let gain = lanes.factor(modulus.reduce(i128::from(factor) - 1));
    for (index, residues) in row.entries[..row.cols.next_multiple_of(L::LANES)].chunks_exact_mut(L::LANES).enumerate() {
        let sum = lanes.add_term(lanes.zero(), gain, residues);
        lanes.add_sum(residues, lanes.first_lanes(sum, row.cols - index * L::LANES));
    }
}
