//! Shortcuts to the parts of a cutting tool that are needed most often.

#![cfg_attr(
    false,
    needs(
        "tolerance",
        "asset_access",
        "Asset::CuttingTool",
        "CuttingTool.life_cycle: Option<CuttingToolLifeCycle>",
        "CuttingToolLifeCycle.measurements: Vec<ToolMeasurement>",
        "CuttingToolLifeCycle.cutting_items: Vec<CuttingItem>",
        "ToolMeasurementKind::OverallToolLength",
    )
)]

use super::{Asset, CuttingItem, CuttingTool, Document, ToolMeasurement, ToolMeasurementKind};

impl Document {
    /// Iterates over the assets that are cutting tools.
    pub fn cutting_tools(&self) -> impl Iterator<Item = &CuttingTool> {
        self.assets.iter().filter_map(Asset::as_cutting_tool)
    }

    /// Iterates over the assets that are cutting tools, so that they can be changed.
    pub fn cutting_tools_mut(&mut self) -> impl Iterator<Item = &mut CuttingTool> {
        self.assets
            .iter_mut()
            .filter_map(Asset::as_cutting_tool_mut)
    }
}

impl CuttingTool {
    /// Finds the first measurement of the kind on the tool itself, not on its items.
    pub fn measurement(&self, kind: ToolMeasurementKind) -> Option<&ToolMeasurement> {
        self.life_cycle.as_ref()?.measurement(kind)
    }

    /// Finds the first measurement of the kind on the tool itself, so that it can be changed.
    pub fn measurement_mut(&mut self, kind: ToolMeasurementKind) -> Option<&mut ToolMeasurement> {
        self.life_cycle.as_mut()?.measurement_mut(kind)
    }

    /// Returns the measured overall length, in millimetres.
    ///
    /// ```
    /// let xml = r#"<CuttingTool toolId="EM10"><CuttingToolLifeCycle><Measurements>
    ///     <OverallToolLength nativeUnits="INCH">101.6</OverallToolLength>
    /// </Measurements></CuttingToolLifeCycle></CuttingTool>"#;
    /// let document = mtconnect_assets::read(xml.as_bytes())?.value;
    /// assert_eq!(document.cutting_tools().next().unwrap().overall_length(), Some(101.6));
    /// # Ok::<(), mtconnect_assets::Error>(())
    /// ```
    pub fn overall_length(&self) -> Option<f64> {
        let length: &ToolMeasurement = self.measurement(ToolMeasurementKind::OverallToolLength)?;
        length.measured()?;
        // A crate that was generated from an XSD alone knows no units. The standard's unit is the
        // millimetre.
        if length.unit().is_none() {
            length.value
        } else {
            length.value_in("MILLIMETER").ok()?
        }
    }

    /// The tool's cutting items. The list is empty if the tool has no life cycle.
    pub fn cutting_items(&self) -> &[CuttingItem] {
        self.life_cycle
            .as_ref()
            .map_or(&[], |life_cycle| &life_cycle.cutting_items)
    }
}
