//! A document's tools resolved against their archetypes, and the *sister tools* that can replace
//! each other.

#![cfg_attr(
    false,
    needs(
        "archetype",
        "CuttingToolLifeCycle.program_tool_group: Option<String>",
        "CuttingItem.program_tool_group: Option<String>",
    )
)]

use std::borrow::Cow;

use super::{ArchetypeIndex, CuttingTool, Document};

impl CuttingTool {
    /// Whether the tool or one of its items has that `ProgramToolGroup`.
    pub fn is_in_group(&self, group: &str) -> bool {
        let of_tool = self
            .life_cycle
            .iter()
            .map(|life_cycle| &life_cycle.program_tool_group);
        let of_items = self
            .cutting_items()
            .iter()
            .map(|item| &item.program_tool_group);
        of_tool.chain(of_items).flatten().any(|name| name == group)
    }
}

impl Document {
    /// Iterates over the cutting tools. Each one whose archetype is in the document is resolved by
    /// [`ArchetypeIndex::resolve`]. To find out whether a tool is ready, use these and not
    /// [`cutting_tools`](Self::cutting_tools).
    pub fn resolved_tools(&self) -> impl Iterator<Item = Cow<'_, CuttingTool>> {
        let archetypes = ArchetypeIndex::new(&self.assets);
        self.cutting_tools().map(move |tool| {
            archetypes
                .resolve(tool)
                .map_or(Cow::Borrowed(tool), Cow::Owned)
        })
    }

    /// Iterates over the resolved tools of a `ProgramToolGroup` on all devices, except removed
    /// ones.
    ///
    /// ```
    /// # use mtconnect_assets::*;
    /// let tool = |id: &str, status: CutterStatus| {
    ///     let life_cycle = CuttingToolLifeCycle::new().with_program_tool_group("12");
    ///     CuttingTool::new(id).with_life_cycle(life_cycle.with_cutter_status([status]))
    /// };
    /// let tools = [tool("worn", CutterStatus::Expired), tool("spare", CutterStatus::New)];
    /// let document = Document::new().with_assets(tools);
    /// let next = document.sister_tools("12").find(|sister| sister.is_ready());
    /// assert_eq!(next.unwrap().tool_id, "spare");
    /// ```
    pub fn sister_tools<'a>(
        &'a self,
        group: &'a str,
    ) -> impl Iterator<Item = Cow<'a, CuttingTool>> {
        self.resolved_tools()
            .filter(move |tool| tool.removed != Some(true) && tool.is_in_group(group))
    }
}
