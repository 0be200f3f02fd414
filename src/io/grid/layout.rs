//! Where the entries of a table stand: below a title and a header, and beside labels.

use super::records::{BLANKS, Records};
use super::sample::{self, Class, Row, counts_up};
use crate::error::fail;
use crate::io::Reader;
use crate::io::numbers::not_a_number;
use crate::io::text::{on_line, quote};
use crate::{Error, ErrorKind, Result};
use std::ops::Range;

/// What pandas and R call a column of row numbers.
const INDEX_NAMES: [&[u8]; 4] = [b"", b"index", b"Unnamed: 0", b"row.names"];

pub(super) struct Layout {
    /// The rows above the entries.
    pub(super) preamble: usize,
    pub(super) columns: Range<usize>,
    pub(super) labels: Option<usize>,
    /// Whether the only evidence for the labels is that they are not numbers.
    pub(super) labels_are_words: bool,
}

/// The sample, and what is known of it so far.
struct Guess<'a> {
    reader: &'a Reader,
    rows: &'a [Row<'a>],
    /// The first column that is not empty throughout.
    left: usize,
    /// The width of a typical row of entries.
    width: usize,
    /// Whether such a row starts with a label.
    labelled: bool,
}

impl Layout {
    pub(super) fn guess(records: &Records, reader: &Reader) -> Result<Self> {
        let rows = &sample::take(records)?[..];
        if rows.is_empty() {
            fail!(Parse, "the input is empty; the matrix with no entries is written []");
        }
        let guess = Guess::new(rows, reader);
        let preamble = guess.preamble()?;
        let (above, body) = rows.split_at(preamble);
        let end = guess.end(above.last(), body);
        let displayed = above.last().is_some_and(|row| is_display(row, body));
        let header = if displayed { above.last() } else { guess.header(above.last(), end)? };
        let indexed = displayed || header.map_or(Ok(false), |header| guess.has_index(header, body, end))?;
        let worded = guess.labelled && body[0].class(guess.left) != Class::Number;
        let labels = reader.labels.unwrap_or(indexed || worded);
        if labels && reader.labels.is_none() && header.is_none() && body.len() == 1 {
            return Err(partly_numeric(&body[0], body[0].first_text(0), "a label, say --labels"));
        }
        if labels && end <= guess.left + 1 {
            fail!(Parse, "line {}: there are no entries beside the labels", body[0].record.line);
        }

        let header =
            header.filter(|header| header.filled + usize::from(labels) >= end || displayed || reader.header.is_some());
        for title in &above[..above.len() - usize::from(header.is_some())] {
            reader.note(format_args!("skipped line {} as a title: {}", title.record.line, quote(title.record.text)));
        }
        if let Some(Row { record, .. }) = header {
            reader.note(format_args!("skipped line {} as a header: {}", record.line, quote(record.text)));
        }
        guess.note_columns(header.is_some(), labels, body);
        Ok(Self {
            preamble,
            columns: guess.left + usize::from(labels)..end,
            labels: labels.then_some(guess.left),
            labels_are_words: reader.labels.is_none() && !indexed,
        })
    }
}

impl<'a> Guess<'a> {
    fn new(rows: &'a [Row<'a>], reader: &'a Reader) -> Self {
        let wide = rows.iter().filter(|row| !row.is_names() || row.filled > row.lead + 1);
        let left = if reader.empty_as_zero { 0 } else { wide.map(|row| row.lead).min().unwrap_or(0) };
        let numeric = rows.iter().filter(|row| row.count(Class::Number, 0) > 0);
        let shapes: Vec<(usize, bool)> = numeric.map(|row| (row.filled, row.class(left) == Class::Word)).collect();
        let typical = shapes.iter().max_by_key(|shape| shapes.iter().filter(|other| other == shape).count());
        let (width, labelled) = typical.copied().unwrap_or_default();
        Self { reader, rows, left, width, labelled: reader.labels.unwrap_or(labelled) }
    }

    /// The cell that keeps a row from being entries.
    fn fault(&self, row: &Row<'a>) -> Option<&'a [u8]> {
        row.first_text(self.left + usize::from(self.labelled)).or(row.first_text(0))
    }

    /// How many rows stand above the entries.
    fn preamble(&self) -> Result<usize> {
        let (rows, left) = (self.rows, self.left);
        let is_entries =
            |row: &Row| row.is_numbers(0) || self.labelled && row.filled == self.width && row.is_numbers(left + 1);
        let first = rows.iter().position(is_entries);
        let start = match (self.reader.header, first) {
            (Some(false), _) => return Ok(0),
            (Some(true), _) => {
                rows.iter().position(|row| row.filled + 1 >= self.width || row.filled == 0).unwrap_or(0) + 1
            }
            (None, Some(first)) => first + usize::from(self.is_numbered_header(&rows[first..])),
            (None, None) => {
                let row = rows.iter().find(|row| !row.is_names()).unwrap_or(&rows[0]);
                let text = self.fault(row).unwrap_or(row.text(row.lead));
                return Err(on_line(row.record.line)(not_a_number(text)));
            }
        };
        if self.reader.header == Some(true) {
            let start = first.filter(|&first| first > start && rows[first - 1].is_names()).unwrap_or(start);
            if start >= rows.len() {
                fail!(Parse, "there are no entries below the header");
            }
            return Ok(start);
        }
        let is_display_of_names = |at: usize| {
            at + 1 == start
                && rows[at].class(0) == Class::Word
                && rows[at].filled > self.width
                && is_display(&rows[at], &rows[start..])
        };
        for (at, row) in rows[..start]
            .iter()
            .enumerate()
            .filter(|&(at, row)| !row.is_names() && !is_entries(row) && !is_display_of_names(at))
        {
            let (words, numbers) = (row.count(Class::Word, 0), row.count(Class::Number, 0));
            let is_title = match at + 1 < start && rows[start - 1].is_names() {
                true => words > 0 && (row.filled != self.width || words >= numbers),
                false => {
                    row.filled != self.width
                        && words >= numbers.max(1 + usize::from(self.labelled))
                        && row.class(row.lead) == Class::Word
                }
            };
            if !is_title {
                return Err(partly_numeric(row, self.fault(row), "a header, say --header; if a title, --skip"));
            }
        }
        Ok(start)
    }

    /// Whether the first row numbers the columns, and leaves room for labels that the other rows have.
    fn is_numbered_header(&self, rows: &[Row]) -> bool {
        let [top, body @ ..] = rows else { return false };
        let numbers = counts_up(top.record.cells().take(top.filled).skip(top.lead).map(|cell| cell.text));
        let indexed = counts_up(body.iter().map(|row| row.text(self.left)));
        let worded = body.iter().all(|row| matches!(row.class(self.left), Class::Word | Class::Unit));
        let corner = top.lead == self.left + 1 && top.filled == self.width;
        let indented = top.record.text.starts_with(b" ") && body.iter().all(|row| row.filled == top.filled + 1);
        !body.is_empty()
            && (corner || indented)
            && (self.labelled && worded || numbers && indexed && !self.reader.empty_as_zero)
    }

    /// The column after the last. Cells that are empty to the end of every row are trailing separators.
    fn end(&self, above: Option<&Row>, body: &[Row]) -> usize {
        let widest = body.iter().chain(above).map(|row| row.filled).max().unwrap_or(0);
        if self.reader.empty_as_zero { body[0].cells } else { widest.min(body[0].cells) }
    }

    /// The row above the entries, unless it is a title.
    fn header(&self, above: Option<&'a Row<'a>>, end: usize) -> Result<Option<&'a Row<'a>>> {
        let Some(row) = above else { return Ok(None) };
        if row.filled == end || row.filled + 1 == end || self.reader.header.is_some() {
            return Ok(above);
        }
        if row.record.delimiter != BLANKS && row.filled > row.lead + 1 {
            let (line, names, cells) = (row.record.line, row.filled, end);
            fail!(
                Shape,
                "line {line}: the header has {names} cells, but the row below has {cells}; if it is a title, say --skip {line}"
            );
        }
        Ok(None)
    }

    /// Whether the header shows that the first column is no part of the matrix.
    fn has_index(&self, header: &Row, body: &[Row], end: usize) -> Result<bool> {
        if header.filled + 1 != end {
            return Ok(INDEX_NAMES.contains(&header.text(self.left)) && end > self.left + 1);
        }
        // R writes no cell above its row names. A title of as many words looks the same.
        let is_quoted = |row: &Row, column: usize| row.record.cells().nth(column).is_some_and(|cell| cell.quoted);
        let quoted = body.iter().all(|row| is_quoted(row, self.left) && !is_quoted(row, self.left + 1));
        let counted = counts_up(body.iter().map(|row| row.text(self.left)));
        let (blanks, names) = (header.record.delimiter == BLANKS, header.filled - header.lead);
        let is_title =
            header.record.text.trim_ascii_end().last().is_some_and(|c| b":=.".contains(c)) || header.cells >= end;
        if quoted || counted && !is_title && !blanks && names > 1 {
            return Ok(true);
        }
        let open = self.reader.labels.is_none() && !self.labelled && !is_title;
        if open && (if blanks { counted && body.len() > 1 } else { names > 1 }) {
            fail!(
                Parse,
                "line {}: the header has one cell less than the rows, so their first could be an index; say --labels or --no-labels",
                header.record.line
            );
        }
        Ok(false)
    }

    fn note_columns(&self, header: bool, labels: bool, body: &[Row]) {
        let (reader, top) = (self.reader, &body[0]);
        if labels {
            reader.note(format_args!(
                "skipped column {} as labels, from {} on",
                self.left + 1,
                quote(top.text(self.left))
            ));
        } else if header
            && reader.labels.is_none()
            && body.len() >= 3
            && counts_up(body.iter().map(|row| row.text(self.left)))
        {
            reader.note("the first column counts the rows, and is read as entries; if it is an index, say --labels");
        }
        let numbered = top.text(0) == b"0" && top.filled >= 3 && counts_up(top.record.cells().map(|cell| cell.text));
        if numbered && !header && reader.header.is_none() && top.record.delimiter != BLANKS && body.len() > 1 {
            reader.note("the first row counts the columns, and is read as entries; if it is a header, say --header");
        }
    }
}

/// Whether it is how pandas and R display a table: names set in from the margin, above an index that stands on it. The
/// names may have blanks in them, so their number says nothing, but they end where the rows do.
fn is_display(header: &Row, body: &[Row]) -> bool {
    let (names, top) = (header.record, body[0].record.text);
    let fits = header.filled + 1 == body[0].filled || names.text.len() == top.len();
    names.delimiter == BLANKS
        && names.text.starts_with(b" ")
        && !top.starts_with(b" ")
        && fits
        && body[0].filled > 1
        && counts_up(body.iter().map(|row| row.text(0)))
}

fn partly_numeric(row: &Row, cell: Option<&[u8]>, way_out: &str) -> Error {
    let fault = not_a_number(cell.unwrap_or_default());
    let line = row.record.line;
    let lines = if way_out.ends_with("--skip") { format!(" {line}") } else { String::new() };
    Error::new(ErrorKind::Parse, format!("line {line}: {fault}; if it belongs to {way_out}{lines}"))
}
