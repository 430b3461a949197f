//! `watch`: an agent's events as lines, or its tool list on a terminal.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use clap::{Args, ValueEnum};
use mtconnect::assets::printable;
use mtconnect::{AssetChange, Event, FollowOptions, Following, Observed, ReadOptions, Timestamp};
use serde_json::{Value as Json, json};

use crate::inputs::{Opener, Scope, seconds};
use crate::show::{self, Record, Units};
use crate::streams::{Status, say, write_json};

/// Puts the cursor at the top, and clears the screen from there.
const CLEAR: &str = "\x1b[H\x1b[J";

#[derive(Args)]
pub struct Arguments {
    /// The agent; with a device as its path, that alone
    url: String,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Leave out the observations. As text on a terminal, keep the tool list on the screen
    #[arg(long)]
    assets: bool,
    /// Poll, without trying to stream first
    #[arg(long)]
    poll: bool,
    /// The least time between two parts of the stream, or two polls
    #[arg(long, value_name = "SECONDS", default_value = "0.25", value_parser = seconds)]
    interval: Duration,
    /// After this long without news, the agent is to show that it is still there
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    heartbeat: Duration,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// One event, in both forms.
struct Line {
    event: &'static str,
    fields: Vec<(&'static str, Json)>,
    text: String,
}

impl Line {
    fn of_observation(observed: &Observed) -> Self {
        let own = &observed.observation;
        let item = own.name.as_ref().unwrap_or(&own.data_item_id);
        Self {
            event: "observation",
            fields: show::observation_fields(
                &observed.device_uuid,
                &observed.component_id,
                own,
                &Units::new(None),
            ),
            text: format!(
                "{} {} {}/{item} {}: {}",
                own.sequence,
                own.timestamp,
                observed.device_uuid,
                own.r#type,
                show::value_text(own)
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

    fn all_of(event: &Event, url: &str, has_observations: bool) -> Vec<Self> {
        match event {
            Event::Observation(observed) if has_observations => {
                vec![Self::of_observation(observed)]
            }
            Event::Assets(changes) => changes.iter().map(Self::of_asset).collect(),
            Event::Gap => vec![Self::notice(
                "gap",
                "observations have left the agent's buffer unread; going on from its present state",
            )],
            Event::Restart => vec![Self::notice(
                "restart",
                "the agent has started afresh; going on from its present state",
            )],
            Event::Disconnected(cause) => {
                vec![Self::notice("disconnected", &format!("{url}: {cause}"))]
            }
            _ => Vec::new(),
        }
    }

    fn write(mut self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        if format == Format::Text {
            return writeln!(out, "{}", printable(&self.text));
        }
        self.fields.insert(0, ("event", json!(self.event)));
        write_json(out, &Record::Other(self.fields), false)
    }
}

/// Draws the tool list, under a line that says whether it can be trusted.
fn redraw(event: &Event, following: &Following, url: &str, out: &mut dyn Write) -> io::Result<()> {
    let now = Timestamp::from_unix(Timestamp::now().unix_seconds(), 0)
        .map(|now| now.to_string())
        .unwrap_or_default();
    let heading = match event {
        Event::Connected | Event::Assets(_) => format!("{url}: live, drawn at {now}"),
        Event::Disconnected(cause) => {
            format!("{url}: DISCONNECTED, the list may be stale: {cause}")
        }
        _ => return Ok(()),
    };
    let table = show::live_table(following.assets())?;
    let mut lines: Vec<&str> = table.lines().collect();
    // The heading may take two lines, and the cursor takes one.
    let height = terminal_size::terminal_size_of(io::stdout())
        .map_or(usize::MAX, |(_, height)| height.0.into());
    let room = height.saturating_sub(4).max(3);
    if lines.len() > room {
        lines.splice(room - 2..lines.len() - 1, ["... `show` lists them all"]);
    }
    writeln!(
        out,
        "{CLEAR}{}\n\n{}",
        printable(&heading),
        lines.join("\n")
    )
}

pub fn run(
    arguments: &Arguments,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let agent = match opener.agent(&arguments.url, ReadOptions::new()) {
        Ok(agent) => agent,
        Err(error) => {
            status.fail_on(Path::new(&arguments.url), error);
            return Ok(());
        }
    };
    let has_observations = !arguments.assets && opener.scope == Scope::AllDocuments;
    let draws = !has_observations && arguments.format == Format::Text && io::stdout().is_terminal();
    let mut following = agent.follow(
        FollowOptions::new()
            .polls(arguments.poll)
            .interval(arguments.interval)
            .heartbeat(arguments.heartbeat),
    );
    let mut has_answered = false;
    while let Some(event) = following.next() {
        match &event {
            // An agent that has never answered is more likely a wrong URL than a passing fault.
            Event::Disconnected(cause) if !has_answered => {
                status.fail(Status::of(cause), format!("{}: {cause}", agent.url()));
                break;
            }
            _ if draws => redraw(&event, &following, agent.url(), out)?,
            Event::Unreadable(element) if has_observations => {
                let id = element.attribute("dataItemId").unwrap_or_default();
                say(
                    "warning",
                    format!("an observation of {id} cannot be read; `validate` shows why"),
                );
            }
            _ => Line::all_of(&event, agent.url(), has_observations)
                .into_iter()
                .try_for_each(|line| line.write(arguments.format, out))?,
        }
        has_answered = true;
        out.flush()?;
    }
    Ok(())
}
