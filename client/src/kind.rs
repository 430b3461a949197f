//! Tells which kind of document an input is.

use std::io::{self, Cursor, Read};

use mtconnect_assets::{Error, ReadOptions, devices};
use mtconnect_runtime::support::{Root, root_name};

use crate::reply::starts_like_a_saved_stream;
use crate::shdr::starts_like_a_log;

/// The number of bytes that are examined to recognise a text that is not a document.
const FIRST_LINES: u64 = 16 << 10;

/// The kind of an input: one of the four documents, an adapter's log, a saved multipart stream, or a tool maker's data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// An `MTConnectAssets` document, or one asset by itself.
    Assets,
    /// An `MTConnectDevices` document, or one device by itself.
    Devices,
    /// An `MTConnectStreams` document.
    Streams,
    /// An `MTConnectError` document.
    Errors,
    /// The lines that an adapter has sent, which [`shdr`](crate::shdr) reads.
    AdapterLog,
    /// An agent's multipart stream that was saved to a file. [`SavedParts`](crate::SavedParts)
    /// splits it into documents.
    SavedStream,
    /// A tool maker's file of ISO 13399 data, or any other file of Part 21.
    ToolData,
    /// A zip, which may be a GTC package of such files.
    ToolPackage,
}

/// A reader that keeps a copy of what is read through it.
struct Recorder<R> {
    input: R,
    copy: Vec<u8>,
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.copy.extend_from_slice(&buffer[..length]);
        Ok(length)
    }
}

impl<R: Read> Recorder<R> {
    /// Returns the kind of an input that does not start like a document.
    fn kind_by_first_lines(&mut self) -> io::Result<Kind> {
        if self.copy.starts_with(b"PK\x03\x04") || self.copy.starts_with(b"PK\x05\x06") {
            return Ok(Kind::ToolPackage);
        }
        if !starts_like_a_log(&self.copy) {
            let missing = FIRST_LINES.saturating_sub(self.copy.len() as u64);
            io::copy(&mut self.take(missing), &mut io::sink())?;
        }
        Ok(if starts_like_part_21(&self.copy) {
            Kind::ToolData
        } else if starts_like_a_log(&self.copy) {
            Kind::AdapterLog
        } else if starts_like_a_saved_stream(&self.copy) {
            Kind::SavedStream
        } else if String::from_utf8_lossy(&self.copy).contains("<MTConnectDevices") {
            // A device file that is broken before the end of its first tag is still a device file.
            Kind::Devices
        } else {
            Kind::Assets
        })
    }
}

/// Whether the first word of a text is that of Part 21. A byte-order mark and comments may precede it.
fn starts_like_part_21(start: &[u8]) -> bool {
    // Leaving out the zeros and the bytes outside ASCII makes UTF-16 and any byte-order mark alike.
    let text: String = start
        .iter()
        .filter(|byte| (1..=127).contains(*byte))
        .map(|byte| char::from(*byte))
        .collect();
    let mut rest = text.trim_start();
    while let Some((_, after)) = rest
        .strip_prefix("/*")
        .and_then(|comment| comment.split_once("*/"))
    {
        rest = after.trim_start();
    }
    rest.starts_with("ISO-10303-21")
}

impl Kind {
    /// Looks at the start of an input, in XML or JSON. Returns its kind, and a reader for the whole
    /// input including that start.
    ///
    /// An input that is not recognised counts as assets, whose reader then says what is wrong with
    /// it.
    ///
    /// ```
    /// let (kind, input) = mtconnect::Kind::of("<MTConnectStreams/>".as_bytes())?;
    /// assert_eq!(kind, mtconnect::Kind::Streams);
    /// assert!(mtconnect::streams::read(input)?.value.devices.is_empty());
    /// # Ok::<(), mtconnect::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read.
    pub fn of<R: Read>(input: R) -> io::Result<(Self, impl Read + use<R>)> {
        let mut recorder = Recorder {
            input,
            copy: Vec::new(),
        };
        let kind = match root_name::<devices::Document>(&mut recorder, &ReadOptions::new())
            .as_deref()
        {
            Ok("MTConnectDevices") => Self::Devices,
            Ok(name) if devices::Document::schema().is_bare_member(name) => Self::Devices,
            Ok("MTConnectStreams") => Self::Streams,
            Ok("uos") => Self::ToolData,
            Ok("MTConnectError") => Self::Errors,
            Err(Error::Io(error)) => return Err(io::Error::new(error.kind(), error.to_string())),
            Err(_) => recorder.kind_by_first_lines()?,
            _ => Self::Assets,
        };
        Ok((kind, Cursor::new(recorder.copy).chain(recorder.input)))
    }
}
