//! The lines that `watch` prints.

use std::io::{self, Write};

use mtconnect::assets::{Asset, CuttingTool};
use mtconnect::printable;
use mtconnect::{Event, Finding, Follower, Observed};
use serde_json::{Value as Json, json};

use super::{Format, Job};
use crate::show::{self, Field, Fields};

/// Writes the line for an observation. `is_stale` is known only behind a broker.
///
/// Observations are by far the most frequent events, so only the wanted format is made, without a [`Line`].
pub fn write_observation(
    observed: &Observed,
    is_stale: Option<bool>,
    job: &Job<'_>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Observed {
        device_uuid,
        component_id,
        observation,
        ..
    } = observed;
    if job.arguments.format == Format::Json {
        let mut fields =
            show::observation_fields(device_uuid, component_id, observation.into(), &job.units);
        fields.extend(is_stale.map(|is_stale| ("stale", is_stale.into())));
        return job
            .json_lines
            .borrow_mut()
            .write("observation", &fields, out);
    }
    let text = format!(
        "{} {} {device_uuid}/{} {}: {}{}",
        observation.sequence,
        observation.timestamp,
        observation
            .name
            .as_ref()
            .unwrap_or(&observation.data_item_id),
        observation.r#type,
        show::value_text(observation),
        if is_stale == Some(true) {
            " (stale)"
        } else {
            ""
        }
    );
    writeln!(out, "{}", printable(&text))
}

/// Any other event, both as JSON fields and as text.
pub struct Line {
    event: &'static str,
    fields: Vec<(&'static str, Json)>,
    text: String,
}

impl Line {
    pub fn of_asset(id: &str, asset_type: &str, is_removed: bool) -> Self {
        Self {
            event: "asset",
            fields: vec![
                ("assetId", json!(id)),
                ("assetType", json!(asset_type)),
                ("removed", json!(is_removed)),
            ],
            text: format!(
                "asset {id} ({asset_type}) {}",
                if is_removed { "removed" } else { "stored" }
            ),
        }
    }

    /// Adds the reason why a tool may be gone, if there is one.
    fn with_doubt(mut self, reason: Option<&str>) -> Self {
        if let Some(reason) = reason {
            self.fields.push(("mayBeGone", json!(reason)));
            self.text += &format!(", but may be gone: {reason}");
        }
        self
    }

    /// An adapter's key with its text, where no probe tells its data item.
    pub fn of_text(key: &str, text: &str) -> Self {
        let unknown = ["deviceUuid", "componentId", "type", "sequence", "timestamp"]
            .map(|field| (field, Json::Null));
        let known = [("dataItemId", json!(key)), ("value", json!(text))];
        Self {
            event: "observation",
            fields: known.into_iter().chain(unknown).collect(),
            text: format!("{key}: {text}"),
        }
    }

    pub fn of_finding(finding: &Finding) -> Self {
        let line = finding.position.map(|position| position.line);
        let message = match &finding.hint {
            Some(hint) => format!("{}; {hint}", finding.message),
            None => finding.message.clone(),
        };
        let place = line
            .map(|line| format!("line {line}: "))
            .unwrap_or_default();
        Self {
            event: "finding",
            text: format!("{}[{}]: {place}{message}", finding.severity, finding.rule),
            fields: vec![
                ("rule", json!(finding.rule)),
                ("severity", json!(finding.severity.as_str())),
                ("message", json!(message)),
                ("line", json!(line)),
                ("assetId", json!(finding.asset_id)),
            ],
        }
    }

    pub fn notice(event: &'static str, message: &str) -> Self {
        Self {
            event,
            fields: vec![("message", json!(message))],
            text: format!("{event}: {message}"),
        }
    }

    /// Returns the lines for an event of an agent. An observation has none: see [`write_observation`].
    pub fn all_of(event: &Event, url: &str, follower: &Follower) -> Vec<Self> {
        let mode = follower.mode();
        match event {
            Event::Assets(changes) => changes
                .iter()
                .map(|change| {
                    let tool = follower
                        .assets()
                        .get(&change.asset_id)
                        .and_then(Asset::as_cutting_tool);
                    Self::of_asset(&change.asset_id, &change.asset_type, change.removed)
                        .with_doubt(tool.and_then(CuttingTool::may_be_gone))
                })
                .collect(),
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

    pub fn write(self, job: &Job<'_>, out: &mut dyn Write) -> io::Result<()> {
        if job.arguments.format == Format::Text {
            return writeln!(out, "{}", printable(&self.text));
        }
        let fields = self
            .fields
            .into_iter()
            .map(|(name, json)| (name, Field::from(json)));
        job.json_lines
            .borrow_mut()
            .write(self.event, &fields.collect::<Fields<'_>>(), out)
    }
}
