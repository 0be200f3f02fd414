//! Convolution by its definition, on signed digits of 16 or 32 bits whose sums take twice that width.
//!
//! Each lane of a vector makes another coefficient. One term of the short operand is put into every lane, and the window
//! of the long operand that it meets slides by one place from term to term. A *plane* holds one digit of every
//! coefficient of an operand, and *column* c is the sum of the products of the planes whose indices add up to c.

use super::isa::{Isa, with_narrow_lanes};
use super::simd::lanes::{NarrowLanes, SLIDING_TERMS, Unsigned};
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;

/// The most lanes in a vector. Coefficients are made up to a multiple of this.
const MOST_LANES: usize = 32;

/// The lengths of the planes of one convolution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SlidingLayout {
    /// The length of a plane of the short operand, which is padded with zeros.
    pub(crate) terms: usize,
    /// The length of a plane of the long operand. Its coefficient j stands at `terms` + j.
    pub(crate) window: usize,
    /// The number of coefficients of the long operand, if all places around them hold zeros.
    linear_len: Option<usize>,
}

impl SlidingLayout {
    /// Columns are written up to a multiple of this many coefficients.
    pub(crate) const GRAIN: usize = MOST_LANES;

    /// The layout for `results` coefficients. If the product `wraps`, the places before the long operand are not zeros.
    pub(crate) fn new(long_len: usize, short_len: usize, results: usize, wraps: bool) -> Self {
        let terms = short_len.next_multiple_of(SLIDING_TERMS);
        let window = terms + results.next_multiple_of(MOST_LANES) + 1;
        Self { terms, window, linear_len: (!wraps).then_some(long_len) }
    }

    /// The groups of terms that can add to these coefficients.
    #[inline(always)]
    fn terms_for(&self, results: Range<usize>) -> Range<usize> {
        let Some(long_len) = self.linear_len else { return 0..self.terms };
        let end = results.end.next_multiple_of(SLIDING_TERMS).min(self.terms);
        let first = (results.start + 1).saturating_sub(long_len) / SLIDING_TERMS * SLIDING_TERMS;
        first.min(end)..end
    }
}

/// The planes of both operands. The caller has proved that every column fits twice the width of `T`.
#[derive(Clone, Copy)]
pub(crate) struct SlidingPlanes<'a, T> {
    pub(crate) layout: SlidingLayout,
    pub(crate) short: &'a [T],
    pub(crate) short_digits: usize,
    pub(crate) long: &'a [T],
    pub(crate) long_digits: usize,
}

/// A signed digit for which there is a kernel: `i16` or `i32`.
pub(crate) trait SlidingDigit: Sized {
    /// Writes each column of the coefficients `results` to a line of signed words. The lines are `stride` apart.
    ///
    /// `results` starts at a multiple of [`SlidingLayout::GRAIN`].
    fn columns(isa: Isa, planes: SlidingPlanes<Self>, results: Range<usize>, columns: &mut [u64], stride: usize);
}

impl SlidingDigit for i16 {
    fn columns(isa: Isa, planes: SlidingPlanes<Self>, results: Range<usize>, columns: &mut [u64], stride: usize) {
        with_narrow_lanes!(isa, u16, |l| sum_columns(l, planes, results, columns, stride));
    }
}

impl SlidingDigit for i32 {
    fn columns(isa: Isa, planes: SlidingPlanes<Self>, results: Range<usize>, columns: &mut [u64], stride: usize) {
        with_narrow_lanes!(isa, u32, |l| sum_columns(l, planes, results, columns, stride));
    }
}

fn sum_columns<L: NarrowLanes, T: bytemuck::Pod>(
    l: L,
    planes: SlidingPlanes<T>,
    results: Range<usize>,
    columns: &mut [u64],
    stride: usize,
) {
    let SlidingPlanes { layout, short_digits, long_digits, .. } = planes;
    let short: &[L::Value] = cast_slice(planes.short);
    let long: &[L::Value] = cast_slice(planes.long);
    l.vectorize(
        #[inline(always)]
        move || {
            for column in 0..short_digits + long_digits - 1 {
                let short_planes = (column + 1).saturating_sub(long_digits)..short_digits.min(column + 1);
                let line = &mut columns[column * stride..][..results.len().next_multiple_of(L::LANES)];
                for (index, to) in line.chunks_exact_mut(L::LANES).enumerate() {
                    let first = results.start + index * L::LANES;
                    let terms = layout.terms_for(first..first + L::LANES);
                    let window_start = layout.terms + first + 1 - terms.end;
                    let mut sums = l.empty_sums();
                    for plane in short_planes.clone() {
                        let terms = &short[plane * layout.terms + terms.start..][..terms.len()];
                        sums = l.add_sliding(sums, terms, &long[(column - plane) * layout.window + window_start..]);
                    }
                    store_sums(l, sums, to);
                }
            }
        },
    );
}

/// Stores each sum as a signed word.
#[inline(always)]
fn store_sums<L: NarrowLanes>(l: L, sums: L::Sums, to: &mut [u64]) {
    let (low, high) = l.halves(sums);
    let (first, second) = l.zip(low, high);
    if const { L::Value::BITS == 32 } {
        let to = cast_slice_mut(to);
        l.store(to, first);
        return l.store(&mut to[L::LANES..], second);
    }
    let mut narrow_sums = [0i32; MOST_LANES];
    l.store(cast_slice_mut(&mut narrow_sums), first);
    l.store(&mut cast_slice_mut(&mut narrow_sums)[L::LANES..], second);
    for (to, &sum) in to.iter_mut().zip(&narrow_sums) {
        *to = i64::from(sum) as u64;
    }
}
