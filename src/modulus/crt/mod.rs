//! Chinese remaindering: integers from their residues modulo several coprime moduli.
//!
//! Everything here uses the explicit form of the theorem (Montgomery and Silverman, 1990; Bernstein, 1995). Let M be
//! the product of the moduli p, and let y be the residue of c times the inverse of M/p, modulo p. If |c| < M/2, then
//!
//! ```text
//! c = Σ y·(M/p) − M·round(Σ y/p)
//! ```
//!
//! The numbers M/p are the *cofactors*, their inverses are the *scales*, and the rounded sum is the *quotient*. The
//! quotient needs only a few bits of precision as long as |c| stays some way below M/2. No long division is needed, and
//! for many integers at once the sum is a product of matrices.
//!
//! There are three implementations, because three kernels each want moduli of their own size:
//!
//! | it serves | moduli | how many | kernel | files |
//! |---|---|---|---|---|
//! | the multimodular matrix product | 8 to 15 bits, fixed | a prefix of a [`Family`] | integer tiles | `family.rs`, `basis.rs` |
//! | the number-theoretic transform | 30 or 50 bits, fixed | up to 64 | the transform's fields | `prime_set.rs`, `transform_primes.rs`, `reconstructor.rs` |
//! | determinants, solving, characteristic polynomials | up to 24 bits, the caller's | any number | float tiles | `product_tree.rs` |
//!
//! The first two keep their tables in caches, since their moduli never change. The third builds its tables for each
//! call, since its callers skip the primes that are unlucky for their matrix.

mod basis;
mod family;
mod prime_set;
mod product_tree;
mod reconstructor;
mod transform_primes;

pub(crate) use basis::Basis;
pub(crate) use family::Family;
pub(crate) use prime_set::{MAX_PRIMES, PrimeGroup, PrimeSet};
pub(crate) use product_tree::{BigArithmetic, join};
pub(crate) use reconstructor::Reconstructor;
pub(crate) use transform_primes::{DIGIT_BITS, Prime, Primes};
