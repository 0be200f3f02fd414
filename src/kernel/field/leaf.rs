//! All the levels of a *leaf*: a node of the transform that is short enough to stay in the first-level cache.
//!
//! Level 0 is the leaf itself, and level l has 2^l nodes. While the quarters of a node are whole vectors, radix-4
//! butterflies take two levels at a time. Below that, a butterfly would join lanes of one vector, so two vectors
//! exchange lanes to bring such partners side by side. In the end the first holds the even values of the pair and the
//! second the odd ones. The inverse undoes the same steps in the opposite order.

use super::arithmetic::{Arithmetic, RootVector};
use super::butterflies::{Radix4Roots, forward, inverse, loose_forward, loose_inverse, radix_2_pass, radix_4_pass};
use super::roots::{LeafRoots, NodeRoots};
use crate::kernel::simd::lanes::Lanes;

/// The most levels within a vector, which has at most 32 lanes.
const MOST_LANE_LEVELS: usize = 5;

/// Takes the levels of a leaf of at least two vectors and two blocks, down to nodes of `block` values or up from them.
#[inline(always)]
pub(super) fn leaf<F: Arithmetic, const INVERSE: bool>(
    f: F,
    data: &mut [F::Value],
    roots: LeafRoots<F::Value>,
    block: usize,
) {
    let upper_levels = (data.len().ilog2() - block.max(F::LANES).ilog2()) as usize;
    // If their number is odd, level 0 is taken alone.
    let has_single_level = upper_levels % 2 == 1;
    let pairs_of_levels = (upper_levels % 2..upper_levels).step_by(2);
    if const { INVERSE } {
        if block < F::LANES {
            lane_levels::<F, INVERSE>(f, data, roots, upper_levels);
        }
        for level in pairs_of_levels.rev() {
            two_levels::<F, INVERSE>(f, data, roots, level);
        }
        if has_single_level {
            top_level::<F, INVERSE>(f, data, roots);
        }
    } else {
        if has_single_level {
            top_level::<F, INVERSE>(f, data, roots);
        }
        for level in pairs_of_levels {
            two_levels::<F, INVERSE>(f, data, roots, level);
        }
        if block < F::LANES {
            lane_levels::<F, INVERSE>(f, data, roots, upper_levels);
        }
    }
}

#[inline(always)]
fn top_level<F: Arithmetic, const INVERSE: bool>(f: F, data: &mut [F::Value], roots: LeafRoots<F::Value>) {
    let (lo, hi) = data.split_at_mut(data.len() / 2);
    radix_2_pass::<F, INVERSE>(f, lo, hi, roots.level(0).splat(f, 0));
}

/// Takes `level` and the one below it, on nodes whose quarters are whole vectors.
#[inline(always)]
fn two_levels<F: Arithmetic, const INVERSE: bool>(
    f: F,
    data: &mut [F::Value],
    roots: LeafRoots<F::Value>,
    level: usize,
) {
    let quarter = data.len() >> (level + 2);
    let parents = roots.level(level);
    let children = roots.level(level + 1);
    if quarter == F::LANES {
        // With a constant length there is no inner loop.
        nodes_in_quarters::<F, INVERSE>(f, data, F::LANES, parents, children);
    } else {
        nodes_in_quarters::<F, INVERSE>(f, data, quarter, parents, children);
    }
}

#[inline(always)]
fn nodes_in_quarters<F: Arithmetic, const INVERSE: bool>(
    f: F,
    data: &mut [F::Value],
    quarter: usize,
    parents: NodeRoots<F::Value>,
    children: NodeRoots<F::Value>,
) {
    let families = parents.groups(1).zip(children.groups(2));
    for (node, (parent, children)) in data.chunks_exact_mut(4 * quarter).zip(families) {
        let roots = Radix4Roots {
            own: parent.splat(f, 0),
            first_child: children.splat(f, 0),
            second_child: children.splat(f, 1),
        };
        let (a, rest) = node.split_at_mut(quarter);
        let (b, rest) = rest.split_at_mut(quarter);
        let (c, rest) = rest.split_at_mut(quarter);
        radix_4_pass::<F, INVERSE>(f, [a, b, c, &mut rest[..quarter]], roots);
    }
}

/// The roots of the levels within vectors. It is checked once that each level has them for all `pairs` of vectors.
struct LaneRoots<'a, T> {
    levels: [NodeRoots<'a, T>; MOST_LANE_LEVELS],
    pairs: usize,
}

impl<'a, T: Copy> LaneRoots<'a, T> {
    #[inline(always)]
    fn new<F: Arithmetic<Value = T>>(roots: LeafRoots<'a, T>, first_level: usize, pairs: usize) -> Self {
        let mut levels = [NodeRoots { values: &[], quotients: &[] }; MOST_LANE_LEVELS];
        for (depth, level) in levels.iter_mut().enumerate().take(F::LANES.ilog2() as usize) {
            *level = roots.level(first_level + depth);
            let end = (pairs - 1) * (2 << depth) + F::LANES;
            assert!(end <= level.values.len() && end <= level.quotients.len());
        }
        Self { levels, pairs }
    }

    /// The roots of the 2^(`depth` + 1) nodes that one pair of vectors holds, each spread over its lanes.
    #[inline(always)]
    fn load<F: Arithmetic<Value = T>>(&self, f: F, pair: usize, depth: usize) -> RootVector<F::V> {
        assert!(pair < self.pairs && depth < F::LANES.ilog2() as usize);
        let count = 2 << depth;
        let NodeRoots { values, quotients } = self.levels[depth];
        let vector = pair * count..pair * count + F::LANES;
        // SAFETY: `new` has asserted that both slices hold this range for the last pair, and `pair` is no later.
        let (values, quotients) = unsafe { (values.get_unchecked(vector.clone()), quotients.get_unchecked(vector)) };
        f.root_vector(f.lanes().load_spread(values, count), f.lanes().load_spread(quotients, count))
    }
}

/// Takes the levels from `first_level` on, whose nodes are single vectors, on two vectors at a time.
#[inline(always)]
fn lane_levels<F: Arithmetic, const INVERSE: bool>(
    f: F,
    data: &mut [F::Value],
    roots: LeafRoots<F::Value>,
    first_level: usize,
) {
    let pairs = data.len() / (2 * F::LANES);
    let roots = LaneRoots::new::<F>(roots, first_level, pairs);
    for (pair, values) in (0..pairs).zip(data.chunks_exact_mut(2 * F::LANES)) {
        let mut vectors = (f.load(values), f.load(&values[F::LANES..]));
        // The steps are written out, so that each shuffle is known when it is compiled.
        vectors = lane_level::<F, INVERSE, 0>(f, vectors, &roots, pair);
        vectors = lane_level::<F, INVERSE, 1>(f, vectors, &roots, pair);
        vectors = lane_level::<F, INVERSE, 2>(f, vectors, &roots, pair);
        vectors = lane_level::<F, INVERSE, 3>(f, vectors, &roots, pair);
        vectors = lane_level::<F, INVERSE, 4>(f, vectors, &roots, pair);
        f.store(values, vectors.0);
        f.store(&mut values[F::LANES..], vectors.1);
    }
}

/// Takes the level within vectors that comes at this `STEP` in the direction of the transform, if there are so many.
#[inline(always)]
fn lane_level<F: Arithmetic, const INVERSE: bool, const STEP: usize>(
    f: F,
    (x, y): (F::V, F::V),
    roots: &LaneRoots<F::Value>,
    pair: usize,
) -> (F::V, F::V) {
    if const { STEP >= F::LANES.ilog2() as usize } {
        return (x, y);
    }
    let depth = if INVERSE { F::LANES.ilog2() as usize - 1 - STEP } else { STEP };
    let distance = F::LANES >> (depth + 1);
    let is_loose = depth % 2 == 1;
    let root = roots.load(f, pair, depth);
    if const { INVERSE } {
        let (lo, hi) = if is_loose { loose_inverse(f, x, y, root) } else { inverse(f, x, y, root) };
        f.lanes().exchange(lo, hi, distance)
    } else {
        let (lo, hi) = f.lanes().exchange(x, y, distance);
        if is_loose { loose_forward(f, lo, hi, root) } else { forward(f, lo, hi, root) }
    }
}

/// Turns the single values that leaves give into integers below the prime, in the order of their nodes.
#[inline(always)]
pub(super) fn sort<F: Arithmetic>(f: F, data: &mut [F::Value]) {
    for values in data.chunks_exact_mut(2 * F::LANES) {
        let even = f.to_integer(f.reduce(f.load(values)));
        let odd = f.to_integer(f.reduce(f.load(&values[F::LANES..])));
        let (first, second) = f.lanes().zip(even, odd);
        f.store(values, first);
        f.store(&mut values[F::LANES..], second);
    }
}

/// Undoes [`sort`].
#[inline(always)]
pub(super) fn unsort<F: Arithmetic>(f: F, data: &mut [F::Value]) {
    for values in data.chunks_exact_mut(2 * F::LANES) {
        let (even, odd) = f.lanes().unzip(f.load(values), f.load(&values[F::LANES..]));
        f.store(values, f.lift(even));
        f.store(&mut values[F::LANES..], f.lift(odd));
    }
}
