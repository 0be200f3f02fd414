//! Ranks, kernels and linear systems modulo a number M, where elimination leaves a remainder.
//!
//! Elimination writes each unknown that has a pivot in terms of the free ones. The equations that are left are made
//! diagonal, and each of those reads d·y = c. It has a solution if gcd(d, M) divides c, and only one if that gcd is 1.

use super::diagonal::Diagonal;
use super::elimination::{ELIMINATION, Elimination};
use crate::bigint::gcd::gcd;
use crate::bigint::product::product_of;
use crate::matrix::{IntMatrix, IntView};
use crate::rings::RingMatrix;
use crate::rings::footprint::Footprint;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::solve::errors::inconsistent;
use crate::solve::solution::{Solution, positions};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The rows of a matrix after elimination. Each pivot is 1, and is alone in its column, so those columns are not kept.
struct Reduced {
    /// Pivot i lies in column `pivot_cols[i]`.
    pivot_cols: Vec<usize>,
    /// These are the columns without a pivot, in ascending order.
    free_cols: Vec<usize>,
    /// This holds every row, in the free columns only. The rows with a pivot come first.
    rest: IntMatrix,
}

impl Reduced {
    fn of(elimination: &Elimination) -> Result<Self> {
        let pluq = &elimination.pluq;
        let places: Vec<usize> = elimination.free_places().into_iter().chain(elimination.side_cols()).collect();
        let all_rows: Vec<_> = (0..pluq.rows.len()).map(Some).collect();
        Ok(Self {
            pivot_cols: pluq.cols[..pluq.rank].to_vec(),
            free_cols: places.iter().map(|&place| pluq.cols[place]).collect(),
            rest: elimination.extract(&all_rows, &places)?.into_integers()?,
        })
    }

    fn pivot_count(&self) -> usize {
        self.pivot_cols.len()
    }
}

/// A system after elimination, with the equations that have no pivot made diagonal.
pub(crate) struct ModularSystem<'a> {
    modulus: &'a BigInt,
    reduced: Reduced,
    diagonal: Diagonal,
    /// This many unknowns have no pivot.
    free_count: usize,
    /// For each free unknown, this is the gcd of its diagonal entry and the modulus.
    divisors: Vec<BigInt>,
}

impl<'a> ModularSystem<'a> {
    /// The context holds the operands of the elimination.
    pub(crate) fn new(context: Context, elimination: Elimination<'a>) -> Result<Self> {
        let modulus = elimination.matrix().modulus();
        let free_count = elimination.matrix().ncols() - elimination.pluq.rank;
        let reduced = Reduced::of(&elimination)?;
        drop(elimination);
        let other_rows = reduced.rest.view(reduced.pivot_count().., ..)?;
        let kept_bytes = reduced.rest.stored_bytes() - other_rows.bytes();
        let diagonal = Diagonal::new(context.holding(kept_bytes), other_rows, free_count, modulus)?;
        let mut divisors = diagonal.entries.iter().map(|entry| gcd(entry, modulus)).collect::<Result<Vec<_>>>()?;
        divisors.resize(free_count, modulus.clone());
        Ok(Self { modulus, reduced, diagonal, free_count, divisors })
    }

    /// The number of vectors in the image of the matrix.
    pub(crate) fn image_size(&self) -> Result<BigInt> {
        let mut factors = vec![self.modulus.clone(); self.reduced.pivot_count()];
        factors.extend(self.divisors.iter().map(|divisor| self.modulus / divisor));
        product_of(&factors)
    }

    /// The rank. It has no meaning if the diagonal holds a divisor of zero.
    pub(crate) fn rank(&self) -> Result<usize> {
        let modulus = self.modulus;
        for factor in &self.divisors[..self.diagonal.entries.len()] {
            if !factor.is_one() {
                fail!(
                    Argument,
                    "this matrix has no rank modulo {modulus}, which is not prime: it has the factor {factor}"
                );
            }
        }
        Ok(if modulus.is_one() { 0 } else { self.reduced.pivot_count() + self.diagonal.entries.len() })
    }

    /// Gives columns that generate the kernel. They are not reduced.
    pub(crate) fn kernel(&self, context: Context) -> Result<IntMatrix> {
        // The solutions of d·y = 0 are the multiples of M/gcd(d, M), which is 0 modulo M if the gcd is 1.
        let divisors = &self.divisors;
        let movable: Vec<usize> = (0..self.free_count).filter(|&t| !divisors[t].is_one()).collect();
        let generators = Footprint::uniform(self.free_count * movable.len(), 1);
        context.require(ELIMINATION, self.bytes() + generators.building())?;
        let diagonal_values = IntMatrix::try_from_fn(self.free_count, movable.len(), |t, j| {
            if movable[j] == t { self.modulus / &divisors[t] } else { BigInt::ZERO }
        })?;
        let zero_sides = IntMatrix::zeros(self.reduced.pivot_count(), movable.len())?;
        self.back_substitute(context, diagonal_values, zero_sides)
    }

    /// Gives one solution for each right-hand side. They are not reduced.
    pub(crate) fn solve(&self, context: Context) -> Result<Solution<IntMatrix>> {
        let Diagonal { entries, sides, .. } = &self.diagonal;
        let divisors = &self.divisors;
        for col in 0..sides.ncols() {
            // An equation beyond the diagonal reads 0 = c.
            let is_solvable = |t: usize| (sides.get(t, col) % divisors.get(t).unwrap_or(self.modulus)).is_zero();
            if !(0..sides.nrows()).all(is_solvable) {
                return Err(inconsistent(col, sides.ncols()));
            }
        }
        // With g = gcd(d, M), the equation d·y = c has the solution y = (c/g)·(d/g)⁻¹, with the inverse modulo M/g.
        let mut inverses = Vec::with_capacity(entries.len());
        for (entry, divisor) in entries.iter().zip(divisors) {
            inverses.push((entry / divisor).modinv(&(self.modulus / divisor)).expect("the quotients are coprime"));
        }
        let diagonal_values = IntMatrix::try_from_fn(self.free_count, sides.ncols(), |t, j| match inverses.get(t) {
            Some(inverse) => sides.get(t, j) / &divisors[t] * inverse,
            None => BigInt::ZERO,
        })?;
        let pivot_sides = self.reduced.rest.view(..self.reduced.pivot_count(), self.free_count..)?.to_matrix();
        let x = self.back_substitute(context, diagonal_values, pivot_sides)?;
        Ok(Solution { x, unique: divisors.iter().all(One::is_one) })
    }

    /// Finds all the unknowns from a solution of the diagonal equations and the right-hand sides of the pivots' rows.
    fn back_substitute(
        &self,
        context: Context,
        diagonal_values: IntMatrix,
        pivot_sides: IntMatrix,
    ) -> Result<IntMatrix> {
        let context = context.inner().holding(self.bytes());
        let beside_sides = context.holding(pivot_sides.stored_bytes());
        let free_values = match &self.diagonal.column_steps {
            Some(steps) => beside_sides.product(steps.as_view(), diagonal_values.as_view())?,
            None => diagonal_values,
        };
        let coefficients = self.reduced.rest.view(..self.reduced.pivot_count(), ..self.free_count)?;
        let free_terms = beside_sides.product(coefficients, free_values.as_view())?;
        let pivot_values = pivot_sides.difference(&free_terms, context.holding(free_values.stored_bytes()))?;
        drop(pivot_sides);
        drop(free_terms);
        self.interleave(context, pivot_values.as_view(), free_values.as_view())
    }

    /// Puts the rows for the unknowns with a pivot, and those for the free ones, in the order of the unknowns.
    fn interleave(&self, context: Context, pivot_values: IntView, free_values: IntView) -> Result<IntMatrix> {
        let result = Footprint::of(pivot_values).and(Footprint::of(free_values));
        context.require(ELIMINATION, pivot_values.bytes() + free_values.bytes() + result.building())?;
        let unknowns = self.reduced.pivot_count() + self.free_count;
        let pivot_rows = positions(&self.reduced.pivot_cols, unknowns);
        let free_rows = positions(&self.reduced.free_cols[..self.free_count], unknowns);
        IntMatrix::gather(unknowns, free_values.ncols(), |i, j| match pivot_rows[i] {
            Some(row) => pivot_values.entry(row, j),
            None => free_values.entry(free_rows[i].expect("an unknown without a pivot is free"), j),
        })
    }

    /// The memory that the system keeps.
    fn bytes(&self) -> f64 {
        let step_bytes = self.diagonal.column_steps.as_ref().map_or(0.0, IntMatrix::stored_bytes);
        self.reduced.rest.stored_bytes() + self.diagonal.sides.stored_bytes() + step_bytes
    }
}
