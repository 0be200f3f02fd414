//! Runs every route that is valid for a product, and compares the results with the expected one.

use crate::kernel::Isa;
use crate::matmul::choice::Choice;
use crate::matmul::planner::{Planner, fastest};
use crate::matmul::problem::Problem;
use crate::matmul::route::{Route, Task};
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::context::Context;
use crate::runtime::method::{Job, Method};
use crate::runtime::options::Options;
use crate::testing::naive_product;
use num_bigint::{BigInt, BigUint};

/// The forced schemes only cut a long sum into products for the other routes, so they skip longer ones than this.
const LONGEST_SUM_FOR_SCHEMES: usize = 10_000;

/// A route is run if it is expected to take at most this many times as long as the fastest.
const BEARABLE_SLOWDOWN: f64 = 4.0;

/// A route is run in any case if it is expected to take at most this long.
const BEARABLE_NANOS: f64 = 1e7;

/// Every method that needs no parameters. Those that only narrow the choice of `Auto` are left out.
pub(super) fn methods() -> impl Iterator<Item = Method> {
    Job::Product.methods().filter(|method| !matches!(method, Method::Classical | Method::Multimodular | Method::Scheme))
}

/// Runs one route with the parameters that it is given.
pub(super) fn run(route: &impl Route, problem: &Problem, a: IntView, b: IntView) -> IntMatrix {
    route.run(Context::plain_on(problem.isa), Task { problem, a, b, memo: None, modulus: None }).unwrap()
}

/// Runs each offer for `problem` that is expected to take at most `nanos`, and gives those that ran.
pub(super) fn check_offers(problem: &Problem, a: IntView, b: IntView, expected: &IntMatrix, nanos: f64) -> Vec<Choice> {
    check_offers_modulo(problem, (a, b), None, expected, nanos)
}

/// As [`check_offers`], for a result that need only be congruent to the product if there is a `modulus`.
pub(super) fn check_offers_modulo(
    problem: &Problem,
    (a, b): (IntView, IntView),
    modulus: Option<&BigUint>,
    expected: &IntMatrix,
    nanos: f64,
) -> Vec<Choice> {
    let mut ran = Vec::new();
    for method in methods() {
        if problem.k > LONGEST_SUM_FOR_SCHEMES && !matches!(method, Method::Auto | Method::Transform) {
            continue;
        }
        let cutoff = if method == Method::Yagle { usize::MAX } else { 2 * problem.threads };
        let options = Options::new().method(method).cutoff(cutoff);
        let context = Context::on(problem.isa, &options);
        for mut decision in Planner::new(context, a, b).all(problem).unwrap() {
            if decision.estimate.nanos > nanos {
                continue;
            }
            decision.modulus = modulus;
            let product = decision.run(context, None).unwrap();
            let is_right = match modulus {
                Some(modulus) => product.modulo(modulus) == expected.modulo(modulus),
                None => product == *expected,
            };
            assert!(is_right, "{:?} is wrong on {problem:?}", decision.choice);
            ran.push(decision.choice);
        }
    }
    ran
}

/// Runs the shortcuts, and with both bounds every route that is not absurdly slow.
pub(super) fn check_routes(a: IntView, b: IntView, expected: &IntMatrix, threads: usize) {
    assert!(a * b == *expected);
    let check_bearable = |problem: &Problem| {
        let bearable = (BEARABLE_SLOWDOWN * fastest(problem).nanos).max(BEARABLE_NANOS);
        assert!(!check_offers(problem, a, b, expected, bearable).is_empty());
    };
    for isa in Isa::all() {
        if let Some(product) = Choice::shortcut(isa, a, b) {
            assert!(product.unwrap() == *expected);
        }
        let loose = Problem { threads, ..Problem::new(a, b, isa).unwrap() };
        check_bearable(&loose);
        let tight = Problem { bound: loose.bound.tightened(isa, a, b), ..loose };
        if tight.bound.bits() < loose.bound.bits() {
            check_bearable(&tight);
        }
    }
}

/// Checks the routes against the plain loop, on one thread.
pub(super) fn check(a: &IntMatrix, b: &IntMatrix) {
    check_routes(a.as_view(), b.as_view(), &naive_product(a.as_view(), b.as_view()), 1);
}

/// The matrix all of whose entries are `value`.
pub(super) fn constant(rows: usize, cols: usize, value: &BigInt) -> IntMatrix {
    IntMatrix::from_fn(rows, cols, |_, _| value)
}
