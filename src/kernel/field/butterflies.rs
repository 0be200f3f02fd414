//! The butterflies of the transform, which take one or two levels across a node.
//!
//! A *node* is a polynomial modulo x^n − w², held as the halves `lo` and `hi` of its coefficients, and w is its *root*.
//! Its first child is lo + w·hi, its remainder modulo x^(n/2) − w. Its second child is lo − w·hi, its remainder modulo
//! x^(n/2) + w. The forward transform replaces each node by its children. The inverse undoes that, except that it does
//! not divide by 2, so the values double at each level.
//!
//! Values are wide going forward, and narrow going back (Harvey, 2014). `arithmetic/` defines those ranges.
//!
//! Of two levels that are taken together, the lower one is *loose*: on floats it reduces nothing. There `reduce` gives at
//! most p/2, and `mul` takes up to 4p and gives at most p/2 + |x|/8.

use super::arithmetic::{Arithmetic, RootVector};
use super::interface::Cross;

/// The roots of a node and of its two children, which a radix-4 butterfly needs.
#[derive(Clone, Copy)]
pub(super) struct Radix4Roots<V> {
    pub(super) own: RootVector<V>,
    pub(super) first_child: RootVector<V>,
    pub(super) second_child: RootVector<V>,
}

/// Takes wide x and y to x + w·y and x − w·y, which are wide because both terms are made narrow.
#[inline(always)]
pub(super) fn forward<F: Arithmetic>(f: F, x: F::V, y: F::V, root: RootVector<F::V>) -> (F::V, F::V) {
    let product = f.mul(y, root);
    let x = f.reduce(x);
    (f.add(x, product), f.sub(x, product))
}

/// As [`forward`], for values that have just come from it. On floats:
///
/// ```text
/// inputs:   |x|, |y| ≤ p/2 + (p/2 + 2p/8) = 5p/4
/// product:  |w·y| ≤ p/2 + 5p/32 < 2p/3
/// outputs:  |x ± w·y| < 5p/4 + 2p/3 < 2p
/// ```
#[inline(always)]
pub(super) fn loose_forward<F: Arithmetic>(f: F, x: F::V, y: F::V, root: RootVector<F::V>) -> (F::V, F::V) {
    let product = f.mul(y, root);
    let x = f.reduce_if_tight(x);
    (f.add(x, product), f.sub(x, product))
}

/// Takes narrow x and y to x + y and (x − y)·w, which are narrow.
#[inline(always)]
pub(super) fn inverse<F: Arithmetic>(f: F, x: F::V, y: F::V, root: RootVector<F::V>) -> (F::V, F::V) {
    (f.reduce(f.add(x, y)), f.mul(f.sub(x, y), root))
}

/// As [`inverse`], for values that go straight on to it. On floats:
///
/// ```text
/// inputs:             |x|, |y| ≤ p
/// outputs:            |x + y| ≤ 2p and |(x − y)·w| ≤ 3p/4
/// in the next level:  |sum|, |difference| ≤ 4p
/// its outputs:        |reduced sum| ≤ p/2 and |product| ≤ p/2 + 4p/8 = p
/// ```
#[inline(always)]
pub(super) fn loose_inverse<F: Arithmetic>(f: F, x: F::V, y: F::V, root: RootVector<F::V>) -> (F::V, F::V) {
    (f.reduce_if_tight(f.add(x, y)), f.mul(f.sub(x, y), root))
}

/// Takes the first of two levels, in the direction of the transform, on one vector from each quarter of a node.
#[inline(always)]
fn first_level<F: Arithmetic, const INVERSE: bool>(
    f: F,
    [a, b, c, d]: [F::V; 4],
    roots: Radix4Roots<F::V>,
) -> [F::V; 4] {
    if const { INVERSE } {
        let (a, b) = loose_inverse(f, a, b, roots.first_child);
        let (c, d) = loose_inverse(f, c, d, roots.second_child);
        [a, b, c, d]
    } else {
        let (b, d) = forward(f, b, d, roots.own);
        let (a, c) = forward(f, a, c, roots.own);
        [a, b, c, d]
    }
}

/// Takes the level after [`first_level`].
#[inline(always)]
fn second_level<F: Arithmetic, const INVERSE: bool>(
    f: F,
    [a, b, c, d]: [F::V; 4],
    roots: Radix4Roots<F::V>,
) -> [F::V; 4] {
    if const { INVERSE } {
        let (a, c) = inverse(f, a, c, roots.own);
        let (b, d) = inverse(f, b, d, roots.own);
        [a, b, c, d]
    } else {
        let (a, b) = loose_forward(f, a, b, roots.first_child);
        let (c, d) = loose_forward(f, c, d, roots.second_child);
        [a, b, c, d]
    }
}

/// Takes two levels across the whole quarters of a node.
///
/// Each step takes the first level on new vectors and the second on those of the step before. The two do not wait for
/// each other, which keeps the vector unit busy.
#[inline(always)]
pub(super) fn radix_4_pass<F: Arithmetic, const INVERSE: bool>(
    f: F,
    [a, b, c, d]: [&mut [F::Value]; 4],
    roots: Radix4Roots<F::V>,
) {
    let mut places = pairs::<F>(a, b).zip(pairs::<F>(c, d)).map(|((a, b), (c, d))| [a, b, c, d]);
    let Some(mut waiting_place) = places.next() else { return };
    let mut waiting = first_level::<F, INVERSE>(f, load_4(f, &waiting_place), roots);
    for place in places {
        let started = first_level::<F, INVERSE>(f, load_4(f, &place), roots);
        store_4(f, waiting_place, second_level::<F, INVERSE>(f, waiting, roots));
        waiting_place = place;
        waiting = started;
    }
    store_4(f, waiting_place, second_level::<F, INVERSE>(f, waiting, roots));
}

#[inline(always)]
fn load_4<F: Arithmetic>(f: F, [a, b, c, d]: &[&mut [F::Value]; 4]) -> [F::V; 4] {
    [f.load(a), f.load(b), f.load(c), f.load(d)]
}

#[inline(always)]
fn store_4<F: Arithmetic>(f: F, [a, b, c, d]: [&mut [F::Value]; 4], vectors: [F::V; 4]) {
    f.store(a, vectors[0]);
    f.store(b, vectors[1]);
    f.store(c, vectors[2]);
    f.store(d, vectors[3]);
}

/// Pairs each vector of `lo` with the one at the same place in `hi`.
#[inline(always)]
fn pairs<'a, F: Arithmetic>(
    lo: &'a mut [F::Value],
    hi: &'a mut [F::Value],
) -> impl Iterator<Item = (&'a mut [F::Value], &'a mut [F::Value])> {
    lo.chunks_exact_mut(F::LANES).zip(hi.chunks_exact_mut(F::LANES))
}

/// Takes one level across the whole halves of a node, forward or back.
#[inline(always)]
pub(super) fn radix_2_pass<F: Arithmetic, const INVERSE: bool>(
    f: F,
    lo: &mut [F::Value],
    hi: &mut [F::Value],
    root: RootVector<F::V>,
) {
    for (lo, hi) in pairs::<F>(lo, hi) {
        let x = f.load(lo);
        let y = f.load(hi);
        let (x, y) = if const { INVERSE } { inverse(f, x, y, root) } else { forward(f, x, y, root) };
        f.store(lo, x);
        f.store(hi, y);
    }
}

/// Takes one level of any kind. `root` is that of the node, or its inverse for [`Cross::Inverse`], and `half` is 1/2.
///
/// The last three kinds take and give narrow values. Each follows from these, in which `lo` and `hi` are doubled:
///
/// ```text
/// lo   = first + second
/// w·hi = first − second
/// ```
#[inline(always)]
pub(super) fn cross<F: Arithmetic>(
    f: F,
    kind: Cross,
    [lo, hi]: [&mut [F::Value]; 2],
    root: RootVector<F::V>,
    half: RootVector<F::V>,
) {
    match kind {
        Cross::Forward => radix_2_pass::<F, false>(f, lo, hi, root),
        Cross::Inverse => radix_2_pass::<F, true>(f, lo, hi, root),
        Cross::ForwardLow => {
            for (lo, hi) in pairs::<F>(lo, hi) {
                let (first, _) = forward(f, f.load(lo), f.load(hi), root);
                f.store(lo, first);
            }
        }
        Cross::Spread => {
            for (lo, hi) in pairs::<F>(lo, hi) {
                let first = f.load(lo);
                let second = f.reduce(f.sub(first, f.mul(f.load(hi), root)));
                f.store(lo, f.reduce(f.add(first, second)));
                f.store(hi, second);
            }
        }
        Cross::Halve => {
            for (lo, hi) in pairs::<F>(lo, hi) {
                let twice_first = f.add(f.load(lo), f.mul(f.load(hi), root));
                f.store(lo, f.mul(twice_first, half));
            }
        }
        Cross::Recover => {
            for (lo, hi) in pairs::<F>(lo, hi) {
                let first = f.load(lo);
                let twice_first = f.reduce(f.add(first, first));
                f.store(lo, f.reduce(f.sub(twice_first, f.mul(f.load(hi), root))));
            }
        }
    }
}
