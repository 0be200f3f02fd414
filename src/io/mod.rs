//! Reading and writing matrices.
//!
//! The format of input is told from its content: Matrix Market, a bracketed literal such as `[[2,4],[3,5]]`, or plain
//! text with one row a line.
//!
//! ```
//! use exactmat::io::{self, Format};
//! let a: exactmat::IntMatrix = "[[2,4],[3,5]]".parse()?;
//! let mut text = Vec::new();
//! io::write(&mut text, &a, Format::MatrixMarket)?;
//! assert_eq!(io::read::<exactmat::IntMatrix>(&text[..], &exactmat::Options::new())?, a);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atomic;
mod format;
mod kind;
mod literal;
mod matrix_market;
mod number;
mod plain;
mod table;
mod text;

pub use atomic::replace_file;
pub use format::{Format, Style};
pub use kind::Readable;
pub use table::Writable;

use crate::error::fail;
use crate::rings::text::Notation;
use crate::{ComplexMatrix, Error, ErrorKind, Options, Result, memory};
use std::io::{BufWriter, Read, Write};
use std::path::Path;

/// Reads a matrix from a file, within the memory limit of `options`.
///
/// # Errors
/// As [`read`]. The message starts with the path.
pub fn load<M: Readable>(path: impl AsRef<Path>, options: &Options) -> Result<M> {
    let path = path.as_ref();
    std::fs::File::open(path)
        .map_err(io_error)
        .and_then(|file| read(file, options))
        .map_err(|error| error.at(path.display()))
}

/// Reads a matrix, within the memory limit of `options`.
///
/// # Errors
/// [`Io`](ErrorKind::Io); [`Parse`](ErrorKind::Parse) or [`Shape`](ErrorKind::Shape) with the line and the cause;
/// [`Limit`](ErrorKind::Limit).
pub fn read<M: Readable>(mut source: impl Read, options: &Options) -> Result<M> {
    const CHUNK: usize = 1 << 20;
    let mut text = Vec::new();
    loop {
        memory::reserve(&mut text, CHUNK)?;
        let count = source.by_ref().take(CHUNK as u64).read_to_end(&mut text).map_err(io_error)?;
        memory::require("the input", text.len() as f64, options.max_memory)?;
        // A zero byte is in no text format, so an endless binary stream stops here.
        if text[text.len() - count..].contains(&0) {
            fail!(Parse, "the input is not UTF-8 text: it holds a zero byte");
        }
        if count < CHUNK {
            return M::narrow(parse(&text, options)?);
        }
    }
}

fn parse(text: &[u8], options: &Options) -> Result<ComplexMatrix> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    if matrix_market::has_banner(text) {
        matrix_market::read(text, options)
    } else if text.trim_ascii_start().starts_with(b"[") {
        literal::read(text, options)
    } else {
        plain::read(text, options)
    }
}

/// Writes a matrix, through a buffer of its own, in a [`Format`] or a [`Style`].
///
/// # Errors
/// Those of `sink`, and before anything is written, `InvalidInput` if the format cannot hold an entry exactly.
pub fn write(sink: impl Write, matrix: &impl Writable, style: impl Into<Style>) -> std::io::Result<()> {
    let Style { format, digits } = style.into();
    let (mut sink, table) = (BufWriter::with_capacity(1 << 16, sink), matrix.table().map_err(std::io::Error::other)?);
    match format {
        Format::Plain => {
            plain::write(&mut sink, &table, digits.map_or(Notation::Fraction, |digits| Notation::Digits(digits.get())))
        }
        Format::MatrixMarket => matrix_market::write(
            &mut sink,
            &table,
            digits.map_or(Notation::Decimal, |digits| Notation::Digits(digits.get())),
        ),
    }?;
    sink.flush()
}

/// Writes a matrix to a file. On any failure, a file already there is left as it was.
///
/// # Errors
/// [`Io`](ErrorKind::Io), with the path.
pub fn save(path: impl AsRef<Path>, matrix: &impl Writable, style: impl Into<Style>) -> Result<()> {
    replace_file(path, |file| write(file, matrix, style))
}

fn io_error(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, error.to_string())
}
