//! The roots of the transform's nodes, also called twiddle factors.
//!
//! Node j has the root w_j, the product of a 2^(b+2)-th root of unity for each bit b of j. Its children are nodes 2j
//! and 2j + 1, so one table serves every length. Node 0 is cyclic and node 1 is negacyclic. Past the table, a root is
//! the product of one from it and one from a short second table, so long transforms need no long tables.

use super::arithmetic::{Arithmetic, RootVector, mul_modulo};
use super::interface::{LEAF_BYTES, Root, VECTOR_BYTES};
use crate::kernel::simd::lanes::{Lanes, Unsigned};
use bytemuck::cast_slice_mut;

/// log2 of the most roots in a table. A product may take 64 of the shared primes, but only one of any other.
pub(super) const fn table_bits(is_shared: bool) -> usize {
    if is_shared { 16 } else { 17 }
}

/// Room for the values and the quotients of the roots of one leaf, and for a vector that reaches past each.
pub(super) type RootBuffer = [[u64; (LEAF_BYTES + VECTOR_BYTES) / 8]; 2];

/// For each subset of `factors`, in binary order, its product.
pub(super) fn subset_products(factors: &[u64], prime: u64) -> Vec<u64> {
    let mut products = vec![1];
    for &factor in factors {
        for at in 0..products.len() {
            products.push(mul_modulo(products[at], factor, prime));
        }
    }
    products
}

/// The roots of one direction.
pub(super) struct RootTable<F: Arithmetic> {
    /// log2 of the number of nodes in the table.
    bits: usize,
    /// The value of w_j for each of those nodes j, and then a vector of zeros that loads may reach.
    values: Vec<F::Value>,
    /// The quotient that goes with each value, if the arithmetic keeps them.
    quotients: Vec<F::Value>,
    /// w_j for the multiples j of the table's length.
    coarse: Vec<Root>,
}

/// The roots of a subtree. Those of its level l start at index `node`·2^l.
#[derive(Clone, Copy)]
pub(super) struct LeafRoots<'a, T> {
    all: NodeRoots<'a, T>,
    node: usize,
}

/// The roots of consecutive nodes of one level.
#[derive(Clone, Copy)]
pub(super) struct NodeRoots<'a, T> {
    pub(super) values: &'a [T],
    pub(super) quotients: &'a [T],
}

impl<F: Arithmetic> RootTable<F> {
    /// The table of the nodes whose roots are products of `roots_of_bits`.
    pub(super) fn new(f: F, roots_of_bits: &[u64]) -> Self {
        let (fine, coarse) = roots_of_bits.split_at(roots_of_bits.len().min(table_bits(F::IS_SHARED)));
        let padded_len = (1 << fine.len()) + F::LANES;
        let mut values = vec![F::Value::default(); padded_len];
        let mut quotients = vec![F::Value::default(); padded_len];

        // The first vector of roots is made one at a time. From there, each bit doubles the table by a vector kernel.
        let lane_bits = fine.len().min(F::LANES.ilog2() as usize);
        for (node, product) in subset_products(&fine[..lane_bits], f.prime()).into_iter().enumerate() {
            let root = f.root(product);
            values[node] = F::Value::truncate(root.value);
            quotients[node] = F::Value::truncate(root.quotient);
        }
        for (bit, &factor) in fine.iter().enumerate().skip(lane_bits) {
            let (known, new) = values.split_at_mut(1 << bit);
            scale_roots(f, known, f.root(factor), new, &mut quotients[1 << bit..]);
        }
        if !F::KEEPS_QUOTIENTS {
            quotients = Vec::new();
        }
        let coarse = subset_products(coarse, f.prime()).into_iter().map(|product| f.root(product)).collect();
        Self { bits: fine.len(), values, quotients, coarse }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + size_of_val(&self.quotients[..]) + size_of_val(&self.coarse[..])
    }

    #[inline(always)]
    fn all(&self) -> NodeRoots<'_, F::Value> {
        NodeRoots { values: &self.values, quotients: if F::KEEPS_QUOTIENTS { &self.quotients } else { &self.values } }
    }

    /// Puts the root of one node into every lane.
    #[inline(always)]
    pub(super) fn splat(&self, f: F, node: usize) -> RootVector<F::V> {
        let fine = self.all().splat(f, node % (1 << self.bits));
        match node >> self.bits {
            0 => fine,
            multiple => f.prepare(f.mul(fine.value, f.splat_root(self.coarse[multiple]))),
        }
    }

    /// The roots of the first `levels` levels of the leaf `node`. Those past the table are made in `buffer`.
    #[inline]
    pub(super) fn leaf<'a>(
        &'a self,
        f: F,
        node: usize,
        levels: usize,
        buffer: &'a mut RootBuffer,
    ) -> LeafRoots<'a, F::Value> {
        if (node << (levels - 1)) >> self.bits == 0 {
            return LeafRoots { all: self.all(), node };
        }
        let [values, quotients] = buffer.each_mut().map(|words| cast_slice_mut::<u64, F::Value>(words));
        // A short level is written as a whole vector, whose surplus the next levels overwrite.
        for level in 0..levels {
            let first = node << level;
            let count: usize = 1 << level;
            let fine = &self.values[first % (1 << self.bits)..][..count.max(F::LANES)];
            scale_roots(f, fine, self.coarse[first >> self.bits], &mut values[count..], &mut quotients[count..]);
        }
        let quotients = if F::KEEPS_QUOTIENTS { &*quotients } else { &*values };
        LeafRoots { all: NodeRoots { values, quotients }, node: 1 }
    }
}

/// Multiplies by `factor` the roots whose values are `from`, and writes the values and quotients of the products.
fn scale_roots<F: Arithmetic>(
    f: F,
    from: &[F::Value],
    factor: Root,
    values: &mut [F::Value],
    quotients: &mut [F::Value],
) {
    f.lanes().vectorize(
        #[inline(always)]
        move || {
            let factor = f.splat_root(factor);
            let to = values.chunks_exact_mut(F::LANES).zip(quotients.chunks_exact_mut(F::LANES));
            for (from, (values, quotients)) in from.chunks_exact(F::LANES).zip(to) {
                let root = f.prepare(f.mul(f.load(from), factor));
                f.store(values, root.value);
                if F::KEEPS_QUOTIENTS {
                    f.store(quotients, root.quotient);
                }
            }
        },
    );
}

impl<'a, T> LeafRoots<'a, T> {
    #[inline(always)]
    pub(super) fn level(&self, level: usize) -> NodeRoots<'a, T> {
        let first = self.node << level;
        NodeRoots { values: &self.all.values[first..], quotients: &self.all.quotients[first..] }
    }
}

impl<'a, T: Unsigned> NodeRoots<'a, T> {
    /// Puts the root of one node into every lane.
    #[inline(always)]
    pub(super) fn splat<F: Arithmetic<Value = T>>(self, f: F, node: usize) -> RootVector<F::V> {
        f.splat_root(Root { value: self.values[node].into(), quotient: self.quotients[node].into() })
    }

    /// Cuts the roots into those of groups of `count` nodes.
    #[inline(always)]
    pub(super) fn groups(self, count: usize) -> impl Iterator<Item = Self> {
        let groups = self.values.chunks_exact(count).zip(self.quotients.chunks_exact(count));
        groups.map(|(values, quotients)| Self { values, quotients })
    }
}
