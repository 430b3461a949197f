//! Reads the fields after a key as the reference agent does.

use mtconnect_assets::devices::DataItem;
use mtconnect_assets::streams::{ConditionState, Value};
use mtconnect_runtime::support::quote;

use super::entries;
use super::item::Layout;
use super::numbers::{leading_integer, leading_number};
use super::sent::{Details, Sent};
use crate::shdr::UNAVAILABLE;
use crate::shdr::fields::Field;

pub fn is_unavailable(text: &str) -> bool {
    text.eq_ignore_ascii_case(UNAVAILABLE)
}

pub fn condition_state(level: &str) -> Option<ConditionState> {
    [
        ConditionState::Normal,
        ConditionState::Warning,
        ConditionState::Fault,
    ]
    .into_iter()
    .find(|state| state.as_str().eq_ignore_ascii_case(level))
}

/// The fields that the agent takes for one data item. There may be fewer than its layout has.
pub struct ItemFields<'a> {
    pub item: &'a DataItem,
    pub layout: Layout,
    pub fields: &'a [Field<'a>],
    /// Set to what the agent does, if that is not what the fields mean. It completes "the agent would".
    pub misreading: Option<String>,
}

impl<'a> ItemFields<'a> {
    /// Returns the value, or `None` if the agent makes no observation.
    pub fn read(&mut self) -> Option<Sent> {
        let Some(first) = self.text(0) else {
            self.misreading =
                Some("make it unavailable, since the line ends after its key".to_owned());
            return Some(Value::Unavailable.into());
        };
        match self.layout {
            Layout::Condition => self.condition(first),
            Layout::TimeSeries => Some(self.time_series()),
            Layout::Message => Some(self.text_with(
                1,
                Details {
                    native_code: self.given(0),
                    ..Details::default()
                },
            )),
            Layout::AssetEvent => Some(self.text_with(
                1,
                Details {
                    asset_type: self.given(0),
                    ..Details::default()
                },
            )),
            Layout::Alarm => {
                let details = Details {
                    alarm_code: self.given(0),
                    native_code: self.given(1),
                    alarm_severity: self.given(2),
                    alarm_state: self.given(3),
                    ..Details::default()
                };
                Some(self.text_with(4, details))
            }
            _ if is_unavailable(first) => Some(Value::Unavailable.into()),
            Layout::DataSet | Layout::Table => Some(self.entries(first)),
            _ => match first.split_once(':') {
                Some((text, reset)) if self.item.reset_trigger.is_some() => {
                    Some(with_reset(self.single_value(text)?, reset))
                }
                _ => self.single_value(first).map(Sent::from),
            },
        }
    }

    fn text(&self, index: usize) -> Option<&'a str> {
        self.fields.get(index).map(|field| &*field.text)
    }

    /// Returns a field unless it is missing or empty.
    fn given(&self, index: usize) -> Option<String> {
        self.text(index)
            .filter(|text| !text.is_empty())
            .map(str::to_owned)
    }

    fn single_value(&mut self, text: &str) -> Option<Value> {
        match self.layout {
            Layout::Sample => Some(
                self.number(text, leading_number(text), "make it unavailable")
                    .map_or(Value::Unavailable, Value::Number),
            ),
            Layout::Count => self
                .number(text, leading_integer(text), "drop it")
                .map(Value::Integer),
            Layout::Quantity => self
                .number(text, leading_number(text), "drop it")
                .map(Value::Number),
            Layout::Vector => self.vector(text),
            _ => Some(self.item.parse_value(&text.to_ascii_uppercase())),
        }
    }

    /// Takes the number that was `found` at the start of a text. `otherwise` says what the agent does without one.
    fn number<T: std::fmt::Display>(
        &mut self,
        text: &str,
        found: Option<(T, &str)>,
        otherwise: &str,
    ) -> Option<T> {
        let is_lossless = |rest: &str| {
            rest.is_empty()
                || rest
                    .strip_prefix('.')
                    .is_some_and(|zeros| zeros.bytes().all(|digit| digit == b'0'))
        };
        match &found {
            Some((number, rest)) if !is_lossless(rest) => {
                self.misreading = Some(format!("cut {} to {number}", quote(text)))
            }
            // Adapters send an empty sample for a value that they do not have.
            None if text.is_empty() && self.layout == Layout::Sample => {}
            None => {
                self.misreading = Some(format!("{otherwise}, since {} is no number", quote(text)))
            }
            Some(_) => {}
        }
        found.map(|(number, _)| number)
    }

    fn numbers(&mut self, text: &str) -> Option<Vec<f64>> {
        let whole = |word: &str| {
            leading_number(word)
                .filter(|(_, rest)| rest.is_empty())
                .map(|(number, _)| number)
        };
        let numbers: Option<Vec<f64>> = text.split_ascii_whitespace().map(whole).collect();
        if numbers.is_none() {
            self.misreading = Some(format!(
                "make it unavailable, since {} is no list of numbers",
                quote(text)
            ));
        }
        numbers
    }

    fn vector(&mut self, text: &str) -> Option<Value> {
        let Some(numbers) = self.numbers(text).filter(|numbers| !numbers.is_empty()) else {
            return Some(Value::Unavailable);
        };
        let vector = numbers.try_into().ok().map(Value::Vector);
        if vector.is_none() {
            self.misreading = Some(format!(
                "drop it, since {} is not three numbers",
                quote(text)
            ));
        }
        vector
    }

    /// Returns the field with the text. If the line ends before it, the agent makes the data item unavailable.
    fn last_field(&mut self, index: usize) -> Option<&'a str> {
        let text = self.text(index);
        if text.is_none() && !self.fields.iter().any(|field| is_unavailable(&field.text)) {
            self.misreading = Some(format!(
                "make it unavailable, since it takes {} fields and has {}",
                index + 1,
                self.fields.len()
            ));
        }
        text.filter(|text| !is_unavailable(text))
    }

    fn text_with(&mut self, index: usize, details: Details) -> Sent {
        Sent::with(
            self.last_field(index)
                .map_or(Value::Unavailable, |text| Value::Text(text.to_owned())),
            details,
        )
    }

    fn time_series(&mut self) -> Sent {
        let Some(numbers) = self.last_field(2).and_then(|text| self.numbers(text)) else {
            return Value::Unavailable.into();
        };
        let sample_rate = self.text(1).and_then(leading_number).map(|(rate, _)| rate);
        Sent::with(
            Value::TimeSeries(numbers),
            Details {
                sample_rate,
                ..Details::default()
            },
        )
    }

    fn condition(&mut self, level: &str) -> Option<Sent> {
        if is_unavailable(level) {
            return Some(Value::Unavailable.into());
        }
        let Some(state) = condition_state(level) else {
            self.misreading = Some(format!(
                "drop it, since {} is no level of a condition",
                quote(level)
            ));
            return None;
        };
        let code = self.text(1).unwrap_or_default();
        let (native_code, id) = code.split_once(':').unwrap_or((code, code));
        let non_empty = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        let details = Details {
            native_code: non_empty(native_code),
            condition_id: non_empty(id).or_else(|| non_empty(native_code)),
            native_severity: self.given(2),
            qualifier: self
                .given(3)
                .map(|qualifier| qualifier.to_ascii_uppercase()),
            ..Details::default()
        };
        Some(Sent::with(
            Value::Condition(state, self.given(4).unwrap_or_default()),
            details,
        ))
    }

    fn entries(&mut self, text: &str) -> Sent {
        let (reset, text) = match text.strip_prefix(':') {
            Some(rest) => rest.split_once([' ', '\t']).unwrap_or((rest, "")),
            None => ("", text),
        };
        let is_table = self.layout == Layout::Table;
        let (entries, unread) = entries::parse(text, is_table);
        self.misreading =
            unread.map(|unread| format!("drop the entries from {} on", quote(unread)));
        with_reset(
            if is_table {
                Value::Table(entries)
            } else {
                Value::DataSet(entries)
            },
            reset,
        )
    }
}

fn with_reset(value: Value, reset: &str) -> Sent {
    let reset_triggered = (!reset.is_empty()).then(|| reset.to_ascii_uppercase());
    Sent::with(
        value,
        Details {
            reset_triggered,
            ..Details::default()
        },
    )
}
