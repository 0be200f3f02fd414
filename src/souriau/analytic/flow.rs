//! Solutions X(t) = e^(tA)·X0 of the equation X' = A·X, at one time or along a trajectory.
//!
//! A trajectory is steps 4 and 5 of Souriau's method: X(p·h) = Φ(h)^p·X0, where Φ(h) = e^(hA).

use super::generator::FlowGenerator;
use super::semisimple::SemisimpleFlow;
use super::squaring::{self, FromExponential};
use super::subspace::Subspace;
use super::zeros;
use crate::ball::{BallMatrix, Enclosure, RealBall};
use crate::matmul::require_conformable;
use crate::matrix::IntMatrix;
use crate::rings::{RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use num_bigint::BigInt;
use num_rational::BigRational;

/// Even at the lowest precision, a trajectory takes this many bytes for each of its entries.
const LEAST_BYTES_PER_ENTRY: f64 = 500.0;

/// A subspace is sought once the norm of t·A passes 2^this. Below that, modes cannot cancel more than a few hundred bits.
const CANCELLING_NORM_BITS: i64 = 6;

/// The state e^(tA)·`start`, or e^(tA) itself if there is no start.
pub(super) fn state_at(
    generator: &FlowGenerator,
    t: &BigRational,
    start: Option<&RatMatrix>,
    digits: usize,
    context: Context,
) -> Result<Enclosure> {
    if let Some(start) = start {
        require_conformable(generator.integers.shape(), start.shape())?;
    }
    let motion = start.map(|start| Motion::new(generator, start, t, context)).transpose()?;
    let working = motion.as_ref().map_or(generator, Motion::working_generator);
    if !working.series_ends(t) {
        let state = FinalState { generator, t, motion: motion.as_ref() };
        return squaring::enclose(working, t, &state, digits, context);
    }
    let exponential = working.exact_exponential(t, context)?;
    let state = match &motion {
        Some(motion) => motion.exact_state(exponential.times(motion.working_start(), context.inner())?, context)?,
        None => exponential,
    };
    Enclosure::of_exact(state, digits, context)
}

/// A start with its generator. The work is done in the coordinates of a subspace, if the motion stays in one.
struct Motion<'a> {
    generator: &'a FlowGenerator,
    start: &'a RatMatrix,
    subspace: Option<Subspace>,
}

impl<'a> Motion<'a> {
    /// Prepares for times up to `t`.
    fn new(generator: &'a FlowGenerator, start: &'a RatMatrix, t: &BigRational, context: Context) -> Result<Self> {
        let may_cancel = !generator.series_ends(t) && generator.norm_at(t)?.exponent > CANCELLING_NORM_BITS;
        let subspace = if may_cancel { Subspace::find(generator, start, context.inner())? } else { None };
        Ok(Self { generator, start, subspace })
    }

    fn working_generator(&self) -> &FlowGenerator {
        self.subspace.as_ref().map_or(self.generator, |subspace| &subspace.generator)
    }

    fn working_start(&self) -> &RatMatrix {
        self.subspace.as_ref().map_or(self.start, |subspace| &subspace.start)
    }

    /// Takes states from the working coordinates to the caller's.
    fn states(&self, working: BallMatrix, precision: u64, context: Context) -> Result<BallMatrix> {
        match &self.subspace {
            Some(subspace) => BallMatrix::of_fractions(&subspace.basis, precision)?.times(&working, precision, context),
            None => Ok(working),
        }
    }

    fn exact_state(&self, working: RatMatrix, context: Context) -> Result<RatMatrix> {
        match &self.subspace {
            Some(subspace) => subspace.basis.times(&working, context.inner()),
            None => Ok(working),
        }
    }
}

/// The state at one time.
struct FinalState<'a> {
    generator: &'a FlowGenerator,
    t: &'a BigRational,
    /// With no motion, the state is the exponential itself.
    motion: Option<&'a Motion<'a>>,
}

impl FromExponential for FinalState<'_> {
    fn is_exponential(&self) -> bool {
        self.motion.is_none()
    }

    fn ball_count(&self) -> usize {
        self.motion.map_or(0, |motion| motion.start.nrows() * motion.start.ncols())
    }

    fn make(&self, exponential: BallMatrix, precision: u64, context: Context) -> Result<BallMatrix> {
        let Some(motion) = self.motion else { return Ok(exponential) };
        let start = BallMatrix::of_fractions(motion.working_start(), precision)?;
        motion.states(exponential.times(&start, precision, context)?, precision, context)
    }

    fn prove_zeros(&self, flags: &mut [bool], context: Context) -> Result<()> {
        let identity = IntMatrix::identity(self.generator.order())?.into();
        let start = self.motion.map_or(&identity, |motion| motion.start);
        prove_zeros_at(self.generator, start, &mut [(self.t.clone(), flags)], context)
    }
}

/// Takes a flag for each entry of the state at each of some times, and clears each flag whose entry is not 0.
fn prove_zeros_at(
    generator: &FlowGenerator,
    start: &RatMatrix,
    states: &mut [(BigRational, &mut [bool])],
    context: Context,
) -> Result<()> {
    // Most zeros are 0 at all times, and the powers of the matrix show those.
    let is_ever_flagged = |at: usize| states.iter().any(|(_, flags)| flags[at]);
    let mut always_zero: Vec<bool> = (0..start.nrows() * start.ncols()).map(is_ever_flagged).collect();
    zeros::prove(generator.integers.as_view(), start.clear_in(context)?.0, &mut always_zero, context)?;
    let is_open = |flags: &[bool]| flags.iter().zip(&always_zero).any(|(&flag, &is_zero)| flag && !is_zero);
    let flow = match states.iter().any(|(_, flags)| is_open(flags)) {
        true => SemisimpleFlow::new(generator, start, context)?,
        false => None,
    };
    for (t, flags) in states {
        match &flow {
            Some(flow) if is_open(flags) => flow.prove(t, flags, context)?,
            _ => flags.iter_mut().zip(&always_zero).for_each(|(flag, &is_zero)| *flag &= is_zero),
        }
    }
    Ok(())
}

/// Refuses a trajectory that has the wrong shape or no steps, or that is too long for memory.
fn require_trajectory(generator: &FlowGenerator, start: &RatMatrix, steps: usize, context: Context) -> Result<()> {
    require_conformable(generator.integers.shape(), start.shape())?;
    if steps == 0 {
        fail!(Argument, "the number of steps is 0, but must be at least 1");
    }
    let entries = (steps as f64 + 1.0) * (start.nrows() * start.ncols() + 1) as f64;
    context.require("this trajectory", entries * LEAST_BYTES_PER_ENTRY)
}

/// A table of the states X(p·h), for p from 0 to `steps`. Row p holds the time, and then the state row after row.
pub(super) struct FlowTable<'a> {
    motion: Motion<'a>,
    h: BigRational,
    steps: usize,
}

impl<'a> FlowTable<'a> {
    /// The trajectory from time 0 to `t`.
    pub(super) fn new(
        generator: &'a FlowGenerator,
        start: &'a RatMatrix,
        t: BigRational,
        steps: usize,
        context: Context,
    ) -> Result<Self> {
        require_trajectory(generator, start, steps, context)?;
        Ok(Self { motion: Motion::new(generator, start, &t, context)?, h: t / BigInt::from(steps), steps })
    }

    pub(super) fn enclose(&self, digits: usize, context: Context) -> Result<Enclosure> {
        let generator = self.motion.working_generator();
        if generator.series_ends(&self.h) {
            return Enclosure::of_exact(self.exact(context)?, digits, context);
        }
        squaring::enclose(generator, &self.h, self, digits, context)
    }

    /// The number of columns of the table.
    fn width(&self) -> usize {
        1 + self.motion.start.nrows() * self.motion.start.ncols()
    }

    /// The table in fractions, for a series that ends.
    fn exact(&self, context: Context) -> Result<RatMatrix> {
        let step = self.motion.working_generator().exact_exponential(&self.h, context)?;
        let mut working = self.motion.working_start().clone();
        let mut states = vec![self.motion.start.clone()];
        for _ in 0..self.steps {
            working = step.times(&working, context.inner())?;
            states.push(self.motion.exact_state(working.clone(), context)?);
        }
        let cols = self.motion.start.ncols();
        RatMatrix::try_from_fn(self.steps + 1, self.width(), |p, column| match column.checked_sub(1) {
            None => &self.h * BigInt::from(p),
            Some(at) => states[p].get(at / cols, at % cols),
        })
    }

    /// All the states, side by side, given Φ(h).
    ///
    /// Each round multiplies the known states by one power of Φ(h), which doubles their number. That puts only log2 p
    /// products behind state p. Step by step, the radii would grow with p itself.
    fn states(&self, step: BallMatrix, precision: u64, context: Context) -> Result<BallMatrix> {
        let (n, cols) = self.motion.working_start().shape();
        let mut states = BallMatrix::of_fractions(self.motion.working_start(), precision)?;
        let mut power = step;
        for round in 0..=self.steps.ilog2() {
            if round > 0 {
                power = power.squared(precision, context)?;
            }
            let known = 1usize << round;
            let wanted = known.min(self.steps + 1 - known);
            let early = BallMatrix::from_fn(n, wanted * cols, &|i, j| states.get(i, j).clone());
            let late = power.times(&early, precision, context)?;
            states = beside(&states, &late);
        }
        self.motion.states(states, precision, context)
    }
}

impl FromExponential for FlowTable<'_> {
    fn ball_count(&self) -> usize {
        (self.steps + 1) * self.width()
    }

    fn make(&self, step: BallMatrix, precision: u64, context: Context) -> Result<BallMatrix> {
        let states = self.states(step, precision, context)?;
        let start = self.motion.start;
        let cols = start.ncols();
        BallMatrix::try_from_fn(self.steps + 1, self.width(), &|p, column| match column.checked_sub(1) {
            None => RealBall::quotient(&(self.h.numer() * p), self.h.denom(), precision),
            Some(at) if p == 0 => RealBall::of_fraction(&start.get(at / cols, at % cols), precision),
            Some(at) => Ok(states.get(at / cols, p * cols + at % cols).clone()),
        })
    }

    /// The times and the start are never in doubt, so they have no flags.
    fn prove_zeros(&self, flags: &mut [bool], context: Context) -> Result<()> {
        let rows = flags.chunks_mut(self.width()).enumerate().skip(1);
        let mut states: Vec<_> = rows.map(|(p, row)| (&self.h * BigInt::from(p), &mut row[1..])).collect();
        prove_zeros_at(self.motion.generator, self.motion.start, &mut states, context)
    }
}

/// The matrix with the columns of `left` and then those of `right`.
fn beside(left: &BallMatrix, right: &BallMatrix) -> BallMatrix {
    BallMatrix::from_fn(left.rows, left.cols + right.cols, &|i, j| {
        if j < left.cols { left.get(i, j).clone() } else { right.get(i, j - left.cols).clone() }
    })
}
