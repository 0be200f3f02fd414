//! The PLUQ decomposition, by halving the rows, so that nearly all the work is products.
//!
//! Rows are taken in order, and each takes as its pivot the unit that came first in the original order of the columns.
//! Over a field the pivots then reveal the rank profile: they lie in the first independent rows and the first independent
//! columns of every leading submatrix (Dumas, Pernet and Sultan, 2015).
//!
//! Once the upper half is factored, the lower half needs A21·U1⁻¹·U2. The inverse of the triangle U1 can go to either
//! side, and that is all that tells the triangular form from the others. Both take n³/3 multiplications on a square matrix.

use super::matrix::{Eliminate, Update};
use crate::runtime::error::Result;
use crate::runtime::progress::Stage;
use crate::solve::structure::is_odd;
use num_bigint::BigInt;
use std::ops::Range;

/// What elimination leaves in a matrix. In every form, pivot i stands in row i and column i.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// The rearranged matrix is L·U. L lies on and below the diagonal, and U, whose diagonal is 1, above it.
    Triangular,
    /// The pivots' rows hold U1⁻¹·U2 past the pivots' columns, which is the reduced row echelon form.
    ///
    /// Of the pivots' own columns, only the diagonal means anything.
    Reduced,
    /// As `Reduced`, where the columns past the unknowns start as the identity. No work is spent on its zeros.
    Inverting,
    /// As `Reduced`, unless a row turns out to be 0 before any remainder. The work ends there, short of the true rank.
    UntilSingular,
}

/// The two permutations of a decomposition, and its rank. The factors themselves stay in the matrix.
pub(crate) struct Pluq {
    /// Row i was row `rows[i]` of the original matrix. Those of the pivots ascend.
    pub(crate) rows: Vec<usize>,
    /// Column j was column `cols[j]` of the original matrix.
    pub(crate) cols: Vec<usize>,
    /// The number of pivots.
    pub(crate) rank: usize,
    /// Whether an entry was passed over that is neither 0 nor a unit. Modulo a prime, none is.
    pub(crate) met_zero_divisor: bool,
    /// Such an entry of the first row that had no unit. That row is a *remainder*: it has no pivot, but may not be 0.
    pub(crate) first_remainder: Option<BigInt>,
}

impl Pluq {
    /// Eliminates with pivots in the first `unknowns` columns. The other columns follow as right-hand sides.
    ///
    /// `stage`, if there is one, gets a step for each row.
    pub(crate) fn of(matrix: &mut dyn Eliminate, unknowns: usize, form: Form, stage: Option<&Stage>) -> Result<Self> {
        let (rows, cols) = matrix.shape();
        let pluq = Self {
            rows: (0..rows).collect(),
            cols: (0..cols).collect(),
            rank: 0,
            met_zero_divisor: false,
            first_remainder: None,
        };
        let free = (0..unknowns).collect();
        let mut elimination =
            Elimination { matrix, form, stage, pluq, free, swaps: Vec::new(), rows_seen: 0, has_ended: false };
        elimination.eliminate(0..rows)?;
        Ok(elimination.pluq)
    }

    pub(crate) fn has_remainder(&self) -> bool {
        self.first_remainder.is_some()
    }

    /// Whether the two permutations together change the sign of a determinant.
    pub(crate) fn is_odd(&self) -> bool {
        is_odd(self.rows.clone()) != is_odd(self.cols.clone())
    }

    /// The numbers of the pivots, in the order of their columns.
    pub(crate) fn pivots_by_column(&self) -> Vec<usize> {
        let mut pivots: Vec<usize> = (0..self.rank).collect();
        pivots.sort_unstable_by_key(|&pivot| self.cols[pivot]);
        pivots
    }

    /// Gives, for each column of the original matrix, where it now stands.
    pub(crate) fn col_places(&self) -> Vec<usize> {
        let mut places = vec![0; self.cols.len()];
        for (place, &col) in self.cols.iter().enumerate() {
            places[col] = place;
        }
        places
    }
}

/// A decomposition that is under way.
struct Elimination<'a> {
    matrix: &'a mut dyn Eliminate,
    form: Form,
    stage: Option<&'a Stage>,
    pluq: Pluq,
    /// From position `pluq.rank` on, this lists where the unknowns without a pivot stand, in their original order.
    free: Vec<usize>,
    /// The exchanges of columns so far. A row gets them only when it is next needed.
    swaps: Vec<(usize, usize)>,
    /// This many rows have been searched for a pivot.
    rows_seen: usize,
    /// Whether the form `UntilSingular` has met its row of zeros.
    has_ended: bool,
}

impl Elimination<'_> {
    /// Eliminates within `rows`, which are clear of every pivot so far, and have had every exchange of columns.
    ///
    /// It brings the rows that get a pivot to the top of that range, and returns their number.
    fn eliminate(&mut self, rows: Range<usize>) -> Result<usize> {
        if self.has_ended || rows.is_empty() || self.pluq.rank == self.free.len() {
            return Ok(0);
        }
        if rows.len() == 1 {
            return self.take_pivot(rows.start).map(usize::from);
        }
        let middle = (rows.start + rows.end) / 2;
        let upper = rows.start..middle;
        let lower = middle..rows.end;

        let upper_pivots = self.eliminate_half(upper.clone(), lower.clone())?;
        if self.form == Form::Triangular {
            self.divide_by_triangle(lower.clone(), upper_pivots.clone(), self.pluq.rank - upper_pivots.len())?;
        }
        self.clear(lower.clone(), upper_pivots.clone())?;

        // A row without a pivot is 0 in every column that the lower half can touch, unless it is a remainder.
        let upper_nonzeros = if self.pluq.has_remainder() { upper } else { upper_pivots.clone() };
        let lower_pivots = self.eliminate_half(lower, upper_nonzeros.clone())?;
        if self.form != Form::Triangular {
            self.clear(upper_nonzeros, lower_pivots.clone())?;
        }

        if upper_pivots.end < middle {
            for (destination, source) in (upper_pivots.end..).zip(lower_pivots.clone()) {
                self.matrix.swap_rows(destination, source);
                self.pluq.rows.swap(destination, source);
            }
        }
        Ok(upper_pivots.len() + lower_pivots.len())
    }

    /// Eliminates within `half`, repeats its exchanges of columns in `others`, and gives the rows of its pivots.
    fn eliminate_half(&mut self, half: Range<usize>, others: Range<usize>) -> Result<Range<usize>> {
        let earlier_swaps = self.swaps.len();
        let count = self.eliminate(half.clone())?;
        if self.swaps.len() > earlier_swaps && !others.is_empty() {
            self.matrix.swap_cols(others, &self.swaps[earlier_swaps..]);
        }
        Ok(half.start..half.start + count)
    }

    /// Subtracts multiples of `pivot_rows`, which hold the latest pivots, to clear those pivots' columns in `targets`.
    fn clear(&mut self, targets: Range<usize>, pivot_rows: Range<usize>) -> Result<()> {
        let rank = self.pluq.rank;
        let end = if self.form == Form::Inverting { self.free.len() + self.rows_seen } else { self.pluq.cols.len() };
        if self.has_ended || targets.is_empty() || pivot_rows.is_empty() || rank == end {
            return Ok(());
        }
        let first_multiplier = rank - pivot_rows.len();
        self.matrix.subtract_product(Update { targets, sources: pivot_rows, first_multiplier, cols: rank..end })
    }

    /// Multiplies `targets` by the inverse of the triangle of U that lies in `pivot_rows`, from `first_col` on.
    fn divide_by_triangle(&mut self, targets: Range<usize>, pivot_rows: Range<usize>, first_col: usize) -> Result<()> {
        if pivot_rows.len() <= 1 {
            return Ok(());
        }
        let half = pivot_rows.len() / 2;
        let upper = pivot_rows.start..pivot_rows.start + half;
        let lower = upper.end..pivot_rows.end;
        let cols = first_col + half..first_col + pivot_rows.len();
        self.divide_by_triangle(targets.clone(), upper.clone(), first_col)?;
        self.matrix.subtract_product(Update {
            targets: targets.clone(),
            sources: upper,
            first_multiplier: first_col,
            cols,
        })?;
        self.divide_by_triangle(targets, lower, first_col + half)
    }

    /// Divides `row` by its first unit, if it has one, and moves that column next to the pivots so far.
    fn take_pivot(&mut self, row: usize) -> Result<bool> {
        self.rows_seen += 1;
        self.stage.map_or(Ok(()), Stage::step)?;
        let place = self.pluq.rank;
        if self.matrix.is_zero(row, place..self.free.len()) {
            self.has_ended = self.form == Form::UntilSingular && !self.pluq.has_remainder();
            return Ok(false);
        }
        let mut position = place;
        loop {
            let Some(skipped) = self.matrix.first_nonzero(row, &self.free[position..]) else {
                self.pluq.first_remainder.get_or_insert_with(|| self.matrix.integer(row, self.free[position - 1]));
                return Ok(false);
            };
            position += skipped;
            if self.matrix.divide_row(row, self.free[position], place)? {
                break;
            }
            self.pluq.met_zero_divisor = true;
            position += 1;
        }

        let col = self.free[position];
        self.free[place..=position].rotate_right(1);
        if col != place {
            let displaced = self.free[place + 1..].iter_mut().find(|free| **free == place);
            *displaced.expect("the column next to the pivots is free") = col;
            self.pluq.cols.swap(place, col);
            self.swaps.push((place, col));
            self.matrix.swap_cols(row..row + 1, &[(place, col)]);
        }
        self.pluq.rank += 1;
        Ok(true)
    }
}
