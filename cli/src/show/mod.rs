//! The `show` command, which lists assets and observations as rows, and draws devices as a tree.

mod active_tools;
mod assets;
mod attention;
mod broker;
mod compact;
mod csv;
mod current;
mod device_choice;
mod documents;
mod field;
mod formats;
mod inspections;
mod keys;
mod observations;
mod paths;
mod probe;
mod records;
mod row;
mod selection;
mod stream_csv;
mod summary;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use mtconnect::Kind;
use mtconnect::assets::{Asset, AssetQuery, AssetStore, CuttingTool};
use typed_arena::Arena;

pub use self::active_tools::ActiveTools;
use self::assets::{Listing, Rows};
use self::compact::CompactStreams;
use self::current::Context;
use self::documents::Documents;
pub use self::field::{Field, Fields, is_plain};
use self::keys::Keys;
pub use self::observations::{Units, value_text};
use self::paths::Paths;
use self::records::Record;
pub use self::records::observation as observation_fields;
use self::selection::Selection;
use crate::applicability::{Encountered, Source, warn};
use crate::failure::Failure;
use crate::inputs::{self, Opener, Removed};
use crate::json::write_json;
use crate::messages::{counted, name, say};
use crate::status::Status;
use crate::{logs, saved_stream};

#[derive(Args, Default)]
pub struct Arguments {
    /// The inputs to show. Each is a file, a directory, the URL of an agent or of an MQTT broker, or `-` for standard
    /// input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The format of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Take an adapter's log for the observations that an agent would make of it, and not for its assets.
    /// --device then names the adapter's device. Without --probe, list each key with its count and last text
    #[arg(long)]
    observations: bool,
    /// For a stream, give one row for each data item, with its count, last value, range and history
    #[arg(long)]
    summary: bool,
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
                encountered.warn_unless_all(
                    option,
                    if self.observations {
                        &[Assets]
                    } else {
                        &[Assets, Log]
                    },
                );
            }
        }
        if self.summary {
            encountered.warn_unless_all(
                "--summary",
                if self.observations {
                    &[Streams, Log]
                } else {
                    &[Streams]
                },
            );
        }
        if self.observations {
            encountered.warn_unless_all("--observations", &[Log]);
        }
        if self.observations && !has_probe && !self.selection.device.is_empty() {
            warn("--device", "with --observations and without --probe");
        } else if !self.selection.device.is_empty() {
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

pub fn run(
    arguments: &Arguments,
    probe: Option<&Path>,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    if arguments.observations && !opener.allows_observations(status) {
        return Ok(());
    }
    let Ok(probe) = opener.probe(probe, status) else {
        return Ok(());
    };
    let setup = logs::Setup {
        probe: probe.as_ref(),
        device: arguments.selection.device.first().map(String::as_str),
    };
    let mut documents = Documents::default();
    let archetypes: Arena<Asset> = Arena::new();
    let mut assets = Listing::new(&archetypes);
    let mut failed: u64 = 0;
    for file in &inputs::expand(&arguments.files, status) {
        let mut read = || -> Result<(), Failure> {
            if let Some(url) = inputs::as_broker_url(file) {
                return broker::read(url, arguments, opener, &mut documents, &mut assets, status);
            }
            // A removed archetype still counts for its tools.
            let mut input = opener.open(file, Removed::With)?;
            if arguments.observations && input.kind == Kind::AdapterLog && probe.is_none() {
                documents.keys.push(Keys::read(file, input, status)?);
                return Ok(());
            } else if arguments.observations {
                input = logs::observed(file, input, setup)?;
            }
            input = logs::replayed(file, input, probe.as_ref(), Removed::With)?;
            if !arguments.summary {
                input = saved_stream::merged(file, input)?;
            }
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
    let mut tools: Vec<CuttingTool> = Vec::new();
    let shows_active_tools = matches!(arguments.format, Format::Table)
        && documents.streams.iter().any(CompactStreams::is_current);
    let (files, mut omissions) = assets.finish(status, shows_active_tools.then_some(&mut tools));
    let mut selection = arguments.selection.clone();
    if arguments.observations {
        // The device is that of the adapter, whose lines may feed other devices too.
        selection.device.clear();
    }
    if !selection.device.is_empty() {
        let known = documents.known_devices(probe.as_ref(), &files);
        // A device may have no assets, so only a Devices or a Streams document can show that it
        // does not exist.
        let is_error = !documents.devices.is_empty()
            || !documents.streams.is_empty()
            || !documents.summaries.is_empty();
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
    // A probe may also be given as one of the files.
    let probe = probe
        .as_ref()
        .or(documents.devices.first())
        .or(documents.brokers_probe.as_ref());
    let (units, paths) = (Units::new(probe), Paths::new(probe));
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
            let context = Context {
                probe,
                units: &units,
                paths: &paths,
                tools: (!files.is_empty()).then_some(&tools),
                may_lack_tools: *status != Status::Fine,
            };
            documents.write_tables(out, &context, !has_assets)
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
            if documents.streams.is_empty() {
                records::csv(out, documents.records(&units))
            } else {
                stream_csv::write(out, &documents.streams, &units, &paths)
            }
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
/// no row. The tools with the `active_ids` are marked.
pub fn live_table(
    store: &AssetStore,
    active_ids: &[String],
    omissions: &[String],
) -> io::Result<String> {
    let mut rows = Rows::new("", &Arguments::default());
    rows.archetypes = store.archetypes();
    for asset in store.find(AssetQuery::new()) {
        rows.add_stored(asset);
    }
    let mut rows = rows.finish();
    for row in &mut rows {
        row.is_active = active_ids
            .iter()
            .any(|id| row.asset_id.as_deref() == Some(id));
    }
    let mut table: Vec<u8> = Vec::new();
    formats::table(
        &mut table,
        &Selection::by_id().apply(rows.iter()),
        omissions,
    )?;
    Ok(String::from_utf8_lossy(&table).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_live_table_marks_the_active_tool() {
        let mut store = AssetStore::new(std::num::NonZeroUsize::MAX);
        for id in ["drill", "tap"] {
            store
                .insert(CuttingTool::new(id).with_asset_id(id))
                .unwrap();
        }
        let table = live_table(&store, &["tap".to_owned()], &[]).unwrap();
        let ids: Vec<&str> = table
            .lines()
            .filter_map(|line| line.split("  ").next())
            .collect();
        assert_eq!(ids[1..3], ["drill", "▶ tap"]);
    }
}
