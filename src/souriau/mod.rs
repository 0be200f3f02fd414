//! Souriau's algorithm and what follows from it: characteristic polynomials, eigenvectors, and functions of a matrix.
//!
//! The comments use the notation of Barbaresco's account of it. For a matrix A of order n:
//!
//! ```text
//! det(x·I − A) = Σ k_i·x^(n−i)      with k_0 = 1
//! adj(x·I − A) = Σ B_i·x^(n−1−i)    with B_0 = I
//! ```
//!
//! A polynomial is stored with its constant term first, so k_0, k_1, …, k_n are its `descending` coefficients.

mod analytic;
mod berkowitz;
mod blocks;
mod charpoly;
mod complex;
mod eigen;
mod eigencheck;
mod eigenspace;
mod eigenvectors;
mod keller_gehrig;
mod krylov;
mod methods;
mod modular_power;
mod multimodular;
mod power;
mod recurrence;
mod residues;
mod ring;
mod roots;
mod secular;
mod small;
mod spectrum;
mod terms;
#[cfg(test)]
mod tests;
mod traces;
mod vector_zeros;

pub use analytic::Exponential;
pub use eigenspace::{Eigenspace, Number};
pub use terms::Souriau;
