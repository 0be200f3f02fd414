//! Arithmetic modulo p on lanes of b = 16 or 32 bits, by Shoup's multiplication (Harvey, 2014). Here R = 2^b.
//!
//! The ranges are set by a *bound* B, which is 2p for a lazy prime and p for a tight one:
//!
//! ```text
//! lazy:    p < R/4
//! tight:   p < R/2
//! narrow:  0 ≤ x < B < R/2
//! wide:    0 ≤ x < 2B < R
//! ```

use super::operations::{Arithmetic, RootVector};
use super::scalar::{divide_shifted, wrapping_inverse};
use crate::kernel::field::interface::Root;
use crate::kernel::simd::lanes::{NarrowLanes, Unsigned};

#[derive(Clone, Copy)]
pub(in crate::kernel::field) struct Shoup<L, const IS_LAZY: bool> {
    l: L,
    prime: u64,
    /// 1/p modulo R.
    inverse: u64,
    /// R modulo p, as a factor.
    radix: Root,
    terms: usize,
}

impl<L: NarrowLanes, const IS_LAZY: bool> Shoup<L, IS_LAZY> {
    const BITS: u32 = L::Value::BITS;

    pub(in crate::kernel::field) fn new(l: L, prime: u64) -> Self {
        let mut field = Self { l, prime, inverse: wrapping_inverse(prime), radix: Root::default(), terms: 0 };
        assert!(field.bound() >> (Self::BITS - 1) == 0);
        field.radix = field.root((1 << Self::BITS) % prime);
        // This is the largest power of two for which terms·B < 4R, as `finish` needs.
        field.terms = 1 << (Self::BITS + 1 - field.bound().ilog2()).min(16);
        field
    }

    #[inline(always)]
    fn bound(self) -> u64 {
        if IS_LAZY { 2 * self.prime } else { self.prime }
    }

    /// Brings 0 ≤ x < 2·`limit` below `limit`. If it is below already, the difference wraps and is the larger.
    #[inline(always)]
    fn bring_below(self, x: L::V, limit: u64) -> L::V {
        self.l.min(x, self.l.sub(x, self.l.splat(limit)))
    }

    /// Makes a signed value from −B to B − 1 narrow. If it is negative, it reads as at least R − B > B.
    #[inline(always)]
    fn bring_above_zero(self, x: L::V) -> L::V {
        self.l.min(x, self.l.add(x, self.l.splat(self.bound())))
    }

    /// Divides `low` + `high`·R by R, where `high` is narrow (Montgomery, 1985).
    ///
    /// With m = `low`/p modulo R, the low half of m·p is `low`. So the quotient is `high` less the high half of m·p,
    /// which lies from 0 to p − 1.
    #[inline(always)]
    fn divide_by_radix(self, low: L::V, high: L::V) -> L::V {
        let l = self.l;
        let multiple = l.mul_low(low, l.splat(self.inverse));
        self.bring_above_zero(l.sub(high, l.mul_high(multiple, l.splat(self.prime))))
    }
}

impl<L: NarrowLanes, const IS_LAZY: bool> Arithmetic for Shoup<L, IS_LAZY> {
    type Value = L::Value;
    type V = L::V;
    type L = L;
    type Sum = L::Sums;
    const IS_SHARED: bool = IS_LAZY && L::Value::BITS == 32;

    #[inline(always)]
    fn lanes(self) -> L {
        self.l
    }

    fn prime(self) -> u64 {
        self.prime
    }

    fn montgomery_radix(self) -> u64 {
        self.radix.value
    }

    /// The value is w itself, and the quotient is ⌊w·R/p⌋.
    fn root(self, x: u64) -> Root {
        Root { value: x, quotient: divide_shifted(x, Self::BITS, self.prime).0 }
    }

    /// From w·R = quotient·p + remainder follows quotient = −remainder/p modulo R.
    #[inline(always)]
    fn prepare(self, value: L::V) -> RootVector<L::V> {
        let remainder = self.to_integer(self.mul(value, self.splat_root(self.radix)));
        let quotient = self.l.mul_low(remainder, self.l.splat(self.inverse.wrapping_neg()));
        RootVector { value: self.to_integer(value), quotient }
    }

    #[inline(always)]
    fn reduce(self, x: L::V) -> L::V {
        self.bring_below(x, self.bound())
    }

    #[inline(always)]
    fn add(self, x: L::V, y: L::V) -> L::V {
        self.l.add(x, y)
    }

    /// For narrow x and y, 0 < x + B − y < 2B.
    #[inline(always)]
    fn sub(self, x: L::V, y: L::V) -> L::V {
        self.l.sub(self.l.add(x, self.l.splat(self.bound())), y)
    }

    /// This takes any x that fits a lane. With w the factor and q the estimate of the quotient:
    ///
    /// ```text
    /// x·w/p − x/R − 1 < q ≤ x·w/p
    /// 0 ≤ x·w − q·p < 2p < R, so the low halves give it exactly
    /// ```
    #[inline(always)]
    fn mul(self, x: L::V, factor: RootVector<L::V>) -> L::V {
        let l = self.l;
        let quotient = l.mul_high(x, factor.quotient);
        let product = l.sub(l.mul_low(x, factor.value), l.mul_low(quotient, l.splat(self.prime)));
        if IS_LAZY { product } else { self.reduce(product) }
    }

    /// With one factor made narrow, the product is below 2B·B < R·B, so its high half is narrow.
    #[inline(always)]
    fn product(self, x: L::V, y: L::V) -> L::V {
        let y = self.reduce(y);
        self.divide_by_radix(self.l.mul_low(x, y), self.l.mul_high(x, y))
    }

    #[inline(always)]
    fn lift_signed(self, x: L::V) -> L::V {
        self.l.add(x, self.l.splat(self.prime))
    }

    #[inline(always)]
    fn to_integer(self, x: L::V) -> L::V {
        if IS_LAZY { self.bring_below(x, self.prime) } else { x }
    }

    #[inline(always)]
    fn terms(self) -> usize {
        self.terms
    }

    /// Gives a signed value of size at most B/2.
    #[inline(always)]
    fn balance(self, x: L::V) -> L::V {
        let half_bound = self.l.splat(self.bound() / 2);
        // For a lazy prime that half is p itself. For a tight one it must be added first.
        let raised = if IS_LAZY { x } else { self.reduce(self.l.add(x, half_bound)) };
        self.l.sub(raised, half_bound)
    }

    #[inline(always)]
    fn empty_sum(self) -> L::Sums {
        self.l.empty_sums()
    }

    #[inline(always)]
    fn add_product(self, sum: L::Sums, x: L::V, y: L::V) -> L::Sums {
        self.l.add_products(sum, x, y)
    }

    #[inline(always)]
    fn add_sliding(self, sum: L::Sums, terms: &[L::Value], window: &[L::Value]) -> L::Sums {
        self.l.add_sliding(sum, terms, window)
    }

    /// ```text
    /// |sum| ≤ terms·(B/2)² < R·B < R²/2, so it fits its lane
    /// −B ≤ high half < B
    /// ```
    #[inline(always)]
    fn finish(self, sum: L::Sums) -> L::V {
        let (low, high) = self.l.halves(sum);
        self.divide_by_radix(low, self.bring_above_zero(high))
    }

    /// A negative half is raised by 3p. For each shared prime, that lies from R/2 to R.
    #[inline(always)]
    fn load_high_halves(self, words: &[u64]) -> L::V {
        let l = self.l;
        debug_assert!((3 * self.prime) >> (Self::BITS - 1) == 1);
        let high = l.load_high_halves(words);
        l.add(high, l.where_below(l.splat(i32::MAX as u64), high, l.splat(3 * self.prime)))
    }
}
