//! Proved bounds on the entries of a product.

use crate::IntView;
use crate::kernel::Isa;
use crate::storage::Run;

/// Added to every logarithm. It exceeds their rounding errors for any width that fits in memory.
const ROUNDING: f64 = 1.0 / 1024.0;

/// Leading bits of an entry that enter a norm.
const NORM_BITS: usize = 16;

/// Squares of at most 2^15 + 1 in size can be summed this many times in a `u64`.
const NORM_TERMS: usize = u32::MAX as usize;

/// No entry of the product is larger in size than 2^`log2`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Bound {
    pub(crate) log2: f64,
}

impl Bound {
    /// `terms` products of entries of these widths.
    pub(crate) fn from_widths(terms: usize, left_bits: usize, right_bits: usize) -> Self {
        Self { log2: (terms.max(1) as f64).log2() + (left_bits + right_bits - 2) as f64 + ROUNDING }
    }

    /// The lesser of this bound and Cauchy and Schwarz's: the longest row of `a` times the longest column of `b`.
    pub(crate) fn tightened(self, isa: Isa, a: IntView, b: IntView) -> Self {
        if a.ncols() > NORM_TERMS {
            return self;
        }
        let (a_shift, b_shift) = (a.span().bits.saturating_sub(NORM_BITS), b.span().bits.saturating_sub(NORM_BITS));
        let (row, column) = isa.vectorize(
            #[inline(always)]
            || {
                let (mut tops, mut row, mut columns) = (Vec::new(), 1, vec![0u64; b.ncols()]);
                for run in a.runs() {
                    row = row.max(squares(run, a_shift, &mut tops).sum());
                }
                for run in b.runs() {
                    columns.iter_mut().zip(squares(run, b_shift, &mut tops)).for_each(|(sum, square)| *sum += square);
                }
                (row, columns.into_iter().fold(1, u64::max))
            },
        );
        let log2 = ((row as f64).log2() + (column as f64).log2()) / 2.0 + (a_shift + b_shift) as f64 + ROUNDING;
        Self { log2: log2.min(self.log2) }
    }

    /// A width in two's complement that holds every entry.
    pub(crate) fn bits(self) -> usize {
        self.log2 as usize + 2
    }
}

/// For each entry x, an upper bound on (x / 2^shift)².
#[inline(always)]
fn squares<'a>(run: Run, shift: usize, tops: &'a mut Vec<i64>) -> impl Iterator<Item = u64> + 'a {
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
