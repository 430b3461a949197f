//! From the bytes of a reply to documents, without any I/O.

mod content_type;
mod decoding;
mod parts;
mod saved;

use mtconnect_assets::errors;

use self::parts::{Part, Parts};
pub use self::saved::{SavedParts, starts_like_a_saved_stream};
use crate::error::Cause;
use crate::kind::Kind;

/// The default for one reply that is held whole, or one part of a stream.
pub const MOST_BYTES: usize = 256 << 20;

const SUCCESS: std::ops::Range<u16> = 200..300;

/// A reply that is coming in: one document, or a stream of them.
#[derive(Debug)]
pub struct Reply {
    status: u16,
    limit: usize,
    charset: Option<String>,
    /// What has come, and is not yet handed out.
    bytes: Vec<u8>,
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
            bytes: Vec::new(),
            parts: is_stream.then(|| Parts::new(content_type::parameter(content_type, "boundary"))),
            has_ended: false,
        }
    }

    pub fn is_stream(&self) -> bool {
        self.parts.is_some()
    }

    /// Whether the reply is a stream that has come to its regular end, the closing boundary.
    pub fn is_closed(&self) -> bool {
        self.parts.as_ref().is_some_and(|parts| parts.is_closed)
    }

    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// The next document, if it is all there. It is of the `expected` kind, where one is given.
    pub fn next_document(&mut self, expected: Option<Kind>) -> Result<Option<Vec<u8>>, Cause> {
        let Some(bytes) = self.next_body()? else {
            return Ok(None);
        };
        self.check(&bytes, expected)?;
        Ok(Some(bytes))
    }

    /// The body of the reply or of its next part, decoded, if it is all there.
    pub fn next_body(&mut self) -> Result<Option<Vec<u8>>, Cause> {
        let part = match &mut self.parts {
            Some(parts) => parts.next(&mut self.bytes, self.limit, self.has_ended)?,
            None if self.bytes.len() > self.limit => return Err(Cause::TooLarge(self.limit)),
            None => self.has_ended.then(|| Part {
                bytes: std::mem::take(&mut self.bytes),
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

    /// The type that a part claims is not to be trusted: a JSON stream ends in an XML error.
    fn check(&self, bytes: &[u8], expected: Option<Kind>) -> Result<(), Cause> {
        let kind = Kind::of(bytes).map_or(Kind::Assets, |(kind, _)| kind);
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
            // What is no document at all counts as assets, and its reader says what is wrong.
            _ if kind == Kind::Assets || expected.is_none_or(|own| own == kind) => Ok(()),
            _ => unexpected("the reply is another kind of document than was asked for"),
        }
    }
}

fn is_html(bytes: &[u8]) -> bool {
    let start = bytes.trim_ascii_start();
    let starts_with = |tag: &str| {
        start
            .get(..tag.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(tag.as_bytes()))
    };
    ["<!doctype html", "<html"].into_iter().any(starts_with)
}
