//! Writing: a whole document, one asset at a time, or a bare asset.

use std::io::Write;
use std::marker::PhantomData;

use crate::output::Stream;
use crate::schema::Type;
use crate::typed::{Root, Value, View};
use crate::{Error, WriteOptions};

/// Text is handed to the output once there is this much.
const FLUSH_AT: usize = 64 << 10;

/// Writes the assets of a document one at a time.
///
/// JSON version 2 groups assets by type, so those of all types but the first wait for `finish`.
pub struct Writer<W, D> {
    output: W,
    stream: Stream,
    document: PhantomData<fn(D)>,
}

impl<W: Write, D: Root> Writer<W, D> {
    /// Begins with `document` and the assets that it has.
    pub fn new(output: W, document: &D, options: &WriteOptions) -> Result<Self, Error> {
        let mut writer = Self {
            output,
            stream: Stream::new(D::schema(), Some(document.release()), options, false),
            document: PhantomData,
        };
        writer.stream.head(document)?;
        document.items().iter().try_for_each(|item| writer.write(item))?;
        Ok(writer)
    }

    /// Adds an asset.
    pub fn write(&mut self, asset: &D::Item) -> Result<(), Error> {
        self.stream.item((asset.member(), asset.view()))?;
        if self.stream.out.len() >= FLUSH_AT {
            self.output.write_all(self.stream.out.as_bytes())?;
            self.stream.out.clear();
        }
        Ok(())
    }

    /// Ends the document, and gives the output back. Without this the document is cut short.
    pub fn finish(mut self) -> Result<W, Error> {
        self.stream.finish();
        self.output.write_all(self.stream.out.as_bytes())?;
        self.output.flush()?;
        Ok(self.output)
    }
}

/// Writes a whole document.
pub fn write_document<D: Root>(output: &mut dyn Write, document: &D, options: &WriteOptions) -> Result<(), Error> {
    Writer::new(output, document, options)?.finish().map(drop)
}

/// A whole document as text.
pub fn document_to_string<D: Root>(document: &D, options: &WriteOptions) -> Result<String, Error> {
    render_document(Stream::new(D::schema(), Some(document.release()), options, false), document)
}

/// A bare asset as text.
pub fn item_to_string<D: Root>(item: &D::Item, options: &WriteOptions) -> Result<String, Error> {
    render_item(Stream::new(D::schema(), options.release, options, false), item)
}

pub(crate) fn render_document<D: Root>(mut stream: Stream, document: &D) -> Result<String, Error> {
    stream.head(document)?;
    for item in document.items() {
        stream.item((item.member(), item.view()))?;
    }
    stream.finish();
    Ok(stream.out)
}

pub(crate) fn render_item(mut stream: Stream, item: &impl Value) -> Result<String, Error> {
    stream.item((item.member(), item.view()))?;
    stream.finish();
    Ok(stream.out)
}

/// The name of the item's element.
pub fn item_name<D: Root>(item: &D::Item) -> &str {
    match (item.view(), D::schema().stream_field().map(|field| field.ty)) {
        (View::Element(element), _) => &element.name,
        (_, Some(Type::Group(group))) => group.members.get(item.member()).map_or("", |member| member.name),
        _ => "",
    }
}
