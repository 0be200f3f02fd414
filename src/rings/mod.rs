//! Matrices of residues, of fractions and of complex numbers, and what works alike over all kinds of matrix.
//!
//! Each kind reduces its product to that of integer matrices. The trait in `ring_matrix.rs` is what they have in common,
//! and powers, chains, blocks, text and `verify` are written once over it.

mod assign;
mod blocks;
mod chain;
mod complex;
mod convolution;
mod counted;
pub(crate) mod footprint;
pub(crate) mod fraction;
mod modular;
mod ops;
pub(crate) mod power;
mod rational;
mod real_form;
pub(crate) mod residue;
mod ring_matrix;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod verify;

pub use blocks::block;
pub use chain::chain;
pub use complex::ComplexMatrix;
pub use convolution::convolve_all;
pub use counted::matmul_counted;
pub use fraction::Rational;
pub use modular::ModMatrix;
pub use rational::matrix::RatMatrix;
pub use ring_matrix::{Matrix, RealMatrix};
pub use verify::{Mismatch, verify};

pub(crate) use modular::StoredResidues;
pub(crate) use rational::cancel::Denominators;
pub(crate) use rational::clearing::{Grouping, raise_to_common_multiple};
pub(crate) use rational::fractions::Fractions;
pub(crate) use rational::scaling::LineMultiples;
pub(crate) use rational::small;
pub(crate) use ring_matrix::{Part, RingMatrix, select_parts};
