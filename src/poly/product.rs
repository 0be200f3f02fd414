//! Products and powers of polynomials. Each product is one convolution of their coefficients.

use super::division::long_division;
use super::polynomial::Polynomial;
use crate::matrix::IntPoly;
use crate::ntt::Wrap;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use num_bigint::BigInt;
use num_traits::One;

/// From this degree on, a quotient is found faster by products than by long division.
const LONG_QUOTIENT: usize = 12;

impl Polynomial {
    /// The product of one or more factors, by a balanced tree.
    pub(crate) fn product_of(factors: &[Self], context: Context) -> Result<Self> {
        if let [factor] = factors {
            return Ok(factor.clone());
        }
        Self::from_int_poly(&Self::sequence_of_product(factors, context)?, factors[0].modulus())
    }

    /// The coefficients of that product. They stay a flat sequence all through the tree.
    fn sequence_of_product(factors: &[Self], context: Context) -> Result<IntPoly> {
        if let [factor] = factors {
            return factor.to_int_poly();
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        let left = Self::sequence_of_product(left, context)?;
        let right = Self::sequence_of_product(right, context)?;
        convolve(&left, &right, factors[0].modulus(), context)
    }

    /// The product of `self` and `other`.
    pub(crate) fn times(&self, other: &Self, context: Context) -> Result<Self> {
        debug_assert_eq!(self.modulus(), other.modulus());
        let product = convolve(&self.to_int_poly()?, &other.to_int_poly()?, self.modulus(), context)?;
        Self::from_int_poly(&product, self.modulus())
    }

    /// The remainder of `self`^`exponent` by a monic `divisor` that is not constant. The exponent is not negative.
    ///
    /// Each bit of the exponent costs a square and perhaps a product, each with one division.
    pub(crate) fn power_modulo(&self, exponent: &BigInt, divisor: &Self, context: Context) -> Result<Self> {
        debug_assert_eq!(self.modulus(), divisor.modulus());
        let degree = divisor.degree();
        // The quotient of x^(2·degree) gives any other quotient by products alone (Barrett, 1986).
        let mut terms = vec![BigInt::ZERO; 2 * degree];
        terms.push(BigInt::one());
        let reciprocal = long_division(terms, divisor, context)?.quotient;
        let remainder = |dividend: Self| -> Result<Self> {
            if dividend.degree() < degree + LONG_QUOTIENT {
                return Ok(dividend.div_rem(divisor, context)?.remainder);
            }
            let quotient = dividend.clone().shifted_down(degree).times(&reciprocal, context)?.shifted_down(degree);
            Ok(dividend.minus(&quotient.times(divisor, context)?))
        };
        let base = self.div_rem(divisor, context)?.remainder;
        let mut power = Self::one(self.modulus());
        for bit in (0..exponent.bits()).rev() {
            power = remainder(power.times(&power, context)?)?;
            if exponent.bit(bit) {
                power = remainder(power.times(&base, context)?)?;
            }
        }
        Ok(power)
    }
}

fn convolve(x: &IntPoly, y: &IntPoly, modulus: Option<&BigInt>, context: Context) -> Result<IntPoly> {
    match modulus {
        Some(modulus) => context.inner().convolution_mod(x, y, Wrap::Linear, modulus),
        None => context.inner().convolution(x, y, Wrap::Linear),
    }
}
