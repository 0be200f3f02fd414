//! Arithmetic modulo p = φ² − φ + 1, where φ = 2^32. There φ² = φ − 1 and φ³ = −1, so nothing is ever divided.
//!
//! Any word is both narrow and wide.

use crate::kernel::field::arithmetic::{Arithmetic, RootVector};
use crate::kernel::field::interface::Root;
use crate::kernel::simd::Simd64;
use crate::kernel::simd::lanes::WordLanes;

/// The prime 2^64 − 2^32 + 1.
pub(crate) const GOLDILOCKS: u64 = EPSILON.wrapping_neg();

/// 2^64 modulo p.
const EPSILON: u64 = (1 << 32) - 1;

/// With t = this, t·(φ + 1) + t·(φ − 2)·φ = t·p. Both of those limbs lie within 2^31 of 1.5·2^61.
const BIAS_MULTIPLE: u64 = 3 << 28;

#[derive(Clone, Copy)]
pub(in crate::kernel::field) struct Goldilocks<S>(pub(in crate::kernel::field) S);

/// The residue `low` + `high`·φ, with both limbs signed.
#[derive(Clone, Copy)]
pub(super) struct Limbs<V> {
    pub(super) low: V,
    pub(super) high: V,
}

impl<S: Simd64> Goldilocks<S> {
    /// The two halves of a word.
    #[inline(always)]
    pub(super) fn split(self, x: S::W) -> Limbs<S::W> {
        Limbs { low: self.0.low_half(x), high: self.0.high_half(x) }
    }

    /// The product of two words. It is c0 + c1·φ + c2·φ² + c3·φ³ = (c0 − c2 − c3) + (c1 + c2)·φ, where
    ///
    /// ```text
    /// 0 ≤ c0, c1, c3 < φ
    /// 0 ≤ c2 < 3φ
    /// |each limb| < 4φ = 2^34
    /// ```
    #[inline(always)]
    pub(super) fn product_limbs(self, x: S::W, y: S::W) -> Limbs<S::W> {
        let s = self.0;
        let x_high = s.high_half(x);
        let y_high = s.high_half(y);
        // No sum overflows, because (φ − 1)² + (φ − 1) < φ².
        let lowest = s.mul_halves(x, y);
        let first_middle = s.mul_add_halves(s.high_half(lowest), x, y_high);
        let second_middle = s.mul_add_halves(s.low_half(first_middle), x_high, y);
        let highest = s.mul_halves(x_high, y_high);
        let c2 = s.add(s.add(s.high_half(first_middle), s.high_half(second_middle)), s.low_half(highest));
        let low = s.sub(s.sub(s.low_half(lowest), c2), s.high_half(highest));
        Limbs { low, high: s.add(s.low_half(second_middle), c2) }
    }

    /// Adds a multiple of p that brings limbs below 2^61 in size into the range that [`join`](Self::join) takes.
    #[inline(always)]
    pub(super) fn bias(self, x: Limbs<S::W>) -> Limbs<S::W> {
        let s = self.0;
        let low = s.add(x.low, s.splat(BIAS_MULTIPLE * ((1 << 32) + 1)));
        Limbs { low, high: s.add(x.high, s.splat(BIAS_MULTIPLE * ((1 << 32) - 2))) }
    }

    /// The word for limbs from 0 to 3·2^61. Write their value as V = l + h·φ + t·φ², with l, h < φ and t < 2^31.
    ///
    /// Let q = t + c, where c is the carry of h + t past φ. Then V − q·p fits a word, and so can be found modulo 2^64:
    ///
    /// ```text
    /// c = 0:  V − q·p = l + (h + t)·φ − t,              and t ≤ h + t < φ
    /// c = 1:  V − q·p = l + (h + t − φ + 1)·φ − t − 1,  and 1 ≤ h + t − φ + 1 ≤ 2^31
    /// ```
    #[inline(always)]
    pub(super) fn join(self, x: Limbs<S::W>) -> S::W {
        let s = self.0;
        let above_low = s.add(x.high, s.high_half(x.low));
        let quotient = s.high_half(s.add(above_low, s.high_half(above_low)));
        s.mul_add_halves(s.add(x.low, s.shl(x.high, 32)), quotient, s.splat(EPSILON))
    }

    /// Gives 2^64 modulo p in the lanes where x is below y, and zeros in the others.
    #[inline(always)]
    fn epsilon_where_below(self, x: S::W, y: S::W) -> S::W {
        self.0.high_half(self.0.below_mask(x, y))
    }
}

impl<S: Simd64> Arithmetic for Goldilocks<S> {
    type Value = u64;
    type V = S::W;
    type L = WordLanes<S>;
    type Sum = S::W;
    const KEEPS_QUOTIENTS: bool = false;

    #[inline(always)]
    fn lanes(self) -> WordLanes<S> {
        WordLanes(self.0)
    }

    fn prime(self) -> u64 {
        GOLDILOCKS
    }

    fn montgomery_radix(self) -> u64 {
        1
    }

    fn root(self, x: u64) -> Root {
        Root { value: x, quotient: 0 }
    }

    #[inline(always)]
    fn prepare(self, value: S::W) -> RootVector<S::W> {
        RootVector { value, quotient: self.0.splat(0) }
    }

    #[inline(always)]
    fn reduce(self, x: S::W) -> S::W {
        x
    }

    /// With y below p, a sum that has overflowed is below p too, so its correction cannot overflow.
    #[inline(always)]
    fn add(self, x: S::W, y: S::W) -> S::W {
        let y = self.to_integer(y);
        let sum = self.0.add(x, y);
        self.0.add(sum, self.epsilon_where_below(sum, y))
    }

    /// With y below p, a difference that has borrowed is at least 2^32, so its correction cannot borrow.
    #[inline(always)]
    fn sub(self, x: S::W, y: S::W) -> S::W {
        let y = self.to_integer(y);
        self.0.sub(self.0.sub(x, y), self.epsilon_where_below(x, y))
    }

    #[inline(always)]
    fn mul(self, x: S::W, factor: RootVector<S::W>) -> S::W {
        self.product(x, factor.value)
    }

    #[inline(always)]
    fn product(self, x: S::W, y: S::W) -> S::W {
        self.join(self.bias(self.product_limbs(x, y)))
    }

    #[inline(always)]
    fn lift_signed(self, x: S::W) -> S::W {
        self.0.select(x, self.0.add(x, self.0.splat(GOLDILOCKS)), x)
    }

    /// To subtract p is to add 2^64 − p.
    #[inline(always)]
    fn to_integer(self, x: S::W) -> S::W {
        self.0.add(x, self.epsilon_where_below(self.0.splat(GOLDILOCKS - 1), x))
    }

    /// A sum is a word after each term.
    #[inline(always)]
    fn terms(self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn empty_sum(self) -> S::W {
        self.0.splat(0)
    }

    #[inline(always)]
    fn add_product(self, sum: S::W, x: S::W, y: S::W) -> S::W {
        self.add(sum, self.product(x, y))
    }

    #[inline(always)]
    fn finish(self, sum: S::W) -> S::W {
        sum
    }
}
