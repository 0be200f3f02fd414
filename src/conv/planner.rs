//! The planner. Of the routes that are valid and fit in memory, it takes the one that is expected to be fastest.
//!
//! Planning must cost little beside a short convolution. So it asks the direct routes first, and stops there if one of
//! them is quick. Each thread also remembers its last few choices.

use super::choice::Choice;
#[cfg(test)]
use super::pin;
use super::problem::{Convolution, Outline};
use super::route::{Offer, Tier};
use crate::kernel::Isa;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result};
use crate::runtime::memory::{Bytes, Recent};
use crate::runtime::method::Method;
use crate::storage::Storage;
use std::mem::{Discriminant, discriminant};
use std::rc::Rc;
use std::time::Instant;

/// If a direct route takes no longer than this, no other is worth planning.
const QUICK_NANOS: f64 = 400.0;

/// A lean route is no way out of a lack of memory if it takes more than this many times as long as the fastest route.
const BEARABLE_SLOWDOWN: f64 = 1000.0;

/// A route that takes no longer than this is bearable, however fast the others are.
const BEARABLE_NANOS: f64 = 1e9;

thread_local! {
    /// The fastest offer of the automatic method, whatever its memory.
    static FASTEST: Recent<(Outline, Discriminant<Isa>), Rc<Offer<Choice>>> = const { Recent::new() };
}

/// A convolution with the route that was chosen for it.
pub(super) struct Decision<'a> {
    problem: &'a Convolution<'a>,
    offer: Rc<Offer<Choice>>,
}

impl<'a> Decision<'a> {
    /// Chooses the fastest route that the context allows and that fits in memory.
    #[inline]
    pub(super) fn new(context: Context, problem: &'a Convolution<'a>) -> Result<Self> {
        let mut offer = Self::choose(context, problem)?;
        if let Some(route) = offer.route.settled(problem) {
            offer = Rc::new(Offer { route, ..*offer });
        }
        Ok(Self { problem, offer })
    }

    #[inline]
    fn choose(context: Context, problem: &Convolution) -> Result<Rc<Offer<Choice>>> {
        #[cfg(test)]
        if let Some(offer) = pin::pinned_offer(context, problem) {
            return Ok(Rc::new(offer));
        }

        let room = context.room() - problem.operand_bytes();
        if context.method == Method::Auto && context.parameters.cutoff.is_none() {
            let key = (problem.outline(), discriminant(&context.isa));
            let fastest = || {
                let offer = Self::choose_within(context, problem, f64::INFINITY);
                Rc::new(offer.expect("the transforms are valid for any problem"))
            };
            let offer = FASTEST.with(|recent| recent.get(key, fastest));
            // On several threads the memory depends on their number, which may have changed.
            if offer.bytes <= room && context.threads(offer.nanos) == 1 {
                return Ok(offer);
            }
        }
        Self::choose_within(context, problem, room).map(Rc::new)
    }

    fn choose_within(context: Context, problem: &Convolution, room: f64) -> Result<Offer<Choice>> {
        let mut least_nanos = f64::INFINITY;
        let mut fastest_fitting: Option<Offer<Choice>> = None;
        worthwhile_offers(context, problem, |offer| {
            least_nanos = least_nanos.min(offer.nanos);
            let is_faster = fastest_fitting.as_ref().is_none_or(|other| offer.nanos < other.nanos);
            if is_faster && offer.bytes <= room {
                fastest_fitting = Some(offer);
            }
        });

        let bearable_nanos = BEARABLE_NANOS.max(BEARABLE_SLOWDOWN * least_nanos);
        match fastest_fitting {
            Some(offer) if offer.nanos <= bearable_nanos => Ok(offer),
            _ => Err(refusal(context, problem, bearable_nanos)),
        }
    }

    /// Whether the result comes wrapped as the problem asks. If not, it is the linear product.
    pub(super) fn wraps(&self) -> bool {
        self.offer.route.wraps()
    }

    /// Computes the product, and explains it if the context asks.
    pub(super) fn run(&self, context: Context) -> Result<Storage> {
        self.explained(context, |route| route.run(context, self.problem))
    }

    /// As [`run`](Self::run), for the residues of the product.
    pub(super) fn run_modulo(&self, context: Context, modulus: u64) -> Result<Vec<u64>> {
        self.explained(context, |route| route.run_modulo(context, self.problem, modulus))
    }

    /// Tells the plan, runs `work` on the route, and tells its time.
    #[inline]
    fn explained<T>(&self, context: Context, work: impl FnOnce(&Choice) -> Result<T>) -> Result<T> {
        let route = &self.offer.route;
        #[cfg(test)]
        pin::record_run(route);
        if !context.explains() {
            return work(route);
        }
        self.tell_plan(context);
        let start = Instant::now();
        let product = work(route)?;
        context.note(format_args!("time: {:.3?}", start.elapsed()));
        Ok(product)
    }

    fn tell_plan(&self, context: Context) {
        let Convolution { long, short, .. } = *self.problem;
        context.note(format_args!(
            "convolution: {} of {} bits by {} of {} bits",
            long.len(),
            long.span.bits,
            short.len(),
            short.span.bits
        ));
        let bound = self.problem.log2_bound().ceil();
        let memory = Bytes(self.offer.bytes + self.problem.operand_bytes());
        context.note(format_args!("{}\nbound: 2^{bound:.0}\nmemory: {memory}", self.offer.route));
    }
}

/// Passes to `take` the offers of the direct routes and, unless one of those is quick, the offers of the others.
fn worthwhile_offers(context: Context, problem: &Convolution, mut take: impl FnMut(Offer<Choice>)) {
    let mut has_quick_route = false;
    Choice::offers(context, problem, Tier::Direct, &mut |offer| {
        has_quick_route |= offer.nanos <= QUICK_NANOS;
        take(offer);
    });
    if !has_quick_route {
        Choice::offers(context, problem, Tier::Evaluating, &mut take);
    }
}

/// The error for a convolution that does not fit. It gives the memory of the leanest route whose time is bearable.
#[cold]
fn refusal(context: Context, problem: &Convolution, bearable_nanos: f64) -> Error {
    let mut least_bytes = f64::INFINITY;
    worthwhile_offers(context, problem, |offer| {
        if offer.nanos <= bearable_nanos {
            least_bytes = least_bytes.min(offer.bytes);
        }
    });
    context.refusal("the convolution", problem.operand_bytes() + least_bytes)
}
