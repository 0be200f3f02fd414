//! The names and extensions of the output formats.

use crate::error::fail;
use crate::{Error, Result};
use std::num::NonZeroUsize;
use std::path::Path;

/// A format in which to write. It parses from its name on the command line: `plain` or `mtx`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One row a line, entries separated by one space. A matrix with no entries is no text at all.
    #[default]
    Plain,
    /// Matrix Market: `coordinate` if at most a quarter of the entries are not zero, else `array`. It has no fractions, so
    /// they must be exact decimals, or be rounded by [`Style::digits`].
    MatrixMarket,
}

/// Each format with its names, which are its extensions too.
const NAMES: [(Format, &[&str]); 2] =
    [(Format::Plain, &["plain", "txt"]), (Format::MatrixMarket, &["mtx", "mm", "matrix-market"])];

impl Format {
    /// The format that the extension of `path` names, if it names one.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let named = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        let Some(&(format, _)) = NAMES.iter().find(|(_, names)| named(names)) else {
            fail!(
                Argument,
                "there is no format {name:?}; the formats are {}",
                NAMES.map(|(_, names)| names[0]).join(", ")
            );
        };
        Ok(format)
    }
}

/// A format, and how its numbers are written. By default they are exact.
///
/// ```
/// use exactmat::io::{self, Format, Style};
/// let mut text = Vec::new();
/// io::write(&mut text, &"2/3 1e30".parse::<exactmat::RatMatrix>()?, Style::from(Format::Plain).digits(4.try_into()?))?;
/// assert_eq!(text, b"0.6667 1e30\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Style {
    pub(super) format: Format,
    pub(super) digits: Option<NonZeroUsize>,
}

impl Style {
    /// Rounds each number to this many significant digits, ties to even.
    pub fn digits(self, digits: NonZeroUsize) -> Self {
        Self { digits: Some(digits), ..self }
    }
}

impl From<Format> for Style {
    fn from(format: Format) -> Self {
        Self { format, digits: None }
    }
}
