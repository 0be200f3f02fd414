//! Excel's `.xlsx`, through calamine. A sheet becomes a table of text with a line for each row, and is read as one.

use super::text::quote;
use super::{Reader, encoding, expansion, grid};
use crate::error::fail;
use crate::{ComplexMatrix, Error, ErrorKind, Result, memory};
use calamine::{DataRef, Reader as _, SheetType, SheetVisible, Xlsx};
use std::io::{self, Cursor, Read};

pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

/// The empty cells that may lie among the others: so many, and so many more for each that is filled.
const EMPTY_CELLS: (f64, f64) = (3e7, 100.0);

/// The rows that a sheet can have.
const MAX_ROWS: u32 = 1 << 20;

/// From here on, a spreadsheet drops the last digits of an integer.
const ROUNDED_FROM: f64 = 1e15;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Its row and column, from 0, and its text.
type Cell = ((u32, u32), String);

fn corrupt(error: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Parse, format!("the workbook is corrupt or truncated: {error}"))
}

pub(super) fn read(bytes: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    inspect(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(corrupt)?;
    let sheets: Vec<_> =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    let names = || sheets.iter().map(|sheet| quote(sheet.name.as_bytes())).collect::<Vec<_>>().join(", ");
    let candidates: Vec<_> = match &reader.sheet {
        None => sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible).collect(),
        Some(name) => {
            let numbered = || sheets.get(name.parse::<usize>().ok()?.checked_sub(1)?);
            let Some(sheet) =
                sheets.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase()).or_else(numbered)
            else {
                fail!(Argument, "there is no sheet {}; the sheets are {}", quote(name.as_bytes()), names());
            };
            vec![sheet]
        }
    };
    for sheet in candidates {
        let (name, cells) = (quote(sheet.name.as_bytes()), cells(&mut workbook, &sheet.name, reader)?);
        if cells.is_empty() {
            continue;
        }
        if sheets.len() > 1 && reader.sheet.is_none() {
            reader.note(format_args!("read the sheet {name}; --sheet chooses among {}", names()));
        }
        let (text, reader) = (table(cells, reader)?, &reader.clone().delimiter(b'\t'));
        let text = encoding::decode(text.as_bytes(), encoding_rs::UTF_8, reader)?;
        return grid::read(&text, reader).map_err(|error| error.at(format_args!("sheet {name}")));
    }
    fail!(Parse, "the sheet is empty")
}

/// Expands every member and throws it away, since the sizes that an archive declares may be false.
fn inspect(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(corrupt)?;
    if !archive.file_names().flatten().any(|name| name.to_lowercase().ends_with("workbook.xml")) {
        fail!(Parse, "it is a zip archive but no .xlsx workbook; unpack it, or save the matrix as .xlsx, .npy or .csv");
    }
    let (packed, mut unpacked) = (bytes.len() as u64, 0);
    for at in 0..archive.len() {
        let mut member = archive.by_index(at).map_err(corrupt)?.take(expansion::allowance(packed) - unpacked + 1);
        unpacked += io::copy(&mut member, &mut io::sink()).map_err(corrupt)?;
        expansion::require(unpacked, packed)?;
    }
    Ok(())
}

fn cells(workbook: &mut Workbook, sheet: &str, reader: &Reader) -> Result<Vec<Cell>> {
    let (mut source, mut cells) = (workbook.worksheet_cells_reader(sheet).map_err(corrupt)?, Vec::new());
    let (mut warned, mut bytes) = (false, 0.0);
    let quoted = |text: &str| format!("\"{}\"", text.replace(['\n', '\r', '\t'], " ").replace('"', "\"\""));
    while let Some(cell) = source.next_cell().map_err(corrupt)? {
        let (row, col) = cell.get_position();
        let text = match cell.get_value() {
            _ if (row as usize) < reader.skip => continue,
            _ if row >= MAX_ROWS => return Err(corrupt("a row lies outside the sheet")),
            DataRef::Empty | DataRef::SharedString("") => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) => {
                if value.abs() >= ROUNDED_FROM && !std::mem::replace(&mut warned, true) {
                    reader.note(format_args!(
                        "warning: row {}, column {}: a spreadsheet keeps 15 digits, so {value:e} may have been rounded. \
                         Format such cells as text before entering them",
                        row + 1, u64::from(col) + 1
                    ));
                }
                without_point(*value)
            }
            DataRef::Bool(value) => u8::from(*value).to_string(),
            DataRef::String(text) => quoted(text),
            DataRef::SharedString(text) => quoted(text),
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => quoted("a date"),
            DataRef::Error(error) => quoted(&error.to_string()),
        };
        bytes += (size_of::<Cell>() + 2 * text.len()) as f64;
        memory::require("the sheet", bytes, reader.max_memory)?;
        memory::reserve(&mut cells, 1)?;
        cells.push(((row, col), text));
    }
    Ok(cells)
}

/// The shortest decimal that gives the float, which is what was typed, in a form that no decimal mark can change.
fn without_point(value: f64) -> String {
    let text = value.to_string();
    text.split_once('.').map_or(text.clone(), |(whole, fraction)| format!("{whole}{fraction}e-{}", fraction.len()))
}

/// The box around the cells, between tabs.
fn table(mut cells: Vec<Cell>, reader: &Reader) -> Result<String> {
    cells.sort_by_key(|(place, _)| *place);
    if cells.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Err(corrupt("a cell is given twice"));
    }
    let columns = || cells.iter().map(|((_, col), _)| *col);
    let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    let (top, bottom) = (cells[0].0.0, cells[cells.len() - 1].0.0);
    let (area, allowed) = (
        f64::from(bottom - top + 1) * (f64::from(right - left) + 1.0),
        EMPTY_CELLS.0 + EMPTY_CELLS.1 * cells.len() as f64,
    );
    if area > allowed {
        fail!(Limit, "the sheet's {} cells are spread over {area}, over the limit of {allowed}", cells.len());
    }
    memory::require("the sheet", area, reader.max_memory)?;
    let (mut text, mut cells) = ("\n".repeat(top as usize), cells.into_iter().peekable());
    for place in (top..=bottom).flat_map(|row| (left..=right).map(move |col| (row, col))) {
        text.extend(cells.next_if(|(at, _)| *at == place).map(|(_, cell)| cell));
        text.push(if place.1 == right { '\n' } else { '\t' });
    }
    Ok(text)
}
