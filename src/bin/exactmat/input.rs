//! The flags that say how to read a file.

use crate::failure::tell;
use exactmat::Options;
use exactmat::io::{Format, Reader};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files (each flag overrides a guess)", next_display_order = 200)]
pub struct Input {
    /// Insist on a format: plain, csv, tsv, json, mtx, sms, fplll, npy, latex, exm or xlsx
    #[arg(long, global = true, value_name = "FORMAT")]
    from: Option<Format>,

    /// What separates the cells: one character, or tab, or space for any blanks
    #[arg(long, global = true, value_name = "CHAR", value_parser = parse_delimiter)]
    delimiter: Option<u8>,

    /// The decimal mark; the other one groups thousands
    #[arg(long, global = true, value_name = "MARK", ignore_case = true)]
    decimal: Option<Mark>,

    /// The first row names the columns
    #[arg(long, global = true, overrides_with = "no_header")]
    header: bool,

    /// The first row holds entries
    #[arg(long, global = true)]
    no_header: bool,

    /// The first column labels or counts the rows
    #[arg(long, global = true, overrides_with = "no_labels")]
    labels: bool,

    /// The first column holds entries
    #[arg(long, global = true)]
    no_labels: bool,

    /// Ignore the first N lines
    #[arg(long, global = true, value_name = "N")]
    skip: Option<usize>,

    /// Read an empty cell as 0
    #[arg(long, global = true)]
    empty_as_zero: bool,

    /// The sheet of a workbook, by name or by number from 1
    #[arg(long, global = true, value_name = "NAME")]
    sheet: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Mark {
    #[value(alias = ".", alias = "dot")]
    Point,
    #[value(alias = ",")]
    Comma,
}

impl Input {
    /// Its notes go to standard error, after `name`.
    pub fn reader(&self, name: String, options: &Options) -> Reader {
        let choice = |yes: bool, no: bool| (yes || no).then_some(yes);
        let reader = noting(name, options).skip(self.skip.unwrap_or(0)).empty_as_zero(self.empty_as_zero);
        let reader = self.from.into_iter().fold(reader, Reader::format);
        let reader = self.delimiter.into_iter().fold(reader, Reader::delimiter);
        let reader = self.decimal.map(|mark| mark == Mark::Comma).into_iter().fold(reader, Reader::decimal_comma);
        let reader = choice(self.header, self.no_header).into_iter().fold(reader, Reader::header);
        let reader = choice(self.labels, self.no_labels).into_iter().fold(reader, Reader::labels);
        self.sheet.iter().fold(reader, Reader::sheet)
    }
}

/// A reader that takes none of the flags.
pub fn noting(name: String, options: &Options) -> Reader {
    Reader::new(options).notes(move |note| match note.strip_prefix("warning: ") {
        Some(warning) => tell(&format!("warning: {name}: {warning}")),
        None => tell(&format!("note: {name}: {note}")),
    })
}

fn parse_delimiter(text: &str) -> Result<u8, &'static str> {
    match text.to_ascii_lowercase().as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        &[delimiter] => Ok(delimiter),
        _ => Err("expected one ASCII character, or tab, space, comma or semicolon"),
    }
}
