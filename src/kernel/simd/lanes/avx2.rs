//! Lanes of 16 or 32 bits on AVX2.
//!
//! `traits.rs` says what each method does, and `token.rs` gives the rules that make the bodies sound. Sums are kept in
//! two vectors: one for the even lanes, and one for the odd.

use super::even_odd::{self, EvenOddLanes};
use super::traits::{IntegerLanes, Lanes, NarrowLanes, Unsigned};
use crate::kernel::simd::token::intrinsics;
use crate::kernel::simd::x86::Avx2;
use crate::kernel::simd::{Simd, Simd64};
use std::arch::x86_64::*;
use std::marker::PhantomData;

/// The shuffle that copies the high half of each word to its low half.
const ODD_HALVES: i32 = 0xf5;

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Avx2Lanes<T> {
    token: Avx2,
    value: PhantomData<T>,
}

/// For lanes of `size` bytes, the indices of bytes that spread 2, 4 and 8 values over a vector.
const fn spreading_indices(size: usize) -> [[u8; 32]; 3] {
    let mut indices = [[0; 32]; 3];
    let mut at = 0;
    while at < 3 * 32 {
        let count = 2 << (at / 32);
        let byte = at % 32;
        indices[at / 32][byte] = (byte * count / 32 * size + byte % size) as u8;
        at += 1;
    }
    indices
}

impl<T: Unsigned> Avx2Lanes<T> {
    const IS_SHORT: bool = T::BITS == 16;
    const SPREADING_INDICES: [[u8; 32]; 3] = spreading_indices(size_of::<T>());

    pub(in crate::kernel) fn new(token: Avx2) -> Self {
        const { assert!(T::BITS == 16 || T::BITS == 32) };
        Self { token, value: PhantomData }
    }

    /// Loads one half of each of `LANES` words into the lanes. `half` picks it from the low and the high ones.
    #[inline(always)]
    fn load_halves(self, from: &[u64], half: impl Fn((__m256i, __m256i)) -> __m256i) -> __m256i {
        let halves = Avx2Lanes::<u32>::new(self.token);
        let first = half(halves.unzip(Simd64::load(self.token, from), Simd64::load(self.token, &from[4..])));
        if !Self::IS_SHORT {
            return first;
        }
        let second = half(halves.unzip(Simd64::load(self.token, &from[8..]), Simd64::load(self.token, &from[12..])));
        let (low_shorts, _) = self.unzip(first, second);
        low_shorts
    }
}

impl<T: Unsigned> EvenOddLanes for Avx2Lanes<T> {
    type Token = Avx2;

    #[inline(always)]
    fn token(self) -> Avx2 {
        self.token
    }

    #[inline(always)]
    fn mul_add_even(self, sum: __m256i, x: __m256i, y: __m256i) -> __m256i {
        self.token.mul_add_signed(sum, x, y)
    }

    intrinsics! {
        fn odd_halves(x: __m256i) -> __m256i { _mm256_shuffle_epi32::<ODD_HALVES>(x) }
        fn swap_shorts(x: __m256i) -> __m256i { _mm256_shuffle_epi8(x, _mm256_set1_epi32(0x0100_0302)) }
    }
}

impl<T: Unsigned> Lanes for Avx2Lanes<T> {
    type Value = T;
    type V = __m256i;
    const LANES: usize = 32 / size_of::<T>();

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        Simd::vectorize(self.token, work)
    }

    #[inline(always)]
    fn load_words(self, from: &[u64]) -> __m256i {
        self.load_halves(from, |(low, _)| low)
    }

    intrinsics! {
        fn splat(x: u64) -> __m256i {
            if Self::IS_SHORT { _mm256_set1_epi16(x as i16) } else { _mm256_set1_epi32(x as i32) }
        }
        fn load(from: &[T]) -> __m256i { _mm256_loadu_si256(from[..Self::LANES].as_ptr().cast()) }
        fn store(to: &mut [T], x: __m256i) { _mm256_storeu_si256(to[..Self::LANES].as_mut_ptr().cast(), x) }
        fn store_words(to: &mut [u64], x: __m256i) {
            let halves = [_mm256_castsi256_si128(x), _mm256_extracti128_si256::<1>(x)];
            for (quarter, to) in to[..Self::LANES].chunks_exact_mut(4).enumerate() {
                let words = match quarter % 2 {
                    _ if !Self::IS_SHORT => _mm256_cvtepu32_epi64(halves[quarter]),
                    0 => _mm256_cvtepu16_epi64(halves[quarter / 2]),
                    _ => _mm256_cvtepu16_epi64(_mm_srli_si128::<8>(halves[quarter / 2])),
                };
                _mm256_storeu_si256(to[..4].as_mut_ptr().cast(), words);
            }
        }
        fn load_spread(from: &[T], count: usize) -> __m256i {
            if count == Self::LANES {
                return _mm256_loadu_si256(from[..Self::LANES].as_ptr().cast());
            }
            let indices = Self::SPREADING_INDICES[count.ilog2() as usize - 1];
            let values = _mm256_broadcastsi128_si256(_mm_loadu_si128(from[..Self::LANES].as_ptr().cast()));
            _mm256_shuffle_epi8(values, _mm256_loadu_si256(indices[..32].as_ptr().cast()))
        }
        fn exchange(x: __m256i, y: __m256i, distance: usize) -> (__m256i, __m256i) {
            match distance * size_of::<T>() {
                2 => (
                    _mm256_blend_epi16::<0xaa>(x, _mm256_slli_epi32::<16>(y)),
                    _mm256_blend_epi16::<0xaa>(_mm256_srli_epi32::<16>(x), y),
                ),
                4 => (
                    _mm256_blend_epi32::<0xaa>(x, _mm256_slli_epi64::<32>(y)),
                    _mm256_blend_epi32::<0xaa>(_mm256_srli_epi64::<32>(x), y),
                ),
                8 => (_mm256_unpacklo_epi64(x, y), _mm256_unpackhi_epi64(x, y)),
                _ => (_mm256_permute2x128_si256::<0x20>(x, y), _mm256_permute2x128_si256::<0x31>(x, y)),
            }
        }
        fn zip(x: __m256i, y: __m256i) -> (__m256i, __m256i) {
            // The instructions interleave within each half of a vector, and then the halves are put in order.
            let (low, high) = if Self::IS_SHORT {
                (_mm256_unpacklo_epi16(x, y), _mm256_unpackhi_epi16(x, y))
            } else {
                (_mm256_unpacklo_epi32(x, y), _mm256_unpackhi_epi32(x, y))
            };
            (_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high))
        }
        fn unzip(x: __m256i, y: __m256i) -> (__m256i, __m256i) {
            // The instructions gather within each half of a vector, and then the quarters are put in order.
            let (even, odd) = if Self::IS_SHORT {
                let mask = _mm256_set1_epi32(0xffff);
                let even = _mm256_packus_epi32(_mm256_and_si256(x, mask), _mm256_and_si256(y, mask));
                (even, _mm256_packus_epi32(_mm256_srli_epi32::<16>(x), _mm256_srli_epi32::<16>(y)))
            } else {
                let even = _mm256_shuffle_ps::<0x88>(_mm256_castsi256_ps(x), _mm256_castsi256_ps(y));
                let odd = _mm256_shuffle_ps::<0xdd>(_mm256_castsi256_ps(x), _mm256_castsi256_ps(y));
                (_mm256_castps_si256(even), _mm256_castps_si256(odd))
            };
            (_mm256_permute4x64_epi64::<0xd8>(even), _mm256_permute4x64_epi64::<0xd8>(odd))
        }
    }
}

impl<T: Unsigned> IntegerLanes for Avx2Lanes<T> {
    intrinsics! {
        fn add(x: __m256i, y: __m256i) -> __m256i {
            if Self::IS_SHORT { _mm256_add_epi16(x, y) } else { _mm256_add_epi32(x, y) }
        }
        fn sub(x: __m256i, y: __m256i) -> __m256i {
            if Self::IS_SHORT { _mm256_sub_epi16(x, y) } else { _mm256_sub_epi32(x, y) }
        }
        fn mul_low(x: __m256i, y: __m256i) -> __m256i {
            if Self::IS_SHORT { _mm256_mullo_epi16(x, y) } else { _mm256_mullo_epi32(x, y) }
        }
        fn mul_high(x: __m256i, y: __m256i) -> __m256i {
            if Self::IS_SHORT {
                return _mm256_mulhi_epu16(x, y);
            }
            let even = _mm256_mul_epu32(x, y);
            let odd = _mm256_mul_epu32(_mm256_shuffle_epi32::<ODD_HALVES>(x), _mm256_shuffle_epi32::<ODD_HALVES>(y));
            _mm256_blend_epi32::<0xaa>(_mm256_shuffle_epi32::<ODD_HALVES>(even), odd)
        }
        fn where_below(x: __m256i, y: __m256i, value: __m256i) -> __m256i {
            let least = if Self::IS_SHORT { _mm256_min_epu16(x, y) } else { _mm256_min_epu32(x, y) };
            let not_below = if Self::IS_SHORT { _mm256_cmpeq_epi16(least, y) } else { _mm256_cmpeq_epi32(least, y) };
            _mm256_andnot_si256(not_below, value)
        }
    }
}

impl<T: Unsigned> NarrowLanes for Avx2Lanes<T> {
    type Sums = [__m256i; 2];

    #[inline(always)]
    fn load_high_halves(self, from: &[u64]) -> __m256i {
        self.load_halves(from, |(_, high)| high)
    }

    #[inline(always)]
    fn empty_sums(self) -> Self::Sums {
        [self.splat(0); 2]
    }

    #[inline(always)]
    fn add_products(self, sums: Self::Sums, x: __m256i, y: __m256i) -> Self::Sums {
        even_odd::add_products(self, sums, x, y)
    }

    #[inline(always)]
    fn add_sliding(self, sums: Self::Sums, terms: &[T], window: &[T]) -> Self::Sums {
        even_odd::add_sliding(self, sums, terms, window)
    }

    #[inline(always)]
    fn halves(self, [even, odd]: Self::Sums) -> (__m256i, __m256i) {
        self.exchange(even, odd, 1)
    }

    intrinsics! {
        fn min(x: __m256i, y: __m256i) -> __m256i {
            if Self::IS_SHORT { _mm256_min_epu16(x, y) } else { _mm256_min_epu32(x, y) }
        }
    }
}
