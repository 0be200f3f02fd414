//! The transform modulo one prime, as a tree of remainders.
//!
//! Node j holds a polynomial modulo x^n − w², where w is the node's root (see `kernel/field/roots.rs`). One level of
//! butterflies across its two halves gives its remainders modulo x^(n/2) − w and x^(n/2) + w, which are its children, the
//! nodes 2j and 2j + 1. The remainders of length 1 are the values. The tree may also stop above them, at *blocks*.
//!
//! The tree is walked depth first, so that each node is finished while it is in the cache. It is also truncated: only
//! as many values are computed as the product has coefficients, so that a length just past a power of two costs little
//! more than that power (van der Hoeven, 2004).
//!
//! The private methods count in bytes, so one walk serves every field.

use super::shape::TransformShape;
use crate::kernel::{Butterflies, Cross, Direction, FieldKind, LEAF_BYTES, VECTOR_BYTES};
use crate::runtime::parallel;

/// Parts of at least this many bytes go to different threads.
const PARALLEL_BYTES: usize = 64 << 10;

/// If the upper half of a node is zero, both children are copies of its lower half. With halves of fewer bytes than this,
/// to make use of that saves less than the calls cost. A half of this size holds the least leaf of every field.
const LEAST_COPIED_HALF: usize = 1 << 10;

/// The most parts into which one pass takes a node.
const MOST_PARTS: usize = 8;

/// What the values are multiplied by on their way into the inverse transform, while each leaf is in the cache.
#[derive(Clone, Copy)]
pub(crate) enum Multiplier<'a> {
    /// The values are left as they are. They must be in the kernel's narrow range.
    One,
    /// Each value is squared.
    Themselves,
    /// Each value is multiplied by the one at the same position here.
    Values(&'a [u8]),
}

impl Multiplier<'_> {
    /// The multiplier of the values from byte `start` on.
    fn skip(self, start: usize) -> Self {
        match self {
            Self::Values(values) => Self::Values(&values[start..]),
            other => other,
        }
    }
}

/// Transforms of one shape modulo one prime.
#[derive(Clone, Copy)]
pub(crate) struct Tree<'a> {
    butterflies: &'a dyn Butterflies,
    /// The bytes in a value.
    pub(crate) value_bytes: usize,
    shape: TransformShape,
    /// The number of coefficients in the nodes at which the tree stops.
    block: usize,
    pub(super) threads: usize,
    /// Whether the values are integers below the prime in the order of their nodes, and not in the kernel's own form.
    is_sorted: bool,
}

impl<'a> Tree<'a> {
    pub(super) fn new(
        butterflies: &'a dyn Butterflies,
        kind: FieldKind,
        shape: TransformShape,
        block: usize,
        threads: usize,
    ) -> Self {
        Self { butterflies, value_bytes: kind.value_bytes(), shape, block, threads, is_sorted: false }
    }

    /// The same tree, whose values are integers in the order of their nodes. They are sorted while each leaf is in the
    /// cache.
    pub(super) fn sorted(self) -> Self {
        Self { is_sorted: true, ..self }
    }

    pub(super) fn on_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The bytes of the buffer that a transform takes.
    pub(crate) fn bytes(&self) -> usize {
        self.shape.size * self.value_bytes
    }

    /// Transforms the polynomial whose coefficients are the first `filled` values of `data`, which are whole vectors.
    pub(crate) fn forward(&self, data: &mut [u8], filled: usize) {
        let points = self.shape.points * self.value_bytes;
        self.truncated_forward(self.shape.top_node(), &mut data[..self.bytes()], filled * self.value_bytes, points);
    }

    /// Finds the polynomial with as many coefficients as there are points, times the number of blocks in the size.
    pub(crate) fn inverse(&self, data: &mut [u8], multiplier: Multiplier) {
        let points = self.shape.points * self.value_bytes;
        let data = &mut data[..self.bytes()];
        self.clear(&mut data[points..]);
        self.truncated_inverse(self.shape.top_node(), data, points, multiplier);
    }
}

/// Nodes of which only the first `points` bytes of values are wanted or known.
impl Tree<'_> {
    /// The first `filled` of `data` are coefficients. The others stand for zeros, but may hold anything.
    fn truncated_forward(&self, node: usize, data: &mut [u8], filled: usize, points: usize) {
        let half = data.len() / 2;
        if filled <= half && half >= LEAST_COPIED_HALF {
            return self.forward_from_lower_half(node, data, filled, points);
        }
        self.clear(&mut data[filled..]);
        if points == data.len() {
            return self.whole_forward(node, data);
        }
        let (lower, upper) = data.split_at_mut(half);
        let butterflies = if points > half { Cross::Forward } else { Cross::ForwardLow };
        self.cross(butterflies, node, lower, upper);
        self.forward_children(node, data, half, points);
    }

    /// The upper half of the node stands for zeros, so both children equal its lower half.
    fn forward_from_lower_half(&self, node: usize, data: &mut [u8], filled: usize, points: usize) {
        let half = data.len() / 2;
        let quarter = half / 2;
        let (lower, upper) = data.split_at_mut(half);
        if points > half && points - half <= quarter {
            // Of the second child, only its own first child is wanted. So the last quarter is never touched.
            let second_child = 2 * node + 1;
            let third_quarter = &mut upper[..quarter];
            let copied = filled.min(quarter);
            self.copy(&mut lower[..copied], &mut third_quarter[..copied]);
            self.cross(
                Cross::ForwardLow,
                second_child,
                &mut third_quarter[..filled - copied],
                &mut lower[copied..filled],
            );
            self.truncated_forward(2 * node, lower, filled, half);
            return self.truncated_forward(2 * second_child, third_quarter, copied, points - half);
        }
        if points > half {
            self.copy(&mut lower[..filled], &mut upper[..filled]);
        }
        self.forward_children(node, data, filled, points);
    }

    /// The halves of `data` hold the children of `node`, with `filled` coefficients each.
    fn forward_children(&self, node: usize, data: &mut [u8], filled: usize, points: usize) {
        let half = data.len() / 2;
        let (lower, upper) = data.split_at_mut(half);
        if points <= half {
            self.truncated_forward(2 * node, lower, filled, points);
        } else if self.is_parallel(half) {
            parallel::join(
                || self.truncated_forward(2 * node, lower, filled, half),
                || self.truncated_forward(2 * node + 1, upper, filled, points - half),
            );
        } else {
            self.truncated_forward(2 * node, lower, filled, half);
            self.truncated_forward(2 * node + 1, upper, filled, points - half);
        }
    }

    /// The first `points` of `data` are values. The rest are coefficients, scaled as the results will be.
    fn truncated_inverse(&self, node: usize, data: &mut [u8], points: usize, multiplier: Multiplier) {
        if points == data.len() {
            return self.whole_inverse(node, data, multiplier);
        }
        let half = data.len() / 2;
        let (lower, upper) = data.split_at_mut(half);
        if points > half {
            // All values of the first child are known. With the node's top coefficients, it gives the top ones of the
            // second child, which can then be solved in its turn.
            let upper_points = points - half;
            self.whole_inverse(2 * node, lower, multiplier);
            self.cross(Cross::Spread, node, &mut lower[upper_points..], &mut upper[upper_points..]);
            self.truncated_inverse(2 * node + 1, upper, upper_points, multiplier.skip(half));
            self.cross(Cross::Inverse, node, &mut lower[..upper_points], &mut upper[..upper_points]);
        } else {
            // The node's top coefficients give those of the first child. Once that is solved, it gives the node's
            // others.
            self.cross(Cross::Halve, node, &mut lower[points..], &mut upper[points..]);
            self.truncated_inverse(2 * node, lower, points, multiplier);
            self.cross(Cross::Recover, node, &mut lower[..points], &mut upper[..points]);
        }
    }
}

/// Nodes of which every value is wanted or known.
impl Tree<'_> {
    fn whole_forward(&self, node: usize, data: &mut [u8]) {
        if data.len() <= LEAF_BYTES {
            self.butterflies.leaf(Direction::Forward, node, data, self.block);
            if self.is_sorted {
                self.butterflies.sort(data);
            }
            return;
        }
        let radix = self.butterflies.radix();
        self.pass(Direction::Forward, node, data);
        self.for_each_part(data, &|at, part| self.whole_forward(radix * node + at, part));
    }

    fn whole_inverse(&self, node: usize, data: &mut [u8], multiplier: Multiplier) {
        if data.len() <= LEAF_BYTES {
            if self.is_sorted {
                self.butterflies.unsort(data);
            }
            match multiplier {
                Multiplier::One => {}
                Multiplier::Themselves => self.butterflies.multiply(node, data, None, self.block),
                Multiplier::Values(values) => self.butterflies.multiply(node, data, Some(values), self.block),
            }
            return self.butterflies.leaf(Direction::Inverse, node, data, self.block);
        }
        let radix = self.butterflies.radix();
        self.for_each_part(data, &|at, part| {
            let multiplier = multiplier.skip(at * part.len());
            self.whole_inverse(radix * node + at, part, multiplier);
        });
        self.pass(Direction::Inverse, node, data);
    }

    /// Makes the levels of butterflies between a node and its parts.
    fn pass(&self, direction: Direction, node: usize, data: &mut [u8]) {
        let radix = self.butterflies.radix();
        let mut cutter = data.chunks_exact_mut(data.len() / radix);
        let mut parts: [&mut [u8]; MOST_PARTS] = std::array::from_fn(|_| cutter.next().unwrap_or_default());
        self.in_pieces(&mut parts[..radix], &|parts| self.butterflies.pass(direction, node, parts));
    }

    /// Calls `work` with the index and the bytes of each part of a node.
    fn for_each_part(&self, data: &mut [u8], work: &(dyn Fn(usize, &mut [u8]) + Sync)) {
        let len = data.len() / self.butterflies.radix();
        let parts = data.chunks_exact_mut(len).enumerate();
        if self.is_parallel(len) {
            parallel::spread(parts, |(at, part)| work(at, part));
        } else {
            parts.for_each(|(at, part)| work(at, part));
        }
    }
}

/// Work on matching pieces of the parts of a node.
type PieceWork<'a> = dyn Fn(&mut [&mut [u8]]) + Sync + 'a;

/// Single levels, and the sharing of a level among threads.
impl Tree<'_> {
    /// Makes butterflies of one kind between matching positions in the two halves of `node`.
    fn cross(&self, kind: Cross, node: usize, lower: &mut [u8], upper: &mut [u8]) {
        self.in_pieces(&mut [lower, upper], &|halves| {
            let [lower, upper] = halves else { unreachable!("there is one piece of each half") };
            self.butterflies.cross(kind, node, lower, upper);
        });
    }

    fn clear(&self, data: &mut [u8]) {
        if !data.is_empty() {
            self.in_pieces(&mut [data], &|pieces| pieces[0].fill(0));
        }
    }

    fn copy(&self, from: &mut [u8], to: &mut [u8]) {
        self.in_pieces(&mut [from, to], &|pieces| {
            let [from, to] = pieces else { unreachable!("there is one piece of each") };
            to.copy_from_slice(from);
        });
    }

    fn is_parallel(&self, bytes: usize) -> bool {
        self.threads > 1 && bytes >= PARALLEL_BYTES
    }

    /// Runs `work` on slices of one length, or on matching pieces of them in parallel.
    #[inline]
    fn in_pieces(&self, slices: &mut [&mut [u8]], work: &PieceWork) {
        let len = slices[0].len();
        if !self.is_parallel(len) {
            return work(slices);
        }
        let piece_len = parallel::piece_len(len, VECTOR_BYTES, self.threads);
        let pieces = parallel::columns_of(slices.iter_mut().map(|slice| &mut **slice), len, piece_len);
        parallel::spread(pieces, |(_, mut pieces)| work(&mut pieces));
    }
}
