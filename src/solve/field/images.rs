//! The residues of one matrix of wide entries modulo many primes.
//!
//! The entries are cut into digits once. Their residues are then the product of the row of the powers of the radix with
//! the matrix of digits, which runs on the floating-point kernel (Doliskani, Giorgi, Lebreton and Schost, 2018).

use super::dense::Dense;
use super::floats::FLOAT_BITS;
use crate::kernel::{FloatField, Panels};
use crate::matrix::IntView;
use crate::runtime::context::Context;
use crate::runtime::error::Result;

/// A digit is then no larger than a balanced residue, as the kernel needs.
const DIGIT_BITS: usize = 23;

/// With fewer primes than this, cutting the entries takes longer than it saves.
const LEAST_PRIMES: usize = 6;

/// The digits may take this share of the memory that is left. No plan counts them.
const MEMORY_SHARE: f64 = 0.15;

/// A matrix that is prepared for reduction modulo many primes.
pub(crate) struct Images<'a> {
    a: IntView<'a>,
    digit_count: usize,
    /// Row d has digit d of every entry. This is `None` if each entry is reduced as it stands.
    digits: Option<Panels>,
}

impl<'a> Images<'a> {
    pub(crate) fn new(context: Context, a: IntView<'a>, prime_count: usize) -> Self {
        let digit_count = a.span().bits.div_ceil(DIGIT_BITS);
        let bytes = (a.len() * digit_count * size_of::<f32>()) as f64;
        let pays = a.span().bits > FLOAT_BITS && !a.is_ragged() && prime_count >= LEAST_PRIMES;
        let digits = (pays && bytes <= MEMORY_SHARE * context.room()).then(|| {
            let entries: Vec<_> = a.entries().collect();
            Panels::new(digit_count, entries.len(), |index, first, packed| {
                for (digit, entry) in packed.iter_mut().zip(&entries[first..]) {
                    let window = entry.window(index * DIGIT_BITS) as i32;
                    // Only the top digit has a sign.
                    *digit = if index + 1 < digit_count { window & ((1 << DIGIT_BITS) - 1) } else { window } as f32;
                }
            })
        });
        Self { a, digit_count, digits }
    }

    /// Gives the residues of the matrix, with those of `sides` on their right.
    pub(crate) fn modulo(&self, field: FloatField, sides: Option<IntView>) -> Result<Dense> {
        let (rows, cols) = self.a.shape();
        let Some(digits) = &self.digits else {
            return Dense::of(field, &[self.a].into_iter().chain(sides).collect::<Vec<_>>());
        };
        let radix = field.reduce(f64::from(1 << DIGIT_BITS));
        let powers: Vec<f64> = std::iter::successors(Some(1.0), |&power| Some(field.reduce(power * radix)))
            .take(self.digit_count)
            .collect();
        let mut residues = vec![0.0; rows * cols];
        digits.apply(field, &powers, &mut residues);

        let mut matrix = Dense::zeros(field, rows, cols + sides.map_or(0, IntView::ncols))?;
        for (i, row) in residues.chunks_exact(cols).enumerate() {
            matrix.row_mut(i)[..cols].copy_from_slice(row);
        }
        if let Some(sides) = sides {
            matrix.reduce_block(sides, cols, &mut Vec::new());
        }
        Ok(matrix)
    }
}
