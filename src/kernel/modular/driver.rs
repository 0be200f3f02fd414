//! The loops of a product around the micro-kernel (Goto and van de Geijn, 2008).
//!
//! The depth is cut into *passes* that are short enough to be exact, and the columns into blocks. One pass of one block
//! of the right operand is packed, and stays in the outer caches. Each strip of six rows of the left operand is
//! then packed, multiplied by it, and added to the result. What a slot holds is left to a [`Packing`].

use super::micro::{self, MOST_LANES, Multiply, TILE_ROWS};
use crate::kernel::block::{Block, BlockMut, cut};
use crate::kernel::prefetch::prefetch;
use bytemuck::{Pod, Zeroable, cast_slice_mut};

/// The most steps in a pass. The rows of a strip then take 24 KiB, and stay in the first-level cache.
pub(super) const MOST_STEPS: usize = 512;

/// One pass of a block takes about this many bytes.
const BLOCK_BYTES: usize = 2 << 20;

/// A block has at least this many columns, so that they share the cost of packing a strip.
const FEWEST_BLOCK_COLS: usize = 128;

/// A shorter pass belongs to a product that is small, or that is bound by other work.
const PREFETCHING_STEPS: usize = 100;

/// This many lines of a panel are written together, since the panels lie far apart.
const PACKED_STEPS: usize = 8;

const MOST_TILE_COLS: usize = 2 * MOST_LANES;

/// How residues become slots, and sums of slots become residues again.
///
/// A residue may become several numbers, one in each *plane*. The planes are multiplied one by one.
pub(super) trait Packing: Multiply {
    type Residue: Pod;

    /// Whether a slot holds two terms of a sum. If there are 2d terms, slot t holds the terms t and t + d.
    const HAS_PAIRS: bool = false;

    /// Converts one vector of residues, and writes the slots of plane p from `to[p * plane_len]` on.
    ///
    /// `partners` has the second term of each slot, if slots hold pairs.
    fn pack(self, residues: &[Self::Residue], partners: &[Self::Residue], to: &mut [Self::Slot], plane_len: usize);

    /// Adds the sums of a strip to `result`, and reduces it. The sums of plane p start at entry `p * plane_len`.
    fn finish(self, result: BlockMut<Self::Residue>, sums: BlockMut<Self::Slot>, plane_len: usize);
}

/// Does the work of [`Packing::finish`] for one plane. `add` adds a vector of sums to as many residues.
#[inline(always)]
pub(super) fn add_sums<P: Packing>(
    packing: P,
    mut result: BlockMut<P::Residue>,
    mut sums: BlockMut<P::Slot>,
    add: impl Fn(&mut [P::Residue], P::Vector),
) {
    let mut spare = [Zeroable::zeroed(); MOST_LANES];
    // Residues past the last column stay as they are if they gain zeros. These are written well before they are read.
    for i in 0..result.rows {
        packing.store(&mut sums.entries[i * sums.stride + result.cols..], packing.splat(Zeroable::zeroed()));
    }
    for i in 0..result.rows {
        let sums = sums.row(i);
        result.change_row(
            i,
            P::LANES,
            &mut spare,
            #[inline(always)]
            |first_col, residues| {
                for (residues, sums) in
                    residues.chunks_exact_mut(P::LANES).zip(sums[first_col..].chunks_exact(P::LANES))
                {
                    add(residues, packing.load(sums));
                }
            },
        );
    }
}

/// How a product is cut up.
#[derive(Clone, Copy)]
pub(super) struct Blocking {
    pub(super) planes: usize,
    /// The most terms in a pass.
    pub(super) pass_terms: usize,
    /// The bytes that one term takes in one plane.
    pub(super) term_bytes: usize,
}

impl Blocking {
    /// The terms of a pass. The passes are as few as they can be, and of nearly equal lengths.
    #[inline]
    fn terms(self, depth: usize) -> usize {
        if depth <= self.pass_terms { depth } else { depth.div_ceil(depth.div_ceil(self.pass_terms)) }
    }

    /// The columns of a block, in passes of `terms` terms. The blocks too are of nearly equal widths.
    #[inline]
    pub(super) fn cols(self, terms: usize, cols: usize) -> usize {
        let column_bytes = self.planes * (self.term_bytes * terms + size_of::<u64>() * TILE_ROWS);
        if cols <= FEWEST_BLOCK_COLS || cols * column_bytes <= BLOCK_BYTES {
            return cols;
        }
        let most = (BLOCK_BYTES / column_bytes).max(FEWEST_BLOCK_COLS);
        cols.div_ceil(cols.div_ceil(most)).next_multiple_of(MOST_TILE_COLS / 2)
    }

    /// The words of working space for a product of this depth and this many columns.
    #[inline]
    pub(super) fn scratch_words(self, depth: usize, cols: usize) -> usize {
        let terms = self.terms(depth);
        let cols = self.cols(terms, cols).next_multiple_of(MOST_TILE_COLS);
        let panel_bytes = terms.next_multiple_of(2) * self.term_bytes * cols;
        // The rows of a strip and of its sums are padded, and no slot is longer than a word.
        self.planes * (panel_bytes / size_of::<u64>() + TILE_ROWS * (terms + cols + 3 * MOST_LANES))
    }

    /// A bound on the bytes of that working space, for any lengths of passes and slots.
    pub(super) fn most_scratch_bytes(planes: usize, depth: usize, cols: usize) -> f64 {
        let column_bytes = (planes * size_of::<u64>() * (depth.min(MOST_STEPS) + TILE_ROWS + 1)) as f64;
        // The padding of the columns, and the rows of a strip, take less than this many more columns.
        let spare_cols = 3 * MOST_TILE_COLS;
        let whole = column_bytes * (cols + spare_cols) as f64;
        let narrowest_block = column_bytes * (FEWEST_BLOCK_COLS + spare_cols) as f64;
        whole.min(narrowest_block + BLOCK_BYTES as f64)
    }

    /// Adds `left`·`right` to `result`. None of the three is empty.
    #[inline(always)]
    pub(super) fn add_product<P: Packing>(
        self,
        packing: P,
        mut result: BlockMut<P::Residue>,
        left: Block<P::Residue>,
        right: Block<P::Residue>,
        scratch: &mut [u64],
    ) {
        let pass_terms = self.terms(left.cols);
        for cols in cut(result.cols, self.cols(pass_terms, result.cols)) {
            for terms in cut(left.cols, pass_terms) {
                let left = left.part(0..left.rows, terms.clone());
                let right = right.part(terms, cols.clone());
                self.add_pass(packing, result.part(0..result.rows, cols.clone()), left, right, scratch);
            }
        }
    }

    /// Adds one pass of one block.
    #[inline(always)]
    fn add_pass<P: Packing>(
        self,
        packing: P,
        mut result: BlockMut<P::Residue>,
        left: Block<P::Residue>,
        right: Block<P::Residue>,
        scratch: &mut [u64],
    ) {
        let steps = if P::HAS_PAIRS { left.cols.div_ceil(2) } else { left.cols };
        let padded_cols = right.cols.next_multiple_of(2 * P::LANES);
        let row_stride = steps.next_multiple_of(P::LANES);
        let sum_stride = padded_cols + 2 * P::LANES;

        // These are the slots in one plane of each of the three buffers.
        let panels_len = steps * padded_cols;
        let rows_len = TILE_ROWS * row_stride;
        let sums_len = TILE_ROWS * sum_stride;
        let (panels, scratch) = cast_slice_mut(scratch).split_at_mut(self.planes * panels_len);
        let (rows, sums) = scratch.split_at_mut(self.planes * rows_len);

        pack_panels(packing, right, steps, panels, panels_len);
        for strip_rows in cut(left.rows, TILE_ROWS) {
            let height = strip_rows.len().next_multiple_of(2);
            pack_strip(packing, left.part(strip_rows.clone(), 0..left.cols), steps, rows, rows_len);
            // The rows that come next lie far apart, and can arrive while the micro-kernel runs.
            if steps >= PREFETCHING_STEPS {
                for i in strip_rows.clone() {
                    prefetch(&result.row(i)[..right.cols]);
                    if i + TILE_ROWS < left.rows {
                        prefetch(left.row(i + TILE_ROWS));
                    }
                }
            }
            for plane in 0..self.planes {
                let left = Block { entries: &rows[plane * rows_len..], stride: row_stride, rows: height, cols: steps };
                let entries = &mut sums[plane * sums_len..];
                let sums = BlockMut { entries, stride: sum_stride, rows: height, cols: padded_cols };
                micro::multiply(packing, left, &panels[plane * panels_len..], sums);
            }
            let sums = BlockMut { entries: &mut *sums, stride: sum_stride, rows: height, cols: padded_cols };
            packing.finish(result.part(strip_rows, 0..right.cols), sums, sums_len);
        }
    }
}

/// Packs the right operand into whole panels. The sums of the columns past its last are never used.
#[inline(always)]
fn pack_panels<P: Packing>(
    packing: P,
    right: Block<P::Residue>,
    steps: usize,
    panels: &mut [P::Slot],
    plane_len: usize,
) {
    let width = 2 * P::LANES;
    let zeros = [Zeroable::zeroed(); MOST_TILE_COLS];
    let mut spare = zeros;
    let mut spare_partners = zeros;
    for some_steps in cut(steps, PACKED_STEPS) {
        if steps >= PREFETCHING_STEPS {
            (some_steps.end..right.rows).take(PACKED_STEPS).for_each(|row| prefetch(right.row(row)));
        }
        for col in (0..right.cols).step_by(width) {
            for step in some_steps.clone() {
                let residues = right.line(step, col, width, &mut spare);
                // With an odd number of terms, the last slot has no partner.
                let has_partner = P::HAS_PAIRS && step + steps < right.rows;
                let partners = if has_partner {
                    right.line(step + steps, col, width, &mut spare_partners)
                } else {
                    &zeros[..width]
                };
                let to = &mut panels[col * steps + step * width..];
                packing.pack(residues, partners, to, plane_len);
                packing.pack(&residues[P::LANES..], &partners[P::LANES..], &mut to[P::LANES..], plane_len);
            }
        }
    }
}

/// Packs a strip of the left operand. If its rows are odd in number, the last is packed twice.
#[inline(always)]
fn pack_strip<P: Packing>(packing: P, strip: Block<P::Residue>, steps: usize, rows: &mut [P::Slot], plane_len: usize) {
    let stride = steps.next_multiple_of(P::LANES);
    let mut spare = [Zeroable::zeroed(); MOST_LANES];
    let mut spare_partners = spare;
    for i in 0..strip.rows.next_multiple_of(2) {
        let source = i.min(strip.rows - 1);
        for step in (0..steps).step_by(P::LANES) {
            let residues = strip.line(source, step, P::LANES, &mut spare);
            let partners =
                if P::HAS_PAIRS { strip.line(source, step + steps, P::LANES, &mut spare_partners) } else { residues };
            packing.pack(residues, partners, &mut rows[i * stride + step..], plane_len);
        }
    }
}
