//! Ranks, kernels, systems and inverses modulo any number. They are read from the reduced form, unless it has a remainder.

use super::composite::ModularSystem;
use super::elimination::Elimination;
use crate::matrix::IntMatrix;
use crate::rings::{ModMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::{ErrorKind, Result};
use crate::solve::errors::{inconsistent, singular};
use crate::solve::field::pluq::Form;
use crate::solve::solution::Solution;
use crate::storage::Entry;

pub(crate) fn rank(context: Context, a: &ModMatrix) -> Result<usize> {
    let elimination = Elimination::of(context, a)?;
    if elimination.is_complete {
        return Ok(elimination.pluq.rank);
    }
    ModularSystem::new(context.holding(a.stored_bytes()), elimination)?.rank()
}

pub(crate) fn kernel(context: Context, a: &ModMatrix) -> Result<ModMatrix> {
    let elimination = Elimination::of(context, a)?;
    let context = context.holding(a.stored_bytes());
    if !elimination.is_complete {
        return a.reduce(context, ModularSystem::new(context, elimination)?.kernel(context)?);
    }
    // Each vector has 1 in its own free unknown, and the negated column of that unknown in those of the pivots.
    let free_places = elimination.free_places();
    let columns = elimination.extract(&elimination.pivot_rows(), &free_places)?;
    let (unknowns, count) = columns.shape();
    let free_cols: Vec<usize> = free_places.iter().map(|&place| elimination.pluq.cols[place]).collect();
    drop(elimination);
    let ones = free_cols.iter().enumerate().map(|(j, col)| (col * count + j, Entry::Word(1)));
    a.reduce(context, IntMatrix::from_places(unknowns, count, ones)?)?.difference(&columns, context)
}

pub(crate) fn solve(context: Context, a: &ModMatrix, b: &ModMatrix) -> Result<Solution<ModMatrix>> {
    a.require_same_modulus(b)?;
    let elimination = Elimination::new(context, a, Some(b), Form::Reduced)?;
    solution(context.holding(a.stored_bytes() + b.stored_bytes()), elimination)
}

pub(crate) fn inverse(context: Context, a: &ModMatrix) -> Result<ModMatrix> {
    let elimination = Elimination::new(context, a, None, Form::Inverting)?;
    match solution(context.holding(a.stored_bytes()), elimination) {
        Ok(solution) => Ok(solution.x),
        Err(error) if error.kind() == ErrorKind::Inconsistent => Err(singular(Some(a.modulus()))),
        Err(error) => Err(error),
    }
}

/// Finds the solution whose free unknowns are 0. The context holds the operands of the elimination.
fn solution(context: Context, elimination: Elimination) -> Result<Solution<ModMatrix>> {
    let a = elimination.matrix();
    if !elimination.is_complete {
        let Solution { x, unique } = ModularSystem::new(context, elimination)?.solve(context)?;
        return Ok(Solution { x: a.reduce(context, x)?, unique });
    }
    let rank = elimination.pluq.rank;
    let side_cols: Vec<usize> = elimination.side_cols().collect();
    // A row without a pivot reads 0 = c.
    let unsolved_cols = (rank..a.nrows()).filter_map(|row| elimination.workspace.first_nonzero(row, &side_cols));
    if let Some(col) = unsolved_cols.min() {
        return Err(inconsistent(col, side_cols.len()));
    }
    Ok(Solution { x: elimination.extract(&elimination.pivot_rows(), &side_cols)?, unique: rank == a.ncols() })
}
