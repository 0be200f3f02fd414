//! Storage under construction at a width known beforehand, written in bands that threads can share out.

use super::buffer::{Form, POOLED_WORDS};
use super::entry::extension;
use super::{Builder, Entry, Run, Span, Storage, Word, entry_size};
use crate::kernel::{Isa, MAX_TILE_COLS};
use crate::{Result, memory};
use bytemuck::{Pod, cast_slice_mut};

/// Entries of one width, all of which are to be written.
pub(crate) struct Output {
    len: usize,
    size: usize,
    words: Vec<u64>,
}

impl Output {
    /// Room for `len` entries of `bits` bits, with arbitrary content.
    #[inline]
    pub(crate) fn new(len: usize, bits: usize) -> Result<Self> {
        let size = entry_size(bits);
        match len.saturating_mul(size).div_ceil(8) {
            words if words >= POOLED_WORDS || cfg!(test) => {
                Ok(Self { len, size, words: memory::pool::take(words, words + words / 4)? })
            }
            _ => Self::zeros(len, bits),
        }
    }

    #[inline]
    pub(crate) fn zeros(len: usize, bits: usize) -> Result<Self> {
        let size = entry_size(bits);
        Ok(Self { len, size, words: memory::zeroed(len.saturating_mul(size).div_ceil(8))? })
    }

    /// Takes over `len` entries of `width` limbs each.
    #[inline]
    pub(crate) fn from_limbs(len: usize, width: usize, limbs: Vec<u64>) -> Self {
        debug_assert_eq!(limbs.len(), len * width);
        Self { len, size: 8 * width, words: limbs }
    }

    #[inline]
    pub(crate) fn band(&mut self) -> Band<'_> {
        Band { size: self.size, bytes: &mut cast_slice_mut(&mut self.words)[..self.len * self.size] }
    }

    /// The storage, narrowed to fit. Scans the entries for their span.
    pub(crate) fn finish(mut self) -> Result<Storage> {
        let span = self.band().run().span();
        self.finish_with(span)
    }

    /// The storage, narrowed to fit `span`, which is exactly that of the entries.
    #[inline(always)]
    pub(crate) fn finish_with(mut self, span: Span) -> Result<Storage> {
        debug_assert_eq!(span, self.band().run().span());
        if span.is_uneven(self.len) {
            return Builder::collect(self.band().run().iter());
        }
        if entry_size(span.bits) < self.size {
            self.narrow(entry_size(span.bits));
        }
        Ok(Storage { len: self.len, span, form: Form::Fixed { size: self.size, words: self.words } })
    }

    /// In place: an entry's new position never lies past its old one.
    fn narrow(&mut self, size: usize) {
        #[inline(always)]
        fn compact<From: Word, To: Word>(words: &mut [u64], len: usize, stride: usize) {
            for i in 0..len {
                let word = cast_slice_mut::<u64, From>(words)[i * stride];
                cast_slice_mut(words)[i] = To::truncate(word.into());
            }
        }
        let (words, len, old, new) = (&mut self.words[..], self.len, self.size / 8, size / 8);
        match (self.size, size) {
            (2, _) => compact::<i16, i8>(words, len, 1),
            (4, 1) => compact::<i32, i8>(words, len, 1),
            (4, _) => compact::<i32, i16>(words, len, 1),
            (_, 1) => compact::<i64, i8>(words, len, old),
            (_, 2) => compact::<i64, i16>(words, len, old),
            (_, 4) => compact::<i64, i32>(words, len, old),
            (_, 8) => compact::<i64, i64>(words, len, old),
            _ => (0..len).for_each(|i| words.copy_within(i * old..i * old + new, i * new)),
        }
        self.size = size;
        self.words.truncate((self.len * size).div_ceil(8));
        if self.words.capacity() > 512.max(2 * self.words.len()) {
            self.words.shrink_to_fit();
        }
    }
}

/// Consecutive entries of an [`Output`]. What is written must fit.
pub(crate) struct Band<'a> {
    size: usize,
    bytes: &'a mut [u8],
}

impl<'a> Band<'a> {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bytes.len() / self.size
    }

    #[inline(always)]
    pub(crate) fn run(&self) -> Run<'_> {
        Run::from_bytes(self.size, self.bytes)
    }

    /// Bands of `len` entries, each with the index of its first.
    pub(crate) fn split(self, len: usize) -> impl Iterator<Item = (usize, Band<'a>)> {
        let size = self.size;
        self.bytes.chunks_mut(len * size).enumerate().map(move |(i, bytes)| (i * len, Band { size, bytes }))
    }

    /// The entries as values of a type of their size.
    #[inline(always)]
    pub(crate) fn typed<T: Pod>(&mut self) -> &mut [T] {
        debug_assert_eq!(size_of::<T>(), self.size);
        cast_slice_mut(self.bytes)
    }

    /// The limbs of each entry, which must have at least one.
    #[inline(always)]
    pub(crate) fn limbs(&mut self) -> std::slice::ChunksExactMut<'_, u64> {
        cast_slice_mut(self.bytes).chunks_exact_mut(self.size / 8)
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, at: usize, entry: Entry) {
        if self.size > 8 {
            entry.write(cast_slice_mut(&mut self.bytes[at * self.size..][..self.size]));
        } else {
            self.put_words(at, &[entry.limb(0) as i64]);
        }
    }

    /// Copies `run` to the entries from `at` on.
    pub(crate) fn put_run(&mut self, at: usize, run: Run) {
        let to = &mut self.bytes[at * self.size..][..run.len() * self.size];
        match (self.size, run) {
            (1, _) => run.copy_to::<i8>(cast_slice_mut(to)),
            (2, _) => run.copy_to::<i16>(cast_slice_mut(to)),
            (4, _) => run.copy_to::<i32>(cast_slice_mut(to)),
            (8, _) => run.copy_to::<i64>(cast_slice_mut(to)),
            (size, Run::Limbs { width, limbs }) if size == 8 * width => to.copy_from_slice(bytemuck::cast_slice(limbs)),
            _ => run.iter().enumerate().for_each(|(i, entry)| self.put(at + i, entry)),
        }
    }

    /// Copies `words` to the entries from `at` on, which are words too.
    #[inline(always)]
    pub(crate) fn put_words<T: Word>(&mut self, at: usize, words: &[T]) {
        let to = &mut self.bytes[at * self.size..][..words.len() * self.size];
        match self.size {
            1 => T::run(words).copy_to::<i8>(cast_slice_mut(to)),
            2 => T::run(words).copy_to::<i16>(cast_slice_mut(to)),
            4 => T::run(words).copy_to::<i32>(cast_slice_mut(to)),
            _ => T::run(words).copy_to::<i64>(cast_slice_mut(to)),
        }
    }

    /// The inverse of [`Run::spread`], for `len` entries from `at` on. The top piece carries the sign. Returns their
    /// span, while they are still in the cache.
    pub(crate) fn put_line(&mut self, isa: Isa, at: usize, len: usize, pieces: &[i32], stride: usize) -> Span {
        isa.vectorize(
            #[inline(always)]
            || match len {
                // A constant length makes each loop a few vector instructions.
                16 => self.put_pieces(at, 16, pieces, stride),
                32 => self.put_pieces(at, 32, pieces, stride),
                _ => self.put_pieces(at, len, pieces, stride),
            },
        )
    }

    #[inline(always)]
    fn put_pieces(&mut self, at: usize, len: usize, pieces: &[i32], stride: usize) -> Span {
        if self.size <= 4 {
            self.put_words(at, &pieces[..len]);
            return i32::span(&pieces[..len]);
        }
        let (width, count) = (self.size / 8, pieces.len() / stride);
        let to: &mut [u64] = cast_slice_mut(&mut self.bytes[at * self.size..][..len * self.size]);
        let line = |piece: usize| &pieces[piece * stride..][..len];
        let (signs, mut span) = (line(count - 1), Span::default());
        let (mut column, mut lengths) = ([0u64; MAX_TILE_COLS], [1; MAX_TILE_COLS]);
        for limb in 0..width {
            // Past the top piece, the sign goes on.
            let half = |piece: usize| (line(piece.min(count - 1)), if piece < count { 0 } else { 31 });
            let ((lows, low_shift), (highs, high_shift), mut sizes) = (half(2 * limb), half(2 * limb + 1), 0);
            for i in 0..len {
                let value = u64::from((lows[i] >> low_shift) as u32) | (((highs[i] >> high_shift) as u64) << 32);
                lengths[i] = if value == extension(column[i]) { lengths[i] } else { limb + 1 };
                sizes |= value ^ (signs[i] >> 31) as u64;
                column[i] = value;
            }
            if sizes != 0 {
                span.bits = 64 * limb + 65 - sizes.leading_zeros() as usize;
            }
            if width == 1 {
                to.copy_from_slice(&column[..len]);
            } else {
                to.chunks_exact_mut(width).zip(&column[..len]).for_each(|(entry, &value)| entry[limb] = value);
            }
        }
        Span { negative: signs.iter().fold(0, |any, sign| any | sign) < 0, limbs: lengths[..len].iter().sum(), ..span }
    }
}
