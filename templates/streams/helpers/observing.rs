//! Makes an observation of a data item, as an agent would.

#![cfg_attr(
    false,
    needs(
        "observation_access",
        "devices::DataItem.id: String",
        "devices::DataItem.type: DataItemType",
        "devices::DataItem.category: Category",
        "devices::DataItem.name: Option<String>",
        "devices::DataItem.sub_type: Option<DataItemSubType>",
        "devices::DataItem.composition_id: Option<String>",
        "devices::DataItem.statistic: Option<Statistic>",
        "devices::DataItem.representation: Option<Representation>",
        "Observation.name: Option<String>",
        "Observation.sub_type: Option<DataItemSubType>",
        "Observation.composition_id: Option<String>",
        "Observation.statistic: Option<Statistic>",
    )
)]

use super::folding::single_value;
use super::{Observation, Timestamp, Value, devices};

impl devices::DataItem {
    /// Creates an observation of this data item. It has the data item's id, type, category and representation,
    /// and the attributes that an agent copies, such as the name and the subtype.
    pub fn observe(
        &self,
        value: impl Into<Value>,
        sequence: u64,
        timestamp: Timestamp,
    ) -> Observation {
        let mut observation = Observation::new(
            self.r#type.clone(),
            value.into(),
            &self.id,
            sequence,
            timestamp,
        );
        observation.category = self.category;
        observation.representation = self.representation.unwrap_or(observation.representation);
        observation.name.clone_from(&self.name);
        observation.sub_type.clone_from(&self.sub_type);
        observation.composition_id.clone_from(&self.composition_id);
        observation.statistic.clone_from(&self.statistic);
        observation
    }

    /// Returns the single value that an observation of this data item has if its text is `text`. That is a number
    /// or a time if the type has such values and the text is one, and otherwise the text itself.
    pub fn parse_value(&self, text: &str) -> Value {
        single_value(
            self.r#type.info().map(|info| info.value),
            self.category,
            text,
        )
    }
}
