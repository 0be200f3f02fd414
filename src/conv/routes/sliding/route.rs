//! The route by sliding windows, as the planner sees it. It makes the result a *line* of coefficients at a time.

use super::digits::Digits;
use super::planes::{Planes, planes_len};
use crate::conv::problem::Convolution;
use crate::conv::route::{Offer, Route, Tier};
use crate::kernel::multiword::carry::carry_lines;
use crate::kernel::{Isa, SlidingDigit, SlidingLayout, WeightedLine, WeightedSum};
use crate::modulus::word;
use crate::ntt::cost;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::{self, Recent, Scratch};
use crate::runtime::method::Method;
use crate::runtime::parallel;
use crate::storage::{Band, Output, Primitive, Span, Storage, entry_size};
use std::fmt;
use std::mem::{Discriminant, discriminant};
use std::ops::Range;
use std::sync::Arc;

/// The most coefficients in a line. Rows that are a power of two apart would crowd a few sets of the cache.
const LINE: usize = 5 * SlidingLayout::GRAIN;

/// The time to make the planes and the buffers.
const SETUP_NANOS: f64 = 100.0;

/// The time to store one column of a coefficient, and to carry or reduce it.
const COLUMN_NANOS: f64 = 1.0;

/// Starting the sum of one pair of planes takes as long as this many more terms.
const STARTING_TERMS: f64 = 4.0;

/// At both ends of a linear product, vectors and groups of terms reach over the edge by about this many places together.
const EDGE_PLACES: f64 = 16.0;

thread_local! {
    /// The sums that take columns to residues.
    static SUMS: Recent<(u64, Digits, Discriminant<Isa>), Arc<WeightedSum>> = const { Recent::new() };
}

#[derive(Clone, Copy)]
pub(in crate::conv) struct Sliding {
    digits: Digits,
    layout: SlidingLayout,
    /// The number of coefficients in the result.
    len: usize,
    wraps: bool,
    result_bits: usize,
    nanos: f64,
}

impl Route for Sliding {
    const METHOD: Method = Method::Schoolbook;
    const TIER: Tier = Tier::Direct;

    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>> {
        let Convolution { long, short, .. } = *problem;
        let digits = Digits::choose(problem)?;
        let wrapped_len = problem.len_if_wrapping();
        let wraps = wrapped_len.is_some();
        let len = wrapped_len.unwrap_or(problem.linear_len());
        let layout = SlidingLayout::new(long.len(), short.len(), len, wraps);

        let places = if wraps { len as f64 } else { long.len() as f64 + EDGE_PLACES };
        let products = digits.products() as f64 * (places * layout.terms as f64 + STARTING_TERMS * len as f64);
        let cut_nanos = if long.span.bits.max(short.span.bits) > 64 { 2.0 * cost::DIGIT } else { cost::DIGIT_OF_WORD };
        let nanos = SETUP_NANOS
            + products * cost::sliding_product(context.isa, digits.lane_bytes)
            + planes_len(layout, digits) * cut_nanos
            + len as f64 * digits.columns() as f64 * COLUMN_NANOS;

        // Columns are carried into whole limbs.
        let result_bits = if digits.columns() > 1 { problem.result_bits().max(64) } else { problem.result_bits() };
        let result_bytes = len as f64 * entry_size(result_bits).max(8) as f64;
        let line_bytes = 8.0 * LINE as f64 * 2.0 * digits.columns() as f64;
        let bytes = result_bytes + planes_len(layout, digits) * digits.lane_bytes as f64 + line_bytes;
        Some(Offer { route: Self { digits, layout, len, wraps, result_bits, nanos }, nanos, bytes })
    }

    fn wraps(&self) -> bool {
        self.wraps
    }

    fn run(&self, context: Context, problem: &Convolution) -> Result<Storage> {
        match self.digits.lane_bytes {
            2 => self.integers::<i16>(context, problem),
            _ => self.integers::<i32>(context, problem),
        }
    }

    fn run_modulo(&self, context: Context, problem: &Convolution, modulus: u64) -> Result<Vec<u64>> {
        match self.digits.lane_bytes {
            2 => self.residues::<i16>(context, problem, modulus),
            _ => self.residues::<i32>(context, problem, modulus),
        }
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Digits { lane_bytes, in_long, in_short, .. } = self.digits;
        write!(
            f,
            "kernel: sliding windows on {}-bit lanes\ndigits: {in_long} by {in_short}\nmoduli: none",
            8 * lane_bytes
        )
    }
}

impl Sliding {
    fn integers<T: Primitive + SlidingDigit>(&self, context: Context, problem: &Convolution) -> Result<Storage> {
        let isa = context.isa;
        let planes = Planes::<T>::new(isa, problem, self.layout, self.digits, self.wraps)?;
        let mut output = Output::new(self.len, self.result_bits)?;
        let fill = |(start, mut band): (usize, Band)| {
            let column_words = self.digits.columns() * LINE;
            let mut rows = Scratch::new(column_words + self.result_bits.div_ceil(64) * LINE)?;
            let (columns, limbs) = rows.split_at_mut(column_words);
            let mut span = Span::default();
            for line in lines(start, band.len()) {
                context.check_cancelled()?;
                T::columns(isa, planes.for_kernel(), line.clone(), columns, LINE);
                let limbs = if self.digits.columns() == 1 && self.result_bits <= 64 {
                    &*columns
                } else {
                    carry_lines(isa, self.digits.bits as u32, columns, limbs, LINE, line.len());
                    &*limbs
                };
                span = span.merge(band.put_limb_line(isa, line.start - start, line.len(), limbs, LINE));
            }
            Ok(span)
        };
        let span = match context.threads(self.nanos) {
            1 => fill((0, output.band()))?,
            threads => {
                let pieces = output.band().split(parallel::piece_len(self.len, LINE, threads));
                parallel::map_reduce(threads, pieces, fill, Span::merge)?
            }
        };
        output.finish_with(span)
    }

    fn residues<T: Primitive + SlidingDigit>(
        &self,
        context: Context,
        problem: &Convolution,
        modulus: u64,
    ) -> Result<Vec<u64>> {
        let isa = context.isa;
        let planes = Planes::<T>::new(isa, problem, self.layout, self.digits, self.wraps)?;
        let key = (modulus, self.digits, discriminant(&isa));
        let sum = SUMS.with(|sums| sums.get(key, || Arc::new(sum_of_columns(isa, self.digits, modulus))));
        let mut residues = memory::zeroed(self.len.next_multiple_of(WeightedSum::GRAIN))?;
        parallel::for_each_piece(context.threads(self.nanos), &mut residues, LINE, &|start, piece| {
            let mut columns = Scratch::new(self.digits.columns() * LINE)?;
            for (line, to) in lines(start, piece.len()).zip(piece.chunks_mut(LINE)) {
                context.check_cancelled()?;
                T::columns(isa, planes.for_kernel(), line, &mut columns, LINE);
                sum.reduce(&columns, LINE, to);
            }
            Ok(())
        })?;
        residues.truncate(self.len);
        Ok(residues)
    }
}

/// Cuts the `len` coefficients from `start` on into lines.
fn lines(start: usize, len: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len.div_ceil(LINE)).map(move |index| start + index * LINE..start + len.min((index + 1) * LINE))
}

/// The sum of the columns, each one digit above the last, modulo a word.
fn sum_of_columns(isa: Isa, digits: Digits, modulus: u64) -> WeightedSum {
    let least = i64::MIN >> (64 - digits.column_bits);
    let weight = |column: usize| word::pow(2, (column * digits.bits) as u64, modulus);
    let lines: Vec<WeightedLine> =
        (0..digits.columns()).map(|column| WeightedLine { least, greatest: !least, weight: weight(column) }).collect();
    WeightedSum::new(isa, modulus, &lines)
}
