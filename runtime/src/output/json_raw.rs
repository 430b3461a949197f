//! Raw content in JSON: the agent's tree of objects where that can be read back, else XML text.

use std::collections::HashSet;

use super::bindings::Pair;
use super::json::JsonWriter;
use super::json_value::{Child, Json, Parts};
use super::markup::Xml;
use crate::scalar::text::is_blank;
use crate::{Element, Node};

/// Whether grouping the children by name keeps their order and is read back as it was meant.
fn can_group(children: &[Child]) -> bool {
    let mut seen: HashSet<&str> = HashSet::new();
    children.chunk_by(|a, b| a.name == b.name).all(|group| {
        let name = group[0].name.as_str();
        // An array that starts like `[{"Name": {` is read as one of version 1's lists.
        let looks_listed =
            matches!(&group[0].value, Json::Object(members) if matches!(members.first(), Some((_, Json::Object(_)))));
        let is_reserved = matches!(name, "value" | "list") || name.starts_with(['@', '$']);
        seen.insert(name) && !is_reserved && (group.len() == 1 || !looks_listed)
    })
}

pub fn text_attributes<'a>(pairs: impl IntoIterator<Item = Pair<'a>>) -> impl Iterator<Item = (String, Json)> {
    pairs.into_iter().map(|(name, value)| (name.into_owned(), Json::Text(value.into_owned())))
}

impl JsonWriter {
    pub fn serialize(&mut self, write: impl FnOnce(&mut Xml)) -> String {
        write(&mut self.xml);
        std::mem::take(&mut self.xml.out)
    }

    /// Adds raw children. Those in the document's namespace get no tree unless `is_free`, since
    /// the reader would take it for the model's.
    pub fn raw_children(
        &mut self,
        parts: &mut Parts,
        elements: &[&Element],
        is_free: bool,
        is_taken: &dyn Fn(&str) -> bool,
    ) {
        let child = |element: &&Element| {
            let value = self.raw(element, is_free || element.namespace.is_some()).scalar_or_object(&element.name);
            Child { name: element.name.clone(), value, is_repeatable: false }
        };
        let children: Vec<Child> = elements.iter().map(child).collect();
        if can_group(&children) && !elements.iter().any(|element| is_taken(&element.name)) {
            parts.children.extend(children);
        } else {
            let xml = self.serialize(|xml| elements.iter().for_each(|element| xml.element(element)));
            parts.xml.get_or_insert_default().push_str(&xml);
        }
    }

    pub fn raw(&mut self, element: &Element, is_free: bool) -> Parts {
        let scope = self.xml.bindings.enter();
        let mark = self.xml.losses.mark();
        let pairs = self.xml.bindings.start_tag(scope, element, &mut self.xml.losses);
        let mut parts = Parts { attributes: text_attributes(pairs).collect(), ..Parts::default() };
        let is_indentation = |text: &str| is_blank(text) && text.contains('\n');
        let is_tree =
            |node: &Node| matches!(node, Node::Element(_)) || matches!(node, Node::Text(text) if is_indentation(text));
        match &element.children[..] {
            [] => {}
            [Node::Text(text)] if is_free || !text.contains(['&', '<']) => parts.value = Some(Json::Text(text.clone())),
            nodes if is_free && nodes.iter().all(is_tree) => {
                self.raw_children(&mut parts, &element.elements().collect::<Vec<&Element>>(), true, &|_| false)
            }
            nodes => parts.xml = Some(self.serialize(|xml| xml.nodes(nodes))),
        }
        self.xml.bindings.leave(scope);
        self.xml.losses.place(mark, &element.name);
        parts
    }

    /// An asset of no known type, whose content the agent gives as one string of XML.
    pub fn unknown_asset(&mut self, element: &Element) -> Json {
        let scope = self.xml.bindings.enter();
        let mark = self.xml.losses.mark();
        let attributes = text_attributes(self.xml.bindings.start_tag(scope, element, &mut self.xml.losses)).collect();
        let content = self.serialize(|xml| xml.nodes(&element.children));
        self.xml.bindings.leave(scope);
        self.xml.losses.place(mark, &element.name);
        Parts { attributes, value: (!content.is_empty()).then_some(Json::Text(content)), ..Parts::default() }.object()
    }
}
