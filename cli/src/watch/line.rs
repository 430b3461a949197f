//! The lines that `watch` prints.

use std::io::{self, Write};

use mtconnect::printable;
use mtconnect::{AssetChange, Event, Mode, Observed};
use serde_json::{Value as Json, json};

use super::Format;
use crate::json::write_json;
use crate::show::{self, Record, Units};

/// One event, both as JSON fields and as text.
pub struct Line {
    event: &'static str,
    fields: Vec<(&'static str, Json)>,
    text: String,
}

impl Line {
    fn of_observation(observed: &Observed) -> Self {
        let observation = &observed.observation;
        let item = observation
            .name
            .as_ref()
            .unwrap_or(&observation.data_item_id);
        Self {
            event: "observation",
            fields: show::observation_fields(
                &observed.device_uuid,
                &observed.component_id,
                observation,
                &Units::new(None),
            ),
            text: format!(
                "{} {} {}/{item} {}: {}",
                observation.sequence,
                observation.timestamp,
                observed.device_uuid,
                observation.r#type,
                show::value_text(observation)
            ),
        }
    }

    fn of_asset(change: &AssetChange) -> Self {
        Self {
            event: "asset",
            fields: vec![
                ("assetId", json!(change.asset_id)),
                ("assetType", json!(change.asset_type)),
                ("removed", json!(change.removed)),
            ],
            text: format!(
                "asset {} ({}) {}",
                change.asset_id,
                change.asset_type,
                if change.removed { "removed" } else { "stored" }
            ),
        }
    }

    fn notice(event: &'static str, message: &str) -> Self {
        Self {
            event,
            fields: vec![("message", json!(message))],
            text: format!("{event}: {message}"),
        }
    }

    pub fn all_of(event: &Event, url: &str, mode: Mode, has_observations: bool) -> Vec<Self> {
        match event {
            Event::Observation(observed) if has_observations => {
                vec![Self::of_observation(observed)]
            }
            Event::Assets(changes) => changes.iter().map(Self::of_asset).collect(),
            Event::Gap => vec![Self::notice(
                "gap",
                "observations have been missed; going on from the agent's present state",
            )],
            Event::Restart => vec![Self::notice(
                "restart",
                "the agent has started afresh; going on from its present state",
            )],
            Event::Disconnected(cause) => {
                vec![Self::notice("disconnected", &format!("{url}: {cause}"))]
            }
            Event::Connected => {
                let mut line = Self::notice("connected", &format!("{url} answers again; {mode}"));
                line.fields.push(("mode", json!(mode.to_string())));
                vec![line]
            }
            Event::ModelChanged => vec![Self::notice(
                "model",
                "the model of a device has changed, so any earlier probe is out of date",
            )],
            _ => Vec::new(),
        }
    }

    pub fn write(mut self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        if format == Format::Text {
            return writeln!(out, "{}", printable(&self.text));
        }
        self.fields.insert(0, ("event", json!(self.event)));
        write_json(out, &Record::Other(self.fields), false)
    }
}
