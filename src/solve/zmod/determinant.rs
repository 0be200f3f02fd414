//! The determinant modulo any number M, which is factored only as far as the entries show factors of it.
//!
//! Elimination goes on while there are units. When none is left, either a factor of M divides all the entries, and is
//! taken out, or some entry splits M into coprime parts. So all the work is that of elimination.

use super::elimination::{ELIMINATION, Elimination};
use crate::bigint::euclid::Euclid;
use crate::bigint::gcd::{gcd, gcd_of_all, gcd_over_base};
use crate::matrix::IntMatrix;
use crate::rings::footprint::Footprint;
use crate::rings::residue::balance;
use crate::rings::{ModMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::solve::field::pluq::Form;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// Computes the determinant of a square matrix, from 0 to M − 1.
pub(crate) fn det(context: Context, a: &ModMatrix) -> Result<BigInt> {
    let modulus = a.modulus();
    let elimination = Elimination::new(context, a, None, Form::UntilSingular)?;
    if elimination.is_complete {
        return Ok(if elimination.pluq.rank == a.nrows() { elimination.signed_pivot_product() } else { BigInt::ZERO });
    }
    let (mut factor, mut rest) = split_off_units(elimination)?;
    let context = context.inner().holding(a.stored_bytes());
    loop {
        // The determinant is `factor` times that of the rest, which matters only modulo what `factor` leaves of M.
        let working = modulus / gcd(modulus, &factor)?;
        if rest.nrows() == 0 || working.is_one() {
            return Ok(factor);
        }
        rest = balance(context, rest, &working)?;
        if rest.is_zero() {
            return Ok(BigInt::ZERO);
        }
        let common = gcd_of_all(working.clone(), rest.iter())?;
        let order = rest.nrows();
        let step;
        if common.is_one() {
            let residues = ModMatrix::new(context, rest, working.clone())?;
            (step, rest) = split_off_units(Elimination::of(context, &residues)?)?;
            if rest.nrows() == order {
                return Ok(factor * by_coprime_parts(context, &rest, &working)? % modulus);
            }
        } else {
            context.require(ELIMINATION, rest.stored_bytes() + Footprint::of(rest.as_view()).building())?;
            rest = IntMatrix::try_from_fn(order, order, |i, j| rest.get(i, j) / &common)?;
            step = common.modpow(&order.into(), &working);
        }
        factor = factor * step % modulus;
    }
}

/// Gives the product of the pivots with the sign of the exchanges, and the square block that is left.
fn split_off_units(elimination: Elimination) -> Result<(BigInt, IntMatrix)> {
    Ok((elimination.signed_pivot_product(), elimination.remainder()?.into_integers()?))
}

/// Computes the determinant of a matrix that has no unit, while no prime of the modulus divides all its entries.
///
/// Some entry then has some of those primes and lacks others.
fn by_coprime_parts(context: Context, a: &IntMatrix, modulus: &BigInt) -> Result<BigInt> {
    for entry in a.iter().filter(|entry| !entry.is_zero()) {
        let shared = gcd_over_base(modulus, modulus, &entry)?;
        if shared == *modulus {
            continue;
        }
        let other = modulus / &shared;
        let modulo =
            |part: &BigInt| det(context.holding(a.stored_bytes()), &ModMatrix::new(context, a.clone(), part.clone())?);
        let first = modulo(&shared)?;
        let inverse = Euclid::new(context.isa, &shared, &other)?.inverse()?.expect("the parts are coprime");
        let multiple = ((modulo(&other)? - &first) * inverse).mod_floor(&other);
        return Ok(first + multiple * shared);
    }
    unreachable!("otherwise every prime of the modulus would divide every entry")
}
