//! Reading, validating and writing whole documents.

use std::io::{Read, Write};

use super::{
    Conversion, Error, Finding, Findings, Parsed, RELEASES, ReadOptions, Release, Root, SCHEMA,
    WriteOptions, rt,
};

/// Reads XML or JSON. Faults in the content are findings beside the value.
///
/// A bare asset or device comes back as a document with no header. It is written bare again for as
/// long as it has no header and no second member.
///
/// # Errors
///
/// [`Error::Io`] if the input fails, and [`Error::Input`] if it is malformed, is another kind of
/// document, or is past a limit.
pub fn read(input: impl Read) -> Result<Parsed<Root>, Error> {
    read_with(input, &ReadOptions::new())
}

/// As [`read`], with a profile, a release, a role or limits of your own.
///
/// # Errors
///
/// As for [`read`].
pub fn read_with(mut input: impl Read, options: &ReadOptions) -> Result<Parsed<Root>, Error> {
    rt::read(&mut input, options)
}

/// The findings of an input, without building its values.
pub fn validate<R: Read>(input: R, options: &ReadOptions) -> Findings<R> {
    rt::validate(&SCHEMA, None, input, options)
}

impl Root {
    /// The document as indented XML, in the order and the spellings of its release.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`] if it has a character or a name that XML cannot hold.
    pub fn to_xml(&self) -> Result<String, Error> {
        self.to_text(&WriteOptions::new())
    }

    /// The document in any format.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`] if it has something that the format cannot hold.
    pub fn to_text(&self, options: &WriteOptions) -> Result<String, Error> {
        rt::document_to_string(self, options)
    }

    /// As [`to_text`](Self::to_text), and what the format cannot hold is left out and listed as
    /// `lost`.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`] if a raw name would split a text that is to be on one line.
    pub fn to_text_lossy(&self, options: &WriteOptions) -> Result<Conversion<String>, Error> {
        rt::document_to_string_lossy(self, options)
    }

    /// Writes the document to `output`.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`] if it has something that the format cannot hold, and [`Error::Io`] if
    /// `output` fails. Some of the text may have been written by then.
    pub fn write(&self, mut output: impl Write, options: &WriteOptions) -> Result<(), Error> {
        rt::write_document(&mut output, self, options)
    }

    /// The findings that the document would get if it were written and read. They have paths, and
    /// no positions.
    pub fn validate(&self, options: &ReadOptions) -> Vec<Finding> {
        rt::check_document(self, None, options)
    }

    /// The document in another release, with what that cannot hold and what it finds lacking.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if it is nested past the limit.
    pub fn convert(&self, release: Release) -> Result<Conversion<Self>, Error> {
        let reformed = rt::DocumentHooks::in_forms_of(self, release);
        let mut conversion = rt::convert_document(reformed.as_ref().unwrap_or(self), release)?;
        rt::DocumentHooks::restore_json_forms(&mut conversion.value, self);
        Ok(conversion)
    }
}

impl mtconnect_runtime::TypedDocument for Root {
    const RELEASES: &'static [Release] = RELEASES;

    fn read(input: impl Read, options: &ReadOptions) -> Result<Parsed<Self>, Error> {
        read_with(input, options)
    }

    fn validate_input<R: Read>(input: R, options: &ReadOptions) -> Findings<R> {
        validate(input, options)
    }

    fn release(&self) -> Release {
        self.release
    }

    fn validate(&self, options: &ReadOptions) -> Vec<Finding> {
        self.validate(options)
    }

    fn write(&self, output: impl Write, options: &WriteOptions) -> Result<(), Error> {
        self.write(output, options)
    }

    fn to_text_lossy(&self, options: &WriteOptions) -> Result<Conversion<String>, Error> {
        self.to_text_lossy(options)
    }

    fn convert(&self, release: Release) -> Result<Conversion<Self>, Error> {
        self.convert(release)
    }
}

/// As [`read`], without the findings.
impl std::str::FromStr for Root {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(read(text.as_bytes())?.value)
    }
}
