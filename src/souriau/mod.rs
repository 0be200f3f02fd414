//! Souriau's algorithm and what follows from it: characteristic polynomials, eigenvectors, and functions of a matrix.
//!
//! Inside, a characteristic polynomial is the list k_0 = 1, k_1, …, k_n of the paper, highest power first.

mod analytic;
mod berkowitz;
pub(crate) mod charpoly;
mod eigen;
mod eigenvectors;
mod keller_gehrig;
mod krylov;
mod polynomial;
mod recurrence;
mod residues;
mod ring;
mod roots;
mod secular;
mod spectrum;
#[cfg(test)]
mod tests;
mod traces;

pub use analytic::Exponential;
pub use eigen::{Eigenspace, Number};
pub use recurrence::Souriau;
