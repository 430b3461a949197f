//! The rules of the standard's prose, as data.

use super::field_index::FieldIndex;
use super::setters::setters;
use crate::value::finding::Severity;
use crate::value::release::Releases;

pub enum Condition {
    Present(FieldIndex),
    Absent(FieldIndex),
    OneOf(FieldIndex, &'static [&'static str]),
    /// The field is the number 0.
    Zero(FieldIndex),
    /// The field is a number other than 0.
    NonZero(FieldIndex),
    /// The element is a measurement whose standard unit is one of these.
    MeasuredIn(&'static [&'static str]),
    /// The element is one of these measurements.
    Named(&'static [&'static str]),
}

#[derive(Clone, Copy)]
pub enum Syntax {
    Integer,
    AbsoluteUrl,
    NameToken,
    Utc,
    Uri,
    MediaType,
}

/// A value of a list, and the values that may not be in the list with it.
pub struct Exclusion {
    pub(crate) value: &'static str,
    /// The excluded values, or `None` for every other value.
    others: Option<&'static [&'static str]>,
}

impl Exclusion {
    pub const fn never_with(value: &'static str, others: &'static [&'static str]) -> Self {
        Self {
            value,
            others: Some(others),
        }
    }

    pub const fn alone(value: &'static str) -> Self {
        Self {
            value,
            others: None,
        }
    }

    pub(crate) fn excludes(&self, other: &str) -> bool {
        self.others
            .map_or(other != self.value, |others| others.contains(&other))
    }
}

/// A kind of check, with the fields that it looks at.
pub enum Test {
    ForbiddenTogether(FieldIndex, &'static [Exclusion]),
    /// The members of a list (the first field) differ in a field of theirs (the second).
    UniqueBy(FieldIndex, FieldIndex),
    AtLeastOne(&'static [FieldIndex]),
    AtMostOne(&'static [FieldIndex]),
    /// The first field is not greater than the second.
    Ordered(FieldIndex, FieldIndex),
    /// The first field lies between the second and the third.
    Within(FieldIndex, FieldIndex, FieldIndex),
    Syntax(FieldIndex, Syntax),
    Required(FieldIndex),
    Forbidden(FieldIndex),
    /// The field has none of these values. With none listed, it has no vendor's literal.
    ForbiddenValues(FieldIndex, &'static [&'static str]),
    /// The field may not be a list of several members, or have markup.
    Single(FieldIndex),
    /// The element itself should not be there.
    Unwanted,
    /// The members of a list (the first field) have index sets (the second) that do not overlap.
    Disjoint(FieldIndex, FieldIndex),
    /// A count (the first field) is the number of members of a list (the second), or of their
    /// indices (the third).
    Counts(FieldIndex, FieldIndex, FieldIndex),
    MeasurementUnits(FieldIndex),
    MeasurementCode(FieldIndex),
    /// Nothing foreign may be on or in the element.
    Closed,
    /// An item of an unknown type has only these attributes. The check stands on the root.
    UnknownItemAttributes(&'static [&'static str]),
    /// If the field's wrapper is there, it has a member.
    NotEmpty(FieldIndex),
    /// If the field is there, or is the element's text, it is more than white space.
    NotBlank(FieldIndex),
    Finite(&'static [FieldIndex]),
    NotNegative(&'static [FieldIndex]),
    /// The field's indices do not include 0.
    FromOne(FieldIndex),
    /// No two of the field's values are the same.
    Distinct(FieldIndex),
    /// A measurement of the standard does not have a vendor's unit.
    StandardUnit(FieldIndex),
    /// The field has the form that the agent accepts.
    AgentForm(FieldIndex),
    /// The document in the field has a child with one of these names.
    HasPart(FieldIndex, &'static [&'static str]),
    /// The field is ISO 13399 data as the text of Part 21.
    IsPart21(FieldIndex),
    /// The field is XML. If that is ISO 13399 data, it can be read.
    IsXml(FieldIndex),
    /// The measurements below the second field agree with the ISO 13399 data in the first. The names are those of the
    /// measurements' fields to compare.
    NominalSizes(FieldIndex, FieldIndex, &'static [&'static str]),
}

pub struct Check {
    pub(crate) rule: &'static str,
    pub(crate) severity: Severity,
    pub(crate) test: Test,
    /// The fields that lead from the class to the elements under test.
    pub(crate) path: &'static [FieldIndex],
    pub(crate) when: &'static [Condition],
    /// Conditions that excuse a fault, if there are any and they all hold.
    pub(crate) unless: &'static [Condition],
    pub(crate) releases: Option<Releases>,
    /// The releases and the condition under which an error is only a warning.
    pub(crate) softened: Option<(Releases, &'static [Condition])>,
    pub(crate) hint: Option<&'static str>,
    /// Whether the check applies only in the agent's profile.
    pub(crate) is_agents: bool,
}

impl Check {
    pub const fn error(rule: &'static str, test: Test) -> Self {
        Self {
            rule,
            severity: Severity::Error,
            test,
            path: &[],
            when: &[],
            unless: &[],
            releases: None,
            softened: None,
            hint: None,
            is_agents: false,
        }
    }

    pub const fn warning(rule: &'static str, test: Test) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(rule, test)
        }
    }
}

setters!(Check {
    path(path: &'static [FieldIndex]) => path = path;
    when(conditions: &'static [Condition]) => when = conditions;
    unless(conditions: &'static [Condition]) => unless = conditions;
    releases(releases: Releases) => releases = Some(releases);
    softened(softened: (Releases, &'static [Condition])) => softened = Some(softened);
    hint(hint: &'static str) => hint = Some(hint);
    agents() => is_agents = true;
});
