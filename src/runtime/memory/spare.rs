//! Short-lived buffers that a thread reuses, so that the allocator does not give their pages back between uses.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// A thread keeps at most this many buffers, of at most this many words: 4 MiB.
const BUFFERS: usize = 64;
pub(super) const WORDS: usize = 8 << 10;

/// A shorter buffer is left to the allocator.
const SHORTEST: usize = 64;

/// The words in a cache line.
const LINE: usize = 8;

thread_local! {
    static IDLE: RefCell<Vec<Vec<u64>>> = const { RefCell::new(Vec::new()) };
}

/// At least `len` words of arbitrary content, in one of this thread's idle buffers if it has any.
#[inline]
pub(super) fn take(len: usize) -> Vec<u64> {
    let mut words = IDLE.with_borrow_mut(Vec::pop).unwrap_or_default();
    if words.len() < len {
        words.resize(len, 0);
    }
    if cfg!(test) {
        // This makes a test fail if the code counts on zeros.
        words.fill(0xffff_a5a5_a5a5_a5a5);
    }
    words
}

/// Keeps a buffer of at most [`WORDS`] words for a later [`take`].
#[inline]
pub(super) fn give(words: Vec<u64>) {
    // While a thread ends, the buffer is simply freed.
    let _ = IDLE.try_with(|idle| {
        let mut idle = idle.borrow_mut();
        if idle.len() < BUFFERS {
            idle.push(words);
        }
    });
}

/// Words whose first contents are arbitrary.
#[derive(Debug)]
pub(crate) struct Spare {
    words: Vec<u64>,
    skip: usize,
    len: usize,
}

impl Spare {
    /// A buffer of `len` words. A long one is aligned to cache lines.
    pub(crate) fn new(len: usize) -> Self {
        if len < SHORTEST {
            return Self { words: vec![0; len], skip: 0, len };
        }
        let words = take(len + LINE - 1);
        Self { skip: words.as_ptr().addr().wrapping_neg() / size_of::<i64>() % LINE, words, len }
    }
}

impl Clone for Spare {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.len);
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Spare {
    type Target = [i64];

    #[inline(always)]
    fn deref(&self) -> &[i64] {
        bytemuck::cast_slice(&self.words[self.skip..][..self.len])
    }
}

impl DerefMut for Spare {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [i64] {
        bytemuck::cast_slice_mut(&mut self.words[self.skip..][..self.len])
    }
}

impl Drop for Spare {
    fn drop(&mut self) {
        if (SHORTEST..=WORDS).contains(&self.words.len()) {
            give(std::mem::take(&mut self.words));
        }
    }
}
