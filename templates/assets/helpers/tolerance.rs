//! The methods that measurements of every scope have: tolerance, deviation and unit conversion.

#![cfg_attr(
    false,
    needs(
        "ToolMeasurement.value: Option<f64>",
        "ToolMeasurement.nominal: Option<f64>",
        "ToolMeasurement.units: Option<Unit>",
        "ToolMeasurement.minimum: Option<f64>",
        "ToolMeasurement.maximum: Option<f64>",
    )
)]

use std::fmt;

use mtconnect_runtime::support::MeasurementHooks;

use super::{Unit, UnitError, units};

/// How a measured value compares with its limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Tolerance {
    /// The value is within the limits that are given, or exactly on one.
    Within,
    /// The value is below the minimum.
    Below,
    /// The value is above the maximum.
    Above,
    /// Nothing has been measured, or there is no limit, or the limits are inverted.
    Unknown,
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Within => "within limits",
            Self::Below => "under minimum",
            Self::Above => "over maximum",
            Self::Unknown => "unknown",
        })
    }
}

impl Tolerance {
    /// Whether the value is known to be outside its limits.
    pub fn is_exceeded(self) -> bool {
        matches!(self, Self::Below | Self::Above)
    }

    pub(super) fn of(value: Option<f64>, minimum: Option<f64>, maximum: Option<f64>) -> Self {
        let low = minimum.unwrap_or(f64::NEG_INFINITY);
        let high = maximum.unwrap_or(f64::INFINITY);
        let has_usable_limits = minimum.or(maximum).is_some() && low <= high;
        if !has_usable_limits {
            return Self::Unknown;
        }
        match value {
            Some(value) if value < low => Self::Below,
            Some(value) if value > high => Self::Above,
            Some(value) if !value.is_nan() => Self::Within,
            _ => Self::Unknown,
        }
    }
}

/// The key of the note in which a measurement remembers the numbers that it was read with, if their
/// unit is not one that `units` can hold.
const AS_READ: &str = "as read";

fn number_text(number: Option<f64>) -> String {
    number.map(|number| number.to_string()).unwrap_or_default()
}

macro_rules! implement_measurement {
    ($measurement:ident) => {
        impl $measurement {
            /// Returns the value if it has been measured. A size of 0 beside a nominal value counts
            /// as not measured, since controls send that before measuring.
            pub fn measured(&self) -> Option<f64> {
                let is_size = matches!(self.kind.info().units, Some("MILLIMETER" | "GRAM"));
                let has_nominal = self.nominal.is_some_and(|nominal| nominal != 0.0);
                self.value.filter(|value| !(*value == 0.0 && is_size && has_nominal))
            }

            /// Compares the [`measured`](Self::measured) value with `minimum` and `maximum`.
            ///
            /// ```
            #[doc = concat!("# use mtconnect_assets::{Tolerance, ", stringify!($measurement), " as Measurement};")]
            /// let mut weight = Measurement::new("Weight".parse()?);
            /// weight.value = Some(850.0);
            /// weight.maximum = Some(800.0);
            /// assert_eq!(weight.tolerance(), Tolerance::Above);
            /// # Ok::<(), mtconnect_assets::ParseError>(())
            /// ```
            pub fn tolerance(&self) -> Tolerance {
                match self.in_one_unit() {
                    Some(converted) => converted.tolerance(),
                    None => Tolerance::of(self.measured(), self.minimum, self.maximum),
                }
            }

            /// Returns the [`measured`](Self::measured) value minus the nominal value.
            ///
            /// ```
            #[doc = concat!("# use mtconnect_assets::", stringify!($measurement), " as Measurement;")]
            /// let mut weight = Measurement::new("Weight".parse()?);
            /// weight.value = Some(850.0);
            /// weight.nominal = Some(852.5);
            /// assert_eq!(weight.deviation(), Some(-2.5));
            /// # Ok::<(), mtconnect_assets::ParseError>(())
            /// ```
            pub fn deviation(&self) -> Option<f64> {
                let nominal = self.in_one_unit().map_or(self.nominal, |converted| converted.nominal);
                Some(self.measured()? - nominal?)
            }

            /// Returns the unit of the value. That is the unit that the document states, even an
            /// illegal one, and otherwise the standard's unit for this measurement. `native_units`
            /// is never used.
            ///
            /// A unit that the field `units` cannot hold, such as `INCH`, is kept in the extras,
            /// and applies to the numbers that were read with it. If you then set another `value`,
            /// it is taken to be in the standard's unit. The limits are converted to that unit
            /// whenever they are used or written.
            pub fn unit(&self) -> Option<&str> {
                let raw = match self.raw_unit() {
                    Some(raw) if self.in_one_unit().is_none() => Some(raw),
                    _ => None,
                };
                self.units.as_ref().map(Unit::as_str).or(raw).or(self.kind.info().units)
            }

            fn raw_unit(&self) -> Option<&str> {
                self.extras.attribute("units").map(str::trim)
            }

            /// Returns the value in another unit, or `None` if there is no value.
            ///
            /// ```
            #[doc = concat!("# use mtconnect_assets::{Unit, ", stringify!($measurement), " as Measurement};")]
            /// let mut weight = Measurement::new("Weight".parse()?);
            /// weight.value = Some(850.0);
            /// weight.units = Some(Unit::Gram);
            /// assert_eq!(weight.value_in(Unit::Kilogram), Ok(Some(0.85)));
            /// assert!(weight.value_in(Unit::Millimeter).is_err());
            /// # Ok::<(), mtconnect_assets::ParseError>(())
            /// ```
            ///
            /// # Errors
            ///
            /// Fails if either unit is not known, or if the two measure different things.
            pub fn value_in(&self, unit: impl AsRef<str>) -> Result<Option<f64>, UnitError> {
                let Some(value) = self.value else {
                    return Ok(None);
                };
                units::convert(value, self.unit().ok_or(UnitError::Unstated)?, unit).map(Some)
            }
        }

        impl MeasurementHooks for $measurement {
            /// Records which numbers are in the raw unit, if the measurement has one.
            #[inline]
            fn remember_numbers(&mut self) {
                if !self.extras.is_empty() {
                    let is_raw = self.units.is_none() && self.raw_unit().is_some();
                    let numbers = [self.value, self.nominal, self.minimum, self.maximum];
                    self.extras.set_note(AS_READ, is_raw.then(|| numbers.map(number_text).join(",")));
                }
            }

            /// Converts the limits from the raw unit, if the value that was read in that unit has
            /// since been replaced. Returns `None` if there is nothing to convert.
            fn in_one_unit(&self) -> Option<Self> {
                let mut as_read = self.extras.note(AS_READ)?.split(',');
                if self.value.is_none() || as_read.next()? == number_text(self.value) {
                    return None;
                }
                let from = self.raw_unit()?;
                let to = self.units.as_ref().map(Unit::as_str).or(self.kind.info().units)?;
                let mut converted = self.clone();
                let Self { nominal, minimum, maximum, .. } = &mut converted;
                for (number, read) in [nominal, minimum, maximum].into_iter().zip(as_read) {
                    if let Some(old) = *number && number_text(*number) == read {
                        *number = Some(units::convert(old, from, to).ok()?);
                    }
                }
                converted.extras.remove_attribute("units");
                converted.extras.set_note(AS_READ, None);
                Some(converted)
            }
        }
    };
}

super::schema::for_each_family!(implement_measurement);
