//! Runs the loops of `storage` on the instruction set of the process.
//!
//! Conversions and scans are wanted inside vectorised loops all over the crate. If they were inlined there, each would
//! be compiled again for every caller, stored form and instruction set. So one that works on a whole row is a function
//! that is never inlined, and that picks its own instruction set here. Every instruction set gives the same results.

use crate::kernel::Isa;

/// A row of fewer entries fills no vector, so it is not worth the call of a function that is compiled for vectors.
const SHORT_ROW: usize = 8;

/// Runs `work`, which must be `#[inline(always)]`, in a function that is compiled for the current instruction set.
#[inline(always)]
pub(super) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    // An unknown `EXACTMAT_ISA` is reported when a context is made. Reading and storing entries need no context.
    Isa::current_or_portable().vectorize(work)
}

/// As [`vectorized`], for work on a row of `len` entries that may be very short.
#[inline(always)]
pub(super) fn vectorized_if_long<R>(len: usize, work: impl FnOnce() -> R) -> R {
    if len < SHORT_ROW { work() } else { vectorized(work) }
}
