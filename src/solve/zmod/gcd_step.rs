//! Euclid's algorithm on two entries, as one step on the rows or the columns that hold them.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// The map from (x, y) to (a·x + b·y, c·x + d·y), whose determinant is 1.
pub(super) struct GcdStep {
    a: BigInt,
    b: BigInt,
    c: BigInt,
    d: BigInt,
}

impl GcdStep {
    /// Makes the step that takes (x, y) to (their gcd, 0).
    pub(super) fn new(x: &BigInt, y: &BigInt) -> Self {
        if !x.is_zero() && y.is_multiple_of(x) {
            return Self { a: BigInt::one(), b: BigInt::ZERO, c: -y / x, d: BigInt::one() };
        }
        let bezout = x.extended_gcd(y);
        Self { a: bezout.x, b: bezout.y, c: -y / &bezout.gcd, d: x / &bezout.gcd }
    }

    /// Applies the step to two residues.
    pub(super) fn apply(&self, x: &mut BigInt, y: &mut BigInt, modulus: &BigInt) {
        if x.is_zero() && y.is_zero() {
            return;
        }
        let new_x = (&self.a * &*x + &self.b * &*y).mod_floor(modulus);
        *y = (&self.c * &*x + &self.d * &*y).mod_floor(modulus);
        *x = new_x;
    }
}
