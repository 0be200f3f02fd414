//! What a product of residues is expected to take: counts of operations, times the rates of the CPU at hand.

use crate::kernel::{Isa, Multiplier, WordModulus};
use crate::matmul::cost::Rates;
use crate::runtime::scheme::ProductShape;

/// A fold of shorts takes as long as this many steps of the micro-kernel, and so does one of 32-bit residues.
const STEPS_PER_FOLD: f64 = 2.0;

/// The products of 32-bit residues that [`Rates::halves`] counts.
const HALVES_PER_RATE: f64 = 4.0;

/// The integer tile keeps its multipliers this much less busy than that rate assumes.
const HALVES_SLOWDOWN: f64 = 1.25;

/// The operations on a 32-bit lane that pack one byte of one plane.
const OPERATIONS_PER_PACKED_BYTE: f64 = 2.0;

/// The operations that reduce a sum into the result, for residues of 16 and of 32 bits.
const OPERATIONS_PER_SHORT_SUM: f64 = 20.0;
const OPERATIONS_PER_HALF_SUM: f64 = 30.0;

/// The operations that reduce the sums of digits into the result: once, and for each plane.
const OPERATIONS_PER_WORD_SUM: f64 = 30.0;
const OPERATIONS_PER_PLANE_SUM: f64 = 20.0;

/// The operations that add one byte of a residue to another, with its loads and stores.
const OPERATIONS_PER_ADDED_BYTE: f64 = 2.0;

/// A level of Strassen–Winograd passes this often over a quarter of each operand, and over one of the result.
const OPERAND_PASSES: f64 = 4.0;
const RESULT_PASSES: f64 = 7.0;

/// No level leaves a block with a dimension below this.
const SMALLEST_BLOCK: usize = 64;

/// The times of the steps of one multiplier, in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ModularCosts {
    pub(crate) multiplier: Multiplier,
    pass_terms: usize,
    /// The time of one product of two residues.
    term: f64,
    /// The time to pack one entry of an operand.
    packing: f64,
    /// The time to reduce one sum at the end of a pass.
    reducing: f64,
    /// The time to add one residue to another.
    adding: f64,
}

impl ModularCosts {
    /// The costs of each multiplier that is exact for `modulus`.
    pub(in crate::matmul) fn all(rates: &Rates, modulus: WordModulus) -> impl Iterator<Item = Self> {
        Multiplier::all_for(modulus).map(move |multiplier| Self::new(rates, modulus, multiplier))
    }

    /// The costs of the multiplier that is the fastest for long sums.
    pub(in crate::matmul) fn best_at(rates: &Rates, modulus: WordModulus) -> Self {
        let per_term = |costs: &Self| costs.term + costs.reducing / costs.pass_terms as f64;
        Self::all(rates, modulus).min_by(|x, y| per_term(x).total_cmp(&per_term(y))).expect("some multiplier is exact")
    }

    /// As [`best_at`](Self::best_at) the rates of this CPU.
    pub(crate) fn best(isa: Isa, modulus: WordModulus) -> Self {
        Self::best_at(Rates::of(isa), modulus)
    }

    fn new(rates: &Rates, modulus: WordModulus, multiplier: Multiplier) -> Self {
        let planes = multiplier.planes() as f64;
        let bytes = modulus.residue_bytes() as f64;
        let step = match multiplier {
            // A cell holds two terms, and a vector twice as many `f32`s as `f64`s.
            Multiplier::Shorts => rates.dots(0.5),
            Multiplier::Singles => rates.fused / 2.0,
            Multiplier::Halves => HALVES_SLOWDOWN * rates.halves / HALVES_PER_RATE,
            _ => planes * rates.fused,
        };
        let folds_per_step = multiplier.fold_steps(modulus).map_or(0.0, |steps| 1.0 / steps as f64);
        let reducing = match multiplier {
            Multiplier::Shorts | Multiplier::Singles => rates.operations(OPERATIONS_PER_SHORT_SUM, 1.0),
            Multiplier::Doubles | Multiplier::Halves => rates.operations(OPERATIONS_PER_HALF_SUM, 1.0),
            _ => rates.operations(OPERATIONS_PER_WORD_SUM + planes * OPERATIONS_PER_PLANE_SUM, 1.0),
        };
        Self {
            multiplier,
            pass_terms: multiplier.pass_terms(modulus),
            term: step * (1.0 + STEPS_PER_FOLD * folds_per_step),
            packing: rates.operations(OPERATIONS_PER_PACKED_BYTE, planes * bytes),
            reducing,
            adding: rates.operations(OPERATIONS_PER_ADDED_BYTE, bytes),
        }
    }

    /// The most levels of Strassen–Winograd that are worth weighing.
    #[inline]
    pub(super) fn most_levels(shape: ProductShape) -> u32 {
        (shape.rows.min(shape.inner).min(shape.cols) / SMALLEST_BLOCK).max(1).ilog2()
    }

    /// The levels of Strassen–Winograd that make a product the fastest.
    #[inline]
    pub(crate) fn levels(&self, shape: ProductShape) -> u32 {
        let gains = |&levels: &u32| self.nanos(shape, levels) < self.nanos(shape, levels - 1);
        (1..=Self::most_levels(shape)).take_while(gains).last().unwrap_or(0)
    }

    /// The time of a product on one thread.
    pub(crate) fn nanos(&self, shape: ProductShape, levels: u32) -> f64 {
        let ProductShape { rows, inner, cols } = shape;
        let operand_entries = inner as f64 * (rows + cols) as f64;
        let result_entries = rows as f64 * cols as f64;
        if levels == 0 {
            let passes = if inner <= self.pass_terms { 1 } else { inner.div_ceil(self.pass_terms) };
            let per_result = inner as f64 * self.term + passes as f64 * self.reducing;
            return operand_entries * self.packing + result_entries * per_result;
        }
        let sums = (OPERAND_PASSES * operand_entries + RESULT_PASSES * result_entries) / 4.0;
        let quarter = ProductShape::new(rows.div_ceil(2), inner.div_ceil(2), cols.div_ceil(2));
        7.0 * self.nanos(quarter, levels - 1) + sums * self.adding
    }
}
