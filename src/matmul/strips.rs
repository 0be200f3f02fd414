//! Rows times columns on entries as they are stored, for short sums and for one operand that is much the wider.
//!
//! The narrower factor is taken as a sign and a size, and each of its limbs adds one strip to the positive or the
//! negative terms. The limbs of a negative wider factor stand for 2^(64·L) too much, which the other terms make up.

use super::cost::{self, Estimate};
use super::problem::Problem;
use super::words::segments;
use crate::kernel::{Strip, add_limb};
use crate::storage::{Band, Entry, Output, Span, negate};
use crate::{IntMatrix, IntView, Result, memory, parallel};

/// The limbs of the wider entries, and of the narrower.
fn widths(problem: &Problem) -> (usize, usize) {
    let (left, right) = (problem.left.bits.div_ceil(64), problem.right.bits.div_ceil(64));
    (left.max(right), left.min(right))
}

pub(super) fn estimate(problem: &Problem) -> Estimate {
    let ((m, k, n), (wide, narrow)) = (problem.sizes(), widths(problem));
    let (wide, narrow) = (wide as f64, narrow as f64);
    let sizes = k * (narrow + 1.0) * if problem.left.bits < problem.right.bits { m } else { n };
    let term = 2.0 * cost::LIMB_LOOP + narrow * (wide * cost::STRIP_LIMB + 1.5 * cost::LIMB_LOOP);
    Estimate {
        nanos: 100.0 + sizes * cost::DIGIT + m * n * (k * term + (wide + narrow + 10.0) * cost::DIGIT),
        bytes: problem.result_bytes(problem.bound.bits().max(64))
            + 8.0 * sizes
            + 16.0 * (wide + narrow + 2.0) * problem.threads as f64,
    }
}

pub(super) fn run(problem: &Problem, a: IntView, b: IntView) -> Result<IntMatrix> {
    let Problem { m, k, n, isa, threads, .. } = *problem;
    let ((wide, narrow), left_is_narrow) = (widths(problem), problem.left.bits < problem.right.bits);
    // For each line of the narrower operand, its k entries, each a limb for the sign and then the size.
    let mut sizes: Vec<u64> = memory::zeroed(k * (narrow + 1) * if left_is_narrow { m } else { n })?;
    for (line, sizes) in sizes.chunks_exact_mut(k * (narrow + 1)).enumerate() {
        for (t, limbs) in sizes.chunks_exact_mut(narrow + 1).enumerate() {
            let entry = if left_is_narrow { a.entry(line, t) } else { b.entry(t, line) };
            entry.write(&mut limbs[1..]);
            limbs[0] = entry.is_negative().into();
            if entry.is_negative() {
                negate(&mut limbs[1..]);
            }
        }
    }
    let (strip, width, (all, stride)) =
        (Strip::new(isa), wide + narrow + 1, if left_is_narrow { b.strided() } else { a.strided() });
    let work = |(start, mut band): (usize, Band)| {
        let (len, mut terms) = (band.len(), memory::zeroed::<u64>(2 * width)?);
        let places = segments(start, len, n).flat_map(|(i, cols)| cols.map(move |j| (i, j)));
        for ((i, j), result) in places.zip(band.limbs()) {
            let (line, first, step) = if left_is_narrow { (i, j, stride) } else { (j, i * stride, 1) };
            terms.fill(0);
            for (t, factor) in sizes[line * k * (narrow + 1)..].chunks_exact(narrow + 1).take(k).enumerate() {
                add_term(strip, &mut terms, all.get(first + t * step), factor[0] as usize, &factor[1..]);
            }
            let mut borrow = false;
            for (limb, (&plus, &minus)) in result.iter_mut().zip(terms.iter().zip(&terms[width..])) {
                let (less, first) = plus.overflowing_sub(minus);
                (*limb, borrow) = (less.wrapping_sub(borrow.into()), first | (less < borrow.into()));
            }
        }
        Ok(band.run().span())
    };
    let mut output = Output::new(m * n, problem.bound.bits().max(64))?;
    let bands = output.band().split(parallel::piece_len(m * n, 1, threads));
    let span = parallel::map_reduce(threads, bands, work, Span::merge)?;
    Ok(IntMatrix::from_storage(m, n, output.finish_with(span)?))
}

/// `terms` is the positive sum and then the negative one. Each has a limb to spare, and so holds 2^64 terms.
#[inline(always)]
fn add_term(strip: Strip, terms: &mut [u64], x: Entry, negative: usize, size: &[u64]) {
    let (width, limbs, excess) = (terms.len() / 2, x.limbs(), u64::from(x.is_negative()).wrapping_neg());
    for (at, &factor) in size.iter().enumerate() {
        strip.add_product(&mut terms[negative * width..][at..width], limbs, factor);
        add_limb(&mut terms[(1 - negative) * width..][at + limbs.len()..width], factor & excess);
    }
}
