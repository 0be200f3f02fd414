//! Convolution by vectorised transforms modulo word-size primes, joined by Chinese remaindering (Pollard, 1971).
//!
//! It is valid for any problem. The work is that of `ntt/product`, which also multiplies big integers.
//!
//! With `SHIFTS`, the route runs modulo the prime 2^64 − 2^32 + 1 alone, whose butterflies only shift. It is then valid
//! where that is the modulus, or where no coefficient of the product is wider than 63 bits.

use crate::conv::problem::Convolution;
use crate::conv::route::{Offer, Route, Tier};
use crate::kernel::GOLDILOCKS;
use crate::ntt::{ProductChoice, ProductRequest};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::storage::Storage;
use std::fmt;

pub(in crate::conv) type Ntt = OverPrimes<false>;
pub(in crate::conv) type Goldilocks = OverPrimes<true>;

#[derive(Clone, Copy)]
pub(in crate::conv) struct OverPrimes<const SHIFTS: bool> {
    choice: ProductChoice,
}

impl<const SHIFTS: bool> Route for OverPrimes<SHIFTS> {
    const METHOD: Method = if SHIFTS { Method::Shift } else { Method::Ntt };
    const TIER: Tier = Tier::Evaluating;

    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>> {
        let request = ProductRequest::new(context.isa, problem.long, problem.short, problem.wrap, problem.modulus);
        let choice = if SHIFTS { request.modulo_only(GOLDILOCKS)? } else { request.choose() };
        Some(Offer { nanos: choice.expected_nanos(), bytes: choice.bytes(), route: Self { choice } })
    }

    #[inline]
    fn settled(&self, problem: &Convolution) -> Option<Self> {
        (!self.choice.is_settled()).then(|| Self { choice: self.choice.settled(problem.long, problem.short) })
    }

    fn wraps(&self) -> bool {
        self.choice.plan.wraps
    }

    fn run(&self, _context: Context, problem: &Convolution) -> Result<Storage> {
        self.choice.plan.integers(problem.long, problem.short)
    }

    /// Goes from the residues modulo the primes straight to those that are wanted, with no integers between.
    fn run_modulo(&self, _context: Context, problem: &Convolution, _modulus: u64) -> Result<Vec<u64>> {
        self.choice.plan.residues(problem.long, problem.short)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.choice.plan)
    }
}
