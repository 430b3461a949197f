//! Finds a tool's length and diameter, in whichever measurement its machine reports them.

#![cfg_attr(
    false,
    needs(
        "tool_access",
        "CuttingItem.measurements: Vec<ItemMeasurement>",
        "ToolMeasurementKind::FunctionalLength",
        "ToolMeasurementKind::CuttingDiameterMax",
        "ToolMeasurementKind::BodyDiameterMax",
        "ItemMeasurementKind::FunctionalLength",
        "ItemMeasurementKind::CuttingDiameter",
    )
)]

use std::fmt;

use super::{CuttingTool, CuttingToolLifeCycle, ItemMeasurementKind, ToolMeasurementKind, units};

/// A length or a diameter of a tool.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ToolSize {
    /// The size in millimetres.
    pub millimeters: f64,
    /// Whether the size is the nominal one from the drawing, because it has not been measured.
    pub is_nominal: bool,
}

/// Writes the millimetres, with a `~` before them if they are nominal. A precision applies to the
/// number.
impl fmt::Display for ToolSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.is_nominal { "~" } else { "" };
        match f.precision() {
            Some(decimals) => write!(f, "{mark}{:.decimals$}", self.millimeters),
            None => write!(f, "{mark}{}", self.millimeters),
        }
    }
}

impl ToolSize {
    /// Returns the size in inches.
    pub fn inches(self) -> f64 {
        units::convert(self.millimeters, "MILLIMETER", "INCH").unwrap_or(self.millimeters / 25.4)
    }

    /// Creates a size from the measured value, or else from the nominal value. A size of 0 is
    /// ignored, since controls send that for a size that they do not know.
    fn new(value: Option<f64>, nominal: Option<f64>, unit: Option<&str>) -> Option<Self> {
        let is_size = |number: &f64| number.is_finite() && *number != 0.0;
        let measured = value.filter(is_size);
        let number = measured.or(nominal.filter(is_size))?;
        // A crate that was generated from an XSD alone knows no units. The standard's unit is the
        // millimetre.
        let millimeters = units::convert(number, unit.unwrap_or("MILLIMETER"), "MILLIMETER")
            .ok()
            .filter(is_size)?;
        Some(Self {
            millimeters,
            is_nominal: measured.is_none(),
        })
    }
}

impl CuttingTool {
    /// Returns the tool's length. That is its overall length if it has one, otherwise its
    /// functional length, and otherwise the largest functional length of its items.
    ///
    /// ```
    /// let xml = r#"<CuttingTool toolId="D8"><CuttingToolLifeCycle><CuttingItems count="1"><CuttingItem indices="1">
    ///   <Measurements><CuttingDiameter nominal="8">0</CuttingDiameter><FunctionalLength>91.5</FunctionalLength></Measurements>
    /// </CuttingItem></CuttingItems></CuttingToolLifeCycle></CuttingTool>"#;
    /// let document = mtconnect_assets::read(xml.as_bytes())?.value;
    /// let tool = document.cutting_tools().next().unwrap();
    /// assert_eq!(format!("{:.2} x {:.2}", tool.diameter().unwrap(), tool.length().unwrap()), "~8.00 x 91.50");
    /// # Ok::<(), mtconnect_assets::Error>(())
    /// ```
    pub fn length(&self) -> Option<ToolSize> {
        self.life_cycle.as_ref()?.length()
    }

    /// Returns the tool's diameter. That is its largest cutting diameter if it has one, otherwise
    /// the largest cutting diameter of its items, and otherwise the diameter of its body.
    pub fn diameter(&self) -> Option<ToolSize> {
        self.life_cycle.as_ref()?.diameter()
    }
}

impl CuttingToolLifeCycle {
    pub(super) fn length(&self) -> Option<ToolSize> {
        self.own_size(ToolMeasurementKind::OverallToolLength)
            .or_else(|| self.own_size(ToolMeasurementKind::FunctionalLength))
            .or_else(|| self.largest_item_size(ItemMeasurementKind::FunctionalLength))
    }

    pub(super) fn diameter(&self) -> Option<ToolSize> {
        self.own_size(ToolMeasurementKind::CuttingDiameterMax)
            .or_else(|| self.largest_item_size(ItemMeasurementKind::CuttingDiameter))
            .or_else(|| self.own_size(ToolMeasurementKind::BodyDiameterMax))
    }

    fn own_size(&self, kind: ToolMeasurementKind) -> Option<ToolSize> {
        let measurement = self.measurement(kind)?;
        ToolSize::new(measurement.value, measurement.nominal, measurement.unit())
    }

    fn largest_item_size(&self, kind: ItemMeasurementKind) -> Option<ToolSize> {
        let measurements = self
            .cutting_items
            .iter()
            .flat_map(|item| &item.measurements);
        let sizes = measurements
            .filter(|measurement| measurement.kind == kind)
            .filter_map(|measurement| {
                ToolSize::new(measurement.value, measurement.nominal, measurement.unit())
            });
        sizes.max_by(|a, b| a.millimeters.total_cmp(&b.millimeters))
    }
}
