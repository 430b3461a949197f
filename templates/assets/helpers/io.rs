//! Reading, validating and writing whole documents.

use std::io::{Read, Write};

use super::*;

/// Reads XML or JSON. A bare asset comes back as a document with no header, which is written bare
/// again for as long as it has no header and no second asset.
///
/// Faults in the content are findings beside the value.
///
/// ```
/// let xml = r#"<Pallet assetId="P1"><PalletNumber>four</PalletNumber></Pallet>"#;
/// let parsed = mtconnect_assets::read(xml.as_bytes())?;
/// assert_eq!(parsed.value.assets[0].asset_id(), Some("P1"));
/// assert_eq!(parsed.findings[0].rule, "invalid-value");
/// # Ok::<(), mtconnect_assets::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Io`] if the input fails, and [`Error::Input`] if it is malformed, is another kind of
/// document, or is past a limit.
pub fn read(input: impl Read) -> Result<Parsed<Root>, Error> {
    read_with(input, &ReadOptions::new())
}

/// As [`read`], with a profile, a release or limits of your own.
///
/// # Errors
///
/// As for [`read`].
pub fn read_with(mut input: impl Read, options: &ReadOptions) -> Result<Parsed<Root>, Error> {
    rt::read(&mut input, options)
}

/// The findings of an input of any size, without building its values.
///
/// ```
/// let xml = r#"<RawMaterial><Form>bar</Form></RawMaterial>"#;
/// let mut findings = mtconnect_assets::validate(xml.as_bytes(), &Default::default());
/// assert_eq!(findings.next().unwrap()?.hint.unwrap(), "case matters: did you mean `BAR`?");
/// # Ok::<(), std::io::Error>(())
/// ```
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
    /// [`Error::Unwritable`] if a raw name would split an adapter's line.
    pub fn to_text_lossy(&self, options: &WriteOptions) -> Result<Conversion<String>, Error> {
        rt::document_to_string_lossy(self, options)
    }

    /// Writes the document piece by piece, so that `output` needs no buffer.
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
    /// ```
    /// use mtconnect_assets::{Document, Pallet, Release};
    ///
    /// let mut document = Document::new();
    /// document.assets.push(Pallet::new().into());
    /// let conversion = document.convert(Release::new(2, 0))?;
    /// assert_eq!(conversion.lost[0].path, "/MTConnectAssets/Assets/Pallet[1]");
    /// assert!(conversion.value.assets.is_empty());
    /// # Ok::<(), mtconnect_assets::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if its raw content is nested past the limit.
    pub fn convert(&self, release: Release) -> Result<Conversion<Self>, Error> {
        rt::convert_document(self, release)
    }
}

/// As [`read`], without the findings.
impl std::str::FromStr for Root {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(read(text.as_bytes())?.value)
    }
}
