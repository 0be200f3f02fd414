//! Plain loops on machine words, for small and thin products, where packing would cost more than multiplying.

use super::cost::{self, Estimate};
use super::problem::Problem;
use crate::kernel::Isa;
use crate::memory::Scratch;
use crate::storage::sums::{Sum, Width, dot, with_sum};
use crate::storage::{Band, Output, Run, Span, Word};
use crate::{IntMatrix, IntView, Result, parallel};
use std::fmt;
use std::ops::Range;

/// Columns whose sums stay in the first-level cache while rows of the right operand stream past.
const SWEEP_COLS: usize = 512;

/// A transposed operand of at most this many entries lives on the stack.
const STACK_ENTRIES: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Words {
    width: Width,
    /// Whether to add multiples of the right operand's rows, instead of transposing it and taking dot products.
    sweep: bool,
}

impl Words {
    /// The route for a product too small to plan, if this is one.
    #[inline]
    pub(super) fn small(a: IntView, b: IntView) -> Option<Self> {
        let size = a.len().checked_mul(b.ncols())?;
        if !(1..=cost::SMALL_PRODUCT).contains(&size) || a.ncols() != b.nrows() {
            return None;
        }
        let sweep = b.ncols() >= 8 * a.ncols() || b.len() > STACK_ENTRIES && b.ncols() > 4 * a.nrows();
        Some(Self { width: Width::holding(a.ncols(), a.span().bits, b.span().bits)?, sweep })
    }

    pub(super) fn candidates(problem: &Problem, mut offer: impl FnMut(Self, Estimate)) {
        if let Some(width) = Width::holding(problem.k, problem.left.bits, problem.right.bits) {
            for route in [false, true].map(|sweep| Self { width, sweep }) {
                offer(route, route.estimate(problem));
            }
        }
    }

    pub(super) fn estimate(self, problem: &Problem) -> Estimate {
        let (m, k, n) = problem.sizes();
        // Sums of several words are slower in memory than in registers.
        let product = crate::ntt::cost::word_product(problem.isa, self.width)
            * if self.sweep && self.width.bits() > 64 { 1.7 } else { 1.0 };
        let loops = if self.sweep { 3.0 * m * k + 0.3 * m * n } else { 2.0 * m * n + 0.4 * k * n };
        let copies = 8.0 * if self.sweep { k * problem.threads as f64 } else { k * (n + problem.threads as f64) };
        Estimate {
            nanos: m * k * n * product + loops * cost::LIMB_LOOP,
            bytes: problem.result_bytes(self.width.bits()) + copies,
        }
    }

    #[inline]
    pub(super) fn run(self, isa: Isa, threads: usize, a: IntView, b: IntView) -> Result<IntMatrix> {
        with_sum!(self.width, S => self.multiply::<S>(isa, threads, a, b))
    }

    fn multiply<S: Sum>(self, isa: Isa, threads: usize, a: IntView, b: IntView) -> Result<IntMatrix> {
        let (m, n) = (a.nrows(), b.ncols());
        let mut output = Output::new(m * n, self.width.bits())?;
        let mut fill = |columns: Option<&[S::Word]>| {
            let work = |(start, mut band): (usize, Band)| {
                Ok(isa.vectorize(
                    #[inline(always)]
                    || {
                        match columns {
                            Some(columns) => dot_products::<S>(a, columns, n, start, band.typed()),
                            None => sweep_rows::<S>(a, b, start, band.typed()),
                        }
                        band.run().span()
                    },
                ))
            };
            if threads == 1 {
                return work((0, output.band()));
            }
            let unit = if self.sweep { SWEEP_COLS.min(n) } else { 1 };
            parallel::map_reduce(
                threads,
                output.band().split(parallel::piece_len(m * n, unit, threads)),
                work,
                Span::merge,
            )
        };
        let span = match b.len() {
            _ if self.sweep => fill(None),
            ..=STACK_ENTRIES => fill(Some(transpose(b, &mut [S::Word::default(); STACK_ENTRIES]))),
            len => fill(Some(transpose(b, &mut Scratch::new(len)?))),
        }?;
        Ok(IntMatrix::from_storage(m, n, output.finish_with(span)?))
    }
}

impl fmt::Display for Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}-bit sums", if self.sweep { "row sweeps" } else { "dot products" }, self.width.bits())
    }
}

#[inline]
fn transpose<'a, T: Word>(b: IntView, columns: &'a mut [T]) -> &'a [T] {
    #[inline(always)]
    fn gather<T>(columns: &mut [T], k: usize, stride: usize, get: impl Fn(usize) -> T) {
        for (j, column) in columns.chunks_exact_mut(k).enumerate() {
            column.iter_mut().enumerate().for_each(|(t, to)| *to = get(t * stride + j));
        }
    }
    let ((all, stride), columns) = (b.strided(), &mut columns[..b.len()]);
    match T::borrow(all) {
        Some(words) => gather(columns, b.nrows(), stride, |at| words[at]),
        None => gather(columns, b.nrows(), stride, |at| T::truncate(all.get(at).limb(0) as i64)),
    }
    columns
}

/// Cuts the `len` entries from `start` on, of a matrix with `n` columns, into a row and a range of columns each.
#[inline(always)]
pub(super) fn segments(start: usize, len: usize, n: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    let (mut row, mut col, mut left) = if start == 0 { (0, 0, len) } else { (start / n, start % n, len) };
    std::iter::from_fn(move || {
        let count = left.min(n - col);
        let segment = (row, col..col + count);
        (row, col, left) = (row + 1, 0, left - count);
        (count > 0).then_some(segment)
    })
}

#[inline(always)]
fn dot_products<S: Sum>(a: IntView, columns: &[S::Word], n: usize, start: usize, out: &mut [S::Stored]) {
    let ((all, stride), k, mut buffer, mut at) = (a.strided(), a.ncols(), Vec::new(), 0);
    for (i, cols) in segments(start, out.len(), n) {
        let row = all.slice(i * stride..i * stride + k).words::<S::Word>(&mut buffer);
        for j in cols {
            out[at] = dot::<S>(row, &columns[j * k..][..k]);
            at += 1;
        }
    }
}

#[inline(always)]
fn sweep_rows<S: Sum>(a: IntView, b: IntView, start: usize, out: &mut [S::Stored]) {
    let (all, stride): (Run, usize) = b.strided();
    let (mut left, mut right, mut sums, mut at) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (i, cols) in segments(start, out.len(), b.ncols()) {
        let row = a.row(i).words::<S::Word>(&mut left);
        for first in cols.clone().step_by(SWEEP_COLS) {
            let len = SWEEP_COLS.min(cols.end - first);
            sums.clear();
            sums.resize(len, S::default());
            // Four rows at a time spare the sums three trips through memory.
            let (fours, stored) = (row.as_chunks::<4>().0, S::Word::borrow(all));
            for (four, x) in fours.iter().enumerate() {
                let Some(words) = stored else { break };
                let lines: [_; 4] = std::array::from_fn(|t| &words[(4 * four + t) * stride + first..][..len]);
                for (j, sum) in sums[..len].iter_mut().enumerate() {
                    *sum = (0..4).fold(*sum, |sum, t| sum.add(x[t], lines[t][j]));
                }
            }
            for (t, &x) in row.iter().enumerate().skip(stored.map_or(0, |_| 4 * fours.len())) {
                let line = all.slice(t * stride + first..t * stride + first + len).words(&mut right);
                for (sum, &y) in sums.iter_mut().zip(line) {
                    *sum = sum.add(x, y);
                }
            }
            for (to, sum) in out[at..].iter_mut().zip(&sums) {
                *to = sum.stored();
            }
            at += len;
        }
    }
}
