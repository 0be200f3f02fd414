//! The exponential of a small matrix in fixed point, with one bound on the error of the whole matrix.
//!
//! A ball for each entry costs far more than the arithmetic of a few limbs. Here a matrix is integers over one power of
//! two, and its error is bounded in the norm of row sums. That is enough unless some entry is far smaller than the rest,
//! and then the result is refused, and left to the balls.

use super::generator::FlowGenerator;
use crate::ball::{BallMatrix, Magnitude, RealBall};
use crate::modulus::word::Divisor;
use crate::small::{MOST_ORDER, signed};
use crate::storage::{Entry, Sealed, add_shifted, extension};
use num_bigint::BigInt;
use num_traits::One;

/// With more squarings than this, an exponent could leave the range of a word.
const MOST_SQUARINGS: usize = 40;

/// The matrix is halved until its norm is at most 2^-this.
const STEP_BITS: usize = 3;

/// A block of the series has at most this many terms, so that the product of their indices fits a word.
const MOST_BLOCK_LEN: usize = 8;

/// The error of the series is at most 2^this times that of one truncation.
const SERIES_ERROR_BITS: usize = 4;

/// The first attempt allows for an entry that is this many bits below the largest.
const SMALL_ENTRY_BITS: usize = 12;

/// Encloses e^(A·`numerator`/`denominator`) for the integers A of the generator, with each entry accurate to `bits` bits.
///
/// `norm` bounds the norm of that matrix.
pub(super) fn exponential(
    generator: &FlowGenerator,
    (numerator, denominator): (&BigInt, &BigInt),
    norm: Magnitude,
    bits: u64,
) -> Option<BallMatrix> {
    let n = generator.order();
    let squarings = (norm.exponent + STEP_BITS as i64).max(0) as usize;
    if n > MOST_ORDER || squarings > MOST_SQUARINGS {
        return None;
    }
    // A squaring doubles a relative error, and once the step is long its sums of either sign add to that.
    let order_bits = n.ilog2() as usize + 1;
    let cancelled_bits = squarings.saturating_sub(STEP_BITS) * order_bits / 2;
    let mut needed = bits as usize + SERIES_ERROR_BITS + order_bits + squarings + cancelled_bits + SMALL_ENTRY_BITS;
    // Each further attempt has the bits that the last has shown to be missing, and so has more limbs.
    loop {
        let mut matrices = FixedPoint::new(n, signed::padded_width((needed + 2).div_ceil(64))?);
        let precision = matrices.precision();
        let mut step = vec![0; matrices.len()];
        for (limbs, entry) in step.chunks_exact_mut(matrices.width).zip(generator.integers.iter()) {
            let scaled = (entry * numerator) << (precision - squarings);
            let quotient = if denominator.is_one() { scaled } else { scaled / denominator };
            quotient.with_entry(|quotient| quotient.write(limbs));
        }
        let mut power = matrices.series(&step);
        (0..squarings).for_each(|_| matrices.square(&mut power));

        // An entry that no path reaches is 0 in every term.
        let ball = |(limbs, &is_reachable)| match is_reachable {
            true => RealBall::from(Entry::from_limbs(limbs).to_bigint()).shifted(power.exponent).widened(power.error),
            false => RealBall::ZERO,
        };
        let balls = power.limbs.chunks_exact(matrices.width).zip(&generator.reachable).map(ball);
        let entries: Vec<RealBall> = balls.map(|ball| ball.rounded(precision as u64)).collect();
        match entries.iter().try_fold(0, |most, ball| Some(ball.missing_bits(bits)?.max(most)))? {
            0 => return Some(BallMatrix { rows: n, cols: n, entries }),
            missing => needed = precision + missing as usize,
        }
    }
}

/// The matrix `limbs`·2^`exponent`, which differs from the true one by a matrix of norm at most `error`.
struct Approximation {
    limbs: Vec<u64>,
    exponent: i64,
    error: Magnitude,
}

/// The arithmetic of matrices of order n, whose entries have `width` limbs.
struct FixedPoint {
    n: usize,
    width: usize,
    /// The last product, in entries of 2·`width` + 1 limbs.
    sums: Vec<u64>,
}

impl FixedPoint {
    fn new(n: usize, width: usize) -> Self {
        Self { n, width, sums: vec![0; n * n * (2 * width + 1)] }
    }

    /// The limbs of a matrix.
    fn len(&self) -> usize {
        self.n * self.n * self.width
    }

    /// The bits after the point, with which a number below 2 in size fills its limbs.
    fn precision(&self) -> usize {
        64 * self.width - 2
    }

    fn multiply(&mut self, left: &[u64], right: &[u64]) {
        signed::multiply(self.width, [self.n; 3], left, right, &mut self.sums);
    }

    /// Divides the last product by 2^`shift`, rounds down, and writes the low `width` limbs of each entry.
    fn truncate(&self, shift: usize, width: usize, to: &mut [u64]) {
        for (quotient, sum) in to.chunks_exact_mut(width).zip(self.sums.chunks_exact(2 * self.width + 1)) {
            for (limb, pair) in quotient.iter_mut().zip(sum[shift / 64..].windows(2)) {
                *limb = (((u128::from(pair[1]) << 64) | u128::from(pair[0])) >> (shift % 64)) as u64;
            }
        }
    }

    /// Sums Taylor's series at X, in blocks of w terms (Paterson and Stockmeyer, 1973; Smith, 1989).
    ///
    /// The terms from k on, over the first of them, are S_k = (Σ_(j<w) (k+j+1)·…·(k+w)·X^j + X^w·S_(k+w))/((k+1)·…·(k+w)).
    /// A truncation changes a matrix by at most δ = n·2^-precision, and the true X has a norm of at most 1/8:
    ///
    /// ```text
    /// ‖S_k‖ ≤ e^(1/8) < 5/4
    /// error of X^j ≤ 2·δ
    /// error of S_k ≤ 2·δ·(e − 1) + (error of S_(k+w))/4 + (5/4)·2·δ + 2·δ, and so ≤ 11·δ
    /// the terms left out come to at most δ
    /// ```
    fn series(&mut self, step: &[u64]) -> Approximation {
        let Self { n, width, .. } = *self;
        let len = self.len();
        let precision = self.precision();
        // Term k is at most 2^-bits in norm, and all the terms from k on are at most twice that.
        let mut terms: usize = 0;
        let mut bits = 0;
        while bits <= precision {
            terms += 1;
            bits += STEP_BITS + terms.ilog2() as usize;
        }
        let block_len = terms.isqrt().min(MOST_BLOCK_LEN);

        // These are X to X^w.
        let mut powers = step.repeat(block_len);
        for j in 1..block_len {
            self.multiply(&powers[(j - 1) * len..j * len], step);
            self.truncate(precision, width, &mut powers[j * len..][..len]);
        }
        let (small_powers, giant) = powers.split_at(len * (block_len - 1));
        let mut sum = vec![0; len];
        let mut numerators = vec![0; n * n * (width + 1)];
        for first in (0..terms).step_by(block_len).rev() {
            if first + block_len < terms {
                self.multiply(&sum, giant);
                self.truncate(precision, width + 1, &mut numerators);
            }
            let mut coefficient = 1;
            for j in (1..block_len).rev() {
                coefficient *= (first + j + 1) as i64;
                let entries = small_powers[(j - 1) * len..].chunks_exact(width);
                for (numerator, entry) in numerators.chunks_exact_mut(width + 1).zip(entries) {
                    add_multiple(numerator, entry, coefficient as u64);
                }
            }
            let denominator = coefficient * (first + 1) as i64;
            for numerator in numerators.chunks_exact_mut(width + 1).step_by(n + 1) {
                add_shifted(numerator, Entry::Word(1), precision, denominator);
            }
            let divisor = Divisor::new(denominator as u64);
            for (quotient, numerator) in sum.chunks_exact_mut(width).zip(numerators.chunks_exact(width + 1)) {
                divide(numerator, divisor, quotient);
            }
        }
        let exponent = -(precision as i64);
        Approximation { limbs: sum, exponent, error: Magnitude::from(n << SERIES_ERROR_BITS).shifted(exponent) }
    }

    /// Squares a matrix. If M is within e of the true one, then M² is within e·(2·‖M‖ + e) of its square.
    fn square(&mut self, power: &mut Approximation) {
        /// The norm is bounded from the top limbs, without so many of their low bits that a sum of them fits a word.
        const DROPPED_BITS: usize = 16;
        let Self { n, width, .. } = *self;
        let size = |entry: &[u64]| (entry[width - 1] as i64 >> DROPPED_BITS).unsigned_abs() + 1;
        let rows = power.limbs.chunks_exact(n * width).map(|row| row.chunks_exact(width).map(size).sum::<u64>());
        let unit = power.exponent + (64 * (width - 1) + DROPPED_BITS) as i64;
        let norm = Magnitude::new(rows.max().unwrap_or(0) as f64, unit);

        self.multiply(&power.limbs, &power.limbs);
        let bits = self.sums.chunks_exact(2 * width + 1).map(|sum| Entry::from_limbs(sum).bits()).max().unwrap_or(1);
        let shift = bits.saturating_sub(64 * width);
        self.truncate(shift, width, &mut power.limbs);
        power.exponent = 2 * power.exponent + shift as i64;
        power.error = power.error * (norm.shifted(1) + power.error) + Magnitude::from(n).shifted(power.exponent);
    }
}

/// Adds `factor` times an integer in two's complement to one that is a limb longer.
fn add_multiple(sum: &mut [u64], x: &[u64], factor: u64) {
    let mut carry = 0;
    for (limb, &x) in sum.iter_mut().zip(x) {
        let total = u128::from(x) * u128::from(factor) + u128::from(*limb) + u128::from(carry);
        *limb = total as u64;
        carry = (total >> 64) as u64;
    }
    sum[x.len()] = sum[x.len()].wrapping_add(carry).wrapping_sub(factor & extension(x[x.len() - 1]));
}

/// Divides an integer in two's complement, and rounds down. The quotient fits one limb fewer.
///
/// A negative x is −1 − y, where y is its complement, and its quotient is the complement of that of y.
fn divide(x: &[u64], divisor: Divisor, quotient: &mut [u64]) {
    let sign = extension(x[quotient.len()]);
    let mut remainder = x[quotient.len()] ^ sign;
    for (at, limb) in quotient.iter_mut().enumerate().rev() {
        (*limb, remainder) = divisor.div_rem(remainder, x[at] ^ sign);
        *limb ^= sign;
    }
}
