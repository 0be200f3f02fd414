//! Number-theoretic transforms.
//!
//! [`NttPlan`] is the vectorised transform modulo a prime below 2^64, for those who want the values themselves. For a
//! product, use [`conv`](crate::conv), which takes any length and any modulus.

// A product of polynomials (`product/`) goes through these files in order:
//
// 1. `split.rs` decides how integers become coefficients, and which primes they need.
// 2. `digits.rs` takes the coefficients to their residues.
// 3. `tree.rs` transforms them, as far as `shape.rs` says. `transforms.rs` and `twiddles.rs` keep its tables.
// 4. `rebuild.rs` makes integers again, with the Chinese remaindering of `modulus/crt/`.
//
// `fermat.rs` and `pseudo/` stand apart. Their residues are many words long, and their roots are powers of two.

pub(crate) mod cost;
mod digits;
pub(crate) mod fermat;
mod operand;
mod plan;
mod product;
pub(crate) mod pseudo;
mod rebuild;
mod shape;
mod split;
#[cfg(test)]
mod tests;
mod transform;
mod transforms;
mod tree;
mod twiddles;
mod word;
pub(crate) mod wrap;

pub use plan::NttPlan;
pub use transform::Transform;
pub use word::Word;

pub(crate) use digits::{CoefficientDigits, Placement};
pub(crate) use operand::Operand;
pub(crate) use product::{ProductChoice, ProductRequest};
pub(crate) use pseudo::{Planar, PseudoRing};
pub(crate) use rebuild::Rebuilder;
pub(crate) use shape::{Depth, TransformShape};
pub(crate) use split::{OperandSplit, Split};
pub(crate) use transforms::Transforms;
pub(crate) use tree::{Multiplier, Tree};
pub(crate) use wrap::Wrap;
