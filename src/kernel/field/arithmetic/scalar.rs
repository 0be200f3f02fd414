//! Arithmetic on single words, for constants that are made once.

/// `x·y` modulo `modulus`.
pub(crate) fn mul_modulo(x: u64, y: u64, modulus: u64) -> u64 {
    (u128::from(x) * u128::from(y) % u128::from(modulus)) as u64
}

/// The inverse of `x` modulo a number that is no smaller, if there is one. It is at most half of the modulus in size.
///
/// It is found by the extended Euclidean algorithm. Modulo m, each remainder is x times its factor.
#[inline]
pub(crate) fn inverse_modulo(x: u64, modulus: u64) -> Option<i64> {
    let mut previous_remainder = modulus;
    let mut previous_factor = 0i64;
    let mut remainder = x;
    let mut factor = 1i64;
    while remainder > 1 {
        let quotient = (previous_remainder / remainder) as i64;
        let next_remainder = previous_remainder % remainder;
        let next_factor = previous_factor.wrapping_sub(quotient.wrapping_mul(factor));
        previous_remainder = remainder;
        previous_factor = factor;
        remainder = next_remainder;
        factor = next_factor;
    }
    if modulus == 1 { Some(0) } else { (remainder == 1).then_some(factor) }
}

/// The quotient and the remainder of x·2^`bits` by `modulus`. `x` is below the modulus, and `bits` is at most 64.
pub(super) fn divide_shifted(x: u64, bits: u32, modulus: u64) -> (u64, u64) {
    let shifted = u128::from(x) << bits;
    ((shifted / u128::from(modulus)) as u64, (shifted % u128::from(modulus)) as u64)
}

/// The inverse of an odd number modulo 2^64, by Newton's iteration.
pub(crate) const fn wrapping_inverse(x: u64) -> u64 {
    // An odd number is its own inverse modulo 8, and each step doubles the number of right bits.
    let mut inverse = x;
    let mut right_bits = 3;
    while right_bits < 64 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(inverse)));
        right_bits *= 2;
    }
    inverse
}
