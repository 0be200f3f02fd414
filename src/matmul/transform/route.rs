//! The route by transforms, as the planner sees it.

use super::estimate::estimate;
use super::parameters::Transform;
use super::product::multiply;
use crate::matmul::cost::{self, Estimate};
use crate::matmul::problem::Problem;
use crate::matmul::route::{Request, Route, Task, Tier};
use crate::matrix::IntMatrix;
use crate::ntt::{Depth, Split, TransformShape};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use std::fmt;

/// A block that is cut to stay in the last cache takes this share of it.
const CACHE_SHARE: f64 = 0.5;

/// Such a block has at least this many rows for each column of B, so that transforming B again costs little beside it.
const FEWEST_ROWS_PER_COLUMN: usize = 8;

impl Route for Transform {
    const TIER: Tier = Tier::Converting;

    fn serves(method: Method) -> bool {
        matches!(method, Method::Auto | Method::Transform)
    }

    fn method(&self) -> Method {
        Method::Transform
    }

    fn offer(request: &Request, offer: &mut dyn FnMut(Self, Estimate)) -> Result<()> {
        let problem = request.problem;
        let is_wide = problem.left.bits.min(problem.right.bits) > cost::NARROWEST_TRANSFORM;
        if !is_wide && request.context.method != Method::Transform {
            return Ok(());
        }
        let splits = Split::candidates([problem.left.bits, problem.right.bits], problem.k, problem.bound.log2);
        // Entries that stay whole have nothing to transform.
        for split in splits.filter(|split| split.limbs.is_some()) {
            let Some(shape) = TransformShape::holding(split.stride(), problem.isa, split.primes, Depth::Values) else {
                continue;
            };
            let mut route = Self { split, shape, block_rows: problem.m };
            while route.block_rows > 1 && estimate(&route, problem).bytes > request.room {
                route.block_rows = route.block_rows.div_ceil(2);
            }
            offer(route, estimate(&route, problem));

            // A tall product is quicker in blocks that stay in the last cache.
            let cached = Self { block_rows: cached_rows(&route, problem), ..route };
            if 2 * cached.block_rows <= route.block_rows {
                offer(cached, estimate(&cached, problem));
            }
        }
        Ok(())
    }

    fn run(&self, context: Context, task: Task) -> Result<IntMatrix> {
        multiply(self, context, task)
    }

    fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "kernel: {}", self.split.primes.kernels(problem.isa))?;
        writeln!(f, "{}", self.split)?;
        writeln!(f, "transforms: {} of {} values", self.shape.points, self.shape.size)
    }
}

/// The rows of a block whose transforms stay in the last cache: those of A modulo one prime, and of C modulo all.
fn cached_rows(route: &Transform, problem: &Problem) -> usize {
    let primes = route.split.primes;
    let point_bytes = problem.k * primes.widest_value_bytes() + problem.n * primes.value_bytes();
    let row_bytes = route.stride() as f64 * point_bytes as f64;
    let rows = (cost::LAST_CACHE_BYTES * CACHE_SHARE / row_bytes) as usize;
    rows.max(FEWEST_ROWS_PER_COLUMN * problem.n)
}
