//! Working buffers, aligned to cache lines and taken from the pool. A short one comes from its own thread.

use super::{pool, spare};
use crate::runtime::error::Result;
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

/// Words in a cache line.
const LINE: usize = 8;

/// A buffer whose first contents are arbitrary.
pub(crate) struct Scratch<T> {
    words: Vec<u64>,
    skip: usize,
    len: usize,
    item: PhantomData<T>,
}

impl<T: Pod> Scratch<T> {
    pub(crate) fn new(len: usize) -> Result<Self> {
        let needed = len.saturating_mul(size_of::<T>()).div_ceil(8) + LINE;
        let words = if needed <= spare::WORDS { spare::take(needed) } else { pool::take(needed, 2 * needed)? };
        let skip = words.as_ptr().addr().wrapping_neg() / 8 % LINE;
        Ok(Self { words, skip, len, item: PhantomData })
    }
}

impl<T: Pod> Deref for Scratch<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        cast_slice(&cast_slice::<u64, u8>(&self.words[self.skip..])[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Scratch<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        cast_slice_mut(&mut cast_slice_mut::<u64, u8>(&mut self.words[self.skip..])[..self.len * size_of::<T>()])
    }
}

impl<T> Drop for Scratch<T> {
    fn drop(&mut self) {
        let words = std::mem::take(&mut self.words);
        if words.len() <= spare::WORDS { spare::give(words) } else { pool::give(words) }
    }
}
