//! The exponential e^(tA) in balls, by scaling and squaring (Moler and Van Loan, 1978).
//!
//! A series gives e^(hA) on a short step h = t/2^s, by Souriau's method or by Taylor's, and s squarings extend it to t.
//! The whole is repeated at a higher precision until the result has its digits.

use super::fixed_point;
use super::generator::FlowGenerator;
use super::series;
use super::step::{SeriesMethod, SeriesStep, StepCosts, TruncatedSeries};
use crate::ball::{BallMatrix, Enclosure, Magnitude, PrecisionGoal, RealBall, bits_for_digits};
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::method::Method;
use crate::solve::check;
use num_bigint::BigInt;
use num_rational::BigRational;

/// The norm of t·A is at most 2^this, for each bit of it costs a squaring and a bit of precision.
const MAX_NORM_BITS: i64 = 4096;

/// The methods are priced at this many more bits than the digits need, since the real guard depends on the choice.
const PRICING_GUARD_BITS: u64 = 64;

/// The series itself is expected to lose at most this many bits.
const SERIES_GUARD_BITS: u64 = 48;

/// The check runs at this many more bits than the first attempt.
const CHECK_GUARD_BITS: u64 = 32;

/// Beside the B_i, Souriau's method holds at most this many matrices of balls.
const SOURIAU_MATRICES: usize = 6;

/// Making the result from e^(tA) holds at most this many copies of it.
const RESULT_COPIES: usize = 3;

/// An entry that may be 0 is pursued for this many further bits in all the balls together, within the next two limits.
const TOTAL_PATIENCE_BITS: u64 = 1 << 27;
const LEAST_PATIENCE_BITS: u64 = 1 << 13;
const MOST_PATIENCE_BITS: u64 = 1 << 17;

/// A result that is made from e^(tA), such as the exponential itself, its product with a matrix, or a trajectory.
pub(super) trait FromExponential {
    /// The number of balls in the result, or 0 if it is the exponential itself.
    fn ball_count(&self) -> usize;

    /// Whether the result is the exponential itself.
    fn is_exponential(&self) -> bool {
        false
    }

    /// Makes the result at `precision`.
    fn make(&self, exponential: BallMatrix, precision: u64, context: Context) -> Result<BallMatrix>;

    /// Takes a flag for each entry of the result, and clears each flag whose entry it cannot prove to be 0.
    fn prove_zeros(&self, flags: &mut [bool], context: Context) -> Result<()>;
}

/// Encloses `result` to `digits` digits. The series of e^(tA) must not be one that ends.
pub(super) fn enclose(
    generator: &FlowGenerator,
    t: &BigRational,
    result: &dyn FromExponential,
    digits: usize,
    context: Context,
) -> Result<Enclosure> {
    let job = ExponentialJob::new(generator, t, result, context)?;
    context.timed(|context| job.run(digits, context))
}

/// One exponential. The matrix t·A is `numerator`/`denominator` times the integers of the generator.
struct ExponentialJob<'a> {
    generator: &'a FlowGenerator,
    numerator: &'a BigInt,
    denominator: BigInt,
    /// An upper bound on the norm of t·A.
    norm: Magnitude,
    costs: StepCosts,
    result: &'a dyn FromExponential,
}

impl<'a> ExponentialJob<'a> {
    fn new(
        generator: &'a FlowGenerator,
        t: &'a BigRational,
        result: &'a dyn FromExponential,
        context: Context,
    ) -> Result<Self> {
        let numerator = t.numer();
        let denominator = t.denom() * &generator.denominator;
        let norm = generator.norm_at(t)?;
        if norm.exponent > MAX_NORM_BITS {
            fail!(Limit, "the norm of t·A is about 2^{}, over the limit of 2^{MAX_NORM_BITS}", norm.exponent);
        }
        let costs = StepCosts { isa: context.isa, order: generator.order(), entry_bits: generator.integers.bits() };
        Ok(Self { generator, numerator, denominator, norm, costs, result })
    }

    fn run(&self, digits: usize, context: Context) -> Result<Enclosure> {
        let bits = bits_for_digits(digits, self.generator.order().pow(2), context)?;
        let scale = (self.numerator, &self.denominator);
        if self.result.is_exponential()
            && !context.check
            && context.allows_small_jobs()
            && let Some(balls) = fixed_point::exponential(self.generator, scale, self.norm, bits)
        {
            context.note("method: taylor, in fixed point");
            return Ok(Enclosure::of_balls(balls, digits));
        }
        let step = self.choose(bits + PRICING_GUARD_BITS, context)?;
        let SeriesStep { method, squarings, degree, .. } = step;
        context.note(format_args!("method: {}\nsquarings: {squarings}\ndegree: {degree}", method.name()));

        let goal = self.goal(step, digits);
        let found = goal.reach(
            &mut |precision, inner| self.attempt(method, precision, inner),
            &|_, flags, inner| self.result.prove_zeros(flags, inner),
            self.beside_recurrence(method, context),
        )?;

        check::run(context, "against the other method, on another step", || {
            // If Souriau's method does not fit, Taylor's is run again, at another precision.
            let is_souriau = method == SeriesMethod::Taylor && self.recurrence_fits(context);
            let other = if is_souriau { SeriesMethod::Souriau } else { SeriesMethod::Taylor };
            let precision = bits + goal.guard_bits + CHECK_GUARD_BITS;
            let inner = goal.attempt_context(precision, self.beside_recurrence(other, context));
            Ok(found.balls.overlaps(&self.attempt(other, precision, inner)?))
        })?;
        Ok(found)
    }

    /// The step of the method that is forced, or else of the faster one that fits in memory.
    fn choose(&self, precision: u64, context: Context) -> Result<SeriesStep> {
        let souriau = self.costs.best_step(SeriesMethod::Souriau, self.norm, precision);
        let taylor = self.costs.best_step(SeriesMethod::Taylor, self.norm, precision);
        match context.method {
            Method::Auto => {
                let share_of_recurrence = match self.generator.has_gamma() {
                    true => 0.0,
                    false => self.costs.recurrence_nanos() / self.generator.expected_uses,
                };
                let is_faster = souriau.nanos + share_of_recurrence < taylor.nanos;
                Ok(if is_faster && self.recurrence_fits(context) { souriau } else { taylor })
            }
            Method::Souriau => {
                context.require("the matrices of the recurrence", self.costs.recurrence_bytes())?;
                Ok(souriau)
            }
            _ => Ok(taylor),
        }
    }

    fn recurrence_fits(&self, context: Context) -> bool {
        self.costs.recurrence_bytes() <= context.room()
    }

    /// The context for work by `method`. It declares the B_i as held, if they have been or will be made.
    fn beside_recurrence<'c>(&self, method: SeriesMethod, context: Context<'c>) -> Context<'c> {
        let is_kept = method == SeriesMethod::Souriau || self.generator.has_gamma();
        if is_kept { context.holding(self.costs.kept_recurrence_bytes()) } else { context }
    }

    fn goal(&self, step: SeriesStep, digits: usize) -> PrecisionGoal {
        let n = self.generator.order();
        // A squaring doubles a relative error. Once the step is long, its sums of n terms of either sign add to that.
        let long_squarings = self.norm.exponent.max(0) as u64 + 2;
        let cancelled_bits = long_squarings * u64::from(n.ilog2() + 2) / 2;
        let guard_bits = SERIES_GUARD_BITS + step.squarings + cancelled_bits;
        let matrices = match step.method {
            SeriesMethod::Souriau => SOURIAU_MATRICES,
            SeriesMethod::Taylor => series::matrices_held(step.degree),
        };
        let ball_count = RESULT_COPIES * self.result.ball_count() + matrices * n * n;
        let patience_bits = (TOTAL_PATIENCE_BITS / ball_count as u64).clamp(LEAST_PATIENCE_BITS, MOST_PATIENCE_BITS);
        PrecisionGoal { digits, ball_count, guard_bits, patience_bits }
    }

    /// The result at one precision.
    fn attempt(&self, method: SeriesMethod, precision: u64, context: Context) -> Result<BallMatrix> {
        let step = self.costs.best_step(method, self.norm, precision);
        context.require("the series", step.bytes(precision))?;
        let mut power = self.short_step(step, precision, context)?;
        for _ in 0..step.squarings {
            power = power.squared(precision, context)?;
        }
        self.result.make(power, precision, context)
    }

    /// The exponential e^(hA), for h = t/2^squarings.
    fn short_step(&self, step: SeriesStep, precision: u64, context: Context) -> Result<BallMatrix> {
        let generator = self.generator;
        let h = RealBall::quotient(self.numerator, &self.denominator, precision)?.shifted(-(step.squarings as i64));
        let TruncatedSeries { weights, tail } = step.series(&h, generator.norm)?;
        let mut sum = match step.method {
            SeriesMethod::Souriau => generator.gamma(context)?.sum(&weights, precision, context)?,
            SeriesMethod::Taylor => series::evaluate(generator.integers.as_view(), &weights, precision, context)?,
        };
        // An entry that no path reaches is 0 in every term, and so in the tail too.
        for (entry, &is_reachable) in sum.entries.iter_mut().zip(&generator.reachable) {
            if is_reachable {
                entry.radius = entry.radius + tail;
            } else {
                *entry = RealBall::ZERO;
            }
        }
        Ok(sum)
    }
}
