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

/// Residues of integers of one width modulo a word below 2^63, with no branch: each limb times its weight, by Shoup's
/// precomputed quotients.
pub(crate) struct Weights {
    modulus: u64,
    /// 2^(64·i) modulo the modulus, and that times 2^64 over the modulus.
    limbs: Vec<(u64, u64)>,
    /// Makes up for flipping the sign bit, which makes the top limb unsigned.
    offset: u64,
}

impl Weights {
    pub(crate) fn new(modulus: u64, width: usize) -> Option<Self> {
        let radix = ((1u128 << 64) % u128::from(modulus)) as u64;
        let powers = std::iter::successors(Some(1 % modulus), |&power| Some(mul(power, radix, modulus))).take(width);
        let limbs: Vec<(u64, u64)> =
            powers.map(|power| (power, ((u128::from(power) << 64) / u128::from(modulus)) as u64)).collect();
        (modulus >> 63 == 0).then(|| Self {
            modulus,
            offset: (modulus - mul(limbs[width - 1].0, 1 << 63, modulus)) % modulus,
            limbs,
        })
    }

    /// From 0 up, for `width` limbs in two's complement. `width` is the one given before, and best a constant.
    #[inline(always)]
    pub(crate) fn residue(&self, width: usize, limb: impl Fn(usize) -> u64) -> u64 {
        let (below, mut sum) = (|x: u64| x.min(x.wrapping_sub(self.modulus)), self.offset);
        for (at, &(weight, quotient)) in self.limbs[..width].iter().enumerate() {
            let x = limb(at) ^ (u64::from(at + 1 == width) << 63);
            let estimate = ((u128::from(x) * u128::from(quotient)) >> 64) as u64;
            sum = below(sum + below(x.wrapping_mul(weight).wrapping_sub(estimate.wrapping_mul(self.modulus))));
        }
        sum
    }
}
