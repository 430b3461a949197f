//! Follows an agent over HTTP, or the agents on a broker.

use std::io::{self, Write};
use std::time::Duration;

use mtconnect::errors::ErrorCode;
use mtconnect::{Agent, Cause, Event, Follower, Freshness, MirrorStatus, Mode, Waited};

use super::line::{Line, write_observation};
use super::screen::{Screen, View};
use super::{Format, Job};
use crate::applicability::warn;
use crate::messages::say;
use crate::show::ActiveTools;
use crate::status::Status;

pub fn run(job: &Job<'_>, out: &mut dyn Write, status: &mut Status) -> io::Result<()> {
    let Job {
        arguments,
        opener,
        has_observations,
        draws,
        ..
    } = *job;
    let Some(agent) = opener.agent_or_report(&arguments.url, status) else {
        return Ok(());
    };
    if arguments.device.is_some() {
        warn("--device", "to an agent; put the device in its URL");
    } else if arguments.probe.is_some() && (arguments.format == Format::Text || !has_observations) {
        warn(
            "--probe",
            "to an agent, unless its observations are printed as JSON",
        );
    }
    if agent.is_behind_broker() {
        let for_requests = [
            ("--poll", arguments.poll),
            ("--interval", arguments.interval.is_some()),
            ("--heartbeat", arguments.heartbeat.is_some()),
            ("--refresh", arguments.refresh.is_some()),
        ];
        for (option, _) in for_requests.into_iter().filter(|(_, is_given)| *is_given) {
            warn(option, "to a broker, whose agents set their own pace");
        }
    } else if arguments.poll && arguments.heartbeat.is_some() {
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
    let mut screen = Screen::new(agent.url(), draws);
    loop {
        let event = match following.next_timeout(Duration::ZERO) {
            Waited::Event(event) => event,
            // The slow work is done when the events at hand have been handled.
            _ => {
                screen.update(&view_of(&following), ActiveTools::of(&following), out)?;
                out.flush()?;
                let Some(event) = following.next() else { break };
                event
            }
        };
        match &event {
            // If the agent has never answered, a wrong URL is more likely than a passing fault.
            Event::Disconnected(cause)
                if !has_answered && !matches!(cause, Cause::AgentAway(_)) =>
            {
                status.fail(Status::of(cause), first_failure(&agent, cause));
                break;
            }
            // The screen is not drawn until an agent has answered, and a broker may have none yet.
            Event::Warning(text) if !has_answered => {
                say("warning", text);
                continue;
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
            Event::Observation(observed) if has_observations => {
                let is_stale = (following.mode() == Mode::Subscribed)
                    .then(|| following.freshness(&observed.device_uuid) == Freshness::Stale);
                write_observation(observed, is_stale, job, out)?;
            }
            _ => {
                for line in Line::all_of(&event, agent.url(), &following) {
                    line.write(job, out)?;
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

fn view_of(follower: &Follower) -> View<'_> {
    let doubt = match follower.mirror_status() {
        MirrorStatus::Complete => None,
        MirrorStatus::NotFetched => Some("fetching the assets".to_owned()),
        other => Some(format!("NOT LIVE, {other}")),
    };
    View {
        assets: follower.assets(),
        mode: follower.mode().to_string(),
        doubt,
    }
}
