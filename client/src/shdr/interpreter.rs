//! The type [`Interpreter`], which reads an adapter's lines as the reference agent does.

use std::fmt;
use std::io::{self, Read};

use mtconnect_assets::rules::MALFORMED;
use mtconnect_assets::{Error, Finding, ReadOptions, Timestamp, devices};
use mtconnect_runtime::support::quote;

use super::asset_commands::AssetCommands;
use super::data::model::Model;
use super::data::{DataLines, Output, keys_and_texts};
use super::event::Event;
use super::lines::{Line, LineSource, Lines};
use super::statements::{Statement, next_statement, time_of};
use crate::rules::finding_at;

/// Makes of an adapter's lines what the reference agent would, with its default settings.
///
/// ```
/// use mtconnect::shdr::{Event, Interpreter};
///
/// let probe = r#"<Device id="d" name="Mill" uuid="m-1"><DataItems>
///     <DataItem id="x" name="Xact" type="POSITION" category="SAMPLE" units="MILLIMETER" nativeUnits="INCH"/>
/// </DataItems></Device>"#.parse()?;
/// let log = "2026-03-01T08:00:00Z|Xact|3\n";
///
/// let interpreter = Interpreter::new(&Default::default()).with_probe(&probe);
/// let Some(Ok(Event::Observation(observed))) = interpreter.read(log.as_bytes()).next() else { panic!() };
/// assert_eq!((observed.data_item_id.as_str(), observed.value.as_number()), ("x", Some(76.2)));
/// # Ok::<(), mtconnect::Error>(())
/// ```
pub struct Interpreter {
    pub(super) assets: AssetCommands,
    /// This is `None` without a probe.
    pub(super) data: Option<DataLines>,
    pub(super) output: Output,
}

impl Interpreter {
    /// Creates an interpreter without a probe. The options apply to the bodies of assets. Their limit on one asset is
    /// also the limit on one line.
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            assets: AssetCommands::new(options),
            data: None,
            output: Output::new(),
        }
    }

    /// Takes the data items from the agent's probe or device file. Its first machine is the adapter's device.
    #[must_use]
    pub fn with_probe(mut self, probe: &devices::Document) -> Self {
        self.assets.devices.learn(probe);
        self.data = Some(DataLines::new(Model::of_probe(probe)));
        self
    }

    /// Makes another machine of the probe the adapter's device.
    ///
    /// # Errors
    ///
    /// Fails if the probe has no machine with this name or uuid.
    pub fn with_device(mut self, name: &str) -> Result<Self, Error> {
        let found = self
            .data
            .as_mut()
            .and_then(|data| Some((data.model.device(name)?, data)));
        let Some((index, data)) = found else {
            let devices = self.data.iter().flat_map(|data| &data.model.devices);
            let names: Vec<String> = devices.map(|device| quote(&device.name)).collect();
            let message = format!(
                "the probe has no device {}; its devices are {}",
                quote(name),
                names.join(", ")
            );
            return Err(Error::Unwritable(message));
        };
        data.set_adapters_device(index);
        self.assets.devices.current = Some(data.model.devices[index].uuid.clone());
        Ok(self)
    }

    /// Reads a log of any size. The findings about unknown keys and unfed data items come at its end.
    pub fn read<R: Read>(self, log: R) -> Log<R> {
        Log {
            lines: Some(Lines::new(log, self.assets.options.limits.asset_bytes)),
            interpreter: self,
        }
    }

    /// Returns only the findings of a log. This is faster than [`read`](Self::read).
    pub fn validate(mut self, log: impl Read) -> impl Iterator<Item = io::Result<Finding>> {
        self.output.has_observations = false;
        self.read(log).flat_map(|event| match event {
            Ok(Event::Finding(finding)) => vec![Ok(*finding)],
            Ok(Event::Asset(entry)) => entry.findings.into_iter().map(Ok).collect(),
            Ok(_) => Vec::new(),
            Err(error) => vec![Err(error)],
        })
    }

    /// Turns the next line into events. Returns false at the end of the `source`.
    pub(super) fn take_line(&mut self, source: &mut dyn LineSource) -> io::Result<bool> {
        match next_statement(source, &mut self.assets)? {
            None => return Ok(false),
            Some(Statement::Command(line)) => {
                if let Some(misreading) =
                    self.data.as_mut().and_then(|data| data.command(&line.text))
                {
                    self.output.misread(line.number, 1, misreading);
                }
            }
            Some(Statement::Data(line, time)) => self.take_data(line, time),
            Some(Statement::Asset(line, entry)) => {
                let time = time_of(&line.text);
                self.take_data(line, time);
                let line = entry.line;
                self.output.events.push_back(Event::Asset(entry));
                if std::mem::take(&mut self.assets.has_lost_the_rest) {
                    let message = "the body of this asset has no end, so all later data lines are lost with it";
                    self.output
                        .report(finding_at(&MALFORMED, line, 1, message.to_owned()));
                }
            }
            Some(Statement::Lost(finding)) => self.output.report(*finding),
        }
        Ok(true)
    }

    fn take_data(&mut self, line: Line, time: Option<Timestamp>) {
        match &mut self.data {
            Some(data) => data.read(line, time, &mut self.output),
            None => self.output.events.extend(
                keys_and_texts(&line.text)
                    .into_iter()
                    .map(|(key, text)| Event::Text { key, text }),
            ),
        }
    }
}

impl fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interpreter").finish_non_exhaustive()
    }
}

/// An iterator over the events of a log. It fails only if the input cannot be read.
pub struct Log<R> {
    interpreter: Interpreter,
    /// This is `None` once the log has ended.
    lines: Option<Lines<R>>,
}

impl<R: Read> Iterator for Log<R> {
    type Item = io::Result<Event>;

    fn next(&mut self) -> Option<Self::Item> {
        let interpreter = &mut self.interpreter;
        while interpreter.output.events.is_empty() {
            match interpreter.take_line(self.lines.as_mut()?) {
                Ok(true) => {}
                Ok(false) => {
                    self.lines = None;
                    if let Some(data) = &mut interpreter.data {
                        data.finish(&mut interpreter.output);
                    }
                }
                Err(error) => {
                    self.lines = None;
                    return Some(Err(error));
                }
            }
        }
        interpreter.output.events.pop_front().map(Ok)
    }
}

impl<R> fmt::Debug for Log<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Log").finish_non_exhaustive()
    }
}
