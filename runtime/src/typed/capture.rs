//! Copies parts of the tape into raw values.

use crate::input::tape::{Kind, Space, Span, Tape};
use crate::value::raw::{Attribute, Element, Markup, Node};
use crate::value::text::is_space_char;

pub fn attribute(tape: &Tape, index: usize) -> Attribute {
    let node = tape.node(index);
    let namespace = Some(tape.uri(index))
        .filter(|uri| !uri.is_empty())
        .map(str::to_owned);
    Attribute {
        name: tape.name(index).to_owned(),
        namespace,
        value: tape.str(node.text).to_owned(),
    }
}

pub fn element(tape: &Tape, index: usize) -> Element {
    let node = tape.node(index);
    let (name, namespace) = match node.space {
        Space::Unbound => (tape.name(index), None),
        Space::Declared(_) | Space::Xml if node.is_foreign || tape.uri(index).is_empty() => {
            (tape.name(index), Some(tape.uri(index).to_owned()))
        }
        // An element without a namespace needs a mark only if the document has one.
        Space::None if is_in_own_namespace(tape, 0) => (tape.name(index), Some(String::new())),
        _ => (tape.local(index), None),
    };
    // Declarations of the document's own namespace would pin it to one release.
    let is_kept = |child: &usize| {
        tape.node(*child).kind == Kind::Attribute
            || (tape.node(*child).kind == Kind::Declaration && tape.node(*child).is_foreign)
    };
    let with_declaration =
        |child: usize| [child].into_iter().chain(tape.declaration_for_value(child));
    let kept = tape
        .children(index)
        .filter(is_kept)
        .flat_map(with_declaration);
    let attributes = kept.map(|child| attribute(tape, child)).collect();
    Element {
        name: name.to_owned(),
        namespace,
        attributes,
        children: content(tape, index),
    }
}

fn is_in_own_namespace(tape: &Tape, index: usize) -> bool {
    !tape.node(index).is_foreign && !tape.uri(index).is_empty()
}

/// The content of an element, without the white space around it. In plain text, comments are
/// dropped.
pub fn markup(tape: &Tape, index: usize) -> Markup {
    if tape.children_of_kind(index, Kind::Element).next().is_none() {
        return tape.value(index).into_owned().into();
    }
    let mut nodes = content(tape, index);
    if let Some(Node::Text(text)) = nodes.first_mut() {
        *text = text.trim_start_matches(is_space_char).to_owned();
    }
    if let Some(Node::Text(text)) = nodes.last_mut() {
        text.truncate(text.trim_end_matches(is_space_char).len());
    }
    nodes.retain(|node| !matches!(node, Node::Text(text) if text.is_empty()));
    nodes.into()
}

fn content(tape: &Tape, index: usize) -> Vec<Node> {
    let push_text = |nodes: &mut Vec<Node>, span: Span| match nodes.last_mut() {
        _ if span.is_empty() => {}
        Some(Node::Text(text)) => text.push_str(&tape.normalized(span)),
        _ => nodes.push(Node::Text(tape.normalized(span).into_owned())),
    };
    let mut nodes: Vec<Node> = Vec::new();
    push_text(&mut nodes, tape.node(index).text);
    for child in tape.children(index) {
        let node = tape.node(child);
        match node.kind {
            Kind::Element => nodes.push(Node::Element(element(tape, child))),
            Kind::Comment => nodes.push(Node::Comment(tape.normalized(node.text).into_owned())),
            Kind::Instruction => {
                nodes.push(Node::Instruction(tape.normalized(node.text).into_owned()))
            }
            _ => {}
        }
        push_text(&mut nodes, node.tail);
    }
    nodes
}
