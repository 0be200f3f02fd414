//! The reduced row echelon form modulo a small prime, by halving the rows, so that nearly all the work is products.
//!
//! Rows are taken in order, and each takes the first column that it can. The pivots then lie in the first independent
//! rows and the first independent columns (Dumas, Pernet and Sultan, 2015).

use super::dense::Dense;
use crate::kernel::{Left, Update};

/// Pivot i stands in row i and column i of the rearranged matrix. Only its columns past the pivots mean anything.
pub(crate) struct Echelon {
    pub(crate) matrix: Dense,
    /// Where each row and each column came from.
    pub(crate) rows: Vec<usize>,
    pub(crate) cols: Vec<usize>,
    pub(crate) rank: usize,
    /// The columns that may hold pivots.
    limit: usize,
    /// Of the pivots.
    pub(super) product: f64,
    /// Of columns.
    exchanges: usize,
}

impl Echelon {
    /// Eliminates in the first `limit` columns. The others follow as right-hand sides.
    pub(crate) fn new(matrix: Dense, limit: usize) -> Self {
        let (rows, cols) = ((0..matrix.rows).collect(), (0..matrix.cols).collect());
        let mut echelon = Self { matrix, rows, cols, rank: 0, limit, product: 1.0, exchanges: 0 };
        echelon.eliminate(0, echelon.matrix.rows);
        echelon
    }

    /// Of the first `limit` columns, which are as many as the rows.
    pub(crate) fn det(&self) -> f64 {
        if self.rank == self.limit { self.product * [1.0, -1.0][self.exchanges % 2] } else { 0.0 }
    }

    /// For each column that has a pivot, its row of the solution: what the right-hand sides have become.
    pub(crate) fn solution(&self) -> Vec<&[f64]> {
        let mut rows = vec![&[][..]; self.limit];
        (0..self.rank).for_each(|i| rows[self.cols[i]] = &self.matrix.row(i)[self.limit..]);
        rows
    }

    /// Takes rows that are clear of every pivot so far, brings their own pivots to the top, and counts them.
    fn eliminate(&mut self, top: usize, end: usize) -> usize {
        if top == end || self.rank == self.limit {
            return 0;
        }
        if end - top == 1 {
            return self.pivot(top).into();
        }
        let middle = (top + end) / 2;
        let upper = self.eliminate(top, middle);
        self.clear((middle, end - middle), (top, upper));
        let lower = self.eliminate(middle, end);
        self.clear((top, upper), (middle, lower));
        for (to, from) in (top + upper..).zip(middle..middle + lower).filter(|(to, from)| to < from) {
            let (stride, (above, below)) =
                (self.matrix.stride, self.matrix.values.split_at_mut(from * self.matrix.stride));
            above[to * stride..][..stride].swap_with_slice(&mut below[..stride]);
            self.rows.swap(to, from);
        }
        upper + lower
    }

    /// Clears the latest pivots from some rows. Both are given as a first row and a count.
    fn clear(&mut self, (top, count): (usize, usize), (pivots, depth): (usize, usize)) {
        let Dense { field, cols, stride, ref mut values, .. } = self.matrix;
        let (above, below) = values.split_at_mut(top.max(pivots) * stride);
        let (rows, right) =
            if top < pivots { (&mut above[top * stride..], &*below) } else { (below, &above[pivots * stride..]) };
        let (first, left) = (self.rank, Left::Beside(self.rank - depth));
        let update =
            Update { left, right: (&right[first..], stride), shape: [count, depth, cols - first], first, sign: -1.0 };
        field.update(rows, stride, update);
    }

    /// Makes the first entry of a row that is not 0 the next pivot, if there is one.
    fn pivot(&mut self, row: usize) -> bool {
        let (field, at, entries) = (self.matrix.field, self.rank, self.matrix.row(row));
        let mut candidates = (at..self.limit).filter(|&j| entries[j] != 0.0);
        let Some(col) = (if self.exchanges > 0 { candidates.min_by_key(|&j| self.cols[j]) } else { candidates.next() })
        else {
            return false;
        };
        if col != at {
            self.matrix.values.chunks_exact_mut(self.matrix.stride).for_each(|row| row.swap(at, col));
            self.cols.swap(at, col);
            self.exchanges += 1;
        }
        let (stride, len) =
            (self.matrix.stride, (self.matrix.cols - at - 1).next_multiple_of(crate::kernel::FloatField::OVERRUN));
        let entries = &mut self.matrix.values[row * stride + at..];
        let pivot = entries[0];
        field.scale(&mut entries[1..=len], field.invert(pivot));
        (self.product, self.rank) = (field.reduce(self.product * pivot), at + 1);
        true
    }
}
