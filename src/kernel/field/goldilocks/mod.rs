//! The transform modulo p = 2^64 − 2^32 + 1, whose butterflies only shift and add.
//!
//! p divides 2^96 + 1, so the roots of unity of order 8 are powers of two: Yagle's idea, on one word. Three levels in a
//! row are then one general product for each value, and a transform of length 8 that has none (Emmart and Weems, 2011).
//!
//! - `arithmetic.rs` has residues as words and as pairs of limbs, which can be shifted and added with no reduction.
//! - `shifts.rs` has the transform of length 8.
//! - `butterflies.rs` walks it over a node.

mod arithmetic;
mod butterflies;
mod shifts;

pub(crate) use arithmetic::GOLDILOCKS;
pub(super) use arithmetic::Goldilocks;
pub(super) use butterflies::{RADIX, ShiftButterflies, TABLE_BITS};
