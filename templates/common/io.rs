//! Reading, validating and writing whole documents.

use std::io::{Read, Write};

use mtconnect_runtime::{Dialect, FixOptions, FixedText};

use super::{
    Conversion, Error, Finding, Findings, Parsed, RELEASES, ReadOptions, Release, Root, SCHEMA,
    WriteOptions, rt,
};

/// Reads a document from XML or JSON. Faults in its content do not make this fail. They are
/// returned as findings beside the value.
///
/// An asset or a device that stands by itself is returned as a document with no header. It is
/// written by itself again, as long as you add no header and no second member.
///
/// # Errors
///
/// Returns [`Error::Io`] if the input fails. Returns [`Error::Input`] if the input is malformed, is
/// another kind of document, or exceeds a limit.
pub fn read(input: impl Read) -> Result<Parsed<Root>, Error> {
    read_with(input, &ReadOptions::new())
}

/// Reads a document as [`read`] does, with a profile, a release, a role or limits of your choice.
///
/// # Errors
///
/// Fails in the same cases as [`read`].
pub fn read_with(mut input: impl Read, options: &ReadOptions) -> Result<Parsed<Root>, Error> {
    rt::read(&mut input, options)
}

/// Validates an input and iterates over its findings. This is faster than reading, since no values
/// are built.
pub fn validate<R: Read>(input: R, options: &ReadOptions) -> Findings<R> {
    rt::validate(&SCHEMA, None, input, options)
}

/// Mends the faults of an XML document that have a certain fix. It edits the text, so comments, order,
/// indentation, line ends and encoding stay. A fix that would add an error is not made.
///
/// # Errors
///
/// Returns [`Error::Input`] if the input is malformed, is another kind of document, or exceeds a limit.
/// Returns [`Error::Unwritable`] if its encoding would not give the untouched text back byte for byte.
pub fn fix(input: &[u8], options: &FixOptions) -> Result<FixedText, Error> {
    rt::fix(&SCHEMA, input, options)
}

/// The document with the values of a dialect, if those differ from its own.
fn in_dialect(document: &Root, dialect: Dialect) -> Option<Root> {
    if dialect == Dialect::Agent {
        rt::DocumentHooks::in_forms_of_agent(document)
    } else {
        None
    }
}

impl Root {
    /// Writes the document as indented XML, in the order and with the spellings of its release.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Unwritable`] if the document has a character or a name that XML cannot
    /// hold.
    pub fn to_xml(&self) -> Result<String, Error> {
        self.to_text(&WriteOptions::new())
    }

    /// Writes the document as text, in the format that the options choose.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Unwritable`] if the document has something that the format cannot hold.
    pub fn to_text(&self, options: &WriteOptions) -> Result<String, Error> {
        let reformed = in_dialect(self, options.dialect);
        rt::document_to_string(reformed.as_ref().unwrap_or(self), options)
    }

    /// Writes the document as [`to_text`](Self::to_text) does, except that whatever the format
    /// cannot hold is left out and listed in `lost`.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Unwritable`] if a raw name would split a text that must be on one line.
    pub fn to_text_lossy(&self, options: &WriteOptions) -> Result<Conversion<String>, Error> {
        let reformed = in_dialect(self, options.dialect);
        rt::document_to_string_lossy(reformed.as_ref().unwrap_or(self), options)
    }

    /// Writes the document to `output`.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Unwritable`] if the document has something that the format cannot hold, and
    /// [`Error::Io`] if `output` fails. Some of the text may have been written by then.
    pub fn write(&self, mut output: impl Write, options: &WriteOptions) -> Result<(), Error> {
        let reformed = in_dialect(self, options.dialect);
        rt::write_document(&mut output, reformed.as_ref().unwrap_or(self), options)
    }

    /// Returns the findings that the document would get if it were written and then read. They have
    /// a path, but no line or column.
    pub fn validate(&self, options: &ReadOptions) -> Vec<Finding> {
        rt::check_document(self, None, options)
    }

    /// Converts the document to another release. The result also lists what that release cannot
    /// hold, and what it requires that the document lacks.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Input`] if the document is nested more deeply than the limit.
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

    fn in_dialect(&self, dialect: Dialect) -> Option<Self> {
        in_dialect(self, dialect)
    }
}

/// Reads a document as [`read`] does, and discards the findings.
impl std::str::FromStr for Root {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(read(text.as_bytes())?.value)
    }
}
