//! Residues modulo 2, eliminated as bits. Every pivot is 1, and subtracting a row is an exclusive or.

use super::matrix::{Eliminate, Krylov, Update, Workspace, runs_of};
use super::words::SHARED_UPDATE_NANOS;
use crate::kernel::Isa;
use crate::kernel::bits::{self, BitProduct, mask, words_of};
use crate::matmul::modular;
use crate::matrix::BitMatrix;
use crate::rings::StoredResidues;
use crate::runtime::error::Result;
use crate::runtime::scheme::ProductShape;
use num_bigint::BigInt;
use num_traits::One;
use std::ops::Range;

/// A matrix of bits, with what its work runs on.
pub(crate) struct Bits {
    pub(super) isa: Isa,
    pub(super) threads: usize,
    pub(super) matrix: BitMatrix,
}

impl Bits {
    fn with(&self, matrix: BitMatrix) -> Self {
        Self { matrix, ..*self }
    }

    fn gather(&self, rows: impl ExactSizeIterator<Item = Option<usize>>, cols: &[usize]) -> Result<BitMatrix> {
        let mut selected = BitMatrix::zeros(rows.len(), cols.len())?;
        let runs = runs_of(cols);
        for (i, row) in rows.enumerate() {
            let Some(row) = row else { continue };
            let mut first_col = 0;
            for run in &runs {
                selected.add_to_row(i, first_col, self.matrix.row(row), run.clone());
                first_col += run.len();
            }
        }
        Ok(selected)
    }
}

impl Eliminate for Bits {
    fn shape(&self) -> (usize, usize) {
        (self.matrix.rows, self.matrix.cols)
    }

    fn integer(&self, row: usize, col: usize) -> BigInt {
        self.get(row, col).into()
    }

    fn is_zero(&self, row: usize, cols: Range<usize>) -> bool {
        let row = self.matrix.row(row);
        words_of(&cols).all(|index| row[index] & mask(&cols, index) == 0)
    }

    fn first_nonzero(&self, row: usize, cols: &[usize]) -> Option<usize> {
        cols.iter().position(|&col| self.matrix.get(row, col))
    }

    fn divide_row(&mut self, _: usize, _: usize, _: usize) -> Result<bool> {
        Ok(true)
    }

    fn swap_rows(&mut self, upper: usize, lower: usize) {
        self.matrix.as_block_mut().swap_rows(upper, lower);
    }

    fn swap_cols(&mut self, rows: Range<usize>, pairs: &[(usize, usize)]) {
        let mut matrix = self.matrix.as_block_mut();
        bits::swap_columns(self.isa, matrix.part(rows, 0..matrix.cols), pairs);
    }

    fn subtract_product(&mut self, update: Update) -> Result<()> {
        let Update { targets, sources, first_multiplier, cols } = update;
        let shape = ProductShape::new(targets.len(), sources.len(), cols.len());
        let (targets, right) = self.matrix.as_block_mut().two_bands(targets, sources);
        let product = BitProduct { left: None, first_left_col: first_multiplier, right, cols };
        if product.is_thin() {
            product.add_thin(self.isa, targets);
            return Ok(());
        }
        let threads = if modular::bits::nanos(self.isa, shape) < SHARED_UPDATE_NANOS { 1 } else { self.threads };
        modular::bits::add_product(self.isa, threads, targets, &product)
    }
}

impl Workspace for Bits {
    fn load(&mut self, first_col: usize, residues: &StoredResidues) {
        let StoredResidues::Bits(residues) = residues else { unreachable!("residues modulo 2 are stored as bits") };
        for i in 0..residues.rows {
            self.matrix.add_to_row(i, first_col, residues.row(i), 0..residues.cols);
        }
    }

    fn set_identity(&mut self, cols: Range<usize>) {
        for i in 0..self.matrix.rows {
            let row = self.matrix.row_mut(i);
            words_of(&cols).for_each(|index| row[index] &= !mask(&cols, index));
            if i < cols.len() {
                self.matrix.set(i, cols.start + i);
            }
        }
    }

    fn diagonal_product(&self, _: usize) -> BigInt {
        BigInt::one()
    }

    fn extract(&self, rows: &[Option<usize>], cols: &[usize]) -> Result<StoredResidues> {
        self.gather(rows.iter().copied(), cols).map(StoredResidues::Bits)
    }
}

impl Krylov for Bits {
    type Entry = u8;
    /// The transpose, so that each entry of a product is the dot product of two rows.
    type Prepared = BitMatrix;

    fn get(&self, row: usize, col: usize) -> u8 {
        self.matrix.get(row, col).into()
    }

    fn zeros_like(&self, rows: usize, cols: usize) -> Result<Self> {
        Ok(self.with(BitMatrix::zeros(rows, cols)?))
    }

    fn fill_row(&mut self, row: usize, entry: &dyn Fn(usize) -> u32) {
        for col in (0..self.matrix.cols).filter(|&col| entry(col) % 2 == 1) {
            self.matrix.set(row, col);
        }
    }

    fn copy_rows(&mut self, from: &Self, count: usize) {
        (0..count).for_each(|i| self.matrix.row_mut(i).copy_from_slice(from.matrix.row(i)));
    }

    fn select(&self, rows: &[usize], cols: &[usize]) -> Result<Self> {
        Ok(self.with(self.gather(rows.iter().copied().map(Some), cols)?))
    }

    fn transposed(&self, rows: usize) -> Result<Self> {
        let mut top = self.zeros_like(rows, self.matrix.cols)?;
        top.copy_rows(self, rows);
        Ok(self.with(top.matrix.transposed()?))
    }

    fn prepare(&self) -> Result<BitMatrix> {
        self.matrix.transposed()
    }

    fn advance(&mut self, row: usize, transpose: &BitMatrix) -> Result<()> {
        let (mut next, previous) = self.matrix.as_block_mut().two_bands(row..row + 1, row - 1..row);
        bits::dot_each(self.isa, transpose.as_block(), previous.row(0), next.row(0));
        Ok(())
    }
}
