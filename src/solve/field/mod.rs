//! Elimination on residues: one recursive PLUQ, and the forms of matrix that it runs on.
//!
//! `pluq.rs` is the algorithm, and `matrix.rs` says what it asks of a matrix. These are the matrices:
//!
//! | residues | file | used for |
//! |---|---|---|
//! | floats, modulo a prime below 2^24 | `floats.rs`, `echelon.rs` | the images of a matrix of integers |
//! | 16, 32 or 64 bits | `words.rs` | a modulus up to 2^64 |
//! | several limbs | `wide.rs` | any larger modulus |
//! | bits | `bits.rs` | the modulus 2 |
//!
//! The first three share the storage of `dense.rs`. `workspace.rs` chooses among the last three.

mod bits;
pub(crate) mod dense;
pub(crate) mod echelon;
mod fixed;
mod floats;
mod folding;
pub(crate) mod images;
pub(crate) mod matrix;
pub(crate) mod pluq;
pub(crate) mod primes;
mod wide;
mod words;
pub(crate) mod workspace;

pub(crate) use floats::FLOAT_BITS;
