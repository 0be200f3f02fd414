//! Kernels modulo a prime below 2^64, on vectors of residues: all that a number-theoretic transform needs.
//!
//! A residue takes a lane of 16, 32 or 64 bits, in a form that only these kernels read. Callers hold residues as bytes,
//! so their code serves every width. Zero bytes are a zero. Residues are reduced lazily (Harvey, 2014), and lie in one
//! of two ranges, *narrow* or *wide*. Each kernel says which it takes and gives.
//!
//! - `interface.rs` has what callers see: a [`Field`], and its [`Butterflies`]. `kind.rs` chooses and makes a field.
//! - `arithmetic/` defines the two ranges, and has one file for each way to multiply, with the proof of its ranges.
//! - `general.rs` implements the interface once for every arithmetic, by the kernels of the next four lines.
//! - `butterflies.rs` has one or two levels of the transform, `leaf.rs` all the levels of a short one, and `roots.rs`
//!   their tables.
//! - `blocks.rs` multiplies in the small quotient rings where a transform stops early.
//! - `points.rs` multiplies transformed values, and matrices of them.
//! - `convert.rs` goes between integers and residues.
//! - `goldilocks/` has the butterflies modulo 2^64 − 2^32 + 1, which only shift.
//! - `remainders.rs` takes residues for several primes back to integers.

mod arithmetic;
mod blocks;
mod butterflies;
mod convert;
mod general;
mod goldilocks;
mod interface;
mod kind;
mod leaf;
mod points;
mod remainders;
mod roots;
#[cfg(test)]
mod tests;

pub(crate) use arithmetic::{inverse_modulo, mul_modulo, wrapping_inverse};
pub(crate) use goldilocks::GOLDILOCKS;
pub(crate) use interface::{Butterflies, Cross, Direction, Field, LEAF_BYTES, Root, VECTOR_BYTES, Vector};
pub(crate) use kind::FieldKind;
pub(crate) use remainders::Remainders;
