//! The blocked driver: the loops around the micro-kernel, which exist once (Goto and van de Geijn, 2008).
//!
//! A block of panels stays in the second-level cache while every tile row of the left operand passes over it.

use super::isa::{Isa, with_simd};
use super::micro::{
    Factors, Kernel, Lane, MAX_TILE_COLS, Side, Tile, accumulate, load_residues, store_residues, with_kernel, zero_tile,
};
use super::reducer::Reducer;
use super::simd::Simd;
use num_traits::{WrappingAdd, WrappingShl};
use std::ops::Range;

/// Steps in one pass: a tile's rows then take at most 32 KiB, the first-level cache.
const PASS_STEPS: usize = 1024;

/// Cells in a block of panels: 512 KiB, which leaves room in the second-level cache for the rows.
const BLOCK_CELLS: usize = 128 << 10;

/// Packed operands, laid out as the micro-kernel's contract says.
#[derive(Clone, Copy)]
pub(crate) struct Operands<'a> {
    pub(crate) left: &'a [i32],
    pub(crate) right: &'a [i32],
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    /// In cells.
    pub(crate) depth: usize,
}

/// What happens to the tile at (`row`, `col`) in one pass over the depth.
trait Pass<S: Simd> {
    fn run(&mut self, s: S, row: usize, col: usize, factors: Factors, steps: Range<usize>);
}

#[inline(always)]
fn drive<S: Simd>(s: S, operands: Operands, pass_steps: usize, mut pass: impl Pass<S>) {
    let Operands { left, right, rows, cols, depth } = operands;
    let width = 2 * S::LANES;
    let pass_steps = depth.div_ceil(depth.div_ceil(pass_steps.min(PASS_STEPS)));
    let block_cols = (BLOCK_CELLS / pass_steps / width).max(1) * width;
    for block in (0..cols).step_by(block_cols) {
        for start in (0..depth).step_by(pass_steps) {
            for row in (0..rows).step_by(S::ROWS) {
                for col in (block..cols.min(block + block_cols)).step_by(width) {
                    let factors = Factors { rows: &left[row * depth..], stride: depth, panel: &right[col * depth..] };
                    pass.run(s, row, col, factors, start..depth.min(start + pass_steps));
                }
            }
        }
    }
}

/// A pass that leaves residues in a row-major plane, and takes up those of the pass before.
struct Modular<'a, const SLOTS: usize> {
    reducer: Reducer,
    fold_steps: usize,
    plane: &'a mut [i32],
    cols: usize,
}

impl<const SLOTS: usize> Modular<'_, SLOTS> {
    #[inline(always)]
    fn fold<S: Simd>(&self, s: S, tile: &mut Tile<S>) {
        for sum in tile[..S::ROWS].as_flattened_mut() {
            *sum = self.reducer.fold(s, *sum);
        }
    }
}

impl<S: Simd, const SLOTS: usize> Pass<S> for Modular<'_, SLOTS> {
    #[inline(always)]
    fn run(&mut self, s: S, row: usize, col: usize, factors: Factors, steps: Range<usize>) {
        let (first, stride) = ((row * self.cols + col) / S::LANES, self.cols / S::LANES);
        let mut tile = zero_tile(s);
        if steps.start > 0 {
            for (i, sum) in tile[..S::ROWS].as_flattened_mut().iter_mut().enumerate() {
                *sum = load_residues::<S, SLOTS>(s, self.plane, first + i / 2 * stride + i % 2);
            }
        }
        let mut start = steps.start;
        loop {
            let end = steps.end.min(start + self.fold_steps);
            accumulate::<S, SLOTS>(s, &mut tile, S::ROWS, factors, start..end);
            if end == steps.end {
                break;
            }
            self.fold(s, &mut tile);
            start = end;
        }
        if SLOTS == 4 {
            self.fold(s, &mut tile);
        }
        let (reducer, centre) = (self.reducer, self.reducer.centre(Side::Right));
        for (i, &sum) in tile[..S::ROWS].as_flattened().iter().enumerate() {
            let residues = reducer.reduce::<S, SLOTS>(s, sum, centre);
            store_residues::<S, SLOTS>(s, self.plane, first + i / 2 * stride + i % 2, residues);
        }
    }
}

/// A word in which exact sums gather, modulo its range.
pub(crate) trait Wrapping: bytemuck::Pod + WrappingAdd + WrappingShl + Send + Sync + From<i32> {}
impl Wrapping for i32 {}
impl Wrapping for i64 {}

/// A pass that adds its sums, shifted, to a row-major matrix of words.
struct Exact<'a, T, const SLOTS: usize> {
    sums: &'a mut [T],
    stride: usize,
    shift: u32,
    rows: usize,
    cols: usize,
}

impl<S: Simd, T: Wrapping, const SLOTS: usize> Pass<S> for Exact<'_, T, SLOTS> {
    #[inline(always)]
    fn run(&mut self, s: S, row: usize, col: usize, factors: Factors, steps: Range<usize>) {
        let mut tile = zero_tile(s);
        accumulate::<S, SLOTS>(s, &mut tile, S::ROWS, factors, steps);
        let (width, shift) = (2 * S::LANES, self.shift);
        let add = |to: &mut [T], from: &[i32]| {
            to.iter_mut().zip(from).for_each(|(to, &x)| *to = to.wrapping_add(&T::from(x).wrapping_shl(shift)));
        };
        for (i, halves) in tile[..S::ROWS.min(self.rows - row)].iter().enumerate() {
            let mut line = [0; MAX_TILE_COLS];
            s.store(&mut line, halves[0]);
            s.store(&mut line[S::LANES..], halves[1]);
            let to = &mut self.sums[(row + i) * self.stride + col..];
            // The first call has a constant length, and becomes a few vector instructions.
            if col + width <= self.cols { add(&mut to[..width], &line) } else { add(&mut to[..self.cols - col], &line) }
        }
    }
}

impl Kernel {
    /// Writes the product modulo `reducer` to `plane`: row-major, one residue a slot. The shape is in whole tiles.
    pub(crate) fn multiply_mod(self, operands: Operands, reducer: Reducer, plane: &mut [i32]) {
        #[inline(always)]
        fn run<S: Simd, const SLOTS: usize>(s: S, operands: Operands, reducer: Reducer, plane: &mut [i32]) {
            debug_assert!(operands.rows.is_multiple_of(S::ROWS) && operands.cols.is_multiple_of(2 * S::LANES));
            let pass = Modular::<SLOTS> { reducer, fold_steps: reducer.product_steps(), plane, cols: operands.cols };
            drive(s, operands, PASS_STEPS, pass);
        }
        with_kernel!(self, run(operands, reducer, plane));
    }

    /// Adds the product times 2^`shift` to `sums`, whose rows are `stride` apart. A sum of `steps` products of cells
    /// must fit an `i32`.
    pub(crate) fn multiply_add<T: Wrapping>(
        self,
        operands: Operands,
        steps: usize,
        shift: u32,
        sums: &mut [T],
        stride: usize,
    ) {
        let Operands { rows, cols, .. } = operands;
        match self.lane {
            Lane::Bytes => {
                with_simd!(self.isa, |s| drive(s, operands, steps, Exact::<T, 4> { sums, stride, shift, rows, cols }))
            }
            Lane::Words => {
                with_simd!(self.isa, |s| drive(s, operands, steps, Exact::<T, 2> { sums, stride, shift, rows, cols }))
            }
        }
    }

    /// Sets `sums` to the sum of the slots of each row of a left operand, or of each column of a right one.
    pub(crate) fn sum_slots(self, side: Side, plane: &[i32], depth: usize, sums: &mut [i64]) {
        with_kernel!(self, sum_slots(side, plane, depth, sums));
    }
}

#[inline(always)]
fn sum_slots<S: Simd, const SLOTS: usize>(s: S, side: Side, plane: &[i32], depth: usize, sums: &mut [i64]) {
    // An `i32` holds the sum of this many cells of two words.
    const CELLS: usize = 1 << 14;
    let (width, ones) = (2 * S::LANES, s.splat(if SLOTS == 4 { 0x0101_0101 } else { 0x0001_0001 }));
    let mut lanes = [0; MAX_TILE_COLS];
    sums.fill(0);
    if side == Side::Left {
        for (sum, row) in sums.iter_mut().zip(plane.chunks_exact(depth)) {
            for cells in row.chunks(CELLS) {
                let mut total = 0;
                for &cell in cells {
                    let bytes = ((cell << 24) >> 24) + ((cell << 16) >> 24) + ((cell << 8) >> 24) + (cell >> 24);
                    total += if SLOTS == 4 { bytes } else { ((cell << 16) >> 16) + (cell >> 16) };
                }
                *sum += i64::from(total);
            }
        }
        return;
    }
    for (sums, panel) in sums.chunks_exact_mut(width).zip(plane.chunks_exact(depth * width)) {
        for lines in panel.chunks(CELLS * width) {
            let mut totals = [s.splat(0); 2];
            for line in lines.chunks_exact(width) {
                for (half, total) in totals.iter_mut().enumerate() {
                    let cells = s.load(&line[half * S::LANES..]);
                    *total =
                        if SLOTS == 4 { s.dot_bytes(*total, cells, ones) } else { s.dot_words(*total, cells, ones) };
                }
            }
            s.store(&mut lanes, totals[0]);
            s.store(&mut lanes[S::LANES..], totals[1]);
            sums.iter_mut().zip(lanes).for_each(|(sum, total)| *sum += i64::from(total));
        }
    }
}
