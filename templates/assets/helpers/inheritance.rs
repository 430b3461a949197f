//! Fills in the limits of a life or a measurement from its counterparts in an archetype.

#![cfg_attr(
    false,
    needs(
        "unreadable",
        "Asset::CuttingToolArchetype",
        "ToolMeasurement.code: Option<String>",
        "ItemMeasurement.code: Option<String>",
        "CuttingToolArchetype.life_cycle: Option<CuttingToolLifeCycle>",
        "CutterStatus::Unknown",
        "CuttingTool.archetype_reference: Option<CuttingToolArchetypeReference>",
        "CuttingToolArchetypeReference.value: Option<String>",
        "CuttingToolLifeCycle.cutting_items_count: Option<i64>",
        "ReconditionCount.maximum_count: Option<i64>",
        "ProcessSpindleSpeed.nominal: Option<f64>",
        "ProcessFeedRate.nominal: Option<f64>",
    )
)]

use std::collections::{HashMap, HashSet, VecDeque};

use mtconnect_runtime::support::MeasurementHooks;

use super::{Extras, ItemMeasurement, Life, LifeState, ToolMeasurement, units};

/// The error for an archetype with content that could not be read, so that some limits may be
/// missing.
pub(super) struct Incomplete;

/// A nominal value and its limits.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub nominal: Option<f64>,
    pub minimum: Option<f64>,
    pub maximum: Option<f64>,
}

impl Bounds {
    /// Combines two sets of bounds. The result has the tighter limits, and the nominal value if
    /// both agree on it.
    fn and(self, other: Self) -> Self {
        Self {
            nominal: if self.nominal == other.nominal {
                self.nominal
            } else {
                None
            },
            minimum: either(self.minimum, other.minimum, f64::max),
            maximum: either(self.maximum, other.maximum, f64::min),
        }
    }

    fn is_inverted(self) -> bool {
        self.minimum
            .zip(self.maximum)
            .is_some_and(|(low, high)| low > high)
    }

    /// Fills in what is missing from `model`. If the limits would then be inverted, they would
    /// accept nothing and be invalid, so one is dropped. That is never a limit that `self` had, and
    /// never the limit that `value` breaks.
    pub fn or(self, model: Self, value: Option<f64>) -> Self {
        let mut merged = Self {
            nominal: self.nominal.or(model.nominal),
            minimum: self.minimum.or(model.minimum),
            maximum: self.maximum.or(model.maximum),
        };
        if !merged.is_inverted() {
            return merged;
        }
        if self.minimum.is_some() || self.maximum.is_some() || value.is_none() {
            merged.minimum = self.minimum;
            merged.maximum = self.maximum;
        } else if value > merged.maximum {
            merged.minimum = None;
        } else {
            merged.maximum = None;
        }
        merged
    }
}

fn either(a: Option<f64>, b: Option<f64>, pick: fn(f64, f64) -> f64) -> Option<f64> {
    a.into_iter().chain(b).reduce(pick)
}

/// A measurement of a tool or of an item, which can inherit limits from an archetype.
pub(super) trait Heir: Sized {
    fn name(&self) -> &'static str;
    fn code(&self) -> Option<&str>;
    /// Returns the bounds in the unit of `heir`, or `None` if they cannot be read or converted.
    fn bounds_for(&self, heir: &Self) -> Option<Bounds>;
    fn inherit(&mut self, model: Bounds);
    /// Returns the measurement that a tool gets if it lacks this one: the same bounds in the
    /// standard's unit, and no value.
    fn unmeasured(&self) -> Option<Self>;
}

macro_rules! implement_heir {
    ($measurement:ident) => {
        impl Heir for $measurement {
            fn name(&self) -> &'static str {
                self.kind.as_str()
            }

            fn code(&self) -> Option<&str> {
                self.code.as_deref()
            }

            fn bounds_for(&self, heir: &Self) -> Option<Bounds> {
                if let Some(converted) = self.in_one_unit() {
                    return converted.bounds_for(heir);
                } else if self.is_unreadable() {
                    return None;
                }
                let convert = |number: Option<f64>| match (number, self.unit(), heir.unit()) {
                    (Some(number), Some(from), Some(to)) => {
                        units::convert(number, from, to).ok().map(Some)
                    }
                    _ => Some(number),
                };
                Some(Bounds {
                    // A nominal value that cannot be converted is dropped, since it forbids
                    // nothing.
                    nominal: convert(self.nominal).flatten(),
                    minimum: convert(self.minimum)?,
                    maximum: convert(self.maximum)?,
                })
            }

            fn inherit(&mut self, model: Bounds) {
                if let Some(converted) = self.in_one_unit() {
                    *self = converted;
                }
                // An inherited number would replace the unreadable one, and hide the problem.
                if self.is_unreadable() {
                    return;
                }
                let stated = Bounds {
                    nominal: self.nominal,
                    minimum: self.minimum,
                    maximum: self.maximum,
                };
                let merged = stated.or(model, self.value);
                // A value of 0 beside a nominal value counts as not measured. So a 0 that breaks
                // the tool's own limits must not gain a nominal value.
                if !(self.value == Some(0.0) && self.tolerance().is_exceeded()) {
                    self.nominal = merged.nominal;
                }
                self.minimum = merged.minimum;
                self.maximum = merged.maximum;
                self.remember_numbers();
            }

            fn unmeasured(&self) -> Option<Self> {
                let mut added = Self::new(self.kind);
                let standard = self.kind.info().units;
                added.units = self
                    .units
                    .clone()
                    .filter(|unit| standard.is_none_or(|name| name == unit.as_str()));
                added.code.clone_from(&self.code);
                added.inherit(self.bounds_for(&added)?);
                Some(added)
            }
        }
    };
}

implement_heir!(ToolMeasurement);
implement_heir!(ItemMeasurement);

/// Fills in each measurement from its counterpart in each of the archetype's `lists`, and adds the
/// measurements that are missing.
pub(super) fn inherit_measurements<M: Heir>(
    measurements: &mut Vec<M>,
    lists: &[&[M]],
) -> Result<(), Incomplete> {
    let mut result = Ok(());
    let mut inherited: Vec<Option<Bounds>> = vec![None; measurements.len()];
    let mut missing: Vec<M> = Vec::new();
    for models in lists {
        for (model, heir) in models.iter().zip(pair_up(measurements, models)) {
            let Some(heir) = heir else {
                missing.extend(model.unmeasured());
                continue;
            };
            match model.bounds_for(&measurements[heir]) {
                Some(bounds) => {
                    inherited[heir] =
                        Some(inherited[heir].map_or(bounds, |earlier| earlier.and(bounds)))
                }
                None => result = Err(Incomplete),
            }
        }
    }
    for (measurement, bounds) in measurements.iter_mut().zip(inherited) {
        if let Some(bounds) = bounds {
            measurement.inherit(bounds);
        }
    }
    if lists.len() > 1 {
        // Several items with the same kind of insert give the same measurement, which is added only
        // once.
        let mut seen: HashSet<(&str, Option<String>, Option<u64>)> = HashSet::new();
        missing.retain(|added| {
            let nominal = added
                .bounds_for(added)
                .and_then(|bounds| bounds.nominal)
                .map(f64::to_bits);
            seen.insert((added.name(), added.code().map(str::to_owned), nominal))
        });
    }
    measurements.extend(missing);
    result
}

/// Returns the number at the end of a code, which tells the steps of a stepped tool apart.
fn step(code: Option<&str>) -> Option<&str> {
    let code = code?;
    Some(&code[code.trim_end_matches(|c: char| c.is_ascii_digit()).len()..])
        .filter(|digits| !digits.is_empty())
}

/// Pairs each of the archetype's measurements with one of the tool's, and returns the indices of
/// the tool's. Among measurements of one kind, those of the same step are paired first, and the
/// rest in order. Two different steps are never paired.
fn pair_up<M: Heir>(measurements: &[M], models: &[M]) -> Vec<Option<usize>> {
    let mut pairs: Vec<Option<usize>> = vec![None; models.len()];
    let mut is_paired = vec![false; measurements.len()];
    let mut pair_by = |own_key: Key<M>, model_key: Key<M>| {
        let mut waiting: HashMap<(&str, &str), VecDeque<usize>> = HashMap::new();
        for (index, measurement) in measurements
            .iter()
            .enumerate()
            .filter(|(index, _)| !is_paired[*index])
        {
            if let Some(key) = own_key(measurement) {
                waiting
                    .entry((measurement.name(), key))
                    .or_default()
                    .push_back(index);
            }
        }
        for (model, pair) in models
            .iter()
            .zip(&mut pairs)
            .filter(|(_, pair)| pair.is_none())
        {
            *pair =
                model_key(model).and_then(|key| waiting.get_mut(&(model.name(), key))?.pop_front());
            if let Some(index) = *pair {
                is_paired[index] = true;
            }
        }
    };
    let any: Key<M> = |_| Some("");
    let of_no_step: Key<M> = |measurement| step(measurement.code()).is_none().then_some("");
    pair_by(M::code, M::code);
    pair_by(
        |measurement| step(measurement.code()),
        |model| step(model.code()),
    );
    pair_by(of_no_step, any);
    pair_by(any, of_no_step);
    pairs
}

/// The key that two measurements must share to be paired in a round. A measurement whose key is
/// `None` takes no part in that round.
type Key<M> = fn(&M) -> Option<&str>;

/// Fills in the limits of each life from the archetype's lives of the same type and count
/// direction. A life that the tool lacks is not added, since a tool's life needs a value.
pub(super) fn inherit_lives(lives: &mut [Life], lists: &[&[Life]]) -> Result<(), Incomplete> {
    let mut result = Ok(());
    let mut by_counter: HashMap<(&str, bool), Life> = HashMap::new();
    let mut unreadable: HashSet<&str> = HashSet::new();
    for model in lists.iter().copied().flatten() {
        if model.is_unreadable() {
            unreadable.insert(model.r#type.as_str());
        } else if model.end().is_some() || model.limit.is_none() {
            let strictest = by_counter.entry((model.r#type.as_str(), model.counts_up()));
            strictest
                .and_modify(|earlier| tighten(earlier, model))
                .or_insert_with(|| limits_of(model));
        }
    }
    for life in lives {
        if unreadable.contains(life.r#type.as_str()) {
            result = Err(Incomplete);
        }
        let key = (life.r#type.as_str(), life.counts_up());
        let model = by_counter
            .iter()
            .find(|(counter, _)| **counter == key)
            .map(|(_, model)| model);
        if let Some(model) = model
            && !life.is_unreadable()
        {
            inherit_life(life, model);
        }
    }
    result
}

fn limits_of(model: &Life) -> Life {
    Life {
        value: None,
        extras: Extras::default(),
        ..model.clone()
    }
}

fn tighten(life: &mut Life, other: &Life) {
    let sooner: fn(f64, f64) -> f64 = if life.counts_up() { f64::min } else { f64::max };
    life.limit = either(life.limit, other.limit, sooner);
    life.warning = either(life.warning, other.warning, sooner);
    life.initial = life.initial.or(other.initial);
}

fn inherit_life(life: &mut Life, model: &Life) {
    let has_no_limit = life.limit.is_none() || life.end().is_none();
    // A counter that has counted down to zero stays expired.
    if has_no_limit && life.state() != LifeState::Expired {
        life.limit = model.limit.or(life.limit);
    }
    life.initial = life.initial.or(model.initial);
    let comes_in_time = |warning: &f64| {
        life.end()
            .is_none_or(|end| (*warning <= end) == life.counts_up())
    };
    life.warning = life.warning.or(model.warning.filter(comes_in_time));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_two_limits_one_is_picked_and_a_single_limit_stands() {
        assert_eq!(either(Some(1.0), Some(2.0), f64::min), Some(1.0));
        assert_eq!(either(None, Some(2.0), f64::min), Some(2.0));
        assert_eq!(either(None, None, f64::min), None);
    }
}
