//! Matrices of zeros and ones, with one bit for each entry.

use super::int::IntMatrix;
use super::view::IntView;
use crate::kernel::bits::{WORD_BITS, mask, transpose_square, word_at};
use crate::kernel::{Block, BlockMut, cut};
use crate::runtime::error::Result;
use crate::runtime::memory;
use crate::storage::{Entry, Output, Run, Words, entry_count};
use std::ops::Range;

/// This has the lowest bit of each byte.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// Bits, row after row, with each row in whole words. The bits past the last column are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BitMatrix {
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    words: Words,
}

impl BitMatrix {
    /// The memory that a matrix of this shape takes.
    pub(crate) fn bytes_of(rows: usize, cols: usize) -> f64 {
        rows as f64 * (cols.div_ceil(WORD_BITS) * size_of::<u64>()) as f64
    }

    pub(crate) fn zeros(rows: usize, cols: usize) -> Result<Self> {
        let len = entry_count(rows, cols.div_ceil(WORD_BITS), WORD_BITS, None)?;
        Ok(Self { rows, cols, words: memory::zeroed(len)?.into() })
    }

    /// Takes the lowest bit of each entry.
    pub(crate) fn pack(matrix: IntView) -> Result<Self> {
        Self::from_bytes(matrix.shape(), |i, bytes| matrix.row(i).copy_to(bytes))
    }

    /// As [`pack`](Self::pack), for rows of at most a word.
    pub(crate) fn pack_small(matrix: IntView) -> Self {
        let to_word = |row: Run| row.iter().enumerate().fold(0, |word, (j, entry)| word | (entry.limb(0) & 1) << j);
        Self { rows: matrix.nrows(), cols: matrix.ncols(), words: matrix.runs().map(to_word).collect() }
    }

    /// As [`unpack`](Self::unpack), if there are so few entries that no loop on bits would start in time.
    pub(crate) fn unpack_small(&self) -> Option<IntMatrix> {
        const MOST_SIDE: usize = 8;
        if self.rows.max(self.cols) > MOST_SIDE || self.cols == 0 {
            return None;
        }
        let mut entries = [0; MOST_SIDE * MOST_SIDE];
        for (row, word) in entries.chunks_exact_mut(self.cols).zip(&self.words) {
            row.iter_mut().enumerate().for_each(|(j, entry)| *entry = (word >> j) as i64 & 1);
        }
        Some(IntMatrix::of_words(self.rows, self.cols, &entries[..self.rows * self.cols]))
    }

    /// Has a one wherever `matrix` is not 0.
    pub(crate) fn nonzeros(matrix: IntView) -> Result<Self> {
        let mut buffer = Vec::new();
        Self::from_bytes(matrix.shape(), |i, bytes| {
            if matrix.span().bits <= i32::BITS as usize {
                let entries = matrix.row(i).primitives::<i32>(&mut buffer);
                bytes.iter_mut().zip(entries).for_each(|(byte, &entry)| *byte = (entry != 0).into());
            } else {
                let entries = matrix.row(i).iter();
                bytes.iter_mut().zip(entries).for_each(|(byte, entry)| *byte = (entry != Entry::Word(0)).into());
            }
        })
    }

    /// Takes the lowest bit of each byte that `fill(i, bytes)` writes for row i.
    fn from_bytes((rows, cols): (usize, usize), mut fill: impl FnMut(usize, &mut [i8])) -> Result<Self> {
        /// A product with this moves the lowest bit of byte k to bit 56 + k, and no other term reaches the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let mut matrix = Self::zeros(rows, cols)?;
        // A matrix without entries may have any number of rows or of columns.
        if matrix.words.is_empty() {
            return Ok(matrix);
        }
        let mut bytes = vec![0; cols.next_multiple_of(WORD_BITS)];
        for i in 0..rows {
            fill(i, &mut bytes[..cols]);
            let (groups, _) = bytemuck::cast_slice::<i8, u8>(&bytes).as_chunks::<8>();
            for (word, groups) in matrix.row_mut(i).iter_mut().zip(groups.as_chunks::<8>().0) {
                let to_byte = |group| ((u64::from_le_bytes(group) & LOW_BITS).wrapping_mul(GATHER) >> 56) as u8;
                *word = u64::from_le_bytes(groups.map(to_byte));
            }
        }
        Ok(matrix)
    }

    /// Gives the entries as the integers 0 and 1.
    pub(crate) fn unpack(&self) -> Result<IntMatrix> {
        /// Byte k has only its bit k.
        const DIAGONAL: u64 = 0x8040_2010_0804_0201;
        // With its sign, 1 takes two bits.
        let mut output = Output::new(self.rows * self.cols, 2)?;
        for (i, (_, row)) in output.band().split(self.cols.max(1)).enumerate() {
            let bits = self.row(i).iter().flat_map(|word| word.to_le_bytes());
            for (entries, byte) in row.into_bytes().chunks_mut(8).zip(bits) {
                // Adding 127 to a byte that has at most one bit carries that bit to its top.
                let spread = (((u64::from(byte) * LOW_BITS) & DIAGONAL) + 127 * LOW_BITS) >> 7;
                let bytes = (spread & LOW_BITS).to_le_bytes();
                match entries.first_chunk_mut() {
                    Some(all) => *all = bytes,
                    None => entries.copy_from_slice(&bytes[..entries.len()]),
                }
            }
        }
        Ok(IntMatrix::from_storage(self.rows, self.cols, output.finish()?))
    }

    pub(crate) fn bytes(&self) -> f64 {
        size_of_val(&self.words[..]) as f64
    }

    #[inline]
    fn words_per_row(&self) -> usize {
        self.cols.div_ceil(WORD_BITS)
    }

    /// The words, with a column of the block for each word of a row.
    #[inline]
    pub(crate) fn as_block(&self) -> Block<'_, u64> {
        Block::contiguous(&self.words, self.rows, self.words_per_row())
    }

    /// As [`as_block`](Self::as_block). The caller keeps the bits past the last column 0.
    #[inline]
    pub(crate) fn as_block_mut(&mut self) -> BlockMut<'_, u64> {
        let width = self.words_per_row();
        BlockMut::contiguous(&mut self.words, self.rows, width)
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[u64] {
        self.as_block().row(row)
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [u64] {
        let width = self.words_per_row();
        &mut self.words[row * width..][..width]
    }

    #[inline]
    pub(crate) fn get(&self, row: usize, col: usize) -> bool {
        (self.row(row)[col / WORD_BITS] >> (col % WORD_BITS)) & 1 == 1
    }

    /// Makes one entry 1.
    pub(crate) fn set(&mut self, row: usize, col: usize) {
        self.row_mut(row)[col / WORD_BITS] |= 1 << (col % WORD_BITS);
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Adds a matrix of the same shape, modulo 2.
    pub(crate) fn add(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word ^= other);
    }

    /// Adds the columns `cols` of `from`, which is a row of any matrix, to a row from `first_col` on.
    #[inline]
    pub(crate) fn add_to_row(&mut self, row: usize, first_col: usize, from: &[u64], cols: Range<usize>) {
        let to = self.row_mut(row);
        let mut done = 0;
        if first_col.is_multiple_of(WORD_BITS) && cols.start.is_multiple_of(WORD_BITS) {
            let whole_words = &from[cols.start / WORD_BITS..cols.end / WORD_BITS];
            to[first_col / WORD_BITS..].iter_mut().zip(whole_words).for_each(|(word, term)| *word ^= term);
            done = whole_words.len() * WORD_BITS;
        }
        while done < cols.len() {
            let col = first_col + done;
            let count = (cols.len() - done).min(WORD_BITS - col % WORD_BITS);
            to[col / WORD_BITS] ^= (word_at(from, cols.start + done) & mask(&(0..count), 0)) << (col % WORD_BITS);
            done += count;
        }
    }

    pub(crate) fn transposed(&self) -> Result<Self> {
        let mut transpose = Self::zeros(self.cols, self.rows)?;
        if self.words.is_empty() {
            return Ok(transpose);
        }
        for rows in cut(self.rows, WORD_BITS) {
            for cols in cut(self.cols, WORD_BITS) {
                let mut square = [0; WORD_BITS];
                for (word, i) in square.iter_mut().zip(rows.clone()) {
                    *word = self.row(i)[cols.start / WORD_BITS];
                }
                transpose_square(&mut square);
                for (word, j) in square.into_iter().zip(cols) {
                    transpose.row_mut(j)[rows.start / WORD_BITS] = word;
                }
            }
        }
        Ok(transpose)
    }
}
