//! The working space of one small job.

/// Runs `work` on `len` copies of `fill`. They lie on the stack unless they are many.
///
/// An array takes time to fill, so there are three sizes.
#[inline(always)]
pub(crate) fn with_cells<E: Copy, T>(len: usize, fill: E, work: impl FnOnce(&mut [E]) -> T) -> T {
    const FEW: usize = 16;
    const SOME: usize = 64;
    const MANY: usize = 256;
    let mut few;
    let mut some;
    let mut many;
    let mut on_heap;
    let cells: &mut [E] = if len <= FEW {
        few = [fill; FEW];
        &mut few
    } else if len <= SOME {
        some = [fill; SOME];
        &mut some
    } else if len <= MANY && size_of::<E>() <= size_of::<u64>() {
        many = [fill; MANY];
        &mut many
    } else {
        on_heap = vec![fill; len];
        &mut on_heap
    };
    work(&mut cells[..len])
}
