//! Writes a whole document, one item at a time, or a bare item.

use std::fmt;
use std::io::Write;
use std::marker::PhantomData;

use crate::output::draft::Draft;
use crate::output::text_writer::{Mode, TextWriter};
use crate::schema::class::Type;
use crate::typed::traits::{Root, Slot, Value, View, occurrences};
use crate::value::conversion::Conversion;
use crate::value::error::Error;
use crate::value::options::WriteOptions;
use crate::value::release::Release;

/// Text is handed to the output once there is this much.
const FLUSH_AT: usize = 64 << 10;

/// Writes the items of a document one at a time.
///
/// JSON version 2 groups items by type, so the items of all types but the first are held until
/// `finish`.
pub struct Writer<W, D> {
    output: W,
    draft: Draft,
    document: PhantomData<fn(D)>,
}

impl<W, D> fmt::Debug for Writer<W, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}

impl<W: Write, D: Root> Writer<W, D> {
    /// Begins with `document` and the items that it has.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn new(output: W, document: &D, options: &WriteOptions) -> Result<Self, Error> {
        let draft = Draft::new(document, document.own_release(), options, Mode::Strict)?;
        let mut writer = Self {
            output,
            draft,
            document: PhantomData,
        };
        document
            .items()
            .iter()
            .try_for_each(|item| writer.write(item))?;
        Ok(writer)
    }

    /// Adds an item.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`] if the item has something that the format cannot hold, in which case
    /// none of it is written. [`Error::Io`] if the output fails.
    pub fn write(&mut self, item: &D::Item) -> Result<(), Error> {
        self.draft.item(item)?;
        if let Some(text) = self.draft.ready().filter(|text| text.len() >= FLUSH_AT) {
            self.output.write_all(text.as_bytes())?;
            text.clear();
        }
        Ok(())
    }

    /// Ends the document, and gives the output back. Without this the document is cut short.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the output fails.
    pub fn finish(mut self) -> Result<W, Error> {
        self.output.write_all(self.draft.finish().out.as_bytes())?;
        self.output.flush()?;
        Ok(self.output)
    }
}

/// Writes a whole document.
pub fn write_document<D: Root>(
    output: &mut dyn Write,
    document: &D,
    options: &WriteOptions,
) -> Result<(), Error> {
    Writer::new(output, document, options)?.finish().map(drop)
}

/// A whole document as text.
pub fn document_to_string<D: Root>(document: &D, options: &WriteOptions) -> Result<String, Error> {
    Ok(render_document(document, document.own_release(), options, Mode::Strict)?.out)
}

/// A whole document as text, without what the format cannot hold.
pub fn document_to_string_lossy<D: Root>(
    document: &D,
    options: &WriteOptions,
) -> Result<Conversion<String>, Error> {
    render_document(document, document.own_release(), options, Mode::Lossy).map(with_losses)
}

/// A bare item as text.
pub fn item_to_string<D: Root>(item: &dyn Slot, options: &WriteOptions) -> Result<String, Error> {
    let writer = TextWriter::new(D::schema(), options.release, options, Mode::Strict);
    Ok(render_item(writer, item)?.out)
}

/// A bare item as text, without what the format cannot hold.
pub fn item_to_string_lossy<D: Root>(
    item: &dyn Slot,
    options: &WriteOptions,
) -> Result<Conversion<String>, Error> {
    let writer = TextWriter::new(D::schema(), options.release, options, Mode::Lossy);
    render_item(writer, item).map(with_losses)
}

fn with_losses(writer: TextWriter) -> Conversion<String> {
    Conversion {
        value: writer.out,
        lost: writer.lost,
        lacking: Vec::new(),
    }
}

pub(crate) fn render_document<D: Root>(
    document: &D,
    release: Release,
    options: &WriteOptions,
    mode: Mode,
) -> Result<TextWriter, Error> {
    let mut draft = Draft::new(document, release, options, mode)?;
    for item in document.items() {
        draft.item(item)?;
    }
    Ok(draft.finish())
}

pub(crate) fn render_item(mut writer: TextWriter, item: &dyn Slot) -> Result<TextWriter, Error> {
    for (member, view) in occurrences(item) {
        writer.viewed_item(member, view)?;
    }
    writer.finish();
    Ok(writer)
}

/// The name of the item's element.
pub fn item_name<D: Root>(item: &D::Item) -> &str {
    match (
        item.view(),
        D::schema().root_list_field().map(|field| field.ty),
    ) {
        (View::Element(element), _) => &element.name,
        (_, Some(Type::Group(group))) => group
            .members
            .get(item.member())
            .map_or("", |member| member.name),
        _ => "",
    }
}
