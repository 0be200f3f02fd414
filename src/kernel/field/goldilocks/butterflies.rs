//! The levels of the transform modulo 2^64 − 2^32 + 1, three at a time.
//!
//! Let θ be the root of the first grandchild of a node, so that θ⁴ is the node's own. Multiply eighth k of the node by
//! θ^k, and take the transform of length 8 across the eighths. Its outputs, in bit-reversed order, are the eight nodes
//! three levels down. Where a node has only eight values, each lane of a vector takes a node of its own.

use super::arithmetic::{GOLDILOCKS, Goldilocks};
use super::shifts::EIGHTH_ROOT;
use crate::kernel::field::arithmetic::{Arithmetic, mul_modulo};
use crate::kernel::field::butterflies::cross;
use crate::kernel::field::general::kernel;
use crate::kernel::field::interface::{Butterflies, Cross, Direction};
use crate::kernel::field::points::multiply_values;
use crate::kernel::field::roots::subset_products;
use crate::kernel::simd::Simd64;
use crate::kernel::simd::lanes::Lanes as _;
use crate::kernel::simd::unrolled;
use bytemuck::{cast_slice, cast_slice_mut};
use std::array::from_fn;

/// The number of parts into which three levels take a node.
pub(in crate::kernel::field) const RADIX: usize = 8;

/// log2 of the most nodes in a table.
pub(in crate::kernel::field) const TABLE_BITS: usize = 14;

/// The powers θ to θ^7 of every node, for one direction. `roots.rs` says how the root of a node is made.
struct Powers {
    /// The powers of the first nodes, laid out as [`at`](Self::at) says.
    fine: Vec<u64>,
    /// log2 of the number of nodes in `fine`.
    bits: usize,
    /// The powers of the nodes that are multiples of that number.
    coarse: Vec<[u64; RADIX - 1]>,
}

impl Powers {
    fn new<S: Simd64>(roots_of_bits: &[u64]) -> Self {
        let (fine_roots, coarse_roots) = roots_of_bits.split_at(roots_of_bits.len().min(TABLE_BITS));
        let powers = |theta: u64| -> [u64; RADIX - 1] {
            let mut power = 1;
            from_fn(|_| {
                power = mul_modulo(power, theta, GOLDILOCKS);
                power
            })
        };
        let thetas = subset_products(fine_roots, GOLDILOCKS);
        let mut fine = vec![0; thetas.len().next_multiple_of(S::LANES) * (RADIX - 1)];
        for (node, &theta) in thetas.iter().enumerate() {
            for (index, power) in powers(theta).into_iter().enumerate() {
                fine[Self::at::<S>(node) + index * S::LANES] = power;
            }
        }
        let coarse = subset_products(coarse_roots, GOLDILOCKS).into_iter().map(powers).collect();
        Self { fine, bits: fine_roots.len(), coarse }
    }

    /// Where θ of `node` lies. Each vector holds one power of consecutive nodes, and the next vector the next power.
    #[inline(always)]
    fn at<S: Simd64>(node: usize) -> usize {
        node / S::LANES * S::LANES * (RADIX - 1) + node % S::LANES
    }

    /// The powers of `node` in every lane or, if `BY_LANE`, those of `node` + i in lane i.
    #[inline(always)]
    fn load<S: Simd64, const BY_LANE: bool>(&self, f: Goldilocks<S>, node: usize) -> [S::W; RADIX - 1] {
        let s = f.0;
        let last_len = if BY_LANE { S::LANES } else { 1 };
        let fine = &self.fine[Self::at::<S>(node % (1 << self.bits))..][..(RADIX - 2) * S::LANES + last_len];
        let mut powers = [s.splat(0); RADIX - 1];
        unrolled!(k in [0, 1, 2, 3, 4, 5, 6] {
            powers[k] = if BY_LANE { s.load(&fine[k * S::LANES..]) } else { s.splat(fine[k * S::LANES]) };
        });
        if node >> self.bits != 0 {
            let coarse = &self.coarse[node >> self.bits];
            unrolled!(k in [0, 1, 2, 3, 4, 5, 6] {
                powers[k] = f.product(powers[k], s.splat(coarse[k]));
            });
        }
        powers
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.fine[..]) + size_of_val(&self.coarse[..])
    }
}

/// Butterflies that only shift, with one general product for each value and three levels.
pub(in crate::kernel::field) struct ShiftButterflies<S> {
    arithmetic: Goldilocks<S>,
    forward: Powers,
    inverse: Powers,
}

impl<S: Simd64> ShiftButterflies<S> {
    /// See `Field::butterflies`.
    pub(in crate::kernel::field) fn boxed(
        f: Goldilocks<S>,
        roots: &[u64],
        inverse_roots: &[u64],
    ) -> Box<dyn Butterflies> {
        assert_eq!(roots[3], EIGHTH_ROOT);
        // In θ, bit b of a node stands for the root of order 2^(b + 4).
        Box::new(Self {
            arithmetic: f,
            forward: Powers::new::<S>(&roots[4..]),
            inverse: Powers::new::<S>(&inverse_roots[4..]),
        })
    }

    /// Takes three levels on the nodes of eight values in `data`, from node `first` on.
    fn last_levels(&self, direction: Direction, first: usize, data: &mut [u64]) {
        let f = self.arithmetic;
        let groups = (first..).step_by(S::LANES).zip(data.chunks_exact_mut(RADIX * S::LANES));
        match direction {
            Direction::Forward => kernel!(
                f,
                for (node, values) in groups {
                    let eighths = nodes_to_lanes(f.0, load_8(f.0, values));
                    store_8(f.0, values, forward_8(f, eighths, &self.forward.load::<S, true>(f, node)));
                }
            ),
            Direction::Inverse => kernel!(
                f,
                for (node, values) in groups {
                    let eighths = inverse_8(f, load_8(f.0, values), &self.inverse.load::<S, true>(f, node));
                    store_8(f.0, values, lanes_to_nodes(f.0, eighths));
                }
            ),
        }
    }

    /// Takes a group of levels across each of the nodes of `node_len` values in `data`, from node `first` on.
    fn levels(&self, direction: Direction, first: usize, data: &mut [u64], node_len: usize) {
        if node_len == RADIX {
            return self.last_levels(direction, first, data);
        }
        for (node, values) in (first..).zip(data.chunks_exact_mut(node_len)) {
            if node_len.ilog2().is_multiple_of(3) {
                let mut eighths = values.chunks_exact_mut(node_len / RADIX);
                self.radix_8_pass(direction, node, from_fn(|_| eighths.next().expect("there are eight")));
            } else {
                let (lo, hi) = values.split_at_mut(node_len / 2);
                let kind = if direction == Direction::Forward { Cross::Forward } else { Cross::Inverse };
                self.cross(kind, node, cast_slice_mut(lo), cast_slice_mut(hi));
            }
        }
    }

    fn radix_8_pass(&self, direction: Direction, node: usize, eighths: [&mut [u64]; RADIX]) {
        let f = self.arithmetic;
        match direction {
            Direction::Forward => {
                kernel!(f, radix_8_pass::<S, false>(f, eighths, &self.forward.load::<S, false>(f, node)))
            }
            Direction::Inverse => {
                kernel!(f, radix_8_pass::<S, true>(f, eighths, &self.inverse.load::<S, false>(f, node)))
            }
        }
    }

    /// Takes the levels of a leaf from the nodes of `node_len` values down, or up to them. Single levels are taken first,
    /// until the number of the others is a multiple of three.
    fn levels_from(&self, direction: Direction, first: usize, data: &mut [u64], node_len: usize) {
        if node_len == 1 {
            return;
        }
        let parts = if node_len.ilog2().is_multiple_of(3) { RADIX } else { 2 };
        if direction == Direction::Forward {
            self.levels(direction, first, data, node_len);
        }
        self.levels_from(direction, first * parts, data, node_len / parts);
        if direction == Direction::Inverse {
            self.levels(direction, first, data, node_len);
        }
    }
}

impl<S: Simd64> Butterflies for ShiftButterflies<S> {
    fn radix(&self) -> usize {
        RADIX
    }

    fn bytes(&self) -> usize {
        self.forward.bytes() + self.inverse.bytes()
    }

    fn cross(&self, kind: Cross, node: usize, lo: &mut [u8], hi: &mut [u8]) {
        let f = self.arithmetic;
        let table = if kind == Cross::Inverse { &self.inverse } else { &self.forward };
        let halves = [cast_slice_mut(lo), cast_slice_mut(hi)];
        let half = f.root(GOLDILOCKS.div_ceil(2));
        kernel!(f, {
            let [_, _, _, fourth_power, ..] = table.load::<S, false>(f, node);
            cross(f, kind, halves, f.prepare(fourth_power), f.splat_root(half));
        });
    }

    fn pass(&self, direction: Direction, node: usize, parts: &mut [&mut [u8]]) {
        let mut parts = parts.iter_mut();
        self.radix_8_pass(direction, node, from_fn(|_| cast_slice_mut(parts.next().expect("the radix is 8"))));
    }

    fn leaf(&self, direction: Direction, node: usize, data: &mut [u8], block: usize) {
        assert_eq!(block, 1, "this prime never lacks roots");
        let data: &mut [u64] = cast_slice_mut(data);
        self.levels_from(direction, node, data, data.len());
    }

    fn multiply(&self, _node: usize, data: &mut [u8], other: Option<&[u8]>, _block: usize) {
        let f = self.arithmetic;
        let other = other.map(cast_slice);
        kernel!(f, multiply_values(f, cast_slice_mut(data), other));
    }

    fn sort(&self, data: &mut [u8]) {
        let f = self.arithmetic;
        kernel!(
            f,
            for values in cast_slice_mut(data).chunks_exact_mut(RADIX * S::LANES) {
                let mut vectors = lanes_to_nodes(f.0, load_8(f.0, values));
                for vector in &mut vectors {
                    *vector = f.to_integer(*vector);
                }
                store_8(f.0, values, vectors);
            }
        );
    }

    fn unsort(&self, data: &mut [u8]) {
        let f = self.arithmetic;
        kernel!(
            f,
            for values in cast_slice_mut(data).chunks_exact_mut(RADIX * S::LANES) {
                store_8(f.0, values, nodes_to_lanes(f.0, load_8(f.0, values)));
            }
        );
    }

    /// Any word is narrow already.
    fn lift(&self, _data: &mut [u8]) {}
}

/// Takes one vector of each eighth of a node to its eight descendants.
#[inline(always)]
fn forward_8<S: Simd64>(f: Goldilocks<S>, eighths: [S::W; RADIX], powers: &[S::W; RADIX - 1]) -> [S::W; RADIX] {
    let mut twisted = [f.split(eighths[0]); RADIX];
    unrolled!(k in [4, 2, 6, 1, 5, 3, 7] {
        twisted[k] = f.product_limbs(eighths[k], powers[k - 1]);
    });
    let x = f.transform_8(twisted);
    [x[0], x[4], x[2], x[6], x[1], x[5], x[3], x[7]]
}

/// Undoes [`forward_8`], given the inverse powers, except that it does not divide by 8.
#[inline(always)]
fn inverse_8<S: Simd64>(f: Goldilocks<S>, descendants: [S::W; RADIX], powers: &[S::W; RADIX - 1]) -> [S::W; RADIX] {
    let mut in_order = [f.split(descendants[0]); RADIX];
    unrolled!(k in [1, 2, 3, 4, 5, 6, 7] {
        in_order[k] = f.split(descendants[k.reverse_bits() >> (usize::BITS - 3)]);
    });
    // The transform with the inverse root has the same outputs, with k and −k exchanged.
    let x = f.transform_8(in_order);
    let mut eighths = x;
    unrolled!(k in [1, 2, 3, 4, 5, 6, 7] {
        eighths[k] = f.product(x[RADIX - k], powers[k - 1]);
    });
    eighths
}

#[inline(always)]
fn radix_8_pass<S: Simd64, const INVERSE: bool>(
    f: Goldilocks<S>,
    eighths: [&mut [u64]; RADIX],
    powers: &[S::W; RADIX - 1],
) {
    let s = f.0;
    let len = eighths[0].len();
    assert!(eighths.iter().all(|eighth| eighth.len() == len));
    for at in (0..len / S::LANES).map(|vector| vector * S::LANES) {
        let mut vectors = [s.splat(0); RADIX];
        unrolled!(k in [0, 1, 2, 3, 4, 5, 6, 7] {
            // SAFETY: at + LANES ≤ len, which is the length of every eighth, as asserted.
            vectors[k] = s.load(unsafe { eighths[k].get_unchecked(at..at + S::LANES) });
        });
        let vectors = if const { INVERSE } { inverse_8(f, vectors, powers) } else { forward_8(f, vectors, powers) };
        unrolled!(k in [0, 1, 2, 3, 4, 5, 6, 7] {
            // SAFETY: this is the range that was loaded above.
            s.store(unsafe { eighths[k].get_unchecked_mut(at..at + S::LANES) }, vectors[k]);
        });
    }
}

#[inline(always)]
fn load_8<S: Simd64>(s: S, from: &[u64]) -> [S::W; RADIX] {
    let mut vectors = [s.splat(0); RADIX];
    for (k, vector) in vectors.iter_mut().enumerate() {
        *vector = s.load(&from[k * S::LANES..]);
    }
    vectors
}

#[inline(always)]
fn store_8<S: Simd64>(s: S, to: &mut [u64], vectors: [S::W; RADIX]) {
    for (k, vector) in vectors.into_iter().enumerate() {
        s.store(&mut to[k * S::LANES..], vector);
    }
}

/// Swaps the bits of a lane's index with the top bits of a vector's index. It is its own inverse.
#[inline(always)]
fn transpose<S: Simd64>(s: S, mut vectors: [S::W; RADIX]) -> [S::W; RADIX] {
    unrolled!(stride in [4, 2, 1] {
        let distance = stride * S::LANES / RADIX;
        unrolled!(k in [0, 1, 2, 3, 4, 5, 6] {
            if distance > 0 && k & stride == 0 {
                (vectors[k], vectors[k | stride]) = s.exchange(vectors[k], vectors[k | stride], distance);
            }
        });
    });
    vectors
}

/// The vector in which [`transpose`] leaves value k of each node.
#[inline(always)]
fn transposed_index<S: Simd64>(k: usize) -> usize {
    k % S::LANES * (RADIX / S::LANES) + k / S::LANES
}

/// Takes consecutive nodes of eight values to vectors that each hold one value of every node.
#[inline(always)]
fn nodes_to_lanes<S: Simd64>(s: S, nodes: [S::W; RADIX]) -> [S::W; RADIX] {
    let transposed = transpose(s, nodes);
    let mut vectors = transposed;
    for (k, vector) in vectors.iter_mut().enumerate() {
        *vector = transposed[transposed_index::<S>(k)];
    }
    vectors
}

/// Undoes [`nodes_to_lanes`].
#[inline(always)]
fn lanes_to_nodes<S: Simd64>(s: S, vectors: [S::W; RADIX]) -> [S::W; RADIX] {
    let mut transposed = vectors;
    for (k, vector) in vectors.into_iter().enumerate() {
        transposed[transposed_index::<S>(k)] = vector;
    }
    transpose(s, transposed)
}
