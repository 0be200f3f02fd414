//! Lanes of 64 bits on any instruction set. No vector unit multiplies whole words, so products are made from halves.

use super::traits::{IntegerLanes, Lanes};
use crate::kernel::simd::Simd64;

#[derive(Clone, Copy)]
pub(in crate::kernel) struct WordLanes<S>(pub(in crate::kernel) S);

impl<S: Simd64> Lanes for WordLanes<S> {
    type Value = u64;
    type V = S::W;
    const LANES: usize = S::LANES;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }

    #[inline(always)]
    fn splat(self, x: u64) -> S::W {
        self.0.splat(x)
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> S::W {
        self.0.load(from)
    }

    #[inline(always)]
    fn store(self, to: &mut [u64], x: S::W) {
        self.0.store(to, x);
    }

    #[inline(always)]
    fn load_words(self, from: &[u64]) -> S::W {
        self.0.load(from)
    }

    #[inline(always)]
    fn store_words(self, to: &mut [u64], x: S::W) {
        self.0.store(to, x);
    }

    #[inline(always)]
    fn load_spread(self, from: &[u64], count: usize) -> S::W {
        self.0.load_spread(from, count)
    }

    #[inline(always)]
    fn exchange(self, x: S::W, y: S::W, distance: usize) -> (S::W, S::W) {
        self.0.exchange(x, y, distance)
    }

    #[inline(always)]
    fn zip(self, x: S::W, y: S::W) -> (S::W, S::W) {
        self.0.zip(x, y)
    }

    #[inline(always)]
    fn unzip(self, x: S::W, y: S::W) -> (S::W, S::W) {
        self.0.unzip(x, y)
    }
}

impl<S: Simd64> IntegerLanes for WordLanes<S> {
    #[inline(always)]
    fn add(self, x: S::W, y: S::W) -> S::W {
        self.0.add(x, y)
    }

    #[inline(always)]
    fn sub(self, x: S::W, y: S::W) -> S::W {
        self.0.sub(x, y)
    }

    #[inline(always)]
    fn mul_low(self, x: S::W, y: S::W) -> S::W {
        let s = self.0;
        let middle = s.mul_add_halves(s.mul_halves(x, s.high_half(y)), s.high_half(x), y);
        s.mul_add_halves(s.shl(middle, 32), x, y)
    }

    /// No sum overflows, because (2^32 − 1)² + 2·(2^32 − 1) < 2^64.
    #[inline(always)]
    fn mul_high(self, x: S::W, y: S::W) -> S::W {
        let s = self.0;
        let lowest = s.mul_halves(x, y);
        let first_middle = s.mul_add_halves(s.high_half(lowest), x, s.high_half(y));
        let second_middle = s.mul_add_halves(s.low_half(first_middle), s.high_half(x), y);
        let carries = s.add(s.high_half(first_middle), s.high_half(second_middle));
        s.mul_add_halves(carries, s.high_half(x), s.high_half(y))
    }

    #[inline(always)]
    fn where_below(self, x: S::W, y: S::W, value: S::W) -> S::W {
        self.0.and(self.0.below_mask(x, y), value)
    }
}
