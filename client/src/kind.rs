//! Which of the documents an input is.

use std::io::{self, Cursor, Read};

use mtconnect_assets::{Error, ReadOptions, devices};
use mtconnect_runtime::support::{Root, root_name};

use crate::reply::starts_like_a_saved_stream;
use crate::shdr::starts_like_a_log;

/// How many bytes are looked at to tell what a text is that is no document.
const FIRST_LINES: u64 = 16 << 10;

/// One of the four documents, an adapter's log, or a saved stream.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `MTConnectAssets`, or one bare asset.
    Assets,
    /// `MTConnectDevices`, or one bare device.
    Devices,
    /// `MTConnectStreams`.
    Streams,
    /// `MTConnectError`.
    Errors,
    /// The lines that an adapter has sent, which [`shdr`](crate::shdr) reads.
    AdapterLog,
    /// The parts of an agent's stream, saved to a file. [`SavedParts`](crate::SavedParts) splits it.
    SavedStream,
}

/// Keeps a copy of what is read through it.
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
    /// The kind of an input that does not start as a document.
    fn kind_by_first_lines(&mut self) -> io::Result<Kind> {
        if !starts_like_a_log(&self.copy) {
            let missing = FIRST_LINES.saturating_sub(self.copy.len() as u64);
            io::copy(&mut self.take(missing), &mut io::sink())?;
        }
        Ok(if starts_like_a_log(&self.copy) {
            Kind::AdapterLog
        } else if starts_like_a_saved_stream(&self.copy) {
            Kind::SavedStream
        } else {
            Kind::Assets
        })
    }
}

impl Kind {
    /// Looks at the start of an input, in XML or JSON, and gives its kind with the whole input.
    ///
    /// What is none of the others counts as assets, whose reader then says what is wrong.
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
    /// If the input fails.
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
            Ok("MTConnectError") => Self::Errors,
            Err(Error::Io(error)) => return Err(io::Error::new(error.kind(), error.to_string())),
            Err(_) => recorder.kind_by_first_lines()?,
            _ => Self::Assets,
        };
        Ok((kind, Cursor::new(recorder.copy).chain(recorder.input)))
    }
}
