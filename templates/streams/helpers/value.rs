//! The value of an observation.

#![cfg_attr(
    false,
    needs(
        "Entry.key: String",
        "Entry.value: Option<String>",
        "Entry.cells: Vec<Cell>",
        "Entry.removed: Option<bool>",
        "Cell.key: String",
        "Cell.value: Option<String>",
        "devices::type_info",
    )
)]

use std::fmt;

use devices::{ValueKind, VocabularyEnum};
use rt::{parse_integer, parse_number, parse_vector};

use super::{Entry, Timestamp, devices, rt};

pub(super) const UNAVAILABLE: &str = "UNAVAILABLE";

/// The value of an observation.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Value {
    /// The agent does not know the value, for example because it has lost contact with the machine.
    Unavailable,
    /// A number, in the units of the data item.
    Number(f64),
    /// A whole number, such as a count.
    Integer(i64),
    /// Three numbers, such as a point.
    Vector([f64; 3]),
    /// A text, or a word of a vocabulary. A value that is not of its expected type is also kept as
    /// text.
    Text(String),
    /// A date with a time of day.
    Time(Timestamp),
    /// A series of readings, of which the last was taken at the observation's timestamp.
    TimeSeries(Vec<f64>),
    /// Values by key. In the answer to a `sample` request, these are only the entries that changed.
    DataSet(Vec<Entry>),
    /// Rows by key. In the answer to a `sample` request, these are only the rows that changed.
    Table(Vec<Entry>),
    /// The state of a condition, and the machine's message about it, which may be empty.
    Condition(ConditionState, String),
}

/// The state of a condition.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ConditionState {
    /// Nothing is wrong.
    Normal,
    /// The component works, but needs attention.
    Warning,
    /// The component has failed.
    Fault,
}

impl ConditionState {
    /// The name of the element for this state, such as `Fault`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Normal => "Normal",
            Self::Warning => "Warning",
            Self::Fault => "Fault",
        }
    }

    pub(super) fn of_element(name: &str) -> Option<Self> {
        [Self::Normal, Self::Warning, Self::Fault]
            .into_iter()
            .find(|state| state.as_str() == name)
    }
}

impl fmt::Display for ConditionState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

pub(super) fn parse_numbers(text: &str) -> Option<Vec<f64>> {
    text.split_ascii_whitespace().map(parse_number).collect()
}

impl Value {
    /// Parses a value of the kind, or returns `None` if the text is not of that kind.
    pub(super) fn parse(kind: ValueKind, text: &str) -> Option<Self> {
        match kind {
            ValueKind::Number => parse_number(text).map(Self::Number),
            ValueKind::Integer => parse_integer(text).map(Self::Integer),
            ValueKind::Vector => parse_vector(text).map(Self::Vector),
            ValueKind::Time => text.parse().ok().map(Self::Time),
            _ => Some(Self::Text(text.to_owned())),
        }
    }

    /// Returns the value if it is a number or a whole number.
    pub fn as_number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Integer(number) => Some(*number as f64),
            _ => None,
        }
    }

    /// Returns the value if it is a whole number. That includes a number without a fraction, since a
    /// count is read as one where a release makes it a sample.
    pub fn as_integer(&self) -> Option<i64> {
        // Beyond this size, an `f64` no longer holds every whole number.
        const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        match self {
            Self::Integer(number) => Some(*number),
            Self::Number(number) if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT => {
                Some(*number as i64)
            }
            _ => None,
        }
    }

    /// Whether the agent does not know the value.
    pub fn is_unavailable(&self) -> bool {
        matches!(self, Self::Unavailable)
    }

    /// Returns the value if it is a text, or the message if it is a condition.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text) | Self::Condition(_, text) => Some(text),
            _ => None,
        }
    }

    /// Returns the entries of a data set or the rows of a table. The list is empty for any other
    /// value.
    pub fn entries(&self) -> &[Entry] {
        match self {
            Self::DataSet(entries) | Self::Table(entries) => entries,
            _ => &[],
        }
    }

    /// Finds the entry or the row with the key, unless it is removed.
    pub fn entry(&self, key: &str) -> Option<&Entry> {
        let last = self.entries().iter().rfind(|entry| entry.key == key);
        last.filter(|entry| !entry.is_removed())
    }

    /// Whether the value is a warning or a fault.
    pub fn is_active_condition(&self) -> bool {
        matches!(self, Self::Condition(state, _) if *state != ConditionState::Normal)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Integer(number.into())
    }
}

impl From<[f64; 3]> for Value {
    fn from(numbers: [f64; 3]) -> Self {
        Self::Vector(numbers)
    }
}

impl From<Timestamp> for Value {
    fn from(time: Timestamp) -> Self {
        Self::Time(time)
    }
}

/// The text `UNAVAILABLE` becomes [`Value::Unavailable`], as it does when a document is read.
impl From<&str> for Value {
    fn from(text: &str) -> Self {
        if text == UNAVAILABLE {
            Self::Unavailable
        } else {
            Self::Text(text.to_owned())
        }
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::from(text.as_str())
    }
}

/// Makes a value from a word of a vocabulary, such as `Execution::Active`.
impl<V: VocabularyEnum + AsRef<str>> From<V> for Value {
    fn from(word: V) -> Self {
        Self::from(word.as_ref())
    }
}

impl Entry {
    /// Whether the entry is marked as removed from its data set or table.
    pub fn is_removed(&self) -> bool {
        self.removed == Some(true)
    }

    /// Returns the text of the row's cell with the key.
    pub fn cell(&self, key: &str) -> Option<&str> {
        self.cells
            .iter()
            .rfind(|cell| cell.key == key)?
            .value
            .as_deref()
    }
}

fn spaced<T: fmt::Display>(parts: impl IntoIterator<Item = T>) -> String {
    parts
        .into_iter()
        .map(|part| part.to_string())
        .collect::<Vec<String>>()
        .join(" ")
}

fn pair(key: &str, value: Option<&str>) -> String {
    format!("{key}={}", value.unwrap_or_default())
}

fn entry_text(entry: &Entry) -> String {
    if entry.is_removed() {
        pair(&entry.key, Some("(removed)"))
    } else if entry.cells.is_empty() {
        pair(&entry.key, entry.value.as_deref())
    } else {
        let cells = entry
            .cells
            .iter()
            .map(|cell| pair(&cell.key, cell.value.as_deref()));
        format!("{}={{{}}}", entry.key, spaced(cells))
    }
}

/// Formats the value for people, as in `1200`, `a=1 b=2` or `Fault: too hot`. Text from a machine
/// is not escaped.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unavailable => f.pad(UNAVAILABLE),
            Self::Number(number) => number.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Vector(numbers) => f.pad(&spaced(numbers)),
            Self::Text(text) => f.pad(text),
            Self::Time(time) => time.fmt(f),
            Self::TimeSeries(numbers) => f.pad(&spaced(numbers)),
            Self::DataSet(entries) | Self::Table(entries) => {
                f.pad(&spaced(entries.iter().map(entry_text)))
            }
            Self::Condition(state, message) if message.is_empty() => f.pad(state.as_str()),
            Self::Condition(state, message) => f.pad(&format!("{}: {message}", state.as_str())),
        }
    }
}

/// Supplies the value as the text of the observation's element.
impl rt::Slot for Value {
    fn get(&self, index: usize) -> Option<(usize, rt::View<'_>)> {
        let view = match self {
            Self::Vector(numbers) => rt::View::Float(*numbers.as_slice().get(index)?),
            Self::TimeSeries(numbers) => rt::View::Float(*numbers.as_slice().get(index)?),
            _ if index > 0 => return None,
            Self::Unavailable => rt::View::Text(UNAVAILABLE),
            Self::Number(number) => rt::View::Float(*number),
            Self::Integer(number) => rt::View::Integer(*number),
            Self::Time(time) => rt::View::Timestamp(*time),
            Self::Text(text) | Self::Condition(_, text) => rt::View::Text(text),
            Self::DataSet(_) | Self::Table(_) => return None,
        };
        Some((0, view))
    }
}
