//! A modulus m from 1 to 2^64, and the reduction of one number to its balanced residue.
//!
//! A balanced residue lies from −⌊m/2⌋ to ⌈m/2⌉ − 1, so it fits an `i64` for every such modulus.

use crate::kernel::field::{inverse_modulo, wrapping_inverse};
use num_modular::Normalized2by1Divisor;

/// A modulus, with the constants that reduce by it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordModulus {
    pub(crate) value: u128,
    /// This is ⌊m/2⌋, which no balanced residue exceeds in size.
    pub(super) half: u64,
    /// The `f64` nearest to 1/m.
    pub(super) reciprocal: f64,
    /// Shifted left by this many bits, the modulus fills a word.
    pub(super) shift: u32,
    /// The modulus after that shift, or `None` for 2^64.
    divisor: Option<Normalized2by1Divisor<u64>>,
    /// [`reduce_shifted`](Self::reduce_shifted) adds this to make its dividend positive.
    offset: u128,
}

impl WordModulus {
    /// Prepares `value`, if it is from 1 to 2^64.
    pub(crate) fn new(value: u128) -> Option<Self> {
        if !(1..=1 << 64).contains(&value) {
            return None;
        }
        let word = u64::try_from(value).ok();
        let half = (value / 2) as u64;
        let shift = word.map_or(0, u64::leading_zeros);
        let float = word.map_or(64f64.exp2(), |word| word as f64);
        Some(Self {
            value,
            half,
            reciprocal: float.recip(),
            shift,
            divisor: word.map(|word| Normalized2by1Divisor::<u64>::new(word << shift)),
            offset: ((value << 63) + u128::from(half)) << shift,
        })
    }

    /// The bits of the narrowest two's complement that holds every balanced residue.
    pub(crate) fn residue_bits(self) -> u32 {
        (u128::BITS - (self.value - 1).leading_zeros()).max(1)
    }

    /// Gives the balanced residue of x from x·2^`shift`, by one division (Möller and Granlund, 2011).
    ///
    /// ```text
    /// |x| ≤ (2^63 − 1)·m
    /// 0 ≤ x + 2^63·m + ⌊m/2⌋ < 2^64·m,  so the quotient fits a word
    /// ```
    #[inline(always)]
    pub(super) fn reduce_shifted(self, shifted: i128) -> i64 {
        let Some(divisor) = self.divisor else { return shifted as i64 };
        let (_, remainder) = divisor.div_rem_2by1(self.offset.wrapping_add_signed(shifted));
        (remainder >> self.shift).wrapping_sub(self.half) as i64
    }

    /// Gives the balanced residue of x, where |x| ≤ (2^63 − 1)·m.
    #[inline(always)]
    pub(crate) fn reduce(self, x: i128) -> i64 {
        self.reduce_shifted(x << (self.shift % 64))
    }

    /// Multiplies two balanced residues.
    #[inline(always)]
    pub(crate) fn mul(self, x: i64, y: i64) -> i64 {
        self.reduce(i128::from(x) * i128::from(y))
    }

    /// The inverse of a balanced residue, if it is a unit.
    pub(crate) fn invert(self, x: i64) -> Option<i64> {
        // Most residues that are no units share the factor 2 with the modulus.
        if x % 2 == 0 && self.value.is_multiple_of(2) {
            return None;
        }
        let Ok(modulus) = u64::try_from(self.value) else { return Some(wrapping_inverse(x as u64) as i64) };
        inverse_modulo(x.unsigned_abs(), modulus)
            .map(|inverse| self.reduce(i128::from(inverse) * i128::from(x.signum())))
    }
}
