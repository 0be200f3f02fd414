//! Rectangular parts of a row-major matrix, borrowed for reading or for writing.
//!
//! A block's slice starts at its first entry and may run on past its last. So a kernel can nearly always read a whole
//! vector at the end of a row, and discard the lanes that lie outside the block.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use std::ops::Range;

/// A block that is borrowed for reading.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a, T> {
    pub(crate) entries: &'a [T],
    /// The number of entries from one row to the next.
    pub(crate) stride: usize,
    pub(crate) rows: usize,
    pub(crate) cols: usize,
}

/// A block that is borrowed for writing.
pub(crate) struct BlockMut<'a, T> {
    pub(crate) entries: &'a mut [T],
    /// The number of entries from one row to the next.
    pub(crate) stride: usize,
    pub(crate) rows: usize,
    pub(crate) cols: usize,
}

impl<'a, T> Block<'a, T> {
    /// The block whose rows follow one another with no gaps.
    pub(crate) fn contiguous(entries: &'a [T], rows: usize, cols: usize) -> Self {
        Self { entries, stride: cols, rows, cols }
    }

    /// The part in these rows and columns, neither of which is empty.
    #[inline(always)]
    pub(crate) fn part(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let entries = &self.entries[rows.start * self.stride + cols.start..];
        Self { entries, stride: self.stride, rows: rows.len(), cols: cols.len() }
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &'a [T] {
        &self.entries[row * self.stride..][..self.cols]
    }
}

impl<T: Pod> Block<'_, T> {
    /// Gives `len` entries of a row. Those past the block's last column are other entries of the matrix, or zeros.
    ///
    /// At the very end of the matrix they are copied to `spare`, which is at least that long.
    #[inline(always)]
    pub(super) fn line<'a>(&'a self, row: usize, col: usize, len: usize, spare: &'a mut [T]) -> &'a [T] {
        let start = row * self.stride + col;
        match self.entries.get(start..start + len) {
            Some(line) => line,
            None => &copy_end(self.entries, start, spare)[..len],
        }
    }
}

impl<'a, T> BlockMut<'a, T> {
    /// The block whose rows follow one another with no gaps.
    pub(crate) fn contiguous(entries: &'a mut [T], rows: usize, cols: usize) -> Self {
        Self { entries, stride: cols, rows, cols }
    }

    /// The part in these rows and columns, neither of which is empty.
    #[inline(always)]
    pub(crate) fn part(&mut self, rows: Range<usize>, cols: Range<usize>) -> BlockMut<'_, T> {
        let entries = &mut self.entries[rows.start * self.stride + cols.start..];
        BlockMut { entries, stride: self.stride, rows: rows.len(), cols: cols.len() }
    }

    /// The same block, borrowed for a shorter time.
    #[inline(always)]
    pub(crate) fn reborrow(&mut self) -> BlockMut<'_, T> {
        self.part(0..self.rows, 0..self.cols)
    }

    #[inline(always)]
    pub(crate) fn as_block(&self) -> Block<'_, T> {
        Block { entries: self.entries, stride: self.stride, rows: self.rows, cols: self.cols }
    }

    #[inline(always)]
    pub(crate) fn row(&mut self, row: usize) -> &mut [T] {
        &mut self.entries[row * self.stride..][..self.cols]
    }

    /// Cuts the block into bands of `band_rows` rows. Each comes with the numbers of its rows.
    pub(crate) fn bands(self, band_rows: usize) -> impl Iterator<Item = (Range<usize>, BlockMut<'a, T>)> {
        let Self { entries, stride, rows, cols } = self;
        let bands = cut(rows, band_rows).zip(entries.chunks_mut(band_rows * stride));
        bands.map(move |(band, entries)| (band.clone(), BlockMut { entries, stride, rows: band.len(), cols }))
    }
}

impl<'a, T> BlockMut<'a, T> {
    /// Parts the rows that are to change from other rows that are read. The ranges are disjoint, and neither is empty.
    #[inline(always)]
    pub(crate) fn two_bands(self, changed: Range<usize>, read: Range<usize>) -> (Self, Block<'a, T>) {
        let Self { entries, stride, cols, .. } = self;
        let (above, below) = entries.split_at_mut(changed.start.max(read.start) * stride);
        let (changed_entries, read_entries) = if changed.start < read.start {
            (&mut above[changed.start * stride..], &*below)
        } else {
            (below, &above[read.start * stride..])
        };
        let changed = Self { entries: changed_entries, stride, rows: changed.len(), cols };
        (changed, Block { entries: read_entries, stride, rows: read.len(), cols })
    }

    /// Exchanges row `upper` with row `lower`, which lies below it.
    pub(crate) fn swap_rows(self, upper: usize, lower: usize) {
        let (above, below) = self.entries.split_at_mut(lower * self.stride);
        above[upper * self.stride..][..self.cols].swap_with_slice(&mut below[..self.cols]);
    }
}

impl<T: Pod> BlockMut<'_, T> {
    /// Lets `change` rewrite a row, rounded up to whole lines of `len` entries. It must leave those past the block as
    /// they are.
    ///
    /// It is given the lines with the column of the first. At the very end of the matrix, the last line comes apart, as a
    /// copy in `spare`.
    #[inline(always)]
    pub(super) fn change_row(
        &mut self,
        row: usize,
        len: usize,
        spare: &mut [T],
        mut change: impl FnMut(usize, &mut [T]),
    ) {
        let entries = &mut self.entries[row * self.stride..];
        let padded_cols = self.cols.next_multiple_of(len);
        let inside = if padded_cols <= entries.len() { padded_cols } else { padded_cols - len };
        let (mut lines, end) = entries.split_at_mut(inside);
        let mut first_col = 0;
        // This loop keeps `change` from being compiled twice.
        for is_last in [inside == padded_cols, true] {
            change(first_col, lines);
            if is_last {
                break;
            }
            first_col = inside;
            lines = &mut copy_end(end, 0, spare)[..len];
        }
        if inside < padded_cols {
            restore_end(end, spare);
        }
    }
}

impl<'a, T: Pod> Block<'a, T> {
    /// The same block, under the name of a type of the same size. It lets generic code call code for one type.
    #[inline(always)]
    pub(super) fn retyped<U: Pod>(self) -> Block<'a, U> {
        Block { entries: cast_slice(self.entries), stride: self.stride, rows: self.rows, cols: self.cols }
    }
}

impl<'a, T: Pod> BlockMut<'a, T> {
    /// See [`Block::retyped`].
    #[inline(always)]
    pub(super) fn retyped<U: Pod>(self) -> BlockMut<'a, U> {
        BlockMut { entries: cast_slice_mut(self.entries), stride: self.stride, rows: self.rows, cols: self.cols }
    }
}

/// Fills `spare` with the entries from `start` on, and then with zeros.
#[cold]
fn copy_end<'a, T: Pod>(entries: &[T], start: usize, spare: &'a mut [T]) -> &'a mut [T] {
    let end = entries.get(start..).unwrap_or_default();
    spare.fill(T::zeroed());
    spare[..end.len()].copy_from_slice(end);
    spare
}

#[cold]
fn restore_end<T: Pod>(end: &mut [T], spare: &[T]) {
    end.copy_from_slice(&spare[..end.len()]);
}

/// Cuts `0..len` into ranges of `piece_len`, of which the last may be shorter.
#[inline(always)]
pub(crate) fn cut(len: usize, piece_len: usize) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let piece = start..len.min(start + piece_len);
        start = piece.end;
        (!piece.is_empty()).then_some(piece)
    })
}
