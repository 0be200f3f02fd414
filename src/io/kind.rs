//! The kinds of matrix that text can be read as.

use crate::{ComplexMatrix, Error, ErrorKind, IntMatrix, Matrix, Options, RatMatrix, Result};

/// [`IntMatrix`], [`RatMatrix`], or a [`ComplexMatrix`] of either. Each also implements `FromStr`. Reading fails with
/// [`Parse`](ErrorKind::Parse) on an entry that the kind cannot hold.
pub trait Readable: Matrix + Narrow {}

impl<M: Matrix + Narrow> Readable for M {}

pub trait Narrow: Sized {
    fn narrow(matrix: ComplexMatrix) -> Result<Self>;
}

impl Narrow for ComplexMatrix {
    fn narrow(matrix: ComplexMatrix) -> Result<Self> {
        Ok(matrix)
    }
}

impl Narrow for ComplexMatrix<IntMatrix> {
    fn narrow(matrix: ComplexMatrix) -> Result<Self> {
        let (re, im) = matrix.into_parts();
        Ok(Self::from_parts(integers(re)?, im.map(integers).transpose()?))
    }
}

impl Narrow for RatMatrix {
    fn narrow(matrix: ComplexMatrix) -> Result<Self> {
        matrix.try_into().map_err(unreadable)
    }
}

impl Narrow for IntMatrix {
    fn narrow(matrix: ComplexMatrix) -> Result<Self> {
        integers(RatMatrix::narrow(matrix)?)
    }
}

fn integers(matrix: RatMatrix) -> Result<IntMatrix> {
    matrix.try_into().map_err(unreadable)
}

fn unreadable(error: Error) -> Error {
    Error::new(ErrorKind::Parse, error.to_string())
}

macro_rules! from_str {
    ($($matrix:ty),+) => {$(
        /// Parses any text that [`read`](super::read) takes.
        impl std::str::FromStr for $matrix {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Self::narrow(super::parse(text.as_bytes(), &Options::new())?)
            }
        }
    )+};
}
from_str!(IntMatrix, RatMatrix, ComplexMatrix, ComplexMatrix<IntMatrix>);
