//! The operations on vectors of unsigned lanes.
//!
//! Arithmetic wraps. A load or a store uses the start of its slice, and panics if the slice is too short.

use bytemuck::Pod;

/// [`NarrowLanes::add_sliding`] takes its terms in groups of this many, or in groups of `LANES` if that is less.
pub(in crate::kernel) const SLIDING_TERMS: usize = 8;

/// The type of a lane: `u16`, `u32` or `u64`.
pub(in crate::kernel) trait Unsigned: Pod + Default + Ord + Into<u64> + Send + Sync {
    const BITS: u32;

    /// The low bits of `word`.
    fn truncate(word: u64) -> Self;

    /// The value of these bits in two's complement.
    #[inline(always)]
    fn signed(self) -> i64 {
        let spare_bits = 64 - Self::BITS;
        (self.into() << spare_bits) as i64 >> spare_bits
    }
}

macro_rules! impl_unsigned {
    ($($type:ty)+) => {$(
        impl Unsigned for $type {
            const BITS: u32 = <$type>::BITS;

            #[inline(always)]
            fn truncate(word: u64) -> Self {
                word as Self
            }
        }
    )+};
}
impl_unsigned!(u16 u32 u64);

/// Moving values between memory and lanes, and from lane to lane. It holds the token of its instruction set.
pub(in crate::kernel) trait Lanes: Copy + Send + Sync + 'static {
    type Value: Unsigned;
    /// The type of a vector.
    type V: Copy;
    /// The number of lanes in a vector, which is a power of two up to 32.
    const LANES: usize;

    /// Runs `work` in a function compiled for these instructions. Only code that is inlined into it can use them.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;

    /// Puts the low bits of `x` into every lane.
    fn splat(self, x: u64) -> Self::V;
    fn load(self, from: &[Self::Value]) -> Self::V;
    fn store(self, to: &mut [Self::Value], x: Self::V);
    /// Loads the low bits of one word into each lane.
    fn load_words(self, from: &[u64]) -> Self::V;
    /// Stores each lane as a word, extended with zeros.
    fn store_words(self, to: &mut [u64], x: Self::V);

    /// Fills a vector with the first `count` values, each in as many neighbouring lanes as that takes.
    ///
    /// `count` is a power of two from 2 to `LANES`. The slice must hold a whole vector all the same.
    fn load_spread(self, from: &[Self::Value], count: usize) -> Self::V;

    /// Cuts both vectors into runs of `distance` lanes, and swaps the odd runs of `x` with the even runs of `y`.
    ///
    /// Values that lay `distance` lanes apart then lie in the same lane of the two results. It is its own inverse.
    fn exchange(self, x: Self::V, y: Self::V, distance: usize) -> (Self::V, Self::V);

    /// Interleaves two vectors, so that the two results hold x0, y0, x1, y1, and so on.
    fn zip(self, x: Self::V, y: Self::V) -> (Self::V, Self::V);

    /// Undoes [`zip`](Self::zip): the results hold the even lanes of `x` and `y`, and then the odd ones.
    fn unzip(self, x: Self::V, y: Self::V) -> (Self::V, Self::V);
}

/// Arithmetic on unsigned lanes.
pub(in crate::kernel) trait IntegerLanes: Lanes {
    fn add(self, x: Self::V, y: Self::V) -> Self::V;
    fn sub(self, x: Self::V, y: Self::V) -> Self::V;
    /// The low half of each product.
    fn mul_low(self, x: Self::V, y: Self::V) -> Self::V;
    /// The high half of each product.
    fn mul_high(self, x: Self::V, y: Self::V) -> Self::V;
    /// Keeps `value` in the lanes where `x` is below `y`, and gives zeros in the others.
    fn where_below(self, x: Self::V, y: Self::V, value: Self::V) -> Self::V;
}

/// Lanes of 16 or 32 bits, whose whole products can be summed in lanes of twice that width.
pub(in crate::kernel) trait NarrowLanes: IntegerLanes {
    /// One signed sum of twice the width for each lane.
    type Sums: Copy;

    fn min(self, x: Self::V, y: Self::V) -> Self::V;

    /// Loads the low bits of the high half of one word into each lane.
    fn load_high_halves(self, from: &[u64]) -> Self::V;

    fn empty_sums(self) -> Self::Sums;

    /// Adds to each sum the product of that lane of `x` and `y`, read as signed.
    fn add_products(self, sums: Self::Sums, x: Self::V, y: Self::V) -> Self::Sums;

    /// Adds Σ `terms[i]`·`window[k + n − 1 − i]` to sum k, where n is the number of terms. Values are read as signed.
    ///
    /// These are consecutive coefficients of a convolution. See [`SLIDING_TERMS`] for n. The window holds n + `LANES`
    /// values, of which the last has no effect.
    #[inline(always)]
    fn add_sliding(self, mut sums: Self::Sums, terms: &[Self::Value], window: &[Self::Value]) -> Self::Sums {
        let window = &window[..terms.len() + Self::LANES];
        for (&term, values) in terms.iter().rev().zip(window.windows(Self::LANES)) {
            sums = self.add_products(sums, self.splat(term.into()), self.load(values));
        }
        sums
    }

    /// The low halves of the sums, and their high halves.
    fn halves(self, sums: Self::Sums) -> (Self::V, Self::V);
}
