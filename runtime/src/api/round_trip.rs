//! Validates the items of one list, by writing each as XML and reading that back.

use std::io;

use super::convert::{unbounded, verbatim};
use crate::output::set_aside::ListContext;
use crate::output::text_writer::{Mode, TextWriter};
use crate::schema::document::Schema;
use crate::typed::traits::Value;
use crate::validate::engine::driver::{Engine, Purpose, Segment};
use crate::value::error::Error;
use crate::value::finding::Finding;
use crate::value::options::{Profile, ReadOptions};
use crate::value::release::Release;

/// A writer and a reader that both stand inside a list.
pub struct RoundTrip {
    pub writer: TextWriter,
    pub reader: Engine,
    /// The path of the list in the real document. The reader sees a document with this list alone.
    list_path: String,
}

impl RoundTrip {
    pub fn new(
        schema: &'static Schema,
        list: &ListContext,
        release: Release,
        profile: Profile,
        purpose: Purpose,
    ) -> Result<Self, Error> {
        let writer =
            TextWriter::new(schema, Some(release), &verbatim(profile), Mode::Verbatim).inside(list);
        let options = ReadOptions::new()
            .profile(profile)
            .release(release)
            .forget_ids(true);
        let mut reader = Engine::new(schema, &unbounded(options), purpose);
        reader.supply(&writer.out);
        reader.advance(&mut io::empty())?;
        reader.findings.clear();
        Ok(Self {
            writer,
            reader,
            list_path: list.path.clone(),
        })
    }

    /// Writes an item and validates it. What XML cannot hold of it is left in `writer.lost`.
    ///
    /// Returns `None` if the release lacks the whole item, or if nothing of it could be written.
    pub fn item(&mut self, item: &impl Value) -> Result<Option<Segment>, Error> {
        self.writer.lost.clear();
        self.writer.item_alone(item.member(), item.view())?;
        self.reader.validate_supplied_item(&self.writer.out)
    }

    /// The findings since the last call, with their paths in the real document.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        let mut findings = std::mem::take(&mut self.reader.findings);
        for finding in &mut findings {
            finding.position = None;
            let steps_to_list = self.list_path.matches('/').count();
            if let Some((end, _)) = finding.path.match_indices('/').nth(steps_to_list) {
                finding.path.replace_range(..end, &self.list_path);
            }
        }
        findings
    }
}
