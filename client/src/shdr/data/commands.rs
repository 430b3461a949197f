//! The commands that change how the agent reads data lines.

use mtconnect_runtime::support::quote;

use super::item::Conversion;
use super::line::DataLines;
use super::numbers::{leading_integer, leading_number};

impl DataLines {
    /// Carries out a line such as `* device: Mill`. An unknown command does nothing. The result says how the agent
    /// misreads the command, if it does.
    pub fn command(&mut self, line: &str) -> Option<String> {
        let (name, value) = line.trim_start_matches('*').split_once(':')?;
        let value = value.trim();
        match name.trim().to_ascii_lowercase().as_str() {
            "device" => {
                self.device = self.model.device(value);
                self.device.is_none().then(|| format!("there is no device {}, so the agent would drop each later key without a prefix", quote(value)))
            }
            "shdrversion" => {
                self.is_version_2 = leading_integer(value)?.0 >= 2;
                None
            }
            "conversionrequired" => set_switch(&mut self.converts, value),
            "relativetime" => set_switch(&mut self.clock.is_relative, value),
            "calibration" => self.calibrate(value),
            _ => None,
        }
    }

    /// Takes a list of `key|factor|offset`. Each replaces the conversion of its data item.
    fn calibrate(&mut self, list: &str) -> Option<String> {
        let fields: Vec<&str> = list
            .trim_end_matches('|')
            .split('|')
            .map(str::trim)
            .collect();
        let mut misreading: Option<String> = None;
        for group in fields.chunks(3) {
            let number = |index: usize| Some(leading_number(group.get(index)?)?.0);
            match (self.model.find(group[0], self.device), number(1), number(2)) {
                (Some(index), Some(factor), Some(offset)) => {
                    self.model.slots[index].conversion = Some(Conversion { offset, factor })
                }
                _ => {
                    misreading = Some(format!(
                        "the agent would ignore the calibration {}, which needs a known key, a factor and an offset",
                        quote(&group.join("|"))
                    ))
                }
            }
        }
        misreading
    }
}

fn set_switch(switch: &mut bool, value: &str) -> Option<String> {
    *switch = matches!(value, "yes" | "true");
    let is_meant_as_on = ["yes", "true", "on", "1"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(value));
    (is_meant_as_on && !*switch).then(|| {
        format!(
            "the agent would take {} as no; only `yes` and `true` mean yes",
            quote(value)
        )
    })
}
