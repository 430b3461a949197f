//! What decides how the agent reads the fields of one data item.

use mtconnect_assets::devices::{Category, DataItem, DataItemType, FilterType, Representation};
use mtconnect_assets::{Unit, UnitInfo, units};

use super::numbers::rounded;

/// The agent takes a value for a point in space if its units end in this.
const VECTOR_UNITS_ENDING: &str = "3D";

/// The agent's factor is cut to these digits, which shows in its results.
const AGENTS_DEGREES_IN_A_RADIAN: f64 = 57.2957795;

/// What the fields after a key mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Layout {
    Sample,
    Vector,
    /// `count|rate|values`
    TimeSeries,
    /// An event without units.
    Text,
    /// An event in the units `COUNT`.
    Count,
    /// An event in any other units.
    Quantity,
    /// `code|text`
    Message,
    /// `type|id`
    AssetEvent,
    /// `code|native code|severity|state|text`
    Alarm,
    /// `level|code|severity|qualifier|text`
    Condition,
    DataSet,
    Table,
}

impl Layout {
    pub fn of(item: &DataItem) -> Self {
        let is_vector = units_of(item).is_some_and(|units| units.ends_with(VECTOR_UNITS_ENDING));
        match (item.category, item.representation, &item.r#type) {
            (Category::Condition, ..) => Self::Condition,
            (_, Some(Representation::DataSet), _) => Self::DataSet,
            (_, Some(Representation::Table), _) => Self::Table,
            (Category::Sample, Some(Representation::TimeSeries), _) => Self::TimeSeries,
            _ if is_vector => Self::Vector,
            (Category::Sample, ..) => Self::Sample,
            (.., DataItemType::Message) => Self::Message,
            (.., DataItemType::Alarm) => Self::Alarm,
            (
                ..,
                DataItemType::AssetAdded | DataItemType::AssetChanged | DataItemType::AssetRemoved,
            ) => Self::AssetEvent,
            _ if item.units == Some(Unit::Count) => Self::Count,
            _ if units_of(item).is_some() => Self::Quantity,
            _ => Self::Text,
        }
    }

    /// The number of fields that the agent takes after the key.
    pub fn width(self) -> usize {
        match self {
            Self::Message | Self::AssetEvent => 2,
            Self::TimeSeries => 3,
            Self::Alarm | Self::Condition => 5,
            _ => 1,
        }
    }
}

/// The units of a data item. Those that the standard does not know are kept raw, and the agent still uses them.
fn units_of(item: &DataItem) -> Option<&str> {
    item.units
        .as_ref()
        .map(Unit::as_str)
        .or_else(|| item.extras.attribute("units"))
}

/// Whether the agent keeps an observation that repeats the last value.
pub fn is_discrete(item: &DataItem) -> bool {
    item.discrete == Some(true) || item.representation == Some(Representation::Discrete)
}

/// Whether the data item is constrained to one value, so that the agent ignores what is sent for it.
pub fn is_constant(item: &DataItem) -> bool {
    item.category != Category::Condition
        && item
            .constraints
            .as_ref()
            .is_some_and(|constraints| constraints.values.len() == 1)
}

/// Returns the size of a data item's filter. Early releases have the filter among the constraints.
pub fn filter_of(item: &DataItem, r#type: FilterType) -> Option<f64> {
    let early = item
        .constraints
        .iter()
        .filter_map(|constraints| constraints.filter.as_ref());
    item.filters
        .iter()
        .chain(early)
        .find(|filter| filter.r#type == r#type)
        .map(|filter| filter.value)
}

/// Turns a sample into `(value + offset) × factor`.
#[derive(Clone, Copy)]
pub struct Conversion {
    pub offset: f64,
    pub factor: f64,
}

impl Conversion {
    /// Returns the conversion from a data item's `nativeUnits` and `nativeScale`, if they change anything.
    pub fn of(item: &DataItem) -> Option<Self> {
        let info = |name: &str| units::ALL.iter().find(|unit| unit.name == name);
        let native_units = item
            .native_units
            .as_ref()
            .map(|units| units.as_str())
            .or_else(|| item.extras.attribute("nativeUnits"));
        let mut conversion = match native_units
            .and_then(info)
            .zip(units_of(item).and_then(info))
        {
            Some((from, to)) if from.dimension == to.dimension => Self::between(from, to),
            _ => Self {
                offset: 0.0,
                factor: 1.0,
            },
        };
        conversion.factor *= item.native_scale.unwrap_or(1.0);
        (conversion.offset != 0.0 || conversion.factor != 1.0).then_some(conversion)
    }

    fn between(from: &UnitInfo, to: &UnitInfo) -> Self {
        let numerator = from.numerator as f64 * to.denominator as f64;
        let denominator = from.denominator as f64 * to.numerator as f64;
        let agents_pi = 180.0 / AGENTS_DEGREES_IN_A_RADIAN;
        let shift = f64::from(from.zero_hundredths) * numerator
            - f64::from(to.zero_hundredths) * denominator;
        Self {
            offset: shift / (100.0 * numerator),
            factor: numerator / denominator * agents_pi.powi(from.pi_power - to.pi_power),
        }
    }

    pub fn apply(self, number: f64) -> f64 {
        rounded((number + self.offset) * self.factor)
    }
}
