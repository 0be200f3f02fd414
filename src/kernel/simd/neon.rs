//! The vector layer on 64-bit ARM. A vector is two registers, so the tiles have the shape that they have with AVX2.
//!
//! `traits.rs` says what each method does, and `token.rs` gives the rules that make the bodies sound.

use super::token::{features, intrinsics};
use super::traits::{Simd, Simd64, SimdFloat};
use std::arch::aarch64::*;
use std::arch::asm;

/// The token for NEON. `DOT` is one of the three constants below, and says which dot product of bytes the CPU has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon<const DOT: u8>(());

/// The CPU has no dot product of bytes.
const NO_DOT: u8 = 0;
/// The CPU has `sdot`, which multiplies signed bytes by signed ones.
const SIGNED_DOT: u8 = 1;
/// The CPU has `usdot`, which multiplies unsigned bytes by signed ones.
const MIXED_DOT: u8 = 2;

pub(crate) type Plain = Neon<NO_DOT>;
pub(crate) type SignedDot = Neon<SIGNED_DOT>;
pub(crate) type MixedDot = Neon<MIXED_DOT>;

features!(Plain = Neon(()), "neon");
features!(SignedDot = Neon(()), "neon" "dotprod");
features!(MixedDot = Neon(()), "neon" "i8mm");

impl<const DOT: u8> Neon<DOT> {
    /// The token for plain NEON. It needs no detection, because every token here has its one feature.
    pub(crate) fn plain(self) -> Plain {
        Neon(())
    }
}

/// Applies an intrinsic to each half of its vectors.
macro_rules! halves {
    ($intrinsic:ident($($arg:expr),+)) => {
        [$intrinsic($($arg[0]),+), $intrinsic($($arg[1]),+)]
    };
}

/// Applies an intrinsic on another type to each half of its vectors. `$from` reads the bits as that type, and `$to`
/// reads the result back. Without them, the type is `f64`.
macro_rules! on_bits {
    ($from:ident $to:ident $intrinsic:ident($($arg:ident),+)) => {
        [$to($intrinsic($($from($arg[0])),+)), $to($intrinsic($($from($arg[1])),+))]
    };
    ($intrinsic:ident($($arg:ident),+)) => {
        on_bits!(vreinterpretq_f64_u64 vreinterpretq_u64_f64 $intrinsic($($arg),+))
    };
}

/// A vector of eight 32-bit lanes.
type Lanes = [int32x4_t; 2];

impl<const DOT: u8> Simd for Neon<DOT> {
    type V = Lanes;
    const LANES: usize = 8;
    const ROWS: usize = 4;
    const UNROLLS: bool = true;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        match DOT {
            NO_DOT => self.plain().enter(work),
            SIGNED_DOT => Neon::<SIGNED_DOT>(()).enter(work),
            _ => Neon::<MIXED_DOT>(()).enter(work),
        }
    }

    intrinsics! {
        fn splat(x: i32) -> Lanes { [vdupq_n_s32(x); 2] }
        fn load(from: &[i32]) -> Lanes { from[..8].as_ptr().cast::<Lanes>().read_unaligned() }
        fn store(to: &mut [i32], x: Lanes) { to[..8].as_mut_ptr().cast::<Lanes>().write_unaligned(x) }
        fn load_bytes(from: &[u8]) -> Lanes {
            let shorts = vreinterpretq_s16_u16(vmovl_u8(vld1_u8(from[..8].as_ptr())));
            [vmovl_s16(vget_low_s16(shorts)), vmovl_high_s16(shorts)]
        }
        fn store_bytes(to: &mut [u8], x: Lanes) {
            vst1_s8(to[..8].as_mut_ptr().cast(), vmovn_s16(vmovn_high_s32(vmovn_s32(x[0]), x[1])))
        }
        fn load_shorts(from: &[i16]) -> Lanes {
            let shorts = vld1q_s16(from[..8].as_ptr());
            [vmovl_s16(vget_low_s16(shorts)), vmovl_high_s16(shorts)]
        }
        fn store_shorts(to: &mut [i16], x: Lanes) {
            vst1q_s16(to[..8].as_mut_ptr(), vmovn_high_s32(vmovn_s32(x[0]), x[1]))
        }
        fn add(x: Lanes, y: Lanes) -> Lanes { halves!(vaddq_s32(x, y)) }
        fn sub(x: Lanes, y: Lanes) -> Lanes { halves!(vsubq_s32(x, y)) }
        fn and(x: Lanes, y: Lanes) -> Lanes { halves!(vandq_s32(x, y)) }
        fn or(x: Lanes, y: Lanes) -> Lanes { halves!(vorrq_s32(x, y)) }
        fn xor(x: Lanes, y: Lanes) -> Lanes { halves!(veorq_s32(x, y)) }
        fn shl(x: Lanes, by: u32) -> Lanes { halves!(vshlq_s32(x, [vdupq_n_s32(by as i32); 2])) }
        fn sar(x: Lanes, by: u32) -> Lanes { halves!(vshlq_s32(x, [vdupq_n_s32(-(by as i32)); 2])) }
        fn dot_shorts(sum: Lanes, x: Lanes, y: Lanes) -> Lanes { halves!(dot_shorts(sum, x, y)) }
        fn dot_bytes(sum: Lanes, unsigned: Lanes, signed: Lanes) -> Lanes {
            match DOT {
                NO_DOT => halves!(dot_bytes_by_shorts(sum, unsigned, signed)),
                SIGNED_DOT => halves!(dot_bytes_by_signed(sum, unsigned, signed)),
                _ => halves!(usdot(sum, unsigned, signed)),
            }
        }
        fn mul_shorts(x: Lanes, y: Lanes) -> Lanes {
            on_bits!(vreinterpretq_s16_s32 vreinterpretq_s32_s16 vmulq_s16(x, y))
        }
        fn to_float(x: Lanes) -> Lanes {
            let floats = halves!(vcvtq_f32_s32(x));
            halves!(vreinterpretq_s32_f32(floats))
        }
        fn mul_add_floats(x: Lanes, y: Lanes, z: Lanes) -> Lanes {
            on_bits!(vreinterpretq_f32_s32 vreinterpretq_s32_f32 vfmaq_f32(z, x, y))
        }
    }
}

/// The dot product of shorts. A tile narrows each of its factors only once, so a product costs two instructions.
#[target_feature(enable = "neon")]
#[inline]
fn dot_shorts(sum: int32x4_t, x: int32x4_t, y: int32x4_t) -> int32x4_t {
    let with_low = vmlal_s16(sum, vmovn_s32(x), vmovn_s32(y));
    vmlal_s16(with_low, vshrn_n_s32::<16>(x), vshrn_n_s32::<16>(y))
}

/// The dot product of bytes on a CPU that has no instruction for it. Only tests use bytes on such a CPU.
#[target_feature(enable = "neon")]
#[inline]
fn dot_bytes_by_shorts(sum: int32x4_t, unsigned: int32x4_t, signed: int32x4_t) -> int32x4_t {
    let unsigned = vreinterpretq_s16_s32(unsigned);
    let signed = vreinterpretq_s16_s32(signed);
    let mask = vdupq_n_s16(0xff);
    let even_signed = vshrq_n_s16::<8>(vshlq_n_s16::<8>(signed));
    // A product of an unsigned and a signed byte fits a signed short.
    let even = vmulq_s16(vandq_s16(unsigned, mask), even_signed);
    let odd = vmulq_s16(vandq_s16(vshrq_n_s16::<8>(unsigned), mask), vshrq_n_s16::<8>(signed));
    vpadalq_s16(vpadalq_s16(sum, even), odd)
}

/// The dot product of unsigned and signed bytes from that of signed ones, by u·s = (u − 128)·s − (−128)·s. A tile
/// finds the second term once for a whole row.
#[target_feature(enable = "neon", enable = "dotprod")]
#[inline]
fn dot_bytes_by_signed(sum: int32x4_t, unsigned: int32x4_t, signed: int32x4_t) -> int32x4_t {
    let least = vreinterpretq_s32_s8(vdupq_n_s8(i8::MIN));
    let shifted = sdot(sum, veorq_s32(unsigned, least), signed);
    let correction = sdot(vdupq_n_s32(0), least, signed);
    vsubq_s32(shifted, correction)
}

/// Defines an instruction whose intrinsic is not yet stable.
macro_rules! dot {
    ($name:ident, $feature:literal) => {
        #[target_feature(enable = "neon", enable = $feature)]
        #[inline]
        fn $name(mut sum: int32x4_t, x: int32x4_t, y: int32x4_t) -> int32x4_t {
            // SAFETY: the instruction belongs to the enabled features, and touches only the three registers.
            unsafe {
                asm!(
                    concat!(stringify!($name), " {:v}.4s, {:v}.16b, {:v}.16b"),
                    inout(vreg) sum, in(vreg) x, in(vreg) y,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            sum
        }
    };
}
dot!(sdot, "dotprod");
dot!(usdot, "i8mm");

/// A vector of four 64-bit lanes.
type Wide = [uint64x2_t; 2];

impl Simd64 for Plain {
    type W = Wide;
    const LANES: usize = 4;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter(work)
    }

    intrinsics! {
        fn splat(x: u64) -> Wide { [vdupq_n_u64(x); 2] }
        fn load(from: &[u64]) -> Wide { from[..4].as_ptr().cast::<Wide>().read_unaligned() }
        fn store(to: &mut [u64], x: Wide) { to[..4].as_mut_ptr().cast::<Wide>().write_unaligned(x) }
        fn load_spread(from: &[u64], count: usize) -> Wide {
            match count {
                2 => [vdupq_n_u64(from[0]), vdupq_n_u64(from[1])],
                _ => from[..4].as_ptr().cast::<Wide>().read_unaligned(),
            }
        }
        fn exchange(x: Wide, y: Wide, distance: usize) -> (Wide, Wide) {
            match distance {
                1 => (halves!(vtrn1q_u64(x, y)), halves!(vtrn2q_u64(x, y))),
                _ => ([x[0], y[0]], [x[1], y[1]]),
            }
        }
        fn below_mask(x: Wide, y: Wide) -> Wide { halves!(vcltq_u64(x, y)) }
        fn select(selector: Wide, if_negative: Wide, otherwise: Wide) -> Wide {
            let mask = halves!(vcltzq_s64(halves!(vreinterpretq_s64_u64(selector))));
            halves!(vbslq_u64(mask, if_negative, otherwise))
        }
        fn zip(x: Wide, y: Wide) -> (Wide, Wide) {
            let low = [vzip1q_u64(x[0], y[0]), vzip2q_u64(x[0], y[0])];
            let high = [vzip1q_u64(x[1], y[1]), vzip2q_u64(x[1], y[1])];
            (low, high)
        }
        fn unzip(x: Wide, y: Wide) -> (Wide, Wide) {
            let even = [vuzp1q_u64(x[0], x[1]), vuzp1q_u64(y[0], y[1])];
            let odd = [vuzp2q_u64(x[0], x[1]), vuzp2q_u64(y[0], y[1])];
            (even, odd)
        }
        fn add(x: Wide, y: Wide) -> Wide { halves!(vaddq_u64(x, y)) }
        fn sub(x: Wide, y: Wide) -> Wide { halves!(vsubq_u64(x, y)) }
        fn and(x: Wide, y: Wide) -> Wide { halves!(vandq_u64(x, y)) }
        fn shl(x: Wide, by: u32) -> Wide { halves!(vshlq_u64(x, [vdupq_n_s64(by.into()); 2])) }
        fn shr(x: Wide, by: u32) -> Wide { halves!(vshlq_u64(x, [vdupq_n_s64(-i64::from(by)); 2])) }
        fn sign_mask(x: Wide) -> Wide {
            let signed = halves!(vreinterpretq_s64_u64(x));
            halves!(vcltzq_s64(signed))
        }
        fn mul_add_signed(sum: Wide, x: Wide, y: Wide) -> Wide {
            let x = halves!(vreinterpret_s32_u32(halves!(vmovn_u64(x))));
            let y = halves!(vreinterpret_s32_u32(halves!(vmovn_u64(y))));
            let sum = halves!(vreinterpretq_s64_u64(sum));
            let sum = halves!(vmlal_s32(sum, x, y));
            halves!(vreinterpretq_u64_s64(sum))
        }
        fn mul_add_halves(sum: Wide, x: Wide, y: Wide) -> Wide {
            halves!(vmlal_u32(sum, halves!(vmovn_u64(x)), halves!(vmovn_u64(y))))
        }
    }
}

impl SimdFloat for Plain {
    intrinsics! {
        fn add_floats(x: Wide, y: Wide) -> Wide { on_bits!(vaddq_f64(x, y)) }
        fn sub_floats(x: Wide, y: Wide) -> Wide { on_bits!(vsubq_f64(x, y)) }
        fn mul_floats(x: Wide, y: Wide) -> Wide { on_bits!(vmulq_f64(x, y)) }
        fn mul_add(x: Wide, y: Wide, z: Wide) -> Wide { on_bits!(vfmaq_f64(z, x, y)) }
        fn mul_sub(x: Wide, y: Wide, z: Wide) -> Wide {
            let negated = on_bits!(vnegq_f64(z));
            on_bits!(vfmaq_f64(negated, x, y))
        }
        fn sub_mul(x: Wide, y: Wide, z: Wide) -> Wide { on_bits!(vfmsq_f64(z, x, y)) }
    }
}

/// The token for the product of two words with no carries, which comes with the instructions for AES.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carryless(());
features!(Carryless = Carryless(()), "neon" "aes");

impl Carryless {
    /// Runs `work` in a function compiled for this instruction.
    #[inline(always)]
    pub(crate) fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter(work)
    }

    intrinsics! {
        pub(crate) fn dot_reversed(x: &[u64], y: &[u64]) -> u128 {
            let mut sum = 0;
            for (&x, &y) in x.iter().zip(y.iter().rev()) {
                sum ^= pmull(x, y);
            }
            sum
        }
    }
}

/// The product of two words with no carries. Its intrinsic can be called only where its feature is enabled.
#[target_feature(enable = "neon", enable = "aes")]
#[inline]
fn pmull(x: u64, y: u64) -> u128 {
    vmull_p64(x, y)
}
