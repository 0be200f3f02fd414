//! A matrix times a vector. Each entry of the matrix is used once, so it is read as it is stored.

use super::halves::{Doubles, Halves};
use super::micro::{Folding, MOST_LANES, Multiply};
use super::modulus::WordModulus;
use super::multiplier::ModularKernel;
use super::residue::Residue;
use super::shorts::Shorts;
use crate::kernel::block::{Block, cut};
use crate::kernel::isa::{Isa, with_lanes, with_simd};
use crate::kernel::simd::{Simd64, SimdFloat};
use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use std::array::from_fn;

/// The words in a cache line.
const LINE_WORDS: usize = 8;

/// This many rows share each load of the vector.
const ROWS: usize = 4;

/// A vector of 64-bit residues is cut into digits of this many bits.
const DIGIT_BITS: u32 = 22;

/// A word holds the sum of this many products of such a digit and half a word, since 2^10·2^22·2^32 = 2^64.
const DIGIT_STEPS: usize = 1 << 10;

impl ModularKernel {
    /// Sets each entry of `product` to the dot product of a row of `matrix` and `vector`.
    ///
    /// Each row starts a cache line, and is followed by residues up to the end of one.
    pub(crate) fn multiply_vector<T: Residue>(&self, matrix: Block<T>, vector: &[T], product: &mut [T]) {
        // The vector is padded with zeros to whole cache lines.
        let mut words = vec![0u64; size_of_val(vector).div_ceil(size_of::<u64>()).next_multiple_of(LINE_WORDS)];
        cast_slice_mut(&mut words)[..vector.len()].copy_from_slice(vector);
        let stride = matrix.stride * size_of::<T>() / size_of::<u64>();
        let rows = Block { entries: cast_slice(matrix.entries), stride, rows: matrix.rows, cols: words.len() };
        match size_of::<T>() {
            2 => of_shorts(self.isa, self.modulus, rows, &words, cast_slice_mut(product)),
            4 => of_halves(self.isa, self.modulus, rows, &words, cast_slice_mut(product)),
            _ => of_words(self.isa, self.modulus, rows, cast_slice(&words), cast_slice_mut(product)),
        }
    }
}

fn of_shorts(isa: Isa, modulus: WordModulus, rows: Block<u64>, vector: &[u64], product: &mut [i16]) {
    let folding = Folding::new(modulus);
    with_simd!(isa, |s| {
        let lanes = Shorts::new(s, modulus, folding);
        folded_dots(lanes, modulus, rows, [vector], product, |row| [row], i128::from);
    });
}

/// A word holds two residues. The multiplier reads the first, and a shift brings the second into its place.
fn of_halves(isa: Isa, modulus: WordModulus, rows: Block<u64>, vector: &[u64], product: &mut [i32]) {
    let folding = Folding::new(modulus);
    let seconds: Vec<u64> = vector.iter().map(|word| word >> 32).collect();
    with_lanes!(isa, |s| halves_on(s, modulus, folding, rows, [vector, &seconds], product));
}

#[inline(always)]
fn halves_on<S: SimdFloat>(
    s: S,
    modulus: WordModulus,
    folding: Folding,
    rows: Block<u64>,
    vectors: [&[u64]; 2],
    product: &mut [i32],
) {
    let lanes = Halves::new(Doubles::new(s, modulus), folding);
    folded_dots(
        lanes,
        modulus,
        rows,
        vectors,
        product,
        #[inline(always)]
        |row| [row, s.high_half(row)],
        |sum| (sum as i64).into(),
    );
}

/// Each vector of a row is `spread` into `PARTS`, and each part is multiplied by its own one of `vectors`.
#[inline(always)]
fn folded_dots<M: Multiply, T: Residue, const PARTS: usize>(
    lanes: M,
    modulus: WordModulus,
    rows: Block<u64>,
    vectors: [&[u64]; PARTS],
    product: &mut [T],
    spread: impl Fn(M::Vector) -> [M::Vector; PARTS],
    widen: impl Fn(M::Slot) -> i128,
) {
    let vectors: [&[M::Slot]; PARTS] = vectors.map(cast_slice);
    let len = vectors[0].len();
    let chunk_len = lanes.fold_steps().map_or(len, |steps| steps.saturating_mul(M::LANES).min(len));
    for (group, entries) in product.chunks_mut(ROWS).enumerate() {
        // A group that is not full repeats its last row.
        let lines: [&[M::Slot]; ROWS] = from_fn(|i| cast_slice(rows.row(group * ROWS + i.min(entries.len() - 1))));
        let mut sums = [[lanes.splat(Zeroable::zeroed()); PARTS]; ROWS];
        for chunk in cut(len, chunk_len) {
            for at in chunk.step_by(M::LANES) {
                for i in 0..ROWS {
                    let parts = spread(lanes.load(&lines[i][at..at + M::LANES]));
                    for part in 0..PARTS {
                        sums[i][part] =
                            lanes.mul_add(sums[i][part], parts[part], lanes.load(&vectors[part][at..at + M::LANES]));
                    }
                }
            }
            for sum in sums.as_flattened_mut() {
                *sum = lanes.fold(*sum);
            }
        }
        let mut slots = [[[Zeroable::zeroed(); MOST_LANES]; PARTS]; ROWS];
        for (slots, &sum) in slots.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            lanes.store(slots, sum);
        }
        for (entry, parts) in entries.iter_mut().zip(&slots) {
            let total = parts.iter().map(|slots| slots[..M::LANES].iter().map(|&slot| widen(slot)).sum::<i128>()).sum();
            *entry = T::wrap(modulus.reduce(total));
        }
    }
}

/// Both factors are made unsigned. The halves of the matrix's entries are then multiplied by the digits of the vector's.
fn of_words(isa: Isa, modulus: WordModulus, rows: Block<u64>, vector: &[i64], product: &mut [i64]) {
    let unsigned = |&x: &i64| (x as u64).wrapping_add(if x < 0 { modulus.value as u64 } else { 0 });
    let digits = |index: u32| -> Vec<u64> {
        let mut digits = vec![0; vector.len()];
        isa.vectorize(
            #[inline(always)]
            || {
                for (digit, x) in digits.iter_mut().zip(vector) {
                    *digit = (unsigned(x) >> (index * DIGIT_BITS)) % (1 << DIGIT_BITS);
                }
            },
        );
        digits
    };
    // Adding ⌊m/2⌋ to each entry of the matrix adds this to every dot product.
    let vector_sum = modulus.reduce(vector.iter().map(|&x| i128::from(x)).sum());
    let excess = modulus.reduce(i128::from(vector_sum) * i128::from(modulus.half));
    if modulus.residue_bits() <= 2 * DIGIT_BITS {
        let digits = [0, 1].map(digits);
        with_lanes!(isa, |s| digit_dots(s, modulus, rows, &digits, excess, product));
    } else {
        let digits = [0, 1, 2].map(digits);
        with_lanes!(isa, |s| digit_dots(s, modulus, rows, &digits, excess, product));
    }
}

#[inline(always)]
fn digit_dots<S: Simd64, const DIGITS: usize>(
    s: S,
    modulus: WordModulus,
    rows: Block<u64>,
    digits: &[Vec<u64>; DIGITS],
    excess: i64,
    product: &mut [i64],
) {
    let digits: [&[u64]; DIGITS] = from_fn(|index| &digits[index][..rows.cols]);
    for (i, entry) in product.iter_mut().enumerate() {
        let row = rows.row(i);
        // Each of these is below cols·m·2^22.
        let mut totals = [0u128; DIGITS];
        for chunk in cut(row.len(), DIGIT_STEPS) {
            let mut lows = [s.splat(0); DIGITS];
            let mut highs = [s.splat(0); DIGITS];
            for at in chunk.step_by(S::LANES) {
                let entries = s.add(s.load(&row[at..at + S::LANES]), s.splat(modulus.half));
                for index in 0..DIGITS {
                    let digit = s.load(&digits[index][at..at + S::LANES]);
                    lows[index] = s.mul_add_halves(lows[index], entries, digit);
                    highs[index] = s.mul_add_halves(highs[index], s.high_half(entries), digit);
                }
            }
            for index in 0..DIGITS {
                totals[index] +=
                    u128::from(sum_of_lanes(s, lows[index])) + (u128::from(sum_of_lanes(s, highs[index])) << 32);
            }
        }
        totals[0] = totals[0].wrapping_add_signed(-i128::from(excess));
        *entry =
            totals.iter().rfold(0, |high, &total| modulus.reduce((i128::from(high) << DIGIT_BITS) + total as i128));
    }
}

#[inline(always)]
fn sum_of_lanes<S: Simd64>(s: S, x: S::W) -> u64 {
    let mut words = [0; MOST_LANES];
    s.store(&mut words, x);
    words[..S::LANES].iter().sum()
}
