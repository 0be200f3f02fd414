//! Powers with exponents of either sign, for every kind of matrix. A negative power is a power of the inverse.
//!
//! A complex matrix is inverted in its real form.

use super::modular_power;
use crate::bigint::limbs::significant;
use crate::matrix::IntMatrix;
use crate::rings::power::power;
use crate::rings::{ComplexMatrix, ModMatrix, Part, RatMatrix, RealMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::{Error, ErrorKind, Result};
use crate::runtime::options::Options;
use crate::solve::require_square;
use crate::storage::{Entry, Integer, Sealed};
use num_bigint::BigInt;
use num_traits::Signed;

/// A refusal for lack of memory names the work in this way.
const INVERSE: &str = "this inverse";

macro_rules! powers {
    ($([$($generics:tt)*] $type:ty = $raise:path),+) => {$(
        impl<$($generics)*> $type {
            /// The matrix to a power of any size. The power 0 is the identity, and a negative one is that of the inverse.
            ///
            /// # Errors
            /// [`Shape`](ErrorKind::Shape) unless it is square; [`Limit`](ErrorKind::Limit) as soon as the growth of the
            /// entries shows that the result will not fit in memory. With a negative exponent,
            /// [`Singular`](ErrorKind::Singular), or [`Overflow`](ErrorKind::Overflow) if the inverse of a matrix of
            /// integers needs a [`RatMatrix`].
            ///
            /// # Cost
            /// One or two products for each bit of the exponent. Residues take about 2√n products, if that is fewer.
            pub fn pow(&self, exponent: impl Integer) -> Result<Self> {
                match exponent.with_entry(|exponent| small_power(self, exponent)) {
                    Some(power) => Ok(power),
                    None => self.pow_with(exponent, &Options::new()),
                }
            }

            /// As [`pow`](Self::pow), with [`Options`] for each product.
            pub fn pow_with(&self, exponent: impl Integer, options: &Options) -> Result<Self> {
                self.pow_in(exponent, Context::new(options)?)
            }

            pub(crate) fn pow_in(&self, exponent: impl Integer, context: Context) -> Result<Self> {
                signed_power(context, self, exponent.with_entry(|entry| entry.to_bigint()), $raise)
            }
        }
    )+};
}
powers!(
    [] IntMatrix = power,
    [] ModMatrix = modular_power::power,
    [] RatMatrix = power,
    [M: RealMatrix] ComplexMatrix<M> = complex_power
);

/// Raises a square matrix to an exponent that is not negative.
type Raise<M> = fn(Context, &M, &BigInt) -> Result<M>;

/// Residues with no imaginary part take the way of real ones.
fn complex_power<M: RealMatrix>(
    context: Context,
    base: &ComplexMatrix<M>,
    exponent: &BigInt,
) -> Result<ComplexMatrix<M>> {
    let is_real = base.im().is_none();
    let Some(modulus) = base.characteristic().filter(|_| is_real) else { return power(context, base, exponent) };
    let context = context.holding(base.stored_bytes());
    let residues = base.real_fractions()?.modulo_in(modulus.clone(), context)?;
    base.embed(modular_power::power(context, &residues, exponent)?.into_integers()?)
}

#[inline(always)]
fn small_power<M: RingMatrix>(base: &M, exponent: Entry) -> Option<M> {
    if exponent.is_negative() { None } else { base.small_power(significant(exponent.limbs())) }
}

fn signed_power<M: RingMatrix>(context: Context, base: &M, exponent: BigInt, raise: Raise<M>) -> Result<M> {
    require_square(base.dimensions(), "powers")?;
    if !exponent.is_negative() {
        if context.takes_shortcuts()
            && let Some(power) = exponent.with_entry(|exponent| small_power(base, exponent))
        {
            return Ok(power);
        }
        return raise(context, base, &exponent);
    }
    let context = context.holding(base.stored_bytes());
    let inverse = invert(context.unforced(), base)?;
    raise(context, &inverse, &-exponent)
}

/// Inverts a matrix in its own ring. The context holds the matrix already.
fn invert<M: RingMatrix>(context: Context, matrix: &M) -> Result<M> {
    context.require(INVERSE, matrix.stored_bytes())?;
    let parts = matrix.parts()?.into_iter().map(Part::into_fractions).collect();
    let inverse_parts = invert_parts(context, parts, matrix.characteristic())?;
    matrix.assemble(&mut inverse_parts.into_iter()).map_err(|error| match error.kind() {
        ErrorKind::Overflow => {
            Error::new(ErrorKind::Overflow, "the inverse has fractions: convert to a RatMatrix first")
        }
        _ => error,
    })
}

/// Inverts the matrix that has these parts: a real one, and perhaps an imaginary one.
fn invert_parts(context: Context, mut parts: Vec<RatMatrix>, modulus: Option<&BigInt>) -> Result<Vec<RatMatrix>> {
    let re = parts.remove(0);
    let Some(im) = parts.pop() else { return Ok(vec![invert_real(context, re, modulus)?]) };
    let real_form = ComplexMatrix::from_parts(re, Some(im)).real_form(context)?;
    let (re, im) = ComplexMatrix::from_stacked(&invert_real(context, real_form, modulus)?, 2)?.into_parts();
    let im = im.map_or_else(|| re.zeros_like(), Ok)?;
    Ok(vec![re, im])
}

fn invert_real(context: Context, matrix: RatMatrix, modulus: Option<&BigInt>) -> Result<RatMatrix> {
    let Some(modulus) = modulus else { return matrix.inverse_in(context) };
    let residues = matrix.modulo_in(modulus.clone(), context)?;
    drop(matrix);
    Ok(residues.inverse_in(context)?.lift()?.into())
}
