//! Matrices modulo any number.
//!
//! Residues are kept balanced in the narrowest form, so the kernels read them as they are stored. Modulo 2 they are bits.

use super::footprint::Footprint;
use super::residue::{balance, balanced_product};
use super::ring_matrix::{AddOrSub, Part, RealMatrix, RingMatrix};
use crate::kernel::{Isa, cut};
use crate::matmul::require_conformable;
use crate::matrix::{BitMatrix, IntMatrix, IntView};
use crate::modulus::positive;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::method::Method;
use crate::runtime::progress::or_panic;
use crate::small::Modulus;
use crate::small::residues::{self, TinyResidues};
use crate::storage::{Builder, Integer, Output, Storage};
use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::Zero;
use num_traits::{Signed, ToPrimitive};
use std::borrow::Cow;
use std::fmt;
use std::mem::discriminant;

/// This many residues are lifted at once.
const LIFTED_LINE: usize = 256;

/// A matrix modulo M, for any M from 1 on, made by [`IntMatrix::modulo`]. Its entries read as 0 to M − 1.
///
/// ```
/// let a = exactmat::IntMatrix::from_rows([[1, 1], [1, 0]])?.modulo(1_000_000_007)?;
/// assert_eq!(a.pow(10u64.pow(18))?.get(0, 1), 209_783_453.into());
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ModMatrix {
    modulus: Modulus,
    residues: StoredResidues,
}

/// How the residues are stored. The modulus alone decides, so that equal matrices compare equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum StoredResidues {
    /// Each residue lies from −⌊M/2⌋ to ⌈M/2⌉ − 1.
    Balanced(IntMatrix),
    /// Modulo 2, each residue is one bit.
    Bits(BitMatrix),
}

impl IntMatrix {
    /// The matrix modulo any positive integer.
    ///
    /// # Errors
    /// [`Argument`](crate::ErrorKind::Argument) if `modulus` is 0 or negative; [`Limit`](crate::ErrorKind::Limit).
    pub fn modulo(&self, modulus: impl Integer) -> Result<ModMatrix> {
        let modulus = positive(modulus)?;
        ModMatrix::new(Context::plain()?, self.clone(), modulus)
    }
}

impl ModMatrix {
    /// Reduces `integers` by a positive modulus.
    pub(crate) fn new(context: Context, integers: IntMatrix, modulus: BigInt) -> Result<Self> {
        Self::modulo(context, integers, Modulus::new(modulus))
    }

    fn modulo(context: Context, integers: IntMatrix, modulus: Modulus) -> Result<Self> {
        // Packing takes the lowest bits by itself.
        let is_packed = modulus.value().to_u8() == Some(2);
        let integers = if is_packed { integers } else { balance(context, integers, modulus.value())? };
        Self::of_balanced(modulus, integers)
    }

    /// Takes over residues that are balanced already.
    pub(crate) fn of_balanced(modulus: Modulus, balanced: IntMatrix) -> Result<Self> {
        let residues = match modulus.value().to_u8() {
            Some(2) => StoredResidues::Bits(BitMatrix::pack(balanced.as_view())?),
            _ => StoredResidues::Balanced(balanced),
        };
        Ok(Self { modulus, residues })
    }

    /// The balanced residues, which modulo 2 are 0 and −1.
    pub(crate) fn balanced(&self) -> Result<Cow<'_, IntMatrix>> {
        match &self.residues {
            StoredResidues::Balanced(matrix) => Ok(Cow::Borrowed(matrix)),
            StoredResidues::Bits(bits) => bits.unpack()?.scale(-1).map(Cow::Owned),
        }
    }

    pub(crate) fn prepared_modulus(&self) -> &Modulus {
        &self.modulus
    }

    /// Reduces `integers` by the modulus of `self`.
    pub(crate) fn reduce(&self, context: Context, integers: IntMatrix) -> Result<Self> {
        Self::modulo(context, integers, self.modulus.clone())
    }

    /// Makes a matrix of the modulus of `self`, from residues in the form that this modulus has.
    pub(crate) fn with_residues(&self, residues: StoredResidues) -> Self {
        debug_assert_eq!(discriminant(&residues), discriminant(&self.residues));
        Self { modulus: self.modulus.clone(), residues }
    }

    pub(crate) fn residues(&self) -> &StoredResidues {
        &self.residues
    }

    /// The modulus M.
    pub fn modulus(&self) -> &BigInt {
        self.modulus.value()
    }

    /// The entry in row `row` and column `col`, from 0 to M − 1.
    ///
    /// # Panics
    /// If the place is outside the matrix.
    #[track_caller]
    pub fn get(&self, row: usize, col: usize) -> BigInt {
        match &self.residues {
            StoredResidues::Balanced(matrix) => matrix.get(row, col).mod_floor(self.modulus()),
            StoredResidues::Bits(bits) if row < bits.rows && col < bits.cols => u8::from(bits.get(row, col)).into(),
            StoredResidues::Bits(bits) => {
                panic!("index ({row}, {col}) is outside a {}x{} matrix", bits.rows, bits.cols)
            }
        }
    }

    /// The entries as integers from 0 to M − 1.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if they do not fit in memory.
    pub fn lift(&self) -> Result<IntMatrix> {
        let integers = self.integers()?;
        if !integers.as_view().span().negative {
            return Ok(integers.into_owned());
        }
        let storage = match self.modulus().to_i64() {
            Some(modulus) => lift_words(&integers, modulus)?,
            None => {
                Builder::of_integers(integers.iter().map(|x| if x.is_negative() { x + self.modulus() } else { x }))?
            }
        };
        Ok(IntMatrix::from_storage(integers.nrows(), integers.ncols(), storage))
    }

    /// The transpose.
    ///
    /// # Panics
    /// If memory runs out, as `clone` does.
    pub fn transpose(&self) -> Self {
        or_panic(|| self.try_transpose())
    }

    pub(crate) fn try_transpose(&self) -> Result<Self> {
        Ok(self.with_residues(match &self.residues {
            StoredResidues::Balanced(matrix) => StoredResidues::Balanced(matrix.as_view().try_transpose()?),
            StoredResidues::Bits(bits) => StoredResidues::Bits(bits.transposed()?),
        }))
    }

    /// Every entry times `factor`.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result does not fit in memory.
    pub fn scale(&self, factor: impl Integer) -> Result<Self> {
        self.scale_in(&factor.with_entry(|entry| entry.to_bigint()), Context::plain()?)
    }

    pub(crate) fn scale_in(&self, factor: &BigInt, context: Context) -> Result<Self> {
        let factor = factor % self.modulus();
        let integers = self.integers()?;
        let context = context.holding(self.stored_bytes());
        context.require("a scalar multiple", Footprint::of_multiple(integers.as_view(), &factor).building())?;
        self.reduce(context, integers.scale(factor)?)
    }

    /// Gives short integers that are congruent to the entries. They may be negative.
    pub(crate) fn integers(&self) -> Result<Cow<'_, IntMatrix>> {
        match &self.residues {
            StoredResidues::Balanced(matrix) => Ok(Cow::Borrowed(matrix)),
            StoredResidues::Bits(bits) => bits.unpack().map(Cow::Owned),
        }
    }

    /// As [`integers`](Self::integers), with no copy.
    pub(crate) fn into_integers(self) -> Result<IntMatrix> {
        match self.residues {
            StoredResidues::Balanced(matrix) => Ok(matrix),
            StoredResidues::Bits(bits) => bits.unpack(),
        }
    }

    pub(crate) fn require_same_modulus(&self, other: &Self) -> Result<()> {
        if self.modulus != other.modulus {
            fail!(Argument, "the operands have different moduli, {} and {}", self.modulus(), other.modulus());
        }
        Ok(())
    }
}

/// The ways into the jobs of `small/`, which take balanced residues. Bits are unpacked for them.
impl ModMatrix {
    #[inline(always)]
    pub(crate) fn tiny(&self) -> Option<TinyResidues<'_>> {
        match &self.residues {
            StoredResidues::Balanced(residues) => TinyResidues::of(&self.modulus, residues.as_view()),
            StoredResidues::Bits(_) => None,
        }
    }

    /// Makes a matrix of the modulus of `self`, which is not 2. `residues` is called last, and so writes in place.
    #[inline(always)]
    pub(crate) fn with_balanced(&self, residues: impl FnOnce() -> IntMatrix) -> Self {
        Self { modulus: self.modulus.clone(), residues: StoredResidues::Balanced(residues()) }
    }

    #[inline(never)]
    #[track_caller]
    fn larger_product_or_panic(&self, other: &Self) -> Self {
        match self.combine_small(other, residues::product) {
            Some(product) => product,
            None => or_panic(|| self.times(other, Context::plain()?)),
        }
    }

    /// Runs a small job on the residues.
    #[inline(always)]
    pub(crate) fn with_small<T>(&self, job: impl FnOnce(&Modulus, IntView) -> Option<T>) -> Option<T> {
        let unpacked;
        let residues = match &self.residues {
            StoredResidues::Balanced(residues) => residues,
            StoredResidues::Bits(bits) => {
                unpacked = bits.unpack_small()?;
                &unpacked
            }
        };
        job(&self.modulus, residues.as_view())
    }

    /// Runs a small job that gives residues.
    #[inline(always)]
    pub(crate) fn map_small(&self, job: impl FnOnce(&Modulus, IntView) -> Option<IntMatrix>) -> Option<Self> {
        let result = self.with_small(job)?;
        Some(match self.residues {
            StoredResidues::Balanced(_) => self.with_balanced(|| result),
            StoredResidues::Bits(_) => {
                self.with_residues(StoredResidues::Bits(BitMatrix::pack_small(result.as_view())))
            }
        })
    }

    /// Runs a small job on two matrices, if they have one modulus.
    #[inline(always)]
    pub(crate) fn combine_small(
        &self,
        other: &Self,
        job: impl FnOnce(&Modulus, IntView, IntView) -> Option<IntMatrix>,
    ) -> Option<Self> {
        if self.modulus != other.modulus {
            return None;
        }
        self.map_small(
            #[inline(always)]
            |modulus, a| {
                other.with_small(
                    #[inline(always)]
                    |_, b| job(modulus, a, b),
                )
            },
        )
    }
}

/// Adds the modulus to each balanced residue that is negative.
fn lift_words(balanced: &IntMatrix, modulus: i64) -> Result<Storage> {
    let (entries, _) = balanced.as_view().strided();
    let bits_with_sign = modulus.ilog2() as usize + 2;
    let mut output = Output::new(entries.len(), bits_with_sign)?;
    let mut band = output.band();
    let mut line = [0i64; LIFTED_LINE];
    for places in cut(entries.len(), LIFTED_LINE) {
        let residues = &mut line[..places.len()];
        entries.slice(places.clone()).copy_to(residues);
        Isa::current_or_portable().vectorize(
            #[inline(always)]
            || {
                residues.iter_mut().for_each(|residue| *residue += modulus & (*residue >> 63));
                band.put_slice(places.start, residues);
            },
        );
    }
    output.finish()
}

impl ModMatrix {
    fn unchecked_product(&self, other: &Self, context: Context) -> Result<Self> {
        let residues = match (&self.residues, &other.residues) {
            (StoredResidues::Balanced(a), StoredResidues::Balanced(b)) => {
                StoredResidues::Balanced(balanced_product(context, a.as_view(), b.as_view(), self.modulus())?)
            }
            (StoredResidues::Bits(a), StoredResidues::Bits(b)) if context.method == Method::Auto => {
                StoredResidues::Bits(context.product_of_bits(a, b)?)
            }
            // A forced method needs the product of integers.
            _ => {
                let a = self.integers()?;
                let b = other.integers()?;
                let product = balanced_product(context, a.as_view(), b.as_view(), self.modulus())?;
                StoredResidues::Bits(BitMatrix::pack(product.as_view())?)
            }
        };
        Ok(self.with_residues(residues))
    }

    /// A random vector shows little modulo a small number. So the product is compared with that over the integers, which
    /// Freivalds' test checks.
    pub(super) fn check_product(&self, other: &Self, claimed: &Self, context: Context) -> Result<()> {
        let inner = context.inner().holding(claimed.stored_bytes());
        let over_integers = inner.checking(true).product(self.integers()?.as_view(), other.integers()?.as_view())?;
        let claimed = claimed.integers()?;
        if !over_integers.iter().zip(claimed.iter()).all(|(x, y)| ((x - y) % self.modulus()).is_zero()) {
            fail!(Check, "the product differs from that over the integers: a fault in exactmat or in the hardware");
        }
        context.note("check: passed Freivalds' test, which a wrong product passes with probability at most 2^-64");
        Ok(())
    }
}

impl RealMatrix for ModMatrix {}

impl RingMatrix for ModMatrix {
    const GROWS: bool = false;

    fn dimensions(&self) -> (usize, usize) {
        match &self.residues {
            StoredResidues::Balanced(matrix) => matrix.shape(),
            StoredResidues::Bits(bits) => (bits.rows, bits.cols),
        }
    }

    fn stored_bytes(&self) -> f64 {
        match &self.residues {
            StoredResidues::Balanced(matrix) => matrix.stored_bytes(),
            StoredResidues::Bits(bits) => bits.bytes(),
        }
    }

    fn times(&self, other: &Self, context: Context) -> Result<Self> {
        if context.takes_shortcuts() {
            if let (Some(a), Some(b)) = (self.tiny(), other.tiny())
                && a.suits(b)
            {
                return Ok(self.with_balanced(|| a.product(b)));
            }
            if let Some(product) = self.combine_small(other, residues::product) {
                return Ok(product);
            }
        }
        self.require_same_modulus(other)?;
        require_conformable(self.dimensions(), other.dimensions())?;
        let product = self.unchecked_product(other, context.checking(false))?;
        if context.check {
            self.check_product(other, &product, context)?;
        }
        Ok(product)
    }

    #[inline]
    #[track_caller]
    fn product_or_panic(&self, other: &Self) -> Self {
        match (self.tiny(), other.tiny()) {
            (Some(a), Some(b)) if a.suits(b) => self.with_balanced(|| a.product(b)),
            _ => self.larger_product_or_panic(other),
        }
    }

    #[inline]
    fn small_power(&self, exponent: &[u64]) -> Option<Self> {
        self.map_small(|modulus, a| residues::power(modulus, a, exponent))
    }

    fn add_or_sub(&self, operation: AddOrSub, other: &Self, context: Context) -> Result<Self> {
        self.require_same_modulus(other)?;
        if let (StoredResidues::Bits(a), StoredResidues::Bits(b)) = (&self.residues, &other.residues)
            && self.dimensions() == other.dimensions()
        {
            context.require("this sum", 3.0 * a.bytes())?;
            let mut sum = a.clone();
            sum.add(b);
            return Ok(self.with_residues(StoredResidues::Bits(sum)));
        }
        let sum = self.integers()?.add_or_sub(operation, &*other.integers()?, context)?;
        self.reduce(context.holding(self.stored_bytes() + other.stored_bytes()), sum)
    }

    fn take_buffer(&mut self) -> Vec<u64> {
        match &mut self.residues {
            StoredResidues::Balanced(matrix) => matrix.take_buffer(),
            StoredResidues::Bits(bits) => {
                *bits = BitMatrix::default();
                Vec::new()
            }
        }
    }

    fn embed(&self, integers: IntMatrix) -> Result<Self> {
        self.reduce(Context::plain()?, integers)
    }

    fn parts(&self) -> Result<Vec<Part<'_>>> {
        Ok(vec![Part { numerators: Cow::Owned(self.lift()?), denominators: None }])
    }

    fn characteristic(&self) -> Option<&BigInt> {
        Some(self.modulus())
    }

    fn is_zero(&self) -> bool {
        match &self.residues {
            StoredResidues::Balanced(matrix) => matrix.is_zero(),
            StoredResidues::Bits(bits) => bits.is_zero(),
        }
    }
}

/// Writes the entries from 0 to M − 1, as an [`IntMatrix`] is written.
impl fmt::Display for ModMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lift().map_err(|_| fmt::Error)?.fmt(f)
    }
}

impl fmt::Debug for ModMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} modulo {}", self.lift().map_err(|_| fmt::Error)?, self.modulus())
    }
}
