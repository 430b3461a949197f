//! Temporary storage for bytes. It uses memory while they are few, and otherwise an unnamed file.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

const MOST_IN_MEMORY: usize = 4 << 20;

pub struct Spool {
    bytes: SpooledTempFile,
    folder: PathBuf,
}

/// The error of a spool. It is wrapped in an `io::Error`, where its type tells it from a failure of
/// the input.
#[derive(Debug)]
pub struct SpoolError(PathBuf, io::Error);

impl fmt::Display for SpoolError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "cannot write a temporary file in {}: {}",
            self.0.display(),
            self.1
        )
    }
}

impl std::error::Error for SpoolError {}

impl Spool {
    /// Creates a spool whose file goes into the `folder`, or else into the system's temporary
    /// folder.
    pub fn new(folder: Option<&Path>) -> Self {
        let folder = folder.map_or_else(std::env::temp_dir, Path::to_owned);
        Self {
            bytes: tempfile::spooled_tempfile_in(MOST_IN_MEMORY, &folder),
            folder,
        }
    }

    /// Returns a reader of everything that has been written.
    pub fn into_reader(mut self) -> io::Result<Box<dyn Read>> {
        self.bytes.rewind()?;
        Ok(Box::new(self.bytes))
    }
}

impl Read for Spool {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

impl Seek for Spool {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(position)
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes
            .write(bytes)
            .map_err(|error| io::Error::new(error.kind(), SpoolError(self.folder.clone(), error)))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
