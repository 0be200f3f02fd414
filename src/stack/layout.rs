//! Where the entries of a stack lie.
//!
//! The members are taken [`LANES`] at a time. A *block* has the first entry of each of its members, then the second of
//! each, and so on. The last block is filled up with members that are 0. A stack of fewer members is not interleaved.

use super::member::Terms;
use super::shuffle::{LANES, interleave, separate};
use crate::matrix::IntMatrix;
use crate::runtime::error::Result;
use crate::storage::{Builder, Entry, Output, Primitive, Run, Span, Storage, entry_count, entry_size};
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::convert::identity;

/// The number of members, and the shape of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    pub(super) len: usize,
    pub(super) rows: usize,
    pub(super) cols: usize,
}

/// The members of a stack, whatever their kind. The terms are one column.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Members {
    pub(super) layout: Layout,
    pub(super) terms: Terms<'static>,
}

impl Members {
    /// Interleaves terms that have one member after another.
    pub(super) fn interleaved(layout: Layout, terms: &Terms) -> Result<Self> {
        Ok(Self { layout, terms: terms.map(|entries| layout.interleave(entries))? })
    }

    /// The terms of the members, one above another.
    pub(super) fn tall(&self) -> Result<Terms<'static>> {
        self.terms.map(|entries| self.layout.separate(entries))
    }

    /// The terms of one member. A stack of one member gives it for every index.
    pub(super) fn get(&self, index: usize) -> Result<Terms<'static>> {
        let layout = self.layout;
        let index = if layout.len == 1 { 0 } else { index };
        self.terms.map(|entries| {
            let (entries, _) = entries.as_view().strided();
            let storage = Builder::collect((0..layout.entries()).map(|at| entries.get(layout.place(index, at))))?;
            Ok(IntMatrix::from_storage(layout.rows, layout.cols, storage))
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Interleave,
    Separate,
}

impl Layout {
    /// The entries of a member.
    pub(super) fn entries(self) -> usize {
        self.rows * self.cols
    }

    pub(super) fn is_interleaved(self) -> bool {
        self.len >= LANES
    }

    /// The members, with those that fill up the last block.
    pub(super) fn padded_len(self) -> usize {
        if self.is_interleaved() { self.len.next_multiple_of(LANES) } else { self.len }
    }

    /// Where an entry of a member lies.
    fn place(self, member: usize, entry: usize) -> usize {
        if self.is_interleaved() {
            (member / LANES * self.entries() + entry) * LANES + member % LANES
        } else {
            member * self.entries() + entry
        }
    }

    fn interleave(self, tall: &IntMatrix) -> Result<IntMatrix> {
        if self.entries() == 0 {
            return IntMatrix::zeros(0, 1);
        }
        let len = self.padded_len() * self.entries();
        let (source, _) = tall.as_view().strided();
        let storage = match self.moved(tall, len, Direction::Interleave)? {
            Some(storage) => storage,
            None if !self.is_interleaved() => Builder::collect(source.iter())?,
            None => Builder::collect((0..len).map(|place| {
                let member = place / (LANES * self.entries()) * LANES + place % LANES;
                let entry = place / LANES % self.entries();
                if member < self.len { source.get(member * self.entries() + entry) } else { Entry::Word(0) }
            }))?,
        };
        Ok(IntMatrix::from_storage(len, 1, storage))
    }

    fn separate(self, interleaved: &IntMatrix) -> Result<IntMatrix> {
        let len = self.len * self.entries();
        let (source, _) = interleaved.as_view().strided();
        let storage = match self.moved(interleaved, len, Direction::Separate)? {
            Some(storage) => storage,
            None => {
                Builder::collect((0..len).map(|at| source.get(self.place(at / self.entries(), at % self.entries()))))?
            }
        };
        Ok(IntMatrix::from_storage(self.len * self.rows, self.cols, storage))
    }

    /// Moves entries of up to two limbs to the `len` places of the other order, if the stack is interleaved.
    fn moved(self, matrix: &IntMatrix, len: usize, direction: Direction) -> Result<Option<Storage>> {
        let (source, _) = matrix.as_view().strided();
        let span = matrix.as_view().span();
        if !self.has_blocks() || span.bits > 128 || matches!(source, Run::Ragged { .. }) {
            return Ok(None);
        }
        let mut output = Output::new(entry_count(len, 1, span.bits, None)?, span.bits)?;
        let (size, from) = source.to_bytes().expect("the entries have one size");
        let to = output.band().into_bytes();
        match size {
            1 => self.move_entries::<u8>(from, to, direction),
            2 => self.move_entries::<u16>(from, to, direction),
            4 => self.move_entries::<u32>(from, to, direction),
            8 => self.move_entries::<u64>(from, to, direction),
            _ => self.move_entries::<[u64; 2]>(from, to, direction),
        }
        // Only zeros come or go, and each is one limb.
        output.finish_with(Span { limbs: span.limbs + len - source.len(), ..span }).map(Some)
    }

    /// Whether there are whole blocks of entries to move.
    pub(super) fn has_blocks(self) -> bool {
        self.is_interleaved() && self.entries() > 0
    }

    /// Interleaves words and narrows them, in one pass. The layout [has blocks](Self::has_blocks).
    pub(super) fn interleave_words(self, words: &[i64]) -> Result<IntMatrix> {
        let span = Run::I64(words).span();
        let len = entry_count(self.padded_len() * self.entries(), 1, span.bits, None)?;
        let mut output = Output::new(len, span.bits)?;
        let to = output.band().into_bytes();
        let entries = self.entries();
        match entry_size(span.bits) {
            1 => interleave(entries, words, cast_slice_mut(to), i8::truncate),
            2 => interleave(entries, words, cast_slice_mut(to), i16::truncate),
            4 => interleave(entries, words, cast_slice_mut(to), i32::truncate),
            _ => interleave(entries, words, cast_slice_mut(to), i64::truncate),
        }
        Ok(IntMatrix::from_storage(len, 1, output.finish_with(Span { limbs: len, ..span })?))
    }

    /// Separates entries into words, and says whether they fit. The layout [has blocks](Self::has_blocks).
    pub(super) fn separate_words(self, interleaved: &IntMatrix, words: &mut [i64]) -> bool {
        let (source, _) = interleaved.as_view().strided();
        match source {
            Run::I8(values) => separate(self.entries(), values, words, i64::from),
            Run::I16(values) => separate(self.entries(), values, words, i64::from),
            Run::I32(values) => separate(self.entries(), values, words, i64::from),
            Run::I64(values) => separate(self.entries(), values, words, i64::from),
            _ => return false,
        }
        true
    }

    fn move_entries<T: Pod>(self, from: &[u8], to: &mut [u8], direction: Direction) {
        match direction {
            Direction::Interleave => interleave::<T, T>(self.entries(), cast_slice(from), cast_slice_mut(to), identity),
            Direction::Separate => separate::<T, T>(self.entries(), cast_slice(from), cast_slice_mut(to), identity),
        }
    }
}
