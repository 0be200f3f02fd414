//! A complex number in a ball for each part.

use super::{Magnitude, Real, operators};

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub(crate) re: Real,
    pub(crate) im: Real,
}

impl<T: Into<Real>> From<T> for Point {
    fn from(re: T) -> Self {
        Self { re: re.into(), im: 0.into() }
    }
}

impl Point {
    pub(crate) fn map(self, each: impl Fn(Real) -> Real) -> Self {
        Self { re: each(self.re), im: each(self.im) }
    }

    pub(crate) fn conj(self) -> Self {
        Self { im: -self.im, ..self }
    }

    pub(crate) fn scale(&self, factor: &Real) -> Self {
        Self { re: &self.re * factor, im: &self.im * factor }
    }

    /// At least the modulus.
    pub(crate) fn upper(&self) -> Magnitude {
        self.re.upper() + self.im.upper()
    }

    /// At most the modulus.
    pub(crate) fn lower(&self) -> Magnitude {
        self.re.lower().max(self.im.lower())
    }

    pub(crate) fn radius(&self) -> Magnitude {
        self.re.radius + self.im.radius
    }
}

operators! { Point:
    Add add |x, y| Point { re: &x.re + &y.re, im: &x.im + &y.im };
    Sub sub |x, y| Point { re: &x.re - &y.re, im: &x.im - &y.im };
    Mul mul |x, y| match y.im.is_zero() {
        true => x.scale(&y.re),
        false => Point { re: &(&x.re * &y.re) - &(&x.im * &y.im), im: &(&x.re * &y.im) + &(&x.im * &y.re) },
    };
    Div div |x, y| match y.im.is_zero() {
        true => x.clone().map(|part| &part / &y.re),
        false => &(x * &y.clone().conj()) / &(&(&y.re * &y.re) + &(&y.im * &y.im)).into(),
    };
}
