//! A JSON document, written one item at a time.

use std::collections::HashMap;

use super::raw::RawWriter;
use super::record::JsonWriter;
use super::value::{Child, HOLE, Json, Key, print_key, separate};
use crate::input::json::keys::{JSON_VERSION, SCHEMA_VERSION};
use crate::output::set_aside::{ItemLayout, Runs};
use crate::output::target::{Name, Target};
use crate::output::xml::markup::Xml;
use crate::schema::class::Class;
use crate::schema::document::Schema;
use crate::typed::kept::Placed;
use crate::typed::traits::Record;
use crate::value::names::{XSI_NAMESPACE, split_name};
use crate::value::options::{Format, WriteOptions};
use crate::value::raw::{Attribute, Element};
use crate::value::release::Release;

/// The depth of the root's list of items.
const LIST_DEPTH: usize = 2;

pub struct JsonDocument {
    pub writer: JsonWriter,
    schema: &'static Schema,
    release: Release,
    is_one_line: bool,
    /// What follows the list of items; empty for a bare item.
    pub tail: String,
    has_item: bool,
    /// For version 2, the text that waits in the array of each type.
    arrays: Vec<String>,
    array_by_type: HashMap<Key, usize>,
}

impl JsonDocument {
    pub fn new(
        schema: &'static Schema,
        release: Release,
        target: Target,
        options: &WriteOptions,
    ) -> Self {
        let mut xml = Xml::new(schema.namespace(release), false);
        xml.bindings.require(0, "", None);
        let writer = JsonWriter {
            raw: RawWriter::new(xml),
            target,
            is_version_2: options.format == Format::JsonV2,
            streamed: schema.root_list_field(),
            before_items: None,
            runs: Runs::default(),
        };
        Self {
            writer,
            schema,
            release,
            is_one_line: options.one_line,
            tail: String::new(),
            has_item: false,
            arrays: Vec::new(),
            array_by_type: HashMap::new(),
        }
    }

    fn indent(&self, depth: usize) -> Option<usize> {
        (!self.is_one_line).then_some(depth)
    }

    /// Writes the document up to its first item, and keeps the rest in `tail`.
    pub fn head(&mut self, document: &dyn Record, out: &mut String) {
        let name = Name::new(self.schema.root_name, None);
        let extras = without_schema_hints(Placed::own(document), self.schema);
        let Json::Object(members) = self.writer.record(name, document, None, &extras) else {
            return;
        };
        let is_version_2 = self.writer.is_version_2;
        json_envelope(self.schema, members, self.release, is_version_2).print(out, self.indent(0));
        let Some(hole) = out.find(HOLE) else { return };
        self.tail = out.split_off(hole).split_off(1);
        out.push(if is_version_2 { '{' } else { '[' });
        if let Some(preface) = &self.writer.before_items {
            let mut text = String::new();
            preface.print(&mut text, None);
            out.push_str(if is_version_2 {
                &text[1..text.len() - 1]
            } else {
                &text
            });
        }
    }

    /// Brings the declarations of an element into scope for the items that follow.
    pub fn enter(&mut self, ancestor: &Element) {
        let xml = &mut self.writer.raw.xml;
        let scope = xml.bindings.enter();
        let declarations = ancestor.attributes.iter();
        xml.bindings
            .attributes(scope, &[&ancestor.name], declarations, &mut xml.losses);
    }

    /// Prints an item at depth 0, without what separates it from other items.
    pub fn print_alone(&self, item: Child, out: &mut String) -> ItemLayout {
        let (group, value) = if self.writer.is_version_2 {
            (item.name.into_owned(), item.value)
        } else {
            (String::new(), item.into_list_member())
        };
        let is_flat = value.is_flat();
        value.print(out, if is_flat { None } else { self.indent(0) });
        ItemLayout { group, is_flat }
    }

    /// As [`print_alone`](Self::print_alone), by the fast path, for an item that is named after its kind. Returns
    /// `None`, and leaves `out` empty, if the item cannot take that path.
    pub fn print_plain_item(
        &mut self,
        item: &dyn Record,
        owner: &Class,
        out: &mut String,
    ) -> Option<ItemLayout> {
        let name = item.element_name();
        // Any other name may need a declaration or an escape.
        if !name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return None;
        }
        let is_version_2 = self.writer.is_version_2;
        if !is_version_2 {
            out.extend(["{\"", &name, "\":"]);
        }
        if !self.writer.print_plain_record(item, owner, out) {
            out.clear();
            return None;
        }
        let group = if is_version_2 {
            name.into_owned()
        } else {
            out.push('}');
            String::new()
        };
        Some(ItemLayout {
            group,
            is_flat: true,
        })
    }

    /// Writes the next item, or holds it back until its array can be written.
    pub fn add(&mut self, item: Child, out: &mut String) {
        let is_first =
            !std::mem::replace(&mut self.has_item, true) && self.writer.before_items.is_none();
        if self.tail.is_empty() {
            item.into_list_member().print(out, self.indent(0));
        } else if self.writer.is_version_2 {
            self.add_to_array(item, is_first, out);
        } else {
            let indent = self.indent(LIST_DEPTH + 1);
            separate(out, is_first, indent);
            item.into_list_member().print(out, indent);
        }
    }

    /// Adds an item to the array of its type. The first type's array stays open in `out`, so a
    /// document of one type is never held back.
    fn add_to_array(&mut self, item: Child, is_first: bool, out: &mut String) {
        let outer = self.indent(LIST_DEPTH + 1);
        let inner = self.indent(LIST_DEPTH + 2);
        let known = self.array_by_type.get(&item.name).copied();
        let index = known.unwrap_or(self.arrays.len());
        if known.is_none() {
            self.array_by_type.insert(item.name.clone(), index);
            self.arrays.push(String::new());
        }
        let array = if index == 0 {
            out
        } else {
            &mut self.arrays[index]
        };
        if known.is_none() {
            separate(array, is_first, outer);
            print_key(array, &item.name, outer);
            array.push('[');
        }
        separate(array, known.is_none(), inner);
        item.value.print(array, inner);
    }

    /// Writes the arrays that were held back, and the end of the document.
    pub fn finish(&self, out: &mut String) {
        if self.tail.is_empty() {
            return;
        }
        for array in &self.arrays {
            out.push_str(array);
            separate(out, true, self.indent(LIST_DEPTH + 1));
            out.push(']');
        }
        if self.has_item {
            separate(out, true, self.indent(LIST_DEPTH));
        }
        out.push(if self.writer.is_version_2 { '}' } else { ']' });
        out.push_str(&self.tail);
    }
}

/// The root's extras without what only XML needs: declarations, and the location of the standard's
/// XSD.
fn without_schema_hints<'a>(extras: Placed<'a>, schema: &Schema) -> Placed<'a> {
    let is_instance = |attribute: &Attribute, local: &str| {
        attribute.namespace.as_deref() == Some(XSI_NAMESPACE)
            && split_name(&attribute.name).1 == local
    };
    let names_a_type = extras
        .attributes()
        .any(|attribute| is_instance(attribute, "type"));
    extras.without_attributes(|attribute| {
        let mut namespaces = attribute.value.split_whitespace().step_by(2);
        let is_own_location =
            is_instance(attribute, "schemaLocation") && namespaces.all(|uri| schema.owns(uri));
        is_own_location || (attribute.declared_prefix().is_some() && !names_a_type)
    })
}

/// Adds the keys with which the agent's JSON describes itself, and those that the agent puts in
/// every header.
fn json_envelope(
    schema: &Schema,
    mut members: Vec<(Key, Json)>,
    release: Release,
    is_version_2: bool,
) -> Json {
    let version = || (SCHEMA_VERSION.into(), Json::Text(release.to_string()));
    let header = members
        .iter_mut()
        .find(|(name, _)| schema.is_header(name) && !schema.json_header_flags.is_empty());
    let repeats_release = schema.json_repeats_release || header.is_none();
    if let Some((_, Json::Object(header))) = header {
        for flag in schema.json_header_flags {
            if header.iter().all(|(name, _)| name != flag) {
                header.push(((*flag).into(), Json::Literal("false".to_owned())));
            }
        }
        header.push(version());
    }
    let json_version = if is_version_2 { "2" } else { "1" };
    let mut all = vec![(JSON_VERSION.into(), Json::Literal(json_version.to_owned()))];
    all.extend(repeats_release.then(version));
    all.append(&mut members);
    Json::Object(vec![(schema.root_name.into(), Json::Object(all))])
}
