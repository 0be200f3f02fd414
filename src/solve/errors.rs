//! The errors that elimination gives in every ring.

use crate::runtime::error::{Error, ErrorKind, Result, fail};
use num_bigint::BigInt;

/// Returns the order of a matrix, which must be square to have `what`, as in "a determinant".
pub(crate) fn require_square((rows, cols): (usize, usize), what: &str) -> Result<usize> {
    if rows != cols {
        fail!(Shape, "only a square matrix has {what}, and this one is {rows}x{cols}");
    }
    Ok(rows)
}

/// Refuses right-hand sides whose shape does not suit the matrix.
pub(crate) fn require_sides((rows, cols): (usize, usize), (b_rows, b_cols): (usize, usize)) -> Result<()> {
    if rows != b_rows {
        fail!(
            Shape,
            "the matrix is {rows}x{cols}, so the right-hand side needs {rows} rows, but it is {b_rows}x{b_cols}"
        );
    }
    Ok(())
}

/// The error for a matrix that has no inverse, over the rationals or modulo `modulus`.
pub(crate) fn singular(modulus: Option<&BigInt>) -> Error {
    let ring = match modulus {
        Some(modulus) => format!(" modulo {modulus}"),
        None => String::new(),
    };
    Error::new(ErrorKind::Singular, format!("the matrix is singular{ring}, so it has no inverse"))
}

/// The error for a system with `cols` right-hand sides, of which column `col` has no solution.
pub(super) fn inconsistent(col: usize, cols: usize) -> Error {
    let which = if cols > 1 { format!(" for column {} of the right-hand side", col + 1) } else { String::new() };
    Error::new(ErrorKind::Inconsistent, format!("the system is inconsistent: it has no solution{which}"))
}
