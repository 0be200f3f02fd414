//! From integers and their digits to residues, and from residues to integers below the prime.
//!
//! The residue of an integer is the sum of its digits, each times the residue of its weight. Digit d of all the
//! integers lies in one *line*, so each lane of a vector works on another integer.

use super::arithmetic::Arithmetic;
use super::interface::{Root, VECTOR_BYTES};
use crate::kernel::simd::lanes::{Lanes, Unsigned};
use std::array::from_fn;

/// The number of words in the longest vector.
const VECTOR_WORDS: usize = VECTOR_BYTES / 8;

/// The most vectors that so many words fill, since a vector has at least two lanes.
const MOST_VECTORS: usize = VECTOR_WORDS / 2;

#[inline(always)]
pub(super) fn lift_words<F: Arithmetic>(f: F, words: &[u64], to: &mut [F::Value]) {
    for (words, to) in words[..to.len()].chunks_exact(F::LANES).zip(to.chunks_exact_mut(F::LANES)) {
        f.store(to, f.lift_signed(f.lanes().load_words(words)));
    }
}

#[inline(always)]
pub(super) fn lift_residues<F: Arithmetic>(f: F, words: &[u64], to: &mut [F::Value]) {
    for (words, to) in words[..to.len()].chunks_exact(F::LANES).zip(to.chunks_exact_mut(F::LANES)) {
        f.store(to, f.lift(f.lanes().load_words(words)));
    }
}

#[inline(always)]
pub(super) fn lift<F: Arithmetic>(f: F, data: &mut [F::Value]) {
    for values in data.chunks_exact_mut(F::LANES) {
        f.store(values, f.lift(f.load(values)));
    }
}

#[inline(always)]
pub(super) fn lower_to_words<F: Arithmetic>(f: F, from: &[F::Value], factor: Root, to: &mut [u64]) {
    let factor = f.splat_root(factor);
    for (values, to) in from[..to.len()].chunks_exact(F::LANES).zip(to.chunks_exact_mut(F::LANES)) {
        f.lanes().store_words(to, f.to_integer(f.mul(f.load(values), factor)));
    }
}

#[inline(always)]
pub(super) fn lower<F: Arithmetic>(f: F, data: &mut [F::Value], factor: Root) {
    let factor = f.splat_root(factor);
    for values in data.chunks_exact_mut(F::LANES) {
        f.store(values, f.to_integer(f.mul(f.load(values), factor)));
    }
}

/// Finds residues modulo a shared prime. The two families take these digits:
///
/// - On lanes of 32 bits, a digit is any word. It has two weights, one for each of its halves.
/// - On lanes of 64 bits, a digit is at most 2^48 in size. It has one weight, and the first is 1.
#[inline(always)]
pub(super) fn residues<F: Arithmetic>(f: F, digits: &[u64], stride: usize, weights: &[Root], to: &mut [F::Value]) {
    if const { F::Value::BITS == 32 } {
        return halves_of_digits(f, digits, stride, weights, to);
    }
    match weights.len() {
        1 => few_digits::<_, 1>(f, digits, stride, weights, to),
        2 => few_digits::<_, 2>(f, digits, stride, weights, to),
        3 => few_digits::<_, 3>(f, digits, stride, weights, to),
        4 => few_digits::<_, 4>(f, digits, stride, weights, to),
        _ => many_digits(f, digits, stride, weights, to),
    }
}

/// Finds residues on lanes of 32 bits, with one multiplication for each half of a digit.
#[inline(always)]
fn halves_of_digits<F: Arithmetic>(f: F, digits: &[u64], stride: usize, weights: &[Root], to: &mut [F::Value]) {
    for (d, weights) in weights.chunks_exact(2).enumerate() {
        let low_weight = f.splat_root(weights[0]);
        let high_weight = f.splat_root(weights[1]);
        let line = &digits[d * stride..][..to.len()];
        for (words, to) in line.chunks_exact(F::LANES).zip(to.chunks_exact_mut(F::LANES)) {
            let low = f.mul(f.lanes().load_words(words), low_weight);
            let term = f.add(low, f.mul(f.load_high_halves(words), high_weight));
            let sum = if d == 0 { term } else { f.add(f.reduce(f.load(to)), f.reduce(term)) };
            f.store(to, sum);
        }
    }
}

/// Loads a vector of signed digits, as narrow values.
#[inline(always)]
fn load_digits<F: Arithmetic>(f: F, line: &[u64]) -> F::V {
    f.lift_signed(f.lanes().load_words(line))
}

/// Finds the residues of integers of one to four digits, with one multiplication for each digit after the first.
///
/// Two narrow terms have a wide sum. On floats, even a sum of three or four needs no reduction, because the shared
/// primes are large:
///
/// ```text
/// p > 2^49.9
/// |digit|        ≤ 2^48 < 0.27·p
/// |digit·weight| ≤ p/2 + |digit|/8 < 0.54·p, as `mul` leaves it
/// |sum|          < 0.27·p + 3·0.54·p < 2p
/// ```
#[inline(always)]
fn few_digits<F: Arithmetic, const DIGITS: usize>(
    f: F,
    digits: &[u64],
    stride: usize,
    weights: &[Root],
    to: &mut [F::Value],
) {
    let lines: [&[u64]; DIGITS] = from_fn(|d| &digits[d * stride..][..to.len()]);
    let weights: [Root; DIGITS] = from_fn(|d| weights[d]);
    for (at, to) in to.chunks_exact_mut(F::LANES).enumerate() {
        let start = at * F::LANES;
        let end = (at + 1) * F::LANES;
        let mut sum = load_digits(f, &lines[0][start..end]);
        for d in 1..DIGITS {
            let digit = load_digits(f, &lines[d][start..end]);
            let term = f.mul(digit, f.splat_root(weights[d]));
            if d > 1 {
                sum = f.reduce_if_tight(sum);
            }
            sum = f.add(sum, term);
        }
        f.store(to, sum);
    }
}

/// Finds the residues of integers of any length, with one reduction for each batch of digits that a sum takes.
#[inline(always)]
fn many_digits<F: Arithmetic>(f: F, digits: &[u64], stride: usize, weights: &[Root], to: &mut [F::Value]) {
    let vectors = VECTOR_WORDS / F::LANES;
    for (at, to) in (0..).step_by(VECTOR_WORDS).zip(to.chunks_exact_mut(VECTOR_WORDS)) {
        few_digits::<F, 1>(f, &digits[at..], stride, weights, to);
        for (batch, weights) in weights[1..].chunks(f.terms()).enumerate() {
            let first_digit = 1 + batch * f.terms();
            let mut sums = [f.empty_sum(); MOST_VECTORS];
            for (d, &weight) in (first_digit..).zip(weights) {
                let line = &digits[d * stride + at..][..VECTOR_WORDS];
                for v in 0..vectors {
                    let digit = load_digits(f, &line[v * F::LANES..]);
                    sums[v] = f.add_product(sums[v], digit, f.splat_root(weight).value);
                }
            }
            for (to, sum) in to.chunks_exact_mut(F::LANES).zip(sums) {
                let earlier = f.reduce(f.load(to));
                f.store(to, f.add(earlier, f.finish(sum)));
            }
        }
    }
}
