//! Sums of integers times constant weights, modulo any number up to 2^64 − 1, with no division.
//!
//! The integers of a *line* share one weight, and each lane of a vector works on another sum. An integer is made
//! unsigned by an offset, and is cut into parts x_j. Each part has a weight w_j below the modulus m, and the fraction
//! f_j = ⌊2^32·w_j/m⌋. The sum V = Σ x_j·w_j is found modulo 2^64, and its quotient by m from the fractions:
//!
//! ```text
//! Σ x_j ≤ 2^31, by the choice of the width of a part
//! V/m − 1/2 < e ≤ V/m,  where e = Σ x_j·f_j/2^32
//! ```
//!
//! Let q be e rounded to the nearest integer. If that rounds down, 0 ≤ V − q·m < m. If it rounds up,
//! −m/2 ≤ V − q·m < m/2, and so its sign can be read from a word.

use super::field::mul_modulo;
use super::isa::{Isa, with_lanes};
use super::rounding::ROUNDER;
use super::simd::Simd64;

/// The number of vectors of sums that are made together.
const BATCH: usize = 2;

/// Floats divide integers of at most this many bits.
const FLOAT_BITS: u32 = 51;

/// The integers that one line may hold, and their weight.
#[derive(Clone, Copy)]
pub(crate) struct WeightedLine {
    pub(crate) least: i64,
    pub(crate) greatest: i64,
    /// It is below the modulus.
    pub(crate) weight: u64,
}

/// A weight in the three halves that a 32-bit multiplier takes.
#[derive(Clone, Copy)]
struct Weight {
    low: u64,
    high: u64,
    fraction: u64,
}

/// A line, as the kernel reads it.
struct Parts {
    /// Adding this makes an integer of the line unsigned.
    offset: u64,
    weights: Vec<Weight>,
}

/// The constants of one kind of sum.
pub(crate) struct WeightedSum {
    isa: Isa,
    modulus: u64,
    part_bits: u32,
    lines: Vec<Parts>,
    /// This takes away what the offsets add. It counts as a part that is always 1.
    correction: Weight,
    /// Whether the sum is one integer that floats can divide by the modulus.
    is_small_integer: bool,
}

impl WeightedSum {
    /// Lines and results are read and written up to a multiple of this many integers.
    pub(crate) const GRAIN: usize = BATCH * 8;

    pub(crate) fn new(isa: Isa, modulus: u64, lines: &[WeightedLine]) -> Self {
        let weight = |value: u64| {
            let fraction = ((u128::from(value) << 32) / u128::from(modulus)) as u64;
            Weight { low: value & u64::from(u32::MAX), high: value >> 32, fraction }
        };
        let part_bits =
            (1..32).rfind(|&bits| greatest_sum_of_parts(lines, bits) < 1 << 31).expect("there are few lines");
        let mut all_parts = Vec::with_capacity(lines.len());
        let mut excess = 0u128;
        for line in lines {
            let offset = line.least.unsigned_abs();
            debug_assert!(line.least <= 0 && line.weight < modulus);
            excess += u128::from(mul_modulo(offset, line.weight, modulus));
            let weights = line.shifts(part_bits).map(|shift| weight(mul_modulo(line.weight, 1 << shift, modulus)));
            all_parts.push(Parts { offset, weights: weights.collect() });
        }
        let excess = (excess % u128::from(modulus)) as u64;
        let is_small = |line: &WeightedLine| line.weight == 1 && (line.range() | modulus) >> FLOAT_BITS == 0;
        let is_small_integer = matches!(lines, [line] if is_small(line));
        Self {
            isa,
            modulus,
            part_bits,
            lines: all_parts,
            correction: weight((modulus - excess) % modulus),
            is_small_integer,
        }
    }

    /// Sets `to` to the residues of the sums, from 0 up. The lines are `stride` apart, and hold signed words.
    ///
    /// The length of `to` is a multiple of [`GRAIN`](Self::GRAIN).
    pub(crate) fn reduce(&self, lines: &[u64], stride: usize, to: &mut [u64]) {
        debug_assert!(to.len().is_multiple_of(Self::GRAIN));
        if self.is_small_integer {
            self.isa.vectorize(
                #[inline(always)]
                || reduce_on_floats(lines, self.modulus, to),
            );
        } else if self.modulus >> 32 == 0 {
            with_lanes!(self.isa, |s| self.reduce_on::<_, false>(s, lines, stride, to));
        } else {
            with_lanes!(self.isa, |s| self.reduce_on::<_, true>(s, lines, stride, to));
        }
    }

    /// Unless the modulus `IS_WIDE`, it and the weights have no high halves.
    #[inline(always)]
    fn reduce_on<S: Simd64, const IS_WIDE: bool>(&self, s: S, lines: &[u64], stride: usize, to: &mut [u64]) {
        let part_mask = s.splat((1 << self.part_bits) - 1);
        let modulus = s.splat(self.modulus);
        for (index, to) in to.chunks_exact_mut(BATCH * S::LANES).enumerate() {
            let mut lows = [s.splat(self.correction.low); BATCH];
            let mut highs = [s.splat(self.correction.high); BATCH];
            let mut estimates = [s.splat(self.correction.fraction); BATCH];
            for (line, parts) in self.lines.iter().enumerate() {
                let integers = &lines[line * stride + index * to.len()..][..to.len()];
                let mut rests = [s.splat(parts.offset); BATCH];
                for (v, rest) in rests.iter_mut().enumerate() {
                    *rest = s.add(*rest, s.load(&integers[v * S::LANES..]));
                }
                for weight in &parts.weights {
                    for v in 0..BATCH {
                        let part = s.and(rests[v], part_mask);
                        rests[v] = s.shr(rests[v], self.part_bits);
                        lows[v] = s.mul_add_halves(lows[v], part, s.splat(weight.low));
                        estimates[v] = s.mul_add_halves(estimates[v], part, s.splat(weight.fraction));
                        if IS_WIDE {
                            highs[v] = s.mul_add_halves(highs[v], part, s.splat(weight.high));
                        }
                    }
                }
            }
            for v in 0..BATCH {
                let quotient = s.high_half(s.add(estimates[v], s.splat(1 << 31)));
                let mut remainder = s.sub(lows[v], s.mul_halves(quotient, modulus));
                let mut is_negative = remainder;
                if IS_WIDE {
                    let high = s.sub(highs[v], s.mul_halves(quotient, s.high_half(modulus)));
                    remainder = s.add(remainder, s.shl(high, 32));
                    // The estimate was rounded up just if the top bit of its fraction is set.
                    is_negative = s.and(remainder, s.shl(estimates[v], 32));
                }
                s.store(&mut to[v * S::LANES..], s.select(is_negative, s.add(remainder, modulus), remainder));
            }
        }
    }
}

/// Sets `to` to the residues of signed words x. With q the estimate of the quotient:
///
/// ```text
/// |x| < 2^51 and 2 ≤ m < 2^51
/// |q − x/m| ≤ 1/2 + 2^-52·|x|/m, as the reciprocal and the product are each rounded once
/// |x − q·m| < m/2 + 1/2 < m, and q·m is exact
/// ```
#[inline(always)]
fn reduce_on_floats(words: &[u64], modulus: u64, to: &mut [u64]) {
    let float_modulus = modulus as f64;
    let reciprocal = float_modulus.recip();
    for (to, &word) in to.iter_mut().zip(words) {
        let x = f64::from_bits(word.wrapping_add(ROUNDER.to_bits())) - ROUNDER;
        let quotient = (x * reciprocal + ROUNDER) - ROUNDER;
        let remainder = (x - quotient * float_modulus + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
        *to = remainder.wrapping_add(if (remainder as i64) < 0 { modulus } else { 0 });
    }
}

impl WeightedLine {
    /// The greatest integer of the line once it is unsigned.
    fn range(&self) -> u64 {
        self.greatest.abs_diff(self.least)
    }

    /// The bit at which each part starts.
    fn shifts(&self, part_bits: u32) -> impl Iterator<Item = u32> + use<> {
        (0..u64::BITS - self.range().leading_zeros()).step_by(part_bits as usize)
    }
}

/// An upper bound on the sum of all the parts of one integer from each line.
fn greatest_sum_of_parts(lines: &[WeightedLine], part_bits: u32) -> u64 {
    let of_line = |line: &WeightedLine| -> u64 {
        line.shifts(part_bits).map(|shift| (line.range() >> shift).min((1 << part_bits) - 1)).sum()
    };
    lines.iter().map(of_line).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_bigint::BigInt;
    use num_integer::Integer;

    #[test]
    fn one_integer_on_both_sides_of_what_floats_divide() {
        for bits in [50, 51, 52] {
            let greatest = (1i64 << bits) - 1;
            for modulus in [2, 3, 7, (1 << 25) + 1, (1 << 51) - 1, 1 << 51] {
                for (least, greatest) in [(0, greatest), (-greatest, 0)] {
                    let integers: Vec<i64> = (0..32).flat_map(|step| [least + step, greatest - step]).collect();
                    let expected: Vec<u64> = integers.iter().map(|x| x.rem_euclid(modulus as i64) as u64).collect();
                    for isa in Isa::all() {
                        let mut found = vec![0; integers.len()];
                        let sum = WeightedSum::new(isa, modulus, &[WeightedLine { least, greatest, weight: 1 }]);
                        sum.reduce(bytemuck::cast_slice(&integers), 0, &mut found);
                        assert_eq!(found, expected, "{isa:?} modulo {modulus}");
                    }
                }
            }
        }
    }

    /// The weights just under the modulus lose the most to their fractions, and the greatest integers multiply that.
    #[test]
    fn the_extremes_of_every_line_for_moduli_of_every_width() {
        let widths = [1, 2, 31, 32, 33, 62, 63, 64];
        let moduli =
            widths.into_iter().flat_map(|bits| [1 << (bits - 1), u64::MAX >> (64 - bits), (3u64 << 62) >> (64 - bits)]);
        let ranges = [(0, (1 << 31) - 1), (0, (1 << 30) - 1), (0, (1 << 50) - 1), (i64::MIN, i64::MAX), (-1, 1)];
        for modulus in moduli {
            for (least, greatest) in ranges {
                for count in [1, 2, 5] {
                    let weight = |line: u64| (modulus - 1).saturating_sub(line * line * (modulus / 53));
                    let lines: Vec<_> =
                        (0..count).map(|line| WeightedLine { least, greatest, weight: weight(line) }).collect();
                    let integer = |line: usize, at: usize| match (at >> line) % 4 {
                        0 => greatest,
                        1 => least,
                        _ => greatest - (greatest / 97) * (at as i64 % 97),
                    };
                    let stride = 8 * WeightedSum::GRAIN;
                    let words: Vec<u64> =
                        (0..lines.len() * stride).map(|at| integer(at / stride, at % stride) as u64).collect();
                    let expected = |at: usize| -> u64 {
                        let terms = lines
                            .iter()
                            .enumerate()
                            .map(|(index, line)| BigInt::from(integer(index, at)) * line.weight);
                        terms.sum::<BigInt>().mod_floor(&modulus.into()).try_into().unwrap()
                    };
                    let expected: Vec<u64> = (0..stride).map(expected).collect();
                    for isa in Isa::all() {
                        let mut found = vec![0; stride];
                        WeightedSum::new(isa, modulus, &lines).reduce(&words, stride, &mut found);
                        assert_eq!(found, expected, "{isa:?} modulo {modulus}, {count} lines up to {greatest}");
                    }
                }
            }
        }
    }
}
