//! Consecutive entries of one size, borrowed for writing. Each thread of a product writes its own band of the result.

use super::convert::convert_slice;
use super::dispatch::vectorized_if_long;
use super::entry::Entry;
use super::run::{Primitive, Run};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::slice::ChunksExactMut;

/// Consecutive entries of an [`Output`](super::output::Output). What is written must fit.
pub(crate) struct Band<'a> {
    /// The bytes in an entry: 1, 2, 4, or a whole number of limbs.
    size: usize,
    bytes: &'a mut [u8],
}

impl<'a> Band<'a> {
    /// The entries of `size` bytes each in `bytes`, which are aligned for them.
    #[inline(always)]
    pub(crate) fn new(size: usize, bytes: &'a mut [u8]) -> Self {
        Self { size, bytes }
    }

    /// The number of entries.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bytes.len() / self.size
    }

    /// The bytes in an entry.
    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// The entries, for reading.
    #[inline(always)]
    pub(crate) fn run(&self) -> Run<'_> {
        Run::from_bytes(self.size, self.bytes)
    }

    pub(crate) fn into_bytes(self) -> &'a mut [u8] {
        self.bytes
    }

    /// Cuts it into bands of `len` entries. Each comes with the index of its first entry.
    pub(crate) fn split(self, len: usize) -> impl Iterator<Item = (usize, Band<'a>)> {
        let size = self.size;
        self.bytes.chunks_mut(len * size).enumerate().map(move |(index, bytes)| (index * len, Band { size, bytes }))
    }

    /// The entries as values of a type of their size.
    #[inline(always)]
    pub(crate) fn typed<T: Pod>(&mut self) -> &mut [T] {
        debug_assert_eq!(size_of::<T>(), self.size);
        cast_slice_mut(self.bytes)
    }

    /// The limbs of each entry. The entries must be at least a word wide.
    #[inline(always)]
    pub(crate) fn limbs(&mut self) -> ChunksExactMut<'_, u64> {
        cast_slice_mut(self.bytes).chunks_exact_mut(self.size / 8)
    }

    /// The bytes of the `len` entries from `at` on.
    #[inline(always)]
    pub(crate) fn bytes_of(&mut self, at: usize, len: usize) -> &mut [u8] {
        &mut self.bytes[at * self.size..][..len * self.size]
    }

    /// Writes one entry.
    #[inline(always)]
    pub(crate) fn put(&mut self, at: usize, entry: Entry) {
        if self.size > 8 {
            entry.write(cast_slice_mut(self.bytes_of(at, 1)));
        } else {
            self.put_slice_inlined(at, &[entry.limb(0) as i64]);
        }
    }

    /// Copies `run` to the entries from `at` on.
    #[inline(never)]
    pub(crate) fn put_run(&mut self, at: usize, run: Run) {
        let size = self.size;
        let to = self.bytes_of(at, run.len());
        match (size, run) {
            (1, _) => run.copy_to::<i8>(cast_slice_mut(to)),
            (2, _) => run.copy_to::<i16>(cast_slice_mut(to)),
            (4, _) => run.copy_to::<i32>(cast_slice_mut(to)),
            (8, _) => run.copy_to::<i64>(cast_slice_mut(to)),
            (_, Run::Limbs { width, limbs }) if size == 8 * width => to.copy_from_slice(cast_slice(limbs)),
            _ => {
                for (index, entry) in run.iter().enumerate() {
                    self.put(at + index, entry);
                }
            }
        }
    }

    /// Copies `values` to the entries from `at` on, which must be no wider than a word.
    ///
    /// Only a plain copy is inlined. A conversion is a call, for the reason that `dispatch.rs` gives.
    #[inline(always)]
    pub(crate) fn put_slice<T: Primitive>(&mut self, at: usize, values: &[T]) {
        if self.size == size_of::<T>() {
            self.bytes_of(at, values.len()).copy_from_slice(cast_slice(values));
        } else {
            self.put_converted(at, values);
        }
    }

    #[inline(never)]
    fn put_converted<T: Primitive>(&mut self, at: usize, values: &[T]) {
        vectorized_if_long(
            values.len(),
            #[inline(always)]
            || self.put_slice_inlined(at, values),
        );
    }

    /// As [`put_slice`](Self::put_slice), with a loop for each size of entry inlined into the caller.
    #[inline(always)]
    pub(super) fn put_slice_inlined<T: Primitive>(&mut self, at: usize, values: &[T]) {
        let size = self.size;
        let to = self.bytes_of(at, values.len());
        match size {
            1 => convert_slice::<T, i8>(values, cast_slice_mut(to)),
            2 => convert_slice::<T, i16>(values, cast_slice_mut(to)),
            4 => convert_slice::<T, i32>(values, cast_slice_mut(to)),
            _ => convert_slice::<T, i64>(values, cast_slice_mut(to)),
        }
    }
}
