//! The reduced row echelon form and the rank profile of an integer matrix, each with a certificate.
//!
//! The pivots are guessed modulo a prime. Each other column of the form is the relation that writes that column of the
//! matrix in terms of the pivots' columns to its left, and `pivots.rs` proves those over the integers.

use super::pivots::{Attempt, Pivots, search};
use crate::matrix::{IntMatrix, IntView};
use crate::rings::footprint::Footprint;
use crate::rings::{RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::results::{Profile, Rref};
use crate::solve::solution::positions;
use crate::storage::Entry;

pub(crate) fn rref(context: Context, a: IntView) -> Result<Rref<RatMatrix>> {
    search(context, a, |pivots| {
        let relations = pivots.express(context, a, &pivots.free_cols)?;
        if !relations.prove_profile(pivots) {
            return Ok(Attempt::UnluckyPrime);
        }
        note_certificate(context, pivots, pivots.free_cols.len());
        let context = context.holding(a.bytes());
        let (numerators, denominators) = relations.coefficients.into_fractions(context)?.into_terms();
        let denominator_bytes = denominators.as_ref().map_or(0.0, IntMatrix::stored_bytes);
        let numerators = spread(context.holding(denominator_bytes), a.shape(), pivots, numerators, 1)?;
        let context = context.holding(numerators.stored_bytes());
        // A stored denominator of 0 stands for 1.
        let denominators = denominators.map(|stored| spread(context, a.shape(), pivots, stored, 0));
        let matrix = RatMatrix::from_terms(numerators, denominators.transpose()?);
        Ok(Attempt::Proved(Rref { matrix, pivots: pivots.cols.clone() }))
    })
}

pub(crate) fn profile(context: Context, a: IntView) -> Result<Profile> {
    search(context, a, |pivots| {
        // With a pivot in every row the rank can be no higher, so the columns past the last pivot need no relation.
        let count = if pivots.other_rows.is_empty() { pivots.free_before_last_pivot() } else { pivots.free_cols.len() };
        if !pivots.express(context, a, pivots.first_free_cols(count))?.prove_profile(pivots) {
            return Ok(Attempt::UnluckyPrime);
        }
        note_certificate(context, pivots, count);
        Ok(Attempt::Proved(Profile { rows: pivots.rows.clone(), cols: pivots.cols.clone() }))
    })
}

pub(super) fn note_certificate(context: Context, pivots: &Pivots, relation_count: usize) {
    let rank = pivots.rows.len();
    context.note(format_args!("certificate: a regular minor of order {rank}, and {relation_count} exact relations"));
}

/// Makes a matrix that has `free_entries` in the free columns of its first rows, and `at_pivots` in each pivot's place.
fn spread(
    context: Context,
    (rows, cols): (usize, usize),
    pivots: &Pivots,
    free_entries: IntMatrix,
    at_pivots: i64,
) -> Result<IntMatrix> {
    let free_entries = free_entries.as_view();
    let form_bytes = Footprint::of(free_entries).with_zeros(rows * cols).building();
    context.require("this echelon form", free_entries.bytes() + form_bytes)?;
    let free_places = &positions(&pivots.free_cols, cols);
    // A row is 0 to the left of its pivot, and in the columns of the other pivots.
    let places = pivots.cols.iter().enumerate().flat_map(|(i, &pivot_col)| {
        let free = (pivot_col..cols).filter_map(move |j| Some((i * cols + j, free_entries.entry(i, free_places[j]?))));
        std::iter::once((i * cols + pivot_col, Entry::Word(at_pivots))).chain(free)
    });
    IntMatrix::from_places(rows, cols, places)
}
