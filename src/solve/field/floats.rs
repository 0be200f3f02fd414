//! Residues modulo one small prime, in the form that the floating-point kernel works on in place.

use super::dense::{self, Dense, Ring};
use super::folding::LimbFolder;
use super::matrix::Update;
use crate::kernel::{BlockMut, FloatField, FloatRows, LeftFactor, Panels, RowUpdate};
use crate::matrix::IntView;
use crate::runtime::error::Result;
use crate::storage::Entry;
use num_bigint::BigInt;

/// Entries of up to this many bits are reduced as `f64`s. Wider ones are folded first.
pub(crate) const FLOAT_BITS: usize = 52;

impl Ring for FloatField {
    type Element = f64;
    type Entry = f64;
    type Prepared = Panels;

    fn read(&self, entry: &[f64]) -> f64 {
        entry[0]
    }

    fn to_integer(entry: f64) -> BigInt {
        (entry as i32).into()
    }

    fn write(&self, entry: &mut [f64], value: u32) {
        entry[0] = self.reduce(value.into());
    }

    fn divide_row(&self, row: BlockMut<f64>, pivot: usize) -> Result<bool> {
        let value = row.entries[pivot];
        self.scale(&mut row.entries[..row.cols.next_multiple_of(Self::OVERRUN)], self.invert(value));
        row.entries[pivot] = value;
        Ok(true)
    }

    fn subtract_product(&self, matrix: BlockMut<f64>, update: Update) -> Result<()> {
        let Update { targets, sources, first_multiplier, cols } = update;
        let (targets, sources) = matrix.two_bands(targets, sources);
        // The kernel runs on to the end of a vector. Unless that lies in the padding, those entries are put back.
        let overrun = cols.end..(cols.start + cols.len().next_multiple_of(Self::OVERRUN)).min(targets.cols);
        let mut kept = Vec::new();
        if !overrun.is_empty() {
            (0..targets.rows).for_each(|i| kept.extend_from_slice(&targets.as_block().row(i)[overrun.clone()]));
        }
        let update = RowUpdate {
            left: LeftFactor::Beside { first_col: first_multiplier },
            right: FloatRows { entries: &sources.entries[cols.start..], stride: sources.stride },
            rows: targets.rows,
            depth: sources.rows,
            cols: cols.len(),
            first_col: cols.start,
            sign: -1.0,
        };
        self.update_rows(targets.entries, targets.stride, update);
        for (row, entries) in targets.entries.chunks_mut(targets.stride).zip(kept.chunks(overrun.len().max(1))) {
            row[overrun.clone()].copy_from_slice(entries);
        }
        Ok(())
    }

    fn prepare(matrix: &Dense) -> Result<Panels> {
        Ok(matrix.panels())
    }

    fn multiply_vector(&self, vector: &[f64], factor: &Panels, product: &mut [f64]) -> Result<()> {
        factor.apply(*self, vector, product);
        Ok(())
    }
}

impl Dense {
    /// The memory that a matrix of floats of this shape takes.
    pub(crate) fn bytes(rows: usize, cols: usize) -> f64 {
        dense::bytes(size_of::<f64>(), rows, cols)
    }

    /// Makes the matrix with the residue `entry(i, j)` in row i and column j.
    pub(crate) fn from_fn(
        field: FloatField,
        rows: usize,
        cols: usize,
        entry: impl Fn(usize, usize) -> f64,
    ) -> Result<Self> {
        let mut matrix = Self::zeros(field, rows, cols)?;
        for i in 0..rows {
            for (j, value) in matrix.row_mut(i).iter_mut().enumerate() {
                *value = entry(i, j);
            }
        }
        Ok(matrix)
    }

    /// Makes the matrix of the residues of `blocks`, which stand side by side.
    pub(crate) fn of(field: FloatField, blocks: &[IntView]) -> Result<Self> {
        let cols = blocks.iter().map(|block| block.ncols()).sum();
        let mut matrix = Self::zeros(field, blocks[0].nrows(), cols)?;
        let mut buffer = Vec::new();
        let mut first_col = 0;
        for &block in blocks {
            matrix.reduce_block(block, first_col, &mut buffer);
            first_col += block.ncols();
        }
        Ok(matrix)
    }

    /// Writes the residues of `block` to the columns from `first_col` on.
    pub(super) fn reduce_block(&mut self, block: IntView, first_col: usize, buffer: &mut Vec<i64>) {
        let field = self.ring;
        let bits = block.span().bits;
        let folder = (bits > FLOAT_BITS).then(|| LimbFolder::new(field, bits.div_ceil(64)));
        field.isa.vectorize(
            #[inline(always)]
            || {
                for i in 0..block.nrows() {
                    let words = match &folder {
                        None => block.row(i).primitives::<i64>(buffer),
                        Some(folder) => folder.fold_run(block.row(i), buffer),
                    };
                    for (residue, &word) in self.row_mut(i)[first_col..].iter_mut().zip(words) {
                        *residue = field.reduce(word as f64);
                    }
                }
            },
        );
    }

    /// Makes the residues of a matrix of fractions, in which a stored denominator of 0 stands for 1. It gives `None` if the
    /// prime divides a denominator.
    ///
    /// The denominators of a column share one inversion (Montgomery, 1987).
    pub(crate) fn of_fractions(field: FloatField, numerators: IntView, stored: IntView) -> Result<Option<Self>> {
        let mut matrix = Self::of(field, &[numerators])?;
        let mut denominators = Self::of(field, &[stored])?;
        let mut products = vec![1.0; matrix.cols];
        let multiply = |values: &mut [f64], factors: &[f64]| {
            field.isa.vectorize(
                #[inline(always)]
                || values.iter_mut().zip(factors).for_each(|(value, factor)| *value = field.reduce(*value * factor)),
            );
        };
        for i in 0..matrix.rows {
            let row = denominators.row_mut(i);
            for (j, residue) in row.iter_mut().enumerate().filter(|(_, residue)| **residue == 0.0) {
                if stored.entry(i, j) != Entry::Word(0) {
                    return Ok(None);
                }
                *residue = 1.0;
            }
            multiply(matrix.row_mut(i), &products);
            multiply(&mut products, row);
        }
        // Each entry has been multiplied by the denominators above it. It is now divided by those and by its own.
        products.iter_mut().for_each(|product| *product = field.invert(*product));
        for i in (0..matrix.rows).rev() {
            multiply(matrix.row_mut(i), &products);
            multiply(&mut products, denominators.row(i));
        }
        Ok(Some(matrix))
    }

    /// Makes the matrix with these rows.
    pub(crate) fn stack(field: FloatField, cols: usize, rows: &[&[f64]]) -> Result<Self> {
        let mut matrix = Self::zeros(field, rows.len(), cols)?;
        for (i, row) in rows.iter().enumerate() {
            matrix.row_mut(i).copy_from_slice(row);
        }
        Ok(matrix)
    }

    /// Makes the matrix with these columns.
    pub(crate) fn from_columns(field: FloatField, rows: usize, columns: &[&[f64]]) -> Result<Self> {
        Self::from_fn(field, rows, columns.len(), |i, j| columns[j][i])
    }

    pub(crate) fn times(&self, other: &Self) -> Result<Self> {
        let mut product = Self::zeros(self.ring, self.rows, other.cols)?;
        let update = RowUpdate {
            left: LeftFactor::Apart(FloatRows { entries: &self.values, stride: self.stride }),
            right: FloatRows { entries: &other.values, stride: other.stride },
            rows: self.rows,
            depth: self.cols,
            cols: other.cols,
            first_col: 0,
            sign: 1.0,
        };
        self.ring.update_rows(&mut product.values, product.stride, update);
        Ok(product)
    }

    /// Packs the matrix for products with row vectors.
    pub(crate) fn panels(&self) -> Panels {
        Panels::new(self.rows, self.cols, |i, first_col, packed| {
            for (single, &residue) in packed.iter_mut().zip(&self.row(i)[first_col..]) {
                *single = residue as f32;
            }
        })
    }
}
