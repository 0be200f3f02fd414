//! Upper bounds on Euclidean norms, from the leading bits of the entries.

use super::{Run, Span};
use crate::kernel::Isa;

/// Added to every logarithm. It exceeds their rounding errors for any width that fits in memory.
pub(crate) const ROUNDING: f64 = 1.0 / 1024.0;

/// Leading bits of an entry that enter a norm.
pub(crate) const NORM_BITS: usize = 16;

/// Squares of at most 2^15 + 1 in size can be summed this many times in a `u64`.
pub(crate) const NORM_TERMS: usize = u32::MAX as usize;

/// At least log2 of the norm of `run`.
pub(crate) fn log2(isa: Isa, run: Run, span: Span) -> f64 {
    let (shift, mut tops, mut sum) = (span.bits.saturating_sub(NORM_BITS), Vec::new(), 1u128);
    isa.vectorize(
        #[inline(always)]
        || {
            for start in (0..run.len()).step_by(1024) {
                sum +=
                    u128::from(squares(run.slice(start..run.len().min(start + 1024)), shift, &mut tops).sum::<u64>());
            }
        },
    );
    (sum as f64).log2() / 2.0 + shift as f64 + ROUNDING
}

/// For each entry x, an upper bound on (x / 2^shift)².
#[inline(always)]
pub(crate) fn squares<'a>(run: Run, shift: usize, tops: &'a mut Vec<i64>) -> impl Iterator<Item = u64> + 'a {
    tops.resize(run.len(), 0);
    let mut rest = shift;
    if matches!(run, Run::Limbs { .. } | Run::Ragged { .. }) {
        tops.iter_mut().zip(run.iter()).for_each(|(top, entry)| *top = entry.window(shift) as i64);
        rest = 0;
    } else {
        run.copy_to(tops);
    }
    tops.iter().map(move |top| u64::from(((top >> rest) as i32).unsigned_abs() + u32::from(shift > 0)).pow(2))
}
