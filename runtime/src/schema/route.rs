//! The ways in which a field appears in XML.
//!
//! A name is spelt as the writer spells it: `Name`, `prefix:Name`, or `:Name` for no namespace.

use super::field_index::FieldIndex;
use super::namespace::Namespace;
use super::setters::setters;
use crate::value::release::Releases;
use crate::value::release_set::ReleaseSet;

/// No upper bound on occurrences.
pub const MANY: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Attribute,
    Text,
    Element,
    /// The name of the class's own element.
    Name,
}

/// A *route* is one way in which a field appears in XML. Releases, and the agent, differ in which
/// they use.
pub struct Route {
    pub(crate) position: Position,
    /// The name. It is empty for text, for the members of a group, and for elements that name their
    /// own kind.
    pub(crate) name: &'static str,
    pub(crate) namespace: Option<&'static Namespace>,
    pub(crate) wrapper: Option<&'static str>,
    pub(crate) wrapper_namespace: Option<&'static Namespace>,
    pub(crate) releases: Releases,
    pub(crate) max: u32,
    /// The releases that allow fewer than `max` occurrences, and how many.
    lower_maxima: &'static [(Releases, u32)],
    /// For one of several spellings, the releases whose XSD uses it.
    pub(crate) spelling: Option<Releases>,
    pub(crate) is_agents: bool,
    /// A field and a text. The route is written only for a value whose field has that text.
    pub(crate) when: Option<(FieldIndex, &'static str)>,
}

impl Route {
    const fn new(position: Position, name: &'static str, releases: Releases) -> Self {
        Self {
            position,
            name,
            namespace: None,
            wrapper: None,
            wrapper_namespace: None,
            releases,
            max: 1,
            lower_maxima: &[],
            spelling: None,
            is_agents: false,
            when: None,
        }
    }

    pub const fn attribute(name: &'static str, releases: Releases) -> Self {
        Self::new(Position::Attribute, name, releases)
    }

    pub const fn element(name: &'static str, releases: Releases) -> Self {
        Self::new(Position::Element, name, releases)
    }

    pub const fn members(releases: Releases) -> Self {
        Self::new(Position::Element, "", releases)
    }

    pub const fn text(releases: Releases) -> Self {
        Self::new(Position::Text, "", releases)
    }

    pub const fn name(releases: Releases) -> Self {
        Self::new(Position::Name, "", releases)
    }

    /// The most occurrences that any of the releases allows.
    #[inline]
    pub(crate) fn max_in(&self, releases: ReleaseSet) -> u32 {
        if self.lower_maxima.is_empty() {
            self.max
        } else {
            self.greatest_maximum(releases)
        }
    }

    /// Whether some release allows no occurrence at all.
    pub(super) fn may_take_none(&self) -> bool {
        self.max == 0 || self.lower_maxima.iter().any(|(_, max)| *max == 0)
    }

    #[cold]
    fn greatest_maximum(&self, releases: ReleaseSet) -> u32 {
        let max_of = |release: ReleaseSet| {
            let lower = self
                .lower_maxima
                .iter()
                .find(|(applicable, _)| applicable.set.meets(release));
            lower.map_or(self.max, |(_, max)| *max)
        };
        (releases & self.releases.set)
            .each()
            .map(max_of)
            .max()
            .unwrap_or(self.max)
    }

    /// The route as the overlay and the layouts spell it: `@attribute`, `#text`, `Element` or `*`,
    /// perhaps after `Wrapper/`.
    pub(crate) fn form(&self) -> String {
        let inner = match self.position {
            Position::Attribute => format!("@{}", self.name),
            Position::Text => "#text".to_owned(),
            Position::Name => "#name".to_owned(),
            Position::Element if self.name.is_empty() => "*".to_owned(),
            Position::Element => self.name.to_owned(),
        };
        match self.wrapper {
            Some(wrapper) => format!("{wrapper}/{inner}"),
            None => inner,
        }
    }
}

setters!(Route {
    namespace(namespace: &'static Namespace) => namespace = Some(namespace);
    within(wrapper: &'static str) => wrapper = Some(wrapper);
    wrapper_namespace(namespace: &'static Namespace) => wrapper_namespace = Some(namespace);
    max(max: u32) => max = max;
    lower_maxima(maxima: &'static [(Releases, u32)]) => lower_maxima = maxima;
    spelling(official: Releases) => spelling = Some(official);
    agents() => is_agents = true;
    when(condition: (FieldIndex, &'static str)) => when = Some(condition);
});
