//! A document as three kinds of text: its head, each item, and its tail.

use super::json::document::JsonDocument;
use super::losses::Loss;
use super::target::Target;
use super::unknown_item::for_agent;
use super::xml::document::XmlDocument;
use super::xml::markup::{MULTILINE, Xml};
use crate::schema::arrangement::Step;
use crate::schema::class::Type;
use crate::schema::document::Schema;
use crate::typed::kept::Placed;
use crate::typed::traits::{Record, Value, View};
use crate::value::error::Error;
use crate::value::finding::{Finding, Severity, id, item_id};
use crate::value::options::{Dialect, Format, WriteOptions};
use crate::value::release::Release;
use crate::value::text::is_blank;

/// What is done about faults on the way out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// What the format cannot hold is an error.
    Strict,
    /// It is left out, and listed.
    Lossy,
    /// As `Lossy`, and for validating the text, so no fault is mended.
    Verbatim,
}

enum Document {
    Xml(XmlDocument),
    Json(JsonDocument),
}

impl Document {
    fn take_losses(&mut self) -> Vec<Loss> {
        match self {
            Self::Xml(document) => document.writer.xml.losses.take(),
            Self::Json(document) => document.writer.raw.xml.losses.take(),
        }
    }

    fn is_bare(&self) -> bool {
        match self {
            Self::Xml(document) => document.tail.is_empty(),
            Self::Json(document) => document.tail.is_empty(),
        }
    }
}

pub struct Stream {
    mode: Mode,
    dialect: Dialect,
    /// What has been left out.
    pub lost: Vec<Finding>,
    schema: &'static Schema,
    document: Document,
    is_one_line: bool,
    /// The text that is ready to go out.
    pub out: String,
}

impl Stream {
    /// Without a release there is no namespace, and the forms are the newest.
    pub fn new(
        schema: &'static Schema,
        release: Option<Release>,
        options: &WriteOptions,
        mode: Mode,
    ) -> Self {
        let forms = release.unwrap_or(schema.newest());
        let target = Target {
            release: schema.set_of(forms),
            dialect: options.dialect,
            is_verbatim: mode == Mode::Verbatim,
            namespaces: schema.grammar.namespaces,
        };
        let document = if options.format == Format::Xml {
            Document::Xml(XmlDocument::new(schema, release, target, options.one_line))
        } else {
            Document::Json(JsonDocument::new(schema, forms, target, options))
        };
        Self {
            mode,
            dialect: options.dialect,
            lost: Vec::new(),
            schema,
            document,
            is_one_line: options.one_line,
            out: String::new(),
        }
    }

    /// Keeps the release's forms, and writes them in no namespace.
    pub fn without_namespace(mut self) -> Self {
        if let Document::Xml(document) = &mut self.document {
            document.writer.xml = Xml::new(String::new(), self.is_one_line);
        }
        self
    }

    /// Writes the document up to its first item.
    pub fn head(&mut self, record: &dyn Record) -> Result<(), Error> {
        match &mut self.document {
            Document::Xml(document) => self.out = document.head(self.schema.root_name, record),
            Document::Json(document) => document.head(record, &mut self.out),
        }
        self.account_for_losses(None)
    }

    /// Writes one item. After an error, none of it is in the output.
    pub fn item(&mut self, item: &impl Value) -> Result<(), Error> {
        self.viewed_item(item.member(), item.view())
    }

    pub fn viewed_item(&mut self, member: usize, view: View<'_>) -> Result<(), Error> {
        match (view, self.schema.stream_field().map(|field| field.ty)) {
            (View::Record(record), Some(Type::Group(known))) => {
                self.write_item(known.member_of(record.class(), member), view)
            }
            (View::Element(element), Some(Type::Group(known))) if self.is_for_agent() => {
                self.write_item(member, View::Element(&for_agent(element, known)))
            }
            _ => self.write_item(member, view),
        }
    }

    /// Writes what follows the last item.
    pub fn finish(&mut self) {
        match &self.document {
            Document::Xml(document) => self.out.push_str(&document.tail),
            Document::Json(document) => document.finish(&mut self.out),
        }
        if !self.is_one_line {
            self.out.push('\n');
        }
    }

    /// Whether nothing could be written, as of a bare item whose very name the format cannot hold.
    pub fn is_blank(&self) -> bool {
        is_blank(&self.out)
    }

    fn is_for_agent(&self) -> bool {
        self.dialect == Dialect::Agent && self.mode != Mode::Verbatim
    }

    fn write_item(&mut self, member: usize, view: View<'_>) -> Result<(), Error> {
        let Some(list) = self.schema.bare_list() else {
            return Err(Error::Unwritable(format!(
                "the {} of this document are not written one at a time",
                self.schema.noun.several
            )));
        };
        let root = self.schema.root;
        let field = &root.fields[list];
        let step = Step {
            index: list,
            field,
            route: &field.routes[0],
        };
        match &mut self.document {
            Document::Xml(document) => {
                let start = self.out.len();
                document.add(step, (member, view), root, &mut self.out);
                let verdict = self
                    .check_adapter_line(start)
                    .and_then(|()| self.account_for_losses(Some(view)));
                verdict.inspect_err(|_| self.out.truncate(start))
            }
            Document::Json(document) => {
                let item =
                    document
                        .writer
                        .value(step, (member, view), None, root, &Placed::default());
                self.account_for_losses(Some(view))?;
                if let Document::Json(document) = &mut self.document {
                    document.add(item, &mut self.out);
                }
                Ok(())
            }
        }
    }

    /// Refuses an item, written from `start` on, that the agent would take for several lines.
    fn check_adapter_line(&mut self, start: usize) -> Result<(), Error> {
        if self.is_for_agent() && self.is_one_line && self.out[start..].contains(MULTILINE) {
            self.document.take_losses();
            return Err(Error::Unwritable(format!(
                "an adapter's line cannot hold a name with `{MULTILINE}`"
            )));
        }
        Ok(())
    }

    /// Deals with the losses in the `item` just written, or in the envelope.
    fn account_for_losses(&mut self, item: Option<View<'_>>) -> Result<(), Error> {
        for loss in self.document.take_losses() {
            if self.mode == Mode::Strict {
                let path = if loss.path.is_empty() {
                    "/"
                } else {
                    &loss.path
                };
                return Err(Error::Unwritable(format!("{path}: {}", loss.cause)));
            }
            let envelope = match self.schema.stream_wrapper() {
                Some(wrapper) if item.is_some() && !self.document.is_bare() => {
                    format!("/{}/{wrapper}", self.schema.root_name)
                }
                _ => String::new(),
            };
            self.lost.push(Finding {
                rule: id::INVALID_VALUE,
                severity: Severity::Error,
                message: loss.cause,
                hint: None,
                position: None,
                path: envelope + &loss.path,
                asset_id: item.and_then(|item| self.id_of(item)).map(item_id),
                excerpt: None,
                subject: None,
            });
        }
        Ok(())
    }

    fn id_of<'a>(&self, item: View<'a>) -> Option<&'a str> {
        let name = self.schema.stream.as_ref()?.id;
        match item {
            View::Element(element) => element.attribute(name),
            View::Record(record) => {
                let field = record.class().find_field(|field| field.label() == name)?;
                if let (_, View::Text(id)) = record.slot(field).get(0)? {
                    Some(id)
                } else {
                    None
                }
            }
            _ => None,
        }
    }
}
