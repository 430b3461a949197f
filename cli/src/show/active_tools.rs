//! Says in words which tool each path of a machine is using.

use mtconnect::assets::Tolerance;
use mtconnect::{ActiveTool, Commanded, Follower, Machine, MirrorStatus, ToolMatch};

use super::formats::{cell, percent};

/// The active tools of all machines of an agent.
#[derive(Default, PartialEq)]
pub struct ActiveTools {
    pub lines: Vec<String>,
    /// The ids of the tools that are certain to be active.
    pub asset_ids: Vec<String>,
}

impl ActiveTools {
    /// Finds the active tools. There are none until the follower has the probe and has asked for the assets.
    pub fn of(follower: &Follower) -> Self {
        match follower.mirror_status() {
            MirrorStatus::NotFetched => Self::default(),
            _ => Self::of_machines(&follower.machines().unwrap_or_default()),
        }
    }

    pub fn of_machines(machines: &[Machine<'_>]) -> Self {
        let mut all = Self::default();
        for machine in machines {
            all.lines.extend(lines(machine));
            let active = machine.active_tools();
            all.asset_ids.extend(
                active
                    .iter()
                    .filter_map(|active| active.tool.found()?.asset_id.clone()),
            );
        }
        all
    }
}

/// Returns a line for each path, such as `Mill: active tool T7, 35% life left, speed TOO HIGH`.
pub fn lines(machine: &Machine<'_>) -> Vec<String> {
    let device = machine.device();
    let device_name = cell(device.name.as_deref().or(device.uuid.as_deref()));
    let all = machine.active_tools();
    let line = |active: &ActiveTool<'_>| match all.len() {
        1 => format!("{device_name}: {}", describe(active)),
        _ => format!(
            "{device_name}/{}: {}",
            cell(active.path.name.as_deref().or(Some(&active.path.id))),
            describe(active)
        ),
    };
    all.iter().map(line).collect()
}

fn describe(active: &ActiveTool<'_>) -> String {
    let mut clauses: Vec<String> = vec![format!("active tool {}", active.tool)];
    if let ToolMatch::Found(tool) = active.tool {
        clauses.extend(
            tool.life_remaining()
                .map(|fraction| format!("{}% life left", percent(fraction))),
        );
        if !tool.is_ready() {
            clauses.push("NOT READY".to_owned());
        }
        clauses.extend(verdict("speed", active.speed));
        clauses.extend(verdict("feed", active.feed));
    }
    clauses.join(", ")
}

fn verdict(quantity: &str, commanded: Option<Commanded<'_>>) -> Option<String> {
    let verdict = match commanded?.tolerance {
        Tolerance::Within => "within limits",
        Tolerance::Above => "TOO HIGH",
        Tolerance::Below => "TOO LOW",
        _ => return None,
    };
    Some(format!("{quantity} {verdict}"))
}
