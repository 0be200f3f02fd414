//! Each job of row reduction from start to end: the answer is computed and timed, and checked if the caller has asked.

use super::kinds::{Reducible, columns_of, rows_of};
use crate::rings::{RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::check;
use crate::solve::jobs::{MULTIPLYING_BACK, require_auto};
use crate::solve::kinds::Solvable;
use crate::solve::results::{Lu, Profile, Rref};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

pub(super) fn rref<M: Reducible>(context: Context, a: &M) -> Result<Rref<M::Quotients>> {
    require_auto(context)?;
    context.timed(|context| {
        let rref = a.find_rref(context)?;
        check::run(context, "by its shape, and by its kernel", || is_rref(context, a, &rref))?;
        Ok(rref)
    })
}

pub(super) fn row_space<M: Reducible>(context: Context, a: &M) -> Result<M::Quotients> {
    let Rref { matrix, pivots } = rref(context, a)?;
    rows_of(context.holding(a.stored_bytes() + matrix.stored_bytes()), &matrix, &(0..pivots.len()).collect::<Vec<_>>())
}

pub(super) fn column_space<M: Reducible>(context: Context, a: &M) -> Result<M> {
    require_auto(context)?;
    context.timed(|context| {
        let beside_a = context.holding(a.stored_bytes());
        let columns = match a.find_profile(context)? {
            Ok(Profile { cols, .. }) => columns_of(beside_a, a, &cols)?,
            Err(_) => {
                let rows = row_space(beside_a.inner(), &a.transposed()?)?;
                a.assemble(&mut std::iter::once(rows.real_fractions()?.try_transpose()?))?
            }
        };
        check::run(context, "by its left kernel", || {
            has_row_space(beside_a, &a.transposed()?, &columns.transposed()?)
        })?;
        Ok(columns)
    })
}

pub(super) fn lu<M: Reducible>(context: Context, a: &M) -> Result<Lu<M::Quotients>> {
    require_auto(context)?;
    context.timed(|context| {
        let lu = a.find_lu(context)?;
        check::run(context, MULTIPLYING_BACK, || {
            let context = context.inner().holding(a.stored_bytes() + lu.l.stored_bytes());
            check::is_product(context, &lu.p.times(&lu.l, context)?, &lu.u, &a.real_fractions()?)
        })?;
        Ok(lu)
    })
}

/// Whether `rref` has the shape of a reduced form, and the row space of `a`.
fn is_rref(context: Context, a: &impl RingMatrix, rref: &Rref<impl RingMatrix>) -> Result<bool> {
    context.require("this check", a.stored_bytes() + 2.0 * rref.matrix.stored_bytes())?;
    let form = rref.matrix.real_fractions()?;
    let pivots = &rref.pivots;
    let is_pivot = |i: usize| {
        let pivot = form.get(i, pivots[i]);
        let divides = |modulus: &BigInt| modulus.is_multiple_of(pivot.numer());
        let is_reduced_above =
            |k: usize| if pivot.is_one() { form.get(k, pivots[i]).is_zero() } else { form.get(k, pivots[i]) < pivot };
        a.characteristic().map_or(pivot.is_one(), divides) && (0..i).all(is_reduced_above)
    };
    let leads_rightly = |i: usize| (0..form.ncols()).find(|&j| !form.get(i, j).is_zero()) == pivots.get(i).copied();
    Ok(pivots.is_sorted_by(|x, y| x < y)
        && (0..form.nrows()).all(leads_rightly)
        && (0..pivots.len()).all(is_pivot)
        && has_row_space(context, a, &rref.matrix)?)
}

/// Whether the rows of two matrices span the same vectors. They do just if the two have the same kernel.
fn has_row_space(context: Context, a: &impl RingMatrix, rows: &impl RingMatrix) -> Result<bool> {
    let context = context.inner().holding(a.stored_bytes() + rows.stored_bytes());
    let fractions: RatMatrix = rows.real_fractions()?;
    let kernel = match a.characteristic() {
        Some(modulus) => fractions.modulo_in(modulus.clone(), context)?.find_kernel(context)?.into_integers()?,
        None => fractions.find_kernel(context)?,
    };
    check::is_kernel(context, a, &kernel)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::IntMatrix;

    #[test]
    fn a_form_of_the_wrong_shape_or_span_is_caught() {
        let a = IntMatrix::from_rows([[1, 2, 3], [2, 5, 7]]).unwrap();
        let holds = |rows: [[i32; 3]; 2], pivots: &[usize]| {
            let rref = Rref { matrix: IntMatrix::from_rows(rows).unwrap(), pivots: pivots.to_vec() };
            is_rref(Context::plain().unwrap(), &a, &rref).unwrap()
        };
        assert!(holds([[1, 0, 1], [0, 1, 1]], &[0, 1]));
        assert!(!holds([[1, 0, 1], [0, 1, 2]], &[0, 1]));
        assert!(!holds([[1, 2, 3], [0, 1, 1]], &[0, 1]));
        assert!(!holds([[1, 0, 1], [0, 2, 2]], &[0, 1]));
        assert!(!holds([[0, 1, 1], [1, 0, 1]], &[1, 0]));
        assert!(!holds([[1, 0, 1], [0, 0, 0]], &[0]));
    }
}
