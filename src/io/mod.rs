//! Reading and writing matrices.
//!
//! The [`Format`] of input is told from its content, and any of them may be gzipped. Where a file could mean two
//! things, reading fails, and a [`Reader`] can settle it.
//!
//! ```
//! use exactmat::io::{self, Format};
//! let a: exactmat::IntMatrix = "x;y\n2;4\n3;5".parse()?;
//! let mut text = Vec::new();
//! io::write(&mut text, &a, Format::Json)?;
//! assert_eq!(io::read::<exactmat::IntMatrix>(&text[..], &exactmat::Options::new())?, a);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atomic;
mod brackets;
mod coordinates;
mod encoding;
mod exm;
mod expansion;
mod format;
mod grid;
mod json;
mod kind;
mod latex;
mod matrix_market;
mod npy;
mod number;
mod numbers;
mod printout;
mod reader;
mod rows;
mod sms;
mod source;
mod table;
mod text;
mod wrapper;
mod xlsx;

pub use atomic::replace_file;
pub use format::{Format, Style};
pub use kind::{Contents, Readable};
pub use reader::Reader;
pub use table::Writable;

use crate::error::fail;
use crate::rings::text::Notation;
use crate::{Error, ErrorKind, Options, Result};
use std::io::{BufWriter, Read, Write};
use std::path::Path;

/// Reads a matrix from a file, within the memory limit of `options`.
///
/// # Errors
/// As [`Reader::load`].
pub fn load<M: Readable>(path: impl AsRef<Path>, options: &Options) -> Result<M> {
    Reader::new(options).load(path)
}

/// Reads a matrix, within the memory limit of `options`.
///
/// # Errors
/// As [`Reader::read`].
pub fn read<M: Readable>(source: impl Read, options: &Options) -> Result<M> {
    Reader::new(options).read(source)
}

/// Writes a matrix, through a buffer of its own, in a [`Format`] or a [`Style`].
///
/// # Errors
/// Those of `sink`, and before anything is written, `InvalidInput` if the format cannot hold an entry exactly.
pub fn write(sink: impl Write, matrix: &impl Writable, style: impl Into<Style>) -> std::io::Result<()> {
    let (mut sink, style) = (BufWriter::with_capacity(1 << 16, sink), style.into());
    write_table(&mut sink, &matrix.table()?, style)?;
    sink.flush()
}

fn write_table(sink: &mut dyn Write, table: &table::Table, style: Style) -> std::io::Result<()> {
    let rounded = style.digits.map(|digits| Notation::Digits(digits.get()));
    let notation = rounded.unwrap_or(Notation::Fraction);
    match style.format {
        Format::Plain => rows::plain(sink, table, notation),
        Format::Csv => rows::delimited(sink, table, ",", rounded, style.as_text),
        Format::Tsv => rows::delimited(sink, table, "\t", rounded, style.as_text),
        Format::Fplll => rows::fplll(sink, table),
        Format::Json => json::write(sink, table, notation, style.as_text),
        Format::Latex => latex::write(sink, table, notation),
        Format::MatrixMarket => matrix_market::write(sink, table, rounded.unwrap_or(Notation::Decimal)),
        Format::Sms => sms::write(sink, table, notation),
        Format::Npy => npy::write(sink, table, notation),
        Format::Exm => exm::write(sink, table, notation),
        Format::Xlsx => Ok(refuse_xlsx()?),
    }
}

fn refuse_xlsx() -> Result<()> {
    fail!(Argument, "xlsx is only read, because its cells keep 15 digits; write csv, which spreadsheets open")
}

/// Writes a matrix to a file, gzipped if its name ends in `.gz`. On any failure, a file already there is left as it was.
///
/// # Errors
/// As [`replace_file`], and [`Argument`](ErrorKind::Argument) if the format cannot hold an entry exactly.
pub fn save(path: impl AsRef<Path>, matrix: &impl Writable, style: impl Into<Style>) -> Result<()> {
    replace_file(path, |file| write(file, matrix, style))
}

/// An error of this crate that passed through a reader or a writer keeps its kind.
fn io_error(error: std::io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::new(ErrorKind::Io, error.to_string()))
}
