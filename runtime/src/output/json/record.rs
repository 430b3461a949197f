//! Writes records as the reference agent's JSON.

use super::raw::RawWriter;
use super::table::table;
use super::value::{Child, Json, Parts, text_attributes};
use crate::input::json::dotnet;
use crate::input::json::expected::takes_text_under;
use crate::input::json::keys::{OLD_TEXT_KEY, row_of, table_row};
use crate::input::json::tokens::is_json_number;
use crate::output::routing::{
    attribute_names, first_value, fitted, possible_attributes, spelling_as_read, step_with_room,
};
use crate::output::set_aside::Runs;
use crate::output::target::{Name, Target};
use crate::schema::arrangement::{Step, Steps};
use crate::schema::class::{Class, Field, Json as JsonShape, Type};
use crate::typed::kept::Placed;
use crate::typed::traits::{JsonValue, Record, Slot, View, occurrences};
use crate::value::names::split_name;
use crate::value::number::is_integer;
use crate::value::options::Dialect;
use crate::value::raw::{Element, Node};

/// Most objects have no more members than this, and most scalars no more bytes than that.
const USUAL_MEMBERS: usize = 8;
const USUAL_SCALAR_BYTES: usize = 32;

pub struct JsonWriter {
    pub raw: RawWriter,
    pub target: Target,
    pub is_version_2: bool,
    /// The field whose values are written later, one at a time.
    pub streamed: Option<&'static Field>,
    /// The raw attributes and text of the root list's wrapper, which go before its items.
    pub before_items: Option<Json>,
    pub runs: Runs,
}

/// An element whose parts are being gathered.
struct Open<'a> {
    name: Name<'a>,
    scope: usize,
    /// The number of losses before this element began.
    losses: usize,
}

/// Whether a reader that takes the text for a JSON number can hold it.
fn is_exact_number(text: &str) -> bool {
    is_json_number(text.as_bytes()) && (!is_integer(text) || text.parse::<i64>().is_ok())
}

/// Whether a text needs no escapes to be read back unchanged by a reader that tries it as XML
/// first.
fn is_plainly_text(text: &str) -> bool {
    !text.contains(['<', '\r'])
        && text
            .split_once('&')
            .is_none_or(|(_, rest)| !rest.contains(';'))
}

impl JsonWriter {
    pub(super) fn scalar(&self, field: &Field, view: View<'_>) -> Json {
        if let View::Float(number) = view
            && number.is_finite()
        {
            return Json::Literal(zmij::Buffer::new().format_finite(number).to_owned());
        }
        let mut text = String::with_capacity(USUAL_SCALAR_BYTES);
        self.target.push_scalar(&mut text, field, view);
        match view {
            View::Float(number) if number.is_infinite() => {
                Json::Text(text.replace("INF", "Infinity"))
            }
            View::Integer(_) | View::Unsigned(_) | View::Boolean(_) => Json::Literal(text),
            View::Text(_) if field.is_json_number && is_exact_number(&text) => Json::Literal(text),
            _ => Json::Text(text),
        }
    }

    /// The JSON of a field that XML has in one text, which is a scalar or a list.
    fn text(&self, field: &Field, slot: &dyn Slot) -> Option<Json> {
        let (_, first) = slot.get(0)?;
        Some(match field.list {
            Some((separator, _)) if slot.get(1).is_some() => {
                let is_vector = separator == ' '
                    && occurrences(slot)
                        .all(|(_, view)| matches!(view, View::Float(number) if number.is_finite()));
                if is_vector {
                    Json::Array(
                        occurrences(slot)
                            .map(|(_, view)| self.scalar(field, view))
                            .collect(),
                    )
                } else {
                    Json::Text(self.target.join(field, slot, separator))
                }
            }
            _ => self.scalar(field, first),
        })
    }

    /// Begins an element's parts with its declarations and attributes.
    fn open<'a>(
        &mut self,
        name: Name<'a>,
        typed: Option<(&dyn Record, &[Step])>,
        extras: &Placed<'_>,
    ) -> (Open<'a>, Parts) {
        let xml = &mut self.raw.xml;
        let open = Open {
            name,
            scope: xml.bindings.enter(),
            losses: xml.losses.mark(),
        };
        let mut parts = Parts::default();
        if name.uri.is_some() || !xml.bindings.is_default_own {
            let declaration = xml
                .bindings
                .require(open.scope, split_name(name.text).0, name.uri);
            parts.attributes.extend(text_attributes(declaration));
        }
        if let Some((record, steps)) = typed {
            self.typed_attributes(&open, record, steps, extras, &mut parts);
        }
        if !extras.is_empty() {
            self.raw_attributes(&open, typed, extras, &mut parts);
        }
        parts.value = extras
            .text()
            .filter(|text| !text.is_empty())
            .map(|text| Json::Text(text.to_owned()));
        (open, parts)
    }

    fn typed_attributes(
        &mut self,
        open: &Open<'_>,
        record: &dyn Record,
        steps: &[Step],
        extras: &Placed<'_>,
        parts: &mut Parts,
    ) {
        parts.attributes.reserve(USUAL_MEMBERS);
        for step in possible_attributes(record, steps) {
            let Some(first) = first_value(record, step, extras) else {
                continue;
            };
            let as_list = step
                .field
                .list
                .and_then(|_| self.text(step.field, record.slot(step.index)));
            let value = as_list.unwrap_or_else(|| self.scalar(step.field, first));
            if let Some(namespace) = step.route.namespace {
                let declaration = self.raw.xml.bindings.require(
                    open.scope,
                    namespace.prefix,
                    Some(namespace.uri),
                );
                parts.attributes.extend(text_attributes(declaration));
            }
            match (step.field.type_names, value) {
                (Some(namespaces), Json::Text(name)) => {
                    let pairs = self.raw.xml.bindings.type_attribute(
                        open.scope,
                        step.route.name,
                        &name,
                        namespaces,
                    );
                    parts.attributes.extend(text_attributes(pairs));
                }
                (None, Json::Text(text)) => {
                    let text = spelling_as_read(record, step.field, &text).map_or(text, Into::into);
                    parts
                        .attributes
                        .push((step.route.name.into(), Json::Text(text)));
                }
                (_, value) => parts.attributes.push((step.route.name.into(), value)),
            }
        }
    }

    fn raw_attributes(
        &mut self,
        open: &Open<'_>,
        typed: Option<(&dyn Record, &[Step])>,
        extras: &Placed<'_>,
        parts: &mut Parts,
    ) {
        let mut written = vec![open.name.text];
        if let Some((record, steps)) = typed {
            written.extend(attribute_names(record, steps));
        }
        let xml = &mut self.raw.xml;
        let pairs =
            xml.bindings
                .attributes(open.scope, &written, extras.attributes(), &mut xml.losses);
        for (name, _) in &pairs {
            let could_be_text = name == OLD_TEXT_KEY
                && typed.is_none_or(|(record, _)| takes_text_under(record.class(), name));
            let could_be_dotnets =
                typed.is_some_and(|(record, _)| dotnet::is_ambiguous(record.class(), name));
            if could_be_text || could_be_dotnets {
                parts.marked.insert(name.to_string());
            }
        }
        parts.attributes.extend(text_attributes(pairs));
    }

    fn close(&mut self, open: Open<'_>) {
        self.raw.xml.bindings.leave(open.scope);
        self.raw
            .xml
            .losses
            .prefix_paths(open.losses, open.name.text);
    }

    fn list(&self, mut parts: Parts) -> Json {
        for child in &mut parts.children {
            child.is_repeatable = true;
        }
        if self.is_version_2 {
            parts.object()
        } else {
            parts.ordered_list()
        }
    }

    pub fn record(
        &mut self,
        name: Name<'_>,
        record: &dyn Record,
        parent: Option<&Class>,
        extras: &Placed<'_>,
    ) -> Json {
        let class = record.class();
        let steps = class
            .plan()
            .arrangement(self.target.release, parent)
            .steps(Dialect::Agent);
        let steps = &*fitted(steps, record, extras);
        let (open, mut parts) = self.open(name, Some((record, &steps.attributes)), extras);
        if let Some(step) = steps.text {
            parts.value = self.own_text(record, step, parts.value.take());
        }
        for step in &steps.children {
            self.field(&mut parts, record, steps, *step);
        }
        let is_wrapper = |name: &str| {
            class
                .plan()
                .find(name.as_bytes(), |meaning| meaning.is_wrapper)
                .is_some()
        };
        self.raw.children(
            &mut parts,
            &extras.elements().collect::<Vec<&Element>>(),
            false,
            &is_wrapper,
        );
        self.close(open);
        match class.json {
            JsonShape::List => self.list(parts),
            JsonShape::Table
                if record.extras().elements().next().is_none() && parts.value.is_none() =>
            {
                let rows = parts.children.iter().map(|child| &child.value);
                if let Some(table) =
                    table_row(class).and_then(|row| table(row, rows, record.json_value()))
                {
                    parts.value = Some(table);
                    parts.children = Vec::new();
                }
                parts.object()
            }
            _ => parts.object(),
        }
    }

    /// The `value` of a record. Its `raw` text stands in if it has no typed one.
    pub(super) fn own_text(
        &mut self,
        record: &dyn Record,
        step: Step,
        raw: Option<Json>,
    ) -> Option<Json> {
        let slot = record.slot(step.index);
        let typed = match (slot.get(0), record.json_value()) {
            (Some((_, View::Markup(markup))), _) => Some(Json::Text(match &markup.nodes[..] {
                [Node::Text(text)] if step.field.is_json_text && is_plainly_text(text) => {
                    text.clone()
                }
                nodes => self.raw.serialize(|xml| xml.nodes(nodes)),
            })),
            (_, JsonValue::Text) => {
                return raw.or_else(|| Some(Json::Text(self.target.join(step.field, slot, ' '))));
            }
            (_, JsonValue::Number) => {
                let text = self.target.join(step.field, slot, ' ');
                if is_json_number(text.as_bytes()) {
                    Some(Json::Literal(text))
                } else {
                    Some(Json::Text(text))
                }
            }
            (_, JsonValue::Array) => Some(Json::Array(
                occurrences(slot)
                    .map(|(_, view)| self.scalar(step.field, view))
                    .collect(),
            )),
            _ => self.text(step.field, slot),
        };
        typed
            .filter(|value| !matches!(value, Json::Text(text) if text.is_empty()))
            .or(raw)
    }

    fn field(&mut self, owner: &mut Parts, record: &dyn Record, steps: &Steps, step: Step) {
        let slot = record.slot(step.index);
        let among = Placed::among(record, step.field.name);
        let step = step_with_room(step, slot, &among);
        let Some(name) = Name::of_wrapper(step.route) else {
            return match step.field.json_wrapper {
                Some(name) if !self.is_version_2 && among.is_empty() => {
                    self.wrapped_values(owner, name, record, step)
                }
                _ => self.values(owner, record, step, &among),
            };
        };
        let value = if self
            .streamed
            .is_some_and(|streamed| std::ptr::eq(streamed, step.field))
        {
            let (open, parts) = self.open(name, None, &among);
            self.close(open);
            self.before_items =
                (!parts.attributes.is_empty() || parts.value.is_some()).then(|| parts.object());
            Some(Json::Hole)
        } else {
            let (open, mut parts) =
                self.open(name, Some((record, steps.hoisted_on(step.route))), &among);
            let runs = self.runs.take_next_nested(step.field);
            parts.children.extend(runs.into_iter().map(Child::from));
            self.values(&mut parts, record, step, &among);
            self.close(open);
            let has_content =
                !parts.children.is_empty() || !among.is_empty() || !parts.attributes.is_empty();
            let is_table = step.field.is_json_table && among.is_empty();
            let row = if is_table { row_of(step.field) } else { None };
            let keyed = row.and_then(|row| {
                table(
                    row,
                    parts.children.iter().map(|child| &child.value),
                    JsonValue::ByField,
                )
            });
            keyed
                .or_else(|| (has_content || step.field.is_always_wrapped).then(|| self.list(parts)))
        };
        owner.children.extend(value.map(|value| Child {
            name: name.text.into(),
            value,
            is_repeatable: false,
        }));
    }

    /// Writes version 1's list around values that have no wrapper in XML.
    fn wrapped_values(
        &mut self,
        owner: &mut Parts,
        name: &'static str,
        record: &dyn Record,
        step: Step,
    ) {
        let mut parts = Parts::default();
        self.values(&mut parts, record, step, &Placed::default());
        if !parts.children.is_empty() {
            owner.children.push(Child {
                name: name.into(),
                value: self.list(parts),
                is_repeatable: false,
            });
        }
    }

    fn values(&mut self, parts: &mut Parts, record: &dyn Record, step: Step, among: &Placed<'_>) {
        let slot = record.slot(step.index);
        let on_values = Placed::on_values(record, step.field.name);
        let nothing = Placed::default();
        let count = if step.field.list.is_some() {
            1
        } else {
            usize::MAX
        };
        for (index, value) in occurrences(slot).enumerate().take(count) {
            let list = step.field.list.and_then(|_| self.text(step.field, slot));
            parts.children.push(self.value(
                step,
                value,
                list,
                record.class(),
                on_values.get(&index).unwrap_or(&nothing),
            ));
        }
        // A surplus raw copy would share an array with the typed value, and the two could then be
        // read as a vector.
        let has_value = !step.field.is_repeated && slot.get(0).is_some();
        self.raw.children(
            parts,
            &among.elements().collect::<Vec<&Element>>(),
            false,
            &|_| has_value,
        );
    }

    /// One value of a field as a child. If the field is a list in one text, `list` is that text.
    pub fn value(
        &mut self,
        step: Step,
        (member, view): (usize, View<'_>),
        list: Option<Json>,
        parent: &'static Class,
        extras: &Placed<'_>,
    ) -> Child {
        let is_repeatable = step.field.is_repeated;
        let name = self.target.name(step, member, view);
        let value = match view {
            View::Record(record) if step.is_named_by_kind() => {
                let kind = record.element_name();
                let value = self.record(
                    self.target.name_of_kind(&kind, record),
                    record,
                    Some(parent),
                    &Placed::own(record),
                );
                return Child {
                    name: kind.into_owned().into(),
                    value,
                    is_repeatable,
                };
            }
            View::Record(record) => {
                let rewritten = record.rewritten();
                let record = rewritten.as_deref().unwrap_or(record);
                self.record(name, record, Some(parent), &Placed::own(record))
            }
            View::Element(element) => {
                let value = self.raw_value(step.field, element, parent);
                return Child {
                    name: element.name.clone().into(),
                    value,
                    is_repeatable,
                };
            }
            _ => {
                let parts = self.leaf(name, step, view, list, extras);
                // In an array, bare numbers would be read as one vector.
                if is_repeatable || step.route.wrapper.is_some() || parent.json == JsonShape::List {
                    parts.object()
                } else {
                    parts.scalar_or_object(name.text)
                }
            }
        };
        Child {
            name: name.text.into(),
            value,
            is_repeatable,
        }
    }

    fn raw_value(&mut self, field: &Field, element: &Element, parent: &'static Class) -> Json {
        let as_member = parent
            .plan()
            .find(element.name.as_bytes(), |meaning| meaning.member.is_some());
        match field.ty {
            Type::Group(_) if as_member.is_none() => self.raw.unknown_item(element),
            ty => self
                .raw
                .element(element, matches!(ty, Type::Element))
                .object(),
        }
    }

    /// The parts of an element that has only text according to the model.
    fn leaf(
        &mut self,
        name: Name<'_>,
        step: Step,
        view: View<'_>,
        list: Option<Json>,
        extras: &Placed<'_>,
    ) -> Parts {
        let (open, mut parts) = self.open(name, None, extras);
        match view {
            View::Markup(markup) if !matches!(markup.nodes[..], [] | [Node::Text(_)]) => {
                parts.xml = Some(self.raw.serialize(|xml| xml.nodes(&markup.nodes)));
            }
            _ => parts.value = list.or_else(|| Some(self.scalar(step.field, view))),
        }
        let elements: Vec<&Element> = extras.elements().collect();
        self.raw.children(&mut parts, &elements, false, &|_| false);
        self.close(open);
        parts
    }
}
