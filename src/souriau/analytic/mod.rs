//! Functions of a matrix that are not rational: the exponential, flows, the logarithm and fractional powers.
//!
//! Each is a polynomial in the matrix whose coefficients are balls, so every rounding is in the radii.

mod exponential;
mod flow;
mod gamma;
mod methods;
mod principal;
mod series;
mod step;
#[cfg(test)]
mod tests;
mod undo;
mod zeros;

pub use exponential::Exponential;
