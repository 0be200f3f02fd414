//! Cyclotomic polynomials at powers of two.

use num_bigint::{BigInt, BigUint};

/// The distinct primes of `n`, ascending.
pub(crate) fn primes_of(mut n: usize) -> Vec<usize> {
    let (mut primes, mut trial) = (Vec::new(), 2);
    while n > 1 {
        let prime = if trial > n / trial { n } else { trial };
        if n.is_multiple_of(prime) {
            primes.push(prime);
            while n.is_multiple_of(prime) {
                n /= prime;
            }
        }
        trial += 1;
    }
    primes
}

/// Euler's φ(n), the degree of Φ_n.
pub(crate) fn degree(n: usize) -> usize {
    primes_of(n).iter().fold(n, |degree, prime| degree / prime * (prime - 1))
}

/// Φ_n(2^exponent).
pub(super) fn value(n: usize, exponent: usize) -> BigUint {
    // Φ_n(x) = Φ_r(x^(n/r)) for the square-free part r of n.
    let primes = primes_of(n);
    let radical: usize = primes.iter().product();
    // The power series of the product of (1 − x^d)^μ(r/d). Only the final coefficients need to fit a word.
    let mut series = vec![0i64; degree(radical) + 1];
    series[0] = if n == 1 { -1 } else { 1 };
    for subset in 0..1usize << primes.len() {
        let d = primes
            .iter()
            .enumerate()
            .filter(|(at, _)| (subset >> at) & 1 == 1)
            .fold(radical, |d, (_, prime)| d / prime);
        if subset.count_ones() % 2 == 0 {
            (d..series.len()).rev().for_each(|at| series[at] = series[at].wrapping_sub(series[at - d]));
        } else {
            (d..series.len()).for_each(|at| series[at] = series[at].wrapping_add(series[at - d]));
        }
    }
    evaluate(&series, exponent * (n / radical)).into_parts().1
}

/// The polynomial at 2^shift, by halves.
pub(super) fn evaluate(coefficients: &[i64], shift: usize) -> BigInt {
    if let [constant] = coefficients {
        return (*constant).into();
    }
    let (low, high) = coefficients.split_at(coefficients.len() / 2);
    evaluate(low, shift) + (evaluate(high, shift) << (shift * low.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_of_the_divisors_multiply_to_a_power_less_one() {
        for (n, exponent) in (1..=130).chain([1155]).flat_map(|n: usize| [(n, 1), (n, 7)]) {
            let product: BigUint = (1..=n).filter(|&d| n.is_multiple_of(d)).map(|d| value(d, exponent)).product();
            assert_eq!(product + 1u8, BigUint::from(1u8) << (n * exponent));
        }
    }
}
