//! Draws the live tool list on a terminal.

use std::io::{self, Write};

use mtconnect::assets::AssetStore;
use mtconnect::printable;
use mtconnect::{Event, Timestamp};

use crate::show::{self, ActiveTools};

/// The escape sequence that moves the cursor to the top, and clears the screen from there.
const CLEAR: &str = "\x1b[H\x1b[J";

/// The assets that are known.
pub struct View<'a> {
    pub assets: &'a AssetStore,
    /// How they are kept up to date.
    pub mode: String,
    /// The reason why they may not be all, if there is one.
    pub doubt: Option<String>,
}

/// The tool list on a terminal. Any other output gets only the changes of the active tools.
pub struct Screen<'a> {
    url: &'a str,
    draws: bool,
    /// The cause of the disconnection, while there is one.
    outage: Option<String>,
    active_tools: ActiveTools,
    is_outdated: bool,
}

impl<'a> Screen<'a> {
    pub fn new(url: &'a str, draws: bool) -> Self {
        Self {
            url,
            draws,
            outage: None,
            active_tools: ActiveTools::default(),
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

    /// Draws the screen again if an event or the active tools have changed it.
    pub fn update(
        &mut self,
        view: &View<'_>,
        active_tools: ActiveTools,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let earlier = std::mem::replace(&mut self.active_tools, active_tools);
        if !self.draws {
            let mut changed = self
                .active_tools
                .lines
                .iter()
                .filter(|line| !earlier.lines.contains(line));
            return changed.try_for_each(|line| writeln!(out, "{}", printable(line)));
        }
        if std::mem::take(&mut self.is_outdated) || self.active_tools != earlier {
            draw(
                &format!("{}: {}", self.url, self.heading(view)),
                view,
                &self.active_tools,
                out,
            )?;
        }
        Ok(())
    }

    /// Returns the line that says whether the list can be trusted.
    fn heading(&self, view: &View<'_>) -> String {
        let now = Timestamp::from_unix(Timestamp::now().unix_seconds(), 0)
            .map(|now| now.to_string())
            .unwrap_or_default();
        match (&self.outage, &view.doubt) {
            (Some(cause), _) => format!("DISCONNECTED, the list may be stale: {cause}"),
            (None, Some(doubt)) => doubt.clone(),
            (None, None) => format!("live ({}), drawn at {now}", view.mode),
        }
    }
}

/// Draws the tool list under its heading and the lines about the active tools.
fn draw(
    heading: &str,
    view: &View<'_>,
    active_tools: &ActiveTools,
    out: &mut dyn Write,
) -> io::Result<()> {
    let omissions: Vec<String> = view.doubt.iter().map(|_| "INCOMPLETE".to_owned()).collect();
    let table = show::live_table(view.assets, &active_tools.asset_ids, &omissions)?;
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
