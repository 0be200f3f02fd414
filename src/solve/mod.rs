//! Elimination and lifting: determinants, ranks, inverses, kernels and linear systems.
//!
//! The algorithms are sorted by their ring. `field` has the one elimination on residues, `zmod` reads answers from it
//! modulo any number, and `integer` builds exact answers from eliminations modulo many primes. Above them, `kinds` brings
//! each kind of matrix down to one of those rings, `blockwise` first splits it by its `structure`, and `jobs` adds the
//! checks. The public methods are in `methods` and `complex`, and those for echelon forms in `reduction`.

mod blockwise;
pub(crate) mod check;
mod complex;
mod errors;
pub(crate) mod field;
pub(crate) mod gaussian;
pub(crate) mod integer;
mod jobs;
mod kinds;
mod methods;
mod reduction;
pub(crate) mod remainders;
mod results;
pub(crate) mod small;
mod solution;
pub(crate) mod structure;
#[cfg(test)]
mod tests;
mod zmod;

pub(crate) use errors::{require_sides, require_square, singular};
pub use reduction::Factorization;
pub use results::{Lu, Rref};
pub use solution::Solution;
