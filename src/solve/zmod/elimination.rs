//! A matrix of residues after its PLUQ decomposition, which goes as far as pivots that are units take it.

use crate::bigint::gcd::gcd;
use crate::rings::{ModMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::runtime::scheme::ProductShape;
use crate::solve::field::matrix::Workspace;
use crate::solve::field::pluq::{Form, Pluq};
use crate::solve::field::workspace::Representation;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use std::ops::Range;

/// A refusal for lack of memory names the work in this way.
pub(super) const ELIMINATION: &str = "this elimination";

/// An elimination is shared among threads only if it takes this many times the least work that is, as its steps are many.
const PARALLEL_STEPS: f64 = 4.0;

/// A matrix A, perhaps with more columns beside it, after elimination.
pub(crate) struct Elimination<'a> {
    a: &'a ModMatrix,
    representation: Representation<'a>,
    pub(super) workspace: Box<dyn Workspace + 'a>,
    pub(crate) pluq: Pluq,
    /// Whether the rows without a pivot are 0 in the columns of A. Modulo a prime they always are.
    pub(crate) is_complete: bool,
    /// It holds the operands and the workspace.
    pub(super) context: Context<'static>,
}

impl<'a> Elimination<'a> {
    /// Brings A alone to its reduced form.
    pub(crate) fn of(context: Context, a: &'a ModMatrix) -> Result<Self> {
        Self::new(context, a, None, Form::Reduced)
    }

    /// Eliminates in A, with `sides` on its right. In the form [`Form::Inverting`], the identity is on its right instead.
    pub(super) fn new(context: Context, a: &'a ModMatrix, sides: Option<&ModMatrix>, form: Form) -> Result<Self> {
        let modulus = a.modulus();
        context.note(format_args!("method: recursive elimination\nmoduli: {modulus} itself"));
        let (rows, unknowns) = a.shape();
        let cols = unknowns + if form == Form::Inverting { rows } else { sides.map_or(0, ModMatrix::ncols) };
        let representation = Representation::of(context, modulus);

        // The largest update clears the pivots of the upper half of the rows from the lower half.
        let upper_rank = (rows / 2).min(unknowns);
        let largest = ProductShape::new(rows.div_ceil(2), upper_rank, cols - upper_rank);
        let kept_bytes =
            a.stored_bytes() + sides.map_or(0.0, ModMatrix::stored_bytes) + representation.bytes(rows, cols);
        let update_bytes = representation.update_bytes(largest);
        context.require_and_note(ELIMINATION, kept_bytes + update_bytes)?;
        let context = context.inner().holding(kept_bytes);
        let threads = context.threads(representation.product_nanos(context, largest) / PARALLEL_STEPS);
        let threads = if threads as f64 * update_bytes <= context.room() { threads } else { 1 };

        let mut workspace = representation.zeros(context, threads, (rows, cols))?;
        workspace.load(0, a.residues());
        if let Some(sides) = sides {
            workspace.load(unknowns, sides.residues());
        } else if form == Form::Inverting {
            workspace.set_identity(unknowns..cols);
        }
        let stage = context.stage(rows);
        let pluq = parallel::within_pool(threads, || Pluq::of(&mut *workspace, unknowns, form, Some(&stage)))?;

        let is_clear = !pluq.has_remainder() || (pluq.rank..rows).all(|i| workspace.is_zero(i, pluq.rank..unknowns));
        // Modulo 1, zero is a unit that no search finds.
        let is_complete = is_clear && !modulus.is_one();
        Ok(Self { a, representation, workspace, pluq, is_complete, context })
    }

    pub(super) fn matrix(&self) -> &'a ModMatrix {
        self.a
    }

    /// The columns of the workspace that lie to the right of A.
    pub(super) fn side_cols(&self) -> Range<usize> {
        self.a.ncols()..self.pluq.cols.len()
    }

    /// Where the columns of A that have no pivot stand, in their original order.
    pub(super) fn free_places(&self) -> Vec<usize> {
        let mut places: Vec<usize> = (self.pluq.rank..self.a.ncols()).collect();
        places.sort_unstable_by_key(|&place| self.pluq.cols[place]);
        places
    }

    /// Gives, for each column of A, the row of its pivot.
    pub(super) fn pivot_rows(&self) -> Vec<Option<usize>> {
        let places = self.pluq.col_places().into_iter().take(self.a.ncols());
        places.map(|place| (place < self.pluq.rank).then_some(place)).collect()
    }

    /// The product of the pivots with the sign of the exchanges, from 0 to M − 1. A is square.
    pub(super) fn signed_pivot_product(&self) -> BigInt {
        let product = self.workspace.diagonal_product(self.pluq.rank);
        if self.pluq.is_odd() { -product } else { product }.mod_floor(self.a.modulus())
    }

    /// Copies these rows and columns of the workspace, with zeros for a row that is `None`.
    pub(super) fn extract(&self, rows: &[Option<usize>], cols: &[usize]) -> Result<ModMatrix> {
        self.context.require(ELIMINATION, self.representation.bytes(rows.len(), cols.len()))?;
        Ok(self.a.with_residues(self.workspace.extract(rows, cols)?))
    }

    /// Copies a block of the workspace.
    pub(super) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Result<ModMatrix> {
        self.extract(&rows.map(Some).collect::<Vec<_>>(), &cols.collect::<Vec<_>>())
    }

    /// The rows without a pivot, in the columns of A without one.
    pub(super) fn remainder(&self) -> Result<ModMatrix> {
        self.block(self.pluq.rank..self.a.nrows(), self.pluq.rank..self.a.ncols())
    }

    /// A proper factor of the modulus, from the first row that had no unit. There was such a row.
    pub(super) fn zero_divisor(&self) -> Result<BigInt> {
        let entry = self.pluq.first_remainder.as_ref().expect("there is a remainder");
        gcd(entry, self.a.modulus())
    }

    /// Frees the workspace.
    pub(super) fn into_pluq(self) -> Pluq {
        self.pluq
    }
}
