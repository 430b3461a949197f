//! The bytes of a reply that have arrived, and have not been handed out yet.

use std::ops::Deref;

/// One read may bring many parts of a stream. So taking a part does not move the bytes behind it.
#[derive(Debug, Default)]
pub struct Backlog {
    bytes: Vec<u8>,
    /// The number of bytes at the start that have been handed out.
    taken: usize,
}

impl Backlog {
    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.drain(..std::mem::take(&mut self.taken));
        self.bytes.extend_from_slice(bytes);
    }

    /// Removes the first `count` bytes, and returns them.
    pub fn take(&mut self, count: usize) -> &[u8] {
        self.taken += count;
        &self.bytes[self.taken - count..self.taken]
    }

    pub fn take_all(&mut self) -> Vec<u8> {
        self.bytes.drain(..std::mem::take(&mut self.taken));
        std::mem::take(&mut self.bytes)
    }
}

impl Deref for Backlog {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }
}
