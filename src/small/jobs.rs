//! Each job from matrices to its result, in a ring that the caller has chosen. The caller has checked the shapes too.

use super::cells::with_cells;
use super::crout::{self, Crout};
use super::goal::{Scales, Wanted};
use super::product::{multiply, raise, transpose};
use super::rings::{Numbers, Residues};
use super::{berkowitz, expansion, hessenberg};
use crate::matrix::{IntMatrix, IntPoly, IntView};
use num_bigint::BigInt;

/// The solution of a·x = b by Cramer's rule: x = adj(a)·b / det(a).
#[derive(Debug, PartialEq)]
pub(crate) struct Cramer {
    pub(crate) det: BigInt,
    /// This is adj(a)·b.
    pub(crate) numerators: IntMatrix,
}

/// Runs `work` on the entries of `a`, and on `spare` further elements that are 0.
#[inline(always)]
fn with_entries<R: Numbers, T>(
    ring: &mut R,
    a: IntView,
    spare: usize,
    work: impl FnOnce(&mut R, &mut [R::Element], &mut [R::Element]) -> T,
) -> T {
    with_cells(
        a.len() + spare,
        ring.zero(),
        #[inline(always)]
        |cells| {
            let (entries, spare) = cells.split_at_mut(a.len());
            ring.load(a, entries, a.ncols());
            work(ring, entries, spare)
        },
    )
}

#[inline(never)]
pub(super) fn product<R: Numbers>(mut ring: R, a: IntView, b: IntView) -> IntMatrix {
    let (m, k) = a.shape();
    let n = b.ncols();
    with_entries(&mut ring, a, 2 * k * n + m * n + R::OVERRUN, |ring, left, spare| {
        let (right, spare) = spare.split_at_mut(2 * k * n);
        ring.load(b, right, n);
        ring.multiply([m, k, n], left, right, spare);
        ring.matrix(m, n, &mut spare[..m * n])
    })
}

/// Raises `a` to the exponent with these limbs, of which the last is not 0.
#[inline(never)]
pub(super) fn power<R: Numbers>(mut ring: R, a: IntView, exponent: &[u64]) -> IntMatrix {
    let n = a.nrows();
    let len = n * n;
    with_entries(&mut ring, a, 4 * len + R::OVERRUN, |ring, base, spare| {
        let (right, spare) = spare.split_at_mut(2 * len);
        let (left, power) = spare.split_at_mut(len);
        power[..len].copy_from_slice(base);
        raise(exponent, |is_square| {
            left.copy_from_slice(&power[..len]);
            right[..len].copy_from_slice(if is_square { left } else { base });
            ring.multiply([n; 3], left, right, power);
        });
        ring.matrix(n, n, &mut power[..len])
    })
}

/// The determinant, up to order 4.
#[inline(never)]
pub(super) fn expanded_det<R: Numbers>(ring: &mut R, a: IntView) -> R::Element {
    with_entries(ring, a, 0, |ring, entries, _| expansion::det(ring, a.nrows(), entries))
}

/// The adjugate, up to order 4.
#[inline(never)]
pub(super) fn expanded_adjugate<R: Numbers>(mut ring: R, a: IntView) -> IntMatrix {
    let n = a.nrows();
    with_entries(&mut ring, a, n * n, |ring, entries, adjugate| {
        write_adjugate(ring, n, entries, adjugate);
        ring.matrix(n, n, adjugate)
    })
}

#[inline(never)]
fn write_adjugate<R: Numbers>(ring: &mut R, n: usize, a: &[R::Element], adjugate: &mut [R::Element]) {
    expansion::adjugate(ring, n, a, adjugate);
}

/// Runs `finish` on det(a) and adj(a)·b, up to order 4. The identity stands for a `b` that is `None`.
#[inline(always)]
fn with_expanded_cramer<R: Numbers, T>(
    ring: &mut R,
    a: IntView,
    b: Option<IntView>,
    finish: impl FnOnce(&mut R, R::Element, &mut [R::Element]) -> T,
) -> T {
    let n = a.nrows();
    let sides = b.map_or(0, IntView::ncols);
    with_entries(ring, a, n * n + n + 2 * n * sides, |ring, entries, spare| {
        let (adjugate, spare) = spare.split_at_mut(n * n);
        let (first_column, spare) = spare.split_at_mut(n);
        write_adjugate(ring, n, entries, adjugate);
        first_column.iter_mut().enumerate().for_each(|(i, entry)| *entry = adjugate[i * n]);
        let det = ring.dot(entries, first_column);
        let (columns, product) = spare.split_at_mut(n * sides);
        if let Some(b) = b {
            ring.load(b, product, sides);
            transpose(n, sides, product, columns);
            multiply(ring, [n, n, sides], adjugate, columns, product);
        }
        finish(ring, det, if b.is_some() { product } else { adjugate })
    })
}

/// Cramer's rule up to order 4, unless the determinant is 0.
#[inline(never)]
pub(super) fn expanded_cramer<R: Numbers>(mut ring: R, a: IntView, b: Option<IntView>) -> Option<Cramer> {
    with_expanded_cramer(&mut ring, a, b, |ring, det, numerators| {
        if ring.is_zero(det) {
            return None;
        }
        Some(Cramer { det: ring.integer(det), numerators: ring.matrix(a.nrows(), b.unwrap_or(a).ncols(), numerators) })
    })
}

/// The residues of a⁻¹·b up to order 4, if the determinant is a unit.
#[inline(never)]
pub(super) fn expanded_solution<R: Residues>(mut ring: R, a: IntView, b: Option<IntView>) -> Option<IntMatrix> {
    with_expanded_cramer(&mut ring, a, b, |ring, det, solution| {
        let inverse = ring.invert(det)?;
        solution.iter_mut().for_each(|entry| *entry = ring.mul(*entry, inverse));
        Some(ring.matrix(a.nrows(), b.unwrap_or(a).ncols(), solution))
    })
}

/// Runs `read` on the scales of the triangular form of `a`, and on whether its rows were exchanged an odd number of times.
#[inline(always)]
pub(super) fn with_triangle<R: Residues, T>(
    mut ring: R,
    a: IntView,
    read: impl FnOnce(&mut R, Scales<R>, bool) -> T,
) -> T {
    with_cells(crout::work_len(a.nrows(), a.ncols()), ring.zero(), |work| {
        ring.load(a, work, a.ncols());
        let mut crout = Crout::new(ring, a.shape(), work);
        crout.eliminate(a.ncols());
        read(&mut ring, crout.scales(), crout.is_odd())
    })
}

/// The residues of a⁻¹·b, or of adj(a)·b, by elimination. The identity stands for a `b` that is `None`.
#[inline(never)]
pub(super) fn eliminated_solution<R: Residues>(
    mut ring: R,
    a: IntView,
    b: Option<IntView>,
    wanted: Wanted,
) -> Option<IntMatrix> {
    let n = a.nrows();
    let sides = b.unwrap_or(a).ncols();
    let width = n + sides;
    with_cells(crout::work_len(n, width), ring.zero(), |work| {
        ring.load(a, work, width);
        match b {
            Some(b) => ring.load(b, &mut work[n..], width),
            None => (0..n).for_each(|i| work[i * width + n + i] = ring.one()),
        }
        let mut crout = Crout::new(ring, (n, width), work);
        crout.eliminate(n);
        crout.substitute(wanted)?;
        Some(ring.matrix(n, sides, &mut work[..n * sides]))
    })
}

/// The characteristic polynomial, with no division.
#[inline(never)]
pub(super) fn charpoly<R: Numbers>(mut ring: R, a: IntView) -> IntPoly {
    let n = a.nrows();
    let is_expanded = n <= expansion::MOST_ORDER;
    with_entries(&mut ring, a, n + 1 + if is_expanded { 0 } else { berkowitz::work_len(n) }, |ring, entries, spare| {
        let (coefficients, work) = spare.split_at_mut(n + 1);
        if is_expanded {
            expansion::charpoly(ring, n, entries, coefficients);
        } else {
            berkowitz::charpoly(ring, n, entries, coefficients, work);
        }
        IntPoly::of_row(ring.coefficients(coefficients))
    })
}

/// The characteristic polynomial of residues, unless a pivot is no unit.
#[inline(never)]
pub(super) fn charpoly_by_hessenberg<R: Residues>(mut ring: R, a: IntView) -> Option<IntPoly> {
    let n = a.nrows();
    with_entries(&mut ring, a, n + 1 + hessenberg::work_len(n), |ring, entries, spare| {
        let (coefficients, work) = spare.split_at_mut(n + 1);
        hessenberg::charpoly(ring, n, entries, coefficients, work)?;
        Some(IntPoly::of_row(ring.coefficients(coefficients)))
    })
}
