//! A document that is being written, and that may turn out to be one bare item.

use super::text_writer::{Mode, TextWriter};
use crate::typed::notes::BARE_NOTE;
use crate::typed::traits::{Root, Slot, Value, View};
use crate::value::error::Error;
use crate::value::options::WriteOptions;
use crate::value::release::Release;

/// A document that was read from a bare item has no header, so it would be invalid as a document.
/// It is written bare again, unless it has been given an envelope or further items.
pub struct Draft {
    document: TextWriter,
    /// The text of the items without the envelope, for as long as the result may still be bare.
    bare: Option<TextWriter>,
    has_item: bool,
}

impl Draft {
    pub fn new<D: Root>(
        document: &D,
        release: Release,
        options: &WriteOptions,
        mode: Mode,
    ) -> Result<Self, Error> {
        let mut writer = TextWriter::new(D::schema(), Some(release), options, mode);
        writer.head(document)?;
        let bare_note = if has_envelope(document) {
            None
        } else {
            document.extras().note(BARE_NOTE)
        };
        let mut bare = bare_note.map(|assumed| {
            let writer = TextWriter::new(D::schema(), Some(release), options, mode);
            if assumed == release.to_string() {
                writer.without_namespace()
            } else {
                writer
            }
        });
        if let (Some(members), Some(writer)) = (&D::schema().bare, &mut bare)
            && let Some((member, view)) = only_bare_member::<D>(document.slot(members.list))
        {
            writer.viewed_item(member, view)?;
        }
        Ok(Self {
            document: writer,
            bare,
            has_item: false,
        })
    }

    pub fn item(&mut self, item: &impl Value) -> Result<(), Error> {
        self.document.item(item)?;
        if std::mem::replace(&mut self.has_item, true) {
            self.bare = None;
        }
        self.bare.as_mut().map_or(Ok(()), |bare| bare.item(item))
    }

    /// The text that is sure to be part of the output.
    pub fn ready(&mut self) -> Option<&mut String> {
        self.bare.is_none().then_some(&mut self.document.out)
    }

    pub fn finish(self) -> TextWriter {
        let mut writer = self
            .bare
            .filter(|bare| !bare.is_blank())
            .unwrap_or(self.document);
        writer.finish();
        writer
    }
}

/// The one member of a list, if it has just one and that can stand alone.
fn only_bare_member<D: Root>(list: &dyn Slot) -> Option<(usize, View<'_>)> {
    match (list.get(0)?, list.get(1)) {
        (only @ (_, View::Record(record)), None)
            if D::schema().is_bare_member(&record.element_name()) =>
        {
            Some(only)
        }
        _ => None,
    }
}

fn has_envelope<D: Root>(document: &D) -> bool {
    let streamed = D::schema().bare_list();
    let mut others = document
        .class()
        .indexed_fields()
        .map(|(index, _)| index)
        .filter(|field| Some(*field) != streamed);
    !document.extras().is_empty() || others.any(|field| document.slot(field).get(0).is_some())
}
