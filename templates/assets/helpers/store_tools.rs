//! The tools of a store, resolved against their archetypes.

#![cfg_attr(false, needs("store", "archetype",))]

use super::{ArchetypeIndex, Asset, AssetQuery, AssetStore, CuttingTool};

impl AssetStore {
    /// Returns an index of the store's archetypes, including removed ones.
    ///
    /// A removed archetype still counts, because its limits still describe the tools that were made
    /// from it. Without them, a tool that is out of tolerance would pass for ready.
    #[inline]
    pub fn archetypes(&self) -> ArchetypeIndex<'_> {
        ArchetypeIndex::new(self.find(AssetQuery::new().include_removed()))
    }

    /// Returns the tools that are not removed, each resolved against its
    /// [archetype](Self::archetypes). The most recently stored tool comes first.
    #[inline]
    pub fn resolved_tools(&self) -> Vec<CuttingTool> {
        let archetypes = self.archetypes();
        self.find(AssetQuery::new())
            .filter_map(Asset::as_cutting_tool)
            .map(|tool| archetypes.resolve(tool).unwrap_or_else(|| tool.clone()))
            .collect()
    }
}
