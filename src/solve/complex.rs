//! Elimination on complex matrices.
//!
//! Ranks, kernels and systems are those of the real form (`rings/real_form.rs`). Its columns come in pairs that are both
//! pivots or both free. A determinant is found by `gaussian.rs`, since the real form has only its squared size.

use super::check;
use super::errors::{require_sides, require_square, singular};
use super::gaussian::GaussianMatrix;
use super::jobs;
use super::kinds::Solvable;
use super::solution::Solution;
use crate::bigint::product::product_of;
use crate::matrix::IntMatrix;
use crate::modulus::{self, Primality};
use crate::rings::fraction::lowest;
use crate::rings::{ComplexMatrix, Grouping, ModMatrix, RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::{ErrorKind, Result, fail};
use crate::runtime::options::Options;
use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::Zero;

/// Gives the determinant as a matrix of one entry.
fn det<M: Solvable>(context: Context, a: &ComplexMatrix<M>) -> Result<ComplexMatrix<M>> {
    require_square(a.dimensions(), "a determinant")?;
    jobs::require_auto(context)?;
    let (integers, multiples) = GaussianMatrix::cleared(context, a, Grouping::ByRow)?;
    let det = context.holding(a.stored_bytes()).timed(|context| {
        let det = integers.det(context)?;
        check::run(context, "by another elimination", || integers.has_det(context, &det))?;
        Ok(det)
    })?;
    let denominator = product_of(&multiples)?;
    let fraction = |numerator| lowest(numerator, denominator.clone()).map(|(x, y)| BigRational::new_raw(x, y));
    in_ring_of(a, &ComplexMatrix::<RatMatrix>::from_rows([[Complex::new(fraction(det.re)?, fraction(det.im)?)]])?)
}

/// Carries fractions into the ring of `model`, where they exist.
fn in_ring_of<M: Solvable>(model: &ComplexMatrix<M>, fractions: &ComplexMatrix) -> Result<ComplexMatrix<M>> {
    fractions.try_map(|part| model.re().assemble(&mut std::iter::once(part.clone())))
}

/// Whether the complex numbers over the ring of `a` have no divisors of zero. Modulo M, that takes a prime of the form 4k + 3.
pub(super) fn is_domain(a: &impl RingMatrix) -> bool {
    a.characteristic().is_none_or(|modulus| {
        modulus.bit(0) && modulus.bit(1) && modulus::screen(modulus.magnitude()) != Primality::Composite
    })
}

fn rank<M: Solvable>(context: Context, a: &ComplexMatrix<M>) -> Result<usize> {
    let (rows, cols) = a.dimensions();
    let real_rank = jobs::rank(context.holding(a.stored_bytes()), &a.real_form(context)?)?;
    if let Some(modulus) = a.characteristic()
        && !is_domain(a)
        && real_rank < 2 * rows.min(cols)
    {
        fail!(Argument, "this complex matrix has no rank modulo {modulus}, which is not a prime of the form 4k + 3");
    }
    Ok(real_rank / 2)
}

fn kernel<M: Solvable>(context: Context, a: &ComplexMatrix<M>) -> Result<ComplexMatrix<M::Vectors>> {
    let real_kernel = jobs::kernel(context.holding(a.stored_bytes()), &a.real_form(context)?)?;
    // Without divisors of zero, the second vector of each pair is i times the first.
    ComplexMatrix::from_stacked(&real_kernel, if is_domain(a) { 2 } else { 1 })
}

fn solve<M: Solvable>(
    context: Context,
    a: &ComplexMatrix<M>,
    b: &ComplexMatrix<M>,
) -> Result<Solution<ComplexMatrix<M::Quotients>>> {
    if a.im().is_none() && b.im().is_none() {
        let Solution { x, unique } = jobs::solve(context, a.re(), b.re())?;
        return Ok(Solution { x: x.into(), unique });
    }
    require_sides(a.dimensions(), b.dimensions())?;
    let context = context.holding(a.stored_bytes() + b.stored_bytes());
    let Solution { x, unique } = jobs::solve(context, &a.real_form(context)?, &b.stacked(context)?)?;
    Ok(Solution { x: ComplexMatrix::from_stacked(&x, 1)?, unique })
}

fn inverse<M: Solvable>(context: Context, a: &ComplexMatrix<M>) -> Result<ComplexMatrix<M::Quotients>> {
    let n = require_square(a.dimensions(), "an inverse")?;
    match solve(context, a, &a.embed(IntMatrix::identity(n)?)?) {
        Ok(solution) => Ok(solution.x),
        Err(error) if error.kind() == ErrorKind::Inconsistent => Err(singular(a.characteristic())),
        Err(error) => Err(error),
    }
}

/// Residues are lifted, since an adjugate is a polynomial in the entries.
fn adjugate<M: Solvable>(context: Context, a: &ComplexMatrix<M>) -> Result<ComplexMatrix<M>> {
    require_square(a.dimensions(), "an adjugate")?;
    context.require("this adjugate", 2.0 * a.stored_bytes())?;
    let fractions = a.try_map(M::real_fractions)?;
    in_ring_of(a, &adjugate_of_fractions(context.holding(a.stored_bytes()), &fractions)?)
}

fn adjugate_of_fractions(context: Context, a: &ComplexMatrix) -> Result<ComplexMatrix> {
    let n = a.nrows();
    let of_nonsingular = |a: &ComplexMatrix| inverse(context, a)?.scale(det(context, a)?.get(0, 0));
    let right_kernel = kernel(context, a)?;
    match right_kernel.ncols() {
        0 => return of_nonsingular(a),
        1 => {}
        _ => return a.zeros_like(),
    }
    // The cofactor of an entry is not 0 if both kernels are not 0 there. Adding ±1 to that entry makes the matrix
    // nonsingular, and the adjugate is linear in it.
    let nonzero_place = |vector: &ComplexMatrix<IntMatrix>| (0..n).position(|at| !vector.get(at, 0).is_zero());
    let place = (nonzero_place(&kernel(context, &a.transpose())?), nonzero_place(&right_kernel));
    let unit = a.embed(IntMatrix::try_from_fn(n, n, |i, j| u8::from((Some(i), Some(j)) == place))?)?;
    let sum =
        of_nonsingular(&a.sum(&unit, context)?)?.sum(&of_nonsingular(&a.difference(&unit, context)?)?, context)?;
    sum.scale(BigRational::new(1.into(), 2.into()).into())
}

macro_rules! methods {
    ($part:ty { scalar: $scalar:ty, quotients: $quotients:ty, vectors: $vectors:ty }) => {
        /// Each of these has the meaning and the errors of the method of that name on its parts, and takes up to eight
        /// times as long.
        impl ComplexMatrix<$part> {
            /// The determinant.
            ///
            /// ```
            /// let a: exactmat::ComplexMatrix = "[[1+i, 2], [3, 4-i]]".parse()?;
            /// assert_eq!(a.det()?.to_string(), "-1+3i");
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            pub fn det(&self) -> Result<Complex<$scalar>> {
                self.det_with(&Options::new())
            }

            /// As [`det`](Self::det), with [`Options`].
            pub fn det_with(&self, options: &Options) -> Result<Complex<$scalar>> {
                self.det_in(Context::new(options)?)
            }

            pub(crate) fn det_in(&self, context: Context) -> Result<Complex<$scalar>> {
                match self.im() {
                    None => self.re().det_in(context).map(Complex::from),
                    Some(_) => Ok(det(context, self)?.get(0, 0)),
                }
            }

            /// The rank. Modulo any number but a prime of the form 4k + 3, only a full rank has a meaning, and any other
            /// is an [`Argument`](ErrorKind::Argument) error.
            pub fn rank(&self) -> Result<usize> {
                self.rank_with(&Options::new())
            }

            /// As [`rank`](Self::rank), with [`Options`].
            pub fn rank_with(&self, options: &Options) -> Result<usize> {
                match self.im() {
                    None => self.re().rank_with(options),
                    Some(_) => rank(Context::new(options)?, self),
                }
            }

            /// Columns that span the solutions of A·x = 0.
            pub fn kernel(&self) -> Result<ComplexMatrix<$vectors>> {
                self.kernel_with(&Options::new())
            }

            /// As [`kernel`](Self::kernel), with [`Options`].
            pub fn kernel_with(&self, options: &Options) -> Result<ComplexMatrix<$vectors>> {
                match self.im() {
                    None => self.re().kernel_with(options).map(Into::into),
                    Some(_) => kernel(Context::new(options)?, self),
                }
            }

            /// The adjugate, which a singular matrix has too. Nothing is conjugated.
            pub fn adjugate(&self) -> Result<Self> {
                self.adjugate_with(&Options::new())
            }

            /// As [`adjugate`](Self::adjugate), with [`Options`].
            pub fn adjugate_with(&self, options: &Options) -> Result<Self> {
                match self.im() {
                    None => self.re().adjugate_with(options).map(Into::into),
                    Some(_) => adjugate(Context::new(options)?, self),
                }
            }

            /// The inverse.
            pub fn inverse(&self) -> Result<ComplexMatrix<$quotients>> {
                self.inverse_with(&Options::new())
            }

            /// As [`inverse`](Self::inverse), with [`Options`].
            pub fn inverse_with(&self, options: &Options) -> Result<ComplexMatrix<$quotients>> {
                match self.im() {
                    None => self.re().inverse_with(options).map(Into::into),
                    Some(_) => inverse(Context::new(options)?, self),
                }
            }

            /// One solution of A·X = B, and whether it is the only one.
            pub fn solve(&self, b: &Self) -> Result<Solution<ComplexMatrix<$quotients>>> {
                self.solve_with(b, &Options::new())
            }

            /// As [`solve`](Self::solve), with [`Options`].
            pub fn solve_with(&self, b: &Self, options: &Options) -> Result<Solution<ComplexMatrix<$quotients>>> {
                solve(Context::new(options)?, self, b)
            }
        }
    };
}

methods!(IntMatrix { scalar: BigInt, quotients: RatMatrix, vectors: IntMatrix });
methods!(RatMatrix { scalar: BigRational, quotients: RatMatrix, vectors: IntMatrix });
methods!(ModMatrix { scalar: BigInt, quotients: ModMatrix, vectors: ModMatrix });

impl ComplexMatrix<IntMatrix> {
    pub(crate) fn kernel_in(&self, context: Context) -> Result<Self> {
        kernel(context, self)
    }
}
