//! Plain text: one row a line, entries between blanks. Blank lines, and whatever follows `#`, are skipped.

use super::number::Numbers;
use super::table::Table;
use super::text::{lines, on_line, words};
use crate::error::fail;
use crate::rings::text::Notation;
use crate::{ComplexMatrix, Error, Options, Result};
use std::io::Write;

pub(super) fn read(text: &[u8], options: &Options) -> Result<ComplexMatrix> {
    let (mut numbers, mut rows, mut cols) = (Numbers::new(options), 0, 0);
    for (number, line) in lines(text) {
        let before = numbers.len();
        let line = &line[..memchr::memchr(b'#', line).unwrap_or(line.len())];
        words(line).try_for_each(|word| numbers.push(word)).map_err(on_line(number))?;
        match numbers.len() - before {
            0 => continue,
            found if rows == 0 || found == cols => (rows, cols) = (rows + 1, found),
            found => return Err(on_line(number)(Error::ragged(rows + 1, found, cols))),
        }
    }
    if rows == 0 {
        fail!(Parse, "the input is empty; the matrix with no entries is written []");
    }
    numbers.finish(rows, cols)
}

pub(super) fn write(sink: &mut impl Write, table: &Table, notation: Notation) -> std::io::Result<()> {
    let ((rows, cols), mut text) = (table.shape(), Vec::new());
    for (i, j) in (0..if cols == 0 { 0 } else { rows }).flat_map(|i| (0..cols).map(move |j| (i, j))) {
        text.clear();
        table.push(&mut text, (i, j), None, notation).map_err(std::io::Error::other)?;
        text.push(if j + 1 == cols { b'\n' } else { b' ' });
        sink.write_all(&text)?;
    }
    Ok(())
}
