//! Writes CSV that a spreadsheet opens safely.
//!
//! Every text is quoted, and no number is. So an id such as `007` stays text, and a spreadsheet that
//! splits at semicolons finds no formula inside a cell. The crate `csv` cannot do this, since it
//! quotes by what a cell looks like.

use std::io::{self, Write};

use mtconnect::printable;

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Number(String),
}

impl Cell {
    /// Creates a text cell. A spreadsheet would run a cell that starts like a formula, so such a
    /// cell gets an apostrophe in front.
    pub fn text(text: &str) -> Self {
        let text = printable(text);
        if text.trim_start().starts_with(['=', '+', '-', '@']) {
            Self::Text(format!("'{text}"))
        } else {
            Self::Text(text.into_owned())
        }
    }

    fn is_ascii(&self) -> bool {
        match self {
            Self::Text(text) => text.is_ascii(),
            Self::Number(_) => true,
        }
    }
}

/// Writes the records without holding them in memory. They are gone through once before, to find
/// out whether they are all ASCII.
pub fn write(
    out: &mut dyn Write,
    records: impl Iterator<Item = Vec<Cell>> + Clone,
) -> io::Result<()> {
    // Without a byte-order mark, Excel takes UTF-8 for a legacy code page.
    if !records.clone().flatten().all(|cell| cell.is_ascii()) {
        write!(out, "\u{feff}")?;
    }
    let mut line = String::new();
    for record in records {
        line.clear();
        for cell in record {
            if !line.is_empty() {
                line.push(',');
            }
            match cell {
                Cell::Text(text) => line.extend(["\"", &text.replace('"', "\"\""), "\""]),
                Cell::Number(number) => line.push_str(&number),
            }
        }
        write!(out, "{line}\r\n")?;
    }
    Ok(())
}
