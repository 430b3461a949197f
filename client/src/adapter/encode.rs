//! Writes values as fields, so that the agent reads the same values back.
//!
//! Each data item gets a line of its own, so no mistake about the number of its fields can reach another.

use std::borrow::Cow;

use mtconnect_assets::streams::{Entry, Value};
use mtconnect_assets::{Error, Timestamp};
use mtconnect_runtime::support::{is_xml_char, quote};

use super::condition::Condition;
use crate::shdr::data::entries::{is_special, respelt};
use crate::shdr::{MULTILINE, UNAVAILABLE};

/// What a program has said of a data item.
#[derive(Debug, Clone, PartialEq)]
pub enum Report {
    /// Any value that has no variant of its own. A data set or a table has all its entries.
    Value(Value),
    Message {
        code: String,
        text: String,
    },
    TimeSeries {
        rate: Option<f64>,
        numbers: Vec<f64>,
    },
    Condition(Condition),
}

impl From<Value> for Report {
    fn from(value: Value) -> Self {
        match value {
            Value::TimeSeries(numbers) => Self::TimeSeries {
                rate: None,
                numbers,
            },
            Value::Condition(state, message) => {
                Self::Condition(Condition::new(state, "", &message))
            }
            other => Self::Value(other),
        }
    }
}

fn refusal<T>(what: &str, text: &str) -> Result<T, Error> {
    Err(Error::Unwritable(format!(
        "an adapter's line cannot have {} as {what}",
        quote(text)
    )))
}

/// Checks a key, which is written without quotes.
pub fn check_key(key: &str) -> Result<(), Error> {
    crate::shdr::plain_field("a key", key).map(drop)
}

/// Returns the line for a report, with its line break. The key must have been [checked](check_key).
pub fn line(time: Timestamp, key: &str, report: &Report) -> Result<String, Error> {
    let (leading, last): (Vec<String>, String) = match report {
        Report::Value(Value::DataSet(entries)) => (Vec::new(), entries_text(entries, false)?),
        Report::Value(Value::Table(rows)) => (Vec::new(), entries_text(rows, true)?),
        Report::Value(value) => (Vec::new(), value.to_string()),
        Report::Message { code, text } => (vec![code.clone()], text.clone()),
        Report::TimeSeries { rate, numbers } => {
            let texts: Vec<String> = numbers.iter().map(f64::to_string).collect();
            (
                vec![
                    numbers.len().to_string(),
                    rate.map(|rate| rate.to_string()).unwrap_or_default(),
                ],
                texts.join(" "),
            )
        }
        Report::Condition(condition) => (condition_fields(condition)?, condition.message.clone()),
    };
    let mut line = format!("{}|{key}|", time.to_utc());
    for text in &leading {
        if text.contains('\n') {
            return refusal("a code or a severity", text);
        }
        line.extend([&field(text), "|"]);
    }
    if last.contains('\n') {
        line.extend([MULTILINE, "END\n", &field(&last), "\n", MULTILINE, "END"]);
    } else {
        line += &field(&last);
    }
    Ok(line + "\n")
}

/// Returns the line that makes a data item unavailable. `width` is the number of its fields.
pub fn unavailable_line(time: Timestamp, key: &str, width: usize, is_condition: bool) -> String {
    let empty_fields = "|".repeat(width - 1);
    let fields = if is_condition {
        [UNAVAILABLE, &empty_fields]
    } else {
        [&empty_fields, UNAVAILABLE]
    };
    format!("{}|{key}|{}\n", time.to_utc(), fields.concat())
}

fn condition_fields(condition: &Condition) -> Result<Vec<String>, Error> {
    let code = match &condition.id {
        // The agent would take what follows the colon for the id.
        _ if condition.code.contains(':') => {
            return refusal("the code of a condition", &condition.code);
        }
        Some(id) => format!("{}:{id}", condition.code),
        None => condition.code.clone(),
    };
    let qualifier = condition
        .qualifier
        .map(|qualifier| qualifier.to_string())
        .unwrap_or_default();
    Ok(vec![
        condition.state.as_str().to_uppercase(),
        code,
        condition.severity.clone(),
        qualifier,
    ])
}

/// Writes a text as one field, in quotes if it needs them. A character that XML forbids is replaced.
fn field(text: &str) -> Cow<'_, str> {
    let needs_care =
        |character: char| matches!(character, '|' | '@' | '\n' | '\r') || !is_xml_char(character);
    if !(text.contains(needs_care)
        || text.starts_with(['"', ' ', '\t'])
        || text.contains(MULTILINE))
    {
        return text.into();
    }
    let mut quoted = String::from('"');
    let mut previous = '"';
    for character in text.chars() {
        // A backslash before a line break keeps blank lines and trailing spaces. One after it keeps the next line from
        // being a command, and one between two hyphens keeps them from starting a marker.
        let is_escaped = matches!(character, '|' | '"' | '\\' | '\n')
            || previous == '\n'
            || (previous, character) == ('-', '-');
        quoted.extend(is_escaped.then_some('\\'));
        quoted.push(if is_xml_char(character) {
            character
        } else {
            char::REPLACEMENT_CHARACTER
        });
        previous = character;
    }
    (quoted + "\"").into()
}

fn entries_text(entries: &[Entry], is_table: bool) -> Result<String, Error> {
    let entry_text = |entry: &Entry| {
        let content = if entry.is_removed() {
            String::new()
        } else if is_table {
            let cells = entry
                .cells
                .iter()
                .map(|cell| pair(&cell.key, &entry_value(cell.value.as_deref())));
            format!(
                "{{{}}}",
                cells.collect::<Result<Vec<String>, Error>>()?.join(" ")
            )
        } else {
            entry_value(entry.value.as_deref())
        };
        pair(&entry.key, &content)
    };
    Ok(entries
        .iter()
        .map(entry_text)
        .collect::<Result<Vec<String>, Error>>()?
        .join(" "))
}

fn pair(key: &str, content: &str) -> Result<String, Error> {
    if key.is_empty()
        || key.starts_with(':')
        || key.contains(|character: char| {
            is_special(character) || character == '\\' || character.is_control()
        })
    {
        return refusal("the key of an entry", key);
    }
    Ok(format!("{key}={content}"))
}

/// Writes the value of an entry or a cell. It gets quotes if the agent would otherwise split it or spell it differently.
fn entry_value(value: Option<&str>) -> String {
    let text = value.unwrap_or_default();
    if !text.is_empty()
        && !text.contains(|character: char| is_special(character) || character == '\\')
        && respelt(text) == text
    {
        return text.to_owned();
    }
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}
