//! What a caller may say about a file, in place of the guesses.

use super::{Format, Readable, io_error, source};
use crate::options::Listener;
use crate::{Options, Result};
use std::io::Read;
use std::path::Path;

/// Reads matrices. Each setting overrides one guess, and a message that calls for one names it as the command's flag.
///
/// ```
/// use exactmat::{IntMatrix, Options, io::Reader};
/// let (reader, text) = (Reader::new(&Options::new()), "1,234\n5,678".as_bytes());
/// assert!(reader.read::<IntMatrix>(text).is_err());
/// assert_eq!(reader.delimiter(b',').read::<IntMatrix>(text)?.shape(), (2, 2));
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(super) max_memory: Option<u64>,
    pub(super) format: Option<Format>,
    /// What the file's extension suggests.
    pub(super) extension: Option<Format>,
    pub(super) delimiter: Option<u8>,
    pub(super) decimal_comma: Option<bool>,
    pub(super) header: Option<bool>,
    pub(super) labels: Option<bool>,
    pub(super) skip: usize,
    pub(super) empty_as_zero: bool,
    pub(super) sheet: Option<String>,
    notes: Option<Listener>,
}

impl Reader {
    /// One that guesses everything, within the memory limit of `options`.
    pub fn new(options: &Options) -> Self {
        Self { max_memory: options.max_memory, ..Self::default() }
    }

    /// Insists on a format.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The ASCII character between the cells of a row. A space stands for any run of blanks.
    pub fn delimiter(self, delimiter: u8) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Whether a comma is the decimal mark and a point groups thousands, or the other way round.
    pub fn decimal_comma(self, comma: bool) -> Self {
        Self { decimal_comma: Some(comma), ..self }
    }

    /// Whether the first row holds the names of the columns.
    pub fn header(self, header: bool) -> Self {
        Self { header: Some(header), ..self }
    }

    /// Whether the first column holds the labels of the rows.
    pub fn labels(self, labels: bool) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Ignores this many lines at the top.
    pub fn skip(self, lines: usize) -> Self {
        Self { skip: lines, ..self }
    }

    /// Whether an empty cell is 0. Otherwise it is an error.
    pub fn empty_as_zero(self, zero: bool) -> Self {
        Self { empty_as_zero: zero, ..self }
    }

    /// The sheet of a workbook: its name, or its number from 1. The default is the first that is visible and not empty.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// Sends `listener` a line for whatever was skipped as a title, a header or labels, and for entries that look rounded.
    pub fn notes(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { notes: Some(Listener::new(listener)), ..self }
    }

    /// Reads a file.
    ///
    /// # Errors
    /// As [`read`](Self::read). The message starts with the path.
    pub fn load<M: Readable>(&self, path: impl AsRef<Path>) -> Result<M> {
        let path = path.as_ref();
        let named = Self { extension: Format::from_path(path), ..self.clone() };
        std::fs::File::open(path)
            .map_err(io_error)
            .and_then(|file| named.read(file))
            .map_err(|error| error.at(path.display()))
    }

    /// Reads a stream to its end.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io); [`Parse`](crate::ErrorKind::Parse) or [`Shape`](crate::ErrorKind::Shape) with the
    /// line and the cause; [`Limit`](crate::ErrorKind::Limit).
    pub fn read<M: Readable>(&self, mut source: impl Read) -> Result<M> {
        M::narrow(source::read(&mut source, self)?)
    }

    pub(super) fn note(&self, text: impl std::fmt::Display) {
        if let Some(listener) = &self.notes {
            listener.tell(text);
        }
    }
}
