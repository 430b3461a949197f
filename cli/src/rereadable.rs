//! An input that can be read a second time. That is needed if a later part, such as an archetype,
//! changes the meaning of an earlier part.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;

use crate::inputs::Input;
use crate::spool::Spool;

pub struct Rereadable {
    bytes: Box<dyn Read>,
    again: Again,
}

/// The way to read an input again: from its file, or from a copy.
pub enum Again {
    File(PathBuf),
    Copy(Spool),
}

impl Rereadable {
    pub fn new(input: Input) -> Self {
        Self {
            bytes: input.bytes,
            again: input
                .file
                .map_or_else(|| Again::Copy(Spool::new(None)), Again::File),
        }
    }

    pub fn close(self) -> Again {
        self.again
    }
}

impl Read for Rereadable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        if let Again::Copy(copy) = &mut self.again {
            copy.write_all(&buffer[..length])?;
        }
        Ok(length)
    }
}

impl Again {
    pub fn open(self) -> io::Result<Box<dyn Read>> {
        match self {
            Self::File(path) => Ok(Box::new(File::open(path)?)),
            Self::Copy(copy) => copy.into_reader(),
        }
    }
}

/// Returns the error for a second reading that differs from the first.
pub fn changed() -> io::Error {
    io::Error::other("it changed while it was being read")
}
