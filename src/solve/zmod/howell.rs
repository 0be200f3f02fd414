//! Howell's form (1986), which takes the place of the reduced row echelon form modulo a composite M.
//!
//! Each pivot divides M, and the entries above it are less than it. The rows that start at or after any column span all
//! the vectors of the row space that do. That makes the form unique, and may take more rows than the matrix has.
//!
//! It is Hermite's form of the rows together with M times each unit vector. The work skips zeros, so it is short on a
//! matrix whose units have been eliminated already.

use super::elimination::ELIMINATION;
use super::gcd_step::GcdStep;
use crate::matrix::{IntMatrix, IntView};
use crate::rings::footprint::{Footprint, boxed_bytes};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::results::Rref;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

type Row = Vec<BigInt>;

/// Gives the form with at least as many rows as `a`, and entries from 0 to M − 1.
pub(super) fn howell(context: Context, a: IntView, modulus: &BigInt) -> Result<Rref<IntMatrix>> {
    let (rows, cols) = a.shape();
    // Each row can give at most one more pivot for each prime factor of M, and each column has at most one.
    let bits = modulus.bits() as usize;
    let most_len = (rows + cols.min(rows.saturating_mul(bits))) * cols;
    context.require(
        ELIMINATION,
        a.bytes() + boxed_bytes(most_len, 2 * bits) + Footprint::uniform(most_len, bits).building(),
    )?;

    let mut pending: Vec<Row> =
        a.runs().map(|row| row.iter().map(|x| x.to_bigint().mod_floor(modulus)).collect()).collect();
    let mut finished: Vec<Row> = Vec::new();
    let mut pivots = Vec::new();
    for col in 0..cols {
        context.check_cancelled()?;
        let Some(pivot_row) = clear_column(&mut pending, col, modulus) else { continue };
        for row in finished.iter_mut().filter(|row| row[col] >= pivot_row[col]) {
            let quotient = &row[col] / &pivot_row[col];
            for (entry, term) in row[col..].iter_mut().zip(&pivot_row[col..]).filter(|(_, term)| !term.is_zero()) {
                *entry = (&*entry - &quotient * term).mod_floor(modulus);
            }
        }
        finished.push(pivot_row);
        pivots.push(col);
    }
    let zero = BigInt::ZERO;
    let entry = |i: usize, j: usize| finished.get(i).map_or(&zero, |row| &row[j]);
    Ok(Rref { matrix: IntMatrix::try_from_fn(rows.max(finished.len()), cols, entry)?, pivots })
}

/// Makes `col` 0 in all of `pending`, and gives the row that has the gcd of that column and the modulus there.
///
/// The rows are 0 before `col`. It gives `None` if they are 0 in `col` too.
fn clear_column(pending: &mut Vec<Row>, col: usize, modulus: &BigInt) -> Option<Row> {
    // The last row has its other entries furthest to the right, where they disturb the fewest columns to come.
    let with_one = pending.iter().rposition(|row| row[col].is_one());
    let mut pivot_row = pending.remove(with_one.or_else(|| pending.iter().rposition(|row| !row[col].is_zero()))?);
    let mix = |pivot_row: &mut Row, row: &mut Row| {
        let step = GcdStep::new(&pivot_row[col], &row[col]);
        pivot_row[col..].iter_mut().zip(&mut row[col..]).for_each(|(x, y)| step.apply(x, y, modulus));
    };
    if !pivot_row[col].is_one() {
        // This row is 0 modulo M. It comes out as the least multiple of the pivot's row that is 0 in the column.
        let mut multiple = vec![BigInt::ZERO; pivot_row.len()];
        multiple[col] = modulus.clone();
        mix(&mut pivot_row, &mut multiple);
        if !multiple.iter().all(Zero::is_zero) {
            pending.push(multiple);
        }
    }
    for row in pending.iter_mut().filter(|row| !row[col].is_zero()) {
        mix(&mut pivot_row, row);
    }
    Some(pivot_row)
}
