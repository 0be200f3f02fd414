//! From digits to residues, and between residues and integers below the prime.

use super::arithmetic::Arithmetic;
use super::{Field, Root, VECTOR, with_arithmetic};

impl Field {
    /// Sets `to` to Σ digit_d·`weights[d]`, wide. The lines of digits are `stride` apart, and `weights[0]` is 1. A first
    /// digit is below the prime in size.
    pub(crate) fn residues(self, digits: &[u64], stride: usize, weights: &[Root], to: &mut [u64]) {
        with_arithmetic!(self, |f| match weights.len() {
            1 => few_digits::<_, 1>(f, digits, stride, weights, to),
            2 => few_digits::<_, 2>(f, digits, stride, weights, to),
            3 => few_digits::<_, 3>(f, digits, stride, weights, to),
            4 => few_digits::<_, 4>(f, digits, stride, weights, to),
            _ => many_digits(f, digits, stride, weights, to),
        });
    }

    /// Turns integers below the prime into narrow values.
    pub(crate) fn lift(self, data: &mut [u64]) {
        #[inline(always)]
        fn run<F: Arithmetic>(f: F, data: &mut [u64]) {
            for values in data.chunks_exact_mut(F::LANES) {
                f.store(values, f.lift(f.load(values)));
            }
        }
        with_arithmetic!(self, |f| run(f, data));
    }

    /// Turns wide values, times `factor` if there is one, into integers below the prime: those of `from`, or if that is
    /// `None`, those of `to`.
    pub(crate) fn lower(self, from: Option<&[u64]>, factor: Option<Root>, to: &mut [u64]) {
        #[inline(always)]
        fn run<F: Arithmetic>(f: F, from: Option<&[u64]>, factor: Option<Root>, to: &mut [u64]) {
            for (at, to) in to.chunks_exact_mut(F::LANES).enumerate() {
                let x = f.load(from.map_or(to, |from| &from[at * F::LANES..]));
                let narrow = match factor {
                    Some(factor) => f.mul(x, f.splat_root(factor)),
                    None => f.reduce(x),
                };
                f.store(to, f.to_integer(narrow));
            }
        }
        with_arithmetic!(self, |f| run(f, from, factor, to));
    }
}

/// Three digits or more come only with primes above 2^49.9. On floats each term is then below 0.54·p, and the first
/// digit below 0.27·p, so that four are wide.
#[inline(always)]
fn few_digits<F: Arithmetic, const N: usize>(f: F, digits: &[u64], stride: usize, weights: &[Root], to: &mut [u64]) {
    let lines: [&[u64]; N] = std::array::from_fn(|d| &digits[d * stride..][..to.len()]);
    let weights: [Root; N] = std::array::from_fn(|d| weights[d]);
    for (at, to) in to.chunks_exact_mut(F::LANES).enumerate() {
        let lanes = at * F::LANES..(at + 1) * F::LANES;
        let mut value = f.lift(f.load(&lines[0][lanes.clone()]));
        for d in 1..N {
            let term = f.mul(f.lift(f.load(&lines[d][lanes.clone()])), f.splat_root(weights[d]));
            value = f.add(if d == 1 { value } else { f.reduce_again(value) }, term);
        }
        f.store(to, value);
    }
}

#[inline(always)]
fn many_digits<F: Arithmetic>(f: F, digits: &[u64], stride: usize, weights: &[Root], to: &mut [u64]) {
    let vectors = VECTOR / F::LANES;
    for (at, to) in (0..).step_by(VECTOR).zip(to.chunks_exact_mut(VECTOR)) {
        few_digits::<F, 1>(f, &digits[at..], stride, weights, to);
        for (batch, weights) in weights[1..].chunks(F::TERMS).enumerate() {
            let mut sums = [f.empty_sum(); VECTOR / 2];
            for (d, weight) in (1 + batch * F::TERMS..).zip(weights) {
                let line = &digits[d * stride + at..][..VECTOR];
                for v in 0..vectors {
                    sums[v] = f.add_product(sums[v], f.lift(f.load(&line[v * F::LANES..])), f.splat_root(*weight).0);
                }
            }
            for (to, sum) in to.chunks_exact_mut(F::LANES).zip(sums) {
                f.store(to, f.add(f.reduce(f.load(to)), f.finish(sum)));
            }
        }
    }
}
