//! Telling the format of a stream from its content.

use super::text::skip_lines;
use super::{Contents, Format, Reader, io_error};
use super::{brackets, encoding, exm, expansion, grid, json, latex, matrix_market, npy, printout, sms, wrapper, xlsx};
use crate::error::fail;
use crate::{ComplexMatrix, Result, memory};
use std::io::Read;

/// Enough of the start to tell any format.
const HEAD: u64 = 4096;

/// Files that people may bring and that are not read: how each starts, what it is, and the way out.
const FOREIGN: [(&[u8], &str); 6] = [
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel file; save it as .xlsx or .csv"),
    (b"MATLAB 5.0 MAT", "a MAT-file; save the matrix with writematrix"),
    (b"\x89HDF", "an HDF5 file; save the matrix as .npy or .csv"),
    (b"BZh91AY&SY", "compressed by bzip2; unpack it, or use gzip"),
    (b"\xfd7zXZ", "compressed by xz; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed by zstd; unpack it, or use gzip"),
];

pub(super) fn read(source: &mut dyn Read, reader: &Reader) -> Result<Contents> {
    let head = head(source)?;
    if !head.starts_with(expansion::GZIP) {
        return unpacked(&head, source, reader);
    }
    let mut source = expansion::gunzip(head.chain(source))?;
    match self::head(&mut source)? {
        head if head.starts_with(expansion::GZIP) => fail!(Limit, "it is gzipped twice, over the limit of once"),
        head => unpacked(&head, &mut source, reader),
    }
}

fn head(source: &mut dyn Read) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    source.take(HEAD).read_to_end(&mut head).map_err(io_error)?;
    Ok(head)
}

fn unpacked(head: &[u8], rest: &mut dyn Read, reader: &Reader) -> Result<Contents> {
    let magic = [(exm::MAGIC, Format::Exm), (npy::MAGIC, Format::Npy), (xlsx::MAGIC, Format::Xlsx)];
    let found = magic.iter().find(|(magic, _)| head.starts_with(magic)).map(|&(_, format)| format);
    match (reader.format, found) {
        (Some(asked), Some(found)) if asked != found => fail!(Parse, "it is not {asked}, but {found}"),
        (Some(asked @ (Format::Exm | Format::Npy | Format::Xlsx)), None) => {
            fail!(Parse, "it does not start as an .{asked} file does")
        }
        _ => {}
    }
    if let [0x80, 2..=5, ..] = head {
        fail!(Parse, "it is a Python pickle, which is never opened; save the matrix with numpy.save, or as text");
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        fail!(Parse, "it is {what}");
    }
    let mut source = head.chain(rest);
    Ok(match found {
        Some(Format::Exm) => return exm::read(&mut source, reader),
        Some(Format::Npy) => npy::read(&mut source, reader)?,
        Some(_) => xlsx::read(&whole(&mut source, reader)?, reader)?,
        None => {
            let encoding = encoding::of(head).map_err(|error| match reader.extension {
                Some(named @ (Format::Exm | Format::Npy | Format::Xlsx)) => {
                    error.at(format_args!("it does not start as an .{named} file does"))
                }
                _ => error,
            })?;
            text(&encoding::decode(&whole(&mut source, reader)?, encoding, reader)?, reader)?
        }
    }
    .into())
}

fn whole(source: &mut dyn Read, reader: &Reader) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for chunk in (12..).map(|power: u32| 1 << power.min(20)) {
        memory::reserve(&mut bytes, chunk)?;
        let count = source.take(chunk as u64).read_to_end(&mut bytes).map_err(io_error)?;
        memory::require("the input", bytes.len() as f64, reader.max_memory)?;
        if count < chunk {
            break;
        }
    }
    Ok(bytes)
}

fn text(text: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    let text = &printout::without_colours(text);
    let text = &skip_lines(text, reader.skip)[..];
    let format = reader.format.or_else(|| {
        let marked = [
            (matrix_market::has_banner(text), Format::MatrixMarket),
            (sms::has_header(text), Format::Sms),
            (latex::has_environment(text), Format::Latex),
            (json::is_object(text), Format::Json),
        ];
        marked.iter().find(|(found, _)| *found).map(|&(_, format)| format)
    });
    match format {
        Some(Format::MatrixMarket) => matrix_market::read(text, reader),
        Some(Format::Sms) => sms::read(text, reader),
        Some(Format::Latex) => latex::read(text, reader),
        Some(Format::Json) => json::read(text, reader),
        Some(Format::Fplll) => brackets::read(text, reader),
        Some(Format::Csv | Format::Tsv) => grid::read(text, reader),
        _ if wrapper::opens(text) => brackets::read(&printout::join_numbers(text), reader),
        // As a table, the size and the coordinates of such a file would pass for entries.
        None if matches!(reader.extension, Some(Format::MatrixMarket | Format::Sms))
            && !text.trim_ascii().is_empty() =>
        {
            fail!(
                Parse,
                "its name says {}, but it lacks that format's first line; --from plain reads it as a table",
                reader.extension.unwrap_or_default()
            )
        }
        _ if printout::is_matlab(text) => printout::matlab(&printout::join_numbers(text), reader),
        _ => grid::read(&printout::join_numbers(text), reader),
    }
}
