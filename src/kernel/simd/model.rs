//! The vector layer in scalar code, with an array for a vector.
//!
//! It specifies what the intrinsics must compute, and it is the portable kernel. Tests also run it with the shapes of
//! AVX2, AVX-512 and NEON, so that the logic of every kernel is tested on any CPU.

use super::permutations::{self, Permutation};
use super::traits::{Simd, Simd52, Simd64, SimdFloat};
use std::array::from_fn;

/// The model of vectors with `LANES` lanes of 32 bits, and of tiles with `ROWS` rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Model<const LANES: usize, const ROWS: usize>;

/// The 32-bit lanes of the portable kernel.
pub(crate) type Portable = Model<8, 2>;

/// Defines lane-wise operations by what they do to one lane.
macro_rules! lanewise {
    ($vector:ty: $(fn $name:ident($($arg:ident),+) $lane:block)+) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $vector),+) -> $vector {
            from_fn(|i| {
                $(let $arg = $arg[i];)+
                $lane
            })
        }
    )+};
}

impl<const LANES: usize, const ROWS: usize> Simd for Model<LANES, ROWS> {
    type V = [i32; LANES];
    const LANES: usize = LANES;
    const ROWS: usize = ROWS;
    /// A step in scalar code is long. Only the model of AVX2 and NEON unrolls, so that tests cover their loop.
    const UNROLLS: bool = ROWS == 4;

    #[inline(never)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, x: i32) -> Self::V {
        [x; LANES]
    }

    #[inline(always)]
    fn load(self, from: &[i32]) -> Self::V {
        let from = &from[..LANES];
        from_fn(|i| from[i])
    }

    #[inline(always)]
    fn store(self, to: &mut [i32], x: Self::V) {
        to[..LANES].copy_from_slice(&x);
    }

    #[inline(always)]
    fn load_bytes(self, from: &[u8]) -> Self::V {
        let from = &from[..LANES];
        from_fn(|i| from[i].into())
    }

    #[inline(always)]
    fn store_bytes(self, to: &mut [u8], x: Self::V) {
        to[..LANES].copy_from_slice(&x.map(|x| x as u8));
    }

    #[inline(always)]
    fn load_shorts(self, from: &[i16]) -> Self::V {
        let from = &from[..LANES];
        from_fn(|i| from[i].into())
    }

    #[inline(always)]
    fn store_shorts(self, to: &mut [i16], x: Self::V) {
        to[..LANES].copy_from_slice(&x.map(|x| x as i16));
    }

    #[inline(always)]
    fn shl(self, x: Self::V, by: u32) -> Self::V {
        from_fn(|i| x[i] << by)
    }

    #[inline(always)]
    fn sar(self, x: Self::V, by: u32) -> Self::V {
        from_fn(|i| x[i] >> by)
    }

    lanewise! { Self::V:
        fn add(x, y) { x.wrapping_add(y) }
        fn sub(x, y) { x.wrapping_sub(y) }
        fn and(x, y) { x & y }
        fn or(x, y) { x | y }
        fn xor(x, y) { x ^ y }
        fn dot_shorts(sum, x, y) {
            let low = i32::from(x as i16) * i32::from(y as i16);
            let high = (x >> 16) * (y >> 16);
            sum.wrapping_add(low.wrapping_add(high))
        }
        fn dot_bytes(sum, unsigned, signed) {
            let product = |at: i32| i32::from((unsigned >> at) as u8) * i32::from((signed >> at) as i8);
            sum.wrapping_add(product(0) + product(8) + product(16) + product(24))
        }
        fn mul_shorts(x, y) {
            let low = x.wrapping_mul(y) & 0xffff;
            let high = (x >> 16) * (y >> 16);
            low | (high << 16)
        }
        fn to_float(x) { (x as f32).to_bits() as i32 }
        fn mul_add_floats(x, y, z) {
            // A product of two `f32`s is exact in `f64`, which spares a call to a software `fma`.
            let float = |bits: i32| f64::from(f32::from_bits(bits as u32));
            ((float(x) * float(y) + float(z)) as f32).to_bits() as i32
        }
    }
}

/// The model of vectors with `LANES` lanes of 64 bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Model64<const LANES: usize>;

/// The 64-bit lanes of the portable kernel.
pub(crate) type Portable64 = Model64<2>;

impl<const LANES: usize> Simd64 for Model64<LANES> {
    type W = [u64; LANES];
    const LANES: usize = LANES;

    #[inline(never)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, x: u64) -> Self::W {
        [x; LANES]
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> Self::W {
        permutations::spread(from, LANES)
    }

    #[inline(always)]
    fn store(self, to: &mut [u64], x: Self::W) {
        to[..LANES].copy_from_slice(&x);
    }

    #[inline(always)]
    fn load_spread(self, from: &[u64], count: usize) -> Self::W {
        permutations::spread(from, count)
    }

    #[inline(always)]
    fn exchange(self, x: Self::W, y: Self::W, distance: usize) -> (Self::W, Self::W) {
        Permutation::Exchange(distance).apply(x, y)
    }

    #[inline(always)]
    fn zip(self, x: Self::W, y: Self::W) -> (Self::W, Self::W) {
        Permutation::Zip.apply(x, y)
    }

    #[inline(always)]
    fn unzip(self, x: Self::W, y: Self::W) -> (Self::W, Self::W) {
        Permutation::Unzip.apply(x, y)
    }

    #[inline(always)]
    fn shl(self, x: Self::W, by: u32) -> Self::W {
        from_fn(|i| x[i] << by)
    }

    #[inline(always)]
    fn shr(self, x: Self::W, by: u32) -> Self::W {
        from_fn(|i| x[i] >> by)
    }

    lanewise! { Self::W:
        fn sign_mask(x) { (x as i64 >> 63) as u64 }
        fn below_mask(x, y) { u64::from(x < y).wrapping_neg() }
        fn select(selector, if_negative, otherwise) { if (selector as i64) < 0 { if_negative } else { otherwise } }
        fn mul_add_signed(sum, x, y) { sum.wrapping_add((i64::from(x as i32) * i64::from(y as i32)) as u64) }
        fn mul_add_halves(sum, x, y) { sum.wrapping_add(u64::from(x as u32) * u64::from(y as u32)) }
        fn add(x, y) { x.wrapping_add(y) }
        fn sub(x, y) { x.wrapping_sub(y) }
        fn and(x, y) { x & y }
    }
}

impl<const LANES: usize> Simd52 for Model64<LANES> {
    #[inline(always)]
    fn sar(self, x: Self::W, by: u32) -> Self::W {
        from_fn(|i| (x[i] as i64 >> by) as u64)
    }

    lanewise! { Self::W:
        fn mul_add_low(sum, x, y) { sum.wrapping_add(x.wrapping_mul(y) << 12 >> 12) }
        fn mul_add_high(sum, x, y) {
            // With `x` moved to the top of its word, the high 52 bits of the product are its high word.
            let product = u128::from(x << 12) * u128::from(y << 12 >> 12);
            sum.wrapping_add((product >> 64) as u64)
        }
        fn min(x, y) { x.min(y) }
    }
}

impl<const LANES: usize> SimdFloat for Model64<LANES> {
    lanewise! { Self::W:
        fn add_floats(x, y) { (f64::from_bits(x) + f64::from_bits(y)).to_bits() }
        fn sub_floats(x, y) { (f64::from_bits(x) - f64::from_bits(y)).to_bits() }
        fn mul_floats(x, y) { (f64::from_bits(x) * f64::from_bits(y)).to_bits() }
        fn mul_add(x, y, z) { f64::from_bits(x).mul_add(f64::from_bits(y), f64::from_bits(z)).to_bits() }
        fn mul_add_exact(x, y, z) { (f64::from_bits(x) * f64::from_bits(y) + f64::from_bits(z)).to_bits() }
        fn mul_sub(x, y, z) { f64::from_bits(x).mul_add(f64::from_bits(y), -f64::from_bits(z)).to_bits() }
        fn sub_mul(x, y, z) { (-f64::from_bits(x)).mul_add(f64::from_bits(y), f64::from_bits(z)).to_bits() }
    }
}
