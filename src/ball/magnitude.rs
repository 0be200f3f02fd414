//! Upper bounds of any size: an `f64` and a long exponent, with every rounding upwards.

use num_bigint::BigInt;
use std::ops::{Add, Div, Mul};

/// Exceeds the relative error of several operations on `f64`s.
const SLACK: f64 = 1.0 / (1u64 << 49) as f64;

/// Exponents stay within this, so that no sum of three overflows.
const RANGE: i64 = 1 << 61;

/// `fraction`·2^`exponent`, with the fraction from 1/2 up to 1. Zero and infinity have exponents of their own.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Magnitude {
    pub(crate) exponent: i64,
    pub(super) fraction: f64,
}

/// 2^`exponent`, or 0 below the normal range. It must not be above that range.
#[inline]
pub(super) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.max(-1023) + 1023) as u64) << 52)
}

/// The leading bits of `x` without its sign, within a factor 1 ± 2^-52, and their weight.
#[inline]
pub(super) fn leading(x: &BigInt) -> (f64, i64) {
    let mut limbs = x.iter_u64_digits().rev();
    let (count, high, low) = (limbs.len() as i64, limbs.next().unwrap_or(0), limbs.next().unwrap_or(0));
    (high as f64 + low as f64 * power_of_two(-64), 64 * (count - 1))
}

impl Magnitude {
    pub(crate) const ZERO: Self = Self { exponent: -RANGE - 1, fraction: 0.0 };
    pub(crate) const INFINITE: Self = Self { exponent: RANGE + 1, fraction: f64::INFINITY };

    /// `value`·2^`exponent`, for a value that is normal or 0.
    #[inline]
    pub(crate) fn new(value: f64, exponent: i64) -> Self {
        let exponent = exponent + (value.to_bits() >> 52) as i64 - 1022;
        match value {
            0.0 => Self::ZERO,
            _ if exponent > RANGE || !value.is_finite() => Self::INFINITE,
            _ => Self {
                exponent: exponent.max(-RANGE),
                fraction: f64::from_bits(value.to_bits() << 12 >> 12 | 1022 << 52),
            },
        }
    }

    pub(crate) fn power(exponent: i64) -> Self {
        Self::new(1.0, exponent)
    }

    /// At least |x|·2^`exponent`.
    #[inline]
    pub(crate) fn of(x: &BigInt, exponent: i64) -> Self {
        let (value, weight) = leading(x);
        Self::new(value * (1.0 + SLACK), exponent + weight)
    }

    /// A lower bound, which is at least 0: a value that [`of`](Self::of) gave, less `other`.
    pub(super) fn less(self, other: Self) -> Self {
        if other >= self {
            return Self::ZERO;
        }
        Self::new((self.fraction - 4.0 * SLACK - other.scaled(self.exponent)).max(0.0), self.exponent)
    }

    /// Over 2^`exponent`, which is at least its own. What underflows is lost.
    #[inline]
    pub(super) fn scaled(self, exponent: i64) -> f64 {
        self.fraction * power_of_two(self.exponent - exponent)
    }

    pub(crate) fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    pub(crate) fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub(crate) fn shifted(self, by: i64) -> Self {
        Self::new(self.fraction, self.exponent + by)
    }

    /// For estimates only.
    pub(crate) fn log2(self) -> f64 {
        self.fraction.log2() + self.exponent as f64
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        if small.is_zero() {
            large
        } else {
            Self::new(large.fraction + small.scaled(large.exponent) + SLACK, large.exponent)
        }
    }
}

impl Mul for Magnitude {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        Self::new(self.fraction * other.fraction + SLACK, self.exponent + other.exponent)
    }
}

/// The divisor is a lower bound.
impl Div for Magnitude {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if self.is_zero() && !other.is_zero() {
            return self;
        }
        Self::new((self.fraction / other.fraction).abs() + SLACK, self.exponent - other.exponent)
    }
}

impl From<usize> for Magnitude {
    fn from(count: usize) -> Self {
        Self::new(count as f64, 0)
    }
}
