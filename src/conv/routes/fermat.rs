//! Convolution modulo 2^K + 1, with one coefficient to a residue (Schönhage and Strassen, 1971).
//!
//! There 2 is a root of unity, so the transforms only shift. K is chosen to hold every coefficient of the product, so
//! the route is valid for any problem. K must also grow with the length, so it suits wide coefficients.

use super::fermat_ring;
use crate::conv::problem::Convolution;
use crate::conv::route::{Offer, Route, Tier};
use crate::ntt::fermat::Fermat;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::storage::{Output, Storage};
use std::fmt;

#[derive(Clone, Copy)]
pub(in crate::conv) struct FermatDirect {
    /// The ring that the finder is expected to give.
    ring: Fermat,
}

impl Route for FermatDirect {
    const METHOD: Method = Method::Shift;
    const TIER: Tier = Tier::Evaluating;

    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>> {
        let ring = Fermat::expected(problem.linear_len(), problem.result_bits());
        Some(fermat_ring::offer(context.isa, problem, ring, Self { ring }))
    }

    fn run(&self, context: Context, problem: &Convolution) -> Result<Storage> {
        let ring = Fermat::find(problem.linear_len(), problem.result_bits())?;
        let mut limbs = fermat_ring::convolve(context, problem, ring, &|operand| ring.residues(operand.run.iter()))?;
        limbs.truncate(problem.linear_len() * ring.width());
        Output::from_limbs(problem.linear_len(), ring.width(), limbs).finish()
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fermat_ring::describe(self.ring, f)
    }
}
