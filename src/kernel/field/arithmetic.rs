//! Two ways to compute modulo a prime p below 2^50: on a 52-bit multiplier, and on `f64`s.

use super::{Field, Root};
use crate::kernel::simd::{Simd52, Simd64, SimdFloat};

/// A vector of [`Root`]s: values and quotients.
pub(super) type Factor<F> = (<F as Arithmetic>::V, <F as Arithmetic>::V);

pub(super) trait Arithmetic: Copy {
    type V: Copy;
    type S: Simd64<W = Self::V>;
    /// A sum of products under way.
    type Sum: Copy;
    const LANES: usize = Self::S::LANES;
    /// How many products a sum holds.
    const TERMS: usize;

    fn simd(self) -> Self::S;

    /// Wide to narrow.
    fn reduce(self, x: Self::V) -> Self::V;
    /// The same between the two levels of a pass, where an arithmetic with room to spare leaves it out.
    #[inline(always)]
    fn reduce_again(self, x: Self::V) -> Self::V {
        self.reduce(x)
    }
    /// Narrow and narrow to wide.
    fn add(self, x: Self::V, y: Self::V) -> Self::V;
    /// Narrow and narrow to wide.
    fn sub(self, x: Self::V, y: Self::V) -> Self::V;
    /// Wide, or a lifted digit, to narrow.
    fn mul(self, x: Self::V, factor: Factor<Self>) -> Self::V;
    /// Narrow to a factor. Multiplying by it also divides by [`Field::defect`].
    fn prepare(self, x: Self::V) -> Factor<Self>;

    /// A digit, which is an integer from −min(p, 2^48) to 2^48 or one from 0 to p. The result is narrow if the digit is
    /// below p in size.
    fn lift(self, digit: Self::V) -> Self::V;
    /// Narrow to the integer from 0 to p − 1.
    fn to_integer(self, x: Self::V) -> Self::V;

    fn empty_sum(self) -> Self::Sum;
    /// The factors come from `reduce` or `lift`, or are the values of roots. Beside the value of a root, any integer from
    /// 0 to 2^50 may be lifted.
    fn add_product(self, sum: Self::Sum, x: Self::V, y: Self::V) -> Self::Sum;
    /// To narrow, divided by [`Field::defect`].
    fn finish(self, sum: Self::Sum) -> Self::V;

    #[inline(always)]
    fn load(self, from: &[u64]) -> Self::V {
        self.simd().load(from)
    }

    #[inline(always)]
    fn store(self, to: &mut [u64], x: Self::V) {
        self.simd().store(to, x);
    }

    #[inline(always)]
    fn splat_root(self, root: Root) -> Factor<Self> {
        (self.simd().splat(root.value), self.simd().splat(root.quotient))
    }
}

/// Montgomery's multiplication with the radix 2^52. Narrow is 0..2p and wide is 0..4p, which is below 2^52.
#[derive(Clone, Copy)]
pub(super) struct Montgomery<S: Simd52> {
    s: S,
    prime: S::W,
    twice: S::W,
    field: Field,
}

impl<S: Simd52> Montgomery<S> {
    #[inline(always)]
    pub(super) fn new(s: S, field: Field) -> Self {
        Self { s, prime: s.splat(field.prime), twice: s.splat(2 * field.prime), field }
    }
}

impl<S: Simd52> Arithmetic for Montgomery<S> {
    type V = S::W;
    type S = S;
    /// The low and the high halves.
    type Sum = (S::W, S::W);
    const TERMS: usize = 1 << 12;

    #[inline(always)]
    fn simd(self) -> S {
        self.s
    }

    #[inline(always)]
    fn reduce(self, x: S::W) -> S::W {
        self.s.min(x, self.s.sub(x, self.twice))
    }

    #[inline(always)]
    fn add(self, x: S::W, y: S::W) -> S::W {
        self.s.add(x, y)
    }

    #[inline(always)]
    fn sub(self, x: S::W, y: S::W) -> S::W {
        self.s.sub(self.s.add(x, self.twice), y)
    }

    /// x·w and m·p agree in their low halves, and both high halves are below p. Only the low 52 bits of x count.
    #[inline(always)]
    fn mul(self, x: S::W, (value, quotient): Factor<Self>) -> S::W {
        let (s, zero) = (self.s, self.s.splat(0));
        s.sub(s.mul_add_high(self.prime, x, value), s.mul_add_high(zero, s.mul_add_low(zero, x, quotient), self.prime))
    }

    #[inline(always)]
    fn prepare(self, x: S::W) -> Factor<Self> {
        let value = self.to_integer(x);
        (value, self.s.mul_add_low(self.s.splat(0), value, self.s.splat(self.field.inverse)))
    }

    #[inline(always)]
    fn lift(self, digit: S::W) -> S::W {
        self.s.add(digit, self.prime)
    }

    #[inline(always)]
    fn to_integer(self, x: S::W) -> S::W {
        self.s.min(x, self.s.sub(x, self.prime))
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        (self.s.splat(0), self.s.splat(0))
    }

    #[inline(always)]
    fn add_product(self, (low, high): Self::Sum, x: S::W, y: S::W) -> Self::Sum {
        (self.s.mul_add_low(low, x, y), self.s.mul_add_high(high, x, y))
    }

    /// The sum is three digits of 52 bits, which over the radix weigh 1/2^52, 1 and 2^52.
    #[inline(always)]
    fn finish(self, (low, high): Self::Sum) -> S::W {
        let (s, Field { inverse, radix, .. }) = (self.s, self.field);
        let [under, one, over] = [1, radix[0], radix[1]];
        let high = s.add(high, s.shr(low, 52));
        let low = self.mul(low, self.splat_root(Root { value: under, quotient: inverse }));
        let middle = self.mul(high, self.splat_root(Root { value: one, quotient: one.wrapping_mul(inverse) }));
        let top =
            self.mul(s.shr(high, 52), self.splat_root(Root { value: over, quotient: over.wrapping_mul(inverse) }));
        self.reduce(s.add(self.reduce(s.add(low, middle)), top))
    }
}

const ROUNDER: u64 = crate::kernel::ROUNDER.to_bits();

/// Integers in `f64`s, with exact products by fused multiply-adds (van der Hoeven, Lecerf and Quintin, 2016). Narrow is
/// at most p in size, and wide is at most 2p. Reduced values and factors are at most p/2 + 2.
#[derive(Clone, Copy)]
#[cfg_attr(not(any(test, target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
pub(super) struct Floats<S: SimdFloat> {
    s: S,
    prime: S::W,
    reciprocal: S::W,
    integer: u64,
}

#[cfg_attr(not(any(test, target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
impl<S: SimdFloat> Floats<S> {
    #[inline(always)]
    pub(super) fn new(s: S, field: Field) -> Self {
        let prime = field.prime as f64;
        Self { s, prime: s.splat(prime.to_bits()), reciprocal: s.splat(prime.recip().to_bits()), integer: field.prime }
    }

    /// The integer nearest to `x·y`.
    #[inline(always)]
    fn round(self, x: S::W, y: S::W) -> S::W {
        self.s.sub_floats(self.s.mul_add(x, y, self.s.splat(ROUNDER)), self.s.splat(ROUNDER))
    }

    /// `x·y − quotient·p`, given `high`, which is `x·y` rounded. Both parts are integers below 2^53, and so exact.
    #[inline(always)]
    fn remainder(self, x: S::W, y: S::W, high: S::W, quotient: S::W) -> S::W {
        self.s.add_floats(self.s.sub_mul(quotient, self.prime, high), self.s.mul_sub(x, y, high))
    }
}

impl<S: SimdFloat> Arithmetic for Floats<S> {
    type V = S::W;
    type S = S;
    type Sum = S::W;
    /// Each is reduced to at most 5p/8, and 12 of those stay below 2^53.
    const TERMS: usize = 12;

    #[inline(always)]
    fn simd(self) -> S {
        self.s
    }

    #[inline(always)]
    fn reduce(self, x: S::W) -> S::W {
        self.s.sub_mul(self.round(x, self.reciprocal), self.prime, x)
    }

    /// Forward, one butterfly leaves p/2 + 3p/4. A product with such a value is below 2p/3, and the sum of the two below
    /// 2p. Going back, this value meets a reduced one. Their sum and difference are about 5p/2 at most, which `reduce`
    /// takes, and which `mul` brings below 5p/6.
    #[inline(always)]
    fn reduce_again(self, x: S::W) -> S::W {
        x
    }

    #[inline(always)]
    fn add(self, x: S::W, y: S::W) -> S::W {
        self.s.add_floats(x, y)
    }

    #[inline(always)]
    fn sub(self, x: S::W, y: S::W) -> S::W {
        self.s.sub_floats(x, y)
    }

    /// The quotient is about 2^50 at most, with a relative error of 2^-52. So the remainder is about 3p/4 at most.
    #[inline(always)]
    fn mul(self, x: S::W, (value, quotient): Factor<Self>) -> S::W {
        self.remainder(x, value, self.s.mul_floats(x, value), self.round(x, quotient))
    }

    #[inline(always)]
    fn prepare(self, x: S::W) -> Factor<Self> {
        let value = self.reduce(x);
        (value, self.s.mul_floats(value, self.reciprocal))
    }

    #[inline(always)]
    fn lift(self, digit: S::W) -> S::W {
        self.s.sub_floats(self.s.add(digit, self.s.splat(ROUNDER)), self.s.splat(ROUNDER))
    }

    #[inline(always)]
    fn to_integer(self, x: S::W) -> S::W {
        let (s, rounder) = (self.s, self.s.splat(ROUNDER));
        let balanced = s.sub(s.add_floats(self.reduce(x), rounder), rounder);
        s.add(balanced, s.and(s.sign_mask(balanced), s.splat(self.integer)))
    }

    #[inline(always)]
    fn empty_sum(self) -> S::W {
        self.s.splat(0)
    }

    #[inline(always)]
    fn add_product(self, sum: S::W, x: S::W, y: S::W) -> S::W {
        let high = self.s.mul_floats(x, y);
        self.s.add_floats(sum, self.remainder(x, y, high, self.round(high, self.reciprocal)))
    }

    #[inline(always)]
    fn finish(self, sum: S::W) -> S::W {
        self.reduce(sum)
    }
}
