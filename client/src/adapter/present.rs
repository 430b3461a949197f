//! The present values of an adapter, from which it tells what is new and what a new connection needs.

use std::collections::{BTreeMap, HashMap};

use mtconnect_assets::streams::{ConditionState, Entry, Value};
use mtconnect_assets::{Error, Timestamp};

use super::condition::Condition;
use super::encode::{self, Report};
use crate::shdr::data::item::Layout;

/// What is held for one key.
struct Held {
    /// The layout of the key's data item, as far as its reports have shown it.
    layout: Layout,
    /// Each report that holds, with its line. Only conditions can be several, and an unavailable value has none.
    reports: Vec<(Report, String)>,
}

#[derive(Default)]
pub struct Present {
    values: HashMap<String, Held>,
    /// The keys in the order of their first reports.
    keys: Vec<String>,
    /// The last line for each asset, by its id.
    pub assets: BTreeMap<String, String>,
}

impl Present {
    /// Records a report, and returns its line unless it repeats what holds already. `layout` is that of the model.
    pub fn update(
        &mut self,
        time: Timestamp,
        key: &str,
        report: Report,
        layout: Option<Layout>,
        is_discrete: bool,
    ) -> Result<Option<String>, Error> {
        // The line is made first, so that a report which is refused changes nothing.
        let line = encode::line(time, key, &report)?;
        let is_first = !self.values.contains_key(key);
        if is_first {
            self.keys.push(key.to_owned());
        }
        let held = self.values.entry(key.to_owned()).or_insert(Held {
            layout: Layout::Text,
            reports: Vec::new(),
        });
        held.layout = layout.or(layout_of(&report)).unwrap_or(held.layout);
        match report {
            Report::Value(Value::Unavailable) => {
                let is_new = !std::mem::take(&mut held.reports).is_empty() || is_first;
                Ok(is_new.then(|| held.unavailable_line(time, key)))
            }
            Report::Condition(condition) => held.update_condition(time, key, condition, line),
            Report::Value(Value::DataSet(entries)) => {
                held.update_entries(time, key, entries, Value::DataSet, is_discrete)
            }
            Report::Value(Value::Table(rows)) => {
                held.update_entries(time, key, rows, Value::Table, is_discrete)
            }
            report => {
                if !is_discrete
                    && held
                        .reports
                        .first()
                        .is_some_and(|(last, _)| *last == report)
                {
                    return Ok(None);
                }
                held.reports = vec![(report, line.clone())];
                Ok(Some(line))
            }
        }
    }

    /// Makes every value unavailable, and returns the lines for that.
    pub fn clear_values(&mut self, time: Timestamp) -> String {
        let mut lines = String::new();
        for key in &self.keys {
            if let Some(held) = self.values.get_mut(key)
                && !std::mem::take(&mut held.reports).is_empty()
            {
                lines += &held.unavailable_line(time, key);
            }
        }
        lines
    }

    /// Returns the lines that tell a new connection all that holds.
    pub fn greeting(&self) -> String {
        let mut lines = String::new();
        for (key, held) in self.keys.iter().map(|key| (key, &self.values[key])) {
            if held.reports.is_empty() {
                lines += &held.unavailable_line(Timestamp::now(), key);
            }
            lines.extend(held.reports.iter().map(|(_, line)| line.as_str()));
        }
        lines.extend(self.assets.values().map(String::as_str));
        lines
    }
}

fn layout_of(report: &Report) -> Option<Layout> {
    match report {
        Report::Value(_) => None,
        Report::Message { .. } => Some(Layout::Message),
        Report::TimeSeries { .. } => Some(Layout::TimeSeries),
        Report::Condition(_) => Some(Layout::Condition),
    }
}

impl Held {
    fn unavailable_line(&self, time: Timestamp, key: &str) -> String {
        encode::unavailable_line(
            time,
            key,
            self.layout.width(),
            self.layout == Layout::Condition,
        )
    }

    fn update_condition(
        &mut self,
        time: Timestamp,
        key: &str,
        new: Condition,
        line: String,
    ) -> Result<Option<String>, Error> {
        let was_unavailable = self.reports.is_empty();
        let is_active = |report: &Report| matches!(report, Report::Condition(old) if old.state != ConditionState::Normal);
        let clears_all = new.state == ConditionState::Normal && new.key().is_empty();
        let is_replaced = |report: &Report| {
            is_active(report)
                && (clears_all
                    || matches!(report, Report::Condition(old) if old.key() == new.key()))
        };
        let is_repeat = match new.state {
            // While nothing is known, the end of one condition does not show that all is normal.
            ConditionState::Normal => {
                !(self.reports.iter().any(|(old, _)| is_replaced(old))
                    || (was_unavailable && clears_all))
            }
            _ => self
                .reports
                .iter()
                .any(|(old, _)| matches!(old, Report::Condition(old) if *old == new)),
        };
        if is_repeat {
            return Ok(None);
        }
        self.reports
            .retain(|(old, _)| is_active(old) && !is_replaced(old));
        if new.state != ConditionState::Normal {
            self.reports.push((Report::Condition(new), line.clone()));
        } else if self.reports.is_empty() {
            let normal = Report::Condition(Condition::normal());
            self.reports
                .push((normal.clone(), encode::line(time, key, &normal)?));
        }
        Ok(Some(line))
    }

    /// Replaces the whole set with the `entries`, and returns a line with those that have changed or gone.
    fn update_entries(
        &mut self,
        time: Timestamp,
        key: &str,
        mut entries: Vec<Entry>,
        as_value: fn(Vec<Entry>) -> Value,
        is_discrete: bool,
    ) -> Result<Option<String>, Error> {
        entries.retain(|entry| !entry.is_removed());
        let old: Option<&[Entry]> = match self.reports.first() {
            Some((Report::Value(old), _)) => Some(old.entries()),
            _ => None,
        };
        let mut gone: BTreeMap<&str, &Entry> = old
            .into_iter()
            .flatten()
            .map(|entry| (entry.key.as_str(), entry))
            .collect();
        let is_changed =
            |entry: &&Entry| gone.remove(entry.key.as_str()) != Some(entry) || is_discrete;
        let mut changes: Vec<Entry> = entries.iter().filter(is_changed).cloned().collect();
        changes.extend(
            gone.into_keys()
                .map(|key| Entry::new(key).with_removed(true)),
        );
        if changes.is_empty() && old.is_some() {
            return Ok(None);
        }
        let line = encode::line(time, key, &Report::Value(as_value(changes)))?;
        let whole = Report::Value(as_value(entries));
        self.reports = vec![(whole.clone(), encode::line(time, key, &whole)?)];
        Ok(Some(line))
    }
}
