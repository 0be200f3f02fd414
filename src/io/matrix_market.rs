//! The Matrix Market exchange format (Boisvert, Pozo and Remington, NIST IR 5935).
//!
//! Entries that a coordinate file repeats are added, as SciPy and MATLAB do.

use super::number::{self, Numbers, short_integer};
use super::text::{lines, on_line, quote, words};
use crate::error::fail;
use crate::storage::{Builder, Entry, Run, Sealed, entry_count};
use crate::{IntMatrix, IntView, Options, Result, memory};
use num_bigint::BigInt;
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    coordinate: bool,
    pattern: bool,
    symmetry: Symmetry,
}

struct Size {
    rows: usize,
    cols: usize,
    /// The entries that the file must list.
    entries: usize,
}

/// Where a listed entry goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    at: usize,
    listed: usize,
    /// Whether it is the image of the listed entry across the diagonal.
    mirrored: bool,
}

pub(super) fn has_banner(text: &[u8]) -> bool {
    let name = text.trim_ascii_start().strip_prefix(b"%").map(|rest| rest.strip_prefix(b"%").unwrap_or(rest));
    name.and_then(|name| name.get(..12)).is_some_and(|name| name.eq_ignore_ascii_case(b"MatrixMarket"))
}

pub(super) fn read(text: &[u8], options: &Options) -> Result<IntMatrix> {
    let mut lines = lines(text).map(|(number, line)| (number, line.trim_ascii())).filter(|(_, line)| !line.is_empty());
    let (number, line) = lines.next().unwrap_or_default();
    let banner = read_banner(line).map_err(on_line(number))?;
    let mut lines = lines.filter(|(_, line)| !line.starts_with(b"%"));
    let Some((number, line)) = lines.next() else { fail!(Parse, "the line that gives the size is missing") };
    let size = read_size(line, &banner, options).map_err(on_line(number))?;

    let (mut numbers, mut listed) = (Numbers::new(options), Vec::new());
    for (number, line) in lines {
        let mut read_line = || {
            if banner.coordinate {
                memory::reserve(&mut listed, 1)?;
                listed.push(read_coordinates(line, &banner, &size, &mut numbers)?);
            } else {
                words(line).try_for_each(|word| numbers.push(word))?;
            }
            if numbers.len() > size.entries {
                fail!(Parse, "there are more entries than the {} that the header calls for", size.entries);
            }
            Ok(())
        };
        read_line().map_err(on_line(number))?;
    }
    if numbers.len() < size.entries {
        fail!(Parse, "the header calls for {} entries, but the file ends after {}", size.entries, numbers.len());
    }
    let values = numbers.finish()?;
    if !banner.coordinate {
        if banner.symmetry == Symmetry::General {
            return IntMatrix::from_storage(size.cols, size.rows, values).as_view().try_transpose();
        }
        let skip = usize::from(banner.symmetry == Symmetry::Skew);
        memory::reserve(&mut listed, size.entries)?;
        listed.extend((0..size.cols).flat_map(|j| (j + skip..size.rows).map(move |i| (i, j))));
    }
    assemble(&size, banner.symmetry, &listed, values.run())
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
    let pattern = choose("field", field, &["pattern", "integer", "unsigned-integer", "real", "double"])? == 0;
    let symmetry = choose("symmetry", symmetry, &["general", "symmetric", "skew-symmetric"])?;
    if pattern && !coordinate {
        fail!(Parse, "a pattern needs the coordinate layout");
    }
    Ok(Banner { coordinate, pattern, symmetry: [Symmetry::General, Symmetry::Symmetric, Symmetry::Skew][symmetry] })
}

fn read_size(line: &[u8], banner: &Banner, options: &Options) -> Result<Size> {
    let count = |word: &[u8]| match short_integer(word).map(usize::try_from) {
        Some(Ok(count)) => Ok(count),
        _ if word.iter().all(u8::is_ascii_digit) => fail!(Limit, "the size {} is over the limit of 2^63", quote(word)),
        _ => fail!(Parse, "{} is not a size", quote(word)),
    };
    let (rows, cols, entries) = match words(line).take(4).map(count).collect::<Result<Vec<_>>>()?[..] {
        [rows, cols, entries] if banner.coordinate => (rows, cols, Some(entries)),
        [rows, cols] if !banner.coordinate => (rows, cols, None),
        _ if banner.coordinate => fail!(Parse, "expected the numbers of rows, columns and entries"),
        _ => fail!(Parse, "expected the numbers of rows and columns"),
    };
    let all = entry_count(rows, cols, 8, options.max_memory)?;
    let dense = match banner.symmetry {
        Symmetry::General => all,
        _ if rows != cols => fail!(Shape, "a matrix with a symmetry must be square, not {rows}x{cols}"),
        Symmetry::Symmetric => (all + rows) / 2,
        Symmetry::Skew => (all - rows) / 2,
    };
    Ok(Size { rows, cols, entries: entries.unwrap_or(dense) })
}

fn read_coordinates(line: &[u8], banner: &Banner, size: &Size, numbers: &mut Numbers) -> Result<(usize, usize)> {
    let mut words = words(line).chain(banner.pattern.then_some(&b"1"[..]));
    let (Some(row), Some(col), Some(value), None) = (words.next(), words.next(), words.next(), words.next()) else {
        fail!(Parse, "expected a row{}", if banner.pattern { " and a column" } else { ", a column and a value" });
    };
    let index = |what: &str, word: &[u8], count: usize| match short_integer(word).map(usize::try_from) {
        Some(Ok(index)) if (1..=count).contains(&index) => Ok(index - 1),
        _ => fail!(Parse, "the {what} is {}, but must be from 1 to {count}", quote(word)),
    };
    let (row, col) = (index("row", row, size.rows)?, index("column", col, size.cols)?);
    numbers.push(value)?;
    Ok((row, col))
}

fn assemble(size: &Size, symmetry: Symmetry, listed: &[(usize, usize)], values: Run) -> Result<IntMatrix> {
    let mut places = Vec::new();
    memory::reserve(&mut places, listed.len() * if symmetry == Symmetry::General { 1 } else { 2 })?;
    for (listed, &(i, j)) in listed.iter().enumerate() {
        places.push(Place { at: i * size.cols + j, listed, mirrored: false });
        if i != j && symmetry != Symmetry::General {
            places.push(Place { at: j * size.cols + i, listed, mirrored: true });
        } else if symmetry == Symmetry::Skew && values.get(listed) != Entry::Word(0) {
            fail!(Parse, "entry ({0}, {0}) is not zero, but the matrix is skew-symmetric", i + 1);
        }
    }
    places.sort_unstable();
    let negated = |place: &Place| place.mirrored && symmetry == Symmetry::Skew;
    let mut sums = Builder::with_capacity(places.len())?;
    for group in places.chunk_by(|x, y| x.at == y.at) {
        if group.iter().any(|place| place.mirrored != group[0].mirrored) {
            let (i, j) = (group[0].at / size.cols + 1, group[0].at % size.cols + 1);
            fail!(Parse, "both ({i}, {j}) and ({j}, {i}) are listed; list one triangle, or call the matrix general");
        }
        match group {
            [place] if !negated(place) => sums.push(values.get(place.listed)),
            _ => {
                let sum: BigInt = group.iter().map(|place| values.get(place.listed).to_bigint()).sum();
                if negated(&group[0]) { -sum } else { sum }.with_entry(|entry| sums.push(entry))
            }
        }?;
    }
    places.dedup_by_key(|place| place.at);
    IntMatrix::from_places(size.rows, size.cols, places.iter().map(|place| place.at).zip(sums.run().iter()))
}

pub(super) fn write(sink: &mut impl Write, matrix: IntView) -> std::io::Result<()> {
    let (rows, cols) = matrix.shape();
    let nonzero = matrix.entries().enumerate().filter(|&(_, entry)| entry != Entry::Word(0));
    let count = nonzero.clone().count();
    if count <= matrix.len() / 4 {
        writeln!(sink, "%%MatrixMarket matrix coordinate integer general\n{rows} {cols} {count}")?;
        for (at, entry) in nonzero {
            write!(sink, "{} {} ", at / cols + 1, at % cols + 1)?;
            number::write(sink, entry)?;
            sink.write_all(b"\n")?;
        }
    } else {
        writeln!(sink, "%%MatrixMarket matrix array integer general\n{rows} {cols}")?;
        for at in 0..matrix.len() {
            number::write(sink, matrix.entry(at % rows, at / rows))?;
            sink.write_all(b"\n")?;
        }
    }
    Ok(())
}
