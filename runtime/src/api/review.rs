//! Judges the XML of a document while it is being written, one item at a time.

use std::io;

use super::convert::{unbounded, verbatim};
use crate::judge::engine::driver::{Engine, Purpose, Unit};
use crate::output::stream::{Mode, Stream};
use crate::schema::document::Schema;
use crate::typed::traits::Root;
use crate::value::error::Error;
use crate::value::finding::Finding;
use crate::value::options::ReadOptions;
use crate::value::release::Release;

/// A reader that is handed the head of a document, the text of each item, and the tail.
pub struct Reviewer {
    pub engine: Engine,
}

impl Reviewer {
    pub fn new(
        schema: &'static Schema,
        head: &str,
        options: ReadOptions,
        purpose: Purpose,
    ) -> Result<Self, Error> {
        let mut engine = Engine::new(schema, &unbounded(options.forget_ids(true)), purpose);
        engine.supply(head);
        engine.advance(&mut io::empty())?;
        Ok(Self { engine })
    }

    /// There is no unit for an item that is cut, or of which nothing could be written.
    pub fn item(&mut self, text: &str) -> Result<Option<Unit>, Error> {
        if text.trim_start().is_empty() {
            return Ok(None);
        }
        self.engine.supply(text);
        self.engine.supplied_item()
    }

    pub fn finish(&mut self, tail: &str) -> Result<(), Error> {
        self.engine.supply(tail);
        self.engine.advance(&mut io::empty()).map(drop)
    }

    /// Those that have come up since the last call.
    pub fn findings(&mut self) -> Vec<Finding> {
        let mut findings = std::mem::take(&mut self.engine.findings);
        for finding in &mut findings {
            finding.position = None;
        }
        findings
    }
}

/// A reviewer with a writer of its own, for a text that is written only to be judged.
pub struct Proof {
    pub stream: Stream,
    pub reviewer: Reviewer,
}

impl Proof {
    pub fn new<D: Root>(
        envelope: &D,
        release: Release,
        options: ReadOptions,
        purpose: Purpose,
    ) -> Result<Self, Error> {
        let written = verbatim(options.profile);
        let mut stream = Stream::new(D::schema(), Some(release), &written, Mode::Verbatim);
        stream.head(envelope)?;
        stream.lost.clear();
        let reviewer = Reviewer::new(D::schema(), &stream.out, options.release(release), purpose)?;
        Ok(Self { stream, reviewer })
    }

    /// Writes the item and judges it. What XML cannot hold of it is in `stream.lost`.
    pub fn item<D: Root>(&mut self, item: &D::Item) -> Result<Option<Unit>, Error> {
        self.stream.out.clear();
        self.stream.lost.clear();
        self.stream.item(item)?;
        self.reviewer.item(&self.stream.out)
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        self.stream.out.clear();
        self.stream.finish();
        self.reviewer.finish(&self.stream.out)
    }
}
