//! The butterflies of the transform.
//!
//! A *node* is a polynomial modulo x^n − w², held as its halves `lo` and `hi`. Its children are lo + w·hi modulo
//! x^(n/2) − w, and lo − w·hi. Going forward, values are wide. Going back they are narrow, and double at each level.

use super::arithmetic::{Arithmetic, Factor};
use super::{Field, Root, VECTOR, with_arithmetic};
use crate::kernel::simd::Simd64;

/// The largest node that is finished in one call, inside the first-level cache.
pub(crate) const LEAF: usize = 1 << 10;

/// The smallest node: four vectors, which the last levels keep in registers.
pub(crate) const MIN_TRANSFORM: usize = 4 * VECTOR;

/// The roots of a leaf: for each level below it, the values and quotients of its nodes in order.
#[derive(Default)]
pub(crate) struct Roots<'a>(pub(crate) [(&'a [u64], &'a [u64]); LEAF.ilog2() as usize]);

impl Roots<'_> {
    #[inline(always)]
    fn splat<F: Arithmetic>(&self, f: F, level: usize, node: usize) -> Factor<F> {
        f.splat_root(Root { value: self.0[level].0[node], quotient: self.0[level].1[node] })
    }

    /// Those of a node and of its two children.
    #[inline(always)]
    fn family<F: Arithmetic>(&self, f: F, level: usize, node: usize) -> [Factor<F>; 3] {
        [self.splat(f, level, node), self.splat(f, level + 1, 2 * node), self.splat(f, level + 1, 2 * node + 1)]
    }

    /// Those of the `count` nodes `depth` levels below `node`, repeated across a vector.
    #[inline(always)]
    fn repeated<F: Arithmetic>(&self, f: F, level: usize, node: usize, depth: usize) -> Factor<F> {
        let ((values, quotients), count) = (self.0[level + depth], 1 << depth);
        (
            f.simd().load_repeated(&values[node * count..], count),
            f.simd().load_repeated(&quotients[node * count..], count),
        )
    }
}

/// One level across the halves of a node. The last three serve the truncated inverse (van der Hoeven, 2004), in which
/// the top of the node's coefficients is known in place of the top of its values.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cross {
    Forward,
    /// The first child only.
    ForwardLow,
    /// With the inverse root.
    Inverse,
    /// From the first child and `hi`, to `lo` and the second child.
    Spread,
    /// From `lo` and `hi` to the first child. Holds 1/2.
    Halve(Root),
    /// From the first child and `hi`, to `lo`.
    Recover,
}

#[inline(always)]
fn forward<F: Arithmetic>(f: F, x: F::V, y: F::V, root: Factor<F>) -> (F::V, F::V) {
    let (x, turned) = (f.reduce(x), f.mul(y, root));
    (f.add(x, turned), f.sub(x, turned))
}

#[inline(always)]
fn inverse<F: Arithmetic>(f: F, x: F::V, y: F::V, root: Factor<F>) -> (F::V, F::V) {
    (f.reduce(f.add(x, y)), f.mul(f.sub(x, y), root))
}

/// Two levels.
#[inline(always)]
fn radix_4<F: Arithmetic, const INVERSE: bool>(f: F, [a, b, c, d]: [F::V; 4], roots: [Factor<F>; 3]) -> [F::V; 4] {
    if INVERSE {
        let ((a, b), (c, d)) =
            (inverse(f, a, b, roots[1]), (f.reduce_again(f.add(c, d)), f.mul(f.sub(c, d), roots[2])));
        let ((a, c), (b, d)) = (inverse(f, a, c, roots[0]), inverse(f, b, d, roots[0]));
        [a, b, c, d]
    } else {
        let ((a, c), (b, d)) = (forward(f, a, c, roots[0]), forward(f, b, d, roots[0]));
        let (a, b, c, d) = (f.reduce_again(a), f.mul(b, roots[1]), f.reduce_again(c), f.mul(d, roots[2]));
        [f.add(a, b), f.sub(a, b), f.add(c, d), f.sub(c, d)]
    }
}

#[inline(always)]
fn cross<F: Arithmetic>(f: F, kind: Cross, lo: &mut [u64], hi: &mut [u64], root: Factor<F>) {
    macro_rules! each {
        (|$x:ident, $y:ident| $pair:expr, $both:literal) => {
            for (lo, hi) in lo.chunks_exact_mut(F::LANES).zip(hi.chunks_exact_mut(F::LANES)) {
                let ($x, $y) = (f.load(lo), f.load(hi));
                let (x, y) = $pair;
                f.store(lo, x);
                if $both {
                    f.store(hi, y);
                }
            }
        };
    }
    match kind {
        Cross::Forward => each!(|x, y| forward(f, x, y, root), true),
        Cross::ForwardLow => each!(|x, y| forward(f, x, y, root), false),
        Cross::Inverse => each!(|x, y| inverse(f, x, y, root), true),
        Cross::Spread => each!(
            |x, y| {
                let second = f.reduce(f.sub(x, f.mul(y, root)));
                (f.reduce(f.add(x, second)), second)
            },
            true
        ),
        Cross::Halve(half) => each!(|x, y| (f.mul(f.add(x, f.mul(y, root)), f.splat_root(half)), y), false),
        Cross::Recover => each!(|x, y| (f.reduce(f.sub(f.reduce(f.add(x, x)), f.mul(y, root))), y), false),
    }
}

#[inline(always)]
fn pass<F: Arithmetic, const INVERSE: bool>(f: F, [a, b, c, d]: [&mut [u64]; 4], roots: [Factor<F>; 3]) {
    let low = a.chunks_exact_mut(F::LANES).zip(b.chunks_exact_mut(F::LANES));
    for ((a, b), (c, d)) in low.zip(c.chunks_exact_mut(F::LANES).zip(d.chunks_exact_mut(F::LANES))) {
        let values = radix_4::<F, INVERSE>(f, [f.load(a), f.load(b), f.load(c), f.load(d)], roots);
        f.store(a, values[0]);
        f.store(b, values[1]);
        f.store(c, values[2]);
        f.store(d, values[3]);
    }
}

/// Two levels on every node of `level` in a leaf.
#[inline(always)]
fn leaf_pass<F: Arithmetic, const INVERSE: bool>(f: F, data: &mut [u64], roots: &Roots, level: usize) {
    let size = data.len() >> level;
    for (node, values) in data.chunks_exact_mut(size).enumerate() {
        let (lo, hi) = values.split_at_mut(size / 2);
        let ((a, b), (c, d)) = (lo.split_at_mut(size / 4), hi.split_at_mut(size / 4));
        pass::<F, INVERSE>(f, [a, b, c, d], roots.family(f, level, node));
    }
}

/// Two of the last four levels, on four lanes. With `ACROSS` they are the lower two, and each lane has a node of its own.
/// Whichever pass comes second transposes the sixteen values as it loads them.
#[inline(always)]
fn square_pass<F: Arithmetic, const INVERSE: bool, const ACROSS: bool>(
    f: F,
    data: &mut [u64],
    roots: &Roots,
    level: usize,
) {
    #[inline(always)]
    fn chunks<'a>(
        (values, quotients): (&'a [u64], &'a [u64]),
        len: usize,
    ) -> impl Iterator<Item = (&'a [u64], &'a [u64])> {
        values.chunks_exact(len).zip(quotients.chunks_exact(len))
    }
    let (s, nodes) = (f.simd(), if ACROSS { 4 } else { 1 });
    let families = chunks(roots.0[level], nodes).zip(chunks(roots.0[level + 1], 2 * nodes));
    for (values, (own, children)) in data.chunks_exact_mut(16).zip(families) {
        let roots = if ACROSS {
            let (values, quotients) = (s.load_alternate(children.0), s.load_alternate(children.1));
            [(s.load(own.0), s.load(own.1)), (values.0, quotients.0), (values.1, quotients.1)]
        } else {
            [
                (s.splat(own.0[0]), s.splat(own.1[0])),
                (s.splat(children.0[0]), s.splat(children.1[0])),
                (s.splat(children.0[1]), s.splat(children.1[1])),
            ]
        };
        let loaded = match ACROSS != INVERSE {
            true => s.load_transposed(values),
            false => [s.load(values), s.load(&values[4..]), s.load(&values[8..]), s.load(&values[12..])],
        };
        for (to, value) in values.chunks_exact_mut(4).zip(radix_4::<F, INVERSE>(f, loaded, roots)) {
            s.store(to, value);
        }
    }
}

/// The last levels shuffle their values and never sort them again, so the order of a transform's values depends on the
/// number of lanes.
#[inline(always)]
fn forward_leaf<F: Arithmetic>(f: F, data: &mut [u64], roots: &Roots) {
    let (lanes, last) = (F::LANES, (data.len() / (4 * F::LANES)).ilog2() as usize);
    if last % 2 == 1 {
        let (lo, hi) = data.split_at_mut(data.len() / 2);
        cross(f, Cross::Forward, lo, hi, roots.splat(f, 0, 0));
    }
    for level in (last % 2..last).step_by(2) {
        leaf_pass::<F, false>(f, data, roots, level);
    }
    if lanes == 4 {
        square_pass::<F, false, false>(f, data, roots, last);
        return square_pass::<F, false, true>(f, data, roots, last + 2);
    }
    leaf_pass::<F, false>(f, data, roots, last);
    for depth in 1..lanes.ilog2() as usize + 1 {
        for (node, values) in data.chunks_exact_mut(2 * lanes).enumerate() {
            let (x, y) = f.simd().zip(f.load(values), f.load(&values[lanes..]));
            let (x, y) = forward(f, x, y, roots.repeated(f, last + 1, node, depth));
            f.store(values, x);
            f.store(&mut values[lanes..], y);
        }
    }
}

#[inline(always)]
fn inverse_leaf<F: Arithmetic>(f: F, data: &mut [u64], roots: &Roots) {
    let (lanes, last) = (F::LANES, (data.len() / (4 * F::LANES)).ilog2() as usize);
    if lanes == 4 {
        square_pass::<F, true, true>(f, data, roots, last + 2);
        square_pass::<F, true, false>(f, data, roots, last);
    } else {
        for depth in (1..lanes.ilog2() as usize + 1).rev() {
            for (node, values) in data.chunks_exact_mut(2 * lanes).enumerate() {
                let (x, y) =
                    inverse(f, f.load(values), f.load(&values[lanes..]), roots.repeated(f, last + 1, node, depth));
                let (x, y) = f.simd().unzip(x, y);
                f.store(values, x);
                f.store(&mut values[lanes..], y);
            }
        }
        leaf_pass::<F, true>(f, data, roots, last);
    }
    for level in (last % 2..last).step_by(2).rev() {
        leaf_pass::<F, true>(f, data, roots, level);
    }
    if last % 2 == 1 {
        let (lo, hi) = data.split_at_mut(data.len() / 2);
        cross(f, Cross::Inverse, lo, hi, roots.splat(f, 0, 0));
    }
}

#[inline(always)]
fn multiply<F: Arithmetic>(f: F, data: &mut [u64], other: Option<&[u64]>) {
    for (at, values) in data.chunks_exact_mut(F::LANES).enumerate() {
        let x = f.load(values);
        let y = match other {
            Some(other) => f.load(&other[at * F::LANES..]),
            None => x,
        };
        f.store(values, f.mul(x, f.prepare(f.reduce(y))));
    }
}

impl Field {
    pub(crate) fn cross(self, kind: Cross, lo: &mut [u64], hi: &mut [u64], root: Root) {
        with_arithmetic!(self, |f| cross(f, kind, lo, hi, f.splat_root(root)));
    }

    /// Two levels across the quarters of a node, with its root and those of its children.
    pub(crate) fn radix_4<const INVERSE: bool>(self, quarters: [&mut [u64]; 4], [own, first, second]: [Root; 3]) {
        with_arithmetic!(self, |f| pass::<_, INVERSE>(
            f,
            quarters,
            [f.splat_root(own), f.splat_root(first), f.splat_root(second)]
        ));
    }

    /// Every level of a node of [`MIN_TRANSFORM`] to [`LEAF`] values.
    pub(crate) fn leaf<const INVERSE: bool>(self, data: &mut [u64], roots: &Roots) {
        with_arithmetic!(self, |f| if INVERSE { inverse_leaf(f, data, roots) } else { forward_leaf(f, data, roots) });
    }

    /// Multiplies wide values by those of `other`, or squares them. The products are narrow.
    pub(crate) fn multiply(self, data: &mut [u64], other: Option<&[u64]>) {
        with_arithmetic!(self, |f| multiply(f, data, other));
    }
}
