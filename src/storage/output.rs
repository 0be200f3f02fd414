//! Storage under construction at a width that is known beforehand.
//!
//! The width comes from a bound, so the entries may turn out narrower. Finishing moves them to the form that fits them.

use super::band::Band;
use super::buffer::{Form, INLINE_WORDS, POOLED_WORDS, Storage, Words, entry_size};
use super::run::{Primitive, widen};
use super::span::Span;
use crate::runtime::error::Result;
use crate::runtime::memory;
use bytemuck::cast_slice_mut;

/// A buffer of at most this many words is not worth shrinking, however little of it is used.
const UNSHRUNK_WORDS: usize = 512;

/// Entries of one width, all of which are to be written.
pub(crate) struct Output {
    len: usize,
    /// The bytes in an entry.
    size: usize,
    words: Words,
}

impl Output {
    /// Room for `len` entries of `bits` bits, with arbitrary content.
    #[inline]
    pub(crate) fn new(len: usize, bits: usize) -> Result<Self> {
        let size = entry_size(bits);
        let word_count = len.saturating_mul(size).div_ceil(8);
        if word_count > INLINE_WORDS
            && let Some(words) = memory::reuse::take(word_count)
        {
            return Ok(Self { len, size, words: words.into() });
        }
        // Tests take every allocated buffer from the pool, so that none can rely on finding zeros there.
        if word_count >= POOLED_WORDS || cfg!(test) && word_count > INLINE_WORDS {
            let largest_accepted = word_count + word_count / 4;
            return Ok(Self { len, size, words: memory::pool::take(word_count, largest_accepted)?.into() });
        }
        Self::zeros(len, bits)
    }

    /// Room for `len` entries of `bits` bits, all of which start as zero.
    #[inline]
    pub(crate) fn zeros(len: usize, bits: usize) -> Result<Self> {
        let size = entry_size(bits);
        let word_count = len.saturating_mul(size).div_ceil(8);
        let words = match word_count {
            ..=INLINE_WORDS => Words::from_buf_and_len([0; INLINE_WORDS], word_count),
            _ => memory::zeroed(word_count)?.into(),
        };
        Ok(Self { len, size, words })
    }

    /// Takes over `len` entries of `width` limbs each.
    #[inline]
    pub(crate) fn from_limbs(len: usize, width: usize, limbs: impl Into<Words>) -> Self {
        let limbs = limbs.into();
        debug_assert_eq!(limbs.len(), len * width);
        Self { len, size: 8 * width, words: limbs }
    }

    /// Takes over the entries of `storage`, to change them in place, if each has room for `bits` bits.
    pub(crate) fn reopen(storage: &mut Storage, bits: usize) -> Option<Self> {
        let Form::Fixed { size, words } = &mut storage.form else { return None };
        let size = Some(*size).filter(|&size| bits <= 8 * size)?;
        let output = Self { len: storage.len, size, words: std::mem::take(words) };
        *storage = Storage::of_words(&[]);
        Some(output)
    }

    /// All the entries, for writing.
    #[inline]
    pub(crate) fn band(&mut self) -> Band<'_> {
        Band::new(self.size, &mut cast_slice_mut(&mut self.words)[..self.len * self.size])
    }

    /// The storage, narrowed to fit. It takes a pass over the entries to find their span.
    pub(crate) fn finish(mut self) -> Result<Storage> {
        let span = self.band().run().span();
        self.finish_with(span)
    }

    /// The storage, narrowed to fit `span`, which must be exactly that of the entries.
    #[inline(always)]
    pub(crate) fn finish_with(mut self, span: Span) -> Result<Storage> {
        debug_assert_eq!(span, self.band().run().span());
        if span.is_uneven(self.len) {
            return self.into_ragged(span);
        }
        Ok(self.into_fixed(span))
    }

    #[inline(always)]
    fn into_fixed(mut self, span: Span) -> Storage {
        let size = entry_size(span.bits);
        if size < self.size {
            self.narrow(size);
        }
        Storage { len: self.len, span, form: Form::Fixed { size: self.size, words: self.words } }
    }

    /// As [`finish`](Self::finish), but the entries keep one size, so that nothing is allocated and nothing can fail.
    pub(crate) fn close(mut self) -> Storage {
        let span = self.band().run().span();
        self.into_fixed(span)
    }

    #[cold]
    fn into_ragged(mut self, span: Span) -> Result<Storage> {
        Storage::ragged(self.band().run(), span)
    }

    /// Cuts each entry to `size` bytes. It works in place, since an entry's new position never lies past its old one.
    #[inline(never)]
    fn narrow(&mut self, size: usize) {
        let words = &mut self.words[..];
        let len = self.len;
        let old_limbs = self.size / 8;
        let new_limbs = size / 8;
        match (self.size, size) {
            (2, _) => compact::<i16, i8>(words, len, 1),
            (4, 1) => compact::<i32, i8>(words, len, 1),
            (4, _) => compact::<i32, i16>(words, len, 1),
            (_, 1) => compact::<i64, i8>(words, len, old_limbs),
            (_, 2) => compact::<i64, i16>(words, len, old_limbs),
            (_, 4) => compact::<i64, i32>(words, len, old_limbs),
            (_, 8) => compact::<i64, i64>(words, len, old_limbs),
            _ => {
                for i in 0..len {
                    words.copy_within(i * old_limbs..i * old_limbs + new_limbs, i * new_limbs);
                }
            }
        }
        self.size = size;
        self.words.truncate((len * size).div_ceil(8));
        if self.words.capacity() > UNSHRUNK_WORDS.max(2 * self.words.len()) {
            self.words.shrink_to_fit();
        }
    }
}

/// Reads `len` values of type `From` that lie `stride` apart, and writes them to the front as values of type `To`.
#[inline(always)]
fn compact<From: Primitive, To: Primitive>(words: &mut [u64], len: usize, stride: usize) {
    for i in 0..len {
        let value = cast_slice_mut::<u64, From>(words)[i * stride];
        cast_slice_mut(words)[i] = To::truncate(widen(value));
    }
}
