//! Prepares an item of an unknown type for the reference agent.

use crate::schema::class::{Field, Group, Type};
use crate::schema::route::Position;
use crate::value::number::parse_bool;
use crate::value::raw::Element;
use crate::value::text::trim;
use crate::value::timestamp::Timestamp;

/// A copy of the item whose common flags and times are spelt so that the agent reads them right.
/// The agent takes `1` for false, and drops a time's offset without applying it.
pub fn for_agent(item: &Element, known: &Group) -> Element {
    let mut item = item.clone();
    for attribute in &mut item.attributes {
        let text = trim(&attribute.value);
        let respelt = match shared_type(known, &attribute.name) {
            Some(Type::Boolean) => parse_bool(text).map(|truth| truth.to_string()),
            Some(Type::Timestamp) => Timestamp::parse(text).map(|time| time.to_utc().to_string()),
            _ => None,
        };
        if let Some(respelt) = respelt {
            attribute.value = respelt;
        }
    }
    item
}

/// The type of the attribute `name`, if every member of the group has it.
fn shared_type(group: &Group, name: &str) -> Option<Type> {
    let is_named = |field: &&Field| {
        field
            .routes
            .iter()
            .any(|route| route.position == Position::Attribute && route.name == name)
    };
    let mut shared: Option<Type> = None;
    for member in group.members {
        let Type::Class(class) = member.ty else {
            return None;
        };
        shared = Some(class.fields.iter().find(is_named)?.ty);
    }
    shared
}
