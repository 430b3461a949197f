//! Turns the bytes of a reply into documents, without any I/O.

mod backlog;
mod content_type;
mod decoding;
mod parts;
mod saved;

use mtconnect_assets::errors;

use self::backlog::Backlog;
use self::parts::{END_TAG, Part, Parts};
pub use self::saved::{SavedParts, starts_like_a_saved_stream};
use crate::error::Cause;
use crate::kind::Kind;

/// The default limit on the size of one reply, or of one part of a multipart stream.
pub const MOST_BYTES: usize = 256 << 20;

const SUCCESS: std::ops::Range<u16> = 200..300;

/// A reply that is arriving. It has one document, or a multipart stream of documents.
#[derive(Debug)]
pub struct Reply {
    status: u16,
    limit: usize,
    charset: Option<String>,
    bytes: Backlog,
    parts: Option<Parts>,
    pub has_ended: bool,
}

impl Reply {
    pub fn new(status: u16, content_type: &str, limit: usize) -> Self {
        let is_stream = SUCCESS.contains(&status) && content_type::is_multipart(content_type);
        Self {
            status,
            limit,
            charset: content_type::parameter(content_type, "charset").map(str::to_owned),
            bytes: Backlog::default(),
            parts: is_stream.then(|| Parts::new(content_type::parameter(content_type, "boundary"))),
            has_ended: false,
        }
    }

    pub fn is_stream(&self) -> bool {
        self.parts.is_some()
    }

    /// Whether the reply is a multipart stream that has ended properly, with the closing boundary.
    pub fn is_closed(&self) -> bool {
        self.parts.as_ref().is_some_and(|parts| parts.is_closed)
    }

    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.push(bytes);
    }

    /// Returns the next document if all of it has arrived. Fails if it is not of the `expected`
    /// kind.
    pub fn next_document(&mut self, expected: Option<Kind>) -> Result<Option<Vec<u8>>, Cause> {
        let Some(bytes) = self.next_body()? else {
            return Ok(None);
        };
        self.check(&bytes, expected)?;
        Ok(Some(bytes))
    }

    /// Returns the decoded body of the reply or of its next part, if all of it has arrived.
    pub fn next_body(&mut self) -> Result<Option<Vec<u8>>, Cause> {
        let part = match &mut self.parts {
            Some(parts) => parts.next(&mut self.bytes, self.limit, self.has_ended)?,
            None if self.bytes.len() > self.limit => return Err(Cause::TooLarge(self.limit)),
            None => self.has_ended.then(|| Part {
                bytes: self.bytes.take_all(),
                content_type: String::new(),
            }),
        };
        let Some(part) = part else {
            return Ok(None);
        };
        let charset =
            content_type::parameter(&part.content_type, "charset").or(self.charset.as_deref());
        decoding::decode(part.bytes, charset, self.limit).map(Some)
    }

    /// Checks a document by its content. A part's `Content-Type` cannot be trusted, since a JSON
    /// stream ends with an XML error.
    fn check(&self, bytes: &[u8], expected: Option<Kind>) -> Result<(), Cause> {
        // Nearly every part of a stream can be told by its end tag, which is quicker than scanning its start.
        let kind = if self.is_stream() && bytes.trim_ascii_end().ends_with(END_TAG) {
            Kind::Streams
        } else {
            Kind::of(bytes).map_or(Kind::Assets, |(kind, _)| kind)
        };
        let unexpected = |text: &str| Err(Cause::Unexpected(text.to_owned()));
        match kind {
            Kind::Errors => Err(
                errors::read(bytes).map_or_else(Cause::Unreadable, |parsed| {
                    Cause::Refused(Box::new(parsed.value))
                }),
            ),
            _ if !SUCCESS.contains(&self.status) => Err(Cause::Status(self.status)),
            _ if is_html(bytes) => {
                unexpected("the reply is an HTML page, not a document of an agent")
            }
            _ if bytes.trim_ascii().is_empty() => unexpected("the reply is empty"),
            // Something that is no document at all counts as assets, whose reader says what is
            // wrong.
            _ if kind == Kind::Assets || expected.is_none_or(|expected| expected == kind) => Ok(()),
            _ => unexpected("the reply is another kind of document than was asked for"),
        }
    }
}

fn is_html(bytes: &[u8]) -> bool {
    let start = bytes.trim_ascii_start();
    let starts_with = |tag: &str| {
        start
            .get(..tag.len())
            .is_some_and(|beginning| beginning.eq_ignore_ascii_case(tag.as_bytes()))
    };
    ["<!doctype html", "<html"].into_iter().any(starts_with)
}
