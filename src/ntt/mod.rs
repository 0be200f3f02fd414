//! Number-theoretic transforms.
//!
//! [`Transform`] is the vectorised transform modulo a word-size prime, for those who want the values themselves. For a
//! product, use [`conv`](crate::conv).

pub(crate) mod cost;
mod crt;
mod digits;
pub(crate) mod fermat;
pub(crate) mod goldilocks;
mod plan;
mod product;
pub(crate) mod pseudo;
mod rebuild;
mod split;
#[cfg(test)]
mod tests;
mod tree;
mod twiddles;
pub(crate) mod wrap;

pub use plan::Transform;

pub(crate) use crt::{Prime, Primes};
pub(crate) use digits::Digits;
pub(crate) use product::{Operand, Product};
pub(crate) use pseudo::{Planar, PseudoRing};
pub(crate) use rebuild::Rebuilder;
pub(crate) use split::Split;
pub(crate) use tree::{Factor, Shape, Tree};
pub(crate) use wrap::Wrap;
