//! From residues modulo several primes to limbs, by the explicit Chinese remainder theorem.

use super::arithmetic::Arithmetic;
use super::{Field, Root, VECTOR, with_arithmetic};
use crate::kernel::isa::{Isa, with_lanes};
use crate::kernel::simd::{Simd52, Simd64};

/// Without a 52-bit multiplier, a residue is cut into two parts of this many bits.
const PART_BITS: u32 = Field::PRIME_BITS / 2;

/// The bits below the point in Σ y/p. It starts at a half, which rounds it.
const POINT: u32 = 55;

/// Adds y/p, short by less than 2^-23.
#[inline(always)]
fn add_fraction<S: Simd64>(s: S, sum: S::W, y: S::W, reciprocal: u64) -> S::W {
    s.mul_add_halves(sum, s.shr(y, PART_BITS), s.splat(reciprocal >> (100 - POINT - PART_BITS)))
}

/// The table for up to 64 primes above 2^49 whose product is M.
#[derive(Debug)]
pub(crate) struct Remainders {
    isa: Isa,
    /// 2^100/p for each prime.
    reciprocals: Vec<u64>,
    /// A row for each digit, of 52 bits or 32: that digit of the weight of each part of each residue, then of −M.
    digits: Vec<u64>,
}

impl Remainders {
    /// `window(t, at)` gives the 64 bits from bit `at` on of M/p for prime t, and after the last prime, of −M.
    pub(crate) fn new(isa: Isa, primes: &[u64], window: impl Fn(usize, usize) -> u64) -> Self {
        let (count, mut digits) = (primes.len(), Vec::new());
        if isa.has_ifma() {
            (0..count).for_each(|d| digits.extend((0..=count).map(|t| window(t, 52 * d) << 12 >> 12)));
        } else {
            for at in (0..(Field::PRIME_BITS as usize * count).next_multiple_of(64)).step_by(32) {
                let shifted =
                    |t| at.checked_sub(PART_BITS as usize).map_or(window(t, 0) << PART_BITS, |at| window(t, at));
                let row = (0..count).map(|t| window(t, at)).chain((0..count).map(shifted)).chain([window(count, at)]);
                digits.extend(row.map(|digit| digit << 32 >> 32));
            }
        }
        Self {
            isa,
            reciprocals: primes.iter().map(|&prime| ((1u128 << 100) / u128::from(prime)) as u64).collect(),
            digits,
        }
    }

    /// Finds the integers Σ y·M/p − q·M nearest to zero, which must be below (1/2 − 2^-16)·M in size. Line t of
    /// `residues` holds the y of prime t, and there is room for as many lines again and one more. Line l of `limbs` gets
    /// limb l. The lines of both are `stride` apart, which is a multiple of four vectors, and `len` of each are used.
    pub(crate) fn reconstruct(&self, residues: &mut [u64], limbs: &mut [u64], stride: usize, len: usize) {
        #[inline(always)]
        fn starts<S: Simd64>(_: S, len: usize) -> impl Iterator<Item = usize> {
            (0..len.next_multiple_of(VECTOR)).step_by(4 * S::LANES)
        }
        with_lanes!(
            self.isa,
            |s| for at in starts(s, len) {
                self.on_halves(s, &mut residues[at..], &mut limbs[at..], stride);
            },
            ifma => for at in starts(s, len) {
                self.on_digits(s, &mut residues[at..], &mut limbs[at..], stride);
            }
        );
    }

    /// The same integers modulo that of `field`, which need not be a prime. `weights` holds each M/p and then −M.
    /// That modulus is below 2^50, so a convolution of its residues takes at most four primes.
    pub(crate) fn reduce(&self, field: Field, weights: &[Root], residues: &[u64], stride: usize, to: &mut [u64]) {
        #[inline(always)]
        fn run<F: Arithmetic>(
            f: F,
            table: &Remainders,
            weights: &[Root],
            residues: &[u64],
            stride: usize,
            to: &mut [u64],
        ) {
            let (s, (last, weights)) = (f.simd(), weights.split_last().expect("that of −M"));
            assert!(weights.len() < F::TERMS);
            for (at, to) in (0..).step_by(F::LANES).zip(to.chunks_exact_mut(F::LANES)) {
                let (mut quotient, mut sum) = (s.splat(1 << (POINT - 1)), f.empty_sum());
                for (t, (&reciprocal, weight)) in table.reciprocals.iter().zip(weights).enumerate() {
                    let y = s.load(&residues[t * stride + at..]);
                    quotient = add_fraction(s, quotient, y, reciprocal);
                    sum = f.add_product(sum, f.lift(y), s.splat(weight.value));
                }
                sum = f.add_product(sum, f.lift(s.shr(quotient, POINT)), s.splat(last.value));
                s.store(to, f.to_integer(f.finish(sum)));
            }
        }
        with_arithmetic!(field, |f| run(f, self, weights, residues, stride, to));
    }

    /// Four vectors of integers, on a multiplier of 32 bits.
    #[inline(always)]
    fn on_halves<S: Simd64>(&self, s: S, residues: &mut [u64], limbs: &mut [u64], stride: usize) {
        let (count, zero) = (self.reciprocals.len(), s.splat(0));
        let (lows, highs) = residues.split_at_mut(count * stride);
        let mut quotients = [s.splat(1 << (POINT - 1)); 4];
        for (t, &reciprocal) in self.reciprocals.iter().enumerate() {
            let (low, high) = (&mut lows[t * stride..][..4 * S::LANES], &mut highs[t * stride..][..4 * S::LANES]);
            for (v, quotient) in quotients.iter_mut().enumerate() {
                let y = s.load(&low[v * S::LANES..]);
                s.store(&mut low[v * S::LANES..], s.and(y, s.splat((1 << PART_BITS) - 1)));
                s.store(&mut high[v * S::LANES..], s.shr(y, PART_BITS));
                *quotient = add_fraction(s, *quotient, y, reciprocal);
            }
        }
        for (v, &quotient) in quotients.iter().enumerate() {
            s.store(&mut highs[count * stride + v * S::LANES..], s.shr(quotient, POINT));
        }

        // 128 products of 25 bits by 32 stay 128·2^32 below 2^64. That leaves room for q ≤ 64 times a digit, and a carry.
        let (terms, mut carries, mut last) = (2 * count + 1, [zero; 4], [zero; 4]);
        let (mut lines, residues) = (limbs.chunks_mut(stride), &residues[..(terms - 1) * stride + 4 * S::LANES]);
        for rows in self.digits.chunks_exact(2 * terms) {
            let Some(line) = lines.next() else { return };
            let (mut lows, mut highs) = (carries, [zero; 4]);
            for (t, (&low, &high)) in rows[..terms].iter().zip(&rows[terms..]).enumerate() {
                // SAFETY: `t < terms`, and `residues` was cut to end with these four vectors of the last line.
                let parts = unsafe { residues.get_unchecked(t * stride..t * stride + 4 * S::LANES) };
                for v in 0..4 {
                    let y = s.load(&parts[v * S::LANES..]);
                    (lows[v], highs[v]) =
                        (s.mul_add_halves(lows[v], y, s.splat(low)), s.mul_add_halves(highs[v], y, s.splat(high)));
                }
            }
            for v in 0..4 {
                (carries[v], last[v]) =
                    (s.shr(s.add(highs[v], s.shr(lows[v], 32)), 32), s.add(lows[v], s.shl(highs[v], 32)));
                s.store(&mut line[v * S::LANES..], last[v]);
            }
        }
        for line in lines {
            for (v, &last) in last.iter().enumerate() {
                s.store(&mut line[v * S::LANES..], s.sign_mask(last));
            }
        }
    }

    /// The same on a multiplier of 52 bits.
    #[cfg_attr(not(any(test, target_arch = "x86_64")), allow(dead_code))]
    #[inline(always)]
    fn on_digits<S: Simd52>(&self, s: S, residues: &mut [u64], limbs: &mut [u64], stride: usize) {
        let (count, zero, mask) = (self.reciprocals.len(), s.splat(0), s.splat((1 << 52) - 1));
        // Σ y/p with 48 bits below the point, short by less than 2 for each prime, and a half to round it.
        let mut quotients = [s.splat(1 << 47); 4];
        for (t, &reciprocal) in self.reciprocals.iter().enumerate() {
            let line = &residues[t * stride..][..4 * S::LANES];
            for (v, quotient) in quotients.iter_mut().enumerate() {
                *quotient = s.mul_add_high(*quotient, s.load(&line[v * S::LANES..]), s.splat(reciprocal));
            }
        }
        for (v, &quotient) in quotients.iter().enumerate() {
            s.store(&mut residues[count * stride + v * S::LANES..], s.shr(quotient, 48));
        }

        let (mut carries, mut pending, mut filled) = ([zero; 4], [zero; 4], 0);
        let mut lines = limbs.chunks_mut(stride);
        for (d, row) in self.digits.chunks_exact(count + 1).enumerate() {
            let (mut lows, mut highs) = (carries, [zero; 4]);
            for (t, &digit) in row.iter().enumerate() {
                let line = &residues[t * stride..][..4 * S::LANES];
                for v in 0..4 {
                    let y = s.load(&line[v * S::LANES..]);
                    (lows[v], highs[v]) =
                        (s.mul_add_low(lows[v], y, s.splat(digit)), s.mul_add_high(highs[v], y, s.splat(digit)));
                }
            }
            for v in 0..4 {
                carries[v] = s.add(highs[v], s.shr(lows[v], 52));
                lows[v] = if d + 1 < count { s.and(lows[v], mask) } else { s.sar(s.shl(lows[v], 12), 12) };
                pending[v] = s.add(pending[v], s.shl(lows[v], filled));
            }
            filled += 52;
            if filled >= 64 {
                filled -= 64;
                let Some(line) = lines.next() else { return };
                for v in 0..4 {
                    s.store(&mut line[v * S::LANES..], pending[v]);
                    pending[v] = s.sar(lows[v], 52 - filled);
                }
            }
        }
        for line in lines {
            for (v, pending) in pending.iter_mut().enumerate() {
                s.store(&mut line[v * S::LANES..], *pending);
                *pending = s.sar(*pending, 63);
            }
        }
    }
}
