//! The rank and the kernel of an integer matrix, each with a certificate.
//!
//! Both come from writing every free column in terms of the pivots' columns, as `pivots.rs` does. Each such relation
//! lowers the bound on the rank by one, and is a vector of the kernel.

use super::echelon::note_certificate;
use super::pivots::{Attempt, ELIMINATION, Pivots, search};
use super::quotient::Quotient;
use crate::bigint::gcd::gcd_of_all;
use crate::matrix::{IntMatrix, IntView};
use crate::rings::RingMatrix;
use crate::rings::footprint::Footprint;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::solution::positions;
use num_bigint::BigInt;
use num_traits::One;

pub(crate) fn rank(context: Context, a: IntView) -> Result<usize> {
    // The side with fewer lines needs fewer relations.
    if a.nrows() < a.ncols() {
        context.require(ELIMINATION, 2.0 * a.bytes())?;
        return rank(context.holding(a.bytes()), a.try_transpose()?.as_view());
    }
    search(context, a, |pivots| {
        if !pivots.express(context, a, &pivots.free_cols)?.all_hold() {
            return Ok(Attempt::UnluckyPrime);
        }
        note_certificate(context, pivots, pivots.free_cols.len());
        Ok(Attempt::Proved(pivots.rows.len()))
    })
}

/// Gives a basis of the kernel, with a column for each free unknown. In it that unknown is positive, the other free ones
/// are 0, and the entries have no common factor.
pub(crate) fn kernel(context: Context, a: IntView) -> Result<IntMatrix> {
    search(context, a, |pivots| {
        let relations = pivots.express(context, a, &pivots.free_cols)?;
        if !relations.prove_profile(pivots) {
            return Ok(Attempt::UnluckyPrime);
        }
        kernel_basis(context, a, pivots, &relations.coefficients).map(Attempt::Proved)
    })
}

/// Turns each relation, denominator·(free column) − Σ numerator·(pivot's column) = 0, into a primitive vector.
fn kernel_basis(context: Context, a: IntView, pivots: &Pivots, coefficients: &Quotient) -> Result<IntMatrix> {
    let Quotient { numerators, denominator, .. } = coefficients;
    let dimension = pivots.free_cols.len();
    let basis = Footprint::of(numerators.as_view()).with_zeros(a.ncols() * dimension);
    context.require_and_note("this kernel", a.bytes() + numerators.stored_bytes() + basis.building())?;

    let mut contents = Vec::with_capacity(dimension);
    for j in 0..dimension {
        let column = numerators.view(.., j..=j)?;
        contents.push(gcd_of_all(denominator.clone(), column.iter())?);
    }
    let pivot_of_unknown = positions(&pivots.cols, a.ncols());
    IntMatrix::try_from_fn(a.ncols(), dimension, |unknown, j| match pivot_of_unknown[unknown] {
        Some(pivot) if contents[j].is_one() => -numerators.get(pivot, j),
        Some(pivot) => -numerators.get(pivot, j) / &contents[j],
        None if unknown == pivots.free_cols[j] => denominator / &contents[j],
        None => BigInt::ZERO,
    })
}
