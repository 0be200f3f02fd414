//! The matrix product: a planner, and one file for each way to multiply.

mod bigint;
mod bilinear;
mod bound;
mod check;
mod cost;
mod cut;
mod digits;
mod doubles;
mod jiang_wu;
mod layout;
mod limbs;
mod multimodular;
mod paired;
mod plan;
mod prepared;
mod problem;
mod profile;
mod quads;
mod route;
mod sparse;
mod strips;
mod tally;
#[cfg(test)]
mod tests;
mod tiny;
mod transform;
mod uneven;
mod winograd;
mod words;
pub mod yagle;

pub use plan::Plan;
pub use prepared::Prepared;
pub(crate) use problem::require_conformable;
pub use tally::Counts;

use crate::kernel::Isa;
use crate::matrix::matrix_operator;
use crate::{IntMatrix, IntView, Options, Result};
use std::ops::{Mul, MulAssign};

/// The exact product of two matrices or views. `&a * &b` does the same, and panics where this returns an error.
///
/// # Errors
/// [`Shape`](crate::ErrorKind::Shape) unless `a` has as many columns as `b` has rows;
/// [`Limit`](crate::ErrorKind::Limit) if no plan fits in memory.
///
/// # Cost
/// For n×n matrices of b-bit entries, about n³·b/4 multiply-adds of bytes, and O(n²·b²) more to convert.
///
/// ```
/// use exactmat::{IntMatrix, matmul};
/// let a = IntMatrix::from_rows([[i64::MIN, i64::MIN]])?;
/// assert_eq!(matmul(&a, &a.transpose())?.get_as::<u128>(0, 0)?, 1 << 127);
/// # Ok::<(), exactmat::Error>(())
/// ```
#[inline]
pub fn matmul<'a, 'b>(a: impl Into<IntView<'a>>, b: impl Into<IntView<'b>>) -> Result<IntMatrix> {
    product(a.into(), b.into())
}

/// As [`matmul()`], with [`Options`].
///
/// # Errors
/// As [`matmul()`], and [`Argument`](crate::ErrorKind::Argument) if the forced method cannot hold this product.
pub fn matmul_with<'a, 'b>(
    a: impl Into<IntView<'a>>,
    b: impl Into<IntView<'b>>,
    options: &Options,
) -> Result<IntMatrix> {
    if options.is_default() { product(a.into(), b.into()) } else { Plan::new(a.into(), b.into(), options)?.run() }
}

fn product(a: IntView, b: IntView) -> Result<IntMatrix> {
    product_on(Isa::current()?, a, b)
}

#[inline(always)]
fn product_on(isa: Isa, a: IntView, b: IntView) -> Result<IntMatrix> {
    match tiny::route(isa, a, b) {
        Some(route) => route(isa, a, b),
        None => planned(isa, a, b),
    }
}

fn planned(isa: Isa, a: IntView, b: IntView) -> Result<IntMatrix> {
    if let Some(words) = words::Words::small(isa, a, b) {
        return words.run(isa, 1, a, b);
    }
    match problem::Problem::new(a, b, isa)? {
        problem if strips::is_small(&problem) => strips::run(&problem, a, b),
        problem => Plan::for_problem(problem, a, b, &Options::new())?.run(),
    }
}

matrix_operator!(Mul mul, MulAssign mul_assign, product);
