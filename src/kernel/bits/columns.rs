//! Exchanging columns of bits. Many exchanges are made on the transposes of squares, in which a column is one word.

use super::words::WORD_BITS;
use crate::kernel::block::{BlockMut, cut};
use crate::kernel::isa::{Isa, with_lanes};
use crate::kernel::simd::Simd64;
use crate::kernel::simd::model::Model64;

/// Transposing 64 rows and back takes as long as this many exchanges of two bits, for every four words of a row.
const SWAPS_PER_TRANSPOSE: usize = 120;

/// Exchanges each pair of columns in turn. The first of a pair is the lesser, and the pairs ascend by it.
pub(crate) fn swap_columns(isa: Isa, mut rows: BlockMut<u64>, pairs: &[(usize, usize)]) {
    let Some(last_col) = pairs.iter().map(|&(_, col)| col).max() else { return };
    let words = pairs[0].0 / WORD_BITS..last_col / WORD_BITS + 1;
    if rows.rows.min(WORD_BITS) * pairs.len() > SWAPS_PER_TRANSPOSE * words.len().div_ceil(4) {
        let first_word = words.start;
        let words = rows.part(0..rows.rows, words);
        return with_lanes!(isa, |s| swap_transposed(s, words, first_word, pairs));
    }
    for &(first, second) in pairs {
        for i in 0..rows.rows {
            let row = rows.row(i);
            let bit = |col: usize| (row[col / WORD_BITS] >> (col % WORD_BITS)) & 1;
            let difference = bit(first) ^ bit(second);
            row[first / WORD_BITS] ^= difference << (first % WORD_BITS);
            row[second / WORD_BITS] ^= difference << (second % WORD_BITS);
        }
    }
}

/// Does the work of [`swap_columns`] 64 rows at a time. `words` has the words of each row from `first_word` on.
///
/// A *group* is as many squares side by side as a vector has lanes.
#[inline(always)]
fn swap_transposed<S: Simd64>(s: S, mut words: BlockMut<u64>, first_word: usize, pairs: &[(usize, usize)]) {
    let group_len = WORD_BITS * S::LANES;
    let mut groups = vec![0; words.cols.div_ceil(S::LANES) * group_len];
    let place = |word: usize, bit: usize| word / S::LANES * group_len + bit * S::LANES + word % S::LANES;
    let column_place = |col: usize| place(col / WORD_BITS - first_word, col % WORD_BITS);
    for band in cut(words.rows, WORD_BITS) {
        for (bit, i) in band.clone().enumerate() {
            for (at, &word) in words.row(i).iter().enumerate() {
                groups[place(at, bit)] = word;
            }
        }
        for pairs in [pairs, &[]] {
            for group in groups.chunks_exact_mut(group_len) {
                transpose_group(s, group);
            }
            for &(first, second) in pairs {
                groups.swap(column_place(first), column_place(second));
            }
        }
        for (bit, i) in band.enumerate() {
            for (at, word) in words.row(i).iter_mut().enumerate() {
                *word = groups[place(at, bit)];
            }
        }
    }
}

/// Transposes a square of 64 rows.
pub(crate) fn transpose_square(rows: &mut [u64; WORD_BITS]) {
    transpose_group(Model64::<1>, rows);
}

/// Transposes the square in each lane of 64 vectors, by exchanging its off-diagonal quarters at every scale.
#[inline(always)]
fn transpose_group<S: Simd64>(s: S, group: &mut [u64]) {
    let group = &mut group[..WORD_BITS * S::LANES];
    exchange_quarters::<S, 32>(s, group);
    exchange_quarters::<S, 16>(s, group);
    exchange_quarters::<S, 8>(s, group);
    exchange_quarters::<S, 4>(s, group);
    exchange_quarters::<S, 2>(s, group);
    exchange_quarters::<S, 1>(s, group);
}

/// Exchanges the upper right and the lower left quarter of each block of `2 * SIZE` rows and columns.
#[inline(always)]
fn exchange_quarters<S: Simd64, const SIZE: usize>(s: S, group: &mut [u64]) {
    // This has the first `SIZE` columns of each block.
    let left_cols = s.splat(u64::MAX / ((1 << SIZE) + 1));
    for block in group.chunks_exact_mut(2 * SIZE * S::LANES) {
        let (uppers, lowers) = block.split_at_mut(SIZE * S::LANES);
        for (upper, lower) in uppers.chunks_exact_mut(S::LANES).zip(lowers.chunks_exact_mut(S::LANES)) {
            // Adding the difference of two quarters to one of them gives the other, and no carry is left over.
            let difference =
                s.sub(s.and(s.shr(s.load(upper), SIZE as u32), left_cols), s.and(s.load(lower), left_cols));
            s.store(upper, s.sub(s.load(upper), s.shl(difference, SIZE as u32)));
            s.store(lower, s.add(s.load(lower), difference));
        }
    }
}
