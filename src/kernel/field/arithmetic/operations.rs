//! The operations on vectors of residues modulo p, over which every kernel of the transform is written once.
//!
//! A residue is not reduced fully after each operation (Harvey, 2014). It is only kept in one of two ranges. Every
//! narrow value is wide. A sum or a difference of narrow values is wide, and a product is narrow again.

use crate::kernel::field::interface::Root;
use crate::kernel::simd::lanes::{Lanes, Unsigned};

/// A [`Root`] in each lane of a vector.
#[derive(Clone, Copy)]
pub(in crate::kernel::field) struct RootVector<V> {
    pub(in crate::kernel::field) value: V,
    pub(in crate::kernel::field) quotient: V,
}

/// One way to compute modulo p. In the methods' descriptions, R is [`montgomery_radix`](Self::montgomery_radix).
pub(in crate::kernel::field) trait Arithmetic: Copy + Send + Sync + 'static {
    /// The type of a lane.
    type Value: Unsigned;
    /// A vector of residues.
    type V: Copy;
    type L: Lanes<Value = Self::Value, V = Self::V>;
    /// A sum of products that is under way.
    type Sum: Copy;
    /// The number of lanes in a vector.
    const LANES: usize = Self::L::LANES;
    /// Whether [`root_vector`](Self::root_vector) reads the quotient of a root. If not, tables leave it out.
    const KEEPS_QUOTIENTS: bool = true;
    /// Whether this serves one of the two families of primes that products share.
    const IS_SHARED: bool = false;

    fn lanes(self) -> Self::L;

    fn prime(self) -> u64;

    /// R modulo p.
    fn montgomery_radix(self) -> u64;

    /// Prepares the factor `x`, which is below p.
    fn root(self, x: u64) -> Root;

    /// Prepares the factor whose value is congruent to the narrow `value`. The value of w times x is a value of w·x.
    fn prepare(self, value: Self::V) -> RootVector<Self::V>;

    /// Makes a wide value narrow.
    fn reduce(self, x: Self::V) -> Self::V;

    /// Does as [`reduce`](Self::reduce) at a place where an arithmetic with room to spare may leave it out.
    ///
    /// There are three such places: the two loose butterflies, and the sum of a few digits. Each has its proof.
    #[inline(always)]
    fn reduce_if_tight(self, x: Self::V) -> Self::V {
        self.reduce(x)
    }

    /// Adds two narrow values. The sum is wide.
    fn add(self, x: Self::V, y: Self::V) -> Self::V;

    /// Subtracts a narrow value from another. The difference is wide.
    fn sub(self, x: Self::V, y: Self::V) -> Self::V;

    /// Multiplies a wide value, or a lifted digit, by a prepared factor. The product is narrow.
    fn mul(self, x: Self::V, factor: RootVector<Self::V>) -> Self::V;

    /// Multiplies two wide values, and divides by R. The product is narrow.
    fn product(self, x: Self::V, y: Self::V) -> Self::V;

    /// Turns a signed integer that is below p in size into a wide value.
    fn lift_signed(self, x: Self::V) -> Self::V;

    /// Turns an integer from 0 to p − 1 into a narrow value.
    #[inline(always)]
    fn lift(self, x: Self::V) -> Self::V {
        x
    }

    /// Turns a narrow value into the integer from 0 to p − 1 that it stands for.
    fn to_integer(self, x: Self::V) -> Self::V;

    /// The number of products that a [`Sum`](Self::Sum) can take. It is at least 8.
    fn terms(self) -> usize;

    /// Brings a narrow value into the form that [`add_product`](Self::add_product) takes.
    #[inline(always)]
    fn balance(self, x: Self::V) -> Self::V {
        x
    }

    fn empty_sum(self) -> Self::Sum;

    /// Adds `x·y` to a sum. Both come from [`balance`](Self::balance), and one was given to it by `reduce`.
    fn add_product(self, sum: Self::Sum, x: Self::V, y: Self::V) -> Self::Sum;

    /// Adds consecutive coefficients of a convolution to a sum, as `NarrowLanes::add_sliding` describes.
    #[inline(always)]
    fn add_sliding(self, mut sum: Self::Sum, terms: &[Self::Value], window: &[Self::Value]) -> Self::Sum {
        for (&term, values) in terms.iter().rev().zip(window.windows(Self::LANES)) {
            sum = self.add_product(sum, self.lanes().splat(term.into()), self.load(values));
        }
        sum
    }

    /// Gives the sum divided by R, as a narrow value.
    fn finish(self, sum: Self::Sum) -> Self::V;

    /// Loads the high 32 bits of signed words into lanes of that width, as values that [`mul`](Self::mul) takes.
    #[inline(always)]
    fn load_high_halves(self, _words: &[u64]) -> Self::V {
        unreachable!("only the shared primes on lanes of 32 bits take words in halves")
    }

    #[inline(always)]
    fn load(self, from: &[Self::Value]) -> Self::V {
        self.lanes().load(from)
    }

    #[inline(always)]
    fn store(self, to: &mut [Self::Value], x: Self::V) {
        self.lanes().store(to, x);
    }

    /// The factors that have these values and quotients in a table.
    #[inline(always)]
    fn root_vector(self, value: Self::V, quotient: Self::V) -> RootVector<Self::V> {
        RootVector { value, quotient }
    }

    /// Puts `root` into every lane.
    #[inline(always)]
    fn splat_root(self, root: Root) -> RootVector<Self::V> {
        self.root_vector(self.lanes().splat(root.value), self.lanes().splat(root.quotient))
    }
}
