//! Converts a Devices, Streams or Error document.

use std::path::Path;

use mtconnect::{Conversion, Error, Kind, Parsed, Release, WriteOptions, devices, errors, streams};

use super::Arguments;
use super::notices::{accept, warn_of_input, warn_of_xsd};

/// What the three have alike.
pub trait Convertible: Sized {
    const KIND: Kind;

    fn release(&self) -> Release;
    fn supply_change_time(&mut self, arguments: &Arguments);
    fn in_release(&self, release: Release) -> Result<Conversion<Self>, Error>;
    fn text(&self, options: &WriteOptions) -> Result<Conversion<String>, Error>;
}

macro_rules! convertible {
    ($document:ty, $kind:expr) => {
        impl Convertible for $document {
            const KIND: Kind = $kind;

            fn release(&self) -> Release {
                self.release
            }

            fn supply_change_time(&mut self, arguments: &Arguments) {
                if let Some(header) = &mut self.header {
                    let supplied = arguments.change_time(self.release, header.creation_time.into());
                    header.device_model_change_time = header.device_model_change_time.or(supplied);
                }
            }

            fn in_release(&self, release: Release) -> Result<Conversion<Self>, Error> {
                self.convert(release)
            }

            fn text(&self, options: &WriteOptions) -> Result<Conversion<String>, Error> {
                self.to_text_lossy(options)
            }
        }
    };
}

convertible!(devices::Document, Kind::Devices);
convertible!(streams::Document, Kind::Streams);
convertible!(errors::Document, Kind::Errors);

pub fn convert<D: Convertible>(
    file: &Path,
    mut parsed: Parsed<D>,
    arguments: &Arguments,
) -> Result<Option<String>, Error> {
    parsed.value.supply_change_time(arguments);
    let written = arguments.release.unwrap_or(parsed.value.release());
    warn_of_input(file, &parsed, parsed.errors().count() as u64, written);
    let options = arguments.write_options(parsed.format);
    let document = match arguments.release {
        Some(release) => accept(
            file,
            parsed.value.in_release(release)?,
            arguments.allow_loss,
        ),
        None => Some(parsed.value),
    };
    let Some(document) = document else {
        return Ok(None);
    };
    let text = accept(file, document.text(&options)?, arguments.allow_loss);
    if let Some(text) = text.as_ref().filter(|_| arguments.aims_at_xsd(&options)) {
        warn_of_xsd(D::KIND, text);
    }
    Ok(text)
}
