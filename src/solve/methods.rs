//! The public methods that rest on elimination, alike for each kind of real matrix. Their work is in `jobs.rs`.

use super::jobs;
use super::small::small_or;
use super::solution::Solution;
use crate::matrix::IntMatrix;
use crate::rings::{ModMatrix, RatMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::options::Options;
use num_bigint::BigInt;
use num_rational::BigRational;

macro_rules! methods {
    ($type:ty { scalar: $scalar:ty, quotients: $quotients:ty, vectors: $vectors:ty, example: $example:literal, }) => {
        impl $type {
            /// The determinant. The 0×0 matrix has the determinant 1.
            ///
            /// # Errors
            /// [`Shape`](crate::ErrorKind::Shape) unless it is square; [`Limit`](crate::ErrorKind::Limit).
            ///
            /// # Cost
            /// About n³ operations on words for each 24 bits of an entry. Modulo M, about one product.
            ///
            /// ```
            #[doc = concat!("let a = exactmat::", $example, ";")]
            /// assert_eq!(a.det()?.to_string(), "2");
            /// assert_eq!((a.rank()?, a.kernel()?.ncols()), (2, 0));
            /// assert_eq!((&a * &a.adjugate()?).to_string(), "2 0\n0 2");
            /// assert_eq!(a.inverse()?.inverse()?.to_string(), "2 4\n3 7");
            /// assert_eq!(a.solve(&a)?.x.to_string(), "1 0\n0 1");
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            #[inline]
            pub fn det(&self) -> Result<$scalar> {
                self.quick_det(|| self.det_with(&Options::new()))
            }

            /// As [`det`](Self::det), with [`Options`].
            pub fn det_with(&self, options: &Options) -> Result<$scalar> {
                self.det_in(Context::new(options)?)
            }

            pub(crate) fn det_in(&self, context: Context) -> Result<$scalar> {
                jobs::det(context, self)
            }

            /// The rank, with a certificate behind it: a nonsingular minor, and an exact relation for each other column.
            ///
            /// # Errors
            /// [`Limit`](crate::ErrorKind::Limit). Modulo a composite, [`Argument`](crate::ErrorKind::Argument) if
            /// elimination ends on a divisor of zero, where a rank has no meaning.
            pub fn rank(&self) -> Result<usize> {
                small_or(self, || self.small_rank(), || self.rank_with(&Options::new()))
            }

            /// As [`rank`](Self::rank), with [`Options`].
            pub fn rank_with(&self, options: &Options) -> Result<usize> {
                self.rank_in(Context::new(options)?)
            }

            pub(crate) fn rank_in(&self, context: Context) -> Result<usize> {
                jobs::rank(context, self)
            }

            /// Columns that span the solutions of `self`·x = 0: a basis, or modulo a composite a set of generators. Over
            /// the rationals each is integral with no common factor, and has 0 in every free unknown but its own.
            ///
            /// # Errors
            /// [`Limit`](crate::ErrorKind::Limit).
            pub fn kernel(&self) -> Result<$vectors> {
                self.kernel_with(&Options::new())
            }

            /// As [`kernel`](Self::kernel), with [`Options`].
            pub fn kernel_with(&self, options: &Options) -> Result<$vectors> {
                self.kernel_in(Context::new(options)?)
            }

            pub(crate) fn kernel_in(&self, context: Context) -> Result<$vectors> {
                jobs::kernel(context, self)
            }

            /// The transposed matrix of cofactors, which a singular matrix has too, with the errors of [`det`](Self::det).
            pub fn adjugate(&self) -> Result<Self> {
                self.quick_adjugate(|| self.adjugate_with(&Options::new()))
            }

            /// As [`adjugate`](Self::adjugate), with [`Options`].
            pub fn adjugate_with(&self, options: &Options) -> Result<Self> {
                self.adjugate_in(Context::new(options)?)
            }

            pub(crate) fn adjugate_in(&self, context: Context) -> Result<Self> {
                jobs::adjugate(context, self)
            }

            /// The inverse. Modulo a composite it is found even if no entry is a unit.
            ///
            /// # Errors
            /// [`Singular`](crate::ErrorKind::Singular), and those of [`det`](Self::det).
            ///
            /// # Cost
            /// About n³ operations on words for each 24 bits of the determinant. Modulo M, about two products.
            pub fn inverse(&self) -> Result<$quotients> {
                small_or(self, || self.small_inverse(), || self.inverse_with(&Options::new()))
            }

            /// As [`inverse`](Self::inverse), with [`Options`].
            pub fn inverse_with(&self, options: &Options) -> Result<$quotients> {
                self.inverse_in(Context::new(options)?)
            }

            pub(crate) fn inverse_in(&self, context: Context) -> Result<$quotients> {
                jobs::inverse(context, self)
            }

            /// One solution of `self`·x = `b`, for a matrix of any shape and rank, and whether it is the only one.
            ///
            /// # Errors
            /// [`Inconsistent`](crate::ErrorKind::Inconsistent) if there is none; [`Shape`](crate::ErrorKind::Shape) unless
            /// both have as many rows; [`Limit`](crate::ErrorKind::Limit).
            pub fn solve(&self, b: &Self) -> Result<Solution<$quotients>> {
                small_or(self, || self.small_solution(b), || self.solve_with(b, &Options::new()))
            }

            /// As [`solve`](Self::solve), with [`Options`].
            pub fn solve_with(&self, b: &Self, options: &Options) -> Result<Solution<$quotients>> {
                self.solve_in(b, Context::new(options)?)
            }

            pub(crate) fn solve_in(&self, b: &Self, context: Context) -> Result<Solution<$quotients>> {
                jobs::solve(context, self, b)
            }
        }
    };
}

methods!(IntMatrix {
    scalar: BigInt,
    quotients: RatMatrix,
    vectors: IntMatrix,
    example: "IntMatrix::from_rows([[2, 4], [3, 7]])?",
});

methods!(RatMatrix {
    scalar: BigRational,
    quotients: RatMatrix,
    vectors: IntMatrix,
    example: "RatMatrix::from_rows([[2, 4], [3, 7]])?",
});

methods!(ModMatrix {
    scalar: BigInt,
    quotients: ModMatrix,
    vectors: ModMatrix,
    example: "IntMatrix::from_rows([[2, 4], [3, 7]])?.modulo(15)?",
});
