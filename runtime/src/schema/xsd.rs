//! What each release's XSD says, faults included, for the profile `xsd`.

use super::namespace::Namespace;
use super::setters::setters;
use crate::value::names::split_name;
use crate::value::release::Releases;
use crate::value::release_set::ReleaseSet;

/// Facts, each with the releases that it holds in.
pub type ByRelease<T> = &'static [(Releases, T)];

pub(crate) fn in_release<T>(
    facts: ByRelease<T>,
    release: ReleaseSet,
) -> impl Iterator<Item = &'static T> + Clone {
    facts
        .iter()
        .filter(move |(releases, _)| releases.set.meets(release))
        .map(|(_, fact)| fact)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    String,
    NormalizedString,
    Token,
    NameToken,
    Name,
    LocalName,
    Id,
    Boolean,
    Decimal,
    Integer,
    Float,
    DateTime,
    Date,
    Time,
    AnyUri,
}

#[derive(Clone, Copy)]
pub enum Type {
    Any,
    Builtin(Primitive),
    Simple(&'static Simple),
    Complex(&'static Complex),
}

pub enum Facet {
    /// The value is among the type's literals.
    Enumerated,
    Pattern(&'static str),
    /// A pattern as it is written, and with its Unicode classes spelt out.
    UnicodePattern(&'static str, &'static str),
    MinInclusive(&'static str),
    MinExclusive(&'static str),
    MaxInclusive(&'static str),
    MaxExclusive(&'static str),
    MinLength(usize),
    MaxLength(usize),
    TotalDigits(usize),
    FractionDigits(usize),
}

pub enum Derivation {
    Restriction(Type, &'static [Facet]),
    List(Type),
    Union(&'static [Type]),
}

pub struct Simple {
    pub definitions: ByRelease<Derivation>,
    pub literals: ByRelease<&'static str>,
}

impl Simple {
    pub(crate) fn definition(&self, release: ReleaseSet) -> Option<&'static Derivation> {
        in_release(self.definitions, release)
            .next()
            .or(self.definitions.last().map(|(_, derivation)| derivation))
    }
}

/// The namespaces that a wildcard admits. `##own` is the document's namespace, and an empty text is
/// no namespace.
pub enum Namespaces {
    Only(&'static [&'static str]),
    Except(&'static [&'static str]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Processing {
    Strict,
    Lax,
    Skip,
}

pub struct Wildcard {
    pub namespaces: Namespaces,
    pub processing: Processing,
}

/// What an element's declaration says beyond its type.
#[derive(Clone, Copy)]
pub struct ElementRule {
    pub(crate) is_nillable: bool,
    pub(crate) default: Option<&'static str>,
    pub(crate) is_fixed: bool,
}

impl ElementRule {
    pub const NONE: Self = Self {
        is_nillable: false,
        default: None,
        is_fixed: false,
    };
}

setters!(ElementRule {
    nillable() => is_nillable = true;
    if_empty(text: &'static str) => default = Some(text);
    fixed() => is_fixed = true;
});

pub enum Term {
    Element(&'static str, Type),
    /// A global element, or any that substitutes for it.
    Global(&'static str),
    Any(Wildcard),
    Sequence(&'static [Particle]),
    Choice(&'static [Particle]),
    All(&'static [Particle]),
}

/// A term with its least and most occurrences.
pub struct Particle {
    pub(crate) term: Term,
    pub(crate) rule: ElementRule,
    pub(crate) min: u32,
    pub(crate) max: u32,
}

impl Particle {
    const fn once(term: Term) -> Self {
        Self {
            term,
            rule: ElementRule::NONE,
            min: 1,
            max: 1,
        }
    }

    pub const fn element(name: &'static str, ty: Type) -> Self {
        Self::once(Term::Element(name, ty))
    }

    pub const fn global(name: &'static str) -> Self {
        Self::once(Term::Global(name))
    }

    pub const fn any(wildcard: Wildcard) -> Self {
        Self::once(Term::Any(wildcard))
    }

    pub const fn sequence(parts: &'static [Self]) -> Self {
        Self::once(Term::Sequence(parts))
    }

    pub const fn choice(parts: &'static [Self]) -> Self {
        Self::once(Term::Choice(parts))
    }

    pub const fn all(parts: &'static [Self]) -> Self {
        Self::once(Term::All(parts))
    }
}

setters!(Particle {
    optional() => min = 0;
    rule(rule: ElementRule) => rule = rule;
    min(min: u32) => min = min;
    max(max: u32) => max = max;
});

pub enum Content {
    /// The content of the base type.
    Inherited,
    Empty,
    Text(Type),
    Elements(Particle),
    Mixed(Particle),
}

pub struct Definition {
    pub(crate) content: Content,
    pub(crate) base: Option<&'static Complex>,
    /// The types that an element of this type may name by `xsi:type`. With none listed, `xsi:type`
    /// is ignored.
    pub(crate) subtypes: &'static [(&'static str, &'static Complex)],
    pub(crate) is_abstract: bool,
    /// Whether the type is declared in another namespace than the document's.
    pub(crate) is_vendors: bool,
    pub(crate) any_attribute: Option<Wildcard>,
}

impl Definition {
    pub const fn new(content: Content) -> Self {
        Self {
            content,
            base: None,
            subtypes: &[],
            is_abstract: false,
            is_vendors: false,
            any_attribute: None,
        }
    }
}

setters!(Definition {
    base(base: &'static Complex) => base = Some(base);
    subtypes(types: &'static [(&'static str, &'static Complex)]) => subtypes = types;
    abstracted() => is_abstract = true;
    vendors() => is_vendors = true;
    any_attribute(wildcard: Wildcard) => any_attribute = Some(wildcard);
});

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Optional,
    Required,
    Prohibited,
}

pub struct Attribute {
    pub(crate) name: &'static str,
    pub(crate) ty: Type,
    pub(crate) usage: Use,
    pub(crate) fixed: Option<&'static str>,
}

impl Attribute {
    pub const fn new(name: &'static str, ty: Type) -> Self {
        Self {
            name,
            ty,
            usage: Use::Optional,
            fixed: None,
        }
    }
}

setters!(Attribute {
    required() => usage = Use::Required;
    prohibited() => usage = Use::Prohibited;
    fixed(text: &'static str) => fixed = Some(text);
});

pub struct Complex {
    pub definitions: ByRelease<Definition>,
    /// The type's own attributes, which hide those of its base.
    pub attributes: ByRelease<Attribute>,
}

pub struct Global {
    pub(crate) name: &'static str,
    pub(crate) ty: Type,
    pub(crate) head: Option<&'static str>,
    pub(crate) rule: ElementRule,
    pub(crate) is_abstract: bool,
}

impl Global {
    pub const fn new(name: &'static str, ty: Type) -> Self {
        Self {
            name,
            ty,
            head: None,
            rule: ElementRule::NONE,
            is_abstract: false,
        }
    }
}

setters!(Global {
    substitutes(head: &'static str) => head = Some(head);
    rule(rule: ElementRule) => rule = rule;
    abstracted() => is_abstract = true;
});

/// A pattern of elements: for each element that substitutes for `stems`, there is one more whose
/// name has a suffix.
pub struct Suffixed {
    pub stems: &'static str,
    /// The declaration that the elements share. Its name is the suffix.
    pub global: Global,
    /// The stems that have no such element.
    pub except: &'static [&'static str],
}

pub struct Grammar {
    /// The releases that have an XSD.
    pub releases: Releases,
    /// The global elements, sorted by name.
    pub globals: ByRelease<Global>,
    pub suffixed: ByRelease<Suffixed>,
    /// What the prefixes in names stand for.
    pub namespaces: &'static [&'static Namespace],
}

impl Grammar {
    pub(crate) fn global(&self, name: &str, release: ReleaseSet) -> Option<&'static Global> {
        self.listed_global(name, release).or_else(|| {
            let has_name = |pattern: &&Suffixed| {
                name.strip_suffix(pattern.global.name).is_some_and(|stem| {
                    !pattern.except.contains(&stem)
                        && self
                            .listed_global(stem, release)
                            .is_some_and(|listed| listed.head == Some(pattern.stems))
                })
            };
            Some(&in_release(self.suffixed, release).find(has_name)?.global)
        })
    }

    /// Finds the declaration of a vendor's element, and its namespace. `uri` is the namespace that the
    /// document gives the prefix of `name`. If it gives none, the schemas' own prefixes decide.
    pub(crate) fn vendors_global(
        &self,
        name: &str,
        uri: Option<&str>,
        release: ReleaseSet,
    ) -> Option<(&'static Namespace, &'static Global)> {
        let (prefix, local) = split_name(name);
        let is_meant = |namespace: &&&Namespace| match uri {
            Some(uri) => namespace.uri == uri,
            None => !prefix.is_empty() && namespace.goes_by(prefix),
        };
        self.namespaces
            .iter()
            .filter(is_meant)
            .find_map(|namespace| {
                let global =
                    self.listed_global(&format!("{}:{local}", namespace.prefix), release)?;
                Some((*namespace, global))
            })
    }

    fn listed_global(&self, name: &str, release: ReleaseSet) -> Option<&'static Global> {
        let start = self
            .globals
            .partition_point(|(_, global)| global.name < name);
        in_release(&self.globals[start..], release)
            .next()
            .filter(|global| global.name == name)
    }
}
