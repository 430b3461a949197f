//! The prose rules, as data. Numbers are indices of fields.

use super::setters::setters;
use crate::value::finding::Severity;
use crate::value::release::Releases;

pub enum Condition {
    Present(usize),
    Absent(usize),
    OneOf(usize, &'static [&'static str]),
    /// The field is a number, and that is 0.
    Zero(usize),
    /// The field is a number, and that is not 0.
    NonZero(usize),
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

pub enum Test {
    /// Each value excludes those listed with it; with none listed, all others.
    ForbiddenTogether(usize, &'static [(&'static str, &'static [&'static str])]),
    /// A list, and the field in which its members must differ.
    UniqueBy(usize, usize),
    AtLeastOne(&'static [usize]),
    AtMostOne(&'static [usize]),
    /// The lower and the upper field.
    Ordered(usize, usize),
    /// A value, its lower and its upper limit.
    Within(usize, usize, usize),
    Syntax(usize, Syntax),
    Required(usize),
    Forbidden(usize),
    /// With none listed, a vendor's own literals are meant.
    ForbiddenValues(usize, &'static [&'static str]),
    /// The field may not be a list of several members, or have markup.
    Single(usize),
    /// The element itself should not be there.
    Unwanted,
    /// A list, and the field whose index sets may not meet.
    Disjoint(usize, usize),
    /// A count, the list that it counts, and the members' index sets.
    Counts(usize, usize, usize),
    MeasurementUnits(usize),
    MeasurementCode(usize),
    /// Nothing foreign may be on or in the element.
    Closed,
    /// On the root: the only attributes that a streamed item of no known type may have.
    UnknownItemAttributes(&'static [&'static str]),
    /// If the field's wrapper is there, it has a member.
    NotEmpty(usize),
    /// If the field is there, or is the element's text, it is more than white space.
    NotBlank(usize),
    Finite(&'static [usize]),
    NotNegative(&'static [usize]),
    /// The field's indices do not include 0.
    FromOne(usize),
    /// No two of the field's values are the same.
    Distinct(usize),
    /// One of the standard's measurements is in no vendor's unit.
    StandardUnit(usize),
    /// The field has the form that the agent accepts.
    AgentForm(usize),
}

pub struct Check {
    pub(crate) rule: &'static str,
    pub(crate) severity: Severity,
    pub(crate) test: Test,
    /// The fields that lead from the class to the elements under test.
    pub(crate) path: &'static [usize],
    pub(crate) when: &'static [Condition],
    /// If there are any and they all hold, a fault is none.
    pub(crate) unless: &'static [Condition],
    pub(crate) releases: Option<Releases>,
    /// The releases and the condition under which an error is only a warning.
    pub(crate) softened: Option<(Releases, &'static [Condition])>,
    pub(crate) hint: Option<&'static str>,
    /// It applies only in the agent's profile.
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
        Self { severity: Severity::Warning, ..Self::error(rule, test) }
    }
}

setters!(Check {
    path(path: &'static [usize]) => path = path;
    when(conditions: &'static [Condition]) => when = conditions;
    unless(conditions: &'static [Condition]) => unless = conditions;
    releases(releases: Releases) => releases = Some(releases);
    softened(softened: (Releases, &'static [Condition])) => softened = Some(softened);
    hint(hint: &'static str) => hint = Some(hint);
    agents() => is_agents = true;
});
