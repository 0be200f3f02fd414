//! Arithmetic modulo one machine word.

use num_integer::Integer;
use num_modular::Normalized2by1Divisor;

/// The inverse of `x` modulo `modulus`, if there is one.
pub(crate) fn inverse(x: u64, modulus: u64) -> Option<u64> {
    let found = i128::from(x).extended_gcd(&i128::from(modulus));
    (found.gcd == 1).then(|| found.x.rem_euclid(modulus.into()) as u64)
}

/// The inverse of an odd number modulo 2^64, by Newton's iteration: each step doubles the 3 right bits of the start.
pub(crate) const fn wrapping_inverse(x: u64) -> u64 {
    let (mut inverse, mut bits) = (x, 3);
    while bits < 64 {
        (inverse, bits) = (inverse.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(inverse))), 2 * bits);
    }
    inverse
}

pub(crate) fn mul(x: u64, y: u64, modulus: u64) -> u64 {
    (u128::from(x) * u128::from(y) % u128::from(modulus)) as u64
}

pub(crate) fn pow(x: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1 % modulus, |power, bit| {
        let square = mul(power, power, modulus);
        if (exponent >> bit) & 1 == 1 { mul(square, x, modulus) } else { square }
    })
}

/// Remainders by one word, through a reciprocal (Möller and Granlund, 2011).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divisor {
    pub(crate) value: u64,
    normalized: Normalized2by1Divisor<u64>,
    shift: u32,
}

impl Divisor {
    /// `value` is not 0.
    pub(crate) const fn new(value: u64) -> Self {
        let shift = value.leading_zeros();
        Self { value, normalized: Normalized2by1Divisor::<u64>::new(value << shift), shift }
    }

    /// The quotient and remainder of `high·2^64 + low`, where `high` is below the divisor.
    #[inline(always)]
    pub(crate) fn div_rem(self, high: u64, low: u64) -> (u64, u64) {
        let (quotient, rest) =
            self.normalized.div_rem_2by1(((u128::from(high) << 64) | u128::from(low)) << (self.shift % 64));
        (quotient, rest >> (self.shift % 64))
    }

    /// The residue from 0 up of the number with these limbs in two's complement, highest first.
    #[inline(always)]
    pub(crate) fn residue(self, mut limbs: impl Iterator<Item = u64>) -> u64 {
        let top = limbs.next().unwrap_or(0);
        // A negative number is one less than the negative of its complement.
        let sign = (top as i64 >> 63) as u64;
        let start = if top ^ sign < self.value { top ^ sign } else { self.div_rem(0, top ^ sign).1 };
        let rest = limbs.fold(start, |rest, limb| self.div_rem(rest, limb ^ sign).1);
        if sign == 0 { rest } else { self.value - 1 - rest }
    }
}
