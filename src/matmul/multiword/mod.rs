//! Rows times columns on entries of several limbs, for small or thin products.
//!
//! It is one route, which picks the kernel for its products of entries by their widths and by the CPU. Each kernel has
//! a file that says when it is valid, what it costs and how it runs.

mod addmul;
mod big_integers;
mod blocks;
mod columns;
pub(super) mod lanes;
mod unrolled;

use super::cost::{self, Estimate};
use super::problem::Problem;
use super::route::{Request, Route, Task, Tier, count_rows_by_columns};
use crate::kernel::Isa;
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use addmul::AddMul;
use columns::ColumnSums;
use lanes::Lanes;
use std::fmt;
use unrolled::Unrolled;

/// The kernel of the route.
#[derive(Clone, Copy, Debug)]
pub(super) enum Multiword {
    /// Unrolled loops, for small products of entries of up to eight limbs.
    Unrolled(Unrolled),
    /// A whole entry times one limb at a time, for short sums or one operand that is much the wider.
    AddMul(AddMul),
    /// Karatsuba's method on four products at once, one in each lane of a vector.
    Lanes(Lanes),
    /// Column sums with late carries, where the CPU has IFMA or has no vectors.
    Columns(ColumnSums),
    /// Subquadratic products of big integers, halved by Winograd's identity.
    BigIntegers,
}

impl Multiword {
    /// The unrolled kernel, if the product is so small and so even that it is not worth planning.
    #[inline(always)]
    pub(super) fn unplanned_kernel(a: IntView, b: IntView) -> Option<Unrolled> {
        let [m, k, n] = [a.nrows(), a.ncols(), b.ncols()];
        let bits = a.span().bits.max(b.span().bits);
        // Where one operand is much the wider, padding the other would waste most of the products.
        let is_even = bits <= 2 * a.span().bits.min(b.span().bits).next_multiple_of(64) + 64;
        let unrolled = Unrolled::new(m, k, n, bits).filter(|_| is_even && k == b.nrows())?;
        (1..=cost::UNPLANNED_LIMB_PRODUCTS).contains(&unrolled.limb_products(m, k, n)).then_some(unrolled)
    }
}

impl Route for Multiword {
    const TIER: Tier = Tier::Direct;

    #[inline(always)]
    fn shortcut(isa: Isa, a: IntView, b: IntView) -> Option<Result<IntMatrix>> {
        if a.ncols() != b.nrows() || a.len() == 0 || b.len() == 0 {
            return None;
        }
        let bits = a.span().bits.max(b.span().bits);
        if let Some(unrolled) = Self::unplanned_kernel(a, b) {
            return Some(Ok(unrolled.run(a, b)));
        }
        if bits <= 64 {
            return None;
        }
        let problem = Problem::new(a, b, isa).ok()?;
        let addmul = AddMul::new(&problem);
        if addmul.is_quicker_than_planning(&problem) { Some(addmul.run(&problem, a, b)) } else { None }
    }

    fn offer(request: &Request, offer: &mut dyn FnMut(Self, Estimate)) -> Result<()> {
        let problem = request.problem;
        let bits = problem.entry_bits();
        if let Some(unrolled) = Unrolled::new(problem.m, problem.k, problem.n, bits) {
            offer(Self::Unrolled(unrolled), unrolled.estimate(problem));
        }
        if bits <= 64 {
            return Ok(());
        }
        let addmul = AddMul::new(problem);
        offer(Self::AddMul(addmul), addmul.estimate(problem));
        if let Some(lanes) = Lanes::new(problem) {
            offer(Self::Lanes(lanes), lanes.estimate(problem));
        } else {
            for columns in ColumnSums::all(problem) {
                offer(Self::Columns(columns), columns.estimate(problem));
            }
        }
        if problem.left.bits.min(problem.right.bits) > big_integers::NARROWEST {
            offer(Self::BigIntegers, big_integers::estimate(problem));
        }
        Ok(())
    }

    fn run(&self, context: Context, task: Task) -> Result<IntMatrix> {
        let Task { problem, a, b, .. } = task;
        // Winograd's identity makes fewer products than the definition, and counts them itself.
        if !matches!(self, Self::BigIntegers) {
            count_rows_by_columns(context, a, b);
        }
        match self {
            Self::Unrolled(unrolled) => Ok(unrolled.run(a, b)),
            Self::AddMul(addmul) => addmul.run(problem, a, b),
            Self::Lanes(lanes) => lanes.run(context, task),
            Self::Columns(columns) => columns.run(problem, a, b),
            Self::BigIntegers => big_integers::run(context, task),
        }
    }

    fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let isa = problem.isa.name();
        match self {
            Self::Unrolled(_) => writeln!(f, "kernel: {isa}, unrolled products of limbs"),
            Self::AddMul(_) => writeln!(f, "kernel: {isa}, one limb at a time"),
            Self::Lanes(lanes) => writeln!(f, "kernel: {isa}, {lanes}"),
            Self::Columns(columns) => writeln!(f, "kernel: {isa}, {columns}"),
            Self::BigIntegers => writeln!(f, "kernel: products of big integers, halved by Winograd's identity"),
        }?;
        writeln!(f, "moduli: none")
    }
}
