//! The cost, the run and the explanation of one cyclic convolution modulo 2^K + 1, for the routes that make one.

use crate::bigint::product;
use crate::conv::problem::Convolution;
use crate::conv::route::Offer;
use crate::kernel::Isa;
use crate::ntt::fermat::Fermat;
use crate::ntt::{Operand, cost};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use std::fmt;

/// A product of two residues makes a `BigInt` for each factor, and one for the result.
const BIGINTS_PER_PRODUCT: f64 = 3.0;

/// Packing the operands, and joining and storing the result, are allowed this many copies of the result.
const RESULT_COPIES: f64 = 4.0;

/// The offer of `route`, which solves `problem` by one convolution in `ring`.
pub(super) fn offer<R>(isa: Isa, problem: &Convolution, ring: Fermat, route: R) -> Offer<R> {
    let residue_limbs = ring.width() as f64;
    let product_nanos = product::nanos(isa, residue_limbs, residue_limbs) + BIGINTS_PER_PRODUCT * cost::BIGINT;
    let result_limbs = problem.linear_len() * problem.result_bits().div_ceil(64);
    Offer {
        route,
        nanos: ring.nanos() + ring.len as f64 * product_nanos,
        bytes: ring.bytes() + RESULT_COPIES * 8.0 * result_limbs as f64,
    }
}

/// The cyclic convolution of the residues that `to_residues` makes of each operand. The results are integers in two's
/// complement, of `ring.width()` limbs each.
pub(super) fn convolve(
    context: Context,
    problem: &Convolution,
    ring: Fermat,
    to_residues: &dyn Fn(Operand) -> Result<Vec<u64>>,
) -> Result<Vec<u64>> {
    let mut product = to_residues(problem.long)?;
    let mut other = if problem.is_square() { None } else { Some(to_residues(problem.short)?) };
    let isa = context.isa;
    let threads = context.threads(ring.nanos());
    ring.convolve(&mut product, other.as_deref_mut(), threads, |x, y, limbs| product::mul_into(isa, x, y, limbs))?;
    Ok(product)
}

pub(super) fn describe(ring: Fermat, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "kernel: shifts on limbs\nmoduli: 2^{} + 1\ntransforms: {} values", ring.bits, ring.len)
}
