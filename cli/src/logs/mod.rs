//! Lets an adapter's log be used where a document is expected.

mod observations;
mod sample;

use std::io::{self, Cursor, Read};
use std::path::Path;

use mtconnect::assets::AssetQuery;
use mtconnect::assets::rules::{LIMIT_EXCEEDED, MALFORMED};
use mtconnect::{Error, Finding, Kind, ReadOptions, devices, shdr};

pub use self::observations::observed;
use crate::inputs::{Input, Removed};
use crate::messages::{counted, name, say};

/// The greatest number of findings that are named in warnings.
const MOST_NAMED: u64 = 5;

/// What the options say about the adapter of a log.
#[derive(Clone, Copy, Default)]
pub struct Setup<'a> {
    pub probe: Option<&'a devices::Document>,
    /// The name or the uuid of the adapter's device.
    pub device: Option<&'a str>,
}

impl Setup<'_> {
    pub fn interpreter(self, options: &ReadOptions) -> Result<shdr::Interpreter, Error> {
        let interpreter = shdr::Interpreter::new(options);
        match (self.probe, self.device) {
            (Some(probe), Some(device)) => interpreter.with_probe(probe).with_device(device),
            (Some(probe), None) => Ok(interpreter.with_probe(probe)),
            (None, _) => Ok(interpreter),
        }
    }
}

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
            "{}: {lines} passed over; `validate --probe FILE` checks those, and `show --observations` lists them",
            name(file)
        ),
    );
    Some(format!("{lines} passed over"))
}

/// Tells what a log's reader has found, for a command whose output is not the findings.
pub struct Doubts<'a> {
    file: &'a Path,
    count: u64,
    /// The error for the first line that could not be read.
    lost_line: Option<Finding>,
}

impl<'a> Doubts<'a> {
    pub fn new(file: &'a Path) -> Self {
        Self {
            file,
            count: 0,
            lost_line: None,
        }
    }

    /// Warns of a finding about the way in which the agent takes a line. Faults of the content are left to
    /// `validate`.
    pub fn add(&mut self, finding: &Finding) {
        let line = finding
            .position
            .map(|position| format!(":{}", position.line))
            .unwrap_or_default();
        let is_lost_line = finding.asset_id.is_none()
            && (finding.is_of(&LIMIT_EXCEEDED) || finding.is_of(&MALFORMED));
        if is_lost_line && self.lost_line.is_none() {
            let mut finding = finding.clone();
            finding.message = format!(
                "in line {}, {}",
                line.trim_start_matches(':'),
                finding.message
            );
            self.lost_line = Some(finding);
        } else if is_lost_line || mtconnect::rules::by_id(finding.rule).is_some() {
            self.count += 1;
            if self.count <= MOST_NAMED {
                let asset = finding
                    .asset_id
                    .as_ref()
                    .map(|id| format!(" (asset {id})"))
                    .unwrap_or_default();
                say(
                    &format!("warning[{}]", finding.rule),
                    format!("{}{line}{asset}: {}", name(self.file), finding.message),
                );
            }
        }
    }

    /// Counts the findings that were not named. Returns the error that makes the log incomplete, if there is one.
    pub fn finish(self) -> Option<Finding> {
        if self.count > MOST_NAMED {
            let more = counted(self.count - MOST_NAMED, "more line");
            say(
                "warning",
                format!(
                    "{} has {more} like these, which `validate` shows",
                    name(self.file)
                ),
            );
        }
        self.lost_line
    }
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
    let mut doubts = Doubts::new(file);
    let mut reader = entries(input.bytes, probe, &ReadOptions::new());
    for entry in reader.by_ref() {
        let entry = entry?;
        entry
            .findings
            .iter()
            .for_each(|finding| doubts.add(finding));
        store.apply(entry);
    }
    let query = match removed {
        Removed::Without => AssetQuery::new(),
        Removed::With => AssetQuery::new().include_removed(),
    };
    let xml = store.document(query).to_xml()?;
    Ok(Input {
        shortfall: doubts.finish(),
        omission: tell_data_lines(file, reader.data_lines()),
        has_added_removed: removed == Removed::With,
        ..Input::new(Kind::Assets, Cursor::new(xml))
    })
}
