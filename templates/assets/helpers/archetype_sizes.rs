//! The length and the diameter that an archetype gives its tools.

#![cfg_attr(
    false,
    needs(
        "tool_sizes",
        "CuttingToolArchetype.life_cycle: Option<CuttingToolLifeCycle>",
    )
)]

use super::{CuttingToolArchetype, ToolSize};

impl CuttingToolArchetype {
    /// The length, chosen as in [`CuttingTool::length`](super::CuttingTool::length).
    pub fn length(&self) -> Option<ToolSize> {
        self.life_cycle.as_ref()?.length()
    }

    /// The diameter, chosen as in [`CuttingTool::diameter`](super::CuttingTool::diameter).
    pub fn diameter(&self) -> Option<ToolSize> {
        self.life_cycle.as_ref()?.diameter()
    }
}
