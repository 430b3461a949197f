//! The value of one field of a record, as JSON and CSV give it.

use std::borrow::Cow;

use mtconnect::Timestamp;
use serde::ser::{Serialize, Serializer};
use serde_json::Value as Json;

/// The fields of a record with their names, in the order of the columns.
pub type Fields<'a> = Vec<(&'static str, Field<'a>)>;

/// A field borrows its text, and is formatted only when it is written. A stream has millions of them.
#[derive(Clone)]
pub enum Field<'a> {
    Null,
    Text(Cow<'a, str>),
    Boolean(bool),
    Time(Timestamp),
    /// A number that CSV gives without a fraction if it is whole.
    Decimal(f64),
    /// A number, a list or a map.
    Json(Json),
}

impl Field<'_> {
    pub fn into_owned(self) -> Field<'static> {
        match self {
            Self::Null => Field::Null,
            Self::Text(text) => text.into_owned().into(),
            Self::Boolean(truth) => Field::Boolean(truth),
            Self::Time(time) => Field::Time(time),
            Self::Decimal(number) => Field::Decimal(number),
            Self::Json(json) => Field::Json(json),
        }
    }
}

/// Whether a text can go between the quotes of JSON or CSV as it is. Nearly every id, name and word can.
pub fn is_plain(text: &str) -> bool {
    // A table, and a loop without an early exit, take the fewest steps for each byte.
    const IS_SAFE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = b' ';
        while byte <= b'~' {
            table[byte as usize] = byte != b'"' && byte != b'\\';
            byte += 1;
        }
        table
    };
    let bytes = text.as_bytes();
    bytes.first().is_some_and(u8::is_ascii_alphanumeric)
        && bytes
            .iter()
            .fold(true, |all, byte| all & IS_SAFE[usize::from(*byte)])
}

impl Serialize for Field<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Boolean(truth) => serializer.serialize_bool(*truth),
            Self::Time(time) => serializer.collect_str(time),
            Self::Decimal(number) => serializer.serialize_f64(*number),
            Self::Json(json) => json.serialize(serializer),
        }
    }
}

impl<'a> From<&'a str> for Field<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(Cow::Borrowed(text))
    }
}

impl<'a> From<&'a String> for Field<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Field<'_> {
    fn from(text: String) -> Self {
        Self::Text(Cow::Owned(text))
    }
}

impl From<bool> for Field<'_> {
    fn from(truth: bool) -> Self {
        Self::Boolean(truth)
    }
}

impl From<u64> for Field<'_> {
    fn from(number: u64) -> Self {
        Self::Json(number.into())
    }
}

impl From<Json> for Field<'_> {
    fn from(json: Json) -> Self {
        match json {
            Json::Null => Self::Null,
            Json::Bool(truth) => truth.into(),
            Json::String(text) => text.into(),
            other => Self::Json(other),
        }
    }
}

impl<T: Into<Self>> From<Option<T>> for Field<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
