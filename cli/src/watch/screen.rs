//! Draws the live tool list on a terminal.

use std::io::{self, Write};

use mtconnect::printable;
use mtconnect::{Event, Follower, MirrorStatus, Timestamp};

use crate::show;

/// The escape sequence that moves the cursor to the top, and clears the screen from there.
const CLEAR: &str = "\x1b[H\x1b[J";

/// Returns the line that says whether the list can be trusted, or `None` if the event changes
/// nothing on the screen.
fn heading(event: &Event, follower: &Follower) -> Option<String> {
    let now = Timestamp::from_unix(Timestamp::now().unix_seconds(), 0)
        .map(|now| now.to_string())
        .unwrap_or_default();
    match event {
        Event::Disconnected(cause) => {
            return Some(format!("DISCONNECTED, the list may be stale: {cause}"));
        }
        Event::Connected | Event::Assets(_) | Event::Mirror(_) | Event::ModeChanged(..) => {}
        _ => return None,
    }
    Some(match follower.mirror_status() {
        MirrorStatus::Complete => format!("live ({}), drawn at {now}", follower.mode()),
        MirrorStatus::NotFetched => "fetching the assets".to_owned(),
        other => format!("NOT LIVE, {other}"),
    })
}

/// Draws the tool list under its heading.
pub fn redraw(
    event: &Event,
    follower: &Follower,
    url: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Some(heading) = heading(event, follower) else {
        return Ok(());
    };
    let heading = format!("{url}: {heading}");
    let omissions = match follower.mirror_status() {
        MirrorStatus::Complete => Vec::new(),
        _ => vec!["INCOMPLETE".to_owned()],
    };
    let table = show::live_table(follower.assets(), &omissions)?;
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
