//! Least squares and the pseudo-inverse over the rationals, by the normal equations, which lose nothing in exact arithmetic.
//!
//! Let C have independent columns that span those of A, and R independent rows that span its rows. The shortest vector
//! that minimises ‖A·x − b‖ lies in the span of the rows, and its residual is orthogonal to the columns. So
//!
//! ```text
//! x = Rᵀ·(Cᵀ·A·Rᵀ)⁻¹·Cᵀ·b
//! ```
//!
//! Any invertible matrix may stand for C at a full rank of rows, and for R at a full rank of columns. The identity does.

use super::kinds::{Reducible, columns_of, rows_of};
use crate::matrix::IntMatrix;
use crate::rings::{RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::check;
use crate::solve::errors::require_sides;
use crate::solve::jobs::require_auto;
use crate::solve::kinds::Solvable;
use crate::solve::results::Profile;
use crate::solve::solution::Solution;

pub(super) fn least_squares(context: Context, a: &RatMatrix, b: &RatMatrix) -> Result<Solution<RatMatrix>> {
    require_sides(a.shape(), b.shape())?;
    require_auto(context)?;
    context.timed(|context| {
        let solution = shortest_minimum(context.holding(b.stored_bytes()), a, b)?;
        let holds = || is_shortest_minimum(context.inner().holding(solution.x.stored_bytes()), a, b, &solution.x);
        check::run(context, "against the normal equations and the kernel", holds)?;
        Ok(solution)
    })
}

/// The pseudo-inverse solves for the identity. That of the transpose is its transpose, so the smaller identity is taken.
pub(super) fn pseudo_inverse(context: Context, a: &RatMatrix) -> Result<RatMatrix> {
    if a.nrows() > a.ncols() {
        return pseudo_inverse(context.holding(a.stored_bytes()), &a.try_transpose()?)?.try_transpose();
    }
    Ok(least_squares(context, a, &IntMatrix::identity(a.nrows())?.into())?.x)
}

fn shortest_minimum(context: Context, a: &RatMatrix, b: &RatMatrix) -> Result<Solution<RatMatrix>> {
    let Profile { rows, cols } = a.find_profile(context)?.expect("fractions have no zero divisors");
    let rank = cols.len();
    let mut context = context.inner().holding(a.stored_bytes());

    // The equations are multiplied by Cᵀ.
    let projected;
    let mut equations = a;
    let mut sides = b;
    if rank < a.nrows() {
        let columns = columns_of(context, a, &cols)?.try_transpose()?;
        projected = (columns.times(a, context)?, columns.times(b, context)?);
        context = context.holding(projected.0.stored_bytes() + projected.1.stored_bytes());
        (equations, sides) = (&projected.0, &projected.1);
    }
    if rank == a.ncols() {
        return equations.find_solution(context, sides);
    }

    // The unknowns are written as Rᵀ·y.
    let basis = rows_of(context, a, &rows)?.try_transpose()?;
    let context = context.holding(basis.stored_bytes());
    let y = equations.times(&basis, context)?.find_solution(context, sides)?.x;
    Ok(Solution { x: basis.times(&y, context)?, unique: false })
}

/// Whether the residual of `x` is orthogonal to the columns of `a`, and `x` itself to its kernel.
fn is_shortest_minimum(context: Context, a: &RatMatrix, b: &RatMatrix, x: &RatMatrix) -> Result<bool> {
    let residual = a.times(x, context)?.difference(b, context)?;
    let kernel = RatMatrix::from(a.find_kernel(context)?);
    Ok(a.try_transpose()?.times(&residual, context)?.is_zero() && kernel.try_transpose()?.times(x, context)?.is_zero())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_longer_minimum_and_a_near_miss_are_caught() {
        let matrix = |text: &str| text.parse::<RatMatrix>().unwrap();
        let holds = |x: &str| {
            let context = Context::plain().unwrap();
            is_shortest_minimum(context, &matrix("[[1,1],[1,1]]"), &matrix("[[1],[3]]"), &matrix(x)).unwrap()
        };
        assert!(holds("[[1],[1]]"));
        assert!(!holds("[[2],[0]]"));
        assert!(!holds("[[2],[2]]"));
    }
}
