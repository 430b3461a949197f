//! What is shown of an asset.

use mtconnect_assets::{
    Asset, CutterStatus, CuttingTool, Life, LifeState, LifeType, Reason, Tolerance, ToolSize,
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
    #[serde(serialize_with = "as_millimeters")]
    pub length: Option<ToolSize>,
    #[serde(serialize_with = "as_millimeters")]
    pub diameter: Option<ToolSize>,
    /// One of the two was not measured, and is the drawing's.
    pub is_nominal: bool,
    /// `None` for what is no tool.
    pub ready: Option<bool>,
    pub attention: Vec<String>,
    /// How much has been spent of the life that is shown, and what that life counts.
    pub life_used: Option<f64>,
    pub life_type: Option<&'static str>,
    /// The attention in few words, for the table.
    #[serde(skip)]
    pub brief: Vec<String>,
    /// What is left of the life that is shown, in what it counts.
    #[serde(skip)]
    pub life_left: Option<f64>,
}

fn as_names<S: Serializer>(statuses: &[CutterStatus], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(statuses.iter().map(|status| status.as_str()))
}

fn as_millimeters<S: Serializer>(
    size: &Option<ToolSize>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    size.map(|size| size.millimeters).serialize(serializer)
}

/// The life with the least part left. Where none has a limit, controls send all three counters and
/// run one: then it is one that has moved, and minutes go first.
fn most_telling<'a>(lives: &[&'a Life]) -> Option<&'a Life> {
    let limited = lives
        .iter()
        .filter_map(|life| Some((life.fraction_remaining()?, *life)));
    let rank = |life: &&Life| {
        let has_moved = life.used().is_some_and(|used| used > 0.0);
        (
            life.remaining().is_some(),
            has_moved,
            life.r#type == LifeType::Minutes,
        )
    };
    let by_rank = |a: &&Life, b: &&Life| {
        rank(a)
            .cmp(&rank(b))
            .then(a.used().unwrap_or(0.0).total_cmp(&b.used().unwrap_or(0.0)))
    };
    limited
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, life)| life)
        .or_else(|| lives.iter().copied().max_by(by_rank))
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
    pub fn new(file: &str, asset: &Asset) -> Self {
        let asset_id = asset.asset_id().map(str::to_owned);
        let device_uuid = asset.device_uuid().map(str::to_owned);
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
        let life_cycle = tool.life_cycle.as_ref();
        let items = tool.cutting_items();
        self.tool_number = life_cycle.and_then(|own| own.program_tool_number.clone());
        self.location = life_cycle
            .and_then(|own| own.location.as_ref())
            .map(|place| {
                format!(
                    "{} {}",
                    place.r#type,
                    place.value.as_deref().unwrap_or_default()
                )
                .trim_end()
                .to_owned()
            });
        let own_status = life_cycle.map_or(&[][..], |own| &own.cutter_status);
        for status in own_status.iter().chain(
            items
                .iter()
                .filter(|_| own_status.is_empty())
                .flat_map(|item| &item.cutter_status),
        ) {
            if !self.statuses.contains(status) {
                self.statuses.push(*status);
            }
        }
        let own_lives = life_cycle.into_iter().flat_map(|own| &own.tool_life);
        let lives: Vec<&Life> = own_lives
            .chain(items.iter().flat_map(|item| &item.item_life))
            .collect();
        if let Some(life) = most_telling(&lives) {
            self.life_remaining = life.fraction_remaining();
            self.life_used = life.used();
            self.life_left = life.remaining();
            self.life_type = Some(life.r#type.as_str());
        }
        self.length = tool.length();
        self.diameter = tool.diameter();
        self.is_nominal = self
            .length
            .iter()
            .chain(&self.diameter)
            .any(|size| size.is_nominal);
        let obstacles = tool.obstacles();
        self.ready = Some(obstacles.is_empty());
        for obstacle in obstacles.iter() {
            self.note(obstacle.to_string(), Some(briefly(&obstacle.reason)));
        }
        if lives.iter().any(|life| life.state() == LifeState::Warning) {
            self.note("life low".to_owned(), None);
        }
        if has_clash {
            self.note("pot clash".to_owned(), None);
        }
    }
}
