//! The arithmetic of one real ball.
//!
//! Each operation works on the midpoints as integers, bounds how far the radii can move the result, and then rounds.
//! Whatever the rounding drops is added to the radius (van der Hoeven, 2010).

use super::magnitude::Magnitude;
use crate::bigint;
use crate::runtime::error::{Result, fail};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use std::ops::{Add, Neg, Sub};

/// A midpoint keeps this many bits below its radius. Any lower ones are only noise.
const NOISE_BITS: i64 = 32;

/// Exponents of results stay within ± this, so that those of products and quotients cannot overflow.
const MAX_EXPONENT: i64 = 1 << 58;

/// The bytes that the allocator takes for a midpoint, beside its limbs.
const ALLOCATION_BYTES: f64 = 16.0;

/// The numbers within `radius` of the midpoint `mantissa`·2^`exponent`.
#[derive(Clone, Debug)]
pub(crate) struct RealBall {
    pub(super) mantissa: BigInt,
    pub(super) exponent: i64,
    pub(crate) radius: Magnitude,
    /// A result is rounded to this many bits, or to the other operand's precision if that is greater.
    pub(crate) precision: u64,
}

/// An integer is an exact ball that is never rounded.
impl<T: Into<BigInt>> From<T> for RealBall {
    fn from(value: T) -> Self {
        Self { mantissa: value.into(), ..Self::ZERO }
    }
}

/// Construction and rounding.
impl RealBall {
    /// The precision of a ball that is never rounded.
    pub(super) const UNROUNDED: u64 = 0;

    pub(crate) const ZERO: Self =
        Self { mantissa: BigInt::ZERO, exponent: 0, radius: Magnitude::ZERO, precision: Self::UNROUNDED };

    /// The ball with these fields, rounded to `precision` bits and cleared of noise.
    pub(super) fn new(mut mantissa: BigInt, mut exponent: i64, mut radius: Magnitude, precision: u64) -> Self {
        let bits = mantissa.bits() as i64;
        let beyond_precision = bits - precision as i64;
        let noise = radius.exponent - NOISE_BITS - exponent;
        let dropped = if precision == Self::UNROUNDED { 0 } else { beyond_precision.max(noise) };
        if bits == 0 {
            exponent = 0;
        } else if dropped >= bits {
            radius = radius + Magnitude::of_integer(&mantissa, exponent);
            mantissa = BigInt::ZERO;
            exponent = 0;
        } else if dropped > 0 {
            exponent += dropped;
            let is_inexact = mantissa.trailing_zeros() < Some(dropped as u64);
            if is_inexact {
                radius = radius + Magnitude::power_of_two(exponent);
            }
            mantissa >>= dropped;
        }
        Self { mantissa, exponent, radius, precision }
    }

    /// A ball about `numerator`/`denominator`.
    pub(crate) fn quotient(numerator: &BigInt, denominator: &BigInt, precision: u64) -> Result<Self> {
        let numerator = Self { precision, ..Self::from(numerator.clone()) };
        numerator.divided_by(&Self::from(denominator.clone()))
    }

    /// A ball about `value`.
    pub(crate) fn of_fraction(value: &BigRational, precision: u64) -> Result<Self> {
        Self::quotient(value.numer(), value.denom(), precision)
    }

    /// The same ball, at another precision.
    pub(crate) fn rounded(self, precision: u64) -> Self {
        Self::new(self.mantissa, self.exponent, self.radius, precision)
    }

    /// The midpoint alone, rounded to `precision` and then taken as an exact number.
    pub(crate) fn midpoint(self, precision: u64) -> Self {
        let rounded = Self::new(self.mantissa, self.exponent, Magnitude::ZERO, precision);
        Self { radius: Magnitude::ZERO, ..rounded }
    }

    /// The same ball, with `error` added to its radius.
    pub(crate) fn widened(self, error: Magnitude) -> Self {
        Self { radius: self.radius + error, ..self }
    }

    /// This ball times 2^`bits`.
    pub(crate) fn shifted(self, bits: i64) -> Self {
        let exponent = if self.mantissa.is_zero() { 0 } else { self.exponent + bits };
        Self { exponent, radius: self.radius.shifted(bits), ..self }
    }

    /// The bytes that `count` balls take at this precision.
    pub(crate) fn bytes(count: usize, precision: u64) -> f64 {
        count as f64 * (size_of::<Self>() as f64 + ALLOCATION_BYTES + precision as f64 / 8.0)
    }
}

/// Bounds and tests.
impl RealBall {
    /// An upper bound on the size of the midpoint.
    pub(crate) fn midpoint_size(&self) -> Magnitude {
        Magnitude::of_integer(&self.mantissa, self.exponent)
    }

    /// An upper bound on the size of every number in the ball.
    pub(crate) fn upper(&self) -> Magnitude {
        self.midpoint_size() + self.radius
    }

    /// A lower bound on the size of every number in the ball.
    pub(crate) fn lower(&self) -> Magnitude {
        self.midpoint_size().lower_difference(self.radius)
    }

    /// Whether the ball holds 0 and nothing else.
    pub(crate) fn is_zero(&self) -> bool {
        self.mantissa.is_zero() && self.radius.is_zero()
    }

    /// Whether the ball may hold 0.
    pub(crate) fn may_be_zero(&self) -> bool {
        self.lower().is_zero()
    }

    /// Whether the midpoint is negative.
    pub(crate) fn is_negative(&self) -> bool {
        self.mantissa.is_negative()
    }

    /// Whether the radius is at most 2^-`bits` of the size of every number in the ball.
    pub(crate) fn is_accurate_to(&self, bits: u64) -> bool {
        self.radius <= self.lower().shifted(-(bits as i64))
    }

    /// By about how many bits the radius must shrink for the ball to be accurate to `bits`. It is `None` if it may be 0.
    pub(crate) fn missing_bits(&self, bits: u64) -> Option<u64> {
        if self.is_accurate_to(bits) {
            return Some(0);
        }
        (!self.may_be_zero()).then(|| (bits as i64 + 1 + self.radius.exponent - self.lower().exponent) as u64)
    }

    /// The e with 2^(e − 1) ≤ |midpoint| < 2^e, if the midpoint is not 0.
    pub(super) fn top_exponent(&self) -> i64 {
        self.exponent + self.mantissa.bits() as i64
    }

    /// The midpoint over 2^`exponent`. That exponent must be at most its own, so the result is an integer.
    pub(super) fn in_units_of(&self, exponent: i64) -> BigInt {
        if self.mantissa.is_zero() { BigInt::ZERO } else { &self.mantissa << (self.exponent - exponent) }
    }

    /// Refuses a midpoint so large that the next product could take it out of range. One that is as small goes into the
    /// radius, since the result may well be ordinary without it.
    pub(super) fn keep_in_range(&mut self) -> Result<()> {
        if self.top_exponent() > MAX_EXPONENT {
            fail!(Limit, "an entry passes the limit of 2^{MAX_EXPONENT} on the size of a number");
        }
        if self.top_exponent() < -MAX_EXPONENT {
            *self = Self::new(BigInt::ZERO, 0, self.upper(), self.precision);
        }
        Ok(())
    }

    /// Whether the ball is about as small as the range allows, so that no precision could tell it from 0.
    pub(super) fn has_underflowed(&self) -> bool {
        self.upper().exponent < -MAX_EXPONENT / 2
    }
}

/// Whether the second operand of a sum is added or subtracted.
#[derive(Clone, Copy)]
enum Operation {
    Add,
    Subtract,
}

/// Arithmetic. In the bounds, x is within r of its midpoint m, and y is within s of its midpoint n.
impl RealBall {
    /// The sum or the difference. Its error is |(x ± y) − (m ± n)| ≤ r + s.
    fn combined(&self, operation: Operation, other: &Self) -> Self {
        let precision = self.precision.max(other.precision);
        let radius = self.radius + other.radius;
        // A midpoint that rounding would drop goes straight to the radius, as aligning it could take any amount of memory.
        if self.dwarfs(other, precision) {
            return Self::new(self.mantissa.clone(), self.exponent, radius + other.midpoint_size(), precision);
        }
        if other.dwarfs(self, precision) {
            let mantissa = match operation {
                Operation::Add => other.mantissa.clone(),
                Operation::Subtract => -&other.mantissa,
            };
            return Self::new(mantissa, other.exponent, radius + self.midpoint_size(), precision);
        }
        let exponent = self.exponent.min(other.exponent);
        let mantissa = match operation {
            Operation::Add if exponent == other.exponent => self.in_units_of(exponent) + &other.mantissa,
            Operation::Add => other.in_units_of(exponent) + &self.mantissa,
            Operation::Subtract if exponent == other.exponent => self.in_units_of(exponent) - &other.mantissa,
            Operation::Subtract => &self.mantissa - other.in_units_of(exponent),
        };
        Self::new(mantissa, exponent, radius, precision)
    }

    /// Whether the midpoint of `other` is 0, or lies wholly below the first `precision` bits of this one.
    fn dwarfs(&self, other: &Self, precision: u64) -> bool {
        if other.mantissa.is_zero() {
            return true;
        }
        precision != Self::UNROUNDED
            && !self.mantissa.is_zero()
            && other.top_exponent() + precision as i64 + 2 < self.top_exponent()
    }

    /// The product. Its error is |x·y − m·n| ≤ |m|·s + r·|y|.
    pub(crate) fn times(&self, other: &Self) -> Result<Self> {
        let mantissa = bigint::mul(&self.mantissa, &other.mantissa)?;
        let radius = self.midpoint_size() * other.radius + self.radius * other.upper();
        Ok(Self::new(mantissa, self.exponent + other.exponent, radius, self.precision.max(other.precision)))
    }

    /// The quotient, which is unbounded if the divisor may be 0.
    ///
    /// With q as the truncated quotient of the midpoints, and e as one unit of its last bit:
    ///
    /// ```text
    /// |m/n − q|   ≤ e
    /// |x/y − m/n| ≤ (r + |m/n|·s)/|y|
    /// |x/y − q|   ≤ (r + (|q| + e)·s)/|y| + e
    /// ```
    pub(crate) fn divided_by(&self, divisor: &Self) -> Result<Self> {
        // A quotient may never end, so it is rounded even if its operands are not.
        let precision = self.precision.max(divisor.precision).max(2);
        let least_divisor = divisor.lower();
        if least_divisor.is_zero() {
            return Ok(Self::new(BigInt::ZERO, 0, Magnitude::INFINITE, precision));
        }
        let shift = (precision + divisor.mantissa.bits() + 1).saturating_sub(self.mantissa.bits());
        let exponent = self.exponent - divisor.exponent - shift as i64;
        let (quotient, remainder) = bigint::div_rem(&(&self.mantissa << shift), &divisor.mantissa)?;
        let truncation = if remainder.is_zero() { Magnitude::ZERO } else { Magnitude::power_of_two(exponent) };
        let quotient_size = Magnitude::of_integer(&quotient, exponent) + truncation;
        let radius = (self.radius + quotient_size * divisor.radius) / least_divisor + truncation;
        // An exact quotient drops its trailing zeros, and so stays short.
        let zeros = if remainder.is_zero() { quotient.trailing_zeros().unwrap_or(0) } else { 0 };
        Ok(Self::new(quotient >> zeros, exponent + zeros as i64, radius, precision))
    }
}

impl Add for &RealBall {
    type Output = RealBall;

    fn add(self, other: Self) -> RealBall {
        self.combined(Operation::Add, other)
    }
}

impl Sub for &RealBall {
    type Output = RealBall;

    fn sub(self, other: Self) -> RealBall {
        self.combined(Operation::Subtract, other)
    }
}

impl Neg for RealBall {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}
