//! Determinants, ranks, kernels, inverses and linear systems over the integers and the rationals.
//!
//! Each answer is either computed up to Hadamard's bound, or guessed modulo a prime and then proved by multiplying back.
//!
//! | job | file | rests on |
//! |---|---|---|
//! | determinant | `determinant` | `bareiss`, `schur`, or `multimodular` with a `divisor` and the bound of `orthogonal` |
//! | nonsingular system | `nonsingular` | `bareiss`, `many_primes`, or `lifting` with `dixon` |
//! | ending early | `probe` guesses the size of an answer | `candidate`, which proves it |
//! | rank and kernel | `rank` | `pivots`, which solves a nonsingular system |
//! | inverse, any system | `systems` | `pivots`, and `quotient` for lowest terms |
//! | reduced row echelon form | `echelon` | `pivots` |
//! | LU decomposition | `lu` | the decompositions modulo many primes |
//! | adjugate | `adjugate` | `pivots` |

pub(super) mod adjugate;
mod bareiss;
pub(crate) mod bound;
mod candidate;
pub(super) mod content;
pub(crate) mod cost;
pub(super) mod determinant;
mod divisor;
mod dixon;
pub(super) mod echelon;
mod lifting;
pub(super) mod lu;
mod many_primes;
mod multimodular;
mod nonsingular;
mod orthogonal;
mod pivots;
mod probe;
pub(super) mod quotient;
pub(super) mod rank;
mod schur;
pub(super) mod systems;
#[cfg(test)]
mod tests;
