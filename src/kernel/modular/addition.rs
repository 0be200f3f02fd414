//! Sums and differences of blocks of balanced residues.

use super::modulus::WordModulus;
use super::multiplier::ModularKernel;
use super::residue::Residue;
use crate::kernel::block::{Block, BlockMut};
use crate::kernel::prefetch::prefetch;

/// The rows of a block lie too far apart for the CPU to foresee, so each is asked for this many rows ahead.
const PREFETCHED_ROWS: usize = 2;

/// Whether a term is added or subtracted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

/// The ends of the range of balanced residues, and the modulus, in the type of a residue. The modulus may have wrapped.
#[derive(Clone, Copy)]
struct Ends<T> {
    least: T,
    greatest: T,
    modulus: T,
}

impl<T: Residue> Ends<T> {
    #[inline(always)]
    fn of(modulus: WordModulus) -> Self {
        let least = modulus.half.wrapping_neg() as i64;
        let greatest = ((modulus.value - 1) / 2) as i64;
        Self { least: T::wrap(least), greatest: T::wrap(greatest), modulus: T::wrap(modulus.value as i64) }
    }

    /// Computes x ± y. The sum itself may wrap, so x is compared with an end of the range that y has moved inwards.
    #[inline(always)]
    fn add(self, x: T, sign: Sign, y: T) -> T {
        let zero = T::zeroed();
        let step = if sign == Sign::Plus { y } else { zero.wrapping_sub(&y) };
        let rises = if sign == Sign::Plus { y > zero } else { y < zero };
        let is_over = rises & (x > self.greatest.wrapping_sub(&step));
        let is_under = !rises & (x < self.least.wrapping_sub(&step));
        let sum = x.wrapping_add(&step);
        let sum = sum.wrapping_sub(&if is_over { self.modulus } else { zero });
        sum.wrapping_add(&if is_under { self.modulus } else { zero })
    }
}

impl ModularKernel {
    /// Sets `sum` to x ± y. An operand that is `None` is `sum` itself.
    pub(crate) fn add<T: Residue>(&self, mut sum: BlockMut<T>, x: Option<Block<T>>, sign: Sign, y: Option<Block<T>>) {
        let ends = Ends::of(self.modulus);
        self.isa.vectorize(
            #[inline(always)]
            || {
                for i in 0..sum.rows {
                    if i + PREFETCHED_ROWS < sum.rows {
                        for block in [Some(sum.as_block()), x, y].into_iter().flatten() {
                            prefetch(block.row(i + PREFETCHED_ROWS));
                        }
                    }
                    let x = x.map(|x| x.row(i));
                    let y = y.map(|y| y.row(i));
                    // Each arm has a constant sign.
                    match sign {
                        Sign::Plus => add_row(ends, sum.row(i), x, Sign::Plus, y),
                        Sign::Minus => add_row(ends, sum.row(i), x, Sign::Minus, y),
                    }
                }
            },
        );
    }

    /// Sets `negated` to −x, and tells whether any entry is not 0.
    pub(crate) fn negate<T: Residue>(&self, mut negated: BlockMut<T>, x: Block<T>) -> bool {
        let ends = Ends::<T>::of(self.modulus);
        self.isa.vectorize(
            #[inline(always)]
            || {
                let mut has_entries = false;
                for i in 0..x.rows {
                    for (to, &entry) in negated.row(i).iter_mut().zip(x.row(i)) {
                        *to = ends.add(T::zeroed(), Sign::Minus, entry);
                        has_entries |= entry != T::zeroed();
                    }
                }
                has_entries
            },
        )
    }
}

#[inline(always)]
fn add_row<T: Residue>(ends: Ends<T>, sums: &mut [T], x: Option<&[T]>, sign: Sign, y: Option<&[T]>) {
    match (x, y) {
        (Some(x), Some(y)) => {
            for ((sum, &x), &y) in sums.iter_mut().zip(x).zip(y) {
                *sum = ends.add(x, sign, y);
            }
        }
        (None, Some(y)) => {
            for (sum, &y) in sums.iter_mut().zip(y) {
                *sum = ends.add(*sum, sign, y);
            }
        }
        (Some(x), None) => {
            for (sum, &x) in sums.iter_mut().zip(x) {
                *sum = ends.add(x, sign, *sum);
            }
        }
        (None, None) => unreachable!("a block is never added to itself"),
    }
}
