//! The arithmetic of one ball.

use super::{Magnitude, operators};
use crate::bigint;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// Bits of a midpoint that are kept below its radius.
const NOISE_BITS: i64 = 32;

/// `mid`·2^`exponent` ± `radius`. A result is rounded to the greater precision of its operands, and 0 means never.
#[derive(Clone, Debug)]
pub(crate) struct Real {
    pub(super) mid: BigInt,
    pub(super) exponent: i64,
    pub(crate) radius: Magnitude,
    pub(crate) precision: u64,
}

impl<T: Into<BigInt>> From<T> for Real {
    fn from(value: T) -> Self {
        Self { mid: value.into(), exponent: 0, radius: Magnitude::ZERO, precision: 0 }
    }
}

impl Real {
    pub(super) fn new(mut mid: BigInt, mut exponent: i64, mut radius: Magnitude, precision: u64) -> Self {
        let bits = mid.bits() as i64;
        let excess = (bits - precision as i64).max(radius.exponent - NOISE_BITS - exponent);
        if bits == 0 {
            exponent = 0;
        } else if precision > 0 && excess >= bits {
            (radius, mid, exponent) = (radius + Magnitude::of(&mid, exponent), BigInt::ZERO, 0);
        } else if precision > 0 && excess > 0 {
            exponent += excess;
            if mid.trailing_zeros() < Some(excess as u64) {
                radius = radius + Magnitude::power(exponent);
            }
            mid >>= excess;
        }
        Self { mid, exponent, radius, precision }
    }

    pub(crate) fn fraction(over: &BigInt, under: &BigInt, precision: u64) -> Self {
        &Self { precision, ..over.clone().into() } / &under.clone().into()
    }

    pub(crate) fn rounded(self, precision: u64) -> Self {
        Self::new(self.mid, self.exponent, self.radius, precision)
    }

    /// The midpoint alone, as an exact number.
    pub(crate) fn centre(self, precision: u64) -> Self {
        Self { radius: Magnitude::ZERO, ..Self::new(self.mid, self.exponent, Magnitude::ZERO, precision) }
    }

    pub(crate) fn widened(self, by: Magnitude) -> Self {
        Self { radius: self.radius + by, ..self }
    }

    /// Times 2^`by`.
    pub(crate) fn shifted(self, by: i64) -> Self {
        Self {
            exponent: if self.mid.is_zero() { 0 } else { self.exponent + by },
            radius: self.radius.shifted(by),
            ..self
        }
    }

    /// At least the size of the midpoint.
    pub(crate) fn size(&self) -> Magnitude {
        Magnitude::of(&self.mid, self.exponent)
    }

    /// At least the size of any number in the ball.
    pub(crate) fn upper(&self) -> Magnitude {
        self.size() + self.radius
    }

    /// At most that, and 0 if the ball may hold 0.
    pub(crate) fn lower(&self) -> Magnitude {
        self.size().less(self.radius)
    }

    /// Whether it is 0 and nothing else.
    pub(crate) fn is_zero(&self) -> bool {
        self.mid.is_zero() && self.radius.is_zero()
    }

    /// Of the midpoint.
    pub(crate) fn is_negative(&self) -> bool {
        self.mid.is_negative()
    }

    /// Whether the radius is at most 2^-`bits` of the size.
    pub(crate) fn is_within(&self, bits: u64) -> bool {
        self.radius <= self.lower().shifted(-(bits as i64))
    }

    /// The midpoint is below 2^this in size.
    pub(super) fn top(&self) -> i64 {
        self.exponent + self.mid.bits() as i64
    }

    /// The midpoint over 2^`exponent`, which is at most its own.
    pub(super) fn aligned(&self, exponent: i64) -> BigInt {
        if self.mid.is_zero() { BigInt::ZERO } else { &self.mid << (self.exponent - exponent) }
    }

    fn plus(&self, negate: bool, other: &Self) -> Self {
        let (precision, radius) = (self.precision.max(other.precision), self.radius + other.radius);
        let hides = |large: &Self, small: &Self| {
            small.mid.is_zero()
                || precision > 0 && !large.mid.is_zero() && small.top() + precision as i64 + 2 < large.top()
        };
        let (mid, exponent, lost) = if hides(self, other) {
            (self.mid.clone(), self.exponent, other.size())
        } else if hides(other, self) {
            (if negate { -&other.mid } else { other.mid.clone() }, other.exponent, self.size())
        } else if self.exponent >= other.exponent {
            let own = self.aligned(other.exponent);
            (if negate { own - &other.mid } else { own + &other.mid }, other.exponent, Magnitude::ZERO)
        } else {
            let theirs = other.aligned(self.exponent);
            (if negate { &self.mid - theirs } else { theirs + &self.mid }, self.exponent, Magnitude::ZERO)
        };
        Self::new(mid, exponent, radius + lost, precision)
    }

    fn times(&self, other: &Self) -> Self {
        // The transforms can only fail for want of room, which the plain product needs less of.
        let mid = bigint::mul(&self.mid, &other.mid).unwrap_or_else(|_| &self.mid * &other.mid);
        let radius = self.size() * other.radius + self.radius * other.upper();
        Self::new(mid, self.exponent + other.exponent, radius, self.precision.max(other.precision))
    }

    /// Unbounded if the divisor may be 0.
    fn over(&self, other: &Self) -> Self {
        let (precision, least) = (self.precision.max(other.precision).max(2), other.lower());
        if least.is_zero() {
            return Self::new(BigInt::ZERO, 0, Magnitude::INFINITE, precision);
        }
        let shift = (precision + other.mid.bits() + 1).saturating_sub(self.mid.bits());
        let (long, exponent) = (&self.mid << shift, self.exponent - other.exponent - shift as i64);
        let (mid, rest) = bigint::div_rem(&long, &other.mid).unwrap_or_else(|_| long.div_rem(&other.mid));
        let error = if rest.is_zero() { Magnitude::ZERO } else { Magnitude::power(exponent) };
        let radius = (self.radius + (Magnitude::of(&mid, exponent) + error) * other.radius) / least + error;
        // An exact quotient stays short.
        let zeros = if rest.is_zero() { mid.trailing_zeros().unwrap_or(0) } else { 0 };
        Self::new(mid >> zeros, exponent + zeros as i64, radius, precision)
    }
}

impl std::ops::Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mid: -self.mid, ..self }
    }
}

operators! { Real:
    Add add |x, y| x.plus(false, y);
    Sub sub |x, y| x.plus(true, y);
    Mul mul Real::times;
    Div div Real::over;
}
