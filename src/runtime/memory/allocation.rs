//! Allocation that fails with an error instead of an abort.

use super::limit::{Bytes, limit, require};
use crate::kernel::os;
use crate::runtime::error::{Error, ErrorKind, Result};
use smallvec::{Array, SmallVec};

/// A buffer of `len` zeros.
#[inline]
pub(crate) fn zeroed<T: bytemuck::Pod>(len: usize) -> Result<Vec<T>> {
    // Below this size `calloc` is slower than `malloc`, and the limit cannot matter.
    if len <= 1024 / size_of::<T>() {
        return Ok(std::iter::repeat_n(T::zeroed(), len).collect());
    }
    let bytes = len as f64 * size_of::<T>() as f64;
    require("a buffer", bytes, None)?;
    let mut buffer = bytemuck::try_zeroed_vec(len).map_err(|()| exhausted(bytes))?;
    os::prefer_huge_pages(&mut buffer);
    Ok(buffer)
}

/// Makes room for `more` items.
#[inline]
pub(crate) fn reserve<T>(buffer: &mut Vec<T>, more: usize) -> Result<()> {
    if buffer.capacity() - buffer.len() >= more {
        return Ok(());
    }
    let bytes = (buffer.len() as f64 + more as f64) * size_of::<T>() as f64;
    require("a buffer", bytes, None)?;
    buffer.try_reserve(more).map_err(|_| exhausted(bytes))
}

/// As [`reserve`], for a buffer whose first items lie inside it. It grows as a `Vec` does.
#[inline]
pub(crate) fn reserve_small<A: Array>(buffer: &mut SmallVec<A>, more: usize) -> Result<()> {
    #[inline(never)]
    fn grow<A: Array>(buffer: &mut SmallVec<A>, more: usize) -> Result<()> {
        let mut items = std::mem::take(buffer).into_vec();
        let outcome = reserve(&mut items, more);
        *buffer = items.into();
        outcome
    }
    if buffer.capacity() - buffer.len() >= more { Ok(()) } else { grow(buffer, more) }
}

/// Refuses `what` unless `bytes` can be had right now. It guards code whose own allocations would abort.
pub(crate) fn probe(what: impl std::fmt::Display, bytes: f64, user: Option<u64>) -> Result<()> {
    require(what, bytes, user)?;
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes as usize);
    // An allocation that is never used could be optimised away.
    std::hint::black_box(&trial);
    outcome.map_err(|_| exhausted(bytes))
}

fn exhausted(bytes: f64) -> Error {
    let bytes = Bytes(bytes);
    let limit = Bytes(limit(None));
    Error::new(ErrorKind::Limit, format!("no room is left for {bytes} more under the memory limit of {limit}"))
}
