//! Reads the XML form of ISO 10303-28. Each child of the root is an instance, whose children are its attributes.

use std::borrow::Cow;

use super::graph::{Fault, Graph, Value};
use crate::input::tape::{Kind, Tape};
use crate::value::raw::Element;

pub const ROOT: &str = "uos";

/// An element of XML, either on a tape or kept inside an asset.
pub trait Node: Copy {
    fn local_name(&self) -> &str;
    fn attribute(&self, name: &str) -> Option<Cow<'_, str>>;
    fn children(self) -> impl Iterator<Item = Self>;
    fn text(&self) -> Cow<'_, str>;
    /// What a [`Fault`] at this element has as its place.
    fn place(self) -> usize;
}

impl Node for (&Tape, usize) {
    fn local_name(&self) -> &str {
        self.0.local(self.1)
    }

    fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        Some(self.0.value(self.0.attribute(self.1, name)?))
    }

    fn children(self) -> impl Iterator<Item = Self> {
        self.0
            .children_of_kind(self.1, Kind::Element)
            .map(move |child| (self.0, child))
    }

    fn text(&self) -> Cow<'_, str> {
        self.0.value(self.1)
    }

    fn place(self) -> usize {
        self.1
    }
}

impl Node for &Element {
    fn local_name(&self) -> &str {
        Element::local_name(self)
    }

    fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        Element::attribute(self, name).map(Cow::Borrowed)
    }

    fn children(self) -> impl Iterator<Item = Self> {
        self.elements()
    }

    fn text(&self) -> Cow<'_, str> {
        Element::text(self)
    }

    fn place(self) -> usize {
        0
    }
}

/// Returns the instances below the `root`, and the time stamp in its header.
pub fn parse(root: impl Node) -> Result<(Graph, Option<String>), Fault> {
    let mut graph = Graph::default();
    let mut time_stamp: Option<String> = None;
    for element in root.children() {
        let Some(label) = element.attribute("id") else {
            let stated = element
                .children()
                .find(|child| child.local_name() == "time_stamp");
            time_stamp = time_stamp.or(stated.map(|stated| stated.text().trim().to_owned()));
            continue;
        };
        let index = graph.define(&label, element.place())?;
        let values: Vec<Value> = element
            .children()
            .map(|attribute| value_of(attribute, &mut graph))
            .collect();
        let instance = &mut graph.instances[index];
        instance
            .entities
            .push(element.local_name().to_ascii_uppercase());
        instance.names = element
            .children()
            .map(|attribute| attribute.local_name().to_owned())
            .collect();
        instance.values = values;
    }
    Ok((graph, time_stamp))
}

/// Returns an attribute's text, or its children. A child is a reference, or wraps a text in the name of its type.
fn value_of(attribute: impl Node, graph: &mut Graph) -> Value {
    let mut members: Vec<Value> = attribute
        .children()
        .map(|child| single_value(child, graph))
        .collect();
    match members.len() {
        0 => single_value(attribute, graph),
        1 => members.swap_remove(0),
        _ => Value::List(members),
    }
}

fn single_value(element: impl Node, graph: &mut Graph) -> Value {
    match element.attribute("ref") {
        Some(label) => Value::Reference(graph.index_of(&label, element.place())),
        None => Value::Text(element.text().trim().to_owned()),
    }
}
