//! The rings in which small jobs run. Their one operation is a dot product, so each sum is reduced only once.
//!
//! | ring | elements |
//! |---|---|
//! | `wrapping` | integers modulo 2^(64·L), which are exact for any result that fits L limbs |
//! | `growing` | integers of any length |
//! | `half`, `word` | residues modulo up to 2^30, and below 2^64 |
//! | `wide` | residues of two to five limbs |
//!
//! `modulus` chooses among the last three.

pub(super) mod growing;
pub(super) mod half;
pub(super) mod modulus;
mod wide;
pub(super) mod word;
pub(super) mod wrapping;

use super::product::{multiply, transpose};
use super::ring::Ring;
use crate::matrix::{IntMatrix, IntView};
use crate::storage::Storage;
use num_bigint::BigInt;

/// A dot product of residues has at most this many terms.
pub(super) const MOST_TERMS: usize = 31;

/// A ring whose elements are single numbers, which go to and from matrices. It knows which of them are 0.
pub(super) trait Numbers: Ring {
    /// [`multiply`](Self::multiply) may write so many elements past the end of its product.
    const OVERRUN: usize = 0;

    /// Copies the entries of a matrix to rows that start `stride` apart. Residues are balanced ones.
    fn load(&mut self, view: IntView, elements: &mut [Self::Element], stride: usize);

    /// The matrix of these elements. They may be overwritten.
    fn matrix(&self, rows: usize, cols: usize, elements: &mut [Self::Element]) -> IntMatrix;

    /// The row of these elements as users read them, with residues from 0 up. They may be overwritten.
    #[inline(always)]
    fn coefficients(&self, elements: &mut [Self::Element]) -> IntMatrix {
        self.matrix(1, elements.len(), elements)
    }

    /// One element as users read it.
    fn integer(&self, element: Self::Element) -> BigInt;

    /// Multiplies an m×k matrix by a k×n one, which is followed by as many elements of working space.
    #[inline(always)]
    fn multiply(
        &mut self,
        sides: [usize; 3],
        left: &[Self::Element],
        right: &mut [Self::Element],
        product: &mut [Self::Element],
    ) {
        multiply_rows(self, sides, left, right, product);
    }
}

/// A ring whose operations are a few instructions, and whose operands are words.
pub(super) trait WordRing: Numbers + Copy {
    /// The element for an integer, or for a balanced residue.
    fn of_word(&self, word: i64) -> Self::Element;

    /// As [`Numbers::matrix`] for a square one, with all its loops inlined.
    fn tiny_matrix<const LEN: usize>(&self, order: usize, elements: [Self::Element; LEN]) -> IntMatrix;

    /// As [`Numbers::coefficients`] for at most five, with all its loops inlined.
    fn tiny_coefficients(&self, elements: &mut [Self::Element]) -> IntMatrix;
}

/// The residues modulo a number above 1, which need not be prime.
pub(super) trait Residues: Numbers + Copy {
    fn is_unit(&self, x: Self::Element) -> bool;

    /// The inverse, if `x` is a unit.
    fn invert(&self, x: Self::Element) -> Option<Self::Element>;
}

/// The residues modulo a word.
pub(super) trait WordResidues: Residues + WordRing {
    fn modulus(&self) -> u64;

    fn balanced_word(&self, x: Self::Element) -> i64;
}

/// [`Numbers::multiply`] by dot products.
#[inline(always)]
fn multiply_rows<R: Ring + ?Sized>(
    ring: &mut R,
    sides @ [_, k, n]: [usize; 3],
    left: &[R::Element],
    right: &mut [R::Element],
    product: &mut [R::Element],
) {
    let (right, columns) = right.split_at_mut(k * n);
    transpose(k, n, right, columns);
    multiply(ring, sides, left, columns, product);
}

/// The matrix of a constant number of words, with all its loops inlined.
#[inline(always)]
fn tiny_matrix_of(rows: usize, cols: usize, words: &[i64]) -> IntMatrix {
    IntMatrix::from_storage(rows, cols, Storage::of_few_words(words))
}
