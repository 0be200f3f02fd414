//! Matrices in brackets, as JSON, fplll, Python, NumPy, Sage, PARI, Magma, Mathematica and MATLAB write them.
//!
//! Rows are nested (`[[1,2],[3,4]]`), stacked (`[1 2]` above `[3 4]`), or parted by semicolons or lines (`[1 2; 3 4]`).

use super::Reader;
use super::number::is_imaginary;
use super::numbers::{Numbers, not_a_number};
use super::text::{line_of, lines, on_line, quote, skip_comments};
use super::wrapper::Opening;
use crate::error::fail;
use crate::{ComplexMatrix, Error, RatMatrix, Result};

/// The width at which NumPy wraps a long vector.
const NUMPY_WIDTH: usize = 75;

/// Python's types whose printed form holds just a number, or two for a fraction.
const TYPES: [&str; 8] = ["Fraction", "Decimal", "Rational", "Integer", "mpz", "mpq", "fmpz", "fmpq"];

pub(super) fn read(text: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    read_within(text, text, reader)
}

/// Reads `part`, with lines counted from the start of `text`.
pub(super) fn read_within(text: &[u8], part: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    let opening = Opening::new(part);
    let mut parser = Parser { rest: opening.rest, numbers: Numbers::new(reader), has_semicolons: part.contains(&b';') };
    let parsed =
        parser.matrix().and_then(|shape| Ok((reshape(shape, &opening.sizes()?)?, opening.close(&mut parser.rest)?)));
    match parsed {
        Ok(((rows, cols), false)) => parser.numbers.finish(rows, cols),
        Ok(((rows, cols), true)) => parser.numbers.finish(rows, cols)?.try_map(RatMatrix::try_transpose),
        Err(error) if lines(text).nth(1).is_none() => Err(error),
        Err(error) => Err(on_line(line_of(text, parser.rest))(error)),
    }
}

/// Sage, Magma and FLINT give the size, and then all entries in one list.
fn reshape((rows, cols): (usize, usize), sizes: &[usize]) -> Result<(usize, usize)> {
    let (height, width) = match *sizes {
        [] => return Ok((rows, cols)),
        [height] => (height, (rows * cols).checked_div(height).unwrap_or(0)),
        [height, width] => (height, width),
        _ => fail!(Parse, "a matrix has two sizes, not {}", sizes.len()),
    };
    if height.checked_mul(width) != Some(rows * cols) || rows > 1 && rows != height {
        fail!(Shape, "the call says {height}x{width}, but the entries are {rows}x{cols}");
    }
    Ok((height, width))
}

fn closer(opener: u8) -> Option<u8> {
    b"[{(".iter().position(|&c| c == opener).map(|at| b"]})"[at])
}

/// Entries between semicolons or line breaks.
struct Segment<'a> {
    entries: usize,
    text: &'a [u8],
}

struct Parser<'a> {
    rest: &'a [u8],
    numbers: Numbers,
    has_semicolons: bool,
}

impl<'a> Parser<'a> {
    fn matrix(&mut self) -> Result<(usize, usize)> {
        let start = self.rest;
        let Some(end) = self.open() else { return self.unexpected("an opening bracket") };
        self.rest = skip_comments(self.rest);
        if self.at_opener() {
            let shape = self.rows(None)?;
            return if self.eat(end) { Ok(shape) } else { self.unexpected("a row in brackets") };
        }
        let (segments, parted) = self.list(end)?;
        let entries = self.numbers.len();
        if self.rest.trim_ascii_start().strip_prefix(b",").unwrap_or(self.rest).trim_ascii_start().first()
            == start.first()
            && !parted
        {
            self.eat(b',');
            return self.rows(Some(entries));
        }
        let Some((last, others)) = segments.split_last() else { return Ok((0, 0)) };
        let is_full = |line: &Segment| {
            (line.text.len() + line.text.len() / line.entries + 4 > NUMPY_WIDTH) && line.text.len() < NUMPY_WIDTH
        };
        if !parted && !others.is_empty() && !last.text.contains(&b',') && others.iter().all(is_full) {
            if segments.iter().all(|line| line.entries == last.entries) {
                fail!(
                    Parse,
                    "these lines could be rows, or one vector that NumPy wrapped; end each row with \";\", or join the lines"
                );
            }
            return Ok((1, entries));
        }
        let cols = segments[0].entries;
        match segments.iter().position(|row| row.entries != cols) {
            None => Ok((segments.len(), cols)),
            Some(at) => {
                self.rest = segments[at].text;
                Err(Error::ragged(at + 1, segments[at].entries, cols))
            }
        }
    }

    /// Rows in brackets of their own, after a first one of `first` entries if that has been read.
    fn rows(&mut self, first: Option<usize>) -> Result<(usize, usize)> {
        let (mut rows, mut cols) = (usize::from(first.is_some()), first.unwrap_or(0));
        while let Some(end) = self.open() {
            let (start, before) = (self.rest, self.numbers.len());
            rows += 1;
            if self.list(end).map_err(|error| error.at(format_args!("row {rows}")))?.1 {
                fail!(Parse, "row {rows} has a semicolon, and so rows of its own");
            }
            match self.numbers.len() - before {
                found if rows == 1 || found == cols => cols = found,
                found => {
                    self.rest = start;
                    return Err(Error::ragged(rows, found, cols));
                }
            }
            let _ = self.eat(b',')
                || self.rest.starts_with(b";") && self.rest[1..].trim_ascii_start().starts_with(b"[") && self.eat(b';');
        }
        Ok((rows, cols))
    }

    /// Reads entries up to `end`. Says how they fall into lines, and whether a semicolon stood among them.
    fn list(&mut self, end: u8) -> Result<(Vec<Segment<'a>>, bool)> {
        let (mut segments, mut parted, mut goes_on) = (Vec::<Segment>::new(), false, false);
        // `[1,234 5,678]` is neither two numbers nor four.
        let (mut start, mut tight_comma, mut blank) = (self.rest, false, false);
        while !self.eat(end) {
            if self.eat(b';') {
                (parted, goes_on) = (true, false);
                continue;
            }
            if !goes_on {
                segments.push(Segment { entries: 0, text: &[] });
                start = self.rest;
            }
            self.entry()?;
            if let Some(segment) = segments.last_mut() {
                *segment = Segment { entries: segment.entries + 1, text: &start[..start.len() - self.rest.len()] };
            }
            let before = self.rest;
            let comma = self.eat(b',');
            let gap = &before[..before.len() - self.rest.len()];
            goes_on = comma || !gap.iter().any(|c| b"\r\n".contains(c));
            self.rest = skip_comments(self.rest);
            if self.has_semicolons
                && let Some([b'\r' | b'\n', next @ ..]) = self.rest.strip_prefix(b"...")
            {
                self.rest = next;
            }
            tight_comma |= comma && before.get(1).is_some_and(u8::is_ascii_digit);
            blank |= !comma && goes_on && self.rest.first().is_some_and(u8::is_ascii_digit);
            if tight_comma && blank {
                fail!(
                    Parse,
                    "both commas and blanks separate the entries; write numbers in brackets without commas inside"
                );
            }
        }
        Ok((segments, parted))
    }

    fn entry(&mut self) -> Result<()> {
        let word = self.word();
        let after = &self.rest[word.len()..];
        let is_type = TYPES.iter().any(|name| name.as_bytes() == word) || word.starts_with(b"np.");
        self.rest = match (word, after) {
            (_, [b'(', inside @ ..]) if is_type || self.at_complex() => {
                let Some(end) = inside.iter().position(|&c| c == b')') else { return self.unexpected("a number") };
                let kept = inside[..end].iter().filter(|c| !b" '\"".contains(c));
                self.numbers.push(&kept.map(|&c| if c == b',' { b'/' } else { c }).collect::<Vec<u8>>())?;
                &inside[end + 1..]
            }
            ([], [mark @ (b'"' | b'\''), inside @ ..]) => {
                let Some(end) = inside.iter().position(|c| c == mark) else { fail!(Parse, "a quote is never closed") };
                self.numbers.push(inside[..end].trim_ascii())?;
                &inside[end + 1..]
            }
            ([], [b'[' | b'{' | b'(', ..]) => {
                fail!(Limit, "the brackets nest deeper than the limit of two levels: a matrix is a list of rows")
            }
            ([], _) => return self.unexpected("a number"),
            _ => {
                // NumPy pads a real part, as in `1. +2.j`.
                let next = after.trim_ascii_start();
                let padded = next.starts_with(b"+") || next.starts_with(b"-");
                match padded.then(|| first_word(next)).filter(|term| term.ends_with(b"j") && term.contains(&b'.')) {
                    Some(term) if word.contains(&b'.') && !is_imaginary(word) => {
                        self.numbers.push(&[word, term].concat())?;
                        &next[term.len()..]
                    }
                    _ => self.numbers.push(word).map(|()| after)?,
                }
            }
        };
        Ok(())
    }

    fn word(&self) -> &'a [u8] {
        first_word(self.rest)
    }

    /// Whether Python's `(1+2j)` is next.
    fn at_complex(&self) -> bool {
        self.rest.strip_prefix(b"(").is_some_and(|inside| {
            let word = first_word(inside);
            is_imaginary(word) && inside[word.len()..].starts_with(b")")
        })
    }

    fn at_opener(&self) -> bool {
        self.rest.first().is_some_and(|&c| closer(c).is_some()) && !self.at_complex()
    }

    /// Takes an opening bracket, and gives the one that closes it.
    fn open(&mut self) -> Option<u8> {
        self.rest = skip_comments(self.rest);
        let end = closer(*self.rest.first()?)?;
        self.rest = &self.rest[1..];
        Some(end)
    }

    /// Skips blanks and comments, then `symbol` if it is next.
    fn eat(&mut self, symbol: u8) -> bool {
        self.rest = skip_comments(self.rest);
        self.rest.strip_prefix(&[symbol]).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected<T>(&self, expected: &str) -> Result<T> {
        match self.word() {
            _ if self.rest.is_empty() && self.numbers.len() == 0 && expected.contains("opening") => {
                fail!(Parse, "the input is empty")
            }
            _ if self.rest.is_empty() => fail!(Parse, "a closing bracket is missing at the end"),
            word if word.starts_with(b"..") => Err(not_a_number(word)),
            word => fail!(Parse, "expected {expected}, but found {}", quote(&self.rest[..word.len().max(1)])),
        }
    }
}

fn first_word(text: &[u8]) -> &[u8] {
    let ends = |c: &u8| matches!(c, b',' | b';' | b'[' | b']' | b'{' | b'}' | b'(' | b')' | b'"' | b'\'' | ..=b' ');
    &text[..text.iter().position(ends).unwrap_or(text.len())]
}
