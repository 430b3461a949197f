//! The keys of the reference agent's JSON, for reading and for writing.

use crate::schema::class::{Class, Type};
use crate::schema::route::Position;
use crate::value::names::split_name;

pub const JSON_VERSION: &str = "jsonVersion";

pub const SCHEMA_VERSION: &str = "schemaVersion";

/// The JSON key of content that only XML can express.
pub const XML_KEY: &str = "$xml";

/// The key by which MTConnect.NET names what XML names by its element.
pub const TYPE_KEY: &str = "type";

/// Whether a key is the name, in another case or without its colon.
pub fn is_spelling(key: &str, name: &str) -> bool {
    let letters = name.bytes().filter(|byte| *byte != b':');
    letters
        .map(|byte| byte.to_ascii_lowercase())
        .eq(key.bytes().map(|byte| byte.to_ascii_lowercase()))
}

/// Whether a key with a scalar value is an attribute, as the agent decides it.
pub(crate) fn is_attribute_key(name: &str) -> bool {
    name.starts_with("xmlns:")
        || split_name(name)
            .1
            .starts_with(|c: char| c.is_ascii_lowercase())
}

/// The name, the class and the naming attribute of a table's children.
pub fn table_row(class: &'static Class) -> Option<(&'static str, &'static Class, &'static str)> {
    let (field, row) = class.fields.iter().find_map(|field| {
        if let Type::Class(row) = field.ty {
            Some((field, row))
        } else {
            None
        }
    })?;
    let key = row
        .fields
        .iter()
        .map(|field| &field.routes[0])
        .find(|route| route.position == Position::Attribute)?;
    Some((field.routes[0].name, row, key.name))
}
