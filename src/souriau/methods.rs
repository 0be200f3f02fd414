//! The public methods for the characteristic polynomial.
//!
//! A matrix of fractions is an integer matrix over one denominator d. Its coefficient k_i is that of the integer matrix,
//! over d^i. Where the rows have very different denominators, as those of a Markov chain do, each keeps its own.

use super::charpoly::{charpoly, pencil};
use crate::bigint::gcd::gcd_over_base;
use crate::bigint::{div_rem, mul};
use crate::matrix::{IntMatrix, IntPoly, IntView};
use crate::poly::Polynomial;
use crate::rings::{Grouping, ModMatrix, RatMatrix, RealMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::{Job, Method};
use crate::runtime::options::Options;
use crate::solve::check::{self, Claim};
use crate::solve::field::primes::MAX_BITS;
use crate::solve::require_square;
use crate::solve::structure::Pattern;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// From this order on, a denominator for each row is weighed against one for the whole.
const LEAST_PENCIL_ORDER: usize = 8;

/// It is taken if those of the rows have, on average, at most this share of the bits of the whole.
const PENCIL_SHARE: f64 = 0.9;

fn require_polynomial(a: &impl RealMatrix, context: Context) -> Result<()> {
    require_square(a.dimensions(), "a characteristic polynomial")?;
    context.require_method(Job::Charpoly, "a characteristic polynomial")
}

/// The n + 1 coefficients of the characteristic polynomial, constant term first, checked if the context asks.
fn coefficients(a: &impl RealMatrix, context: Context) -> Result<Vec<BigRational>> {
    require_polynomial(a, context)?;
    let fractions = a.real_fractions()?;
    context.timed(|context| {
        let coefficients = of_fractions(&fractions, context)?;
        let is_right = || check::is_true(context, a, Claim::CharacteristicPolynomial(&|x| value_at(&coefficients, x)));
        check::run(context, "against determinants at random points", is_right)?;
        Ok(coefficients)
    })
}

/// As [`coefficients`], for a matrix of integers.
fn of_integers(a: &IntMatrix, context: Context) -> Result<IntPoly> {
    let coefficients = coefficients(a, context)?;
    IntPoly::try_from_fn(coefficients.len(), |power| coefficients[power].numer())
}

/// As [`coefficients`], for a matrix of residues.
fn of_residues(a: &ModMatrix, context: Context) -> Result<IntPoly> {
    require_polynomial(a, context)?;
    // Modulo a word, no search for blocks could repay its time.
    if context.takes_shortcuts()
        && let Some(polynomial) = a.small_charpoly()
    {
        return Ok(polynomial);
    }
    let polynomial = context.timed(|context| checked_modulo(a.integers()?.as_view(), a.modulus(), context))?;
    IntPoly::try_from_fn(a.nrows() + 1, |power| polynomial.coefficient(power))
}

/// The polynomial modulo a number, checked if the context asks.
pub(super) fn checked_modulo(a: IntView, modulus: &BigInt, context: Context) -> Result<Polynomial> {
    let polynomial = charpoly(a, Some(modulus), context)?;
    check::run(context, "against the polynomial over the integers", || is_charpoly_modulo(a, &polynomial, context))?;
    Ok(polynomial)
}

/// Two polynomials may agree at every point modulo a small number, so the coefficients themselves are compared.
fn is_charpoly_modulo(a: IntView, claimed: &Polynomial, context: Context) -> Result<bool> {
    let over_integers = a.to_matrix().charpoly_in(context.inner().checking(true))?;
    Ok(Polynomial::from_int_poly(&over_integers, claimed.modulus())? == *claimed)
}

fn of_fractions(a: &RatMatrix, context: Context) -> Result<Vec<BigRational>> {
    let n = a.nrows();
    if !Pattern::is_large(n, n)
        && let Some(coefficients) = context.try_small(|| a.small_charpoly())
    {
        return Ok(coefficients);
    }
    let whole = a.common_denominators(Grouping::Whole)?.swap_remove(0);
    if let Some(polynomial) = by_lines(a, &whole, context)? {
        let leading = polynomial.leading_coefficient();
        return polynomial.coefficients().iter().map(|coefficient| fraction(coefficient, leading, &whole)).collect();
    }
    let cleared = a.cleared(context, Grouping::Whole, std::slice::from_ref(&whole))?;
    let of_cleared = charpoly(cleared.integers.as_view(), None, context.holding(cleared.source_bytes))?;
    let mut coefficients = vec![BigRational::zero(); n + 1];
    let mut scale = BigInt::one();
    for (power, coefficient) in coefficients.iter_mut().enumerate().rev() {
        *coefficient = fraction(of_cleared.coefficient(power), &scale, &whole)?;
        scale = mul(&scale, &whole)?;
    }
    Ok(coefficients)
}

/// A multiple of the polynomial, if a denominator for each row or for each column is much shorter than the `whole` one.
fn by_lines(a: &RatMatrix, whole: &BigInt, context: Context) -> Result<Option<Polynomial>> {
    let n = a.nrows();
    if n < LEAST_PENCIL_ORDER || whole.is_one() || context.method != Method::Auto {
        return Ok(None);
    }
    let total_bits = |multiples: &[BigInt]| multiples.iter().map(BigInt::bits).sum::<u64>() as f64;
    let by_row = a.common_denominators(Grouping::ByRow)?;
    let by_col = a.common_denominators(Grouping::ByColumn)?;
    // A transpose has the same polynomial.
    let transpose;
    let (a, diagonal) = if total_bits(&by_row) <= total_bits(&by_col) {
        (a, by_row)
    } else {
        transpose = a.try_transpose()?;
        (&transpose, by_col)
    };
    if total_bits(&diagonal) > PENCIL_SHARE * (n as u64 * whole.bits()) as f64 {
        return Ok(None);
    }
    let cleared = a.cleared(context, Grouping::ByRow, &diagonal)?;
    if (n * cleared.integers.bits()) as f64 + total_bits(&diagonal) > MAX_BITS / 2.0 {
        return Ok(None);
    }
    pencil(cleared.integers.as_view(), &diagonal, context.holding(cleared.source_bytes)).map(Some)
}

/// Brings a fraction to lowest terms. Every prime of its positive denominator divides `base`.
pub(super) fn fraction(numerator: &BigInt, denominator: &BigInt, base: &BigInt) -> Result<BigRational> {
    if numerator.is_zero() || denominator.is_one() {
        return Ok(numerator.clone().into());
    }
    let common = gcd_over_base(numerator, denominator, base)?;
    Ok(BigRational::new_raw(div_rem(numerator, &common)?.0, div_rem(denominator, &common)?.0))
}

fn value_at(coefficients: &[BigRational], x: &BigInt) -> BigRational {
    coefficients.iter().rev().fold(BigRational::zero(), |sum, coefficient| sum * x + coefficient)
}

/// Defines the methods for each type of matrix, given its type of polynomial and the function that finds it.
macro_rules! methods {
    ($($type:ty: $polynomial:ty = $find:ident;)+) => {$(
        impl $type {
            /// The characteristic polynomial det(x·I − A), constant term first.
            ///
            /// # Errors
            /// [`Shape`](crate::ErrorKind::Shape) unless it is square; [`Limit`](crate::ErrorKind::Limit).
            ///
            /// # Cost
            /// About n³ operations on words for each 24 bits of the largest coefficient that the entries allow.
            ///
            /// ```
            /// let a = exactmat::IntMatrix::from_rows([[2, 4], [3, 5]])?;
            /// assert_eq!(a.charpoly()?.to_vec::<i32>()?, [-2, -7, 1]);
            /// assert_eq!(a.modulo(4)?.charpoly()?.to_vec::<i32>()?, [2, 1, 1]);
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            pub fn charpoly(&self) -> Result<$polynomial> {
                self.quick_charpoly(|| self.charpoly_with(&Options::new()))
            }

            /// As [`charpoly`](Self::charpoly), with [`Options`]. The methods are [`Method::Souriau`] and the four after it.
            pub fn charpoly_with(&self, options: &Options) -> Result<$polynomial> {
                self.charpoly_in(Context::new(options)?)
            }

            pub(crate) fn charpoly_in(&self, context: Context) -> Result<$polynomial> {
                $find(self, context)
            }
        }
    )+};
}
methods! {
    IntMatrix: IntPoly = of_integers;
    ModMatrix: IntPoly = of_residues;
    RatMatrix: Vec<BigRational> = coefficients;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polynomial_with_the_right_values_modulo_two_is_caught() {
        let a = IntMatrix::from_rows([[1, 1, 0], [0, 1, 1], [1, 0, 0]]).unwrap();
        let holds = |coefficients: [u8; 4]| {
            let claimed = Polynomial::new(coefficients.map(BigInt::from).to_vec(), Some(&2.into()));
            is_charpoly_modulo(a.as_view(), &claimed, Context::plain().unwrap()).unwrap()
        };
        assert!(holds([1, 1, 0, 1]));
        assert!(!holds([1, 0, 1, 1]));
    }
}
