//! All that the planner knows of a product: shapes, widths, a bound and the CPU.
//!
//! It is plain data and borrows no operand, so a route can describe a product that it has yet to form, and ask what
//! that would cost.

use super::bound::Bound;
use super::cost;
use crate::kernel::Isa;
use crate::matrix::IntView;
use crate::runtime::error::{Result, fail};
use crate::runtime::scheme::ProductShape;
use crate::storage::{Span, entry_size};

/// The product of an m×k matrix A and a k×n matrix B.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Problem {
    pub(crate) m: usize,
    pub(crate) k: usize,
    pub(crate) n: usize,
    /// The range of the entries of A.
    pub(crate) left: Span,
    /// The range of the entries of B.
    pub(crate) right: Span,
    /// A proved bound on the entries of the result.
    pub(crate) bound: Bound,
    pub(crate) isa: Isa,
    /// The number of threads that the product is to run on.
    pub(crate) threads: usize,
    /// Whether the left operand's converted form is kept from one product to the next.
    pub(crate) prepared: bool,
    /// Whether the operands are one matrix.
    pub(crate) square: bool,
}

impl Problem {
    /// Describes the product of `a` and `b` on one thread, with the bound that the widths give.
    pub(crate) fn new(a: IntView, b: IntView, isa: Isa) -> Result<Self> {
        require_conformable(a.shape(), b.shape())?;
        let shape = ProductShape::new(a.nrows(), a.ncols(), b.ncols());
        Ok(Self { square: a.is(b), ..Self::of_spans(shape, a.span(), b.span(), isa) })
    }

    /// As [`new`](Self::new), for operands that are known only by their shapes and spans.
    #[inline]
    pub(super) fn of_spans(shape: ProductShape, left: Span, right: Span, isa: Isa) -> Self {
        Self {
            m: shape.rows,
            k: shape.inner,
            n: shape.cols,
            left,
            right,
            bound: Bound::from_widths(shape.inner, left.bits, right.bits),
            isa,
            threads: 1,
            prepared: false,
            square: false,
        }
    }

    /// The dimensions m, k and n as floats, for estimates.
    pub(crate) fn sizes(&self) -> (f64, f64, f64) {
        (self.m as f64, self.k as f64, self.n as f64)
    }

    /// The width of the widest entry of either operand.
    #[inline]
    pub(super) fn entry_bits(&self) -> usize {
        self.left.bits.max(self.right.bits)
    }

    /// Whether the product is zero or empty for lack of anything to multiply.
    pub(crate) fn is_trivial(&self) -> bool {
        self.is_empty() || self.left.is_zero() || self.right.is_zero()
    }

    /// Whether a dimension is zero.
    pub(crate) fn is_empty(&self) -> bool {
        self.m == 0 || self.k == 0 || self.n == 0
    }

    /// The time to reduce the exact result by a modulus.
    pub(super) fn reducing_nanos(&self) -> f64 {
        cost::reducing(self.m as f64 * self.n as f64, self.bound.bits())
    }

    /// The memory of a result whose entries have `bits` bits.
    pub(crate) fn result_bytes(&self, bits: usize) -> f64 {
        self.m as f64 * self.n as f64 * entry_size(bits) as f64
    }
}

/// Fails unless matrices of these two shapes can be multiplied.
pub(crate) fn require_conformable((m, k): (usize, usize), (rows, n): (usize, usize)) -> Result<()> {
    if k != rows {
        fail!(Shape, "cannot multiply {m}x{k} by {rows}x{n}: the inner dimensions, {k} and {rows}, differ");
    }
    Ok(())
}
