//! A factorisation that is kept, and solves for many right-hand sides.
//!
//! A matrix of rank r is C·M⁻¹·R, where M is an invertible minor of order r, C has its columns and R its rows. So the
//! unknowns of the pivots are M⁻¹ times the right-hand sides of the pivots' rows, and the other rows only test that.

use super::kinds::{Reducible, rows_of, select};
use crate::matrix::IntMatrix;
use crate::rings::{ModMatrix, RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use crate::solve::check;
use crate::solve::errors::inconsistent;
use crate::solve::errors::require_sides;
use crate::solve::jobs::{MULTIPLYING_BACK, require_auto};
use crate::solve::results::Profile;
use crate::solve::solution::{Solution, scatter_rows};
use crate::solve::zmod::echelon::lacks;
use num_bigint::BigInt;
use num_traits::One;

/// A matrix A that is ready to solve A·X = B for one B after another. It is made by `factorize`.
///
/// It keeps the rank profile of A and the inverse of the minor at its pivots, so each system takes one product.
///
/// ```
/// use exactmat::IntMatrix;
/// let factors = IntMatrix::from_rows([[2, 4], [3, 5]])?.factorize()?;
/// assert_eq!(factors.rank(), 2);
/// assert_eq!(factors.solve(&IntMatrix::from_rows([[1], [0]])?)?.x.to_string(), "-5/2\n3/2");
/// assert_eq!(factors.solve(&IntMatrix::from_rows([[6], [8]])?)?.x.to_string(), "1\n1");
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Factorization<M> {
    shape: (usize, usize),
    pivot_rows: Vec<usize>,
    pivot_cols: Vec<usize>,
    other_rows: Vec<usize>,
    /// This is the inverse of the minor, times `divisor`.
    scaled_inverse: M,
    divisor: BigInt,
    /// These are the entries of A in the other rows and the pivots' columns.
    other_entries: M,
}

impl<M> Factorization<M> {
    /// The rank of A.
    pub fn rank(&self) -> usize {
        self.pivot_cols.len()
    }

    /// The numbers of rows and of columns of A.
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }
}

pub(super) fn factorize<M: Reducible>(context: Context, a: &M) -> Result<Factorization<M>> {
    require_auto(context)?;
    context.timed(|context| {
        let Profile { rows, cols } = a.find_profile(context)?.map_err(|zero_divisor| {
            lacks("a factorisation", a.characteristic().expect("only residues have zero divisors"), &zero_divisor)
        })?;
        let context = context.holding(a.stored_bytes());
        let minor = select(context, a, &rows, &cols)?;
        let (scaled_inverse, divisor) = minor.find_scaled_inverse(context)?;
        check::run(context, MULTIPLYING_BACK, || {
            let multiple = IntMatrix::identity(rows.len())?.scale(&divisor)?;
            check::is_product(context, &minor, &scaled_inverse, &multiple.into())
        })?;
        drop(minor);
        let shape = a.dimensions();
        let other_rows: Vec<usize> = (0..shape.0).filter(|row| rows.binary_search(row).is_err()).collect();
        let other_entries = select(context.holding(scaled_inverse.stored_bytes()), a, &other_rows, &cols)?;
        Ok(Factorization {
            shape,
            pivot_rows: rows,
            pivot_cols: cols,
            other_rows,
            scaled_inverse,
            divisor,
            other_entries,
        })
    })
}

fn solve<M: Reducible>(context: Context, factors: &Factorization<M>, b: &M) -> Result<Solution<M::Quotients>> {
    let Factorization { shape, pivot_rows, pivot_cols, other_rows, scaled_inverse, divisor, other_entries } = factors;
    require_sides(*shape, b.dimensions())?;
    require_auto(context)?;
    let context = context.holding(b.stored_bytes() + other_entries.stored_bytes());
    let scaled = scaled_inverse.times(&rows_of(context, b, pivot_rows)?, context)?;

    let context = context.inner().holding(scaled_inverse.stored_bytes() + scaled.stored_bytes());
    if !other_rows.is_empty() {
        let reached = other_entries.times(&scaled, context)?.divided(divisor, context)?;
        let missed =
            rows_of(context, b, other_rows)?.divided(&BigInt::one(), context)?.difference(&reached, context)?;
        if let Some(col) = first_nonzero_column(&missed)? {
            return Err(inconsistent(col, b.dimensions().1));
        }
    }
    let (_, unknowns) = *shape;
    let values = scaled.divided(divisor, context)?;
    if pivot_cols.len() == unknowns {
        return Ok(Solution { x: values, unique: true });
    }
    let part = values.parts()?.swap_remove(0);
    let numerators = scatter_rows(&part.numerators, pivot_cols, unknowns)?;
    let denominators = part.denominators.map(|stored| scatter_rows(stored, pivot_cols, unknowns)).transpose()?;
    let x = values.assemble(&mut std::iter::once(RatMatrix::from_terms(numerators, denominators)))?;
    // Modulo 1 there are no pivots, and only one vector.
    Ok(Solution { x, unique: b.characteristic().is_some_and(One::is_one) })
}

fn first_nonzero_column(matrix: &impl RingMatrix) -> Result<Option<usize>> {
    let mut first = None;
    matrix.parts()?[0].numerators.as_view().nonzeros(|_, j, _| first = Some(first.map_or(j, |col: usize| col.min(j))));
    Ok(first)
}

macro_rules! methods {
    ($($type:ty => $quotients:ty),+) => {$(
        impl Factorization<$type> {
            /// The solution of A·X = `b` whose free unknowns are 0, and whether it is the only one.
            ///
            /// # Errors
            /// [`Inconsistent`](crate::ErrorKind::Inconsistent) if there is none; [`Shape`](crate::ErrorKind::Shape) unless
            /// `b` has as many rows as A; [`Limit`](crate::ErrorKind::Limit).
            pub fn solve(&self, b: &$type) -> Result<Solution<$quotients>> {
                self.solve_with(b, &Options::new())
            }

            /// As [`solve`](Self::solve), with [`Options`] for its product.
            pub fn solve_with(&self, b: &$type, options: &Options) -> Result<Solution<$quotients>> {
                solve(Context::new(options)?, self, b)
            }
        }
    )+};
}
methods!(IntMatrix => RatMatrix, RatMatrix => RatMatrix, ModMatrix => ModMatrix);
