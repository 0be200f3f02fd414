//! The reduced row echelon form, the LU decomposition and the rank profile modulo any number.

use super::elimination::{ELIMINATION, Elimination};
use super::howell::howell;
use crate::matrix::IntMatrix;
use crate::rings::footprint::Footprint;
use crate::rings::{ModMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::{Error, ErrorKind, Result};
use crate::solve::field::pluq::Form;
use crate::solve::results::{Lu, Profile, Rref, permutation_matrix};
use crate::solve::solution::positions;
use crate::storage::Entry;
use num_bigint::BigInt;

pub(crate) fn rref(context: Context, a: &ModMatrix) -> Result<Rref<ModMatrix>> {
    let mut elimination = Elimination::of(context, a)?;
    elimination.workspace.set_identity(0..elimination.pluq.rank);
    let pluq = &elimination.pluq;
    let pivots = pluq.pivots_by_column();
    let rows: Vec<_> = pivots.iter().copied().chain(pluq.rank..a.nrows()).map(Some).collect();
    let matrix = elimination.extract(&rows, &pluq.col_places())?;
    if !pluq.met_zero_divisor {
        return Ok(Rref { matrix, pivots: pivots.iter().map(|&pivot| pluq.cols[pivot]).collect() });
    }
    drop(elimination);
    let context = context.holding(a.stored_bytes());
    let Rref { matrix, pivots } = howell(context, matrix.integers()?.as_view(), a.modulus())?;
    Ok(Rref { matrix: a.reduce(context, matrix)?, pivots })
}

/// Finds a minor that is a unit, whose rows and columns span all the others. If there is none, it gives a zero divisor.
pub(crate) fn profile(context: Context, a: &ModMatrix) -> Result<Result<Profile, BigInt>> {
    let elimination = Elimination::of(context, a)?;
    if elimination.pluq.has_remainder() && !elimination.is_complete {
        return elimination.zero_divisor().map(Err);
    }
    let pluq = &elimination.pluq;
    let cols = pluq.pivots_by_column().into_iter().map(|pivot| pluq.cols[pivot]).collect();
    Ok(Ok(Profile { rows: pluq.rows[..pluq.rank].to_vec(), cols }))
}

/// The error for a matrix that lacks `what`, as in "an LU decomposition", because of a factor of its modulus.
pub(crate) fn lacks(what: &str, modulus: &BigInt, zero_divisor: &BigInt) -> Error {
    let cause = format!("elimination ends on a multiple of the zero divisor {zero_divisor}");
    Error::new(ErrorKind::Argument, format!("cannot find {what} modulo {modulus}, which is not prime: {cause}"))
}

/// Decomposes the transpose, whose rows are the columns of A in their order. That makes its L a row echelon form here.
pub(crate) fn lu(context: Context, a: &ModMatrix) -> Result<Lu<ModMatrix>> {
    let (rows, cols) = a.shape();
    context.require(ELIMINATION, 2.0 * a.stored_bytes())?;
    let context = context.holding(a.stored_bytes());
    let transpose = a.try_transpose()?;
    let elimination = Elimination::new(context, &transpose, None, Form::Triangular)?;
    if elimination.pluq.has_remainder() {
        return Err(lacks("an LU decomposition", a.modulus(), &elimination.zero_divisor()?));
    }
    let factors = elimination.block(0..cols, 0..rows)?.into_integers()?;
    let pluq = elimination.into_pluq();
    drop(transpose);

    let context = context.holding(factors.stored_bytes());
    let entries = Footprint::uniform(rows * (2 * rows + cols), a.modulus().bits() as usize);
    context.require("this decomposition", entries.building())?;
    let factors = factors.as_view();
    let lower = IntMatrix::gather(rows, rows, |i, k| match k < i.min(pluq.rank) {
        true => factors.entry(k, i),
        false => Entry::Word((i == k).into()),
    })?;
    let places = positions(&pluq.rows, cols);
    let upper = IntMatrix::gather(rows, cols, |k, j| match places[j] {
        Some(place) if k <= place && k < pluq.rank => factors.entry(place, k),
        _ => Entry::Word(0),
    })?;
    Ok(Lu {
        p: a.reduce(context, permutation_matrix(&pluq.col_places())?)?,
        l: a.reduce(context, lower)?,
        u: a.reduce(context, upper)?,
    })
}
