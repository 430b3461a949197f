//! Splits a multipart stream. It has no closing boundary, so a part is handed out as soon as its
//! length is there, and not only when the next one begins.

use memchr::memmem;

use crate::error::Cause;

/// The most bytes of a boundary with the headers after it.
const LONGEST_HEAD: usize = 8 << 10;

#[derive(Debug)]
pub struct Parts {
    /// With its two leading hyphens.
    boundary: Vec<u8>,
    body: Option<Body>,
}

/// The part whose head has been read.
#[derive(Debug)]
struct Body {
    length: Option<usize>,
    /// So many of its bytes are known to have no boundary.
    searched: usize,
}

fn broken(cause: &str) -> Cause {
    Cause::Unexpected(format!("the stream is broken: {cause}"))
}

/// The value of the one that is called `name`, among pairs with a `separator` inside.
fn value_of<'a>(
    pairs: impl Iterator<Item = &'a str>,
    separator: char,
    name: &str,
) -> Option<&'a str> {
    let mut pairs = pairs.filter_map(|pair| pair.split_once(separator));
    Some(
        pairs
            .find(|(own, _)| own.trim().eq_ignore_ascii_case(name))?
            .1
            .trim(),
    )
}

impl Parts {
    /// `None` for a reply that is not multipart.
    pub fn of(content_type: &str) -> Option<Self> {
        content_type
            .to_ascii_lowercase()
            .strip_prefix("multipart/")?;
        let boundary = value_of(content_type.split(';'), '=', "boundary")?.trim_matches('"');
        Some(Self {
            boundary: format!("--{boundary}").into_bytes(),
            body: None,
        })
    }

    /// Takes the next part out of `bytes`, if it is all there.
    pub fn next(
        &mut self,
        bytes: &mut Vec<u8>,
        limit: usize,
        has_ended: bool,
    ) -> Result<Option<Vec<u8>>, Cause> {
        if self.body.is_none() {
            self.body = self.head(bytes)?;
        }
        let Some(body) = &mut self.body else {
            return Ok(None);
        };
        let within = body
            .length
            .map_or(bytes.len(), |length| length.min(bytes.len()));
        let delimiter = [b"\n", &self.boundary[..]].concat();
        let start = body.searched.saturating_sub(delimiter.len());
        let boundary = memmem::find(&bytes[start..within], &delimiter).map(|place| start + place);
        body.searched = within;
        let end = match (body.length, boundary) {
            _ if body.length.or(boundary).unwrap_or(within) > limit => {
                return Err(Cause::TooLarge(limit));
            }
            (Some(_), Some(_)) => return Err(broken("a part is shorter than its Content-Length")),
            (Some(length), None) if length == within => length,
            (None, Some(boundary)) => boundary,
            _ if has_ended => return Err(broken("it ends in the middle of a part")),
            _ => return Ok(None),
        };
        self.body = None;
        Ok(Some(bytes.drain(..end).collect()))
    }

    /// Takes a boundary and the headers after it out of `bytes`, if they are all there.
    fn head(&self, bytes: &mut Vec<u8>) -> Result<Option<Body>, Cause> {
        bytes.drain(..bytes.len() - bytes.trim_ascii_start().len());
        if bytes
            .iter()
            .zip(&self.boundary)
            .any(|(own, wanted)| own != wanted)
        {
            return Err(broken(
                "a part is longer than its Content-Length, or has no boundary",
            ));
        }
        let start = &bytes[..bytes.len().min(LONGEST_HEAD)];
        let after = |blank_line: &[u8]| {
            memmem::find(start, blank_line).map(|place| place + blank_line.len())
        };
        let Some(end) = [after(b"\n\r\n"), after(b"\n\n")]
            .into_iter()
            .flatten()
            .min()
        else {
            return if start.len() == LONGEST_HEAD {
                Err(broken("the headers of a part have no end"))
            } else {
                Ok(None)
            };
        };
        let head = String::from_utf8_lossy(&start[..end]);
        let length = value_of(head.lines(), ':', "content-length")
            .map(str::parse::<usize>)
            .transpose();
        let length = length.map_err(|_| broken("the Content-Length of a part is no number"))?;
        bytes.drain(..end);
        Ok(Some(Body {
            length,
            searched: 0,
        }))
    }
}
