//! The product of two polynomials with integer coefficients, by transforms modulo one or more primes (Pollard, 1971).
//!
//! Modulo each prime, both operands are transformed, multiplied point by point, and transformed back. Chinese
//! remaindering then gives the integers. `plan.rs` says what a plan is and costs, `request.rs` chooses one, and `run.rs`
//! runs it.

mod plan;
mod request;
mod run;

pub(crate) use request::{ProductChoice, ProductRequest};
