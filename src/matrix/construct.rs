//! Making a matrix from rows, a slice, a function, or a list of the entries that are not zero.
//!
//! A generic constructor holds only the loop that converts one row. The rest is compiled once.

use super::int::IntMatrix;
use crate::runtime::error::{Error, Result, fail};
use crate::runtime::progress::or_panic;
use crate::storage::{Builder, Entry, Integer, Output, Places, Primitives, Run, Span, Storage, entry_count};

impl IntMatrix {
    /// The matrix with these rows. No rows give a 0×0 matrix.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) if the rows differ in length; [`Limit`](crate::ErrorKind::Limit).
    pub fn from_rows<T: Integer>(rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>) -> Result<Self> {
        let mut collector = RowCollector::default();
        for row in rows {
            for value in row {
                collector.entries.push_integer(value)?;
            }
            collector.end_row()?;
        }
        collector.finish()
    }

    /// The matrix whose entries, row after row, are `entries`. Primitives are copied in vectors.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) unless there are `rows * cols` entries; [`Limit`](crate::ErrorKind::Limit).
    pub fn from_slice<T: Integer>(rows: usize, cols: usize, entries: &[T]) -> Result<Self> {
        require_entry_count(rows, cols, entries.len())?;
        if let Some(primitives) = T::primitives(entries)
            && let Some(storage) = stored_primitives(size_of::<T>(), primitives)?
        {
            return Ok(Self::from_storage(rows, cols, storage));
        }
        Self::try_from_fn(rows, cols, |i, j| &entries[i * cols + j])
    }

    /// The matrix with `entry(i, j)` in row i and column j, called row after row.
    ///
    /// # Panics
    /// If it does not fit in memory. [`try_from_fn`](Self::try_from_fn) returns an error instead.
    #[track_caller]
    pub fn from_fn<T: Integer>(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        Self::row_by_row_or_panic(rows, cols, &mut |i, builder| push_row(builder, i, cols, &mut entry))
    }

    /// As [`from_fn`](Self::from_fn).
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if it does not fit in memory.
    pub fn try_from_fn<T: Integer>(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Result<Self> {
        Self::row_by_row(rows, cols, &mut |i, builder| push_row(builder, i, cols, &mut entry))
    }

    /// The matrix of zeros.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if it does not fit in memory.
    pub fn zeros(rows: usize, cols: usize) -> Result<Self> {
        Self::from_places(rows, cols, std::iter::empty())
    }

    /// The identity matrix of order `n`.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if it does not fit in memory.
    pub fn identity(n: usize) -> Result<Self> {
        // An absurd order is refused before the diagonal is walked. An entry of 1 takes 2 bits with its sign.
        entry_count(n, n, 2, None)?;
        Self::from_places(n, n, (0..n).map(|i| (i * n + i, Entry::Word(1))))
    }

    /// The matrix whose row i is the `cols` entries that `push_row(i, builder)` pushes.
    #[inline(never)]
    pub(super) fn row_by_row(rows: usize, cols: usize, push_row: PushRow) -> Result<Self> {
        let mut builder = Builder::with_capacity(entry_count(rows, cols, 64, None)?)?;
        // Without columns there may be any number of rows, so they are not walked.
        if cols > 0 {
            for i in 0..rows {
                push_row(i, &mut builder)?;
            }
        }
        Ok(Self::from_storage(rows, cols, builder.finish()?))
    }

    #[track_caller]
    fn row_by_row_or_panic(rows: usize, cols: usize, push_row: PushRow) -> Self {
        or_panic(|| Self::row_by_row(rows, cols, push_row))
    }

    /// The matrix that is zero except at the given places, which are distinct and rising.
    /// A place is `row * cols + col`.
    pub(crate) fn from_places<'a>(
        rows: usize,
        cols: usize,
        places: impl Iterator<Item = (usize, Entry<'a>)> + Clone,
    ) -> Result<Self> {
        let mut given = 0;
        let mut span = Span::default();
        places.clone().for_each(|(_, entry)| {
            given += 1;
            span = span.merge(Span::of(entry));
        });
        let len = entry_count(rows, cols, span.bits.min(64), None)?;
        // Each of the zeros is one limb.
        span.limbs += len - given;

        if span.is_uneven(len) {
            let mut places = places;
            return Self::ragged_from_places(rows, cols, &mut places);
        }
        let mut output = Output::zeros(len, span.bits)?;
        let mut band = output.band();
        // The places are often lists that follow one another, which `for_each` walks faster than `for` does.
        places.for_each(|(at, entry)| band.put(at, entry));
        Ok(Self::from_storage(rows, cols, output.finish_with(span)?))
    }

    /// The rare case of [`from_places`](Self::from_places) in which each entry is stored at its own width.
    #[inline(never)]
    fn ragged_from_places(rows: usize, cols: usize, places: &mut dyn Iterator<Item = (usize, Entry)>) -> Result<Self> {
        let mut places = places.peekable();
        let entry_at = |at| match places.next_if(|&(place, _)| place == at) {
            Some((_, entry)) => entry,
            None => Entry::Word(0),
        };
        let storage = Builder::collect((0..rows * cols).map(entry_at))?;
        Ok(Self::from_storage(rows, cols, storage))
    }

    /// As [`from_places`](Self::from_places), from lists that follow one another.
    pub(crate) fn from_lists(rows: usize, cols: usize, lists: &[Places]) -> Result<Self> {
        Self::from_places(rows, cols, lists.iter().flat_map(Places::iter))
    }
}

/// Pushes the entries of the row with the given index.
type PushRow<'a> = &'a mut dyn FnMut(usize, &mut Builder) -> Result<()>;

#[inline]
fn push_row<T: Integer>(
    builder: &mut Builder,
    row: usize,
    cols: usize,
    entry: &mut impl FnMut(usize, usize) -> T,
) -> Result<()> {
    for col in 0..cols {
        builder.push_integer(entry(row, col))?;
    }
    Ok(())
}

/// Copies machine integers of `size` bytes, unless one without a sign would read as negative.
fn stored_primitives(size: usize, Primitives { bytes, is_signed }: Primitives<&[u8]>) -> Result<Option<Storage>> {
    let entries = Run::from_bytes(size, bytes);
    let span = entries.span();
    if span.negative && !is_signed {
        return Ok(None);
    }
    let mut output = Output::new(entries.len(), span.bits)?;
    output.band().put_run(0, entries);
    output.finish_with(span).map(Some)
}

fn require_entry_count(rows: usize, cols: usize, count: usize) -> Result<()> {
    if rows.checked_mul(cols) != Some(count) {
        fail!(Shape, "{count} entries do not fill a {rows}x{cols} matrix");
    }
    Ok(())
}

/// The rows so far of a matrix whose shape is not known beforehand.
#[derive(Default)]
struct RowCollector {
    entries: Builder,
    /// The number of rows that have been ended.
    rows: usize,
    /// The length of the first row, or 0 until it has been ended.
    cols: usize,
}

impl RowCollector {
    /// Ends a row. It fails unless the row is as long as the first.
    fn end_row(&mut self) -> Result<()> {
        let row_len = self.entries.len() - self.rows * self.cols;
        self.rows += 1;
        if self.rows == 1 {
            self.cols = row_len;
        }
        if row_len != self.cols {
            return Err(Error::ragged(self.rows, row_len, self.cols));
        }
        Ok(())
    }

    fn finish(self) -> Result<IntMatrix> {
        Ok(IntMatrix::from_storage(self.rows, self.cols, self.entries.finish()?))
    }
}
