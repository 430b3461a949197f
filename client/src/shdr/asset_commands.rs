//! Reads the commands that store and remove assets.

use std::io;

use mtconnect_assets::{Asset, Finding, ReadOptions, Rule, Timestamp};
use mtconnect_runtime::support::quote;

use super::body::Body;
use super::devices::Devices;
use super::fields::{Field, split};
use super::lines::{Line, LineSource};
use super::{ASSET, MULTILINE, REMOVE, REMOVE_ALL, UPDATE};
use crate::rules::{ASSET_LOST, DEVICE_UNKNOWN, IGNORED, finding_at};

/// A command from an adapter to its agent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Store this asset. It has the id and the time of its line, and the device if that is known.
    Store(Box<Asset>),
    /// Mark the asset with this id as removed.
    Remove(String),
    /// Mark the device's assets as removed: those of this type, or all if no type is given.
    RemoveAll(Option<String>),
}

/// One asset command of a log, or a line that cannot be read and so may hide one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The number of the command's first line.
    pub line: u64,
    /// The time on that line or, if it has none, on the last line before it that had one.
    pub timestamp: Option<Timestamp>,
    /// The device that the command is about. `None` stands for the adapter's own device, if nothing
    /// has named it.
    pub device: Option<String>,
    /// The command, or `None` if the reference agent would do nothing. A finding then says why.
    pub command: Option<Command>,
    /// The findings of the line and of its body, with their positions in the log.
    pub findings: Vec<Finding>,
}

impl Entry {
    fn report(&mut self, rule: &Rule, message: String) -> &mut Finding {
        let finding = finding_at(rule, self.line, 1, message);
        let index = self.findings.len();
        self.findings.push(finding);
        &mut self.findings[index]
    }

    fn lose(&mut self, cause: &str) -> &mut Finding {
        self.report(
            &ASSET_LOST,
            format!("the agent would drop this asset: {cause}"),
        )
    }
}

/// What the earlier lines mean for an asset command.
pub struct AssetCommands {
    pub options: ReadOptions,
    pub devices: Devices,
    /// The time on the last line that had one.
    pub timestamp: Option<Timestamp>,
    /// Whether the last asset had a body without an end, which has taken all later lines with it.
    pub has_lost_the_rest: bool,
}

/// Returns the command that a field names, with or without a device before it. A field in quotes is a value.
fn command_in(field: &Field<'_>) -> Option<&'static str> {
    if field.is_quoted() {
        return None;
    }
    let name = field.text.rsplit(':').next()?;
    [ASSET, REMOVE, REMOVE_ALL, UPDATE]
        .into_iter()
        .find(|command| *command == name)
}

/// Returns the reason why the agent would not recognise the command at this index among the fields.
fn misplacement(fields: &[Field<'_>], index: usize) -> Option<&'static str> {
    if index == 0 {
        Some("the line lacks the `|` after its time, which it needs even without a time")
    } else if fields[index].text.contains(':') {
        Some("a command takes no device before it; the line `* device: NAME` switches to another")
    } else {
        None
    }
}

impl AssetCommands {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            options: options.clone(),
            devices: Devices::default(),
            timestamp: None,
            has_lost_the_rest: false,
        }
    }

    /// Reads the asset command of a line, if it has one. A body of several lines is taken from the `source`.
    pub fn read(&mut self, line: &Line, source: &mut dyn LineSource) -> io::Result<Option<Entry>> {
        if !line.text.contains('@') {
            return Ok(None);
        }
        let fields = split(&line.text);
        let found = fields
            .iter()
            .enumerate()
            .find_map(|(index, field)| Some((index, command_in(field)?)));
        found
            .map(|(index, command)| self.entry(line, &fields, index, command, source))
            .transpose()
    }

    fn entry(
        &mut self,
        line: &Line,
        fields: &[Field<'_>],
        index: usize,
        command: &str,
        source: &mut dyn LineSource,
    ) -> io::Result<Entry> {
        let mut entry = Entry {
            line: line.number,
            timestamp: self.timestamp,
            device: self.devices.current.clone(),
            command: None,
            findings: Vec::new(),
        };
        let misplacement = misplacement(fields, index);
        let arguments = &fields[index + 1..];
        let argument = arguments
            .first()
            .map(|field| field.text.to_string())
            .filter(|text| !text.is_empty());
        let ignored = |cause: &str| format!("the agent would pass over `{command}`: {cause}");
        match (command, misplacement, argument) {
            (ASSET, _, id) => {
                self.asset(&mut entry, line, arguments, misplacement, source)?;
                entry
                    .findings
                    .iter_mut()
                    .for_each(|finding| finding.asset_id.clone_from(&id));
            }
            (_, Some(cause), _) => {
                entry.report(&IGNORED, ignored(cause));
            }
            (REMOVE, _, Some(id)) => entry.command = Some(Command::Remove(id)),
            (REMOVE, _, None) => {
                entry.report(&IGNORED, ignored("it has no id"));
            }
            (REMOVE_ALL, _, asset_type) => {
                if self.devices.has_unnamed
                    && let Some(device) = entry.device.clone()
                {
                    let message = format!(
                        "if {} is the adapter's own device, the agent would also remove what was sent before any was named",
                        quote(&device)
                    );
                    entry.report(&DEVICE_UNKNOWN, message);
                }
                entry.command = Some(Command::RemoveAll(asset_type));
            }
            _ => {
                entry.report(
                    &IGNORED,
                    ignored("it does nothing with it; send the whole asset"),
                );
            }
        }
        Ok(entry)
    }

    /// Reads an `@ASSET@` command. The `arguments` are the id, the type, the body and whatever
    /// follows.
    fn asset(
        &mut self,
        entry: &mut Entry,
        line: &Line,
        arguments: &[Field<'_>],
        misplacement: Option<&str>,
        source: &mut dyn LineSource,
    ) -> io::Result<()> {
        let [id, _, first, after @ ..] = arguments else {
            entry.lose("the line needs an id, a type and a body");
            return Ok(());
        };
        let read = if first.text.starts_with(MULTILINE) && after.is_empty() {
            self.lines_up_to(&first.text, source)?
        } else {
            let indent = line.text[..first.start].chars().count() as u64;
            let body = Body {
                text: first.text.to_string(),
                lines: vec![line.number],
                indent,
            };
            self.fault_of(line).map_or(
                Ok((body, after.iter().any(|field| !field.text.is_empty()))),
                Err,
            )
        };
        let (body, has_more) = match (
            read,
            misplacement.or(id.text.is_empty().then_some("it has no id")),
        ) {
            (_, Some(cause)) => {
                entry.lose(cause);
                return Ok(());
            }
            (Err(cause), _) => {
                entry.lose(&cause);
                return Ok(());
            }
            (Ok(read), None) => read,
        };
        let outcome = body.read(&self.options);
        if has_more
            && outcome
                .findings
                .iter()
                .any(|finding| finding.rule == "malformed")
        {
            entry.lose("its body has a `|`").hint = Some("write it as `&#124;`".to_owned());
            return Ok(());
        }
        match outcome.asset {
            Ok(asset) => self.store(entry, asset, &id.text),
            Err(cause) => {
                entry.lose(&cause);
            }
        }
        entry.findings.extend(outcome.findings);
        if has_more {
            entry.report(
                &IGNORED,
                "the agent would pass over what follows the asset on its line".to_owned(),
            );
        }
        Ok(())
    }

    fn store(&mut self, entry: &mut Entry, mut asset: Asset, id: &str) {
        match (id.strip_prefix('@'), entry.device.as_deref()) {
            (Some(rest), Some(device)) => asset.set_asset_id(&format!("{device}{rest}")),
            (Some(_), None) => {
                asset.set_asset_id(id);
                entry.report(
                    &DEVICE_UNKNOWN,
                    format!(
                        "the agent would put its device's uuid in the place of the `@` of {}",
                        quote(id)
                    ),
                );
            }
            (None, _) => asset.set_asset_id(id),
        }
        if let Some(timestamp) = entry.timestamp {
            asset.set_timestamp(timestamp);
        }
        match &entry.device {
            Some(device) => asset.set_device_uuid(device),
            None => self.devices.has_unnamed = true,
        }
        entry.command = Some(Command::Store(Box::new(asset)));
    }

    fn too_large(&self) -> String {
        format!(
            "it is past the limit of {} bytes",
            self.options.limits.asset_bytes
        )
    }

    fn fault_of(&self, line: &Line) -> Option<String> {
        if line.is_cut {
            Some(self.too_large())
        } else {
            (!line.is_utf8).then(|| format!("line {} is not UTF-8", line.number))
        }
    }

    /// Reads the lines before the `marker` as a body. Also returns whether a `|` ends the body
    /// early.
    fn lines_up_to(
        &mut self,
        marker: &str,
        source: &mut dyn LineSource,
    ) -> io::Result<Result<(Body, bool), String>> {
        let mut text = String::new();
        let mut lines: Vec<u64> = Vec::new();
        let mut fault: Option<String> = None;
        while let Some(line) = source.next_line()? {
            if line.text == marker {
                let fields = split(&text);
                let indent = text[..fields[0].start].chars().count() as u64;
                let body = Body {
                    text: fields[0].text.to_string(),
                    lines,
                    indent,
                };
                return Ok(fault.map_or(Ok((body, fields.len() > 1)), Err));
            }
            let is_full = text.len() + line.text.len() > self.options.limits.asset_bytes;
            fault = fault
                .or_else(|| self.fault_of(&line))
                .or_else(|| is_full.then(|| self.too_large()));
            if fault.is_none() && !line.text.is_empty() {
                text.extend([&line.text, "\n"]);
                lines.push(line.number);
            }
        }
        self.has_lost_the_rest = true;
        Ok(Err(format!(
            "no line {} ends it, so the rest of the log is lost with it",
            quote(marker)
        )))
    }
}
