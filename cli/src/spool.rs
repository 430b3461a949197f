//! Bytes that are set aside: in memory while they are few, else in a file that has no name.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

const MOST_IN_MEMORY: usize = 4 << 20;

pub struct Spool {
    bytes: SpooledTempFile,
    folder: PathBuf,
}

/// Tells a failure of the spool from one of the input, with which it shares an `io::Error`.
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
    /// Without a folder, that of temporary files is used.
    pub fn new(folder: Option<&Path>) -> Self {
        let folder = folder.map_or_else(std::env::temp_dir, Path::to_owned);
        Self {
            bytes: tempfile::spooled_tempfile_in(MOST_IN_MEMORY, &folder),
            folder,
        }
    }

    /// All that has been written.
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
