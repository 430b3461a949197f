//! Maps between an observation's XML, which has a name, a text and entries, and its Rust fields,
//! which are a type and a value.

#![cfg_attr(
    false,
    needs(
        "inspection",
        "value",
        "devices::spelling",
        "devices::Representation::Table",
        "devices::Representation::DataSet",
        "Observation.data_item_id: String",
        "Observation.timestamp: Timestamp",
        "Observation.sequence: u64",
        "Observation.count: Option<u64>",
        "Observation.sample_count: Option<u64>",
    )
)]

use std::borrow::Cow;

use devices::ValueKind;

use super::tables::{OBSERVATION_CLASS, OBSERVATION_FACTS, observation_fields as fields};
use super::value::{UNAVAILABLE, parse_numbers};
use super::{
    Category, ConditionState, DataItemType, Entry, Extras, Observation, Representation, Value,
    devices, rt,
};

pub(super) const UNAVAILABLE_CONDITION: &str = "Unavailable";

/// The key of the note that remembers an element's name, if that name does not follow from the
/// observation's type.
const SPELLING_NOTE: &str = "element";

/// The key of the note that remembers that JSON had a number where we would write a string. An
/// agent writes an event as a number if its data item has units, which a Streams document does not
/// show.
pub(super) const JSON_NUMBER_NOTE: &str = "json number";

/// The slot of a field that is not written.
const NOTHING: &dyn rt::Slot = &None::<bool>;

/// Whether the text has more digits before any decimal point than an `f64` holds exactly.
fn is_too_large_to_round_trip(text: &str) -> bool {
    text.bytes().take_while(|byte| *byte != b'.').count() > f64::DIGITS as usize
}

/// Parses a value that is not a series or a set. A text that is not of the expected kind is kept as
/// text. If the kind is unknown, a sample is parsed as a number or a vector where possible.
pub(super) fn single_value(kind: Option<ValueKind>, category: Category, text: &str) -> Value {
    let kinds: &[ValueKind] = match kind {
        Some(ValueKind::Text) => &[],
        Some(ValueKind::Integer) if is_too_large_to_round_trip(text) => &[ValueKind::Integer],
        // Earlier releases let some counts have a fraction.
        Some(ValueKind::Integer) => &[ValueKind::Integer, ValueKind::Number],
        // The releases that class a time as a sample give it a number as its value.
        Some(ValueKind::Time) if category == Category::Sample => {
            &[ValueKind::Time, ValueKind::Number]
        }
        Some(ref kind) => std::slice::from_ref(kind),
        None if category == Category::Sample => &[ValueKind::Number, ValueKind::Vector],
        None => &[],
    };
    let parsed = kinds.iter().find_map(|kind| Value::parse(*kind, text));
    parsed.unwrap_or_else(|| Value::Text(text.to_owned()))
}

/// Keeps a text that the value has no place for, so that it is written back.
fn keep_text(extras: &mut Extras, text: &str) {
    if !text.is_empty() {
        extras.set_text(text);
    }
}

/// The fields of an observation that are derived from its element's name and content.
type Unfolded = (Category, Representation, DataItemType, Value);

impl Observation {
    /// Returns the name of the observation's element, such as `PositionTimeSeries` or `Fault`.
    pub fn element(&self) -> Cow<'_, str> {
        let is_still_true = |name: &&str| {
            let name = DataItemType::parse_element(name, self.extras.note(rt::NAMESPACE_NOTE));
            name.representation == self.representation && name.data_item_type() == self.r#type
        };
        match &self.value {
            Value::Condition(state, _) => state.as_str().into(),
            _ if self.is_condition() => UNAVAILABLE_CONDITION.into(),
            _ => match self.extras.note(SPELLING_NOTE).filter(is_still_true) {
                Some(spelling) => spelling.into(),
                None => self.r#type.element(self.representation),
            },
        }
    }

    /// Whether the observation is a real condition, and not some other element that was read among
    /// the conditions.
    pub(super) fn is_condition(&self) -> bool {
        match self.value {
            Value::Condition(..) => true,
            Value::Unavailable => {
                self.category == Category::Condition && self.extras.note(SPELLING_NOTE).is_none()
            }
            _ => false,
        }
    }

    /// Derives an observation's category, representation, type and value from its element. Whatever
    /// these cannot express goes into `extras`, so that the element can be written back as it was.
    pub(super) fn unfold(cell: rt::Cell<'_>, extras: &mut Extras) -> Option<Unfolded> {
        let element = cell.node_ref();
        let category = Category::from(rt::category_of(&OBSERVATION_FACTS.roles, element));
        let stated: Option<DataItemType> = cell.optional(fields::r#type);
        let entries: Vec<Entry> = cell.list(&OBSERVATION_CLASS, fields::entry)?;
        let text = cell
            .first(fields::value)
            .map(rt::Cell::text)
            .unwrap_or_default();
        let spelling = element.name();
        let state = ConditionState::of_element(spelling);
        // A condition's element is named after its state, and an attribute gives its type.
        if category == Category::Condition
            && entries.is_empty()
            && (state.is_some() || spelling == UNAVAILABLE_CONDITION)
        {
            let value = match state {
                Some(state) => Value::Condition(state, text.into()),
                None => {
                    keep_text(extras, &text);
                    Value::Unavailable
                }
            };
            let r#type = stated.unwrap_or(DataItemType::Extension(String::new()));
            return Some((category, Representation::Value, r#type, value));
        }
        // Any other element is named after its type, so a `type` attribute is only an extra.
        if let Some(stated) = stated {
            extras.push_attribute(mtconnect_runtime::Attribute::new("type", stated.as_str()));
        }
        let name = DataItemType::parse_element(spelling, element.vendors_namespace());
        let r#type = name.data_item_type();
        let is_regular = name.info.map_or_else(
            || r#type.element(name.representation) == spelling,
            |info| info.element == name.stem,
        );
        if !is_regular || category == Category::Condition {
            extras.set_note(SPELLING_NOTE, Some(spelling.to_owned()));
        }
        let is_keyed = matches!(
            name.representation,
            Representation::DataSet | Representation::Table
        );
        // The content decides before the name does: entries are kept even on an element that should
        // have none, and so is a text on one that should have entries.
        let value = match name.representation {
            _ if entries.is_empty() && text == UNAVAILABLE => Value::Unavailable,
            _ if entries.is_empty() && is_keyed && !text.is_empty() => Value::Text(text.into()),
            _ if is_keyed || !entries.is_empty() => {
                keep_text(extras, &text);
                let has_rows = name.representation == Representation::Table
                    || (!is_keyed && entries.iter().any(|entry| !entry.cells.is_empty()));
                if has_rows {
                    Value::Table(entries)
                } else {
                    Value::DataSet(entries)
                }
            }
            Representation::TimeSeries => {
                parse_numbers(&text).map_or_else(|| Value::Text(text.into()), Value::TimeSeries)
            }
            _ => single_value(name.info.map(|info| info.value), category, &text),
        };
        if element.is_json_number() && matches!(value, Value::Integer(_) | Value::Text(_)) {
            extras.set_note(JSON_NUMBER_NOTE, Some(String::new()));
        }
        Some((category, name.representation, r#type, value))
    }

    /// Returns what to write for one of the XML fields that [`Self::unfold`] reads.
    // Inlining this would slow down the look-up of every other field.
    #[inline(never)]
    pub(super) fn folded_slot(&self, field: rt::FieldIndex) -> &dyn rt::Slot {
        let is_condition = self.is_condition();
        match (field, &self.value) {
            (fields::r#type, _) if is_condition && !self.r#type.as_str().is_empty() => &self.r#type,
            (fields::entry, Value::DataSet(entries) | Value::Table(entries)) => entries,
            (fields::value, Value::Unavailable) if is_condition => NOTHING,
            (fields::value, value) if value.as_text() != Some("") => value,
            _ => NOTHING,
        }
    }

    /// Returns the name under which the observation is written.
    pub(super) fn folded_name(&self) -> Cow<'_, str> {
        self.element()
    }

    /// Returns the shape that the value has in JSON.
    pub(super) fn folded_json(&self) -> rt::JsonValue {
        match self.value {
            Value::Vector(_) | Value::TimeSeries(_) => rt::JsonValue::Array,
            Value::DataSet(_) => rt::JsonValue::Keyed,
            Value::Table(_) => rt::JsonValue::Rows,
            Value::Number(_) | Value::Unavailable => rt::JsonValue::ByField,
            _ if self.extras.note(JSON_NUMBER_NOTE).is_some() => rt::JsonValue::Number,
            _ => rt::JsonValue::Text,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_may_have_a_fraction_and_never_loses_digits() {
        let count = |text| single_value(Some(ValueKind::Integer), Category::Event, text);
        assert_eq!(count("7"), Value::Integer(7));
        assert_eq!(count("7.5"), Value::Number(7.5));
        assert_eq!(
            count("12345678901234567891"),
            Value::Text("12345678901234567891".to_owned())
        );
    }

    #[test]
    fn a_vendors_sample_is_a_number_if_it_can_be_and_a_vendors_event_is_text() {
        assert_eq!(
            single_value(None, Category::Sample, "7"),
            Value::Number(7.0)
        );
        assert_eq!(
            single_value(None, Category::Event, "7"),
            Value::Text("7".to_owned())
        );
    }
}
