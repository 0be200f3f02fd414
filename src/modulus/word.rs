//! Arithmetic modulo one machine word, for building tables.

use num_integer::Integer;

/// The inverse of `x` modulo `modulus`, if there is one.
pub(crate) fn inverse(x: u64, modulus: u64) -> Option<u64> {
    let found = i128::from(x).extended_gcd(&i128::from(modulus));
    (found.gcd == 1).then(|| found.x.rem_euclid(modulus.into()) as u64)
}

/// The inverse of an odd number modulo 2^64, by Newton's iteration: each step doubles the 3 right bits of the start.
pub(crate) const fn wrapping_inverse(x: u64) -> u64 {
    let (mut inverse, mut bits) = (x, 3);
    while bits < 64 {
        (inverse, bits) = (inverse.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(inverse))), 2 * bits);
    }
    inverse
}
