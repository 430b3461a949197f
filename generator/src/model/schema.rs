//! What one XSD says about the declarations that its root can reach.
//!
//! A name is `Name` in the schema's own namespace, `prefix:Name` in another and `:Name` in none.
//! Built-in types have the prefix `xs`.

use std::collections::{BTreeMap, BTreeSet};

pub const ANY_TYPE: &str = "xs:anyType";

/// The attribute by which an element says that it has a subtype of its declared type.
pub const TYPE_ATTRIBUTE: &str = "xsi:type";
/// Stands for the schema's own namespace in a wildcard.
pub const OWN_NAMESPACE: &str = "##own";

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Schema {
    pub namespace: String,
    /// The other namespaces, by prefix.
    pub prefixes: BTreeMap<String, String>,
    pub root: String,
    pub elements: BTreeMap<String, Global>,
    pub complex: BTreeMap<String, Complex>,
    pub simple: BTreeMap<String, Simple>,
    /// A vendor's elements that neither substitute for nor sit in anything.
    pub extensions: Vec<String>,
    /// The complex types that an element of one of their bases may name by `xsi:type`.
    pub subtypes: BTreeSet<String>,
    /// By the complex type that declares the element, which is empty for a global one, and its name.
    pub rules: BTreeMap<(String, String), ElementRule>,
}

/// What an element's declaration says beyond its type.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct ElementRule {
    pub is_nillable: bool,
    /// What it stands for when it is empty.
    pub default: Option<String>,
    /// It may have no other value than that.
    pub is_fixed: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Global {
    pub ty: String,
    /// The element that it may stand in for.
    pub head: Option<String>,
    pub is_abstract: bool,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Complex {
    /// A complex type, or the simple type of its text.
    pub base: Option<String>,
    /// Its content replaces its base's instead of following it.
    pub is_restriction: bool,
    pub is_abstract: bool,
    pub is_mixed: bool,
    /// The type that narrows its base's text.
    pub text: Option<String>,
    pub particle: Option<Particle>,
    pub attributes: Vec<Attribute>,
    pub any_attribute: Option<Wildcard>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Use {
    Optional,
    Required,
    Prohibited,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Attribute {
    /// Unlike other names, one without a prefix is in no namespace.
    pub name: String,
    pub ty: String,
    pub usage: Use,
    pub fixed: Option<String>,
    pub default: Option<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Simple {
    /// Facets are XML Schema's names with their values; literals are sorted.
    Restriction {
        base: String,
        facets: Vec<(String, String)>,
        literals: Vec<String>,
    },
    List(String),
    Union(Vec<String>),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Particle {
    pub min: u32,
    pub max: u32,
    pub term: Term,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Term {
    Element { name: String, ty: String },
    Global(String),
    Any(Wildcard),
    Group(Compositor, Vec<Particle>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Compositor {
    Sequence,
    Choice,
    All,
}

impl Compositor {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sequence => "sequence",
            Self::Choice => "choice",
            Self::All => "all",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Sequence, Self::Choice, Self::All]
            .into_iter()
            .find(|compositor| compositor.name() == name)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Wildcard {
    /// It admits all but `namespaces`, instead of only those. An empty one is no namespace.
    pub is_exclusion: bool,
    pub namespaces: Vec<String>,
    /// `strict`, `lax` or `skip`.
    pub processing: String,
}

impl Wildcard {
    pub fn admits(&self, namespace: &str) -> bool {
        self.namespaces.iter().any(|listed| listed == namespace) != self.is_exclusion
    }
}

/// A complex type's content, with its bases' worked in.
#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    Empty,
    Text(String),
    Elements { particle: Particle, is_mixed: bool },
}

/// The built-in types that are not defined in terms of others.
pub const PRIMITIVES: [&str; 15] = [
    "xs:string",
    "xs:normalizedString",
    "xs:token",
    "xs:NMTOKEN",
    "xs:Name",
    "xs:NCName",
    "xs:ID",
    "xs:boolean",
    "xs:decimal",
    "xs:integer",
    "xs:float",
    "xs:dateTime",
    "xs:date",
    "xs:time",
    "xs:anyURI",
];

impl Particle {
    pub fn once(term: Term) -> Self {
        Self {
            min: 1,
            max: 1,
            term,
        }
    }

    /// Whether foreign elements may stand in more than one place among the others.
    pub fn scatters_wildcards(&self) -> bool {
        let leaves = self.leaves();
        let wildcards = leaves
            .iter()
            .filter(|leaf| matches!(leaf.term, Term::Any(_)))
            .count();
        let Term::Group(_, parts) = &self.term else {
            return false;
        };
        let has_both = wildcards > 0 && wildcards < leaves.len();
        has_both && (wildcards > 1 || self.max > 1 || parts.iter().any(Self::scatters_wildcards))
    }

    /// The elements and wildcards in it, in order.
    pub fn leaves(&self) -> Vec<&Particle> {
        match &self.term {
            Term::Group(_, parts) => parts.iter().flat_map(Particle::leaves).collect(),
            _ => vec![self],
        }
    }
}

impl Schema {
    /// The complex type and its complex bases, nearest first.
    pub fn lineage<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Complex> + use<'a> {
        std::iter::successors(self.complex.get(name), |complex| {
            self.complex.get(complex.base.as_ref()?)
        })
    }

    /// The name of the type and those of its bases, nearest first. The last may be a simple type.
    pub fn with_bases<'a>(&'a self, ty: &'a str) -> impl Iterator<Item = &'a str> {
        std::iter::successors(Some(ty), |own| self.complex.get(*own)?.base.as_deref())
    }

    /// What an element of the type may name by `xsi:type`, itself first. Without a subtype, none.
    pub fn named_types<'a>(&'a self, ty: &'a str) -> Vec<&'a str> {
        let subtypes = self
            .subtypes
            .iter()
            .map(String::as_str)
            .filter(|own| self.with_bases(own).skip(1).any(|base| base == ty));
        let mut all: Vec<&str> = [ty].into_iter().chain(subtypes).collect();
        let has_subtype = all.len() > 1;
        all.retain(|name| has_subtype && !self.complex[*name].is_abstract);
        all
    }

    /// The rule of the element `name` in the type `owner`.
    pub fn rule(&self, owner: &str, name: &str) -> ElementRule {
        let rule_in = |owner: &str| self.rules.get(&(owner.to_owned(), name.to_owned()));
        self.with_bases(owner)
            .chain([""])
            .find_map(rule_in)
            .cloned()
            .unwrap_or_default()
    }

    pub fn content(&self, name: &str) -> Content {
        let Some(complex) = self.complex.get(name) else {
            return Content::Text(name.to_owned());
        };
        if let Some(text) = &complex.text {
            return Content::Text(text.clone());
        }
        let inherited = complex
            .base
            .as_ref()
            .map_or(Content::Empty, |base| self.content(base));
        let own = complex.particle.clone().or_else(|| {
            complex
                .is_mixed
                .then(|| Particle::once(Term::Group(Compositor::Sequence, Vec::new())))
        });
        match (inherited, own) {
            (Content::Elements { particle, is_mixed }, Some(own)) if !complex.is_restriction => {
                let particle = match (particle.term.clone(), own.term.clone()) {
                    (Term::Group(Compositor::All, first), Term::Group(Compositor::All, second)) => {
                        Particle::once(Term::Group(Compositor::All, [first, second].concat()))
                    }
                    _ => Particle::once(Term::Group(Compositor::Sequence, vec![particle, own])),
                };
                Content::Elements {
                    particle,
                    is_mixed: is_mixed || complex.is_mixed,
                }
            }
            (_, Some(particle)) => Content::Elements {
                particle,
                is_mixed: complex.is_mixed,
            },
            (Content::Elements { .. }, None) if complex.is_restriction => Content::Empty,
            (inherited, None) => inherited,
        }
    }

    /// All attributes of the type, its bases' first.
    pub fn attributes(&self, name: &str) -> Vec<&Attribute> {
        let mut all: Vec<&Attribute> = Vec::new();
        for attribute in self
            .lineage(name)
            .collect::<Vec<&Complex>>()
            .into_iter()
            .rev()
            .flat_map(|complex| &complex.attributes)
        {
            match all.iter_mut().find(|known| known.name == attribute.name) {
                Some(known) => *known = attribute,
                None => all.push(attribute),
            }
        }
        all.retain(|attribute| attribute.usage != Use::Prohibited);
        all
    }

    /// The simple type that `name` comes to, past plain aliases and types with text content.
    pub fn resolve_alias(&self, name: &str) -> String {
        match self.simple.get(name) {
            Some(Simple::Restriction {
                base,
                facets,
                literals,
            }) if facets.is_empty() && literals.is_empty() => self.resolve_alias(base),
            None if self.complex.contains_key(name) => match self.content(name) {
                Content::Text(text) => self.resolve_alias(&text),
                _ => "xs:string".to_owned(),
            },
            _ => name.to_owned(),
        }
    }

    /// The elements that may appear where `head` is named.
    pub fn substitutes<'a>(
        &'a self,
        head: &'a str,
    ) -> impl Iterator<Item = (&'a String, &'a Global)> {
        let descends = move |name: &'a String| {
            std::iter::successors(Some(name), |name| self.elements.get(*name)?.head.as_ref())
                .any(|name| name == head)
        };
        self.elements
            .iter()
            .filter(move |(name, global)| !global.is_abstract && descends(name))
    }
}
