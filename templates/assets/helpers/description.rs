//! The description that every type of asset may have.

#![cfg_attr(
    false,
    needs("Asset.description", "CuttingTool.description: Option<Markup>",)
)]

use super::{Asset, Markup};

impl Asset {
    /// The description, unless the asset is of an unknown type.
    pub fn description(&self) -> Option<&Markup> {
        self.typed_description()
    }
}
