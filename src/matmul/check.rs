//! Checking a product: by proof, and by Freivalds' test.

use super::problem::require_conformable;
use crate::error::fail;
use crate::storage::Entry;
use crate::{IntView, Options, Result, matmul_with};
use num_bigint::BigInt;
use std::fmt;

/// An entry in which a claimed product differs from the true one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// Its row, counted from 0.
    pub row: usize,
    /// Its column, counted from 0.
    pub col: usize,
    /// The entry of the true product.
    pub expected: BigInt,
    /// The entry that was claimed.
    pub found: BigInt,
}

/// Counts rows and columns from 1, as people do.
impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { row, col, expected, found } = self;
        write!(f, "row {}, column {} of the product is {expected}, not {found}", row + 1, col + 1)
    }
}

/// Proves that `a · b = c` and returns `None`, or returns the first entry that differs.
///
/// # Errors
/// As [`matmul_with`], and [`Shape`](crate::ErrorKind::Shape) if `c` does not have the product's shape.
///
/// # Cost
/// That of the product, which it computes: nothing is left to chance.
///
/// ```
/// use exactmat::{IntMatrix, Options, verify};
/// let a = IntMatrix::from_rows([[1, 1], [0, 1]])?;
/// let wrong = verify(&a, &a, &a, &Options::new())?.unwrap();
/// assert_eq!(wrong.to_string(), "row 1, column 2 of the product is 2, not 1");
/// # Ok::<(), exactmat::Error>(())
/// ```
pub fn verify<'a>(
    a: impl Into<IntView<'a>>,
    b: impl Into<IntView<'a>>,
    c: impl Into<IntView<'a>>,
    options: &Options,
) -> Result<Option<Mismatch>> {
    let (a, b, c) = (a.into(), b.into(), c.into());
    require_conformable(a.shape(), b.shape())?;
    let (m, n) = (a.nrows(), b.ncols());
    if c.shape() != (m, n) {
        fail!(Shape, "the product is {m}x{n}, but the matrix to compare it with is {}x{}", c.nrows(), c.ncols());
    }
    let product = matmul_with(a, b, options)?;
    let at = product.as_view().entries().zip(c.entries()).position(|(expected, found)| expected != found);
    let mismatch = |(row, col)| Mismatch { row, col, expected: product.get(row, col), found: c.get(row, col) };
    Ok(at.map(|at| mismatch((at / n, at % n))))
}

/// Compares a·(b·r) with c·r in `BigInt` arithmetic, for r of fresh random 64-bit entries. If a row of a·b − c is not
/// zero, then whatever the other entries of r are, at most one value of one entry makes its product with r vanish.
pub(super) fn freivalds(a: IntView, b: IntView, c: IntView, options: &Options) -> Result<()> {
    if c.len() > 0 {
        let mut random = vec![0u64; c.ncols()];
        crate::entropy::fill(bytemuck::cast_slice_mut(&mut random))?;
        let random: Vec<BigInt> = random.into_iter().map(BigInt::from).collect();
        let apply = |x: IntView, vector: &[BigInt]| -> Vec<BigInt> {
            let terms = |i| x.row(i).iter().zip(vector).filter(|&(entry, _)| entry != Entry::Word(0));
            (0..x.nrows()).map(|i| terms(i).map(|(entry, factor)| entry.to_bigint() * factor).sum()).collect()
        };
        if let Some(row) = apply(a, &apply(b, &random)).iter().zip(apply(c, &random)).position(|(x, y)| *x != y) {
            fail!(
                Check,
                "row {} of the product failed Freivalds' test: a fault in exactmat or in the hardware",
                row + 1
            );
        }
    }
    options.note("check: passed Freivalds' test, which a wrong product passes with probability at most 2^-64");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ErrorKind, IntMatrix};

    #[test]
    fn freivalds_catches_one_wrong_entry() {
        let (a, b) = (IntMatrix::random(5, 7, 90, 1).unwrap(), IntMatrix::random(7, 4, 90, 2).unwrap());
        let right = &a * &b;
        let wrong = &right + IntMatrix::from_fn(5, 4, |i, j| u128::from((i, j) == (3, 2)) << 64);
        let check = |c: &IntMatrix| freivalds(a.as_view(), b.as_view(), c.as_view(), &Options::new());
        assert_eq!(check(&right), Ok(()));
        let error = check(&wrong).unwrap_err();
        assert!(error.kind() == ErrorKind::Check && error.to_string().starts_with("row 4 "));
    }
}
