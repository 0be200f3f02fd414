//! A matrix of residues of one size, row after row. All that needs no arithmetic is written here once.

use super::matrix::{Eliminate, Krylov, Update, runs_of};
use crate::kernel::{Block, BlockMut, FloatField, cut};
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use bytemuck::{Pod, Zeroable};
use num_bigint::BigInt;
use std::ops::Range;

const CACHE_LINE_BYTES: usize = 64;

/// A row is followed by fewer cache lines of zeros than this.
const MOST_PADDING_LINES: usize = 3;

/// A transpose is made in squares of this many rows, which stay in the cache.
const TRANSPOSED_ROWS: usize = 16;

/// The arithmetic of a [`Dense`] matrix. An entry is [`width`](Self::width) elements, and blocks count elements.
pub(crate) trait Ring: Clone {
    type Element: Pod + PartialEq;
    /// The value of one entry.
    type Entry: PartialEq;
    /// See [`Krylov::Prepared`].
    type Prepared;

    #[inline(always)]
    fn width(&self) -> usize {
        1
    }

    fn read(&self, entry: &[Self::Element]) -> Self::Entry;

    fn to_integer(entry: Self::Entry) -> BigInt;

    /// Sets an entry to the residue of a number below 2^24.
    fn write(&self, entry: &mut [Self::Element], value: u32);

    /// Does the work of [`Eliminate::divide_row`] on a block of one row, in which the pivot is entry `pivot`.
    fn divide_row(&self, row: BlockMut<Self::Element>, pivot: usize) -> Result<bool>;

    /// Does the work of [`Eliminate::subtract_product`] on the whole of `matrix`.
    fn subtract_product(&self, matrix: BlockMut<Self::Element>, update: Update) -> Result<()>;

    fn prepare(matrix: &Dense<Self>) -> Result<Self::Prepared>;

    /// Sets `product` to `vector` times `factor`.
    fn multiply_vector(
        &self,
        vector: &[Self::Element],
        factor: &Self::Prepared,
        product: &mut [Self::Element],
    ) -> Result<()>;
}

/// Residues, row after row. Each row is followed by enough zeros for a vector that starts at its last entry.
pub(crate) struct Dense<R: Ring = FloatField> {
    pub(crate) ring: R,
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    /// Rows start this many elements apart.
    pub(super) stride: usize,
    pub(super) values: Scratch<R::Element>,
}

/// The memory that a matrix of this shape takes, if an entry has `entry_bytes` bytes.
pub(super) fn bytes(entry_bytes: usize, rows: usize, cols: usize) -> f64 {
    rows as f64 * (entry_bytes as f64 * cols as f64 + (MOST_PADDING_LINES * CACHE_LINE_BYTES) as f64)
}

impl<R: Ring> Dense<R> {
    pub(crate) fn zeros(ring: R, rows: usize, cols: usize) -> Result<Self> {
        let line_len = CACHE_LINE_BYTES / size_of::<R::Element>();
        let cache_lines = (cols * ring.width() + line_len - 1).div_ceil(line_len);
        // An odd number of cache lines spreads a column over the whole cache.
        let stride = (cache_lines | 1) * line_len;
        let mut values = Scratch::new(rows.saturating_mul(stride))?;
        values.fill(Zeroable::zeroed());
        Ok(Self { ring, rows, cols, stride, values })
    }

    #[inline(always)]
    pub(super) fn as_block(&self) -> Block<'_, R::Element> {
        Block { entries: &self.values, stride: self.stride, rows: self.rows, cols: self.cols * self.ring.width() }
    }

    #[inline(always)]
    fn as_block_mut(&mut self) -> (&R, BlockMut<'_, R::Element>) {
        let cols = self.cols * self.ring.width();
        (&self.ring, BlockMut { entries: &mut self.values, stride: self.stride, rows: self.rows, cols })
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[R::Element] {
        self.as_block().row(row)
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [R::Element] {
        let len = self.cols * self.ring.width();
        &mut self.values[row * self.stride..][..len]
    }

    /// The elements of these columns within a row.
    #[inline(always)]
    pub(super) fn elements(&self, cols: Range<usize>) -> Range<usize> {
        cols.start * self.ring.width()..cols.end * self.ring.width()
    }

    /// Copies these runs of columns of a row to `to`, one after another.
    pub(super) fn copy_runs(&self, row: usize, runs: &[Range<usize>], mut to: &mut [R::Element]) {
        let row = self.row(row);
        for run in runs {
            let from = &row[self.elements(run.clone())];
            let start;
            (start, to) = to.split_at_mut(from.len());
            match from {
                [element] => start[0] = *element,
                _ => start.copy_from_slice(from),
            }
        }
    }
}

impl<R: Ring> Eliminate for Dense<R> {
    fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    fn integer(&self, row: usize, col: usize) -> BigInt {
        R::to_integer(self.get(row, col))
    }

    #[inline]
    fn is_zero(&self, row: usize, cols: Range<usize>) -> bool {
        // Within a chunk there is no early exit, so the compiler can use vectors.
        const CHUNK: usize = 32;
        let is_zero = |element: &R::Element| *element == Zeroable::zeroed();
        let elements = &self.row(row)[self.elements(cols)];
        elements.first().is_none_or(is_zero)
            && elements.chunks(CHUNK).all(|chunk| chunk.iter().fold(true, |all, element| all & is_zero(element)))
    }

    fn first_nonzero(&self, row: usize, cols: &[usize]) -> Option<usize> {
        let row = self.row(row);
        cols.iter()
            .position(|&col| row[self.elements(col..col + 1)].iter().any(|element| *element != Zeroable::zeroed()))
    }

    fn divide_row(&mut self, row: usize, pivot_col: usize, first_col: usize) -> Result<bool> {
        let elements = self.elements(first_col..self.cols);
        let (ring, mut matrix) = self.as_block_mut();
        ring.divide_row(matrix.part(row..row + 1, elements), pivot_col - first_col)
    }

    fn swap_rows(&mut self, upper: usize, lower: usize) {
        let (_, matrix) = self.as_block_mut();
        matrix.swap_rows(upper, lower);
    }

    fn swap_cols(&mut self, rows: Range<usize>, pairs: &[(usize, usize)]) {
        let width = self.ring.width();
        for i in rows {
            let row = self.row_mut(i);
            for &(first, second) in pairs {
                (0..width).for_each(|at| row.swap(first * width + at, second * width + at));
            }
        }
    }

    fn subtract_product(&mut self, update: Update) -> Result<()> {
        let (ring, matrix) = self.as_block_mut();
        ring.subtract_product(matrix, update)
    }
}

impl<R: Ring> Krylov for Dense<R> {
    type Entry = R::Entry;
    type Prepared = R::Prepared;

    fn get(&self, row: usize, col: usize) -> R::Entry {
        self.ring.read(&self.row(row)[self.elements(col..col + 1)])
    }

    fn zeros_like(&self, rows: usize, cols: usize) -> Result<Self> {
        Self::zeros(self.ring.clone(), rows, cols)
    }

    fn fill_row(&mut self, row: usize, entry: &dyn Fn(usize) -> u32) {
        let (ring, mut matrix) = self.as_block_mut();
        for (j, elements) in matrix.row(row).chunks_exact_mut(ring.width()).enumerate() {
            ring.write(elements, entry(j));
        }
    }

    fn copy_rows(&mut self, from: &Self, count: usize) {
        self.values[..count * from.stride].copy_from_slice(&from.values[..count * from.stride]);
    }

    fn select(&self, rows: &[usize], cols: &[usize]) -> Result<Self> {
        let mut selected = self.zeros_like(rows.len(), cols.len())?;
        let runs = runs_of(cols);
        for (i, &row) in rows.iter().enumerate() {
            self.copy_runs(row, &runs, selected.row_mut(i));
        }
        Ok(selected)
    }

    fn transposed(&self, rows: usize) -> Result<Self> {
        let mut transpose = self.zeros_like(self.cols, rows)?;
        let width = self.ring.width();
        let from = self.as_block();
        let (_, mut to) = transpose.as_block_mut();
        for band in cut(rows, TRANSPOSED_ROWS) {
            for j in 0..self.cols {
                let entries = to.row(j)[self.elements(band.clone())].chunks_exact_mut(width);
                for (entry, i) in entries.zip(band.clone()) {
                    entry.copy_from_slice(&from.entries[i * from.stride + j * width..][..width]);
                }
            }
        }
        Ok(transpose)
    }

    fn prepare(&self) -> Result<R::Prepared> {
        R::prepare(self)
    }

    fn advance(&mut self, row: usize, factor: &R::Prepared) -> Result<()> {
        let (ring, matrix) = self.as_block_mut();
        let (mut next, previous) = matrix.two_bands(row..row + 1, row - 1..row);
        ring.multiply_vector(previous.row(0), factor, next.row(0))
    }
}
