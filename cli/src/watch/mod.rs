//! The `watch` command, which prints the events of an agent or an adapter as lines, or keeps its tool list on a
//! terminal.

mod adapter;
mod agent;
mod json_lines;
mod line;
mod screen;

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use mtconnect::{FollowOptions, devices};

use self::json_lines::JsonLines;
use crate::connection::seconds;
use crate::inputs::{Opener, Scope};
use crate::show::Units;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// The agent's URL, mqtt://HOST[:PORT] for the agents on a broker, or shdr://HOST[:PORT] for an adapter. If the
    /// path names a device, only that device is followed. A broker's URL may end with ?prefix=TOPIC
    url: String,
    /// The format of the events
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Leave out the observations, and tell which tool is active. With text output on a terminal, keep the tool
    /// list on the screen
    #[arg(long)]
    assets: bool,
    /// The agent's probe or device file. It supplies the units of observations, and the data items of an adapter
    #[arg(long, value_name = "FILE")]
    probe: Option<PathBuf>,
    /// The name or the uuid of an adapter's device [default: the first in --probe]
    #[arg(long, value_name = "NAME", requires = "probe")]
    device: Option<String>,
    /// Poll the agent, without trying a multipart stream first
    #[arg(long)]
    poll: bool,
    /// The shortest time between two parts of the stream, or between two polls [default: 0.25]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    interval: Option<Duration>,
    /// The time without observations after which the agent must show that it is still there
    /// [default: 10, or what an adapter asks for]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    heartbeat: Option<Duration>,
    /// The longest time between two fetches of all assets. A fetch finds the changes for which the
    /// agent sent no event [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    refresh: Option<Duration>,
}

impl Arguments {
    fn options(&self) -> FollowOptions {
        let mut options = FollowOptions::new().polls(self.poll);
        options.interval = self.interval.unwrap_or(options.interval);
        options.refresh = self.refresh.unwrap_or(options.refresh);
        options.heartbeat = self.heartbeat.unwrap_or(options.heartbeat);
        options
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// What the options ask for, whatever is followed.
struct Job<'a> {
    arguments: &'a Arguments,
    opener: &'a Opener,
    probe: Option<&'a devices::Document>,
    units: Units<'a>,
    has_observations: bool,
    /// Whether the tool list is kept on the screen, in the place of lines.
    draws: bool,
    json_lines: RefCell<JsonLines>,
}

pub fn run(
    arguments: &Arguments,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let Ok(probe) = opener.probe(arguments.probe.as_deref(), status) else {
        return Ok(());
    };
    let has_observations = !arguments.assets && opener.scope == Scope::AllDocuments;
    let job = Job {
        arguments,
        opener,
        probe: probe.as_ref(),
        units: Units::new(probe.as_ref()),
        has_observations,
        draws: !has_observations && arguments.format == Format::Text && io::stdout().is_terminal(),
        json_lines: RefCell::default(),
    };
    match arguments.url.split_once("://") {
        Some((scheme, address)) if scheme.eq_ignore_ascii_case("shdr") => {
            adapter::run(address, &job, out, status)
        }
        _ => agent::run(&job, out, status),
    }
}
