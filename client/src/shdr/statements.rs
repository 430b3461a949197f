//! Tells the kinds of line apart.

use std::io;

use mtconnect_assets::Timestamp;

use super::asset_commands::{AssetCommands, Entry};
use super::lines::{Line, LineSource};

/// A line, together with any further lines that belong to it.
pub enum Statement {
    /// A line that starts with `*`.
    Command(Line),
    /// A line with an asset command, which data items may precede.
    Asset(Line, Box<Entry>),
    /// Any other line, and the time at its start if that is well-formed.
    Data(Line, Option<Timestamp>),
}

/// Returns the time at the start of a line. It may be followed by an `@` and the duration of a statistic.
pub fn time_of(line: &str) -> Option<Timestamp> {
    let end = memchr::memchr2(b'|', b'@', line.as_bytes()).unwrap_or(line.len());
    let field = line[..end].trim();
    if field.is_empty() {
        None
    } else {
        field.parse().ok()
    }
}

pub fn next_statement(
    source: &mut dyn LineSource,
    commands: &mut AssetCommands,
) -> io::Result<Option<Statement>> {
    let Some(line) = source.next_line()? else {
        return Ok(None);
    };
    if let Some(command) = line.text.strip_prefix('*') {
        commands.devices.command(command);
        return Ok(Some(Statement::Command(line)));
    }
    let time = time_of(&line.text);
    commands.timestamp = time.or(commands.timestamp);
    Ok(Some(match commands.read(&line, source)? {
        Some(entry) => Statement::Asset(line, Box::new(entry)),
        None => Statement::Data(line, time),
    }))
}
