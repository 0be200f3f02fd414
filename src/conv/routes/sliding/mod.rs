//! Convolution by its definition, on vectors of digits of 16 or 32 bits.
//!
//! `digits.rs` chooses how to cut the coefficients so that no sum overflows, `planes.rs` lays their digits out for
//! `kernel/sliding.rs`, and `route.rs` takes the kernel's columns to integers or to residues.

mod digits;
mod planes;
mod route;

pub(in crate::conv) use route::Sliding;
