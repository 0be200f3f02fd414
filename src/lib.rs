//! Exact arithmetic on matrices, at close to the speed of floating point.
//!
//! Integers are carried into a ring where multiplying is cheap, multiplied there on the CPU's vector units, and brought
//! back by a proved bound. Nothing rounds, nothing wraps, and no answer is merely probable.
//!
//! ```
//! use exactmat::{IntMatrix, matmul};
//!
//! let a = IntMatrix::from_rows([[2, 4], [3, 5]])?;
//! let b = IntMatrix::from_fn(2, 2, |i, j| 9 - 2 * i as i64 - j as i64);
//! let c = matmul(&a, &b)?;
//! assert_eq!(c.get(0, 0), 46.into());
//! # Ok::<(), exactmat::Error>(())
//! ```
//!
//! Work runs on the caller's rayon pool, and small products never touch it. The environment variable `EXACTMAT_ISA`
//! (`portable`, `avx2`, `avx512` or `neon`) caps the instruction set; it is read once, at the first product.

mod ball;
pub mod bigint;
pub mod conv;
pub mod io;
mod kernel;
pub mod lie;
mod matmul;
mod matrix;
pub mod modulus;
pub mod ntt;
mod poly;
mod rings;
mod runtime;
mod small;
mod solve;
mod souriau;
mod stack;
mod storage;
#[cfg(test)]
mod testing;

pub use ball::{Ball, ComplexEnclosure, Enclosure};
pub use matmul::{Plan, Prepared, matmul, matmul_with, yagle};
pub use matrix::{IntMatrix, IntPoly, IntView};
pub use num_bigint::{BigInt, BigUint};
pub use num_complex::Complex;
pub use num_rational::BigRational;
pub use rings::{
    ComplexMatrix, Matrix, Mismatch, ModMatrix, RatMatrix, Rational, RealMatrix, block, chain, convolve_all,
    matmul_counted, verify,
};
pub use runtime::error::{Error, ErrorKind, Result};
pub use runtime::method::{Job, Method};
pub use runtime::options::Options;
pub use runtime::progress::Progress;
pub use runtime::scheme::Scheme;
pub use runtime::tally::Counts;
pub use solve::{Factorization, Lu, Rref, Solution};
pub use souriau::{Eigenspace, Exponential, Number, Souriau};
pub use stack::{Member, Stack};
pub use storage::Integer;

/// Runs the README's code.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// Runs the code of the page on small matrices.
#[cfg(doctest)]
#[doc = include_str!("../docs/small.md")]
struct SmallMatrices;
