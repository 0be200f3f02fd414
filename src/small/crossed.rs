//! Elimination modulo up to 2^50 on rows of floats, in vectors, with one inversion in all.
//!
//! Step r multiplies the other rows by its pivot d_r, in place of dividing its own row. With the scales c_0 = 1 and
//! c_(r+1) = c_r·d_r:
//!
//! ```text
//! det = ±c_n/(c_1·…·c_(n−1))
//! row r of the reduced form has been multiplied by c_n/c_r
//! ```
//!
//! If the last scale is no unit, the modulus is composite and the job is left to the general route.

use super::cells::with_cells;
use super::goal::{Exchanges, Goal, Scales, Wanted};
use super::rings::WordResidues;
use crate::kernel::{CrossKernel, CrossPivot, Isa, to_float, to_integer};
use crate::matrix::{IntMatrix, IntView, to_floats};

/// No side of a matrix here is longer than this.
pub(super) const MOST_SIDE: usize = 64;

/// A ring of residues of one word, with the kernel for its modulus.
#[derive(Clone, Copy)]
pub(super) struct Crossing<R> {
    ring: R,
    isa: Isa,
    kernel: CrossKernel,
}

/// Rows of floats. One more row, of zeros, follows them.
struct Rows<'a> {
    floats: &'a mut [f64],
    height: usize,
    stride: usize,
    exchanges: Exchanges,
}

impl<R: WordResidues> Crossing<R> {
    /// Gives `None` if there is no kernel for the modulus.
    #[inline(always)]
    pub(super) fn new(isa: Isa, ring: R) -> Option<Self> {
        Some(Self { ring, isa, kernel: CrossKernel::new(isa, ring.modulus())? })
    }

    /// Runs `read` on the scales of the triangular form of `a`, and on whether its rows were exchanged an odd number of times.
    #[inline(always)]
    pub(super) fn with_triangle<T>(mut self, a: IntView, read: impl FnOnce(&mut R, Scales<R>, bool) -> T) -> T {
        self.with_rows(a, a.ncols(), |this, rows, scales| {
            let rank = this.eliminate(rows, a.ncols(), Goal::Triangle, scales);
            read(&mut this.ring, Scales(&scales[..=rank]), rows.exchanges.is_odd())
        })
    }

    /// The residues of a⁻¹·b, or of adj(a)·b. The identity stands for a `b` that is `None`.
    #[inline(never)]
    pub(super) fn solution(mut self, a: IntView, b: Option<IntView>, wanted: Wanted) -> Option<IntMatrix> {
        let n = a.nrows();
        let (goal, cols) = b.map_or((Goal::Adjugate, 0..n), |b| (Goal::Solution, n..n + b.ncols()));
        self.with_rows(a, cols.end, |this, rows, scales| {
            if let Some(b) = b {
                for (row, sides) in rows.floats.chunks_exact_mut(rows.stride).zip(b.runs()) {
                    row[n..].iter_mut().zip(sides.iter()).for_each(|(to, side)| *to = to_float(side.limb(0) as i64));
                }
            }
            if this.eliminate(rows, n, goal, scales) < n {
                return None;
            }
            let (inverse, multiple) =
                Scales(scales).inverse_and_multiple(&mut this.ring, wanted, rows.exchanges.is_odd())?;
            let common = this.ring.mul(inverse, multiple);
            let (floats, zeros) = rows.floats.split_at_mut(n * rows.stride);
            for (row, &scale) in floats.chunks_exact_mut(rows.stride).zip(&*scales) {
                let factor = this.ring.mul(common, scale);
                let value = this.ring.balanced_word(factor) as f64;
                this.kernel.clear(row, &CrossPivot { row: zeros, col: 0, value, first_col: cols.start });
                if goal == Goal::Adjugate {
                    rows.exchanges.undo_on_columns(|col, other| row.swap(col, other));
                }
            }
            let words: &mut [i64] = bytemuck::cast_slice_mut(floats);
            for i in 0..n {
                for (j, col) in cols.clone().enumerate() {
                    words[i * cols.len() + j] = this.balanced(f64::from_bits(words[i * rows.stride + col] as u64));
                }
            }
            Some(IntMatrix::of_words(n, cols.len(), &words[..n * cols.len()]))
        })
    }

    /// Runs `work` on the entries of `a` in rows of at least `width` floats, and on room for the scales.
    #[inline(always)]
    fn with_rows<T>(
        &mut self,
        a: IntView,
        width: usize,
        work: impl FnOnce(&mut Self, &mut Rows, &mut [R::Element]) -> T,
    ) -> T {
        let height = a.nrows();
        let stride = width.next_multiple_of(self.kernel.lanes());
        with_cells((height + 1) * stride, 0.0, |floats| {
            to_floats(self.isa, a, &mut floats[..height * stride], stride);
            with_cells(height + 1, self.ring.one(), |scales| {
                work(self, &mut Rows { floats, height, stride, exchanges: Exchanges::default() }, scales)
            })
        })
    }

    /// The balanced residue of a float below 3·m/2 in size.
    #[inline(always)]
    fn balanced(&self, float: f64) -> i64 {
        let word = to_integer(float);
        let modulus = self.ring.modulus() as i64;
        let least = -(modulus >> 1);
        let word = if word < least { word + modulus } else { word };
        if word >= least + modulus { word - modulus } else { word }
    }

    /// Eliminates with pivots in the first `unknowns` columns, and gives their number.
    #[inline(never)]
    fn eliminate(&mut self, rows: &mut Rows, unknowns: usize, goal: Goal, scales: &mut [R::Element]) -> usize {
        let Rows { height, stride, .. } = *rows;
        for col in 0..unknowns {
            let rank = rows.exchanges.len();
            let mut entries = (rank..height).map(|row| (row, self.balanced(rows.floats[row * stride + col])));
            let Some((found, value)) = entries.find(|&(_, value)| value != 0) else {
                if goal == Goal::Triangle { continue } else { break }
            };
            rows.exchanges.bring_up(found, rows.floats, stride);
            let element = self.ring.of_word(value);
            scales[rank + 1] = self.ring.mul(scales[rank], element);

            let (above, rest) = rows.floats[..height * stride].split_at_mut(rank * stride);
            let (row, below) = rest.split_at_mut(stride);
            // The column of the identity has c_r in this row, and zeros elsewhere. With d_r + c_r in the pivot's place,
            // each other entry x of the column becomes d_r·x − x·(d_r + c_r) = −x·c_r, as a 0 of the identity would.
            let scale = if goal == Goal::Adjugate { self.ring.balanced_word(scales[rank]) } else { 0 };
            if goal == Goal::Adjugate {
                row[col] = self.balanced((value + scale) as f64) as f64;
            }
            let first_col = if goal == Goal::Adjugate { 0 } else { col + 1 };
            let pivot = CrossPivot { row, col, value: value as f64, first_col };
            if goal != Goal::Triangle && rank > 0 {
                self.kernel.clear(above, &pivot);
            }
            if !below.is_empty() {
                self.kernel.clear(below, &pivot);
            }
            row[col] = scale as f64;
        }
        rows.exchanges.len()
    }
}
