//! The tools of a store, with what their archetypes add.

#![cfg_attr(false, needs("store", "archetype",))]

use super::{ArchetypeIndex, Asset, AssetQuery, AssetStore, CuttingTool};

impl AssetStore {
    /// The archetypes of the store, removed ones included.
    ///
    /// A removed archetype still counts, because its limits still describe the tools that were made
    /// from it. Without them, a tool that is out of tolerance would pass for ready.
    #[inline]
    pub fn archetypes(&self) -> ArchetypeIndex<'_> {
        ArchetypeIndex::new(self.find(AssetQuery::new().include_removed()))
    }

    /// The tools that are not removed, each with what its [archetype](Self::archetypes) adds. The
    /// most recently stored comes first.
    #[inline]
    pub fn resolved_tools(&self) -> Vec<CuttingTool> {
        let archetypes = self.archetypes();
        self.find(AssetQuery::new())
            .filter_map(Asset::as_cutting_tool)
            .map(|tool| archetypes.resolve(tool).unwrap_or_else(|| tool.clone()))
            .collect()
    }
}
