//! What a stack asks of the kind of its members: to be taken apart into integers, and the jobs on one of them.

use crate::matrix::IntMatrix;
use crate::rings::{ModMatrix, RatMatrix, RealMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::small::Modulus;
use crate::solve::Solution;
use num_bigint::BigInt;
use std::borrow::Cow;

/// [`IntMatrix`], [`RatMatrix`] or [`ModMatrix`], as a member of a [`Stack`](crate::Stack). It cannot be implemented
/// outside this crate.
pub trait Member: RealMatrix + Jobs<Self::Quotients> {
    /// The kind of an inverse or a solution: [`RatMatrix`], or [`ModMatrix`] for residues.
    type Quotients: Member;
}

impl Member for IntMatrix {
    type Quotients = RatMatrix;
}

impl Member for RatMatrix {
    type Quotients = Self;
}

impl Member for ModMatrix {
    type Quotients = Self;
}

/// The entries of a matrix of any real kind.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Terms<'a> {
    /// Residues are balanced.
    pub(super) numerators: Cow<'a, IntMatrix>,
    /// Here 0 stands for 1. This is `None` if all denominators are 1.
    pub(super) denominators: Option<Cow<'a, IntMatrix>>,
    pub(super) modulus: Option<Modulus>,
}

impl Terms<'_> {
    /// Rearranges the numerators and the denominators alike.
    pub(super) fn map(&self, rearrange: impl Fn(&IntMatrix) -> Result<IntMatrix>) -> Result<Terms<'static>> {
        let denominators = self.denominators.as_deref().map(&rearrange).transpose()?;
        Ok(Terms::new(rearrange(&self.numerators)?, denominators, self.modulus.clone()))
    }

    pub(super) fn new(numerators: IntMatrix, denominators: Option<IntMatrix>, modulus: Option<Modulus>) -> Self {
        let denominators = denominators.filter(|stored| !stored.as_view().span().is_zero());
        Self { numerators: Cow::Owned(numerators), denominators: denominators.map(Cow::Owned), modulus }
    }

    pub(super) fn bytes(&self) -> f64 {
        self.numerators.as_view().bytes() + self.denominators.as_ref().map_or(0.0, |stored| stored.as_view().bytes())
    }
}

/// The working part of [`Member`], which other crates cannot name. `Q` is the kind of an inverse.
pub trait Jobs<Q>: Sized + Send + Sync {
    fn terms(&self) -> Result<Terms<'_>>;

    /// Makes a matrix of terms that one of this kind could have.
    fn of_terms(terms: Terms) -> Result<Self>;

    /// The determinant, as a matrix of one entry.
    fn det_matrix(&self, context: Context) -> Result<Self>;

    fn power(&self, exponent: &BigInt, context: Context) -> Result<Self>;

    fn inverse_matrix(&self, context: Context) -> Result<Q>;

    fn solution(&self, b: &Self, context: Context) -> Result<Solution<Q>>;
}

/// Implements the jobs that every kind has under the same names.
macro_rules! shared_jobs {
    ($quotients:ty) => {
        fn power(&self, exponent: &BigInt, context: Context) -> Result<Self> {
            self.pow_in(exponent, context)
        }

        fn inverse_matrix(&self, context: Context) -> Result<$quotients> {
            self.inverse_in(context)
        }

        fn solution(&self, b: &Self, context: Context) -> Result<Solution<$quotients>> {
            self.solve_in(b, context)
        }
    };
}

impl Jobs<RatMatrix> for IntMatrix {
    fn terms(&self) -> Result<Terms<'_>> {
        Ok(Terms { numerators: Cow::Borrowed(self), denominators: None, modulus: None })
    }

    fn of_terms(terms: Terms) -> Result<Self> {
        Ok(terms.numerators.into_owned())
    }

    fn det_matrix(&self, context: Context) -> Result<Self> {
        Self::from_rows([[self.det_in(context)?]])
    }

    shared_jobs!(RatMatrix);
}

impl Jobs<Self> for RatMatrix {
    fn terms(&self) -> Result<Terms<'_>> {
        let (numerators, denominators) = self.stored_terms();
        Ok(Terms {
            numerators: Cow::Borrowed(numerators),
            denominators: denominators.map(Cow::Borrowed),
            modulus: None,
        })
    }

    fn of_terms(terms: Terms) -> Result<Self> {
        Ok(Self::from_terms(terms.numerators.into_owned(), terms.denominators.map(Cow::into_owned)))
    }

    fn det_matrix(&self, context: Context) -> Result<Self> {
        let (numerator, denominator) = self.det_in(context)?.into_raw();
        let stored = (denominator != BigInt::ONE).then(|| IntMatrix::from_rows([[denominator]]));
        Ok(Self::from_terms(IntMatrix::from_rows([[numerator]])?, stored.transpose()?))
    }

    shared_jobs!(Self);
}

impl Jobs<Self> for ModMatrix {
    fn terms(&self) -> Result<Terms<'_>> {
        Ok(Terms { numerators: self.balanced()?, denominators: None, modulus: Some(self.prepared_modulus().clone()) })
    }

    fn of_terms(terms: Terms) -> Result<Self> {
        Self::of_balanced(terms.modulus.expect("residues have a modulus"), terms.numerators.into_owned())
    }

    fn det_matrix(&self, context: Context) -> Result<Self> {
        self.reduce(context, IntMatrix::from_rows([[self.det_in(context)?]])?)
    }

    shared_jobs!(Self);
}
