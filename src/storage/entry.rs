//! One integer, borrowed in two's complement.

use super::limbs::{extension, join_limbs, negate};
use num_bigint::{BigInt, BigUint, Sign};
use smallvec::SmallVec;

/// A `BigInt` is converted on the stack if its magnitude and its sign fit this many limbs.
const STACK_LIMBS: usize = 9;

/// An integer in its shortest form, so that equal values compare equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry<'a> {
    /// An integer that fits one signed word.
    Word(i64),
    /// Two or more limbs, lowest first. The top one is not a mere extension of the sign.
    Long(&'a [u64]),
}

impl<'a> Entry<'a> {
    /// The integer in one or more limbs, without those at the top that only extend its sign.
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
    #[inline]
    pub(crate) fn with_magnitude<R>(negative: bool, magnitude: &BigUint, read: impl FnOnce(Entry) -> R) -> R {
        let mut on_stack;
        let mut on_heap;
        read(match i64::try_from(magnitude) {
            Ok(word) => Entry::Word(if negative { -word } else { word }),
            Err(_) => {
                on_stack = [0; STACK_LIMBS];
                on_heap = Vec::new();
                from_magnitude(negative, magnitude, &mut on_stack, &mut on_heap)
            }
        })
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

    /// The limb at index `at`. Past the top limb, the sign goes on.
    #[inline(always)]
    pub(crate) fn limb(self, at: usize) -> u64 {
        match self {
            Self::Word(word) if at == 0 => word as u64,
            Self::Word(word) => extension(word as u64),
            Self::Long(limbs) => limbs.get(at).copied().unwrap_or_else(|| extension(limbs[limbs.len() - 1])),
        }
    }

    /// The 64 bits from bit `at` on.
    #[inline(always)]
    pub(crate) fn window(self, at: usize) -> u64 {
        let low = self.limb(at / 64);
        let high = self.limb(at / 64 + 1);
        (join_limbs(low, high) >> (at % 64)) as u64
    }

    #[inline(always)]
    pub(crate) fn is_negative(self) -> bool {
        (self.top_limb() as i64) < 0
    }

    /// The least width that holds the value with its sign.
    #[inline(always)]
    pub(crate) fn bits(self) -> usize {
        let top = self.top_limb();
        let sign_bits = (top ^ extension(top)).leading_zeros() as usize;
        64 * self.limb_count() + 1 - sign_bits
    }

    #[inline(always)]
    fn top_limb(self) -> u64 {
        self.limb(self.limb_count() - 1)
    }

    /// Fills `limbs` with the value modulo their range.
    #[inline(always)]
    pub(crate) fn write(self, limbs: &mut [u64]) {
        let own = self.limbs();
        let sign = extension(own[own.len() - 1]);
        for (at, limb) in limbs.iter_mut().enumerate() {
            *limb = own.get(at).copied().unwrap_or(sign);
        }
    }

    #[inline(always)]
    pub(crate) fn to_bigint(self) -> BigInt {
        match self {
            Self::Word(word) => word.into(),
            long => long.long_to_bigint(),
        }
    }

    fn long_to_bigint(self) -> BigInt {
        match self {
            Self::Word(word) => word.into(),
            Self::Long(&[low, high]) => (join_limbs(low, high) as i128).into(),
            Self::Long(limbs) if self.is_negative() => {
                let mut magnitude = SmallVec::<[u64; 32]>::from_slice(limbs);
                negate(&mut magnitude);
                signed_bigint(Sign::Minus, &magnitude)
            }
            Self::Long(limbs) => signed_bigint(Sign::Plus, limbs),
        }
    }
}

/// Adds `factor·entry·2^shift` to `sum`, modulo the range of its limbs.
#[inline]
pub(crate) fn add_shifted(sum: &mut [u64], entry: Entry, shift: usize, factor: i64) {
    // The total of each step stays inside an `i128`, and gives a carry in the range of the one that it took:
    //   −2^63 ≤ factor, carry < 2^63
    //       0 ≤ shifted, limb < 2^64
    //  −2^127 ≤ factor·shifted + limb + carry < 2^127
    //   −2^63 ≤ total >> 64 < 2^63
    let mut carry = 0i128;
    let mut below = 0;
    for (at, limb) in sum.iter_mut().skip(shift / 64).enumerate() {
        let current = entry.limb(at);
        let shifted = ((join_limbs(below, current) << (shift % 64)) >> 64) as u64;
        let total = i128::from(factor) * i128::from(shifted) + i128::from(*limb) + carry;
        *limb = total as u64;
        carry = total >> 64;
        below = current;
    }
}

/// The integer with this sign and magnitude. Its limbs go to `on_stack`, which holds zeros, or if it is too short to
/// `on_heap`, which is empty.
#[inline(never)]
fn from_magnitude<'a>(
    negative: bool,
    magnitude: &BigUint,
    on_stack: &'a mut [u64; STACK_LIMBS],
    on_heap: &'a mut Vec<u64>,
) -> Entry<'a> {
    let digits = magnitude.iter_u64_digits();
    // One more limb holds the sign.
    let len = digits.len() + 1;
    let limbs = if len <= STACK_LIMBS {
        &mut on_stack[..len]
    } else {
        on_heap.resize(len, 0);
        &mut on_heap[..]
    };
    for (limb, digit) in limbs.iter_mut().zip(digits) {
        *limb = digit;
    }
    if negative {
        negate(limbs);
    }
    Entry::from_limbs(limbs)
}

/// The `BigInt` with this sign and magnitude. Its constructors take digits of 32 bits, lowest first.
pub(crate) fn signed_bigint(sign: Sign, magnitude: &[u64]) -> BigInt {
    if cfg!(target_endian = "little") {
        return BigInt::from_slice(sign, bytemuck::cast_slice(magnitude));
    }
    BigInt::new(sign, magnitude.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}
