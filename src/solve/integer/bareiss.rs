//! Elimination without fractions (Bareiss, 1968), for small matrices and for huge entries.
//!
//! Each step divides by the pivot of the step before. The division is exact, and every value is a minor of the matrix.

use super::quotient::Cramer;
use crate::bigint::{div_rem, mul};
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::storage::Integer;
use num_bigint::BigInt;
use num_traits::Signed;

/// Elimination on `i64` is valid for minors of at most this many bits, and an order below [`WORD_ORDER_LIMIT`].
///
/// ```text
/// |minor| ≤ 2^60
/// |product of two minors| ≤ 2^120
/// |sum of 64 products| ≤ 2^126, which fits an i128
/// ```
const WORD_MINOR_BITS: f64 = 60.0;
const WORD_ORDER_LIMIT: usize = 64;

/// Whether elimination on `i64` is valid for order `n` and minors of up to 2^`bound`.
pub(super) fn fits_words(n: usize, bound: f64) -> bool {
    bound <= WORD_MINOR_BITS && n < WORD_ORDER_LIMIT
}

/// An integer type that holds every minor.
pub(super) trait Minor: Integer + Signed + Clone + Send + Sync + Into<BigInt> {
    /// Computes (a·b − Σ x·y) / `divisor`, with the sum over `terms`. The division must be exact.
    fn cross<'a>(a: &Self, b: &Self, terms: impl Iterator<Item = (&'a Self, &'a Self)>, divisor: &Self) -> Result<Self>
    where
        Self: 'a;
}

impl Minor for i64 {
    #[inline]
    fn cross<'a>(&a: &i64, &b: &i64, terms: impl Iterator<Item = (&'a i64, &'a i64)>, &divisor: &i64) -> Result<i64> {
        let mut sum = i128::from(a) * i128::from(b);
        for (&x, &y) in terms {
            sum -= i128::from(x) * i128::from(y);
        }
        // A division of one word is much faster than a division of two.
        Ok(match i64::try_from(sum) {
            Ok(word) => word / divisor,
            Err(_) => (sum / i128::from(divisor)) as i64,
        })
    }
}

impl Minor for BigInt {
    fn cross<'a>(
        a: &Self,
        b: &Self,
        terms: impl Iterator<Item = (&'a Self, &'a Self)>,
        divisor: &Self,
    ) -> Result<Self> {
        let mut sum = mul(a, b)?;
        for (x, y) in terms {
            sum -= mul(x, y)?;
        }
        let (quotient, _) = div_rem(&sum, divisor)?;
        Ok(quotient)
    }
}

/// Computes det(a).
pub(super) fn det<T: Minor>(a: IntView, threads: usize) -> Result<BigInt> {
    Ok(Augmented::<T>::new(&[a]).triangulate(threads)?.into())
}

/// Computes det(a) and adj(a)·b, or gives `None` if a is singular.
pub(super) fn cramer<T: Minor>(a: IntView, b: IntView, threads: usize) -> Result<Option<Cramer>> {
    let mut system = Augmented::<T>::new(&[a, b]);
    let det = system.triangulate(threads)?;
    if det.is_zero() {
        return Ok(None);
    }
    system.back_substitute(&det)?;
    let numerators = IntMatrix::try_from_fn(b.nrows(), b.ncols(), |i, j| system.get(i, system.order + j))?;
    Ok(Some(Cramer { det: det.into(), numerators }))
}

/// A square matrix with any right-hand sides beside it, row after row.
struct Augmented<T> {
    order: usize,
    width: usize,
    values: Vec<T>,
}

impl<T: Minor> Augmented<T> {
    /// Copies `blocks`, which stand side by side. The first is the square matrix.
    fn new(blocks: &[IntView]) -> Self {
        let order = blocks[0].nrows();
        let width: usize = blocks.iter().map(|block| block.ncols()).sum();
        let mut values = Vec::with_capacity(order * width);
        for i in 0..order {
            for block in blocks {
                values.extend(block.row(i).iter().map(|entry| T::from_entry(entry).expect("an entry is a minor")));
            }
        }
        Self { order, width, values }
    }

    fn get(&self, row: usize, col: usize) -> &T {
        &self.values[row * self.width + col]
    }

    /// Eliminates below the diagonal, and returns the determinant, which is the last pivot. The zeros are not written.
    fn triangulate(&mut self, threads: usize) -> Result<T> {
        let width = self.width;
        let mut previous_pivot = T::one();
        for k in 0..self.order {
            let Some(found) = (k..self.order).find(|&i| !self.get(i, k).is_zero()) else { return Ok(T::zero()) };
            let (pivot_row, below) = self.values[k * width..].split_at_mut(width);
            if found != k {
                pivot_row.swap_with_slice(&mut below[(found - k - 1) * width..][..width]);
                // Negating one of the two rows keeps the determinant.
                for value in pivot_row.iter_mut() {
                    *value = -value.clone();
                }
            }
            parallel::for_each(threads, below.chunks_exact_mut(width), |row| {
                for j in k + 1..width {
                    let term = std::iter::once((&row[k], &pivot_row[j]));
                    row[j] = T::cross(&row[j], &pivot_row[k], term, &previous_pivot)?;
                }
                Ok(())
            })?;
            previous_pivot = pivot_row[k].clone();
        }
        Ok(previous_pivot)
    }

    /// Replaces the right-hand sides of the triangular system by `det` times the solution. The last row is that already.
    fn back_substitute(&mut self, det: &T) -> Result<()> {
        for i in (0..self.order.saturating_sub(1)).rev() {
            for j in self.order..self.width {
                let known_terms = (i + 1..self.order).map(|t| (self.get(i, t), self.get(t, j)));
                self.values[i * self.width + j] = T::cross(det, self.get(i, j), known_terms, self.get(i, i))?;
            }
        }
        Ok(())
    }
}
