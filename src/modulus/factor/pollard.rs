//! Pollard's two methods: rho (1975, with Brent's cycle finding) and p − 1 (1974).

use super::montgomery::Montgomery;
use super::primes_to;
use num_bigint::BigUint;

/// Enough for factors of about nine digits. Curves are faster beyond that.
const RHO_STEPS: usize = 1 << 15;

const SMOOTHNESS: usize = 100_000;

/// Steps between two gcds. If every prime is found within one batch, the method gives way to the next.
const BATCH: usize = 256;

pub(super) fn rho<const L: usize>(ring: &Montgomery<L>) -> Option<BigUint> {
    let one = ring.residue(1u8);
    let (mut hare, mut tortoise, mut product) = (ring.residue(3u8), one, one);
    (1..=RHO_STEPS).find_map(|step| {
        if step.is_power_of_two() {
            tortoise = hare;
        }
        hare = ring.add(ring.mul(hare, hare), one);
        product = ring.mul(product, ring.sub(hare, tortoise));
        (step % BATCH == 0).then(|| ring.proper_divisor(product))?
    })
}

/// Finds a prime p for which (p − 1)/`step` is smooth. The base is 3, as 2 has the same order modulo all the primes.
pub(super) fn p_minus_one<const L: usize>(ring: &Montgomery<L>, step: usize) -> Option<BigUint> {
    let (one, mut power) = (ring.residue(1u8), ring.pow(ring.residue(3u8), step));
    prime_powers(SMOOTHNESS).chunks(BATCH).find_map(|batch| {
        power = batch.iter().fold(power, |power, &exponent| ring.pow(power, exponent));
        ring.proper_divisor(ring.sub(power, one))
    })
}

/// The largest power of each prime up to `limit`.
pub(super) fn prime_powers(limit: usize) -> Vec<usize> {
    primes_to(limit).map(|prime| prime.pow(limit.ilog(prime))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_finds_its_kind_of_factor() {
        // 2^67 − 1 = 193707721 · 761838257287, and 193707720 = 2³·3³·5·67·2677.
        let number = BigUint::from((1u128 << 67) - 1);
        assert_eq!(p_minus_one(&Montgomery::<2>::new(&number), 67), Some(193_707_721u32.into()));
        let number = BigUint::from((1u128 << 64) + 1);
        assert_eq!(rho(&Montgomery::<2>::new(&number)), Some(274_177u32.into()));
    }
}
