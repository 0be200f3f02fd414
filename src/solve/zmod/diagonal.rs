//! Makes a matrix diagonal modulo a composite, when none of its entries is a unit.
//!
//! Euclid's steps on pairs of rows and of columns put the gcd of a row and a column in the corner where they meet, and
//! zeros in the rest of both. This is the first half of the computation of Smith's form (Smith, 1861).

use super::elimination::ELIMINATION;
use super::gcd_step::GcdStep;
use crate::matrix::{IntMatrix, IntView};
use crate::rings::footprint::{Footprint, boxed_bytes};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::storage::Entry;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// The system a·x = b after row steps U and column steps V, both of determinant 1, that make U·a·V diagonal.
pub(super) struct Diagonal {
    /// These are the entries on the diagonal that are not 0, which come first.
    pub(super) entries: Vec<BigInt>,
    /// This is U·b.
    pub(super) sides: IntMatrix,
    /// This is V, or `None` for the identity.
    pub(super) column_steps: Option<IntMatrix>,
}

impl Diagonal {
    /// The first `unknowns` columns of `system` are a, and the others are b.
    pub(super) fn new(context: Context, system: IntView, unknowns: usize, modulus: &BigInt) -> Result<Self> {
        let (rows, width) = system.shape();
        if system.view(.., ..unknowns)?.entries().all(|entry| entry == Entry::Word(0)) {
            let sides = system.view(.., unknowns..)?.to_matrix();
            return Ok(Self { entries: Vec::new(), sides, column_steps: None });
        }
        let bits = modulus.bits() as usize;
        let results = Footprint::uniform(rows * (width - unknowns) + unknowns * unknowns, bits);
        // A remainder keeps the buffer of the product that it came from, which is twice as long.
        let working_bytes = boxed_bytes((rows + unknowns) * width, 2 * bits);
        context.require(ELIMINATION, system.bytes() + working_bytes + results.stored())?;

        let mut bordered = Bordered::new(system, unknowns, modulus);
        let mut entries = Vec::new();
        for corner in 0..rows.min(unknowns) {
            context.check_cancelled()?;
            let Some(col) = bordered.first_nonzero_column(corner) else { break };
            if col != corner {
                // This step exchanges the columns and negates one of them.
                bordered.mix_columns(corner, col, &GcdStep::new(&BigInt::ZERO, &BigInt::one()));
            }
            bordered.isolate(corner);
            entries.push(bordered.get(corner, corner).clone());
        }
        let sides = IntMatrix::try_from_fn(rows, width - unknowns, |i, j| bordered.get(i, unknowns + j))?;
        let column_steps = IntMatrix::try_from_fn(unknowns, unknowns, |i, j| bordered.get(rows + i, j))?;
        Ok(Self { entries, sides, column_steps: Some(column_steps) })
    }
}

/// The matrix a, with b on its right where the row steps reach it, and V below it where the column steps reach it.
struct Bordered<'a> {
    values: Vec<BigInt>,
    /// The shape of a is `rows` by `unknowns`.
    rows: usize,
    unknowns: usize,
    /// This counts the columns of a and b together.
    width: usize,
    modulus: &'a BigInt,
}

impl<'a> Bordered<'a> {
    fn new(system: IntView, unknowns: usize, modulus: &'a BigInt) -> Self {
        let (rows, width) = system.shape();
        let mut values = Vec::with_capacity((rows + unknowns) * width);
        values.extend(system.iter().map(|entry| entry.mod_floor(modulus)));
        for i in 0..unknowns {
            values.extend((0..width).map(|j| BigInt::from(u8::from(i == j))));
        }
        Self { values, rows, unknowns, width, modulus }
    }

    fn get(&self, row: usize, col: usize) -> &BigInt {
        &self.values[row * self.width + col]
    }

    /// Finds the first column of a that is not 0, among the rows and columns from `corner` on.
    fn first_nonzero_column(&self, corner: usize) -> Option<usize> {
        (corner..self.unknowns).find(|&j| (corner..self.rows).any(|i| !self.get(i, j).is_zero()))
    }

    /// Clears the row and the column through the diagonal entry `corner`.
    ///
    /// The loop ends, as each round either leaves both clear or replaces that entry by a proper divisor of it.
    fn isolate(&mut self, corner: usize) {
        loop {
            for i in corner + 1..self.rows {
                if !self.get(i, corner).is_zero() {
                    let step = GcdStep::new(self.get(corner, corner), self.get(i, corner));
                    self.mix_rows(corner, i, &step);
                }
            }
            let mut row_was_clear = true;
            for j in corner + 1..self.unknowns {
                if !self.get(corner, j).is_zero() {
                    let step = GcdStep::new(self.get(corner, corner), self.get(corner, j));
                    self.mix_columns(corner, j, &step);
                    row_was_clear = false;
                }
            }
            if row_was_clear {
                return;
            }
        }
    }

    fn mix_rows(&mut self, corner: usize, row: usize, step: &GcdStep) {
        for j in corner..self.width {
            self.mix(corner * self.width + j, row * self.width + j, step);
        }
    }

    fn mix_columns(&mut self, corner: usize, col: usize, step: &GcdStep) {
        for i in corner..self.rows + self.unknowns {
            self.mix(i * self.width + corner, i * self.width + col, step);
        }
    }

    /// Applies `step` to the values at two places.
    fn mix(&mut self, first: usize, second: usize, step: &GcdStep) {
        let [x, y] = self.values.get_disjoint_mut([first, second]).expect("the places differ");
        step.apply(x, y, self.modulus);
    }
}
