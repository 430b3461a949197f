//! Raw content in JSON: the agent's tree of objects where that can be read back, else XML text.

use std::collections::HashSet;

use super::value::{Child, Json, Parts, text_attributes};
use crate::input::json::irregular;
use crate::input::json::keys::is_attribute_key;
use crate::output::xml::markup::Xml;
use crate::value::names::split_name;
use crate::value::raw::{Element, Node};
use crate::value::text::is_blank;

/// Raw content that is nested deeper than this is written as XML text. As objects it could take
/// twice as many levels as it had.
const MOST_LEVELS: usize = 32;

/// Whether grouping the elements by name keeps their order, and is read back as it was meant. This
/// is decided before any element is converted, or the work would be repeated for each level.
fn can_group(elements: &[&Element]) -> bool {
    let mut seen: HashSet<&str> = HashSet::new();
    elements.chunk_by(|a, b| a.name == b.name).all(|group| {
        let name = group[0].name.as_str();
        let is_reserved = matches!(name, "value" | "list") || name.starts_with(['@', '$']);
        // An array that starts like `[{"Name": {` is read as one of version 1's lists.
        seen.insert(name) && !is_reserved && (group.len() == 1 || !may_start_with_object(group[0]))
    })
}

fn may_start_with_object(element: &Element) -> bool {
    let children: Vec<&Element> = element.elements().collect();
    let is_scalar = |child: &Element| {
        matches!(child.children[..], [Node::Text(_)])
            && child.attributes.is_empty()
            && !is_attribute_key(&child.name)
    };
    let has_own_attribute = element
        .attributes
        .iter()
        .any(|attribute| attribute.declared_prefix().is_none());
    match children[..] {
        [] => false,
        _ if has_own_attribute => false,
        [first, second, ..] if first.name == second.name => false,
        [first, ..] => {
            !is_scalar(first)
                || has_repeats(&children)
                || first.namespace != element.namespace
                || split_name(&first.name).0 != split_name(&element.name).0
        }
    }
}

fn has_repeats(elements: &[&Element]) -> bool {
    elements.windows(2).any(|pair| pair[0].name == pair[1].name)
}

pub struct RawWriter {
    /// Holds the namespaces in scope, and writes content that stays XML.
    pub xml: Xml,
    /// How many raw elements are open.
    depth: usize,
}

impl RawWriter {
    pub fn new(xml: Xml) -> Self {
        Self { xml, depth: 0 }
    }

    pub fn serialize(&mut self, write: impl FnOnce(&mut Xml)) -> String {
        write(&mut self.xml);
        std::mem::take(&mut self.xml.out)
    }

    /// Adds raw children. A child in the document's namespace is written as a tree of objects only
    /// if `is_free`, since the reader would otherwise take it for a field of the model.
    pub fn children(
        &mut self,
        parts: &mut Parts,
        elements: &[&Element],
        is_free: bool,
        is_taken: &dyn Fn(&str) -> bool,
    ) {
        if elements.is_empty() && self.depth < MOST_LEVELS {
            return;
        }
        if self.depth >= MOST_LEVELS
            || !can_group(elements)
            || elements.iter().any(|element| is_taken(&element.name))
        {
            for element in elements {
                self.xml.element(element);
            }
            parts
                .xml
                .get_or_insert_default()
                .push_str(&std::mem::take(&mut self.xml.out));
            return;
        }
        // Beside an array in raw content, the reader could only guess that a scalar is an element.
        let has_irregular = || {
            elements
                .iter()
                .any(|element| irregular::decode(element).is_some())
        };
        let needs_objects = self.depth > 0 && (has_repeats(elements) || has_irregular());
        for group in elements.chunk_by(|a, b| a.name == b.name) {
            for element in group {
                let is_free = is_free || element.is_extension();
                let value = match irregular::decode(element) {
                    Some(json) if group.len() == 1 && self.is_in_scope(element) => {
                        Json::Literal(json.to_owned())
                    }
                    _ if needs_objects => self.element(element, is_free).object(),
                    _ => self
                        .element(element, is_free)
                        .scalar_or_object(&element.name),
                };
                parts.children.push(Child {
                    name: element.name.clone().into(),
                    value,
                    is_repeatable: false,
                });
            }
        }
    }

    /// Whether the element's name has the right namespace here without a declaration of its own.
    fn is_in_scope(&self, element: &Element) -> bool {
        self.xml
            .bindings
            .is_bound(split_name(&element.name).0, element.namespace.as_deref())
    }

    pub fn element(&mut self, element: &Element, is_free: bool) -> Parts {
        let scope = self.xml.bindings.enter();
        let mark = self.xml.losses.mark();
        let pairs = self
            .xml
            .bindings
            .start_tag(scope, element, &mut self.xml.losses);
        let mut parts = Parts {
            attributes: text_attributes(pairs).collect(),
            ..Parts::default()
        };
        let is_indentation = |text: &str| is_blank(text) && text.contains('\n');
        let is_tree = |node: &Node| {
            matches!(node, Node::Element(_))
                || matches!(node, Node::Text(text) if is_indentation(text))
        };
        match &element.children[..] {
            [] => {}
            [Node::Text(text)] if is_free || !text.contains(['&', '<']) => {
                parts.value = Some(Json::Text(text.clone()))
            }
            nodes if is_free && nodes.iter().all(is_tree) => {
                self.depth += 1;
                self.children(
                    &mut parts,
                    &element.elements().collect::<Vec<&Element>>(),
                    true,
                    &|_| false,
                );
                self.depth -= 1;
            }
            nodes => parts.xml = Some(self.serialize(|xml| xml.nodes(nodes))),
        }
        self.xml.bindings.leave(scope);
        self.xml.losses.prefix_paths(mark, &element.name);
        parts
    }

    /// An item of no known type, whose content the agent gives as one string of XML.
    pub fn unknown_item(&mut self, element: &Element) -> Json {
        let scope = self.xml.bindings.enter();
        let mark = self.xml.losses.mark();
        let attributes = text_attributes(self.xml.bindings.start_tag(
            scope,
            element,
            &mut self.xml.losses,
        ))
        .collect();
        let content = self.serialize(|xml| xml.nodes(&element.children));
        self.xml.bindings.leave(scope);
        self.xml.losses.prefix_paths(mark, &element.name);
        Parts {
            attributes,
            value: (!content.is_empty()).then_some(Json::Text(content)),
            ..Parts::default()
        }
        .object()
    }
}
