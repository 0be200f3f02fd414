//! Arithmetic modulo p < 2^50 on `f64`s that hold integers, for CPUs without a 52-bit multiplier.
//!
//! A product of two residues has up to 100 bits. A multiplication gives its rounded value, and a fused multiply-add
//! gives the rounding error exactly, so nothing is lost (van der Hoeven, Lecerf and Quintin, 2016).
//!
//! ```text
//! reduced:  |x| ≤ p/2 + 1 < 2^49, as the results of `reduce` and the values of factors are
//! narrow:   |x| ≤ p
//! wide:     |x| ≤ 2p < 2^51
//! ```
//!
//! The bounds in other files leave out that slack of 1. Each has a margin that covers it, since p is above 2^31.
#![cfg_attr(not(any(test, target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]

use super::operations::{Arithmetic, RootVector};
use crate::kernel::field::interface::Root;
use crate::kernel::rounding::ROUNDER;
use crate::kernel::simd::SimdFloat;
use crate::kernel::simd::lanes::WordLanes;

#[derive(Clone, Copy)]
pub(in crate::kernel::field) struct FusedDoubles<S> {
    s: S,
    prime: u64,
    /// The bits of p as a float.
    float_prime: u64,
    /// The bits of the float nearest to 1/p.
    reciprocal: u64,
}

impl<S: SimdFloat> FusedDoubles<S> {
    pub(in crate::kernel::field) fn new(s: S, prime: u64) -> Self {
        // The levels within a vector are taken as a tight one and a loose one, so there must be two of them.
        const { assert!(S::LANES == 4) };
        assert!((31..50).contains(&prime.ilog2()));
        Self { s, prime, float_prime: (prime as f64).to_bits(), reciprocal: (prime as f64).recip().to_bits() }
    }

    #[inline(always)]
    fn rounder(self) -> S::W {
        self.s.splat(ROUNDER.to_bits())
    }

    /// The integer nearest to `x·y`, which must be below 2^51 in size.
    #[inline(always)]
    fn round_product(self, x: S::W, y: S::W) -> S::W {
        self.s.sub_floats(self.s.mul_add(x, y, self.rounder()), self.rounder())
    }

    /// Subtracts `quotient`·p from x.
    #[inline(always)]
    fn remainder(self, x: S::W, quotient: S::W) -> S::W {
        self.s.sub_mul(quotient, self.s.splat(self.float_prime), x)
    }

    /// Multiplies |x| ≤ 4p by a reduced y. The product is at most p/2 + |x|/8 in size. With q the quotient:
    ///
    /// ```text
    /// |x·y/p| ≤ 2p + 4 < 2^51, so it can be rounded
    /// |q − x·y/p| ≤ 1/2 + 2^-52·|x·y|/p, as the reciprocal and one product are each rounded once
    /// |x·y − q·p| ≤ p/2 + 2^-52·|x|·2^49 = p/2 + |x|/8
    /// ```
    ///
    /// That is the sum of two parts. Both are integers below 2^53 in size, and so are exact. If y/p is known, the
    /// quotient need not wait for the product.
    #[inline(always)]
    fn mul_by_reduced(self, x: S::W, y: S::W, y_over_prime: Option<S::W>) -> S::W {
        let rounded = self.s.mul_floats(x, y);
        let quotient = match y_over_prime {
            Some(y_over_prime) => self.round_product(x, y_over_prime),
            None => self.round_product(rounded, self.s.splat(self.reciprocal)),
        };
        let rounding_error = self.s.mul_sub(x, y, rounded);
        self.s.add_floats(self.remainder(rounded, quotient), rounding_error)
    }
}

impl<S: SimdFloat> Arithmetic for FusedDoubles<S> {
    type Value = u64;
    type V = S::W;
    type L = WordLanes<S>;
    type Sum = S::W;
    const KEEPS_QUOTIENTS: bool = false;
    const IS_SHARED: bool = true;

    #[inline(always)]
    fn lanes(self) -> WordLanes<S> {
        WordLanes(self.s)
    }

    fn prime(self) -> u64 {
        self.prime
    }

    fn montgomery_radix(self) -> u64 {
        1
    }

    /// The value is the residue nearest to zero.
    fn root(self, x: u64) -> Root {
        let value = if 2 * x > self.prime { x as f64 - self.prime as f64 } else { x as f64 };
        Root { value: value.to_bits(), quotient: 0 }
    }

    #[inline(always)]
    fn prepare(self, value: S::W) -> RootVector<S::W> {
        self.root_vector(self.reduce(value), value)
    }

    /// One multiplication finds the quotient, which is less work than to keep it in a table.
    #[inline(always)]
    fn root_vector(self, value: S::W, _quotient: S::W) -> RootVector<S::W> {
        RootVector { value, quotient: self.s.mul_floats(value, self.s.splat(self.reciprocal)) }
    }

    /// This takes more than wide values. With q the quotient:
    ///
    /// ```text
    /// |x| < 2^53
    /// |q − x/p| ≤ 1/2 + 2^-53·|x|/p, as the reciprocal is rounded
    /// |x − q·p| ≤ p/2 + 2^-53·|x| ≤ p/2 + 1
    /// ```
    #[inline(always)]
    fn reduce(self, x: S::W) -> S::W {
        self.remainder(x, self.round_product(x, self.s.splat(self.reciprocal)))
    }

    /// `reduce` and `mul` give less than they promise, and take more, which leaves room to skip this.
    #[inline(always)]
    fn reduce_if_tight(self, x: S::W) -> S::W {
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

    #[inline(always)]
    fn mul(self, x: S::W, factor: RootVector<S::W>) -> S::W {
        self.mul_by_reduced(x, factor.value, Some(factor.quotient))
    }

    #[inline(always)]
    fn product(self, x: S::W, y: S::W) -> S::W {
        self.mul_by_reduced(x, self.reduce(y), None)
    }

    /// Adding an integer below 2^51 in size to the bits of [`ROUNDER`] gives the float `ROUNDER + x`.
    #[inline(always)]
    fn lift_signed(self, x: S::W) -> S::W {
        self.s.sub_floats(self.s.add(x, self.rounder()), self.rounder())
    }

    #[inline(always)]
    fn lift(self, x: S::W) -> S::W {
        self.lift_signed(x)
    }

    /// This undoes `lift` on the reduced value, and adds p if the result is negative.
    #[inline(always)]
    fn to_integer(self, x: S::W) -> S::W {
        let s = self.s;
        let balanced = s.sub(s.add_floats(self.reduce(x), self.rounder()), self.rounder());
        s.select(balanced, s.add(balanced, s.splat(self.prime)), balanced)
    }

    /// ```text
    /// |term| ≤ p/2 + p/8, since one factor is reduced and the other is narrow
    /// |sum|  ≤ 12·5p/8 < 8p < 2^53
    /// ```
    #[inline(always)]
    fn terms(self) -> usize {
        12
    }

    #[inline(always)]
    fn empty_sum(self) -> S::W {
        self.s.splat(0)
    }

    #[inline(always)]
    fn add_product(self, sum: S::W, x: S::W, y: S::W) -> S::W {
        self.s.add_floats(sum, self.mul_by_reduced(x, y, None))
    }

    #[inline(always)]
    fn finish(self, sum: S::W) -> S::W {
        self.reduce(sum)
    }
}
