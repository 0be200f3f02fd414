//! Powers of a matrix of residues. A long exponent goes through the characteristic polynomial.
//!
//! By the theorem of Cayley and Hamilton, A^e = r(A), where r is the remainder of x^e by that polynomial. Paterson and
//! Stockmeyer (1973) evaluate r in 2√n products: it is cut into pieces of s coefficients, each piece is a combination of
//! the first s powers of A, and Horner's rule in A^s joins them.

use super::residues;
use crate::matrix::IntMatrix;
use crate::poly::Polynomial;
use crate::rings::footprint::Footprint;
use crate::rings::{self, ModMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::runtime::scheme::ProductShape;
use crate::solve::field::workspace::Representation;
use crate::storage::Output;
use num_bigint::BigInt;
use num_traits::One;

/// Each bit of the exponent takes this many nanoseconds for each limb of each coefficient, and this many more.
const COEFFICIENT_NANOS: f64 = 500.0;
const BIT_NANOS: f64 = 5000.0;

/// The long division that prepares the polynomial takes this many nanoseconds for each limb of each entry of A.
const DIVISION_NANOS: f64 = 40.0;

/// Each power and each piece is copied, added and reduced in this many nanoseconds for each limb of an entry.
const ENTRY_NANOS: f64 = 3.0;

/// The powers, the pieces and the working space of their product take this many matrices for each power.
const MATRICES_PER_POWER: f64 = 4.0;

/// Raises a square matrix to an exponent that is not negative.
pub(super) fn power(context: Context, a: &ModMatrix, exponent: &BigInt) -> Result<ModMatrix> {
    // A check or a forced method is one of the products, so those take the way that has only products.
    if context.method == Method::Auto
        && !context.check
        && polynomial_pays(context, a, exponent)
        && let Some(power) = through_polynomial(context, a, exponent)?
    {
        return Ok(power);
    }
    rings::power::power(context, a, exponent)
}

/// The number of coefficients in a piece.
fn piece_len(n: usize) -> usize {
    n.isqrt().max(1)
}

fn polynomial_pays(context: Context, a: &ModMatrix, exponent: &BigInt) -> bool {
    let n = a.nrows();
    let modulus = a.modulus();
    let squaring_products = exponent.bits() + exponent.magnitude().count_ones();
    let products = 2 * piece_len(n) + 1;
    if squaring_products <= products as u64 || modulus.is_one() {
        return false;
    }
    let product_nanos = Representation::of(context, modulus).product_nanos(context, ProductShape::square(n));
    let limbs = modulus.bits().div_ceil(64) as f64;
    let entries = (n * n) as f64 * limbs;
    let nanos = residues::nanos(n, modulus, context)
        + entries * DIVISION_NANOS
        + exponent.bits() as f64 * (BIT_NANOS + n as f64 * limbs * COEFFICIENT_NANOS)
        + products as f64 * (product_nanos + entries * ENTRY_NANOS);
    let matrix_bytes = Footprint::uniform(n * n, modulus.bits() as usize).stored();
    let bytes = MATRICES_PER_POWER * (piece_len(n) + 2) as f64 * matrix_bytes;
    nanos < squaring_products as f64 * product_nanos && bytes <= context.room()
}

/// Gives `None` if a zero divisor stands in the way of the polynomial.
pub(super) fn through_polynomial(context: Context, a: &ModMatrix, exponent: &BigInt) -> Result<Option<ModMatrix>> {
    let inner = context.inner().holding(a.stored_bytes());
    let Some(charpoly) = residues::in_own_ring(a.integers()?.as_view(), a.modulus(), inner)? else { return Ok(None) };
    context.timed(|context| {
        context.note(format_args!("method: through the characteristic polynomial\nmoduli: {} itself", a.modulus()));
        let x = Polynomial::with_root(&BigInt::ZERO, Some(a.modulus()));
        evaluate(inner, &x.power_modulo(exponent, &charpoly, inner)?, a).map(Some)
    })
}

/// The value of `polynomial` at `a`, which is not empty.
fn evaluate(context: Context, polynomial: &Polynomial, a: &ModMatrix) -> Result<ModMatrix> {
    let n = a.nrows();
    let piece_len = piece_len(polynomial.degree() + 1);
    let piece_count = (polynomial.degree() + 1).div_ceil(piece_len);
    let stage = context.stage(piece_len + piece_count);

    // Each of the first powers is one long row, so that one product makes every piece.
    let mut rows = Output::new(piece_len * n * n, a.modulus().bits() as usize)?;
    let mut power = a.embed(IntMatrix::identity(n)?)?;
    for (index, (_, mut row)) in rows.band().split(n * n).enumerate() {
        row.put_run(0, power.integers()?.as_view().strided().0);
        power = if index == 0 { a.clone() } else { power.times(a, context)? };
        stage.step()?;
    }
    let powers = a.reduce(context, IntMatrix::from_storage(piece_len, n * n, rows.finish()?))?;
    let coefficients =
        IntMatrix::try_from_fn(piece_count, piece_len, |i, j| polynomial.coefficient(i * piece_len + j))?;
    let pieces = a.embed(coefficients)?.times(&powers, context)?.into_integers()?;
    drop(powers);

    let piece = |index: usize| a.reduce(context, pieces.view(index..=index, ..)?.to_matrix().reshape(n, n));
    let mut value = piece(piece_count - 1)?;
    for index in (0..piece_count - 1).rev() {
        value = value.times(&power, context)?.sum(&piece(index)?, context)?;
        stage.step()?;
    }
    Ok(value)
}
