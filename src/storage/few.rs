//! Storage for the few entries of a small result, straight from the working space that holds them.
//!
//! Nothing here can fail. If the entries fit inside the value, nothing is allocated either.

use super::buffer::{Form, INLINE_WORDS, Storage, Words, entry_size};
use super::convert::convert_slice;
use super::limbs::extension;
use super::run::{Primitive, Run};
use super::span::Span;
use crate::runtime::memory::reuse;
use crate::runtime::progress::or_panic;
use bytemuck::{cast_slice, cast_slice_mut};

impl Storage {
    /// A copy of at most [`INLINE_WORDS`] words. With a constant length, it goes from registers straight to its place.
    #[inline(always)]
    pub(crate) fn of_few_words(values: &[i64]) -> Self {
        let span = i64::span(values);
        let size = entry_size(span.bits);
        let inline = match size {
            1 => packed::<1>(values),
            2 => packed::<2>(values),
            4 => packed::<4>(values),
            _ => packed::<8>(values),
        };
        let words = Words::from_buf_and_len(inline, (values.len() * size).div_ceil(8));
        Self { len: values.len(), span, form: Form::Fixed { size, words } }
    }

    /// A copy of some words.
    #[inline(never)]
    pub(crate) fn of_words(values: &[i64]) -> Self {
        let span = i64::span(values);
        let size = entry_size(span.bits);
        Self::filled(values.len(), span, size, |words| match size {
            1 => convert_slice::<i64, i8>(values, cast_slice_mut(words)),
            2 => convert_slice::<i64, i16>(values, cast_slice_mut(words)),
            4 => convert_slice::<i64, i32>(values, cast_slice_mut(words)),
            _ => convert_slice::<i64, i64>(values, cast_slice_mut(words)),
        })
    }

    /// A copy of integers of `width` limbs each, in two's complement. It may overwrite them.
    #[inline(never)]
    pub(crate) fn of_limbs(width: usize, limbs: &mut [u64]) -> Self {
        let span = match width {
            1 => return Self::of_words(cast_slice(limbs)),
            2 => Span::of_pairs(limbs.as_chunks().0),
            _ => span_of(width, limbs),
        };
        let len = limbs.len() / width;
        if span.is_uneven(len) {
            return or_panic(|| Self::ragged(Run::Limbs { width, limbs }, span));
        }
        let kept = span.bits.div_ceil(64);
        if kept == 1 {
            (1..len).for_each(|at| limbs[at] = limbs[at * width]);
            return Self::of_words(cast_slice(&limbs[..len]));
        }
        Self::filled(len, span, 8 * kept, |words| {
            if kept == width {
                return words.copy_from_slice(limbs);
            }
            // A limb of every entry at a time makes a few long loops, in place of many short ones.
            for at in 0..kept {
                (0..len).for_each(|entry| words[entry * kept + at] = limbs[entry * width + at]);
            }
        })
    }

    /// The storage whose entries of `size` bytes `fill` writes.
    #[inline(always)]
    fn filled(len: usize, span: Span, size: usize, fill: impl FnOnce(&mut [u64])) -> Self {
        let word_count = (len * size).div_ceil(8);
        let mut inline = [0; INLINE_WORDS];
        let mut on_heap = match word_count {
            ..=INLINE_WORDS => None,
            _ => Some(reuse::take(word_count).unwrap_or_else(|| std::iter::repeat_n(0, word_count).collect())),
        };
        fill(match &mut on_heap {
            Some(words) => words,
            None => &mut inline[..word_count],
        });
        match on_heap {
            Some(words) => Self { len, span, form: Form::Fixed { size, words: Words::from_vec(words) } },
            None => Self { len, span, form: Form::Fixed { size, words: Words::from_buf_and_len(inline, word_count) } },
        }
    }
}

/// The span of entries of `width` limbs. It is found from the top, where most entries end alike.
#[inline(always)]
fn span_of(width: usize, limbs: &[u64]) -> Span {
    let mut top_at = 0;
    // These are the bits that differ from the sign, in limb `top_at` of the entries that reach it.
    let mut top_bits = 0;
    let mut signs = 0;
    let mut limb_count = 0;
    for entry in limbs.chunks_exact(width) {
        let sign = extension(entry[width - 1]);
        let at = entry.iter().rposition(|&limb| limb != sign).unwrap_or(0);
        let bits = entry[at] ^ sign;
        if at > top_at {
            top_at = at;
            top_bits = 0;
        }
        top_bits |= if at == top_at { bits } else { 0 };
        signs |= sign;
        // A top bit that differs from the sign needs a limb above it.
        limb_count += at + 1 + (bits >> 63) as usize;
    }
    Span { bits: 64 * top_at + 65 - top_bits.leading_zeros() as usize, negative: signs != 0, limbs: limb_count }
}

/// Packs each value into `SIZE` bytes, by shifts.
#[inline(always)]
fn packed<const SIZE: usize>(values: &[i64]) -> [u64; INLINE_WORDS] {
    let per_word = 8 / SIZE;
    let mut words = [0; INLINE_WORDS];
    for (at, &value) in values.iter().enumerate() {
        let slot = if cfg!(target_endian = "little") { at % per_word } else { per_word - 1 - at % per_word };
        words[at / per_word] |= (value as u64 & (u64::MAX >> (64 - 8 * SIZE))) << (8 * SIZE * slot);
    }
    words
}
