//! Convolution by its definition, for coefficients that fit a word.
//!
//! With the short operand reversed, each coefficient of the product is one dot product of two slices. It is summed in
//! the narrowest accumulator that cannot overflow.

use crate::conv::problem::Convolution;
use crate::conv::route::{Offer, Route, Tier};
use crate::kernel::Isa;
use crate::ntt::cost;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::storage::sums::{Sum, Width, dot, with_sum};
use crate::storage::{Output, Storage, entry_size};
use std::fmt;

/// The time to start and store one dot product, and to convert one coefficient.
const COEFFICIENT_NANOS: f64 = 7.0;

/// The time to divide one coefficient of the result by the modulus.
const RESIDUE_NANOS: f64 = 10.0;

/// The time to copy the operands.
const SETUP_NANOS: f64 = 100.0;

#[derive(Clone, Copy)]
pub(in crate::conv) struct DotProducts {
    accumulator: Width,
}

impl Route for DotProducts {
    const METHOD: Method = Method::Schoolbook;
    const TIER: Tier = Tier::Direct;

    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>> {
        let Convolution { long, short, .. } = *problem;
        let accumulator = Width::holding(short.len(), long.span.bits, short.span.bits)?;
        let coefficients = (long.len() + short.len()) as f64;
        let products = long.len() as f64 * short.len() as f64;
        let coefficient_nanos = COEFFICIENT_NANOS + if problem.modulus.is_some() { RESIDUE_NANOS } else { 0.0 };
        Some(Offer {
            route: Self { accumulator },
            nanos: SETUP_NANOS
                + coefficient_nanos * coefficients
                + products * cost::word_product(context.isa, accumulator),
            // Each coefficient of the operands is copied to at most a word, and each of the result takes a sum.
            bytes: coefficients * (size_of::<u64>() + entry_size(accumulator.bits())) as f64,
        })
    }

    fn run(&self, context: Context, problem: &Convolution) -> Result<Storage> {
        with_sum!(self.accumulator, S => self.multiply::<S>(context.isa, problem))
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "kernel: dot products on {}-bit sums\nmoduli: none", self.accumulator.bits())
    }
}

impl DotProducts {
    fn multiply<S: Sum>(&self, isa: Isa, problem: &Convolution) -> Result<Storage> {
        let mut reversed = vec![S::Word::default(); problem.short.len()];
        problem.short.run.copy_to(&mut reversed);
        reversed.reverse();
        let mut buffer = Vec::new();
        let long = problem.long.run.primitives::<S::Word>(&mut buffer);

        let mut output = Output::new(problem.linear_len(), self.accumulator.bits())?;
        let mut band = output.band();
        let sums = band.typed::<S::Stored>();
        let span = isa.vectorize(
            #[inline(always)]
            || {
                for (power, sum) in sums.iter_mut().enumerate() {
                    // The first term is long[first]·short[power − first]. The dot product ends with the shorter slice.
                    let first = (power + 1).saturating_sub(reversed.len());
                    let first_reversed = reversed.len() - 1 - (power - first);
                    *sum = dot::<S>(&long[first..], &reversed[first_reversed..]);
                }
                S::span(sums)
            },
        );
        output.finish_with(span)
    }
}
