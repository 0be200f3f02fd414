//! Sums of integers times small factors, where a *plane* holds the same digit of many integers.
//!
//! The sum is made in one pass from its lowest digit up, carries included. Each lane of a vector works on another integer.
//! A carry needs a signed shift of 64-bit lanes, which AVX2 lacks, so a total is kept with 2^63 added, as in `carry.rs`.

use crate::kernel::isa::{Isa, with_lanes};
use crate::kernel::simd::Simd64;
use crate::kernel::simd::model::Model64;
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;

/// The number of bits in a digit.
pub(crate) const PLANE_DIGIT: usize = 28;

/// A word takes this many terms before its carry must be moved out:
///
/// ```text
/// |digit·factor| ≤ 2^28·2^28 = 2^56
/// |constant's digit + carry| < 2·2^56
/// |total| < 126·2^56 + 2·2^56 = 2^63
/// ```
const TERMS_PER_WORD: usize = 126;

/// The number of vectors of totals that stay in registers.
const TILE: usize = 8;

const MASK: u64 = (1 << PLANE_DIGIT) - 1;
const BIAS: u64 = 1 << 63;

/// Some planes of a value, times a factor.
pub(crate) struct PlaneTerm<'a> {
    pub(crate) planes: &'a [i64],
    /// The digits of the sum to which the planes are added.
    pub(crate) places: Range<usize>,
    /// It is at most 2^28 in size.
    pub(crate) factor: i32,
}

/// A sum of `count` integers.
pub(crate) struct PlaneSum<'a> {
    pub(crate) count: usize,
    /// They are sorted by their first places.
    pub(crate) terms: &'a [PlaneTerm<'a>],
    /// The digits of one integer that every sum takes, times `constant_sign`.
    pub(crate) constant: &'a [i64],
    pub(crate) constant_sign: i64,
}

impl PlaneSum<'_> {
    /// Fills the planes of `sum`, modulo their range. The top digit is signed.
    pub(crate) fn write(&self, isa: Isa, sum: &mut [i64]) {
        let sum = cast_slice_mut(sum);
        with_lanes!(isa, |s| self.write_on(s, sum));
    }

    #[inline(always)]
    fn write_on<S: Simd64>(&self, s: S, sum: &mut [u64]) {
        let mut first = 0;
        while first < self.count {
            first += match self.count - first {
                left if left >= TILE * S::LANES => self.add_up::<S, TILE>(s, first, sum),
                left if left >= S::LANES => self.add_up::<S, 1>(s, first, sum),
                _ => self.add_up::<_, 1>(Model64::<1>, first, sum),
            };
        }
    }

    /// Makes `VECTORS` vectors of integers from `first` on, and returns how many integers that is.
    #[inline(always)]
    fn add_up<S: Simd64, const VECTORS: usize>(&self, s: S, first: usize, sum: &mut [u64]) -> usize {
        let width = VECTORS * S::LANES;
        let places = sum.len() / self.count;
        let mut terms = self.terms;
        // At the start of each place these are the carries, with the bias shifted as they were.
        let mut totals = [s.splat(BIAS >> PLANE_DIGIT); VECTORS];
        for (place, plane) in sum.chunks_exact_mut(self.count).enumerate() {
            let plane = &mut plane[first..][..width];
            let constant = self.constant.get(place).map_or(0, |digit| self.constant_sign * digit);
            let start = s.splat((BIAS - (BIAS >> PLANE_DIGIT)).wrapping_add_signed(constant));
            for total in &mut totals {
                *total = s.add(*total, start);
            }

            // Terms at the front that have ended are never looked at again.
            while terms.first().is_some_and(|term| term.places.end <= place) {
                terms = &terms[1..];
            }
            let mut added = 0;
            let mut has_early_carries = false;
            for term in terms.iter().take_while(|term| term.places.start <= place) {
                if place >= term.places.end {
                    continue;
                }
                if added == TERMS_PER_WORD {
                    move_carries_out(s, &mut totals, plane, has_early_carries);
                    has_early_carries = true;
                    added = 0;
                }
                let digits: &[u64] =
                    cast_slice(&term.planes[(place - term.places.start) * self.count + first..][..width]);
                let factor = s.splat(term.factor as u64);
                for (v, total) in totals.iter_mut().enumerate() {
                    *total = s.mul_add_signed(*total, s.load(&digits[v * S::LANES..]), factor);
                }
                added += 1;
            }

            let sign_bit = s.splat(if place + 1 == places { 1 << (PLANE_DIGIT - 1) } else { 0 });
            for (v, total) in totals.iter_mut().enumerate() {
                let digit = s.and(*total, s.splat(MASK));
                *total = s.shr(*total, PLANE_DIGIT as u32);
                if has_early_carries {
                    *total = s.add(*total, s.load(&plane[v * S::LANES..]));
                }
                // Where the sign bit is set, it is taken away twice.
                s.store(&mut plane[v * S::LANES..], s.sub(digit, s.shl(s.and(digit, sign_bit), 1)));
            }
        }
        width
    }
}

/// Moves the carries of `totals` to `plane`, where they wait until the place is finished. It may hold some already.
#[inline(always)]
fn move_carries_out<S: Simd64>(s: S, totals: &mut [S::W], plane: &mut [u64], has_carries: bool) {
    for (v, total) in totals.iter_mut().enumerate() {
        let earlier = if has_carries { s.load(&plane[v * S::LANES..]) } else { s.splat(0) };
        let carry = s.sub(s.shr(*total, PLANE_DIGIT as u32), s.splat(BIAS >> PLANE_DIGIT));
        s.store(&mut plane[v * S::LANES..], s.add(earlier, carry));
        *total = s.add(s.and(*total, s.splat(MASK)), s.splat(BIAS));
    }
}
