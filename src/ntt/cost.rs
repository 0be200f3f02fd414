//! The cost model of the transforms: counts of operations, times rates in nanoseconds.
//!
//! `cargo bench --bench conv -- methods` shows how well it fits.

use crate::kernel::{FieldKind, Isa, Level};
use crate::storage::sums::Width;

/// Norms take this many bits off the bound of a product of uniform coefficients: log2 3, and a little for luck.
pub(crate) const NORM_GAIN_BITS: f64 = 1.7;

/// The time to start the norms of two operands.
pub(super) const NORMS_SETUP: f64 = 200.0;

/// The time to add one coefficient to a norm.
pub(super) const NORM_TERM: f64 = 0.4;

/// The time to find the tables and buffers for one prime.
pub(crate) const SETUP: f64 = 400.0;

/// The time to cut one digit from an entry, or to put one limb in its place.
pub(crate) const DIGIT: f64 = 0.9;

/// The time to cut one digit from an entry of at most one word, which is done on vectors.
pub(crate) const DIGIT_OF_WORD: f64 = 0.3;

/// The time of the calls that make up one transform, however short it is.
const TRANSFORM_CALLS: f64 = 40.0;

/// Beside its log2 n levels, a transform loads and stores its values, which takes as long as this many more.
pub(super) const EXTRA_LEVELS: f64 = 2.0;

/// The time to move one byte to memory and back, in a transform that is too long for the cache.
const STREAMED_BYTE: f64 = 0.04;

/// A pointwise product of single values, and the copies around it, take as long as this many levels.
const POINTWISE_LEVELS: f64 = 4.0;

/// Each further term in a product of blocks takes as long as this many levels, modulo a prime of 50 bits.
const DOUBLE_TERM_LEVELS: f64 = 1.6;

/// Such a term takes this many levels modulo a wider prime.
const WORD_TERM_LEVELS: f64 = 4.0;

/// Such a term takes this many levels on lanes of 16 or 32 bits.
const NARROW_TERM_LEVELS: f64 = 0.8;

/// In a sliding window on vectors, a product of 32-bit digits takes as long as this many products of shorts.
const SHORTS_PER_HALF_WORD: f64 = 3.3;

/// A pass over memory does this many levels of a transform.
const LEVELS_PER_PASS: f64 = 2.0;

/// Transforms of more bytes than this leave the cache.
pub(super) const CACHED_BYTES: usize = 1 << 20;

/// The time for one limb of a butterfly modulo 2^K + 1.
pub(super) const FERMAT_LIMB: f64 = 2.2;

/// Beside its limbs, a butterfly modulo 2^K + 1 takes as long as this many more.
pub(super) const FERMAT_EXTRA_LIMBS: f64 = 8.0;

/// The time to allocate a `BigInt` and drop it.
pub(crate) const BIGINT: f64 = 40.0;

/// Up to this many limbs in the shorter factor, num-bigint multiplies every pair of limbs, in a nanosecond each.
const SCHOOLBOOK_LIMBS: f64 = 32.0;

/// Beyond that, its time for each limb of the longer factor grows as this power of the shorter one.
const KARATSUBA_GROWTH: f64 = 0.56;

/// The times for one value that depend on the instruction set.
pub(crate) struct TransformRates {
    /// The time of one level of a transform modulo a prime of 50 bits.
    pub(crate) level: f64,
    /// Whether lanes are vectors, so that a narrower lane is a faster one.
    has_vectors: bool,
    /// The time to add a product to a sum, modulo a prime of 50 bits.
    pub(crate) product: f64,
    /// The time to add a product to a sum, modulo a prime of 30 bits.
    half_product: f64,
    /// The time of a product of digits in a reconstruction.
    pub(crate) digit_product: f64,
    /// The fewest limbs in a factor for which a product of big integers takes the transforms.
    pub(crate) shortest_factor: f64,
}

impl TransformRates {
    /// The rates of vectors with a multiplier of 52 bits.
    const IFMA: Self = Self {
        level: 0.115,
        has_vectors: true,
        product: 0.1,
        half_product: 0.07,
        digit_product: 0.11,
        shortest_factor: 90.0,
    };

    /// The rates of vectors of floats.
    const FLOATS: Self = Self {
        level: 0.17,
        has_vectors: true,
        product: 0.23,
        half_product: 0.11,
        digit_product: 0.2,
        shortest_factor: 150.0,
    };

    /// The rates without vectors.
    const PORTABLE: Self = Self {
        level: 1.3,
        has_vectors: false,
        product: 1.0,
        half_product: 0.7,
        digit_product: 1.2,
        shortest_factor: 1100.0,
    };

    pub(crate) fn of(isa: Isa) -> &'static Self {
        match isa.level() {
            _ if isa.has_ifma() => &Self::IFMA,
            Level::Portable => &Self::PORTABLE,
            _ => &Self::FLOATS,
        }
    }

    /// The time of one level of a transform in a field of this kind.
    pub(crate) fn level_in(&self, kind: FieldKind) -> f64 {
        let share = match kind {
            FieldKind::Goldilocks if !self.has_vectors => 2.0,
            _ if !self.has_vectors => 1.0,
            FieldKind::Short => 0.22,
            FieldKind::TightShort => 0.27,
            FieldKind::Half => 0.53,
            FieldKind::TightHalf => 0.62,
            FieldKind::Double => 1.0,
            FieldKind::FullHalf => 1.4,
            FieldKind::Word | FieldKind::Goldilocks => 2.7,
            FieldKind::FullWord => 5.0,
        };
        share * self.level
    }

    /// The time to add a product to a sum, modulo a shared prime of this kind.
    pub(crate) fn product_in(&self, kind: FieldKind) -> f64 {
        if kind == FieldKind::Half { self.half_product } else { self.product }
    }

    /// The time of one transform of which `values` are wanted, down to blocks of `block` values.
    pub(crate) fn transform(&self, kind: FieldKind, values: usize, block: usize) -> f64 {
        let levels = f64::from(values.next_power_of_two().ilog2() - block.ilog2()) + EXTRA_LEVELS;
        let passes_over_memory = match (values.saturating_mul(kind.value_bytes()) / CACHED_BYTES).checked_ilog2() {
            Some(uncached_levels) => 1.0 + f64::from(uncached_levels) / LEVELS_PER_PASS,
            None => 0.0,
        };
        let streaming = passes_over_memory * kind.value_bytes() as f64 * STREAMED_BYTE;
        TRANSFORM_CALLS + values as f64 * (self.level_in(kind) * levels + streaming)
    }

    /// The time, for one value, of the products of two transforms that stop at blocks of `block` values.
    pub(crate) fn pointwise(&self, kind: FieldKind, block: usize) -> f64 {
        let levels_per_term = match kind.value_bytes() {
            _ if kind == FieldKind::Double => DOUBLE_TERM_LEVELS,
            8 => WORD_TERM_LEVELS,
            _ => NARROW_TERM_LEVELS,
        };
        self.level_in(kind) * (POINTWISE_LEVELS + (block - 1) as f64 * levels_per_term)
    }
}

/// The butterflies of a cyclic convolution of `len` values: three transforms, with `len`/2 in each level.
pub(super) fn convolution_butterflies(len: usize) -> f64 {
    let levels = f64::from(len.ilog2()) + EXTRA_LEVELS;
    3.0 * (len as f64 / 2.0) * levels
}

/// The time of the product of two `BigInt`s of these many limbs, by num-bigint's own methods.
pub(crate) fn plain_product(left: f64, right: f64) -> f64 {
    let short = left.min(right);
    let long = left.max(right);
    let per_limb = if short <= SCHOOLBOOK_LIMBS {
        short
    } else {
        SCHOOLBOOK_LIMBS * (short / SCHOOLBOOK_LIMBS).powf(KARATSUBA_GROWTH)
    };
    BIGINT + long * per_limb
}

/// The time of one product of digits of `digit_bytes` bytes, and its addition to a sum, in a sliding window.
pub(crate) fn sliding_product(isa: Isa, digit_bytes: usize) -> f64 {
    let of_shorts = match isa.level() {
        Level::Portable => return 0.45,
        Level::Neon => 0.045,
        Level::Avx2 => 0.018,
        Level::Avx512 => 0.012,
    };
    if digit_bytes == 2 { of_shorts } else { SHORTS_PER_HALF_WORD * of_shorts }
}

/// The time of one product of words in a dot product.
pub(crate) fn word_product(isa: Isa, width: Width) -> f64 {
    // The two widest sums take scalar multiplications, whatever the instruction set.
    const SCALAR_128: f64 = 0.6;
    const SCALAR_192: f64 = 0.9;

    let lane_operation = match isa.level() {
        Level::Portable => 0.15,
        Level::Neon | Level::Avx2 => 0.03,
        Level::Avx512 => 0.016,
    };
    let operations = match width {
        Width::OfBytes | Width::Sum32 => 4.0,
        Width::Sum64 => 8.0,
        Width::Sum96 => 14.0,
        Width::Sum128 => return SCALAR_128,
        Width::Sum192 => return SCALAR_192,
    };
    operations * lane_operation
}
