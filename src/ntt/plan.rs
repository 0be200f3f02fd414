//! The public transform: a [`Tree`] that checks its arguments, and takes and gives plain residues.

use super::shape::TransformShape;
use super::tree::{Multiplier, Tree};
use super::twiddles::{self, SharedButterflies};
use super::word::{self, Word};
use crate::kernel::{Direction, Field, FieldKind, Isa, Root};
use crate::modulus::word::inverse;
use crate::ntt::cost::TransformRates;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::parallel;
use bytemuck::{cast_slice, cast_slice_mut};
use std::fmt;
use std::sync::Arc;

/// Pointwise products are made in runs of this many values, which lie on the stack.
const RUN: usize = 128;

/// The number-theoretic transform of one length modulo one prime: made once, and run often.
///
/// It takes slices of `u32` or `u64`, works in place, and allocates nothing. Every number that goes in or comes out lies
/// from 0 to the prime less 1. A plan can be shared among threads.
///
/// ```
/// use exactmat::ntt::NttPlan;
///
/// // (1 + 2x)·(3 + x³) modulo x⁴ + 1 and modulo 17.
/// let plan = NttPlan::negacyclic(4, 17)?;
/// let mut x = [1u32, 2, 0, 0];
/// let mut y = [3u32, 0, 0, 1];
/// plan.forward(&mut x)?;
/// plan.forward(&mut y)?;
/// plan.multiply(&mut x, &y)?;
/// plan.inverse(&mut x)?;
/// assert_eq!(x, [1, 6, 0, 1]);
/// # Ok::<(), exactmat::Error>(())
/// ```
///
/// # The order of the values
///
/// It is the same on every CPU, for both types and in every release, so values can be stored. Let n be the length, r the
/// [`root`](Self::root), and rev(i) the number whose log2 n bits are those of i in reverse. Value i of a polynomial f is
///
/// - f(r^rev(i)) in a cyclic transform, and
/// - f(r^(2·rev(i) + 1)) in a negacyclic one.
///
/// # Secrets
///
/// **Nothing here is constant-time.** The checks of the input branch on it, and the compiler is free to add other branches.
/// Do not give it secrets where an attacker can time the work.
#[derive(Clone)]
pub struct NttPlan {
    isa: Isa,
    prime: u64,
    kind: FieldKind,
    shape: TransformShape,
    field: Arc<dyn Field>,
    butterflies: SharedButterflies,
    /// The inverse of the length.
    len_inverse: Root,
    /// Montgomery's R, unless it is 1.
    radix: Option<Root>,
}

/// Evaluates `$body` with `$lane` as the type of the lanes of `$plan`.
macro_rules! with_lane {
    ($plan:expr, $lane:ident => $body:expr) => {
        match $plan.kind.value_bytes() {
            2 => with_lane!(@as u16, $lane, $body),
            4 => with_lane!(@as u32, $lane, $body),
            _ => with_lane!(@as u64, $lane, $body),
        }
    };
    (@as $type:ty, $lane:ident, $body:expr) => {{
        type $lane = $type;
        $body
    }};
}

/// Making a plan.
impl NttPlan {
    /// The plan for polynomials modulo x^`length` − 1.
    ///
    /// # Errors
    /// [`Argument`](crate::ErrorKind::Argument) unless `length` is a power of two from 2 on, and `prime` is a prime that is 1
    /// modulo `length`; [`Limit`](crate::ErrorKind::Limit) if `length` values do not fit in memory.
    ///
    /// # Cost
    /// Its tables take about 4 MiB at most up to a length of 2^25, and plans of one prime share them.
    pub fn cyclic(length: usize, prime: u64) -> Result<Self> {
        Self::new(Context::plain()?, TransformShape::cyclic(length), prime)
    }

    /// The plan for polynomials modulo x^`length` + 1.
    ///
    /// # Errors
    /// As [`cyclic`](Self::cyclic), but `prime` must be 1 modulo twice the length.
    pub fn negacyclic(length: usize, prime: u64) -> Result<Self> {
        Self::new(Context::plain()?, TransformShape::negacyclic(length), prime)
    }

    pub(super) fn new(context: Context, shape: TransformShape, prime: u64) -> Result<Self> {
        require_roots(shape, prime)?;
        context.require("the transform", 4.0 * shape.size as f64)?;

        // A prime that fits 32 bits must be transformed within slices of that type.
        let mut kind = if prime >> 31 == 1 { FieldKind::FullHalf } else { FieldKind::of(prime) };
        let mut isa = context.isa;
        if shape.size < kind.least_leaf(isa, 1) {
            // Too few values to fill the vectors are taken one at a time.
            isa = Isa::Portable;
            kind = if kind.value_bytes() == 8 { FieldKind::FullWord } else { kind };
        }
        let field = kind.field(isa, prime);
        let butterflies = twiddles::butterflies(isa, kind, &*field, prime, shape.root_bits(1));
        let len_inverse = field.root(inverse(shape.size as u64, prime).expect("the length is below the prime"));
        let radix = Some(field.montgomery_radix()).filter(|&radix| radix != 1).map(|radix| field.root(radix));
        Ok(Self { isa, prime, kind, shape, field, butterflies, len_inverse, radix })
    }

    /// The number of values in one transform.
    pub fn length(&self) -> usize {
        self.shape.size
    }

    /// The modulus.
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// The root of unity at whose powers polynomials are evaluated.
    ///
    /// Its order m is the length, or twice that in a negacyclic plan. It is g^((p − 1)/m), where g is the least number that
    /// is not a square modulo the prime p.
    pub fn root(&self) -> u64 {
        twiddles::root_of_unity(self.prime, self.shape.root_bits(1))
    }
}

/// Refuses a length or a prime for which there is no transform.
fn require_roots(shape: TransformShape, prime: u64) -> Result<()> {
    let len = shape.size;
    if !len.is_power_of_two() || len < 2 {
        fail!(Argument, "a transform's length must be a power of two from 2 on, not {len}");
    }
    if !primal::is_prime(prime) {
        fail!(Argument, "a transform needs a prime modulus, and {prime} is not one; a convolution takes any modulus");
    }
    let root_bits = (prime - 1).trailing_zeros();
    if shape.root_bits(1) > root_bits {
        let kind = if shape.is_negacyclic { "negacyclic" } else { "cyclic" };
        let order = 1u128 << shape.root_bits(1);
        fail!(
            Argument,
            "a {kind} transform of length {len} needs a prime that is 1 modulo {order}, but the highest power of two that \
             divides {prime} - 1 is {}; a convolution takes any modulus",
            1u64 << root_bits
        );
    }
    Ok(())
}

/// Transforms.
impl NttPlan {
    /// Replaces the coefficients of a polynomial, constant term first, by its values.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) if `data` has another length than the plan; [`Argument`](crate::ErrorKind::Argument)
    /// if a number is not below the prime, or the prime does not fit the type. Then `data` is unchanged.
    ///
    /// # Cost
    /// O(n log n), on the calling thread.
    pub fn forward<W: Word>(&self, data: &mut [W]) -> Result<()> {
        self.transform(Direction::Forward, data, 1)
    }

    /// Undoes [`forward`](Self::forward), the division by the length included.
    ///
    /// # Errors
    /// As [`forward`](Self::forward).
    pub fn inverse<W: Word>(&self, data: &mut [W]) -> Result<()> {
        self.transform(Direction::Inverse, data, 1)
    }

    /// Transforms polynomials that lie one after another, on the threads of the caller's rayon pool.
    ///
    /// # Errors
    /// As [`forward`](Self::forward), but the length of `data` may be any multiple of the plan's.
    ///
    /// # Cost
    /// To share the work among threads takes a small allocation.
    pub fn forward_batch<W: Word>(&self, data: &mut [W]) -> Result<()> {
        self.transform_batch(Direction::Forward, data)
    }

    /// Undoes [`forward_batch`](Self::forward_batch).
    ///
    /// # Errors
    /// As [`forward_batch`](Self::forward_batch).
    pub fn inverse_batch<W: Word>(&self, data: &mut [W]) -> Result<()> {
        self.transform_batch(Direction::Inverse, data)
    }

    pub(super) fn transform<W: Word>(&self, direction: Direction, data: &mut [W], threads: usize) -> Result<()> {
        if data.len() != self.length() {
            fail!(Shape, "the transform takes {} numbers, not {}", self.length(), data.len());
        }
        self.require_residues(data)?;
        self.transform_checked(direction, data, threads);
        Ok(())
    }

    fn transform_batch<W: Word>(&self, direction: Direction, data: &mut [W]) -> Result<()> {
        self.require_batch(data)?;
        let len = self.length();
        let count = data.len() / len;
        let nanos = count as f64 * TransformRates::of(self.isa).transform(self.kind, len, 1);
        let threads = Context::plain_on(self.isa).threads(nanos);
        // With fewer polynomials than threads, the threads share each transform.
        if threads == 1 || count < threads {
            data.chunks_exact_mut(len).for_each(|one| self.transform_checked(direction, one, threads));
            return Ok(());
        }
        parallel::spread(data.chunks_mut(parallel::piece_len(data.len(), len, threads)), |piece| {
            piece.chunks_exact_mut(len).for_each(|one| self.transform_checked(direction, one, 1));
        });
        Ok(())
    }

    fn transform_checked<W: Word>(&self, direction: Direction, data: &mut [W], threads: usize) {
        with_lane!(self, Lane => {
            self.transform_lanes(direction, cast_slice_mut(word::narrow::<W, Lane>(self.isa, data)), threads);
            word::widen::<W, Lane>(self.isa, data);
        });
    }

    fn transform_lanes(&self, direction: Direction, data: &mut [u8], threads: usize) {
        let tree = Tree::new(&**self.butterflies, self.kind, self.shape, 1, threads).sorted();
        match direction {
            Direction::Forward => {
                self.butterflies.lift(data);
                tree.forward(data, self.length());
            }
            Direction::Inverse => {
                tree.inverse(data, Multiplier::One);
                self.field.lower(data, self.len_inverse);
            }
        }
    }
}

/// Products of values. The slices have one length, which is any multiple of the plan's.
impl NttPlan {
    /// Multiplies each number of `x` by the one at the same place in `y`.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) unless the slices have one length that is a multiple of the plan's;
    /// [`Argument`](crate::ErrorKind::Argument) as for [`forward`](Self::forward). Then nothing is changed.
    pub fn multiply<W: Word>(&self, x: &mut [W], y: &[W]) -> Result<()> {
        self.require_pair(x, y)?;
        self.multiply_checked(x, y);
        Ok(())
    }

    /// Adds to each number of `sum` the product of those at the same place in `x` and `y`.
    ///
    /// # Errors
    /// As [`multiply`](Self::multiply).
    pub fn multiply_add<W: Word>(&self, sum: &mut [W], x: &[W], y: &[W]) -> Result<()> {
        self.require_pair(x, y)?;
        if sum.len() != x.len() {
            fail!(Shape, "the sum has {} numbers, but the factors have {}", sum.len(), x.len());
        }
        self.require_residues(sum)?;
        let prime = W::truncate(self.prime);
        let mut products = [W::default(); RUN];
        for ((sum, x), y) in sum.chunks_mut(RUN).zip(x.chunks(RUN)).zip(y.chunks(RUN)) {
            let products = &mut products[..x.len()];
            products.copy_from_slice(x);
            self.multiply_checked(products, y);
            self.isa.vectorize(
                #[inline(always)]
                || sum.iter_mut().zip(&*products).for_each(|(sum, &product)| *sum = sum.add_modulo(product, prime)),
            );
        }
        Ok(())
    }

    fn multiply_checked<W: Word>(&self, x: &mut [W], y: &[W]) {
        if self.kind.value_bytes() == size_of::<W>() {
            return self.field.multiply_integers(cast_slice_mut(x), cast_slice(y), self.radix);
        }
        with_lane!(self, Lane => {
            let mut left: [Lane; RUN] = [0; RUN];
            let mut right: [Lane; RUN] = [0; RUN];
            for (x, y) in x.chunks_mut(RUN).zip(y.chunks(RUN)) {
                word::convert(self.isa, x, &mut left);
                word::convert(self.isa, y, &mut right);
                self.field.multiply_integers(cast_slice_mut(&mut left[..x.len()]), cast_slice(&right), self.radix);
                word::convert(self.isa, &left, x);
            }
        });
    }
}

/// Checks of the arguments.
impl NttPlan {
    fn require_pair<W: Word>(&self, x: &[W], y: &[W]) -> Result<()> {
        if x.len() != y.len() {
            fail!(Shape, "the factors have {} and {} numbers, but must have equally many", x.len(), y.len());
        }
        self.require_batch(x)?;
        self.require_residues(y)
    }

    fn require_batch<W: Word>(&self, data: &[W]) -> Result<()> {
        if !data.len().is_multiple_of(self.length()) {
            fail!(Shape, "{} numbers are not a whole number of transforms of length {}", data.len(), self.length());
        }
        self.require_residues(data)
    }

    fn require_residues<W: Word>(&self, data: &[W]) -> Result<()> {
        let prime = W::truncate(self.prime);
        if prime.into() != self.prime {
            fail!(Argument, "the prime {} does not fit 32 bits, so its residues need 64", self.prime);
        }
        let has_unreduced = self.isa.vectorize(
            #[inline(always)]
            || data.iter().fold(false, |found, &x| found | (x >= prime)),
        );
        if has_unreduced && let Some(at) = data.iter().position(|&x| x >= prime) {
            fail!(Argument, "{} at index {at} is not below the prime {}", Into::<u64>::into(data[at]), self.prime);
        }
        Ok(())
    }
}

impl fmt::Debug for NttPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.shape.is_negacyclic { "negacyclic" } else { "cyclic" };
        write!(f, "NttPlan::{kind}({}, {})", self.length(), self.prime)
    }
}
