//! One integer, borrowed in two's complement.

use num_bigint::{BigInt, BigUint, Sign};

/// An integer in its shortest form, so that equal values compare equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry<'a> {
    Word(i64),
    /// Two or more limbs, lowest first. The top one is not a mere extension of the sign.
    Long(&'a [u64]),
}

/// The limb that extends the sign of `limb`.
#[inline(always)]
pub(crate) fn extension(limb: u64) -> u64 {
    (limb as i64 >> 63) as u64
}

/// Negates in two's complement.
#[inline]
pub(crate) fn negate(limbs: &mut [u64]) {
    let mut carry = true;
    for limb in limbs {
        (*limb, carry) = (!*limb).overflowing_add(carry.into());
    }
}

/// Adds `other` to `sum`, modulo the range of the shorter.
#[inline(always)]
pub(crate) fn add_limbs(sum: &mut [u64], other: impl Iterator<Item = u64>) {
    let mut carry = 0;
    for (limb, other) in sum.iter_mut().zip(other) {
        let total = u128::from(*limb) + u128::from(other) + carry;
        (*limb, carry) = (total as u64, total >> 64);
    }
}

/// Adds `factor·entry·2^shift` to `sum`, modulo the range of its limbs.
#[inline]
pub(crate) fn add_shifted(sum: &mut [u64], entry: Entry, shift: usize, factor: i64) {
    // With |carry| ≤ 2^63, the total below stays inside an `i128`.
    let (mut carry, mut below) = (0i128, 0);
    for (at, limb) in sum.iter_mut().skip(shift / 64).enumerate() {
        let digit = entry.limb(at);
        let shifted = (((u128::from(digit) << 64) | u128::from(below)) << (shift % 64) >> 64) as u64;
        let total = i128::from(factor) * i128::from(shifted) + i128::from(*limb) + carry;
        (*limb, carry, below) = (total as u64, total >> 64, digit);
    }
}

impl<'a> Entry<'a> {
    /// From one or more limbs.
    #[inline(always)]
    pub(crate) fn from_limbs(mut limbs: &'a [u64]) -> Self {
        while let [.., below, top] = *limbs {
            if top != extension(below) {
                return Self::Long(limbs);
            }
            limbs = &limbs[..limbs.len() - 1];
        }
        Self::Word(limbs[0] as i64)
    }

    /// Calls `read` on the integer with this sign and magnitude.
    pub(crate) fn with_magnitude<R>(negative: bool, magnitude: &BigUint, read: impl FnOnce(Entry) -> R) -> R {
        let (mut short, mut long) = ([0; 5], Vec::new());
        let digits = magnitude.iter_u64_digits();
        let limbs = short.get_mut(..=digits.len()).unwrap_or_else(|| {
            long.resize(digits.len() + 1, 0);
            &mut long
        });
        limbs.iter_mut().zip(digits).for_each(|(limb, digit)| *limb = digit);
        if negative {
            negate(limbs);
        }
        read(Entry::from_limbs(limbs))
    }

    #[inline(always)]
    pub(crate) fn limb_count(self) -> usize {
        match self {
            Self::Word(_) => 1,
            Self::Long(limbs) => limbs.len(),
        }
    }

    #[inline(always)]
    pub(crate) fn limbs(&self) -> &[u64] {
        match self {
            Self::Word(word) => std::slice::from_ref(bytemuck::cast_ref(word)),
            Self::Long(limbs) => limbs,
        }
    }

    /// Limb `at`, for any `at`.
    #[inline(always)]
    pub(crate) fn limb(self, at: usize) -> u64 {
        match self {
            Self::Word(x) if at == 0 => x as u64,
            Self::Word(x) => extension(x as u64),
            Self::Long(limbs) => limbs.get(at).copied().unwrap_or_else(|| extension(limbs[limbs.len() - 1])),
        }
    }

    /// The 64 bits from bit `at` on.
    #[inline(always)]
    pub(crate) fn window(self, at: usize) -> u64 {
        ((u128::from(self.limb(at / 64)) | (u128::from(self.limb(at / 64 + 1)) << 64)) >> (at % 64)) as u64
    }

    #[inline(always)]
    pub(crate) fn is_negative(self) -> bool {
        (self.limb(self.limb_count() - 1) as i64) < 0
    }

    /// The least width that holds the value with its sign.
    #[inline(always)]
    pub(crate) fn bits(self) -> usize {
        let top = self.limb(self.limb_count() - 1);
        64 * self.limb_count() + 1 - (top ^ extension(top)).leading_zeros() as usize
    }

    /// Fills `limbs` with the value modulo their range.
    #[inline(always)]
    pub(crate) fn write(self, limbs: &mut [u64]) {
        let own = self.limbs();
        let sign = extension(own[own.len() - 1]);
        limbs.iter_mut().enumerate().for_each(|(at, limb)| *limb = own.get(at).copied().unwrap_or(sign));
    }

    pub(crate) fn to_bigint(self) -> BigInt {
        match self {
            Self::Word(x) => x.into(),
            Self::Long(&[low, high]) => (i128::from(low) | (i128::from(high) << 64)).into(),
            Self::Long(limbs) if self.is_negative() => {
                let mut size = limbs.to_vec();
                negate(&mut size);
                from_size(Sign::Minus, &size)
            }
            Self::Long(limbs) => from_size(Sign::Plus, limbs),
        }
    }
}

fn from_size(sign: Sign, limbs: &[u64]) -> BigInt {
    if cfg!(target_endian = "little") {
        return BigInt::from_slice(sign, bytemuck::cast_slice(limbs));
    }
    BigInt::new(sign, limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}
