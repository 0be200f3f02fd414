//! Products of bits, by the method of the four Russians (Arlazarov, Dinic, Kronrod and Faradzev, 1970).
//!
//! Every sum of four rows of the right factor is tabulated, and four bits of the left factor then pick one of those sums.
//! The columns are taken one *line* of a few words at a time. The sixteen tables for one word of the left factor then
//! take at most 16 KiB, and stay in the first-level cache.

use super::words::{WORD_BITS, mask, word_at, words_of};
use crate::kernel::block::{Block, BlockMut, cut};
use crate::kernel::isa::Isa;
use std::array::from_fn;
use std::ops::Range;

/// A line has this many words, which is one cache line. The last of a row may have half as many.
const LINE_WORDS: usize = 8;
const SHORT_LINE_WORDS: usize = LINE_WORDS / 2;

/// A table has the sums of every subset of this many rows.
const TABLE_ROWS: usize = 4;
const TABLE_LEN: usize = 1 << TABLE_ROWS;
const TABLES: usize = WORD_BITS / TABLE_ROWS;

/// The most rows that share the tables. Their sums take 64 KiB.
const BAND_ROWS: usize = 1024;

/// A product of at most this depth adds rows one by one, with no tables.
const THIN_DEPTH: usize = 8;

/// A product that is to be added to some columns of some rows.
#[derive(Clone)]
pub(crate) struct BitProduct<'a> {
    /// The rows that hold the left factor, or `None` if it lies in the rows that change, outside `cols`.
    pub(crate) left: Option<Block<'a, u64>>,
    /// The left factor starts in this column, and has a column for each row of `right`.
    pub(crate) first_left_col: usize,
    pub(crate) right: Block<'a, u64>,
    /// These columns of `right` are multiplied, and are added to the same columns of the result.
    pub(crate) cols: Range<usize>,
}

/// The working space of a product.
struct Buffers<'a> {
    tables: &'a mut [u64],
    /// This has a line for each row of a band.
    sums: &'a mut [u64],
    /// This is the left factor of a band: the first word of every row, then the second, and so on.
    picks: &'a [u64],
}

/// The words of the tables for a product of this depth.
fn table_words(depth: usize) -> usize {
    TABLES.min(depth.div_ceil(TABLE_ROWS)) * TABLE_LEN * LINE_WORDS
}

impl BitProduct<'_> {
    /// The words of working space for a result of so many rows.
    pub(crate) fn scratch_words(rows: usize, depth: usize) -> usize {
        table_words(depth) + rows.min(BAND_ROWS) * (LINE_WORDS + depth.div_ceil(WORD_BITS))
    }

    /// Whether the product is best added by [`add_thin`](Self::add_thin).
    #[inline]
    pub(crate) fn is_thin(&self) -> bool {
        self.left.is_none() && self.right.rows <= THIN_DEPTH
    }

    /// Adds a product that [`is_thin`](Self::is_thin).
    pub(crate) fn add_thin(&self, isa: Isa, mut result: BlockMut<u64>) {
        let words = words_of(&self.cols);
        let whole_end = words.end - words.len() % SHORT_LINE_WORDS;
        isa.vectorize(
            #[inline(always)]
            || {
                for first_word in (words.start..whole_end).step_by(SHORT_LINE_WORDS) {
                    self.add_thin_line::<SHORT_LINE_WORDS>(&mut result, first_word);
                }
                for word in whole_end..words.end {
                    self.add_thin_line::<1>(&mut result, word);
                }
            },
        );
    }

    /// Adds to one line of each row the rows of the right factor that it picks.
    #[inline(always)]
    fn add_thin_line<const LINE: usize>(&self, result: &mut BlockMut<u64>, first_word: usize) {
        let masks = self.masks::<LINE>(first_word);
        let mut terms = [[0; LINE]; THIN_DEPTH];
        let terms = &mut terms[..self.right.rows];
        for (t, term) in terms.iter_mut().enumerate() {
            let words = &self.right.row(t)[first_word..first_word + LINE];
            *term = from_fn(|at| words[at] & masks[at]);
        }
        for i in 0..result.rows {
            let row = result.row(i);
            let mut picks = word_at(row, self.first_left_col);
            let line: &mut [u64; LINE] = row[first_word..].first_chunk_mut().expect("the line lies in the row");
            let mut sum = *line;
            for term in terms.iter() {
                let picked = (picks & 1).wrapping_neg();
                sum = from_fn(|at| sum[at] ^ (term[at] & picked));
                picks >>= 1;
            }
            *line = sum;
        }
    }

    /// The bits of the columns in the line that starts at this word.
    #[inline(always)]
    fn masks<const LINE: usize>(&self, first_word: usize) -> [u64; LINE] {
        let is_inside = self.cols.start <= first_word * WORD_BITS && (first_word + LINE) * WORD_BITS <= self.cols.end;
        if is_inside { [u64::MAX; LINE] } else { from_fn(|at| mask(&self.cols, first_word + at)) }
    }

    /// Adds the product to `result`. Neither factor is empty.
    pub(crate) fn add_to(&self, isa: Isa, mut result: BlockMut<u64>, scratch: &mut [u64]) {
        let depth = self.right.rows;
        let words = words_of(&self.cols);
        let (tables, scratch) = scratch.split_at_mut(table_words(depth));
        for rows in cut(result.rows, result.rows.div_ceil(result.rows.div_ceil(BAND_ROWS))) {
            let (sums, picks) = scratch.split_at_mut(rows.len() * LINE_WORDS);
            let picks = &mut picks[..rows.len() * depth.div_ceil(WORD_BITS)];
            let left = self.left.unwrap_or(result.as_block());
            if !self.gather_picks(left.part(rows.clone(), 0..left.cols), picks) {
                continue;
            }
            let mut buffers = Buffers { tables, sums, picks };
            let mut band = result.part(rows, 0..result.cols);
            isa.vectorize(
                #[inline(always)]
                || {
                    for first_word in words.clone().step_by(LINE_WORDS) {
                        if words.end - first_word > SHORT_LINE_WORDS {
                            self.add_line::<LINE_WORDS>(&mut band, first_word, &mut buffers);
                        } else {
                            self.add_line::<SHORT_LINE_WORDS>(&mut band, first_word, &mut buffers);
                        }
                    }
                },
            );
        }
    }

    /// Copies the left factor as [`Buffers::picks`] has it, and tells whether it has any bit.
    fn gather_picks(&self, left: Block<u64>, picks: &mut [u64]) -> bool {
        let terms = 0..self.right.rows;
        let mut all_bits = 0;
        for rows in cut(left.rows, LINE_WORDS) {
            for (index, picks) in picks.chunks_exact_mut(left.rows).enumerate() {
                let inside = mask(&terms, index);
                for (pick, i) in picks[rows.clone()].iter_mut().zip(rows.clone()) {
                    *pick = word_at(left.row(i), self.first_left_col + index * WORD_BITS) & inside;
                    all_bits |= *pick;
                }
            }
        }
        all_bits != 0
    }

    /// Adds one line of the product to each row of a band.
    #[inline(always)]
    fn add_line<const LINE: usize>(&self, band: &mut BlockMut<u64>, first_word: usize, buffers: &mut Buffers) {
        let (tables, _) = buffers.tables.as_chunks_mut::<LINE>();
        let (sums, _) = buffers.sums[..band.rows * LINE].as_chunks_mut::<LINE>();
        sums.fill([0; LINE]);
        for (terms, picks) in cut(self.right.rows, WORD_BITS).zip(buffers.picks.chunks_exact(band.rows)) {
            let tables = &mut tables[..terms.len().div_ceil(TABLE_ROWS) * TABLE_LEN];
            self.tabulate(terms, first_word, tables);
            // A constant number of tables unrolls the loop over them.
            match tables.first_chunk::<{ TABLES * TABLE_LEN }>() {
                Some(all) => add_picked(all, picks, sums),
                None => add_picked(tables, picks, sums),
            }
        }
        let masks = self.masks::<LINE>(first_word);
        for (i, sum) in sums.iter().enumerate() {
            let masked: [u64; LINE] = from_fn(|at| sum[at] & masks[at]);
            let words = &mut band.row(i)[first_word..];
            match words.first_chunk_mut() {
                Some(line) => *line = add_lines(*line, &masked),
                None => words.iter_mut().zip(masked).for_each(|(word, term)| *word ^= term),
            }
        }
    }

    /// Fills the tables from one line of these rows of the right factor.
    ///
    /// Entry 0 of a table is 0. Each row doubles the entries that are known, by being added to each of them.
    #[inline(always)]
    fn tabulate<const LINE: usize>(&self, rows: Range<usize>, first_word: usize, tables: &mut [[u64; LINE]]) {
        let mut spare = [0; LINE];
        for (table, top) in tables.as_chunks_mut::<TABLE_LEN>().0.iter_mut().zip(rows.clone().step_by(TABLE_ROWS)) {
            table[0] = [0; LINE];
            for bit in 0..TABLE_ROWS {
                if top + bit < rows.end {
                    let words = self.right.line(top + bit, first_word, LINE, &mut spare);
                    let line = from_fn(|at| words[at]);
                    for known in 0..1 << bit {
                        table[(1 << bit) + known] = add_lines(table[known], &line);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add_lines<const LINE: usize>(x: [u64; LINE], y: &[u64; LINE]) -> [u64; LINE] {
    from_fn(|at| x[at] ^ y[at])
}

/// Adds to each sum the entry of each table that its word picks.
#[inline(always)]
fn add_picked<const LINE: usize>(tables: &[[u64; LINE]], picks: &[u64], sums: &mut [[u64; LINE]]) {
    for (sum, &word) in sums.iter_mut().zip(picks) {
        let mut line = *sum;
        for table in 0..tables.len() / TABLE_LEN {
            let pick = (word >> (table * TABLE_ROWS)) as usize % TABLE_LEN;
            line = add_lines(line, &tables[table * TABLE_LEN + pick]);
        }
        *sum = line;
    }
}

/// Sets bit i of `product` to the dot product of row i and `vector`.
pub(crate) fn dot_each(isa: Isa, rows: Block<u64>, vector: &[u64], product: &mut [u64]) {
    product.fill(0);
    isa.vectorize(
        #[inline(always)]
        || {
            for i in 0..rows.rows {
                let common = rows.row(i).iter().zip(vector).fold(0, |sum, (x, y)| sum ^ (x & y));
                product[i / WORD_BITS] |= u64::from(common.count_ones() % 2) << (i % WORD_BITS);
            }
        },
    );
}
