//! One value as an adapter has sent it. It is much smaller than an observation, which is made only on request.

use std::str::FromStr;

use mtconnect_assets::Attribute;
use mtconnect_assets::devices::{DataItem, Representation};
use mtconnect_assets::streams::{Observation, Value};

use super::clock::LineTime;

#[derive(Debug, Clone, PartialEq)]
pub struct Sent {
    pub value: Value,
    pub details: Option<Box<Details>>,
}

/// The fields that come with some values, as text.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Details {
    pub native_code: Option<String>,
    pub condition_id: Option<String>,
    pub native_severity: Option<String>,
    pub qualifier: Option<String>,
    pub reset_triggered: Option<String>,
    pub sample_rate: Option<f64>,
    pub asset_type: Option<String>,
    pub alarm_code: Option<String>,
    pub alarm_severity: Option<String>,
    pub alarm_state: Option<String>,
}

/// A value with the time and the place of its line.
pub struct Arrival {
    pub sent: Sent,
    pub time: LineTime,
    pub line: u64,
    pub column: u64,
}

impl From<Value> for Sent {
    fn from(value: Value) -> Self {
        Self {
            value,
            details: None,
        }
    }
}

impl Sent {
    pub fn with(value: Value, details: Details) -> Self {
        Self {
            value,
            details: (details != Details::default()).then(|| Box::new(details)),
        }
    }

    pub fn condition_id(&self) -> Option<&str> {
        self.details.as_ref()?.condition_id.as_deref()
    }

    pub fn is_reset(&self) -> bool {
        self.details
            .as_ref()
            .is_some_and(|details| details.reset_triggered.is_some())
    }

    pub fn into_observation(self, item: &DataItem, sequence: u64, time: LineTime) -> Observation {
        let mut observation = item.observe(self.value, sequence, time.timestamp);
        observation.duration = time.duration;
        if matches!(
            observation.representation,
            Representation::DataSet | Representation::Table
        ) {
            observation.count.get_or_insert(0);
        }
        if let Some(details) = self.details {
            details.add_to(&mut observation);
        }
        observation
    }
}

impl Details {
    fn add_to(self, observation: &mut Observation) {
        observation.native_code = self.native_code;
        observation.condition_id = self.condition_id;
        observation.native_severity = self.native_severity;
        observation.sample_rate = self.sample_rate;
        observation.asset_type = self.asset_type;
        observation.qualifier = typed(self.qualifier, "qualifier", observation);
        observation.reset_triggered = typed(self.reset_triggered, "resetTriggered", observation);
        observation.code = typed(self.alarm_code, "code", observation);
        observation.severity = typed(self.alarm_severity, "severity", observation);
        observation.state = typed(self.alarm_state, "state", observation);
    }
}

/// Parses a word. The agent passes any word on, so one that the standard lacks is kept as a raw attribute.
fn typed<T: FromStr>(
    text: Option<String>,
    attribute: &str,
    observation: &mut Observation,
) -> Option<T> {
    let text = text?;
    let word = text.parse().ok();
    if word.is_none() {
        observation
            .extras
            .push_attribute(Attribute::new(attribute, text));
    }
    word
}
