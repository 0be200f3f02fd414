//! Division and gcds on magnitudes in buffers that are used again, for loops over the entries of a matrix.
//!
//! A `BigInt` allocates in every operation, which for a few limbs costs more than the arithmetic. A magnitude here is its
//! limbs from the lowest up, and does not end in a limb that is 0. All the methods are the quadratic ones.

use super::lehmer::{LimbPair, Side, gcd_u64, gcd_u128};
use crate::modulus::word::{Divisor, wrapping_inverse};
use crate::storage::{Entry, add_limbs, negate, signed_bigint};
use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

/// A buffer for a magnitude. A short one lies inside the value.
pub(crate) type Magnitude = SmallVec<[u64; 12]>;

/// Sets `limbs` to the magnitude of `entry`.
#[inline]
pub(crate) fn set_magnitude(limbs: &mut Magnitude, entry: Entry) {
    limbs.clear();
    limbs.extend_from_slice(entry.limbs());
    if entry.is_negative() {
        negate(limbs);
    }
    trim(limbs);
}

/// Turns a magnitude into two's complement, with the given sign.
#[inline]
pub(crate) fn into_entry(limbs: &mut Magnitude, is_negative: bool) -> Entry<'_> {
    limbs.push(0);
    if is_negative {
        negate(limbs);
    }
    Entry::from_limbs(limbs)
}

pub(crate) fn magnitude_of(x: &BigInt) -> Magnitude {
    x.iter_u64_digits().collect()
}

pub(crate) fn to_bigint(limbs: &[u64]) -> BigInt {
    signed_bigint(Sign::Plus, limbs)
}

/// The limbs without the zeros at their end.
#[inline]
pub(crate) fn significant(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

#[inline]
fn trim(limbs: &mut Magnitude) {
    limbs.truncate(significant(limbs).len());
}

/// Makes a buffer hold `len` zeros.
#[inline]
fn set_zeros(limbs: &mut Magnitude, len: usize) {
    limbs.clear();
    extend_with_zeros(limbs, len);
}

/// Lengthens a buffer to `len` limbs. A copy is quicker than pushing each limb.
#[inline]
pub(crate) fn extend_with_zeros<const N: usize>(limbs: &mut SmallVec<[u64; N]>, len: usize) {
    const ZEROS: &[u64] = &[0; 256];
    limbs.reserve(len - limbs.len());
    while limbs.len() < len {
        limbs.extend_from_slice(&ZEROS[..ZEROS.len().min(len - limbs.len())]);
    }
}

#[inline]
fn assign(limbs: &mut Magnitude, value: &[u64]) {
    limbs.clear();
    limbs.extend_from_slice(value);
}

/// Multiplies some limbs by a word, and gives the limb that is carried out.
#[inline(always)]
pub(crate) fn scale_limbs(limbs: &mut [u64], factor: u64) -> u64 {
    let mut carry = 0;
    for limb in limbs {
        let total = u128::from(*limb) * u128::from(factor) + u128::from(carry);
        *limb = total as u64;
        carry = (total >> 64) as u64;
    }
    carry
}

/// Multiplies by a word that is not 0.
#[inline]
pub(crate) fn multiply_by_word(x: &mut Magnitude, factor: u64) {
    if let carry @ 1.. = scale_limbs(x, factor) {
        x.push(carry);
    }
}

/// Division by an odd word from the lowest limb up, which takes only multiplications (Jebelean, 1993).
struct OddDivision {
    divisor: u64,
    inverse: u64,
    /// After k limbs, divisor·quotient − those limbs = borrow·2^(64·k).
    borrow: u64,
}

impl OddDivision {
    #[inline(always)]
    fn new(divisor: u64) -> Self {
        Self { divisor, inverse: wrapping_inverse(divisor), borrow: 0 }
    }

    /// Takes the next limb of the dividend, and gives the next limb of the quotient.
    #[inline(always)]
    fn step(&mut self, limb: u64) -> u64 {
        let (difference, has_wrapped) = limb.overflowing_sub(self.borrow);
        let quotient = difference.wrapping_mul(self.inverse);
        self.borrow = ((u128::from(quotient) * u128::from(self.divisor)) >> 64) as u64 + u64::from(has_wrapped);
        quotient
    }
}

/// Divides by a word that divides `x`.
pub(crate) fn divide_by_word(x: &mut Magnitude, divisor: u64) {
    let twos = divisor.trailing_zeros();
    let mut division = OddDivision::new(divisor >> twos);
    let limbs = &mut x[..];
    for at in 0..limbs.len() {
        let above = limbs.get(at + 1).copied().unwrap_or(0);
        limbs[at] = division.step((((u128::from(above) << 64) | u128::from(limbs[at])) >> twos) as u64);
    }
    debug_assert_eq!(division.borrow, 0);
    trim(x);
}

pub(crate) fn is_less(x: &[u64], y: &[u64]) -> bool {
    x.len().cmp(&y.len()).then_with(|| x.iter().rev().cmp(y.iter().rev())).is_lt()
}

/// Sets `product` to x·y.
pub(crate) fn multiply(product: &mut Magnitude, x: &[u64], y: &[u64]) {
    set_zeros(product, x.len() + y.len());
    let sums = &mut product[..];
    for (at, &factor) in y.iter().enumerate() {
        let mut carry = 0;
        for (sum, &limb) in sums[at..].iter_mut().zip(x) {
            let total = u128::from(limb) * u128::from(factor) + u128::from(*sum) + carry;
            *sum = total as u64;
            carry = total >> 64;
        }
        sums[at + x.len()] = carry as u64;
    }
    trim(product);
}

/// Replaces `x` by y − x, where y is not the smaller.
pub(crate) fn subtract_from(x: &mut Magnitude, y: &[u64]) {
    x.resize(y.len(), 0);
    let mut borrow = 0;
    for (limb, &minuend) in x.iter_mut().zip(y) {
        let difference = i128::from(minuend) - i128::from(*limb) + borrow;
        *limb = difference as u64;
        borrow = difference >> 64;
    }
    trim(x);
}

/// Replaces `x` by its remainder, and sets `quotient`. The divisor is not 0.
///
/// Each limb of the quotient is estimated from the leading bits, and is then at most 2 too large (Knuth, *The Art of
/// Computer Programming*, 4.3.1). Only those bits are shifted, so neither number is copied.
pub(crate) fn divide(x: &mut Magnitude, divisor: &[u64], quotient: &mut Magnitude) {
    quotient.clear();
    let len = divisor.len();
    if x.len() < len {
        return;
    }
    let shift = divisor[len - 1].leading_zeros();
    let shifted = |high: u64, low: u64| ((((u128::from(high) << 64) | u128::from(low)) << shift) >> 64) as u64;
    let below = |limbs: &[u64], at: usize| if at > 0 { limbs[at - 1] } else { 0 };
    let leading = shifted(divisor[len - 1], below(divisor, len - 1));
    let leading_divisor = Divisor::new(leading);
    x.push(0);
    set_zeros(quotient, x.len() - len);
    let dividend = &mut x[..];
    for at in (0..quotient.len()).rev() {
        let window = &mut dividend[at..=at + len];
        let high = shifted(window[len], window[len - 1]);
        let low = shifted(window[len - 1], below(window, len - 1));
        let (mut estimate, _) = if high < leading { leading_divisor.div_rem(high, low) } else { (u64::MAX, 0) };
        if estimate == 0 {
            continue;
        }
        let mut is_negative = subtract_multiple(window, divisor, estimate);
        while is_negative {
            estimate -= 1;
            is_negative = !add_back(window, divisor);
        }
        quotient[at] = estimate;
    }
    trim(x);
    trim(quotient);
}

/// Subtracts `factor`·`divisor` from a window that is one limb longer, and tells whether that went below 0.
#[inline]
fn subtract_multiple(window: &mut [u64], divisor: &[u64], factor: u64) -> bool {
    let (top, rest) = window.split_last_mut().expect("a window has a top limb");
    let mut borrow = 0;
    for (limb, &other) in rest.iter_mut().zip(divisor) {
        let product = u128::from(other) * u128::from(factor) + u128::from(borrow);
        let (difference, has_wrapped) = limb.overflowing_sub(product as u64);
        *limb = difference;
        borrow = (product >> 64) as u64 + u64::from(has_wrapped);
    }
    let has_wrapped;
    (*top, has_wrapped) = top.overflowing_sub(borrow);
    has_wrapped
}

/// Adds `divisor` to a window that went below 0, and tells whether it has come back.
fn add_back(window: &mut [u64], divisor: &[u64]) -> bool {
    let mut carry = 0;
    for (limb, other) in window.iter_mut().zip(divisor.iter().copied().chain([0])) {
        let total = u128::from(*limb) + u128::from(other) + carry;
        *limb = total as u64;
        carry = total >> 64;
    }
    carry != 0
}

/// The buffers of Euclid's algorithm.
#[derive(Default)]
pub(crate) struct GcdBuffers {
    larger: Magnitude,
    smaller: Magnitude,
    quotient: Magnitude,
    pair: LimbPair,
}

impl GcdBuffers {
    /// Sets `gcd` to the gcd of `x` and `y`.
    pub(crate) fn find(&mut self, gcd: &mut Magnitude, x: &[u64], y: &[u64]) {
        let Self { larger, smaller, quotient, pair } = self;
        gcd.clear();
        if let &[word] = y {
            return gcd.push(gcd_with_word(x, word));
        }
        if let &[word] = x
            && !y.is_empty()
        {
            return gcd.push(gcd_with_word(y, word));
        }
        assign(larger, x);
        assign(smaller, y);
        let mut larger = larger;
        let mut smaller = smaller;
        loop {
            if is_less(larger, smaller) {
                std::mem::swap(&mut larger, &mut smaller);
            }
            match smaller[..] {
                [] => return gcd.extend_from_slice(larger),
                [word] => return gcd.push(gcd_with_word(larger, word)),
                _ => {}
            }
            // A division makes progress where Lehmer's steps cannot, and makes the two about as long.
            divide(larger, smaller, quotient);
            pair.set(smaller, larger);
            loop {
                if let Some((x, y)) = pair.to_short() {
                    let short = gcd_u128(x, y);
                    gcd.extend([short as u64, (short >> 64) as u64]);
                    return trim(gcd);
                }
                if pair.advance(0).is_none() {
                    break;
                }
            }
            pair.get(Side::X, larger);
            pair.get(Side::Y, smaller);
        }
    }
}

impl LimbPair {
    fn get(&self, side: Side, number: &mut Magnitude) {
        number.clear();
        number.extend(self.limbs_of(side));
        trim(number);
    }
}

/// The gcd with a word that is not 0.
///
/// The last borrow of a division from below is −x over a power of two, modulo the divisor, and so has the same gcd with it.
pub(crate) fn gcd_with_word(x: &[u64], word: u64) -> u64 {
    match *x {
        _ if word == 1 => 1,
        [] => word,
        [short] => gcd_u64(word, short),
        [low, ..] => {
            let mut division = OddDivision::new(word >> word.trailing_zeros());
            x.iter().for_each(|&limb| _ = division.step(limb));
            gcd_u64(division.divisor, division.borrow) << (word | low).trailing_zeros()
        }
    }
}

/// The inverse of `residue` modulo a larger number, if there is one.
///
/// Euclid's algorithm keeps x ≡ −b·residue and y ≡ a·residue. Neither goes below 1, so they end as equal to the gcd.
pub(crate) fn inverse(residue: &[u64], modulus: &[u64]) -> Option<Magnitude> {
    if residue.is_empty() {
        return None;
    }
    let mut numbers = LimbPair::default();
    let mut factors = LimbPair::default();
    numbers.set(modulus, residue);
    factors.set(&[1], &[]);
    let [mut x, mut y, mut a, mut b, mut quotient, mut product] = <[Magnitude; 6]>::default();
    loop {
        while let Some(steps) = numbers.advance(0) {
            factors.record(steps);
        }
        numbers.get(Side::X, &mut x);
        numbers.get(Side::Y, &mut y);
        factors.get(Side::X, &mut a);
        factors.get(Side::Y, &mut b);
        if y[..] == [1] {
            return Some(a);
        }
        if x[..] == [1] {
            subtract_from(&mut b, modulus);
            return Some(b);
        }
        // The next quotient is too long for Lehmer's steps.
        let (larger, smaller, changed, other) =
            if is_less(&x, &y) { (&mut y, &x, &mut a, &b) } else { (&mut x, &y, &mut b, &a) };
        divide(larger, smaller, &mut quotient);
        if larger.is_empty() {
            return None;
        }
        multiply(&mut product, &quotient, other);
        let len = changed.len().max(product.len()) + 1;
        changed.resize(len, 0);
        add_limbs(changed, product.iter().copied().chain(std::iter::repeat(0)));
        trim(changed);
        numbers.set(&x, &y);
        factors.set(&a, &b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_integer::Integer;

    /// Limbs of these values make the estimate of a quotient as wrong as it can be.
    const LIMBS: [u64; 6] = [0, 1, (1 << 63) - 1, 1 << 63, u64::MAX - 1, u64::MAX];

    /// The number of at most `len` limbs that the digits of `code` choose.
    fn number(code: usize, len: u32) -> Magnitude {
        let mut limbs = (0..len).map(|at| LIMBS[code / LIMBS.len().pow(at) % LIMBS.len()]).collect();
        trim(&mut limbs);
        limbs
    }

    #[test]
    fn extreme_limbs_share_the_right_factor_with_a_word() {
        for x in (1..LIMBS.len().pow(4)).map(|code| number(code, 4)) {
            for word in LIMBS[1..].iter().copied().chain([2, 3, 6 << 40, 641 * 65537]) {
                let common = gcd_with_word(&x, word);
                assert_eq!(BigInt::from(common), to_bigint(&x).gcd(&word.into()));
                let mut quotient = x.clone();
                divide_by_word(&mut quotient, common);
                multiply_by_word(&mut quotient, common);
                assert_eq!(quotient, x);
            }
        }
    }

    #[test]
    fn extreme_limbs_have_the_right_inverses_and_gcds() {
        let numbers: Vec<Magnitude> = (0..LIMBS.len().pow(3)).map(|code| number(code, 3)).collect();
        let mut gcd = Magnitude::new();
        for modulus in numbers.iter().filter(|modulus| modulus.len() > 1) {
            for residue in numbers.iter().filter(|residue| is_less(residue, modulus)) {
                let expected = to_bigint(residue).modinv(&to_bigint(modulus));
                assert_eq!(inverse(residue, modulus).map(|inverse| to_bigint(&inverse)), expected);
                GcdBuffers::default().find(&mut gcd, residue, modulus);
                assert_eq!(to_bigint(&gcd), to_bigint(residue).gcd(&to_bigint(modulus)));
            }
        }
    }

    #[test]
    fn every_combination_of_extreme_limbs_divides_rightly() {
        let mut quotient = Magnitude::new();
        for divisor in (1..LIMBS.len().pow(3)).map(|code| number(code, 3)) {
            for mut x in (0..LIMBS.len().pow(4)).map(|code| number(code, 4)) {
                let expected = to_bigint(&x).div_rem(&to_bigint(&divisor));
                divide(&mut x, &divisor, &mut quotient);
                assert_eq!((to_bigint(&quotient), to_bigint(&x)), expected);
            }
        }
    }
}
