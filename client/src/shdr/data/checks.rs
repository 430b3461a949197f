//! Checks a value by the rules of a Streams document.
//!
//! The value is put into a document of its own, which is validated. That is too slow for every value of a log. So
//! values that the rules cannot tell apart have one [`Shape`], and a shape is checked only until it has passed.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

use mtconnect_assets::devices::{self, Component, ComponentKind, DataItem, ValueKind};
use mtconnect_assets::streams::{
    self, ComponentStream, ConditionState, DeviceStream, Entry, Header, Observation, Value,
};
use mtconnect_assets::{Finding, ReadOptions, Release, Timestamp};

use super::clock::LineTime;
use super::sent::Sent;

/// The greatest number of texts whose findings are remembered for one data item, and their greatest length.
const MOST_TEXTS: usize = 256;

/// All that the rules look at in a value of a data item.
#[derive(PartialEq)]
enum Shape {
    Kind(Discriminant<Value>),
    Number {
        is_whole: bool,
    },
    Condition {
        state: ConditionState,
        has_code: bool,
        qualifier: Option<String>,
    },
}

pub struct Checks {
    release: Release,
    /// Whether the rules compare a text of this data item with a vocabulary, a form or a constraint.
    is_text_restricted: bool,
    sound_shapes: Vec<Shape>,
    findings_by_text: HashMap<String, Vec<Finding>>,
}

impl Checks {
    pub fn new(item: &DataItem, release: Release) -> Self {
        let is_restricted_by_type = item.r#type.info().is_some_and(|info| {
            info.value != ValueKind::Text
                || info.vocabulary.is_some()
                || info
                    .sub_types
                    .iter()
                    .any(|sub_type| sub_type.vocabulary.is_some())
        });
        Self {
            release,
            is_text_restricted: is_restricted_by_type || item.constraints.is_some(),
            sound_shapes: Vec::new(),
            findings_by_text: HashMap::new(),
        }
    }

    /// Returns the findings of a value. They have no position.
    pub fn findings(&mut self, item: &DataItem, sent: &Sent) -> Vec<Finding> {
        let shape = self.shape(item, sent);
        if sent.value.is_unavailable()
            || shape
                .as_ref()
                .is_some_and(|shape| self.sound_shapes.contains(shape))
        {
            return Vec::new();
        }
        let text = match &sent.value {
            Value::Text(text) if sent.details.is_none() && text.len() <= MOST_TEXTS => Some(text),
            _ => None,
        };
        if let Some(known) = text.and_then(|text| self.findings_by_text.get(text)) {
            return known.clone();
        }
        let findings = self.validate_value(item, sent);
        match (shape, text) {
            (Some(shape), _) if findings.is_empty() => self.sound_shapes.push(shape),
            (_, Some(text)) if self.findings_by_text.len() < MOST_TEXTS => {
                drop(self.findings_by_text.insert(text.clone(), findings.clone()))
            }
            _ => {}
        }
        findings
    }

    /// Returns `None` for a value that has to be checked by itself.
    fn shape(&self, item: &DataItem, sent: &Sent) -> Option<Shape> {
        let details = sent.details.as_deref();
        if sent.is_reset()
            || details.is_some_and(|details| {
                details.alarm_code.is_some()
                    || details.alarm_state.is_some()
                    || details.alarm_severity.is_some()
            })
        {
            return None;
        }
        if let Some((constraints, number)) = item.constraints.as_ref().zip(sent.value.as_number()) {
            let is_outside = constraints.minimum.is_some_and(|minimum| number < minimum)
                || constraints.maximum.is_some_and(|maximum| number > maximum);
            if is_outside || !constraints.values.is_empty() {
                return None;
            }
        }
        match &sent.value {
            Value::Number(number) => Some(Shape::Number {
                is_whole: number.fract() == 0.0,
            }),
            Value::Text(_) if self.is_text_restricted => None,
            Value::DataSet(entries) | Value::Table(entries)
                if !entries.iter().all(has_plain_keys) =>
            {
                None
            }
            Value::Condition(state, _) => Some(Shape::Condition {
                state: *state,
                has_code: sent.condition_id().is_some(),
                qualifier: details.and_then(|details| details.qualifier.clone()),
            }),
            other => Some(Shape::Kind(discriminant(other))),
        }
    }

    /// Returns the findings that are due to the value. Those that an unavailable value has too are about the data
    /// item, and belong to the device file.
    fn validate_value(&self, item: &DataItem, sent: &Sent) -> Vec<Finding> {
        let validate = |sent: Sent| {
            let time = LineTime {
                timestamp: Timestamp::now(),
                duration: None,
            };
            validate(
                item,
                for_release(sent.into_observation(item, 1, time), self.release),
                self.release,
            )
        };
        let mut findings = validate(sent.clone());
        if !findings.is_empty() {
            let of_item = validate(Value::Unavailable.into());
            let is_of_item = |finding: &Finding| {
                of_item
                    .iter()
                    .any(|other| other.rule == finding.rule && other.message == finding.message)
            };
            findings.retain(|finding| !is_of_item(finding));
        }
        findings
    }
}

fn has_plain_keys(entry: &Entry) -> bool {
    let mut keys = entry.cells.iter().map(|cell| &cell.key).chain([&entry.key]);
    keys.all(|key| {
        key.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"_.-:".contains(&byte))
    })
}

/// Leaves out the `conditionId` if the release lacks it, as the agent does.
pub fn for_release(mut observation: Observation, release: Release) -> Observation {
    if observation.condition_id.is_some() && release < first_release_with_condition_ids() {
        observation.condition_id = None;
    }
    observation
}

/// Finds out from the generated tables which release brought `conditionId`, by converting a fault to each.
fn first_release_with_condition_ids() -> Release {
    static FIRST: std::sync::LazyLock<Release> = std::sync::LazyLock::new(|| {
        let fault = Value::Condition(ConditionState::Fault, String::new());
        let fault = Observation::new(
            devices::DataItemType::System,
            fault,
            "item",
            1,
            Timestamp::now(),
        );
        let document = document_with(fault.with_condition_id("id"), streams::LATEST_RELEASE);
        let keeps_id = |release: &Release| {
            document.convert(*release).is_ok_and(|converted| {
                converted
                    .value
                    .observations()
                    .any(|located| located.condition_id.is_some())
            })
        };
        streams::RELEASES
            .iter()
            .copied()
            .find(keeps_id)
            .unwrap_or(streams::LATEST_RELEASE)
    });
    *FIRST
}

const DEVICE: &str = "device";

fn document_with(observation: Observation, release: Release) -> streams::Document {
    let mut component = ComponentStream::new(ComponentKind::Device.as_str(), DEVICE);
    component.push(observation);
    let mut device = DeviceStream::new(DEVICE, DEVICE);
    device.components.push(component);
    let mut document = streams::Document::new().with_header(Header::of_agent(DEVICE, 1));
    document.release = release;
    document.devices.push(device);
    document
}

/// Returns a probe with one device, whose content is still to be added.
pub fn empty_probe(release: Release) -> devices::Document {
    let mut probe = devices::Document::new();
    probe.release = release;
    probe.devices.push(
        Component::new(DEVICE, ComponentKind::Device)
            .with_name(DEVICE)
            .with_uuid(DEVICE),
    );
    probe
}

fn validate(item: &DataItem, observation: Observation, release: Release) -> Vec<Finding> {
    let mut probe = empty_probe(release);
    probe.devices[0].data_items.push(item.clone());
    let mut findings = document_with(observation, release)
        .validate_against(&probe, &ReadOptions::new().excerpts(false));
    for finding in &mut findings {
        finding.path = "/".to_owned();
        finding.fix = None;
    }
    findings
}
