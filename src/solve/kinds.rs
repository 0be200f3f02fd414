//! How each kind of matrix comes down to integers.
//!
//! Fractions are cleared by a multiple for each row and one for each column. Residues are integers with a modulus.

use super::field::dense::Dense;
use super::field::echelon::Echelon;
use super::field::primes;
use super::integer::content::primitive_columns;
use super::integer::quotient::Quotient;
use super::integer::{adjugate, determinant, rank, systems};
use super::solution::Solution;
use super::zmod;
use crate::bigint::div_rem;
use crate::bigint::gcd::gcd;
use crate::bigint::product::product_of;
use crate::kernel::FloatField;
use crate::matrix::IntMatrix;
use crate::rings::fraction::lowest;
use crate::rings::{Grouping, LineMultiples, ModMatrix, RatMatrix, RealMatrix, RingMatrix, raise_to_common_multiple};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::storage::Places;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

/// A kind of matrix on which elimination works. The caller has checked the shapes.
pub(super) trait Solvable: RealMatrix {
    /// A determinant has this type.
    type Scalar: Clone + From<BigInt> + Into<BigRational>;
    /// An inverse or a solution has this type.
    type Quotients: RealMatrix;
    /// A kernel has this type.
    type Vectors: RealMatrix;

    /// Carries columns of integers into the type of a kernel.
    fn vectors_of(&self, columns: IntMatrix) -> Result<Self::Vectors>;

    /// Multiplies numbers of this matrix's ring.
    fn product_of(&self, factors: Vec<Self::Scalar>) -> Result<Self::Scalar>;

    fn find_det(&self, context: Context) -> Result<Self::Scalar>;
    fn find_rank(&self, context: Context) -> Result<usize>;
    fn find_kernel(&self, context: Context) -> Result<Self::Vectors>;
    fn find_adjugate(&self, context: Context) -> Result<Self>;
    fn find_inverse(&self, context: Context) -> Result<Self::Quotients>;
    fn find_solution(&self, context: Context, b: &Self) -> Result<Solution<Self::Quotients>>;
}

impl Solvable for IntMatrix {
    type Scalar = BigInt;
    type Quotients = RatMatrix;
    type Vectors = Self;

    fn vectors_of(&self, columns: IntMatrix) -> Result<IntMatrix> {
        Ok(columns)
    }

    fn product_of(&self, factors: Vec<BigInt>) -> Result<BigInt> {
        product_of(&factors)
    }

    fn find_det(&self, context: Context) -> Result<BigInt> {
        if let Some(det) = context.try_small(|| self.small_det()) {
            return Ok(det);
        }
        determinant::det(context, self.as_view())
    }

    fn find_rank(&self, context: Context) -> Result<usize> {
        if let Some(rank) = context.try_small(|| self.small_rank()) {
            return Ok(rank);
        }
        rank::rank(context, self.as_view())
    }

    fn find_kernel(&self, context: Context) -> Result<Self> {
        rank::kernel(context, self.as_view())
    }

    fn find_adjugate(&self, context: Context) -> Result<Self> {
        if let Some(adjugate) = context.try_small(|| self.small_adjugate()) {
            return Ok(adjugate);
        }
        adjugate::adjugate(context, self.as_view())
    }

    fn find_inverse(&self, context: Context) -> Result<RatMatrix> {
        if let Some(inverse) = context.try_small(|| self.small_inverse()) {
            return Ok(inverse);
        }
        let identity = Self::identity(self.nrows())?;
        let inverse = systems::inverse_times(context, self.as_view(), identity.as_view())?;
        inverse.into_fractions(context.holding(self.stored_bytes() + identity.stored_bytes()))
    }

    fn find_solution(&self, context: Context, b: &Self) -> Result<Solution<RatMatrix>> {
        if let Some(solution) = context.try_small(|| self.small_solution(b)) {
            return Ok(solution);
        }
        let Solution { x, unique } = systems::solve(context, self.as_view(), b.as_view())?;
        Ok(Solution { x: x.into_fractions(context.holding(self.stored_bytes() + b.stored_bytes()))?, unique })
    }
}

/// Here R and C are the diagonal matrices of the multiples of the rows and of the columns, and N = R·A·C has integers.
impl Solvable for RatMatrix {
    type Scalar = BigRational;
    type Quotients = Self;
    type Vectors = IntMatrix;

    fn vectors_of(&self, columns: IntMatrix) -> Result<IntMatrix> {
        Ok(columns)
    }

    fn product_of(&self, factors: Vec<BigRational>) -> Result<BigRational> {
        let (numerators, denominators): (Vec<_>, Vec<_>) = factors.into_iter().map(BigRational::into_raw).unzip();
        let (numerator, denominator) = lowest(product_of(&numerators)?, product_of(&denominators)?)?;
        Ok(BigRational::new_raw(numerator, denominator))
    }

    /// det(A) = det(N) / (det(R)·det(C)).
    fn find_det(&self, context: Context) -> Result<BigRational> {
        if let Some(det) = context.try_small(|| self.small_det()) {
            return Ok(det);
        }
        if let Some(integers) = self.as_integers() {
            return integers.find_det(context).map(BigRational::from);
        }
        let multiples = self.line_multiples()?;
        let cleared = self.cleared_by_lines(context, &multiples)?;
        let det = cleared.integers.find_det(context.holding(cleared.source_bytes))?;
        let (numerator, denominator) = lowest(det, product_of(&[multiples.rows, multiples.cols].concat())?)?;
        Ok(BigRational::new_raw(numerator, denominator))
    }

    fn find_rank(&self, context: Context) -> Result<usize> {
        if let Some(rank) = context.try_small(|| self.small_rank()) {
            return Ok(rank);
        }
        if has_full_rank(context, self)? {
            return Ok(self.nrows().min(self.ncols()));
        }
        let cleared = self.cleared_by_lines(context, &self.line_multiples()?)?;
        cleared.integers.find_rank(context.holding(cleared.source_bytes))
    }

    /// The kernel of A is C times that of N.
    fn find_kernel(&self, context: Context) -> Result<IntMatrix> {
        if self.nrows() >= self.ncols() && has_full_rank(context, self)? {
            return IntMatrix::zeros(self.ncols(), 0);
        }
        let multiples = self.line_multiples()?;
        let cleared = self.cleared_by_lines(context, &multiples)?;
        let kernel = cleared.integers.find_kernel(context.holding(cleared.source_bytes))?;
        if !multiples.scales_columns() {
            return Ok(kernel);
        }
        let context = context.inner().holding(cleared.total_bytes());
        let kernel = diagonal_matrix(&multiples.cols)?.times(&kernel, context)?;
        primitive_columns(context, &kernel, &mut Vec::new())
    }

    /// adj(A) = C·adj(N)·R / (det(R)·det(C)).
    fn find_adjugate(&self, context: Context) -> Result<Self> {
        if let Some(adjugate) = context.try_small(|| self.small_adjugate()) {
            return Ok(adjugate);
        }
        let multiples = self.line_multiples()?;
        let cleared = self.cleared_by_lines(context, &multiples)?;
        let adjugate = cleared.integers.find_adjugate(context.holding(cleared.source_bytes))?;
        drop(cleared);
        let cofactors = |multiples: &[BigInt]| -> Result<Vec<BigInt>> {
            let product = product_of(multiples)?;
            multiples.iter().map(|multiple| Ok(div_rem(&product, multiple)?.0)).collect()
        };
        let context = context.holding(self.stored_bytes());
        Self::from_quotients(context, &adjugate, &cofactors(&multiples.cols)?, &cofactors(&multiples.rows)?)
    }

    /// A⁻¹ = C·N⁻¹·R.
    fn find_inverse(&self, context: Context) -> Result<Self> {
        if let Some(inverse) = context.try_small(|| self.small_inverse()) {
            return Ok(inverse);
        }
        if let Some(integers) = self.as_integers() {
            return integers.find_inverse(context);
        }
        let multiples = self.line_multiples()?;
        let cleared = self.cleared_by_lines(context, &multiples)?;
        let diagonal = diagonal_matrix(&multiples.rows)?;
        let context = context.holding(cleared.source_bytes);
        let inverse = systems::inverse_times(context, cleared.integers.as_view(), diagonal.as_view())?;
        drop(cleared);
        unscaled(context, inverse, &multiples)
    }

    /// A·X = B has the solution X = C·Y/d, where N·Y = d·R·B, and d clears R·B.
    fn find_solution(&self, context: Context, b: &Self) -> Result<Solution<Self>> {
        if let Some(solution) = context.try_small(|| self.small_solution(b)) {
            return Ok(solution);
        }
        if let (Some(a), Some(b)) = (self.as_integers(), b.as_integers()) {
            return a.find_solution(context, b);
        }
        let multiples = self.line_multiples()?;
        let side_multiple = side_multiple(&multiples.rows, b)?;
        let a = self.cleared_by_lines(context.holding(b.stored_bytes()), &multiples)?;
        let side_multiples: Vec<BigInt> = multiples.rows.iter().map(|multiple| multiple * &side_multiple).collect();
        let b = b.cleared(context.holding(a.total_bytes()), Grouping::ByRow, &side_multiples)?;
        let context = context.holding(a.source_bytes + b.source_bytes);
        let Solution { mut x, unique } = systems::solve(context, a.integers.as_view(), b.integers.as_view())?;
        if !side_multiple.is_one() {
            x = Quotient { denominator: x.denominator * side_multiple, denominator_is_det: false, ..x };
        }
        let context = context.holding(a.integers.stored_bytes() + b.integers.stored_bytes());
        Ok(Solution { x: unscaled(context, x, &multiples)?, unique })
    }
}

/// Whether a matrix that has fractions shows a full rank modulo one prime. That takes less time than clearing it.
fn has_full_rank(context: Context, a: &RatMatrix) -> Result<bool> {
    let (rows, cols) = a.shape();
    let part = a.parts()?.swap_remove(0);
    let Some(stored) = part.denominators else { return Ok(false) };
    if a.stored_bytes() + 2.0 * Dense::bytes(rows, cols) > context.room() {
        return Ok(false);
    }
    let field = FloatField::new(context.isa, primes::all().next().expect("there are primes"));
    let Some(image) = Dense::of_fractions(field, part.numerators.as_view(), stored.as_view())? else {
        return Ok(false);
    };
    let is_full = Echelon::new(image, cols).pluq.rank == rows.min(cols);
    if is_full {
        context.note(format_args!("certificate: a regular minor of order {}, and 0 exact relations", rows.min(cols)));
    }
    Ok(is_full)
}

/// Gives the least number d such that d·R·B has integers.
fn side_multiple(row_multiples: &[BigInt], b: &RatMatrix) -> Result<BigInt> {
    let mut common = BigInt::one();
    for (of_row, multiple) in b.common_denominators(Grouping::ByRow)?.iter().zip(row_multiples) {
        let (missing, _) = div_rem(of_row, &gcd(of_row, multiple)?)?;
        raise_to_common_multiple(&mut common, &missing)?;
    }
    Ok(common)
}

/// Computes C·Y in lowest terms.
fn unscaled(context: Context, mut y: Quotient, multiples: &LineMultiples) -> Result<RatMatrix> {
    if multiples.scales_columns() {
        y.numerators = diagonal_matrix(&multiples.cols)?.times(&y.numerators, context.inner())?;
        y.denominator_is_det = false;
    }
    y.into_fractions(context)
}

fn diagonal_matrix(entries: &[BigInt]) -> Result<IntMatrix> {
    let n = entries.len();
    let mut places = Places::default();
    for (i, entry) in entries.iter().enumerate() {
        places.push(i * n + i, entry)?;
    }
    IntMatrix::from_lists(n, n, &[places])
}

impl Solvable for ModMatrix {
    type Scalar = BigInt;
    type Quotients = Self;
    type Vectors = Self;

    fn vectors_of(&self, columns: IntMatrix) -> Result<Self> {
        self.embed(columns)
    }

    fn product_of(&self, factors: Vec<BigInt>) -> Result<BigInt> {
        Ok(factors.iter().fold(BigInt::one(), |product, factor| (product * factor).mod_floor(self.modulus())))
    }

    fn find_det(&self, context: Context) -> Result<BigInt> {
        if let Some(det) = context.try_small(|| self.small_det()) {
            return Ok(det);
        }
        zmod::determinant::det(context, self)
    }

    fn find_rank(&self, context: Context) -> Result<usize> {
        if let Some(rank) = context.try_small(|| self.small_rank()) {
            return Ok(rank);
        }
        zmod::system::rank(context, self)
    }

    fn find_kernel(&self, context: Context) -> Result<Self> {
        zmod::system::kernel(context, self)
    }

    fn find_adjugate(&self, context: Context) -> Result<Self> {
        if let Some(adjugate) = context.try_small(|| self.small_adjugate()) {
            return Ok(adjugate);
        }
        zmod::adjugate::adjugate(context, self)
    }

    fn find_inverse(&self, context: Context) -> Result<Self> {
        if let Some(inverse) = context.try_small(|| self.small_inverse()) {
            return Ok(inverse);
        }
        zmod::system::inverse(context, self)
    }

    fn find_solution(&self, context: Context, b: &Self) -> Result<Solution<Self>> {
        if let Some(solution) = context.try_small(|| self.small_solution(b)) {
            return Ok(solution);
        }
        zmod::system::solve(context, self, b)
    }
}
