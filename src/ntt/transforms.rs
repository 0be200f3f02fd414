//! All that the transforms of one size need modulo each prime of a set. It is made once, so a call looks it up once.

use super::shape::{Depth, TransformShape};
use super::tree::Tree;
use super::twiddles::{self, SharedButterflies};
use crate::kernel::{Isa, Root};
use crate::modulus::crt::{PrimeSet, Primes};
use crate::runtime::memory::Cache;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

/// What the cache may keep alive. Sizes share their tables, but each counts them.
const CACHE_BYTES: usize = 32 << 20;

pub(crate) struct Transforms {
    pub(crate) primes: Arc<Primes>,
    /// For each prime, its butterflies and the length of the blocks at which they stop.
    steps: Vec<(SharedButterflies, usize)>,
    /// For each prime, the factor that the inverse transform of a product takes before reconstruction.
    pub(super) scales: Vec<Root>,
}

/// What tells transforms apart in their cache.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    size: usize,
    set: PrimeSet,
    is_negacyclic: bool,
    depth: Depth,
    isa: Discriminant<Isa>,
}

impl Transforms {
    /// The shape must suit the primes.
    pub(crate) fn get(isa: Isa, set: PrimeSet, shape: TransformShape, depth: Depth) -> Arc<Self> {
        static KEPT: Cache<Key, Transforms> = Cache::new(CACHE_BYTES);
        let key = Key { size: shape.size, set, is_negacyclic: shape.is_negacyclic, depth, isa: discriminant(&isa) };
        KEPT.get(key, || {
            let transforms = Self::new(isa, set, shape, depth);
            let table_bytes: usize = transforms.steps.iter().map(|(butterflies, _)| butterflies.bytes()).sum();
            (transforms, table_bytes + Primes::bytes(set))
        })
    }

    /// An upper bound on the memory of the tables.
    pub(crate) fn bytes(set: PrimeSet, shape: TransformShape) -> f64 {
        let root_bits = shape.root_bits(1);
        set.groups().map(|group| group.count as f64 * twiddles::bytes(group.kind, root_bits)).sum()
    }

    fn new(isa: Isa, set: PrimeSet, shape: TransformShape, depth: Depth) -> Self {
        let primes = Primes::get(isa, set);
        let blocks = set.groups().flat_map(|group| {
            std::iter::repeat_n(shape.block(isa, group, depth).expect("the shape suits the primes"), group.count)
        });
        let mut steps = Vec::new();
        let mut scales = Vec::new();
        for (prime, block) in primes.each.iter().zip(blocks) {
            steps.push((
                twiddles::butterflies(isa, prime.kind, &*prime.field, prime.value, shape.root_bits(block)),
                block,
            ));
            scales.push(prime.scale(shape.size / block));
        }
        Self { primes, steps, scales }
    }

    /// The transform modulo one of the primes. `shape` has the size and kind for which these were made.
    pub(crate) fn tree(&self, prime_number: usize, shape: TransformShape, threads: usize) -> Tree<'_> {
        let (butterflies, block) = &self.steps[prime_number];
        Tree::new(&***butterflies, self.primes.each[prime_number].kind, shape, *block, threads)
    }
}
