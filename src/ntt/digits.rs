//! The coefficients of a polynomial, cut into digits of 48 bits.
//!
//! The cutting is done once. The residue of a coefficient modulo each prime is then one short sum of digits times
//! weights. Like digits of neighbouring coefficients lie together, so that each lane of a vector works on one
//! coefficient.

use super::operand::Operand;
use super::split::OperandSplit;
use crate::kernel::{FieldKind, Isa};
use crate::modulus::crt::{DIGIT_BITS, MAX_PRIMES, Prime};
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::runtime::parallel;
use crate::storage::{Entry, Run};
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;

/// The number of places in a block, which fills whole vectors in every field. Digit d of place i of a block is at
/// `d * BLOCK + i`. Rows that are a power of two apart would crowd a few sets of the cache.
const BLOCK: usize = 288;

const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

/// A chunk has no more limbs than there are primes, since it is no wider than their product.
const MAX_CHUNK_LIMBS: usize = MAX_PRIMES;

/// Where the chunks of some integers stand among the coefficients. All other coefficients are zero.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    /// The number of integers.
    pub(crate) len: usize,
    /// The number of places from one integer to the next, which is at least the number of chunks in each.
    pub(crate) stride: usize,
    /// The place of the first integer.
    pub(crate) lead: usize,
    /// The number of places in all.
    pub(crate) places: usize,
}

/// The digits of the coefficients of a polynomial. The top digit of each coefficient is signed.
pub(crate) struct CoefficientDigits<'a> {
    source: Source<'a>,
    /// The number of digits in a coefficient.
    digits: usize,
}

enum Source<'a> {
    /// The digits are kept, one block after another.
    Blocks(Scratch<u64>),
    /// Each coefficient is one word. To cut those again for each prime is cheaper than to keep their digits.
    Words(WordCoefficients<'a>),
}

impl<'a> CoefficientDigits<'a> {
    /// The digits of the coefficients of `operand`, of which there are `placement.len`.
    pub(super) fn of_operand(
        isa: Isa,
        split: OperandSplit,
        placement: Placement,
        operand: Operand<'a>,
        threads: usize,
    ) -> Result<Self> {
        if are_words(split, placement.stride) {
            let words = WordCoefficients { isa, operand, lead: placement.lead };
            return Ok(Self { source: Source::Words(words), digits: split.digits() });
        }
        Self::from_entries(split, placement, |at| operand.run.get(at), threads)
    }

    /// The digits of the integers `entry(0)`, `entry(1)` and so on.
    pub(crate) fn from_entries<'e>(
        split: OperandSplit,
        placement: Placement,
        entry: impl Fn(usize) -> Entry<'e> + Sync,
        threads: usize,
    ) -> Result<Self> {
        let cutter = Cutter::new(split, placement);
        let fill = |first: usize, block: &mut [u64]| cutter.fill_block(first, block, &entry);
        Self::from_blocks(split.digits(), placement.places, threads, &fill)
    }

    /// The bytes that [`of_operand`](Self::of_operand) takes for `places` coefficients.
    pub(super) fn bytes_of_operand(split: OperandSplit, stride: usize, places: f64) -> f64 {
        if are_words(split, stride) { 0.0 } else { Self::bytes_of_entries(split, places) }
    }

    /// The bytes that [`from_entries`](Self::from_entries) takes for `places` coefficients.
    pub(crate) fn bytes_of_entries(split: OperandSplit, places: f64) -> f64 {
        8.0 * split.digits() as f64 * (places + BLOCK as f64)
    }

    /// Makes each block by a call of `fill` with its first place.
    fn from_blocks(
        digits: usize,
        places: usize,
        threads: usize,
        fill: &(dyn Fn(usize, &mut [u64]) + Sync),
    ) -> Result<Self> {
        let block_len = digits * BLOCK;
        let block_count = places.div_ceil(BLOCK);
        let mut blocks = Scratch::new(block_count * block_len)?;
        let blocks_per_piece = parallel::piece_len(block_count, 1, threads);
        parallel::for_each(threads, blocks.chunks_mut(blocks_per_piece * block_len).enumerate(), |(at, piece)| {
            for (index, block) in (at * blocks_per_piece..).zip(piece.chunks_exact_mut(block_len)) {
                fill(index * BLOCK, block);
            }
            Ok(())
        })?;
        Ok(Self { source: Source::Blocks(blocks), digits })
    }

    /// Sets `to` to the residues of the places from `first` on. They start and end with whole vectors.
    pub(crate) fn residues(&self, prime: &Prime, mut first: usize, mut to: &mut [u8]) -> Result<()> {
        let value_bytes = prime.kind.value_bytes();
        let mut buffer = None;
        while !to.is_empty() {
            let len = (to.len() >> value_bytes.ilog2()).min(BLOCK - first % BLOCK);
            let (part, rest) = to.split_at_mut(len * value_bytes);
            match &self.source {
                Source::Blocks(blocks) => {
                    let rows = &blocks[first / BLOCK * self.digits * BLOCK + first % BLOCK..];
                    prime.field.residues(rows, BLOCK, prime.weights(self.digits), part);
                }
                Source::Words(words) => words.residues(prime, first..first + len, part, &mut buffer)?,
            }
            first += len;
            to = rest;
        }
        Ok(())
    }
}

/// Whether the integers are single words in consecutive places.
fn are_words(split: OperandSplit, stride: usize) -> bool {
    stride == 1 && split.bits <= 64
}

/// Coefficients of one word each, from place `lead` on.
struct WordCoefficients<'a> {
    isa: Isa,
    operand: Operand<'a>,
    lead: usize,
}

impl WordCoefficients<'_> {
    /// Sets `to` to the residues of at most one block of `places`. `buffer` is made when it is first needed.
    fn residues(
        &self,
        prime: &Prime,
        places: Range<usize>,
        to: &mut [u8],
        buffer: &mut Option<Scratch<u64>>,
    ) -> Result<()> {
        let Operand { span, modulus, .. } = self.operand;
        let stored = self.stored_words(&places);
        if modulus == Some(prime.value)
            && let Some(residues) = stored
        {
            prime.field.lift_residues(residues, to);
            return Ok(());
        }
        let is_small = modulus == Some(prime.value) || 1 << (span.bits - 1) < prime.value;
        let needs_two_digits = !is_small && prime.kind != FieldKind::Half;
        let words = match stored {
            Some(words) if modulus.is_none() && !needs_two_digits => words,
            _ => {
                let rows = match buffer {
                    Some(rows) => rows,
                    absent => absent.insert(Scratch::new(2 * BLOCK)?),
                };
                let (low_row, high_row) = cast_slice_mut(rows).split_at_mut(BLOCK);
                self.copy(&places, &mut low_row[..places.len()]);
                if needs_two_digits {
                    cut_in_two(self.isa, &mut low_row[..places.len()], high_row);
                }
                rows
            }
        };
        if is_small {
            prime.field.lift_words(words, to);
        } else {
            prime.field.residues(words, BLOCK, prime.weights(if needs_two_digits { 2 } else { 1 }), to);
        }
        Ok(())
    }

    /// The words at `places`, if all of them are stored, and at that width.
    fn stored_words(&self, places: &Range<usize>) -> Option<&[u64]> {
        let Run::I64(words) = self.operand.run else { return None };
        words.get(places.start.checked_sub(self.lead)?..places.end - self.lead).map(cast_slice)
    }

    /// Writes the words at `places` to `row`.
    fn copy(&self, places: &Range<usize>, row: &mut [i64]) {
        let (zeros_before, rest) = row.split_at_mut(self.lead.saturating_sub(places.start).min(row.len()));
        let start = places.start.saturating_sub(self.lead).min(self.operand.len());
        let (words, zeros_after) = rest.split_at_mut(rest.len().min(self.operand.len() - start));
        zeros_before.fill(0);
        self.operand.copy_words(self.isa, start, words);
        zeros_after.fill(0);
    }
}

/// Leaves the low digit of each word in `low_row`, and writes the signed rest to `high_row`.
fn cut_in_two(isa: Isa, low_row: &mut [i64], high_row: &mut [i64]) {
    isa.vectorize(
        #[inline(always)]
        || {
            for (low, high) in low_row.iter_mut().zip(high_row) {
                *high = *low >> DIGIT_BITS;
                *low &= DIGIT_MASK as i64;
            }
        },
    );
}

/// Cuts integers of any width into chunks, and those into digits.
struct Cutter {
    placement: Placement,
    /// The most chunks in an integer.
    chunks: usize,
    /// The number of limbs in a chunk.
    chunk_limbs: usize,
    /// The number of digits in a chunk.
    digits: usize,
}

/// Only the top chunk of an integer has a sign.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ChunkKind {
    Unsigned,
    Signed,
}

impl Cutter {
    fn new(split: OperandSplit, placement: Placement) -> Self {
        Self { placement, chunks: split.chunks(), chunk_limbs: split.chunk_bits().div_ceil(64), digits: split.digits() }
    }

    /// Fills the block whose first place is `first`.
    fn fill_block<'e>(&self, first: usize, block: &mut [u64], entry: &impl Fn(usize) -> Entry<'e>) {
        let Placement { len, stride, lead, .. } = self.placement;
        let width = self.chunk_limbs;
        block.fill(0);

        // These are the ends of the block, counted from the place of the first integer.
        let start = first.saturating_sub(lead);
        let end = (first + BLOCK).saturating_sub(lead);
        let mut top_limbs = [0; MAX_CHUNK_LIMBS];
        for at in start / stride..len.min(end.div_ceil(stride)) {
            let entry = entry(at);
            let limbs = entry.limbs();
            let base = at * stride;
            let place_in_block = |chunk: usize| base + chunk + lead - first;

            // A short integer ends in an earlier chunk, which then carries the sign.
            let top = (limbs.len().div_ceil(width) - 1).min(self.chunks - 1);
            let inside = start.saturating_sub(base)..(end - base).min(top + 1);
            let unsigned = inside.start..inside.end.min(top);
            if !unsigned.is_empty() {
                let chunks = &limbs[unsigned.start * width..unsigned.end * width];
                self.cut(chunks, ChunkKind::Unsigned, &mut block[place_in_block(unsigned.start)..]);
            }
            if inside.contains(&top) {
                Entry::from_limbs(&limbs[top * width..]).write(&mut top_limbs[..width]);
                self.cut(&top_limbs[..width], ChunkKind::Signed, &mut block[place_in_block(top)..]);
            }
        }
    }

    /// Writes the digits of each chunk in `limbs` to consecutive places of a block.
    #[inline(always)]
    fn cut(&self, limbs: &[u64], kind: ChunkKind, block: &mut [u64]) {
        let width = self.chunk_limbs;
        for d in 0..self.digits {
            let limb = d * DIGIT_BITS / 64;
            let shift = d * DIGIT_BITS % 64;
            // The top digit keeps the bits above it, which extend its sign.
            let mask = if d + 1 < self.digits { DIGIT_MASK } else { u64::MAX };
            let places = block[d * BLOCK..].iter_mut().zip(limbs.chunks_exact(width));
            if limb + 1 < width {
                for (digit, chunk) in places {
                    // The shift by 64 − `shift` is made in two steps, since it may be by a whole word.
                    *digit = ((chunk[limb] >> shift) | (chunk[limb + 1] << 1 << (63 - shift))) & mask;
                }
            } else if kind == ChunkKind::Signed {
                for (digit, chunk) in places {
                    *digit = (chunk[limb] as i64 >> shift) as u64 & mask;
                }
            } else {
                for (digit, chunk) in places {
                    *digit = (chunk[limb] >> shift) & mask;
                }
            }
        }
    }
}
