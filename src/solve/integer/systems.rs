//! Inverses and linear systems of integer matrices of any rank, with rational results.
//!
//! Pivots modulo a prime pick a nonsingular subsystem, which is solved exactly. A claim that there is no solution, or
//! more than one, is proved by exact relations between the columns.

use super::pivots::{Attempt, ELIMINATION, Pivots, Relations, search};
use super::quotient::{Quotient, SOLUTION};
use crate::matrix::{IntMatrix, IntView};
use crate::rings::RingMatrix;
use crate::rings::footprint::Footprint;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::errors::{inconsistent, singular};
use crate::solve::solution::{Solution, scatter_rows};

/// Computes a⁻¹·b for a square a. Pivots modulo a prime decide whether it is singular, and `nonsingular.rs` does the rest.
pub(crate) fn inverse_times(context: Context, a: IntView, b: IntView) -> Result<Quotient> {
    search(context.holding(b.bytes()), a, |pivots| {
        if pivots.free_cols.is_empty() {
            return pivots.solve(context, a, b).map(Attempt::Proved);
        }
        let relation = pivots.express(context.holding(b.bytes()), a, pivots.first_free_cols(1))?;
        if relation.all_hold() { Err(singular(None)) } else { Ok(Attempt::UnluckyPrime) }
    })
}

/// Finds the solution of a·x = b whose free unknowns are 0.
pub(crate) fn solve(context: Context, a: IntView, b: IntView) -> Result<Solution<Quotient>> {
    let is_square = a.nrows() == a.ncols() && a.nrows() > 0;
    let beside_a = context.holding(b.bytes());
    search(beside_a, a, |pivots| {
        if is_square && pivots.free_cols.is_empty() {
            return Ok(Attempt::Proved(Solution { x: pivots.solve(context, a, b)?, unique: true }));
        }
        let beside_operands = beside_a.holding(a.bytes());
        beside_operands.require(ELIMINATION, Footprint::of(a).and(Footprint::of(b)).building())?;
        let side_cols: Vec<usize> = (a.ncols()..a.ncols() + b.ncols()).collect();
        let sides = pivots.express(beside_operands, IntMatrix::beside(a, b)?.as_view(), &side_cols)?;
        conclude(beside_a, a, pivots, sides)
    })
}

/// Proves what the right-hand sides, written in terms of the pivots' columns, say of the whole system.
fn conclude(context: Context, a: IntView, pivots: &Pivots, sides: Relations) -> Result<Attempt<Solution<Quotient>>> {
    let Relations { coefficients, holds } = sides;
    let context = context.holding(coefficients.numerators.stored_bytes());
    let unsolved_col = holds.iter().position(|&holds| !holds);
    let count_for_rank = if pivots.other_rows.is_empty() {
        // With a pivot in every row, the rank cannot be any higher.
        0
    } else if unsolved_col.is_none() {
        // The solution is proved already, and one relation shows that there are more.
        1
    } else {
        // To deny that there is any solution takes every relation.
        pivots.free_cols.len()
    };
    // The unknowns that are free must not depend on the prime, so each one before the last pivot needs its relation too.
    let count_for_profile = pivots.free_before_last_pivot();
    if !pivots.express(context, a, pivots.first_free_cols(count_for_rank.max(count_for_profile)))?.prove_profile(pivots)
    {
        return Ok(Attempt::UnluckyPrime);
    }
    if let Some(col) = unsolved_col {
        return Err(inconsistent(col, holds.len()));
    }
    let scattered = Footprint::of(coefficients.numerators.as_view()).with_zeros(a.ncols() * holds.len());
    context.require(SOLUTION, a.bytes() + scattered.building())?;
    let numerators = scatter_rows(&coefficients.numerators, &pivots.cols, a.ncols())?;
    let x = Quotient { numerators, ..coefficients };
    Ok(Attempt::Proved(Solution { x, unique: pivots.free_cols.is_empty() }))
}
