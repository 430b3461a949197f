//! Rows of the measurement table.

use std::fmt;

use super::release::Releases;

/// What a measurement is taken of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Scope {
    /// A whole cutting tool assembly.
    Tool,
    /// One cutting item of a tool.
    Item,
    /// A pallet or a fixture.
    Physical,
}

impl Scope {
    /// `tool`, `item` or `physical`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Tool => "tool",
            Self::Item => "item",
            Self::Physical => "physical",
        }
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// The facts about one measurement in one scope.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeasurementInfo {
    /// The XML element.
    pub name: &'static str,
    /// Other spellings that are read.
    pub other_names: &'static [&'static str],
    /// What the measurement is taken of.
    pub scope: Scope,
    /// The ISO 13399 code. A final `x` stands for optional digits.
    pub code: Option<&'static str>,
    /// The unit that the measurement's values are in.
    pub units: Option<&'static str>,
    /// The releases that have the measurement.
    pub releases: Releases,
    /// The property of ISO 13399 that the measurement is taken from, if one is known.
    pub property: Option<PropertyInfo>,
}

/// How a measurement is taken from a maker's ISO 13399 data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct PropertyInfo {
    /// The id of the property in the dictionary of ISO 13399.
    pub id: &'static str,
    /// The id of a similar property, which is taken if an item lacks the first.
    pub fallback: Option<&'static str>,
    /// If this is set, the fallback is taken only for an item whose connection code starts with it.
    pub fallback_connection: Option<&'static str>,
    /// Whether an assembly that lacks the property has the value of its cutter.
    pub is_of_cutter: bool,
}

impl MeasurementInfo {
    #[doc(hidden)]
    pub const fn new(
        scope: Scope,
        name: &'static str,
        other_names: &'static [&'static str],
        code: Option<&'static str>,
        units: Option<&'static str>,
        releases: Releases,
    ) -> Self {
        Self {
            name,
            other_names,
            scope,
            code,
            units,
            releases,
            property: None,
        }
    }

    #[doc(hidden)]
    pub const fn with_property(
        mut self,
        id: &'static str,
        fallback: Option<&'static str>,
        fallback_connection: Option<&'static str>,
        is_of_cutter: bool,
    ) -> Self {
        self.property = Some(PropertyInfo {
            id,
            fallback,
            fallback_connection,
            is_of_cutter,
        });
        self
    }

    /// The rows of all the `tables`, which number `N` in total.
    #[doc(hidden)]
    pub const fn join<const N: usize>(mut tables: &[&[Self]]) -> [Self; N] {
        let mut all = [Self::new(Scope::Tool, "", &[], None, None, Releases::NONE); N];
        let mut rest = all.as_mut_slice();
        while let [table, later @ ..] = tables {
            let (room, after) = rest.split_at_mut(table.len());
            room.copy_from_slice(table);
            rest = after;
            tables = later;
        }
        all
    }

    /// Whether `name` is one of this measurement's spellings.
    pub fn has_name(&self, name: &str) -> bool {
        self.name == name || self.other_names.contains(&name)
    }

    /// Whether `code` is this measurement's, as `DC`, `DC2` and `DCx` are for `DCx`.
    pub fn has_code(&self, code: &str) -> bool {
        let Some(standard) = self.code else {
            return false;
        };
        let digits = || code.strip_prefix(standard.strip_suffix('x')?);
        standard == code
            || digits().is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
    }
}
