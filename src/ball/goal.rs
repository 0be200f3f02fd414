//! Raising the precision until every entry of a result has the digits that were asked for (Ziv, 1991).
//!
//! The radii of one attempt tell how many bits the next one needs. That fails for a ball about 0, whose entry may be 0
//! or merely small. Such an entry is proved to be 0 by exact means if it can be, and is given up only at a limit.

use super::decimal::{TEMPORARY_NUMBERS, bits_for_digits};
use super::enclosure::Enclosure;
use super::magnitude::Magnitude;
use super::matrix::BallMatrix;
use super::real::RealBall;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Bytes;

/// The next attempt takes this many more bits than the radii say are missing.
const SPARE_BITS: u64 = 32;

/// The bytes of a ball and of its bounds in a product, beside its digits.
const BYTES_PER_BALL: f64 = 120.0;

/// The bytes for each bit of a ball: its midpoint, that midpoint as an integer, and a product of twice the length.
const BYTES_PER_BIT: f64 = 0.5;

/// What a result must reach, and how hard to try.
#[derive(Clone, Copy)]
pub(crate) struct PrecisionGoal {
    pub(crate) digits: usize,
    /// The most balls that an attempt holds at once.
    pub(crate) ball_count: usize,
    /// The bits that the first attempt is expected to lose.
    pub(crate) guard_bits: u64,
    /// The further bits, beyond twice the digits' own, after which an entry that may be 0 is given up.
    pub(crate) patience_bits: u64,
}

/// Computes the result at a precision, in the context for its inner steps.
///
/// Its radii must tend to 0 as the precision rises. Some entry must not be 0, unless all are exactly 0.
type Attempt<'a> = &'a mut dyn FnMut(u64, Context) -> Result<BallMatrix>;

/// Takes an attempt and a flag for each of its entries, and clears each flag whose entry it cannot prove to be 0.
type ZeroProof<'a> = &'a dyn Fn(&BallMatrix, &mut [bool], Context) -> Result<()>;

impl PrecisionGoal {
    /// Calls `attempt` at rising precisions until the goal is met. It calls `prove_zeros` at most once.
    pub(crate) fn reach(self, attempt: Attempt, prove_zeros: ZeroProof, context: Context) -> Result<Enclosure> {
        let bits = bits_for_digits(self.digits, self.ball_count, context)?;
        let mut precision = bits + self.guard_bits;
        let patience = self.patience_bits + 2 * bits;
        let tolerance = Tolerance { bits, patience, precision_limit: precision + patience };
        let mut proved_zeros: Option<Vec<bool>> = None;
        loop {
            context.check_cancelled()?;
            let bytes = self.bytes(precision);
            context.require(format_args!("a precision of {precision} bits"), bytes)?;
            let mut balls = attempt(precision, self.attempt_context(precision, context))?;

            if proved_zeros.is_none() && tolerance.calls_for_proof(&balls, precision) {
                let mut flags: Vec<bool> = balls.entries.iter().map(is_doubtful).collect();
                prove_zeros(
                    &balls,
                    &mut flags,
                    context.inner().holding(RealBall::bytes(balls.entries.len(), precision)),
                )?;
                proved_zeros = Some(flags);
            }
            if let Some(flags) = &proved_zeros {
                set_zeros(&mut balls, flags);
            }

            let missing = tolerance.missing_bits(&balls, precision);
            if missing == 0 {
                centre_doubtful_entries(&mut balls);
                context.note(format_args!("precision: {precision} bits\nmemory: {}", Bytes(bytes)));
                return Ok(Enclosure::of_balls(balls, self.digits));
            }
            precision += missing;
        }
    }

    /// The context for the steps of one attempt. An inner product sees only integers, so the balls are declared as held.
    pub(crate) fn attempt_context(self, precision: u64, context: Context) -> Context<'static> {
        context.inner().holding(RealBall::bytes(self.ball_count, precision))
    }

    /// The memory of one attempt.
    fn bytes(self, precision: u64) -> f64 {
        (self.ball_count as f64 + TEMPORARY_NUMBERS) * (BYTES_PER_BALL + precision as f64 * BYTES_PER_BIT)
    }
}

/// When the entries of an attempt are good enough.
struct Tolerance {
    /// The relative accuracy that an entry needs.
    bits: u64,
    /// The bits from the first precision to the limit.
    patience: u64,
    /// From this precision on, an entry that may be 0 is accepted if it is negligible.
    precision_limit: u64,
}

impl Tolerance {
    /// Whether some entries may be 0, and mere lack of precision is not the likely cause. A proof can be long.
    fn calls_for_proof(&self, balls: &BallMatrix, precision: u64) -> bool {
        let mut known = balls.entries.iter().filter(|entry| !entry.may_be_zero()).peekable();
        let others_are_done = known.peek().is_some() && known.all(|entry| entry.is_accurate_to(self.bits));
        let is_last_chance = precision >= self.precision_limit || self.missing_bits(balls, precision) == 0;
        (others_are_done || is_last_chance) && balls.entries.iter().any(is_doubtful)
    }

    /// How many bits to add to `precision` for the next attempt, or 0 if `balls` will do.
    fn missing_bits(&self, balls: &BallMatrix, precision: u64) -> u64 {
        let largest = balls.entries.iter().map(RealBall::lower).fold(Magnitude::ZERO, Magnitude::max);
        let negligible = largest.shifted(-(self.patience as i64) / 2);
        let missing = balls.entries.iter().map(|entry| self.missing_from_entry(entry, precision, negligible));
        missing.max().unwrap_or(0)
    }

    fn missing_from_entry(&self, entry: &RealBall, precision: u64, negligible: Magnitude) -> u64 {
        if let Some(missing) = entry.missing_bits(self.bits) {
            return if missing == 0 { 0 } else { missing + SPARE_BITS };
        }
        if entry.has_underflowed() {
            return 0;
        }
        // Nothing tells how small the entry is, so the precision is doubled, at first only up to the limit.
        if precision < self.precision_limit {
            return precision.min(self.precision_limit - precision);
        }
        if entry.upper() <= negligible { 0 } else { precision }
    }
}

/// Whether it is not known if the entry is 0.
fn is_doubtful(entry: &RealBall) -> bool {
    entry.may_be_zero() && !entry.is_zero()
}

/// Makes each flagged entry exactly 0.
fn set_zeros(balls: &mut BallMatrix, flags: &[bool]) {
    for (entry, &is_zero) in balls.entries.iter_mut().zip(flags) {
        if is_zero {
            *entry = RealBall::ZERO;
        }
    }
}

/// Gives each entry that may be 0 the midpoint 0, since its own midpoint is only noise.
fn centre_doubtful_entries(balls: &mut BallMatrix) {
    for entry in &mut balls.entries {
        if is_doubtful(entry) {
            *entry = RealBall::ZERO.widened(entry.upper());
        }
    }
}
