//! Rows times columns on entries as they are stored, for short sums and for one operand that is much the wider.
//!
//! The narrower factor is taken as a sign and a size, and each of its limbs adds one strip to the sum. The terms with a
//! negative one go last, into the complement of the sum, since s − p = !(!s + p).

use super::cost::{self, Estimate};
use super::problem::Problem;
use super::words::segments;
use crate::kernel::Strip;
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
    let term = 2.0 * cost::LIMB_LOOP + narrow * (wide * cost::STRIP_LIMB + cost::LIMB_LOOP);
    Estimate {
        nanos: 100.0 + sizes * cost::DIGIT + m * n * (k * term + (wide + narrow + 30.0) * cost::DIGIT / 3.0),
        bytes: problem.result_bytes(problem.bound.bits().max(64))
            + 8.0 * sizes
            + 8.0 * (wide + narrow + 2.0) * problem.threads as f64,
    }
}

pub(super) fn run(problem: &Problem, a: IntView, b: IntView) -> Result<IntMatrix> {
    let Problem { m, k, n, isa, threads, .. } = *problem;
    let ((wide, narrow), left_is_narrow) = (widths(problem), problem.left.bits < problem.right.bits);
    let lines = if left_is_narrow { m } else { n };
    // For each line of the narrower operand, its k entries, each an inner index and then a size: the negative ones last.
    let mut sizes: Vec<u64> = memory::zeroed(lines * (k * (narrow + 1) + 1))?;
    let (positives, sizes) = sizes.split_at_mut(lines);
    for (line, sizes) in sizes.chunks_exact_mut(k * (narrow + 1)).enumerate() {
        let mut ends = [0, k];
        for t in 0..k {
            let entry = if left_is_narrow { a.entry(line, t) } else { b.entry(t, line) };
            let negative = usize::from(entry.is_negative());
            let limbs = &mut sizes[(ends[negative] - negative) * (narrow + 1)..][..=narrow];
            ends = [ends[0] + 1 - negative, ends[1] - negative];
            limbs[0] = t as u64;
            entry.write(&mut limbs[1..]);
            if negative == 1 {
                negate(&mut limbs[1..]);
            }
        }
        positives[line] = ends[0] as u64;
    }
    let (strip, (all, stride)) = (Strip::new(isa), if left_is_narrow { b.strided() } else { a.strided() });
    let work = |(start, mut band): (usize, Band)| {
        // With a limb to spare, it holds 2^63 terms.
        let (len, mut sum) = (band.len(), memory::zeroed::<u64>(wide + narrow + 1)?);
        let places = segments(start, len, n).flat_map(|(i, cols)| cols.map(move |j| (i, j)));
        for ((i, j), result) in places.zip(band.limbs()) {
            let (line, first, step) = if left_is_narrow { (i, j, stride) } else { (j, i * stride, 1) };
            let (plus, minus) =
                sizes[line * k * (narrow + 1)..][..k * (narrow + 1)].split_at(positives[line] as usize * (narrow + 1));
            let add = |sum: &mut [u64], factors: &[u64]| {
                for factor in factors.chunks_exact(narrow + 1) {
                    add_term(strip, sum, all.get(first + factor[0] as usize * step), &factor[1..]);
                }
            };
            sum.fill(0);
            add(&mut sum, plus);
            sum.iter_mut().for_each(|limb| *limb = !*limb);
            add(&mut sum, minus);
            result.iter_mut().zip(&sum).for_each(|(limb, complement)| *limb = !complement);
        }
        Ok(band.run().span())
    };
    let mut output = Output::new(m * n, problem.bound.bits().max(64))?;
    let bands = output.band().split(parallel::piece_len(m * n, 1, threads));
    let span = parallel::map_reduce(threads, bands, work, Span::merge)?;
    Ok(IntMatrix::from_storage(m, n, output.finish_with(span)?))
}

/// Adds `x·size` modulo the range of `sum`, which is longer than the two together.
#[inline(always)]
fn add_term(strip: Strip, sum: &mut [u64], x: Entry, size: &[u64]) {
    // Read as unsigned, the limbs of a negative number stand for 2^(64·L) too much.
    let (limbs, excess, mut carry) = (x.limbs(), u64::from(x.is_negative()).wrapping_neg(), 0);
    for (at, &factor) in size.iter().enumerate() {
        let (out, top) = (strip.add_product(&mut sum[at..], limbs, factor), &mut sum[at + limbs.len()]);
        carry += i128::from(*top) + i128::from(out) - i128::from(factor & excess);
        (*top, carry) = (carry as u64, carry >> 64);
    }
    for limb in &mut sum[size.len() + limbs.len()..] {
        carry += i128::from(*limb);
        (*limb, carry) = (carry as u64, carry >> 64);
    }
}
