//! Functions of a matrix that are not rational: the exponential, flows, the logarithm and fractional powers.
//!
//! Each is a polynomial in the matrix whose coefficients are balls, so every rounding is in the radii.
//!
//! The exponential starts in `exponential.rs`, and is computed in `squaring.rs`, or for a small matrix in
//! `fixed_point.rs`. The logarithm and powers are computed in
//! `principal.rs`.

mod complex;
mod eigenvalues;
mod exponential;
mod fixed_point;
mod flow;
mod function;
mod gamma;
mod generator;
mod integer_power;
mod methods;
mod principal;
mod principal_zeros;
mod semisimple;
mod series;
mod squaring;
mod step;
mod subspace;
#[cfg(test)]
mod tests;
mod undo;
mod zeros;

pub use exponential::Exponential;
