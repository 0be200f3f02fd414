//! Each job of elimination from start to end: the shapes are checked, the answer is computed and timed, and it is checked
//! by an independent route if the caller has asked for that.

use super::blockwise;
use super::check::{self, Claim};
use super::errors::{require_sides, require_square};
use super::kinds::Solvable;
use super::solution::Solution;
use crate::matrix::IntMatrix;
use crate::rings::RingMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::method::Method;
use num_traits::One;

pub(super) const MULTIPLYING_BACK: &str = "by multiplying back";

pub(super) fn det<M: Solvable>(context: Context, a: &M) -> Result<M::Scalar> {
    require_square(a.dimensions(), "a determinant")?;
    require_auto(context)?;
    context.timed(|context| {
        let det = blockwise::det(context, a)?;
        let holds = || check::is_true(context, a, Claim::Determinant(&det.clone().into()));
        check::run(context, "by another elimination", holds)?;
        Ok(det)
    })
}

pub(super) fn rank<M: Solvable>(context: Context, a: &M) -> Result<usize> {
    require_auto(context)?;
    context.timed(|context| {
        let rank = blockwise::rank(context, a)?;
        check::run(context, "against the kernel", || {
            let (_, cols) = a.dimensions();
            let (_, nullity) = kernel(context.inner().checking(true), a)?.dimensions();
            // Modulo 1, the rank is 0 and the kernel needs no generator.
            Ok(cols - nullity == rank || a.characteristic().is_some_and(One::is_one))
        })?;
        Ok(rank)
    })
}

pub(super) fn kernel<M: Solvable>(context: Context, a: &M) -> Result<M::Vectors> {
    require_auto(context)?;
    context.timed(|context| {
        let kernel = blockwise::kernel(context, a)?;
        check::run(context, "by multiplying back, and counting", || check::is_kernel(context, a, &kernel))?;
        Ok(kernel)
    })
}

pub(super) fn adjugate<M: Solvable>(context: Context, a: &M) -> Result<M> {
    require_square(a.dimensions(), "an adjugate")?;
    require_auto(context)?;
    context.timed(|context| {
        let adjugate = a.find_adjugate(context)?;
        check::run(context, "against determinants of random neighbours", || check::is_adjugate(context, a, &adjugate))?;
        Ok(adjugate)
    })
}

pub(super) fn inverse<M: Solvable>(context: Context, a: &M) -> Result<M::Quotients> {
    let n = require_square(a.dimensions(), "an inverse")?;
    require_auto(context)?;
    context.timed(|context| {
        let inverse = blockwise::inverse(context, a)?;
        let holds = || check::is_product(context, a, &inverse, &IntMatrix::identity(n)?.into());
        check::run(context, MULTIPLYING_BACK, holds)?;
        Ok(inverse)
    })
}

pub(super) fn solve<M: Solvable>(context: Context, a: &M, b: &M) -> Result<Solution<M::Quotients>> {
    require_sides(a.dimensions(), b.dimensions())?;
    require_auto(context)?;
    context.timed(|context| {
        let solution = blockwise::solve(context, a, b)?;
        check::run(context, MULTIPLYING_BACK, || {
            let context = context.holding(b.stored_bytes());
            let beside_solution = context.inner().holding(solution.x.stored_bytes());
            let (_, nullity) = kernel(beside_solution.checking(true), a)?.dimensions();
            Ok(solution.unique == (nullity == 0) && check::is_product(context, a, &solution.x, &b.real_fractions()?)?)
        })?;
        Ok(solution)
    })
}

/// Refuses a forced method, since none of those is a method for elimination.
pub(super) fn require_auto(context: Context) -> Result<()> {
    if context.method != Method::Auto {
        fail!(Argument, "{} is not a method for elimination, which has only auto", context.method);
    }
    Ok(())
}
