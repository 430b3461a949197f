//! The inputs of `show` that are not assets.

use std::io::{self, Write};
use std::path::Path;

use mtconnect::{Error, Kind, devices, errors};

use super::assets::Listing;
use super::compact::CompactStreams;
use super::current::{self, Context};
use super::device_choice::KnownDevices;
use super::keys::Keys;
use super::observations::{self, Units};
use super::records::{self, Record};
use super::row::Row;
use super::selection::Selection;
use super::summary::Summary;
use super::{Arguments, probe};
use crate::inputs::{Input, noting_errors};
use crate::messages::{name, say};

/// The documents other than assets that have been read, by kind.
#[derive(Default)]
pub struct Documents {
    pub devices: Vec<devices::Document>,
    /// The probe that came with a current from a broker. It describes the values, and is not shown itself.
    pub brokers_probe: Option<devices::Document>,
    pub streams: Vec<CompactStreams>,
    pub summaries: Vec<Summary>,
    pub keys: Vec<Keys>,
    errors: Vec<errors::Document>,
}

impl Documents {
    pub fn add(
        &mut self,
        file: &Path,
        input: Input,
        assets: &mut Listing<'_>,
        arguments: &Arguments,
    ) -> Result<(), Error> {
        match input.kind {
            Kind::Devices => self
                .devices
                .push(noting_errors(file, devices::read(input.bytes)?)),
            Kind::Streams | Kind::SavedStream if arguments.summary => {
                let mut summary = Summary::new(file);
                let outcome = summary.read(file, input);
                if let Some(omission) = summary.omission() {
                    say(
                        "warning",
                        format!(
                            "{}: the summary leaves out observations: {omission}",
                            name(file)
                        ),
                    );
                }
                self.summaries.push(summary);
                outcome?;
            }
            Kind::Streams => {
                self.streams
                    .push(CompactStreams::read(file, input.bytes, input.role)?)
            }
            Kind::Errors => self
                .errors
                .push(noting_errors(file, errors::read(input.bytes)?)),
            _ => return assets.read(file, input, arguments),
        }
        Ok(())
    }

    pub fn other_kinds(&self) -> usize {
        [
            self.devices.len(),
            self.streams.len(),
            self.summaries.len(),
            self.keys.len(),
            self.errors.len(),
        ]
        .iter()
        .filter(|count| **count > 0)
        .count()
    }

    pub fn known_devices(
        &self,
        probe: Option<&devices::Document>,
        rows: &[Vec<Row>],
    ) -> KnownDevices {
        let mut known = KnownDevices::default();
        self.devices
            .iter()
            .chain(probe)
            .for_each(|probe| known.add_probe(probe));
        self.streams
            .iter()
            .for_each(|document| known.add_streams(&document.outline));
        for (uuid, name) in self.summaries.iter().flat_map(Summary::devices) {
            known.add(uuid, name.unwrap_or_default());
        }
        for uuid in rows
            .iter()
            .flatten()
            .filter_map(|row| row.device_uuid.as_deref())
        {
            known.add_uuid(uuid);
        }
        known
    }

    pub fn keep_devices(&mut self, selection: &Selection) {
        for document in &mut self.devices {
            document.devices.retain(|device| {
                selection.admits_device(device.uuid.as_deref(), device.name.as_deref())
            });
        }
        for document in &mut self.streams {
            document.retain_devices(|device| {
                selection.admits_device(Some(&device.uuid), Some(&device.name))
            });
        }
        for summary in &mut self.summaries {
            summary.retain_devices(|uuid, name| selection.admits_device(Some(uuid), name));
        }
    }

    pub fn records<'a>(&'a self, units: &'a Units<'a>) -> impl Iterator<Item = Record<'a>> + Clone {
        let data_items = self.devices.iter().flat_map(records::of_devices);
        let observations = self
            .streams
            .iter()
            .flat_map(move |document| records::of_streams(document, units));
        data_items
            .chain(observations)
            .chain(self.keys.iter().flat_map(Keys::records))
            .chain(
                self.summaries
                    .iter()
                    .flat_map(|summary| summary.records(units)),
            )
            .chain(self.errors.iter().flat_map(records::of_errors))
    }

    /// Writes a table or a tree for each document. Each is preceded by an empty line, unless it
    /// `is_first` in the output.
    pub fn write_tables(
        &self,
        out: &mut dyn Write,
        context: &Context<'_>,
        mut is_first: bool,
    ) -> io::Result<()> {
        let mut separate = |out: &mut dyn Write| {
            if std::mem::take(&mut is_first) {
                Ok(())
            } else {
                writeln!(out)
            }
        };
        for document in &self.devices {
            separate(out)?;
            write!(out, "{}", probe::tree(document))?;
        }
        for document in &self.streams {
            separate(out)?;
            if document.is_current() {
                current::tables(out, document, context)?;
            } else {
                observations::table(out, document, context.units)?;
            }
        }
        for summary in &self.summaries {
            separate(out)?;
            summary.write_table(out, context.units)?;
        }
        for keys in &self.keys {
            separate(out)?;
            keys.write_table(out)?;
        }
        for document in &self.errors {
            separate(out)?;
            document
                .errors
                .iter()
                .try_for_each(|error| writeln!(out, "{error}"))?;
        }
        Ok(())
    }
}
