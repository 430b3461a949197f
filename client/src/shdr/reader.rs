//! Reads the asset commands of a log, and skips its other lines.

use std::fmt;
use std::io::{self, Read};

use mtconnect_assets::ReadOptions;

use super::asset_commands::{AssetCommands, Entry};
use super::lines::Lines;
use super::statements::{Statement, next_statement};

/// Reads a log one command at a time. It fails only if the input cannot be read.
pub struct Reader<R> {
    lines: Lines<R>,
    commands: AssetCommands,
    passed_over: u64,
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").finish_non_exhaustive()
    }
}

impl<R: Read> Reader<R> {
    /// Creates a reader. The options apply to the XML bodies. Their limit on one asset is also the
    /// limit on one line.
    pub fn new(input: R, options: &ReadOptions) -> Self {
        Self {
            lines: Lines::new(input, options.limits.asset_bytes),
            commands: AssetCommands::new(options),
            passed_over: 0,
        }
    }

    /// The number of data lines that have been skipped so far, because they have no asset command.
    pub fn data_lines(&self) -> u64 {
        self.passed_over
    }

    /// Takes the uuids of the devices from the agent's probe or device file. The first device there
    /// is taken as the adapter's own.
    #[must_use]
    pub fn with_probe(mut self, probe: &mtconnect_assets::devices::Document) -> Self {
        self.commands.devices.learn(probe);
        self
    }

    fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        while let Some(statement) = next_statement(&mut self.lines, &mut self.commands)? {
            match statement {
                Statement::Asset(_, entry) => return Ok(Some(*entry)),
                Statement::Data(line, _) => self.passed_over += u64::from(line.text.contains('|')),
                Statement::Lost(finding) => {
                    return Ok(Some(Entry {
                        line: finding.position.map_or(0, |position| position.line),
                        timestamp: self.commands.timestamp,
                        device: self.commands.devices.current.clone(),
                        command: None,
                        findings: vec![*finding],
                    }));
                }
                Statement::Command(_) => {}
            }
        }
        Ok(None)
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = io::Result<Entry>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_entry().transpose()
    }
}
