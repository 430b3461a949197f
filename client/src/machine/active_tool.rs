//! Finds the tool that each path of a machine is using.

use std::fmt;

use mtconnect_assets::devices::{
    Category, Component, ComponentKind, DataItem, DataItemSubType, DataItemType,
};
use mtconnect_assets::{CuttingTool, printable};

use super::commanded::{Commanded, feed_rate, spindle_speed};
use super::view::Machine;

/// The types of data item that say which tool is in use.
const TOOL_TYPES: [DataItemType; 2] = [DataItemType::ToolAssetId, DataItemType::ToolNumber];

/// The tool that one path of a machine is using, and how it is being driven.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ActiveTool<'a> {
    /// The path, or any other component that reports a tool, as a simple machine's controller does.
    pub path: &'a Component,
    /// The tool, or the reason why it is not known.
    pub tool: ToolMatch<'a>,
    /// The spindle speed in revolutions a minute. It is `None` if the machine reports no commanded speed, or
    /// if nothing tells which of several spindles belongs to the path.
    pub speed: Option<Commanded<'a>>,
    /// The feed rate in millimetres a second. It is `None` in the same cases as the speed.
    pub feed: Option<Commanded<'a>>,
}

/// The outcome of looking for the tool that a machine names.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ToolMatch<'a> {
    /// Exactly one tool fits.
    Found(&'a CuttingTool),
    /// This tool has the number, but the list of tools is incomplete and may lack a sister tool with the same number.
    Unconfirmed(&'a CuttingTool),
    /// The tool may be any of these. Several tools have the number, or the path reports several numbers or ids.
    Ambiguous(Vec<&'a CuttingTool>),
    /// The machine names this asset id or number, and none of the tools has it.
    NotAmongTools(String),
    /// The machine does not say which tool it is using.
    Unreported,
}

impl<'a> ToolMatch<'a> {
    /// The tool, if exactly one fits.
    pub fn found(&self) -> Option<&'a CuttingTool> {
        if let Self::Found(tool) = self {
            Some(tool)
        } else {
            None
        }
    }
}

/// Names the tool by its asset id, or says why it is not known.
impl fmt::Display for ToolMatch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn name(tool: &CuttingTool) -> &str {
            tool.asset_id.as_deref().unwrap_or(&tool.tool_id)
        }
        let text = match self {
            Self::Found(tool) => name(tool).to_owned(),
            Self::Unconfirmed(tool) => format!(
                "perhaps {}, but the list of tools is incomplete",
                name(tool)
            ),
            Self::Ambiguous(tools) => {
                let names: Vec<&str> = tools.iter().copied().map(name).collect();
                format!("ambiguous, it may be {}", names.join(" or "))
            }
            Self::NotAmongTools(reported) => format!("{reported}, which is not among the tools"),
            Self::Unreported => "not reported".to_owned(),
        };
        f.write_str(&printable(&text))
    }
}

impl Machine<'_> {
    /// Returns the active tool of each path, in the order of the probe.
    ///
    /// The tool is found by the path's `TOOL_ASSET_ID`. If that has no value, it is found by the `TOOL_NUMBER`,
    /// among the tools of this device and those that name no device. An asset id that no tool has is not
    /// replaced by the number, since that could only find another tool than the machine has named.
    pub fn active_tools(&self) -> Vec<ActiveTool<'_>> {
        let components = || {
            self.lineages
                .iter()
                .filter_map(|lineage| lineage.last().copied())
        };
        let reports_tool = |component: &&Component| component.data_items.iter().any(names_a_tool);
        let mut paths: Vec<&Component> = components().filter(reports_tool).collect();
        if paths.is_empty() || paths.iter().all(|path| path.kind == ComponentKind::Path) {
            // A path that reports no tool is listed too, unless another component may be reporting for it.
            paths = components()
                .filter(|component| component.kind == ComponentKind::Path)
                .collect();
        }
        let is_sole_path = paths.len() == 1;
        let active_tool = |path| {
            let tool = self.tool_of(path);
            ActiveTool {
                path,
                speed: spindle_speed(self, path, is_sole_path, tool.found()),
                feed: feed_rate(self, path, is_sole_path, tool.found()),
                tool,
            }
        };
        paths.into_iter().map(active_tool).collect()
    }

    fn tool_of(&self, path: &Component) -> ToolMatch<'_> {
        let ids = self.reported(path, DataItemType::ToolAssetId);
        let numbers = self.reported(path, DataItemType::ToolNumber);
        let is_named = |tool: &&CuttingTool| {
            if !ids.is_empty() {
                return tool.asset_id.as_ref().is_some_and(|id| ids.contains(id));
            }
            let is_here = tool
                .device_uuid
                .as_deref()
                .is_none_or(|uuid| uuid == self.uuid());
            is_here
                && tool.tool_number().is_some_and(|stated| {
                    numbers.iter().any(|number| are_same_number(stated, number))
                })
        };
        let present = self
            .tools
            .all
            .iter()
            .map(|tool| &**tool)
            .filter(|tool| tool.removed != Some(true));
        let fitting: Vec<&CuttingTool> = present.filter(is_named).collect();
        let names = if ids.is_empty() { &numbers } else { &ids };
        match (&names[..], &fitting[..]) {
            ([], _) => ToolMatch::Unreported,
            (_, []) => ToolMatch::NotAmongTools(names.join(", ")),
            ([_], [sole]) if ids.is_empty() && self.tools.may_lack_some => {
                ToolMatch::Unconfirmed(sole)
            }
            ([_], [sole]) => ToolMatch::Found(sole),
            _ => ToolMatch::Ambiguous(fitting),
        }
    }

    /// The different values that a path's own data items of one of the `TOOL_TYPES` have.
    fn reported(&self, path: &Component, r#type: DataItemType) -> Vec<String> {
        let items = path
            .data_items
            .iter()
            .filter(|item| item.r#type == r#type && names_a_tool(item));
        let readings = items.filter_map(|item| self.value_of(&item.id));
        let available = readings.filter(|reading| !reading.value.is_unavailable());
        let mut texts: Vec<String> = available
            .map(|reading| reading.value.to_string())
            .filter(|text| !text.is_empty())
            .collect();
        texts.sort();
        texts.dedup();
        texts
    }
}

/// Whether a data item says which tool is in use. One with a vendor's subtype says something else, as the
/// suffix of a Mazak's tool number does.
fn names_a_tool(item: &DataItem) -> bool {
    let is_vendors = matches!(item.sub_type, Some(DataItemSubType::Extension(_)));
    TOOL_TYPES.contains(&item.r#type) && item.category == Category::Event && !is_vendors
}

/// Whether two texts are the same tool number, as `7`, `007` and `T7` are.
fn are_same_number(first: &str, second: &str) -> bool {
    let parsed = |text: &str| text.strip_prefix('T').unwrap_or(text).parse::<u64>().ok();
    first == second || (parsed(first).is_some() && parsed(first) == parsed(second))
}
