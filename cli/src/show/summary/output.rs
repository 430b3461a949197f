//! Formats a summary as a table, or as records for JSON and CSV.

use std::io::{self, Write};

use mtconnect::streams::{Observation, Value};
use serde_json::{Value as Json, json};

use super::item::{Course, Item};
use super::{Device, Summary};
use crate::messages::counted;
use crate::show::field::Fields;
use crate::show::formats::{cell, shortened};
use crate::show::observations::{Units, type_and_sub_type, value_text};
use crate::show::records::{self, Record};
use crate::table::{self, Column};

/// The greatest number of characters of a last value that the table shows.
const LONGEST_VALUE: usize = 48;

impl Summary {
    fn items(&self) -> impl Iterator<Item = (&Device, &Item)> + Clone {
        self.devices
            .iter()
            .flat_map(|device| device.items.iter().map(move |item| (device, item)))
    }

    pub fn records<'a>(&'a self, units: &'a Units<'a>) -> impl Iterator<Item = Record<'a>> + Clone {
        self.items()
            .map(|(device, item)| Record::Other(self.fields(device, item, units)))
    }

    fn fields<'a>(&'a self, device: &'a Device, item: &'a Item, units: &Units<'a>) -> Fields<'a> {
        let last = &item.last;
        let (least, greatest) = item
            .range
            .as_ref()
            .map(|(least, greatest)| (records::value(least), records::value(greatest)))
            .unzip();
        let shares: Option<Json> = match &item.course {
            Course::Words(shares) => Some(shares.until(device.end).into_iter().collect()),
            _ => None,
        };
        let active_conditions = match &item.course {
            Course::Conditions(conditions) if !conditions.is_uncertain => {
                Some(conditions.active().len())
            }
            _ => None,
        };
        vec![
            ("deviceUuid", device.uuid.as_str().into()),
            ("dataItemId", last.data_item_id.as_str().into()),
            ("type", last.r#type.as_str().into()),
            ("count", item.count.into()),
            ("last", records::value_and_message(last.into()).0),
            ("minimum", least.into()),
            ("maximum", greatest.into()),
            ("units", units.of(&device.uuid, last).into()),
            ("shares", shares.into()),
            ("activeConditions", json!(active_conditions).into()),
            ("componentId", item.component_id.as_str().into()),
            ("name", last.name.as_ref().into()),
            ("file", self.file.as_str().into()),
        ]
    }

    /// A phrase about the observations that are in no row, if there are any.
    pub fn omission(&self) -> Option<String> {
        (self.unreadable > 0).then(|| format!("{} unreadable", self.unreadable))
    }

    pub fn write_table(&self, out: &mut dyn Write, units: &Units<'_>) -> io::Result<()> {
        let row = |(device, item): (&Device, &Item)| {
            let last = &item.last;
            let mut name = last.name.as_ref().unwrap_or(&last.data_item_id).clone();
            if self.devices.len() > 1 {
                name = format!(
                    "{}/{name}",
                    cell(device.name.as_deref().or(Some(&device.uuid)))
                );
            }
            let range = item
                .range
                .as_ref()
                .map(|(least, greatest)| format!("{least} to {greatest}"));
            [
                name,
                type_and_sub_type(last),
                item.count.to_string(),
                shortened(&last_text(item), LONGEST_VALUE),
                range.unwrap_or_default(),
                item.range
                    .as_ref()
                    .and(units.of(&device.uuid, last))
                    .unwrap_or_default()
                    .to_owned(),
                course_text(device, item),
            ]
        };
        let columns = [
            ("DATA ITEM", Column::Id),
            ("TYPE", Column::Spare),
            ("COUNT", Column::Right),
            ("LAST", Column::UpTo(20)),
            ("RANGE", Column::UpTo(24)),
            ("UNITS", Column::Spare),
            ("OVER TIME", Column::UpTo(32)),
        ];
        if self.items().next().is_some() {
            table::write(out, columns, self.items().map(row))?;
            writeln!(out)?;
        }
        writeln!(out, "{}", self.totals())
    }

    fn totals(&self) -> String {
        let mut active: u64 = 0;
        let mut is_uncertain = false;
        for (_, item) in self.items() {
            if let Course::Conditions(conditions) = &item.course {
                active += conditions.active().len() as u64;
                is_uncertain |= conditions.is_uncertain;
            }
        }
        let mut line = format!(
            "{} of {}; {}",
            counted(
                self.items().map(|(_, item)| item.count).sum(),
                "observation"
            ),
            counted(self.items().count() as u64, "data item"),
            counted(active, "active condition")
        );
        if let Some(omission) = self.omission() {
            line += &format!(", {omission}");
        }
        if is_uncertain {
            line += "; UNCERTAIN: the conditions are not in sequence order";
        }
        if self.is_cut_short {
            line += "; INCOMPLETE: the input could not be read to the end";
        }
        line
    }
}

/// Returns the last value. For a condition that is the most severe active one, since a `Normal` may have cleared
/// only another.
fn last_text(item: &Item) -> String {
    let Course::Conditions(conditions) = &item.course else {
        return value_text(&item.last);
    };
    let severity = |condition: &&Observation| match condition.value {
        Value::Condition(state, _) => Some(state),
        _ => None,
    };
    value_text(
        conditions
            .active()
            .iter()
            .max_by_key(severity)
            .unwrap_or(&item.last),
    )
}

fn course_text(device: &Device, item: &Item) -> String {
    match &item.course {
        Course::Numbers(sparkline) => {
            let range = item
                .range
                .as_ref()
                .and_then(|(least, greatest)| least.as_number().zip(greatest.as_number()));
            range
                .map(|(least, greatest)| sparkline.draw(least, greatest))
                .unwrap_or_default()
        }
        Course::Words(shares) => {
            let share = |(state, fraction): (String, f64)| {
                format!("{} {:.0}%", cell(Some(&state)), fraction * 100.0)
            };
            shares
                .until(device.end)
                .into_iter()
                .map(share)
                .collect::<Vec<String>>()
                .join(", ")
        }
        Course::Conditions(conditions) => {
            let raised = [
                (conditions.faults, "fault"),
                (conditions.warnings, "warning"),
            ];
            let texts = raised
                .into_iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, noun)| counted(count, noun));
            texts.collect::<Vec<String>>().join(", ")
        }
        Course::Disordered => "not in sequence order".to_owned(),
    }
}
