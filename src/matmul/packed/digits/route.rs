//! The route on digits, as the planner sees it.

use super::cut::Cut;
use super::estimate::estimate;
use super::paired::Pairing;
use super::parameters::Digits;
use super::product::multiply;
use crate::kernel::{Kernel, Lane, Side};
use crate::matmul::cost::Estimate;
use crate::matmul::problem::Problem;
use crate::matmul::route::{Request, Route, Task, Tier, count_rows_by_columns};
use crate::matrix::IntMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use std::fmt;

impl Route for Digits {
    const TIER: Tier = Tier::Converting;

    fn offer(request: &Request, offer: &mut dyn FnMut(Self, Estimate)) -> Result<()> {
        offer_valid_cuts(request.problem, offer);
        if let Some(pairing) = Pairing::new(request.problem) {
            offer_valid_cuts(&pairing.halved, &mut |route, halved| {
                offer(Self { paired: true, ..route }, pairing.estimate(halved));
            });
        }
        Ok(())
    }

    fn run(&self, context: Context, task: Task) -> Result<IntMatrix> {
        count_rows_by_columns(context, task.a, task.b);
        if !self.paired {
            return multiply(self, context, task);
        }
        let pairing = Pairing::new(task.problem).expect("the pairing was offered for this problem");
        let pairs = pairing.pair_columns(task.b)?;
        let halved = Task { problem: &pairing.halved, a: task.a, b: pairs.as_view(), memo: None, modulus: None };
        pairing.separate(multiply(self, context, halved)?.as_view())
    }

    fn describe(&self, _: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kernel, left, right, paired } = self;
        writeln!(f, "kernel: {kernel}")?;
        writeln!(
            f,
            "digits: {} of {} bits by {} of {} bits",
            left.count, left.digit_bits, right.count, right.digit_bits
        )?;
        if *paired {
            writeln!(f, "packing: 2 entries a slot")?;
        }
        writeln!(f, "moduli: none")
    }
}

/// The bits of a digit of each operand.
struct DigitBits {
    left: usize,
    right: usize,
}

/// The sizes of digit that are compared. A slot of 16 bits may hold a digit of 8, so that the micro-kernel can take more
/// steps before its sums overflow.
fn digit_sizes(lane: Lane) -> &'static [DigitBits] {
    match lane {
        Lane::Bytes => &[DigitBits { left: 8, right: 8 }],
        Lane::Shorts => {
            &[DigitBits { left: 16, right: 16 }, DigitBits { left: 16, right: 8 }, DigitBits { left: 8, right: 16 }]
        }
    }
}

/// Offers each kernel with each size of digit that is valid for `problem`.
fn offer_valid_cuts(problem: &Problem, offer: &mut dyn FnMut(Digits, Estimate)) {
    for kernel in Kernel::useful(problem.isa) {
        for bits in digit_sizes(kernel.lane) {
            let left = Cut::new(problem.left, kernel.lane, Side::Left, bits.left);
            let right = Cut::new(problem.right, kernel.lane, Side::Right, bits.right);
            let route = Digits { kernel, left, right, paired: false };
            if route.is_valid(problem) {
                offer(route, estimate(&route, problem));
            }
        }
    }
}
