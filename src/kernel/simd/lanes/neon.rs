//! Lanes of 16 or 32 bits on 64-bit ARM. A vector is one register, and its sums are two.
//!
//! `traits.rs` says what each method does, and `token.rs` gives the rules that make the bodies sound.

use super::traits::{IntegerLanes, Lanes, NarrowLanes};
use crate::kernel::simd::neon::Plain;
use crate::kernel::simd::token::intrinsics;
use crate::kernel::simd::{Simd64, permutations};
use std::arch::aarch64::*;
use std::array::from_fn;

/// Applies two intrinsics to `$x` and `$y`, read through `$from`, and reads each result back through `$to`.
macro_rules! pair_as {
    ($from:ident $to:ident $first:ident $second:ident ($x:ident, $y:ident)) => {
        ($to($first($from($x), $from($y))), $to($second($from($x), $from($y))))
    };
}

/// The methods of [`Lanes`] that are plain code, which the compiler turns into shuffles.
macro_rules! plain_lanes {
    ($value:ty, $lanes:literal) => {
        type Value = $value;
        const LANES: usize = $lanes;

        #[inline(always)]
        fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
            self.0.vectorize(work)
        }

        #[inline(always)]
        fn load_words(self, from: &[u64]) -> Self::V {
            let from = &from[..$lanes];
            self.load(&from_fn::<_, $lanes, _>(|lane| from[lane] as $value))
        }

        #[inline(always)]
        fn store_words(self, to: &mut [u64], x: Self::V) {
            let mut values = [0; $lanes];
            self.store(&mut values, x);
            to[..$lanes].copy_from_slice(&values.map(u64::from));
        }

        #[inline(always)]
        fn load_spread(self, from: &[$value], count: usize) -> Self::V {
            self.load(&permutations::spread::<_, $lanes>(from, count))
        }
    };
}

/// The method of [`NarrowLanes`] that is plain code.
macro_rules! plain_narrow_lanes {
    ($value:ty, $lanes:literal) => {
        #[inline(always)]
        fn load_high_halves(self, from: &[u64]) -> Self::V {
            let from = &from[..$lanes];
            self.load(&from_fn::<_, $lanes, _>(|lane| (from[lane] >> 32) as $value))
        }
    };
}

/// Eight lanes of 16 bits.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct NeonShorts(pub(in crate::kernel) Plain);

impl Lanes for NeonShorts {
    type V = uint16x8_t;
    plain_lanes!(u16, 8);

    intrinsics! {
        fn splat(x: u64) -> uint16x8_t { vdupq_n_u16(x as u16) }
        fn load(from: &[u16]) -> uint16x8_t { vld1q_u16(from[..8].as_ptr()) }
        fn store(to: &mut [u16], x: uint16x8_t) { vst1q_u16(to[..8].as_mut_ptr(), x) }
        fn exchange(x: uint16x8_t, y: uint16x8_t, distance: usize) -> (uint16x8_t, uint16x8_t) {
            match distance {
                1 => (vtrn1q_u16(x, y), vtrn2q_u16(x, y)),
                2 => pair_as!(vreinterpretq_u32_u16 vreinterpretq_u16_u32 vtrn1q_u32 vtrn2q_u32(x, y)),
                _ => pair_as!(vreinterpretq_u64_u16 vreinterpretq_u16_u64 vtrn1q_u64 vtrn2q_u64(x, y)),
            }
        }
        fn zip(x: uint16x8_t, y: uint16x8_t) -> (uint16x8_t, uint16x8_t) { (vzip1q_u16(x, y), vzip2q_u16(x, y)) }
        fn unzip(x: uint16x8_t, y: uint16x8_t) -> (uint16x8_t, uint16x8_t) { (vuzp1q_u16(x, y), vuzp2q_u16(x, y)) }
    }
}

impl IntegerLanes for NeonShorts {
    intrinsics! {
        fn add(x: uint16x8_t, y: uint16x8_t) -> uint16x8_t { vaddq_u16(x, y) }
        fn sub(x: uint16x8_t, y: uint16x8_t) -> uint16x8_t { vsubq_u16(x, y) }
        fn mul_low(x: uint16x8_t, y: uint16x8_t) -> uint16x8_t { vmulq_u16(x, y) }
        fn mul_high(x: uint16x8_t, y: uint16x8_t) -> uint16x8_t {
            let first = vreinterpretq_u16_u32(vmull_u16(vget_low_u16(x), vget_low_u16(y)));
            vuzp2q_u16(first, vreinterpretq_u16_u32(vmull_high_u16(x, y)))
        }
        fn where_below(x: uint16x8_t, y: uint16x8_t, value: uint16x8_t) -> uint16x8_t {
            vandq_u16(vcltq_u16(x, y), value)
        }
    }
}

impl NarrowLanes for NeonShorts {
    type Sums = [int32x4_t; 2];
    plain_narrow_lanes!(u16, 8);

    intrinsics! {
        fn min(x: uint16x8_t, y: uint16x8_t) -> uint16x8_t { vminq_u16(x, y) }
        fn empty_sums() -> [int32x4_t; 2] { [vdupq_n_s32(0); 2] }
        fn add_products(sums: [int32x4_t; 2], x: uint16x8_t, y: uint16x8_t) -> [int32x4_t; 2] {
            let x = vreinterpretq_s16_u16(x);
            let y = vreinterpretq_s16_u16(y);
            [vmlal_s16(sums[0], vget_low_s16(x), vget_low_s16(y)), vmlal_high_s16(sums[1], x, y)]
        }
        fn halves(sums: [int32x4_t; 2]) -> (uint16x8_t, uint16x8_t) {
            let first = vreinterpretq_u16_s32(sums[0]);
            let second = vreinterpretq_u16_s32(sums[1]);
            (vuzp1q_u16(first, second), vuzp2q_u16(first, second))
        }
    }
}

/// Four lanes of 32 bits.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct NeonHalves(pub(in crate::kernel) Plain);

impl Lanes for NeonHalves {
    type V = uint32x4_t;
    plain_lanes!(u32, 4);

    intrinsics! {
        fn splat(x: u64) -> uint32x4_t { vdupq_n_u32(x as u32) }
        fn load(from: &[u32]) -> uint32x4_t { vld1q_u32(from[..4].as_ptr()) }
        fn store(to: &mut [u32], x: uint32x4_t) { vst1q_u32(to[..4].as_mut_ptr(), x) }
        fn exchange(x: uint32x4_t, y: uint32x4_t, distance: usize) -> (uint32x4_t, uint32x4_t) {
            match distance {
                1 => (vtrn1q_u32(x, y), vtrn2q_u32(x, y)),
                _ => pair_as!(vreinterpretq_u64_u32 vreinterpretq_u32_u64 vtrn1q_u64 vtrn2q_u64(x, y)),
            }
        }
        fn zip(x: uint32x4_t, y: uint32x4_t) -> (uint32x4_t, uint32x4_t) { (vzip1q_u32(x, y), vzip2q_u32(x, y)) }
        fn unzip(x: uint32x4_t, y: uint32x4_t) -> (uint32x4_t, uint32x4_t) { (vuzp1q_u32(x, y), vuzp2q_u32(x, y)) }
    }
}

impl IntegerLanes for NeonHalves {
    intrinsics! {
        fn add(x: uint32x4_t, y: uint32x4_t) -> uint32x4_t { vaddq_u32(x, y) }
        fn sub(x: uint32x4_t, y: uint32x4_t) -> uint32x4_t { vsubq_u32(x, y) }
        fn mul_low(x: uint32x4_t, y: uint32x4_t) -> uint32x4_t { vmulq_u32(x, y) }
        fn mul_high(x: uint32x4_t, y: uint32x4_t) -> uint32x4_t {
            let first = vreinterpretq_u32_u64(vmull_u32(vget_low_u32(x), vget_low_u32(y)));
            vuzp2q_u32(first, vreinterpretq_u32_u64(vmull_high_u32(x, y)))
        }
        fn where_below(x: uint32x4_t, y: uint32x4_t, value: uint32x4_t) -> uint32x4_t {
            vandq_u32(vcltq_u32(x, y), value)
        }
    }
}

impl NarrowLanes for NeonHalves {
    type Sums = [int64x2_t; 2];
    plain_narrow_lanes!(u32, 4);

    intrinsics! {
        fn min(x: uint32x4_t, y: uint32x4_t) -> uint32x4_t { vminq_u32(x, y) }
        fn empty_sums() -> [int64x2_t; 2] { [vdupq_n_s64(0); 2] }
        fn add_products(sums: [int64x2_t; 2], x: uint32x4_t, y: uint32x4_t) -> [int64x2_t; 2] {
            let x = vreinterpretq_s32_u32(x);
            let y = vreinterpretq_s32_u32(y);
            [vmlal_s32(sums[0], vget_low_s32(x), vget_low_s32(y)), vmlal_high_s32(sums[1], x, y)]
        }
        fn halves(sums: [int64x2_t; 2]) -> (uint32x4_t, uint32x4_t) {
            let first = vreinterpretq_u32_s64(sums[0]);
            let second = vreinterpretq_u32_s64(sums[1]);
            (vuzp1q_u32(first, second), vuzp2q_u32(first, second))
        }
    }
}
