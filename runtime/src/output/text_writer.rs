//! Writes a document as three kinds of text: its head, each item, and its tail.

use super::json::document::JsonDocument;
use super::json::value::Child;
use super::losses::Loss;
use super::set_aside::{ItemLayout, ListContext, Runs};
use super::target::Target;
use super::unknown_item::for_agent;
use super::xml::document::XmlDocument;
use super::xml::markup::{MULTILINE, Xml};
use crate::schema::arrangement::Step;
use crate::schema::class::{Class, Type};
use crate::schema::document::Schema;
use crate::schema::field_index::FieldIndex;
use crate::typed::kept::Placed;
use crate::typed::traits::{Record, Value, View};
use crate::value::error::Error;
use crate::value::finding::{Finding, Severity, id, item_id};
use crate::value::options::{Dialect, Format, WriteOptions};
use crate::value::release::Release;
use crate::value::text::is_blank;

/// What to do about content that the format cannot hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Such content is an error.
    Strict,
    /// Such content is left out, and listed.
    Lossy,
    /// As `Lossy`, for a text that will be validated. No other fault is mended on the way.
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

    fn runs(&mut self) -> &mut Runs {
        match self {
            Self::Xml(document) => &mut document.writer.runs,
            Self::Json(document) => &mut document.writer.runs,
        }
    }
}

pub struct TextWriter {
    mode: Mode,
    dialect: Dialect,
    /// What has been left out.
    pub lost: Vec<Finding>,
    schema: &'static Schema,
    document: Document,
    is_one_line: bool,
    /// The class and the field of the list that items are written for.
    list: Option<(&'static Class, FieldIndex)>,
    /// The path of the element that the items are in. It is empty for a bare item.
    list_path: String,
    /// The text that is ready to go out.
    pub out: String,
}

impl TextWriter {
    /// Creates a writer. Without a release, it writes no namespace and uses the newest forms.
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
            grammar: schema.grammar,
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
            list: schema.bare_list().map(|list| (schema.root, list)),
            list_path: String::new(),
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

    /// Prepares for the items of one list, in the place of [`head`](Self::head). For XML, `out`
    /// then has the start tags that lead to them.
    pub fn inside(mut self, list: &ListContext) -> Self {
        self.list = Some((list.owner, list.field));
        for ancestor in &list.ancestors {
            self.list_path.extend(["/", &ancestor.name]);
        }
        match &mut self.document {
            Document::Xml(document) => {
                for ancestor in &list.ancestors {
                    document.writer.enter(ancestor);
                }
                self.out = std::mem::take(&mut document.writer.xml.out);
            }
            // JSON leaves out the root's declarations, and has those of the root's list apart from
            // the items.
            Document::Json(_) if self.schema.root_list().is_some() => {}
            Document::Json(document) => {
                for ancestor in list.ancestors.iter().skip(1) {
                    document.enter(ancestor);
                }
            }
        }
        self
    }

    /// As [`head`](Self::head), with a placeholder for each of the `runs`.
    pub fn head_with_runs(&mut self, record: &dyn Record, runs: Runs) -> Result<(), Error> {
        *self.document.runs() = runs;
        self.head(record)?;
        if let Some(root_list) = self.schema.root_list_field() {
            for run in self.document.runs().take_next(root_list) {
                match &mut self.document {
                    Document::Xml(document) => document.add_run(&run, &mut self.out),
                    Document::Json(document) => document.add(run.into(), &mut self.out),
                }
            }
        }
        if self.document.runs().is_empty() {
            return Ok(());
        }
        Err(Error::Unwritable(format!(
            "an element around some {} is no longer in the document",
            self.schema.noun.several
        )))
    }

    /// Writes the document up to its first item.
    pub fn head(&mut self, record: &dyn Record) -> Result<(), Error> {
        match &mut self.document {
            Document::Xml(document) => self.out = document.head(self.schema.root_name, record),
            Document::Json(document) => document.head(record, &mut self.out),
        }
        if let Some(wrapper) = self.schema.root_list_wrapper() {
            self.list_path = format!("/{}/{wrapper}", self.schema.root_name);
        }
        self.account_for_losses(None)
    }

    /// Writes one item. After an error, none of it is in the output.
    pub fn item(&mut self, item: &impl Value) -> Result<(), Error> {
        self.viewed_item(item.member(), item.view())
    }

    pub fn viewed_item(&mut self, member: usize, view: View<'_>) -> Result<(), Error> {
        if let Some(item) = self.render_item(member, view)?
            && let Document::Json(document) = &mut self.document
        {
            document.add(item, &mut self.out);
        }
        Ok(())
    }

    /// Makes `out` the text of one item, without what separates it from other items.
    pub fn item_alone(&mut self, member: usize, view: View<'_>) -> Result<ItemLayout, Error> {
        self.out.clear();
        if let (Document::Json(document), View::Record(record)) = (&mut self.document, view)
            && let Some((owner, list)) = self.list
            && step_of(owner, list).is_named_by_kind()
            && let Some(layout) = document.print_plain_item(record, owner, &mut self.out)
        {
            return Ok(layout);
        }
        if let Some(item) = self.render_item(member, view)?
            && let Document::Json(document) = &self.document
        {
            return Ok(document.print_alone(item, &mut self.out));
        }
        let indentation = self.out.len() - self.out.trim_start().len();
        self.out.drain(..indentation);
        Ok(ItemLayout {
            group: String::new(),
            is_flat: true,
        })
    }

    /// Writes one item. XML is appended to `out` at once. JSON is returned, since its place depends
    /// on its name.
    fn render_item(&mut self, member: usize, view: View<'_>) -> Result<Option<Child>, Error> {
        match (view, self.schema.root_list_field().map(|field| field.ty)) {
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

    /// Whether nothing could be written, as happens to a bare item whose name the format cannot
    /// hold.
    pub fn is_blank(&self) -> bool {
        is_blank(&self.out)
    }

    fn is_for_agent(&self) -> bool {
        self.dialect == Dialect::Agent && self.mode != Mode::Verbatim
    }

    fn write_item(&mut self, member: usize, view: View<'_>) -> Result<Option<Child>, Error> {
        let Some((owner, list)) = self.list else {
            return Err(Error::Unwritable(format!(
                "the {} of this document are not written one at a time",
                self.schema.noun.several
            )));
        };
        let step = step_of(owner, list);
        match &mut self.document {
            Document::Xml(document) => {
                let start = self.out.len();
                document.add(step, (member, view), owner, &mut self.out);
                let outcome = self
                    .check_adapter_line(start)
                    .and_then(|()| self.account_for_losses(Some(view)));
                outcome.inspect_err(|_| self.out.truncate(start))?;
                Ok(None)
            }
            Document::Json(document) => {
                let item =
                    document
                        .writer
                        .value(step, (member, view), None, owner, &Placed::default());
                self.account_for_losses(Some(view))?;
                Ok(Some(item))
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

    /// Turns the losses in the `item` just written, or in the envelope, into findings or into an
    /// error.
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
            let list_path = if item.is_some() { &self.list_path } else { "" };
            self.lost.push(Finding {
                rule: id::INVALID_VALUE,
                severity: Severity::Error,
                message: loss.cause,
                hint: None,
                position: None,
                path: format!("{list_path}{}", loss.path),
                asset_id: item.and_then(|item| self.id_of(item)).map(item_id),
                excerpt: None,
                subject: None,
                fix: None,
            });
        }
        Ok(())
    }

    fn id_of<'a>(&self, item: View<'a>) -> Option<&'a str> {
        let name = self.schema.item_lists.as_ref()?.id;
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

/// The step that writes the items of a `list`.
fn step_of(owner: &'static Class, list: FieldIndex) -> Step {
    let field = &owner.fields[list];
    Step {
        index: list,
        field,
        route: &field.routes[0],
    }
}
