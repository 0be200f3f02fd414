//! To residues and back, each as a product on the micro-kernel (Doliskani, Giorgi, Lebreton and Schost, 2018).
//!
//! Going in, a table of powers times the digits of a panel of entries gives their residues. Coming out, a table of
//! cofactors times their residues gives their digits. An entry travels as *pieces*: its two's complement form cut
//! into 32 bits, one line of [`Kernel::tile_cols`] entries for each piece.

use super::isa::{Isa, with_simd};
use super::micro::{Factors, Kernel, Lane, Side, accumulate, insert, load_residues, with_kernel, zero_tile};
use super::reducer::{ROUNDER, Reducer};
use super::simd::Simd;

/// Digits kept of each `1 / p`.
pub(crate) const FRACTION_DIGITS: usize = 4;

/// The left operand of a conversion to residues.
pub(crate) struct Powers {
    pub(crate) side: Side,
    /// Pieces in an entry.
    pub(crate) pieces: usize,
    /// For each modulus, the weight of each slot of each piece. Rows are padded to whole tiles.
    pub(crate) weights: Vec<i32>,
    /// For each modulus, the residue of what [`Lane::flips`] takes from an entry. Padded likewise.
    pub(crate) offsets: Vec<i32>,
    /// Padded likewise.
    pub(crate) reducers: Vec<Reducer>,
    /// The least [`Reducer::conversion_steps`] of the moduli.
    pub(crate) fold_steps: usize,
}

/// The left operand of a reconstruction from residues y_t modulo p_t, as Σ y_t·M/p_t − q·M with q = round(Σ y_t/p_t).
pub(crate) struct Cofactors {
    pub(crate) moduli: usize,
    /// Cells in a row: a slot for each modulus, then one for q.
    pub(crate) depth: usize,
    pub(crate) digit_bits: u32,
    /// Row d holds digit d of each 1/p_t in fixed point, lowest first.
    pub(crate) fractions: Vec<i32>,
    /// Row d holds digit d of each M/p_t, and of −M. Rows are padded to whole tiles.
    pub(crate) digits: Vec<i32>,
    pub(crate) digit_count: usize,
}

impl Lane {
    /// The bits to flip in a piece so that its slots read as the right operand of the micro-kernel reads them.
    /// All digits of an entry are unsigned except the top one.
    pub(crate) fn flips(self, top: bool) -> u32 {
        match (self, top) {
            (Self::Bytes, false) => 0,
            (Self::Bytes, true) => 0x8000_0000,
            (Self::Words, false) => 0x8000_8000,
            (Self::Words, true) => 0x0000_8000,
        }
    }
}

impl Kernel {
    /// Writes lines of cells, from cell `at` on, to the plane of each modulus. `entries` holds, for each line and
    /// each slot, the pieces of the entries that go there. It is overwritten.
    pub(crate) fn residues(self, powers: &Powers, entries: &mut [i32], planes: &mut [&mut [i32]], at: usize) {
        with_kernel!(self, residues(self.lane, powers, entries, planes, at));
    }

    /// Writes one slot of lines of a right operand to `row`, times a scale, as a left operand takes them: one to a cell.
    pub(crate) fn rescale<'a>(
        self,
        scale: (Reducer, u32),
        lines: impl Iterator<Item = &'a [i32]>,
        slot: usize,
        row: &mut [i32],
    ) {
        #[inline(always)]
        fn run<'a, S: Simd, const SLOTS: usize>(
            s: S,
            (reducer, scale): (Reducer, u32),
            lines: impl Iterator<Item = &'a [i32]>,
            slot: usize,
            row: &mut [i32],
        ) {
            // With the scale in that slot alone, a product of cells picks the residue and scales it.
            let weights = insert::<S, SLOTS>(s, s.splat(0), slot, s.splat(reducer.balanced(scale)));
            for (line, to) in lines.zip(row.chunks_exact_mut(2 * S::LANES)) {
                for half in [0, S::LANES] {
                    let (zero, cells) = (s.splat(0), s.load(&line[half..]));
                    let scaled =
                        if SLOTS == 4 { s.dot_bytes(zero, cells, weights) } else { s.dot_words(zero, cells, weights) };
                    s.store(&mut to[half..], reducer.reduce::<S, SLOTS>(s, scaled, 0));
                }
            }
        }
        with_kernel!(self, run(scale, lines, slot, row));
    }

    /// Packs residues, one to a cell, into a row of a left operand whose cells are empty.
    pub(crate) fn pack_row(self, residues: &[i32], cells: &mut [i32]) {
        let bits = self.lane.bits();
        self.isa.vectorize(
            #[inline(always)]
            || {
                for (slot, residues) in residues.chunks(cells.len()).enumerate() {
                    cells
                        .iter_mut()
                        .zip(residues)
                        .for_each(|(cell, x)| *cell |= (x & ((1 << bits) - 1)) << (slot * bits));
                }
            },
        );
    }

    /// Writes to `pieces` the entries of line `line` of the planes, which start `stride` cells apart. The entries must
    /// fit those pieces. `panel` is room for `cofactors.depth` lines.
    pub(crate) fn reconstruct(
        self,
        cofactors: &Cofactors,
        (planes, stride): (&[i32], usize),
        line: usize,
        panel: &mut [i32],
        pieces: &mut [i32],
    ) {
        with_kernel!(self, reconstruct(cofactors, (planes, stride), line, panel, pieces));
    }
}

#[inline(always)]
fn residues<S: Simd, const SLOTS: usize>(
    s: S,
    lane: Lane,
    powers: &Powers,
    entries: &mut [i32],
    planes: &mut [&mut [i32]],
    at: usize,
) {
    let (width, pieces) = (2 * S::LANES, powers.pieces);
    for panel in entries.chunks_exact_mut(pieces * width) {
        for (piece, line) in panel.chunks_exact_mut(width).enumerate() {
            line.iter_mut().for_each(|x| *x ^= lane.flips(piece + 1 == pieces) as i32);
        }
    }
    for (group, planes) in planes.chunks_mut(S::ROWS).enumerate() {
        let first = group * S::ROWS;
        let (reducers, offsets) = (&powers.reducers[first..][..S::ROWS], &powers.offsets[first..][..S::ROWS]);
        let rows = &powers.weights[first * pieces..];
        for (line, panels) in entries.chunks_exact(SLOTS * pieces * width).enumerate() {
            let mut tiles = [zero_tile(s); SLOTS];
            for (slot, sums) in tiles.iter_mut().enumerate() {
                let factors = Factors { rows, stride: pieces, panel: &panels[slot * pieces * width..] };
                let mut tile = zero_tile(s);
                for (sums, &offset) in tile.iter_mut().zip(offsets) {
                    *sums = [s.splat(offset); 2];
                }
                let mut start = 0;
                loop {
                    let end = pieces.min(start + powers.fold_steps);
                    accumulate::<S, SLOTS>(s, &mut tile, S::ROWS, factors, start..end);
                    if end == pieces {
                        break;
                    }
                    for (sums, reducer) in tile.iter_mut().zip(reducers) {
                        *sums = [reducer.fold(s, sums[0]), reducer.fold(s, sums[1])];
                    }
                    start = end;
                }
                *sums = tile;
            }
            for (row, (plane, reducer)) in planes.iter_mut().zip(reducers).enumerate() {
                let (to, centre) = (&mut plane[at + line * width..][..width], reducer.centre(powers.side));
                for half in 0..2 {
                    let mut cells = s.splat(0);
                    for (slot, tile) in tiles.iter().enumerate() {
                        let residues = reducer.reduce::<S, SLOTS>(s, tile[row][half], centre);
                        cells = insert::<S, SLOTS>(s, cells, slot, residues);
                    }
                    s.store(&mut to[half * S::LANES..], cells);
                }
            }
        }
    }
}

#[inline(always)]
fn reconstruct<S: Simd, const SLOTS: usize>(
    s: S,
    cofactors: &Cofactors,
    (planes, stride): (&[i32], usize),
    line: usize,
    panel: &mut [i32],
    pieces: &mut [i32],
) {
    let (width, moduli) = (2 * S::LANES, cofactors.moduli);
    for (cell, to) in panel[..cofactors.depth * width].chunks_exact_mut(width).enumerate() {
        let mut cells = [s.splat(0); 2];
        for slot in 0..SLOTS {
            if cell * SLOTS + slot < moduli {
                let from = &planes[(cell * SLOTS + slot) * stride + line * width / SLOTS..];
                s.prefetch(from.as_ptr().wrapping_add(4 * width / SLOTS));
                for (half, cells) in cells.iter_mut().enumerate() {
                    *cells = insert::<S, SLOTS>(s, *cells, slot, load_residues::<S, SLOTS>(s, from, half));
                }
            }
        }
        s.store(to, cells[0]);
        s.store(&mut to[S::LANES..], cells[1]);
    }
    let quotients = quotients::<S, SLOTS>(s, cofactors, panel);
    for (half, quotient) in quotients.into_iter().enumerate() {
        let cells = &mut panel[moduli / SLOTS * width + half * S::LANES..];
        s.store(cells, insert::<S, SLOTS>(s, s.load(cells), moduli % SLOTS, quotient));
    }
    carry_into_pieces::<S, SLOTS>(s, cofactors, panel, pieces);
}

/// round(Σ y_t/p_t), in the low word of each lane.
#[inline(always)]
fn quotients<S: Simd, const SLOTS: usize>(s: S, cofactors: &Cofactors, panel: &[i32]) -> [S::V; 2] {
    let depth = cofactors.depth;
    let mut tile = zero_tile(s);
    let factors = Factors { rows: &cofactors.fractions, stride: depth, panel };
    accumulate::<S, SLOTS>(s, &mut tile, FRACTION_DIGITS, factors, 0..depth);
    // The bits of the `f32` 2^-digit_bits.
    let weight = s.splat((127 - cofactors.digit_bits as i32) << 23);
    let mut quotients = [s.splat(0); 2];
    for (half, quotient) in quotients.iter_mut().enumerate() {
        let mut sum = s.to_float(tile[0][half]);
        for sums in &tile[1..FRACTION_DIGITS] {
            sum = s.mul_add_floats(sum, weight, s.to_float(sums[half]));
        }
        *quotient = s.mul_add_floats(sum, weight, s.splat(ROUNDER));
    }
    quotients
}

/// Computes the digits' sums, lowest first, and carries them into pieces.
#[inline(always)]
fn carry_into_pieces<S: Simd, const SLOTS: usize>(s: S, cofactors: &Cofactors, panel: &[i32], pieces: &mut [i32]) {
    let (depth, bits) = (cofactors.depth, cofactors.digit_bits);
    let mask = s.splat((1 << bits) - 1);
    let mut lines = pieces.chunks_exact_mut(2 * S::LANES);
    let (mut carry, mut piece, mut filled) = ([s.splat(0); 2], [s.splat(0); 2], 0);
    // Past the last digit the sums are zero, and the carry alone extends the sign.
    for first in (0..).step_by(S::ROWS) {
        let mut tile = zero_tile(s);
        if first < cofactors.digit_count {
            let factors = Factors { rows: &cofactors.digits[first * depth..], stride: depth, panel };
            accumulate::<S, SLOTS>(s, &mut tile, S::ROWS, factors, 0..depth);
        }
        for sums in &tile[..S::ROWS] {
            let mut digit = *sums;
            for half in 0..2 {
                let sum = s.add(sums[half], carry[half]);
                (carry[half], digit[half]) = (s.sar(sum, bits), s.and(sum, mask));
                piece[half] = s.or(piece[half], s.shl(digit[half], filled));
            }
            filled += bits;
            if filled >= 32 {
                filled -= 32;
                let Some(line) = lines.next() else { return };
                for half in 0..2 {
                    s.store(&mut line[half * S::LANES..], piece[half]);
                    piece[half] = s.sar(digit[half], bits - filled);
                }
                if lines.len() == 0 {
                    return;
                }
            }
        }
    }
}
