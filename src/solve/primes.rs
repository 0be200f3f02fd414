//! The primes between 2^23 and 2^24, largest first: half a million, with 12 million bits in all.

use crate::kernel::FloatField;
use std::sync::OnceLock;

/// Numbers that are searched at once.
const BLOCK: u32 = 2048;

/// The primes determine integers of this many bits, with room to pass over any that divide one as long.
pub(crate) const MAX_BITS: f64 = 5e6;

pub(crate) fn all() -> impl Iterator<Item = u32> + Clone {
    static BLOCKS: [OnceLock<Box<[u32]>>; (FloatField::LIMIT / 2 / BLOCK) as usize] = [const { OnceLock::new() }; _];
    (0..).zip(&BLOCKS).flat_map(|(at, block)| {
        let top = FloatField::LIMIT - at * BLOCK;
        block.get_or_init(|| (top - BLOCK..top).rev().filter(|&n| primal::is_prime(n.into())).collect()).iter().copied()
    })
}

/// The first of `primes` that determine every integer of size at most 2^`bound`: their product is over four times that.
pub(crate) fn enough(primes: impl Iterator<Item = u32>, bound: f64) -> impl Iterator<Item = u32> {
    primes.scan(bound.max(0.0) + 2.01, |missing, prime| {
        let wanted = *missing > 0.0;
        *missing -= f64::from(prime).log2();
        wanted.then_some(prime)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_supply_covers_two_numbers_of_the_most_bits() {
        assert!(enough(all(), 2.0 * MAX_BITS + 100.0).count() < all().count());
    }
}
