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
mod entropy;
mod error;
pub mod io;
mod kernel;
pub mod lie;
mod matmul;
mod matrix;
mod memory;
pub mod modulus;
pub mod ntt;
mod options;
mod parallel;
mod progress;
mod rings;
mod scheme;
mod solve;
mod souriau;
mod storage;
#[cfg(test)]
mod testing;

pub use ball::{Ball, Enclosure};
pub use error::{Error, ErrorKind, Result};
pub use matmul::{Counts, Plan, Prepared, matmul, matmul_with, yagle};
pub use matrix::{IntMatrix, IntPoly, IntView};
pub use num_bigint::{BigInt, BigUint};
pub use num_complex::Complex;
pub use num_rational::BigRational;
pub use options::{Method, Options};
pub use progress::Progress;
pub use rings::{ComplexMatrix, Matrix, Mismatch, ModMatrix, RatMatrix, Rational, RealMatrix, block, chain, verify};
pub use scheme::Scheme;
pub use solve::Solution;
pub use souriau::{Eigenspace, Exponential, Number, Souriau};
pub use storage::Integer;

/// Runs the README's code.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
