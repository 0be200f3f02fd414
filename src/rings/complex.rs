//! Complex matrices, as a real part and an imaginary part of any real kind.
//!
//! The product (a + b·i)(c + d·i) takes three real products, by Gauss's trick. Its real part is ac − bd, and its imaginary
//! part is (a + b)(c + d) − (ac + bd).

use super::fraction::Rational;
use super::modular::ModMatrix;
use super::rational::matrix::RatMatrix;
use super::ring_matrix::{AddOrSub, Part, RealMatrix, RingMatrix};
use super::text;
use crate::matrix::IntMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::{Error, Result, fail};
use crate::runtime::progress::or_panic;
use crate::storage::Integer;
use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::Zero;
use std::fmt;

/// A matrix whose real and imaginary parts are each an `M`.
///
/// ```
/// use exactmat::{Complex, ComplexMatrix, IntMatrix};
/// let a = ComplexMatrix::<IntMatrix>::from_rows([[Complex::new(3, 4)]])?;
/// assert_eq!((&a * &a).to_string(), "-7+24i");
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ComplexMatrix<M = RatMatrix> {
    re: M,
    /// This is `None` if it is zero, so that a real matrix costs no more here.
    im: Option<M>,
}

impl<M: RealMatrix> ComplexMatrix<M> {
    /// The matrix `re + i·im`.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) if the shapes differ; [`Argument`](crate::ErrorKind::Argument) if moduli do.
    pub fn new(re: M, im: M) -> Result<Self> {
        let (rows, cols) = re.dimensions();
        let (other_rows, other_cols) = im.dimensions();
        if (rows, cols) != (other_rows, other_cols) {
            fail!(Shape, "the real part is {rows}x{cols}, but the imaginary part is {other_rows}x{other_cols}");
        }
        // A sum refuses moduli that differ, and that of empty matrices does nothing else.
        let empty_re = re.embed(IntMatrix::zeros(0, 0)?)?;
        let empty_im = im.embed(IntMatrix::zeros(0, 0)?)?;
        empty_re.sum(&empty_im, Context::plain()?)?;
        Ok(Self::from_parts(re, Some(im)))
    }

    /// Takes over two parts of one shape and one ring.
    pub(crate) fn from_parts(re: M, im: Option<M>) -> Self {
        Self { re, im: im.filter(|im| !im.is_zero()) }
    }

    /// The real part.
    pub fn re(&self) -> &M {
        &self.re
    }

    /// The imaginary part, or `None` if it is zero.
    pub fn im(&self) -> Option<&M> {
        self.im.as_ref()
    }

    /// The real part, and the imaginary part unless it is zero.
    pub fn into_parts(self) -> (M, Option<M>) {
        (self.re, self.im)
    }

    /// The complex conjugate of each entry.
    ///
    /// # Panics
    /// If memory runs out, as `clone` does.
    pub fn conj(&self) -> Self {
        let negate = |im: &M| or_panic(|| im.zeros_like()?.difference(im, Context::plain()?));
        Self { re: self.re.clone(), im: self.im().map(negate) }
    }

    /// Applies `map` to each part.
    pub(crate) fn try_map<N: RealMatrix>(&self, map: impl Fn(&M) -> Result<N>) -> Result<ComplexMatrix<N>> {
        let re = map(&self.re)?;
        let im = self.im().map(map).transpose()?;
        Ok(ComplexMatrix::from_parts(re, im))
    }
}

/// Implements the methods that name the type of an entry.
macro_rules! entry_methods {
    ($part:ty, $entry:ty) => {
        impl ComplexMatrix<$part> {
            /// The entry in row `row` and column `col`.
            ///
            /// # Panics
            /// If the place is outside the matrix.
            #[track_caller]
            pub fn get(&self, row: usize, col: usize) -> Complex<$entry> {
                let re = self.re.get(row, col);
                let im = self.im().map(|im| im.get(row, col)).unwrap_or_default();
                Complex::new(re, im)
            }

            /// Every entry times `factor`, with the errors of its parts' `scale`.
            pub fn scale(&self, factor: Complex<$entry>) -> Result<Self> {
                let by_real = self.try_map(|part| part.scale(factor.re.clone()))?;
                if factor.im.is_zero() {
                    return Ok(by_real);
                }
                // (a + b·i)·y·i = −b·y + a·y·i.
                let re = match self.im() {
                    Some(im) => im.scale(-factor.im.clone())?,
                    None => self.re.zeros_like()?,
                };
                let by_imaginary = Self::from_parts(re, Some(self.re.scale(factor.im)?));
                by_real.sum(&by_imaginary, Context::plain()?)
            }

            /// The transpose, without conjugation.
            ///
            /// # Panics
            /// If memory runs out, as `clone` does.
            pub fn transpose(&self) -> Self {
                Self { re: self.re.transpose(), im: self.im().map(|im| im.transpose()) }
            }
        }
    };
}

entry_methods!(IntMatrix, BigInt);
entry_methods!(RatMatrix, BigRational);
entry_methods!(ModMatrix, BigInt);

/// Implements the methods of the kinds that have no modulus. `$number` is the trait of what their entries are made from.
macro_rules! conversions {
    ($part:ty, $number:ident) => {
        impl ComplexMatrix<$part> {
            /// The matrix with these rows, with the errors of its parts' `from_rows`.
            pub fn from_rows<T: $number>(
                rows: impl IntoIterator<Item = impl IntoIterator<Item = Complex<T>>>,
            ) -> Result<Self> {
                let mut re_rows = Vec::new();
                let mut im_rows = Vec::new();
                for row in rows {
                    let (re, im): (Vec<T>, Vec<T>) = row.into_iter().map(|z| (z.re, z.im)).unzip();
                    re_rows.push(re);
                    im_rows.push(im);
                }
                Self::new(<$part>::from_rows(re_rows)?, <$part>::from_rows(im_rows)?)
            }

            /// Both parts modulo a positive integer, with the errors of their `modulo`.
            pub fn modulo(&self, modulus: impl Integer) -> Result<ComplexMatrix<ModMatrix>> {
                self.try_map(|part| part.modulo(&modulus))
            }
        }
    };
}

conversions!(IntMatrix, Integer);
conversions!(RatMatrix, Rational);

impl<M: RealMatrix> From<M> for ComplexMatrix<M> {
    fn from(re: M) -> Self {
        Self { re, im: None }
    }
}

/// Fails with [`Overflow`](crate::ErrorKind::Overflow) unless every entry is real.
impl TryFrom<ComplexMatrix> for RatMatrix {
    type Error = Error;

    fn try_from(matrix: ComplexMatrix) -> Result<Self> {
        if let Some(imaginary) = matrix.parts()?.get(1) {
            let refuse = |i: usize, j: usize, _| fail!(Overflow, "row {}, column {} is not real", i + 1, j + 1);
            imaginary.numerators.as_view().try_nonzeros(refuse)?;
        }
        Ok(matrix.re)
    }
}

impl<M: RealMatrix> RingMatrix for ComplexMatrix<M> {
    const GROWS: bool = M::GROWS;

    fn dimensions(&self) -> (usize, usize) {
        self.re.dimensions()
    }

    fn stored_bytes(&self) -> f64 {
        self.re.stored_bytes() + self.im().map_or(0.0, M::stored_bytes)
    }

    fn times(&self, other: &Self, context: Context) -> Result<Self> {
        let a = &self.re;
        let c = &other.re;
        let (re, im) = match (self.im(), other.im()) {
            (None, None) => return a.times(c, context).map(Self::from),
            (Some(b), Some(d)) => return product_by_three(context, Complex::new(a, b), Complex::new(c, d)),
            (Some(b), None) => {
                let ac = a.times(c, context.holding(b.stored_bytes()))?;
                let bc = b.times(c, context.holding(bytes_of(&[a, &ac])))?;
                (ac, bc)
            }
            (None, Some(d)) => {
                let ac = a.times(c, context.holding(d.stored_bytes()))?;
                let ad = a.times(d, context.holding(bytes_of(&[c, &ac])))?;
                (ac, ad)
            }
        };
        Ok(Self::from_parts(re, Some(im)))
    }

    fn add_or_sub(&self, operation: AddOrSub, other: &Self, context: Context) -> Result<Self> {
        let real_bytes = bytes_of(&[&self.re, &other.re]);
        let imaginary_bytes = self.stored_bytes() + other.stored_bytes() - real_bytes;
        let re = self.re.add_or_sub(operation, &other.re, context.holding(imaginary_bytes))?;
        let context = context.holding(real_bytes + re.stored_bytes());
        let im = match (self.im(), other.im()) {
            (left, None) => left.cloned(),
            (Some(left), Some(right)) => Some(left.add_or_sub(operation, right, context)?),
            (None, Some(right)) => Some(right.zeros_like()?.add_or_sub(operation, right, context)?),
        };
        Ok(Self::from_parts(re, im))
    }

    fn take_buffer(&mut self) -> Vec<u64> {
        self.im = None;
        self.re.take_buffer()
    }

    fn embed(&self, integers: IntMatrix) -> Result<Self> {
        self.re.embed(integers).map(Self::from)
    }

    fn parts(&self) -> Result<Vec<Part<'_>>> {
        let mut parts = self.re.parts()?;
        if let Some(im) = self.im() {
            parts.extend(im.parts()?);
        }
        Ok(parts)
    }

    fn assemble(&self, parts: &mut dyn Iterator<Item = RatMatrix>) -> Result<Self> {
        let re = self.re.assemble(parts)?;
        let im = self.im().map(|im| im.assemble(parts)).transpose()?;
        Ok(Self::from_parts(re, im))
    }

    fn characteristic(&self) -> Option<&BigInt> {
        self.re.characteristic()
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_none()
    }
}

/// Computes (a + b·i)(c + d·i) in three real products. Each step is told of all that stays alive beside its operands.
fn product_by_three<M: RealMatrix>(
    context: Context,
    left: Complex<&M>,
    right: Complex<&M>,
) -> Result<ComplexMatrix<M>> {
    let Complex { re: a, im: b } = left;
    let Complex { re: c, im: d } = right;
    let is_square = std::ptr::eq(a, c);
    // In a square, c and d are a and b, and take no memory of their own.
    let right_bytes = if is_square { 0.0 } else { bytes_of(&[c, d]) };
    let operand_bytes = bytes_of(&[a, b]) + right_bytes;
    let beside_operands = context.holding(operand_bytes);
    let beside_others = |x: &M, y: &M| context.holding((operand_bytes - bytes_of(&[x, y])).max(0.0));

    let ac = a.times(c, beside_others(a, c))?;
    let bd = b.times(d, beside_others(b, d).holding(ac.stored_bytes()))?;
    let re = ac.difference(&bd, beside_operands)?;
    let ac_plus_bd = ac.sum(&bd, beside_operands.holding(re.stored_bytes()))?;
    drop(ac);
    drop(bd);

    let kept_bytes = bytes_of(&[&re, &ac_plus_bd]);
    let product_of_sums = {
        let a_plus_b = a.sum(b, beside_others(a, b).holding(kept_bytes))?;
        let c_plus_d;
        let right_sum = if is_square {
            &a_plus_b
        } else {
            c_plus_d = c.sum(d, beside_others(c, d).holding(kept_bytes + a_plus_b.stored_bytes()))?;
            &c_plus_d
        };
        a_plus_b.times(right_sum, beside_operands.holding(kept_bytes))?
    };
    let im = product_of_sums.difference(&ac_plus_bd, beside_operands.holding(re.stored_bytes()))?;
    Ok(ComplexMatrix::from_parts(re, Some(im)))
}

fn bytes_of<M: RealMatrix>(matrices: &[&M]) -> f64 {
    matrices.iter().map(|matrix| matrix.stored_bytes()).sum()
}

/// Writes one row a line, with entries such as `3+4i`, `1/2i` for i/2, or `7`.
impl<M: RealMatrix> fmt::Display for ComplexMatrix<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::display(self, f)
    }
}

impl<M: RealMatrix> fmt::Debug for ComplexMatrix<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::debug("ComplexMatrix", self, f)
    }
}
