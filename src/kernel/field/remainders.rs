//! From residues modulo several primes to integers, by the explicit Chinese remainder theorem (Bernstein, 1995).
//!
//! Let M be the product of the primes p_t. The integer nearest to zero with the scaled residues y_t is
//!
//! ```text
//! x = Σ y_t·M/p_t − q·M,  where q = round(Σ y_t/p_t).
//! ```
//!
//! The sum for q is needed only roughly, provided that x keeps away from ±M/2:
//!
//! ```text
//! |x| < (1/2 − 2^-16)·M
//! |Σ y_t/p_t − q| = |x|/M < 1/2 − 2^-16
//! each y_t/p_t is found with an error below 2^-23, and there are at most 64
//! |computed sum − q| < 1/2 − 2^-16 + 2^-17 < 1/2
//! ```
//!
//! Then x is found digit by digit from a table of the digits of each M/p_t and of −M. Each lane of a vector works on
//! another integer. A *line* holds one residue, or one limb, of all the integers.

use super::arithmetic::{RADIX_BITS, RADIX_MASK};
use crate::kernel::isa::{Isa, with_lanes};
use crate::kernel::simd::{Simd52, Simd64};

/// The number of vectors of integers that are reconstructed together, as a *batch*.
const BATCH: usize = 4;

/// The number of bits below the point in each stored 1/p.
const RECIPROCAL_POINT: u32 = 100;

/// Every prime is below 2 to this power. For the quotient, a narrower one and its residues are shifted up to this width.
const PRIME_BITS: u32 = 50;

/// On a 32-bit multiplier, a residue is cut into a low and a high *part* of this many bits.
const PART_BITS: u32 = PRIME_BITS / 2;

/// The number of bits below the point in Σ y/p, on a 32-bit multiplier.
const POINT_32: u32 = 55;

/// The number of bits below the point in Σ y/p, on a 52-bit multiplier.
#[cfg_attr(not(any(test, target_arch = "x86_64")), allow(dead_code))]
const POINT_52: u32 = RECIPROCAL_POINT - RADIX_BITS;

/// The tables that reconstruct integers from their residues modulo up to 64 primes from 2^24 to 2^50.
#[derive(Debug)]
pub(crate) struct Remainders {
    isa: Isa,
    reciprocals: Vec<Reciprocal>,
    /// A row for each digit, as [`digits_52`] or [`digits_32`] lays them out.
    digits: Vec<u64>,
}

/// The reciprocal of a prime that is shifted up to lie between 2^49 and 2^50. The bounds below call that number p.
#[derive(Clone, Copy, Debug)]
struct Reciprocal {
    shift: u32,
    /// ⌊2^100/p⌋.
    value: u64,
}

impl Remainders {
    /// `window(t, at)` gives the 64 bits from bit `at` on of M/p_t. For t = `primes.len()`, it gives those of −M.
    pub(crate) fn new(isa: Isa, primes: &[u64], window: impl Fn(usize, usize) -> u64) -> Self {
        let count = primes.len();
        let bits = primes.iter().map(|prime| prime.ilog2() as usize + 1).sum();
        let digits = if isa.has_ifma() { digits_52(count, bits, &window) } else { digits_32(count, bits, &window) };
        let reciprocal = |&prime: &u64| {
            let shift = PRIME_BITS - 1 - prime.ilog2();
            Reciprocal { shift, value: ((1u128 << RECIPROCAL_POINT) / u128::from(prime << shift)) as u64 }
        };
        Self { isa, reciprocals: primes.iter().map(reciprocal).collect(), digits }
    }

    /// Reconstructs `len` integers, which must be below (1/2 − 2^-16)·M in size, in two's complement.
    ///
    /// Line t of `residues` holds the y_t. It is overwritten, and must have room for as many lines again and one more.
    /// Line l of `limbs` receives limb l. The lines of both are `stride` apart, which is a multiple of four vectors.
    pub(crate) fn reconstruct(&self, residues: &mut [u64], limbs: &mut [u64], stride: usize, len: usize) {
        with_lanes!(
            self.isa,
            |s| for at in batch_starts(s, len) {
                self.split_residues(s, &mut residues[at..], stride);
                self.sum_digits_32(s, &residues[at..], &mut limbs[at..], stride);
            },
            ifma => for at in batch_starts(s, len) {
                self.append_quotients_52(s, &mut residues[at..], stride);
                self.sum_digits_52(s, &residues[at..], &mut limbs[at..], stride);
            }
        );
    }

    /// Writes the line of q after the lines of residues, which are as in [`reconstruct`](Self::reconstruct).
    pub(crate) fn append_quotients(&self, residues: &mut [u64], stride: usize, len: usize) {
        with_lanes!(
            self.isa,
            |s| for at in batch_starts(s, len) {
                self.append_quotients_32(s, &mut residues[at..], stride);
            },
            ifma => for at in batch_starts(s, len) {
                self.append_quotients_52(s, &mut residues[at..], stride);
            }
        );
    }
}

/// The position of the first integer of each batch.
#[inline(always)]
fn batch_starts<S: Simd64>(_: S, len: usize) -> impl Iterator<Item = usize> {
    (0..len).step_by(BATCH * S::LANES)
}

/// The number 1/2, with `point` bits below the point. A sum that starts here is rounded when its fraction is cut off.
#[inline(always)]
fn one_half<S: Simd64>(s: S, point: u32) -> S::W {
    s.splat(1 << (point - 1))
}

/// Adds y/p to `sum`, which has [`POINT_32`] bits below the point. It multiplies the high part of y by ⌊2^80/p⌋.
///
/// ```text
/// 2^80/p < 2^31, so both factors fit the multiplier
/// dropping the low part of y loses less than 2^25/p < 2^-24
/// rounding 2^80/p down loses less than 2^25·2^-55 = 2^-30
/// so the term is short by less than 2^-23
/// ```
#[inline(always)]
fn add_fraction_32<S: Simd64>(s: S, sum: S::W, y: S::W, reciprocal: Reciprocal) -> S::W {
    let short_reciprocal = reciprocal.value >> (RECIPROCAL_POINT - POINT_32 - PART_BITS);
    s.mul_add_halves(sum, s.shr(y, PART_BITS - reciprocal.shift), s.splat(short_reciprocal))
}

/// The table for a 32-bit multiplier, with two rows for each limb of M, which has at most `bits` bits.
///
/// A row holds one 32-bit digit of each M/p_t, then of each 2^25·M/p_t, and then of −M. Those are the weights of the
/// low parts of the residues, of their high parts, and of q.
fn digits_32(count: usize, bits: usize, window: &dyn Fn(usize, usize) -> u64) -> Vec<u64> {
    let low_digit = |bits: u64| u64::from(bits as u32);
    let mut digits = Vec::new();
    for at in (0..bits.next_multiple_of(64)).step_by(32) {
        for t in 0..count {
            digits.push(low_digit(window(t, at)));
        }
        for t in 0..count {
            let shifted = if at == 0 { window(t, 0) << PART_BITS } else { window(t, at - PART_BITS as usize) };
            digits.push(low_digit(shifted));
        }
        digits.push(low_digit(window(count, at)));
    }
    digits
}

/// The table for a 52-bit multiplier, with a row for each 52 bits of M. A row holds one digit of each M/p_t, and then of
/// −M.
fn digits_52(count: usize, bits: usize, window: &dyn Fn(usize, usize) -> u64) -> Vec<u64> {
    let mut digits = Vec::new();
    for row in 0..bits.div_ceil(RADIX_BITS as usize) {
        for t in 0..=count {
            digits.push(window(t, row * RADIX_BITS as usize) & RADIX_MASK);
        }
    }
    digits
}

/// The steps for one batch, on a 32-bit multiplier.
impl Remainders {
    /// Writes the line of q after the lines of residues.
    #[inline(always)]
    fn append_quotients_32<S: Simd64>(&self, s: S, residues: &mut [u64], stride: usize) {
        let mut fractions = [one_half(s, POINT_32); BATCH];
        for (t, &reciprocal) in self.reciprocals.iter().enumerate() {
            let batch = &residues[t * stride..][..BATCH * S::LANES];
            for (v, sum) in fractions.iter_mut().enumerate() {
                *sum = add_fraction_32(s, *sum, s.load(&batch[v * S::LANES..]), reciprocal);
            }
        }
        for (v, &sum) in fractions.iter().enumerate() {
            s.store(&mut residues[self.reciprocals.len() * stride + v * S::LANES..], s.shr(sum, POINT_32));
        }
    }

    /// Replaces the lines of residues by the lines of their low parts, those of their high parts, and the line of q.
    #[inline(always)]
    fn split_residues<S: Simd64>(&self, s: S, residues: &mut [u64], stride: usize) {
        let count = self.reciprocals.len();
        let width = BATCH * S::LANES;
        let part_mask = s.splat((1 << PART_BITS) - 1);
        let (low_parts, high_parts) = residues.split_at_mut(count * stride);
        let mut fractions = [one_half(s, POINT_32); BATCH];
        for (t, &reciprocal) in self.reciprocals.iter().enumerate() {
            let low = &mut low_parts[t * stride..][..width];
            let high = &mut high_parts[t * stride..][..width];
            for (v, sum) in fractions.iter_mut().enumerate() {
                let y = s.load(&low[v * S::LANES..]);
                s.store(&mut low[v * S::LANES..], s.and(y, part_mask));
                s.store(&mut high[v * S::LANES..], s.shr(y, PART_BITS));
                *sum = add_fraction_32(s, *sum, y, reciprocal);
            }
        }
        for (v, &sum) in fractions.iter().enumerate() {
            s.store(&mut high_parts[count * stride + v * S::LANES..], s.shr(sum, POINT_32));
        }
    }

    /// Multiplies the table by the lines that [`split_residues`](Self::split_residues) leaves, two digits at a time.
    ///
    /// The sum for a digit fits a word:
    ///
    /// ```text
    /// part·digit ≤ (2^25 − 1)·(2^32 − 1) < 2^57 − 2^32
    /// 128 such products < 2^64 − 128·2^32
    /// q·digit < 64·2^32, since q ≤ 64
    /// carry < 2^32
    /// sum < 2^64
    /// ```
    #[inline(always)]
    fn sum_digits_32<S: Simd64>(&self, s: S, parts: &[u64], limbs: &mut [u64], stride: usize) {
        let terms = 2 * self.reciprocals.len() + 1;
        let width = BATCH * S::LANES;
        // The product is checked, because the unchecked reads below rest on it.
        let last_line = (terms - 1).checked_mul(stride).expect("the lines lie in memory");
        let parts = &parts[..last_line.saturating_add(width)];
        let zero = s.splat(0);
        let mut carries = [zero; BATCH];
        let mut last_limbs = [zero; BATCH];
        let mut lines = limbs.chunks_mut(stride);
        for two_rows in self.digits.chunks_exact(2 * terms) {
            let Some(line) = lines.next() else { return };
            let (low_digits, high_digits) = two_rows.split_at(terms);
            let mut lows = carries;
            let mut highs = [zero; BATCH];
            for (t, (&low_digit, &high_digit)) in low_digits.iter().zip(high_digits).enumerate() {
                // SAFETY: `t < terms`, so t·stride + width ≤ last_line + width = parts.len().
                let batch = unsafe { parts.get_unchecked(t * stride..t * stride + width) };
                for v in 0..BATCH {
                    let part = s.load(&batch[v * S::LANES..]);
                    lows[v] = s.mul_add_halves(lows[v], part, s.splat(low_digit));
                    highs[v] = s.mul_add_halves(highs[v], part, s.splat(high_digit));
                }
            }
            // The low 64 bits of low + 2^32·high are the limb, and the rest is the carry.
            for v in 0..BATCH {
                carries[v] = s.shr(s.add(highs[v], s.shr(lows[v], 32)), 32);
                last_limbs[v] = s.add(lows[v], s.shl(highs[v], 32));
                s.store(&mut line[v * S::LANES..], last_limbs[v]);
            }
        }
        // Any further limbs extend the sign.
        for line in lines {
            for (v, &limb) in last_limbs.iter().enumerate() {
                s.store(&mut line[v * S::LANES..], s.sign_mask(limb));
            }
        }
    }
}

/// The steps for one batch, on a 52-bit multiplier.
#[cfg_attr(not(any(test, target_arch = "x86_64")), allow(dead_code))]
impl Remainders {
    /// Writes the line of q after the lines of residues.
    ///
    /// The high half of y·⌊2^100/p⌋ is y/p with [`POINT_52`] bits below the point. In units of its last place:
    ///
    /// ```text
    /// rounding 2^100/p down loses less than y/2^52 < 1/4
    /// dropping the low half loses less than 1
    /// so the term is short by less than 2 units, which is 2^-47
    /// ```
    #[inline(always)]
    fn append_quotients_52<S: Simd52>(&self, s: S, residues: &mut [u64], stride: usize) {
        let count = self.reciprocals.len();
        let mut fractions = [one_half(s, POINT_52); BATCH];
        for (t, &reciprocal) in self.reciprocals.iter().enumerate() {
            let batch = &residues[t * stride..][..BATCH * S::LANES];
            for (v, sum) in fractions.iter_mut().enumerate() {
                *sum = s.mul_add_high(
                    *sum,
                    s.shl(s.load(&batch[v * S::LANES..]), reciprocal.shift),
                    s.splat(reciprocal.value),
                );
            }
        }
        for (v, &sum) in fractions.iter().enumerate() {
            s.store(&mut residues[count * stride + v * S::LANES..], s.shr(sum, POINT_52));
        }
    }

    /// Multiplies the table by the lines of the residues and of q, and packs the 52-bit digits into limbs.
    ///
    /// The low halves of the products belong to a digit, and their high halves to its carry. Both sums fit a word:
    ///
    /// ```text
    /// high halves < 65·2^50
    /// carry       < 65·2^50 + 2^12 < 2^57
    /// low halves and the carry < 65·2^52 + 2^57 < 2^59
    /// ```
    #[inline(always)]
    fn sum_digits_52<S: Simd52>(&self, s: S, residues: &[u64], limbs: &mut [u64], stride: usize) {
        const SPARE_BITS: u32 = 64 - RADIX_BITS;
        let count = self.reciprocals.len();
        let zero = s.splat(0);
        let digit_mask = s.splat(RADIX_MASK);
        let mut carries = [zero; BATCH];
        // The limbs under way have their low `filled` bits.
        let mut pending = [zero; BATCH];
        let mut filled = 0;
        let mut lines = limbs.chunks_mut(stride);
        for (d, row) in self.digits.chunks_exact(count + 1).enumerate() {
            let mut lows = carries;
            let mut highs = [zero; BATCH];
            for (t, &weight) in row.iter().enumerate() {
                let batch = &residues[t * stride..][..BATCH * S::LANES];
                for v in 0..BATCH {
                    let y = s.load(&batch[v * S::LANES..]);
                    lows[v] = s.mul_add_low(lows[v], y, s.splat(weight));
                    highs[v] = s.mul_add_high(highs[v], y, s.splat(weight));
                }
            }

            // The top digit is signed, and the others are unsigned.
            let is_top = (d + 1) * (count + 1) == self.digits.len();
            let mut digits = lows;
            for v in 0..BATCH {
                carries[v] = s.add(highs[v], s.shr(lows[v], RADIX_BITS));
                digits[v] =
                    if is_top { s.sar(s.shl(lows[v], SPARE_BITS), SPARE_BITS) } else { s.and(lows[v], digit_mask) };
                pending[v] = s.add(pending[v], s.shl(digits[v], filled));
            }
            filled += RADIX_BITS;
            if filled >= 64 {
                // The limb is full. The top `filled` bits of the digit did not fit, and start the next limb.
                filled -= 64;
                let Some(line) = lines.next() else { return };
                for v in 0..BATCH {
                    s.store(&mut line[v * S::LANES..], pending[v]);
                    pending[v] = s.sar(digits[v], RADIX_BITS - filled);
                }
            }
        }
        // The next limb takes what is pending, and any after it extend the sign.
        for line in lines {
            for (v, limb) in pending.iter_mut().enumerate() {
                s.store(&mut line[v * S::LANES..], *limb);
                *limb = s.sar(*limb, 63);
            }
        }
    }
}
