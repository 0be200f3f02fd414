//! What callers see of a prime field. The width of its lanes and its instruction set lie behind these two traits.
//!
//! Every slice of residues is aligned for its lanes, and holds whole vectors. A multiple of [`VECTOR_BYTES`] always does.

/// The most bytes in a vector.
pub(crate) const VECTOR_BYTES: usize = 64;

/// The most bytes in a *leaf*: a node of the transform that is short enough to stay in the first-level cache.
pub(crate) const LEAF_BYTES: usize = 8 << 10;

/// [`VECTOR_BYTES`] of residues.
pub(crate) type Vector = [u64; VECTOR_BYTES / 8];

/// A factor w, prepared for many multiplications. Most are roots of unity. Only its own field can read it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Root {
    pub(super) value: u64,
    /// What the arithmetic needs to find the quotient of a product by the prime.
    pub(super) quotient: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Inverse,
}

/// One level across the halves `lo` and `hi` of a node. `butterflies.rs` defines a node and its children.
///
/// The last three serve the truncated inverse (van der Hoeven, 2004), which knows the top of a node's coefficients in
/// place of the top of its values. In them, `lo` and `hi` are doubled, as the inverse leaves them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cross {
    /// Replaces `lo` and `hi` by the two children.
    Forward,
    /// Replaces `lo` by the first child, and leaves `hi`.
    ForwardLow,
    /// Replaces the two children by `lo` and `hi`.
    Inverse,
    /// Replaces the first child by `lo`, and `hi` by the second child.
    Spread,
    /// Does as `ForwardLow` on doubled halves, and so also divides by 2.
    Halve,
    /// Replaces the first child by `lo`, and leaves `hi`.
    Recover,
}

/// The integers modulo one odd prime, on one instruction set.
pub(crate) trait Field: Send + Sync {
    /// Prepares the factor `x`, which is below the prime.
    fn root(&self, x: u64) -> Root;

    /// Montgomery's R modulo the prime, which may be 1. A product of two residues comes out divided by this.
    fn montgomery_radix(&self) -> u64;

    /// Sets `to` to the wide residues of signed `words`, each of which is below the prime in size.
    fn lift_words(&self, words: &[u64], to: &mut [u8]);

    /// Sets `to` to the narrow residues of unsigned `words` below the prime.
    fn lift_residues(&self, words: &[u64], to: &mut [u8]);

    /// Sets `to` to the wide residues of integers that are cut into digits, of which the top one is signed.
    ///
    /// Digit d of all the integers lies in one line of `digits`, and the lines are `stride` apart. `convert.rs` says
    /// what digits and weights each of the two shared families of primes takes. No other field has this kernel.
    fn residues(&self, digits: &[u64], stride: usize, weights: &[Root], to: &mut [u8]);

    /// Multiplies wide values by `factor`, and writes them to `to` as integers below the prime.
    fn lower_to_words(&self, from: &[u8], factor: Root, to: &mut [u64]);

    /// As [`lower_to_words`](Self::lower_to_words), but each integer stays in its lane.
    fn lower(&self, data: &mut [u8], factor: Root);

    /// Multiplies integers below the prime by those of `other`. `radix` is Montgomery's R, if that is not 1.
    fn multiply_integers(&self, data: &mut [u8], other: &[u8], radix: Option<Root>);

    /// Multiplies matrices whose entries are vectors of wide values, lane by lane. Only the shared families have this.
    ///
    /// `factors` holds `rows` rows of the left factor and then the columns of the right, each of `depth` entries. It is
    /// overwritten. The products are narrow, are divided by Montgomery's R, and go to `product` row after row.
    fn multiply_points(&self, factors: &mut [Vector], rows: usize, depth: usize, product: &mut [Vector]);

    /// The butterflies of transforms that need at most the given root of unity.
    ///
    /// `roots[b]` has the order 2^b and is the square of the next. `inverse_roots` holds their inverses.
    fn butterflies(&self, roots: &[u64], inverse_roots: &[u64]) -> Box<dyn Butterflies>;
}

/// The steps of transforms modulo one prime, with their tables of roots. Values are wide going forward, and narrow
/// going back.
///
/// A transform may stop early, at nodes of `block` values. That is 1, or a number of whole vectors up to
/// `FieldKind::longest_block`.
pub(crate) trait Butterflies: Send + Sync {
    /// The number of parts into which [`pass`](Self::pass) takes a node: 4 or 8.
    fn radix(&self) -> usize;

    /// The memory of the tables.
    fn bytes(&self) -> usize;

    /// Takes one level across the halves `lo` and `hi` of `node`, or across matching pieces of them.
    fn cross(&self, kind: Cross, node: usize, lo: &mut [u8], hi: &mut [u8]);

    /// Takes the levels between `node` and its [`radix`](Self::radix) parts, or across matching pieces of them.
    fn pass(&self, direction: Direction, node: usize, parts: &mut [&mut [u8]]);

    /// Takes every level of a leaf. The order in which it leaves single values depends on the number of lanes.
    fn leaf(&self, direction: Direction, node: usize, data: &mut [u8], block: usize);

    /// Multiplies the wide values or blocks of a leaf by those of `other`, or squares them if there is none.
    ///
    /// The products are narrow, and are divided by Montgomery's R.
    fn multiply(&self, node: usize, data: &mut [u8], other: Option<&[u8]>, block: usize);

    /// Turns the single values that leaves give into integers below the prime, in the order of their nodes.
    fn sort(&self, data: &mut [u8]);

    /// Undoes [`sort`](Self::sort). The values are then narrow.
    fn unsort(&self, data: &mut [u8]);

    /// Turns integers below the prime into narrow values.
    fn lift(&self, data: &mut [u8]);
}
