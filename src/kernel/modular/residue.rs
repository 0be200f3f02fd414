//! The types that hold balanced residues.

use super::modulus::WordModulus;
use bytemuck::Pod;
use num_traits::{WrappingAdd, WrappingSub};

/// One of `i16`, `i32` and `i64`. [`WordModulus::residue_bytes`] says which of them a modulus takes.
pub(crate) trait Residue: Pod + Ord + Send + Sync + WrappingAdd + WrappingSub + Into<i64> {
    /// The low bits of `word`.
    fn wrap(word: i64) -> Self;
}

macro_rules! impl_residue {
    ($($type:ty),+) => {$(
        impl Residue for $type {
            #[inline(always)]
            fn wrap(word: i64) -> Self {
                word as Self
            }
        }
    )+};
}
impl_residue!(i16, i32, i64);

impl WordModulus {
    /// The bytes in which a residue is stored. Sums of products of shorts are of use only up to a modulus of 2^15.
    pub(crate) fn residue_bytes(self) -> usize {
        match self.residue_bits() {
            ..=15 => size_of::<i16>(),
            16..=32 => size_of::<i32>(),
            _ => size_of::<i64>(),
        }
    }
}
