//! The row that `show` has for an asset.

use std::rc::Rc;

use mtconnect::assets::{
    Asset, CutterStatus, CuttingTool, CuttingToolArchetype, File, Life, LifeState, RawMaterial,
    Reason, StockLeft, Tolerance, ToolSize,
};
use serde::{Serialize, Serializer};

use super::attention::{Attention, Note};
use super::inspections;
use crate::messages::counted;

#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct Row {
    pub file: Rc<str>,
    pub r#type: Box<str>,
    pub asset_id: Option<Box<str>>,
    pub device_uuid: Option<Box<str>>,
    pub tool_number: Option<Box<str>>,
    pub location: Option<Box<str>>,
    #[serde(rename = "status", serialize_with = "as_names")]
    pub statuses: Box<[CutterStatus]>,
    /// The smallest fraction that any life has left, from 1 down to 0.
    pub life_remaining: Option<f64>,
    pub length: Option<Size>,
    pub diameter: Option<Size>,
    /// Whether the length or the diameter is the nominal one, because it was not measured.
    pub is_nominal: bool,
    /// Whether the tool is ready to cut, or `None` for an asset that is not a tool.
    pub ready: Option<bool>,
    pub attention: Attention,
    /// How much of the shown life has been used. `life_type` says what that life counts.
    pub life_used: Option<f64>,
    pub life_type: Option<&'static str>,
    pub description: Option<Box<str>>,
    /// The most important facts about a file, a raw material or an inspection, in a few words.
    pub detail: Option<Box<str>>,
    pub removed: bool,
    pub length_unit: LengthUnit,
    /// How much of the shown life is left, in the unit that it counts.
    #[serde(skip)]
    pub life_left: Option<f64>,
    /// Whether a machine is using the tool.
    #[serde(skip)]
    pub is_active: bool,
}

fn as_names<S: Serializer>(statuses: &[CutterStatus], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(statuses.iter().map(|status| status.as_str()))
}

#[derive(Serialize, Clone, Copy, Default, PartialEq)]
#[serde(rename_all = "UPPERCASE")]
pub enum LengthUnit {
    #[default]
    Millimeter,
    Inch,
}

/// A length or a diameter, in the row's unit.
#[derive(Serialize, Clone, Copy)]
#[serde(transparent)]
pub struct Size {
    pub number: f64,
    #[serde(skip)]
    pub is_nominal: bool,
}

impl LengthUnit {
    pub fn name(self) -> &'static str {
        if self == Self::Inch {
            "INCH"
        } else {
            "MILLIMETER"
        }
    }

    fn size(self, size: ToolSize) -> Size {
        Size {
            number: if self == Self::Inch {
                size.inches()
            } else {
                size.millimeters
            },
            is_nominal: size.is_nominal,
        }
    }
}

/// Returns the asset's description on one line.
fn description(asset: &Asset) -> Option<Box<str>> {
    let text = asset.description()?.text();
    let words: Vec<&str> = text.split_whitespace().collect();
    (!words.is_empty()).then(|| words.join(" ").into())
}

fn briefly(reason: &Reason) -> String {
    match reason {
        Reason::Status(status) => status.as_str().to_lowercase().replace('_', " "),
        Reason::LifeExpired(_) => "life over".to_owned(),
        Reason::OutOfTolerance(info, tolerance) => {
            format!(
                "{} {}",
                info.code
                    .map_or(info.name, |code| code.trim_end_matches('x')),
                if *tolerance == Tolerance::Below {
                    "too small"
                } else {
                    "too large"
                }
            )
        }
        Reason::Location(kind) => kind.as_str().to_lowercase().replace('_', " "),
        Reason::MayBeGone(_) => "may be gone".to_owned(),
        _ => reason.to_string(),
    }
}

impl Row {
    pub fn new(file: &Rc<str>, asset: &Asset, length_unit: LengthUnit, errors: u64) -> Self {
        let mut row = Self {
            file: Rc::clone(file),
            r#type: asset.asset_type().into(),
            asset_id: asset.asset_id().map(Into::into),
            device_uuid: asset.device_uuid().map(Into::into),
            description: description(asset),
            removed: asset.is_removed(),
            length_unit,
            ..Self::default()
        };
        let mut notes: Vec<Note> = Vec::new();
        match asset {
            Asset::CuttingToolArchetype(archetype) => row.describe_archetype(archetype),
            Asset::File(file) => row.describe_file(file),
            Asset::QifDocumentWrapper(wrapper) => {
                row.detail = inspections::describe(&wrapper.inspected_parts(), &mut notes)
            }
            Asset::RawMaterial(stock) => row.describe_stock(stock, &mut notes),
            _ => {}
        }
        if asset.is_removed() && asset.as_cutting_tool().is_none() {
            notes.push(Note::new("removed"));
        }
        row.attention.notes = notes.into();
        row.attention.errors = errors;
        row
    }

    fn set_sizes(&mut self, length: Option<ToolSize>, diameter: Option<ToolSize>) {
        self.length = length.map(|size| self.length_unit.size(size));
        self.diameter = diameter.map(|size| self.length_unit.size(size));
        self.is_nominal = length.iter().chain(&diameter).any(|size| size.is_nominal);
    }

    fn describe_archetype(&mut self, archetype: &CuttingToolArchetype) {
        self.set_sizes(archetype.length(), archetype.diameter());
    }

    fn describe_file(&mut self, file: &File) {
        let mut detail = format!(
            "{}, {}, {}",
            file.name,
            counted(file.size.unsigned_abs(), "byte"),
            file.state
        );
        let destinations: Vec<&str> = file
            .destinations
            .iter()
            .map(|destination| destination.device_uuid.as_str())
            .collect();
        if !destinations.is_empty() {
            detail += &format!(", for {}", destinations.join(" "));
        }
        self.detail = Some(detail.into());
    }

    fn describe_stock(&mut self, stock: &RawMaterial, notes: &mut Vec<Note>) {
        let left = stock.stock_left();
        if left == Some(StockLeft::Nothing) {
            notes.push(Note::new("used up"));
        }
        let material = stock
            .material
            .as_ref()
            .map(|material| material.r#type.as_str());
        let kind: Vec<&str> = material.into_iter().chain([stock.form.as_str()]).collect();
        self.detail = Some(match left {
            Some(left) => format!("{}, {left} left", kind.join(" ")).into(),
            None => kind.join(" ").into(),
        });
    }

    /// Fills in the row for a tool. If the tool itself has no status or size, those of its items
    /// are used.
    pub fn describe_tool(&mut self, tool: &CuttingTool) {
        self.tool_number = tool.tool_number().map(Into::into);
        self.location = tool.location().map(|location| {
            let value = location.value.as_deref().unwrap_or_default();
            format!("{} {value}", location.r#type).trim_end().into()
        });
        self.statuses = tool.statuses().into();
        let life = tool.main_life();
        self.life_remaining = life.and_then(Life::fraction_remaining);
        self.life_used = life.and_then(Life::used);
        self.life_left = life.and_then(Life::remaining);
        self.life_type = life.map(|life| life.r#type.as_str());
        self.set_sizes(tool.length(), tool.diameter());
        let obstacles = tool.obstacles();
        self.ready = Some(obstacles.is_empty());
        let mut notes: Vec<Note> = obstacles
            .iter()
            .map(|obstacle| Note::with_brief(obstacle.to_string(), briefly(&obstacle.reason)))
            .collect();
        if tool.lives().any(|life| life.state() == LifeState::Warning) {
            notes.push(Note::new("life low"));
        }
        self.attention.notes = notes.into();
    }
}
