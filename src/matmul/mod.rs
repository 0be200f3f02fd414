//! The matrix product.
//!
//! `route` is the trait of a way to multiply, `choice` lists the ways, and `planner` takes the fastest valid one.

mod bound;
mod check;
mod choice;
mod cost;
mod memo;
pub(crate) mod modular;
mod multiword;
mod packed;
mod plan;
mod planner;
mod prepared;
mod problem;
mod route;
mod schemes;
mod small;
mod sparse;
#[cfg(test)]
mod tests;
mod transform;
pub mod yagle;

pub use plan::Plan;
pub(crate) use planner::Congruent;
pub use prepared::Prepared;
pub(crate) use problem::require_conformable;

use crate::matrix::{IntMatrix, IntView, matrix_operator};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use crate::runtime::progress::or_panic;
use multiword::Multiword;
use small::tiny::Tiny;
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
    product_with(a.into(), b.into(), options)
}

fn product(a: IntView, b: IntView) -> Result<IntMatrix> {
    planner::plain_product(a, b)
}

fn product_with(a: IntView, b: IntView, options: &Options) -> Result<IntMatrix> {
    Context::new(options)?.product(a, b)
}

/// The product for the operator. A small one is written straight to its place, with no `Result` to move it out of.
#[inline]
#[track_caller]
fn product_or_panic(a: IntView, b: IntView) -> IntMatrix {
    match Tiny::of(a, b) {
        Some(tiny) => tiny.run(a, b),
        None => larger_product_or_panic(a, b),
    }
}

#[inline(never)]
#[track_caller]
fn larger_product_or_panic(a: IntView, b: IntView) -> IntMatrix {
    match Multiword::unplanned_kernel(a, b) {
        Some(kernel) => kernel.run(a, b),
        None => or_panic(|| product(a, b)),
    }
}

#[track_caller]
fn multiply_by(a: &mut IntMatrix, b: IntView) {
    *a = product_or_panic(a.as_view(), b);
}

matrix_operator!(Mul mul product_or_panic, MulAssign mul_assign multiply_by);
