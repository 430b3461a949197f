//! What one XSD says about the declarations that can be reached from its root element.
//!
//! A name is written `Name` in the schema's own namespace, `prefix:Name` in another namespace, and
//! `:Name` in no namespace. Built-in types have the prefix `xs`.

use std::collections::{BTreeMap, BTreeSet};

pub const ANY_TYPE: &str = "xs:anyType";

/// The attribute by which an element selects a subtype of its declared type.
pub const TYPE_ATTRIBUTE: &str = "xsi:type";
/// The text that stands for the schema's own namespace in a wildcard.
pub const OWN_NAMESPACE: &str = "##own";

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Schema {
    pub namespace: String,
    /// The other namespaces that the schema uses, by prefix.
    pub prefixes: BTreeMap<String, String>,
    /// For each of the `prefixes` that had to be numbered because it was taken, the prefix that the
    /// schema of its namespace uses.
    pub own_prefixes: BTreeMap<String, String>,
    pub root: String,
    pub elements: BTreeMap<String, Global>,
    pub complex: BTreeMap<String, Complex>,
    pub simple: BTreeMap<String, Simple>,
    /// A vendor's global elements that no other declaration contains, and that substitute for
    /// nothing.
    pub extensions: Vec<String>,
    /// The complex types that an element of one of their base types may select with `xsi:type`.
    pub subtypes: BTreeSet<String>,
    /// The rules of elements. The key is the complex type that declares the element, and the
    /// element's name. The type is empty for a global element.
    pub rules: BTreeMap<(String, String), ElementRule>,
}

/// What an element's declaration says besides the element's type.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct ElementRule {
    pub is_nillable: bool,
    /// The value that the element stands for when it is empty.
    pub default: Option<String>,
    /// Whether `default` is also the only value that the element may have.
    pub is_fixed: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Global {
    pub ty: String,
    /// The head of the element's substitution group, which is the element that it may replace.
    pub head: Option<String>,
    pub is_abstract: bool,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Complex {
    /// The base type: a complex type, or the simple type of this type's text.
    pub base: Option<String>,
    /// Whether the type's content replaces that of its base. Otherwise it follows that of the base.
    pub is_restriction: bool,
    pub is_abstract: bool,
    pub is_mixed: bool,
    /// The simple type that restricts the text of the base type.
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
    /// The attribute's name. Unlike other names here, a name without a prefix is in no namespace.
    pub name: String,
    pub ty: String,
    pub usage: Use,
    pub fixed: Option<String>,
    pub default: Option<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Simple {
    /// A restriction. Each facet has XML Schema's name for it, and a value. The literals are
    /// sorted.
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
    /// Whether the wildcard admits everything except `namespaces`, instead of only those. An empty
    /// text in that list stands for no namespace.
    pub is_exclusion: bool,
    pub namespaces: Vec<String>,
    /// The wildcard's `processContents`: `strict`, `lax` or `skip`.
    pub processing: String,
}

impl Wildcard {
    pub fn admits(&self, namespace: &str) -> bool {
        self.namespaces.iter().any(|listed| listed == namespace) != self.is_exclusion
    }
}

/// The content of a complex type, including what it inherits from its bases.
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

    /// Whether foreign elements may appear at more than one position among the other children.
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

    /// Returns the elements and wildcards in the particle, in order.
    pub fn leaves(&self) -> Vec<&Particle> {
        match &self.term {
            Term::Group(_, parts) => parts.iter().flat_map(Particle::leaves).collect(),
            _ => vec![self],
        }
    }
}

impl Schema {
    /// Iterates over the complex type and its complex bases, nearest first.
    pub fn lineage<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Complex> + use<'a> {
        std::iter::successors(self.complex.get(name), |complex| {
            self.complex.get(complex.base.as_ref()?)
        })
    }

    /// Iterates over the name of the type and the names of its bases, nearest first. The last may
    /// be a simple type.
    pub fn with_bases<'a>(&'a self, ty: &'a str) -> impl Iterator<Item = &'a str> {
        std::iter::successors(Some(ty), |name| self.complex.get(*name)?.base.as_deref())
    }

    /// Returns the types that an element of type `ty` may select with `xsi:type`, starting with
    /// `ty` itself. The list is empty if the type has no subtype.
    pub fn named_types<'a>(&'a self, ty: &'a str) -> Vec<&'a str> {
        let subtypes = self
            .subtypes
            .iter()
            .map(String::as_str)
            .filter(|subtype| self.with_bases(subtype).skip(1).any(|base| base == ty));
        let mut all: Vec<&str> = [ty].into_iter().chain(subtypes).collect();
        let has_subtype = all.len() > 1;
        all.retain(|name| has_subtype && !self.complex[*name].is_abstract);
        all
    }

    /// Returns the rule of the element `name` in the type `owner`.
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
        let declared = complex.particle.clone().or_else(|| {
            complex
                .is_mixed
                .then(|| Particle::once(Term::Group(Compositor::Sequence, Vec::new())))
        });
        match (inherited, declared) {
            (Content::Elements { particle, is_mixed }, Some(declared))
                if !complex.is_restriction =>
            {
                let particle = match (particle.term.clone(), declared.term.clone()) {
                    (Term::Group(Compositor::All, first), Term::Group(Compositor::All, second)) => {
                        Particle::once(Term::Group(Compositor::All, [first, second].concat()))
                    }
                    _ => {
                        Particle::once(Term::Group(Compositor::Sequence, vec![particle, declared]))
                    }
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

    /// Returns all attributes of the type, with the inherited ones first.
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

    /// Follows plain aliases and types with text content, and returns the simple type at the end.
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

    /// Iterates over the elements that may appear where the schema names the element `head`.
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
