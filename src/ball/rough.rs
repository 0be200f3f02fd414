//! Complex `f64`s with a long exponent, for guesses that are proved afterwards.

use super::magnitude::{leading, power_of_two};
use super::{Point, Real};
use num_complex::Complex;
use std::ops::{Add, Mul, Sub};

/// `value`·2^`exponent`. The larger part of the value lies from 1/2 up to 1, unless both are 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rough {
    pub(crate) value: Complex<f64>,
    pub(crate) exponent: i64,
}

impl Rough {
    pub(crate) const ZERO: Self = Self { value: Complex::new(0.0, 0.0), exponent: i64::MIN / 4 };

    /// What is no number becomes 0.
    #[inline]
    pub(crate) fn new(value: Complex<f64>, exponent: i64) -> Self {
        let size = value.re.abs().max(value.im.abs());
        let shift = (size.to_bits() >> 52) as i64 - 1022;
        if size.is_normal() {
            Self { value: value * power_of_two(-shift), exponent: exponent + shift }
        } else {
            Self::ZERO
        }
    }

    /// That of 0 is 0.
    #[inline]
    pub(crate) fn recip(self) -> Self {
        Self::new(self.value.inv(), -self.exponent)
    }

    pub(crate) fn log2(self) -> f64 {
        self.value.norm_sqr().log2() / 2.0 + self.exponent as f64
    }

    pub(crate) fn to_point(self, precision: u64) -> Point {
        let part = |x: f64| Real::from((x * power_of_two(62)) as i64).shifted(self.exponent - 62).rounded(precision);
        Point { re: part(self.value.re), im: part(self.value.im) }
    }
}

impl From<&Point> for Rough {
    fn from(point: &Point) -> Self {
        let part = |x: &Real, unit: Complex<f64>| {
            let (size, weight) = leading(&x.mid);
            Self::new(unit * if x.is_negative() { -size } else { size }, x.exponent + weight)
        };
        part(&point.re, Complex::new(1.0, 0.0)) + part(&point.im, Complex::new(0.0, 1.0))
    }
}

impl Add for Rough {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let top = self.exponent.max(other.exponent);
        Self::new(
            self.value * power_of_two(self.exponent - top) + other.value * power_of_two(other.exponent - top),
            top,
        )
    }
}

impl Sub for Rough {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(Self { value: -other.value, ..other })
    }
}

impl Mul for Rough {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.value * other.value, self.exponent + other.exponent)
    }
}
