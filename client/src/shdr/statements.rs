//! Tells the kinds of line apart.

use std::io;

use mtconnect_assets::rules::{LIMIT_EXCEEDED, MALFORMED};
use mtconnect_assets::{Finding, Timestamp};
use mtconnect_runtime::support::quote;

use super::MULTILINE;
use super::asset_commands::{AssetCommands, Entry};
use super::lines::{Line, LineSource};
use crate::rules::finding_at;

/// A line, together with any further lines that belong to it.
pub enum Statement {
    /// A line that starts with `*`.
    Command(Line),
    /// A line with an asset command, which data items may precede.
    Asset(Line, Box<Entry>),
    /// Any other line, and the time at its start if that is well-formed.
    Data(Line, Option<Timestamp>),
    /// A line that cannot be read, because it is too long or its value of several lines has no end.
    Lost(Box<Finding>),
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
    let is_command = line.text.starts_with('*');
    let time = if is_command {
        None
    } else {
        time_of(&line.text)
    };
    commands.timestamp = time.or(commands.timestamp);
    if !is_command && let Some(entry) = commands.read(&line, source)? {
        return Ok(Some(Statement::Asset(line, Box::new(entry))));
    }
    Ok(Some(
        match completed(line, source, commands.options.limits.asset_bytes)? {
            Err(finding) => Statement::Lost(finding),
            Ok(line) if is_command => {
                commands.devices.command(&line.text[1..]);
                Statement::Command(line)
            }
            Ok(line) => Statement::Data(line, time),
        },
    ))
}

/// Puts the following lines in the place of a line's `--multiline--` marker, if it has one. The whole may have
/// up to `longest` bytes.
fn completed(
    mut line: Line,
    source: &mut dyn LineSource,
    longest: usize,
) -> io::Result<Result<Line, Box<Finding>>> {
    if !line.is_cut && line.text.contains(MULTILINE) {
        let marker = line
            .text
            .split_off(line.text.find(MULTILINE).unwrap_or_default());
        loop {
            let Some(next) = source.next_line()? else {
                let message = format!(
                    "no line {} ends this value, so all later lines are lost with it",
                    quote(&marker)
                );
                return Ok(Err(finding_at(&MALFORMED, line.number, 1, message).into()));
            };
            if next.text == marker {
                break;
            }
            line.is_utf8 &= next.is_utf8;
            line.is_cut |= next.is_cut || line.text.len() + next.text.len() > longest;
            if !line.is_cut && !next.text.is_empty() {
                line.text.extend(["\n", &next.text]);
            }
        }
    }
    if line.is_cut {
        let message = format!(
            "this line is past the limit of {}, and is left out",
            size_in_words(longest)
        );
        return Ok(Err(
            finding_at(&LIMIT_EXCEEDED, line.number, 1, message).into()
        ));
    }
    Ok(Ok(line))
}

fn size_in_words(bytes: usize) -> String {
    const MEBIBYTE: usize = 1 << 20;
    match bytes % MEBIBYTE {
        0 => format!("{} MiB", bytes / MEBIBYTE),
        _ => format!("{bytes} bytes"),
    }
}
