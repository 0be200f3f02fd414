//! Arithmetic modulo any odd p that fits a lane of b bits, by Montgomery's multiplication (1985) with R = 2^b.
//!
//! There is no room to be lazy, so every value lies from 0 to p − 1.

use super::operations::{Arithmetic, RootVector};
use super::scalar::{divide_shifted, wrapping_inverse};
use crate::kernel::field::interface::Root;
use crate::kernel::simd::lanes::{IntegerLanes, Unsigned};

#[derive(Clone, Copy)]
pub(in crate::kernel::field) struct Montgomery<L> {
    l: L,
    prime: u64,
    /// 1/p modulo R.
    inverse: u64,
}

impl<L: IntegerLanes> Montgomery<L> {
    pub(in crate::kernel::field) fn new(l: L, prime: u64) -> Self {
        assert!(prime.ilog2() < L::Value::BITS);
        Self { l, prime, inverse: wrapping_inverse(prime) }
    }
}

impl<L: IntegerLanes> Arithmetic for Montgomery<L> {
    type Value = L::Value;
    type V = L::V;
    type L = L;
    type Sum = L::V;

    #[inline(always)]
    fn lanes(self) -> L {
        self.l
    }

    fn prime(self) -> u64 {
        self.prime
    }

    fn montgomery_radix(self) -> u64 {
        self.root(1).value
    }

    /// The value is w·R modulo p, and the quotient is that value over p modulo R.
    fn root(self, x: u64) -> Root {
        let (_, value) = divide_shifted(x, L::Value::BITS, self.prime);
        Root { value, quotient: value.wrapping_mul(self.inverse) }
    }

    #[inline(always)]
    fn prepare(self, value: L::V) -> RootVector<L::V> {
        RootVector { value, quotient: self.l.mul_low(value, self.l.splat(self.inverse)) }
    }

    #[inline(always)]
    fn reduce(self, x: L::V) -> L::V {
        x
    }

    /// To add y is to subtract p − y, and a difference cannot pass R.
    #[inline(always)]
    fn add(self, x: L::V, y: L::V) -> L::V {
        self.sub(x, self.l.sub(self.l.splat(self.prime), y))
    }

    /// Here y may also be p itself.
    #[inline(always)]
    fn sub(self, x: L::V, y: L::V) -> L::V {
        let l = self.l;
        l.add(l.sub(x, y), l.where_below(x, y, l.splat(self.prime)))
    }

    /// With v the factor's value, let m = x·v/p modulo R. Then x·v and m·p have the same low half, so the difference of
    /// their high halves is exactly (x·v − m·p)/R. Both high halves are below p.
    #[inline(always)]
    fn mul(self, x: L::V, factor: RootVector<L::V>) -> L::V {
        let l = self.l;
        let multiple = l.mul_low(x, factor.quotient);
        self.sub(l.mul_high(x, factor.value), l.mul_high(multiple, l.splat(self.prime)))
    }

    #[inline(always)]
    fn product(self, x: L::V, y: L::V) -> L::V {
        self.mul(x, self.prepare(y))
    }

    #[inline(always)]
    fn lift_signed(self, x: L::V) -> L::V {
        let l = self.l;
        let greatest_positive = l.splat((1 << (L::Value::BITS - 1)) - 1);
        l.add(x, l.where_below(greatest_positive, x, l.splat(self.prime)))
    }

    #[inline(always)]
    fn to_integer(self, x: L::V) -> L::V {
        x
    }

    /// A sum is reduced after each term.
    #[inline(always)]
    fn terms(self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn empty_sum(self) -> L::V {
        self.l.splat(0)
    }

    #[inline(always)]
    fn add_product(self, sum: L::V, x: L::V, y: L::V) -> L::V {
        self.add(sum, self.product(x, y))
    }

    #[inline(always)]
    fn finish(self, sum: L::V) -> L::V {
        sum
    }
}
