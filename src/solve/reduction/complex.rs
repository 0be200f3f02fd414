//! Row reduction of complex matrices.
//!
//! The real form (`rings/real_form.rs`) of a reduced row echelon form is one itself, and has the same row space. So the
//! complex form is read from that of the real form, whose pivots come in pairs.

use super::jobs;
use super::kinds::{Reducible, columns_of, rows_of};
use crate::matrix::IntMatrix;
use crate::rings::{ComplexMatrix, ModMatrix, RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::options::Options;
use crate::solve::complex::is_domain;
use crate::solve::results::Rref;

fn rref<M: Reducible>(context: Context, a: &ComplexMatrix<M>) -> Result<Rref<ComplexMatrix<M::Quotients>>> {
    if a.im().is_none() {
        let Rref { matrix, pivots } = jobs::rref(context, a.re())?;
        return Ok(Rref { matrix: matrix.into(), pivots });
    }
    if let Some(modulus) = a.characteristic()
        && !is_domain(a)
    {
        fail!(
            Argument,
            "a complex matrix has no echelon form modulo {modulus}, which is not a prime of the form 4k + 3: \
             the complex numbers have zero divisors there"
        );
    }
    let real = jobs::rref(context.holding(a.stored_bytes()), &a.real_form(context)?)?;
    let pivots = real.pivots.iter().step_by(2).map(|col| col / 2).collect();
    Ok(Rref { matrix: ComplexMatrix::from_stacked(&real.matrix, 2)?, pivots })
}

fn row_space<M: Reducible>(context: Context, a: &ComplexMatrix<M>) -> Result<ComplexMatrix<M::Quotients>> {
    let Rref { matrix, pivots } = rref(context, a)?;
    let rows: Vec<usize> = (0..pivots.len()).collect();
    matrix.try_map(|part| rows_of(context.holding(a.stored_bytes() + matrix.stored_bytes()), part, &rows))
}

fn column_space<M: Reducible>(context: Context, a: &ComplexMatrix<M>) -> Result<ComplexMatrix<M>> {
    if a.im().is_none() {
        return jobs::column_space(context, a.re()).map(Into::into);
    }
    let pivots = rref(context, a)?.pivots;
    a.try_map(|part| columns_of(context.holding(a.stored_bytes()), part, &pivots))
}

macro_rules! methods {
    ($($part:ty => $quotients:ty),+) => {$(
        /// Each of these has the meaning and the errors of the method of that name on its parts. Residues with an imaginary
        /// part need a prime of the form 4k + 3, and are otherwise an [`Argument`](crate::ErrorKind::Argument) error.
        impl ComplexMatrix<$part> {
            /// The reduced row echelon form, and the columns of its pivots.
            ///
            /// ```
            /// let a: exactmat::ComplexMatrix = "[[1+i, 2], [i, 1+i]]".parse()?;
            /// assert_eq!(a.rref()?.matrix.to_string(), "1 1-1i\n0 0");
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            pub fn rref(&self) -> Result<Rref<ComplexMatrix<$quotients>>> {
                self.rref_with(&Options::new())
            }

            /// As [`rref`](Self::rref), with [`Options`].
            pub fn rref_with(&self, options: &Options) -> Result<Rref<ComplexMatrix<$quotients>>> {
                rref(Context::new(options)?, self)
            }

            /// The rows of [`rref`](Self::rref) that are not 0.
            pub fn row_space(&self) -> Result<ComplexMatrix<$quotients>> {
                self.row_space_with(&Options::new())
            }

            /// As [`row_space`](Self::row_space), with [`Options`].
            pub fn row_space_with(&self, options: &Options) -> Result<ComplexMatrix<$quotients>> {
                row_space(Context::new(options)?, self)
            }

            /// The first columns that are independent.
            pub fn column_space(&self) -> Result<Self> {
                self.column_space_with(&Options::new())
            }

            /// As [`column_space`](Self::column_space), with [`Options`].
            pub fn column_space_with(&self, options: &Options) -> Result<Self> {
                column_space(Context::new(options)?, self)
            }
        }
    )+};
}
methods!(IntMatrix => RatMatrix, RatMatrix => RatMatrix, ModMatrix => ModMatrix);
