//! The transform of length 8 modulo 2^64 − 2^32 + 1, by shifts and additions alone.
//!
//! Its root is ω = −2^24, so ω² = 2^48 and ω³ = −2^72. With φ = 2^32, a shift by 32 bits only moves the limbs:
//!
//! ```text
//! (a + b·φ)·φ  = −b + (a + b)·φ
//! (a + b·φ)·φ² = −(a + b) + a·φ
//! ```
//!
//! No value is shifted twice, so the limbs need no reduction from the first level to the last:
//!
//! ```text
//! inputs:                |limb| < 2^34
//! sums and differences:  |limb| < 2^35, and 2^36 after two levels
//! times 2^24:            |limb| < 2^59
//! times 2^48 or 2^72:    |limb| < 2^53
//! outputs:               |limb| < 2^60
//! ```

use super::arithmetic::{Goldilocks, Limbs};
use crate::kernel::simd::Simd64;

/// The root ω of order 8.
pub(super) const EIGHTH_ROOT: u64 = super::arithmetic::GOLDILOCKS - (1 << 24);

impl<S: Simd64> Goldilocks<S> {
    /// X_m = Σ x_k·ω^(m·k), for m from 0 to 7.
    #[inline(always)]
    pub(super) fn transform_8(self, x: [Limbs<S::W>; 8]) -> [S::W; 8] {
        // Every output is x_0 plus other terms, so this one bias serves them all.
        let (s0, u0) = self.sum_and_difference(self.bias(x[0]), x[4]);
        let (s2, u2) = self.sum_and_difference(x[2], x[6]);
        let (s1, u1) = self.sum_and_difference(x[1], x[5]);
        let (s3, u3) = self.sum_and_difference(x[3], x[7]);

        // The even outputs are the transform of length 4 of the sums.
        let (even_sum, even_difference) = self.sum_and_difference(s0, s2);
        let (odd_sum, odd_difference) = self.sum_and_difference(s1, s3);
        let (x0, x4) = self.outputs(even_sum, odd_sum);
        let (x2, x6) = self.outputs(even_difference, self.times_2_to_48(odd_difference));

        // X_1 = u0 + ω²·u2 + (ω·u1 + ω³·u3), and X_3 = u0 − ω²·u2 + (ω³·u1 + ω·u3).
        let (plus, minus) = self.sum_and_difference(u0, self.times_2_to_48(u2));
        let (x5, x1) = self.outputs(plus, self.odd_terms(u1, u3));
        let (x7, x3) = self.outputs(minus, self.odd_terms(u3, u1));
        [x0, x1, x2, x3, x4, x5, x6, x7]
    }

    #[inline(always)]
    fn sum_and_difference(self, x: Limbs<S::W>, y: Limbs<S::W>) -> (Limbs<S::W>, Limbs<S::W>) {
        let s = self.0;
        let sum = Limbs { low: s.add(x.low, y.low), high: s.add(x.high, y.high) };
        (sum, Limbs { low: s.sub(x.low, y.low), high: s.sub(x.high, y.high) })
    }

    /// The words of x + y and x − y, where x has the bias.
    #[inline(always)]
    fn outputs(self, x: Limbs<S::W>, y: Limbs<S::W>) -> (S::W, S::W) {
        let (sum, difference) = self.sum_and_difference(x, y);
        (self.join(sum), self.join(difference))
    }

    /// x·2^16·φ.
    #[inline(always)]
    fn times_2_to_48(self, x: Limbs<S::W>) -> Limbs<S::W> {
        let s = self.0;
        Limbs { low: s.sub(s.splat(0), s.shl(x.high, 16)), high: s.shl(s.add(x.low, x.high), 16) }
    }

    /// x·2^24 + y·2^8·φ², which is −(ω·x + ω³·y).
    #[inline(always)]
    fn odd_terms(self, x: Limbs<S::W>, y: Limbs<S::W>) -> Limbs<S::W> {
        let s = self.0;
        let low = s.sub(s.shl(x.low, 24), s.shl(s.add(y.low, y.high), 8));
        Limbs { low, high: s.add(s.shl(x.high, 24), s.shl(y.low, 8)) }
    }
}
