//! The constructor of an observation, and typed access to its value.

#![cfg_attr(
    false,
    needs(
        "folding",
        "Observation.data_item_id: String",
        "Observation.timestamp: Timestamp",
        "Observation.sequence: u64",
        "Observation.count: Option<u64>",
        "Observation.sample_count: Option<u64>",
    )
)]

use devices::VocabularyEnum;

use super::value::UNAVAILABLE;
use super::{Category, DataItemType, Observation, Representation, Timestamp, Value, devices};

impl Observation {
    /// Creates an observation. Its category and its representation are derived from the type and
    /// the value.
    pub fn new(
        r#type: DataItemType,
        value: Value,
        data_item_id: impl Into<String>,
        sequence: u64,
        timestamp: Timestamp,
    ) -> Self {
        let category = match (&value, r#type.info()) {
            (Value::Condition(..), _) => Category::Condition,
            (_, Some(info)) => info.category,
            (Value::Number(_) | Value::Vector(_) | Value::TimeSeries(_), None) => Category::Sample,
            _ => Category::Event,
        };
        let representation = match value {
            Value::TimeSeries(_) => Representation::TimeSeries,
            Value::DataSet(_) => Representation::DataSet,
            Value::Table(_) => Representation::Table,
            _ => Representation::Value,
        };
        let mut observation = Self::from_fields(
            category,
            representation,
            r#type,
            value,
            data_item_id,
            sequence,
            timestamp,
        );
        observation.recount();
        observation
    }

    pub(super) fn recount(&mut self) {
        match &self.value {
            Value::TimeSeries(numbers) => self.sample_count = Some(numbers.len() as u64),
            Value::DataSet(entries) | Value::Table(entries) => {
                self.count = Some(entries.len() as u64)
            }
            _ => {}
        }
    }

    /// Returns the value as a variant of the vocabulary `V`. It is `None` unless the observation's
    /// type uses that vocabulary and the value is in it. So the `ACTIVE` of a drive is never
    /// mistaken for that of a program.
    pub fn value_as<V: VocabularyEnum>(&self) -> Option<V> {
        if self.category == Category::Condition {
            return None;
        }
        let info = self.r#type.info()?;
        let is_own_sub_type = |sub_type: &&devices::SubTypeInfo| {
            self.sub_type
                .as_ref()
                .is_none_or(|name| name.as_str() == sub_type.name)
        };
        let of_sub_types = info
            .sub_types
            .iter()
            .filter(is_own_sub_type)
            .filter_map(|sub_type| sub_type.vocabulary);
        let mut vocabularies = info.vocabulary.into_iter().chain(of_sub_types);
        vocabularies.find(|vocabulary| vocabulary.name == V::VOCABULARY.name)?;
        match &self.value {
            Value::Unavailable => UNAVAILABLE.parse().ok(),
            value => value.as_text()?.parse().ok(),
        }
    }
}
