//! Arithmetic modulo one machine word, for building tables.

use num_integer::Integer;

/// The inverse of `x` modulo `modulus`, if there is one.
pub(crate) fn inverse(x: u64, modulus: u64) -> Option<u64> {
    let found = i128::from(x).extended_gcd(&i128::from(modulus));
    (found.gcd == 1).then(|| found.x.rem_euclid(modulus.into()) as u64)
}
