//! Greatest common divisors of big integers.
//!
//! Short numbers take the steps of `lehmer.rs`, and long ones the recursion of `euclid.rs`. The denominator of a decimal
//! has only the factors 2 and 5, so there it is enough to count those in the numerator.

use super::decimal::to_decimal;
use super::division::div_rem;
use super::euclid::Remainders;
use super::lehmer::gcd_u64;
use super::limbs::{GcdBuffers, Magnitude, magnitude_of, to_bigint};
use super::product::{mul, pow};
use crate::modulus::word::Divisor;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The exponent of the highest power of five that fits 64 bits.
const FIVES_IN_U64: u32 = 27;

/// From this many bits on, the recursion is taken. The number is an estimate.
/// `cargo bench --bench conv -- gcd` shows the times.
const RECURSIVE_BITS: u64 = 80_000;

/// The gcd of `x` and `y`, which is never negative.
pub(crate) fn gcd(x: &BigInt, y: &BigInt) -> Result<BigInt> {
    let (long, short) = if x.bits() >= y.bits() { (x, y) } else { (y, x) };
    match short.magnitude().to_u64() {
        Some(0) => return Ok(long.abs()),
        Some(word) => return Ok(gcd_u64(word, magnitude_modulo(long, word)).into()),
        None => {}
    }
    let mut remainders = Remainders { isa: Context::plain()?.isa, x: long.abs(), y: short.abs() };
    while remainders.bits() >= RECURSIVE_BITS && !remainders.x.is_zero() && !remainders.y.is_zero() {
        if !remainders.shorten(remainders.bits() / 2)? {
            let Remainders { x, y, .. } = &mut remainders;
            let (dividend, divisor) = if x >= y { (x, y) } else { (y, x) };
            (_, *dividend) = div_rem(dividend, divisor)?;
        }
    }
    let mut common = Magnitude::new();
    GcdBuffers::default().find(&mut common, &magnitude_of(&remainders.x), &magnitude_of(&remainders.y));
    Ok(to_bigint(&common))
}

/// The remainder of the magnitude of `x` by a word that is not 0.
pub(crate) fn magnitude_modulo(x: &BigInt, modulus: u64) -> u64 {
    match x.magnitude().to_u64() {
        Some(word) => word % modulus,
        // The leading 0 is the sign of a number in two's complement.
        None => Divisor::new(modulus).residue([0].into_iter().chain(x.iter_u64_digits().rev())),
    }
}

/// The part of the gcd of `x` and `y` whose primes divide `base`. It takes linear time if that part and `base` are short.
pub(crate) fn gcd_over_base(x: &BigInt, y: &BigInt, base: &BigInt) -> Result<BigInt> {
    let mut common = gcd(x, base)?;
    if !common.is_one() {
        common = gcd(y, &common)?;
    }
    // Now `common` has every prime of that part. Each round doubles their exponents, as far as both numbers allow.
    while !common.is_one() {
        let larger = gcd(y, &gcd(x, &mul(&common, &common)?)?)?;
        if larger == common {
            break;
        }
        common = larger;
    }
    Ok(common)
}

/// The gcd of `first` and all of `others`. It looks no further once that is 1.
pub(crate) fn gcd_of_all(first: BigInt, others: impl Iterator<Item = BigInt>) -> Result<BigInt> {
    let mut common = first;
    for other in others {
        if common.is_one() {
            break;
        }
        common = gcd(&common, &other)?;
    }
    Ok(common)
}

/// The gcd of the terms of a fraction. It takes nearly linear time if the fraction is a decimal that ends.
pub(crate) fn common_factor(numerator: &BigInt, denominator: &BigInt) -> Result<BigInt> {
    let is_long = numerator.bits().min(denominator.bits()) > u128::BITS.into();
    if is_long && let Some(fives) = decimal_fives(denominator)? {
        let twos = numerator.trailing_zeros().min(denominator.trailing_zeros()).unwrap_or(0);
        let shared_fives = fives_dividing(numerator, fives)?;
        return Ok(pow(Context::plain()?.isa, &5.into(), shared_fives)? << twos);
    }
    gcd(numerator, denominator)
}

/// Returns b if `denominator`, which is not zero, is ±2^a·5^b.
pub(crate) fn decimal_fives(denominator: &BigInt) -> Result<Option<usize>> {
    let odd = denominator.abs() >> denominator.trailing_zeros().unwrap_or(0);
    // The power 5^b has floor(b·log2(5)) + 1 bits, so the length leaves one candidate for b.
    let fives = ((odd.bits() as f64 - 0.5) / 5f64.log2()).round() as usize;
    // One short division rules out most other numbers before the whole power is computed.
    let low_power = 5u64.pow(fives.min(FIVES_IN_U64 as usize) as u32);
    if !(&odd % low_power).is_zero() {
        return Ok(None);
    }
    let power = pow(Context::plain()?.isa, &5.into(), fives)?;
    Ok((odd == power).then_some(fives))
}

/// The greatest v ≤ `most` such that 5^v divides `x`, which is not zero.
fn fives_dividing(x: &BigInt, most: usize) -> Result<usize> {
    let mut low = (x.magnitude() % 5u64.pow(FIVES_IN_U64)).to_u64().expect("a remainder is below its divisor");
    if low == 0 {
        // Each of the first `most` fives meets a two in x·2^most, and so ends its digits with a zero.
        let digits = to_decimal(&(x << most))?;
        let final_zeros = digits.len() - digits.trim_end_matches('0').len();
        return Ok(most.min(final_zeros));
    }
    let mut fives = 0;
    while low.is_multiple_of(5) {
        low /= 5;
        fives += 1;
    }
    Ok(most.min(fives))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::IntMatrix;
    use num_integer::Integer;

    /// The terms of the continued fraction with these quotients. They are coprime, whatever the quotients are.
    fn continued_fraction(quotients: &[BigInt]) -> (BigInt, BigInt) {
        let mut numerator = BigInt::one();
        let mut denominator = BigInt::ZERO;
        for quotient in quotients.iter().rev() {
            denominator += quotient * &numerator;
            std::mem::swap(&mut numerator, &mut denominator);
        }
        (numerator, denominator)
    }

    /// A random number of exactly `bits` bits.
    fn positive(bits: usize, seed: u64) -> BigInt {
        IntMatrix::random(1, 1, bits, seed).unwrap().get(0, 0).abs() | (BigInt::one() << (bits - 1))
    }

    #[test]
    fn a_huge_quotient_may_come_first_in_the_middle_or_last() {
        let mut seeds = 0..;
        let mut draw = |bits| positive(bits, seeds.next().unwrap());
        for count in [1, 2, 3, 9, 200] {
            for huge_bits in [63, 64, 65, 127, 128, 129, 2100, 4200, 12_000, 40_000] {
                for (ordinary_bits, common_bits) in [(1, 1), (2, 70), (30, 5000), (3, 17_000)] {
                    for places in [vec![0], vec![count / 2], vec![count - 1], vec![0, count / 2, count - 1]] {
                        let bits = |at| if places.contains(&at) { huge_bits } else { ordinary_bits };
                        let quotients: Vec<BigInt> = (0..count).map(|at| draw(bits(at))).collect();
                        let (numerator, denominator) = continued_fraction(&quotients);
                        let common = draw(common_bits);
                        let x = numerator * &common;
                        let y = denominator * &common;
                        assert_eq!(gcd(&x, &y).unwrap(), common, "{count} quotients, {huge_bits} bits at {places:?}");
                        assert_eq!(gcd(&-y, &x).unwrap(), common, "{count} quotients, {huge_bits} bits at {places:?}");
                    }
                }
            }
        }
    }

    #[test]
    fn every_length_agrees_with_the_binary_algorithm() {
        let lengths = (1..330).chain([RECURSIVE_BITS as usize - 1, 2 * RECURSIVE_BITS as usize]);
        for (seed, bits) in (0..).step_by(3).zip(lengths) {
            let common = positive(1 + seed as usize % 150, seed);
            let x = positive(bits, seed + 1) * &common;
            let y = positive(bits + seed as usize % 40, seed + 2) * &common;
            assert_eq!(gcd(&x, &y).unwrap(), x.gcd(&y), "{bits} bits");
            assert_eq!(gcd(&x, &x).unwrap(), x);
            assert_eq!(gcd(&BigInt::ZERO, &-&x).unwrap(), x);
        }
    }

    #[test]
    fn a_known_base_gives_the_same_gcd() {
        let smooth =
            |[twos, threes, fives]: [u32; 3]| (BigInt::from(3).pow(threes) * BigInt::from(5).pow(fives)) << twos;
        let exponents = [[0, 0, 0], [1, 0, 700], [300, 17, 0], [64, 1000, 2], [5, 5, 5]];
        for x in exponents.map(|exponents| smooth(exponents) * -77) {
            for y in exponents.map(smooth) {
                assert_eq!(gcd_over_base(&x, &y, &BigInt::from(60)).unwrap(), x.gcd(&y));
            }
        }
    }

    #[test]
    fn decimal_denominators_agree_with_the_binary_algorithm() {
        let smooth = |twos: u32, fives: u32| BigInt::from(5).pow(fives) << twos;
        let exponents = [0, 1, 26, 27, 28, 199, 200, 201, 700];
        for twos in [0, 3, 200, 400] {
            for fives in exponents {
                let numerator = smooth(twos, fives) * (BigInt::from(3).pow(90) * -7);
                for denominator in exponents.map(|fives| smooth(200, fives)) {
                    for denominator in [-&denominator, &denominator * 3, &denominator + smooth(0, 27), denominator] {
                        assert_eq!(common_factor(&numerator, &denominator).unwrap(), numerator.gcd(&denominator));
                    }
                }
            }
        }
    }

    #[test]
    fn every_power_of_five_is_known_by_its_length() {
        for fives in 0..1500 {
            let power = BigInt::from(5).pow(fives as u32);
            assert_eq!(decimal_fives(&(&power << 7)).unwrap(), Some(fives));
            assert_eq!(decimal_fives(&(power * 3)).unwrap(), None);
        }
    }
}
