//! Exact products of small matrices whose entries have a few limbs, by unrolled loops on unsigned numbers.
//!
//! An entry x of L limbs becomes x' = x + H, where H = 2^(64·L − 1), which only flips its top bit. Then
//!
//! ```text
//! Σ x·y = Σ x'·y' − H·Σ x − H·Σ y'
//! ```
//!
//! The last two sums belong to a row and to a column, so the loop over the terms never looks at a sign.

use super::cells::with_cells;
use crate::kernel::multiword::fixed::{MOST_DOT_LIMBS, add_dot};
use crate::storage::{add_limbs, extension, negate};

/// The least number of limbs from `limbs` on for which there is a copy of the loops, if there is one.
///
/// Seven limbs are padded to eight. That spares a large copy, for 64 products in place of 49.
#[inline(always)]
pub(crate) fn padded_width(limbs: usize) -> Option<usize> {
    match limbs {
        ..=6 => Some(limbs),
        7..=MOST_DOT_LIMBS => Some(MOST_DOT_LIMBS),
        _ => None,
    }
}

/// Multiplies an m×k by a k×n matrix, whose entries have a padded `width`, into entries of 2·`width` + 1 limbs.
///
/// ```text
/// |entry|   ≤ 2^(64·L − 1)
/// |product| ≤ 2^(128·L − 2)
/// |sum|     < 2^(128·L + 62) for fewer than 2^64 terms
/// ```
#[inline]
pub(crate) fn multiply(width: usize, sides: [usize; 3], left: &[u64], right: &[u64], sums: &mut [u64]) {
    let multiply = match width {
        1 => multiply_limbs::<1, 3>,
        2 => multiply_limbs::<2, 5>,
        3 => multiply_limbs::<3, 7>,
        4 => multiply_limbs::<4, 9>,
        5 => multiply_limbs::<5, 11>,
        6 => multiply_limbs::<6, 13>,
        _ => multiply_limbs::<8, 17>,
    };
    multiply(sides, left, right, sums);
}

#[inline(never)]
fn multiply_limbs<const L: usize, const W: usize>(
    [m, k, n]: [usize; 3],
    left: &[u64],
    right: &[u64],
    sums: &mut [u64],
) {
    let (left, _) = left.as_chunks::<L>();
    let (right, _) = right.as_chunks::<L>();
    let (sums, _) = sums.as_chunks_mut::<W>();
    with_cells(L * k * (n + 1) + W * n, 0, |cells| {
        let (factors, column_terms) = cells.split_at_mut(L * k * (n + 1));
        let (row, columns) = factors.as_chunks_mut::<L>().0.split_at_mut(k);
        let (column_terms, _) = column_terms.as_chunks_mut::<W>();
        for (j, term) in column_terms.iter_mut().enumerate() {
            let column = &mut columns[j * k..][..k];
            column.iter_mut().enumerate().for_each(|(t, entry)| *entry = plus_half(right[t * n + j]));
            *term = correction(column, |_| 0);
        }
        for i in 0..m {
            let source = &left[i * k..][..k];
            let row_term: [u64; W] = correction(source, extension);
            row.iter_mut().zip(source).for_each(|(entry, &source)| *entry = plus_half(source));
            for (j, sum) in sums[i * n..][..n].iter_mut().enumerate() {
                let mut total = row_term;
                add_limbs(&mut total[L - 1..], column_terms[j][L - 1..].iter().copied());
                add_dot(&mut total, row, &columns[j * k..][..k]);
                *sum = total;
            }
        }
    });
}

#[inline(always)]
fn plus_half<const L: usize>(mut entry: [u64; L]) -> [u64; L] {
    entry[L - 1] ^= 1 << 63;
    entry
}

/// Computes −H times the sum of some entries. `extend` gives the limb that lies above the top limb of an entry.
#[inline(always)]
fn correction<const L: usize, const W: usize>(entries: &[[u64; L]], extend: fn(u64) -> u64) -> [u64; W] {
    // The sum is made times 2^(64·L), which is twice H.
    let mut sum = [0; W];
    for entry in entries {
        let above = extend(entry[L - 1]);
        add_limbs(&mut sum[L..], (0..L + 1).map(|at| if at < L { entry[at] } else { above }));
    }
    for at in L - 1..W - 1 {
        sum[at] = (sum[at] >> 1) | (sum[at + 1] << 63);
    }
    sum[W - 1] = (sum[W - 1] as i64 >> 1) as u64;
    negate(&mut sum);
    sum
}
