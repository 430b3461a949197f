//! Holds an adapter's reports against the model of its device.

use mtconnect_assets::devices::{Component, DataItem};
use mtconnect_assets::streams::Value;
use mtconnect_assets::{Error, LATEST_RELEASE};
use mtconnect_runtime::support::{nearest, quote};

use super::encode::Report;
use crate::shdr::data::item::Layout;
use crate::shdr::data::model::{Model, Slot};

pub struct DeviceModel(Model);

impl DeviceModel {
    pub fn new(device: &Component) -> Self {
        Self(Model::new([device].into_iter(), LATEST_RELEASE, false))
    }

    /// Returns the data item of a key, and the report in the form that it needs. Fails if the agent would not take the
    /// report as it is meant, or if its value breaks a rule of the standard.
    pub fn accept(&mut self, key: &str, report: Report) -> Result<(&Slot, Report), Error> {
        let device = &self.0.devices[0];
        let Some(index) = device.keys.get(key) else {
            let mut keys: Vec<&str> = device.keys.keys().map(String::as_str).collect();
            keys.sort_unstable();
            let hint = nearest(key, &keys)
                .map(|hint| format!("; {hint}"))
                .unwrap_or_default();
            return Err(Error::Unwritable(format!(
                "the device has no data item {}{hint}",
                quote(key)
            )));
        };
        let slot = &mut self.0.slots[*index];
        let refusal =
            |cause: &str| Error::Unwritable(format!("the data item {} {cause}", quote(key)));
        let report = match (slot.layout, report) {
            (Layout::Message, Report::Value(Value::Text(text))) => Report::Message {
                code: String::new(),
                text,
            },
            (_, report) => report,
        };
        if slot.is_constant {
            return Err(refusal("is a constant, so the agent would ignore it"));
        } else if !fits(slot.layout, &report) {
            return Err(refusal(&format!("takes {}", in_words(slot.layout))));
        }
        if let Report::Value(value) = &report {
            let sent = as_the_agent_reads(&slot.item, slot.layout, value).into();
            if let Some(error) = slot
                .checks
                .findings(&slot.item, &sent)
                .into_iter()
                .find(|finding| finding.is_error())
            {
                let hint = error
                    .hint
                    .map(|hint| format!("; {hint}"))
                    .unwrap_or_default();
                return Err(refusal(&format!(
                    "cannot have this value: {}{hint}",
                    error.message
                )));
            }
        }
        Ok((slot, report))
    }
}

fn as_the_agent_reads(item: &DataItem, layout: Layout, value: &Value) -> Value {
    if layout == Layout::Text && !value.is_unavailable() {
        item.parse_value(&value.to_string().to_ascii_uppercase())
    } else {
        value.clone()
    }
}

fn fits(layout: Layout, report: &Report) -> bool {
    match report {
        Report::Value(Value::Unavailable) => true,
        Report::Value(Value::Integer(_)) => matches!(
            layout,
            Layout::Sample | Layout::Quantity | Layout::Count | Layout::Text
        ),
        Report::Value(Value::Number(_)) => {
            matches!(layout, Layout::Sample | Layout::Quantity | Layout::Text)
        }
        Report::Value(Value::Vector(_)) => matches!(layout, Layout::Vector | Layout::Text),
        Report::Value(Value::DataSet(_)) => layout == Layout::DataSet,
        Report::Value(Value::Table(_)) => layout == Layout::Table,
        Report::Value(_) => layout == Layout::Text,
        Report::Message { .. } => layout == Layout::Message,
        Report::TimeSeries { .. } => layout == Layout::TimeSeries,
        Report::Condition(_) => layout == Layout::Condition,
    }
}

fn in_words(layout: Layout) -> &'static str {
    match layout {
        Layout::Sample | Layout::Quantity => "a number",
        Layout::Count => "an integer",
        Layout::Vector => "three numbers",
        Layout::TimeSeries => "a time series",
        Layout::Text => "a single value",
        Layout::Message => "a message",
        Layout::AssetEvent => "the events of assets, which the agent makes itself",
        Layout::Alarm => {
            "an alarm of the old kind, which this adapter cannot send; use a condition"
        }
        Layout::Condition => "a condition",
        Layout::DataSet => "a data set",
        Layout::Table => "a table",
    }
}
