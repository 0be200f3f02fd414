//! Characteristic polynomials and eigenvalues of complex matrices.
//!
//! The real form of A has the eigenvalues of A and their conjugates. Adding a large multiple of i to the diagonal lifts
//! the first kind into the upper half plane, and so tells the two apart. For an eigenvector z of A, that of the real form
//! has z and −i·z in its even and its odd places.

use super::eigen::{of_integers, over_rationals, sorted};
use super::eigencheck::are_eigenspaces;
use super::eigenspace::{Eigenspace, Number};
use super::methods::fraction;
use super::multimodular::FieldMethod;
use super::ring::plus_scalar;
use super::roots::RootIsolation;
use crate::ball::{ComplexBall, RealBall, bits_for_digits};
use crate::bigint::mul;
use crate::matrix::IntMatrix;
use crate::poly::Polynomial;
use crate::rings::{ComplexMatrix, Grouping, ModMatrix, RatMatrix, RealMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::method::{Job, Method};
use crate::runtime::options::Options;
use crate::solve::gaussian::GaussianMatrix;
use crate::solve::{check, require_square};
use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::sync::OnceLock;

/// The shifted eigenvalues first have this many more bits than those of the result and of the shift.
const GUARD_BITS: u64 = 16;

/// The coefficients for a matrix of Gaussian integers, constant term first.
fn of_gaussian(a: &GaussianMatrix, context: Context) -> Result<Vec<Complex<BigInt>>> {
    context.require_method(Job::Charpoly, "a characteristic polynomial")?;
    let method = match context.method {
        Method::Auto => FieldMethod::Krylov,
        Method::KellerGehrig => FieldMethod::KellerGehrig,
        other => fail!(
            Argument,
            "{other} takes only real matrices; for a complex one the methods are auto and keller-gehrig"
        ),
    };
    let degree = OnceLock::new();
    let bound = a.lengths(context.isa)?.charpoly();
    let coefficients = a.evaluate(context, method.name(), bound, &|image| method.residues(image, &degree))?;
    check::run(context, "against determinants at random points", || a.has_charpoly(context, &coefficients))?;
    Ok(coefficients)
}

/// The coefficients for a matrix of fractions, or for the lift of a matrix of residues.
fn charpoly<M: RealMatrix>(a: &ComplexMatrix<M>, context: Context) -> Result<Vec<Complex<BigRational>>> {
    require_square(a.dimensions(), "a characteristic polynomial")?;
    let (integers, denominators) = GaussianMatrix::cleared(context, a, Grouping::Whole)?;
    let denominator = &denominators[0];
    let mut scale = BigInt::one();
    let mut coefficients = Vec::new();
    for k in context.timed(|context| of_gaussian(&integers, context))?.iter().rev() {
        coefficients.push(Complex::new(fraction(&k.re, &scale, denominator)?, fraction(&k.im, &scale, denominator)?));
        scale = mul(&scale, denominator)?;
    }
    coefficients.reverse();
    Ok(coefficients)
}

fn eig(matrix: &ComplexMatrix, digits: usize, context: Context) -> Result<Vec<Eigenspace>> {
    if matrix.im().is_none() {
        return over_rationals(matrix.re(), digits, context);
    }
    let n = require_square(matrix.shape(), "eigenvalues")?;
    let bits = bits_for_digits(digits, 4 * n * n, context)?;
    let (a, denominators) = GaussianMatrix::cleared(context, matrix, Grouping::Whole)?;
    context.timed(|context| {
        let search = ShiftedSearch::new(a, &denominators[0], context)?;
        let mut working_bits = bits + search.shift.bits() + GUARD_BITS;
        let spaces = loop {
            match search.attempt(bits, working_bits)? {
                Some(spaces) => break sorted(spaces)?,
                None => working_bits *= 2,
            }
        };
        check::run(context, "by multiplying back", || are_eigenspaces(matrix, &spaces, bits, context))?;
        Ok(spaces)
    })
}

/// The search for the eigenspaces of a matrix of Gaussian integers over `denominator`.
struct ShiftedSearch<'a> {
    a: GaussianMatrix,
    denominator: &'a BigInt,
    charpoly: Vec<Complex<BigInt>>,
    /// This many distinct eigenvalues are real.
    real_count: usize,
    /// This is above the size of every imaginary part of an eigenvalue.
    shift: BigInt,
    /// The real form of the matrix plus `shift`·i on its diagonal.
    shifted: IntMatrix,
    context: Context<'a>,
}

impl<'a> ShiftedSearch<'a> {
    fn new(a: GaussianMatrix, denominator: &'a BigInt, context: Context<'a>) -> Result<Self> {
        let charpoly = of_gaussian(&a, context)?;
        let context = context.inner().holding(a.bytes());
        // No eigenvalue is larger than the largest sum of the sizes in a row.
        let row_sum = |i: usize| (0..a.re.ncols()).map(|j| a.re.get(i, j).abs() + a.im.get(i, j).abs()).sum::<BigInt>();
        let shift = (0..a.re.nrows()).map(row_sum).max().unwrap_or_default() + 1;
        let shifted =
            ComplexMatrix::from_parts(a.re.clone(), Some(plus_scalar(a.im.as_view(), &shift)?)).real_form(context)?;
        let real_count = count_real_roots(&charpoly, context)?;
        Ok(Self { a, denominator, charpoly, real_count, shift, shifted, context })
    }

    /// Gives the eigenspaces, unless `working_bits` leave in doubt which values are real or exact, or leave too few `bits`.
    fn attempt(&self, bits: u64, working_bits: u64) -> Result<Option<Vec<Eigenspace>>> {
        let shift = ComplexBall { re: RealBall::ZERO, im: self.shift.clone().into() };
        let mut spaces = Vec::new();
        let mut values = Vec::new();
        for space in of_integers(self.shifted.as_view(), &BigInt::one(), working_bits, self.context)? {
            let value = space.value.to_ball(working_bits)?;
            if !value.im.is_negative() {
                values.push(&value - &shift);
                spaces.push(space);
            }
        }
        if values.iter().filter(|value| value.im.may_be_zero()).count() != self.real_count {
            return Ok(None);
        }
        for (at, space) in spaces.iter_mut().enumerate() {
            let mut value = values[at].clone();
            let nearest = Number::enclosed(value.clone()).midpoint()?;
            let nearest = Complex::new(nearest.re.round().to_integer(), nearest.im.round().to_integer());
            let point = ComplexBall { re: nearest.re.clone().into(), im: nearest.im.clone().into() };
            let may_be_nearest = |value: &ComplexBall| (value - &point).may_be_zero();
            if may_be_nearest(&value) && self.is_eigenvalue(&nearest) {
                if values.iter().filter(|value| may_be_nearest(value)).count() > 1 {
                    return Ok(None);
                }
                self.make_exact(space, nearest)?;
                continue;
            }
            if value.im.may_be_zero() {
                value.im = RealBall::ZERO;
            }
            let value = value.divided_by_real(&self.denominator.clone().into())?;
            if !value.is_accurate_to(bits) {
                return Ok(None);
            }
            space.value = Number::enclosed(value);
            for vector in &mut space.vectors {
                *vector = vector.iter().step_by(2).cloned().collect();
            }
        }
        Ok(Some(spaces))
    }

    fn is_eigenvalue(&self, value: &Complex<BigInt>) -> bool {
        self.charpoly.iter().rev().fold(Complex::zero(), |sum: Complex<BigInt>, k| sum * value + k).is_zero()
    }

    fn make_exact(&self, space: &mut Eigenspace, value: Complex<BigInt>) -> Result<()> {
        let re = plus_scalar(self.a.re.as_view(), &-&value.re)?;
        let im = plus_scalar(self.a.im.as_view(), &-&value.im)?;
        let kernel = ComplexMatrix::from_parts(re, Some(im)).kernel_in(self.context)?;
        let over = |z: Complex<BigInt>, denominator: &BigInt| {
            Number::exact(Complex::new(
                BigRational::new(z.re, denominator.clone()),
                BigRational::new(z.im, denominator.clone()),
            ))
        };
        let column = |j: usize| (0..kernel.nrows()).map(|i| over(kernel.get(i, j), &BigInt::one())).collect();
        space.vectors = (0..kernel.ncols()).map(column).collect();
        space.value = over(value, self.denominator);
        Ok(())
    }
}

/// Counts the distinct real roots of a monic polynomial. They are the common ones of its real and its imaginary part.
fn count_real_roots(coefficients: &[Complex<BigInt>], context: Context) -> Result<usize> {
    let re = Polynomial::new(coefficients.iter().map(|k| k.re.clone()).collect(), None);
    let im = Polynomial::new(coefficients.iter().map(|k| k.im.clone()).collect(), None);
    let common = re.gcd_with_cofactors(&im, context)?.gcd;
    let mut count = 0;
    for factor in common.square_free_factors(context)? {
        let split = factor.polynomial.integer_roots(context)?;
        count += split.roots.len();
        if !split.cofactor.is_constant() {
            let roots = RootIsolation::new(&split.cofactor, context)?.enclose(1, context)?;
            count += roots.iter().filter(|root| root.is_real()).count();
        }
    }
    Ok(count)
}

/// Defines the methods for one kind of part. `$convert` takes one part of a coefficient into its ring.
macro_rules! polynomials {
    ($($part:ty: $scalar:ty = $convert:expr;)+) => {$(
        impl ComplexMatrix<$part> {
            /// The characteristic polynomial det(x·I − A), constant term first, with the errors of its parts' `charpoly`.
            ///
            /// ```
            /// let a: exactmat::ComplexMatrix = "[[i, 1], [0, 2]]".parse()?;
            /// assert_eq!(a.charpoly()?.iter().map(ToString::to_string).collect::<Vec<_>>(), ["0+2i", "-2-1i", "1+0i"]);
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            pub fn charpoly(&self) -> Result<Vec<Complex<$scalar>>> {
                self.charpoly_with(&Options::new())
            }

            /// As [`charpoly`](Self::charpoly), with [`Options`]. Unless the matrix is real, the only method that can be
            /// forced is [`Method::KellerGehrig`].
            pub fn charpoly_with(&self, options: &Options) -> Result<Vec<Complex<$scalar>>> {
                if self.im().is_none() {
                    return Ok(self.re().charpoly_with(options)?.iter().map(|k| Complex::from(k.to_owned())).collect());
                }
                let convert: fn(&Self, BigRational) -> $scalar = $convert;
                let coefficients = charpoly(self, Context::new(options)?)?;
                Ok(coefficients.into_iter().map(|k| Complex::new(convert(self, k.re), convert(self, k.im))).collect())
            }
        }
    )+};
}
polynomials! {
    IntMatrix: BigInt = |_, part| part.to_integer();
    RatMatrix: BigRational = |_, part| part;
    ModMatrix: BigInt = |matrix, part| part.to_integer().mod_floor(matrix.re().modulus());
}

macro_rules! eigenvalues {
    ($($part:ty),+) => {$(
        impl ComplexMatrix<$part> {
            /// As [`RatMatrix::eig`]. Unless the matrix is real, an eigenvalue is exact if both its parts are rational.
            ///
            /// ```
            /// let spaces = "[[1, i], [-i, 2]]".parse::<exactmat::ComplexMatrix>()?.eig(5)?;
            /// assert_eq!(spaces[0].value.to_text(5)?, "0.38197");
            /// assert_eq!(spaces[0].vectors[0][1].to_text(5)?, "0.61803i");
            /// # Ok::<(), exactmat::Error>(())
            /// ```
            pub fn eig(&self, digits: usize) -> Result<Vec<Eigenspace>> {
                self.eig_with(digits, &Options::new())
            }

            /// As [`eig`](Self::eig), with [`Options`].
            pub fn eig_with(&self, digits: usize, options: &Options) -> Result<Vec<Eigenspace>> {
                eig(&self.try_map(RingMatrix::real_fractions)?, digits, Context::new(options)?)
            }
        }
    )+};
}
eigenvalues!(IntMatrix, RatMatrix);
