//! Rows times columns on big integers: the route for entries so wide that one product outweighs everything else.

use super::cost::{self, Estimate};
use super::problem::Problem;
use crate::storage::{Builder, Sealed};
use crate::{IntMatrix, IntView, Result, parallel};
use num_bigint::BigInt;

pub(super) fn estimate(problem: &Problem) -> Estimate {
    let (m, k, n) = problem.sizes();
    let (left, right) = (problem.left.bits.div_ceil(64) as f64, problem.right.bits.div_ceil(64) as f64);
    let nanos = m * k * n * cost::bigint_product(left, right) + (m * k + k * n + m * n) * (cost::BIGINT + left + right);
    let boxed = |count: f64, limbs: f64| count * (48.0 + 8.0 * limbs);
    let copies = boxed(m * k, left) + boxed(k * n, right) + boxed(m * n + 8.0 * problem.threads as f64, left + right);
    Estimate { nanos, bytes: copies + 2.0 * problem.result_bytes(problem.bound.bits()) }
}

pub(super) fn run(problem: &Problem, a: IntView, b: IntView) -> Result<IntMatrix> {
    let Problem { m, k, n, threads, .. } = *problem;
    let (a, b) = (a.to_vec::<BigInt>()?, b.to_vec::<BigInt>()?);
    let entry = |at: usize| Ok((0..k).map(|t| &a[at / n * k + t] * &b[t * n + at % n]).sum::<BigInt>());
    let mut builder = Builder::default();
    for sum in parallel::map(threads, 0..m * n, entry)? {
        sum.with_entry(|entry| builder.push(entry))?;
    }
    Ok(IntMatrix::from_storage(m, n, builder.finish()?))
}
