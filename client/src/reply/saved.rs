//! A multipart stream that has been saved to a file, as with `curl 'URL/sample?interval=100'`.

use std::io::{self, Read};

use super::parts::Parts;
use super::{MOST_BYTES, Reply};

const PIECE_BYTES: u64 = 16 << 10;

/// Whether a text has a boundary among its first lines, and a part's header right after it.
pub fn starts_like_a_saved_stream(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    let lines = text.lines().map(|line| line.trim_start_matches('\u{feff}'));
    lines.clone().zip(lines.skip(1)).any(|(boundary, next)| {
        boundary.starts_with("--") && next.to_ascii_lowercase().starts_with("content-")
    })
}

/// An iterator over the documents of a [saved stream](crate::Kind::SavedStream), each as bytes.
///
/// If the stream is broken, the iterator yields an error of the kind `InvalidData`, and then ends.
#[derive(Debug)]
pub struct SavedParts<R> {
    input: R,
    reply: Option<Reply>,
}

impl<R: Read> SavedParts<R> {
    /// Creates the iterator. Nothing is read until you ask for a part.
    pub fn new(input: R) -> Self {
        let reply = Reply {
            parts: Some(Parts::of_saved_stream()),
            ..Reply::new(200, "", MOST_BYTES)
        };
        Self {
            input,
            reply: Some(reply),
        }
    }

    fn next_part(&mut self, reply: &mut Reply) -> io::Result<Option<Vec<u8>>> {
        loop {
            let part = reply
                .next_body()
                .map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause.to_string()))?;
            if part.is_some() || reply.has_ended || reply.is_closed() {
                return Ok(part);
            }
            let mut piece: Vec<u8> = Vec::new();
            reply.has_ended = self
                .input
                .by_ref()
                .take(PIECE_BYTES)
                .read_to_end(&mut piece)?
                == 0;
            reply.push(&piece);
        }
    }
}

impl<R: Read> Iterator for SavedParts<R> {
    type Item = io::Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut reply = self.reply.take()?;
        let part = self.next_part(&mut reply).transpose()?;
        self.reply = part.is_ok().then_some(reply);
        Some(part)
    }
}
