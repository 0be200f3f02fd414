//! The public methods that rest on row reduction, alike for each kind of real matrix.

use super::factorization::{Factorization, factorize};
use super::jobs;
use super::least_squares::{least_squares, pseudo_inverse};
use crate::matrix::IntMatrix;
use crate::rings::{ModMatrix, RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use crate::solve::results::{Lu, Rref};
use crate::solve::solution::Solution;

macro_rules! methods {
    ($type:ty { quotients: $quotients:ty, example: $example:literal }) => {
        impl $type {
            /// The reduced row echelon form, with its rows of zeros, and the columns of its pivots.
            ///
            /// Modulo a composite it is Howell's form, whose pivots divide the modulus. That may need more rows.
            ///
            /// # Errors
            /// [`Limit`](crate::ErrorKind::Limit).
            ///
            /// # Cost
            /// Over the rationals, that of solving for each column without a pivot. Modulo M, under one product.
            ///
            /// ```
            #[doc = concat!("let a = exactmat::", $example, ";")]
            /// let rref = a.rref()?;
            /// assert_eq!((rref.matrix.to_string(), rref.pivots), ("1 2 0\n0 0 1\n0 0 0".into(), vec![0, 2]));
            /// assert_eq!(a.row_space()?.to_string(), "1 2 0\n0 0 1");
            /// assert_eq!(a.column_space()?.to_string(), "1 3\n2 7\n3 10");
            /// let lu = a.lu()?;
            /// assert_eq!(lu.l.to_string(), "1 0 0\n2 1 0\n3 1 1");
            /// assert_eq!(lu.u.to_string(), "1 2 3\n0 0 1\n0 0 0");
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            pub fn rref(&self) -> Result<Rref<$quotients>> {
                self.rref_with(&Options::new())
            }

            /// As [`rref`](Self::rref), with [`Options`].
            pub fn rref_with(&self, options: &Options) -> Result<Rref<$quotients>> {
                jobs::rref(Context::new(options)?, self)
            }

            /// A basis of the row space: the rows of [`rref`](Self::rref) that are not 0. Equal spaces give equal matrices.
            ///
            /// # Errors
            /// [`Limit`](crate::ErrorKind::Limit).
            pub fn row_space(&self) -> Result<$quotients> {
                self.row_space_with(&Options::new())
            }

            /// As [`row_space`](Self::row_space), with [`Options`].
            pub fn row_space_with(&self, options: &Options) -> Result<$quotients> {
                jobs::row_space(Context::new(options)?, self)
            }

            /// A basis of the column space: the first columns that are independent.
            ///
            /// Modulo a composite, where pivots that are units do not suffice, it is the generators that Howell's form of
            /// the transpose gives.
            ///
            /// # Errors
            /// [`Limit`](crate::ErrorKind::Limit).
            pub fn column_space(&self) -> Result<Self> {
                self.column_space_with(&Options::new())
            }

            /// As [`column_space`](Self::column_space), with [`Options`].
            pub fn column_space_with(&self, options: &Options) -> Result<Self> {
                jobs::column_space(Context::new(options)?, self)
            }

            /// The decomposition P·L·U, for a matrix of any shape and rank. Each column takes its pivot from the first row
            /// that can give one.
            ///
            /// # Errors
            /// [`Limit`](crate::ErrorKind::Limit). Modulo a composite, [`Argument`](crate::ErrorKind::Argument) if a column
            /// has only zero divisors to offer.
            ///
            /// # Cost
            /// Over the rationals, n³/3 operations for each 24 bits of the largest possible minor, and a gcd for each entry.
            pub fn lu(&self) -> Result<Lu<$quotients>> {
                self.lu_with(&Options::new())
            }

            /// As [`lu`](Self::lu), with [`Options`].
            pub fn lu_with(&self, options: &Options) -> Result<Lu<$quotients>> {
                jobs::lu(Context::new(options)?, self)
            }

            /// A [`Factorization`], which solves for many right-hand sides that come one after another. Sides that are known
            /// together go faster as the columns of one [`solve`](Self::solve).
            ///
            /// # Errors
            /// [`Limit`](crate::ErrorKind::Limit). Modulo a composite, [`Argument`](crate::ErrorKind::Argument) if
            /// elimination ends on a zero divisor.
            ///
            /// # Cost
            /// About that of an inverse.
            pub fn factorize(&self) -> Result<Factorization<Self>> {
                self.factorize_with(&Options::new())
            }

            /// As [`factorize`](Self::factorize), with [`Options`].
            pub fn factorize_with(&self, options: &Options) -> Result<Factorization<Self>> {
                factorize(Context::new(options)?, self)
            }
        }
    };
}

methods!(IntMatrix { quotients: RatMatrix, example: "IntMatrix::from_rows([[1, 2, 3], [2, 4, 7], [3, 6, 10]])?" });
methods!(RatMatrix { quotients: RatMatrix, example: "RatMatrix::from_rows([[1, 2, 3], [2, 4, 7], [3, 6, 10]])?" });
methods!(ModMatrix {
    quotients: ModMatrix,
    example: "IntMatrix::from_rows([[1, 2, 3], [2, 4, 7], [3, 6, 10]])?.modulo(11)?"
});

macro_rules! methods_over_the_rationals {
    ($type:ty { example: $example:literal }) => {
        impl $type {
            /// The X that minimises each column of `self`·X − `b` in length, and whether it is the only one. If there are
            /// more, it is the shortest.
            ///
            /// # Errors
            /// [`Shape`](crate::ErrorKind::Shape) unless both have as many rows; [`Limit`](crate::ErrorKind::Limit).
            ///
            /// # Cost
            /// A few products, and one system whose order is the rank.
            ///
            /// ```
            #[doc = concat!("use exactmat::", $example, " as Matrix;")]
            /// // The line nearest to the points (0, 1), (1, 2) and (2, 4).
            /// let a = Matrix::from_rows([[1, 0], [1, 1], [1, 2]])?;
            /// assert_eq!(a.least_squares(&Matrix::from_rows([[1], [2], [4]])?)?.x.to_string(), "5/6\n3/2");
            /// assert_eq!(a.pseudo_inverse()?.to_string(), "5/6 1/3 -1/6\n-1/2 0 1/2");
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            pub fn least_squares(&self, b: &Self) -> Result<Solution<RatMatrix>> {
                self.least_squares_with(b, &Options::new())
            }

            /// As [`least_squares`](Self::least_squares), with [`Options`].
            pub fn least_squares_with(&self, b: &Self, options: &Options) -> Result<Solution<RatMatrix>> {
                let context = Context::new(options)?.holding(self.stored_bytes() + b.stored_bytes());
                least_squares(context, &self.real_fractions()?, &b.real_fractions()?)
            }

            /// The pseudo-inverse of Moore and Penrose, for a matrix of any shape and rank.
            ///
            /// # Errors
            /// [`Limit`](crate::ErrorKind::Limit).
            pub fn pseudo_inverse(&self) -> Result<RatMatrix> {
                self.pseudo_inverse_with(&Options::new())
            }

            /// As [`pseudo_inverse`](Self::pseudo_inverse), with [`Options`].
            pub fn pseudo_inverse_with(&self, options: &Options) -> Result<RatMatrix> {
                pseudo_inverse(Context::new(options)?.holding(self.stored_bytes()), &self.real_fractions()?)
            }
        }
    };
}

methods_over_the_rationals!(IntMatrix { example: "IntMatrix" });
methods_over_the_rationals!(RatMatrix { example: "RatMatrix" });
