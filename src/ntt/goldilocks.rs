//! The transform modulo p = 2^64 − 2^32 + 1, in passes that only shift.
//!
//! p divides 2^96 + 1, so 8 is a root of order 64. A pass is six levels of shifts, and only the twiddle factors between
//! passes are general products.

use super::cost;

pub(crate) const PRIME: u64 = u64::MAX - EPSILON + 1;

/// 2^64 modulo p.
const EPSILON: u64 = (1 << 32) - 1;

/// log2 of the longest transform.
pub(crate) const MAX_BITS: u32 = 32;

const RADIX: usize = 64;

/// The time of three transforms.
pub(crate) fn nanos(len: usize) -> f64 {
    2000.0 + 1.5 * len as f64 * (f64::from(len.ilog2()) + 2.0) * cost::GOLDILOCKS_BUTTERFLY
}

#[inline(always)]
fn sub(x: u64, y: u64) -> u64 {
    let (difference, borrow) = x.overflowing_sub(y);
    difference.wrapping_sub(EPSILON * u64::from(borrow))
}

#[inline(always)]
fn add(x: u64, y: u64) -> u64 {
    sub(x, PRIME - y)
}

/// As 2^64 = 2^32 − 1 and 2^96 = −1.
#[inline(always)]
fn reduce(x: u128) -> u64 {
    let (low, middle, high) = (x as u64, (x >> 64) as u64 & EPSILON, (x >> 96) as u64);
    add(sub(if low >= PRIME { low - PRIME } else { low }, high), (middle << 32) - middle)
}

#[inline(always)]
fn mul(x: u64, y: u64) -> u64 {
    reduce(u128::from(x) * u128::from(y))
}

/// `x·2^by`, for `by` below 96.
#[inline(always)]
fn shift(x: u64, by: usize) -> u64 {
    if by < 64 { reduce(u128::from(x) << by) } else { reduce(u128::from(reduce(u128::from(x) << 32)) << (by - 32)) }
}

fn pow(x: u64, exponent: u64) -> u64 {
    crate::modulus::word::pow(x, exponent, PRIME)
}

/// Replaces `x` by its cyclic convolution with `y`, or with itself. The length is a power of two.
pub(crate) fn convolve(x: &mut [u64], y: Option<&mut [u64]>) {
    // 7 generates the group. Among the odd powers of its root of order 2^32 is one above the root 8.
    let any = pow(7, PRIME >> MAX_BITS);
    let sixty_fourth = pow(any, 1 << (MAX_BITS - 6));
    let odd = (1..RADIX as u64).find(|&odd| pow(sixty_fourth, odd) == 8).expect("8 has order 64");
    let root = pow(any, odd << (MAX_BITS - x.len().ilog2()));
    let over_len = PRIME - (PRIME - 1) / x.len() as u64;
    transform::<false>(x, root);
    match y {
        Some(y) => {
            transform::<false>(y, root);
            x.iter_mut().zip(y).for_each(|(x, y)| *x = mul(mul(*x, *y), over_len));
        }
        None => x.iter_mut().for_each(|x| *x = mul(mul(*x, *x), over_len)),
    }
    transform::<true>(x, pow(root, x.len() as u64 - 1));
}

/// A pass down the columns of up to 64 rows, the twiddle factors, then each row. Rows stand in bit-reversed order.
fn transform<const INVERSE: bool>(data: &mut [u64], root: u64) {
    let rows = data.len().min(RADIX);
    let cols = data.len() / rows;
    if !INVERSE {
        shift_pass::<false>(data, rows);
    }
    if cols > 1 {
        let (inner, mut step) = ((0..rows.ilog2()).fold(root, |power, _| mul(power, power)), 1);
        for frequency in 0..rows {
            let row = &mut data[(frequency.reverse_bits() >> (usize::BITS - rows.ilog2())) * cols..][..cols];
            if INVERSE {
                transform::<true>(row, inner);
            }
            row.iter_mut().fold(1, |twiddle, x| {
                *x = mul(*x, twiddle);
                mul(twiddle, step)
            });
            if !INVERSE {
                transform::<false>(row, inner);
            }
            step = mul(step, root);
        }
    }
    if INVERSE {
        shift_pass::<true>(data, rows);
    }
}

fn shift_pass<const INVERSE: bool>(data: &mut [u64], rows: usize) {
    let cols = data.len() / rows;
    for level in 0..rows.ilog2() {
        let half = if INVERSE { 1 << level } else { rows >> (level + 1) };
        for block in data.chunks_exact_mut(2 * half * cols) {
            let (lo, hi) = block.split_at_mut(half * cols);
            for (row, (lo, hi)) in lo.chunks_exact_mut(cols).zip(hi.chunks_exact_mut(cols)).enumerate() {
                let by = (96 * row) >> half.ilog2();
                for (x, y) in lo.iter_mut().zip(hi) {
                    (*x, *y) = match by {
                        0 => (add(*x, *y), sub(*x, *y)),
                        // 2^-by = −2^(96 − by).
                        _ if INVERSE => (sub(*x, shift(*y, 96 - by)), add(*x, shift(*y, 96 - by))),
                        _ => (add(*x, *y), shift(sub(*x, *y), by)),
                    };
                }
            }
        }
    }
}
