//! The interface of a field, implemented once for every arithmetic.
//!
//! Each method reads its bytes as lanes, and runs one kernel in a function compiled for the instruction set.

use super::arithmetic::Arithmetic;
use super::blocks::{BlockBuffer, multiply_blocks};
use super::butterflies::{Radix4Roots, cross, radix_4_pass};
use super::interface::{Butterflies, Cross, Direction, Field, Root, Vector};
use super::roots::{RootBuffer, RootTable};
use super::{convert, leaf, points};
use crate::kernel::simd::lanes::Lanes;
use bytemuck::{cast_slice, cast_slice_mut};
use std::cell::RefCell;

/// Evaluates `$body` in a function compiled for the instruction set of the arithmetic `$f`.
macro_rules! kernel {
    ($f:ident, $body:expr) => {
        $f.lanes().vectorize(
            #[inline(always)]
            move || $body,
        )
    };
}
pub(super) use kernel;

/// Makes butterflies from roots and their inverses, as `Field::butterflies` takes them.
type MakeButterflies<F> = fn(F, &[u64], &[u64]) -> Box<dyn Butterflies>;

/// A field that computes by `arithmetic`, and whose butterflies `make_butterflies` makes.
pub(super) struct GeneralField<F> {
    pub(super) arithmetic: F,
    pub(super) make_butterflies: MakeButterflies<F>,
}

impl<F: Arithmetic> Field for GeneralField<F> {
    fn root(&self, x: u64) -> Root {
        self.arithmetic.root(x)
    }

    fn montgomery_radix(&self) -> u64 {
        self.arithmetic.montgomery_radix()
    }

    fn lift_words(&self, words: &[u64], to: &mut [u8]) {
        let f = self.arithmetic;
        kernel!(f, convert::lift_words(f, words, cast_slice_mut(to)));
    }

    fn lift_residues(&self, words: &[u64], to: &mut [u8]) {
        let f = self.arithmetic;
        kernel!(f, convert::lift_residues(f, words, cast_slice_mut(to)));
    }

    fn residues(&self, digits: &[u64], stride: usize, weights: &[Root], to: &mut [u8]) {
        let f = self.arithmetic;
        if const { !F::IS_SHARED } {
            unreachable!("only the shared primes take digits");
        }
        kernel!(f, convert::residues(f, digits, stride, weights, cast_slice_mut(to)));
    }

    fn lower_to_words(&self, from: &[u8], factor: Root, to: &mut [u64]) {
        let f = self.arithmetic;
        kernel!(f, convert::lower_to_words(f, cast_slice(from), factor, to));
    }

    fn lower(&self, data: &mut [u8], factor: Root) {
        let f = self.arithmetic;
        kernel!(f, convert::lower(f, cast_slice_mut(data), factor));
    }

    fn multiply_integers(&self, data: &mut [u8], other: &[u8], radix: Option<Root>) {
        let f = self.arithmetic;
        kernel!(f, points::multiply_integers(f, cast_slice_mut(data), cast_slice(other), radix));
    }

    fn multiply_points(&self, factors: &mut [Vector], rows: usize, depth: usize, product: &mut [Vector]) {
        let f = self.arithmetic;
        if const { !F::IS_SHARED } {
            unreachable!("only the shared primes multiply matrices");
        }
        kernel!(f, points::multiply_points(f, factors, rows, depth, product));
    }

    fn butterflies(&self, roots: &[u64], inverse_roots: &[u64]) -> Box<dyn Butterflies> {
        (self.make_butterflies)(self.arithmetic, roots, inverse_roots)
    }
}

/// The working space of a leaf. It belongs to the thread, so a transform neither allocates it nor clears it.
#[repr(C, align(64))]
struct LeafBuffers {
    roots: RootBuffer,
    blocks: BlockBuffer,
}

thread_local! {
    static BUFFERS: RefCell<LeafBuffers> = const { RefCell::new(LeafBuffers { roots: [[0; _]; _], blocks: [0; _] }) };
}

/// Butterflies that multiply by their roots.
pub(super) struct GeneralButterflies<F: Arithmetic> {
    arithmetic: F,
    forward: RootTable<F>,
    inverse: RootTable<F>,
    /// The inverse of 2.
    half: Root,
}

impl<F: Arithmetic> GeneralButterflies<F> {
    /// See `Field::butterflies`.
    pub(super) fn boxed(f: F, roots: &[u64], inverse_roots: &[u64]) -> Box<dyn Butterflies> {
        // Bit b of a node stands for the root of order 2^(b + 2).
        Box::new(Self {
            arithmetic: f,
            forward: RootTable::new(f, &roots[2..]),
            inverse: RootTable::new(f, &inverse_roots[2..]),
            half: f.root(f.prime().div_ceil(2)),
        })
    }

    fn table(&self, direction: Direction) -> &RootTable<F> {
        match direction {
            Direction::Forward => &self.forward,
            Direction::Inverse => &self.inverse,
        }
    }

    /// The number of levels from a leaf of `bytes` down to blocks of this length.
    fn levels(bytes: usize, block: usize) -> usize {
        (bytes.ilog2() - (block * size_of::<F::Value>()).ilog2()) as usize
    }
}

impl<F: Arithmetic> Butterflies for GeneralButterflies<F> {
    fn radix(&self) -> usize {
        4
    }

    fn bytes(&self) -> usize {
        self.forward.bytes() + self.inverse.bytes()
    }

    fn cross(&self, kind: Cross, node: usize, lo: &mut [u8], hi: &mut [u8]) {
        let f = self.arithmetic;
        let table = if kind == Cross::Inverse { &self.inverse } else { &self.forward };
        let halves = [cast_slice_mut(lo), cast_slice_mut(hi)];
        kernel!(f, cross(f, kind, halves, table.splat(f, node), f.splat_root(self.half)));
    }

    fn pass(&self, direction: Direction, node: usize, parts: &mut [&mut [u8]]) {
        let f = self.arithmetic;
        let table = self.table(direction);
        let [a, b, c, d] = parts else { unreachable!("the radix is 4") };
        let quarters = [cast_slice_mut(a), cast_slice_mut(b), cast_slice_mut(c), cast_slice_mut(d)];
        kernel!(f, {
            let roots = Radix4Roots {
                own: table.splat(f, node),
                first_child: table.splat(f, 2 * node),
                second_child: table.splat(f, 2 * node + 1),
            };
            match direction {
                Direction::Forward => radix_4_pass::<F, false>(f, quarters, roots),
                Direction::Inverse => radix_4_pass::<F, true>(f, quarters, roots),
            }
        });
    }

    fn leaf(&self, direction: Direction, node: usize, data: &mut [u8], block: usize) {
        let f = self.arithmetic;
        BUFFERS.with_borrow_mut(|buffers| {
            let roots = self.table(direction).leaf(f, node, Self::levels(data.len(), block), &mut buffers.roots);
            let data = cast_slice_mut(data);
            match direction {
                Direction::Forward => kernel!(f, leaf::leaf::<F, false>(f, data, roots, block)),
                Direction::Inverse => kernel!(f, leaf::leaf::<F, true>(f, data, roots, block)),
            }
        });
    }

    fn multiply(&self, node: usize, data: &mut [u8], other: Option<&[u8]>, block: usize) {
        let f = self.arithmetic;
        let levels = Self::levels(data.len(), block);
        let data = cast_slice_mut(data);
        let other = other.map(cast_slice);
        if block == 1 {
            return kernel!(f, points::multiply_values(f, data, other));
        }
        BUFFERS.with_borrow_mut(|LeafBuffers { roots, blocks }| {
            let roots = self.forward.leaf(f, node, levels, roots).level(levels - 1);
            kernel!(f, multiply_blocks(f, data, other, block, roots, blocks));
        });
    }

    fn sort(&self, data: &mut [u8]) {
        let f = self.arithmetic;
        kernel!(f, leaf::sort(f, cast_slice_mut(data)));
    }

    fn unsort(&self, data: &mut [u8]) {
        let f = self.arithmetic;
        kernel!(f, leaf::unsort(f, cast_slice_mut(data)));
    }

    fn lift(&self, data: &mut [u8]) {
        let f = self.arithmetic;
        kernel!(f, convert::lift(f, cast_slice_mut(data)));
    }
}
