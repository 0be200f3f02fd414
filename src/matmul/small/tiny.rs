//! Products of a few words whose sums fit two limbs. They run on the stack, in the rings of `small/`.

use crate::kernel::Isa;
use crate::matmul::cost::{self, Estimate};
use crate::matmul::problem::Problem;
use crate::matmul::route::{Request, Route, Task, Tier, count_rows_by_columns};
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::small::integers::WordProduct;
use std::fmt;

#[derive(Clone, Copy, Debug)]
pub(in crate::matmul) struct Tiny(WordProduct);

impl Tiny {
    #[inline(always)]
    pub(in crate::matmul) fn of(a: IntView, b: IntView) -> Option<WordProduct> {
        let sides = [a.nrows(), a.ncols(), b.ncols()];
        if a.ncols() == b.nrows() { WordProduct::new(sides, a.span().bits, b.span().bits) } else { None }
    }
}

impl Route for Tiny {
    const TIER: Tier = Tier::Direct;

    #[inline(always)]
    fn shortcut(_: Isa, a: IntView, b: IntView) -> Option<Result<IntMatrix>> {
        let product = Self::of(a, b)?;
        Some(Ok(product.run(a, b)))
    }

    fn offer(request: &Request, offer: &mut dyn FnMut(Self, Estimate)) -> Result<()> {
        let problem = request.problem;
        let Problem { m, k, n, left, right, .. } = *problem;
        if let Some(product) = WordProduct::new([m, k, n], left.bits, right.bits) {
            let nanos = cost::SMALL_RESULT + (m * k * n) as f64 * cost::LIMB_PRODUCT / 2.0;
            offer(Self(product), Estimate { nanos, bytes: problem.result_bytes(i128::BITS as usize) });
        }
        Ok(())
    }

    fn run(&self, context: Context, task: Task) -> Result<IntMatrix> {
        count_rows_by_columns(context, task.a, task.b);
        Ok(self.0.run(task.a, task.b))
    }

    fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "kernel: {}, words on the stack\nmoduli: none", problem.isa.name())
    }
}
