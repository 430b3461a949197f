//! Lets an adapter's log be used where a document is expected.

use std::io::{self, Cursor, Read};
use std::path::Path;

use mtconnect::assets::AssetQuery;
use mtconnect::{Error, Finding, Kind, ReadOptions, devices, shdr};

use crate::inputs::{Input, Removed};
use crate::messages::{counted, name, say};

/// The greatest number of lost assets that are named in warnings.
const MOST_NAMED: u64 = 5;

pub fn entries(
    bytes: Box<dyn Read>,
    probe: Option<&devices::Document>,
    options: &ReadOptions,
) -> shdr::Reader<Box<dyn Read>> {
    let reader = shdr::Reader::new(bytes, options);
    match probe {
        Some(probe) => reader.with_probe(probe),
        None => reader,
    }
}

/// Iterates over the findings of a log. Afterwards the `reader` knows how many lines it has
/// skipped.
pub fn findings(reader: &mut shdr::Reader<impl Read>) -> impl Iterator<Item = io::Result<Finding>> {
    reader.flat_map(|entry| match entry {
        Ok(entry) => entry.findings.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    })
}

/// Prints a note if data lines were skipped, and returns a phrase about them for the summary line.
pub fn tell_data_lines(file: &Path, count: u64) -> Option<String> {
    if count == 0 {
        return None;
    }
    let lines = counted(count, "data line");
    say(
        "note",
        format!(
            "{}: {lines} passed over, since only the asset commands of a log are read",
            name(file)
        ),
    );
    Some(format!("{lines} passed over"))
}

/// Turns a log into a document with the assets that an agent would list at its end. Any other input
/// is returned as it is.
pub fn replayed(
    file: &Path,
    input: Input,
    probe: Option<&devices::Document>,
    removed: Removed,
) -> Result<Input, Error> {
    if input.kind != Kind::AdapterLog {
        return Ok(input);
    }
    let mut store = shdr::Store::new();
    let mut doubts: u64 = 0;
    let mut reader = entries(input.bytes, probe, &ReadOptions::new());
    for entry in reader.by_ref() {
        let entry = entry?;
        for finding in entry
            .findings
            .iter()
            .filter(|finding| mtconnect::rules::by_id(finding.rule).is_some())
        {
            doubts += 1;
            if doubts <= MOST_NAMED {
                let asset = finding
                    .asset_id
                    .as_ref()
                    .map(|id| format!(" (asset {id})"))
                    .unwrap_or_default();
                say(
                    &format!("warning[{}]", finding.rule),
                    format!("{}:{}{asset}: {}", name(file), entry.line, finding.message),
                );
            }
        }
        store.apply(entry);
    }
    if doubts > MOST_NAMED {
        say(
            "warning",
            format!(
                "{} has {} like these, which `validate` shows",
                name(file),
                counted(doubts - MOST_NAMED, "more line")
            ),
        );
    }
    let query = match removed {
        Removed::Without => AssetQuery::new(),
        Removed::With => AssetQuery::new().include_removed(),
    };
    let xml = store.document(query).to_xml()?;
    Ok(Input {
        omission: tell_data_lines(file, reader.data_lines()),
        has_added_removed: removed == Removed::With,
        ..Input::new(Kind::Assets, Cursor::new(xml))
    })
}
