//! Reducing every entry of a matrix to its balanced residue, from −⌊M/2⌋ to ⌈M/2⌉ − 1.
//!
//! A balanced residue is never wider than the entry that it comes from, and needs one bit fewer than a residue from 0 to
//! M − 1. Short entries are reduced in floating point, long ones by a weight for each limb, and only a modulus of more
//! than one word takes a long division.

use super::footprint::Footprint;
use crate::bigint::div_rem;
use crate::bigint::limbs::{Magnitude, divide, into_entry, is_less, magnitude_of, set_magnitude, subtract_from};
use crate::kernel::ROUNDER;
use crate::matmul::Congruent;
use crate::matrix::{IntMatrix, IntView};
use crate::modulus::word::{Divisor, Weights};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::storage::{Band, Builder, Entry, Output, Primitive, Run, Span, Storage};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// This many entries are reduced at once.
const LINE: usize = 256;

/// Entries of up to this many bits are exact in an `f64`, and so are their quotients times the modulus.
const FLOAT_BITS: usize = 51;

/// The plain division is the faster while the quotient or the modulus has at most this many limbs.
const PLAIN_DIVISION_LIMBS: usize = 400;

/// This is roughly the time to reduce one limb, in nanoseconds.
const LIMB_NANOS: f64 = 1.0;

/// The balanced residues of a·b. Unless a method is forced, those of `a` and `b` are balanced too.
pub(crate) fn balanced_product(context: Context, a: IntView, b: IntView, modulus: &BigInt) -> Result<IntMatrix> {
    match context.product_of_residues(a, b, modulus.magnitude())? {
        Congruent::Balanced(product) => Ok(product),
        Congruent::Unreduced(product) => balance(context.holding(a.bytes() + b.bytes()), product, modulus),
    }
}

/// Replaces each entry by its balanced residue.
pub(crate) fn balance(context: Context, matrix: IntMatrix, modulus: &BigInt) -> Result<IntMatrix> {
    // With m the bits of the modulus, such entries lie in −2^(m−2)..2^(m−2), and so are balanced already.
    if (matrix.bits() as u64) < modulus.bits() {
        return Ok(matrix);
    }
    let view = matrix.as_view();
    let (entries, _) = view.strided();
    let threads = context.threads(view.span().limbs as f64 * LIMB_NANOS);
    let reduction = Reduction { context, entries, threads, piece: parallel::piece_len(entries.len(), LINE, threads) };
    let word_modulus = modulus.to_u64();
    let is_ragged = view.is_ragged() && word_modulus.is_none();
    let even_bytes = Footprint::uniform(view.len(), modulus.bits() as usize).stored();
    // Ragged residues are held twice: in their pieces, and joined.
    let residue_bytes = if is_ragged { 2.0 * view.bytes().min(even_bytes) } else { even_bytes };
    context.require("these residues", view.bytes() + residue_bytes)?;

    let storage = match word_modulus {
        Some(modulus) => reduction.modulo_word(modulus, view.span().bits)?,
        None if is_ragged => reduction.ragged_modulo_long(&LongModulus::new(modulus))?,
        None => reduction.modulo_long(&LongModulus::new(modulus))?,
    };
    Ok(IntMatrix::from_storage(matrix.nrows(), matrix.ncols(), storage))
}

/// The entries that are to be reduced, and how the threads share them.
struct Reduction<'a> {
    context: Context<'a>,
    entries: Run<'a>,
    threads: usize,
    /// A thread takes this many entries at a time.
    piece: usize,
}

impl Reduction<'_> {
    /// Reduces entries of up to `entry_bits` bits by a modulus of one word.
    fn modulo_word(&self, modulus: u64, entry_bits: usize) -> Result<Storage> {
        let residue_bits = (u64::BITS - (modulus - 1).leading_zeros()).max(1);
        let mut output = Output::new(self.entries.len(), residue_bits as usize)?;
        let weights = if entry_bits > FLOAT_BITS { Weights::new(modulus, entry_bits.div_ceil(64)) } else { None };
        let modulus = WordModulus { value: modulus, entry_bits, weights };
        let reduce_piece = |(start, mut band): (usize, Band)| {
            let entries = self.entries.slice(start..start + band.len());
            Ok(self.context.isa.vectorize(
                #[inline(always)]
                || modulus.reduce_band(entries, &mut band),
            ))
        };
        let span = parallel::map_reduce(self.threads, output.band().split(self.piece), reduce_piece, Span::merge)?;
        output.finish_with(span)
    }

    /// Reduces entries of one width, which is at least that of the modulus, straight into their places.
    fn modulo_long(&self, modulus: &LongModulus) -> Result<Storage> {
        let mut output = Output::new(self.entries.len(), modulus.value.bits() as usize)?;
        parallel::for_each(self.threads, output.band().split(self.piece), |(start, mut band)| {
            let mut buffers = Buffers::default();
            for at in 0..band.len() {
                band.put(at, modulus.residue(self.entries.get(start + at), &mut buffers)?);
            }
            Ok(())
        })?;
        output.finish()
    }

    /// Reduces entries of very different widths. Each keeps its own, as most may be far shorter than the modulus.
    fn ragged_modulo_long(&self, modulus: &LongModulus) -> Result<Storage> {
        let len = self.entries.len();
        let pieces = parallel::map(self.threads, (0..len).step_by(self.piece), |start| {
            let mut builder = Builder::default();
            let mut buffers = Buffers::default();
            for at in start..len.min(start + self.piece) {
                builder.push(modulus.residue(self.entries.get(at), &mut buffers)?)?;
            }
            Ok(builder)
        })?;
        Builder::collect(pieces.iter().flat_map(|piece| piece.run().iter()))
    }
}

/// A modulus of more than one word.
struct LongModulus<'a> {
    value: &'a BigInt,
    limbs: Magnitude,
    /// A residue of this size or more is nearer to the modulus than to 0. It is ⌈M/2⌉.
    half_up: Magnitude,
    /// This is ⌊M/2⌋ + 1, which is that size for a negative residue.
    beyond_half: Magnitude,
}

#[derive(Default)]
struct Buffers {
    remainder: Magnitude,
    quotient: Magnitude,
}

impl<'a> LongModulus<'a> {
    fn new(value: &'a BigInt) -> Self {
        let half_up = magnitude_of(&((value + 1u8) >> 1u8));
        Self { value, limbs: magnitude_of(value), half_up, beyond_half: magnitude_of(&((value >> 1u8) + 1u8)) }
    }

    fn residue<'b>(&self, entry: Entry, buffers: &'b mut Buffers) -> Result<Entry<'b>> {
        let Buffers { remainder, quotient } = buffers;
        if entry.limb_count().saturating_sub(self.limbs.len()).min(self.limbs.len()) > PLAIN_DIVISION_LIMBS {
            *remainder = magnitude_of(&div_rem(&entry.to_bigint(), self.value)?.1);
        } else {
            set_magnitude(remainder, entry);
            divide(remainder, &self.limbs, quotient);
        }
        let wraps = !is_less(remainder, if entry.is_negative() { &self.beyond_half } else { &self.half_up });
        if wraps {
            subtract_from(remainder, &self.limbs);
        }
        Ok(into_entry(remainder, entry.is_negative() != wraps))
    }
}

/// A modulus of one word, prepared for entries of up to `entry_bits` bits.
struct WordModulus {
    value: u64,
    entry_bits: usize,
    /// These are the residues of the powers of 2^64, if the entries need them and the modulus allows them.
    weights: Option<Weights>,
}

impl WordModulus {
    /// Writes the residues of `entries` to `band`, and returns their span.
    #[inline(always)]
    fn reduce_band(&self, entries: Run, band: &mut Band) -> Span {
        let mut buffer = [0; LINE];
        let mut span = Span::default();
        for start in (0..entries.len()).step_by(LINE) {
            let residues = &mut buffer[..LINE.min(entries.len() - start)];
            self.reduce_line(entries.slice(start..start + residues.len()), residues);
            band.put_slice(start, residues);
            span = span.merge(i64::span(residues));
        }
        span
    }

    #[inline(always)]
    fn reduce_line(&self, entries: Run, residues: &mut [i64]) {
        if self.entry_bits <= FLOAT_BITS {
            entries.copy_to(residues);
            return self.reduce_in_floats(residues);
        }
        let (weights, width, limbs) = match (&self.weights, entries) {
            (Some(weights), Run::I64(words)) => (weights, 1, bytemuck::cast_slice(words)),
            (Some(weights), Run::Limbs { width, limbs }) => (weights, width, limbs),
            _ => return self.reduce_by_division(entries, residues),
        };
        // A constant width unrolls the loop over the limbs.
        match width {
            1 => self.reduce_by_weights(weights, 1, limbs, residues),
            2 => self.reduce_by_weights(weights, 2, limbs, residues),
            _ => self.reduce_by_weights(weights, width, limbs, residues),
        }
    }

    /// Reduces words of up to [`FLOAT_BITS`] bits in place.
    ///
    /// Adding `ROUNDER` to a float of this size leaves its nearest integer in the low bits. That both rounds, and converts
    /// between integers and floats with instructions that every vector unit has.
    ///
    /// ```text
    /// |x| ≤ 2^50
    /// |x·(1/M) − x/M| < 1/(4M), after both roundings
    /// |quotient − x/M| < 1/2 + 1/(4M)
    /// |x − quotient·M| < M/2 + 1/4, so one correction is enough
    /// ```
    #[inline(always)]
    fn reduce_in_floats(&self, words: &mut [i64]) {
        let modulus = self.value as i64;
        let end = self.value.div_ceil(2) as i64;
        let float_modulus = self.value as f64;
        let reciprocal = float_modulus.recip();
        let rounder_bits = ROUNDER.to_bits() as i64;
        for word in words {
            let x = f64::from_bits((*word + rounder_bits) as u64) - ROUNDER;
            let quotient = (x * reciprocal + ROUNDER) - ROUNDER;
            let remainder = (x - quotient * float_modulus + ROUNDER).to_bits() as i64 - rounder_bits;
            let remainder = if remainder >= end { remainder - modulus } else { remainder };
            *word = if remainder < end - modulus { remainder + modulus } else { remainder };
        }
    }

    /// Reduces entries of `width` limbs each.
    #[inline(always)]
    fn reduce_by_weights(&self, weights: &Weights, width: usize, limbs: &[u64], residues: &mut [i64]) {
        for (residue, entry) in residues.iter_mut().zip(limbs.chunks_exact(width)) {
            *residue = self.centre(weights.residue(width, |at| entry[at]));
        }
    }

    /// Reduces entries of any form, a limb at a time. Vectors do not help here, so it is compiled only once.
    #[inline(never)]
    fn reduce_by_division(&self, entries: Run, residues: &mut [i64]) {
        let divisor = Divisor::new(self.value);
        for (residue, entry) in residues.iter_mut().zip(entries.iter()) {
            *residue = self.centre(divisor.residue(entry.limbs().iter().rev().copied()));
        }
    }

    /// Balances a residue from 0 to M − 1. It is written as arithmetic, because a branch on it could not be predicted.
    #[inline(always)]
    fn centre(&self, residue: u64) -> i64 {
        let is_in_upper_half = residue >= self.value.div_ceil(2);
        residue.wrapping_sub(self.value * u64::from(is_in_upper_half)) as i64
    }
}
