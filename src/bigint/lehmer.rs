//! Many of Euclid's steps in one pass over the limbs, found from the leading words alone (Lehmer, 1938).
//!
//! A step subtracts a multiple of one number from the other. Steps are taken only while both numbers stay at or above a
//! *floor*, so none ever has to be undone (Möller, 2008). Let X and Y be the parts of x and y above bit p, and let some
//! steps with entries of at most 2^(s−1) take them to X' and Y', both at least 2^s. Then the same steps give
//!
//! ```text
//! x' = 2^p·X' + d·(x mod 2^p) − b·(y mod 2^p) > 2^p·(X' − b) ≥ 2^(p+s−1)
//! ```
//!
//! and likewise for y'.

use crate::storage::signed_bigint;
use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

/// The entries of the steps from one word are below 2^this. Those of two such rounds are below 2^63.
const ROUND_BITS: u64 = 31;

/// The steps that take (x, y) to (d·x − b·y, a·y − c·x). They have a·d − b·c = 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct WordSteps {
    a: u64,
    b: u64,
    c: u64,
    d: u64,
}

impl WordSteps {
    const NONE: Self = Self { a: 1, b: 0, c: 0, d: 1 };

    /// Takes all the steps that keep two words at or above 2^`floor_bits`.
    fn of_words(mut x: u64, mut y: u64, floor_bits: u64) -> Self {
        let mut steps = Self::NONE;
        if floor_bits >= 64 || x.min(y) >> floor_bits == 0 {
            return steps;
        }
        let floor = 1 << floor_bits;
        loop {
            let quotient = (x - floor) / y;
            x -= quotient * y;
            steps.b += quotient * steps.a;
            steps.d += quotient * steps.c;

            let quotient = (y - floor) / x;
            if quotient == 0 {
                return steps;
            }
            y -= quotient * x;
            steps.a += quotient * steps.b;
            steps.c += quotient * steps.d;
        }
    }

    /// Takes up to 31 bits off both numbers, and keeps them at or above 2^`floor_bits`.
    #[inline]
    fn round(x: &mut u128, y: &mut u128, floor_bits: u64) -> Option<Self> {
        let bits = u64::from(u128::BITS - (*x | *y).leading_zeros());
        let shift = bits.saturating_sub(64);
        let word_floor_bits = match shift {
            0 => floor_bits.max(bits.saturating_sub(ROUND_BITS)),
            _ => (floor_bits + 1).saturating_sub(shift).max(64 - ROUND_BITS),
        };
        let steps = Self::of_words((*x >> shift) as u64, (*y >> shift) as u64, word_floor_bits);
        // The results lie between 0 and the operands, so the products may wrap.
        let next_x = x.wrapping_mul(steps.d.into()).wrapping_sub(y.wrapping_mul(steps.b.into()));
        *y = y.wrapping_mul(steps.a.into()).wrapping_sub(x.wrapping_mul(steps.c.into()));
        *x = next_x;
        (steps != Self::NONE).then_some(steps)
    }

    fn then(self, later: Self) -> Self {
        Self {
            a: self.a * later.a + self.b * later.c,
            b: self.a * later.b + self.b * later.d,
            c: self.c * later.a + self.d * later.c,
            d: self.c * later.b + self.d * later.d,
        }
    }
}

/// The gcd of two numbers of up to 128 bits.
pub(crate) fn gcd_u128(mut x: u128, mut y: u128) -> u128 {
    while (x | y) >> 64 != 0 {
        if x == 0 || y == 0 {
            return x | y;
        }
        if WordSteps::round(&mut x, &mut y, 0).is_none() {
            (x, y) = (x.min(y), x.max(y) % x.min(y));
        }
    }
    gcd_u64(x as u64, y as u64).into()
}

/// The gcd of two words: one division, and then the binary algorithm (Stein, 1967), whose loop has no branch to mispredict.
pub(crate) fn gcd_u64(x: u64, y: u64) -> u64 {
    let mut smaller = x.min(y);
    let mut other = x.max(y).checked_rem(smaller).unwrap_or(x | y);
    if smaller == 0 || other == 0 {
        return smaller | other;
    }
    let twos = (smaller | other).trailing_zeros();
    smaller >>= smaller.trailing_zeros();
    other >>= other.trailing_zeros();
    while smaller != other {
        let zeros = other.wrapping_sub(smaller).trailing_zeros();
        (smaller, other) = (smaller.min(other), smaller.abs_diff(other) >> zeros);
    }
    smaller << twos
}

/// Two numbers that are not negative, in equally many limbs.
#[derive(Default)]
pub(super) struct LimbPair {
    /// Each item holds a limb of x and the same limb of y, from the lowest up. The last item is not zero.
    limbs: SmallVec<[[u64; 2]; 8]>,
}

/// One number of a pair.
#[derive(Clone, Copy)]
pub(super) enum Side {
    X,
    Y,
}

impl LimbPair {
    /// Takes the magnitudes of two numbers.
    pub(super) fn new(x: &BigInt, y: &BigInt) -> Self {
        let mut x = x.iter_u64_digits();
        let mut y = y.iter_u64_digits();
        let len = x.len().max(y.len());
        Self { limbs: (0..len).map(|_| [x.next().unwrap_or(0), y.next().unwrap_or(0)]).collect() }
    }

    /// Takes two magnitudes.
    pub(super) fn set(&mut self, x: &[u64], y: &[u64]) {
        let limb = |number: &[u64], at: usize| number.get(at).copied().unwrap_or(0);
        self.limbs.clear();
        self.limbs.extend((0..x.len().max(y.len())).map(|at| [limb(x, at), limb(y, at)]));
    }

    /// The limbs of one number, which may end in zeros.
    pub(super) fn limbs_of(&self, side: Side) -> impl Iterator<Item = u64> {
        self.limbs.iter().map(move |limbs| limbs[side as usize])
    }

    pub(super) fn to_bigints(&self) -> (BigInt, BigInt) {
        let number = |side| signed_bigint(Sign::Plus, &self.limbs_of(side).collect::<Vec<_>>());
        (number(Side::X), number(Side::Y))
    }

    /// Gives both numbers, if they have at most 128 bits.
    pub(super) fn to_short(&self) -> Option<(u128, u128)> {
        (self.limbs.len() <= 2).then(|| self.above(0))
    }

    /// Takes up to 62 bits off both numbers, and keeps them at or above 2^`floor_bits`.
    ///
    /// It gives `None` if they are within that floor of one another, or nearly so, or if the next quotient is too long.
    pub(super) fn advance(&mut self, floor_bits: u64) -> Option<WordSteps> {
        let [top_x, top_y] = self.limbs.last()?;
        let bits = 64 * self.limbs.len() as u64 - u64::from((top_x | top_y).leading_zeros());
        let shift = bits.saturating_sub(128);
        let leading_floor_bits = if shift == 0 { floor_bits } else { (floor_bits + 1).saturating_sub(shift).max(64) };
        let (mut x, mut y) = self.above(shift);
        let mut steps = WordSteps::round(&mut x, &mut y, leading_floor_bits)?;
        if let Some(later) = WordSteps::round(&mut x, &mut y, leading_floor_bits) {
            steps = steps.then(later);
        }
        self.apply(steps);
        Some(steps)
    }

    /// Gives the 128 bits of each number from bit `shift` on.
    fn above(&self, shift: u64) -> (u128, u128) {
        let first = (shift / 64) as usize;
        let offset = shift % 64;
        let limbs = &self.limbs[..];
        let part = |side: Side| {
            let limb = |at: usize| u128::from(limbs.get(first + at).map_or(0, |limbs| limbs[side as usize]));
            let upper = (limb(2) << 64) | limb(1);
            (upper << (64 - offset)) | (limb(0) >> offset)
        };
        (part(Side::X), part(Side::Y))
    }

    /// Each product is below 2^127, so a difference of two and a carry fits an `i128`.
    fn apply(&mut self, WordSteps { a, b, c, d }: WordSteps) {
        let times = |factor: u64, limb: u64| (u128::from(factor) * u128::from(limb)) as i128;
        let mut x_carry = 0;
        let mut y_carry = 0;
        for limbs in &mut self.limbs {
            let [x, y] = *limbs;
            x_carry += times(d, x) - times(b, y);
            y_carry += times(a, y) - times(c, x);
            *limbs = [x_carry as u64, y_carry as u64];
            x_carry >>= 64;
            y_carry >>= 64;
        }
        debug_assert!(x_carry == 0 && y_carry == 0);
        if self.limbs.last() == Some(&[0, 0]) {
            self.limbs.pop();
        }
    }

    /// Takes the pair as a row of a matrix of steps, and multiplies it by later steps. It grows as the numbers shrink.
    pub(super) fn record(&mut self, WordSteps { a, b, c, d }: WordSteps) {
        let times = |factor: u64, limb: u64| u128::from(factor) * u128::from(limb);
        let mut left_carry = 0;
        let mut right_carry = 0;
        for limbs in &mut self.limbs {
            let [left, right] = *limbs;
            left_carry += times(a, left) + times(c, right);
            right_carry += times(b, left) + times(d, right);
            *limbs = [left_carry as u64, right_carry as u64];
            left_carry >>= 64;
            right_carry >>= 64;
        }
        if left_carry | right_carry != 0 {
            self.limbs.push([left_carry as u64, right_carry as u64]);
        }
    }
}
