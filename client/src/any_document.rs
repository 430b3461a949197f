//! A document whose kind is known only once it has been read.

use std::io::{self, Read, Seek, Write};

use mtconnect_assets::{
    Conversion, ConversionNotice, ConvertOptions, ConvertedText, DocumentConverter, Error, Finding,
    Findings, FixOptions, FixedText, Parsed, ReadOptions, Release, TypedDocument, WriteOptions,
    devices, errors, streams,
};

use crate::kind::Kind;

/// Any one of the four documents. It has the methods of a [`TypedDocument`], and tells the kind of
/// an input by its content.
///
/// ```
/// use mtconnect::{AnyDocument, Format, WriteOptions};
///
/// let document: AnyDocument = "<MTConnectStreams><Streams/></MTConnectStreams>".parse()?;
/// assert!(matches!(document, AnyDocument::Streams(_)));
/// let json = document.to_text(&WriteOptions::new().format(Format::JsonV2))?;
/// assert!(json.contains("MTConnectStreams"));
/// # Ok::<(), mtconnect::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum AnyDocument {
    /// Cutting tools, files, raw material and other assets.
    Assets(mtconnect_assets::Document),
    /// The description of machines: an agent's probe, or a device file.
    Devices(devices::Document),
    /// Observations: the answer to a `current` or a `sample` request.
    Streams(streams::Document),
    /// An agent's refusal of a request.
    Errors(errors::Document),
}

/// Evaluates the body for the document inside, whatever its type is.
macro_rules! with_document {
    ($any:expr, $document:ident => $body:expr) => {
        match $any {
            AnyDocument::Assets($document) => $body,
            AnyDocument::Devices($document) => $body,
            AnyDocument::Streams($document) => $body,
            AnyDocument::Errors($document) => $body,
        }
    };
}

impl AnyDocument {
    /// Reads any of the four documents, in XML or JSON.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Io`] if the input fails. Returns [`Error::Input`] if the input is
    /// malformed, is none of the four documents, or exceeds a limit.
    pub fn read(input: impl Read, options: &ReadOptions) -> Result<Parsed<Self>, Error> {
        let (kind, input) = Kind::of(input)?;
        Ok(match kind {
            Kind::Devices => devices::read_with(input, options)?.map(Self::Devices),
            Kind::Streams => streams::read_with(input, options)?.map(Self::Streams),
            Kind::Errors => errors::read_with(input, options)?.map(Self::Errors),
            _ => mtconnect_assets::read_with(input, options)?.map(Self::Assets),
        })
    }

    /// Validates any of the four documents and iterates over its findings, without building its
    /// values.
    ///
    /// # Errors
    ///
    /// Fails if the start of the input cannot be read.
    pub fn validate_input<R: Read>(
        input: R,
        options: &ReadOptions,
    ) -> io::Result<Findings<impl Read + use<R>>> {
        let (kind, input) = Kind::of(input)?;
        Ok(match kind {
            Kind::Devices => devices::validate(input, options),
            Kind::Streams => streams::validate(input, options),
            Kind::Errors => errors::validate(input, options),
            _ => mtconnect_assets::validate(input, options),
        })
    }

    /// Mends the faults of any of the four documents, as [`devices::fix`] does.
    ///
    /// ```
    /// use mtconnect::{AnyDocument, FixOptions};
    ///
    /// let input = r#"<Device id="d" name="Mill" uuid="m-1"><DataItems>
    ///   <DataItem id="t" type="TEMPERATURE" category="SAMPLE" units="CELCIUS"/> <!-- spindle -->
    /// </DataItems></Device>"#;
    /// let fixed = AnyDocument::fix(input.as_bytes(), &FixOptions::new())?;
    /// assert_eq!(fixed.after, input.replace("CELCIUS", "CELSIUS"));
    /// # Ok::<(), mtconnect::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`devices::fix`].
    pub fn fix(input: &[u8], options: &FixOptions) -> Result<FixedText, Error> {
        match Kind::of(input)?.0 {
            Kind::Devices => devices::fix(input, options),
            Kind::Streams => streams::fix(input, options),
            Kind::Errors => errors::fix(input, options),
            _ => mtconnect_assets::fix(input, options),
        }
    }

    /// Converts any of the four documents in little memory, as a [`DocumentConverter`] does.
    ///
    /// ```
    /// use std::io::Cursor;
    /// use mtconnect::{AnyDocument, ConvertOptions, Format};
    ///
    /// let input = "<MTConnectStreams><Streams/></MTConnectStreams>".as_bytes();
    /// // For a large input, give it a temporary file in the place of this buffer.
    /// let scratch = Cursor::new(Vec::new());
    /// let options = ConvertOptions::new().format(Format::JsonV2);
    /// let mut text = AnyDocument::convert_input(input, scratch, &options, |notice| {
    ///     eprintln!("{notice:?}");
    /// })?;
    /// assert!(text.is_complete());
    /// text.write_to(std::io::stdout())?;
    /// # Ok::<(), mtconnect::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`DocumentConverter::read`].
    pub fn convert_input<S: Read + Write + Seek>(
        input: impl Read,
        scratch: S,
        options: &ConvertOptions,
        notify: impl FnMut(ConversionNotice),
    ) -> Result<ConvertedText<S>, Error> {
        let (kind, input) = Kind::of(input)?;
        match kind {
            Kind::Devices => convert::<devices::Document, S>(input, scratch, options, notify),
            Kind::Streams => convert::<streams::Document, S>(input, scratch, options, notify),
            Kind::Errors => convert::<errors::Document, S>(input, scratch, options, notify),
            _ => convert::<mtconnect_assets::Document, S>(input, scratch, options, notify),
        }
    }

    /// Returns which of the four documents this is.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Assets(_) => Kind::Assets,
            Self::Devices(_) => Kind::Devices,
            Self::Streams(_) => Kind::Streams,
            Self::Errors(_) => Kind::Errors,
        }
    }

    /// The release that the document is written in.
    pub fn release(&self) -> Release {
        with_document!(self, document => TypedDocument::release(document))
    }

    /// Returns the findings that the document would get if it were written and then read.
    pub fn validate(&self, options: &ReadOptions) -> Vec<Finding> {
        with_document!(self, document => document.validate(options))
    }

    /// Writes the document to `output`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`TypedDocument::write`].
    pub fn write(&self, output: impl Write, options: &WriteOptions) -> Result<(), Error> {
        with_document!(self, document => document.write(output, options))
    }

    /// Writes the document as text, in the format that the options choose.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Unwritable`] if the document has something that the format cannot hold.
    pub fn to_text(&self, options: &WriteOptions) -> Result<String, Error> {
        with_document!(self, document => document.to_text(options))
    }

    /// Writes the document as text. Whatever the format cannot hold is left out, and listed in
    /// `lost`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`TypedDocument::to_text_lossy`].
    pub fn to_text_lossy(&self, options: &WriteOptions) -> Result<Conversion<String>, Error> {
        with_document!(self, document => document.to_text_lossy(options))
    }

    /// Converts the document to another release. The result also lists what that release cannot
    /// hold, and what it requires that the document lacks.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`TypedDocument::convert`].
    pub fn convert(&self, release: Release) -> Result<Conversion<Self>, Error> {
        Ok(match self {
            Self::Assets(document) => document.convert(release)?.map(Self::Assets),
            Self::Devices(document) => document.convert(release)?.map(Self::Devices),
            Self::Streams(document) => document.convert(release)?.map(Self::Streams),
            Self::Errors(document) => document.convert(release)?.map(Self::Errors),
        })
    }
}

fn convert<D: TypedDocument, S: Read + Write + Seek>(
    input: impl Read,
    scratch: S,
    options: &ConvertOptions,
    mut notify: impl FnMut(ConversionNotice),
) -> Result<ConvertedText<S>, Error> {
    DocumentConverter::<D, S>::read(input, scratch, options, &mut notify)?.finish(notify)
}

/// Reads a document as [`read`](AnyDocument::read) does, and discards the findings.
impl std::str::FromStr for AnyDocument {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(Self::read(text.as_bytes(), &ReadOptions::new())?.value)
    }
}
