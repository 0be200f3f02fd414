//! The vector layer in scalar code: the portable kernel, and the model on which tests run the wider kernels' logic.

use super::simd::Simd;
use std::array::from_fn;

/// `LANES` lanes in an array, with tiles of `ROWS` rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Model<const LANES: usize, const ROWS: usize>;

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
    fn load_words(self, from: &[i16]) -> Self::V {
        let from = &from[..LANES];
        from_fn(|i| from[i].into())
    }

    #[inline(always)]
    fn store_words(self, to: &mut [i16], x: Self::V) {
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
        fn dot_words(sum, x, y) {
            let low = i32::from(x as i16) * i32::from(y as i16);
            sum.wrapping_add(low.wrapping_add((x >> 16) * (y >> 16)))
        }
        fn dot_bytes(sum, unsigned, signed) {
            let product = |at: i32| i32::from((unsigned >> at) as u8) * i32::from((signed >> at) as i8);
            sum.wrapping_add(product(0) + product(8) + product(16) + product(24))
        }
        fn mul_words(x, y) { (x.wrapping_mul(y) & 0xffff) | (((x >> 16) * (y >> 16)) << 16) }
        fn to_float(x) { (x as f32).to_bits() as i32 }
        fn mul_add_floats(x, y, z) {
            // A product of two `f32`s is exact in `f64`, which spares a call to a software `fma`.
            let float = |bits: i32| f64::from(f32::from_bits(bits as u32));
            ((float(x) * float(y) + float(z)) as f32).to_bits() as i32
        }
    }
}

/// The scalar model of the 52-bit multiplier.
#[cfg(test)]
#[derive(Clone, Copy, Debug)]
pub(crate) struct Model52;

#[cfg(test)]
impl Model52 {
    const MASK: u64 = (1 << 52) - 1;

    fn product(x: u64, y: u64) -> u128 {
        u128::from(x & Self::MASK) * u128::from(y & Self::MASK)
    }
}

#[cfg(test)]
impl super::simd::Simd52 for Model52 {
    type W = [u64; 8];

    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn splat(self, x: u64) -> Self::W {
        [x; 8]
    }

    fn load(self, from: &[u64]) -> Self::W {
        from_fn(|i| from[i])
    }

    fn store(self, to: &mut [u64], x: Self::W) {
        to[..8].copy_from_slice(&x);
    }

    lanewise! { Self::W:
        fn add(x, y) { x.wrapping_add(y) }
        fn mul_add_low(sum, x, y) { sum.wrapping_add(Self::product(x, y) as u64 & Self::MASK) }
        fn mul_add_high(sum, x, y) { sum.wrapping_add((Self::product(x, y) >> 52) as u64) }
    }
}
