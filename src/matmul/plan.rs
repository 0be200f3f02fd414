//! The planner: of the routes that a proved bound makes valid and that fit in memory, the one expected to be fastest.

use super::bound::Bound;
use super::check::freivalds;
use super::cost::{self, Estimate};
use super::prepared::Memo;
use super::problem::Problem;
use super::profile::Profile;
use super::route::{Context, Hooks, Route};
use super::strips;
use super::tally::{Counts, Tally};
use super::uneven::Uneven;
use super::words::Words;
use crate::error::fail;
use crate::kernel::Isa;
use crate::memory::{self, Bytes};
use crate::{IntMatrix, IntView, Method, Options, Result};
use std::fmt;
use std::time::{Duration, Instant};

/// How one product will be computed. It prints as `name: value` lines.
///
/// ```
/// use exactmat::{IntMatrix, Options, Plan};
/// let a = IntMatrix::random(100, 100, 64, 1)?;
/// let plan = Plan::new(&a, &a, &Options::new())?;
/// println!("{plan}");
/// assert!(plan.memory() < 10 << 20);
/// assert_eq!(plan.run()?, &a * &a);
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone)]
pub struct Plan<'a> {
    a: IntView<'a>,
    b: IntView<'a>,
    options: Options,
    problem: Problem,
    route: Route,
    estimate: Estimate,
}

impl<'a> Plan<'a> {
    /// The plan that [`matmul_with`](crate::matmul_with) would run.
    ///
    /// # Errors
    /// As [`matmul_with`](crate::matmul_with).
    ///
    /// # Cost
    /// About a microsecond, and one pass over the operands where their norms are likely to repay it.
    pub fn new(a: impl Into<IntView<'a>>, b: impl Into<IntView<'a>>, options: &Options) -> Result<Self> {
        Self::on(Isa::current()?, a.into(), b.into(), options)
    }

    /// Every valid plan that `options` allow, whether or not it fits in memory, from the fastest estimate on.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn all(a: impl Into<IntView<'a>>, b: impl Into<IntView<'a>>, options: &Options) -> Result<Vec<Self>> {
        Self::new(a, b, options)?.rivals()
    }

    pub(crate) fn on(isa: Isa, a: IntView<'a>, b: IntView<'a>, options: &Options) -> Result<Self> {
        Self::for_problem(Problem::new(a, b, isa)?, a, b, options)
    }

    pub(super) fn for_problem(mut problem: Problem, a: IntView<'a>, b: IntView<'a>, options: &Options) -> Result<Self> {
        use Method::*;
        options.require_method(
            "a matrix product",
            &[
                Classical,
                Multimodular,
                Transform,
                Yagle,
                Recursive,
                Strassen,
                Winograd,
                Laderman,
                Bini,
                JiangWu,
                Scheme,
            ],
        )?;
        let free = options.method == Method::Auto && options.max_memory.is_none() && !problem.is_trivial();
        let small = || match Words::small(problem.isa, a, b) {
            Some(words) => Some((Route::Words(words), words.estimate(&problem))),
            None => strips::is_small(&problem).then(|| (Route::Strips, strips::estimate(&problem))),
        };
        let (route, estimate) = match free.then(|| small().or_else(|| Route::quick(&problem))).flatten() {
            Some(choice) => choice,
            None => look_closer(refine(&mut problem, a, b, options), &problem, a, b, options)?,
        };
        Ok(Self { a, b, options: options.clone(), problem, route, estimate })
    }

    fn rivals(&self) -> Result<Vec<Self>> {
        let (mut plans, room) = (Vec::new(), room(self.a, self.b, &self.options));
        let mut offer = |route, estimate| plans.push(Self { route, estimate, ..self.clone() });
        Route::candidates(&self.problem, &self.options, room, &mut offer)?;
        if self.options.method == Method::Auto && !self.problem.is_trivial() {
            Uneven::candidates(&self.problem, self.a, self.b, &mut offer);
        }
        plans.sort_by(|x, y| x.estimate.nanos.total_cmp(&y.estimate.nanos));
        Ok(plans)
    }

    /// The method, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.route.method()
    }

    /// The bytes that the operands, the result and the working space will take together.
    pub fn memory(&self) -> u64 {
        (operand_bytes(self.a, self.b) + self.estimate.bytes) as u64
    }

    /// The cost model's guess at the time on one thread.
    pub fn estimated_time(&self) -> Duration {
        Duration::from_nanos(self.estimate.nanos as u64)
    }

    /// Computes the product.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the system has less memory left than the plan needs;
    /// [`Check`](crate::ErrorKind::Check) if a check was asked for and failed.
    pub fn run(&self) -> Result<IntMatrix> {
        self.run_with(None)
    }

    /// Computes the product, and counts its operations as they happen. It has the errors of [`run`](Self::run).
    pub fn run_counted(&self) -> Result<(IntMatrix, Counts)> {
        self.run_and_count(None, true)
    }

    pub(super) fn run_with(&self, memo: Option<&Memo>) -> Result<IntMatrix> {
        Ok(self.run_and_count(memo, self.options.explain.is_some())?.0)
    }

    pub(super) fn compute(&self, Hooks { tally, memo, .. }: Hooks) -> Result<IntMatrix> {
        self.route.run(&Context { tally, memo, ..Context::new(&self.problem, &self.options) }, self.a, self.b)
    }

    fn run_and_count(&self, memo: Option<&Memo>, counted: bool) -> Result<(IntMatrix, Counts)> {
        self.options.note(self);
        let (tally, start) = (Tally::default(), self.options.explain.is_some().then(Instant::now));
        let (product, counts) =
            (self.compute(Hooks { tally: counted.then_some(&tally), memo, congruence: None })?, tally.finish());
        if let Some(start) = start {
            self.options.note(format_args!("{counts}\ntime: {:.3?}", start.elapsed()));
        }
        if self.options.check {
            freivalds(self.a, self.b, product.as_view(), &self.options)?;
        }
        Ok((product, counts))
    }
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Problem { m, k, n, left, right, bound, threads, .. } = self.problem;
        writeln!(f, "product: {m}x{k} of {} bits by {k}x{n} of {} bits", left.bits, right.bits)?;
        writeln!(f, "method: {}", self.method())?;
        self.route.describe(&self.problem, f)?;
        writeln!(f, "bound: 2^{:.2}", (bound.log2 * 100.0).ceil() / 100.0)?;
        writeln!(f, "threads: {threads}")?;
        write!(f, "memory: {}", Bytes(self.memory() as f64))
    }
}

impl fmt::Debug for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plan {{ {} }}", self.to_string().replace('\n', "; "))
    }
}

/// Chooses a route. Long work then gets the pool's threads, and a tighter bound where that is likely to pay.
fn refine(problem: &mut Problem, a: IntView, b: IntView, options: &Options) -> Result<(Route, Estimate)> {
    let choose = |problem: &Problem| choose(problem, a, b, options);
    let nanos = match choose(problem) {
        Ok(first) if first.1.nanos < cost::NORM_WORK => return Ok(first),
        Ok(first) => first.1.nanos,
        Err(error) if problem.is_trivial() || options.method == Method::Yagle => return Err(error),
        Err(_) => f64::INFINITY,
    };
    if options.method != Method::Yagle && !problem.prepared {
        tighten(problem, a, b, nanos, choose);
    }
    if nanos >= cost::PARALLEL_WORK {
        let shared = Problem { threads: rayon::current_num_threads(), ..*problem };
        if let Ok(choice) = choose(&shared) {
            *problem = shared;
            return Ok(choice);
        }
    }
    choose(problem)
}

/// Where a sample shows zeros or mixed widths and a full pass is cheap beside the product, weighs the routes that use them.
fn look_closer(
    blind: Result<(Route, Estimate)>,
    problem: &Problem,
    a: IntView,
    b: IntView,
    options: &Options,
) -> Result<(Route, Estimate)> {
    let nanos = blind.as_ref().map_or(f64::INFINITY, |(_, estimate)| estimate.nanos);
    let pass = 20.0 * cost::SETUP + (a.len() + b.len()) as f64 * 4.0 * cost::SPARSE_PLACE;
    if options.method != Method::Auto
        || problem.is_trivial()
        || nanos < pass
        || (Profile::looks_even(a) && Profile::looks_even(b))
    {
        return blind;
    }
    let (mut best, room) = (blind, room(a, b, options));
    Uneven::candidates(problem, a, b, &mut |route, estimate| {
        if estimate.bytes <= room && !best.as_ref().is_ok_and(|(_, best)| best.nanos <= estimate.nanos) {
            best = Ok((route, estimate));
        }
    });
    best
}

/// Takes the bound from norms, if a pass over the operands is likely to save more than it costs.
fn tighten(
    problem: &mut Problem,
    a: IntView,
    b: IntView,
    nanos: f64,
    choose: impl Fn(&Problem) -> Result<(Route, Estimate)>,
) {
    let hoped = Problem { bound: Bound { log2: problem.bound.log2 - cost::NORM_GAIN_BITS }, ..*problem };
    let gain = choose(&hoped).map_or(0.0, |(_, estimate)| nanos - estimate.nanos);
    let price = |x: IntView| x.len() as f64 * if x.span().bits <= 64 { cost::NORM_WORD } else { cost::NORM_LIMBS };
    // Structured operands can gain far more than uniform ones, so a pass that costs next to nothing is always made.
    if price(a) + price(b) < gain.max(nanos / 100.0) {
        problem.bound = problem.bound.tightened(problem.isa, a, b);
    }
}

fn choose(problem: &Problem, a: IntView, b: IntView, options: &Options) -> Result<(Route, Estimate)> {
    let room = room(a, b, options);
    let (mut best, mut leanest) = (None::<(Route, Estimate)>, f64::INFINITY);
    Route::candidates(problem, options, room, &mut |route, estimate| {
        leanest = leanest.min(estimate.bytes);
        if estimate.bytes <= room && best.as_ref().is_none_or(|(_, best)| estimate.nanos < best.nanos) {
            best = Some((route, estimate));
        }
    })?;
    let Problem { m, k, n, .. } = *problem;
    match best {
        Some(best) => Ok(best),
        None if leanest.is_finite() => {
            let what = format_args!("the product of {m}x{k} by {k}x{n}");
            Err(memory::refusal(what, operand_bytes(a, b) + leanest, options.max_memory))
        }
        None => {
            let (method, bits) = (options.method, problem.bound.bits());
            fail!(Argument, "the {method} method cannot hold results of {bits} bits; leave the method on auto")
        }
    }
}

fn operand_bytes(a: IntView, b: IntView) -> f64 {
    a.bytes() + b.bytes()
}

/// The memory left beside the operands.
fn room(a: IntView, b: IntView, options: &Options) -> f64 {
    memory::limit(options.max_memory) - operand_bytes(a, b)
}
