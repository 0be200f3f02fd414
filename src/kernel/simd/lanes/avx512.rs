//! Lanes of 16 or 32 bits on AVX-512.
//!
//! `traits.rs` says what each method does, and `token.rs` gives the rules that make the bodies sound. Every permutation
//! is written as one of shorts, from a table. The compiler sees the table, and takes a cheaper instruction if there is
//! one. Sums are kept in two vectors: one for the even lanes, and one for the odd.

use super::even_odd::{self, EvenOddLanes};
use super::traits::{IntegerLanes, Lanes, NarrowLanes, Unsigned};
use crate::kernel::simd::Simd;
use crate::kernel::simd::permutations::Permutation;
use crate::kernel::simd::token::intrinsics;
use crate::kernel::simd::x86::Avx512;
use std::arch::x86_64::*;
use std::marker::PhantomData;

/// The number of shorts in a vector.
const SHORTS: usize = 32;

/// For each short of two vectors, the short from which it comes.
type Indices = [[u16; SHORTS]; 2];

/// The shuffle that copies the high half of each word to its low half.
const ODD_HALVES: i32 = 0xf5;

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Avx512Lanes<T> {
    token: Avx512,
    value: PhantomData<T>,
}

/// The indices of a permutation of `lanes` lanes.
const fn indices(permutation: Permutation, lanes: usize) -> Indices {
    let shorts_in_lane = SHORTS / lanes;
    let mut indices = [[0; SHORTS]; 2];
    let mut to = 0;
    while to < 2 * SHORTS {
        let lane = permutation.source(lanes, to / shorts_in_lane);
        indices[to / SHORTS][to % SHORTS] = (lane * shorts_in_lane + to % shorts_in_lane) as u16;
        to += 1;
    }
    indices
}

/// The indices that spread `count` values over `lanes` lanes.
const fn spreading_indices(count: usize, lanes: usize) -> [u16; SHORTS] {
    let shorts_in_lane = SHORTS / lanes;
    let mut indices = [0; SHORTS];
    let mut to = 0;
    while to < SHORTS {
        indices[to] = (to * count / SHORTS * shorts_in_lane + to % shorts_in_lane) as u16;
        to += 1;
    }
    indices
}

impl<T: Unsigned> Avx512Lanes<T> {
    const IS_SHORT: bool = T::BITS == 16;
    const ZIP: Indices = indices(Permutation::Zip, Self::LANES);
    const UNZIP: Indices = indices(Permutation::Unzip, Self::LANES);

    /// Entry d is for a distance of 2^d shorts.
    const EXCHANGES: [Indices; 5] = [
        indices(Permutation::Exchange(1), SHORTS),
        indices(Permutation::Exchange(2), SHORTS),
        indices(Permutation::Exchange(4), SHORTS),
        indices(Permutation::Exchange(8), SHORTS),
        indices(Permutation::Exchange(16), SHORTS),
    ];

    /// Entry c is for 2^(c + 1) values.
    const SPREADS: [[u16; SHORTS]; 4] = [
        spreading_indices(2, Self::LANES),
        spreading_indices(4, Self::LANES),
        spreading_indices(8, Self::LANES),
        spreading_indices(16, Self::LANES),
    ];

    pub(in crate::kernel) fn new(token: Avx512) -> Self {
        const { assert!(T::BITS == 16 || T::BITS == 32) };
        Self { token, value: PhantomData }
    }

    /// Loads one half of each of `LANES` words into the lanes. `half` picks it from the low and the high ones.
    #[inline(always)]
    fn load_halves(self, from: &[u64], half: impl Fn((__m512i, __m512i)) -> __m512i) -> __m512i {
        let halves = Avx512Lanes::<u32>::new(self.token);
        let from: &[u32] = bytemuck::cast_slice(from);
        let first = half(halves.unzip(halves.load(from), halves.load(&from[16..])));
        if !Self::IS_SHORT {
            return first;
        }
        let second = half(halves.unzip(halves.load(&from[32..]), halves.load(&from[48..])));
        let (low_shorts, _) = self.unzip(first, second);
        low_shorts
    }

    intrinsics! {
        fn permute(x: __m512i, y: __m512i, indices: Indices) -> (__m512i, __m512i) {
            let first = _mm512_loadu_si512(indices[0][..SHORTS].as_ptr().cast());
            let second = _mm512_loadu_si512(indices[1][..SHORTS].as_ptr().cast());
            (_mm512_permutex2var_epi16(x, first, y), _mm512_permutex2var_epi16(x, second, y))
        }
    }
}

impl<T: Unsigned> EvenOddLanes for Avx512Lanes<T> {
    type Token = Avx512;

    #[inline(always)]
    fn token(self) -> Avx512 {
        self.token
    }

    intrinsics! {
        fn odd_halves(x: __m512i) -> __m512i { _mm512_shuffle_epi32::<ODD_HALVES>(x) }
        fn swap_shorts(x: __m512i) -> __m512i { _mm512_rol_epi32::<16>(x) }
        fn mul_add_even(sum: __m512i, x: __m512i, y: __m512i) -> __m512i {
            _mm512_add_epi64(sum, _mm512_mul_epi32(x, y))
        }
    }
}

impl<T: Unsigned> Lanes for Avx512Lanes<T> {
    type Value = T;
    type V = __m512i;
    const LANES: usize = 64 / size_of::<T>();

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.token.vectorize(work)
    }

    #[inline(always)]
    fn load_words(self, from: &[u64]) -> __m512i {
        self.load_halves(from, |(low, _)| low)
    }

    #[inline(always)]
    fn store_words(self, to: &mut [u64], x: __m512i) {
        let halves = Avx512Lanes::<u32>::new(self.token);
        let zero = self.splat(0);
        let to: &mut [u32] = bytemuck::cast_slice_mut(&mut to[..Self::LANES]);
        let (first, second) = if Self::IS_SHORT { self.zip(x, zero) } else { (x, zero) };
        for (to, vector) in to.chunks_exact_mut(32).zip([first, second]) {
            let (low_words, high_words) = halves.zip(vector, zero);
            halves.store(to, low_words);
            halves.store(&mut to[16..], high_words);
        }
    }

    #[inline(always)]
    fn load_spread(self, from: &[T], count: usize) -> __m512i {
        let values = self.load(from);
        if count == Self::LANES {
            return values;
        }
        let (spread, _) = self.permute(values, values, [Self::SPREADS[count.ilog2() as usize - 1]; 2]);
        spread
    }

    #[inline(always)]
    fn exchange(self, x: __m512i, y: __m512i, distance: usize) -> (__m512i, __m512i) {
        let shorts = distance * size_of::<T>() / 2;
        self.permute(x, y, Self::EXCHANGES[shorts.ilog2() as usize])
    }

    #[inline(always)]
    fn zip(self, x: __m512i, y: __m512i) -> (__m512i, __m512i) {
        self.permute(x, y, Self::ZIP)
    }

    #[inline(always)]
    fn unzip(self, x: __m512i, y: __m512i) -> (__m512i, __m512i) {
        self.permute(x, y, Self::UNZIP)
    }

    intrinsics! {
        fn splat(x: u64) -> __m512i {
            if Self::IS_SHORT { _mm512_set1_epi16(x as i16) } else { _mm512_set1_epi32(x as i32) }
        }
        fn load(from: &[T]) -> __m512i { _mm512_loadu_si512(from[..Self::LANES].as_ptr().cast()) }
        fn store(to: &mut [T], x: __m512i) { _mm512_storeu_si512(to[..Self::LANES].as_mut_ptr().cast(), x) }
    }
}

impl<T: Unsigned> IntegerLanes for Avx512Lanes<T> {
    intrinsics! {
        fn add(x: __m512i, y: __m512i) -> __m512i {
            if Self::IS_SHORT { _mm512_add_epi16(x, y) } else { _mm512_add_epi32(x, y) }
        }
        fn sub(x: __m512i, y: __m512i) -> __m512i {
            if Self::IS_SHORT { _mm512_sub_epi16(x, y) } else { _mm512_sub_epi32(x, y) }
        }
        fn mul_low(x: __m512i, y: __m512i) -> __m512i {
            if Self::IS_SHORT { _mm512_mullo_epi16(x, y) } else { _mm512_mullo_epi32(x, y) }
        }
        fn mul_high(x: __m512i, y: __m512i) -> __m512i {
            if Self::IS_SHORT {
                return _mm512_mulhi_epu16(x, y);
            }
            let even = _mm512_mul_epu32(x, y);
            let odd = _mm512_mul_epu32(_mm512_shuffle_epi32::<ODD_HALVES>(x), _mm512_shuffle_epi32::<ODD_HALVES>(y));
            _mm512_mask_shuffle_epi32::<ODD_HALVES>(odd, 0x5555, even)
        }
        fn where_below(x: __m512i, y: __m512i, value: __m512i) -> __m512i {
            if Self::IS_SHORT {
                _mm512_maskz_mov_epi16(_mm512_cmplt_epu16_mask(x, y), value)
            } else {
                _mm512_maskz_mov_epi32(_mm512_cmplt_epu32_mask(x, y), value)
            }
        }
    }
}

impl<T: Unsigned> NarrowLanes for Avx512Lanes<T> {
    type Sums = [__m512i; 2];

    #[inline(always)]
    fn load_high_halves(self, from: &[u64]) -> __m512i {
        self.load_halves(from, |(_, high)| high)
    }

    #[inline(always)]
    fn empty_sums(self) -> Self::Sums {
        [self.splat(0); 2]
    }

    #[inline(always)]
    fn add_products(self, sums: Self::Sums, x: __m512i, y: __m512i) -> Self::Sums {
        even_odd::add_products(self, sums, x, y)
    }

    #[inline(always)]
    fn add_sliding(self, sums: Self::Sums, terms: &[T], window: &[T]) -> Self::Sums {
        even_odd::add_sliding(self, sums, terms, window)
    }

    #[inline(always)]
    fn halves(self, [even, odd]: Self::Sums) -> (__m512i, __m512i) {
        self.exchange(even, odd, 1)
    }

    intrinsics! {
        fn min(x: __m512i, y: __m512i) -> __m512i {
            if Self::IS_SHORT { _mm512_min_epu16(x, y) } else { _mm512_min_epu32(x, y) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::lanes::ModelLanes;
    use std::array::from_fn;

    /// The tables are checked here because most CPUs cannot run the instructions that use them.
    fn check_tables<T: Unsigned, const LANES: usize>() {
        let model = ModelLanes::<T, LANES>::default();
        let shorts: [u16; 2 * SHORTS] = from_fn(|at| at as u16);
        let values: Vec<T> = bytemuck::pod_collect_to_vec(&shorts);
        let x = model.load(&values);
        let y = model.load(&values[LANES..]);
        let as_indices = |(x, y): ([T; LANES], [T; LANES])| bytemuck::pod_collect_to_vec::<T, u16>(&[x, y].concat());
        assert_eq!(Avx512Lanes::<T>::ZIP.concat(), as_indices(model.zip(x, y)));
        assert_eq!(Avx512Lanes::<T>::UNZIP.concat(), as_indices(model.unzip(x, y)));
        for level in 0..LANES.ilog2() as usize {
            let table = Avx512Lanes::<T>::EXCHANGES[level + size_of::<T>() / 4];
            assert_eq!(table.concat(), as_indices(model.exchange(x, y, 1 << level)));
        }
        for level in 0..LANES.ilog2() as usize - 1 {
            let spread = model.load_spread(&values, 2 << level);
            assert_eq!([Avx512Lanes::<T>::SPREADS[level]; 2].concat(), as_indices((spread, spread)));
        }
    }

    #[test]
    fn the_tables_of_indices_permute_as_the_model_does() {
        check_tables::<u16, 32>();
        check_tables::<u32, 16>();
    }
}
