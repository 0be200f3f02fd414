//! The cost model's shared constants. They decide which valid plan runs, never whether one is valid.
//!
//! An estimate is a count of operations times the rates in this file. The counts that belong to one route stand beside
//! its estimate. All times are in nanoseconds.
//!
//! `cargo bench --bench routes` prints each route's measured time beside its estimate. These values come from it, on
//! the machine named in docs/performance.md.

use crate::kernel::{Isa, Level, Microarchitecture};
pub(super) use crate::ntt::cost::NORM_GAIN_BITS;

/// What a route is expected to take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    /// The time on one thread.
    pub(crate) nanos: f64,
    /// The memory of the result and the working space. It is an upper bound, but for small buffers.
    pub(crate) bytes: f64,
}

impl Estimate {
    /// What two steps take if the memory of both is kept.
    pub(super) fn plus(self, other: Self) -> Self {
        Self { nanos: self.nanos + other.nanos, bytes: self.bytes + other.bytes }
    }
}

// When planning pays.

/// A product of words with at most this many multiplications skips the planner.
pub(super) const SMALL_PRODUCT: usize = 16 * 16 * 16;

/// The unrolled multiword kernel skips the planner for at most this many products of limbs.
pub(super) const UNPLANNED_LIMB_PRODUCTS: usize = 20_000;

/// A product by `addmul_1` skips the planner if it is expected to take less than this.
pub(super) const UNPLANNED_ADDMUL: f64 = 1200.0;

/// No route on the packed kernels or the transforms is quicker than this, for a result of so many bits.
///
/// Planning those routes takes over a microsecond, so a direct route that is quicker than this is taken at once.
pub(super) fn packed_floor(bits: usize) -> f64 {
    const LEAST: f64 = 3000.0;
    /// The floor rises by this much for each bit of the result between the two widths below.
    const PER_BIT: f64 = 10.0;
    const RISES_FROM_BITS: usize = 128;
    const RISES_TO_BITS: usize = 900;
    LEAST + PER_BIT * (bits.clamp(RISES_FROM_BITS, RISES_TO_BITS) - RISES_FROM_BITS) as f64
}

/// A product of residues that is quicker than this is taken at once. No route for integers repays its planning there.
pub(super) const MODULAR_FLOOR: f64 = 30_000.0;

/// Work that is shorter than this is not worth a second round of planning with norms.
pub(super) const NORM_WORK: f64 = 100_000.0;

/// The time that one entry adds to a norm, if it fits a word.
pub(super) const NORM_WORD: f64 = 0.5;

/// The time that one entry adds to a norm, if it has several limbs.
pub(super) const NORM_LIMBS: f64 = 6.0;

/// A pass over the operands that takes this share of a product's time is not worth weighing.
pub(super) const NEGLIGIBLE_SHARE: f64 = 0.01;

/// The time to profile operands of so many entries, and to weigh the routes that use the profile.
pub(super) fn inspection(entries: usize) -> f64 {
    /// Weighing the routes takes this many times [`SETUP`].
    const SETUPS: f64 = 20.0;
    /// Profiling an entry takes this many times [`SPARSE_PLACE`].
    const PASSES: f64 = 4.0;
    SETUPS * SETUP + entries as f64 * PASSES * SPARSE_PLACE
}

/// Transforms are not worth planning if an operand's entries have no more bits than this.
pub(super) const NARROWEST_TRANSFORM: usize = 256;

// Setting up, and moving data.

/// The time to allocate a small result and to find its widest entry.
pub(super) const SMALL_RESULT: f64 = 30.0;

/// The time to set up scratch space and tables, for a route on the packed kernels.
pub(super) const SETUP: f64 = 500.0;

/// The time to pack the end of a row, which does not fill a vector.
pub(super) const ROW_END: f64 = 20.0;

/// The time to move one entry of so many 32-bit pieces between storage and a panel.
pub(super) fn shuffle(pieces: usize) -> f64 {
    const PIECE_OF_A_WORD: f64 = 0.25;
    const PIECE_OF_A_LONGER_ENTRY: f64 = 0.4;
    let per_piece = if pieces <= 2 { PIECE_OF_A_WORD } else { PIECE_OF_A_LONGER_ENTRY };
    per_piece * pieces as f64
}

/// The time to reduce a result of integers, whose entries have `bits` bits, by a modulus.
pub(super) fn reducing(entries: f64, bits: usize) -> f64 {
    /// Entries of up to this many bits are divided as floats, in vectors.
    const FLOAT_BITS: usize = 51;
    const AS_FLOAT: f64 = 1.2;
    const PER_LIMB: f64 = 2.5;
    entries * if bits <= FLOAT_BITS { AS_FLOAT } else { PER_LIMB * bits.div_ceil(64) as f64 }
}

/// A square of entries of at most this many bits converts them twice, which is faster than moving their residues.
pub(super) const NARROWEST_REUSE: usize = 384;

/// The number of passes over a value of the pseudo-transform, beside those of the transform itself.
pub(super) const PLANAR_PASSES: f64 = 14.0;

/// The time to write one byte to a large buffer and to read it back.
pub(super) const STREAMED_BYTE: f64 = 0.12;

/// Working space of more than this many bytes is streamed, and does not stay in a core's own cache.
pub(super) const CACHED_BYTES: f64 = 1.5e6;

/// One thread can count on about this many bytes of the last cache.
pub(super) const LAST_CACHE_BYTES: f64 = 12e6;

/// How many of those two caches are too small for so many bytes.
pub(super) fn caches_exceeded(bytes: f64) -> f64 {
    [CACHED_BYTES, LAST_CACHE_BYTES].into_iter().filter(|&cache| bytes > cache).count() as f64
}

// Entries of several limbs.

/// The time of one product of limbs in a column sum.
pub(super) const LIMB_PRODUCT: f64 = 0.8;

/// The time to start a short loop, such as one over the products in a column.
pub(super) const LIMB_LOOP: f64 = 2.5;

/// The time of `addmul_1` for each limb.
pub(super) const ADDMUL_LIMB: f64 = 0.5;

/// The time to multiply one digit by eight under IFMA.
pub(super) const IFMA_PRODUCT: f64 = 0.85;

/// The time to cut one digit from an entry, or to carry one into a result.
pub(super) const DIGIT: f64 = 2.0;

/// The time to copy one limb of a `BigInt` and to add it to a sum.
pub(super) const BIGINT_LIMB: f64 = 1.5;

/// In the kernel on lanes, packing a factor or writing a sum costs about as much as multiplying it by this many bits.
pub(super) const LANES_MOVE_BITS: f64 = 400.0;

/// The fewest digits that a step of Karatsuba's method should leave, in a sum of so many products.
///
/// The terms of a longer sum share the cost of joining the parts, so it gains by going deeper.
pub(super) fn shortest_leaf(terms: usize) -> usize {
    match terms {
        ..=1 => 20,
        2..8 => 14,
        _ => 10,
    }
}

// Sparse products.

/// The time to pass over one place of a matrix, whatever it holds.
pub(super) const SPARSE_PLACE: f64 = 0.4;

/// The time to handle one entry that is not zero.
pub(super) const SPARSE_ENTRY: f64 = 15.0;

/// The time to profile one entry that is not zero, and then to handle it.
pub(super) const INSPECTED_ENTRY: f64 = 2.0 * SPARSE_ENTRY;

/// The time to add one product of words to a sum whose index comes from a list.
pub(super) const SPARSE_PRODUCT: f64 = 1.5;

// Vectors.

/// The rates that depend on the instruction set and on the family of the CPU.
pub(super) struct Rates {
    /// The bytes in a vector.
    pub(super) vector_bytes: f64,
    /// The time to multiply one vector of cells, and to add the products to their sums.
    pub(super) dot: f64,
    /// The time of any other operation on a vector, with its share of loads and stores.
    pub(super) operation: f64,
    /// The time to add one product of floats to a sum.
    pub(super) fused: f64,
    /// The time to add four products of 32-bit digits to their sums.
    pub(super) halves: f64,
}

impl Rates {
    /// The bytes in a cell, and in a lane of the vectors that hold cells.
    const LANE_BYTES: f64 = 4.0;

    /// The rates of this CPU.
    #[inline]
    pub(super) fn of(isa: Isa) -> &'static Self {
        Self::on(isa.level(), Microarchitecture::current())
    }

    pub(super) fn on(level: Level, microarchitecture: Microarchitecture) -> &'static Self {
        match level {
            Level::Portable => &Self { vector_bytes: 32.0, dot: 3.2, operation: 1.2, fused: 0.25, halves: 2.0 },
            // These are not measured. They assume two registers a vector, at the clock and the issue rate of the AVX2
            // machine.
            Level::Neon => &Self { vector_bytes: 32.0, dot: 0.5, operation: 0.3, fused: 0.06, halves: 0.3 },
            // These are not measured. They are the next line's, with the integer multiplier on one port in place of two.
            Level::Avx2 if microarchitecture == Microarchitecture::EarlyZen => {
                &Self { vector_bytes: 32.0, dot: 0.4, operation: 0.25, fused: 0.048, halves: 0.31 }
            }
            Level::Avx2 => &Self { vector_bytes: 32.0, dot: 0.26, operation: 0.22, fused: 0.048, halves: 0.195 },
            Level::Avx512 => &Self { vector_bytes: 64.0, dot: 0.22, operation: 0.25, fused: 0.045, halves: 0.25 },
        }
    }

    /// The time of so many products of cells.
    pub(super) fn dots(&self, cells: f64) -> f64 {
        self.dot * cells * Self::LANE_BYTES / self.vector_bytes
    }

    /// The time of `count` operations on each of `lanes` 32-bit lanes.
    pub(super) fn operations(&self, count: f64, lanes: f64) -> f64 {
        self.operation * count * lanes * Self::LANE_BYTES / self.vector_bytes
    }
}
