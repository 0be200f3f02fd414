//! What the algorithms on residues ask of a matrix, whatever its form.

use crate::rings::StoredResidues;
use crate::runtime::error::Result;
use num_bigint::BigInt;
use std::ops::Range;

/// The subtraction of multiples of some rows from some others, on which elimination spends its time.
#[derive(Clone)]
pub(crate) struct Update {
    /// These rows change.
    pub(crate) targets: Range<usize>,
    /// These other rows are multiplied.
    pub(crate) sources: Range<usize>,
    /// Each target holds its own multipliers, one for each source, from this column on.
    pub(crate) first_multiplier: usize,
    /// Only these columns change. They lie to the right of the multipliers.
    pub(crate) cols: Range<usize>,
}

impl Update {
    /// The columns that hold the multipliers.
    pub(super) fn multipliers(&self) -> Range<usize> {
        self.first_multiplier..self.first_multiplier + self.sources.len()
    }
}

/// A matrix of residues that can be eliminated in place.
pub(crate) trait Eliminate {
    fn shape(&self) -> (usize, usize);

    /// An integer that is congruent to one entry.
    fn integer(&self, row: usize, col: usize) -> BigInt;

    /// Whether a row is 0 in these columns.
    fn is_zero(&self, row: usize, cols: Range<usize>) -> bool;

    /// The position, in the list `cols`, of the first column in which a row is not 0.
    fn first_nonzero(&self, row: usize, cols: &[usize]) -> Option<usize>;

    /// Divides a row by its entry in `pivot_col`, from `first_col` on. That entry itself stays.
    ///
    /// If the entry is no unit, it changes nothing and gives `false`.
    fn divide_row(&mut self, row: usize, pivot_col: usize, first_col: usize) -> Result<bool>;

    /// Exchanges row `upper` with row `lower`, which lies below it.
    fn swap_rows(&mut self, upper: usize, lower: usize);

    /// Exchanges each pair of columns in turn, in these rows. The first of a pair is the lesser, and ascends.
    fn swap_cols(&mut self, rows: Range<usize>, pairs: &[(usize, usize)]);

    /// Carries out an update, none of whose ranges is empty.
    fn subtract_product(&mut self, update: Update) -> Result<()>;
}

/// A matrix in which a [`ModMatrix`](crate::ModMatrix) is eliminated.
pub(crate) trait Workspace: Eliminate + Send {
    /// Copies `residues`, which have as many rows, to the columns from `first_col` on. Those are 0.
    fn load(&mut self, first_col: usize, residues: &StoredResidues);

    /// Makes these columns 0 in every row, but for a 1 in row i of the i-th of them.
    fn set_identity(&mut self, cols: Range<usize>);

    /// The product of the first entries on the diagonal. It is not reduced to any one range.
    fn diagonal_product(&self, len: usize) -> BigInt;

    /// Copies these rows and columns, with zeros for a row that is `None`.
    fn extract(&self, rows: &[Option<usize>], cols: &[usize]) -> Result<StoredResidues>;
}

/// A matrix from which Krylov sequences can be made.
pub(crate) trait Krylov: Eliminate + Sized {
    type Entry: PartialEq;
    /// A square matrix in the form in which it multiplies row vectors.
    type Prepared;

    fn get(&self, row: usize, col: usize) -> Self::Entry;

    /// Makes a matrix of zeros in the same ring.
    fn zeros_like(&self, rows: usize, cols: usize) -> Result<Self>;

    /// Sets a row of zeros to the residues of `entry(j)`, which are below 2^24.
    fn fill_row(&mut self, row: usize, entry: &dyn Fn(usize) -> u32);

    /// Overwrites the first rows with those of `from`, which has as many columns.
    fn copy_rows(&mut self, from: &Self, count: usize);

    /// Copies these rows and columns.
    fn select(&self, rows: &[usize], cols: &[usize]) -> Result<Self>;

    /// The transpose of the first rows.
    fn transposed(&self, rows: usize) -> Result<Self>;

    fn prepare(&self) -> Result<Self::Prepared>;

    /// Sets a row to the product of the row above it and `factor`.
    fn advance(&mut self, row: usize, factor: &Self::Prepared) -> Result<()>;
}

/// Groups a list of columns into runs of consecutive ones, which can be copied at once.
pub(super) fn runs_of(cols: &[usize]) -> Vec<Range<usize>> {
    cols.chunk_by(|&col, &next| col + 1 == next).map(|run| run[0]..run[0] + run.len()).collect()
}
