//! Arithmetic modulo p < 2^62 on lanes of 64 bits, by Shoup's multiplication with a rough quotient. Here R = 2^64.
//!
//! ```text
//! narrow:  0 ≤ x < 2p < R/2
//! wide:    0 ≤ x < 4p < R
//! ```

use super::operations::{Arithmetic, RootVector};
use super::scalar::{divide_shifted, wrapping_inverse};
use crate::kernel::field::interface::Root;
use crate::kernel::simd::Simd64;
use crate::kernel::simd::lanes::{IntegerLanes, WordLanes};

#[derive(Clone, Copy)]
pub(in crate::kernel::field) struct ShoupWords<S> {
    s: S,
    prime: u64,
    /// 1/p modulo R.
    inverse: u64,
    /// R modulo p, as a factor.
    radix: Root,
}

impl<S: Simd64> ShoupWords<S> {
    #[cfg_attr(not(any(test, target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
    pub(in crate::kernel::field) fn new(s: S, prime: u64) -> Self {
        assert!(prime >> 62 == 0);
        let field = Self { s, prime, inverse: wrapping_inverse(prime), radix: Root::default() };
        Self { radix: field.root(divide_shifted(1, 64, prime).1), ..field }
    }

    /// Brings 0 ≤ x < 2·`limit` below `limit`. The limit is below R/2, so the sign of the difference is true.
    #[inline(always)]
    fn bring_below(self, x: S::W, limit: u64) -> S::W {
        let difference = self.s.sub(x, self.s.splat(limit));
        self.s.select(difference, x, difference)
    }
}

impl<S: Simd64> Arithmetic for ShoupWords<S> {
    type Value = u64;
    type V = S::W;
    type L = WordLanes<S>;
    type Sum = S::W;

    #[inline(always)]
    fn lanes(self) -> WordLanes<S> {
        WordLanes(self.s)
    }

    fn prime(self) -> u64 {
        self.prime
    }

    fn montgomery_radix(self) -> u64 {
        self.radix.value
    }

    /// The value is w itself, and the quotient is ⌊w·R/p⌋.
    fn root(self, x: u64) -> Root {
        Root { value: x, quotient: divide_shifted(x, 64, self.prime).0 }
    }

    /// From w·R = quotient·p + remainder follows quotient = −remainder/p modulo R.
    #[inline(always)]
    fn prepare(self, value: S::W) -> RootVector<S::W> {
        let remainder = self.to_integer(self.mul(value, self.splat_root(self.radix)));
        let quotient = self.lanes().mul_low(remainder, self.s.splat(self.inverse.wrapping_neg()));
        RootVector { value: self.to_integer(value), quotient }
    }

    #[inline(always)]
    fn reduce(self, x: S::W) -> S::W {
        self.bring_below(x, 2 * self.prime)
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

    /// The estimate q leaves out the product of the low halves, and the low halves of the two middle products:
    ///
    /// ```text
    /// x·w/p − x/R − 3 < q ≤ x·w/p
    /// 0 ≤ x·w − q·p < 4p < R, so it can be found modulo R
    /// ```
    #[inline(always)]
    fn mul(self, x: S::W, factor: RootVector<S::W>) -> S::W {
        let s = self.s;
        let x_high = s.high_half(x);
        let first_middle = s.high_half(s.mul_halves(x, s.high_half(factor.quotient)));
        let second_middle = s.high_half(s.mul_halves(x_high, factor.quotient));
        let quotient = s.mul_add_halves(s.add(first_middle, second_middle), x_high, s.high_half(factor.quotient));

        let minus_prime = s.splat(self.prime.wrapping_neg());
        let mut middle = s.mul_halves(x, s.high_half(factor.value));
        middle = s.mul_add_halves(middle, x_high, factor.value);
        middle = s.mul_add_halves(middle, quotient, s.high_half(minus_prime));
        middle = s.mul_add_halves(middle, s.high_half(quotient), minus_prime);
        let low = s.mul_add_halves(s.mul_halves(x, factor.value), quotient, minus_prime);
        self.reduce(s.add(low, s.shl(middle, 32)))
    }

    /// This is Montgomery's multiplication. With m = x·y/p modulo R, x·y and m·p have the same low half.
    ///
    /// ```text
    /// x·y < 4p·2p < 2p·R, once y is narrow
    /// m·p < p·R
    /// ```
    #[inline(always)]
    fn product(self, x: S::W, y: S::W) -> S::W {
        let l = self.lanes();
        let y = self.reduce(y);
        let multiple = l.mul_low(l.mul_low(x, y), self.s.splat(self.inverse));
        self.reduce(self.sub(l.mul_high(x, y), l.mul_high(multiple, self.s.splat(self.prime))))
    }

    #[inline(always)]
    fn lift_signed(self, x: S::W) -> S::W {
        self.s.add(x, self.s.splat(self.prime))
    }

    #[inline(always)]
    fn to_integer(self, x: S::W) -> S::W {
        self.bring_below(x, self.prime)
    }

    /// A sum is narrow after each term.
    #[inline(always)]
    fn terms(self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn empty_sum(self) -> S::W {
        self.s.splat(0)
    }

    #[inline(always)]
    fn add_product(self, sum: S::W, x: S::W, y: S::W) -> S::W {
        self.reduce(self.add(sum, self.product(x, y)))
    }

    #[inline(always)]
    fn finish(self, sum: S::W) -> S::W {
        sum
    }
}
