//! Work that goes to the caller's rayon pool only when a plan has more than one thread.
//!
//! Each piece starts by asking whether the work was cancelled. A thread that waits for the pool may run the pieces of
//! another caller, so it lays its watch aside meanwhile.

use crate::kernel::os;
use crate::runtime::error::Result;
use crate::runtime::{memory, progress};
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

/// Work that takes fewer nanoseconds than this on one thread is not worth waking the pool for.
pub(crate) const PARALLEL_WORK: f64 = 250_000.0;

/// How many pieces each thread gets, so that one slow thread does not hold up the others.
const PIECES_PER_THREAD: usize = 8;

/// Common allocators keep no freed buffer of this many words for reuse.
const FRESH_WORDS: usize = 4 << 20;

/// The length of the pieces into which `threads` threads cut `len` items: a positive multiple of `unit`.
pub(crate) fn piece_len(len: usize, unit: usize, threads: usize) -> usize {
    let pieces = if threads > 1 { threads * PIECES_PER_THREAD } else { 1 };
    len.div_ceil(pieces).max(1).next_multiple_of(unit)
}

/// Runs `work` on every item and merges the answers, in order. With one thread the pool is never touched.
pub(crate) fn map_reduce<T: Send, R: Send + Default>(
    threads: usize,
    mut items: impl Iterator<Item = T>,
    work: impl Fn(T) -> Result<R> + Sync,
    merge: impl Fn(R, R) -> R,
) -> Result<R> {
    let mut merged = R::default();
    run(threads, &mut items, &work, &mut |answer| merged = merge(std::mem::take(&mut merged), answer))?;
    Ok(merged)
}

/// Runs `work` on every item.
pub(crate) fn for_each<T: Send>(
    threads: usize,
    mut items: impl Iterator<Item = T>,
    work: impl Fn(T) -> Result<()> + Sync,
) -> Result<()> {
    run(threads, &mut items, &work, &mut |()| ())
}

/// Work on one piece of a slice. It is given the index of the piece's first item.
pub(crate) type PieceWork<'a, T> = dyn Fn(usize, &mut [T]) -> Result<()> + Sync + 'a;

/// Cuts `items` into pieces of a multiple of `unit`, and runs `work` on each. One thread takes them as one piece.
#[inline]
pub(crate) fn for_each_piece<T: Send>(threads: usize, items: &mut [T], unit: usize, work: &PieceWork<T>) -> Result<()> {
    if threads <= 1 {
        progress::check()?;
        return work(0, items);
    }
    let len = piece_len(items.len(), unit, threads);
    for_each(threads, items.chunks_mut(len).enumerate(), |(index, piece)| work(index * len, piece))
}

/// Runs `work` on every item and keeps the answers, in order.
pub(crate) fn map<T: Send, R: Send>(
    threads: usize,
    mut items: impl Iterator<Item = T>,
    work: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let mut answers = Vec::with_capacity(items.size_hint().0);
    run(threads, &mut items, &work, &mut |answer| answers.push(answer))?;
    Ok(answers)
}

/// Runs `work`, which cannot fail and is not cancelled, on every item on the pool.
pub(crate) fn spread<T: Send>(items: impl Iterator<Item = T>, work: impl Fn(T) + Sync) {
    let work = |item| {
        work(item);
        Ok(())
    };
    progress::or_panic(|| for_each(usize::MAX, items, work));
}

/// Runs both, which cannot fail, on the pool.
pub(crate) fn join(first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
    fn join_erased(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        progress::under(None, || rayon::join(first, second));
    }
    let mut first = Some(first);
    let mut second = Some(second);
    join_erased(&mut || first.take().expect("it runs once")(), &mut || second.take().expect("it runs once")());
}

/// Runs `work` on a thread of the pool, unless there is only one thread.
///
/// A caller outside the pool sleeps and is woken for each of its parallel steps. Work of many short steps saves that here.
#[inline]
pub(crate) fn within_pool<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    if threads <= 1 {
        return work();
    }
    let watch = progress::current();
    let mut answer = None;
    join(|| answer = Some(progress::under(watch, work)), || ());
    answer.expect("the work has run")
}

/// A buffer of `len` zeros, which the threads write together.
#[inline]
pub(crate) fn zeroed(threads: usize, len: usize) -> Result<Vec<u64>> {
    // So long a buffer comes from the system with its pages untouched, and is zero already.
    if threads <= 1 || len >= FRESH_WORDS {
        return memory::zeroed(len);
    }
    let mut words = Vec::new();
    memory::reserve(&mut words, len)?;
    os::prefer_huge_pages(words.spare_capacity_mut());
    progress::under(None, || words.par_extend(rayon::iter::repeat_n(0, len)));
    Ok(words)
}

/// One item on its way through the pool.
enum Slot<T, R> {
    Waiting(T),
    Running,
    Done(R),
}

/// Gives `keep` the answer of `work` for each item, in order.
///
/// The closures are behind pointers, so that each is compiled once, and rayon only in [`on_pool`].
#[inline(never)]
fn run<T: Send, R: Send>(
    threads: usize,
    items: &mut dyn Iterator<Item = T>,
    work: &(dyn Fn(T) -> Result<R> + Sync),
    keep: &mut dyn FnMut(R),
) -> Result<()> {
    if threads <= 1 {
        for item in items {
            progress::check()?;
            keep(work(item)?);
        }
        return Ok(());
    }
    let mut slots = Vec::new();
    for item in items {
        slots.push(Mutex::new(Slot::Waiting(item)));
    }
    on_pool(slots.len(), &|at| {
        let mut slot = slots[at].lock().unwrap_or_else(PoisonError::into_inner);
        if let Slot::Waiting(item) = std::mem::replace(&mut *slot, Slot::Running) {
            *slot = Slot::Done(work(item)?);
        }
        Ok(())
    })?;
    for slot in slots {
        match slot.into_inner() {
            Ok(Slot::Done(answer)) => keep(answer),
            _ => unreachable!("the pool has run every item"),
        }
    }
    Ok(())
}

/// Runs `work` on each number below `count`, under this thread's watch.
fn on_pool(count: usize, work: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
    let watch = progress::current();
    let watched = |at| {
        progress::under(watch.clone(), || {
            progress::check()?;
            work(at)
        })
    };
    progress::under(None, || (0..count).into_par_iter().with_max_len(1).try_for_each(watched))
}

/// Cuts the first `len` items of each plane at the same places, and groups the pieces by place.
pub(crate) fn columns_of<'a, T: 'a>(
    planes: impl Iterator<Item = &'a mut [T]>,
    len: usize,
    piece: usize,
) -> impl Iterator<Item = (usize, Vec<&'a mut [T]>)> {
    let mut cutters: Vec<_> = planes.map(|plane| plane[..len].chunks_mut(piece)).collect();
    (0..len).step_by(piece).map(move |start| (start, cutters.iter_mut().filter_map(Iterator::next).collect()))
}
