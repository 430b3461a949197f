//! Draws the live tool list on a terminal.

use std::io::{self, Write};

use mtconnect::printable;
use mtconnect::{Event, Follower, MirrorStatus, Timestamp};

use crate::show::{self, ActiveTools};

/// The escape sequence that moves the cursor to the top, and clears the screen from there.
const CLEAR: &str = "\x1b[H\x1b[J";

/// What the screen shows besides the follower's assets.
pub struct Screen<'a> {
    url: &'a str,
    /// The cause of the disconnection, while there is one.
    outage: Option<String>,
    is_outdated: bool,
}

impl<'a> Screen<'a> {
    pub fn new(url: &'a str) -> Self {
        Self {
            url,
            outage: None,
            is_outdated: false,
        }
    }

    pub fn notice(&mut self, event: &Event) {
        match event {
            Event::Disconnected(cause) => self.outage = Some(cause.to_string()),
            Event::Connected => self.outage = None,
            Event::Assets(_) | Event::Mirror(_) | Event::ModeChanged(..) => {}
            _ => return,
        }
        self.is_outdated = true;
    }

    /// Draws the screen again if an event has changed it, or if the active tools `have_changed`.
    pub fn update(
        &mut self,
        follower: &Follower,
        active_tools: &ActiveTools,
        have_changed: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if std::mem::take(&mut self.is_outdated) || have_changed {
            draw(
                &format!("{}: {}", self.url, self.heading(follower)),
                follower,
                active_tools,
                out,
            )?;
        }
        Ok(())
    }

    /// Returns the line that says whether the list can be trusted.
    fn heading(&self, follower: &Follower) -> String {
        let now = Timestamp::from_unix(Timestamp::now().unix_seconds(), 0)
            .map(|now| now.to_string())
            .unwrap_or_default();
        match (&self.outage, follower.mirror_status()) {
            (Some(cause), _) => format!("DISCONNECTED, the list may be stale: {cause}"),
            (None, MirrorStatus::Complete) => format!("live ({}), drawn at {now}", follower.mode()),
            (None, MirrorStatus::NotFetched) => "fetching the assets".to_owned(),
            (None, other) => format!("NOT LIVE, {other}"),
        }
    }
}

/// Draws the tool list under its heading and the lines about the active tools.
fn draw(
    heading: &str,
    follower: &Follower,
    active_tools: &ActiveTools,
    out: &mut dyn Write,
) -> io::Result<()> {
    let omissions = match follower.mirror_status() {
        MirrorStatus::Complete => Vec::new(),
        _ => vec!["INCOMPLETE".to_owned()],
    };
    let table = show::live_table(follower.assets(), &active_tools.asset_ids, &omissions)?;
    let mut lines: Vec<&str> = table.lines().collect();
    // The heading may take two lines, and the cursor takes one.
    let height = terminal_size::terminal_size_of(io::stdout())
        .map_or(usize::MAX, |(_, height)| height.0.into());
    let room = height.saturating_sub(4 + active_tools.lines.len()).max(3);
    if lines.len() > room {
        lines.splice(room - 2..lines.len() - 1, ["... `show` lists them all"]);
    }
    writeln!(out, "{CLEAR}{}", printable(heading))?;
    for line in &active_tools.lines {
        writeln!(out, "{}", printable(line))?;
    }
    writeln!(out, "\n{}", lines.join("\n"))
}
