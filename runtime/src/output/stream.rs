//! A document as three kinds of text: its head, each item, and its tail.

use std::collections::HashMap;

use super::json::record::JsonWriter;
use super::json::value::{HOLE, Json, print_key, separate};
use super::target::{Name, Target};
use super::unknown_item;
use super::xml::markup::{MULTILINE, Xml};
use super::xml::record::XmlWriter;
use crate::input::json::keys::{JSON_VERSION, SCHEMA_VERSION};
use crate::schema::arrangement::Step;
use crate::schema::class::Type;
use crate::schema::document::Schema;
use crate::typed::kept::Placed;
use crate::typed::traits::{Record, View};
use crate::value::error::Error;
use crate::value::finding::{Finding, Severity, id, item_id};
use crate::value::names::{XSI_NAMESPACE, split_name};
use crate::value::options::{Dialect, Format, WriteOptions};
use crate::value::raw::Attribute;
use crate::value::release::Release;

/// The depth of the streamed list in a JSON document.
const LIST_DEPTH: usize = 2;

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

/// The items of a JSON document so far.
#[derive(Default)]
struct Groups {
    /// For version 2 the text that waits in the array of each type; for version 1, one empty entry.
    texts: Vec<String>,
    by_name: HashMap<String, usize>,
}

enum Writer {
    Xml(XmlWriter),
    Json(JsonWriter, Groups),
}

pub struct Stream {
    mode: Mode,
    dialect: Dialect,
    /// What has been left out.
    pub lost: Vec<Finding>,
    schema: &'static Schema,
    release: Release,
    writer: Writer,
    is_one_line: bool,
    tail: String,
    /// The text that is ready to go out.
    pub out: String,
}

impl Stream {
    /// Without a release there is no namespace, and the forms are the newest.
    pub fn new(schema: &'static Schema, release: Option<Release>, options: &WriteOptions, mode: Mode) -> Self {
        let forms = release.unwrap_or(schema.newest());
        let target =
            Target { release: schema.set_of(forms), dialect: options.dialect, is_verbatim: mode == Mode::Verbatim };
        let writer = if options.format == Format::Xml {
            let namespace = release.map(|release| schema.namespace(release)).unwrap_or_default();
            Writer::Xml(XmlWriter {
                xml: Xml::new(namespace, options.one_line),
                target,
                streamed: schema.stream_field(),
                hole: None,
            })
        } else {
            let mut xml = Xml::new(schema.namespace(forms), false);
            xml.bindings.require(0, "", None);
            Writer::Json(
                JsonWriter {
                    xml,
                    target,
                    is_version_2: options.format == Format::JsonV2,
                    streamed: schema.stream_field(),
                    on_stream: None,
                    raw_depth: 0,
                },
                Groups::default(),
            )
        };
        Self {
            mode,
            dialect: options.dialect,
            lost: Vec::new(),
            schema,
            release: forms,
            writer,
            is_one_line: options.one_line,
            tail: String::new(),
            out: String::new(),
        }
    }

    /// Keeps the release's forms, and writes them in no namespace.
    pub fn without_namespace(mut self) -> Self {
        if let Writer::Xml(writer) = &mut self.writer {
            writer.xml = Xml::new(String::new(), self.is_one_line);
        }
        self
    }

    fn depth(&self, depth: usize) -> Option<usize> {
        (!self.is_one_line).then_some(depth)
    }

    /// Deals with the losses in the `item` just written, or in the envelope.
    fn check(&mut self, item: Option<View<'_>>) -> Result<(), Error> {
        let (Writer::Xml(XmlWriter { xml, .. }) | Writer::Json(JsonWriter { xml, .. }, _)) = &mut self.writer;
        for loss in xml.losses.take() {
            if self.mode == Mode::Strict {
                return Err(Error::Unwritable(format!(
                    "{}: {}",
                    if loss.path.is_empty() { "/" } else { &loss.path },
                    loss.cause
                )));
            }
            let envelope = match self.schema.stream_wrapper() {
                Some(wrapper) if item.is_some() && !self.tail.is_empty() => {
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
                if let (_, View::Text(id)) = record.slot(field).get(0)? { Some(id) } else { None }
            }
            _ => None,
        }
    }

    fn step(&self) -> Option<Step> {
        let field = self.schema.stream_field()?;
        Some(Step { index: self.schema.stream.as_ref()?.field, field, route: &field.routes[0] })
    }

    /// Writes the document up to its first item.
    pub fn head(&mut self, document: &dyn Record) -> Result<(), Error> {
        let (name, depth) = (Name::new(self.schema.root_name, None), self.depth(0));
        match &mut self.writer {
            Writer::Xml(writer) => {
                writer.xml.out.push_str(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
                writer.xml.new_line();
                writer.record(name, document, None);
                self.out = std::mem::take(&mut writer.xml.out);
                if let Some(hole) = writer.hole.take() {
                    self.tail = self.out.split_off(hole.out.len());
                    writer.xml = Xml { out: String::new(), losses: std::mem::take(&mut writer.xml.losses), ..hole };
                }
            }
            Writer::Json(writer, _) => {
                let Json::Object(members) =
                    writer.record(name, document, None, &without_schema_hints(Placed::own(document), self.schema))
                else {
                    return Ok(());
                };
                let envelope = json_envelope(self.schema, members, self.release, writer.is_version_2);
                envelope.print(&mut self.out, depth);
                if let Some(hole) = self.out.find(HOLE) {
                    self.tail = self.out.split_off(hole).split_off(1);
                    self.out.push(if writer.is_version_2 { '{' } else { '[' });
                    if let Some(preface) = &writer.on_stream {
                        let mut text = String::new();
                        preface.print(&mut text, None);
                        self.out.push_str(if writer.is_version_2 { &text[1..text.len() - 1] } else { &text });
                    }
                }
            }
        }
        self.check(None)
    }

    /// Writes one item. After an error, none of it is in the output.
    pub fn item(&mut self, (member, view): (usize, View<'_>)) -> Result<(), Error> {
        match (view, self.schema.stream_field().map(|field| field.ty)) {
            (View::Element(element), Some(Type::Group(known))) if self.is_for_agent() => {
                self.write_item((member, View::Element(&unknown_item::for_agent(element, known))))
            }
            _ => self.write_item((member, view)),
        }
    }

    fn is_for_agent(&self) -> bool {
        self.dialect == Dialect::Agent && self.mode != Mode::Verbatim
    }

    fn write_item(&mut self, value: (usize, View<'_>)) -> Result<(), Error> {
        let is_adapter_line = self.is_for_agent() && self.is_one_line;
        let (Some(step), root, depth) = (self.step(), self.schema.root, self.depth(LIST_DEPTH + 1)) else {
            return Ok(());
        };
        let writer = match &mut self.writer {
            Writer::Json(writer, _) => writer,
            Writer::Xml(writer) => {
                let before = self.out.len();
                writer.xml.out = std::mem::take(&mut self.out);
                if writer.xml.depth > 0 {
                    writer.xml.new_line();
                }
                writer.value(step, value, root, &Placed::default());
                self.out = std::mem::take(&mut writer.xml.out);
                if is_adapter_line && self.out[before..].contains(MULTILINE) {
                    self.out.truncate(before);
                    writer.xml.losses.take();
                    return Err(Error::Unwritable(format!("an adapter's line cannot hold a name with `{MULTILINE}`")));
                }
                return self.check(Some(value.1)).inspect_err(|_| self.out.truncate(before));
            }
        };
        let child = writer.value(step, value, None, root, &Placed::default());
        self.check(Some(value.1))?;
        let is_bare = self.tail.is_empty();
        let Writer::Json(writer, groups) = &mut self.writer else { return Ok(()) };
        if is_bare {
            Json::Object(vec![(child.name, child.value)]).print(&mut self.out, depth.and(Some(0)));
        } else if writer.is_version_2 {
            // The first type's array stays open, so a document of one type is never held back.
            let known = groups.by_name.get(&child.name).copied();
            let index = known.unwrap_or(groups.texts.len());
            let inner = depth.map(|depth| depth + 1);
            if known.is_none() {
                groups.by_name.insert(child.name.clone(), index);
                groups.texts.push(String::new());
            }
            let out = if index == 0 { &mut self.out } else { &mut groups.texts[index] };
            if known.is_none() {
                separate(out, index == 0 && writer.on_stream.is_none(), depth);
                print_key(out, &child.name, depth);
                out.push('[');
            }
            separate(out, known.is_none(), inner);
            child.value.print(out, inner);
        } else {
            separate(&mut self.out, groups.texts.is_empty() && writer.on_stream.is_none(), depth);
            groups.texts.resize(1, String::new());
            Json::Object(vec![(child.name, child.value)]).print(&mut self.out, depth);
        }
        Ok(())
    }

    /// Writes what follows the last item.
    pub fn finish(&mut self) {
        let (inner, outer) = (self.depth(LIST_DEPTH + 1), self.depth(LIST_DEPTH));
        if let Writer::Json(writer, groups) = &self.writer
            && !self.tail.is_empty()
        {
            for text in groups.texts.iter().filter(|_| writer.is_version_2) {
                self.out.push_str(text);
                separate(&mut self.out, true, inner);
                self.out.push(']');
            }
            separate(&mut self.out, true, outer.filter(|_| !groups.texts.is_empty()));
            self.out.push(if writer.is_version_2 { '}' } else { ']' });
        }
        self.out.push_str(&self.tail);
        self.out.extend((!self.is_one_line).then_some('\n'));
    }
}

/// Without what a root has only for XML's sake: declarations, and where the standard's XSD is.
fn without_schema_hints<'a>(own: Placed<'a>, schema: &Schema) -> Placed<'a> {
    let is_instance = |attribute: &Attribute, local: &str| {
        attribute.namespace.as_deref() == Some(XSI_NAMESPACE) && split_name(&attribute.name).1 == local
    };
    let names_a_type = own.attributes().any(|attribute| is_instance(attribute, "type"));
    own.without_attributes(|attribute| {
        let mut namespaces = attribute.value.split_whitespace().step_by(2);
        let is_own_location = is_instance(attribute, "schemaLocation") && namespaces.all(|uri| schema.owns(uri));
        is_own_location || (attribute.declared_prefix().is_some() && !names_a_type)
    })
}

/// Adds what the agent's JSON says of itself, and what it puts in every header.
fn json_envelope(schema: &Schema, mut members: Vec<(String, Json)>, release: Release, is_version_2: bool) -> Json {
    let version = || (SCHEMA_VERSION.to_owned(), Json::Text(release.to_string()));
    let header = members.iter_mut().find_map(|(name, value)| match value {
        Json::Object(header) if schema.is_header(name) => Some(header),
        _ => None,
    });
    if let (Some(header), Some(stream)) = (header, &schema.stream) {
        let absent = stream.json_header_flags.iter().filter(|flag| header.iter().all(|(name, _)| name != **flag));
        let flags: Vec<(String, Json)> =
            absent.map(|flag| ((*flag).to_owned(), Json::Literal("false".to_owned()))).collect();
        header.extend(flags.into_iter().chain([version()]));
    }
    let own = [(JSON_VERSION.to_owned(), Json::Literal(if is_version_2 { "2" } else { "1" }.to_owned())), version()];
    Json::Object(vec![(schema.root_name.to_owned(), Json::Object(own.into_iter().chain(members).collect()))])
}
