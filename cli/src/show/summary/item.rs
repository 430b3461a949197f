//! The summary of one data item.

use mtconnect::devices::Category;
use mtconnect::streams::{Observation, Value};

use super::conditions::Conditions;
use super::shares::Shares;
use super::sparkline::Sparkline;

pub struct Item {
    pub component_id: String,
    pub count: u64,
    /// The observation with the highest sequence.
    pub last: Observation,
    /// The least and the greatest number. They are kept as values, so that a large integer stays exact.
    pub range: Option<(Value, Value)>,
    pub course: Course,
}

/// What is kept of how a data item has changed over time.
pub enum Course {
    Numbers(Sparkline),
    Words(Shares),
    Conditions(Conditions),
    /// The observations were not in sequence order, so their course is not known.
    Disordered,
}

impl Item {
    pub fn new(component_id: &str, first: Observation) -> Self {
        let has_vocabulary = first
            .r#type
            .info()
            .is_some_and(|info| info.vocabulary.is_some());
        let course = if first.category == Category::Condition {
            Course::Conditions(Conditions::default())
        } else if has_vocabulary {
            Course::Words(Shares::default())
        } else {
            Course::Numbers(Sparkline::default())
        };
        let mut item = Self {
            component_id: component_id.to_owned(),
            count: 0,
            last: first.clone(),
            range: None,
            course,
        };
        item.add(first);
        item
    }

    pub fn add(&mut self, observation: Observation) {
        self.count += 1;
        match &observation.value {
            Value::TimeSeries(numbers) => numbers
                .iter()
                .for_each(|number| self.widen_range(&Value::Number(*number))),
            value => self.widen_range(value),
        }
        let is_in_order = observation.sequence >= self.last.sequence;
        match &mut self.course {
            Course::Conditions(conditions) => conditions.add(&observation),
            _ if !is_in_order => self.course = Course::Disordered,
            Course::Numbers(sparkline) => {
                sparkline.add(observation.timestamp, finite_number(&observation.value))
            }
            Course::Words(shares) => shares.add(observation.timestamp, &observation.value),
            Course::Disordered => {}
        }
        if is_in_order {
            self.last = observation;
        }
    }

    fn widen_range(&mut self, value: &Value) {
        let Some(number) = finite_number(value) else {
            return;
        };
        let (least, greatest) = self
            .range
            .get_or_insert_with(|| (value.clone(), value.clone()));
        if Some(number) < least.as_number() {
            *least = value.clone();
        } else if Some(number) > greatest.as_number() {
            *greatest = value.clone();
        }
    }
}

fn finite_number(value: &Value) -> Option<f64> {
    value.as_number().filter(|number| number.is_finite())
}
