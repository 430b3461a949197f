//! Rows of the unit conversion table, and arithmetic on them.

use std::fmt;

use super::finding::quote;

/// The exact size of a unit: `numerator / denominator × π^pi_power` of its dimension's base unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnitInfo {
    /// The unit, as documents spell it.
    pub name: &'static str,
    /// What the unit measures, such as `length`.
    pub dimension: &'static str,
    /// The top of the fraction.
    pub numerator: u64,
    /// The bottom of the fraction.
    pub denominator: u64,
    /// The power of π, which is -1 for radians.
    pub pi_power: i32,
    /// The distance from the dimension's zero to this unit's zero, in hundredths of this unit. It
    /// is 27,315 for `CELSIUS`.
    pub zero_hundredths: u32,
}

impl UnitInfo {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        dimension: &'static str,
        numerator: u64,
        denominator: u64,
        pi_power: i32,
    ) -> Self {
        Self {
            name,
            dimension,
            numerator,
            denominator,
            pi_power,
            zero_hundredths: 0,
        }
    }

    #[doc(hidden)]
    pub const fn zero(self, zero_hundredths: u32) -> Self {
        Self {
            zero_hundredths,
            ..self
        }
    }
}

/// Why a value could not be given in another unit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitError {
    /// The table has no factor for this unit.
    NoFactor(String),
    /// The two units measure different things.
    Incompatible(UnitInfo, UnitInfo),
    /// Neither the document nor the standard says which unit the value is in.
    Unstated,
}

impl fmt::Display for UnitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoFactor(unit) => write!(f, "there is no conversion factor for {}", quote(unit)),
            Self::Incompatible(from, to) => {
                write!(
                    f,
                    "cannot convert {} ({}) to {} ({})",
                    from.name, from.dimension, to.name, to.dimension
                )
            }
            Self::Unstated => f.write_str("the value's unit is not stated"),
        }
    }
}

impl std::error::Error for UnitError {}

/// Converts `value` from the unit `from` to the unit `to`.
pub fn convert_units(
    table: &[UnitInfo],
    value: f64,
    from: &str,
    to: &str,
) -> Result<f64, UnitError> {
    if from == to {
        return Ok(value);
    }
    let find = |name: &str| {
        table
            .iter()
            .find(|unit| unit.name == name)
            .ok_or_else(|| UnitError::NoFactor(name.to_owned()))
    };
    let from = find(from)?;
    let to = find(to)?;
    if from.dimension != to.dimension {
        return Err(UnitError::Incompatible(*from, *to));
    }

    let numerator = u128::from(from.numerator) * u128::from(to.denominator);
    let denominator = u128::from(from.denominator) * u128::from(to.numerator);
    let common = greatest_common_divisor(numerator, denominator).max(1);
    let numerator = numerator / common;
    let denominator = denominator / common;
    if from.zero_hundredths > 0 || to.zero_hundredths > 0 {
        // In hundredths the offsets are whole numbers, so round figures stay round.
        let hundredths = scale_decimal(value, 100, 1).unwrap_or(value * 100.0);
        let shift = f64::from(from.zero_hundredths) * numerator as f64
            - f64::from(to.zero_hundredths) * denominator as f64;
        return Ok((hundredths * numerator as f64 + shift) / (100 * denominator) as f64);
    }
    let scaled = scale_decimal(value, numerator, denominator)
        .unwrap_or(value * numerator as f64 / denominator as f64);
    let pi_power = from.pi_power - to.pi_power;
    let pi = std::f64::consts::PI.powi(pi_power.abs());
    Ok(if pi_power < 0 {
        scaled / pi
    } else {
        scaled * pi
    })
}

/// Multiplies the decimal figure that `value` was written as by a fraction, and returns the nearest
/// `f64`.
///
/// In binary, 1.1 is a little more than 1.1, and 1.1 inches would exceed a limit of 27.94 mm.
fn scale_decimal(value: f64, numerator: u128, denominator: u128) -> Option<f64> {
    /// Far more digits than the 17 that tell two `f64` apart, even after the zeros that a large
    /// denominator gives.
    const MOST_DECIMALS: usize = 80;
    let shortest = format!("{:e}", value.abs());
    let (mantissa, exponent) = shortest.split_once('e')?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().ok()? - fraction.len() as i32;
    let product = [whole, fraction]
        .concat()
        .parse::<u128>()
        .ok()?
        .checked_mul(numerator)?;
    let mut quotient = format!("{}.", product.checked_div(denominator)?);
    let mut remainder = product % denominator;
    for _ in 0..MOST_DECIMALS {
        if remainder == 0 {
            break;
        }
        let shifted = remainder.checked_mul(10)?;
        quotient.push(char::from(b'0' + (shifted / denominator) as u8));
        remainder = shifted % denominator;
    }
    format!("{quotient}e{exponent}")
        .parse::<f64>()
        .ok()
        .map(|scaled| scaled.copysign(value))
}

fn greatest_common_divisor(a: u128, b: u128) -> u128 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}
