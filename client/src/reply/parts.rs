//! Splits a multipart stream into its parts (RFC 2046, section 5.1.1).
//!
//! The next boundary may not arrive until the next heartbeat. So a part is handed out as soon as it
//! is known to be complete, by its `Content-Length` or by the end tag of its document.

use memchr::memmem;

use super::backlog::Backlog;
use crate::error::Cause;

/// The greatest size of a boundary with the headers after it. The same limit applies to whatever
/// comes before a boundary.
const LONGEST_HEAD: usize = 8 << 10;

/// MTConnect.NET writes a byte-order mark before each boundary.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub const END_TAG: &[u8] = b"</MTConnectStreams>";

#[derive(Debug)]
pub struct Parts {
    /// The boundary with its two leading hyphens. If the reply does not name a boundary, this is
    /// only the hyphens until the first boundary has arrived.
    boundary: Vec<u8>,
    /// Whether a boundary has arrived. Whatever comes before the first one is a preamble, and is
    /// ignored.
    has_begun: bool,
    /// Whether the closing boundary has arrived.
    pub is_closed: bool,
    /// The number of bytes that have been skipped since the last part.
    skipped: usize,
    body: Option<Body>,
    /// Whether the stream is from a file. An editor may have changed its line ends, so that only
    /// the boundaries and the end of the file can be trusted.
    is_saved: bool,
}

/// The part whose headers have been read.
#[derive(Debug)]
struct Body {
    length: Option<usize>,
    content_type: String,
    /// The number of bytes at the start of the body that are known to have no boundary.
    searched: usize,
}

/// One part of a stream.
pub struct Part {
    pub bytes: Vec<u8>,
    /// The part's `Content-Type`, which may be empty.
    pub content_type: String,
}

fn broken(cause: &str) -> Cause {
    Cause::Unexpected(format!("the stream is broken: {cause}"))
}

/// Returns the value of the header called `name`.
fn header<'a>(head: &'a str, name: &str) -> Option<&'a str> {
    head.lines()
        .filter_map(|line| line.split_once(':'))
        .find(|(found, _)| found.trim().eq_ignore_ascii_case(name))
        .map(|(_, value)| value.trim())
}

/// Whether `bytes` start with `prefix`, or will if the right bytes follow.
fn may_start_with(bytes: &[u8], prefix: &[u8]) -> bool {
    bytes
        .iter()
        .zip(prefix)
        .all(|(found, wanted)| found == wanted)
}

impl Parts {
    /// Creates a splitter. Without a `boundary`, the first line that starts with two hyphens is
    /// taken as the boundary.
    pub fn new(boundary: Option<&str>) -> Self {
        Self {
            boundary: format!("--{}", boundary.unwrap_or_default()).into_bytes(),
            has_begun: false,
            is_closed: false,
            skipped: 0,
            body: None,
            is_saved: false,
        }
    }

    /// Creates a splitter for a stream that has been saved to a file.
    pub fn of_saved_stream() -> Self {
        Self {
            is_saved: true,
            ..Self::new(None)
        }
    }

    /// Takes the next part out of `bytes`, if all of it has arrived.
    pub fn next(
        &mut self,
        bytes: &mut Backlog,
        limit: usize,
        has_ended: bool,
    ) -> Result<Option<Part>, Cause> {
        if self.body.is_none() && !self.is_closed {
            self.skip_to_boundary(bytes, has_ended)?;
            self.body = self.read_head(bytes)?;
        }
        let Some(body) = &mut self.body else {
            return Ok(None);
        };
        let within = body
            .length
            .map_or(bytes.len(), |length| length.min(bytes.len()));
        let delimiter = [b"\n", &self.boundary[..]].concat();
        let start = body.searched.saturating_sub(delimiter.len());
        let boundary = memmem::find(&bytes[start..within], &delimiter).map(|offset| start + offset);
        body.searched = within;
        if body.length.or(boundary).unwrap_or(within) > limit {
            return Err(Cause::TooLarge(limit));
        }
        let end = match (body.length, boundary) {
            (Some(_), Some(_)) => return Err(broken("a part is shorter than its Content-Length")),
            (Some(length), None) if length == within => length,
            (None, Some(boundary)) => boundary,
            (None, None) if bytes.trim_ascii_end().ends_with(END_TAG) => within,
            _ if has_ended && self.is_saved => within,
            _ if has_ended => return Err(broken("it ends in the middle of a part")),
            _ => return Ok(None),
        };
        let content_type = std::mem::take(&mut body.content_type);
        self.body = None;
        self.skipped = 0;
        Ok(Some(Part {
            bytes: bytes.take(end).to_vec(),
            content_type,
        }))
    }

    /// Drops white space, byte-order marks and the lines of a preamble from the start of `bytes`.
    fn skip_to_boundary(&mut self, bytes: &mut Backlog, has_ended: bool) -> Result<(), Cause> {
        let mut rest: &[u8] = bytes;
        loop {
            rest = rest.trim_ascii_start();
            if let Some(after_mark) = rest.strip_prefix(BYTE_ORDER_MARK) {
                rest = after_mark;
            } else if may_start_with(rest, &self.boundary) || may_start_with(rest, BYTE_ORDER_MARK)
            {
                break;
            } else if self.has_begun {
                return Err(broken(
                    "a part is longer than its Content-Length, or has no boundary",
                ));
            } else if let Some(line_end) = memchr::memchr(b'\n', rest) {
                rest = &rest[line_end..];
            } else {
                break;
            }
        }
        let is_at_boundary = rest.starts_with(&self.boundary);
        let passed = bytes.len() - rest.len();
        self.skipped += passed;
        let without_boundary = self.skipped + if is_at_boundary { 0 } else { rest.len() };
        let has_ended_in_preamble =
            has_ended && !self.has_begun && !is_at_boundary && without_boundary > 0;
        if without_boundary > LONGEST_HEAD || has_ended_in_preamble {
            return Err(broken("it has no boundary where one is due"));
        }
        bytes.take(passed);
        Ok(())
    }

    /// Takes a boundary and the headers after it out of `bytes`, if all of them have arrived.
    fn read_head(&mut self, bytes: &mut Backlog) -> Result<Option<Body>, Cause> {
        let Some(after_boundary) = bytes.strip_prefix(&self.boundary[..]) else {
            return Ok(None);
        };
        let knows_boundary = self.has_begun || self.boundary != b"--";
        if knows_boundary && after_boundary.starts_with(b"--") {
            self.is_closed = true;
            return Ok(None);
        }
        let start = &bytes[..bytes.len().min(LONGEST_HEAD)];
        let after_blank_line = |line_end: usize| match start[line_end + 1..] {
            [b'\n', ..] => Some(line_end + 2),
            [b'\r', b'\n', ..] => Some(line_end + 3),
            _ => None,
        };
        let Some(end) = memchr::memchr_iter(b'\n', start).find_map(after_blank_line) else {
            return if start.len() == LONGEST_HEAD {
                Err(broken("the headers of a part have no end"))
            } else {
                Ok(None)
            };
        };
        let head = String::from_utf8_lossy(&start[..end]);
        if !knows_boundary {
            self.boundary = head.lines().next().unwrap_or_default().trim_end().into();
        }
        let length = header(&head, "content-length")
            .map(str::parse::<usize>)
            .transpose();
        let length = length.map_err(|_| broken("the Content-Length of a part is no number"))?;
        let body = Body {
            length: if self.is_saved { None } else { length },
            content_type: header(&head, "content-type").unwrap_or_default().to_owned(),
            searched: 0,
        };
        bytes.take(end);
        self.has_begun = true;
        Ok(Some(body))
    }
}
