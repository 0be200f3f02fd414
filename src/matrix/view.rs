//! A borrowed block of a matrix: where it lies in the storage, and its rows and entries as they are stored.
//!
//! Its entries are converted to the caller's types in `read.rs`, and copied in `copy.rs`.

use crate::runtime::error::{Result, fail};
use crate::storage::{Entry, Run, Span, Storage};
use std::convert::Infallible;
use std::ops::{Bound, Range, RangeBounds};

/// A block of an [`IntMatrix`](crate::IntMatrix), made by [`IntMatrix::view`](crate::IntMatrix::view). It is `Copy`,
/// and can be an operand wherever a matrix can.
#[derive(Clone, Copy)]
pub struct IntView<'a> {
    storage: &'a Storage,
    /// The index in the storage of the block's first entry.
    start: usize,
    /// The number of entries from the start of one row to the start of the next.
    stride: usize,
    rows: usize,
    cols: usize,
}

/// The two ends of a range of any kind.
type Bounds = (Bound<usize>, Bound<usize>);

impl<'a> IntView<'a> {
    /// The view of all of `storage`, which holds `rows * cols` entries.
    #[inline]
    pub(crate) fn whole(rows: usize, cols: usize, storage: &'a Storage) -> Self {
        Self { storage, start: 0, stride: cols, rows, cols }
    }

    /// The number of rows.
    #[inline]
    pub fn nrows(self) -> usize {
        self.rows
    }

    /// The number of columns.
    #[inline]
    pub fn ncols(self) -> usize {
        self.cols
    }

    /// The numbers of rows and of columns.
    #[inline]
    pub fn shape(self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    /// As [`IntMatrix::view`](crate::IntMatrix::view).
    pub fn view(self, rows: impl RangeBounds<usize>, cols: impl RangeBounds<usize>) -> Result<Self> {
        self.checked_block(bounds_of(&rows), bounds_of(&cols))
    }

    fn checked_block(self, rows: Bounds, cols: Bounds) -> Result<Self> {
        let (Some(rows), Some(cols)) = (resolve(rows, self.rows), resolve(cols, self.cols)) else {
            fail!(Shape, "a view's ranges must run forwards and lie inside the {}x{} matrix", self.rows, self.cols);
        };
        Ok(self.block(rows, cols))
    }

    /// The part of the given block that lies inside this one.
    #[inline]
    pub(crate) fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let height = rows.end.min(self.rows).saturating_sub(rows.start);
        let width = cols.end.min(self.cols).saturating_sub(cols.start);
        // An empty block may start past the end of the storage, so it is moved to the front.
        if height == 0 || width == 0 {
            return Self { start: 0, stride: 0, rows: height, cols: width, ..self };
        }
        let start = self.start + rows.start * self.stride + cols.start;
        Self { start, rows: height, cols: width, ..self }
    }

    /// The view itself. With it, the operator macros treat views and matrices alike.
    #[inline]
    pub(crate) fn as_view(&self) -> Self {
        *self
    }

    /// The number of entries.
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.rows * self.cols
    }

    /// The span of the whole matrix behind the view.
    #[inline]
    pub(crate) fn span(self) -> Span {
        self.storage.span()
    }

    /// The view's share of the memory of the matrix behind it.
    pub(crate) fn bytes(self) -> f64 {
        self.storage.bytes() as f64 * self.len() as f64 / self.storage.len().max(1) as f64
    }

    /// Whether each entry is stored at its own width.
    pub(crate) fn is_ragged(self) -> bool {
        matches!(self.storage.run(), Run::Ragged { .. })
    }

    /// Whether the two are one block of one matrix.
    pub(crate) fn is(self, other: IntView) -> bool {
        std::ptr::eq(self.storage, other.storage) && self.start == other.start && self.shape() == other.shape()
    }

    /// The stored entries from the block's first to its last, and how far apart its rows start among them.
    #[inline(always)]
    pub(crate) fn strided(self) -> (Run<'a>, usize) {
        let len = if self.len() == 0 { 0 } else { (self.rows - 1) * self.stride + self.cols };
        (self.storage.run().slice(self.start..self.start + len), self.stride)
    }

    /// The storage behind the view, if the view has all its entries.
    #[inline(always)]
    pub(crate) fn whole_storage(self) -> Option<&'a Storage> {
        if self.len() == self.storage.len() { Some(self.storage) } else { None }
    }

    /// All the stored entries, if the view has them all.
    #[inline(always)]
    pub(crate) fn whole_run(self) -> Option<Run<'a>> {
        Some(self.whole_storage()?.run())
    }

    #[inline(always)]
    pub(crate) fn row(self, row: usize) -> Run<'a> {
        debug_assert!(row < self.rows);
        let start = self.start + row * self.stride;
        self.storage.run().slice(start..start + self.cols)
    }

    /// The entry at a place that must lie inside the block.
    #[inline]
    pub(crate) fn entry(self, row: usize, col: usize) -> Entry<'a> {
        self.storage.run().get(self.start + row * self.stride + col)
    }

    /// The rows. Without columns there may be any number of them, so then none is given.
    pub(crate) fn runs(self) -> impl Iterator<Item = Run<'a>> + Clone {
        let count = if self.cols == 0 { 0 } else { self.rows };
        (0..count).map(move |row| self.row(row))
    }

    /// The entries, row after row.
    pub(crate) fn entries(self) -> impl Iterator<Item = Entry<'a>> + Clone {
        self.runs().flat_map(Run::iter)
    }

    /// Calls `visit` on each entry that is not zero, with its row and column, in order and until it fails.
    pub(crate) fn try_nonzeros(self, mut visit: impl FnMut(usize, usize, Entry<'a>) -> Result<()>) -> Result<()> {
        for (i, row) in self.runs().enumerate() {
            row.try_nonzeros(|j, entry| visit(i, j, entry))?;
        }
        Ok(())
    }

    /// As [`try_nonzeros`](Self::try_nonzeros), where nothing can fail.
    pub(crate) fn nonzeros(self, mut visit: impl FnMut(usize, usize, Entry<'a>)) {
        for (i, row) in self.runs().enumerate() {
            let Ok(()) = row.try_nonzeros::<Infallible>(|j, entry| {
                visit(i, j, entry);
                Ok(())
            });
        }
    }
}

impl<'a> From<&IntView<'a>> for IntView<'a> {
    #[inline]
    fn from(view: &IntView<'a>) -> Self {
        *view
    }
}

fn bounds_of(range: &impl RangeBounds<usize>) -> Bounds {
    (range.start_bound().cloned(), range.end_bound().cloned())
}

/// The range with these ends, if it runs forwards and lies inside `0..len`.
fn resolve((start, end): Bounds, len: usize) -> Option<Range<usize>> {
    let start = match start {
        Bound::Included(start) => start,
        Bound::Excluded(start) => start.checked_add(1)?,
        Bound::Unbounded => 0,
    };
    let end = match end {
        Bound::Included(end) => end.checked_add(1)?,
        Bound::Excluded(end) => end,
        Bound::Unbounded => len,
    };
    (start <= end && end <= len).then_some(start..end)
}
