//! What row reduction and the LU decomposition give.

use crate::matrix::IntMatrix;
use crate::runtime::error::Result;
use crate::storage::Entry;

/// A reduced row echelon form, from `rref`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rref<M> {
    /// The form, with its rows of zeros last.
    pub matrix: M,
    /// The column of the pivot of each row that is not 0, counted from 0.
    pub pivots: Vec<usize>,
}

/// A decomposition A = P·L·U, from `lu`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lu<M> {
    /// A permutation matrix.
    pub p: M,
    /// A square lower triangle, with ones on its diagonal.
    pub l: M,
    /// A row echelon form, of the shape of A.
    pub u: M,
}

/// An invertible minor, whose rows span all the rows of its matrix, and whose columns all the columns. Each list ascends.
pub(crate) struct Profile {
    pub(crate) rows: Vec<usize>,
    /// Over a field, these are the first independent columns.
    pub(crate) cols: Vec<usize>,
}

/// The matrix that has a 1 in column `places[i]` of each row i.
pub(super) fn permutation_matrix(places: &[usize]) -> Result<IntMatrix> {
    let n = places.len();
    IntMatrix::from_places(n, n, places.iter().enumerate().map(|(i, place)| (i * n + place, Entry::Word(1))))
}
