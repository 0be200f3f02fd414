//! Which arithmetic a prime gets, and what a planner may know of it before the field is made.

use super::arithmetic::{Arithmetic, FusedDoubles, Montgomery, Montgomery52, Shoup, ShoupWords};
use super::blocks::BLOCK_BYTES;
use super::general::{GeneralButterflies, GeneralField};
use super::goldilocks::{self, GOLDILOCKS, Goldilocks, ShiftButterflies};
use super::interface::{Field, VECTOR_BYTES};
use super::roots;
#[cfg(target_arch = "x86_64")]
use crate::kernel::isa::WideLanes;
use crate::kernel::isa::{Isa, Level, with_narrow_lanes};
use crate::kernel::simd::Simd64;
use crate::kernel::simd::lanes::{ModelLanes, NarrowLanes, WordLanes};
#[cfg(test)]
use crate::kernel::simd::model::Model64;
use crate::kernel::simd::model::Portable64;
use std::sync::Arc;

/// The lanes and the arithmetic of a field. `arithmetic/mod.rs` has the ranges of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldKind {
    /// Primes below 2^14, on lanes of 16 bits.
    Short,
    /// Primes below 2^15, on lanes of 16 bits.
    TightShort,
    /// Primes below 2^30, on lanes of 32 bits.
    Half,
    /// Primes below 2^31, on lanes of 32 bits.
    TightHalf,
    /// Any prime on lanes of 32 bits. It is slower than `Double`, and serves only where residues must keep that width.
    FullHalf,
    /// Primes from 2^31 to 2^50, on `f64`s or on a 52-bit multiplier.
    Double,
    /// Primes below 2^62.
    Word,
    /// Any prime on lanes of 64 bits.
    FullWord,
    /// The prime 2^64 − 2^32 + 1, whose butterflies only shift.
    Goldilocks,
}

impl FieldKind {
    /// The fastest kind for an odd prime.
    pub(crate) fn of(prime: u64) -> Self {
        match prime.ilog2() + 1 {
            ..=14 => Self::Short,
            15 => Self::TightShort,
            16..=30 => Self::Half,
            31 => Self::TightHalf,
            32..=50 => Self::Double,
            51..=62 => Self::Word,
            _ if prime == GOLDILOCKS => Self::Goldilocks,
            _ => Self::FullWord,
        }
    }

    /// The bytes in a lane.
    pub(crate) fn value_bytes(self) -> usize {
        match self {
            Self::Short | Self::TightShort => 2,
            Self::Half | Self::TightHalf | Self::FullHalf => 4,
            Self::Double | Self::Word | Self::FullWord | Self::Goldilocks => 8,
        }
    }

    /// The number of values that fill whole vectors on every instruction set.
    pub(crate) fn grain(self) -> usize {
        VECTOR_BYTES / self.value_bytes()
    }

    /// The number of lanes in a vector. It agrees with the choices of [`field`](Self::field).
    pub(crate) fn lanes(self, isa: Isa) -> usize {
        match (self.value_bytes(), isa.level()) {
            (_, Level::Portable) if matches!(self, Self::Double | Self::Goldilocks) => 2,
            (_, Level::Portable) => 1,
            (8, _) if isa.has_ifma() => 8,
            (8, _) => 4,
            (bytes, _) => isa.narrow_vector_bytes() / bytes,
        }
    }

    /// The fewest values in a leaf that stops at nodes of `block` values.
    pub(crate) fn least_leaf(self, isa: Isa, block: usize) -> usize {
        match self {
            Self::Goldilocks => goldilocks::RADIX * self.lanes(isa),
            _ => 2 * self.lanes(isa).max(block),
        }
    }

    /// The most values at which a transform can stop.
    pub(crate) fn longest_block(self) -> usize {
        if self == Self::Goldilocks { 1 } else { BLOCK_BYTES / self.value_bytes() }
    }

    /// An upper bound on the bytes of the tables of both directions, for a root of order 2^`root_bits`.
    pub(crate) fn table_bytes(self, root_bits: u32) -> f64 {
        let (table_bits, values_per_node, levels_per_node) = match self {
            Self::Goldilocks => (goldilocks::TABLE_BITS, goldilocks::RADIX - 1, 3),
            _ => (roots::table_bits(matches!(self, Self::Half | Self::Double)), 2, 1),
        };
        let node_bits = (root_bits as usize).saturating_sub(levels_per_node);
        let fine = (1u64 << node_bits.min(table_bits)) as f64;
        let coarse = (1u64 << node_bits.saturating_sub(table_bits)) as f64;
        2.0 * values_per_node as f64 * (fine * self.value_bytes() as f64 + 8.0 * coarse + VECTOR_BYTES as f64)
    }

    /// Says, for an explanation, how the butterflies compute.
    pub(crate) fn description(self, isa: Isa) -> &'static str {
        match self {
            Self::Short | Self::TightShort => "16-bit lanes",
            Self::Half | Self::TightHalf | Self::FullHalf => "32-bit lanes",
            Self::Double if isa.has_ifma() || isa.level() == Level::Portable => "52-bit products",
            Self::Double => "fused products of floats",
            Self::Word | Self::FullWord => "64-bit lanes",
            Self::Goldilocks => "shifts on 64-bit lanes",
        }
    }

    /// Makes the field of an odd prime that this kind can hold.
    pub(crate) fn field(self, isa: Isa, prime: u64) -> Arc<dyn Field> {
        match self.value_bytes() {
            2 => with_narrow_lanes!(isa, u16, |l| self.on_shorts(l, prime)),
            4 => with_narrow_lanes!(isa, u32, |l| self.on_halves(l, prime)),
            _ => self.on_words(isa, prime),
        }
    }

    fn on_shorts<L: NarrowLanes>(self, l: L, prime: u64) -> Arc<dyn Field> {
        match self {
            Self::Short => general(Shoup::<L, true>::new(l, prime)),
            _ => general(Shoup::<L, false>::new(l, prime)),
        }
    }

    fn on_halves<L: NarrowLanes>(self, l: L, prime: u64) -> Arc<dyn Field> {
        match self {
            Self::Half => general(Shoup::<L, true>::new(l, prime)),
            Self::TightHalf => general(Shoup::<L, false>::new(l, prime)),
            _ => general(Montgomery::new(l, prime)),
        }
    }

    fn on_words(self, isa: Isa, prime: u64) -> Arc<dyn Field> {
        let is_double = self == Self::Double;
        match isa {
            Isa::Portable => match self {
                Self::Double => general(Montgomery52::new(Portable64 {}, prime)),
                Self::Goldilocks => shifting(Portable64 {}),
                // A scalar multiplier gives whole products, so there is nothing to gain from a rough quotient.
                _ => general(Montgomery::new(ModelLanes::<u64, 1>::default(), prime)),
            },
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(_) | Isa::Avx512(_) => match isa.wide_lanes() {
                WideLanes::Ifma(token) if is_double => general(Montgomery52::new(token, prime)),
                WideLanes::Ifma(token) => self.above_doubles(token, prime),
                WideLanes::Avx2(token) if is_double => general(FusedDoubles::new(token, prime)),
                WideLanes::Avx2(token) => self.above_doubles(token, prime),
            },
            #[cfg(target_arch = "aarch64")]
            Isa::Neon(_) | Isa::NeonSignedDot(_) | Isa::NeonMixedDot(_) => match isa.wide_lanes() {
                token if is_double => general(FusedDoubles::new(token, prime)),
                token => self.above_doubles(token, prime),
            },
            #[cfg(test)]
            Isa::Avx2Model | Isa::NeonModel if is_double => general(FusedDoubles::new(Model64::<4>, prime)),
            #[cfg(test)]
            Isa::Avx2Model | Isa::NeonModel => self.above_doubles(Model64::<4>, prime),
            #[cfg(test)]
            Isa::Avx512Model if is_double => general(Montgomery52::new(Model64::<8>, prime)),
            #[cfg(test)]
            Isa::Avx512Model => self.above_doubles(Model64::<8>, prime),
        }
    }

    #[cfg_attr(not(any(test, target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
    fn above_doubles<S: Simd64>(self, s: S, prime: u64) -> Arc<dyn Field> {
        match self {
            Self::Word => general(ShoupWords::new(s, prime)),
            Self::Goldilocks => shifting(s),
            _ => general(Montgomery::new(WordLanes(s), prime)),
        }
    }
}

fn general<F: Arithmetic>(arithmetic: F) -> Arc<dyn Field> {
    Arc::new(GeneralField { arithmetic, make_butterflies: GeneralButterflies::boxed })
}

fn shifting<S: Simd64>(s: S) -> Arc<dyn Field> {
    Arc::new(GeneralField { arithmetic: Goldilocks(s), make_butterflies: ShiftButterflies::boxed })
}
