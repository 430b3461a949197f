//! The description that every type of asset may have.

#![cfg_attr(
    false,
    needs("Asset.description", "CuttingTool.description: Option<Markup>",)
)]

use super::{Asset, Markup};

impl Asset {
    /// The asset's description. It is `None` if there is none, or if the asset's type is unknown.
    pub fn description(&self) -> Option<&Markup> {
        self.typed_description()
    }
}
