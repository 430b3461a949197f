//! The options that choose which rows are shown, and in what order.

use std::cmp::Ordering;

use clap::{Args, ValueEnum};

use super::device_choice::KnownDevices;
use super::row::{Row, Size};

#[derive(Args, Clone, Default)]
pub struct Selection {
    /// Show only the device with this uuid or name. May be repeated. Assets have only a uuid, so
    /// for them a name needs --probe
    #[arg(long, value_name = "DEVICE")]
    pub device: Vec<String>,
    /// Show only the assets of this type, such as CuttingTool. May be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// Show only the assets that need attention
    #[arg(long)]
    attention: bool,
    /// What to do with removed assets [default: include those of a document, and exclude those of an
    /// agent or a log]
    #[arg(long, value_enum)]
    pub removed: Option<Removed>,
    /// Sort the assets in rising order, with those that lack the value last [default: as in the
    /// input]
    #[arg(long, value_enum, value_name = "BY")]
    sort: Option<Order>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Removed {
    #[default]
    Include,
    Exclude,
    Only,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    Id,
    Number,
    #[value(alias = "pot")]
    Location,
    Life,
    Length,
    Diameter,
    Device,
}

impl Selection {
    pub fn by_id() -> Self {
        Self {
            sort: Some(Order::Id),
            ..Self::default()
        }
    }

    /// Returns each option that applies only to assets, and whether it was given.
    pub fn options_for_assets(&self) -> [(&'static str, bool); 4] {
        [
            ("--type", !self.types.is_empty()),
            ("--attention", self.attention),
            ("--removed", self.removed.is_some()),
            ("--sort", self.sort.is_some()),
        ]
    }

    pub fn apply<'a>(&self, all: impl Iterator<Item = &'a Row>) -> Vec<&'a Row> {
        let mut rows: Vec<&Row> = all.filter(|row| self.admits(row)).collect();
        if let Some(order) = self.sort {
            rows.sort_by(|a, b| order.compare(a, b));
        }
        rows
    }

    /// Returns a copy of the selection that also has the uuid of each device that it names.
    pub fn with_uuids(&self, known: &KnownDevices) -> Self {
        let mut selection = self.clone();
        let uuids = self.device.iter().flat_map(|name| known.uuids_named(name));
        selection.device.extend(uuids.map(str::to_owned));
        selection
    }

    pub fn admits_device(&self, uuid: Option<&str>, name: Option<&str>) -> bool {
        self.device.is_empty()
            || self
                .device
                .iter()
                .any(|wanted| [uuid, name].contains(&Some(wanted.as_str())))
    }

    fn admits(&self, row: &Row) -> bool {
        let is_of_type = |name: &String| name.eq_ignore_ascii_case(&row.r#type);
        let is_wanted = match self.removed.unwrap_or_default() {
            Removed::Include => true,
            Removed::Exclude => !row.removed,
            Removed::Only => row.removed,
        };
        is_wanted
            && self.admits_device(row.device_uuid.as_deref(), None)
            && (self.types.is_empty() || self.types.iter().any(is_of_type))
            && !(self.attention && row.attention.is_empty())
    }
}

impl Order {
    fn compare(self, a: &Row, b: &Row) -> Ordering {
        let by_text = |text: fn(&Row) -> Option<&str>| {
            absent_last(text(a), text(b), |a, b| pieces(a).cmp(pieces(b)))
        };
        let by_number = |number: fn(&Row) -> Option<f64>| {
            absent_last(number(a), number(b), |a, b| a.total_cmp(&b))
        };
        match self {
            Self::Id => by_text(|row| row.asset_id.as_deref()),
            Self::Number => by_text(|row| row.tool_number.as_deref()),
            Self::Location => by_text(|row| row.location.as_deref()),
            Self::Device => by_text(|row| row.device_uuid.as_deref()),
            Self::Life => by_number(|row| row.life_remaining),
            Self::Length => by_number(|row| row.length.map(|size: Size| size.number)),
            Self::Diameter => by_number(|row| row.diameter.map(|size: Size| size.number)),
        }
    }
}

fn absent_last<T>(a: Option<T>, b: Option<T>, compare: impl Fn(T, T) -> Ordering) -> Ordering {
    match (a, b) {
        (Some(a), Some(b)) => compare(a, b),
        (a, b) => a.is_none().cmp(&b.is_none()),
    }
}

/// Splits a text into runs of digits and of other characters, so that `POT 9` sorts before
/// `POT 10`. Each run comes with a rank that is compared first. The rank of a number is its count of
/// digits, and other text ranks after all numbers.
fn pieces(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
    let runs = text
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| {
        let number = &run[run.iter().take_while(|byte| **byte == b'0').count()..];
        if run[0].is_ascii_digit() {
            (number.len(), number)
        } else {
            (usize::MAX, run)
        }
    })
}
