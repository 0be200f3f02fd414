//! Elimination on residues in Crout's order, in which each entry of L and U is one dot product.
//!
//! An inverse costs as much as dozens of products, so no pivot is inverted on the way. Instead, step r computes its column
//! and its row of the Schur complement times a *scale* c_r. With those scaled entries l and u, and the scaled pivots d:
//!
//! ```text
//! c_0 = 1,  c_(r+1) = c_r·d_r
//! entry (i, j) of step r = c_r·a_ij − Σ_(t<r) (c_r/c_(t+1))·l_it·u_tj
//! ```
//!
//! The weights c_r/c_(t+1) are products of pivots. If the last scale is a unit, so was every pivot, and its one inverse
//! gives all the others. If it is not, the modulus is composite and the job is left to the general route.

use super::goal::{Exchanges, Scales, Wanted};
use super::product::transpose;
use super::rings::Residues;

/// A matrix with any right-hand sides beside it, on its way to L and U.
pub(super) struct Crout<'a, R: Residues> {
    ring: R,
    height: usize,
    width: usize,
    /// Each row starts with its entries of L. The row of a pivot has its entries of U after those.
    rows: &'a mut [R::Element],
    /// Each column of U, in `height` places.
    columns: &'a mut [R::Element],
    /// The negated weights of the steps so far.
    weights: &'a mut [R::Element],
    scales: &'a mut [R::Element],
    /// The factors that the dot products of one column, or of one row, have in common.
    factors: &'a mut [R::Element],
    rank: usize,
    exchanges: Exchanges,
}

/// The elements that a matrix takes with its working space. The matrix comes first, row after row.
pub(super) const fn work_len(height: usize, width: usize) -> usize {
    2 * height * width + 3 * (height + 1)
}

impl<'a, R: Residues> Crout<'a, R> {
    #[inline(always)]
    pub(super) fn new(ring: R, (height, width): (usize, usize), work: &'a mut [R::Element]) -> Self {
        let (rows, work) = work.split_at_mut(height * width);
        let (columns, work) = work.split_at_mut(height * width);
        let (weights, work) = work.split_at_mut(height + 1);
        let (scales, factors) = work.split_at_mut(height + 1);
        scales[0] = ring.one();
        Self { ring, height, width, rows, columns, weights, scales, factors, rank: 0, exchanges: Exchanges::default() }
    }

    /// Eliminates with pivots in the first `unknowns` columns.
    #[inline(never)]
    pub(super) fn eliminate(&mut self, unknowns: usize) {
        for col in 0..unknowns {
            if self.rank == self.height {
                break;
            }
            let Some(pivot_row) = self.find_column(col) else { continue };
            self.exchanges.bring_up(pivot_row, self.rows, self.width);
            self.find_row(col);
            let pivot = self.rows[self.rank * self.width + self.rank];
            for weight in &mut self.weights[..self.rank] {
                *weight = self.ring.mul(*weight, pivot);
            }
            self.weights[self.rank] = self.ring.negate(self.ring.one());
            self.scales[self.rank + 1] = self.ring.mul(self.scales[self.rank], pivot);
            self.rank += 1;
        }
    }

    /// Computes a column of the Schur complement as the next column of L, and gives its first row that is not 0.
    #[inline(always)]
    fn find_column(&mut self, col: usize) -> Option<usize> {
        let Self { height, width, rank, .. } = *self;
        let factors = &mut self.factors[..rank + 1];
        weigh(&mut self.ring, &self.columns[col * height..][..rank], self.weights, factors);
        factors[rank] = self.scales[rank];
        for i in rank..height {
            let row = &mut self.rows[i * width..][..width];
            row[rank] = row[col];
            if rank > 0 {
                row[rank] = self.ring.dot(&row[..rank + 1], factors);
            }
        }
        (rank..height).find(|i| !self.ring.is_zero(self.rows[i * width + rank]))
    }

    /// Computes the next row of U, to the right of its pivot's column.
    #[inline(always)]
    fn find_row(&mut self, pivot_col: usize) {
        let Self { height, width, rank, .. } = *self;
        if pivot_col + 1 == width {
            return;
        }
        let row = &mut self.rows[rank * width..][..width];
        let factors = &mut self.factors[..rank + 1];
        weigh(&mut self.ring, &row[..rank], self.weights, factors);
        factors[rank] = self.scales[rank];
        for (j, entry) in row.iter_mut().enumerate().skip(pivot_col + 1) {
            let column = &mut self.columns[j * height..][..rank + 1];
            column[rank] = *entry;
            // A column of the identity starts with many zeros.
            let zeros = column.iter().take_while(|&&entry| self.ring.is_zero(entry)).count();
            if rank > 0 && zeros <= rank {
                *entry = self.ring.dot(&column[zeros..], &factors[zeros..]);
                column[rank] = *entry;
            }
        }
    }

    pub(super) fn scales(&self) -> Scales<'_, R> {
        Scales(&self.scales[..=self.rank])
    }

    pub(super) fn is_odd(&self) -> bool {
        self.exchanges.is_odd()
    }

    /// Solves a square system, and leaves the solution in the first elements of the working space, row after row.
    ///
    /// It gives `None` unless the matrix is invertible.
    #[inline(never)]
    pub(super) fn substitute(&mut self, wanted: Wanted) -> Option<()> {
        let Self { height: n, width, mut ring, .. } = *self;
        if self.rank < n {
            return None;
        }
        let (mut scale_inverse, multiple) = self.scales().inverse_and_multiple(&mut ring, wanted, self.is_odd())?;
        // Each unknown is (multiple·side − Σ u·x)/d. It takes the place of its side, in that side's column of U.
        for i in (0..n).rev() {
            let row = &mut self.rows[i * width..][i..n];
            let pivot_inverse = self.ring.mul(scale_inverse, self.scales[i]);
            let factor = self.ring.negate(pivot_inverse);
            scale_inverse = self.ring.mul(scale_inverse, row[0]);
            row[0] = self.ring.negate(multiple);
            for side in n..width {
                let unknowns = &mut self.columns[side * n..][i..n];
                let sum = self.ring.dot(row, unknowns);
                unknowns[0] = self.ring.mul(sum, factor);
            }
        }
        transpose(width - n, n, &self.columns[n * n..], self.rows);
        Some(())
    }
}

/// Multiplies each entry by its weight. The last weight is −1.
#[inline(always)]
fn weigh<R: Residues>(ring: &mut R, entries: &[R::Element], weights: &[R::Element], products: &mut [R::Element]) {
    let Some((&last, others)) = entries.split_last() else { return };
    for ((product, &entry), &weight) in products.iter_mut().zip(others).zip(weights) {
        *product = ring.mul(entry, weight);
    }
    products[others.len()] = ring.negate(last);
}
