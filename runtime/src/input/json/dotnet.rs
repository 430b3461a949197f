//! The ways in which MTConnect.NET's format "JSON-cppagent" differs from the reference agent's
//! JSON.
//!
//! Nothing in a document names that format. So only the keys that binding finds no field for are
//! tried here, and other JSON costs nothing more.

use super::keys::{TYPE_KEY, is_spelling};
use crate::input::tape::{Kind, Node, Space, Span, Tape};
use crate::schema::class::{Class, Type};
use crate::schema::document::Schema;
use crate::schema::field_index::Container;
use crate::schema::route::Position;

/// The key with which each item repeats an attribute of the header.
const INSTANCE_KEY: &str = "instanceId";

/// How many of the header's attributes are searched for [`INSTANCE_KEY`], once for each item.
const MOST_SEARCHED: usize = 32;

/// What binding came across in JSON and could not match to the model.
#[derive(Default)]
pub struct DotnetQuirks {
    /// Attributes that their element's class does not have.
    pub keys: Vec<(usize, &'static Class)>,
    /// Elements without the number that they need.
    pub valueless: Vec<usize>,
}

impl DotnetQuirks {
    #[inline]
    pub fn clear(&mut self) {
        self.keys.clear();
        self.valueless.clear();
    }
}

/// The field's name that a key is another spelling of: `locus` for the element `Locus`, or
/// `xLinkType` for the attribute `xlink:type`.
fn respelt(class: &Class, key: &str) -> Option<(Kind, &'static str)> {
    let routes = class
        .fields
        .iter()
        .flat_map(|field| field.routes.iter().map(move |route| (field.ty, route)));
    let mut spelt_alike = routes.filter(|(_, route)| is_spelling(key, route.name));
    spelt_alike.find_map(|(ty, route)| match (route.position, route.wrapper, ty) {
        (Position::Element, None, Type::Text | Type::Markup) => Some((Kind::Element, route.name)),
        (Position::Attribute, None, _) if route.namespace.is_some() => {
            Some((Kind::Attribute, route.name))
        }
        _ => None,
    })
}

/// Whether a raw attribute must be written with an `@`, so that it is not read back as a key of
/// MTConnect.NET.
pub fn is_ambiguous(class: &Class, attribute: &str) -> bool {
    [TYPE_KEY, INSTANCE_KEY].contains(&attribute) || respelt(class, attribute).is_some()
}

/// The name and the class of a list's member that starts with `key`, if the member is given without
/// its name, as in `[{"name": ..}]`.
pub fn unnamed_member(
    class: &'static Class,
    container: Container,
    key: &str,
) -> Option<(&'static str, &'static Class)> {
    let field = &class.fields[container.wrapped_field()?];
    let Type::Class(member) = field.ty else {
        return None;
    };
    let is_attribute = member
        .plan()
        .find(key.as_bytes(), |meaning| meaning.is_attribute)
        .is_some();
    (is_attribute || key == "value").then_some((field.routes[0].name, member))
}

/// Changes the item at the node `item` into the reference agent's form. Returns false if it was in
/// that form already.
pub fn normalize(
    tape: &mut Tape,
    schema: &Schema,
    item: usize,
    dotnet_quirks: &DotnetQuirks,
) -> bool {
    let mut is_changed = false;
    let mut is_recognised = false;
    for &(node, class) in &dotnet_quirks.keys {
        let is_marked = tape.source.as_bytes().get(tape.node(node).at as usize + 1) == Some(&b'@');
        let is_on_item = tape.parent(node) == Some(item);
        match tape.name(node) {
            _ if is_marked => continue,
            TYPE_KEY if is_on_item && tape.value(node) == tape.name(item) => {
                tape.nodes.list[node].kind = Kind::Cut;
                is_recognised = true;
            }
            INSTANCE_KEY if is_on_item && repeats_header(tape, schema, node) => {
                tape.nodes.list[node].kind = Kind::Cut
            }
            INSTANCE_KEY if is_on_item => tape.nodes.rename_as_json(node, INSTANCE_KEY),
            key => match respelt(class, key) {
                Some((kind, name)) => rename(tape, node, kind, name),
                None => continue,
            },
        }
        is_changed = true;
    }
    // MTConnect.NET's serialiser leaves out a number that is 0.
    let valueless: &[usize] = if is_recognised {
        &dotnet_quirks.valueless
    } else {
        &[]
    };
    for &element in valueless {
        let zero: Span = tape.nodes.store("0");
        tape.nodes.list[element] = Node {
            text: zero,
            has_text: true,
            ..*tape.node(element)
        };
    }
    is_changed
}

fn repeats_header(tape: &Tape, schema: &Schema, attribute: usize) -> bool {
    let header = tape
        .children(0)
        .take(MOST_SEARCHED)
        .find(|child| schema.is_header(tape.name(*child)));
    let mut stated = header
        .into_iter()
        .flat_map(|header| tape.children(header))
        .take(MOST_SEARCHED);
    stated.any(|node| tape.name(node) == INSTANCE_KEY && tape.value(node) == tape.value(attribute))
}

fn rename(tape: &mut Tape, node: usize, kind: Kind, name: &str) {
    tape.nodes.change_kind(node, kind);
    tape.nodes.list[node].name = tape.nodes.store(name);
    if let Some(colon) = name.find(':') {
        let prefix = colon as u16 + 1;
        tape.nodes.list[node] = Node {
            prefix,
            space: Space::Unbound,
            is_foreign: true,
            ..*tape.node(node)
        };
    }
}
