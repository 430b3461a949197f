//! What is shown of an asset.

use mtconnect_assets::{
    Asset, CutterStatus, CuttingTool, ItemMeasurementKind, Life, LifeState, Obstacle, Reason, Tolerance,
    ToolMeasurementKind, Unit, units,
};
use serde::{Serialize, Serializer};

use crate::streams::counted;

#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct Row {
    pub file: String,
    pub r#type: String,
    pub asset_id: Option<String>,
    pub device_uuid: Option<String>,
    pub tool_number: Option<String>,
    pub location: Option<String>,
    #[serde(rename = "status", serialize_with = "as_names")]
    pub statuses: Vec<CutterStatus>,
    /// From 1 to 0, of the life that has least left.
    pub life_remaining: Option<f64>,
    pub length: Option<f64>,
    pub diameter: Option<f64>,
    /// One of the two was not measured, and is the drawing's.
    pub is_nominal: bool,
    /// `None` for what is no tool.
    pub ready: Option<bool>,
    pub attention: Vec<String>,
    /// The same in few words, for the table.
    #[serde(skip)]
    pub brief: Vec<String>,

    #[serde(skip)]
    pub has_life: bool,
}

fn as_names<S: Serializer>(statuses: &[CutterStatus], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(statuses.iter().map(|status| status.as_str()))
}

/// A size in millimetres, and whether it is only nominal.
type Size = (f64, bool);

fn size(value: Option<f64>, nominal: Option<f64>, unit: Option<&str>) -> Option<Size> {
    let millimetres = units::convert(value.or(nominal)?, unit?, Unit::Millimeter).ok();
    Some((millimetres.filter(|size| size.is_finite())?, value.is_none()))
}

fn tool_size(tool: &CuttingTool, kind: ToolMeasurementKind) -> Option<Size> {
    tool.measurement(kind).and_then(|own| size(own.value, own.nominal, own.unit()))
}

fn largest_item_size(tool: &CuttingTool, kind: ItemMeasurementKind) -> Option<Size> {
    let measurements = tool.cutting_items().iter().flat_map(|item| &item.measurements).filter(|own| own.kind == kind);
    measurements.filter_map(|own| size(own.value, own.nominal, own.unit())).max_by(|a, b| a.0.total_cmp(&b.0))
}

fn briefly(obstacle: &Obstacle) -> String {
    match &obstacle.reason {
        Reason::Status(status) => status.as_str().to_lowercase().replace('_', " "),
        Reason::LifeExpired(_) => "life over".to_owned(),
        Reason::OutOfTolerance(info, tolerance) => {
            format!(
                "{} {}",
                info.code.map_or(info.name, |code| code.trim_end_matches('x')),
                if *tolerance == Tolerance::Below { "too small" } else { "too large" }
            )
        }
        _ => obstacle.to_string(),
    }
}

impl Row {
    pub fn new(file: &str, asset: &Asset) -> Self {
        let (asset_id, device_uuid) = (asset.asset_id().map(str::to_owned), asset.device_uuid().map(str::to_owned));
        let mut row = Self {
            file: file.to_owned(),
            r#type: asset.asset_type().to_owned(),
            asset_id,
            device_uuid,
            ..Self::default()
        };
        if asset.is_removed() && asset.as_cutting_tool().is_none() {
            row.note("removed".to_owned(), None);
        }
        row
    }

    fn note(&mut self, full: String, brief: Option<String>) {
        let brief = brief.unwrap_or_else(|| full.clone());
        if !self.brief.contains(&brief) {
            self.brief.push(brief);
        }
        self.attention.push(full);
    }

    pub fn note_errors(&mut self, errors: u64) {
        if errors > 0 {
            self.note(counted(errors, "error"), None);
        }
    }

    /// Where the assembly says nothing of status or size, its items speak for it.
    pub fn describe_tool(&mut self, tool: &CuttingTool, has_clash: bool) {
        let (life_cycle, items) = (tool.life_cycle.as_ref(), tool.cutting_items());
        self.tool_number = life_cycle.and_then(|own| own.program_tool_number.clone());
        self.location = life_cycle.and_then(|own| own.location.as_ref()).map(|place| {
            format!("{} {}", place.r#type, place.value.as_deref().unwrap_or_default()).trim_end().to_owned()
        });
        let own_status = life_cycle.map_or(&[][..], |own| &own.cutter_status);
        for status in
            own_status.iter().chain(items.iter().filter(|_| own_status.is_empty()).flat_map(|item| &item.cutter_status))
        {
            if !self.statuses.contains(status) {
                self.statuses.push(*status);
            }
        }
        let lives = || {
            life_cycle.into_iter().flat_map(|own| &own.tool_life).chain(items.iter().flat_map(|item| &item.item_life))
        };
        (self.has_life, self.life_remaining) =
            (lives().next().is_some(), lives().filter_map(Life::fraction_remaining).min_by(f64::total_cmp));
        let length = (tool_size(tool, ToolMeasurementKind::OverallToolLength))
            .or_else(|| tool_size(tool, ToolMeasurementKind::FunctionalLength))
            .or_else(|| largest_item_size(tool, ItemMeasurementKind::FunctionalLength));
        let diameter = (tool_size(tool, ToolMeasurementKind::CuttingDiameterMax))
            .or_else(|| largest_item_size(tool, ItemMeasurementKind::CuttingDiameter))
            .or_else(|| tool_size(tool, ToolMeasurementKind::BodyDiameterMax));
        (self.length, self.diameter) = (length.map(|size| size.0), diameter.map(|size| size.0));
        self.is_nominal = length.into_iter().chain(diameter).any(|size| size.1);
        let obstacles = tool.obstacles();
        self.ready = Some(obstacles.is_empty());
        obstacles.iter().for_each(|obstacle| self.note(obstacle.to_string(), Some(briefly(obstacle))));
        if lives().any(|life| life.state() == LifeState::Warning) {
            self.note("life low".to_owned(), None);
        }
        if has_clash {
            self.note("pot clash".to_owned(), None);
        }
    }
}
