//! What a way to multiply must say: when it is valid, what it costs, and how it runs.
//!
//! A route is plain data that holds its parameters. It is one file, and one line in the list of `choice.rs`.

use super::cost::Estimate;
use super::memo::Memo;
use super::problem::Problem;
use crate::kernel::{Isa, WordModulus};
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use num_bigint::BigUint;
use std::fmt;

/// A way to multiply matrices of integers.
pub(super) trait Route: Clone + fmt::Debug {
    /// When the planner asks this route for offers.
    const TIER: Tier;

    /// Whether this route may run when the caller has asked for `method`.
    fn serves(method: Method) -> bool {
        matches!(method, Method::Auto | Method::Classical)
    }

    /// The name under which this route is explained.
    fn method(&self) -> Method {
        Method::Classical
    }

    /// Whether the result is the matrix of balanced residues, so that the caller need not reduce it.
    fn reduces(&self) -> bool {
        false
    }

    /// The product itself, if it is so small that planning would cost more than any other route could save.
    #[inline(always)]
    fn shortcut(_isa: Isa, _a: IntView, _b: IntView) -> Option<Result<IntMatrix>> {
        None
    }

    /// Offers each set of parameters that a proved bound makes valid, with what it is expected to take.
    ///
    /// Only a forced method may fail, when the caller's parameters are not valid.
    fn offer(request: &Request, offer: &mut dyn FnMut(Self, Estimate)) -> Result<()>;

    /// Computes the product for which this value was offered.
    fn run(&self, context: Context, task: Task) -> Result<IntMatrix>;

    /// Writes the `kernel` and `moduli` lines of an explanation, and any of the route's own.
    fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

/// Routes by what it costs to plan them. The planner goes on to a later tier only when the work is long enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tier {
    /// It is for a product that is empty or has a factor of zeros. The next three tiers never see such a product.
    Trivial,
    /// It works on the entries as they are stored, and is planned in a few nanoseconds.
    Direct,
    /// It converts its operands first, and is planned in about a microsecond.
    Converting,
    /// It depends on the entries themselves, so planning it takes a pass over them.
    Inspecting,
    /// It runs only when the caller asks for it.
    Forced,
}

/// What the planner tells a route when it asks for offers.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) context: Context<'a>,
    pub(super) problem: &'a Problem,
    /// The bytes that are left for the result and the working space. A route that can trade time for space should.
    pub(super) room: f64,
    /// A and B. They are present for [`Tier::Inspecting`].
    pub(super) operands: Option<(IntView<'a>, IntView<'a>)>,
    /// If this is present, the operands are balanced residues modulo it, and only the residues of the result are wanted.
    pub(super) modulus: Option<&'a WordModulus>,
    /// What the planner's own choice would take for another product, for routes that make inner products.
    pub(super) fastest: Fastest,
}

/// Gives the estimate of the fastest route for a product, with all the memory that it wants.
pub(super) type Fastest = fn(&Problem) -> Estimate;

/// One product that a route is to compute.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) problem: &'a Problem,
    pub(super) a: IntView<'a>,
    pub(super) b: IntView<'a>,
    /// Where the converted form of A is kept from one product to the next, if A is prepared.
    pub(super) memo: Option<&'a Memo>,
    /// If this is present, the result need only be congruent to the product modulo it.
    pub(super) modulus: Option<&'a BigUint>,
}

/// Counts the m·k·n multiplications of the definition.
pub(super) fn count_rows_by_columns(context: Context, a: IntView, b: IntView) {
    let width = a.span().bits.max(b.span().bits);
    context.count(|counts| counts.multiply(a.len() * b.ncols(), width));
}
