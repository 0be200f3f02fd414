//! Arithmetic modulo an odd number of a few limbs, without division (Montgomery, 1985).

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

/// A residue times 2^(64·L), below the modulus.
pub(super) type Residue<const L: usize> = [u64; L];

pub(super) struct Montgomery<'a, const L: usize> {
    pub(super) modulus: &'a BigUint,
    limbs: [u64; L],
    /// −1/modulus modulo 2^64.
    inverse: u64,
}

fn to_limbs<const L: usize>(x: &BigUint) -> [u64; L] {
    let mut digits = x.iter_u64_digits();
    std::array::from_fn(|_| digits.next().unwrap_or(0))
}

impl<'a, const L: usize> Montgomery<'a, L> {
    /// `modulus` is odd and leaves the top bit free, so that a sum of two residues fits.
    pub(super) fn new(modulus: &'a BigUint) -> Self {
        assert!(modulus.is_odd() && modulus.bits() < 64 * L as u64);
        let limbs = to_limbs::<L>(modulus);
        Self { modulus, limbs, inverse: crate::modulus::word::wrapping_inverse(limbs[0]).wrapping_neg() }
    }

    pub(super) fn residue(&self, x: impl Into<BigUint>) -> Residue<L> {
        to_limbs(&((x.into() << (64 * L)) % self.modulus))
    }

    /// What `x` shares with the modulus, unless that is nothing or everything.
    pub(super) fn proper_divisor(&self, x: Residue<L>) -> Option<BigUint> {
        let number = x.iter().rev().fold(BigUint::ZERO, |high, &limb| (high << 64u8) + limb);
        Some(number.gcd(self.modulus)).filter(|divisor| !divisor.is_one() && divisor != self.modulus)
    }

    #[inline(always)]
    pub(super) fn add(&self, x: Residue<L>, y: Residue<L>) -> Residue<L> {
        self.sub(add(x, y), self.limbs)
    }

    /// Also brings `x` below the modulus, if it is below twice that and `y` is the modulus.
    #[inline(always)]
    pub(super) fn sub(&self, mut x: Residue<L>, y: Residue<L>) -> Residue<L> {
        let mut borrow = 0i128;
        for (x, y) in x.iter_mut().zip(y) {
            let total = i128::from(*x).wrapping_sub(y.into()).wrapping_add(borrow);
            (*x, borrow) = (total as u64, total >> 64);
        }
        add(x, self.limbs.map(|limb| limb & borrow as u64))
    }

    #[inline(always)]
    pub(super) fn mul(&self, x: Residue<L>, y: Residue<L>) -> Residue<L> {
        // The running value stays below twice the modulus, so the two carries never overflow their limb.
        let mut sum = [0; L];
        for x in x {
            let (low, mut carry) = mul_add(x, y[0], sum[0], 0);
            let quotient = low.wrapping_mul(self.inverse);
            let (_, mut reduction_carry) = mul_add(quotient, self.limbs[0], low, 0);
            for j in 1..L {
                (sum[j], carry) = mul_add(x, y[j], sum[j], carry);
                (sum[j - 1], reduction_carry) = mul_add(quotient, self.limbs[j], sum[j], reduction_carry);
            }
            sum[L - 1] = carry + reduction_carry;
        }
        self.sub(sum, self.limbs)
    }

    /// `exponent` is at least 1.
    pub(super) fn pow(&self, x: Residue<L>, exponent: usize) -> Residue<L> {
        (0..exponent.ilog2()).rev().fold(x, |power, bit| {
            let square = self.mul(power, power);
            if (exponent >> bit) & 1 == 1 { self.mul(square, x) } else { square }
        })
    }
}

#[inline(always)]
fn add<const L: usize>(mut x: [u64; L], y: [u64; L]) -> [u64; L] {
    let mut carry = 0;
    for (x, y) in x.iter_mut().zip(y) {
        (*x, carry) = mul_add(*x, 1, y, carry);
    }
    x
}

/// The limbs of `x·y + a + b`, which cannot overflow them.
#[inline(always)]
fn mul_add(x: u64, y: u64, a: u64, b: u64) -> (u64, u64) {
    let total = (u128::from(x) * u128::from(y)).wrapping_add(a.into()).wrapping_add(b.into());
    (total as u64, (total >> 64) as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_division_at_the_widest_modulus() {
        let modulus = (BigUint::one() << 191u8) - 19u8;
        let ring = Montgomery::<3>::new(&modulus);
        let values = [BigUint::ZERO, BigUint::one(), &modulus - 1u8, &modulus / 3u8];
        for (x, y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
            let (a, b) = (ring.residue(x.clone()), ring.residue(y.clone()));
            assert_eq!(ring.mul(a, b), ring.residue(x * y));
            assert_eq!(ring.add(a, b), ring.residue(x + y));
            assert_eq!(ring.sub(a, b), ring.residue(x + &modulus - y));
        }
    }
}
