//! The route by shifts, as the planner sees it.

use super::parameters::Shifts;
use super::product::multiply;
use crate::matmul::bound::Bound;
use crate::matmul::cost::{self, Estimate};
use crate::matmul::problem::Problem;
use crate::matmul::route::{Request, Route, Task, Tier};
use crate::matrix::IntMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::storage::Span;
use std::fmt;

/// The lengths that are compared would cut the two entries into pieces of about these widths.
const PIECE_BITS: [usize; 3] = [128, 256, 512];

/// Unless transforms are asked for, a product with a shorter side is not worth planning for this route.
const SHORTEST_SIDE: usize = 64;

/// Unless transforms are asked for, narrower entries are not worth planning either. Residues are narrower than this, so
/// the route is never weighed for its own products.
const NARROWEST_ENTRY: usize = 4096;

/// Beside the butterflies, each limb of each value takes this long to cut, move, reduce and join.
const MOVED_LIMB: f64 = 8.0;

impl Route for Shifts {
    const TIER: Tier = Tier::Converting;

    fn serves(method: Method) -> bool {
        matches!(method, Method::Auto | Method::Transform)
    }

    fn method(&self) -> Method {
        Method::Transform
    }

    fn offer(request: &Request, offer: &mut dyn FnMut(Self, Estimate)) -> Result<()> {
        let problem = request.problem;
        let narrower_bits = problem.left.bits.min(problem.right.bits);
        let is_large = narrower_bits >= NARROWEST_ENTRY && problem.m.min(problem.k).min(problem.n) >= SHORTEST_SIDE;
        let is_asked_for = request.context.method == Method::Transform && narrower_bits > cost::NARROWEST_TRANSFORM;
        if !is_large && !is_asked_for {
            return Ok(());
        }
        for piece_bits in PIECE_BITS {
            let len = ((problem.left.bits + problem.right.bits) / piece_bits).next_power_of_two().max(4);
            let route = Self::new(problem, len);
            // A very long transform needs a ring that is mostly empty.
            if route.ring.bits < NARROWEST_ENTRY {
                offer(route, estimate(&route, request));
            }
        }
        Ok(())
    }

    fn run(&self, context: Context, task: Task) -> Result<IntMatrix> {
        multiply(self, context, task)
    }

    fn describe(&self, _problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.ring)
    }
}

fn estimate(route: &Shifts, request: &Request) -> Estimate {
    let problem = request.problem;
    let ring = route.ring;
    let (m, k, n) = problem.sizes();
    let span = Span { bits: ring.bits, negative: true, limbs: 0 };
    let bound = Bound::from_widths(problem.k, ring.bits, ring.bits);
    let at_point = (request.fastest)(&Problem { left: span, right: span, bound, prepared: false, ..*problem });

    let points = ring.len as f64;
    let entry_limbs = points * ring.width() as f64;
    let operand_entries = m * k + if problem.square { 0.0 } else { k * n };
    let one_transform = ring.nanos() / 3.0 + entry_limbs * MOVED_LIMB;

    // The values of the operands are freed point by point, but their pages may stay with the allocator.
    let value_bytes = 8.0 * entry_limbs * (operand_entries + m * n);
    Estimate {
        nanos: points * at_point.nanos + (operand_entries + m * n) * one_transform,
        bytes: value_bytes + at_point.bytes + problem.result_bytes(problem.bound.bits()),
    }
}
