//! The coefficients of a polynomial product, from its inverse transforms modulo each of the transform's primes.
//!
//! The work goes a *line* at a time: a run of coefficients so short that all their residues and limbs stay in the
//! first-level cache. Within a line, like limbs lie together, so that each lane of a vector works on one coefficient.

use super::transform_primes::Primes;
use crate::kernel::{Root, WeightedSum};
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::storage::extension;
use std::ops::Range;

/// A line is a multiple of this many coefficients, which suits every kernel.
const LINE_GRAIN: usize = 32;

/// The rows of one line take about this many words.
const CACHED_WORDS: usize = 2048;

/// Reconstructs coefficients on one thread.
///
/// In every method, `transforms[t]` is the inverse transform for prime t. It may be read up to the next whole vector.
pub(crate) struct Reconstructor<'a> {
    primes: &'a Primes,
    /// The factor by which each transform is scaled.
    scales: &'a [Root],
    /// The number of values that fill whole vectors modulo every prime.
    grain: usize,
    /// The most coefficients in a line, which is also the distance between rows.
    stride: usize,
    /// First come the rows for the residues, and then one row for each limb.
    rows: Scratch<u64>,
}

impl<'a> Reconstructor<'a> {
    /// Prepares for coefficients of `width` limbs.
    pub(crate) fn new(primes: &'a Primes, scales: &'a [Root], width: usize) -> Result<Self> {
        let row_count = Self::residue_rows(primes) + width;
        // Rows that are a power of two apart would crowd a few sets of the cache, so the multiple is odd.
        let stride = LINE_GRAIN * ((CACHED_WORDS / LINE_GRAIN / row_count) | 1);
        Ok(Self { primes, scales, grain: primes.set.grain(), stride, rows: Scratch::new(row_count * stride)? })
    }

    /// The kernel needs two rows for each prime, and one for the quotient.
    fn residue_rows(primes: &Primes) -> usize {
        2 * primes.each.len() + 1
    }

    /// The distance between the limbs of one coefficient in the result of [`limbs`](Self::limbs).
    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// Cuts a range of coefficients into lines. Each but the first starts with a whole vector.
    pub(crate) fn lines(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
        let stride = self.stride;
        let starts = (self.whole_vectors(&range).start..range.end).step_by(stride);
        starts.map(move |start| start.max(range.start)..range.end.min(start + stride))
    }

    /// The least range of whole vectors that covers `line`. The grain is a power of two.
    fn whole_vectors(&self, line: &Range<usize>) -> Range<usize> {
        let mask = !(self.grain - 1);
        line.start & mask..(line.end + self.grain - 1) & mask
    }

    /// Reconstructs one of the [`lines`](Self::lines). Limb l of its coefficient i is at l·stride + i in the result.
    pub(crate) fn limbs(&mut self, transforms: &[&[u8]], line: Range<usize>) -> &[u64] {
        let vectors = self.whole_vectors(&line);
        let len = vectors.len();
        let (residues, limbs) = self.rows.split_at_mut(Self::residue_rows(self.primes) * self.stride);
        match &self.primes.remainders {
            Some(table) => {
                load(self.primes, self.scales, transforms, &vectors, residues.chunks_exact_mut(self.stride));
                table.reconstruct(residues, limbs, self.stride, len);
            }
            None => {
                let (lowest, others) = limbs.split_at_mut(self.stride);
                load(self.primes, self.scales, transforms, &vectors, std::iter::once(&mut *lowest));
                balance(self.primes, &mut lowest[..len]);
                for row in others.chunks_exact_mut(self.stride) {
                    row.iter_mut().zip(&lowest[..len]).for_each(|(limb, &lowest)| *limb = extension(lowest));
                }
            }
        }
        &limbs[line.start - vectors.start..]
    }

    /// Sets `to` to the coefficients from `start` on, modulo the number for which `sum` was made by
    /// [`Primes::sum_modulo`]. Both `start` and the length are multiples of 32.
    pub(crate) fn residues(&mut self, transforms: &[&[u8]], start: usize, sum: &WeightedSum, to: &mut [u64]) {
        for (line, to) in self.lines(start..start + to.len()).zip(to.chunks_mut(self.stride)) {
            load(self.primes, self.scales, transforms, &line, self.rows.chunks_exact_mut(self.stride));
            match &self.primes.remainders {
                Some(table) => table.append_quotients(&mut self.rows, self.stride, line.len()),
                None => balance(self.primes, &mut self.rows[..line.len()]),
            }
            sum.reduce(&self.rows, self.stride, to);
        }
    }
}

/// Scales the residues of the coefficients in `vectors`, and puts them in their rows as integers below their primes.
fn load<'r>(
    primes: &Primes,
    scales: &[Root],
    transforms: &[&[u8]],
    vectors: &Range<usize>,
    rows: impl Iterator<Item = &'r mut [u64]>,
) {
    for (((prime, &scale), transform), row) in primes.each.iter().zip(scales).zip(transforms).zip(rows) {
        let from = &transform[vectors.start * prime.kind.value_bytes()..];
        prime.field.lower_to_words(from, scale, &mut row[..vectors.len()]);
    }
}

/// Replaces residues modulo the only prime by those nearest to zero.
fn balance(primes: &Primes, residues: &mut [u64]) {
    let prime = primes.each[0].value;
    primes.isa.vectorize(
        #[inline(always)]
        move || {
            for residue in residues {
                *residue = residue.wrapping_sub(if *residue > prime / 2 { prime } else { 0 });
            }
        },
    );
}
