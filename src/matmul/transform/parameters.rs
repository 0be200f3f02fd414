//! The parameters of the route by transforms.

use crate::kernel::Side;
use crate::matmul::problem::Problem;
use crate::ntt::{OperandSplit, Split, TransformShape};

/// The route that multiplies matrices of transforms.
#[derive(Clone, Copy, Debug)]
pub(in crate::matmul) struct Transform {
    /// How entries are cut into chunks, and which primes hold the sums of their products.
    pub(super) split: Split,
    /// The size of the transform of one entry, and how many of its points are needed.
    pub(super) shape: TransformShape,
    /// The rows of the result that are made at once. Fewer take less memory, but the right operand is transformed again
    /// for each block.
    pub(super) block_rows: usize,
}

impl Transform {
    /// The values from the start of one entry's transform to the start of the next. The extra cache line spreads the
    /// values of one point over the cache's sets.
    pub(super) fn stride(&self) -> usize {
        self.shape.size + self.split.primes.grain()
    }

    /// The number of coefficients of an entry of one operand, rounded up to whole vectors.
    pub(super) fn coefficients(&self, side: Side) -> usize {
        self.operand(side).chunks().next_multiple_of(self.split.primes.grain())
    }

    /// How the entries of one operand are cut.
    pub(super) fn operand(&self, side: Side) -> OperandSplit {
        match side {
            Side::Left => self.split.left(),
            Side::Right => self.split.right(),
        }
    }
}

/// The width in which the entries of the result are rebuilt, which is at least one limb.
pub(super) fn result_bits(problem: &Problem) -> usize {
    problem.bound.bits().max(64)
}
