//! Every job on small matrices, with no plan, no pool and no context.
//!
//! Up to order 24 or so, the time of a general route goes to allocation, planning and `BigInt`s. Here a job copies its
//! entries to the stack, in the cheapest of the [`rings`] that a proved bound allows, and runs an algorithm that is
//! written once for all of them.
//!
//! | algorithm | for | in |
//! |---|---|---|
//! | `product` | products and powers | any ring |
//! | `signed` | products | integers of up to eight limbs |
//! | `expansion` | determinants, adjugates and characteristic polynomials up to order 4 | any ring |
//! | `berkowitz` | characteristic polynomials | any ring |
//! | `hessenberg` | the same, from order 9 or so | residues |
//! | `crossed`, `crout` | elimination | residues of up to 50 bits, and longer ones |
//! | `bareiss` | elimination | integers, at a width that grows with them |
//!
//! `jobs` takes a matrix into a ring and its result out, and `tiny` does that for words at orders 2 to 4. [`integers`] and
//! [`residues`] choose the ring and the algorithm.
//! Each of their functions gives `None` where the general route is the better, or has an error to report.

mod bareiss;
pub(crate) mod berkowitz;
pub(crate) mod cells;
mod crossed;
mod crout;
pub(crate) mod expansion;
mod goal;
mod hessenberg;
pub(crate) mod integers;
mod jobs;
pub(crate) mod product;
pub(crate) mod residues;
pub(crate) mod ring;
mod rings;
pub(crate) mod signed;
#[cfg(test)]
mod tests;
mod tiny;

pub(crate) use jobs::Cramer;
pub(crate) use rings::modulus::Modulus;

use crate::matrix::IntView;

/// No side of a small matrix is longer than this. The rings' sums are proved for one more term.
pub(crate) const MOST_ORDER: usize = 24;

/// Whether a matrix has entries, and no side that is too long.
#[inline(always)]
pub(crate) fn is_small(a: IntView) -> bool {
    (1..=MOST_ORDER).contains(&a.nrows()) && (1..=MOST_ORDER).contains(&a.ncols())
}

/// The order of a matrix that is small and square.
#[inline(always)]
pub(crate) fn order(a: IntView) -> Option<usize> {
    (a.nrows() == a.ncols() && is_small(a)).then_some(a.nrows())
}
