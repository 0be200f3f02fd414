//! Vectors of unsigned lanes of 16, 32 or 64 bits behind one interface, so that the transform is written once for all.
//!
//! `traits.rs` says what the operations do. `model.rs` has them in scalar code, `words.rs` has lanes of 64 bits on any
//! instruction set, and the other files have the two narrow widths on one instruction set each.
//! `even_odd.rs` has what AVX2 and AVX-512 share.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod even_odd;
mod model;
#[cfg(target_arch = "aarch64")]
mod neon;
mod traits;
mod words;

#[cfg(target_arch = "x86_64")]
pub(in crate::kernel) use {avx2::Avx2Lanes, avx512::Avx512Lanes};

#[cfg(target_arch = "aarch64")]
pub(in crate::kernel) use neon::{NeonHalves, NeonShorts};

pub(in crate::kernel) use model::ModelLanes;
pub(in crate::kernel) use traits::{IntegerLanes, Lanes, NarrowLanes, SLIDING_TERMS, Unsigned};
pub(in crate::kernel) use words::WordLanes;
