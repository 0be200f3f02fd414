//! Storage under construction from entries of unknown width, one at a time.

use super::buffer::{Form, INLINE_WORDS, Storage, Words, entry_size};
use super::entry::Entry;
use super::integer::Integer;
use super::output::Output;
use super::run::Run;
use crate::runtime::error::Result;
use crate::runtime::memory;
use smallvec::SmallVec;

/// The entries so far. Each takes one limb until a longer one comes, and has its own width from then on.
#[derive(Default)]
pub(crate) struct Builder {
    limbs: Words,
    /// Where each entry starts among the limbs, and where the last ends. It is empty while every entry is one limb.
    starts: SmallVec<[usize; INLINE_WORDS]>,
}

impl Builder {
    /// A builder with room for `len` entries of one limb.
    pub(crate) fn with_capacity(len: usize) -> Result<Self> {
        let mut builder = Self::default();
        memory::reserve_small(&mut builder.limbs, len)?;
        Ok(builder)
    }

    /// The storage of these entries.
    pub(crate) fn collect<'a>(entries: impl Iterator<Item = Entry<'a>>) -> Result<Storage> {
        let (least_len, _) = entries.size_hint();
        let mut builder = Self::with_capacity(least_len)?;
        for entry in entries {
            builder.push(entry)?;
        }
        builder.finish()
    }

    /// The storage of these integers.
    pub(crate) fn of_integers(integers: impl IntoIterator<Item = impl Integer>) -> Result<Storage> {
        let mut builder = Self::default();
        for integer in integers {
            builder.push_integer(integer)?;
        }
        builder.finish()
    }

    /// The number of entries so far.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        if self.has_only_words() { self.limbs.len() } else { self.starts.len() - 1 }
    }

    #[inline(always)]
    fn has_only_words(&self) -> bool {
        self.starts.is_empty()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, entry: Entry) -> Result<()> {
        match entry {
            Entry::Word(word) if self.has_only_words() && self.limbs.len() < self.limbs.capacity() => {
                self.limbs.push(word as u64);
                Ok(())
            }
            _ => self.push_any(entry),
        }
    }

    #[inline]
    pub(crate) fn push_integer(&mut self, integer: impl Integer) -> Result<()> {
        integer.with_entry(|entry| self.push(entry))
    }

    /// The general case of [`push`](Self::push): the buffers may have to grow, and the entries may differ in width.
    #[inline(never)]
    fn push_any(&mut self, entry: Entry) -> Result<()> {
        memory::reserve_small(&mut self.limbs, entry.limb_count())?;
        match entry {
            Entry::Word(word) => self.limbs.push(word as u64),
            Entry::Long(limbs) => {
                if self.has_only_words() {
                    memory::reserve_small(&mut self.starts, self.limbs.len() + 1)?;
                    self.starts.extend(0..=self.limbs.len());
                }
                self.limbs.extend_from_slice(limbs);
            }
        }
        if !self.has_only_words() {
            memory::reserve_small(&mut self.starts, 1)?;
            self.starts.push(self.limbs.len());
        }
        Ok(())
    }

    /// Pushes entries of one word each.
    pub(crate) fn push_words(&mut self, words: impl ExactSizeIterator<Item = i64>) -> Result<()> {
        if self.has_only_words() {
            memory::reserve_small(&mut self.limbs, words.len())?;
            self.limbs.extend(words.map(|word| word as u64));
        } else {
            for word in words {
                self.push_any(Entry::Word(word))?;
            }
        }
        Ok(())
    }

    /// The entries so far.
    pub(crate) fn run(&self) -> Run<'_> {
        if self.has_only_words() {
            Run::I64(bytemuck::cast_slice(&self.limbs))
        } else {
            Run::Ragged { starts: &self.starts, limbs: &self.limbs }
        }
    }

    /// The storage, in the narrowest form that holds the entries. It takes over the buffers if they have that form.
    pub(crate) fn finish(mut self) -> Result<Storage> {
        let len = self.len();
        if len <= INLINE_WORDS && self.has_only_words() {
            return Ok(Storage::of_words(bytemuck::cast_slice(&self.limbs)));
        }
        let span = self.run().span();
        if span.is_uneven(len) {
            self.starts.shrink_to_fit();
            self.limbs.shrink_to_fit();
            return Ok(Storage {
                len,
                span,
                form: Form::Ragged { starts: self.starts.into_vec(), limbs: self.limbs.into_vec() },
            });
        }
        let size = entry_size(span.bits);
        let all_have_full_size = 8 * self.limbs.len() == len * size;
        if all_have_full_size {
            self.limbs.shrink_to_fit();
            return Ok(Storage { len, span, form: Form::Fixed { size, words: self.limbs } });
        }
        let mut output = Output::new(len, span.bits)?;
        output.band().put_run(0, self.run());
        output.finish_with(span)
    }
}
