//! Writes CSV that a spreadsheet opens safely.
//!
//! Every text is quoted, and no number is. So an id such as `007` stays text, and a spreadsheet that
//! splits at semicolons finds no formula inside a cell. The crate `csv` cannot do this, since it
//! quotes by what a cell looks like.

use std::io::{self, Write};

use mtconnect::printable;
use serde_json::Value as Json;

use super::field::{Field, is_plain};

pub const LINE_END: &[u8] = b"\r\n";

/// Whether the records need a byte-order mark, without which Excel takes UTF-8 for a legacy code page.
pub fn needs_mark<'a>(records: impl Iterator<Item = impl IntoIterator<Item = Field<'a>>>) -> bool {
    !records.flatten().all(|field| is_ascii(&field))
}

/// Writes the titles and the records, without holding those in memory.
pub fn write<'a>(
    out: &mut dyn Write,
    needs_mark: bool,
    titles: &[&str],
    records: impl Iterator<Item = impl IntoIterator<Item = Field<'a>>>,
) -> io::Result<()> {
    write_titles(out, needs_mark, titles)?;
    let mut line: Vec<u8> = Vec::new();
    for record in records {
        line.clear();
        push_record(&mut line, record)?;
        out.write_all(&line)?;
    }
    Ok(())
}

pub fn write_titles(out: &mut dyn Write, needs_mark: bool, titles: &[&str]) -> io::Result<()> {
    if needs_mark {
        write!(out, "\u{feff}")?;
    }
    let mut line: Vec<u8> = Vec::new();
    push_record(&mut line, titles.iter().map(|title| Field::from(*title)))?;
    out.write_all(&line)
}

/// Whether the cell of a field has only ASCII.
pub fn is_ascii(field: &Field<'_>) -> bool {
    match field {
        Field::Text(text) => printable(text).is_ascii(),
        Field::Json(json) if !json.is_number() => printable(&json.to_string()).is_ascii(),
        _ => true,
    }
}

pub fn push_record<'a>(
    line: &mut Vec<u8>,
    fields: impl IntoIterator<Item = Field<'a>>,
) -> io::Result<()> {
    for (index, field) in fields.into_iter().enumerate() {
        if index > 0 {
            line.push(b',');
        }
        push_cell(line, &field)?;
    }
    line.extend_from_slice(LINE_END);
    Ok(())
}

pub fn push_cell(line: &mut Vec<u8>, field: &Field<'_>) -> io::Result<()> {
    match field {
        Field::Null => line.extend_from_slice(b"\"\""),
        Field::Text(text) => push_text(line, text),
        Field::Boolean(truth) => push_text(line, if *truth { "true" } else { "false" }),
        Field::Time(time) => write!(line, "\"{time}\"")?,
        Field::Decimal(number) => write!(line, "{number}")?,
        Field::Json(Json::Number(number)) => serde_json::to_writer(&mut *line, number)?,
        Field::Json(other) => push_text(line, &other.to_string()),
    }
    Ok(())
}

fn push_text(line: &mut Vec<u8>, text: &str) {
    if is_plain(text) {
        return push_quoted(line, text);
    }
    let mut text = printable(text).replace('"', "\"\"");
    // A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first.
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        text.insert(0, '\'');
    }
    push_quoted(line, &text);
}

#[inline(always)]
fn push_quoted(line: &mut Vec<u8>, text: &str) {
    line.push(b'"');
    line.extend_from_slice(text.as_bytes());
    line.push(b'"');
}
