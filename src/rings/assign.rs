//! Products into a matrix that exists, for every kind of matrix.

use super::complex::ComplexMatrix;
use super::modular::ModMatrix;
use super::rational::matrix::RatMatrix;
use super::ring_matrix::{RealMatrix, RingMatrix};
use crate::matmul::require_conformable;
use crate::matrix::IntMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::memory::reuse;

macro_rules! assignments {
    ($([$($generics:tt)*] $type:ty),+) => {$(
        impl<$($generics)*> $type {
            /// Replaces the matrix by `a`·`b`, whatever its shape was. The product takes over its memory if that suits.
            ///
            /// # Errors
            /// Those of [`matmul`](crate::matmul()). If the shapes or the moduli do not go together, the matrix stays as
            /// it was. After any other error it is 0×0.
            ///
            /// ```
            /// use exactmat::IntMatrix;
            /// let a = IntMatrix::from_rows([[2, 4], [3, 5]])?;
            /// let mut c = IntMatrix::zeros(2, 2)?;
            /// c.assign_product(&a, &a)?;
            /// c.add_product(&a, &a)?;
            /// assert_eq!(c, 2 * (&a * &a));
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            pub fn assign_product(&mut self, a: &Self, b: &Self) -> Result<()> {
                assign_product(self, a, b)
            }

            /// Adds `a`·`b` to the matrix. Integers are added where they lie, unless their sums need more room.
            ///
            /// # Errors
            /// Those of [`matmul`](crate::matmul()) and of [`try_add`](Self::try_add). The matrix then stays as it was.
            pub fn add_product(&mut self, a: &Self, b: &Self) -> Result<()> {
                let context = Context::plain()?;
                let product = a.times(b, context.holding(self.stored_bytes()))?;
                self.add_in_place(&product, context)
            }
        }
    )+};
}
assignments!([] IntMatrix, [] ModMatrix, [] RatMatrix, [M: RealMatrix] ComplexMatrix<M>);

fn assign_product<M: RingMatrix>(target: &mut M, a: &M, b: &M) -> Result<()> {
    let context = Context::plain()?;
    require_conformable(a.dimensions(), b.dimensions())?;
    if let (Some(left), Some(right)) = (a.characteristic(), b.characteristic())
        && left != right
    {
        fail!(Argument, "the operands have different moduli, {left} and {right}");
    }
    *target = reuse::offering(target.take_buffer(), || a.times(b, context))?;
    Ok(())
}
