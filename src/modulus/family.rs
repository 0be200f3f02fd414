//! Families of pairwise coprime moduli that fit a slot of the micro-kernel, largest first.

use crate::kernel::{Lane, Reducer};
use num_integer::Integer;
use std::sync::OnceLock;

/// Reconstruction needs |c| ≤ (1/2 − 1/32)·M, which is 1.0932 bits more than |c|. The rest of this margin exceeds
/// any rounding in the logarithms by far.
const MARGIN_BITS: f64 = 1.1;

/// Larger primes carry more bits each; smaller ones let a sum run longer between folds.
const WORD_CEILINGS: [u32; 3] = [1 << 13, 11585, Reducer::WORD_MODULI.end];

/// A sequence of moduli. A basis is a prefix of it.
#[derive(Debug)]
pub(crate) struct Family {
    pub(crate) lane: Lane,
    pub(crate) moduli: Vec<u32>,
    /// log2 of the product of each prefix.
    bits: Vec<f64>,
    /// The largest modulus, which has the tightest limits.
    pub(crate) largest: Reducer,
}

impl Family {
    /// The families that fit `lane`.
    pub(crate) fn of(lane: Lane) -> &'static [Self] {
        static BYTES: OnceLock<[Family; 1]> = OnceLock::new();
        static WORDS: OnceLock<[Family; 3]> = OnceLock::new();
        match lane {
            Lane::Bytes => BYTES.get_or_init(|| [Self::new(lane, coprime_bytes())]),
            Lane::Words => WORDS.get_or_init(|| WORD_CEILINGS.map(|ceiling| Self::new(lane, primes_below(ceiling)))),
        }
    }

    fn new(lane: Lane, moduli: Vec<u32>) -> Self {
        let add = |sum: &mut f64, &modulus: &u32| {
            *sum += f64::from(modulus).log2();
            Some(*sum)
        };
        let bits = moduli.iter().scan(0.0, add).collect();
        Self { lane, bits, largest: Reducer::new(moduli[0], lane), moduli }
    }

    /// How many moduli determine every integer of size at most 2^`bound`, if the family has that many.
    pub(crate) fn count_for(&self, bound: f64) -> Option<usize> {
        let last = self.bits.partition_point(|&bits| bits < bound + MARGIN_BITS);
        (last < self.moduli.len()).then_some(last + 1)
    }

    /// log2 of the product of the first `count` moduli.
    pub(crate) fn bits(&self, count: usize) -> f64 {
        self.bits[count - 1]
    }
}

/// From 256 down, each number that is coprime to those before it.
fn coprime_bytes() -> Vec<u32> {
    let mut moduli: Vec<u32> = Vec::new();
    for candidate in (3..=256).rev() {
        if moduli.iter().all(|modulus| modulus.gcd(&candidate) == 1) {
            moduli.push(candidate);
        }
    }
    moduli
}

fn primes_below(ceiling: u32) -> Vec<u32> {
    let sieve = primal::Sieve::new(ceiling as usize);
    (Reducer::WORD_MODULI.start..ceiling).rev().filter(|&n| sieve.is_prime(n as usize)).collect()
}
