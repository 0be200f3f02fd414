//! Clearing the denominators of a small matrix, if a word is enough for each group of its entries.

use crate::bigint::lehmer::gcd_u64;
use crate::bigint::limbs::scale_limbs;
use crate::matrix::{IntMatrix, IntView};
use crate::rings::rational::clearing::Grouping;
use crate::rings::rational::matrix::RatMatrix;
use crate::small::cells::with_cells;
use crate::small::is_small;
use smallvec::SmallVec;

/// A numerator of more bits than this is left to the general route.
const MOST_BITS: usize = 1024;

/// Positive numbers below 2^63, whose product is a denominator.
pub(crate) type Factors = SmallVec<[u64; 4]>;

/// Multiplies neighbouring factors together, for as long as the products stay below 2^63.
#[inline(always)]
pub(crate) fn packed(factors: impl Iterator<Item = u64>) -> Factors {
    let mut words = Factors::new();
    let mut word = 1;
    for factor in factors {
        word = short_product(word, factor).unwrap_or_else(|| {
            words.push(word);
            factor
        });
    }
    words.push(word);
    words
}

/// The product of two factors, if it is below 2^63.
#[inline(always)]
pub(super) fn short_product(x: u64, y: u64) -> Option<u64> {
    (x as i64).checked_mul(y as i64).map(|product| product as u64)
}

/// The bits of the largest of some words.
pub(super) fn widest(words: &[u64]) -> usize {
    64 - words.iter().fold(0, |union, word| union | word).leading_zeros() as usize
}

impl RatMatrix {
    /// Runs `work` on the integers of a small matrix, and on the least multiple that clears each group.
    #[inline(always)]
    pub(crate) fn with_cleared<T>(
        &self,
        grouping: Grouping,
        work: impl FnOnce(&IntMatrix, &[u64]) -> Option<T>,
    ) -> Option<T> {
        let len = self.short_len()?;
        with_cells(len + grouping.group_count(self.numerators.shape()), 1, |cells| {
            let (denominators, multiples) = cells.split_at_mut(len);
            self.raise_multiples(grouping, denominators, multiples)?;
            work(&self.cleared_by_words(grouping, denominators, multiples), multiples)
        })
    }

    /// Runs `work` on the integers of two small matrices, whose rows have been cleared by the same multiples.
    #[inline(always)]
    pub(crate) fn with_rows_cleared_beside<T>(
        &self,
        other: &Self,
        work: impl FnOnce(&IntMatrix, &IntMatrix) -> Option<T>,
    ) -> Option<T> {
        let len = self.short_len()?;
        let other_len = other.short_len().filter(|_| other.nrows() == self.nrows())?;
        with_cells(len + other_len + self.nrows(), 1, |cells| {
            let (denominators, cells) = cells.split_at_mut(len);
            let (other_denominators, multiples) = cells.split_at_mut(other_len);
            self.raise_multiples(Grouping::ByRow, denominators, multiples)?;
            other.raise_multiples(Grouping::ByRow, other_denominators, multiples)?;
            work(
                &self.cleared_by_words(Grouping::ByRow, denominators, multiples),
                &other.cleared_by_words(Grouping::ByRow, other_denominators, multiples),
            )
        })
    }

    /// The number of entries, if the matrix is small and its denominators are words.
    #[inline(always)]
    fn short_len(&self) -> Option<usize> {
        let numerators = self.numerators.as_view();
        let has_words = self.denominators.as_ref().is_none_or(|stored| stored.bits() <= 64);
        if is_small(numerators) && has_words && numerators.span().bits <= MOST_BITS {
            Some(numerators.len())
        } else {
            None
        }
    }

    /// Writes the denominators, and raises the multiple of each group until it clears that group or leaves its word.
    #[inline(never)]
    fn raise_multiples(&self, grouping: Grouping, denominators: &mut [u64], multiples: &mut [u64]) -> Option<()> {
        let (rows, cols) = self.numerators.shape();
        let Some(stored) = &self.denominators else { return Some(()) };
        stored.as_view().write_limbs(1, denominators, cols);
        for i in 0..rows {
            for (j, denominator) in denominators[i * cols..][..cols].iter_mut().enumerate() {
                *denominator = (*denominator).max(1);
                let multiple = &mut multiples[grouping.group_of(i, j)];
                if *multiple == 1 {
                    *multiple = *denominator;
                } else if let remainder @ 1.. = *multiple % *denominator {
                    *multiple = short_product(*multiple, *denominator / gcd_u64(*denominator, remainder))?;
                }
            }
        }
        Some(())
    }

    /// Multiplies each entry by the multiple of its group. The denominators are overwritten.
    #[inline(never)]
    fn cleared_by_words(&self, grouping: Grouping, denominators: &mut [u64], multiples: &[u64]) -> IntMatrix {
        let (rows, cols) = self.numerators.shape();
        for i in 0..rows {
            for (j, factor) in denominators[i * cols..][..cols].iter_mut().enumerate() {
                *factor = multiples[grouping.group_of(i, j)] / *factor;
            }
        }
        scaled_by_words(self.numerators.as_view(), denominators)
    }
}

/// Multiplies each entry by its own factor.
#[inline(never)]
pub(crate) fn scaled_by_words(integers: IntView, factors: &[u64]) -> IntMatrix {
    let (rows, cols) = integers.shape();
    let width = (integers.span().bits + widest(factors)).div_ceil(64);
    with_cells(factors.len() * width, 0, |limbs| {
        integers.write_limbs(width, limbs, cols);
        if width == 1 {
            limbs.iter_mut().zip(factors).for_each(|(word, &factor)| *word = word.wrapping_mul(factor));
        } else {
            // The low limbs of a product are the same in two's complement as for unsigned numbers.
            limbs.chunks_exact_mut(width).zip(factors).for_each(|(entry, &factor)| _ = scale_limbs(entry, factor));
        }
        IntMatrix::of_limbs(rows, cols, width, limbs)
    })
}
