//! The characteristic polynomial in any ring, in n⁴/4 multiplications (Berkowitz, 1984).
//!
//! Let a leading block M of order r have the polynomial p, and border it with a row R, a column C and a corner a. The
//! polynomial of the bordered block is the polynomial part of
//!
//! ```text
//! p(x)·(x − a − R·C/x − R·M·C/x² − … − R·M^(r−1)·C/x^r)
//! ```

use super::ring::Ring;

/// The elements of working space for order n.
pub(crate) const fn work_len(n: usize) -> usize {
    3 * (n + 1)
}

/// Writes the n + 1 coefficients of the characteristic polynomial, constant term first.
#[inline(always)]
pub(crate) fn charpoly<R: Ring>(
    ring: &mut R,
    n: usize,
    a: &[R::Element],
    coefficients: &mut [R::Element],
    work: &mut [R::Element],
) {
    // The series is the second factor above, from its lowest term up. The polynomial is kept from its highest term down.
    let (series, work) = work.split_at_mut(n + 1);
    let (column, next_column) = work.split_at_mut(n + 1);
    coefficients[0] = ring.one();
    for r in 0..n {
        series[r + 1] = ring.one();
        series[r] = ring.negate(a[r * n + r]);
        for i in 0..r {
            column[i] = ring.negate(a[i * n + r]);
        }
        // In a triangular or a sparse matrix, the row or the column is often 0.
        let is_zero = |line: &[R::Element]| line[..r].iter().all(|&entry| ring.is_zero(entry));
        let terms = if is_zero(column) || is_zero(&a[r * n..]) { 0 } else { r };
        series[..r].fill(ring.zero());
        for term in (0..terms).rev() {
            series[term] = ring.dot(&a[r * n..][..r], &column[..r]);
            if term > 0 {
                for i in 0..r {
                    next_column[i] = ring.dot(&a[i * n..][..r], &column[..r]);
                }
                column[..r].copy_from_slice(&next_column[..r]);
            }
        }
        for i in (1..r + 2).rev() {
            coefficients[i] = ring.dot(&coefficients[..(i + 1).min(r + 1)], &series[r + 1 - i..r + 2]);
        }
    }
    coefficients[..n + 1].reverse();
}
