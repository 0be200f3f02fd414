//! Arithmetic modulo p on a 52-bit multiplier, by Montgomery's multiplication (1985) with the radix R = 2^52.
//!
//! ```text
//! narrow:  0 ≤ x < 2p
//! wide:    0 ≤ x < 4p < R, since p < 2^50
//! ```

use super::operations::{Arithmetic, RootVector};
use super::scalar::{divide_shifted, wrapping_inverse};
use crate::kernel::field::interface::Root;
use crate::kernel::simd::Simd52;
use crate::kernel::simd::lanes::WordLanes;

/// The width of the multiplier. Montgomery's radix R is 2 to this power.
pub(in crate::kernel::field) const RADIX_BITS: u32 = 52;

/// The low [`RADIX_BITS`] bits of a word.
pub(in crate::kernel::field) const RADIX_MASK: u64 = (1 << RADIX_BITS) - 1;

#[derive(Clone, Copy)]
pub(in crate::kernel::field) struct Montgomery52<S> {
    s: S,
    prime: u64,
    /// 1/p modulo R.
    inverse: u64,
    /// R modulo p.
    radix: u64,
    /// R² modulo p.
    radix_squared: u64,
}

/// The sum `low + high·R`. It gathers the low and the high halves of products apart, with no carries between them.
#[derive(Clone, Copy)]
pub(in crate::kernel::field) struct SplitSum<V> {
    low: V,
    high: V,
}

impl<S: Simd52> Montgomery52<S> {
    pub(in crate::kernel::field) fn new(s: S, prime: u64) -> Self {
        assert!(prime.ilog2() < RADIX_BITS - 2);
        let (_, radix) = divide_shifted(1, RADIX_BITS, prime);
        let (_, radix_squared) = divide_shifted(radix, RADIX_BITS, prime);
        Self { s, prime, inverse: wrapping_inverse(prime) & RADIX_MASK, radix, radix_squared }
    }

    /// The factor `value`/R. `value` is below the prime.
    #[inline(always)]
    fn root_of_value(self, value: u64) -> Root {
        Root { value, quotient: value.wrapping_mul(self.inverse) }
    }

    /// Multiplies the low 52 bits of `x` by `weight`/R. The product is narrow.
    #[inline(always)]
    fn weigh(self, x: S::W, weight: u64) -> S::W {
        self.mul(x, self.splat_root(self.root_of_value(weight)))
    }
}

impl<S: Simd52> Arithmetic for Montgomery52<S> {
    type Value = u64;
    type V = S::W;
    type L = WordLanes<S>;
    type Sum = SplitSum<S::W>;
    const IS_SHARED: bool = true;

    #[inline(always)]
    fn lanes(self) -> WordLanes<S> {
        WordLanes(self.s)
    }

    fn prime(self) -> u64 {
        self.prime
    }

    fn montgomery_radix(self) -> u64 {
        self.radix
    }

    /// The value is w·R modulo p, and the quotient is that value over p modulo R.
    fn root(self, x: u64) -> Root {
        self.root_of_value(divide_shifted(x, RADIX_BITS, self.prime).1)
    }

    /// If x < 2p, then x − 2p wraps to a huge number, and x is the smaller. Otherwise 0 ≤ x − 2p < 2p is the smaller.
    #[inline(always)]
    fn reduce(self, x: S::W) -> S::W {
        self.s.min(x, self.s.sub(x, self.s.splat(2 * self.prime)))
    }

    #[inline(always)]
    fn add(self, x: S::W, y: S::W) -> S::W {
        self.s.add(x, y)
    }

    /// For narrow x and y, 0 < x + 2p − y < 4p.
    #[inline(always)]
    fn sub(self, x: S::W, y: S::W) -> S::W {
        self.s.sub(self.s.add(x, self.s.splat(2 * self.prime)), y)
    }

    /// Only the low 52 bits of x count. With v the factor's value, let m = x·v/p modulo R. Then x·v and m·p have the
    /// same low half, so the difference of their high halves is exactly (x·v − m·p)/R, which is x·v/R modulo p.
    ///
    /// ```text
    /// x < R and v < p,  so 0 ≤ high(x·v) < p
    /// m < R,            so 0 ≤ high(m·p) < p
    /// 0 < p + high(x·v) − high(m·p) < 2p
    /// ```
    #[inline(always)]
    fn mul(self, x: S::W, factor: RootVector<S::W>) -> S::W {
        let s = self.s;
        let zero = s.splat(0);
        let high_plus_prime = s.mul_add_high(s.splat(self.prime), x, factor.value);
        let multiple = s.mul_add_low(zero, x, factor.quotient);
        s.sub(high_plus_prime, s.mul_add_high(zero, multiple, s.splat(self.prime)))
    }

    #[inline(always)]
    fn prepare(self, x: S::W) -> RootVector<S::W> {
        let value = self.to_integer(x);
        let quotient = self.s.mul_add_low(self.s.splat(0), value, self.s.splat(self.inverse));
        RootVector { value, quotient }
    }

    #[inline(always)]
    fn product(self, x: S::W, y: S::W) -> S::W {
        self.mul(x, self.prepare(self.reduce(y)))
    }

    /// The result is even narrow.
    #[inline(always)]
    fn lift_signed(self, x: S::W) -> S::W {
        self.s.add(x, self.s.splat(self.prime))
    }

    #[inline(always)]
    fn to_integer(self, x: S::W) -> S::W {
        self.s.min(x, self.s.sub(x, self.s.splat(self.prime)))
    }

    /// ```text
    /// each factor < 2^51
    /// low  < 2^12·2^52 = 2^64
    /// high < 2^12·2^50 = 2^62
    /// ```
    #[inline(always)]
    fn terms(self) -> usize {
        1 << 12
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        SplitSum { low: self.s.splat(0), high: self.s.splat(0) }
    }

    #[inline(always)]
    fn add_product(self, sum: Self::Sum, x: S::W, y: S::W) -> Self::Sum {
        SplitSum { low: self.s.mul_add_low(sum.low, x, y), high: self.s.mul_add_high(sum.high, x, y) }
    }

    /// The sum has three digits in the radix R. Divided by R, they have the weights 1/R, R/R and R²/R.
    #[inline(always)]
    fn finish(self, sum: Self::Sum) -> S::W {
        let s = self.s;
        let upper = s.add(sum.high, s.shr(sum.low, RADIX_BITS));
        let bottom = self.weigh(sum.low, 1);
        let middle = self.weigh(upper, self.radix);
        let top = self.weigh(s.shr(upper, RADIX_BITS), self.radix_squared);
        let lower_two = self.reduce(s.add(bottom, middle));
        self.reduce(s.add(lower_two, top))
    }
}
