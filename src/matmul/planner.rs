//! The planner. Of the routes that are valid and fit in memory, it takes the one that is expected to be fastest.
//!
//! Planning must cost little beside the product, so it goes in steps, and each is taken only for longer work:
//! a shortcut, the direct routes, all routes, a tighter bound and more threads, and a look at the entries.

use super::bound::Bound;
use super::check::freivalds;
use super::choice::Choice;
use super::cost::{self, Estimate};
use super::memo::Memo;
use super::modular::Residues;
use super::problem::Problem;
use super::route::{Request, Task, Tier};
use super::sparse::profile::Sample;
use crate::kernel::{Isa, WordModulus};
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::memory::Bytes;
use crate::runtime::method::{Job, Method};
use crate::runtime::scheme::ProductShape;
use crate::runtime::tally::{Counts, Tally};
use crate::storage::Span;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::fmt;
use std::time::Instant;

/// A plan leaves this much of the memory free if it can, for the tables, stacks and pages of code that no estimate counts.
const RESERVE_BYTES: f64 = (3 << 20) as f64;

/// A product with no longer side is not worth planning for the sake of its modulus.
const UNPLANNED_SIDE: usize = 16;

/// The product with no options. A shortcut is tried first, since it takes hardly longer than making a context does.
#[inline]
pub(super) fn plain_product(a: IntView, b: IntView) -> Result<IntMatrix> {
    if let Ok(isa) = Isa::current()
        && let Some(product) = Choice::shortcut(isa, a, b)
    {
        return product;
    }
    Context::plain()?.planned_product(a, b)
}

/// Every product inside the library is asked of the context, and so keeps its limits.
impl Context<'_> {
    /// The exact product.
    #[inline]
    pub(crate) fn product(self, a: IntView, b: IntView) -> Result<IntMatrix> {
        if self.takes_shortcuts()
            && let Some(product) = Choice::shortcut(self.isa, a, b)
        {
            return product;
        }
        self.planned_product(a, b)
    }

    /// A matrix that is congruent to the product modulo `modulus`. A check is left to the caller.
    pub(super) fn congruent_product(self, a: IntView, b: IntView, modulus: &BigUint) -> Result<IntMatrix> {
        let (Congruent::Balanced(product) | Congruent::Unreduced(product)) =
            self.product_modulo(a, b, modulus, None)?;
        Ok(product)
    }

    /// As [`congruent_product`](Self::congruent_product), where the operands are balanced residues or a method is forced.
    pub(crate) fn product_of_residues(self, a: IntView, b: IntView, modulus: &BigUint) -> Result<Congruent> {
        let word = modulus.to_u128().and_then(WordModulus::new).filter(|_| self.method == Method::Auto);
        if let Some(word) = word
            && self.takes_shortcuts()
            && let Some(product) = Residues::unplanned(self.isa, word, a, b)
        {
            return product.map(Congruent::Balanced);
        }
        self.product_modulo(a, b, modulus, word.as_ref())
    }

    /// `word` is the modulus again, if the routes that need balanced residues may run.
    fn product_modulo(
        self,
        a: IntView,
        b: IntView,
        modulus: &BigUint,
        word: Option<&WordModulus>,
    ) -> Result<Congruent> {
        let is_small = a.nrows().max(a.ncols()).max(b.ncols()) <= UNPLANNED_SIDE;
        if is_small && self.method == Method::Auto {
            return self.product(a, b).map(Congruent::Unreduced);
        }
        debug_assert!(!self.check);
        let decision = Planner::new(self, a, b).modulo(word).decide(Problem::new(a, b, self.isa)?)?;
        let label = if decision.choice.reduces() { Congruent::Balanced } else { Congruent::Unreduced };
        Decision { modulus: Some(modulus), ..decision }.run(self, None).map(label)
    }

    /// The time of a product of residues of `bits` bits by the routes for integers, with the reduction of its result.
    pub(crate) fn nanos_through_integers(self, shape: ProductShape, bits: usize) -> f64 {
        let span = Span { bits, negative: true, limbs: 0 };
        let problem = Problem::of_spans(shape, span, span, self.isa);
        fastest(&problem).nanos + problem.reducing_nanos()
    }

    fn planned_product(self, a: IntView, b: IntView) -> Result<IntMatrix> {
        Planner::new(self, a, b).decide(Problem::new(a, b, self.isa)?)?.run(self, None)
    }
}

/// A matrix that is congruent to a product.
pub(crate) enum Congruent {
    /// The entries are the balanced residues.
    Balanced(IntMatrix),
    Unreduced(IntMatrix),
}

/// The operands and the context of a product that is being planned.
#[derive(Clone, Copy)]
pub(super) struct Planner<'a, 'b> {
    context: Context<'b>,
    a: IntView<'a>,
    b: IntView<'a>,
    /// See [`Request::modulus`].
    modulus: Option<&'b WordModulus>,
}

/// A route that is valid for a product, and what it is expected to take.
#[derive(Clone)]
pub(super) struct Decision<'a> {
    a: IntView<'a>,
    b: IntView<'a>,
    pub(super) problem: Problem,
    pub(super) choice: Choice,
    pub(super) estimate: Estimate,
    /// If this is present, the result need only be congruent to the product modulo it.
    pub(super) modulus: Option<&'a BigUint>,
}

impl<'a, 'b> Planner<'a, 'b> {
    pub(super) fn new(context: Context<'b>, a: IntView<'a>, b: IntView<'a>) -> Self {
        Self { context, a, b, modulus: None }
    }

    pub(super) fn modulo(self, modulus: Option<&'b WordModulus>) -> Self {
        Self { modulus, ..self }
    }

    pub(super) fn decide(self, mut problem: Problem) -> Result<Decision<'a>> {
        self.context.require_method(Job::Product, "a matrix product")?;
        if let Some(decision) = self.quick(&problem) {
            return Ok(decision);
        }
        let by_widths = self.refine(&mut problem);
        self.inspect(&problem, by_widths)
    }

    /// Every valid route that the context allows, whether or not it fits in memory.
    pub(super) fn all(self, problem: &Problem) -> Result<Vec<Decision<'a>>> {
        let mut decisions = Vec::new();
        let mut keep = |choice, estimate| decisions.push(self.decision(problem, choice, estimate));
        Choice::offers(&self.request(problem), tiers_by_widths(problem), &mut keep)?;
        if !problem.is_trivial() {
            Choice::offers(&self.request(problem), &[Tier::Inspecting], &mut keep)?;
        }
        Ok(decisions)
    }

    /// The best direct route, if it is so quick that no other is worth planning.
    fn quick(self, problem: &Problem) -> Option<Decision<'a>> {
        if self.context.method != Method::Auto || problem.is_trivial() {
            return None;
        }
        let best = self.best(problem, &[Tier::Direct]).ok()?.fitting?;
        let floor = if best.0.reduces() { cost::MODULAR_FLOOR } else { cost::packed_floor(problem.bound.bits()) };
        (best.1.nanos < floor).then(|| self.decision(problem, best.0, best.1))
    }

    /// Chooses by the widths. Long work then gets a tighter bound where that is likely to pay, and the pool's threads.
    fn refine(self, problem: &mut Problem) -> Result<Decision<'a>> {
        // Yagle's method makes its own bounds, so no tighter one can rescue it.
        let is_yagle = self.context.method == Method::Yagle;
        let nanos = match self.choose(problem) {
            Ok(first) if first.estimate.nanos < cost::NORM_WORK => return Ok(first),
            Ok(first) => first.estimate.nanos,
            Err(error) if problem.is_trivial() || is_yagle => return Err(error),
            Err(_) => f64::INFINITY,
        };
        if !is_yagle && !problem.prepared && self.norms_would_pay(problem, nanos) {
            problem.bound = problem.bound.tightened(problem.isa, self.a, self.b);
        }
        let shared = Problem { threads: self.context.threads(nanos), ..*problem };
        if shared.threads > 1
            && let Ok(decision) = self.choose(&shared)
        {
            *problem = shared;
            return Ok(decision);
        }
        self.choose(problem)
    }

    /// Whether a bound from the norms is likely to save more of `nanos` than a pass over the operands costs.
    fn norms_would_pay(self, problem: &Problem, nanos: f64) -> bool {
        let hoped_bound = Bound { log2: problem.bound.log2 - cost::NORM_GAIN_BITS };
        let hoped = self.choose(&Problem { bound: hoped_bound, ..*problem });
        let gain = hoped.map_or(0.0, |decision| nanos - decision.estimate.nanos);
        let price = |operand: IntView| {
            let per_entry = if operand.span().bits <= 64 { cost::NORM_WORD } else { cost::NORM_LIMBS };
            operand.len() as f64 * per_entry
        };
        // Structured operands can gain far more than uniform ones, so a pass that costs next to nothing is always made.
        price(self.a) + price(self.b) < gain.max(nanos * cost::NEGLIGIBLE_SHARE)
    }

    /// Weighs the routes that use zeros and mixed widths, if a sample shows some and a pass is cheap beside the product.
    fn inspect(self, problem: &Problem, by_widths: Result<Decision<'a>>) -> Result<Decision<'a>> {
        let nanos = by_widths.as_ref().map_or(f64::INFINITY, |decision| decision.estimate.nanos);
        let is_worth_a_pass = self.context.method == Method::Auto && !problem.is_trivial() && self.is_promising(nanos);
        if !is_worth_a_pass {
            return by_widths;
        }
        match self.best(problem, &[Tier::Inspecting])?.fitting {
            Some((choice, estimate)) if estimate.nanos < nanos => Ok(self.decision(problem, choice, estimate)),
            _ => by_widths,
        }
    }

    /// Whether the operands look uneven, and a product of `nanos` takes longer than their profiles and their lists would.
    fn is_promising(self, nanos: f64) -> bool {
        let pass_nanos = cost::inspection(self.a.len() + self.b.len());
        if nanos < pass_nanos {
            return false;
        }
        let left = Sample::of(self.a);
        let right = Sample::of(self.b);
        !(left.looks_even && right.looks_even)
            && nanos >= pass_nanos + (left.nonzeros + right.nonzeros) * cost::INSPECTED_ENTRY
    }

    fn choose(self, problem: &Problem) -> Result<Decision<'a>> {
        let Problem { m, k, n, .. } = *problem;
        let best = self.best(problem, tiers_by_widths(problem))?;
        match best.fitting {
            Some((choice, estimate)) => Ok(self.decision(problem, choice, estimate)),
            None if best.least_bytes.is_finite() => {
                let bytes = operand_bytes(self.a, self.b) + best.least_bytes;
                Err(self.context.refusal(format_args!("the product of {m}x{k} by {k}x{n}"), bytes))
            }
            None => {
                let method = self.context.method;
                let bits = problem.bound.bits();
                fail!(Argument, "the {method} method cannot hold results of {bits} bits; leave the method on auto")
            }
        }
    }

    #[inline]
    fn best(self, problem: &Problem, tiers: &[Tier]) -> Result<Best> {
        let request = self.request(problem);
        // A pass over the entries is not made twice.
        if tiers == [Tier::Inspecting] {
            return Self::best_within(request, tiers);
        }
        match Self::best_within(Request { room: request.room - RESERVE_BYTES, ..request }, tiers) {
            Ok(best) if best.fitting.is_some() => Ok(best),
            // Only a forced method fails, and that may be for want of the reserve.
            _ => Self::best_within(request, tiers),
        }
    }

    #[inline(never)]
    fn best_within(request: Request, tiers: &[Tier]) -> Result<Best> {
        let mut best = Best { fitting: None, least_bytes: f64::INFINITY };
        let reducing = if request.modulus.is_some() { request.problem.reducing_nanos() } else { 0.0 };
        Choice::offers(&request, tiers, &mut |choice, mut estimate| {
            if !choice.reduces() {
                estimate.nanos += reducing;
            }
            best.least_bytes = best.least_bytes.min(estimate.bytes);
            let is_faster = best.fitting.as_ref().is_none_or(|(_, other)| estimate.nanos < other.nanos);
            if is_faster && estimate.bytes <= request.room {
                best.fitting = Some((choice, estimate));
            }
        })?;
        Ok(best)
    }

    fn request<'c>(&'c self, problem: &'c Problem) -> Request<'c> {
        let room = self.context.room() - operand_bytes(self.a, self.b);
        Request {
            context: self.context,
            problem,
            room,
            operands: Some((self.a, self.b)),
            modulus: self.modulus,
            fastest,
        }
    }

    fn decision(self, problem: &Problem, choice: Choice, estimate: Estimate) -> Decision<'a> {
        Decision { a: self.a, b: self.b, problem: *problem, choice, estimate, modulus: None }
    }
}

/// What the offers for one product come to.
struct Best {
    /// The fastest offer that fits in memory.
    fitting: Option<(Choice, Estimate)>,
    /// The memory of the leanest offer. It is infinite if there was none.
    least_bytes: f64,
}

/// The tiers that are planned from shapes and widths alone.
fn tiers_by_widths(problem: &Problem) -> &'static [Tier] {
    if problem.is_trivial() { &[Tier::Trivial, Tier::Forced] } else { &[Tier::Direct, Tier::Converting, Tier::Forced] }
}

/// What the planner's own choice is expected to take, with all the memory that it wants.
pub(super) fn fastest(problem: &Problem) -> Estimate {
    let context = Context::plain_on(problem.isa);
    let request = Request { context, problem, room: f64::INFINITY, operands: None, modulus: None, fastest };
    let mut best = Estimate { nanos: f64::INFINITY, bytes: f64::INFINITY };
    let mut keep_faster = |_, estimate: Estimate| {
        if estimate.nanos < best.nanos {
            best = estimate;
        }
    };
    Choice::offers(&request, tiers_by_widths(problem), &mut keep_faster).expect("only a forced method can fail");
    best
}

fn operand_bytes(a: IntView, b: IntView) -> f64 {
    a.bytes() + b.bytes()
}

impl<'a> Decision<'a> {
    /// The planner of the same product in `context`.
    pub(super) fn planner<'b>(&self, context: Context<'b>) -> Planner<'a, 'b> {
        Planner::new(context, self.a, self.b)
    }

    /// The bytes that the operands, the result and the working space take together.
    pub(super) fn bytes(&self) -> f64 {
        operand_bytes(self.a, self.b) + self.estimate.bytes
    }

    /// Computes the product, and explains and checks it as the context asks.
    pub(super) fn run(&self, context: Context, memo: Option<&Memo>) -> Result<IntMatrix> {
        if context.explains() {
            return Ok(self.run_counted(context, memo)?.0);
        }
        self.checked(context, self.compute(context, memo)?)
    }

    /// As [`run`](Self::run), with the counts of its operations.
    pub(super) fn run_counted(&self, context: Context, memo: Option<&Memo>) -> Result<(IntMatrix, Counts)> {
        context.note(self);
        let tally = Tally::default();
        let start = Instant::now();
        let product = self.compute(context.counting(Some(&tally)), memo)?;
        let counts = tally.finish();
        context.note(format_args!("{counts}\ntime: {:.3?}", start.elapsed()));
        Ok((self.checked(context, product)?, counts))
    }

    fn compute(&self, context: Context, memo: Option<&Memo>) -> Result<IntMatrix> {
        context.count(|counts| counts.memory = counts.memory.max(self.bytes() as u64));
        self.choice.run(context, Task { problem: &self.problem, a: self.a, b: self.b, memo, modulus: self.modulus })
    }

    fn checked(&self, context: Context, product: IntMatrix) -> Result<IntMatrix> {
        if context.check {
            freivalds(self.a, self.b, product.as_view(), context)?;
        }
        Ok(product)
    }
}

impl fmt::Display for Decision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Problem { m, k, n, left, right, bound, threads, .. } = self.problem;
        writeln!(f, "product: {m}x{k} of {} bits by {k}x{n} of {} bits", left.bits, right.bits)?;
        writeln!(f, "method: {}", self.choice.method())?;
        self.choice.describe(&self.problem, f)?;
        writeln!(f, "bound: 2^{:.2}", (bound.log2 * 100.0).ceil() / 100.0)?;
        writeln!(f, "threads: {threads}")?;
        write!(f, "memory: {}", Bytes(self.bytes()))
    }
}
