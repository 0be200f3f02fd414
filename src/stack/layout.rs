//! Where the entries of a stack lie.
//!
//! The members are taken [`LANES`] at a time. A *block* has the first entry of each of its members, then the second of
//! each, and so on. The last block is filled up with members that are 0. A stack of fewer members is not interleaved.

use super::member::Terms;
use crate::matrix::IntMatrix;
use crate::runtime::error::Result;
use crate::storage::{Builder, Entry, Output, Run, Span, Storage, entry_count};
use bytemuck::{Pod, cast_slice, cast_slice_mut};

/// The members in a block.
pub(super) const LANES: usize = 16;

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
        if !self.is_interleaved() || len == 0 || span.bits > 128 || matches!(source, Run::Ragged { .. }) {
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

    fn move_entries<T: Pod>(self, from: &[u8], to: &mut [u8], direction: Direction) {
        let entries = self.entries();
        let blocks = cast_slice::<u8, T>(from)
            .chunks(LANES * entries)
            .zip(cast_slice_mut::<u8, T>(to).chunks_mut(LANES * entries));
        for (from, to) in blocks {
            match direction {
                Direction::Interleave => {
                    if from.len() < to.len() {
                        to.fill(T::zeroed());
                    }
                    for (lane, member) in (0..LANES).zip(from.chunks_exact(entries)) {
                        to.as_chunks_mut::<LANES>().0.iter_mut().zip(member).for_each(|(to, &entry)| to[lane] = entry);
                    }
                }
                Direction::Separate => {
                    for (lane, member) in (0..LANES).zip(to.chunks_exact_mut(entries)) {
                        member
                            .iter_mut()
                            .zip(from.as_chunks::<LANES>().0)
                            .for_each(|(entry, from)| *entry = from[lane]);
                    }
                }
            }
        }
    }
}
