//! Rounding to the nearest integer by one addition.
//!
//! An `f64` from 2^52 to 2^53 has no bits below the point. So a sum that lands there is rounded to an integer, and the
//! low bits of its mantissa are that integer. The same holds for an `f32` from 2^23 to 2^24.

/// The `f64` 1.5·2^52. For |x| < 2^51, the sum `x + ROUNDER` is `ROUNDER` plus the integer nearest to x.
///
/// Subtracting `ROUNDER` as a float gives that integer as a float. Subtracting its bits gives it in two's complement.
pub(crate) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// The bits of the `f32` 1.5·2^23. Adding it to x, for |x| < 2^22, leaves the integer nearest to x in the low bits.
pub(super) const F32_ROUNDER_BITS: i32 = 0x4b40_0000;

/// Converts an integer below 2^51 in size. Unlike a cast, this has vector instructions on every CPU.
#[inline(always)]
pub(crate) fn to_float(x: i64) -> f64 {
    f64::from_bits(x.wrapping_add(ROUNDER.to_bits() as i64) as u64) - ROUNDER
}

/// The inverse of [`to_float`].
#[inline(always)]
pub(crate) fn to_integer(x: f64) -> i64 {
    ((x + ROUNDER).to_bits() as i64).wrapping_sub(ROUNDER.to_bits() as i64)
}
