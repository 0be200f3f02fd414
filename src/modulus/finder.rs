//! The moduli finder: for an order and a size, a modulus in which a power of two is a principal root.
//!
//! A prime modulo which 2 has order N·e has the root 2^e, and so has any product of primes that share a root. Where
//! the tables have none narrow enough, Φ_N(2^e) with the primes of N divided out always serves, with no factoring.

use super::argument::{MAX_PERIOD, require_order};
use super::cyclotomic;
use super::primality::{Factor, Primality};
use super::root::{Modulus, Origin};
use super::tables::{self, TablePrime};
use crate::runtime::error::{Result, fail};
use crate::runtime::memory;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// How many subsets of the primes are tried for each root, in search of a product just over the size.
const SUBSETS: usize = 300;

/// A modulus of more than `bits` bits with a principal root of unity of this order that is a power of two: the first of
/// [`candidates`].
///
/// # Errors
/// [`Argument`](crate::ErrorKind::Argument) if `order` is 0; [`Limit`](crate::ErrorKind::Limit) if the order times the
/// root's exponent would exceed 2^28.
///
/// # Cost
/// A few milliseconds, or for a wide modulus one division for each prime of the order.
///
/// ```
/// let modulus = exactmat::modulus::find(64, 63)?;
/// assert_eq!(*modulus.value(), (u64::MAX - (1 << 32) + 2).into());
/// assert_eq!(modulus.root_exponent(), 3);
/// # Ok::<(), exactmat::Error>(())
/// ```
pub fn find(order: usize, bits: usize) -> Result<Modulus> {
    Ok(candidates(order, bits)?.swap_remove(0))
}

/// The choices behind [`find`], narrowest first: the primes of the tables with up to `2·bits + 16` bits, a product of
/// them for each root that has one, and the least cyclotomic value. There is always at least one.
///
/// # Errors
/// As [`find`].
pub fn candidates(order: usize, bits: usize) -> Result<Vec<Modulus>> {
    require_order(order)?;
    let cyclotomic = cyclotomic_modulus(order, bits)?;
    let mut found = moduli_from_tables(order, bits)?;
    if found.iter().all(|known| known.value() != cyclotomic.value()) {
        found.push(cyclotomic);
    }
    found.sort_by_key(|modulus| (modulus.value().bits(), modulus.is_cyclotomic(), modulus.root_exponent()));
    Ok(found)
}

/// The least number 2^K + 1 of more than `bits` bits in which K is a whole number of limbs, and a power of two is a root of
/// this order. The order is a power of two from 2 on, so that is the least such cyclotomic value.
pub(crate) fn fermat_modulus(order: usize, bits: usize) -> Result<Modulus> {
    cyclotomic_modulus(order, bits.max(1).next_multiple_of(64))
}

/// The distinct primes and products of primes from the tables that have a fitting size, by the exponent of their root.
fn moduli_from_tables(order: usize, bits: usize) -> Result<Vec<Modulus>> {
    let primes = tables::primes_for(order);
    let sizes = bits as u64 + 1..=2 * bits as u64 + 16;
    let largest_exponent = primes.last().map_or(0, |prime| prime.least_exponent);
    let mut found: Vec<Modulus> = Vec::new();
    for exponent in 1..=largest_exponent {
        for factors in factor_lists(&primes, order, exponent, bits) {
            let value: BigUint = factors.iter().map(|factor| &factor.value).product();
            if sizes.contains(&value.bits()) && found.iter().all(|known| *known.value() != value) {
                let weakest = factors.iter().map(|factor| factor.primality).fold(Primality::Proved, Primality::max);
                let origin = Origin::Primes { count: factors.len(), weakest };
                found.push(Modulus::verified(value, order, exponent, origin)?);
            }
        }
    }
    Ok(found)
}

/// The factors of each modulus to try with the root 2^`exponent`: alone, each prime whose least root that is, and then
/// one product of primes that are too small alone.
fn factor_lists(primes: &[TablePrime], order: usize, exponent: usize, bits: usize) -> Vec<Vec<&Factor>> {
    let mut lists = Vec::new();
    let mut small_primes = Vec::new();
    for TablePrime { factor, least_exponent } in primes {
        if *least_exponent == exponent {
            lists.push(vec![factor]);
        }
        // A power of a principal root is principal just if its exponent is coprime to the order.
        let has_root = exponent.is_multiple_of(*least_exponent) && (exponent / least_exponent).gcd(&order) == 1;
        if has_root && factor.value.bits() <= bits as u64 {
            small_primes.push(factor);
        }
    }
    lists.extend(least_product(small_primes, bits));
    lists
}

/// The first Φ_order(2^e) that has more than `bits` bits once the primes of the order are divided out.
fn cyclotomic_modulus(order: usize, bits: usize) -> Result<Modulus> {
    // Φ_N(2^e) < 4·2^(e·φ(N)), so no smaller exponent can do.
    let mut exponent = (bits.saturating_sub(2) / cyclotomic::degree(order)).max(1);
    loop {
        if exponent > MAX_PERIOD / order {
            fail!(Limit, "order {order} with {bits} bits needs a ring of more bits than the limit of {MAX_PERIOD}");
        }
        // This allows for N coefficients of 8 bytes, and for 8 numbers of N·e bits.
        memory::require("the modulus", order as f64 * (exponent as f64 + 8.0), None)?;
        let mut value = cyclotomic::value(order, exponent);
        for prime in cyclotomic::primes_of(order) {
            while (&value % prime).is_zero() {
                value /= prime;
            }
        }
        if value.bits() > bits.max(1) as u64 {
            return Modulus::verified(value, order, exponent, Origin::Cyclotomic);
        }
        exponent += 1;
    }
}

/// A state of the search in [`least_product`].
struct Subset<'a> {
    chosen: Vec<&'a Factor>,
    /// log2 of the product of the chosen primes.
    log2: f64,
    /// The first prime that has been neither chosen nor passed over.
    next: usize,
}

/// Primes whose product is over 2^`bits` by little. The search is depth first, from the largest prime down, and
/// bounded.
fn least_product(mut primes: Vec<&Factor>, bits: usize) -> Option<Vec<&Factor>> {
    primes.sort_by(|x, y| y.cmp(x));
    let logs: Vec<f64> = primes.iter().map(|prime| prime.value.to_f64().unwrap_or(f64::INFINITY).log2()).collect();
    let target = bits as f64;

    let mut best = Vec::new();
    let mut best_log2 = f64::INFINITY;
    let mut stack = vec![Subset { chosen: Vec::new(), log2: 0.0, next: 0 }];
    for _ in 0..SUBSETS {
        let Some(Subset { chosen, log2, next }) = stack.pop() else { break };
        if log2 >= target {
            if log2 < best_log2 {
                best = chosen;
                best_log2 = log2;
            }
            continue;
        }
        let can_reach_target = next < primes.len() && log2 + logs[next..].iter().sum::<f64>() >= target;
        if can_reach_target {
            let with_next = [&chosen[..], &[primes[next]]].concat();
            stack.push(Subset { chosen, log2, next: next + 1 });
            stack.push(Subset { chosen: with_next, log2: log2 + logs[next], next: next + 1 });
        }
    }
    if best.is_empty() { None } else { Some(best) }
}
