//! Factoring 2^n ± 1 (Brillhart, Lehmer, Selfridge, Tuckerman and Wagstaff, *Factorizations of b^n ± 1*).
//!
//! Algebra splits the number into cyclotomic parts Φ_d(2), and some of those in two. Every prime of such a part either
//! divides d or is 1 modulo d, which narrows trial division and helps p − 1. Rho and elliptic curves find the rest.

mod ecm;
mod montgomery;
mod pollard;
pub(super) mod prove;

use super::cyclotomic;
use montgomery::Montgomery;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::sync::OnceLock;

/// Trial division and the first stages take their primes from below this.
const SIEVE_LIMIT: usize = 1 << 20;

/// What is known of a factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Primality {
    /// Prime, by a proof.
    Proved,
    /// It passed the Baillie–PSW test, which no known composite does, but no proof was found.
    Probable,
    /// Composite: the budget ran out before it split.
    Composite,
}

/// A factor of a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Factor {
    /// The factor.
    pub value: BigUint,
    /// Whether it is prime.
    pub primality: Primality,
}

fn sieve() -> &'static primal::Sieve {
    static SIEVE: OnceLock<primal::Sieve> = OnceLock::new();
    SIEVE.get_or_init(|| primal::Sieve::new(SIEVE_LIMIT))
}

fn primes_to(limit: usize) -> impl Iterator<Item = usize> {
    sieve().primes_from(2).take_while(move |&prime| prime <= limit)
}

/// The factors of Φ_d(2) in ascending order, searching for primes of up to about `digits` digits.
pub(super) fn factor_part(d: usize, digits: u32) -> Vec<Factor> {
    let mut parts = vec![cyclotomic::value(d, 1)];
    if d % 8 == 4 {
        // Aurifeuille: 2^(d/2) + 1 = (2^(d/4) + 1)² − 2^(d/4 + 1) is a difference of squares.
        let low = parts[0].gcd(&((BigUint::one() << (d / 4)) + 1u8 - (BigUint::one() << d.div_ceil(8))));
        parts = vec![&parts[0] / &low, low];
    }
    let trials = primes_to(SIEVE_LIMIT).filter(|&prime| prime % d == 1 % d || d.is_multiple_of(prime));
    let trials: Vec<usize> = trials.collect();
    let mut factors: Vec<Factor> = parts.into_iter().flat_map(|part| factor(part, &trials, d, digits)).collect();
    factors.sort();
    factors
}

/// The factors of `number`. Its primes below the sieve's limit are among `trials`, and the others are 1 modulo `step`.
fn factor(mut number: BigUint, trials: &[usize], step: usize, digits: u32) -> Vec<Factor> {
    let mut factors = Vec::new();
    for &prime in trials {
        while (&number % prime).is_zero() {
            number /= prime;
            factors.push(Factor { value: prime.into(), primality: Primality::Proved });
        }
    }
    let mut pending = vec![number];
    while let Some(value) = pending.pop().filter(|value| !value.is_one()) {
        let primality = prove::primality(&value);
        match (primality == Primality::Composite).then(|| split(&value, step, digits)).flatten() {
            Some(divisor) => pending.extend([&value / &divisor, divisor]),
            None => factors.push(Factor { value, primality }),
        }
    }
    factors
}

/// A proper divisor of an odd composite, if the budget finds one. Numbers of 1024 bits and more are not searched.
fn split(number: &BigUint, step: usize, digits: u32) -> Option<BigUint> {
    fn search<const L: usize>(number: &BigUint, step: usize, digits: u32) -> Option<BigUint> {
        let ring = Montgomery::<L>::new(number);
        pollard::rho(&ring).or_else(|| pollard::p_minus_one(&ring, step)).or_else(|| ecm::search(&ring, digits))
    }
    let root = number.sqrt();
    match number.bits() / 64 {
        _ if &root * &root == *number => Some(root),
        0 | 1 => search::<2>(number, step, digits),
        2 => search::<3>(number, step, digits),
        3 => search::<4>(number, step, digits),
        4 | 5 => search::<6>(number, step, digits),
        6..=8 => search::<9>(number, step, digits),
        9..=15 => search::<16>(number, step, digits),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(d: usize, digits: u32) -> Vec<(String, Primality)> {
        factor_part(d, digits).into_iter().map(|factor| (factor.value.to_string(), factor.primality)).collect()
    }

    #[test]
    fn parts_multiply_back_and_are_complete() {
        for d in 1..=130 {
            let factors = factor_part(d, 20);
            assert_eq!(factors.iter().map(|factor| &factor.value).product::<BigUint>(), cyclotomic::value(d, 1));
            assert!(factors.iter().all(|factor| factor.primality != Primality::Composite), "{d}");
        }
    }

    #[test]
    fn the_seventh_fermat_number_needs_curves() {
        let proved = |text: &str| (text.to_owned(), Primality::Proved);
        assert_eq!(listed(256, 20), [proved("59649589127497217"), proved("5704689200685129054721")]);
        assert_eq!(listed(256, 0), [(((BigUint::one() << 128u8) + 1u8).to_string(), Primality::Composite)]);
    }

    #[test]
    fn a_wieferich_prime_comes_twice() {
        assert_eq!(listed(364, 15).iter().filter(|(value, _)| value == "1093").count(), 2);
    }

    #[test]
    fn a_square_of_a_large_prime_splits() {
        let prime = (BigUint::one() << 89u8) - 1u8;
        assert_eq!(split(&(&prime * &prime), 1, 0), Some(prime));
    }
}
