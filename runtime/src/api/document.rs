//! What every kind of document can do.

use std::io::{Read, Write};

use super::reader::{Findings, Parsed};
use crate::typed::traits::Root;
use crate::value::conversion::Conversion;
use crate::value::error::Error;
use crate::value::finding::Finding;
use crate::value::options::{Dialect, ReadOptions, WriteOptions};
use crate::value::release::Release;

/// A whole document of one kind, for code that treats all kinds alike.
///
/// Each `Document` type also has these methods as its own, or as functions of its module.
pub trait TypedDocument: Root {
    /// Every release that the type knows, oldest first.
    const RELEASES: &'static [Release];

    /// Reads XML or JSON. Faults in the content are findings beside the value.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the input fails, and [`Error::Input`] if it is malformed, is another kind of
    /// document, or is past a limit.
    fn read(input: impl Read, options: &ReadOptions) -> Result<Parsed<Self>, Error>;

    /// The findings of an input of any size, without building its values.
    fn validate_input<R: Read>(input: R, options: &ReadOptions) -> Findings<R>;

    /// The release that the document is written in.
    fn release(&self) -> Release;

    /// The findings that the document would get if it were written and read.
    fn validate(&self, options: &ReadOptions) -> Vec<Finding>;

    /// Writes the document to `output`.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`] if the document has something that the format cannot hold, and
    /// [`Error::Io`] if `output` fails.
    fn write(&self, output: impl Write, options: &WriteOptions) -> Result<(), Error>;

    /// The document as text. What the format cannot hold is left out, and listed as `lost`.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`] if a raw name would split a text that is to be on one line.
    fn to_text_lossy(&self, options: &WriteOptions) -> Result<Conversion<String>, Error>;

    /// The document in another release, with what that cannot hold and what it finds lacking.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the document is nested past the limit.
    fn convert(&self, release: Release) -> Result<Conversion<Self>, Error>;

    /// The document with the values of a dialect, if those differ from its own. For the converter.
    #[doc(hidden)]
    fn in_dialect(&self, _dialect: Dialect) -> Option<Self> {
        None
    }
}
