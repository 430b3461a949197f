// needs: ToolMeasurement.value: Option<f64>; ToolMeasurement.nominal: Option<f64>; ToolMeasurement.units: Option<Unit>
// needs: ToolMeasurement.minimum: Option<f64>; ToolMeasurement.maximum: Option<f64>
// for each family: implement_measurement!
//! What the measurements of every scope can tell: tolerance, deviation and other units.

use super::*;

/// Where a measured value stands against its limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tolerance {
    /// On or inside the limits that there are.
    Within,
    /// Under the minimum.
    Below,
    /// Over the maximum.
    Above,
    /// There is no value, or no limit, or the limits are inverted.
    Unknown,
}

impl Tolerance {
    /// Whether the value is known to be outside its limits.
    pub fn is_exceeded(self) -> bool {
        matches!(self, Self::Below | Self::Above)
    }

    pub(super) fn of(value: Option<f64>, minimum: Option<f64>, maximum: Option<f64>) -> Self {
        let (low, high) = (minimum.unwrap_or(f64::NEG_INFINITY), maximum.unwrap_or(f64::INFINITY));
        match value.filter(|_| minimum.or(maximum).is_some() && low <= high) {
            Some(value) if value < low => Self::Below,
            Some(value) if value > high => Self::Above,
            Some(value) if !value.is_nan() => Self::Within,
            _ => Self::Unknown,
        }
    }
}

macro_rules! implement_measurement {
    ($measurement:ident) => {
        impl $measurement {
            /// Where the value stands against `minimum` and `maximum`. `nominal` plays no part.
            ///
            /// ```
            #[doc = concat!("# use mtconnect_assets::{Tolerance, ", stringify!($measurement), " as Measurement};")]
            /// let mut weight = Measurement::new("Weight".parse()?);
            /// (weight.value, weight.maximum) = (Some(850.0), Some(800.0));
            /// assert_eq!(weight.tolerance(), Tolerance::Above);
            /// # Ok::<(), mtconnect_assets::ParseError>(())
            /// ```
            pub fn tolerance(&self) -> Tolerance {
                Tolerance::of(self.value, self.minimum, self.maximum)
            }

            /// The value less the nominal.
            ///
            /// ```
            #[doc = concat!("# use mtconnect_assets::", stringify!($measurement), " as Measurement;")]
            /// let mut weight = Measurement::new("Weight".parse()?);
            /// (weight.value, weight.nominal) = (Some(850.0), Some(852.5));
            /// assert_eq!(weight.deviation(), Some(-2.5));
            /// # Ok::<(), mtconnect_assets::ParseError>(())
            /// ```
            pub fn deviation(&self) -> Option<f64> {
                Some(self.value? - self.nominal?)
            }

            /// The unit of the value: the one that the document states, even if it may not, else the
            /// standard's. `native_units` is never it.
            pub fn unit(&self) -> Option<&str> {
                let stated =
                    self.units.as_ref().map(Unit::as_str).or_else(|| self.extras.attribute("units").map(str::trim));
                stated.or(self.kind.info().units)
            }

            /// The value in another unit, or `None` if there is no value.
            ///
            /// ```
            #[doc = concat!("# use mtconnect_assets::{Unit, ", stringify!($measurement), " as Measurement};")]
            /// let mut weight = Measurement::new("Weight".parse()?);
            /// (weight.value, weight.units) = (Some(850.0), Some(Unit::Gram));
            /// assert_eq!(weight.value_in(Unit::Kilogram), Ok(Some(0.85)));
            /// assert!(weight.value_in(Unit::Millimeter).is_err());
            /// # Ok::<(), mtconnect_assets::ParseError>(())
            /// ```
            pub fn value_in(&self, unit: impl AsRef<str>) -> Result<Option<f64>, UnitError> {
                self.value.map(|value| units::convert(value, self.unit().ok_or(UnitError::Unstated)?, unit)).transpose()
            }
        }
    };
}
