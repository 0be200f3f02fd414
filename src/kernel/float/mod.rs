//! Matrix products modulo a prime below 2^24, on `f64`s that hold integers exactly.
//!
//! Elimination changes its operands after every product, so it wants a kernel that needs no packed form. It also wants
//! more primes than fit a slot of the integer kernel. Floats give both: an `f64` holds a sum of many products of
//! residues exactly, so that the sum is reduced only once (Dumas, Giorgi and Pernet, 2008).
//!
//! - `residues.rs` has the arithmetic on single residues, and its bounds.
//! - `update.rs` adds a product to some rows of a matrix, and `tile.rs` is its micro-kernel.
//! - `panels.rs` multiplies many vectors by one matrix.

mod cross;
mod panels;
mod residues;
#[cfg(test)]
mod tests;
mod tile;
mod update;

pub(crate) use cross::{CrossKernel, CrossPivot};
pub(crate) use panels::Panels;
pub(crate) use residues::FloatField;
pub(crate) use update::{FloatRows, LeftFactor, RowUpdate};
