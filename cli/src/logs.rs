//! An adapter's log in the place of a document.

use std::io::{self, Cursor, Read};
use std::path::Path;

use mtconnect::assets::AssetQuery;
use mtconnect::{Error, Finding, Kind, ReadOptions, devices, shdr};

use crate::inputs::Input;
use crate::streams::{counted, name, say};

/// The most lost assets that are named.
const MOST_NAMED: u64 = 5;

fn entries(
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

pub fn findings(
    bytes: Box<dyn Read>,
    probe: Option<&devices::Document>,
    options: &ReadOptions,
) -> impl Iterator<Item = io::Result<Finding>> + use<> {
    entries(bytes, probe, options).flat_map(|entry| match entry {
        Ok(entry) => entry.findings.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    })
}

/// A log becomes the assets that an agent would list at its end. Any other input stays as it is.
pub fn replayed(
    file: &Path,
    input: Input,
    probe: Option<&devices::Document>,
) -> Result<Input, Error> {
    if input.kind != Kind::AdapterLog {
        return Ok(input);
    }
    let mut store = shdr::Store::new();
    let mut doubts: u64 = 0;
    for entry in entries(input.bytes, probe, &ReadOptions::new()) {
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
    let xml = store.document(AssetQuery::new()).to_xml()?;
    Ok(Input {
        kind: Kind::Assets,
        bytes: Box::new(Cursor::new(xml)),
        role: None,
        file: None,
    })
}
