//! `show`: assets and observations as rows, and a probe as a tree.

mod assets;
mod formats;
mod observations;
mod probe;
mod records;
mod row;
mod selection;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect::assets::{AssetQuery, AssetStore};
use mtconnect::{Error, Kind, Parsed, ReadOptions, devices, errors, streams};

pub use self::observations::Units;
pub use self::records::{Record, observation as observation_fields};
use self::selection::Selection;
use crate::inputs::{self, Input, Opener};
use crate::logs;
use crate::streams::{Status, counted, name, say, write_json};

#[derive(Args, Default)]
pub struct Arguments {
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Give lengths and diameters in inches
    #[arg(long)]
    inches: bool,
    /// The magazine is a ring of this many pots, so that a wide tool reaches round its end
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pots: Option<u32>,
    #[command(flatten)]
    selection: Selection,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Table,
    Csv,
    Json,
}

/// What has been read, by kind.
#[derive(Default)]
struct Documents {
    assets: Vec<(String, Vec<assets::Listed>)>,
    devices: Vec<devices::Document>,
    streams: Vec<streams::Document>,
    errors: Vec<errors::Document>,
}

/// A faulty part may be missing from what is shown, which the user must know.
fn noting_errors<D>(file: &Path, parsed: Parsed<D>) -> D {
    let errors = parsed.errors().count() as u64;
    if errors > 0 {
        say(
            "warning",
            format!(
                "{} has {}, which `validate` shows",
                name(file),
                counted(errors, "error")
            ),
        );
    }
    parsed.value
}

impl Documents {
    fn add(&mut self, file: &Path, input: Input) -> Result<(), Error> {
        match input.kind {
            Kind::Devices => self
                .devices
                .push(noting_errors(file, devices::read(input.bytes)?)),
            Kind::Streams => self
                .streams
                .push(noting_errors(file, streams::read(input.bytes)?)),
            Kind::Errors => self
                .errors
                .push(noting_errors(file, errors::read(input.bytes)?)),
            _ => {
                let mut listed: Vec<assets::Listed> = Vec::new();
                let outcome = assets::read(input.bytes, &mut listed);
                self.assets.push((name(file), listed));
                outcome?;
            }
        }
        Ok(())
    }

    fn other_kinds(&self) -> usize {
        [self.devices.len(), self.streams.len(), self.errors.len()]
            .iter()
            .filter(|count| **count > 0)
            .count()
    }

    fn keep_devices(&mut self, selection: &Selection) {
        for document in &mut self.devices {
            document
                .devices
                .retain(|device| selection.admits_device(device.uuid.as_deref()));
        }
        for document in &mut self.streams {
            document
                .devices
                .retain(|device| selection.admits_device(Some(&device.uuid)));
        }
    }

    fn records<'a>(&'a self, units: &'a Units<'a>) -> impl Iterator<Item = Record<'a>> {
        let data_items = self.devices.iter().flat_map(records::of_devices);
        let observations = self
            .streams
            .iter()
            .flat_map(|document| records::of_streams(document, units));
        data_items
            .chain(observations)
            .chain(self.errors.iter().flat_map(records::of_errors))
    }

    fn tables(&self, units: &Units<'_>) -> impl Iterator<Item = String> {
        let trees = self.devices.iter().map(probe::tree);
        let tables = self
            .streams
            .iter()
            .map(|document| observations::table(document, units));
        let refusals = self.errors.iter().map(|document| {
            document
                .errors
                .iter()
                .map(|error| format!("{error}\n"))
                .collect()
        });
        trees.chain(tables).chain(refusals)
    }
}

pub fn run(
    arguments: &Arguments,
    probe: Option<&Path>,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let Ok(probe) = opener.probe(probe, status) else {
        return Ok(());
    };
    let mut documents = Documents::default();
    for file in &inputs::expand(&arguments.files, status) {
        let input = opener.open(file).map_err(Error::from);
        let input = input.and_then(|input| logs::replayed(file, input, probe.as_ref()));
        if let Err(error) = input.and_then(|input| documents.add(file, input)) {
            status.fail_on(file, &error);
        }
    }
    documents.keep_devices(&arguments.selection);
    let units = Units::new(probe.as_ref());
    let rows = assets::all_rows(&documents.assets, arguments);
    match arguments.format {
        Format::Table => {
            let has_assets =
                !rows.is_empty() || (!documents.assets.is_empty() && *status == Status::Fine);
            let of_assets = has_assets.then(|| formats::table(&rows));
            let tables: Vec<String> = of_assets
                .into_iter()
                .chain(documents.tables(&units))
                .collect();
            write!(out, "{}", tables.join("\n"))
        }
        Format::Json => {
            let records = rows
                .iter()
                .map(Record::Asset)
                .chain(documents.records(&units));
            write_json(out, &records.collect::<Vec<Record<'_>>>(), true)
        }
        Format::Csv if documents.other_kinds() == 0 => out.write_all(&formats::csv(&rows)?),
        Format::Csv if documents.other_kinds() == 1 && rows.is_empty() => {
            out.write_all(&records::csv(documents.records(&units))?)
        }
        Format::Csv => {
            status.fail(
                Status::CouldNotRun,
                "the files are different kinds of document, whose columns one CSV cannot hold",
            );
            Ok(())
        }
    }
}

/// The table of an agent's assets, in an order that a change of one of them does not disturb.
pub fn live_table(store: &AssetStore) -> String {
    let listed = store.find(AssetQuery::new()).map(|asset| {
        let findings = asset.validate(&ReadOptions::new());
        (
            asset.clone(),
            findings.iter().filter(|finding| finding.is_error()).count() as u64,
        )
    });
    let arguments = Arguments {
        selection: Selection::by_id(),
        ..Arguments::default()
    };
    formats::table(&assets::all_rows(
        &[(String::new(), listed.collect())],
        &arguments,
    ))
}
