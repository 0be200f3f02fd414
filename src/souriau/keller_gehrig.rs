//! The characteristic polynomial modulo a small prime, by Keller-Gehrig's branching method (1985).
//!
//! It takes log n squarings and eliminations, for any matrix. Each unit vector starts a Krylov sequence. A round doubles
//! every sequence that is still whole, and cuts each at its first vector that depends on those before it. In the basis
//! that remains, A is block triangular, and its diagonal blocks are companion matrices.

use super::krylov::times_relation;
use crate::runtime::error::Result;
use crate::solve::field::dense::Dense;
use crate::solve::field::echelon::Echelon;

/// The residues of the coefficients, constant term first.
pub(super) fn keller_gehrig(a: Dense) -> Result<Vec<f64>> {
    let mut basis = KrylovBasis::of_unit_vectors(&a)?;
    // A sequence that has never been cut has this length.
    let mut whole_length = 1;
    // After the first round this is A^whole_length.
    let mut higher_power: Option<Dense> = None;
    while basis.lengths.contains(&whole_length) {
        if whole_length > 1 {
            let power = higher_power.as_ref().unwrap_or(&a);
            higher_power = Some(power.times(power)?);
        }
        basis = basis.doubled(whole_length, higher_power.as_ref().unwrap_or(&a))?;
        whole_length *= 2;
    }
    basis.charpoly(&a)
}

/// The vectors v, v·A, v·A², … of one sequence.
type Vectors<'a> = Vec<&'a [f64]>;

/// A basis that is made of Krylov sequences.
struct KrylovBasis {
    /// The vectors as rows, sequence after sequence.
    vectors: Dense,
    /// The length of each sequence. None is 0.
    lengths: Vec<usize>,
}

impl KrylovBasis {
    fn of_unit_vectors(a: &Dense) -> Result<Self> {
        let vectors = Dense::from_fn(a.ring, a.rows, a.rows, |i, j| u8::from(i == j).into())?;
        Ok(Self { vectors, lengths: vec![1; a.rows] })
    }

    fn sequences(&self) -> Vec<Vectors<'_>> {
        let mut rows = (0..self.vectors.rows).map(|i| self.vectors.row(i));
        self.lengths.iter().map(|&length| rows.by_ref().take(length).collect()).collect()
    }

    /// The matrix with these rows, which are as long as the vectors of the basis.
    fn stack(&self, rows: &[&[f64]]) -> Result<Dense> {
        Dense::stack(self.vectors.ring, self.vectors.cols, rows)
    }

    /// One round. It extends each sequence of `whole_length` by its images under `power`, which is A^whole_length.
    fn doubled(&self, whole_length: usize, power: &Dense) -> Result<Self> {
        let mut sequences = self.sequences();
        let growing: Vectors = sequences.iter().filter(|rows| rows.len() == whole_length).flatten().copied().collect();
        let images = self.stack(&growing)?.times(power)?;
        let mut image_rows = (0..images.rows).map(|i| images.row(i));
        for sequence in &mut sequences {
            if sequence.len() == whole_length {
                sequence.extend(image_rows.by_ref().take(whole_length));
            }
        }
        self.cut_to_basis(&sequences)
    }

    /// Cuts each of `sequences` at its first vector that depends on earlier ones, of its own sequence or of any other.
    fn cut_to_basis(&self, sequences: &[Vectors]) -> Result<Self> {
        let echelon = Echelon::new(self.stack(&sequences.concat())?, self.vectors.cols);
        let mut is_independent = vec![false; echelon.pluq.rows.len()];
        for &row in &echelon.pluq.rows[..echelon.pluq.rank] {
            is_independent[row] = true;
        }
        let mut kept = Vec::new();
        let mut lengths = Vec::new();
        let mut first_row = 0;
        for sequence in sequences {
            let flags = &is_independent[first_row..first_row + sequence.len()];
            let length = flags.iter().take_while(|&&flag| flag).count();
            if length > 0 {
                kept.extend(&sequence[..length]);
                lengths.push(length);
            }
            first_row += sequence.len();
        }
        Ok(Self { vectors: self.stack(&kept)?, lengths })
    }

    /// The product of the polynomials of the companion blocks, once no sequence can grow.
    fn charpoly(&self, a: &Dense) -> Result<Vec<f64>> {
        let sequences = self.sequences();
        let last_vectors: Vectors = sequences.iter().map(|rows| rows[rows.len() - 1]).collect();
        let next_vectors = self.stack(&last_vectors)?.times(a)?;
        // One elimination writes the next vector of every sequence in the basis.
        let mut columns = sequences.concat();
        columns.extend((0..next_vectors.rows).map(|i| next_vectors.row(i)));
        let echelon = Echelon::new(Dense::from_columns(a.ring, a.rows, &columns)?, a.rows);
        let mut coordinates = echelon.solution().into_iter();
        let mut charpoly = vec![1.0];
        for (block, &length) in self.lengths.iter().enumerate() {
            // The block's relation is the part of its next vector that lies in its own sequence.
            let relation: Vec<f64> = coordinates.by_ref().take(length).map(|row| row[block]).collect();
            charpoly = times_relation(a.ring, &charpoly, &relation);
        }
        Ok(charpoly)
    }
}
