//! Consecutive entries, borrowed in the form in which they are stored.

use super::{Entry, Span};
use bytemuck::{Pod, cast_slice};
use num_traits::AsPrimitive;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Run<'a> {
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
    I64(&'a [i64]),
    /// `width` limbs an entry, lowest first, in two's complement.
    Limbs {
        width: usize,
        limbs: &'a [u64],
    },
    /// Entry i is `limbs[starts[i]..starts[i + 1]]`.
    Ragged {
        starts: &'a [usize],
        limbs: &'a [u64],
    },
}

/// Matches a run, with one arm for all four word types.
macro_rules! match_run {
    ($run:expr, $words:ident => $on_words:expr, $($pattern:pat $(if $guard:expr)? => $otherwise:expr),+ $(,)?) => {
        match $run {
            Run::I8($words) => $on_words,
            Run::I16($words) => $on_words,
            Run::I32($words) => $on_words,
            Run::I64($words) => $on_words,
            $($pattern $(if $guard)? => $otherwise),+
        }
    };
}

/// A signed machine word in which entries are stored.
pub(crate) trait Word: Pod + Default + Send + Sync + Into<i64> + AsPrimitive<i32> {
    /// The low bits of `x`.
    fn truncate(x: i64) -> Self;
    fn run(words: &[Self]) -> Run<'_>;
    /// The run's own slice, if it has this type.
    fn borrow(run: Run<'_>) -> Option<&[Self]>;
    fn span(words: &[Self]) -> Span;
}

macro_rules! words {
    ($($type:ty: $variant:ident),+) => {$(
        impl Word for $type {
            #[inline(always)]
            fn truncate(x: i64) -> Self {
                x as Self
            }

            #[inline(always)]
            fn run(words: &[Self]) -> Run<'_> {
                Run::$variant(words)
            }

            #[inline(always)]
            fn borrow(run: Run<'_>) -> Option<&[Self]> {
                if let Run::$variant(words) = run { Some(words) } else { None }
            }

            #[inline(always)]
            fn span(words: &[Self]) -> Span {
                let add = |(sizes, signs): (Self, Self), &x: &Self| (sizes | (x ^ (x >> (Self::BITS - 1))), signs | x);
                let (sizes, signs) = words.iter().fold((0, 0), add);
                Span { bits: (Self::BITS + 1 - sizes.leading_zeros()) as usize, negative: signs < 0, limbs: words.len() }
            }
        }
    )+};
}
words!(i8: I8, i16: I16, i32: I32, i64: I64);

impl<'a> Run<'a> {
    /// The entries of `size` bytes each in `bytes`, which are aligned for them.
    #[inline(always)]
    pub(crate) fn from_bytes(size: usize, bytes: &'a [u8]) -> Self {
        match size {
            1 => Self::I8(cast_slice(bytes)),
            2 => Self::I16(cast_slice(bytes)),
            4 => Self::I32(cast_slice(bytes)),
            8 => Self::I64(cast_slice(bytes)),
            _ => Self::Limbs { width: size / 8, limbs: cast_slice(bytes) },
        }
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        match_run!(self, words => words.len(),
            Self::Limbs { width, limbs } => limbs.len() / width,
            Self::Ragged { starts, .. } => starts.len() - 1)
    }

    /// The inverse of [`from_bytes`](Self::from_bytes), unless the entries differ in size.
    pub(crate) fn to_bytes(self) -> Option<(usize, &'a [u8])> {
        fn sized<T: Pod>(words: &[T]) -> (usize, &[u8]) {
            (size_of::<T>(), cast_slice(words))
        }
        match_run!(self, words => Some(sized(words)),
            Self::Limbs { width, limbs } => Some((8 * width, cast_slice(limbs))),
            Self::Ragged { .. } => None)
    }

    /// Where it starts in memory.
    pub(crate) fn address(self) -> usize {
        match_run!(self, words => words.as_ptr().addr(),
            Self::Limbs { limbs, .. } => limbs.as_ptr().addr(),
            Self::Ragged { starts, .. } => starts.as_ptr().addr())
    }

    #[inline(always)]
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        match_run!(self, words => Word::run(&words[range]),
            Self::Limbs { width, limbs } => Self::Limbs { width, limbs: &limbs[range.start * width..range.end * width] },
            Self::Ragged { starts, limbs } => Self::Ragged { starts: &starts[range.start..=range.end], limbs })
    }

    #[inline(always)]
    pub(crate) fn get(self, at: usize) -> Entry<'a> {
        match_run!(self, words => Entry::Word(widen(words[at])),
            Self::Limbs { width, limbs } => Entry::from_limbs(&limbs[at * width..][..width]),
            Self::Ragged { starts, limbs } => Entry::from_limbs(&limbs[starts[at]..starts[at + 1]]))
    }

    #[inline(always)]
    pub(crate) fn iter(self) -> impl ExactSizeIterator<Item = Entry<'a>> + Clone {
        (0..self.len()).map(
            #[inline(always)]
            move |at| self.get(at),
        )
    }

    #[inline(always)]
    pub(crate) fn span(self) -> Span {
        match_run!(self, words => Word::span(words),
            Self::Limbs { width: 2, limbs } => pair_span(cast_slice(limbs)),
            Self::Limbs { width, limbs } => Span::of_all(limbs.chunks_exact(width).map(Entry::from_limbs)),
            _ => Span::of_all(self.iter()))
    }

    /// Calls `visit` on each entry that is not zero, with its index, until it fails.
    #[inline(always)]
    pub(crate) fn try_nonzeros<E>(self, mut visit: impl FnMut(usize, Entry<'a>) -> Result<(), E>) -> Result<(), E> {
        const SKIP: usize = 32;
        for first in (0..self.len()).step_by(SKIP) {
            let part = self.slice(first..self.len().min(first + SKIP));
            let bytes: &[u8] = match_run!(part, words => cast_slice(words),
                Self::Limbs { limbs, .. } => cast_slice(limbs),
                Self::Ragged { starts, limbs } => cast_slice(&limbs[starts[0]..starts[starts.len() - 1]]));
            if bytes.iter().fold(0, |any, byte| any | byte) != 0 {
                match_run!(part,
                words => for (at, &word) in (first..).zip(words).filter(|(_, word)| **word != 0) {
                    visit(at, Entry::Word(widen(word)))?;
                },
                _ => for at in 0..part.len() {
                    match part.get(at) {
                        Entry::Word(0) => {}
                        entry => visit(first + at, entry)?,
                    }
                });
            }
        }
        Ok(())
    }

    /// Writes the low bits of each entry to `to`.
    #[inline(always)]
    pub(crate) fn copy_to<T: Word>(self, to: &mut [T]) {
        match_run!(self, words => to.iter_mut().zip(words).for_each(|(to, &x)| *to = T::truncate(widen(x))),
            Self::Limbs { width, limbs } => {
                to.iter_mut().zip(limbs.chunks_exact(width)).for_each(|(to, x)| *to = T::truncate(x[0] as i64));
            },
            _ => to.iter_mut().zip(self.iter()).for_each(|(to, x)| *to = T::truncate(x.limb(0) as i64)))
    }

    /// The entries, which fit `T`: borrowed if they are stored so, else copied to `buffer`.
    #[inline(always)]
    pub(crate) fn words<'b, T: Word>(self, buffer: &'b mut Vec<T>) -> &'b [T]
    where
        'a: 'b,
    {
        T::borrow(self).unwrap_or_else(
            #[inline(always)]
            || {
                buffer.resize(self.len(), T::default());
                self.copy_to(buffer);
                buffer
            },
        )
    }

    /// Writes the low `count` pieces of 32 bits of the first `len` entries: piece p of entry i at `p * stride + i`.
    #[inline(always)]
    pub(crate) fn spread(self, len: usize, count: usize, to: &mut [i32], stride: usize) {
        match_run!(self,
        words => for piece in 0..count {
            let (to, words) = (&mut to[piece * stride..][..len], &words[..len]);
            if piece == 0 {
                to.iter_mut().zip(words).for_each(|(to, x)| *to = x.as_());
            } else {
                let shift = if piece == 1 { 32 } else { 63 };
                to.iter_mut().zip(words).for_each(|(to, &x)| *to = (widen(x) >> shift) as i32);
            }
        },
        Self::Limbs { width, limbs } if count <= 2 * width => for piece in (0..count).step_by(2) {
            let mut column = [0; crate::kernel::MAX_TILE_COLS];
            let column = &mut column[..len];
                column.iter_mut().zip(limbs.chunks_exact(width)).for_each(|(limb, entry)| *limb = entry[piece / 2]);
            for half in 0..2.min(count - piece) {
                let to = &mut to[(piece + half) * stride..][..len];
                to.iter_mut().zip(&*column).for_each(|(to, limb)| *to = (limb >> (32 * half)) as i32);
            }
        },
        _ => for (i, entry) in self.iter().take(len).enumerate() {
            (0..count).for_each(|piece| to[piece * stride + i] = (entry.limb(piece / 2) >> (piece % 2 * 32)) as i32);
        })
    }
}

#[inline(always)]
fn widen<T: Word>(x: T) -> i64 {
    x.into()
}

/// The span of entries of two limbs, without a branch on each.
#[inline(always)]
fn pair_span(pairs: &[[u64; 2]]) -> Span {
    let (mut lows, mut highs, mut signs, mut long) = (0, 0, 0, 0);
    for &[low, high] in pairs {
        let sign = super::entry::extension(high);
        (lows, highs, signs) = (lows | (low ^ sign), highs | (high ^ sign), signs | sign);
        long += usize::from(high != super::entry::extension(low));
    }
    let sizes = u128::from(lows) | (u128::from(highs) << 64);
    Span { bits: 129 - sizes.leading_zeros() as usize, negative: signs != 0, limbs: pairs.len() + long }
}
