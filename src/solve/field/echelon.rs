//! The reduced row echelon form of a matrix of floats, which is the image of a matrix of integers modulo a small prime.

use super::dense::Dense;
use super::pluq::{Form, Pluq};

/// A matrix after elimination, in the form [`Form::Reduced`].
pub(crate) struct Echelon {
    pub(crate) matrix: Dense,
    pub(crate) pluq: Pluq,
    /// Only this many of the first columns may hold pivots.
    unknowns: usize,
}

impl Echelon {
    /// Eliminates in the first `unknowns` columns. The other columns follow as right-hand sides.
    pub(crate) fn new(mut matrix: Dense, unknowns: usize) -> Self {
        let pluq = Pluq::of(&mut matrix, unknowns, Form::Reduced, None).expect("no step on floats can fail");
        Self { matrix, pluq, unknowns }
    }

    /// The determinant of the unknowns' columns, which must be as many as the rows.
    pub(crate) fn det(&self) -> f64 {
        if self.pluq.rank < self.unknowns {
            return 0.0;
        }
        let sign = if self.pluq.is_odd() { -1.0 } else { 1.0 };
        (0..self.unknowns).fold(sign, |product, i| self.matrix.ring.reduce(product * self.matrix.row(i)[i]))
    }

    /// Gives the row of the solution for each unknown, which is what the right-hand sides have become. The row of an
    /// unknown without a pivot is empty.
    pub(crate) fn solution(&self) -> Vec<&[f64]> {
        let mut solution = vec![&[][..]; self.unknowns];
        for i in 0..self.pluq.rank {
            solution[self.pluq.cols[i]] = &self.matrix.row(i)[self.unknowns..];
        }
        solution
    }
}
