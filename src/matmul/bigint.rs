//! Rows times columns on big integers, for few and wide entries.
//!
//! Integers commute, so Winograd's identity (1968) can halve the products: with the inner indices in pairs,
//! a₁b₁ + a₂b₂ = (a₁ + b₂)(a₂ + b₁) − a₁a₂ − b₁b₂, and the last two terms belong to a row and to a column.

use super::cost::{self, Estimate};
use super::problem::Problem;
use crate::bigint::product;
use crate::ntt::cost::BIGINT;
use crate::storage::Builder;
use crate::{IntMatrix, IntView, Result, parallel};
use num_bigint::BigInt;
use std::fmt;

#[derive(Clone, Copy, Debug)]
pub(crate) struct BigInts {
    halved: bool,
}

impl BigInts {
    pub(super) fn candidates(problem: &Problem, mut offer: impl FnMut(Self, Estimate)) {
        let (m, k, n) = problem.sizes();
        let (left, right) = (problem.left.bits.div_ceil(64) as f64, problem.right.bits.div_ceil(64) as f64);
        let (wider, time) = (left.max(right), |left, right| {
            product::nanos(problem.isa, left, right) + cost::BIGINT_LIMB * (left + right)
        });
        let boxed = |count: f64, limbs: f64| count * (48.0 + 8.0 * limbs);
        let copies = boxed(m * k, left)
            + boxed(k * n, right)
            + boxed(m * n + m + n + 16.0 * problem.threads as f64, 2.0 * wider);
        let bytes = copies + 2.0 * problem.result_bytes(problem.bound.bits());
        let converting = (m * k + k * n + m * n) * (BIGINT + cost::BIGINT_LIMB * (left + right));
        offer(Self { halved: false }, Estimate { nanos: converting + m * k * n * time(left, right), bytes });
        if problem.k > 1 {
            let paired =
                m * n * (time(wider, wider) + 2.0 * (BIGINT + wider)) + m * time(left, left) + n * time(right, right);
            let nanos = converting + (k / 2.0).floor() * paired + k % 2.0 * m * n * time(left, right);
            offer(Self { halved: true }, Estimate { nanos, bytes });
        }
    }

    pub(super) fn run(
        self,
        problem: &Problem,
        hooks: super::route::Hooks,
        a: IntView,
        b: IntView,
    ) -> Result<IntMatrix> {
        let Problem { m, k, n, isa, threads, .. } = *problem;
        let (rows, columns) = (a.to_rows::<BigInt>()?, b.try_transpose()?.to_rows::<BigInt>()?);
        let mul_on = |isa, x: &BigInt, y: &BigInt| {
            hooks.count(|counts| counts.multiply(1, x.bits().max(y.bits()) as usize + 1));
            product::mul_on(isa, x, y)
        };
        let paired = if self.halved { k - k % 2 } else { 0 };
        let own = |line: &Vec<BigInt>| {
            line[..paired].chunks(2).map(|pair| mul_on(isa, &pair[0], &pair[1])).sum::<Result<BigInt>>()
        };
        let (of_rows, of_columns) =
            (parallel::map(threads, rows.iter(), own)?, parallel::map(threads, columns.iter(), own)?);
        let entry = |at: usize| {
            let (x, y) = (&rows[at / n], &columns[at % n]);
            let pairs = (0..paired).step_by(2).map(|t| mul_on(isa, &(&x[t] + &y[t + 1]), &(&x[t + 1] + &y[t])));
            let sum: BigInt = pairs.chain((paired..k).map(|t| mul_on(isa, &x[t], &y[t]))).sum::<Result<_>>()?;
            Ok(sum - &of_rows[at / n] - &of_columns[at % n])
        };
        Ok(IntMatrix::from_storage(m, n, Builder::of_integers(parallel::map(threads, 0..m * n, entry)?)?))
    }
}

impl fmt::Display for BigInts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "products of big integers{}", if self.halved { ", halved by Winograd's identity" } else { "" })
    }
}
