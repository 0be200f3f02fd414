//! Products with small results, on `f64`s, which hold every partial sum exactly.
//!
//! B is converted to floats once, and A one band of rows at a time. Nothing is packed, so the route starts quickly.

use super::bands::ResultBands;
use crate::kernel::{FloatField, FloatRows, LeftFactor, RowUpdate, to_integer};
use crate::matmul::cost::{self, Estimate, Rates};
use crate::matmul::problem::Problem;
use crate::matmul::route::{Request, Route, Task, Tier, count_rows_by_columns};
use crate::matrix::{IntMatrix, IntView, to_floats};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::storage::{Band, Primitive, Span};
use std::fmt;

/// The width of the entries, and of the sums, that [`to_floats`] converts.
const EXACT_BITS: usize = 51;

/// A band of rows and their sums takes about this many floats, and stays in the second-level cache.
const BAND_FLOATS: usize = 16 << 10;

/// A band has at least this many rows, so that they share the cost of reading B.
const FEWEST_BAND_ROWS: usize = 24;

/// The rows of a band are a multiple of this, so that they fill whole tiles of the kernel.
const TILE_ROWS: usize = 6;

/// Converting one entry of an operand takes as long as this many operations on a 32-bit lane.
const CONVERSION_OPERATIONS: f64 = 12.0;

/// Clearing, converting and storing one sum takes as long as converting this many entries of an operand.
const CONVERSIONS_PER_SUM: f64 = 2.7;

/// B stays in the cache from one band to the next if its floats take no more than this many bytes.
const CACHED_OPERAND_BYTES: f64 = cost::CACHED_BYTES / 4.0;

/// Reading one float from beyond the cache takes this long. It is half of a write and a read of its eight bytes.
const STREAMED_FLOAT: f64 = 4.0 * cost::STREAMED_BYTE;

#[derive(Clone, Copy, Debug)]
pub(in crate::matmul) struct Doubles;

impl Route for Doubles {
    const TIER: Tier = Tier::Direct;

    fn offer(request: &Request, offer: &mut dyn FnMut(Self, Estimate)) -> Result<()> {
        let problem = request.problem;
        // Both kinds of bound hold for the sum of the sizes of the terms too, and so for every partial sum.
        if problem.bound.bits().max(problem.entry_bits()) <= EXACT_BITS {
            offer(Self, estimate(problem));
        }
        Ok(())
    }

    fn run(&self, context: Context, task: Task) -> Result<IntMatrix> {
        let Task { problem, a, b, .. } = task;
        let Problem { m, k, n, isa, threads, bound, .. } = *problem;
        count_rows_by_columns(context, a, b);
        let stride = padded_cols(problem);
        let mut right = Scratch::<f64>::new(k * stride)?;
        to_floats(isa, b, &mut right, stride);
        let right: &[f64] = &right;
        let result = ResultBands { m, n, bits: bound.bits(), threads };
        result.fill_bands_of(band_rows(problem) * n, &|start, band| fill_band(problem, a, right, start / n, band))
    }

    fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "kernel: {}, exact sums of floats\nmoduli: none", problem.isa.name())
    }
}

/// The floats in a row of B or of the sums. The kernel runs on to the end of a vector.
fn padded_cols(problem: &Problem) -> usize {
    problem.n.next_multiple_of(FloatField::OVERRUN)
}

fn band_rows(problem: &Problem) -> usize {
    let cached_rows = BAND_FLOATS / (problem.k + problem.n);
    let rows_per_thread = problem.m.div_ceil(problem.threads);
    cached_rows.max(FEWEST_BAND_ROWS).next_multiple_of(TILE_ROWS).min(rows_per_thread)
}

fn estimate(problem: &Problem) -> Estimate {
    let rates = Rates::of(problem.isa);
    let (m, k, _) = problem.sizes();
    let n = padded_cols(problem) as f64;
    let band_rows = band_rows(problem) as f64;

    // A pass over B is counted as one more row.
    let multiplying = (m + 1.0) * k * n * rates.fused;
    let converting = rates.operations(CONVERSION_OPERATIONS, m * k + k * n + CONVERSIONS_PER_SUM * m * n);
    // B is written once, and read once for each band.
    let per_float = if 8.0 * k * n > CACHED_OPERAND_BYTES { STREAMED_FLOAT } else { 0.0 };
    let streaming = per_float * k * n * (1.0 + m / band_rows);
    let starting_rows = cost::LIMB_LOOP * (m + k);

    // Each thread has a band of A, and room for twice its sums.
    let floats = k * n + problem.threads as f64 * band_rows * (k + 2.0 * n);
    Estimate {
        nanos: cost::SETUP + multiplying + (converting + streaming) + starting_rows,
        bytes: problem.result_bytes(problem.bound.bits()) + 8.0 * floats,
    }
}

/// Computes the rows of the result from `first_row` on. `right` is B, as floats in padded rows.
fn fill_band(problem: &Problem, a: IntView, right: &[f64], first_row: usize, mut band: Band) -> Result<Span> {
    let Problem { k, n, isa, .. } = *problem;
    let stride = padded_cols(problem);
    let rows = band.len() / n;
    let mut scratch = Scratch::<f64>::new(rows * (stride + k))?;
    let (sums, left) = scratch.split_at_mut(rows * stride);
    to_floats(isa, a.block(first_row..first_row + rows, 0..k), left, k);

    sums.fill(0.0);
    let left = LeftFactor::Apart(FloatRows { entries: left, stride: k });
    let right = FloatRows { entries: right, stride };
    let update = RowUpdate { left, right, rows, depth: k, cols: n, first_col: 0, sign: 1.0 };
    FloatField::integers(isa).update_rows(sums, stride, update);

    let sums: &mut [i64] = bytemuck::cast_slice_mut(sums);
    Ok(isa.vectorize(
        #[inline(always)]
        || {
            for sum in sums.iter_mut() {
                *sum = to_integer(f64::from_bits(*sum as u64));
            }
            if stride == n {
                band.put_slice(0, sums);
            } else {
                for (i, row) in sums.chunks_exact(stride).enumerate() {
                    band.put_slice(i * n, &row[..n]);
                }
            }
            // The padding is zeros, so it changes only the count of limbs.
            Span { limbs: rows * n, ..i64::span(sums) }
        },
    ))
}
