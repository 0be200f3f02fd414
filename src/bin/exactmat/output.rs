//! Where a result goes, and in which format.

use crate::failure::Failure;
use crate::{bar, interrupt};
use exactmat::io::{self, Format, Style, Writable};
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// For a matrix.
#[derive(clap::Args)]
pub struct Output {
    #[command(flatten)]
    pub destination: Destination,

    /// Output format: plain, csv, tsv, json, mtx, sms, fplll, npy, latex or exm [default: by the extension of FILE, else plain]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,

    /// Print decimals, correctly rounded to D significant digits, in place of exact numbers
    #[arg(long, value_name = "D")]
    digits: Option<std::num::NonZeroUsize>,

    /// In JSON, CSV and TSV, write each entry as text, so that JavaScript and spreadsheets keep every digit
    #[arg(long)]
    as_text: bool,
}

impl Output {
    /// For a result that cannot be exact.
    pub fn digits(&self) -> usize {
        self.digits.map_or(17, Into::into)
    }

    pub fn matrix(&self, matrix: &impl Writable) -> Result<(), Failure> {
        let format = self.to.or_else(|| Format::from_path(self.destination.path()?)).unwrap_or_default();
        let style = self.digits.into_iter().fold(Style::from(format).as_text(self.as_text), Style::digits);
        self.destination.write(|sink| io::write(sink, matrix, style))
    }
}

/// For a result that is not a matrix.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Report {
    Plain,
    Json,
}

#[derive(clap::Args)]
pub struct Destination {
    /// Write to FILE, gzipped if it ends in .gz; a failed run leaves an existing FILE untouched
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Destination {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// The form that was asked for, or the one that the extension names.
    pub fn report(&self, asked: Option<Report>) -> Report {
        let json = self.path().and_then(Format::from_path) == Some(Format::Json);
        asked.unwrap_or(if json { Report::Json } else { Report::Plain })
    }

    /// Refuses a place that cannot be written, before any work is spent.
    pub fn check(&self) -> Result<(), Failure> {
        let Some(path) = self.path() else { return Ok(()) };
        let cause = match path.parent() {
            _ if path.is_dir() => "it is a folder",
            Some(folder) if !folder.as_os_str().is_empty() && !folder.is_dir() => "its folder does not exist",
            _ => return Ok(()),
        };
        Err(Failure::Refused(format!("cannot write {}: {cause}", path.display())))
    }

    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), Failure> {
        if self.path().is_none() && std::io::stdout().is_terminal() {
            bar::end();
        }
        let mut closed = false;
        let fill = |sink: &mut dyn Write| {
            fill(sink).and_then(|()| sink.flush()).inspect_err(|error| closed = error.kind() == ErrorKind::BrokenPipe)
        };
        let written = match self.path() {
            Some(path) => interrupt::replace_file(path, fill).map_err(Failure::from),
            None => fill(&mut std::io::stdout().lock())
                .map_err(|error| Failure::Refused(format!("cannot write to standard output: {error}"))),
        };
        if closed { Err(Failure::ClosedPipe) } else { written }
    }
}
