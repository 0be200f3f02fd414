//! The adjugate modulo any number, for a matrix of any rank, from one elimination beside the identity.
//!
//! Let A11 be the minor of the pivots, and S the remainder, which is 0 modulo a prime. Elimination turns A and the
//! identity into the blocks below, and the adjugate follows from them by Schur's formula:
//!
//! ```text
//! | I  W | T |                      | det(S)·T − W·adj(S)·Y |
//! | 0  S | Y |    adj(A) = ±det(A11)·|              adj(S)·Y |
//! ```

use super::determinant::det;
use super::elimination::{ELIMINATION, Elimination};
use crate::matrix::IntMatrix;
use crate::rings::footprint::Footprint;
use crate::rings::{ModMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::field::pluq::Form;
use crate::solve::integer;

pub(crate) fn adjugate(context: Context, a: &ModMatrix) -> Result<ModMatrix> {
    let n = a.nrows();
    let elimination = Elimination::new(context, a, None, Form::Inverting)?;
    let rank = elimination.pluq.rank;
    let factor = elimination.signed_pivot_product();
    let context = context.inner().holding(a.stored_bytes());
    if rank == n {
        let inverse = elimination.extract(&elimination.pivot_rows(), &elimination.side_cols().collect::<Vec<_>>())?;
        drop(elimination);
        return inverse.scale_in(&factor, context);
    }
    if elimination.is_complete && rank + 1 < n {
        return a.zeros_like();
    }

    let w = elimination.block(0..rank, rank..n)?;
    let t = elimination.block(0..rank, elimination.side_cols())?;
    let s = elimination.remainder()?;
    let y = elimination.block(rank..n, elimination.side_cols())?;
    let places = elimination.pluq.col_places();
    drop(elimination);

    let context = context.holding(2.0 * a.stored_bytes());
    let adjugate_of_s = a.reduce(context, integer::adjugate::adjugate(context, s.integers()?.as_view())?)?;
    let lower = adjugate_of_s.scale_in(&factor, context)?.times(&y, context)?;
    let upper = t.scale_in(&(det(context, &s)? * factor), context)?.difference(&w.times(&lower, context)?, context)?;
    drop(t);

    context.require(ELIMINATION, Footprint::uniform(n * n, a.modulus().bits() as usize).building())?;
    let upper = upper.into_integers()?;
    let lower = lower.into_integers()?;
    let adjugate = IntMatrix::gather(n, n, |i, j| match places[i].checked_sub(rank) {
        None => upper.as_view().entry(places[i], j),
        Some(row) => lower.as_view().entry(row, j),
    })?;
    a.reduce(context, adjugate)
}
