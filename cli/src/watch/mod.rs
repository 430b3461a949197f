//! The `watch` command, which prints an agent's events as lines, or keeps its tool list on a
//! terminal.

mod line;
mod screen;

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use clap::{Args, ValueEnum};
use mtconnect::errors::ErrorCode;
use mtconnect::{Agent, Cause, Event, FollowOptions, MirrorStatus, Waited, printable};

use self::line::Line;
use self::screen::Screen;
use crate::applicability::warn;
use crate::connection::seconds;
use crate::inputs::{Opener, Scope};
use crate::messages::say;
use crate::show::ActiveTools;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// The agent's URL. If its path names a device, only that device is followed
    url: String,
    /// The format of the events
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Leave out the observations, and tell which tool is active. With text output on a terminal, keep the tool
    /// list on the screen
    #[arg(long)]
    assets: bool,
    /// Poll the agent, without trying a multipart stream first
    #[arg(long)]
    poll: bool,
    /// The shortest time between two parts of the stream, or between two polls
    #[arg(long, value_name = "SECONDS", default_value = "0.25", value_parser = seconds)]
    interval: Duration,
    /// The time without observations after which the agent must show that it is still there
    /// [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    heartbeat: Option<Duration>,
    /// The longest time between two fetches of all assets. A fetch finds the changes for which the
    /// agent sent no event
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    refresh: Duration,
}

impl Arguments {
    fn options(&self) -> FollowOptions {
        let mut options = FollowOptions::new()
            .polls(self.poll)
            .interval(self.interval)
            .refresh(self.refresh);
        options.heartbeat = self.heartbeat.unwrap_or(options.heartbeat);
        options
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(
    arguments: &Arguments,
    opener: &Opener,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let Some(agent) = opener.agent_or_report(&arguments.url, status) else {
        return Ok(());
    };
    let has_observations = !arguments.assets && opener.scope == Scope::AllDocuments;
    let draws = !has_observations && arguments.format == Format::Text && io::stdout().is_terminal();
    if arguments.poll && arguments.heartbeat.is_some() {
        warn("--heartbeat", "with --poll");
    }
    for parameter in agent.parameters_unused_in_following() {
        warn(
            &format!("`{parameter}` in the URL"),
            "to `watch`, which follows the agent from its present state on",
        );
    }
    let tells_active_tools = !has_observations && arguments.format == Format::Text;
    let mut following = agent.follow(arguments.options().probe(tells_active_tools));
    let mut has_answered = false;
    let mut has_doubted_assets = false;
    let mut screen = Screen::new(agent.url());
    let mut active_tools = ActiveTools::default();
    loop {
        let event = match following.next_timeout(Duration::ZERO) {
            Waited::Event(event) => event,
            // The slow work is done when the events at hand have been handled.
            _ => {
                let earlier = std::mem::replace(&mut active_tools, ActiveTools::of(&following));
                if draws {
                    screen.update(&following, &active_tools, active_tools != earlier, out)?;
                } else {
                    for line in active_tools
                        .lines
                        .iter()
                        .filter(|line| !earlier.lines.contains(line))
                    {
                        writeln!(out, "{}", printable(line))?;
                    }
                }
                out.flush()?;
                let Some(event) = following.next() else { break };
                event
            }
        };
        match &event {
            // If the agent has never answered, a wrong URL is more likely than a passing fault.
            Event::Disconnected(cause) if !has_answered => {
                status.fail(Status::of(cause), first_failure(&agent, cause));
                break;
            }
            _ if draws => screen.notice(&event),
            // The first connection is not announced, so that the output starts with the present
            // state.
            Event::Connected if !has_answered => {}
            Event::Unreadable(element) if has_observations => {
                let id = element.attribute("dataItemId").unwrap_or("a data item");
                say(
                    "warning",
                    format!(
                        "a `{}` of {id} cannot be read; `validate` shows why",
                        element.name
                    ),
                );
            }
            Event::ModeChanged(mode, reason) => say("note", format!("now {mode}: {reason}")),
            Event::Warning(text) => say("warning", text),
            Event::Mirror(MirrorStatus::Complete) if !has_doubted_assets => {}
            Event::Mirror(mirror) => {
                has_doubted_assets = *mirror != MirrorStatus::Complete;
                say(
                    if has_doubted_assets {
                        "warning"
                    } else {
                        "note"
                    },
                    mirror,
                );
            }
            _ => {
                for line in Line::all_of(&event, agent.url(), following.mode(), has_observations) {
                    line.write(arguments.format, out)?;
                }
            }
        }
        has_answered = true;
    }
    Ok(())
}

/// Returns the message for a first request that failed. If the URL's device does not exist, the
/// message lists the devices that do.
fn first_failure(agent: &Agent, cause: &Cause) -> String {
    if cause.code() == Some(ErrorCode::NoDevice)
        && let Err(error) = agent.probe()
    {
        return error.to_string();
    }
    format!("{}: {cause}", agent.url())
}
