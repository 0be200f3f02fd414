//! The Matrix Market exchange format (Boisvert, Pozo and Remington, NIST IR 5935).
//!
//! Entries that a coordinate file repeats are added, as SciPy and MATLAB do.

use super::number::{Numbers, short_integer};
use super::table::Table;
use super::text::{lines, on_line, quote, words};
use crate::error::fail;
use crate::rings::fraction::Fractions;
use crate::rings::text::Notation;
use crate::storage::{Entry, entry_count};
use crate::{BigRational, ComplexMatrix, Options, RatMatrix, Result, memory};
use num_bigint::BigInt;
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

struct Banner {
    coordinate: bool,
    /// Numbers in an entry: 0 for a pattern, 2 for a complex one.
    parts: usize,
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

pub(super) fn read(text: &[u8], options: &Options) -> Result<ComplexMatrix> {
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
            } else if banner.parts == 2 {
                read_value(words(line), &banner, line, &mut numbers)?;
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
    if !banner.coordinate {
        if banner.symmetry == Symmetry::General {
            return numbers.finish(size.cols, size.rows)?.try_map(RatMatrix::try_transpose);
        }
        let skip = usize::from(banner.symmetry == Symmetry::Skew);
        memory::reserve(&mut listed, size.entries)?;
        listed.extend((0..size.cols).flat_map(|j| (j + skip..size.rows).map(move |i| (i, j))));
    }
    let (values, places) = (numbers.finish(1, size.entries)?, places(&size, banner.symmetry, &listed)?);
    let real = assemble(&size, &places, values.re(), banner.symmetry == Symmetry::Skew)?;
    let opposite = matches!(banner.symmetry, Symmetry::Skew | Symmetry::Hermitian);
    Ok(ComplexMatrix::from_parts(
        real,
        values.im().map(|values| assemble(&size, &places, values, opposite)).transpose()?,
    ))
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
        Symmetry::Symmetric | Symmetry::Hermitian => (all + rows) / 2,
        Symmetry::Skew => (all - rows) / 2,
    };
    Ok(Size { rows, cols, entries: entries.unwrap_or(dense) })
}

fn read_coordinates(line: &[u8], banner: &Banner, size: &Size, numbers: &mut Numbers) -> Result<(usize, usize)> {
    let mut words = words(line);
    let (row, col) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    read_value(words, banner, line, numbers)?;
    let index = |what: &str, word: &[u8], count: usize| match short_integer(word).map(usize::try_from) {
        Some(Ok(index)) if (1..=count).contains(&index) => Ok(index - 1),
        _ => fail!(Parse, "the {what} is {}, but must be from 1 to {count}", quote(word)),
    };
    Ok((index("row", row, size.rows)?, index("column", col, size.cols)?))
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

/// Every place that the listed entries fill, in order.
fn places(size: &Size, symmetry: Symmetry, listed: &[(usize, usize)]) -> Result<Vec<Place>> {
    let mut places = Vec::new();
    memory::reserve(&mut places, listed.len() * if symmetry == Symmetry::General { 1 } else { 2 })?;
    for (listed, &(i, j)) in listed.iter().enumerate() {
        places.push(Place { at: i * size.cols + j, listed, mirrored: false });
        if i != j && symmetry != Symmetry::General {
            places.push(Place { at: j * size.cols + i, listed, mirrored: true });
        }
    }
    places.sort_unstable();
    if let Some(pair) = places.windows(2).find(|pair| pair[0].at == pair[1].at && pair[0].mirrored != pair[1].mirrored)
    {
        let (i, j) = (pair[0].at / size.cols + 1, pair[0].at % size.cols + 1);
        fail!(Parse, "both ({i}, {j}) and ({j}, {i}) are listed; list one triangle, or call the matrix general");
    }
    Ok(places)
}

/// One real part, whose entries change sign across the diagonal if `opposite`.
fn assemble(size: &Size, places: &[Place], values: &RatMatrix, opposite: bool) -> Result<RatMatrix> {
    let mut fractions = Fractions::default();
    for group in places.chunk_by(|x, y| x.at == y.at) {
        let Place { at, listed, mirrored } = group[0];
        if opposite && at % (size.cols + 1) == 0 && values.numerator(0, listed) != Entry::Word(0) {
            fail!(
                Parse,
                "entry ({0}, {0}) is not zero where the symmetry makes it its own negative",
                at / size.cols + 1
            );
        }
        if group.len() == 1 && !(opposite && mirrored) {
            fractions.numerators.push_entry(at, values.numerator(0, listed))?;
            fractions.denominators.push_entry(at, values.stored_denominator(0, listed))?;
        } else {
            let sum: BigRational = group.iter().map(|place| values.get(0, place.listed)).sum();
            let (over, under) = if opposite && mirrored { -sum } else { sum }.into_raw();
            fractions.push(at, over, under)?;
        }
    }
    fractions.finish(size.rows, size.cols)
}

pub(super) fn write(sink: &mut impl Write, table: &Table, notation: Notation) -> std::io::Result<()> {
    let denominators = || table.parts().iter().filter_map(|part| part.denominators);
    if notation == Notation::Decimal {
        denominators()
            .try_for_each(|all| all.as_view().try_nonzeros(require_decimal))
            .map_err(|error| std::io::Error::new(std::io::ErrorKind::InvalidInput, error))?;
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
            table.push(&mut text, (i, j), Some(part), notation).map_err(std::io::Error::other)?;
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

fn require_decimal(i: usize, j: usize, denominator: Entry) -> Result<()> {
    let denominator = denominator.to_bigint();
    let odd = &denominator >> denominator.trailing_zeros().unwrap_or(0);
    let fives = ((odd.bits() as f64 - 0.5) / 5f64.log2()).round() as usize;
    if odd != crate::bigint::product::pow(crate::kernel::Isa::current()?, &BigInt::from(5), fives)? {
        fail!(
            Argument,
            "row {}, column {} is no exact decimal, and Matrix Market has no fractions; round with --digits, or write plain text",
            i + 1,
            j + 1
        );
    }
    Ok(())
}
