//! The bytes in which the model's documents travel.

use std::io::Write;

use super::manners::Manner;
use super::model::{Model, Stream};

/// In a document of the model, this stands for a byte that is not UTF-8.
pub const BAD_BYTE: char = '\u{e000}';

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

impl Model {
    fn encoded(&self, document: &str) -> Vec<u8> {
        if self.has(Manner::Latin1) {
            return document
                .replace(BAD_BYTE, "\u{e4}")
                .chars()
                .map(|character| character as u8)
                .collect();
        }
        document
            .split(BAD_BYTE)
            .map(str::as_bytes)
            .collect::<Vec<_>>()
            .join(&0xe4)
    }

    pub fn content_type(&self) -> &'static str {
        if self.has(Manner::Latin1) {
            "text/xml; charset=ISO-8859-1"
        } else {
            "application/xml"
        }
    }

    pub fn stream_type(&self) -> &'static str {
        if self.has(Manner::ColonBeforeBoundary) {
            "multipart/x-mixed-replace:boundary=edge"
        } else {
            "multipart/mixed;boundary=edge"
        }
    }

    /// The body of a reply that is no stream.
    pub fn body(&self, document: &str) -> Vec<u8> {
        let bytes = self.encoded(document);
        if self.has(Manner::Gzip) {
            gzip(&bytes)
        } else {
            bytes
        }
    }

    /// The next part of a stream. `None` once the stream is closed.
    pub fn next_part(&self, stream: &mut Stream) -> Option<Vec<u8>> {
        let is_first = stream.parts == 0;
        let mut document = self.encoded(&self.next_document(stream)?);
        if self.has(Manner::BrokenStreams) {
            document.drain(..20);
        }
        let mut head = String::new();
        if self.has(Manner::Preamble) && is_first {
            head += "This is a preamble.\r\n";
        }
        if self.has(Manner::ByteOrderMarks) {
            head += "\u{feff}";
        }
        head += &format!("--edge\r\nContent-Type: {}\r\n", self.content_type());
        if !self.has(Manner::NoContentLength) {
            head += &format!("Content-Length: {}\r\n", document.len());
        }
        let mut tail = "\r\n";
        if self.has(Manner::ClosesStreams) {
            tail = "\r\n--edge--\r\n";
            stream.is_closed = true;
        }
        Some([head.as_bytes(), b"\r\n", &document, tail.as_bytes()].concat())
    }
}
