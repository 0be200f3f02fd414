//! A flat buffer of integers in the narrowest form that holds them.

use super::run::{Primitive, Run};
use super::span::Span;
use crate::runtime::error::Result;
use crate::runtime::memory;
use smallvec::SmallVec;

/// So many words lie inside the value, and are never allocated. They hold 4×4 words, or 3×3 entries of two limbs.
pub(crate) const INLINE_WORDS: usize = 18;

/// The words that hold entries of one size.
pub(crate) type Words = SmallVec<[u64; INLINE_WORDS]>;

/// A buffer of at least this many words comes from the pool and returns to it. The allocator reuses smaller ones well.
pub(super) const POOLED_WORDS: usize = 16 << 10;

/// The bytes that an entry of `bits` bits takes: 1, 2, 4, or a whole number of limbs.
#[inline]
pub(crate) fn entry_size(bits: usize) -> usize {
    match bits {
        ..=8 => 1,
        9..=16 => 2,
        17..=32 => 4,
        _ => 8 * bits.div_ceil(64),
    }
}

/// The number of entries in a matrix. It fails if, at `bits` bits each, they exceed the memory limit.
#[inline]
pub(crate) fn entry_count(rows: usize, cols: usize, bits: usize, max_memory: Option<u64>) -> Result<usize> {
    let bytes = rows as f64 * cols as f64 * entry_size(bits) as f64;
    memory::require(format_args!("a {rows}x{cols} matrix"), bytes, max_memory)?;
    Ok(rows * cols)
}

/// How the entries lie in memory.
#[derive(Debug)]
pub(super) enum Form {
    /// Each entry takes `size` bytes. The buffer is one of words, so that it is aligned for entries of any size.
    Fixed { size: usize, words: Words },
    /// Entry i is `limbs[starts[i]..starts[i + 1]]`, so that one huge entry does not widen the others.
    Ragged { starts: Vec<usize>, limbs: Vec<u64> },
}

/// A derived copy of the words would take them one at a time.
impl Clone for Form {
    fn clone(&self) -> Self {
        match self {
            Self::Fixed { size, words } => Self::Fixed { size: *size, words: Words::from_slice(words) },
            Self::Ragged { starts, limbs } => Self::Ragged { starts: starts.clone(), limbs: limbs.clone() },
        }
    }
}

/// A finished sequence of integers, with its exact span.
#[derive(Clone, Debug)]
pub(crate) struct Storage {
    pub(super) len: usize,
    pub(super) span: Span,
    pub(super) form: Form,
}

impl Storage {
    /// A copy of `entries`, each at its own width. `span` is exactly theirs.
    #[inline(never)]
    pub(super) fn ragged(entries: Run, span: Span) -> Result<Self> {
        let len = entries.len();
        let mut starts = Vec::new();
        let mut limbs = Vec::new();
        memory::reserve(&mut starts, len + 1)?;
        memory::reserve(&mut limbs, span.limbs)?;
        starts.push(0);
        for entry in entries.iter() {
            limbs.extend_from_slice(entry.limbs());
            starts.push(limbs.len());
        }
        Ok(Self { len, span, form: Form::Ragged { starts, limbs } })
    }

    /// All the entries.
    #[inline(always)]
    pub(crate) fn run(&self) -> Run<'_> {
        match &self.form {
            Form::Fixed { size, words } => Run::from_bytes(*size, &bytemuck::cast_slice(words)[..self.len * size]),
            Form::Ragged { starts, limbs } => Run::Ragged { starts, limbs },
        }
    }

    /// The entries, of which there are `LEN`, and each of which fits a word.
    #[inline(always)]
    pub(crate) fn words<const LEN: usize>(&self) -> [i64; LEN] {
        #[inline(always)]
        fn widened<T: Primitive, const LEN: usize>(words: &[u64]) -> [i64; LEN] {
            let values: &[T] = &bytemuck::cast_slice(words)[..LEN];
            let mut widened = [0; LEN];
            for at in 0..LEN {
                widened[at] = values[at].into();
            }
            widened
        }
        debug_assert!(self.len == LEN && self.span.bits <= 64);
        match &self.form {
            Form::Fixed { size: 1, words } => widened::<i8, LEN>(words),
            Form::Fixed { size: 2, words } => widened::<i16, LEN>(words),
            Form::Fixed { size: 4, words } => widened::<i32, LEN>(words),
            Form::Fixed { words, .. } => widened::<i64, LEN>(words),
            Form::Ragged { .. } => unreachable!("words have one size"),
        }
    }

    /// The number of entries.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn span(&self) -> Span {
        self.span
    }

    /// Gives up the buffer of the entries, if they have one size and do not lie inside the value.
    pub(crate) fn into_buffer(mut self) -> Vec<u64> {
        match &mut self.form {
            Form::Fixed { words, .. } if words.spilled() => std::mem::take(words).into_vec(),
            _ => Vec::new(),
        }
    }

    /// The memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        match &self.form {
            Form::Fixed { words, .. } => size_of_val(&words[..]),
            Form::Ragged { starts, limbs } => size_of_val(&starts[..]) + size_of_val(&limbs[..]),
        }
    }
}

impl Drop for Storage {
    #[inline]
    fn drop(&mut self) {
        if let Form::Fixed { words, .. } = &mut self.form
            && words.spilled()
            && words.len() >= POOLED_WORDS
        {
            memory::pool::give(std::mem::take(words).into_vec());
        }
    }
}
