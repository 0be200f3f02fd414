//! The micro-kernel: a few packed rows times some packed panels, as exact sums that are not yet reduced.
//!
//! A *slot* is what one lane multiplies: a cell of two shorts, an `f32`, an `f64`, or 32 bits in a word.
//!
//! - The left operand is row-major, with two, four or six rows.
//! - The right operand is cut into *panels*. A panel is one line of two vectors for each step.
//! - A tile is those rows by one panel. Its sums stay in registers, and are then stored row by row.

use super::modulus::WordModulus;
use crate::kernel::block::{Block, BlockMut, cut};
use bytemuck::{Pod, Zeroable};
use std::array::from_fn;

/// The rows of a full tile. Twelve sums, two vectors of the right operand and two more fill AVX2's registers.
pub(super) const TILE_ROWS: usize = 6;

/// No vector has more lanes than this.
pub(super) const MOST_LANES: usize = 16;

/// Gives a vector that has all ones in its first `count` lanes, and zeros in any others.
#[inline(always)]
pub(super) fn first_lanes(count: usize) -> &'static [i32] {
    static ONES_THEN_ZEROS: [[i32; MOST_LANES]; 2] = [[-1; MOST_LANES], [0; MOST_LANES]];
    &ONES_THEN_ZEROS.as_flattened()[MOST_LANES.saturating_sub(count)..][..MOST_LANES]
}

/// Vectors of slots, with one multiplying instruction. A slot of zero bits is the number 0.
pub(super) trait Multiply: Copy {
    type Slot: Pod;
    type Vector: Copy;
    const LANES: usize;

    /// Puts a slot of the left operand into every lane.
    fn splat(self, slot: Self::Slot) -> Self::Vector;
    fn load(self, from: &[Self::Slot]) -> Self::Vector;
    fn store(self, to: &mut [Self::Slot], x: Self::Vector);
    fn mul_add(self, sum: Self::Vector, x: Self::Vector, y: Self::Vector) -> Self::Vector;

    /// The number of steps after which sums are folded. Sums of floats never are.
    #[inline(always)]
    fn fold_steps(self) -> Option<usize> {
        None
    }

    /// Gives a smaller sum of the same residue.
    #[inline(always)]
    fn fold(self, sum: Self::Vector) -> Self::Vector {
        sum
    }
}

/// Defines the part of [`Multiply`] that only loads and stores, for a type whose field `s` is a token of the type `S`.
macro_rules! loads_and_stores {
    ($slot:ty, $vector:ty) => {
        type Slot = $slot;
        type Vector = $vector;
        const LANES: usize = S::LANES;

        #[inline(always)]
        fn load(self, from: &[$slot]) -> $vector {
            self.s.load(from)
        }

        #[inline(always)]
        fn store(self, to: &mut [$slot], x: $vector) {
            self.s.store(to, x);
        }
    };
}
pub(super) use loads_and_stores;

/// Sets `sums`, which is whole panels wide, to `left` times `panels`. `left` has a column for each step.
#[inline(always)]
pub(super) fn multiply<M: Multiply>(lanes: M, left: Block<M::Slot>, panels: &[M::Slot], sums: BlockMut<M::Slot>) {
    match left.rows {
        2 => multiply_rows::<M, 2>(lanes, left, panels, sums),
        4 => multiply_rows::<M, 4>(lanes, left, panels, sums),
        _ => multiply_rows::<M, TILE_ROWS>(lanes, left, panels, sums),
    }
}

/// Computes the tiles of `ROWS` rows from left to right.
#[inline(always)]
fn multiply_rows<M: Multiply, const ROWS: usize>(
    lanes: M,
    left: Block<M::Slot>,
    panels: &[M::Slot],
    sums: BlockMut<M::Slot>,
) {
    let width = 2 * M::LANES;
    let steps = left.cols;
    let rows: [&[M::Slot]; ROWS] = from_fn(|i| left.row(i));
    for first_col in (0..sums.cols).step_by(width) {
        let panel = &panels[first_col * steps..][..width * steps];
        let mut tile = [[lanes.splat(Zeroable::zeroed()); 2]; ROWS];
        for range in cut(steps, lanes.fold_steps().unwrap_or(steps)) {
            if range.start > 0 {
                for sum in tile.as_flattened_mut() {
                    *sum = lanes.fold(*sum);
                }
            }
            for step in range {
                // SAFETY: `step` is below `steps`, and the panel has that many lines.
                let line = unsafe { panel.get_unchecked(step * width..step * width + width) };
                let low = lanes.load(line);
                let high = lanes.load(&line[M::LANES..]);
                for (pair, row) in tile.iter_mut().zip(&rows) {
                    // SAFETY: `step` is below `steps`, which is the length of each row.
                    let factor = lanes.splat(unsafe { *row.get_unchecked(step) });
                    *pair = [lanes.mul_add(pair[0], factor, low), lanes.mul_add(pair[1], factor, high)];
                }
            }
        }
        for (i, [low, high]) in tile.into_iter().enumerate() {
            let to = &mut sums.entries[i * sums.stride + first_col..][..width];
            lanes.store(to, low);
            lanes.store(&mut to[M::LANES..], high);
        }
    }
}

/// How integer sums are kept from overflowing. The top half of a sum is multiplied by `weight`, and added to the rest.
#[derive(Clone, Copy)]
pub(super) struct Folding {
    /// A folded sum can take this many steps.
    pub(super) steps: usize,
    /// The balanced residue of 2^16 for 32-bit sums, and that of 2^32 for 64-bit sums.
    pub(super) weight: i32,
}

impl Folding {
    /// The folding for a modulus of up to 32 bits. A sum is twice as wide as a residue, which has `half_bits` bits.
    ///
    /// ```text
    /// sum = high·2^half_bits + low, where |high| ≤ 2^(half_bits − 1) and 0 ≤ low < 2^half_bits
    /// |folded sum| ≤ 2^(half_bits − 1)·|weight| + 2^half_bits
    /// |one step|   ≤ products_per_step·⌊m/2⌋²
    /// |folded sum| + steps·|one step| + 2^(half_bits + 1) ≤ 2^(2·half_bits − 1)
    /// ```
    ///
    /// The last term leaves room to add an entry of the result, and an offset as large.
    pub(super) fn new(modulus: WordModulus) -> Self {
        let half_bits = 8 * modulus.residue_bytes() as u32;
        let products_per_step = u64::from(32 / half_bits);
        let weight = modulus.reduce(1 << half_bits);
        let reserved = (weight.unsigned_abs() << (half_bits - 1)) + (3 << half_bits);
        let largest_step = products_per_step * modulus.half.max(1).pow(2);
        let steps = ((1 << (2 * half_bits - 1)) - reserved) / largest_step;
        Self { steps: steps.min(u32::MAX.into()) as usize, weight: weight as i32 }
    }
}
