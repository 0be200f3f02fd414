//! From columns of sums of digit products to limbs. Each lane of a vector works on another integer.

use crate::kernel::isa::{Isa, with_lanes};
use crate::kernel::simd::Simd64;

/// Carries `len` integers. Each column and each limb is a line of them, and the lines are `stride` apart.
pub(crate) fn carry_lines(isa: Isa, digit_bits: u32, columns: &[u64], limbs: &mut [u64], stride: usize, len: usize) {
    with_lanes!(isa, |simd| carry_each_vector(simd, digit_bits, columns, limbs, stride, len));
}

#[inline(always)]
fn carry_each_vector<S: Simd64>(simd: S, bits: u32, columns: &[u64], limbs: &mut [u64], stride: usize, len: usize) {
    for at in (0..len).step_by(S::LANES) {
        carry_columns(simd, bits, columns[at..].chunks(stride), limbs[at..].chunks_mut(stride));
    }
}

/// Sets `limbs` to Σ column_c·2^(b·c) modulo their range, for digits of b = `bits` bits.
///
/// A carry needs a signed shift of 64-bit lanes, which AVX2 lacks. So each column is taken with 2^63 added:
///
/// ```text
/// −2^63 < column + carry        < 2^63
///     0 < column + carry + 2^63 < 2^64
/// ```
///
/// That leaves the digit as it is, and makes the next carry 2^(63 − b) too large. The next column is given so much
/// less to make up for it.
#[inline(always)]
pub(super) fn carry_columns<'a, S: Simd64>(
    simd: S,
    bits: u32,
    mut columns: impl Iterator<Item = &'a [u64]>,
    limbs: impl Iterator<Item = &'a mut [u64]>,
) {
    let mask = simd.splat((1 << bits) - 1);
    let carry_excess = 1 << (63 - bits);
    let column_bias = simd.splat((1 << 63) - carry_excess);

    let mut carry = simd.splat(carry_excess);
    let mut digit = simd.splat(0);
    let mut filled_bits = 0;
    for limb in limbs {
        // The limb starts with those top bits of the last digit that did not fit the limb before.
        let mut value = simd.shr(digit, bits - filled_bits);
        while filled_bits < 64 {
            let biased_column = match columns.next() {
                Some(column) => simd.add(simd.load(column), column_bias),
                None => column_bias,
            };
            let sum = simd.add(carry, biased_column);
            digit = simd.and(sum, mask);
            carry = simd.shr(sum, bits);
            value = simd.add(value, simd.shl(digit, filled_bits));
            filled_bits += bits;
        }
        simd.store(limb, value);
        filled_bits -= 64;
    }
}
