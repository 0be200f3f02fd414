//! The length and kind of a transform, and how far down each prime takes it.

use crate::kernel::{FieldKind, Isa};
use crate::modulus::crt::{PrimeGroup, PrimeSet};

/// The transforms of a product have a multiple of this many values.
pub(super) const LEAST_POINTS: usize = 32;

/// A truncated transform stops at a multiple of its size over this.
const TRUNCATION_STEPS: usize = 64;

/// The length and kind of a transform.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TransformShape {
    /// The length of the buffer, a power of two.
    pub(crate) size: usize,
    /// The number of values that are computed.
    pub(crate) points: usize,
    /// Whether polynomials are taken modulo x^`size` + 1, and not modulo x^`size` − 1.
    pub(super) is_negacyclic: bool,
}

/// Where a transform stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    /// It goes down to single values.
    Values,
    /// It stops at blocks of coefficients if that is faster, or if the prime has too few roots to go on.
    Blocks,
}

impl TransformShape {
    /// The least transform modulo these primes that determines a polynomial of `len` coefficients, if they have one.
    pub(crate) fn holding(len: usize, isa: Isa, primes: PrimeSet, depth: Depth) -> Option<Self> {
        let mut whole = Self::cyclic(len.next_power_of_two().max(LEAST_POINTS));
        let mut least_leaf = whole.least_leaf(isa, primes, depth)?;
        if whole.size < least_leaf {
            whole = Self::cyclic(least_leaf);
            least_leaf = whole.least_leaf(isa, primes, depth).filter(|&leaf| leaf <= whole.size)?;
        }
        let step = (whole.size / TRUNCATION_STEPS).max(least_leaf);
        Some(Self { points: len.next_multiple_of(step), ..whole })
    }

    /// The whole transform modulo x^`size` − 1.
    pub(super) fn cyclic(size: usize) -> Self {
        Self { size, points: size, is_negacyclic: false }
    }

    /// The whole transform modulo x^`size` + 1.
    pub(super) fn negacyclic(size: usize) -> Self {
        Self { size, points: size, is_negacyclic: true }
    }

    /// Whether each of the primes can make this whole transform.
    pub(super) fn suits(self, isa: Isa, primes: PrimeSet) -> bool {
        self.size.is_power_of_two() && self.least_leaf(isa, primes, Depth::Blocks).is_some_and(|leaf| leaf <= self.size)
    }

    /// The fewest values in a node that all the primes can transform, or `None` if one has too few roots.
    fn least_leaf(self, isa: Isa, primes: PrimeSet, depth: Depth) -> Option<usize> {
        let mut least = LEAST_POINTS;
        for group in primes.groups() {
            least = least.max(group.kind.least_leaf(isa, self.block(isa, group, depth)?));
        }
        Some(least)
    }

    /// The number of coefficients at which the transform stops modulo a group of primes, or `None` if they have too few
    /// roots.
    pub(super) fn block(self, isa: Isa, group: PrimeGroup, depth: Depth) -> Option<usize> {
        let missing_bits = self.root_bits(1).saturating_sub(group.root_bits);
        if depth == Depth::Values {
            return (missing_bits == 0).then_some(1);
        }
        // Narrow lanes sum whole products, so for them a block of one vector is faster than the levels within it.
        let has_narrow_lanes = group.kind.value_bytes() < 8 && group.kind != FieldKind::FullHalf;
        if missing_bits == 0 && !has_narrow_lanes {
            return Some(1);
        }
        let block = group.kind.lanes(isa).max(1 << missing_bits);
        (block <= group.kind.longest_block()).then_some(block)
    }

    /// log2 of the order of the root of unity that it takes to reach blocks of this length.
    pub(super) fn root_bits(self, block: usize) -> u32 {
        self.size.ilog2() - block.ilog2() + u32::from(self.is_negacyclic)
    }

    /// The node at the top of the tree. Node 0 is cyclic, and node 1 is negacyclic.
    pub(super) fn top_node(self) -> usize {
        usize::from(self.is_negacyclic)
    }
}
