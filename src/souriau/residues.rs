//! The characteristic polynomial of a matrix of residues, by Krylov sequences in its own ring.

use super::krylov::relations;
use crate::matrix::IntView;
use crate::poly::Polynomial;
use crate::rings::{ModMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::runtime::scheme::ProductShape;
use crate::solve::field::matrix::{Krylov, Workspace};
use crate::solve::field::workspace::{InAnyForm, Representation};
use num_bigint::BigInt;
use num_traits::One;
use std::sync::OnceLock;

/// The matrix, its prepared form, the vectors and their transpose are alive at once.
const MATRICES: f64 = 4.0;

/// Modulo a number above 2^64, each row takes an inversion and a few short products, in about this many nanoseconds.
const WIDE_ROW_NANOS: f64 = 20_000.0;

/// Gives the polynomial modulo a number above 1, or `None` if a zero divisor stands in the way.
pub(super) fn in_own_ring(a: IntView, modulus: &BigInt, context: Context) -> Result<Option<Polynomial>> {
    let n = a.nrows();
    let representation = Representation::of(context, modulus);
    let matrix_bytes = representation.bytes(n + 1, n + 1);
    let kept_bytes = a.bytes() + (MATRICES + 1.0) * matrix_bytes;
    context
        .require_and_note("this polynomial", kept_bytes + representation.update_bytes(ProductShape::square(n / 2)))?;
    let residues = ModMatrix::new(context, a.to_matrix(), modulus.clone())?;

    let threads = context.threads(representation.product_nanos(context, ProductShape::square(n / 2)));
    let inner = context.inner().holding(kept_bytes);
    let factors = parallel::within_pool(threads, || representation.run(inner, threads, (n, n), Factoring(&residues)))?;
    let Some(factors) = factors else { return Ok(None) };
    context.note(format_args!("method: krylov\nmoduli: {modulus} itself"));
    Polynomial::product_of(&factors, context).map(Some)
}

/// Roughly the time of [`in_own_ring`].
pub(super) fn nanos(n: usize, modulus: &BigInt, context: Context) -> f64 {
    let representation = Representation::of(context, modulus);
    let row_nanos = if matches!(representation, Representation::Wide(_)) { WIDE_ROW_NANOS } else { 0.0 };
    let vector_nanos = representation.product_nanos(context, ProductShape::new(1, n, n));
    n as f64 * (row_nanos + vector_nanos) + representation.product_nanos(context, ProductShape::square(n))
}

/// The search for factors of the polynomial of this matrix.
struct Factoring<'a>(&'a ModMatrix);

impl<'a> InAnyForm<'a> for Factoring<'_> {
    type Output = Option<Vec<Polynomial>>;

    fn run<M: Workspace + Krylov<Entry: Into<BigInt>> + 'a>(self, mut matrix: M) -> Result<Self::Output> {
        let Self(a) = self;
        matrix.load(0, a.residues());
        let factor = |relation: Vec<M::Entry>| {
            let coefficients = relation.into_iter().map(|entry| -entry.into()).chain([BigInt::one()]);
            Polynomial::new(coefficients.collect(), a.characteristic())
        };
        Ok(relations(matrix, &OnceLock::new())?.map(|relations| relations.into_iter().map(factor).collect()))
    }
}
