//! Products of a few short entries: unrolled loops, and no planning.

use super::cost;
use crate::kernel::{Isa, Level};
use crate::storage::{Output, Run, Span, Word, extension, negate};
use crate::{IntMatrix, IntView, Result};
use std::array::from_fn;

type Route = fn(Isa, IntView, IntView) -> Result<IntMatrix>;

/// The function for this product, if it is this small.
#[inline(always)]
pub(super) fn route(isa: Isa, a: IntView, b: IntView) -> Option<Route> {
    let (side, bits) = (a.nrows().max(a.ncols()).max(b.ncols()), a.span().bits.max(b.span().bits));
    if a.ncols() != b.nrows() || a.len() == 0 || b.len() == 0 {
        return None;
    }
    let products = || bits.div_ceil(64).saturating_pow(2).saturating_mul(a.len()).saturating_mul(b.ncols());
    Some(match bits.div_ceil(64) {
        1 if bits <= 32 && side <= 2 => on_half_words::<2>,
        1 if bits <= 32 && side <= 4 => on_half_words::<4>,
        1 if bits <= 32 && side <= 8 && isa.level() == Level::Avx512 => on_half_words::<8>,
        1 if side <= 4 || bits > 32 && products() <= 12 => on_limbs::<1, 3>,
        1 => return None,
        limbs if products() > cost::tiny_limb_products(isa) || side > 8 && (limbs > 3 || a.ncols() > 8) => return None,
        2 => on_limbs::<2, 5>,
        3 => on_limbs::<3, 7>,
        4 => on_limbs::<4, 9>,
        5 => on_limbs::<5, 11>,
        6 => on_limbs::<6, 13>,
        7 | 8 => on_limbs::<8, 17>,
        _ => return None,
    })
}

/// The entries of `view`, padded with zeros.
#[inline(always)]
fn load<const N: usize>(view: IntView) -> [[i32; N]; N] {
    #[inline(always)]
    fn fill<T: Word, const N: usize>(words: &[T], stride: usize, (rows, cols): (usize, usize)) -> [[i32; N]; N] {
        let mut lines = [[0; N]; N];
        for (i, line) in lines.iter_mut().enumerate().take(rows) {
            let row = &words[i * stride..][..cols];
            *line = if cols == N { from_fn(|j| row[j].as_()) } else { from_fn(|j| row.get(j).map_or(0, |x| x.as_())) };
        }
        lines
    }
    match view.strided() {
        (Run::I8(words), stride) => fill(words, stride, view.shape()),
        (Run::I16(words), stride) => fill(words, stride, view.shape()),
        (Run::I32(words), stride) => fill(words, stride, view.shape()),
        _ => unreachable!("entries of at most 32 bits are stored in at most 4 bytes"),
    }
}

/// A row of the result is one vector. The low and the high halves of the products are summed apart, so nothing carries.
fn on_half_words<const N: usize>(isa: Isa, a: IntView, b: IntView) -> Result<IntMatrix> {
    let (m, n) = (a.nrows(), b.ncols());
    // Each row is written whole, and the next one overwrites its padding.
    let mut limbs = Vec::with_capacity(2 * (m * n + N));
    let span = isa.vectorize(
        #[inline(always)]
        || {
            let (left, right) = (load::<N>(a), load::<N>(b));
            let (mut low_sizes, mut high_sizes, mut signs, mut long) = ([0; N], [0; N], [0; N], [0; N]);
            for row in &left[..m] {
                let (mut lows, mut highs, mut pairs) = ([0i64; N], [-(N as i64) << 31; N], [[0; 2]; N]);
                for (&x, line) in row.iter().zip(&right) {
                    for j in 0..N {
                        // Adding 2^63 spares a signed shift, which AVX2 lacks. `highs` starts low to make up for it.
                        let product = (i64::from(x) * i64::from(line[j])) as u64 ^ (1 << 63);
                        (lows[j], highs[j]) =
                            (lows[j] + (product & 0xffff_ffff) as i64, highs[j] + (product >> 32) as i64);
                    }
                }
                for j in 0..N {
                    let (low, high) =
                        (lows[j].wrapping_add(highs[j] << 32) as u64, ((highs[j] + (lows[j] >> 32)) >> 32) as u64);
                    let sign = extension(high);
                    (low_sizes[j], high_sizes[j]) = (low_sizes[j] | (low ^ sign), high_sizes[j] | (high ^ sign));
                    (signs[j], long[j]) = (signs[j] | sign, long[j] + usize::from(high != extension(low)));
                    pairs[j] = [low, high];
                }
                limbs.extend_from_slice(pairs.as_flattened());
                limbs.truncate(limbs.len() - 2 * (N - n));
            }
            let any = |lanes: [u64; N]| u128::from(lanes.into_iter().fold(0, |any, lane| any | lane));
            let bits = 129 - (any(low_sizes) | (any(high_sizes) << 64)).leading_zeros() as usize;
            Span { bits, negative: any(signs) != 0, limbs: m * n + long.into_iter().sum::<usize>() }
        },
    );
    Ok(IntMatrix::from_storage(m, n, Output::from_limbs(m * n, 2, limbs).finish_with(span)?))
}

/// Entries of `L` limbs, as magnitudes with signs. `W = 2·L + 1` limbs hold every sum.
fn on_limbs<const L: usize, const W: usize>(_: Isa, a: IntView, b: IntView) -> Result<IntMatrix> {
    let (m, k, n) = (a.nrows(), a.ncols(), b.ncols());
    let mut factors: Vec<([u64; L], u64)> = Vec::with_capacity(a.len() + b.len());
    for view in [a, b] {
        for i in 0..view.nrows() {
            factors.extend(view.row(i).iter().map(|entry| {
                let mut limbs: [u64; L] = from_fn(|at| entry.limb(at));
                let sign = extension(limbs[L - 1]);
                if sign != 0 {
                    negate(&mut limbs);
                }
                (limbs, sign)
            }));
        }
    }
    let (left, right) = factors.split_at(a.len());
    let mut limbs = Vec::with_capacity(m * n * W);
    for row in left.chunks_exact(k) {
        for j in 0..n {
            let mut sum = [0u64; W];
            for (t, (x, x_sign)) in row.iter().enumerate() {
                let (y, y_sign) = &right[t * n + j];
                let mut product = [0u64; W];
                for (i, &x) in x.iter().enumerate() {
                    for (at, &y) in y.iter().enumerate() {
                        let total =
                            u128::from(x) * u128::from(y) + u128::from(product[i + at]) + u128::from(product[i + L]);
                        (product[i + at], product[i + L]) = (total as u64, (total >> 64) as u64);
                    }
                }
                let sign = x_sign ^ y_sign;
                let mut carry = sign & 1;
                for (limb, product) in sum.iter_mut().zip(product) {
                    let total = u128::from(*limb) + u128::from(product ^ sign) + u128::from(carry);
                    (*limb, carry) = (total as u64, (total >> 64) as u64);
                }
            }
            limbs.extend(sum);
        }
    }
    let span = Run::Limbs { width: W, limbs: &limbs }.span();
    Ok(IntMatrix::from_storage(m, n, Output::from_limbs(m * n, W, limbs).finish_with(span)?))
}
