//! The system calls behind memory limits and large buffers.

/// The smaller of the machine's memory and the limit on this process's address space, where the system tells.
#[cfg(unix)]
pub(crate) fn memory_size() -> Option<u64> {
    let mut space = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: `sysconf` takes no pointer, and `getrlimit` writes one `rlimit` or nothing.
    let (pages, page_size) = unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut space);
        (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE))
    };
    let machine = u64::try_from(pages).ok()?.saturating_mul(u64::try_from(page_size).ok()?);
    u64::try_from(u128::from(machine).min(space.rlim_cur as u128)).ok()
}

#[cfg(not(unix))]
pub(crate) fn memory_size() -> Option<u64> {
    None
}

/// Asks for huge pages under a large buffer: one page fault then serves 2 MiB, not 4 KiB.
#[cfg(target_os = "linux")]
#[inline]
pub(crate) fn prefer_huge_pages<T>(buffer: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let (start, bytes) = (buffer.as_mut_ptr().cast::<u8>(), size_of_val(buffer));
    if bytes >= 2 * HUGE_PAGE {
        let skip = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
        let len = (bytes - skip) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies inside the buffer, and this advice changes no content. A refusal is harmless.
        unsafe { libc::madvise(start.add(skip).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages<T>(_buffer: &mut [T]) {}
