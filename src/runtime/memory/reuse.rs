//! A buffer that a caller has given up, for the result of the job that replaces it.

use std::cell::Cell;

thread_local! {
    static OFFERED: Cell<Vec<u64>> = const { Cell::new(Vec::new()) };
}

/// Runs `job`, whose first result of a suitable size on this thread takes `buffer` in place of a new one.
pub(crate) fn offering<T>(buffer: Vec<u64>, job: impl FnOnce() -> T) -> T {
    OFFERED.set(buffer);
    let result = job();
    OFFERED.take();
    result
}

/// The offered buffer, as `len` words of arbitrary content, if it has room for them and is not much larger.
#[inline]
pub(crate) fn take(len: usize) -> Option<Vec<u64>> {
    let mut buffer = OFFERED.try_with(Cell::take).ok()?;
    if !(len..=2 * len).contains(&buffer.capacity()) {
        OFFERED.set(buffer);
        return None;
    }
    buffer.resize(len, 0);
    Some(buffer)
}
