//! Counts the keys that no data item has.

use std::collections::HashMap;

use mtconnect_assets::Finding;
use mtconnect_runtime::support::{nearest, quote};

use super::model::Model;
use crate::rules::{UNKNOWN_KEY, finding, finding_at};

/// The greatest number of different keys that are counted, and the longest. A log that is out of step has values in the
/// place of keys, and would otherwise fill the memory.
const MOST_KEYS: usize = 10_000;
const LONGEST_KEY: usize = 256;

struct Unknown {
    /// The finding for the first occurrence.
    finding: Finding,
    count: u64,
}

#[derive(Default)]
pub struct UnknownKeys {
    by_key: HashMap<String, Unknown>,
    uncounted: u64,
}

impl UnknownKeys {
    /// Counts a key, and returns its finding if it is new. `device` is the one that keys without a prefix are for.
    pub fn add(
        &mut self,
        key: &str,
        (line, column): (u64, u64),
        model: &Model,
        device: Option<usize>,
    ) -> Option<&Finding> {
        if let Some(known) = self.by_key.get_mut(key) {
            known.count += 1;
            return None;
        } else if self.by_key.len() >= MOST_KEYS || key.len() > LONGEST_KEY {
            self.uncounted += 1;
            return None;
        }
        let mut finding = finding_at(
            &UNKNOWN_KEY,
            line,
            column,
            format!("the agent has no data item for the key {}", quote(key)),
        );
        finding.hint = hint(key, model, device);
        Some(
            &self
                .by_key
                .entry(key.to_owned())
                .or_insert(Unknown { finding, count: 1 })
                .finding,
        )
    }

    /// Returns a finding for each key with its count, in the order of their first lines.
    pub fn into_findings(self) -> Vec<Finding> {
        let with_count = |Unknown { mut finding, count }: Unknown| {
            finding.message += &format!(
                ", which is sent {count} time{}",
                if count == 1 { "" } else { "s" }
            );
            // The nearest name goes into the message too, since some formats have no hints.
            if let Some(hint) = finding.hint.take() {
                finding.message += &format!("; {hint}");
            }
            finding
        };
        let mut findings: Vec<Finding> = self.by_key.into_values().map(with_count).collect();
        findings.sort_by_key(|finding| finding.position);
        if self.uncounted > 0 {
            findings.push(finding(
                &UNKNOWN_KEY,
                format!(
                    "further unknown keys, too many or too long to list, are sent {} times",
                    self.uncounted
                ),
            ));
        }
        findings
    }
}

fn hint(key: &str, model: &Model, default_device: Option<usize>) -> Option<String> {
    let (device, plain_key) = model.split_key(key, default_device);
    let Some(device) = device.map(|index| &model.devices[index]) else {
        return Some(match key.split_once(':') {
            Some((prefix, _)) => format!("there is no device {}", quote(prefix)),
            None => "the adapter's device is not in the probe".to_owned(),
        });
    };
    if device.lost_keys.contains(plain_key) {
        return Some("the device file has it, but the agent would lose it, as `validate --profile agent` shows".to_owned());
    } else if let Some(other) = model
        .devices
        .iter()
        .find(|other| other.keys.contains_key(plain_key))
    {
        return Some(format!(
            "did you mean {}?",
            quote(&format!("{}:{plain_key}", other.name))
        ));
    }
    let mut keys: Vec<&str> = device.keys.keys().map(String::as_str).collect();
    keys.sort_unstable();
    nearest(plain_key, &keys)
}
