//! What a way to convolve must say: when it is valid, what it costs, and how it runs.
//!
//! A route is plain data that holds its parameters. It is one file in `routes`, and one line in `choice.rs`.

use super::problem::Convolution;
use crate::modulus::word::Divisor;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory;
use crate::runtime::method::Method;
use crate::storage::{Run, Storage};
use std::fmt;

/// A way to multiply polynomials with integer coefficients.
pub(super) trait Route: Copy {
    /// The method that forces this route, and under which it is explained.
    const METHOD: Method;

    /// When the planner asks this route for an offer.
    const TIER: Tier;

    /// The route's best parameters with what they are expected to take, or `None` if it is not valid for `problem`.
    ///
    /// It must not allocate, since a short convolution takes little longer than an allocation. It must not read the
    /// coefficients either, since the planner keeps an offer for later problems of the same outline.
    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>>;

    /// The route with the choices that depend on the coefficients themselves or on the pool, if it has any to make.
    #[inline]
    fn settled(&self, _problem: &Convolution) -> Option<Self> {
        None
    }

    /// Whether the result comes wrapped as the problem asks. If not, it is the linear product.
    fn wraps(&self) -> bool {
        false
    }

    /// Computes the product for which this value was offered.
    fn run(&self, context: Context, problem: &Convolution) -> Result<Storage>;

    /// Computes the residues of that product, from 0 to `modulus − 1`, for a problem with this modulus.
    ///
    /// Unless a route knows better, the residues nearest to zero are copied out and multiplied as integers.
    fn run_modulo(&self, context: Context, problem: &Convolution, modulus: u64) -> Result<Vec<u64>> {
        let product = problem.on_integers(context, |context, problem| self.run(context, problem))?;
        residues(product.run(), Divisor::new(modulus))
    }

    /// Writes the `kernel` and `moduli` lines of an explanation, and any of the route's own, with no final newline.
    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

/// Routes by what it costs to plan them. The planner goes on to the later tier only when the work is long enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tier {
    /// It follows the definition, and is planned in a few nanoseconds.
    Direct,
    /// It evaluates and interpolates, and planning it weighs several sets of parameters.
    Evaluating,
}

/// A route that is valid for a problem, and what it is expected to take.
#[derive(Clone, Copy)]
pub(super) struct Offer<R> {
    pub(super) route: R,
    /// The time on one thread.
    pub(super) nanos: f64,
    /// The memory of the result and the working space.
    pub(super) bytes: f64,
}

/// The residue of each entry, from 0 to `modulus − 1`.
pub(super) fn residues(entries: Run, modulus: Divisor) -> Result<Vec<u64>> {
    let mut residues = memory::zeroed(entries.len())?;
    for (residue, entry) in residues.iter_mut().zip(entries.iter()) {
        *residue = modulus.residue(entry.limbs().iter().rev().copied());
    }
    Ok(residues)
}
