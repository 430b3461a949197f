//! Converts a Devices, Streams or Error document.

use std::path::Path;

use mtconnect::{
    Conversion, Error, Findings, Parsed, Profile, ReadOptions, Release, WriteOptions, devices,
    errors, streams,
};

use super::Arguments;
use super::notices::{InputFindings, accept, warn_of_input, warn_of_xsd};

/// What the three have alike.
pub trait Convertible: Sized {
    fn validate<'a>(xml: &'a str, options: &ReadOptions) -> Findings<&'a [u8]>;
    fn release(&self) -> Release;
    fn supply_change_time(&mut self, arguments: &Arguments);
    fn in_release(&self, release: Release) -> Result<Conversion<Self>, Error>;
    fn text(&self, options: &WriteOptions) -> Result<Conversion<String>, Error>;
}

macro_rules! convertible {
    ($module:ident) => {
        impl Convertible for $module::Document {
            fn validate<'a>(xml: &'a str, options: &ReadOptions) -> Findings<&'a [u8]> {
                $module::validate(xml.as_bytes(), options)
            }

            fn release(&self) -> Release {
                self.release
            }

            fn supply_change_time(&mut self, arguments: &Arguments) {
                if let Some(header) = &mut self.header {
                    header.device_model_change_time =
                        header.device_model_change_time.or_else(|| {
                            arguments.change_time(self.release, header.creation_time.into())
                        });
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

convertible!(devices);
convertible!(streams);
convertible!(errors);

pub fn convert<D: Convertible>(
    file: &Path,
    mut parsed: Parsed<D>,
    arguments: &Arguments,
) -> Result<Option<String>, Error> {
    parsed.value.supply_change_time(arguments);
    let written = arguments.release.unwrap_or(parsed.value.release());
    warn_of_input(file, &parsed, InputFindings::default(), written);
    let options = arguments.write_options(parsed.format);
    let mut document = parsed.value;
    if let Some(release) = arguments.release {
        let Some(moved) = accept(file, document.in_release(release)?, arguments.allow_loss) else {
            return Ok(None);
        };
        document = moved;
    }
    let text = accept(file, document.text(&options)?, arguments.allow_loss);
    if let Some(text) = text.as_ref().filter(|_| arguments.aims_at_xsd(&options)) {
        warn_of_xsd(D::validate(text, &ReadOptions::new().profile(Profile::Xsd)).flatten());
    }
    Ok(text)
}
