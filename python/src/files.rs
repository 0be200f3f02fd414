//! Files, and their formats as bytes: NumPy's arrays cross as `.npy`, and pickles hold `.exm`.

use crate::job::{Settings, raise};
use crate::matrix::{Core, in_ring};
use exactmat::io::{self, Format, Reader, Style};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::io::{Read, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::mpsc::channel;

/// The keywords of `exactmat.load`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Guesses {
    format: Option<String>,
    delimiter: Option<u8>,
    decimal_comma: Option<bool>,
    header: Option<bool>,
    labels: Option<bool>,
    skip: usize,
    empty_as_zero: bool,
    sheet: Option<String>,
}

/// With the notes on what was skipped.
#[pyfunction]
pub fn load(py: Python, path: PathBuf, guesses: Guesses, settings: &Settings) -> PyResult<(Core, Vec<String>)> {
    settings.run(py, move |options| {
        let (sender, notes) = channel();
        let reader = Reader::new(options).notes(move |note| drop(sender.send(note.to_owned())));
        let reader = guesses.format.map(|name| name.parse()).transpose()?.into_iter().fold(reader, Reader::format);
        let reader = guesses.delimiter.into_iter().fold(reader, Reader::delimiter);
        let reader = guesses.decimal_comma.into_iter().fold(reader, Reader::decimal_comma);
        let reader = guesses.header.into_iter().fold(reader, Reader::header);
        let reader = guesses.labels.into_iter().fold(reader, Reader::labels);
        let reader = guesses.sheet.into_iter().fold(reader, Reader::sheet);
        let contents = reader.skip(guesses.skip).empty_as_zero(guesses.empty_as_zero).load(path)?;
        Ok((Core::from_contents(contents)?, notes.try_iter().collect()))
    })
}

/// From the bytes of a file, in two pieces.
#[pyfunction]
pub fn loads(py: Python, head: PyBackedBytes, rest: PyBackedBytes, settings: &Settings) -> PyResult<Core> {
    settings.run(py, move |options| Core::from_contents(io::read(Read::chain(&head[..], &rest[..]), options)?))
}

#[pyfunction]
pub fn save(
    py: Python,
    path: PathBuf,
    a: Core,
    style: (Option<String>, Option<NonZeroUsize>, bool),
    settings: &Settings,
) -> PyResult<()> {
    let (format, digits, as_text) = style;
    let format = format.map(|name| name.parse()).transpose().map_err(raise)?.or_else(|| Format::from_path(&path));
    let style = digits.into_iter().fold(Style::from(format.unwrap_or_default()).as_text(as_text), Style::digits);
    settings.run(py, move |_| in_ring!(a => io::save(path, a, style)))
}

#[pyfunction]
pub fn dumps(py: Python, a: Core, format: &str, settings: &Settings) -> PyResult<Vec<u8>> {
    let (format, mut bytes): (Format, _) = (format.parse().map_err(raise)?, Vec::new());
    Ok(settings.run(py, move |_| Ok(in_ring!(a => io::write(&mut bytes, a, format)).map(|()| bytes)))??)
}

/// The bytes of its `.exm` file, which are about those that it takes in memory.
#[pyfunction]
pub fn file_size(py: Python, a: Core, settings: &Settings) -> PyResult<usize> {
    struct Counter(usize);
    impl Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0 += bytes.len();
            Ok(bytes.len())
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let mut counter = Counter(0);
    Ok(settings.run(py, move |_| Ok(in_ring!(a => io::write(&mut counter, a, Format::Exm)).map(|()| counter.0)))??)
}
