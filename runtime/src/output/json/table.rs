//! The agent's form for a table: an object with a key for each row.

use std::collections::HashSet;

use super::value::Json;
use crate::input::json::keys::table_row;
use crate::schema::class::Class;

/// `{"KEY": ..}`, if each row has its own key and nothing beside its value or its cells.
pub fn table<'a>(class: &'static Class, rows: impl Iterator<Item = &'a Json>) -> Option<Json> {
    let (_, row_class, key_name) = table_row(class)?;
    let mut members = Vec::new();
    let mut keys = HashSet::new();
    for row in rows {
        let Json::Object(parts) = row else {
            return None;
        };
        let [(name, Json::Text(key)), rest @ ..] = &parts[..] else {
            return None;
        };
        let value = match rest {
            _ if name != key_name || !keys.insert(key) => return None,
            [] => Json::Text(String::new()),
            [(name, Json::Text(text))] if name == "value" => Json::Text(text.clone()),
            [(name, Json::Literal(text))] if name == "value" => Json::Literal(text.clone()),
            [(name, Json::Array(cells))] if name == table_row(row_class)?.0 => {
                table(row_class, cells.iter())?
            }
            _ => return None,
        };
        members.push((key.clone(), value));
    }
    (!members.is_empty()).then_some(Json::Object(members))
}
