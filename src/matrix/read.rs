//! Reading the entries of a view as the caller's own integer type.
//!
//! Only the conversion of the entries is generic. The checks and their messages are compiled once.

use super::view::IntView;
use crate::runtime::error::{Error, ErrorKind, Result, fail};
use crate::runtime::memory;
use crate::storage::{Band, Entry, Integer, Primitives, Run};
use num_bigint::BigInt;
use std::any::type_name;

/// An error message gives the digits of an entry of up to this many bits, and only the width of a longer one.
const PRINTED_BITS: usize = 256;

impl<'a> IntView<'a> {
    /// As [`IntMatrix::get`](crate::IntMatrix::get).
    #[track_caller]
    pub fn get(self, row: usize, col: usize) -> BigInt {
        if row >= self.nrows() || col >= self.ncols() {
            panic!("{}", outside(self, row, col));
        }
        self.entry(row, col).to_bigint()
    }

    /// As [`IntMatrix::get_as`](crate::IntMatrix::get_as).
    pub fn get_as<T: Integer>(self, row: usize, col: usize) -> Result<T> {
        if row >= self.nrows() || col >= self.ncols() {
            return Err(outside(self, row, col));
        }
        convert(self.entry(row, col), row, col)
    }

    /// As [`IntMatrix::iter`](crate::IntMatrix::iter).
    pub fn iter(self) -> impl Iterator<Item = BigInt> + 'a {
        self.entries().map(Entry::to_bigint)
    }

    /// As [`IntMatrix::to_vec`](crate::IntMatrix::to_vec).
    pub fn to_vec<T: Integer>(self) -> Result<Vec<T>> {
        let mut values = Vec::new();
        memory::reserve(&mut values, self.len())?;
        if T::primitives(&[]).is_some() {
            values.resize_with(self.len(), || T::from_entry(Entry::Word(0)).expect("0 fits any primitive"));
            self.copy_to_slice(&mut values)?;
        } else {
            self.try_each_row(&mut |index, row| append_row(&mut values, index, row))?;
        }
        Ok(values)
    }

    /// As [`IntMatrix::copy_to_slice`](crate::IntMatrix::copy_to_slice).
    pub fn copy_to_slice<T: Integer>(self, values: &mut [T]) -> Result<()> {
        if values.len() != self.len() {
            let (rows, cols) = self.shape();
            fail!(Shape, "a slice of length {} cannot take the entries of a {rows}x{cols} matrix", values.len());
        }
        if T::primitives_mut(values).is_some_and(|primitives| self.copy_to_primitives(size_of::<T>(), primitives)) {
            return Ok(());
        }
        self.try_each_row(&mut |index, row| {
            for (col, (value, entry)) in values[index * self.ncols()..].iter_mut().zip(row.iter()).enumerate() {
                *value = convert(entry, index, col)?;
            }
            Ok(())
        })
    }

    /// Copies the entries to machine integers of `size` bytes, if the span shows that all fit. It says whether it did.
    #[inline(never)]
    fn copy_to_primitives(self, size: usize, Primitives { bytes, is_signed }: Primitives<&mut [u8]>) -> bool {
        let span = self.span();
        let fits = if is_signed { span.bits <= 8 * size } else { !span.negative && span.bits <= 8 * size + 1 };
        let mut band = Band::new(size, bytes);
        match self.whole_run() {
            _ if !fits => {}
            Some(entries) => band.put_run(0, entries),
            None => self.runs().enumerate().for_each(|(i, row)| band.put_run(i * self.ncols(), row)),
        }
        fits
    }

    /// As [`IntMatrix::to_rows`](crate::IntMatrix::to_rows).
    pub fn to_rows<T: Integer>(self) -> Result<Vec<Vec<T>>> {
        memory::require("a copy of the rows", self.len() as f64 * size_of::<T>() as f64, None)?;
        let mut rows = Vec::new();
        memory::reserve(&mut rows, self.nrows())?;
        rows.resize_with(self.nrows(), Vec::new);
        self.try_each_row(&mut |index, row| append_row(&mut rows[index], index, row))?;
        Ok(rows)
    }

    /// Calls `visit` on each row with its index, until it fails.
    #[inline(never)]
    fn try_each_row(self, visit: &mut dyn FnMut(usize, Run) -> Result<()>) -> Result<()> {
        for (index, row) in self.runs().enumerate() {
            visit(index, row)?;
        }
        Ok(())
    }
}

/// Appends the entries of the row with this index to `values`.
fn append_row<T: Integer>(values: &mut Vec<T>, index: usize, row: Run) -> Result<()> {
    memory::reserve(values, row.len())?;
    for (col, entry) in row.iter().enumerate() {
        values.push(convert(entry, index, col)?);
    }
    Ok(())
}

#[inline]
fn convert<T: Integer>(entry: Entry, row: usize, col: usize) -> Result<T> {
    T::from_entry(entry).ok_or_else(|| overflow(entry, row, col, type_name::<T>()))
}

#[cold]
fn outside(view: IntView, row: usize, col: usize) -> Error {
    let (rows, cols) = view.shape();
    Error::new(ErrorKind::Shape, format!("index ({row}, {col}) is outside a {rows}x{cols} matrix"))
}

#[cold]
fn overflow(entry: Entry, row: usize, col: usize, type_name: &str) -> Error {
    let value = if entry.bits() <= PRINTED_BITS { entry.to_string() } else { format!("of {} bits", entry.bits()) };
    Error::new(ErrorKind::Overflow, format!("the entry at index ({row}, {col}), {value}, does not fit {type_name}"))
}
