//! Products and powers in any ring, by rows times columns. A matrix is a slice of its entries, row after row.

use super::ring::Ring;

/// Writes the columns of a matrix that has `rows` rows and `cols` columns, one after another.
#[inline(always)]
pub(crate) fn transpose<E: Copy>(rows: usize, cols: usize, matrix: &[E], columns: &mut [E]) {
    for j in 0..cols {
        for i in 0..rows {
            columns[j * rows + i] = matrix[i * cols + j];
        }
    }
}

/// Multiplies an m×k matrix by the k×n matrix that has these `columns`.
#[inline(always)]
pub(crate) fn multiply<R: Ring + ?Sized>(
    ring: &mut R,
    [m, k, n]: [usize; 3],
    left: &[R::Element],
    columns: &[R::Element],
    product: &mut [R::Element],
) {
    for i in 0..m {
        let row = &left[i * k..][..k];
        for j in 0..n {
            product[i * n + j] = ring.dot(row, &columns[j * k..][..k]);
        }
    }
}

/// Takes the steps from a matrix to its power. The exponent is given by its limbs, of which the last is not 0.
///
/// `step(true)` must square the power so far, and `step(false)` multiply it by the matrix. There is one call of it here,
/// so that it is compiled once.
#[inline(always)]
pub(crate) fn raise(exponent: &[u64], mut step: impl FnMut(bool)) {
    let top_bit = 64 * (exponent.len() - 1) + exponent[exponent.len() - 1].ilog2() as usize;
    for bit in (0..top_bit).rev() {
        let is_set = (exponent[bit / 64] >> (bit % 64)) & 1;
        for at in 0..1 + is_set {
            step(at == 0);
        }
    }
}
