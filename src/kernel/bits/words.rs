//! Where columns lie in the words of a row.

use std::ops::Range;

pub(crate) const WORD_BITS: usize = 64;

/// The words of a row that hold these columns.
#[inline(always)]
pub(crate) fn words_of(cols: &Range<usize>) -> Range<usize> {
    cols.start / WORD_BITS..cols.end.div_ceil(WORD_BITS)
}

/// The word that has the bits of `cols` that lie in word `index` of a row.
#[inline(always)]
pub(crate) fn mask(cols: &Range<usize>, index: usize) -> u64 {
    let from = |col: usize| match col.saturating_sub(index * WORD_BITS) {
        count @ ..WORD_BITS => u64::MAX << count,
        _ => 0,
    };
    from(cols.start) & !from(cols.end)
}

/// The 64 entries of `row` from `col` on. Those past its last word are 0.
#[inline(always)]
pub(crate) fn word_at(row: &[u64], col: usize) -> u64 {
    let low = row[col / WORD_BITS];
    let high = row.get(col / WORD_BITS + 1).copied().unwrap_or(0);
    (((u128::from(high) << WORD_BITS) | u128::from(low)) >> (col % WORD_BITS)) as u64
}
