//! Classes, their fields, and the types of fields.

use std::any::Any;
use std::sync::OnceLock;

use super::check::Check;
use super::field_index::FieldIndex;
use super::namespace::Namespace;
use super::placement::Placement;
use super::route::{Position, Route};
use super::setters::setters;
use super::xsd;
use crate::value::literal::Literal;
use crate::value::measurement::MeasurementInfo;
use crate::value::name_index::NameIndex;
use crate::value::names::same_local_name;
use crate::value::release::Releases;
use crate::value::release_set::ReleaseSet;

#[derive(Clone, Copy)]
pub enum Type {
    Text,
    Boolean,
    Integer,
    Unsigned,
    Float,
    Timestamp,
    Indices,
    Literal(&'static Enumeration),
    /// Any content, kept in order.
    Markup,
    /// The whole element, kept raw in whatever namespace it comes.
    Element,
    Class(&'static Class),
    Group(&'static Group),
}

pub struct Enumeration {
    pub(crate) literals: &'static [Literal],
    pub(crate) is_extensible: bool,
    /// The releases that accept no vendor's value, although others do.
    pub(crate) closed: Releases,
    /// Whether the Rust type holds any text. A value that is not listed is then a fault, and is
    /// still typed.
    pub(crate) is_open: bool,
    /// The rule that an unlisted value breaks, if that has a rule of its own.
    pub(crate) unknown: Option<&'static str>,
    /// Whether a vendor's schema declares some of the literals.
    pub(crate) has_vendors_literals: bool,
    by_text: OnceLock<NameIndex>,
}

impl Enumeration {
    pub const fn new(literals: &'static [Literal]) -> Self {
        let mut index = 0;
        while index < literals.len() && literals[index].namespace.is_none() {
            index += 1;
        }
        Self {
            literals,
            has_vendors_literals: index < literals.len(),
            is_extensible: false,
            closed: Releases::NONE,
            is_open: false,
            unknown: None,
            by_text: OnceLock::new(),
        }
    }

    /// The index of a literal.
    #[inline]
    pub(crate) fn find(&self, text: &[u8]) -> Option<usize> {
        let index = || {
            let texts = self.literals.iter().map(|literal| literal.text);
            NameIndex::new(&texts.zip(0..).collect::<Vec<(&str, usize)>>())
        };
        self.by_text.get_or_init(index).get(text)
    }

    /// The index of the vendor's literal that is in `namespace` and is `text`, whatever the prefixes
    /// of the two are.
    pub(crate) fn find_in(&self, namespace: &str, text: &str) -> Option<usize> {
        let mut literals = self.literals.iter();
        literals.position(|literal| {
            literal.namespace == Some(namespace) && same_local_name(literal.text, text)
        })
    }
}

setters!(Enumeration {
    extensible() => is_extensible = true;
    closed(releases: Releases) => closed = releases;
    open() => is_open = true;
    unknown(rule: &'static str) => unknown = Some(rule);
});

/// Elements that can stand in for each other.
pub struct Group {
    pub(crate) members: &'static [Member],
    /// The row of each member in the measurement table, if the members are measurements.
    pub(crate) measurements: &'static [MeasurementInfo],
    /// Other groups whose members people put here by mistake.
    pub(crate) peers: &'static [&'static Group],
    /// The misplaced members that get only a warning.
    pub(crate) tolerated: &'static [&'static str],
}

impl Group {
    pub const fn new(members: &'static [Member]) -> Self {
        Self {
            members,
            measurements: &[],
            peers: &[],
            tolerated: &[],
        }
    }

    /// The index of the member that has the class. If several have it, `likely` is preferred. A
    /// struct that is not inside its enum does not know which member it is.
    pub(crate) fn member_of(&self, class: &Class, likely: usize) -> usize {
        let has_class = |member: &Member| matches!(member.ty, Type::Class(actual) if std::ptr::eq(actual, class));
        if self.members.get(likely).is_some_and(has_class) {
            return likely;
        }
        self.members.iter().position(has_class).unwrap_or(likely)
    }
}

setters!(Group {
    measured(rows: &'static [MeasurementInfo]) => measurements = rows;
    peers(peers: &'static [&'static Group]) => peers = peers;
    tolerated(names: &'static [&'static str]) => tolerated = names;
});

pub struct Member {
    pub(crate) name: &'static str,
    pub(crate) namespace: Option<&'static Namespace>,
    pub(crate) ty: Type,
    pub(crate) releases: Releases,
    pub(crate) deprecated: Releases,
    /// Other names, each with the releases whose XSD uses it.
    pub(crate) spellings: &'static [(&'static str, Releases)],
    /// The right spelling, where `name` is a misprint.
    pub(crate) corrected: Option<&'static str>,
    pub(crate) restriction: Option<xsd::Type>,
    pub(crate) narrowings: &'static [Narrowing],
    pub(crate) if_empty: xsd::ByRelease<xsd::ElementRule>,
}

impl Member {
    pub const fn new(name: &'static str, ty: Type, releases: Releases) -> Self {
        Self {
            name,
            namespace: None,
            ty,
            releases,
            deprecated: Releases::NONE,
            spellings: &[],
            corrected: None,
            restriction: None,
            narrowings: &[],
            if_empty: &[],
        }
    }

    pub(crate) fn name_in(&self, release: ReleaseSet) -> &'static str {
        self.spellings
            .iter()
            .find(|(_, releases)| releases.set.meets(release))
            .map_or(self.name, |(name, _)| name)
    }
}

setters!(Member {
    namespace(namespace: &'static Namespace) => namespace = Some(namespace);
    deprecated(releases: Releases) => deprecated = releases;
    spellings(spellings: &'static [(&'static str, Releases)]) => spellings = spellings;
    corrected(name: &'static str) => corrected = Some(name);
    restricted(ty: xsd::Type) => restriction = Some(ty);
    narrowed(narrowings: &'static [Narrowing]) => narrowings = narrowings;
    if_empty(rules: xsd::ByRelease<xsd::ElementRule>) => if_empty = rules;
});

/// What some releases ask of a value beyond its field's type.
pub struct Narrowing {
    pub(crate) releases: Releases,
    pub(crate) ty: Type,
    pub(crate) restriction: Option<xsd::Type>,
    pub(crate) fixed: Option<&'static str>,
    /// The maximum number of members, if the value is a list.
    pub(crate) most: Option<u32>,
    /// Whether the value may have no child elements.
    pub(crate) is_plain_text: bool,
}

impl Narrowing {
    pub const fn new(releases: Releases) -> Self {
        Self {
            releases,
            ty: Type::Text,
            restriction: None,
            fixed: None,
            most: None,
            is_plain_text: false,
        }
    }
}

setters!(Narrowing {
    typed(ty: Type) => ty = ty;
    restricted(ty: xsd::Type) => restriction = Some(ty);
    fixed(text: &'static str) => fixed = Some(text);
    most(members: u32) => most = Some(members);
    plain_text() => is_plain_text = true;
});

pub struct Field {
    pub(crate) name: &'static str,
    pub(crate) ty: Type,
    pub(crate) routes: &'static [Route],
    /// The releases in which the field's absence is an error.
    pub(crate) required: Releases,
    /// The releases in which the field's absence is a warning.
    pub(crate) expected: Releases,
    /// The releases in which the field's wrapper may not be empty.
    pub(crate) filled: Releases,
    pub(crate) deprecated: Releases,
    /// The releases that need more than one occurrence, and how many.
    pub(crate) minima: xsd::ByRelease<u32>,
    /// Whether the Rust field is not an `Option`, so that its owner cannot be typed without it.
    pub(crate) is_essential: bool,
    pub(crate) is_repeated: bool,
    /// Whether an agent supplies the field, so that a bare item may lack it.
    pub(crate) is_supplied: bool,
    /// The separator and the maximum number of members, if the field's text is a list.
    pub(crate) list: Option<(char, u32)>,
    pub(crate) fixed: Option<&'static str>,
    /// Whether an element may be nil, and what an empty one stands for.
    pub(crate) if_empty: xsd::ByRelease<xsd::ElementRule>,
    pub(crate) restriction: Option<xsd::Type>,
    pub(crate) narrowings: &'static [Narrowing],
    /// For `xsi:type`, what the prefixes in its literals stand for.
    pub(crate) type_names: Option<&'static [&'static Namespace]>,
    /// Whether JSON has the field's text as a number where it looks like one.
    pub(crate) is_json_number: bool,
    pub(crate) is_written_in_utc: bool,
    /// Whether an essential text is read as empty if it is absent, so that its owner is still
    /// typed.
    pub(crate) is_blank_if_absent: bool,
    /// For a field that only vendors' schemas declare, the elements that have it. All kinds of an
    /// element share one class, and to the other kinds the field is unknown.
    pub(crate) only_in: &'static [&'static str],
    /// The list whose length is written for this field if it has no value.
    pub(crate) count_of: Option<FieldIndex>,
    /// Whether the field is a list below the root whose members are read one at a time.
    pub(crate) is_streamed: bool,
    /// The key that JSON version 1 has around the field's values, where XML has nothing.
    pub(crate) json_wrapper: Option<&'static str>,
    /// Whether JSON has the field's wrapper as an object with a key for each member.
    pub(crate) is_json_table: bool,
    /// Whether JSON has this markup as plain text wherever that can be read back.
    pub(crate) is_json_text: bool,
    /// Whether the field's wrapper is written even when it is empty.
    pub(crate) is_always_wrapped: bool,
}

impl Field {
    pub const fn new(name: &'static str, ty: Type, routes: &'static [Route]) -> Self {
        let none = Releases::NONE;
        Self {
            name,
            ty,
            routes,
            required: none,
            expected: none,
            filled: none,
            deprecated: none,
            minima: &[],
            is_essential: false,
            is_repeated: false,
            is_supplied: false,
            list: None,
            fixed: None,
            if_empty: &[],
            restriction: None,
            narrowings: &[],
            type_names: None,
            is_json_number: false,
            is_written_in_utc: false,
            is_blank_if_absent: false,
            only_in: &[],
            count_of: None,
            is_streamed: false,
            json_wrapper: None,
            is_json_table: false,
            is_json_text: false,
            is_always_wrapped: false,
        }
    }

    /// The fewest occurrences that any of the releases needs, if it needs the field at all.
    #[inline]
    pub(crate) fn min_in(&self, releases: ReleaseSet) -> u32 {
        if self.minima.is_empty() {
            1
        } else {
            self.least_minimum(releases)
        }
    }

    #[cold]
    fn least_minimum(&self, releases: ReleaseSet) -> u32 {
        let min_of = |release: ReleaseSet| {
            xsd::in_release(self.minima, release)
                .next()
                .copied()
                .unwrap_or(1)
        };
        releases.each().map(min_of).min().unwrap_or(1)
    }

    pub(crate) fn route(&self, form: &str) -> Option<&'static Route> {
        self.routes.iter().find(|route| route.form() == form)
    }

    /// The name by which a message calls the field.
    pub(crate) fn label(&self) -> &'static str {
        let route = &self.routes[0];
        match (route.position, route.wrapper) {
            (Position::Element, Some(wrapper)) => wrapper,
            _ if route.name.is_empty() => self.name,
            _ => route.name.trim_start_matches(':'),
        }
    }
}

setters!(Field {
    required(releases: Releases) => required = releases;
    expected(releases: Releases) => expected = releases;
    filled(releases: Releases) => filled = releases;
    deprecated(releases: Releases) => deprecated = releases;
    minima(minima: xsd::ByRelease<u32>) => minima = minima;
    if_empty(rules: xsd::ByRelease<xsd::ElementRule>) => if_empty = rules;
    essential() => is_essential = true;
    repeated() => is_repeated = true;
    supplied() => is_supplied = true;
    list(list: (char, u32)) => list = Some(list);
    fixed(text: &'static str) => fixed = Some(text);
    restricted(ty: xsd::Type) => restriction = Some(ty);
    narrowed(narrowings: &'static [Narrowing]) => narrowings = narrowings;
    type_names(namespaces: &'static [&'static Namespace]) => type_names = Some(namespaces);
    json_number() => is_json_number = true;
    utc() => is_written_in_utc = true;
    blank_if_absent() => is_blank_if_absent = true;
    only_in(elements: &'static [&'static str]) => only_in = elements;
    count_of(list: FieldIndex) => count_of = Some(list);
    streamed() => is_streamed = true;
    json_wrapper(name: &'static str) => json_wrapper = Some(name);
    json_table() => is_json_table = true;
    json_text() => is_json_text = true;
    always_wrapped() => is_always_wrapped = true;
});

/// The order and the routes that some releases' XSDs want.
pub struct Layout {
    pub(crate) releases: Releases,
    /// The parent class inside which the layout applies, if it does not apply everywhere.
    pub(crate) parent: Option<&'static Class>,
    /// The order of the fields. Fields that are not listed are written first.
    pub(crate) placements: &'static [Placement],
}

impl Layout {
    pub const fn new(releases: Releases, placements: &'static [Placement]) -> Self {
        Self {
            releases,
            parent: None,
            placements,
        }
    }
}

setters!(Layout {
    under(parent: &'static Class) => parent = Some(parent);
});

/// What a class is in the agent's JSON.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Json {
    Object,
    /// A list whose members are the class's children.
    List,
    /// An object in which each child, and each child of those, is under the value of its first
    /// attribute.
    Table,
}

pub struct Class {
    pub(crate) releases: Releases,
    pub(crate) fields: &'static [Field],
    pub(crate) layouts: &'static [Layout],
    pub(crate) checks: &'static [Check],
    pub(crate) json: Json,
    /// The releases in which an XSD wildcard admits any attribute.
    pub(crate) any_attribute: Releases,
    /// The releases in which an XSD wildcard admits any child.
    pub(crate) any_element: Releases,
    /// Whether foreign elements may stand in several places, so that each must keep its position.
    pub(crate) scatters_extensions: bool,
    /// A cache for the class's plan. It is untyped, because this file does not depend on the plan.
    pub(super) derived: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl Class {
    pub const fn new(releases: Releases) -> Self {
        Self {
            releases,
            fields: &[],
            layouts: &[],
            checks: &[],
            json: Json::Object,
            any_attribute: Releases::NONE,
            any_element: Releases::NONE,
            scatters_extensions: false,
            derived: OnceLock::new(),
        }
    }

    pub(crate) fn indexed_fields(
        &self,
    ) -> impl Iterator<Item = (FieldIndex, &'static Field)> + Clone + use<> {
        (0..).map(FieldIndex::new).zip(self.fields)
    }

    /// The first field for which `is_wanted` is true.
    pub(crate) fn find_field(&self, is_wanted: impl Fn(&Field) -> bool) -> Option<FieldIndex> {
        self.fields.iter().position(is_wanted).map(FieldIndex::new)
    }
}

setters!(Class {
    fields(fields: &'static [Field]) => fields = fields;
    layouts(layouts: &'static [Layout]) => layouts = layouts;
    checks(checks: &'static [Check]) => checks = checks;
    json(json: Json) => json = json;
    any_attribute(releases: Releases) => any_attribute = releases;
    any_element(releases: Releases) => any_element = releases;
    scattered_extensions() => scatters_extensions = true;
});
