//! Follows an adapter as an agent would.

use std::io::{self, Write};
use std::time::Duration;

use mtconnect::assets::AssetQuery;
use mtconnect::shdr::{self, Command, ConnectOptions, USUAL_PORT};
use mtconnect::streams::State;
use mtconnect::{Event, Machine, ReadOptions, without_credentials};

use super::line::{Line, write_observation};
use super::screen::{Screen, View};
use super::{Format, Job};
use crate::applicability::warn;
use crate::logs::Setup;
use crate::show::ActiveTools;
use crate::status::Status;

/// What is known of the adapter.
struct Watcher<'a> {
    job: &'a Job<'a>,
    url: &'a str,
    screen: Screen<'a>,
    store: shdr::Store,
    state: State,
    has_connected: bool,
}

/// `authority` is the part of the URL after `shdr://`.
pub fn run(
    authority: &str,
    job: &Job<'_>,
    out: &mut dyn Write,
    status: &mut Status,
) -> io::Result<()> {
    let Some(address) = address_of(authority) else {
        let url = without_credentials(&job.arguments.url);
        status.fail(
            Status::CouldNotRun,
            format!("{url}: an adapter's URL is shdr://HOST or shdr://HOST:PORT"),
        );
        return Ok(());
    };
    warn_of_unused_options(job);
    let setup = Setup {
        probe: job.probe,
        device: job.arguments.device.as_deref(),
    };
    let interpreter = match setup.interpreter(&ReadOptions::new()) {
        Ok(interpreter) => interpreter,
        Err(error) => {
            status.fail(Status::InputAtFault, error);
            return Ok(());
        }
    };
    let mut options = ConnectOptions::new().heartbeat(job.arguments.heartbeat);
    options.silence = job.opener.connection.timeout.unwrap_or(options.silence);
    let mut connection = interpreter.connect(&address, options);

    let url = format!("shdr://{address}");
    let mut watcher = Watcher {
        job,
        url: &url,
        screen: Screen::new(&url, job.draws),
        store: shdr::Store::new(),
        state: State::new(),
        has_connected: false,
    };
    loop {
        let mut event = connection.next_timeout(Duration::ZERO);
        if event.is_none() {
            watcher.update_screen(out)?;
            out.flush()?;
            event = connection.next();
        }
        match event {
            // If the adapter has never answered, a wrong address is more likely than a passing fault.
            Some(shdr::Event::Disconnected(cause)) if !watcher.has_connected => {
                status.fail(Status::CouldNotRun, format!("{url}: {cause}"));
                return Ok(());
            }
            Some(shdr::Event::Observation(observed)) if job.has_observations => {
                write_observation(&observed, None, job, out)?
            }
            Some(event) => {
                let lines = watcher.take(event);
                if !job.draws {
                    lines
                        .into_iter()
                        .try_for_each(|line| line.write(job, out))?;
                }
            }
            None => return Ok(()),
        }
    }
}

/// Returns the host with its port, or `None` if the text has anything else.
fn address_of(authority: &str) -> Option<String> {
    let authority = authority.trim_end_matches('/');
    if authority.is_empty() || authority.contains(['/', '@', '?', '#']) {
        return None;
    }
    match authority.rsplit_once(':') {
        Some((host, port)) if !authority.ends_with(']') => {
            (!host.is_empty() && port.parse::<u16>().is_ok()).then(|| authority.to_owned())
        }
        _ => Some(format!("{authority}:{USUAL_PORT}")),
    }
}

fn warn_of_unused_options(job: &Job<'_>) {
    let arguments = job.arguments;
    let for_agents = [
        ("--poll", arguments.poll),
        ("--interval", arguments.interval.is_some()),
        ("--refresh", arguments.refresh.is_some()),
    ];
    let given = for_agents
        .into_iter()
        .filter_map(|(option, is_given)| is_given.then_some(option));
    // The options for TLS may have applied to the URL of --probe.
    let has_used_tls = job.opener.encountered.has_agent.replace(true);
    for option in given.chain(
        job.opener
            .connection
            .given_for_tls()
            .take_while(|_| !has_used_tls),
    ) {
        warn(option, "to an adapter");
    }
}

impl Watcher<'_> {
    /// Records an event, and returns its lines.
    fn take(&mut self, event: shdr::Event) -> Vec<Line> {
        let (url, has_observations) = (self.url, self.job.has_observations);
        match event {
            shdr::Event::Observation(observed) => {
                self.state
                    .observe(&observed.device_uuid, observed.observation);
                Vec::new()
            }
            shdr::Event::Text { key, text } if has_observations => vec![Line::of_text(&key, &text)],
            shdr::Event::Finding(finding) if has_observations || finding.is_error() => {
                vec![Line::of_finding(&finding)]
            }
            shdr::Event::Asset(entry) => self.take_asset_command(*entry),
            shdr::Event::Connected => {
                self.screen.notice(&Event::Connected);
                let is_again = std::mem::replace(&mut self.has_connected, true);
                is_again
                    .then(|| Line::notice("connected", &format!("{url} answers again")))
                    .into_iter()
                    .collect()
            }
            shdr::Event::Disconnected(cause) => {
                let line = Line::notice("disconnected", &format!("{url}: {cause}"));
                self.screen.notice(&Event::Disconnected(cause));
                vec![line]
            }
            _ => Vec::new(),
        }
    }

    fn take_asset_command(&mut self, entry: shdr::Entry) -> Vec<Line> {
        let mut lines: Vec<Line> = entry.findings.iter().map(Line::of_finding).collect();
        let present = |query: AssetQuery<'_>| -> Vec<String> {
            self.store
                .assets()
                .find(query)
                .filter_map(|asset| asset.asset_id().map(str::to_owned))
                .collect()
        };
        let (affected_ids, is_removal): (Vec<String>, bool) = match &entry.command {
            Some(Command::Store(asset)) => (
                asset.asset_id().map(str::to_owned).into_iter().collect(),
                false,
            ),
            Some(Command::Remove(id)) => (present(AssetQuery::new().asset_id(id)), true),
            Some(_) => (present(AssetQuery::new()), true),
            None => (Vec::new(), false),
        };
        self.store.apply(entry);
        for id in affected_ids {
            let mut found = self
                .store
                .assets()
                .find(AssetQuery::new().asset_id(&id).include_removed());
            if let Some(asset) = found
                .next()
                .filter(|asset| asset.is_removed() || !is_removal)
            {
                lines.push(Line::of_asset(&id, asset.asset_type(), asset.is_removed()));
            }
        }
        self.screen.notice(&Event::Assets(Vec::new()));
        lines
    }

    fn update_screen(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let assets = self.store.assets();
        let active_tools = match self.job.probe {
            Some(probe)
                if !self.job.has_observations
                    && self.job.arguments.format == Format::Text
                    && self.state.iter().next().is_some() =>
            {
                ActiveTools::of_machines(&Machine::all(
                    probe,
                    &self.state,
                    &assets.resolved_tools(),
                ))
            }
            _ => ActiveTools::default(),
        };
        let view = View {
            assets,
            mode: "what the adapter has sent since we connected".to_owned(),
            doubt: None,
        };
        self.screen.update(&view, active_tools, out)
    }
}
