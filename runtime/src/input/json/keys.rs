//! The keys of the reference agent's JSON, for reading and for writing.

use crate::schema::class::{Class, Field, Type};
use crate::schema::meaning::Meaning;
use crate::schema::route::Position;
use crate::value::names::split_name;

pub const JSON_VERSION: &str = "jsonVersion";

pub const SCHEMA_VERSION: &str = "schemaVersion";

/// The key of an element's text in the JSON of agents of release 1.7. Later agents use `value`.
pub const OLD_TEXT_KEY: &str = "text";

/// The JSON key of content that only XML can express.
pub const XML_KEY: &str = "$xml";

/// The key by which MTConnect.NET names what XML names by its element.
pub const TYPE_KEY: &str = "type";

/// Whether `key` is `name`, perhaps in another case or without its colon.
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

/// The children of a table, which JSON has under the value of their first attribute.
#[derive(Clone, Copy)]
pub struct Row {
    pub name: &'static str,
    pub class: &'static Class,
    pub key: &'static str,
}

impl Row {
    /// Whether `{"name": true}` is an attribute of the row, and not a cell in it.
    pub fn has_flag(self, name: &str) -> bool {
        let is_flag =
            |meaning: &Meaning| meaning.is_attribute && matches!(meaning.ty, Type::Boolean);
        self.class.plan().find(name.as_bytes(), is_flag).is_some()
    }
}

pub fn table_row(class: &'static Class) -> Option<Row> {
    class.fields.iter().find_map(row_of)
}

pub fn row_of(field: &Field) -> Option<Row> {
    let Type::Class(class) = field.ty else {
        return None;
    };
    let mut routes = class.fields.iter().map(|field| &field.routes[0]);
    let key = routes.find(|route| route.position == Position::Attribute)?;
    Some(Row {
        name: field.routes[0].name,
        class,
        key: key.name,
    })
}
