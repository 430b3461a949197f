//! Shows what an MQTT broker retains of its agents.

use std::path::Path;

use mtconnect::{Freshness, Kind, MirrorStatus, ReadOptions};

use super::Arguments;
use super::assets::Listing;
use super::compact::CompactStreams;
use super::documents::Documents;
use crate::applicability::{Source, warn};
use crate::failure::Failure;
use crate::inputs::{Opener, Scope};
use crate::messages::{name, say};
use crate::status::Status;

/// Adds the document that a broker's URL names to the `documents` or to the `assets`.
pub fn read(
    url: &str,
    arguments: &Arguments,
    opener: &Opener,
    documents: &mut Documents,
    assets: &mut Listing<'_>,
    status: &mut Status,
) -> Result<(), Failure> {
    let file = Path::new(url);
    let agent = opener.agent(url, ReadOptions::new())?;
    for parameter in agent.parameters_unused_in_following() {
        warn(&format!("`{parameter}` in the URL"), "to a broker");
    }
    let retained = agent.retained()?;
    let named = if opener.scope == Scope::Assets {
        Kind::Assets
    } else {
        retained.named
    };
    opener.encountered.add(Source::of(named));
    for warning in &retained.warnings {
        say("warning", format!("{}: {warning}", name(file)));
    }
    let devices_that_are = |wanted: Freshness| {
        let fitting = retained
            .freshness
            .iter()
            .filter(move |(_, freshness)| **freshness == wanted);
        fitting.map(|(uuid, _)| uuid.clone())
    };
    for uuid in devices_that_are(Freshness::Behind) {
        say(
            "note",
            format!(
                "changes of {uuid} since its last current may be missing, since a broker retains only the last sample"
            ),
        );
    }

    let mut faults: Vec<String> = retained.faults;
    match named {
        Kind::Devices => documents.devices.push(retained.probe),
        Kind::Streams => {
            if arguments.summary {
                warn("--summary", "to a broker, which retains no history");
            }
            let mut current = CompactStreams::of_current(retained.current);
            current.stale_devices = Some(devices_that_are(Freshness::Stale).collect());
            current.is_incomplete = !faults.is_empty();
            documents.streams.push(current);
            documents.brokers_probe = Some(retained.probe);
        }
        _ => {
            if retained.mirror_status != MirrorStatus::Complete {
                faults = vec![match retained.mirror_status {
                    MirrorStatus::Incomplete(reason) | MirrorStatus::Unavailable(reason) => reason,
                    other => other.to_string(),
                }];
            }
            assets
                .omissions
                .extend(faults.iter().map(|fault| format!("INCOMPLETE: {fault}")));
            assets.add_store(file, &retained.assets, arguments);
        }
    }
    for fault in faults {
        status.fail(Status::InputAtFault, format!("{}: {fault}", name(file)));
    }
    Ok(())
}
