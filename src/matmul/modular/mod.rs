//! Products of residues that stay residues: modulo a word on the kernels of `kernel/modular/`, and modulo 2 on bits.
//!
//! - `estimate` prices the multipliers and the levels of Strassen–Winograd, which `winograd` runs.
//! - `route` offers them to the planner. Elimination calls `winograd` itself, on its own rows.
//! - `bits` multiplies modulo 2.

pub(crate) mod bits;
mod estimate;
mod route;
mod winograd;

pub(crate) use estimate::ModularCosts;
pub(in crate::matmul) use route::Residues;
pub(crate) use winograd::ModularProduct;
