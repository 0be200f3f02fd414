//! The first rows of a table, with each cell sorted into text and numbers.

use super::records::{Record, Records};
use super::spelling;
use crate::Result;
use crate::io::number::short_integer;

/// The sample ends at so many rows, or at so many bytes once it has three.
const SIZE: (usize, usize) = (100, 1 << 18);

/// The cells of a row that are looked at, past the empty ones at its start.
const CELLS: usize = 64;

/// What programs write for a number that is missing.
const MISSING: [&str; 9] = ["nan", "na", "n/a", "inf", "infinity", "null", "none", "missing", "nat"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Empty,
    Number,
    /// `i` or `j`: a number among numbers, and a name among names.
    Unit,
    Word,
    /// Not a number, but perhaps meant as one.
    Doubtful,
}

impl Class {
    pub(super) fn of(cell: &[u8]) -> Self {
        let text = String::from_utf8_lossy(&cell[..cell.len().min(200)]).to_lowercase();
        let Some(first) = text.chars().next() else { return Self::Empty };
        let is_date = ['-', '/', ':'].iter().any(|&mark| {
            text.split(mark).count() >= 3 && text.split(mark).all(|part| part.starts_with(|c: char| c.is_ascii_digit()))
        });
        let looks_like_digits = text.chars().all(|c| c.is_ascii_digit() || "ol.".contains(c));
        let has_letters = text.chars().filter(|c| c.is_alphabetic()).count() >= 3;
        match first {
            'i' | 'j' if cell.len() == 1 => Self::Unit,
            _ if spelling::is_numeric(cell) => Self::Number,
            _ if looks_like_digits || MISSING.contains(&text.trim_start_matches(['-', '+'])) => Self::Doubtful,
            '#' if has_letters || text.starts_with("#n") || text.starts_with("##") => Self::Doubtful,
            _ if first.is_alphabetic() || "[_=#".contains(first) || is_date || has_letters => Self::Word,
            _ => Self::Doubtful,
        }
    }
}

pub(super) struct Row<'a> {
    pub(super) record: Record<'a>,
    /// The empty cells at the start.
    pub(super) lead: usize,
    /// Those of the cells from `lead` on.
    classes: Vec<Class>,
    /// The cells up to the last that is not empty.
    pub(super) filled: usize,
    pub(super) cells: usize,
}

impl<'a> Row<'a> {
    fn new(record: Record<'a>) -> Self {
        let count = |(filled, cells): (usize, usize), empty: bool| (if empty { filled } else { cells + 1 }, cells + 1);
        let (filled, cells) = record.cells().map(|cell| cell.text.is_empty()).fold((0, 0), count);
        let lead = record.cells().take(filled).take_while(|cell| cell.text.is_empty()).count();
        let classes = record.cells().skip(lead).take(CELLS).map(|cell| Class::of(cell.text)).collect();
        Self { record, lead, classes, filled, cells }
    }

    pub(super) fn class(&self, column: usize) -> Class {
        column.checked_sub(self.lead).and_then(|at| self.classes.get(at)).copied().unwrap_or(Class::Empty)
    }

    /// The cells of a class, from `column` on.
    pub(super) fn count(&self, class: Class, column: usize) -> usize {
        self.classes.iter().skip(column.saturating_sub(self.lead)).filter(|&&other| other == class).count()
    }

    /// The first cell from `column` on that is neither empty nor a number.
    pub(super) fn first_text(&self, column: usize) -> Option<&'a [u8]> {
        let is_text = |&column: &usize| matches!(self.class(column), Class::Word | Class::Doubtful);
        (column.max(self.lead)..self.lead + self.classes.len()).find(is_text).map(|column| self.text(column))
    }

    pub(super) fn text(&self, column: usize) -> &'a [u8] {
        self.record.cells().nth(column).map_or(&[], |cell| cell.text)
    }

    /// Whether it has names and no numbers. One row does not write the imaginary unit in two ways.
    pub(super) fn is_names(&self) -> bool {
        let has = |name: &[u8]| self.record.cells().take(CELLS).any(|cell| cell.text.eq_ignore_ascii_case(name));
        self.count(Class::Number, 0) == 0 && (self.count(Class::Word, 0) > 0 || has(b"i") && has(b"j"))
    }

    /// Whether it has only numbers and empty cells from `column` on.
    pub(super) fn is_numbers(&self, column: usize) -> bool {
        !self.is_names() && self.count(Class::Word, column) + self.count(Class::Doubtful, column) == 0
    }
}

pub(super) fn take<'a>(records: &Records<'a>) -> Result<Vec<Row<'a>>> {
    let (mut rows, mut bytes) = (Vec::new(), 0);
    for record in records.clone().take(SIZE.0) {
        let record = record?;
        rows.push(Row::new(record));
        bytes += record.text.len();
        if bytes > SIZE.1 && rows.len() >= 3 {
            break;
        }
    }
    Ok(rows)
}

/// Whether the cells count up from 0 or from 1.
pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut values = cells.map(short_integer);
    let Some(Some(first @ (0 | 1))) = values.next() else { return false };
    values.zip(first + 1..).all(|(value, expected)| value == Some(expected))
}
