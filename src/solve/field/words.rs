//! Residues modulo any number up to 2^64, in 16, 32 or 64 bits. They stay reduced and in place from step to step.

use super::dense::{Dense, Ring};
use super::fixed::{FixedRing, subtract_planned_product, to_integers};
use super::matrix::{Krylov, Update};
use crate::kernel::{BlockMut, ModularKernel, Residue, RowKernel, RowsUpdate, WordModulus};
use crate::matmul::modular::{ModularCosts, ModularProduct};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::runtime::scheme::ProductShape;
use crate::runtime::{parallel, progress};
use num_bigint::BigInt;
use std::marker::PhantomData;

/// An update that takes less than this many nanoseconds stays on one thread. The threads are awake already.
pub(super) const SHARED_UPDATE_NANOS: f64 = 20_000.0;

/// An update that takes less than this is not worth weighing against the routes for integers.
const PLANNED_UPDATE_NANOS: f64 = 2e6;

/// Those routes are taken if they need at most this share of the time, since they work on copies.
const PLANNED_SHARE: f64 = 0.8;

/// The residues modulo a word, each stored in a `T`.
#[derive(Clone)]
pub(crate) struct WordRing<T> {
    context: Context<'static>,
    threads: usize,
    kernel: ModularKernel,
    rows: RowKernel,
    costs: ModularCosts,
    residue: PhantomData<T>,
}

impl<T: Residue> WordRing<T> {
    /// The context holds the matrices that will be made in this ring.
    pub(super) fn new(context: Context<'static>, threads: usize, modulus: WordModulus, costs: ModularCosts) -> Self {
        let kernel = ModularKernel::new(context.isa, modulus, costs.multiplier);
        Self { context, threads, kernel, rows: RowKernel::new(context.isa, modulus), costs, residue: PhantomData }
    }

    /// Carries out an update that is deep enough to repay packing.
    fn subtract_packed(&self, shape: ProductShape, update: RowsUpdate<T>) -> Result<()> {
        let RowsUpdate { mut targets, first_multiplier, sources, .. } = update;
        let multipliers = targets.as_block().part(0..shape.rows, first_multiplier..first_multiplier + shape.inner);
        let right = sources.part(0..shape.inner, update.cols.clone());

        let nanos = self.costs.nanos(shape, 0);
        let mut product = ModularProduct { kernel: &self.kernel, levels: 0, threads: 1 };
        if nanos >= SHARED_UPDATE_NANOS {
            progress::check()?;
            product.threads = self.threads;
            let share = ModularProduct::share(shape, self.threads);
            let left_bytes = (shape.rows * shape.inner * size_of::<T>()) as f64;
            let levels = self.costs.levels(share);
            let scratch_bytes = self.threads as f64 * ModularProduct::scratch_bytes(self.kernel.modulus, share, levels);
            product.levels = if left_bytes + scratch_bytes <= self.context.room() { levels } else { 0 };
            if nanos >= PLANNED_UPDATE_NANOS && self.prefers_integers(shape, self.costs.nanos(shape, levels)) {
                let left = to_integers(multipliers, size_of::<T>())?;
                let result = targets.part(0..shape.rows, update.cols);
                let modulus = BigInt::from(self.kernel.modulus.value);
                return subtract_planned_product(self.context, &modulus, size_of::<T>(), result, left, right);
            }
        }

        let mut negated = Scratch::new(shape.rows * shape.inner + ModularKernel::OVERRUN)?;
        let mut left = BlockMut::contiguous(&mut negated, shape.rows, shape.inner);
        if !self.kernel.negate(left.reborrow(), multipliers) {
            return Ok(());
        }
        product.add(targets.part(0..shape.rows, update.cols), left.as_block(), right)
    }

    /// Whether a product that would take `nanos` here is clearly faster through the integers, and has the room for that.
    fn prefers_integers(&self, shape: ProductShape, nanos: f64) -> bool {
        /// The operands, their packed forms and the wide product take at most this many times the room of the blocks.
        const COPIES: f64 = 8.0;
        let block_bytes = (shape.inner * (shape.rows + shape.cols) + shape.rows * shape.cols) * size_of::<T>();
        COPIES * block_bytes as f64 <= self.context.room()
            && self.context.nanos_through_integers(shape, self.residue_bits()) < PLANNED_SHARE * nanos
    }
}

impl<T: Residue> Ring for WordRing<T> {
    type Element = T;
    type Entry = i64;
    /// The transpose, so that each entry of a product is the dot product of two rows.
    type Prepared = Dense<Self>;

    fn read(&self, entry: &[T]) -> i64 {
        entry[0].into()
    }

    fn to_integer(entry: i64) -> BigInt {
        entry.into()
    }

    fn write(&self, entry: &mut [T], value: u32) {
        entry[0] = T::wrap(self.kernel.modulus.reduce(value.into()));
    }

    fn divide_row(&self, mut row: BlockMut<T>, pivot: usize) -> Result<bool> {
        let value = row.entries[pivot];
        let Some(inverse) = self.kernel.modulus.invert(value.into()) else { return Ok(false) };
        self.rows.scale(row.reborrow(), inverse);
        row.entries[pivot] = value;
        Ok(true)
    }

    fn subtract_product(&self, matrix: BlockMut<T>, update: Update) -> Result<()> {
        let shape = ProductShape::new(update.targets.len(), update.sources.len(), update.cols.len());
        let Update { targets, sources, first_multiplier, cols } = update;
        let (targets, sources) = matrix.two_bands(targets, sources);
        let update = RowsUpdate { targets, first_multiplier, sources, cols };
        if self.rows.is_thin(shape.rows, shape.inner, shape.cols) {
            self.rows.subtract(update);
            return Ok(());
        }
        self.subtract_packed(shape, update)
    }

    fn prepare(matrix: &Dense<Self>) -> Result<Dense<Self>> {
        matrix.transposed(matrix.rows)
    }

    fn multiply_vector(&self, vector: &[T], transpose: &Dense<Self>, product: &mut [T]) -> Result<()> {
        let nanos = self.costs.nanos(ProductShape::new(1, vector.len(), product.len()), 0);
        let threads = if nanos < 4.0 * SHARED_UPDATE_NANOS { 1 } else { self.threads };
        let piece_len = product.len().div_ceil(threads);
        parallel::for_each_piece(threads, product, piece_len, &|first, piece| {
            let rows = transpose.as_block().part(first..first + piece.len(), 0..vector.len());
            self.kernel.multiply_vector(rows, vector, piece);
            Ok(())
        })
    }
}

impl<T: Residue> FixedRing for WordRing<T> {
    fn residue_bits(&self) -> usize {
        self.kernel.modulus.residue_bits() as usize
    }

    fn product(&self, factors: impl Iterator<Item = i64>) -> BigInt {
        factors.fold(1, |product, factor| self.kernel.modulus.mul(product, factor)).into()
    }
}
