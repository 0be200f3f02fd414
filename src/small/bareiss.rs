//! Elimination without fractions (Bareiss, 1968), on integers whose width grows as they do.
//!
//! A step replaces each entry a by (a·p − x·y)/q, where p is the pivot and q the pivot before it. The division is exact.
//! Write q = 2^s·d with d odd. The quotient by d is then a product with its inverse modulo 2^(64·w), so only the low w
//! limbs of each product are needed (Jebelean, 1993). With entries of b bits and a d of c bits:
//!
//! ```text
//! |a·p − x·y| ≤ 2^(2·b − 1)
//! |a·p − x·y|/|d| ≤ 2^(2·b − c), which fits 2·b − c + 2 bits
//! ```
//!
//! The width b is measured after each step, so a matrix whose minors stay short stays quick.

use super::cells::with_cells;
use super::goal::{Exchanges, Goal};
use crate::bigint::limbs::extend_with_zeros;
use crate::kernel::multiword::fixed::add_low_products;
use crate::kernel::wrapping_inverse;
use crate::matrix::{IntMatrix, IntView};
use crate::storage::{Entry, extension, negate};
use num_bigint::BigInt;
use smallvec::SmallVec;
use std::ops::Range;

/// A matrix with any right-hand sides beside it.
#[derive(Default)]
pub(super) struct Tableau {
    rows: usize,
    cols: usize,
    /// The limbs of each entry.
    width: usize,
    /// Every entry that is still needed fits this many bits, with its sign.
    bits: usize,
    limbs: SmallVec<[u64; 160]>,
    /// The last pivot, in `width` limbs.
    pivot: SmallVec<[u64; 16]>,
    exchanges: Exchanges,
}

impl Tableau {
    /// Copies blocks that stand side by side. The tableau is long, so it is filled where it lies.
    pub(super) fn load(&mut self, blocks: &[IntView]) {
        self.rows = blocks[0].nrows();
        self.cols = blocks.iter().map(|block| block.ncols()).sum();
        self.bits = blocks.iter().map(|block| block.span().bits).max().unwrap_or(1);
        // This is the width of the first step.
        self.width = (2 * self.bits + 1).div_ceil(64);
        extend_with_zeros(&mut self.limbs, self.rows * self.cols * self.width);
        let mut first_col = 0;
        for block in blocks {
            block.write_limbs(self.width, &mut self.limbs[first_col * self.width..], self.cols);
            first_col += block.ncols();
        }
        self.pivot.resize(self.width, 0);
        self.pivot[0] = 1;
    }

    /// Eliminates with pivots in the first `unknowns` columns, and gives their number.
    ///
    /// That is the rank for a triangle. The other goals end at the first column that has no pivot.
    pub(super) fn eliminate(&mut self, unknowns: usize, goal: Goal) -> usize {
        for col in 0..unknowns {
            let rank = self.exchanges.len();
            let Some(found) = (rank..self.rows).find(|&row| !is_zero(self.entry(row, col))) else {
                if goal == Goal::Triangle { continue } else { break }
            };
            self.exchanges.bring_up(found, &mut self.limbs, self.cols * self.width);

            let previous = Entry::from_limbs(&self.pivot);
            let twos = trailing_zeros(&self.pivot);
            // The bits of the odd part's size are at least those with its sign, less one.
            let odd_bits = (previous.bits() - twos - 1).max(1);
            let is_triangle = goal == Goal::Triangle;
            if !is_triangle || rank + 1 < self.rows {
                self.widen(
                    (2 * self.bits + 2).saturating_sub(odd_bits).div_ceil(64),
                    if is_triangle { rank } else { 0 },
                );
            }
            let step = Step { row: rank, col, twos, goal };
            match self.width {
                1 => self.clear(1, step),
                2 => self.clear(2, step),
                3 => self.clear(3, step),
                4 => self.clear(4, step),
                5 => self.clear(5, step),
                6 => self.clear(6, step),
                width => self.clear(width, step),
            }
        }
        self.exchanges.len()
    }

    fn entry(&self, row: usize, col: usize) -> &[u64] {
        &self.limbs[(row * self.cols + col) * self.width..][..self.width]
    }

    /// Gives each entry at least so many limbs, from `first_row` on. The rows before that are not needed again.
    fn widen(&mut self, width: usize, first_row: usize) {
        let old = self.width;
        if width <= old {
            return;
        }
        let len = self.rows * self.cols;
        extend_with_zeros(&mut self.limbs, len * width);
        let limbs = &mut self.limbs[..];
        for at in (first_row * self.cols..len).rev() {
            let sign = extension(limbs[at * old + old - 1]);
            if old == 1 {
                limbs[at * width] = limbs[at];
            } else {
                limbs.copy_within(at * old..(at + 1) * old, at * width);
            }
            limbs[at * width + old] = sign;
            limbs[at * width + old + 1..(at + 1) * width].iter_mut().for_each(|limb| *limb = sign);
        }
        self.pivot.resize(width, extension(self.pivot[old - 1]));
        self.width = width;
    }

    /// Clears the column of a pivot. It is inlined for each small `width`, which is that of the tableau.
    #[inline(always)]
    fn clear(&mut self, width: usize, Step { row, col, twos, goal }: Step) {
        with_cells(
            5 * width,
            0,
            #[inline(always)]
            |work| {
                let (inverse, work) = work.split_at_mut(width);
                let (scaled_pivot, work) = work.split_at_mut(width);
                let (factor, work) = work.split_at_mut(width);
                let (sum, significant) = work.split_at_mut(width);
                let row_len = self.cols * width;
                let (above, rest) = self.limbs.split_at_mut(row * row_len);
                let (pivot_row, below) = rest.split_at_mut(row_len);
                let pivot_place = col * width..(col + 1) * width;
                let pivot = &mut self.pivot[..width];

                sum.copy_from_slice(pivot);
                pivot.swap_with_slice(&mut pivot_row[pivot_place.clone()]);
                let above = if goal == Goal::Triangle { &mut [] } else { above };
                if above.is_empty() && below.is_empty() {
                    return;
                }
                shift_right(sum, twos);
                invert_odd(sum, inverse, factor);
                add_low_products(scaled_pivot, [(pivot, inverse)]);
                negate(inverse);

                let first = if goal == Goal::Adjugate { 0 } else { pivot_place.end };
                for target in above.chunks_exact_mut(row_len).chain(below.chunks_exact_mut(row_len)) {
                    factor.fill(0);
                    add_low_products(factor, [(&target[pivot_place.clone()], inverse)]);
                    target[pivot_place.clone()].fill(0);
                    let skips_zeros = width > 2 && is_zero(factor);
                    for (entry, other) in
                        target[first..].chunks_exact_mut(width).zip(pivot_row[first..].chunks_exact(width))
                    {
                        if skips_zeros && is_zero(entry) {
                            continue;
                        }
                        sum.fill(0);
                        add_low_products(sum, [(entry, scaled_pivot), (factor, other)]);
                        shift_right(sum, twos);
                        let sign = extension(sum[width - 1]);
                        for ((limb, seen), &new) in entry.iter_mut().zip(&mut *significant).zip(&*sum) {
                            *limb = new;
                            *seen |= new ^ sign;
                        }
                    }
                }
                let bits = Entry::from_limbs(significant).bits();
                // The pivot's own row is needed again, except in a triangle.
                self.bits = if goal == Goal::Triangle { bits } else { bits.max(self.bits) };
            },
        );
    }

    /// The determinant of a square matrix that had a pivot in every column.
    pub(super) fn det(&self) -> BigInt {
        let pivot = Entry::from_limbs(&self.pivot).to_bigint();
        if self.exchanges.is_odd() { -pivot } else { pivot }
    }

    /// The adjugate, after elimination with that goal.
    pub(super) fn adjugate(&mut self) -> IntMatrix {
        self.exchanges.undo_on_columns(|col, other| {
            for row in self.limbs.chunks_exact_mut(self.cols * self.width) {
                let (left, right) = row.split_at_mut(other * self.width);
                left[col * self.width..][..self.width].swap_with_slice(&mut right[..self.width]);
            }
        });
        self.numerators(0..self.cols)
    }

    /// These columns, with the sign of the exchanges of rows. It uses up the tableau.
    pub(super) fn numerators(&mut self, cols: Range<usize>) -> IntMatrix {
        let row_len = cols.len() * self.width;
        for row in 0..self.rows {
            let start = (row * self.cols + cols.start) * self.width;
            self.limbs.copy_within(start..start + row_len, row * row_len);
        }
        let is_odd = self.exchanges.is_odd();
        let limbs = &mut self.limbs[..self.rows * row_len];
        if is_odd {
            limbs.chunks_exact_mut(self.width).for_each(negate);
        }
        IntMatrix::of_limbs(self.rows, cols.len(), self.width, limbs)
    }
}

/// One step of the elimination.
#[derive(Clone, Copy)]
struct Step {
    /// The place of the pivot.
    row: usize,
    col: usize,
    /// The exponent of 2 in the pivot before it.
    twos: usize,
    goal: Goal,
}

#[inline(always)]
fn is_zero(limbs: &[u64]) -> bool {
    limbs.iter().all(|&limb| limb == 0)
}

fn trailing_zeros(limbs: &[u64]) -> usize {
    let zero_limbs = limbs.iter().take_while(|&&limb| limb == 0).count();
    64 * zero_limbs + limbs[zero_limbs].trailing_zeros() as usize
}

/// Divides an integer in two's complement by 2^`bits`.
#[inline(always)]
fn shift_right(limbs: &mut [u64], bits: usize) {
    let top = limbs.len() - 1;
    if top > 0 {
        for _ in 0..bits / 64 {
            for at in 0..top {
                limbs[at] = limbs[at + 1];
            }
            limbs[top] = extension(limbs[top]);
        }
    }
    for at in 0..top {
        limbs[at] = (((u128::from(limbs[at + 1]) << 64) | u128::from(limbs[at])) >> (bits % 64)) as u64;
    }
    limbs[top] = (limbs[top] as i64 >> (bits % 64)) as u64;
}

/// Writes the inverse of an odd number modulo the range of its limbs, a limb at a time (Hensel's division).
#[inline(always)]
fn invert_odd(odd: &[u64], inverse: &mut [u64], remainder: &mut [u64]) {
    let word_inverse = wrapping_inverse(odd[0]);
    // This is odd·inverse − 1, and each limb of the inverse clears one of its limbs.
    remainder.fill(u64::MAX);
    for at in 0..odd.len() {
        inverse[at] = remainder[at].wrapping_neg().wrapping_mul(word_inverse);
        let mut carry = 0;
        for (limb, &factor) in remainder[at..].iter_mut().zip(odd) {
            let total = u128::from(factor) * u128::from(inverse[at]) + u128::from(*limb) + carry;
            *limb = total as u64;
            carry = total >> 64;
        }
    }
}
