//! What words and wider residues have in common: they are balanced integers of one size, stored as an `IntMatrix` is.

use super::dense::{Dense, Ring};
use super::matrix::{Workspace, runs_of};
use crate::kernel::{Block, BlockMut};
use crate::matrix::{IntMatrix, IntView};
use crate::rings::residue::{balance, balanced_product};
use crate::rings::{RingMatrix, StoredResidues};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::storage::{Band, Output, Run};
use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use num_bigint::BigInt;
use std::ops::Range;

/// A ring whose entries are balanced residues in two's complement.
pub(crate) trait FixedRing: Ring<Element: Send> + Send {
    /// The bits of the narrowest two's complement that holds every residue.
    fn residue_bits(&self) -> usize;

    /// Gives a number that is congruent to the product of some entries.
    fn product(&self, factors: impl Iterator<Item = Self::Entry>) -> BigInt;

    fn entry_bytes(&self) -> usize {
        self.width() * size_of::<Self::Element>()
    }
}

impl<R: FixedRing> Workspace for Dense<R> {
    fn load(&mut self, first_col: usize, residues: &StoredResidues) {
        let StoredResidues::Balanced(residues) = residues else { unreachable!("bits are eliminated as bits") };
        let entry_bytes = self.ring.entry_bytes();
        for (i, row) in residues.as_view().runs().enumerate() {
            Band::new(entry_bytes, cast_slice_mut(self.row_mut(i))).put_run(first_col, row);
        }
    }

    fn set_identity(&mut self, cols: Range<usize>) {
        let ring = self.ring.clone();
        let elements = self.elements(cols);
        for i in 0..self.rows {
            let row = &mut self.row_mut(i)[elements.clone()];
            row.fill(Zeroable::zeroed());
            if let Some(entry) = row.chunks_exact_mut(ring.width()).nth(i) {
                ring.write(entry, 1);
            }
        }
    }

    fn diagonal_product(&self, len: usize) -> BigInt {
        self.ring.product((0..len).map(|i| self.ring.read(&self.row(i)[self.elements(i..i + 1)])))
    }

    fn extract(&self, rows: &[Option<usize>], cols: &[usize]) -> Result<StoredResidues> {
        let runs = runs_of(cols);
        let mut output = Output::new(rows.len() * cols.len(), self.ring.residue_bits())?;
        let mut band = output.band();
        let mut elements = vec![Zeroable::zeroed(); cols.len() * self.ring.width()];
        for (i, row) in rows.iter().enumerate().filter(|_| !cols.is_empty()) {
            match *row {
                Some(row) => self.copy_runs(row, &runs, &mut elements),
                None => elements.fill(Zeroable::zeroed()),
            }
            band.put_run(i * cols.len(), Run::from_bytes(self.ring.entry_bytes(), cast_slice(&elements)));
        }
        Ok(StoredResidues::Balanced(IntMatrix::from_storage(rows.len(), cols.len(), output.finish()?)))
    }
}

/// Copies a block whose entries have `entry_bytes` bytes each.
pub(super) fn to_integers<T: Pod>(block: Block<T>, entry_bytes: usize) -> Result<IntMatrix> {
    let cols = block.cols * size_of::<T>() / entry_bytes;
    let mut output = Output::new(block.rows * cols, 8 * entry_bytes)?;
    for (i, (_, row)) in output.band().split(cols).enumerate() {
        row.into_bytes().copy_from_slice(cast_slice(block.row(i)));
    }
    Ok(IntMatrix::from_storage(block.rows, cols, output.finish()?))
}

/// Overwrites a block whose entries have `entry_bytes` bytes each.
pub(super) fn set_integers<T: Pod>(mut block: BlockMut<T>, entry_bytes: usize, integers: IntView) {
    for (i, row) in integers.runs().enumerate() {
        Band::new(entry_bytes, cast_slice_mut(block.row(i))).put_run(0, row);
    }
}

/// Subtracts `left`·`right` from `result`, by whichever route the planner takes.
pub(super) fn subtract_planned_product<T: Pod>(
    context: Context,
    modulus: &BigInt,
    entry_bytes: usize,
    result: BlockMut<T>,
    left: IntMatrix,
    right: Block<T>,
) -> Result<()> {
    if left.is_zero() {
        return Ok(());
    }
    let right = to_integers(right, entry_bytes)?;
    let product = balanced_product(context, left.as_view(), right.as_view(), modulus)?;
    drop((left, right));
    let difference = to_integers(result.as_block(), entry_bytes)?.difference(&product, context)?;
    drop(product);
    set_integers(result, entry_bytes, balance(context, difference, modulus)?.as_view());
    Ok(())
}
