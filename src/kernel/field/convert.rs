//! From digits to residues, and from residues modulo several primes to limbs.

use super::arithmetic::Arithmetic;
use super::{Field, Root, VECTOR, with_arithmetic};
use crate::kernel::isa::Isa;
use crate::kernel::simd::Simd52;

impl Field {
    /// Sets `to` to Σ digit_d·`weights[d]`, wide. The lines of digits are `stride` apart, and `weights[0]` is 1. A first
    /// digit is below the prime in size.
    pub(crate) fn residues(self, digits: &[u64], stride: usize, weights: &[Root], to: &mut [u64]) {
        with_arithmetic!(self, |f| residues(f, digits, stride, weights, to));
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

#[inline(always)]
fn residues<F: Arithmetic>(f: F, digits: &[u64], stride: usize, weights: &[Root], to: &mut [u64]) {
    for (at, to) in (0..).step_by(F::LANES).zip(to.chunks_exact_mut(F::LANES)) {
        let mut value = f.lift(f.load(&digits[at..]));
        if weights.len() <= 4 {
            for (d, &weight) in weights.iter().enumerate().skip(1) {
                let term = f.mul(f.lift(f.load(&digits[d * stride + at..])), f.splat_root(weight));
                value = f.add(if d == 1 { value } else { f.reduce(value) }, term);
            }
        } else {
            for (batch, weights) in weights[1..].chunks(F::TERMS).enumerate() {
                let mut sum = f.empty_sum();
                for (d, weight) in (1 + batch * F::TERMS..).zip(weights) {
                    sum = f.add_product(sum, f.lift(f.load(&digits[d * stride + at..])), f.splat_root(*weight).0);
                }
                value = f.add(f.reduce(value), f.finish(sum));
            }
        }
        f.store(to, value);
    }
}

/// The table of the explicit Chinese remainder theorem, for up to 64 primes above 2^49 whose product is M.
#[derive(Debug)]
pub(crate) struct Remainders {
    /// 2^100/p for each prime.
    pub(crate) reciprocals: Vec<u64>,
    /// A row for each digit of 52 bits, of which there are as many as primes: that digit of each M/p, then of −M.
    pub(crate) digits: Vec<u64>,
    /// The same in as many limbs as M has.
    pub(crate) limbs: Vec<u64>,
}

impl Remainders {
    /// Finds the integers Σ y·M/p − q·M nearest to zero, which must be below (1/2 − 2^-40)·M in size. Line t of
    /// `residues` holds the y of prime t, and there is room for one more. Line l of `limbs` gets limb l. The lines of
    /// both are `stride` apart, and `len` of each are used.
    pub(crate) fn reconstruct(&self, isa: Isa, residues: &mut [u64], limbs: &mut [u64], stride: usize, len: usize) {
        #[cfg(any(test, target_arch = "x86_64"))]
        #[inline(always)]
        fn run<S: Simd52>(
            s: S,
            table: &Remainders,
            residues: &mut [u64],
            limbs: &mut [u64],
            stride: usize,
            len: usize,
        ) {
            s.vectorize(
                #[inline(always)]
                || {
                    for at in (0..len.next_multiple_of(VECTOR)).step_by(4 * S::LANES) {
                        table.four_vectors(s, &mut residues[at..], &mut limbs[at..], stride);
                    }
                },
            );
        }
        match isa {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(token) if token.ifma().is_some() => {
                run(token.ifma().expect("checked"), self, residues, limbs, stride, len)
            }
            #[cfg(test)]
            Isa::Avx512Model => run(crate::kernel::model::Model64::<8>, self, residues, limbs, stride, len),
            _ => isa.vectorize(
                #[inline(always)]
                // A constant count unrolls the loops.
                || match self.reciprocals.len() {
                    2 => self.by_limbs::<2>(2, residues, limbs, stride, len),
                    3 => self.by_limbs::<3>(3, residues, limbs, stride, len),
                    4 => self.by_limbs::<4>(4, residues, limbs, stride, len),
                    count => self.by_limbs::<64>(count, residues, limbs, stride, len),
                },
            ),
        }
    }

    /// One integer at a time, for a CPU with no vector multiplier of 52 bits. `count` primes are at most `MOST`.
    #[inline(always)]
    fn by_limbs<const MOST: usize>(
        &self,
        count: usize,
        residues: &[u64],
        limbs: &mut [u64],
        stride: usize,
        len: usize,
    ) {
        let (own, lines, mut factors) = ((50 * count).div_ceil(64), limbs.len().div_ceil(stride), [0; MOST]);
        let (table, reciprocals) = (&self.limbs[..own * (count + 1)], &self.reciprocals[..count]);
        // Up to 65 products of 50 bits by 64, and a carry, fit 128 bits.
        let dot = |x: &[u64], y: &[u64]| x.iter().zip(y).map(|(&x, &y)| u128::from(x) * u128::from(y)).sum::<u128>();
        for at in 0..len.next_multiple_of(VECTOR) {
            (0..count).for_each(|t| factors[t] = residues[t * stride + at]);
            // Σ y/p with 100 bits below the point, short by less than 2^50 for each prime, and a half to round it.
            let quotient = ((dot(&factors[..count], reciprocals) + (1 << 99)) >> 100) as u64;
            let (mut sum, mut limb) = (0, 0);
            for (line, row) in table.chunks_exact(count + 1).enumerate() {
                sum += dot(&factors[..count], row) + u128::from(quotient) * u128::from(row[count]);
                (limb, sum) = (sum as u64, sum >> 64);
                if line < lines {
                    limbs[line * stride + at] = limb;
                }
            }
            (own..lines).for_each(|line| limbs[line * stride + at] = (limb as i64 >> 63) as u64);
        }
    }

    #[cfg_attr(not(any(test, target_arch = "x86_64")), allow(dead_code))]
    #[inline(always)]
    fn four_vectors<S: Simd52>(&self, s: S, residues: &mut [u64], limbs: &mut [u64], stride: usize) {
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
