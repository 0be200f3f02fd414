//! A matrix of balls as users see it, with the digits that it was computed to.

use super::decimal::bits_for_digits;
use super::matrix::BallMatrix;
use super::public::{Ball, uncancelled_text};
use crate::rings::{RatMatrix, RingMatrix, block};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use std::fmt;

/// The balls about an exact matrix have this many more bits than their digits need.
const GUARD_BITS: u64 = 64;

/// A real matrix with a proved [`Ball`] about each entry.
///
/// Each ball is exactly 0, or narrow enough that its midpoint, rounded to [`digits`](Self::digits), is within one unit of
/// the last digit, or a ball about 0 whose entry could not be told from 0 within the precision limit. Such a
/// ball prints as a bound, like `±1.3e-80`.
///
/// ```
/// let e = exactmat::IntMatrix::from_rows([[1, 0], [0, -1000]])?.exp(20)?;
/// assert_eq!(e.to_string(), "2.7182818284590452354 0\n0 5.0759588975494567653e-435");
/// assert_eq!(e.get(0, 0).to_f64(), std::f64::consts::E);
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone)]
pub struct Enclosure {
    pub(crate) balls: BallMatrix,
    digits: usize,
    exact: Option<RatMatrix>,
}

impl Enclosure {
    /// The enclosure with these balls, which are already as narrow as `digits` asks.
    pub(crate) fn of_balls(balls: BallMatrix, digits: usize) -> Self {
        Self { balls, digits, exact: None }
    }

    /// The enclosure of a matrix that is known exactly.
    pub(crate) fn of_exact(matrix: RatMatrix, digits: usize, context: Context) -> Result<Self> {
        let bits = bits_for_digits(digits, matrix.nrows() * matrix.ncols(), context)?;
        let balls = BallMatrix::of_fractions(&matrix, bits + GUARD_BITS)?;
        Ok(Self { balls, digits, exact: Some(matrix) })
    }

    /// Copies these rows and columns.
    pub(crate) fn submatrix(&self, rows: &[usize], cols: &[usize]) -> Result<Self> {
        let balls = BallMatrix::from_fn(rows.len(), cols.len(), &|i, j| self.balls.get(rows[i], cols[j]).clone());
        let exact = self.exact.as_ref().map(|exact| exact.submatrix(rows, cols)).transpose()?;
        Ok(Self { balls, digits: self.digits, exact })
    }

    /// Replaces the first column by these fractions.
    pub(crate) fn with_first_column(mut self, column: RatMatrix, context: Context) -> Result<Self> {
        let (rows, cols) = self.shape();
        if let Some(exact) = &self.exact {
            self.exact = Some(block([[&column, &exact.block(0..rows, 1..cols)]])?);
        }
        let first = Self::of_exact(column, self.digits, context)?.balls.entries;
        for (row, ball) in self.balls.entries.chunks_mut(cols).zip(first) {
            row[0] = ball;
        }
        Ok(self)
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.balls.rows, self.balls.cols)
    }

    /// The significant digits that were asked for.
    pub fn digits(&self) -> usize {
        self.digits
    }

    /// The entry in row `row` and column `col`.
    ///
    /// # Panics
    /// If the place is outside the matrix.
    #[track_caller]
    pub fn get(&self, row: usize, col: usize) -> Ball {
        let (rows, cols) = self.shape();
        assert!(row < rows && col < cols, "index ({row}, {col}) is outside a {rows}x{cols} matrix");
        Ball(self.balls.get(row, col).clone())
    }

    /// The entries, row after row.
    pub fn iter(&self) -> impl Iterator<Item = Ball> + '_ {
        self.balls.entries.iter().cloned().map(Ball)
    }

    /// The matrix itself where it is known to be rational, as the exponential of a nilpotent matrix is.
    pub fn exact(&self) -> Option<&RatMatrix> {
        self.exact.as_ref()
    }
}

/// Shows one row on each line, with each entry to its digits.
impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_rows(f, self.shape(), &|i, j| self.get(i, j).to_decimal(self.digits))
    }
}

pub(super) fn write_rows(
    f: &mut fmt::Formatter<'_>,
    (rows, cols): (usize, usize),
    entry: &dyn Fn(usize, usize) -> Result<String>,
) -> fmt::Result {
    let width = f.width().unwrap_or(0);
    for at in 0..rows * cols {
        let text = uncancelled_text(|| entry(at / cols, at % cols))?;
        if at > 0 {
            f.write_str(if at % cols == 0 { "\n" } else { " " })?;
        }
        write!(f, "{text:>width$}")?;
    }
    Ok(())
}

impl fmt::Debug for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Enclosure {}x{} ", self.balls.rows, self.balls.cols)?;
        f.debug_list().entries(self.iter()).finish()
    }
}
