//! Row reduction and what rests on it, for users: echelon forms, row and column spaces, LU, and least squares.
//!
//! `kinds` brings each kind of matrix down to `integer` or to `zmod`, and `jobs` adds the checks. `factorization` and
//! `least_squares` are written once over `kinds`. The public methods are in `methods` and `complex`.

mod complex;
mod factorization;
mod jobs;
mod kinds;
mod least_squares;
mod methods;
#[cfg(test)]
mod tests;

pub use factorization::Factorization;
