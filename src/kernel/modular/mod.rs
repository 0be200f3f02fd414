//! Matrix products modulo any number up to 2^64, added in place to a matrix of residues.
//!
//! A residue is balanced, and is stored in 16, 32 or 64 bits. It is converted as it is packed, its products are summed
//! exactly for as long as a sum can hold them, and the sum is reduced once (Dumas, Giorgi and Pernet, 2008).
//!
//! - `modulus.rs` reduces one sum. `residue.rs` has the types of residues, and `addition.rs` adds blocks of them.
//! - `multiplier.rs` lists the ways to multiply, with the moduli that each can take.
//! - `driver.rs` has the loops of a product, and `micro.rs` its micro-kernel. Both exist once.
//! - `shorts.rs`, `halves.rs` and `digits.rs` pack and reduce residues of 16, 32 and 64 bits.
//! - `rows.rs` has the steps of elimination that are too thin to pack. `thin.rs` has their loops, and `words.rs` their
//!   arithmetic on 64 bits.
//! - `dot.rs` multiplies a matrix by a vector.

mod addition;
mod digits;
mod dot;
mod driver;
mod halves;
mod micro;
mod modulus;
mod multiplier;
mod residue;
mod rows;
mod shorts;
#[cfg(test)]
mod tests;
mod thin;
mod words;

pub(crate) use addition::Sign;
pub(crate) use modulus::WordModulus;
pub(crate) use multiplier::{ModularKernel, Multiplier};
pub(crate) use residue::Residue;
pub(crate) use rows::RowKernel;
pub(crate) use thin::RowsUpdate;
