//! The vector operations that kernels may use.
//!
//! Integer arithmetic wraps. A load or a store uses the start of its slice, and panics if the slice is too short. A
//! *short* is 16 bits, and a *word* is 64.

use crate::kernel::rounding::ROUNDER;

/// No vector has more 64-bit lanes than this.
const MOST_WORD_LANES: usize = 8;

/// Vectors of 32-bit lanes.
pub(crate) trait Simd: Copy {
    /// The type of a vector.
    type V: Copy;
    /// The number of lanes in a vector.
    const LANES: usize;
    /// The number of rows in a tile of sums. Each row is two vectors, and there are as many as the registers hold.
    const ROWS: usize;
    /// Whether one step of a tile is so short that the loop around it shows, and should be unrolled.
    const UNROLLS: bool;

    /// Runs `work` in a function compiled for these instructions. Only code that is inlined into it can use them.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;

    /// Puts `x` into every lane.
    fn splat(self, x: i32) -> Self::V;
    fn load(self, from: &[i32]) -> Self::V;
    fn store(self, to: &mut [i32], x: Self::V);
    /// Loads one byte into each lane, and extends it with zeros.
    fn load_bytes(self, from: &[u8]) -> Self::V;
    /// Stores the low byte of each lane.
    fn store_bytes(self, to: &mut [u8], x: Self::V);
    /// Loads one short into each lane, and extends its sign.
    fn load_shorts(self, from: &[i16]) -> Self::V;
    /// Stores the low short of each lane.
    fn store_shorts(self, to: &mut [i16], x: Self::V);

    fn add(self, x: Self::V, y: Self::V) -> Self::V;
    fn sub(self, x: Self::V, y: Self::V) -> Self::V;
    fn and(self, x: Self::V, y: Self::V) -> Self::V;
    fn or(self, x: Self::V, y: Self::V) -> Self::V;
    fn xor(self, x: Self::V, y: Self::V) -> Self::V;
    /// Shifts left by fewer than 32 bits.
    fn shl(self, x: Self::V, by: u32) -> Self::V;
    /// Shifts right by fewer than 32 bits, and keeps the sign.
    fn sar(self, x: Self::V, by: u32) -> Self::V;

    /// Adds to each lane of `sum` the two products of the signed shorts in that lane of `x` and `y`.
    fn dot_shorts(self, sum: Self::V, x: Self::V, y: Self::V) -> Self::V;
    /// Adds to each lane of `sum` the four products of an unsigned and a signed byte in that lane.
    fn dot_bytes(self, sum: Self::V, unsigned: Self::V, signed: Self::V) -> Self::V;
    /// Multiplies short by short, and keeps the low 16 bits of each product.
    fn mul_shorts(self, x: Self::V, y: Self::V) -> Self::V;

    /// Turns each integer into the bits of the nearest `f32`.
    fn to_float(self, x: Self::V) -> Self::V;
    /// Computes `x·y + z` on the bits of `f32`s. The product is not rounded.
    fn mul_add_floats(self, x: Self::V, y: Self::V, z: Self::V) -> Self::V;

    /// Hints that `at` will soon be read. The address need not be valid.
    #[inline(always)]
    fn prefetch(self, _at: *const i32) {}
}

/// Vectors of 64-bit lanes.
pub(crate) trait Simd64: Copy + Send + Sync + 'static {
    /// The type of a vector.
    type W: Copy;
    /// The number of lanes in a vector: 2, 4 or 8.
    const LANES: usize;

    /// Runs `work` in a function compiled for these instructions. Only code that is inlined into it can use them.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;

    /// Puts `x` into every lane.
    fn splat(self, x: u64) -> Self::W;
    fn load(self, from: &[u64]) -> Self::W;
    fn store(self, to: &mut [u64], x: Self::W);
    /// See `Lanes::load_spread`.
    fn load_spread(self, from: &[u64], count: usize) -> Self::W;
    /// See `Lanes::exchange`.
    fn exchange(self, x: Self::W, y: Self::W, distance: usize) -> (Self::W, Self::W);
    /// Interleaves two vectors, so that the two results hold x0, y0, x1, y1, and so on.
    fn zip(self, x: Self::W, y: Self::W) -> (Self::W, Self::W);
    /// Undoes [`zip`](Self::zip): the results hold the even lanes of `x` and `y`, and then the odd ones.
    fn unzip(self, x: Self::W, y: Self::W) -> (Self::W, Self::W);

    fn add(self, x: Self::W, y: Self::W) -> Self::W;
    fn sub(self, x: Self::W, y: Self::W) -> Self::W;
    fn and(self, x: Self::W, y: Self::W) -> Self::W;
    /// Shifts left by fewer than 64 bits.
    fn shl(self, x: Self::W, by: u32) -> Self::W;
    /// Shifts right by fewer than 64 bits, and fills with zeros.
    fn shr(self, x: Self::W, by: u32) -> Self::W;
    /// Gives all ones in the lanes where `x` is negative, and zeros in the others.
    fn sign_mask(self, x: Self::W) -> Self::W;
    /// Gives all ones in the lanes where `x` is below `y`, read as unsigned, and zeros in the others.
    fn below_mask(self, x: Self::W, y: Self::W) -> Self::W;
    /// Takes each lane from `if_negative` where that of `selector` is negative, and from `otherwise` elsewhere.
    fn select(self, selector: Self::W, if_negative: Self::W, otherwise: Self::W) -> Self::W;
    /// Adds to `sum` the product of the low 32 bits of `x` and `y`, read as unsigned.
    fn mul_add_halves(self, sum: Self::W, x: Self::W, y: Self::W) -> Self::W;
    /// Adds to `sum` the product of the low 32 bits of `x` and `y`, read as signed.
    fn mul_add_signed(self, sum: Self::W, x: Self::W, y: Self::W) -> Self::W;

    /// Multiplies the low 32 bits of `x` and `y`, read as unsigned.
    #[inline(always)]
    fn mul_halves(self, x: Self::W, y: Self::W) -> Self::W {
        self.mul_add_halves(self.splat(0), x, y)
    }

    /// The low 32 bits of each lane.
    #[inline(always)]
    fn low_half(self, x: Self::W) -> Self::W {
        self.and(x, self.splat(u32::MAX.into()))
    }

    /// The high 32 bits of each lane.
    #[inline(always)]
    fn high_half(self, x: Self::W) -> Self::W {
        self.shr(x, 32)
    }
}

/// Vectors of 64-bit lanes with a 52-bit multiplier, as in AVX-512 IFMA.
pub(crate) trait Simd52: Simd64 {
    /// Multiplies the low 52 bits of `x` and `y`, and adds the low 52 bits of the product to `sum`.
    fn mul_add_low(self, sum: Self::W, x: Self::W, y: Self::W) -> Self::W;
    /// Multiplies the low 52 bits of `x` and `y`, and adds the high 52 bits of the product to `sum`.
    fn mul_add_high(self, sum: Self::W, x: Self::W, y: Self::W) -> Self::W;
    /// Gives the smaller of `x` and `y`, read as unsigned.
    fn min(self, x: Self::W, y: Self::W) -> Self::W;
    /// Shifts right by fewer than 64 bits, and keeps the sign.
    fn sar(self, x: Self::W, by: u32) -> Self::W;
}

/// Vectors of 64-bit lanes with arithmetic on the bits of `f64`s.
#[cfg_attr(not(any(test, target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
pub(crate) trait SimdFloat: Simd64 {
    fn add_floats(self, x: Self::W, y: Self::W) -> Self::W;
    fn sub_floats(self, x: Self::W, y: Self::W) -> Self::W;
    fn mul_floats(self, x: Self::W, y: Self::W) -> Self::W;
    /// Computes `x·y + z` with one rounding.
    fn mul_add(self, x: Self::W, y: Self::W, z: Self::W) -> Self::W;
    /// Computes `x·y − z` with one rounding.
    fn mul_sub(self, x: Self::W, y: Self::W, z: Self::W) -> Self::W;
    /// Computes `z − x·y` with one rounding.
    fn sub_mul(self, x: Self::W, y: Self::W, z: Self::W) -> Self::W;

    /// Loads one 32-bit integer into each lane, and extends its sign.
    #[inline(always)]
    fn load_halves(self, from: &[i32]) -> Self::W {
        load_each(self, from, |x| x as u64)
    }

    /// Puts `x` into both halves of every lane.
    #[inline(always)]
    fn splat_halves(self, x: i32) -> Self::W {
        self.splat(bytemuck::cast([x, x]))
    }

    /// Loads one 32-bit integer into each lane, as a float.
    #[inline(always)]
    fn load_as_floats(self, from: &[i32]) -> Self::W {
        load_each(self, from, |x| f64::from(x).to_bits())
    }

    /// Stores each float, which holds an integer of 32 bits, as that integer.
    #[inline(always)]
    fn store_as_halves(self, to: &mut [i32], x: Self::W) {
        let mut words = [0; MOST_WORD_LANES];
        self.store(&mut words, self.add_floats(x, self.splat(ROUNDER.to_bits())));
        for (to, word) in to[..Self::LANES].iter_mut().zip(words) {
            *to = word as i32;
        }
    }

    /// Computes `x·y + z` where `x·y` is exact in an `f64`, so that the two operations need not be fused.
    #[inline(always)]
    fn mul_add_exact(self, x: Self::W, y: Self::W, z: Self::W) -> Self::W {
        self.mul_add(x, y, z)
    }
}

/// Loads one 32-bit integer into each lane, as the word that `convert` makes of it.
#[inline(always)]
fn load_each<S: Simd64>(s: S, from: &[i32], convert: impl Fn(i32) -> u64) -> S::W {
    let mut words = [0; MOST_WORD_LANES];
    for (word, &x) in words.iter_mut().zip(&from[..S::LANES]) {
        *word = convert(x);
    }
    s.load(&words)
}
