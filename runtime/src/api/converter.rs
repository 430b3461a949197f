//! Converts a document one item at a time: to another release, format or dialect.

use std::io::Write;

use super::convert::convert_document;
use super::new_findings::sort_out;
use super::reader::{typed_item, untyped_item};
use super::review::{Proof, Reviewer};
use super::writer::FLUSH_AT;
use crate::judge::engine::driver::{Purpose, Unit};
use crate::output::stream::{Mode, Stream};
use crate::typed::traits::Root;
use crate::value::error::Error;
use crate::value::finding::Finding;
use crate::value::options::{Dialect, Format, Profile, ReadOptions, WriteOptions};
use crate::value::release::Release;

/// What a [`Converter`] is to do.
pub struct ConverterOptions {
    /// The release to move to.
    pub release: Option<Release>,
    /// The format and the dialect.
    pub write: WriteOptions,
    /// Hold the output, which must be XML, against the XSD.
    pub checks_xsd: bool,
}

/// What a conversion has come across.
#[derive(Default)]
pub struct Remarks {
    /// What the release cannot hold.
    pub lost: Vec<Finding>,
    /// What the release newly asks for.
    pub lacking: Vec<Finding>,
    /// What the format cannot hold.
    pub unwritten: Vec<Finding>,
    /// In the agent's dialect, the findings of the profile `agent`.
    pub of_agent: Vec<Finding>,
    /// The findings of the profile `xsd`.
    pub of_xsd: Vec<Finding>,
}

/// What another release makes of an item.
enum Moved<T> {
    Unchanged,
    Changed(T),
    Dropped,
}

/// Finds what another release lacks of each item, and what it misses.
struct Mover<D> {
    envelope: D,
    after: Proof,
    /// In the document's own release. Most conversions never need it.
    before: Option<Proof>,
}

impl<D: Root> Mover<D> {
    /// Concludes from the review of an item in the new release. `unwritten` is what its text lacked.
    fn conclude(
        &mut self,
        item: &D::Item,
        unit: Option<Unit>,
        mut unwritten: Vec<Finding>,
        remarks: &mut Remarks,
    ) -> Moved<D::Item> {
        let after = self.after.reviewer.findings();
        let (mut lost, mut lacking) = sort_out(after, &mut || {
            self.findings_before(item).unwrap_or_default()
        });
        let is_unchanged = lost.is_empty() && unwritten.is_empty();
        remarks.lost.append(&mut unwritten);
        remarks.lost.append(&mut lost);
        remarks.lacking.append(&mut lacking);
        let engine = &mut self.after.reviewer.engine;
        match unit {
            _ if is_unchanged => Moved::Unchanged,
            Some(Unit::Item(node, entry)) => typed_item::<D>(engine, entry)
                .or_else(|| untyped_item::<D>(engine, node).ok())
                .map_or(Moved::Dropped, Moved::Changed),
            _ => Moved::Dropped,
        }
    }

    fn findings_before(&mut self, item: &D::Item) -> Result<Vec<Finding>, Error> {
        let proof = match &mut self.before {
            Some(proof) => proof,
            None => {
                let release = self.envelope.release();
                let mut proof = Proof::new(
                    &self.envelope,
                    release,
                    ReadOptions::new(),
                    Purpose::Findings,
                )?;
                proof.reviewer.findings();
                self.before.insert(proof)
            }
        };
        proof.item::<D>(item)?;
        Ok(proof.reviewer.findings())
    }
}

/// Writes the items of a document that has them in a list of its root, and holds only the current one.
///
/// What cannot be written is left out, so the caller must look at the remarks before using the output.
pub struct Converter<W, D> {
    output: W,
    stream: Stream,
    mover: Option<Mover<D>>,
    /// The output is in the XSD's forms, so it is the very text that the mover needs to see.
    is_own_proof: bool,
    agent: Option<Proof>,
    xsd: Option<Reviewer>,
    remarks: Remarks,
}

impl<W: Write, D: Root> Converter<W, D> {
    /// Begins with an `envelope` that is complete and has no items.
    pub fn new(output: W, envelope: D, options: &ConverterOptions) -> Result<Self, Error> {
        let schema = D::schema();
        let mut remarks = Remarks::default();
        let (envelope, original) = match options.release {
            Some(release) => {
                let conversion = convert_document(&envelope, release)?;
                remarks.lost = conversion.lost;
                remarks.lacking = conversion.lacking;
                (conversion.value, Some(envelope))
            }
            None => (envelope, None),
        };
        let release = envelope.release();
        let mut stream = Stream::new(schema, Some(release), &options.write, Mode::Lossy);
        stream.head(&envelope)?;
        remarks.unwritten.append(&mut stream.lost);

        let by = |profile: Profile| ReadOptions::new().profile(profile);
        let mover = |original: D| -> Result<Mover<D>, Error> {
            let mut after = Proof::new(
                &envelope,
                release,
                by(Profile::Standard),
                Purpose::Conversion,
            )?;
            after.reviewer.findings();
            Ok(Mover {
                envelope: original,
                after,
                before: None,
            })
        };
        let agent = || Proof::new(&envelope, release, by(Profile::Agent), Purpose::Findings);
        let xsd = || Reviewer::new(schema, &stream.out, by(Profile::Xsd), Purpose::Findings);
        let is_for_agent = options.write.dialect == Dialect::Agent;
        Ok(Self {
            output,
            mover: original.map(mover).transpose()?,
            is_own_proof: options.write.format == Format::Xml && !is_for_agent,
            agent: is_for_agent.then(agent).transpose()?,
            xsd: options.checks_xsd.then(xsd).transpose()?,
            stream,
            remarks,
        })
    }

    /// Adds an item.
    pub fn write(&mut self, item: &D::Item) -> Result<(), Error> {
        let start = self.stream.out.len();
        match self.moved(item)? {
            Moved::Unchanged if self.stream.out.len() > start => {}
            Moved::Unchanged => self.add(item, start)?,
            Moved::Changed(item) => self.add(&item, start)?,
            Moved::Dropped => self.stream.out.truncate(start),
        }
        if let Some(xsd) = &mut self.xsd {
            xsd.item(&self.stream.out[start..])?;
        }
        if self.stream.out.len() >= FLUSH_AT {
            self.output.write_all(self.stream.out.as_bytes())?;
            self.stream.out.clear();
        }
        Ok(())
    }

    /// Where the output is its own proof, this leaves the text of the item as it came in the stream.
    fn moved(&mut self, item: &D::Item) -> Result<Moved<D::Item>, Error> {
        let Some(mover) = &mut self.mover else {
            return Ok(Moved::Unchanged);
        };
        let (unit, written) = if self.is_own_proof {
            let start = self.stream.out.len();
            self.stream.item(item)?;
            (
                mover.after.reviewer.item(&self.stream.out[start..])?,
                &mut self.stream,
            )
        } else {
            (mover.after.item::<D>(item)?, &mut mover.after.stream)
        };
        let unwritten = std::mem::take(&mut written.lost);
        Ok(mover.conclude(item, unit, unwritten, &mut self.remarks))
    }

    /// Writes the item in the place of whatever follows `start`.
    fn add(&mut self, item: &D::Item, start: usize) -> Result<(), Error> {
        if let Some(agent) = &mut self.agent {
            agent.item::<D>(item)?;
        }
        self.stream.out.truncate(start);
        self.stream.item(item)?;
        self.remarks.unwritten.append(&mut self.stream.lost);
        Ok(())
    }

    /// Those that have come up since the last call.
    pub fn remarks(&mut self) -> Remarks {
        Remarks {
            of_agent: self
                .agent
                .as_mut()
                .map(|agent| agent.reviewer.findings())
                .unwrap_or_default(),
            of_xsd: self
                .xsd
                .as_mut()
                .map(Reviewer::findings)
                .unwrap_or_default(),
            ..std::mem::take(&mut self.remarks)
        }
    }

    /// For a caller who has seen enough of what the XSD says.
    pub fn stop_checking_xsd(&mut self) {
        self.xsd = None;
    }

    /// Ends the document, and gives the last remarks.
    pub fn finish(mut self) -> Result<Remarks, Error> {
        let start = self.stream.out.len();
        self.stream.finish();
        if let Some(xsd) = &mut self.xsd {
            xsd.finish(&self.stream.out[start..])?;
        }
        if let Some(agent) = &mut self.agent {
            agent.finish()?;
        }
        self.output.write_all(self.stream.out.as_bytes())?;
        self.output.flush()?;
        Ok(self.remarks())
    }
}
