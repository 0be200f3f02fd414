//! The types of the slices that an [`NttPlan`](super::NttPlan) takes, and their passage to narrower lanes and back.

use crate::kernel::Isa;
use bytemuck::{cast_slice, cast_slice_mut};
use sealed::Unsigned;

/// `u32` or `u64`. It cannot be implemented outside this crate.
pub trait Word: Unsigned {}

impl Word for u32 {}
impl Word for u64 {}

pub(super) mod sealed {
    /// The working part of [`Word`](super::Word), which other crates cannot name. Lanes of 16 bits have it too.
    pub trait Unsigned: bytemuck::Pod + Ord + Default + Into<u64> + Send + Sync {
        /// The low bits of `word`.
        fn truncate(word: u64) -> Self;

        /// The sum of two residues of `modulus`.
        fn add_modulo(self, other: Self, modulus: Self) -> Self;
    }

    macro_rules! impl_unsigned {
        ($($type:ty)+) => {$(
            impl Unsigned for $type {
                #[inline(always)]
                fn truncate(word: u64) -> Self {
                    word as Self
                }

                /// To add a residue is to subtract its complement, and a difference cannot overflow.
                #[inline(always)]
                fn add_modulo(self, other: Self, modulus: Self) -> Self {
                    let complement = modulus - other;
                    self.wrapping_sub(complement).wrapping_add(if self < complement { modulus } else { 0 })
                }
            }
        )+};
    }
    impl_unsigned!(u16 u32 u64);
}

/// Values are moved in runs of this many, which lie on the stack.
const RUN: usize = 256;

/// Writes the low bits of each of `values` to `to`.
pub(super) fn convert<From: Unsigned, To: Unsigned>(isa: Isa, values: &[From], to: &mut [To]) {
    isa.vectorize(
        #[inline(always)]
        || {
            for (to, &value) in to.iter_mut().zip(values) {
                *to = To::truncate(value.into());
            }
        },
    );
}

/// Moves `words`, which fit the type `Lane`, to lanes of that type at the front of their own memory.
pub(super) fn narrow<W: Word, Lane: Unsigned>(isa: Isa, words: &mut [W]) -> &mut [Lane] {
    let len = words.len();
    if size_of::<Lane>() < size_of::<W>() {
        let mut run = [Lane::default(); RUN];
        // A run lands no further on than it lay, so it overwrites only what has been read.
        for start in (0..len).step_by(RUN) {
            let end = len.min(start + RUN);
            convert(isa, &words[start..end], &mut run);
            cast_slice_mut(words)[start..end].copy_from_slice(&run[..end - start]);
        }
    }
    &mut cast_slice_mut(words)[..len]
}

/// Undoes [`narrow`].
pub(super) fn widen<W: Word, Lane: Unsigned>(isa: Isa, words: &mut [W]) {
    if size_of::<Lane>() < size_of::<W>() {
        let mut run = [Lane::default(); RUN];
        for start in (0..words.len()).step_by(RUN).rev() {
            let end = words.len().min(start + RUN);
            run[..end - start].copy_from_slice(&cast_slice(words)[start..end]);
            convert(isa, &run, &mut words[start..end]);
        }
    }
}
