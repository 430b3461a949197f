//! What is shown of an asset.

use std::rc::Rc;

use mtconnect::assets::{
    Asset, CutterStatus, CuttingTool, CuttingToolArchetype, File, Life, LifeState, RawMaterial,
    Reason, StockLeft, Tolerance, ToolSize,
};
use serde::{Serialize, Serializer};

use super::attention::{Attention, Note};
use crate::streams::counted;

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
    /// From 1 to 0, of the life that has least left.
    pub life_remaining: Option<f64>,
    pub length: Option<Size>,
    pub diameter: Option<Size>,
    /// One of the two was not measured, and is the drawing's.
    pub is_nominal: bool,
    /// `None` for what is no tool.
    pub ready: Option<bool>,
    pub attention: Attention,
    /// How much has been spent of the life that is shown, and what that life counts.
    pub life_used: Option<f64>,
    pub life_type: Option<&'static str>,
    pub description: Option<Box<str>>,
    /// What matters most of a file or a raw material, in a few words.
    pub detail: Option<Box<str>>,
    pub removed: bool,
    pub length_unit: LengthUnit,
    /// What is left of the life that is shown, in what it counts.
    #[serde(skip)]
    pub life_left: Option<f64>,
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

/// On one line.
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
            .map(|own| own.device_uuid.as_str())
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
        let material = stock.material.as_ref().map(|own| own.r#type.as_str());
        let kind: Vec<&str> = material.into_iter().chain([stock.form.as_str()]).collect();
        self.detail = Some(match left {
            Some(left) => format!("{}, {left} left", kind.join(" ")).into(),
            None => kind.join(" ").into(),
        });
    }

    /// Where the assembly says nothing of status or size, its items speak for it.
    pub fn describe_tool(&mut self, tool: &CuttingTool) {
        self.tool_number = tool.tool_number().map(Into::into);
        self.location = tool.location().map(|place| {
            let value = place.value.as_deref().unwrap_or_default();
            format!("{} {value}", place.r#type).trim_end().into()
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
