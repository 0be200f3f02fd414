//! The roots of unity of a prime, and the cache of the butterflies that hold their tables.

use crate::kernel::{Butterflies, Field, FieldKind, Isa};
use crate::modulus::word;
use crate::runtime::memory::Cache;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

/// Tables are made for these values of log2 of the root's order, so that the cache is not filled with near copies.
const COMMON_BITS: [u32; 6] = [9, 12, 14, 16, 17, 25];

/// What the cache of tables may hold.
const CACHE_BYTES: usize = 32 << 20;

/// The butterflies of one field, which many transforms share.
pub(super) type SharedButterflies = Arc<Box<dyn Butterflies>>;

/// What tells tables apart in their cache.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    prime: u64,
    kind: FieldKind,
    bits: u32,
    isa: Discriminant<Isa>,
}

/// The butterflies of `field` for transforms that need a root of order 2^`least_bits`, which divides `prime − 1`.
pub(super) fn butterflies(
    isa: Isa,
    kind: FieldKind,
    field: &dyn Field,
    prime: u64,
    least_bits: u32,
) -> SharedButterflies {
    static TABLES: Cache<Key, Box<dyn Butterflies>> = Cache::new(CACHE_BYTES);
    let bits = common_bits(least_bits).min((prime - 1).trailing_zeros());
    TABLES.get(Key { prime, kind, bits, isa: discriminant(&isa) }, || {
        let root = root_of_unity(prime, bits);
        let inverse = word::pow(root, (1 << bits) - 1, prime);
        let butterflies =
            field.butterflies(&repeated_squares(root, bits, prime), &repeated_squares(inverse, bits, prime));
        let bytes = butterflies.bytes();
        (butterflies, bytes)
    })
}

/// The most bytes that the result of [`butterflies`] takes.
pub(super) fn bytes(kind: FieldKind, least_bits: u32) -> f64 {
    kind.table_bytes(common_bits(least_bits))
}

/// log2 of the order for which the tables of a root of order 2^`least_bits` are made.
fn common_bits(least_bits: u32) -> u32 {
    COMMON_BITS.into_iter().find(|&bits| bits >= least_bits).unwrap_or(least_bits)
}

/// The root of order 2^`bits` that every transform uses: g^((p − 1)/2^`bits`), for the least g that is not a square.
///
/// The order of such a g has every factor 2 of p − 1. Euler's criterion finds it.
pub(super) fn root_of_unity(prime: u64, bits: u32) -> u64 {
    let non_residue = (2..).find(|&x| word::pow(x, prime / 2, prime) != 1).expect("an odd prime has non-residues");
    word::pow(non_residue, (prime - 1) >> bits, prime)
}

/// The powers of a `root` of order 2^`bits` whose orders are 1, 2, 4 and so on.
fn repeated_squares(root: u64, bits: u32, prime: u64) -> Vec<u64> {
    let squares = std::iter::successors(Some(root), |&power| Some(word::mul(power, power, prime)));
    let mut roots: Vec<u64> = squares.take(bits as usize + 1).collect();
    roots.reverse();
    roots
}
