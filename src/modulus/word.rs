//! Arithmetic modulo one word of 64 bits.
//!
//! The free functions divide, and suit work that is done once. [`Divisor`] and [`Weights`] prepare a modulus, so that
//! many remainders take only multiplications.

use crate::kernel::inverse_modulo;
pub(crate) use crate::kernel::{mul_modulo as mul, wrapping_inverse};
use crate::storage::extension;
use num_modular::Normalized2by1Divisor;

/// The inverse of `x` modulo `modulus`, if there is one.
pub(crate) fn inverse(x: u64, modulus: u64) -> Option<u64> {
    let inverse = inverse_modulo(x % modulus, modulus)?;
    Some(if inverse < 0 { modulus.wrapping_add_signed(inverse) } else { inverse as u64 })
}

/// `x` to the power `exponent`, modulo `modulus`.
pub(crate) fn pow(x: u64, exponent: u64, modulus: u64) -> u64 {
    let mut power = 1 % modulus;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        power = mul(power, power, modulus);
        if (exponent >> bit) & 1 == 1 {
            power = mul(power, x, modulus);
        }
    }
    power
}

/// Remainders by one word, through a reciprocal (Möller and Granlund, 2011).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divisor {
    pub(crate) value: u64,
    /// The value shifted left until its top bit is set, with the reciprocal of that.
    normalized: Normalized2by1Divisor<u64>,
    shift: u32,
}

impl Divisor {
    /// Prepares division by `value`, which is not 0.
    pub(crate) const fn new(value: u64) -> Self {
        let shift = value.leading_zeros();
        Self { value, normalized: Normalized2by1Divisor::<u64>::new(value << shift), shift }
    }

    /// The quotient and remainder of `high·2^64 + low`, where `high` is below the divisor.
    #[inline(always)]
    pub(crate) fn div_rem(self, high: u64, low: u64) -> (u64, u64) {
        // The remainder changes nothing, but tells the compiler that the shift is by less than a word.
        let shift = self.shift % 64;
        let dividend = (u128::from(high) << 64) | u128::from(low);
        let (quotient, remainder) = self.normalized.div_rem_2by1(dividend << shift);
        (quotient, remainder >> shift)
    }

    /// The remainder of `high·2^64 + low`, where `high` is below the divisor.
    #[inline(always)]
    fn remainder(self, high: u64, low: u64) -> u64 {
        let (_, remainder) = self.div_rem(high, low);
        remainder
    }

    /// The residue, from 0 up, of the number with these limbs in two's complement, highest first.
    #[inline(always)]
    pub(crate) fn residue(self, mut limbs: impl Iterator<Item = u64>) -> u64 {
        let top = limbs.next().unwrap_or(0);
        // A negative x is −1 − y, where y is its complement. So y is what gets divided.
        let sign = extension(top);
        let top = top ^ sign;
        let mut remainder = if top < self.value { top } else { self.remainder(0, top) };
        for limb in limbs {
            remainder = self.remainder(remainder, limb ^ sign);
        }
        if sign == 0 { remainder } else { self.value - 1 - remainder }
    }
}

/// Residues of integers of one width modulo a word below 2^63, with no branch: the sum of each limb times its weight.
pub(crate) struct Weights {
    modulus: u64,
    limbs: Vec<LimbWeight>,
    /// The top limb is made unsigned by a flip of its sign bit. This residue takes away what the flip adds.
    offset: u64,
}

/// The weight of limb i, prepared for Shoup's multiplication.
#[derive(Clone, Copy)]
struct LimbWeight {
    /// 2^(64·i) modulo the modulus.
    value: u64,
    /// ⌊value·2^64/modulus⌋.
    quotient: u64,
}

impl Weights {
    /// The weights for integers of `width` limbs, or `None` if the modulus is not below 2^63.
    pub(crate) fn new(modulus: u64, width: usize) -> Option<Self> {
        if modulus >> 63 != 0 {
            return None;
        }
        let radix = ((1u128 << 64) % u128::from(modulus)) as u64;
        let mut limbs = Vec::with_capacity(width);
        let mut value = 1 % modulus;
        for _ in 0..width {
            let quotient = ((u128::from(value) << 64) / u128::from(modulus)) as u64;
            limbs.push(LimbWeight { value, quotient });
            value = mul(value, radix, modulus);
        }
        let added_by_flip = mul(limbs[width - 1].value, 1 << 63, modulus);
        Some(Self { modulus, limbs, offset: (modulus - added_by_flip) % modulus })
    }

    /// The residue, from 0 up, of the integer whose limbs in two's complement are `limb(0)` to `limb(width − 1)`.
    ///
    /// `width` is the one given to [`new`](Self::new). It should be a constant, so that the loop unrolls.
    #[inline(always)]
    pub(crate) fn residue(&self, width: usize, limb: impl Fn(usize) -> u64) -> u64 {
        let mut sum = self.offset;
        for (at, weight) in self.limbs[..width].iter().enumerate() {
            let is_top = at + 1 == width;
            let x = limb(at) ^ (u64::from(is_top) << 63);
            // With m the modulus:
            //   x·value/m − 2 < estimate ≤ x·value/m
            //   0 ≤ term < 2m < 2^64
            let estimate = ((u128::from(x) * u128::from(weight.quotient)) >> 64) as u64;
            let term = x.wrapping_mul(weight.value).wrapping_sub(estimate.wrapping_mul(self.modulus));
            sum = self.reduce_once(sum + self.reduce_once(term));
        }
        sum
    }

    /// The residue of a number below twice the modulus.
    #[inline(always)]
    fn reduce_once(&self, x: u64) -> u64 {
        x.min(x.wrapping_sub(self.modulus))
    }
}
