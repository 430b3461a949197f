//! Passes values through the agent's conversions and filters, and collects the events that result.

use std::collections::VecDeque;

use mtconnect_assets::devices::{Availability, DataItemType};
use mtconnect_assets::streams::Value;
use mtconnect_assets::{Finding, Position, Timestamp};

use super::checks::for_release;
use super::clock::LineTime;
use super::item::Conversion;
use super::model::Model;
use super::sent::Arrival;
use super::values::ItemFields;
use crate::follow::Observed;
use crate::rules::{MISREAD, finding_at};
use crate::shdr::event::Event;
use crate::shdr::fields::split;

/// The events that have not been delivered yet.
pub struct Output {
    pub events: VecDeque<Event>,
    /// Whether observations are wanted, and not only findings.
    pub has_observations: bool,
    last_sequence: u64,
}

impl Output {
    pub fn new() -> Self {
        Self {
            events: VecDeque::new(),
            has_observations: true,
            last_sequence: 0,
        }
    }

    pub fn report(&mut self, finding: Finding) {
        self.events.push_back(Event::Finding(Box::new(finding)));
    }

    pub fn misread(&mut self, line: u64, column: u64, message: String) {
        self.report(finding_at(&MISREAD, line, column, message));
    }

    /// Takes a value for the slot with the `index`, and observes it unless it is a repeat or a filter stops it.
    pub fn offer(&mut self, model: &mut Model, index: usize, mut arrival: Arrival, converts: bool) {
        let slot = &mut model.slots[index];
        if converts && let Some(conversion) = slot.conversion {
            convert(&mut arrival.sent.value, conversion);
        }
        if !slot
            .memory
            .reduce_to_news(&mut arrival.sent, slot.is_discrete)
            || slot
                .minimum_delta
                .as_mut()
                .is_some_and(|filter| !filter.passes(&arrival.sent.value))
        {
            return;
        }
        let passed = match &mut slot.period {
            Some(period) => period.pass(arrival),
            None => Some(arrival),
        };
        if let Some(arrival) = passed {
            self.observe(model, index, arrival);
        }
    }

    pub fn observe(&mut self, model: &mut Model, index: usize, arrival: Arrival) {
        let slot = &model.slots[index];
        if slot.item.r#type == DataItemType::Availability
            && arrival.sent.value.as_text() == Some(Availability::Available.as_str())
        {
            self.observe_initial_values(model, slot.device, &arrival);
        }
        let slot = &mut model.slots[index];
        slot.memory.record(&arrival.sent);
        let findings = slot.checks.findings(&slot.item, &arrival.sent);
        self.last_sequence += 1;
        if self.has_observations {
            let observation =
                arrival
                    .sent
                    .into_observation(&slot.item, self.last_sequence, arrival.time);
            let observed = Observed::new(
                &model.devices[slot.device].uuid,
                &slot.component_id,
                for_release(observation, model.release),
            );
            self.events
                .push_back(Event::Observation(Box::new(observed)));
        }
        for mut finding in findings {
            finding.position = Some(Position {
                line: arrival.line,
                column: arrival.column,
            });
            self.report(finding);
        }
    }

    /// Observes the `InitialValue` of each data item of a device that is becoming available.
    fn observe_initial_values(&mut self, model: &mut Model, device: usize, cause: &Arrival) {
        for index in 0..model.slots.len() {
            let slot = &model.slots[index];
            let is_due = slot.device == device && slot.item.r#type != DataItemType::Availability;
            let (Some(initial), true) = (&slot.item.initial_value, is_due) else {
                continue;
            };
            let mut fields = ItemFields {
                item: &slot.item,
                layout: slot.layout,
                fields: &split(initial),
                misreading: None,
            };
            if let Some(sent) = fields.read() {
                let time = LineTime {
                    timestamp: Timestamp::now(),
                    duration: None,
                };
                self.offer(
                    model,
                    index,
                    Arrival {
                        sent,
                        time,
                        ..*cause
                    },
                    false,
                );
            }
        }
    }
}

fn convert(value: &mut Value, conversion: Conversion) {
    let numbers: &mut [f64] = match value {
        Value::Number(number) => std::slice::from_mut(number),
        Value::Vector(numbers) => numbers,
        Value::TimeSeries(numbers) => numbers,
        _ => &mut [],
    };
    for number in numbers {
        *number = conversion.apply(*number);
    }
}
