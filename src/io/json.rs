//! JSON (RFC 8259): an array of rows, whose entries are numbers of any size or strings. An object may hold it.

use super::rows::{Frame, write_rows};
use super::table::Table;
use super::text::quote;
use super::{Reader, brackets};
use crate::error::fail;
use crate::rings::text::Notation;
use crate::{ComplexMatrix, Result};
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::io::Write;

const WAY_OUT: &str = "write an array of rows, as pandas does with orient=\"values\"";

/// Whether it is an object or an array of them, and not a list of Mathematica's.
pub(super) fn is_object(text: &[u8]) -> bool {
    let text = text.trim_ascii_start();
    let inside = text.strip_prefix(b"[").unwrap_or(text).trim_ascii_start().strip_prefix(b"{");
    inside.is_some_and(|inside| inside.trim_ascii_start().starts_with(b"\""))
}

pub(super) fn read(text: &[u8], reader: &Reader) -> Result<ComplexMatrix> {
    if !is_object(text) {
        return brackets::read(text, reader);
    }
    if text.trim_ascii_start().starts_with(b"[") {
        fail!(Parse, "the rows are objects, whose members have no order; {WAY_OUT}");
    }
    let members: BTreeMap<String, &RawValue> = match serde_json::from_slice(text) {
        Ok(members) => members,
        Err(error) => fail!(Parse, "line {}: it is not valid JSON: {error}", error.line()),
    };
    let has_rows =
        |value: &RawValue| value.get().strip_prefix('[').is_some_and(|inside| inside.trim_start().starts_with('['));
    let mut matrices = members.iter().filter(|(_, value)| has_rows(value));
    match (matrices.next(), matrices.next()) {
        (Some((name, value)), None) => {
            reader.note(format_args!("read the member {} of the object", quote(name.as_bytes())));
            brackets::read_within(text, value.get().as_bytes(), reader)
        }
        (Some((one, _)), Some((other, _))) => {
            fail!(Parse, "both {} and {} are matrices; keep one", quote(one.as_bytes()), quote(other.as_bytes()))
        }
        _ => fail!(Parse, "no member of the object is an array of rows; {WAY_OUT}"),
    }
}

/// An entry is a string where JSON has no such number, or with `as_text` always.
pub(super) fn write(sink: &mut dyn Write, table: &Table, notation: Notation, as_text: bool) -> std::io::Result<()> {
    let frame = Frame { matrix: ["[", "]\n"], row: ["[", "]"], between_rows: ",\n ", between_entries: ", " };
    write_rows(sink, table, &frame, notation, |text, start| {
        if as_text || !table.is_integer() && text[start..].iter().any(|c| b"/i".contains(c)) {
            text.insert(start, b'"');
            text.push(b'"');
        }
    })
}
