//! Unsigned lanes in scalar code. With one lane this is the portable kernel, and with more it models a vector unit.

use super::traits::{IntegerLanes, Lanes, NarrowLanes, Unsigned};
use crate::kernel::simd::permutations::{self, Permutation};
use std::array::from_fn;
use std::marker::PhantomData;

#[derive(Clone, Copy, Default)]
pub(in crate::kernel) struct ModelLanes<T, const LANES: usize>(PhantomData<T>);

/// Applies `operation` to the words that each lane of `x` and `y` holds, and keeps the low bits.
#[inline]
fn lanewise<T: Unsigned, const N: usize>(x: [T; N], y: [T; N], operation: impl Fn(u64, u64) -> u64) -> [T; N] {
    from_fn(|lane| T::truncate(operation(x[lane].into(), y[lane].into())))
}

impl<T: Unsigned, const LANES: usize> Lanes for ModelLanes<T, LANES> {
    type Value = T;
    type V = [T; LANES];
    const LANES: usize = LANES;

    #[inline(never)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline]
    fn splat(self, x: u64) -> Self::V {
        [T::truncate(x); LANES]
    }

    #[inline]
    fn load(self, from: &[T]) -> Self::V {
        permutations::spread(from, LANES)
    }

    #[inline]
    fn store(self, to: &mut [T], x: Self::V) {
        to[..LANES].copy_from_slice(&x);
    }

    #[inline]
    fn load_words(self, from: &[u64]) -> Self::V {
        from_fn(|lane| T::truncate(from[lane]))
    }

    #[inline]
    fn store_words(self, to: &mut [u64], x: Self::V) {
        to[..LANES].copy_from_slice(&x.map(Into::into));
    }

    #[inline]
    fn load_spread(self, from: &[T], count: usize) -> Self::V {
        permutations::spread(from, count)
    }

    #[inline]
    fn exchange(self, x: Self::V, y: Self::V, distance: usize) -> (Self::V, Self::V) {
        Permutation::Exchange(distance).apply(x, y)
    }

    #[inline]
    fn zip(self, x: Self::V, y: Self::V) -> (Self::V, Self::V) {
        Permutation::Zip.apply(x, y)
    }

    #[inline]
    fn unzip(self, x: Self::V, y: Self::V) -> (Self::V, Self::V) {
        Permutation::Unzip.apply(x, y)
    }
}

impl<T: Unsigned, const LANES: usize> IntegerLanes for ModelLanes<T, LANES> {
    #[inline]
    fn add(self, x: Self::V, y: Self::V) -> Self::V {
        lanewise(x, y, u64::wrapping_add)
    }

    #[inline]
    fn sub(self, x: Self::V, y: Self::V) -> Self::V {
        lanewise(x, y, u64::wrapping_sub)
    }

    #[inline]
    fn mul_low(self, x: Self::V, y: Self::V) -> Self::V {
        lanewise(x, y, u64::wrapping_mul)
    }

    #[inline]
    fn mul_high(self, x: Self::V, y: Self::V) -> Self::V {
        lanewise(x, y, |x, y| ((u128::from(x) * u128::from(y)) >> T::BITS) as u64)
    }

    #[inline]
    fn where_below(self, x: Self::V, y: Self::V, value: Self::V) -> Self::V {
        from_fn(|lane| std::hint::select_unpredictable(x[lane] < y[lane], value[lane], T::default()))
    }
}

impl<T: Unsigned, const LANES: usize> NarrowLanes for ModelLanes<T, LANES> {
    type Sums = [i64; LANES];

    #[inline]
    fn min(self, x: Self::V, y: Self::V) -> Self::V {
        from_fn(|lane| x[lane].min(y[lane]))
    }

    #[inline]
    fn load_high_halves(self, from: &[u64]) -> Self::V {
        from_fn(|lane| T::truncate(from[lane] >> 32))
    }

    #[inline]
    fn empty_sums(self) -> Self::Sums {
        [0; LANES]
    }

    #[inline]
    fn add_products(self, sums: Self::Sums, x: Self::V, y: Self::V) -> Self::Sums {
        from_fn(|lane| sums[lane].wrapping_add(x[lane].signed() * y[lane].signed()))
    }

    #[inline]
    fn halves(self, sums: Self::Sums) -> (Self::V, Self::V) {
        (sums.map(|sum| T::truncate(sum as u64)), sums.map(|sum| T::truncate(sum as u64 >> T::BITS)))
    }
}
