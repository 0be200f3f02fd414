//! Karatsuba's three products of half the length (1962), and Toom's five of a third (1963).
//!
//! Each cuts a polynomial into parts, evaluates at a few points, multiplies there, and interpolates. They differ only
//! in their tables of weights.

use crate::bigint::product;
use crate::conv::boxed::{Multiplier, boxed_bytes};
use crate::conv::problem::Convolution;
use crate::conv::route::{Offer, Route, Tier};
use crate::ntt::cost;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::storage::Storage;
use num_bigint::BigInt;
use std::fmt;

/// A level that cuts into w parts takes this many times w² additions for each coefficient of a part.
const ADDITIONS_PER_PAIR_OF_PARTS: usize = 6;

/// The values at all levels of the recursion take this many times the memory of a product by the definition.
const RECURSION_COPIES: f64 = 3.0;

/// The tables of one method.
struct Weights {
    /// For each point, the weights of the parts of an operand in its value there.
    evaluation: &'static [&'static [i8]],
    /// For each part of the product, how it is found from the values at the points.
    interpolation: &'static [Interpolation],
}

/// One part of the product is the weighted sum of the values, divided exactly by the divisor.
struct Interpolation {
    weights: &'static [i8],
    divisor: u8,
}

/// The points are 0, 1 and ∞.
const KARATSUBA: Weights = Weights {
    evaluation: &[&[1, 0], &[1, 1], &[0, 1]],
    interpolation: &[
        Interpolation { weights: &[1, 0, 0], divisor: 1 },
        Interpolation { weights: &[-1, 1, -1], divisor: 1 },
        Interpolation { weights: &[0, 0, 1], divisor: 1 },
    ],
};

/// The points are 0, 1, −1, 2 and ∞.
const TOOM_3: Weights = Weights {
    evaluation: &[&[1, 0, 0], &[1, 1, 1], &[1, -1, 1], &[1, 2, 4], &[0, 0, 1]],
    interpolation: &[
        Interpolation { weights: &[1, 0, 0, 0, 0], divisor: 1 },
        Interpolation { weights: &[-3, 6, -2, -1, 12], divisor: 6 },
        Interpolation { weights: &[-2, 1, 1, 0, -2], divisor: 2 },
        Interpolation { weights: &[3, -3, -1, 1, -12], divisor: 6 },
        Interpolation { weights: &[0, 0, 0, 0, 1], divisor: 1 },
    ],
};

pub(in crate::conv) type Karatsuba = Toom<2>;
pub(in crate::conv) type Toom3 = Toom<3>;

/// The route that cuts each operand into `PARTS` parts, which is 2 or 3.
#[derive(Clone, Copy)]
pub(in crate::conv) struct Toom<const PARTS: usize> {
    /// Products of at most this many coefficients are done by the definition.
    cutoff: usize,
}

impl<const PARTS: usize> Route for Toom<PARTS> {
    const METHOD: Method = if PARTS == 2 { Method::Karatsuba } else { Method::Toom3 };
    const TIER: Tier = Tier::Evaluating;

    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>> {
        let Convolution { long, short, .. } = *problem;
        let product_nanos = product::nanos(context.isa, long.limbs(), short.limbs());
        // An addition makes a `BigInt`, and takes about a nanosecond for each limb.
        let addition_nanos = cost::BIGINT + long.limbs() + short.limbs();
        let additions = (ADDITIONS_PER_PAIR_OF_PARTS * PARTS * PARTS) as f64;
        // A level pays while it saves more in products than its additions cost.
        let break_even = (additions * addition_nanos / product_nanos) as usize;
        let cutoff = context.parameters.cutoff.unwrap_or(break_even).max(1);

        // Each level leaves `count` products of `len` coefficients. The first level runs whatever the cutoff is.
        let mut len = short.len();
        let mut count = long.len().div_ceil(short.len()) as f64;
        let mut nanos = 0.0;
        loop {
            len = len.div_ceil(PARTS);
            nanos += count * len as f64 * additions * addition_nanos;
            count *= (2 * PARTS - 1) as f64;
            if len <= cutoff {
                break;
            }
        }
        nanos += count * (len * len) as f64 * product_nanos;
        Some(Offer { route: Self { cutoff }, nanos, bytes: RECURSION_COPIES * boxed_bytes(problem) })
    }

    fn run(&self, context: Context, problem: &Convolution) -> Result<Storage> {
        let weights = if PARTS == 2 { &KARATSUBA } else { &TOOM_3 };
        let recursion = Recursion { parts: PARTS, weights, cutoff: self.cutoff };
        Multiplier::run(context, problem, |multiplier, long, short| recursion.in_blocks(multiplier, long, short))
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "kernel: products of big integers\ncutoff: {}\nmoduli: none", self.cutoff)
    }
}

/// What every level of the recursion shares.
struct Recursion {
    parts: usize,
    weights: &'static Weights,
    cutoff: usize,
}

impl Recursion {
    /// The linear product. The long operand goes in blocks that are as long as the short one.
    fn in_blocks(&self, multiplier: &mut Multiplier, long: &[BigInt], short: &[BigInt]) -> Result<Vec<BigInt>> {
        let mut sums = vec![BigInt::ZERO; long.len() + short.len() - 1];
        for (index, block) in long.chunks(short.len()).enumerate() {
            let product = self.level(multiplier, block, short)?;
            for (sum, term) in sums[index * short.len()..].iter_mut().zip(product) {
                *sum += term;
            }
        }
        Ok(sums)
    }

    /// The linear product of `x` and `y`, perhaps with zeros past its end. `x` must be no longer than `y`.
    fn level(&self, multiplier: &mut Multiplier, x: &[BigInt], y: &[BigInt]) -> Result<Vec<BigInt>> {
        let part_len = y.len().div_ceil(self.parts);
        let is_square = std::ptr::eq(x, y);
        let mut values = Vec::with_capacity(self.weights.evaluation.len());
        for weights in self.weights.evaluation {
            let left = weighted_sum(weights, x.chunks(part_len), part_len);
            let right = if is_square { None } else { Some(weighted_sum(weights, y.chunks(part_len), part_len)) };
            let right = right.as_ref().unwrap_or(&left);
            let value = if part_len <= self.cutoff {
                multiplier.by_definition(&left, right)?
            } else {
                self.level(multiplier, &left, right)?
            };
            values.push(value);
        }
        Ok(self.interpolate(&values, part_len))
    }

    /// The product that has these values at the points. Its parts start `part_len` coefficients apart, and overlap.
    fn interpolate(&self, values: &[Vec<BigInt>], part_len: usize) -> Vec<BigInt> {
        let mut sums = vec![BigInt::ZERO; 2 * self.parts * part_len - 1];
        for (index, rule) in self.weights.interpolation.iter().enumerate() {
            let part = weighted_sum(rule.weights, values.iter().map(Vec::as_slice), 2 * part_len - 1);
            for (sum, term) in sums[index * part_len..].iter_mut().zip(part) {
                *sum += term / rule.divisor;
            }
        }
        sums
    }
}

/// The first `len` coefficients of Σ weight·polynomial.
fn weighted_sum<'a>(weights: &[i8], polynomials: impl Iterator<Item = &'a [BigInt]>, len: usize) -> Vec<BigInt> {
    let mut sums = vec![BigInt::ZERO; len];
    for (&weight, polynomial) in weights.iter().zip(polynomials) {
        if weight == 0 {
            continue;
        }
        for (sum, term) in sums.iter_mut().zip(polynomial) {
            *sum += term * weight;
        }
    }
    sums
}
