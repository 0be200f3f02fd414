//! Convolution by its definition, for coefficients wider than a word: one product of big integers for each pair.

use crate::bigint::product;
use crate::conv::boxed::{Multiplier, boxed_bytes};
use crate::conv::problem::Convolution;
use crate::conv::route::{Offer, Route, Tier};
use crate::ntt::cost;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::storage::Storage;
use std::fmt;

/// The `BigInt`s that are made for each coefficient of the operands, in converting it and in storing the result.
const BIGINTS_PER_COEFFICIENT: f64 = 3.0;

#[derive(Clone, Copy)]
pub(in crate::conv) struct Schoolbook;

impl Route for Schoolbook {
    const METHOD: Method = Method::Schoolbook;
    const TIER: Tier = Tier::Direct;

    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>> {
        let Convolution { long, short, .. } = *problem;
        // Coefficients that fit a word never need a big integer.
        if long.span.bits.max(short.span.bits) <= 64 {
            return None;
        }
        let coefficients = (long.len() + short.len()) as f64;
        let pairs = long.len() as f64 * short.len() as f64;
        let products = if problem.is_square() { pairs / 2.0 } else { pairs };
        let product_nanos = product::nanos(context.isa, long.limbs(), short.limbs());
        Some(Offer {
            route: Self,
            nanos: coefficients * BIGINTS_PER_COEFFICIENT * cost::BIGINT + products * product_nanos,
            bytes: boxed_bytes(problem),
        })
    }

    fn run(&self, context: Context, problem: &Convolution) -> Result<Storage> {
        Multiplier::run(context, problem, Multiplier::by_definition)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "kernel: products of big integers\nmoduli: none")
    }
}
