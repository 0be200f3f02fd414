//! The micro-kernel: a tile of 32-bit sums, kept in registers, gains the product of a few rows and one panel.
//!
//! # Contract
//!
//! Operands are made of *cells*: 32 bits that hold four bytes or two words, each in a *slot*. The product of two cells
//! is the sum of the products of their slots, which is one instruction on a vector of them.
//!
//! - The left operand is row-major: `depth` cells a row, and rows up to a multiple of [`Kernel::tile_rows`].
//! - The right operand is in *panels* of [`Kernel::tile_cols`] columns: `depth` rows of that many cells each.
//! - Words are signed. Bytes are signed on the left and unsigned on the right.
//! - Sums wrap. The caller proves how many *steps*, one cell deep each, they can take.

use super::isa::{Isa, Level};
use super::simd::Simd;
use std::ops::Range;

pub(crate) const MAX_TILE_ROWS: usize = 8;
pub(crate) const MAX_TILE_COLS: usize = 32;

/// What a slot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lane {
    Bytes,
    Words,
}

impl Lane {
    /// Slots in a cell.
    pub(crate) fn slots(self) -> usize {
        match self {
            Self::Bytes => 4,
            Self::Words => 2,
        }
    }

    /// Bits in a slot.
    pub(crate) fn bits(self) -> usize {
        32 / self.slots()
    }
}

/// Which operand of a product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

/// One micro-kernel: an instruction set and a kind of lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel {
    pub(crate) isa: Isa,
    pub(crate) lane: Lane,
}

impl Kernel {
    /// The kernels of `isa` that can be the fastest. Bytes pay only with a byte dot-product instruction.
    pub(crate) fn useful(isa: Isa) -> impl Iterator<Item = Self> {
        let bytes = isa.byte_product().map(|_| Lane::Bytes);
        bytes.into_iter().chain([Lane::Words]).map(move |lane| Self { isa, lane })
    }

    pub(crate) fn tile_rows(self) -> usize {
        match self.isa.level() {
            Level::Portable => 2,
            Level::Neon | Level::Avx2 => 4,
            Level::Avx512 => 8,
        }
    }

    pub(crate) fn tile_cols(self) -> usize {
        if self.isa.level() == Level::Avx512 { 32 } else { 16 }
    }
}

impl std::fmt::Display for Kernel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let dot = self.isa.byte_product().map_or(String::new(), |name| format!(" {name}"));
        let (rows, cols) = (self.tile_rows(), self.tile_cols());
        write!(f, "{}{dot}, {}-bit lanes, {rows}x{cols} tiles", self.isa.name(), self.lane.bits())
    }
}

/// Calls `$function::<_, SLOTS>(simd, $args…)` for the instruction set and lane of `$kernel`.
macro_rules! with_kernel {
    ($kernel:expr, $function:ident($($arg:expr),*)) => {
        match $kernel.lane {
            Lane::Bytes => with_simd!($kernel.isa, |simd| $function::<_, 4>(simd, $($arg),*)),
            Lane::Words => with_simd!($kernel.isa, |simd| $function::<_, 2>(simd, $($arg),*)),
        }
    };
}
pub(super) use with_kernel;

/// Two vectors a row. Rows past `S::ROWS` are never touched, and the compiler drops them.
pub(super) type Tile<S> = [[<S as Simd>::V; 2]; MAX_TILE_ROWS];

#[inline(always)]
pub(super) fn zero_tile<S: Simd>(s: S) -> Tile<S> {
    [[s.splat(0); 2]; MAX_TILE_ROWS]
}

/// The factors of one tile.
#[derive(Clone, Copy)]
pub(super) struct Factors<'a> {
    /// Starts at the tile's first row.
    pub(super) rows: &'a [i32],
    /// Cells from one row to the next.
    pub(super) stride: usize,
    /// Starts at the tile's panel.
    pub(super) panel: &'a [i32],
}

/// Adds the given steps of the product of the first `count` rows to `tile`. `count` should be a constant.
#[inline(always)]
pub(super) fn accumulate<S: Simd, const SLOTS: usize>(
    s: S,
    tile: &mut Tile<S>,
    count: usize,
    factors: Factors,
    steps: Range<usize>,
) {
    let Factors { rows, stride, panel } = factors;
    let width = 2 * S::LANES;
    let reach = (count - 1).saturating_mul(stride).saturating_add(steps.end);
    assert!(reach <= rows.len() && steps.end <= panel.len() / width);
    // A copy that is only ever indexed by constants stays in registers, whatever the caller does with the tile.
    let mut held = *tile;
    let (mut step, mut line) = (steps.start, panel.as_ptr().wrapping_add(steps.start * width));
    let mut cells = rows.as_ptr().wrapping_add(step);
    // With few registers a step is so short that the loop around it shows, so four go at once.
    while S::LANES == 8 && step + 4 <= steps.end {
        s.prefetch(rows.as_ptr().wrapping_add(count.wrapping_mul(stride + step)));
        // SAFETY: all four steps lie below `steps.end`, which the assertion above covers.
        unsafe {
            take_step::<S, SLOTS, 0>(s, &mut held[..count], (cells, stride), line);
            take_step::<S, SLOTS, 1>(s, &mut held[..count], (cells, stride), line);
            take_step::<S, SLOTS, 2>(s, &mut held[..count], (cells, stride), line);
            take_step::<S, SLOTS, 3>(s, &mut held[..count], (cells, stride), line);
        }
        (step, line, cells) = (step + 4, line.wrapping_add(4 * width), cells.wrapping_add(4));
    }
    for step in step..steps.end {
        // Over all steps, this fetches the rows of the next tile.
        s.prefetch(rows.as_ptr().wrapping_add(count.wrapping_mul(stride + step)));
        // SAFETY: `step < steps.end`, which the assertion above covers.
        unsafe {
            take_step::<S, SLOTS, 0>(
                s,
                &mut held[..count],
                (rows.as_ptr().add(step), stride),
                panel.as_ptr().add(step * width),
            )
        };
    }
    tile[..count].copy_from_slice(&held[..count]);
}

/// Adds the step that is `AHEAD` of the cell of the first row, and of the line of the panel, that are given.
///
/// # Safety
/// The panel has that line, and each of the tile's rows, `stride` apart, has that cell.
#[inline(always)]
unsafe fn take_step<S: Simd, const SLOTS: usize, const AHEAD: usize>(
    s: S,
    tile: &mut [[S::V; 2]],
    (cells, stride): (*const i32, usize),
    line: *const i32,
) {
    // SAFETY: the panel has the line.
    let line = unsafe { std::slice::from_raw_parts(line.add(AHEAD * 2 * S::LANES), 2 * S::LANES) };
    let right = [s.load(line), s.load(&line[S::LANES..])];
    for (row, sums) in tile.iter_mut().enumerate() {
        // SAFETY: the row has the cell.
        let left = s.splat(unsafe { *cells.add(row * stride).add(AHEAD) });
        for (sum, right) in sums.iter_mut().zip(right) {
            *sum = if SLOTS == 4 { s.dot_bytes(*sum, right, left) } else { s.dot_words(*sum, right, left) };
        }
    }
}

/// Vector number `at` of a plane of residues, one to a lane.
#[inline(always)]
pub(super) fn load_residues<S: Simd, const SLOTS: usize>(s: S, plane: &[i32], at: usize) -> S::V {
    let cells = &plane[at * S::LANES / SLOTS..][..S::LANES / SLOTS];
    if SLOTS == 4 { s.load_bytes(bytemuck::cast_slice(cells)) } else { s.load_words(bytemuck::cast_slice(cells)) }
}

/// Writes the low slot of each lane as vector number `at` of a plane of residues.
#[inline(always)]
pub(super) fn store_residues<S: Simd, const SLOTS: usize>(s: S, plane: &mut [i32], at: usize, x: S::V) {
    let cells = &mut plane[at * S::LANES / SLOTS..][..S::LANES / SLOTS];
    if SLOTS == 4 {
        s.store_bytes(bytemuck::cast_slice_mut(cells), x);
    } else {
        s.store_words(bytemuck::cast_slice_mut(cells), x);
    }
}

/// `cells` with the low slot of `x` put into `slot`, which must be empty.
#[inline(always)]
pub(super) fn insert<S: Simd, const SLOTS: usize>(s: S, cells: S::V, slot: usize, x: S::V) -> S::V {
    let bits = 32 / SLOTS;
    s.or(cells, s.shl(s.and(x, s.splat((1 << bits) - 1)), (slot * bits) as u32))
}
