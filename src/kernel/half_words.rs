//! Small products of 32-bit entries into 64-bit sums. A row of the result stays in the registers, and nothing is packed.

use super::isa::{Isa, with_lanes};
use super::simd::Simd64;

/// A row of sums is computed this many vectors at a time.
const VECTORS: usize = 3;

/// The kernel reads and writes up to this many words past the end of a row.
pub(crate) const HALF_WORDS_OVERRUN: usize = VECTORS * 8;

/// Multiplies an m×k by a k×n matrix, modulo 2^64. Each entry is a word that holds a signed integer of 32 bits.
///
/// `right` and `sums` are followed by [`HALF_WORDS_OVERRUN`] further words.
#[inline(never)]
pub(crate) fn multiply_half_words(isa: Isa, [m, k, n]: [usize; 3], left: &[u64], right: &[u64], sums: &mut [u64]) {
    with_lanes!(isa, |s| {
        for (i, row) in left[..m * k].chunks_exact(k).enumerate() {
            multiply_row(s, row, right, n, &mut sums[i * n..]);
        }
    });
}

#[inline(always)]
fn multiply_row<S: Simd64>(s: S, row: &[u64], right: &[u64], n: usize, sums: &mut [u64]) {
    let mut col = 0;
    while col + 2 * S::LANES < n {
        sum_vectors::<S, VECTORS>(s, row, &right[col..], n, &mut sums[col..]);
        col += VECTORS * S::LANES;
    }
    if col < n {
        sum_vectors::<S, 2>(s, row, &right[col..], n, &mut sums[col..]);
    }
}

#[inline(always)]
fn sum_vectors<S: Simd64, const COUNT: usize>(s: S, row: &[u64], right: &[u64], stride: usize, sums: &mut [u64]) {
    let mut vectors = [s.splat(0); COUNT];
    for (t, &factor) in row.iter().enumerate() {
        let line = &right[t * stride..t * stride + COUNT * S::LANES];
        for (at, sum) in vectors.iter_mut().enumerate() {
            *sum = s.mul_add_signed(*sum, s.splat(factor), s.load(&line[at * S::LANES..]));
        }
    }
    for (at, sum) in vectors.into_iter().enumerate() {
        s.store(&mut sums[at * S::LANES..], sum);
    }
}
