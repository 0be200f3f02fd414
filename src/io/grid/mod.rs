//! Tables of text: plain, CSV and TSV, as people and spreadsheets write them.
//!
//! The first rows are a sample from which the delimiter and the layout are guessed. A guess is made only where one slip
//! in a table of numbers could not give the same text. Otherwise the message names the flag that settles it.

mod delimiter;
mod layout;
mod records;
mod rounding;
mod sample;
mod spelling;

use super::Reader;
use super::number::{is_number, short_integer};
use super::numbers::{Numbers, not_a_number};
use super::text::{on_line, quote};
use crate::error::fail;
use crate::{ComplexMatrix, Error, Result};
use layout::Layout;
use records::{Record, Records};
use rounding::Rounding;

pub(super) fn read(text: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    let mut records = delimiter::split(text, reader)?;
    let layout = Layout::guess(&records, reader)?;
    records.by_ref().take(layout.preamble).for_each(drop);
    let (numbers, decimal_comma) = (Numbers::new(reader), reader.decimal_comma);
    let mut grid =
        Grid { reader, all: records.clone(), layout, numbers, decimal_comma, rounding: Rounding::default(), rows: 0 };
    for record in records {
        let record = record?;
        grid.row(record)?;
    }
    grid.rounding.warn(reader);
    grid.numbers.finish(grid.rows, grid.layout.columns.len())
}

struct Grid<'a> {
    reader: &'a Reader,
    /// The rows of entries.
    all: Records<'a>,
    layout: Layout,
    numbers: Numbers,
    /// Decided at the first cell that depends on it.
    decimal_comma: Option<bool>,
    rounding: Rounding<'a>,
    rows: usize,
}

impl<'a> Grid<'a> {
    fn row(&mut self, record: Record<'a>) -> Result<()> {
        let (columns, before) = (self.layout.columns.clone(), self.numbers.len());
        let mut beyond = 0;
        self.rows += 1;
        for (column, cell) in record.cells().enumerate() {
            if !columns.contains(&column) {
                beyond += usize::from(self.outside(column, cell.text).map_err(on_line(record.line))?);
                continue;
            }
            self.rounding.see(record.line, cell.text);
            if let Some(value) = short_integer(cell.text) {
                self.numbers.push_integer(value)?;
                continue;
            }
            if self.decimal_comma.is_none() && spelling::needs_mark(cell.text, record.delimiter) {
                self.decimal_comma = Some(spelling::decide(self.all.clone(), columns.clone(), self.reader)?);
            }
            self.entry(column, cell.text).map_err(on_line(record.line))?;
        }
        match self.numbers.len() - before + beyond {
            found if found == columns.len() && beyond == 0 => Ok(()),
            found => Err(on_line(record.line)(Error::ragged(self.rows, found, columns.len()))),
        }
    }

    /// Whether a cell beside the entries is one too many.
    fn outside(&self, column: usize, cell: &[u8]) -> Result<bool> {
        if self.layout.labels != Some(column) {
            return if cell.starts_with(b"..") { Err(not_a_number(cell)) } else { Ok(!cell.is_empty()) };
        }
        if [&b"total"[..], b"sum"].iter().any(|name| cell.eq_ignore_ascii_case(name)) {
            self.reader.note(format_args!(
                "warning: the row {} is read as entries, though it may only add up the others",
                quote(cell)
            ));
        }
        if self.layout.labels_are_words && cell.iter().any(u8::is_ascii_digit) && is_number(cell) {
            fail!(
                Parse,
                "the first column is partly text, but {} is a number; if it holds labels, say --labels",
                quote(cell)
            );
        }
        Ok(false)
    }

    fn entry(&mut self, column: usize, cell: &[u8]) -> Result<()> {
        match spelling::canonical(cell, self.decimal_comma.unwrap_or(false)) {
            _ if cell.is_empty() && self.reader.empty_as_zero => self.numbers.push_integer(0),
            _ if cell.is_empty() => {
                fail!(Parse, "column {} is empty; if that means 0, say --empty-as-zero", column + 1)
            }
            Some(number) => self.numbers.push(&number),
            None => Err(not_a_number(cell)),
        }
    }
}
