//! The choice of a form of matrix for a modulus, and what the work in that form is expected to take.

use super::bits::Bits;
use super::dense::{self, Dense};
use super::matrix::{Krylov, Workspace};
use super::wide::WideRing;
use super::words::WordRing;
use crate::kernel::WordModulus;
use crate::matmul::modular::{self, ModularCosts, ModularProduct};
use crate::matrix::BitMatrix;
use crate::rings::footprint::Footprint;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::scheme::ProductShape;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// Work that is done alike in every form. It takes the place of a closure that is generic over the form.
pub(crate) trait InAnyForm<'a> {
    type Output;

    /// Does the work, starting from a matrix of zeros.
    fn run<M: Workspace + Krylov<Entry: Into<BigInt>> + 'a>(self, zeros: M) -> Result<Self::Output>;
}

/// The form in which the residues of one modulus are worked on.
#[derive(Clone, Copy)]
pub(crate) enum Representation<'a> {
    Bits,
    Words(WordModulus, ModularCosts),
    Wide(&'a BigInt),
}

impl<'a> Representation<'a> {
    pub(crate) fn of(context: Context, modulus: &'a BigInt) -> Self {
        match modulus.to_u128().and_then(WordModulus::new) {
            Some(word) if word.value == 2 => Self::Bits,
            Some(word) => Self::Words(word, ModularCosts::best(context.isa, word)),
            None => Self::Wide(modulus),
        }
    }

    /// The memory of a matrix of this shape.
    pub(crate) fn bytes(self, rows: usize, cols: usize) -> f64 {
        match self {
            Self::Bits => BitMatrix::bytes_of(rows, cols),
            Self::Words(modulus, _) => dense::bytes(modulus.residue_bytes(), rows, cols),
            Self::Wide(modulus) => dense::bytes(size_of::<u64>() * modulus.bits().div_ceil(64) as usize, rows, cols),
        }
    }

    /// The least memory with which one thread can subtract a product of this shape.
    pub(crate) fn update_bytes(self, shape: ProductShape) -> f64 {
        let multipliers = self.bytes(shape.rows, shape.inner);
        match self {
            Self::Bits => multipliers,
            Self::Words(modulus, _) => multipliers + ModularProduct::scratch_bytes(modulus, shape, 0),
            Self::Wide(modulus) => {
                let product_bits = 2 * modulus.bits() as usize + shape.inner.max(1).ilog2() as usize;
                let product = Footprint::uniform(shape.rows * shape.cols, product_bits).stored();
                multipliers + self.bytes(shape.inner + shape.rows, shape.cols) + product
            }
        }
    }

    /// The time of a product of this shape on one thread.
    pub(crate) fn product_nanos(self, context: Context, shape: ProductShape) -> f64 {
        match self {
            Self::Bits => modular::bits::nanos(context.isa, shape),
            Self::Words(_, costs) => costs.nanos(shape, costs.levels(shape)),
            Self::Wide(modulus) => context.nanos_through_integers(shape, modulus.bits() as usize),
        }
    }

    /// Runs `work` on a matrix of zeros of this shape. The context holds every matrix that the work will make.
    pub(crate) fn run<W: InAnyForm<'a>>(
        self,
        context: Context,
        threads: usize,
        (rows, cols): (usize, usize),
        work: W,
    ) -> Result<W::Output> {
        let context = context.inner();
        match self {
            Self::Bits => work.run(Bits { isa: context.isa, threads, matrix: BitMatrix::zeros(rows, cols)? }),
            Self::Words(modulus, costs) => match modulus.residue_bytes() {
                2 => work.run(Dense::zeros(WordRing::<i16>::new(context, threads, modulus, costs), rows, cols)?),
                4 => work.run(Dense::zeros(WordRing::<i32>::new(context, threads, modulus, costs), rows, cols)?),
                _ => work.run(Dense::zeros(WordRing::<i64>::new(context, threads, modulus, costs), rows, cols)?),
            },
            Self::Wide(modulus) => work.run(Dense::zeros(WideRing { context, modulus }, rows, cols)?),
        }
    }

    /// Makes a matrix of zeros, for work that is compiled only once. The context holds it already.
    pub(crate) fn zeros(
        self,
        context: Context,
        threads: usize,
        shape: (usize, usize),
    ) -> Result<Box<dyn Workspace + 'a>> {
        self.run(context, threads, shape, Boxing)
    }
}

struct Boxing;

impl<'a> InAnyForm<'a> for Boxing {
    type Output = Box<dyn Workspace + 'a>;

    fn run<M: Workspace + 'a>(self, zeros: M) -> Result<Self::Output> {
        Ok(Box::new(zeros))
    }
}
