//! The `show` command, which lists assets and observations as rows, and draws devices as a tree.

mod assets;
mod attention;
mod compact;
mod csv;
mod device_choice;
mod formats;
mod observations;
mod probe;
mod records;
mod row;
mod selection;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect::assets::{Asset, AssetQuery, AssetStore};
use mtconnect::{Error, Kind, ReadOptions, devices, errors};
use typed_arena::Arena;

use self::assets::{Listing, Rows};
use self::compact::CompactStreams;
use self::device_choice::KnownDevices;
pub use self::observations::{Units, value_text};
pub use self::records::{Record, observation as observation_fields};
use self::row::Row;
use self::selection::Selection;
use crate::applicability::{Encountered, Source};
use crate::failure::Failure;
use crate::inputs::{self, Input, Opener, Removed, noting_errors};
use crate::json::write_json;
use crate::messages::{counted, name, say};
use crate::status::Status;

#[derive(Args, Default)]
pub struct Arguments {
    /// The inputs to show. Each is a file, a directory, an agent's URL, or `-` for standard
    /// input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The format of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Show lengths and diameters in inches
    #[arg(long)]
    inches: bool,
    /// Treat the magazine as a ring of this many pots, so that a wide tool can reach around its end
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pots: Option<u32>,
    #[command(flatten)]
    selection: Selection,
}

impl Arguments {
    fn warn_of_unused_options(&self, has_probe: bool, encountered: &Encountered) {
        use Source::{Assets, Devices, Log, Streams};

        let for_assets = [("--inches", self.inches), ("--pots", self.pots.is_some())];
        for (option, is_given) in for_assets
            .into_iter()
            .chain(self.selection.options_for_assets())
        {
            if is_given {
                encountered.warn_unless_all(option, &[Assets, Log]);
            }
        }
        if !self.selection.device.is_empty() {
            // With `--device`, the probe supplies the names of the devices for any kind of input.
            encountered.warn_unless_all("--device", &[Assets, Log, Devices, Streams]);
        } else if has_probe {
            encountered.warn_unless_any("--probe", &[Streams, Log]);
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Table,
    Csv,
    Json,
}

/// The documents other than assets that have been read, by kind.
#[derive(Default)]
struct Documents {
    devices: Vec<devices::Document>,
    streams: Vec<CompactStreams>,
    errors: Vec<errors::Document>,
}

impl Documents {
    fn add(
        &mut self,
        file: &Path,
        input: Input,
        assets: &mut Listing<'_>,
        arguments: &Arguments,
    ) -> Result<(), Error> {
        match input.kind {
            Kind::Devices => self
                .devices
                .push(noting_errors(file, devices::read(input.bytes)?)),
            Kind::Streams => self.streams.push(CompactStreams::read(file, input.bytes)?),
            Kind::Errors => self
                .errors
                .push(noting_errors(file, errors::read(input.bytes)?)),
            _ => return assets.read(file, input, arguments),
        }
        Ok(())
    }

    fn other_kinds(&self) -> usize {
        [self.devices.len(), self.streams.len(), self.errors.len()]
            .iter()
            .filter(|count| **count > 0)
            .count()
    }

    fn known_devices(&self, probe: Option<&devices::Document>, rows: &[Vec<Row>]) -> KnownDevices {
        let mut known = KnownDevices::default();
        self.devices
            .iter()
            .chain(probe)
            .for_each(|probe| known.add_probe(probe));
        self.streams
            .iter()
            .for_each(|document| known.add_streams(&document.outline));
        for uuid in rows
            .iter()
            .flatten()
            .filter_map(|row| row.device_uuid.as_deref())
        {
            known.add_uuid(uuid);
        }
        known
    }

    fn keep_devices(&mut self, selection: &Selection) {
        for document in &mut self.devices {
            document.devices.retain(|device| {
                selection.admits_device(device.uuid.as_deref(), device.name.as_deref())
            });
        }
        for document in &mut self.streams {
            document.retain_devices(|device| {
                selection.admits_device(Some(&device.uuid), Some(&device.name))
            });
        }
    }

    fn records<'a>(&'a self, units: &'a Units<'a>) -> impl Iterator<Item = Record<'a>> + Clone {
        let data_items = self.devices.iter().flat_map(records::of_devices);
        let observations = self
            .streams
            .iter()
            .flat_map(|document| records::of_streams(document, units));
        data_items
            .chain(observations)
            .chain(self.errors.iter().flat_map(records::of_errors))
    }

    /// Writes a table or a tree for each document. Each is preceded by an empty line, unless it
    /// `is_first` in the output.
    fn write_tables(
        &self,
        out: &mut dyn Write,
        units: &Units<'_>,
        mut is_first: bool,
    ) -> io::Result<()> {
        let mut separate = |out: &mut dyn Write| {
            if std::mem::take(&mut is_first) {
                Ok(())
            } else {
                writeln!(out)
            }
        };
        for document in &self.devices {
            separate(out)?;
            write!(out, "{}", probe::tree(document))?;
        }
        for document in &self.streams {
            separate(out)?;
            observations::table(out, document, units)?;
        }
        for document in &self.errors {
            separate(out)?;
            document
                .errors
                .iter()
                .try_for_each(|error| writeln!(out, "{error}"))?;
        }
        Ok(())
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
    let archetypes: Arena<Asset> = Arena::new();
    let mut assets = Listing::new(&archetypes);
    let mut failed: u64 = 0;
    for file in &inputs::expand(&arguments.files, status) {
        let mut read = || -> Result<(), Failure> {
            // A removed archetype still counts for its tools.
            let input = opener.open_document(file, probe.as_ref(), Removed::With)?;
            if let Some(shortfall) = &input.shortfall {
                status.fail(
                    Status::InputAtFault,
                    format!("{}: {}", name(file), shortfall.message),
                );
                assets
                    .omissions
                    .push(format!("INCOMPLETE: {}", shortfall.message));
            }
            Ok(documents.add(file, input, &mut assets, arguments)?)
        };
        if let Err(error) = read() {
            status.fail_on(file, error);
            failed += 1;
        }
    }
    arguments.warn_of_unused_options(probe.is_some(), &opener.encountered);
    let (files, mut omissions) = assets.finish(status);
    let mut selection = arguments.selection.clone();
    if !selection.device.is_empty() {
        let known = documents.known_devices(probe.as_ref(), &files);
        // A device may have no assets, so only a Devices or a Streams document can show that it
        // does not exist.
        let is_error = !documents.devices.is_empty() || !documents.streams.is_empty();
        for wanted in selection.device.iter().filter(|wanted| !known.has(wanted)) {
            if is_error {
                status.fail(Status::InputAtFault, known.describe_absence(wanted));
                return Ok(());
            } else if !files.is_empty() {
                say("warning", known.describe_absence(wanted));
            }
        }
        selection = selection.with_uuids(&known);
    }
    documents.keep_devices(&selection);
    let units = Units::new(probe.as_ref());
    let rows = selection.apply(files.iter().flatten());
    match arguments.format {
        Format::Table => {
            let has_assets = !rows.is_empty()
                || (!files.is_empty() && (*status == Status::Fine || !omissions.is_empty()));
            if has_assets {
                if failed > 0 {
                    omissions.push(format!(
                        "INCOMPLETE: {} could not be read to the end",
                        counted(failed, "input")
                    ));
                }
                formats::table(out, &rows, &omissions)?;
            }
            documents.write_tables(out, &units, !has_assets)
        }
        Format::Json => {
            let of_assets = rows.iter().copied().map(Record::Asset);
            write_json(
                out,
                &records::Array(of_assets.chain(documents.records(&units))),
                true,
            )
        }
        Format::Csv if documents.other_kinds() == 0 => formats::csv(out, &rows),
        Format::Csv if documents.other_kinds() == 1 && rows.is_empty() => {
            records::csv(out, documents.records(&units))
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

/// Formats the table of an agent's assets. It is sorted by id, so that a change of one asset moves
/// no row.
pub fn live_table(store: &AssetStore, omissions: &[String]) -> io::Result<String> {
    let mut rows = Rows::new("", &Arguments::default());
    rows.archetypes = store.archetypes();
    for asset in store.find(AssetQuery::new()) {
        let findings = asset.validate(&ReadOptions::new());
        rows.add(
            asset,
            findings.iter().filter(|finding| finding.is_error()).count() as u64,
        );
    }
    let mut table: Vec<u8> = Vec::new();
    formats::table(
        &mut table,
        &Selection::by_id().apply(rows.finish().iter()),
        omissions,
    )?;
    Ok(String::from_utf8_lossy(&table).into_owned())
}
