//! Working buffers, aligned to cache lines and reused, because a fresh page costs more than the work done in it.

use crate::Result;
use bytemuck::Pod;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

/// The most that idle buffers hold on to.
const POOL_BYTES: usize = 96 << 20;
const POOL_BUFFERS: usize = 32;

/// Words in a cache line.
const LINE: usize = 8;

/// Idle buffers, oldest first. Only ever tried, never waited for, so neither contention nor a fork can block on it.
static POOL: Mutex<Vec<Vec<u64>>> = Mutex::new(Vec::new());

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
        let idle = POOL.try_lock().ok().and_then(|mut pool| {
            let fitting = pool.iter().enumerate().filter(|(_, words)| (needed..=2 * needed).contains(&words.len()));
            let (best, _) = fitting.rev().min_by_key(|(_, words)| words.len())?;
            Some(pool.remove(best))
        });
        let mut words = idle.map_or_else(|| super::zeroed(needed), Ok)?;
        if cfg!(test) {
            // So that a test fails if the code counts on zeros.
            words.fill(0xa5a5_a5a5_a5a5_a5a5);
        }
        let skip = words.as_ptr().addr().wrapping_neg() / 8 % LINE;
        Ok(Self { words, skip, len, item: PhantomData })
    }
}

impl<T: Pod> Deref for Scratch<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &bytemuck::cast_slice(&self.words[self.skip..])[..self.len]
    }
}

impl<T: Pod> DerefMut for Scratch<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut bytemuck::cast_slice_mut(&mut self.words[self.skip..])[..self.len]
    }
}

impl<T> Drop for Scratch<T> {
    fn drop(&mut self) {
        if 8 * self.words.len() <= POOL_BYTES
            && let Ok(mut pool) = POOL.try_lock()
        {
            pool.push(std::mem::take(&mut self.words));
            while pool.len() > POOL_BUFFERS || 8 * pool.iter().map(Vec::len).sum::<usize>() > POOL_BYTES {
                pool.remove(0);
            }
        }
    }
}
