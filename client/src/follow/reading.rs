//! Reads the replies that a follower gets, as leniently as following allows.

use mtconnect_assets::{
    Document, Error, Limits, Parsed, ReadOptions, Timestamp, devices, rules, streams,
};

use super::repair::repaired;
use crate::error::Cause;

/// The buffer size that is assumed if a header states none. Every agent accepts this as a `count`.
const ASSUMED_BUFFER_SIZE: u64 = 100;

/// The parts of a Streams document's header that following needs.
#[derive(Debug, Clone)]
pub struct Header {
    pub instance_id: String,
    pub first: u64,
    pub last: u64,
    pub next: u64,
    pub buffer_size: u64,
    pub model_change_time: Option<Timestamp>,
}

impl Header {
    fn of(document: &streams::Document) -> Option<Self> {
        let Some(header) = &document.header else {
            return Self::of_raw(document);
        };
        Some(Self {
            instance_id: header.instance_id.to_string(),
            first: header.first_sequence,
            last: header.last_sequence,
            next: header.next_sequence,
            buffer_size: header.buffer_size,
            model_change_time: header.device_model_change_time,
        })
    }

    /// Reads a header that was kept as raw XML. That happens if any of its required attributes is
    /// faulty, such as its `sender`.
    fn of_raw(document: &streams::Document) -> Option<Self> {
        let raw = document
            .extras
            .elements()
            .find(|element| element.attribute("instanceId").is_some())?;
        let text = |name: &str| raw.attribute(name).map(str::trim);
        let number = |name: &str| text(name)?.parse::<u64>().ok();
        let next = number("nextSequence").or_else(|| number("lastSequence")?.checked_add(1))?;
        Some(Self {
            instance_id: text("instanceId")?.to_owned(),
            first: number("firstSequence").unwrap_or(0),
            last: number("lastSequence").unwrap_or(next.saturating_sub(1)),
            next,
            buffer_size: number("bufferSize").unwrap_or(ASSUMED_BUFFER_SIZE),
            model_change_time: text("deviceModelChangeTime").and_then(|time| time.parse().ok()),
        })
    }
}

/// A Streams document, with its header.
#[derive(Debug)]
pub struct Observations {
    pub header: Header,
    pub document: streams::Document,
}

#[derive(Debug)]
pub struct ReplyReader {
    options: ReadOptions,
    has_repaired: bool,
    /// A warning that has not been passed to the caller yet.
    pub warning: Option<String>,
}

impl ReplyReader {
    pub fn new(limits: Limits) -> Self {
        Self {
            options: ReadOptions::new()
                .limits(limits)
                .excerpts(false)
                .forget_ids(true),
            has_repaired: false,
            warning: None,
        }
    }

    pub fn observations(&mut self, bytes: &[u8]) -> Result<Observations, Cause> {
        let document = self.read(bytes, |bytes, options| streams::read_with(bytes, options))?;
        match Header::of(&document) {
            Some(mut header) => {
                // A cursor past the end of the buffer would skip all observations up to that
                // sequence.
                header.next = header.next.min(header.last.saturating_add(1));
                Ok(Observations { header, document })
            }
            None => Err(Cause::Unexpected(
                "the reply has no readable header, so it cannot be followed".to_owned(),
            )),
        }
    }

    pub fn probe(&mut self, bytes: &[u8]) -> Result<devices::Document, Cause> {
        self.read(bytes, |bytes, options| devices::read_with(bytes, options))
    }

    pub fn assets(&mut self, bytes: &[u8]) -> Result<Document, Cause> {
        self.read(bytes, |bytes, options| {
            mtconnect_assets::read_with(bytes, options)
        })
    }

    fn read<D>(
        &mut self,
        bytes: &[u8],
        read: fn(&[u8], &ReadOptions) -> Result<Parsed<D>, Error>,
    ) -> Result<D, Cause> {
        let error = match read(bytes, &self.options) {
            Ok(parsed) => return Ok(parsed.value),
            Err(error) => error,
        };
        if let Error::Input(finding) = &error
            && finding.is_of(&rules::MALFORMED)
            && let Ok(parsed) = read(&repaired(bytes), &self.options)
        {
            if !std::mem::replace(&mut self.has_repaired, true) {
                self.warning = Some(format!(
                    "a reply is malformed ({}); such characters are replaced, in later replies too",
                    finding.message
                ));
            }
            return Ok(parsed.value);
        }
        Err(Cause::Unreadable(error))
    }
}
