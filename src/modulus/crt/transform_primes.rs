//! The fields of a [`PrimeSet`], and the constants of Chinese remaindering over them. They are made once and cached.

use super::prime_set::PrimeSet;
use crate::kernel::{Field, FieldKind, Isa, Remainders, Root, WeightedLine, WeightedSum};
use crate::modulus::word;
use crate::runtime::memory::Cache;
use crate::storage::{Entry, Sealed};
use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

/// Integers reach their residues through digits of this many bits. A digit is below every double.
pub(crate) const DIGIT_BITS: usize = 48;

/// What the cache of sets of primes may hold.
const CACHE_BYTES: usize = 4 << 20;

/// One prime of a product.
pub(crate) struct Prime {
    pub(crate) value: u64,
    pub(crate) kind: FieldKind,
    pub(crate) field: Arc<dyn Field>,
    /// The weights of the digits of an integer, as `Field::residues` takes them.
    weights: Vec<Root>,
    /// The inverse of the product of the other primes, times Montgomery's R, by which a pointwise product is divided.
    scale: u64,
}

impl Prime {
    /// `product` is that of all the primes of the set.
    fn new(isa: Isa, prime: u64, product: &BigUint) -> Self {
        let kind = FieldKind::of(prime);
        let field = kind.field(isa, prime);

        // A coefficient is at most one bit wider than the product of the primes, or it is one limb.
        let digit_count = (product.bits() as usize + 1).max(64).div_ceil(DIGIT_BITS);
        let mut weights = Vec::new();
        let mut power = 1;
        for _ in 0..digit_count {
            weights.push(field.root(power));
            if kind == FieldKind::Half {
                weights.push(field.root(word::mul(power, 1 << 32, prime)));
            }
            power = word::mul(power, 1 << DIGIT_BITS, prime);
        }

        let cofactor = (product / prime % prime).to_u64().expect("below the prime");
        let cofactor_inverse = word::inverse(cofactor, prime).expect("the primes differ");
        let scale = word::mul(field.montgomery_radix(), cofactor_inverse, prime);
        Self { value: prime, kind, field, weights, scale }
    }

    /// The weights of an integer of so many digits.
    pub(crate) fn weights(&self, digits: usize) -> &[Root] {
        &self.weights[..if self.kind == FieldKind::Half { 2 * digits } else { digits }]
    }

    /// What the inverse transform of a product must be multiplied by before reconstruction. It went up from `nodes`
    /// values or blocks, and so is that many times too large.
    pub(crate) fn scale(&self, nodes: usize) -> Root {
        // As the number of nodes divides p − 1, its inverse is −(p − 1)/nodes.
        let inverse = self.value - ((self.value - 1) >> nodes.ilog2());
        self.field.root(word::mul(self.scale, inverse, self.value))
    }
}

/// The primes of a product, with the table that reconstructs from them.
pub(crate) struct Primes {
    pub(crate) isa: Isa,
    pub(crate) set: PrimeSet,
    pub(crate) each: Vec<Prime>,
    /// One prime needs no table, since the integer is its residue nearest to zero.
    pub(super) remainders: Option<Remainders>,
}

impl Primes {
    pub(crate) fn get(isa: Isa, set: PrimeSet) -> Arc<Self> {
        static SETS: Cache<(PrimeSet, Discriminant<Isa>), Primes> = Cache::new(CACHE_BYTES);
        SETS.get((set, discriminant(&isa)), || (Self::new(isa, set), Self::bytes(set)))
    }

    /// Both the weights and the table hold a few words for each pair of primes.
    pub(crate) fn bytes(set: PrimeSet) -> usize {
        48 * set.count() * (set.count() + 8)
    }

    fn new(isa: Isa, set: PrimeSet) -> Self {
        let primes = set.primes();
        let product: BigUint = primes.iter().product();
        let each = primes.iter().map(|&prime| Prime::new(isa, prime, &product)).collect();
        let remainders = (primes.len() > 1).then(|| cofactor_table(isa, &primes, product.into()));
        Self { isa, set, each, remainders }
    }

    /// The sum that takes the lines of `Reconstructor::residues` straight to another modulus, so that the long integers
    /// are never formed.
    pub(crate) fn sum_modulo(&self, modulus: u64) -> WeightedSum {
        if let [prime] = &self.each[..] {
            let half = (prime.value / 2) as i64;
            return WeightedSum::new(
                self.isa,
                modulus,
                &[WeightedLine { least: -half, greatest: half, weight: 1 % modulus }],
            );
        }
        let product_of = |primes: &[Prime]| primes.iter().fold(1, |x, prime| word::mul(x, prime.value, modulus));
        let mut lines = Vec::with_capacity(self.each.len() + 1);
        for (t, prime) in self.each.iter().enumerate() {
            let cofactor = word::mul(product_of(&self.each[..t]), product_of(&self.each[t + 1..]), modulus);
            lines.push(WeightedLine { least: 0, greatest: prime.value as i64 - 1, weight: cofactor });
        }
        // The quotient is a rounded sum of one proper fraction for each prime.
        let negated_product = (modulus - product_of(&self.each)) % modulus;
        lines.push(WeightedLine { least: 0, greatest: self.each.len() as i64, weight: negated_product });
        WeightedSum::new(self.isa, modulus, &lines)
    }
}

/// The kernel's table of each M/p and of −M, where M is `product`.
fn cofactor_table(isa: Isa, primes: &[u64], product: BigInt) -> Remainders {
    let to_limbs = |number: BigInt| number.with_entry(|entry| entry.limbs().to_vec());
    let mut numbers: Vec<Vec<u64>> = primes.iter().map(|&prime| to_limbs(&product / prime)).collect();
    numbers.push(to_limbs(-product));
    Remainders::new(isa, primes, |t, first_bit| Entry::from_limbs(&numbers[t]).window(first_bit))
}
