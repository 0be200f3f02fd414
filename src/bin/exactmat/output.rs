//! The flags that say how to write a matrix.

use crate::destination::Destination;
use crate::failure::Failure;
use crate::number;
use exactmat::io::{self, Format, Style, Writable};
use std::num::NonZeroUsize;

/// A result that cannot be exact has as many digits as tell any two `f64` apart.
const DEFAULT_DIGITS: usize = 17;

#[derive(clap::Args)]
pub struct Output {
    #[command(flatten)]
    destination: Destination,

    /// Output format: plain, csv, tsv, json, mtx, sms, triplets, fplll, npy, npz, latex or exm [default: by the extension
    /// of FILE, else plain]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,

    /// Print decimals, correctly rounded to D significant digits, in place of exact numbers
    #[arg(long, value_name = "D", value_parser = number::integer::<NonZeroUsize>)]
    digits: Option<NonZeroUsize>,

    /// In JSON, CSV and TSV, write each entry as text, so that JavaScript and spreadsheets keep every digit
    #[arg(long)]
    as_text: bool,
}

impl Output {
    /// The digits of a result that cannot be exact.
    pub fn digits(&self) -> usize {
        self.digits.map_or(DEFAULT_DIGITS, Into::into)
    }

    /// Whether digits were asked for.
    pub fn is_rounded(&self) -> bool {
        self.digits.is_some()
    }

    /// Refuses a file that cannot be written.
    pub fn check(&self) -> Result<(), Failure> {
        self.destination.format(self.to).map(drop)
    }

    /// As [`check`](Self::check), for a command that has several results.
    pub fn check_several(&self) -> Result<(), Failure> {
        match self.destination.format(self.to)? {
            Format::Plain | Format::Json => Ok(()),
            format => Err(Failure::Refused(format!(
                "{format} holds one matrix, and there are several; say --to json or --to plain"
            ))),
        }
    }

    fn style(&self) -> Result<Style, Failure> {
        let exact = Style::from(self.destination.format(self.to)?).as_text(self.as_text);
        Ok(self.digits.map_or(exact, |digits| exact.digits(digits)))
    }

    pub fn matrix(&self, matrix: &impl Writable) -> Result<(), Failure> {
        let style = self.style()?;
        self.destination.write(|sink| io::write(sink, matrix, style))
    }

    /// Prints each result under its name, or as JSON one object with those keys.
    pub fn several<M: Writable>(&self, results: &[(&str, Named<M>)]) -> Result<(), Failure> {
        let style = self.style()?;
        let is_json = self.destination.format(self.to)? == Format::Json;
        self.destination.write(|sink| {
            for (index, (name, result)) in results.iter().enumerate() {
                match (is_json, index) {
                    (true, 0) => writeln!(sink, "{{\"{name}\":")?,
                    (true, _) => writeln!(sink, ",\"{name}\":")?,
                    (false, _) => writeln!(sink, "{name}:")?,
                }
                match result {
                    Named::Matrix(matrix) => io::write(&mut *sink, *matrix, style)?,
                    Named::Places(places) => {
                        let numbers: Vec<String> = places.iter().map(|place| (place + 1).to_string()).collect();
                        let line = if is_json { format!("[{}]", numbers.join(", ")) } else { numbers.join(" ") };
                        writeln!(sink, "{line}")?;
                    }
                }
            }
            if is_json { writeln!(sink, "}}") } else { Ok(()) }
        })
    }
}

/// One of the several results of a command.
pub enum Named<'a, M> {
    Matrix(&'a M),
    /// Rows or columns, which are printed as counted from 1.
    Places(&'a [usize]),
}
