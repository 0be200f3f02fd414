//! Plain text: one row a line, entries between blanks. Blank lines, and whatever follows `#`, are skipped.

use super::number::{self, Numbers};
use super::text::{lines, on_line, words};
use crate::error::fail;
use crate::{Error, IntMatrix, IntView, Options, Result};
use std::io::Write;

pub(super) fn read(text: &[u8], options: &Options) -> Result<IntMatrix> {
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
    Ok(IntMatrix::from_storage(rows, cols, numbers.finish()?))
}

pub(super) fn write(sink: &mut impl Write, matrix: IntView) -> std::io::Result<()> {
    for row in matrix.runs() {
        for (j, entry) in row.iter().enumerate() {
            number::write(sink, entry)?;
            sink.write_all(if j + 1 == matrix.ncols() { b"\n" } else { b" " })?;
        }
    }
    Ok(())
}
