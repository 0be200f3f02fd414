//! The pseudo-number-theoretic transform: a discrete Fourier transform of any length whose root is a power of two.
//!
//! It computes modulo a number 2^k ± 1, where shifts are cheap, and reduces modulo a factor p of that number only at
//! the end (Yagle, section 2.5).
//!
//! | file | its job |
//! |---|---|
//! | `transform.rs` | the transform, over any values that can be shifted and added |
//! | `ring.rs` | those shifts modulo 2^k ± 1, and the reduction modulo p |
//! | `rotation.rs` | short points for a few short values |
//! | `planar.rs` | the values: blocks of integers, stored digit by digit |
//! | `sum.rs`, `divide.rs`, `convert.rs` | their sums, their quotients, and their way in and out |

mod convert;
mod divide;
mod planar;
mod ring;
mod rotation;
mod sum;
#[cfg(test)]
mod tests;
mod transform;

pub(crate) use planar::Planar;
pub(crate) use ring::PseudoRing;
pub(crate) use rotation::Rotation;
pub(crate) use sum::TermSign;
