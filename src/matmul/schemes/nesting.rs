//! The products inside a forced method, and the memory that is left for them.
//!
//! A bilinear scheme and Yagle's method both recurse, and leave the products at the bottom, their *leaves*, to the
//! planner. Each level keeps matrices alive meanwhile, and several leaves may run side by side. A leaf is given its
//! share of what remains.

use crate::matmul::bound::Bound;
use crate::matmul::route::{Task, count_rows_by_columns};
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::context::Context;
use crate::runtime::error::{ErrorKind, Result};
use crate::storage::entry_size;
use num_bigint::BigUint;

/// What surrounds one product inside a forced method.
#[derive(Clone, Copy)]
pub(in crate::matmul) struct Nesting<'a> {
    /// The context of the whole method.
    pub(in crate::matmul) context: Context<'a>,
    pub(in crate::matmul) threads: usize,
    /// The bytes that all levels keep alive on all threads. This product's operands are among them.
    alive_bytes: f64,
    /// How many products like this one may be running at once.
    side_by_side: usize,
    /// If this is present, a leaf need only be congruent to its product modulo it.
    modulus: Option<&'a BigUint>,
}

impl<'a> Nesting<'a> {
    /// What surrounds the outermost level, which is only its operands.
    pub(in crate::matmul) fn outermost(context: Context<'a>, task: Task) -> Self {
        Self {
            context,
            threads: task.problem.threads,
            alive_bytes: task.a.bytes() + task.b.bytes(),
            side_by_side: 1,
            modulus: None,
        }
    }

    /// What surrounds a single product that is asked for while `bytes` are alive, its operands among them.
    pub(in crate::matmul) fn alone(context: Context<'a>, bytes: f64) -> Self {
        Self { context, threads: 1, alive_bytes: bytes, side_by_side: 1, modulus: None }
    }

    /// What surrounds a step during which this level keeps `bytes` more alive.
    pub(in crate::matmul) fn keeping(self, bytes: f64) -> Self {
        Self { alive_bytes: self.alive_bytes + bytes * self.side_by_side as f64, ..self }
    }

    /// What surrounds one of `count` products that are shared out among the threads.
    pub(in crate::matmul) fn one_of(self, count: usize) -> Self {
        Self { side_by_side: self.side_by_side.saturating_mul(count).min(self.threads).max(1), ..self }
    }

    /// What surrounds a product that is wanted only modulo `modulus`, or that is wanted exactly if there is none.
    pub(in crate::matmul) fn modulo(self, modulus: Option<&'a BigUint>) -> Self {
        Self { modulus, ..self }
    }

    /// A product at the bottom of the method. It is counted as its definition would be.
    pub(in crate::matmul) fn leaf(self, a: IntView, b: IntView) -> Result<IntMatrix> {
        count_rows_by_columns(self.context, a, b);
        self.uncounted_product(a, b)
    }

    /// A product that is left to the planner, within its share of the memory.
    pub(in crate::matmul) fn uncounted_product(self, a: IntView, b: IntView) -> Result<IntMatrix> {
        let context = self.context.inner();
        let share = (context.room() - self.alive_bytes) / self.side_by_side as f64;
        let held = (context.room() - share - a.bytes() - b.bytes()).max(0.0);
        let multiply = |context: Context| match self.modulus {
            Some(modulus) => context.congruent_product(a, b, modulus),
            None => context.product(a, b),
        };
        match multiply(context.holding(held)) {
            // The method was accepted on an estimate that allows for the fastest plan of each leaf, but that only guesses
            // at the widths. A leaf that just misses its share takes that plan, so that accepted work is not lost halfway.
            Err(error) if error.kind() == ErrorKind::Limit => multiply(context),
            outcome => outcome,
        }
    }
}

/// The memory of all of `matrices`.
pub(in crate::matmul) fn total_bytes(matrices: &[IntMatrix]) -> f64 {
    matrices.iter().map(|matrix| matrix.as_view().bytes()).sum()
}

/// The most memory that `a·b` can take once it has been computed.
pub(in crate::matmul) fn product_bytes(a: IntView, b: IntView) -> f64 {
    let bits = Bound::from_widths(a.ncols(), a.span().bits, b.span().bits).bits();
    a.nrows() as f64 * b.ncols() as f64 * entry_size(bits) as f64
}

#[cfg(test)]
mod tests {
    use crate::matmul::Plan;
    use crate::runtime::method::Method;
    use crate::runtime::options::Options;
    use crate::runtime::scheme::ProductShape;
    use crate::testing::{Fill, matrix, naive_product};

    #[test]
    fn an_accepted_plan_runs_within_the_memory_that_it_asked_for() {
        let shapes = [ProductShape::square(1), ProductShape::new(5, 9, 7), ProductShape::new(41, 38, 43)];
        for shape in shapes {
            for bits in [3, 64, 300] {
                let a = matrix(shape.rows, shape.inner, bits, Fill::Uniform, 1);
                let b = matrix(shape.inner, shape.cols, bits, Fill::Uniform, 2);
                let expected = naive_product(a.as_view(), b.as_view());
                for method in [Method::Strassen, Method::Laderman, Method::Bini, Method::Yagle] {
                    let options = Options::new().method(method).cutoff(15);
                    let needed = Plan::new(&a, &b, &options).unwrap().memory() + 1;
                    let tight = Plan::new(&a, &b, &options.max_memory(needed)).unwrap();
                    assert!(tight.run().unwrap() == expected, "{tight}");
                }
            }
        }
    }
}
