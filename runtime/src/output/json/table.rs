//! The agent's form for a table: an object with a key for each row.

use std::collections::HashSet;

use super::value::{Json, Key};
use crate::input::json::keys::{Row, table_row};
use crate::typed::traits::JsonValue;

/// The rows as `{"KEY": ..}`. Returns `None` unless each row has a key of its own, and nothing else
/// but its value, its cells or one flag.
pub fn table<'a>(row: Row, rows: impl Iterator<Item = &'a Json>, form: JsonValue) -> Option<Json> {
    let mut members: Vec<(Key, Json)> = Vec::new();
    let mut keys: HashSet<&String> = HashSet::new();
    for parts in rows {
        let Json::Object(parts) = parts else {
            return None;
        };
        let [(name, Json::Text(key)), rest @ ..] = &parts[..] else {
            return None;
        };
        let value = match rest {
            _ if name != row.key || !keys.insert(key) => return None,
            [] if form == JsonValue::Rows => Json::Object(Vec::new()),
            [] => Json::Text(String::new()),
            [(name, Json::Text(text))] if name == "value" => Json::Text(text.clone()),
            [(name, Json::Literal(text))] if name == "value" => Json::Literal(text.clone()),
            [(name, Json::Literal(text))] if text == "true" && row.has_flag(name) => {
                Json::Object(vec![(name.clone(), Json::Literal(text.clone()))])
            }
            [(name, Json::Array(cells))] => {
                let cell = table_row(row.class).filter(|cell| cell.name == name)?;
                table(cell, cells.iter(), JsonValue::ByField)?
            }
            _ => return None,
        };
        members.push((key.clone().into(), value));
    }
    let may_be_empty = matches!(form, JsonValue::Keyed | JsonValue::Rows);
    (may_be_empty || !members.is_empty()).then_some(Json::Object(members))
}
