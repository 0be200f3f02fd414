//! SMS, the format of LinBox and of Dumas's Sparse Integer Matrix Collection.
//!
//! The first line is `rows cols M`. A line `row column value` follows for each entry, counted from 1, and `0 0 0` ends it.

use super::Reader;
use super::coordinates::{Coordinates, Symmetry};
use super::numbers::Numbers;
use super::table::Table;
use super::text::{is_comment, lines, on_line, size, words};
use crate::error::fail;
use crate::rings::text::Notation;
use crate::{ComplexMatrix, Result};
use std::io::Write;

fn content(text: &[u8]) -> impl Iterator<Item = (usize, Vec<&[u8]>)> {
    let filled = lines(text).filter(|(_, line)| !line.trim_ascii().is_empty() && !is_comment(line));
    filled.map(|(number, line)| (number, words(line).take(4).collect()))
}

/// The letter says what the entries are. Only `M` cannot end a row of numbers with a slip in it.
pub(super) fn has_header(text: &[u8]) -> bool {
    let Some((_, words)) = content(text).next() else { return false };
    let [rows, cols, [letter]] = words[..] else { return false };
    let ends = || {
        super::text::words(&text[text.len().saturating_sub(40)..]).collect::<Vec<_>>().ends_with(&[b"0", b"0", b"0"])
    };
    [rows, cols].concat().iter().all(u8::is_ascii_digit) && (*letter == b'M' || b"mIRP".contains(letter) && ends())
}

pub(super) fn read(text: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    let mut lines = content(text);
    let Some((number, header)) = lines.next() else { fail!(Parse, "the input is empty") };
    let [rows, cols, [b'A'..=b'Z' | b'a'..=b'z']] = header[..] else {
        fail!(Parse, "line {number}: expected the rows, the columns and M")
    };
    let sized = || Coordinates::new(size(rows)?, size(cols)?, Symmetry::General, reader);
    let (mut coordinates, mut numbers) = (sized().map_err(on_line(number))?, Numbers::new(reader));
    while let Some((number, words)) = lines.next() {
        match words[..] {
            [b"0", b"0", b"0"] => {
                if let Some((number, _)) = lines.next() {
                    fail!(Parse, "line {number}: there is more after the closing \"0 0 0\"");
                }
                return coordinates.assemble(numbers, false);
            }
            [row, col, value] => {
                coordinates.push(row, col).and_then(|()| numbers.push(value)).map_err(on_line(number))?
            }
            _ => fail!(Parse, "line {number}: expected a row, a column and a value"),
        }
    }
    fail!(Parse, "the file is truncated: it ends after {} entries, without \"0 0 0\"", numbers.len())
}

pub(super) fn write(sink: &mut dyn Write, table: &Table, notation: Notation) -> std::io::Result<()> {
    let ((rows, cols), mut text) = (table.shape(), Vec::new());
    writeln!(sink, "{rows} {cols} M")?;
    for (i, j) in table.nonzeros() {
        text.clear();
        write!(text, "{} {} ", i + 1, j + 1)?;
        table.push(&mut text, (i, j), None, notation)?;
        text.push(b'\n');
        sink.write_all(&text)?;
    }
    writeln!(sink, "0 0 0")
}
