//! The formats, with their names and extensions.

use crate::error::fail;
use crate::{Error, Result};
use std::num::NonZeroUsize;
use std::path::Path;

/// A file format. It prints and parses as its name on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One row a line, entries separated by one space. A matrix with no entries is no text at all.
    #[default]
    Plain,
    /// Commas between entries, which are decimals if all can be exactly.
    Csv,
    /// The same with tabs.
    Tsv,
    /// An array of rows. Fractions and complex numbers are strings.
    Json,
    /// Matrix Market: `coordinate` if at most a quarter of the entries are not zero, else `array`. It has no fractions, so
    /// they must be exact decimals, or be rounded by [`Style::digits`].
    MatrixMarket,
    /// LinBox's list of the entries that are not zero.
    Sms,
    /// Rows of integers in brackets, as the lattice library fplll takes them.
    Fplll,
    /// NumPy's binary array, for entries that fit 64 bits.
    Npy,
    /// A LaTeX matrix.
    Latex,
    /// This library's binary format, which holds any matrix, and its modulus.
    Exm,
    /// An Excel workbook. It is only read.
    Xlsx,
}

/// Each format with its names, which are its extensions too.
const NAMES: [(Format, &[&str]); 11] = [
    (Format::Plain, &["plain", "txt"]),
    (Format::Csv, &["csv"]),
    (Format::Tsv, &["tsv", "tab"]),
    (Format::Json, &["json"]),
    (Format::MatrixMarket, &["mtx", "mm", "matrix-market"]),
    (Format::Sms, &["sms"]),
    (Format::Fplll, &["fplll"]),
    (Format::Npy, &["npy"]),
    (Format::Latex, &["latex", "tex"]),
    (Format::Exm, &["exm"]),
    (Format::Xlsx, &["xlsx", "xlsm"]),
];

impl Format {
    /// The format that the extension of `path` names, before a `.gz` if there is one.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        let name = if is_gzip(path) { Path::new(path.file_stem()?) } else { path };
        name.extension()?.to_str()?.parse().ok()
    }
}

pub(super) fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(NAMES[*self as usize].1[0])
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
    pub(super) as_text: bool,
}

impl Style {
    /// Rounds each number to this many significant digits, ties to even.
    pub fn digits(self, digits: NonZeroUsize) -> Self {
        Self { digits: Some(digits), ..self }
    }

    /// Keeps other programs from rounding the entries: JSON gets `"123"`, and CSV and TSV a spreadsheet's `="123"`.
    pub fn as_text(self, as_text: bool) -> Self {
        Self { as_text, ..self }
    }
}

impl From<Format> for Style {
    fn from(format: Format) -> Self {
        Self { format, ..Self::default() }
    }
}
