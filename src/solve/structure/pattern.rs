//! The places of the entries that are not 0, as a graph, and its components.
//!
//! The graph may be dense, so it is kept as rows of bits. A search then takes 64 edges at a step, and the whole takes far
//! less memory than the matrix.

use crate::matrix::{BitMatrix, IntView};
use crate::runtime::error::Result;
use crate::storage::Entry;

/// With fewer rows or columns than this, the blocks would cost more to cut out than they could save.
const LEAST_SIDE: usize = 16;

/// The submatrix of these rows and columns.
#[derive(Debug, PartialEq)]
pub(crate) struct Block {
    pub(crate) rows: Vec<usize>,
    pub(crate) cols: Vec<usize>,
}

/// For each row the columns in which it is not 0, and for each column the rows.
pub(crate) struct Pattern {
    by_row: BitMatrix,
    by_col: BitMatrix,
}

impl Pattern {
    pub(crate) fn is_large(rows: usize, cols: usize) -> bool {
        rows.min(cols) >= LEAST_SIDE
    }

    /// Gives the pattern of `a`, unless it is small or is plainly one block.
    pub(crate) fn worth_searching(a: IntView) -> Result<Option<Self>> {
        let (rows, cols) = a.shape();
        let is_full = |line: IntView| line.entries().all(|entry| entry != Entry::Word(0));
        if !Self::is_large(rows, cols) || is_full(a.block(0..1, 0..cols)) && is_full(a.block(0..rows, 0..1)) {
            return Ok(None);
        }
        Self::of(a).map(Some)
    }

    fn of(a: IntView) -> Result<Self> {
        let by_row = BitMatrix::nonzeros(a)?;
        Ok(Self { by_col: by_row.transposed()?, by_row })
    }

    /// Gives the blocks outside which all entries are 0. A row or a column of zeros is a block with nothing else.
    ///
    /// The rows and the columns of each block ascend.
    pub(crate) fn connected_blocks(&self) -> Vec<Block> {
        let mut unseen_rows = Unseen::new(self.by_row.rows);
        let mut unseen_cols = Unseen::new(self.by_col.rows);
        let mut blocks = Vec::new();
        for first in 0..self.by_row.rows {
            if !unseen_rows.take(first) {
                continue;
            }
            let mut block = Block { rows: vec![first], cols: Vec::new() };
            let mut searched = 0;
            while let Some(&row) = block.rows.get(searched) {
                while let Some(col) = unseen_cols.take_from(self.by_row.row(row)) {
                    block.cols.push(col);
                    block.rows.extend(std::iter::from_fn(|| unseen_rows.take_from(self.by_col.row(col))));
                }
                searched += 1;
            }
            block.rows.sort_unstable();
            block.cols.sort_unstable();
            blocks.push(block);
        }
        let zero_cols = (0..self.by_col.rows).filter(|&col| unseen_cols.take(col));
        blocks.extend(zero_cols.map(|col| Block { rows: Vec::new(), cols: vec![col] }));
        blocks
    }

    /// Gives each row of a square matrix its own column in which it is not 0. If that cannot be done, the matrix is
    /// singular whatever its entries are (König, 1931).
    pub(crate) fn matching(&self) -> Option<Vec<usize>> {
        let n = self.by_row.rows;
        let mut col_of_row = vec![None; n];
        let mut row_of_col = vec![None; n];
        let mut free_cols = Unseen::new(n);
        let mut reached_from = vec![0; n];
        for start in 0..n {
            // The search goes from rows to their columns, and from those to the rows that hold them, until one is free.
            let mut unseen_cols = Unseen::new(n);
            let mut rows = vec![start];
            let mut searched = 0;
            let (mut row, mut col) = loop {
                let row = *rows.get(searched)?;
                if let Some(col) = free_cols.take_from(self.by_row.row(row)) {
                    break (row, col);
                }
                while let Some(col) = unseen_cols.take_from(self.by_row.row(row)) {
                    reached_from[col] = row;
                    rows.extend(row_of_col[col]);
                }
                searched += 1;
            };
            // Each row on the way back takes the column that was reached from it.
            loop {
                row_of_col[col] = Some(row);
                let Some(given_up) = col_of_row[row].replace(col) else { break };
                col = given_up;
                row = reached_from[col];
            }
        }
        col_of_row.into_iter().collect()
    }

    /// Gives the diagonal blocks of the block triangular form, when column `col_of_row[i]` is moved to place i.
    ///
    /// They are the strongly connected components, which Kosaraju's two searches find (Sharir, 1981).
    pub(crate) fn strong_blocks(&self, col_of_row: &[usize]) -> Vec<Block> {
        let n = self.by_row.rows;
        let mut row_of_col = vec![0; n];
        for (row, &col) in col_of_row.iter().enumerate() {
            row_of_col[col] = row;
        }

        let mut unseen_cols = Unseen::new(n);
        let mut finished = Vec::with_capacity(n);
        let mut path = Vec::new();
        for (start, &col) in col_of_row.iter().enumerate() {
            if unseen_cols.take(col) {
                path.push(start);
            }
            while let Some(&row) = path.last() {
                match unseen_cols.take_from(self.by_row.row(row)) {
                    Some(col) => path.push(row_of_col[col]),
                    None => finished.extend(path.pop()),
                }
            }
        }

        let mut unseen_rows = Unseen::new(n);
        let mut blocks = Vec::new();
        for &start in finished.iter().rev() {
            if !unseen_rows.take(start) {
                continue;
            }
            let mut rows = vec![start];
            let mut searched = 0;
            while let Some(&row) = rows.get(searched) {
                rows.extend(std::iter::from_fn(|| unseen_rows.take_from(self.by_col.row(col_of_row[row]))));
                searched += 1;
            }
            rows.sort_unstable();
            blocks.push(Block { cols: rows.iter().map(|&row| col_of_row[row]).collect(), rows });
        }
        blocks
    }
}

/// Whether it takes an odd number of exchanges to sort `permutation`.
pub(crate) fn is_odd(mut permutation: Vec<usize>) -> bool {
    let mut odd = false;
    for at in 0..permutation.len() {
        while permutation[at] != at {
            let home = permutation[at];
            permutation.swap(at, home);
            odd = !odd;
        }
    }
    odd
}

/// The indices that a search has not yet reached.
struct Unseen(Vec<u64>);

impl Unseen {
    fn new(len: usize) -> Self {
        Self(vec![u64::MAX; len.div_ceil(64)])
    }

    /// Removes `index`, and tells whether it was still there.
    fn take(&mut self, index: usize) -> bool {
        let bit = 1 << (index % 64);
        let was_there = self.0[index / 64] & bit != 0;
        self.0[index / 64] &= !bit;
        was_there
    }

    /// Removes the least index that is in `set` too.
    fn take_from(&mut self, set: &[u64]) -> Option<usize> {
        let word = self.0.iter().zip(set).position(|(unseen, member)| unseen & member != 0)?;
        let index = 64 * word + (self.0[word] & set[word]).trailing_zeros() as usize;
        self.take(index);
        Some(index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::IntMatrix;

    fn pattern(rows: [[u8; 4]; 4]) -> Pattern {
        Pattern::of(IntMatrix::from_rows(rows).unwrap().as_view()).unwrap()
    }

    fn block(rows: &[usize], cols: &[usize]) -> Block {
        Block { rows: rows.to_vec(), cols: cols.to_vec() }
    }

    #[test]
    fn a_shuffled_triangle_needs_rows_to_give_up_their_columns() {
        let pattern = pattern([[1, 1, 1, 1], [1, 1, 1, 0], [1, 1, 0, 0], [1, 0, 0, 0]]);
        let matching = pattern.matching().unwrap();
        assert_eq!(matching, [3, 2, 1, 0]);
        assert_eq!(pattern.strong_blocks(&matching).len(), 4);
        assert_eq!(pattern.strong_blocks(&[0, 1, 2, 3]), [block(&[0, 1, 2, 3], &[0, 1, 2, 3])]);
    }

    #[test]
    fn lines_of_zeros_are_blocks_of_their_own() {
        let pattern = pattern([[0, 1, 0, 1], [0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1]]);
        assert_eq!(pattern.matching(), None);
        assert_eq!(
            pattern.connected_blocks(),
            [block(&[0, 3], &[1, 3]), block(&[1], &[]), block(&[2], &[0]), block(&[], &[2])]
        );
    }
}
