//! The Matrix Market exchange format (Boisvert, Pozo and Remington, NIST IR 5935).
//!
//! Entries that a coordinate file repeats are added, as SciPy and MATLAB do.

use super::Reader;
use super::coordinates::{Coordinates, Symmetry};
use super::numbers::Numbers;
use super::table::Table;
use super::text::{lines, on_line, quote, size, words};
use crate::error::fail;
use crate::rings::text::Notation;
use crate::{ComplexMatrix, RatMatrix, Result};
use std::io::Write;

struct Banner {
    coordinate: bool,
    /// Numbers in an entry: 0 for a pattern, 2 for a complex one.
    parts: usize,
    symmetry: Symmetry,
}

pub(super) fn has_banner(text: &[u8]) -> bool {
    let name = text.trim_ascii_start().strip_prefix(b"%").map(|rest| rest.strip_prefix(b"%").unwrap_or(rest));
    name.and_then(|name| name.get(..12)).is_some_and(|name| name.eq_ignore_ascii_case(b"MatrixMarket"))
}

pub(super) fn read(text: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    let mut lines = lines(text).map(|(number, line)| (number, line.trim_ascii())).filter(|(_, line)| !line.is_empty());
    let (number, line) = lines.next().unwrap_or_default();
    let banner = read_banner(line).map_err(on_line(number))?;
    let mut lines = lines.filter(|(_, line)| !line.starts_with(b"%"));
    let Some((number, line)) = lines.next() else { fail!(Parse, "the line that gives the size is missing") };
    let (mut coordinates, entries) = read_size(line, &banner, reader).map_err(on_line(number))?;

    let mut numbers = Numbers::new(reader);
    for (number, line) in lines {
        let mut read_line = || {
            let mut words = words(line);
            if banner.coordinate {
                let (row, col) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
                read_value(words, &banner, line, &mut numbers)?;
                coordinates.push(row, col)?;
            } else if banner.parts == 2 {
                read_value(words, &banner, line, &mut numbers)?;
            } else {
                words.try_for_each(|word| numbers.push(word))?;
            }
            if numbers.len() > entries {
                fail!(Parse, "there are more entries than the {entries} that the header calls for");
            }
            Ok(())
        };
        read_line().map_err(on_line(number))?;
    }
    if numbers.len() < entries {
        fail!(Parse, "the header calls for {entries} entries, but the file ends after {}", numbers.len());
    }
    if !banner.coordinate {
        if banner.symmetry == Symmetry::General {
            return numbers.finish(coordinates.cols, coordinates.rows)?.try_map(RatMatrix::try_transpose);
        }
        coordinates.push_triangle()?;
    }
    coordinates.assemble(numbers, true)
}

fn read_banner(line: &[u8]) -> Result<Banner> {
    let line = line.to_ascii_lowercase();
    let [_, object, layout, field, symmetry] = words(&line).collect::<Vec<_>>()[..] else {
        fail!(Parse, "the banner must be like \"%%MatrixMarket matrix coordinate integer general\"");
    };
    let choose = |what: &str, word: &[u8], known: &[&str]| match known.iter().position(|name| name.as_bytes() == word) {
        Some(at) => Ok(at),
        None => fail!(Parse, "the {what} is {}, but must be one of: {}", quote(word), known.join(", ")),
    };
    choose("object", object, &["matrix"])?;
    let coordinate = choose("layout", layout, &["coordinate", "array"])? == 0;
    let parts = [0, 1, 1, 1, 1, 2]
        [choose("field", field, &["pattern", "integer", "unsigned-integer", "real", "double", "complex"])?];
    let symmetry = choose("symmetry", symmetry, &["general", "symmetric", "skew-symmetric", "hermitian"])?;
    if parts == 0 && !coordinate {
        fail!(Parse, "a pattern needs the coordinate layout");
    }
    Ok(Banner {
        coordinate,
        parts,
        symmetry: [Symmetry::General, Symmetry::Symmetric, Symmetry::Skew, Symmetry::Hermitian][symmetry],
    })
}

/// With the number of entries that the file must list.
fn read_size(line: &[u8], banner: &Banner, reader: &Reader) -> Result<(Coordinates, usize)> {
    let (rows, cols, entries) = match words(line).take(4).map(size).collect::<Result<Vec<_>>>()?[..] {
        [rows, cols, entries] if banner.coordinate => (rows, cols, Some(entries)),
        [rows, cols] if !banner.coordinate => (rows, cols, None),
        _ if banner.coordinate => fail!(Parse, "expected the numbers of rows, columns and entries"),
        _ => fail!(Parse, "expected the numbers of rows and columns"),
    };
    let coordinates = Coordinates::new(rows, cols, banner.symmetry, reader)?;
    let entries = entries.unwrap_or(coordinates.free());
    Ok((coordinates, entries))
}

fn read_value<'a>(
    mut words: impl Iterator<Item = &'a [u8]>,
    banner: &Banner,
    line: &[u8],
    numbers: &mut Numbers,
) -> Result<()> {
    match (banner.parts, words.next(), words.next(), words.next()) {
        (0, None, ..) => numbers.push(b"1"),
        (1, Some(value), None, _) => numbers.push(value),
        (2, Some(real), Some(imaginary), None) => numbers.push_parts(real, imaginary, line),
        (parts, ..) => {
            let value = ["", "a value", "a real and an imaginary part"][parts];
            let (place, then) = if banner.coordinate {
                ("a row and a column", if parts > 0 { ", then " } else { "" })
            } else {
                ("", "")
            };
            fail!(Parse, "expected {place}{then}{value}")
        }
    }
}

pub(super) fn write(sink: &mut dyn Write, table: &Table, notation: Notation) -> std::io::Result<()> {
    if notation == Notation::Decimal {
        require_decimals(table)?;
    }
    let field = if table.is_complex() {
        "complex"
    } else if notation == Notation::Decimal && table.is_integer() {
        "integer"
    } else {
        "real"
    };
    let ((rows, cols), nonzero) = (table.shape(), table.nonzeros());
    let mut text = Vec::new();
    let mut write_value = |sink: &mut dyn Write, i: usize, j: usize| {
        text.clear();
        for part in 0..=usize::from(table.is_complex()) {
            table.push(&mut text, (i, j), Some(part), notation)?;
            text.push(b' ');
        }
        text.pop();
        sink.write_all(&text).and_then(|()| sink.write_all(b"\n"))
    };
    let count = nonzero.clone().count();
    if count <= rows * cols / 4 {
        writeln!(sink, "%%MatrixMarket matrix coordinate {field} general\n{rows} {cols} {count}")?;
        nonzero
            .into_iter()
            .try_for_each(|(i, j)| write!(sink, "{} {} ", i + 1, j + 1).and_then(|()| write_value(sink, i, j)))
    } else {
        writeln!(sink, "%%MatrixMarket matrix array {field} general\n{rows} {cols}")?;
        (0..rows * cols).try_for_each(|at| write_value(sink, at % rows, at / rows))
    }
}

fn require_decimals(table: &Table) -> Result<()> {
    let Some((i, j)) = table.first_recurring()? else { return Ok(()) };
    fail!(
        Argument,
        "row {}, column {} is no exact decimal, and Matrix Market has no fractions; round with --digits, or write plain text",
        i + 1,
        j + 1
    )
}
