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
//! assert_eq!(io::read(&text[..], &exactmat::Options::new())?, a);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atomic;
mod format;
mod literal;
mod matrix_market;
mod number;
mod plain;
mod text;

pub use atomic::replace_file;
pub use format::Format;

use crate::error::fail;
use crate::{Error, ErrorKind, IntMatrix, IntView, Options, Result, memory};
use std::io::{BufWriter, Read, Write};
use std::path::Path;

/// Reads a matrix from a file, within the memory limit of `options`.
///
/// # Errors
/// As [`read`]. The message starts with the path.
pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<IntMatrix> {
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
pub fn read(mut source: impl Read, options: &Options) -> Result<IntMatrix> {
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
            return parse(&text, options);
        }
    }
}

fn parse(text: &[u8], options: &Options) -> Result<IntMatrix> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    if matrix_market::has_banner(text) {
        matrix_market::read(text, options)
    } else if text.trim_ascii_start().starts_with(b"[") {
        literal::read(text, options)
    } else {
        plain::read(text, options)
    }
}

/// Parses any text that [`read`] takes.
impl std::str::FromStr for IntMatrix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(text.as_bytes(), &Options::new())
    }
}

/// Writes a matrix, through a buffer of its own.
///
/// # Errors
/// Those of `sink`.
pub fn write<'a>(sink: impl Write, matrix: impl Into<IntView<'a>>, format: Format) -> std::io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    match format {
        Format::Plain => plain::write(&mut sink, matrix.into()),
        Format::MatrixMarket => matrix_market::write(&mut sink, matrix.into()),
    }?;
    sink.flush()
}

/// Writes a matrix to a file. On any failure, a file already there is left as it was.
///
/// # Errors
/// [`Io`](ErrorKind::Io), with the path.
pub fn save<'a>(path: impl AsRef<Path>, matrix: impl Into<IntView<'a>>, format: Format) -> Result<()> {
    replace_file(path, |file| write(file, matrix, format))
}

fn io_error(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, error.to_string())
}
