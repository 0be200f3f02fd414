//! Sums of products on x86, where they are kept in two vectors: one for the even lanes, and one for the odd.
//!
//! AVX2 and AVX-512 differ only in the few instructions of [`EvenOddLanes`].

use super::traits::{Lanes, SLIDING_TERMS, Unsigned};
use crate::kernel::simd::{Simd, unrolled};
use bytemuck::{cast_slice, pod_read_unaligned};

/// Lanes of 16 or 32 bits whose products are summed in lanes of twice that width.
pub(super) trait EvenOddLanes: Lanes {
    type Token: Simd<V = Self::V>;

    fn token(self) -> Self::Token;
    /// Copies the high half of each word to its low half.
    fn odd_halves(self, x: Self::V) -> Self::V;
    /// Swaps the two shorts of each cell. All the cells of `x` are equal.
    fn swap_shorts(self, x: Self::V) -> Self::V;
    /// Adds to each word of `sum` the product of the low halves of those of `x` and `y`, read as signed.
    fn mul_add_even(self, sum: Self::V, x: Self::V, y: Self::V) -> Self::V;
}

/// See `NarrowLanes::add_products`.
#[inline(always)]
pub(super) fn add_products<L: EvenOddLanes>(l: L, [even, odd]: [L::V; 2], x: L::V, y: L::V) -> [L::V; 2] {
    let s = l.token();
    if const { L::Value::BITS == 16 } {
        let even_x = s.and(x, s.splat(0xffff));
        return [s.dot_shorts(even, even_x, y), s.dot_shorts(odd, s.xor(x, even_x), y)];
    }
    [l.mul_add_even(even, x, y), l.mul_add_even(odd, l.odd_halves(x), l.odd_halves(y))]
}

/// See `NarrowLanes::add_sliding`. What the even lanes take from the window at one place, the odd lanes take one place
/// further on.
#[inline(always)]
pub(super) fn add_sliding<L: EvenOddLanes>(
    l: L,
    [mut even, mut odd]: [L::V; 2],
    terms: &[L::Value],
    window: &[L::Value],
) -> [L::V; 2] {
    let s = l.token();
    let (groups, _) = terms.as_chunks::<SLIDING_TERMS>();
    for (index, group) in groups.iter().rev().enumerate() {
        let window = &window[index * SLIDING_TERMS..][..SLIDING_TERMS + L::LANES];
        if const { L::Value::BITS == 16 } {
            unrolled!(at in [0, 2, 4, 6] {
                let pair: i32 = pod_read_unaligned(cast_slice(&group[at..at + 2]));
                let swapped = l.swap_shorts(s.splat(pair));
                even = s.dot_shorts(even, swapped, l.load(&window[SLIDING_TERMS - 2 - at..]));
                odd = s.dot_shorts(odd, swapped, l.load(&window[SLIDING_TERMS - 1 - at..]));
            });
        } else {
            unrolled!(at in [0, 1, 2, 3, 4, 5, 6, 7] {
                let term = l.splat(group[at].into());
                even = l.mul_add_even(even, term, l.load(&window[SLIDING_TERMS - 1 - at..]));
                odd = l.mul_add_even(odd, term, l.load(&window[SLIDING_TERMS - at..]));
            });
        }
    }
    [even, odd]
}
