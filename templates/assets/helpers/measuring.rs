//! Records a new measurement of a cutting tool.

#![cfg_attr(false, needs("tool_access",))]

use mtconnect_runtime::support::MeasurementHooks;

use super::{CuttingTool, ToolMeasurement, ToolMeasurementKind, UnitError, units};

impl CuttingTool {
    /// Sets the value of one of the tool's own measurements. The `value` is in the standard's unit for the
    /// kind, such as millimetres. A measurement that the tool has already keeps its limits.
    ///
    /// ```
    /// use mtconnect_assets::{CuttingTool, ToolMeasurementKind};
    ///
    /// let mut tool = CuttingTool::new("EM10");
    /// tool.set_measurement(ToolMeasurementKind::OverallToolLength, 101.6)?;
    /// assert_eq!(tool.overall_length(), Some(101.6));
    /// # Ok::<(), mtconnect_assets::UnitError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails, and changes nothing, if the limits are in a unit that the value cannot be converted to.
    pub fn set_measurement(
        &mut self,
        kind: ToolMeasurementKind,
        value: f64,
    ) -> Result<(), UnitError> {
        let Some(measurement) = self.measurement_mut(kind) else {
            let life_cycle = self.life_cycle.get_or_insert_default();
            life_cycle
                .measurements
                .push(ToolMeasurement::new(kind).with_value(value));
            return Ok(());
        };
        // A unit that the field `units` cannot hold, such as `INCH`, stops applying once the value has changed.
        // NaN differs from any value that was read, so this settles the unit that the new value must be in.
        let changed = measurement.clone().with_value(f64::NAN);
        let mut changed = changed.in_one_unit().unwrap_or(changed);
        changed.value = Some(match kind.info().units.zip(changed.unit()) {
            Some((standard, unit)) => units::convert(value, standard, unit)?,
            None => value,
        });
        *measurement = changed;
        Ok(())
    }
}
