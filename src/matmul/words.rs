//! Plain loops on machine words, for small and thin products, where packing would cost more than multiplying.

use super::cost::{self, Estimate, Rates};
use super::problem::Problem;
use crate::kernel::Isa;
use crate::memory::Scratch;
use crate::storage::{Band, Output, Run, Span, Word};
use crate::{IntMatrix, IntView, Result, parallel};
use std::fmt;
use std::ops::Range;

/// Columns whose sums stay in the first-level cache while rows of the right operand stream past.
const SWEEP_COLS: usize = 512;

/// A transposed operand of at most this many entries lives on the stack.
const STACK_ENTRIES: usize = 256;

/// A sum of products of words.
trait Sum: Copy + Default {
    type Word: Word;
    /// The value as it is stored.
    type Stored: bytemuck::Pod;
    fn add(self, x: Self::Word, y: Self::Word) -> Self;
    fn stored(self) -> Self::Stored;
}

/// Defines sums that are one primitive integer, which the bound says is wide enough.
macro_rules! primitive_sums {
    ($($name:ident($sum:ty) of $word:ty, stored as $stored:ty = $store:expr;)+) => {$(
        #[derive(Clone, Copy, Default)]
        struct $name($sum);

        impl Sum for $name {
            type Word = $word;
            type Stored = $stored;

            #[inline(always)]
            fn add(self, x: $word, y: $word) -> Self {
                Self(self.0 + <$sum>::from(x) * <$sum>::from(y))
            }

            #[inline(always)]
            fn stored(self) -> $stored {
                $store(self.0)
            }
        }
    )+};
}

primitive_sums! {
    OfBytes(i32) of i8, stored as i32 = std::convert::identity;
    Sum32(i32) of i16, stored as i32 = std::convert::identity;
    Sum64(i64) of i32, stored as i64 = std::convert::identity;
    Sum128(i128) of i64, stored as [u64; 2] = limbs;
}

#[inline(always)]
fn limbs(x: i128) -> [u64; 2] {
    [x as u64, (x >> 64) as u64]
}

/// Fewer than 2^32 products of 32-bit words, with no carry between lanes: the sum modulo 2^64, and the sum of the high
/// halves. Their difference is the sum of the low halves, which is below 2^64.
#[derive(Clone, Copy, Default)]
struct Sum96 {
    wrapped: i64,
    high: i64,
}

impl Sum for Sum96 {
    type Word = i32;
    type Stored = [u64; 2];

    #[inline(always)]
    fn add(self, x: i32, y: i32) -> Self {
        let product = i64::from(x) * i64::from(y);
        Self { wrapped: self.wrapped.wrapping_add(product), high: self.high + (product >> 32) }
    }

    #[inline(always)]
    fn stored(self) -> [u64; 2] {
        limbs((i128::from(self.high) << 32) + i128::from(self.wrapped.wrapping_sub(self.high << 32) as u64))
    }
}

/// Fewer than 2^64 products of 64-bit words.
#[derive(Clone, Copy, Default)]
struct Sum192 {
    low: u128,
    high: i64,
}

impl Sum for Sum192 {
    type Word = i64;
    type Stored = [u64; 3];

    #[inline(always)]
    fn add(self, x: i64, y: i64) -> Self {
        let product = i128::from(x) * i128::from(y);
        let (low, carry) = self.low.overflowing_add(product as u128);
        Self { low, high: self.high + (product >> 127) as i64 + i64::from(carry) }
    }

    #[inline(always)]
    fn stored(self) -> [u64; 3] {
        [self.low as u64, (self.low >> 64) as u64, self.high as u64]
    }
}

/// Which [`Sum`], by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Width {
    OfBytes,
    Sum32,
    Sum64,
    Sum96,
    Sum128,
    Sum192,
}

impl Width {
    /// The cheapest sum that holds every partial sum of `terms` products of entries of these widths.
    #[inline]
    fn holding(terms: usize, left: usize, right: usize) -> Option<Self> {
        let growth = (usize::BITS - terms.leading_zeros()) as usize;
        Some(match (left.max(right), left + right - 1 + growth) {
            (..=8, ..=32) => Self::OfBytes,
            (..=16, ..=32) => Self::Sum32,
            (..=32, ..=64) => Self::Sum64,
            (..=32, _) if growth <= 32 => Self::Sum96,
            (..=64, ..=128) => Self::Sum128,
            (..=64, _) => Self::Sum192,
            _ => return None,
        })
    }

    fn bits(self) -> usize {
        [32, 32, 64, 96, 128, 192][self as usize]
    }
}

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
        let ((m, k, n), rates) = (problem.sizes(), Rates::of(problem.isa));
        let product = match self.width {
            Width::OfBytes | Width::Sum32 => rates.operations(4.0, 1.0),
            Width::Sum64 => rates.operations(8.0, 1.0),
            Width::Sum96 => rates.operations(if self.sweep { 24.0 } else { 14.0 }, 1.0),
            Width::Sum128 => cost::LIMB_PRODUCT * if self.sweep { 1.5 } else { 1.0 },
            Width::Sum192 => cost::LIMB_PRODUCT * if self.sweep { 2.5 } else { 1.5 },
        };
        let loops = if self.sweep { 3.0 * m * k + 0.3 * m * n } else { 2.0 * m * n + 0.4 * k * n };
        let copies = 8.0 * if self.sweep { k * problem.threads as f64 } else { k * (n + problem.threads as f64) };
        Estimate {
            nanos: m * k * n * product + loops * cost::LIMB_LOOP,
            bytes: problem.result_bytes(self.width.bits()) + copies,
        }
    }

    #[inline]
    pub(super) fn run(self, isa: Isa, threads: usize, a: IntView, b: IntView) -> Result<IntMatrix> {
        match self.width {
            Width::OfBytes => self.multiply::<OfBytes>(isa, threads, a, b),
            Width::Sum32 => self.multiply::<Sum32>(isa, threads, a, b),
            Width::Sum64 => self.multiply::<Sum64>(isa, threads, a, b),
            Width::Sum96 => self.multiply::<Sum96>(isa, threads, a, b),
            Width::Sum128 => self.multiply::<Sum128>(isa, threads, a, b),
            Width::Sum192 => self.multiply::<Sum192>(isa, threads, a, b),
        }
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
            let mut sum = S::default();
            for (&x, &y) in row.iter().zip(&columns[j * k..][..k]) {
                sum = sum.add(x, y);
            }
            out[at] = sum.stored();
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
            for (t, &x) in row.iter().enumerate() {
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
