//! Each release's wire facts, for the profile `xsd`. What releases share is emitted once.

use std::collections::BTreeMap;

use heck::ToUpperCamelCase;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{self, ident};
use super::{Emitter, count, flag, list, set};
use crate::model::schema::{ANY_TYPE, Attribute, Content, PRIMITIVES, Particle, Schema, Simple, Term, Use, Wildcard};
use crate::model::{Model, ReleaseSet, Timeline};

/// The runtime's name for each of `PRIMITIVES`.
const RUNTIME_PRIMITIVES: [&str; PRIMITIVES.len()] = [
    "String",
    "NormalizedString",
    "Token",
    "NameToken",
    "Name",
    "LocalName",
    "Id",
    "Boolean",
    "Decimal",
    "Integer",
    "Float",
    "DateTime",
    "Date",
    "Time",
    "AnyUri",
];

/// Code that differs between releases, each variant with the releases that have it.
#[derive(Default)]
struct Variants(Vec<(String, TokenStream, ReleaseSet)>);

impl Variants {
    fn add(&mut self, code: TokenStream, release: ReleaseSet) {
        let text = code.to_string();
        match self.0.iter_mut().find(|(known, ..)| *known == text) {
            Some((.., releases)) => *releases |= release,
            None => self.0.push((text, code, release)),
        }
    }
}

pub struct Grammar<'a> {
    schemas: Vec<(ReleaseSet, &'a Schema)>,
    /// The table of each type, by whether it is complex and by its name. Plain aliases have none.
    tables: BTreeMap<(bool, &'a str), Ident>,
}

impl<'a> Grammar<'a> {
    pub fn new(model: &'a Model, timeline: &Timeline) -> Self {
        let schemas: Vec<(ReleaseSet, &Schema)> =
            model.schemas.iter().map(|(release, schema)| (timeline.only(*release), schema)).collect();
        let mut tables: BTreeMap<(bool, &str), Ident> = BTreeMap::new();
        for (_, schema) in &schemas {
            let simple = schema
                .simple
                .keys()
                .filter(|name| schema.resolve_alias(name) == **name)
                .map(|name| (false, name.as_str()));
            for key in simple
                .chain(schema.complex.keys().map(|name| (true, name.as_str())))
                .filter(|key| !tables.contains_key(key))
                .collect::<Vec<_>>()
            {
                let mut candidates = ["XSD".to_owned()]
                    .into_iter()
                    .chain((2..).map(|number| format!("XSD_{number}")))
                    .map(|role| names::table(key.1, &role));
                let table = candidates.find(|table| tables.values().all(|taken| taken != table));
                tables.extend(table.map(|table| (key, table)));
            }
        }
        Self { schemas, tables }
    }

    /// `path` leads from where the code stands to the runtime's tables and to ours.
    fn simple_type(&self, name: &str, (runtime, ours): (TokenStream, TokenStream)) -> TokenStream {
        match self.tables.get(&(false, name)) {
            Some(table) => quote!(#runtime Type::Simple(&#ours #table)),
            None => {
                let primitive =
                    ident(RUNTIME_PRIMITIVES[PRIMITIVES.iter().position(|primitive| *primitive == name).unwrap_or(0)]);
                quote!(#runtime Type::Builtin(#runtime Primitive::#primitive))
            }
        }
    }

    /// A simple type, for use from another module.
    pub fn restriction(&self, name: &str) -> TokenStream {
        self.simple_type(name, (quote!(rt::xsd::), quote!(grammar::)))
    }

    fn text_type(&self, schema: &Schema, name: &str) -> TokenStream {
        self.simple_type(&schema.resolve_alias(name), (quote!(x::), quote!()))
    }

    fn element_type(&self, schema: &Schema, name: &str) -> TokenStream {
        match self.tables.get(&(true, name)).filter(|_| schema.complex.contains_key(name)) {
            _ if name == ANY_TYPE => quote!(x::Type::Any),
            Some(table) => quote!(x::Type::Complex(&#table)),
            None => self.text_type(schema, name),
        }
    }

    fn particle(&self, schema: &Schema, particle: &Particle) -> TokenStream {
        let term = match &particle.term {
            Term::Element { name, ty } => {
                let ty = self.element_type(schema, ty);
                quote!(Element(#name, #ty))
            }
            Term::Global(name) => quote!(Global(#name)),
            Term::Any(any) => {
                let any = wildcard(any);
                quote!(Any(#any))
            }
            Term::Group(compositor, parts) => {
                let (name, parts) = (
                    ident(&compositor.name().to_upper_camel_case()),
                    list(parts.iter().map(|part| self.particle(schema, part))),
                );
                quote!(#name(#parts))
            }
        };
        let (min, max) = (count(particle.min), count(particle.max));
        quote!(x::Particle(#min, #max, x::Term::#term))
    }

    /// The content, then the setters of a definition.
    fn definition(&self, schema: &Schema, name: &str) -> TokenStream {
        let complex = &schema.complex[name];
        let base = complex.base.as_deref().filter(|base| schema.complex.contains_key(*base));
        let content = match schema.content(name) {
            own if base.is_some_and(|base| schema.content(base) == own) => quote!(Inherited),
            Content::Empty => quote!(Empty),
            Content::Text(ty) => {
                let ty = self.text_type(schema, &ty);
                quote!(Text(#ty))
            }
            Content::Elements { particle, is_mixed } => {
                let (kind, particle) =
                    (ident(if is_mixed { "Mixed" } else { "Elements" }), self.particle(schema, &particle));
                quote!(#kind(#particle))
            }
        };
        let base = set("base", base.and_then(|base| self.tables.get(&(true, base))).map(|table| quote!(&#table)));
        let (is_abstract, any) = (
            flag("abstracted", complex.is_abstract),
            set("any_attribute", complex.any_attribute.as_ref().map(wildcard)),
        );
        quote!(x::Definition::new(x::Content::#content) #base #is_abstract #any)
    }

    fn attribute(&self, schema: &Schema, attribute: &Attribute) -> TokenStream {
        let (name, ty) = (&attribute.name, self.text_type(schema, &attribute.ty));
        // libxml2 ignores a value that is fixed on a reference to a global attribute.
        let fixed = attribute.fixed.as_ref().filter(|_| !attribute.ty.starts_with('@'));
        let settings = [
            flag("required", attribute.usage == Use::Required),
            flag("prohibited", attribute.usage == Use::Prohibited),
            set("fixed", fixed.map(|text| quote!(#text))),
        ];
        quote!(x::Attribute::new(#name, #ty) #(#settings)*)
    }

    fn derivation(&self, schema: &Schema, simple: &Simple) -> TokenStream {
        match simple {
            Simple::List(item) => {
                let item = self.text_type(schema, item);
                quote!(x::Derivation::List(#item))
            }
            Simple::Union(members) => {
                let members = list(members.iter().map(|member| self.text_type(schema, member)));
                quote!(x::Derivation::Union(#members))
            }
            Simple::Restriction { base, facets, literals } => {
                let facets = facets.iter().map(|(name, value)| {
                    let size =
                        value.parse().ok().filter(|_| name.ends_with("Length") || name.ends_with("Digits")).map(count);
                    let (name, value) = (names::variant(name), size.unwrap_or_else(|| quote!(#value)));
                    quote!(x::Facet::#name(#value))
                });
                let (base, facets) = (
                    self.text_type(schema, base),
                    list(facets.chain((!literals.is_empty()).then(|| quote!(x::Facet::Enumerated)))),
                );
                quote!(x::Derivation::Restriction(#base, #facets))
            }
        }
    }
}

fn wildcard(wildcard: &Wildcard) -> TokenStream {
    let (kind, namespaces, processing) = (
        ident(if wildcard.is_exclusion { "Except" } else { "Only" }),
        list(&wildcard.namespaces),
        names::variant(&wildcard.processing),
    );
    quote!(x::Wildcard(x::Namespaces::#kind(#namespaces), x::Processing::#processing))
}

impl Emitter<'_> {
    fn dated(&self, variants: Variants) -> Vec<TokenStream> {
        let dated = variants.0.into_iter().map(|(_, code, releases)| {
            let releases = self.releases(releases);
            quote!((#releases, #code))
        });
        dated.collect()
    }

    pub fn grammar(&self) -> Vec<TokenStream> {
        let grammar = &self.grammar;
        let mut globals: BTreeMap<&String, Variants> = BTreeMap::new();
        for (release, schema, name, global) in grammar.schemas.iter().flat_map(|(release, schema)| {
            schema.elements.iter().map(move |(name, global)| (release, schema, name, global))
        }) {
            let (ty, head, is_abstract) = (
                grammar.element_type(schema, &global.ty),
                set("substitutes", global.head.as_ref().map(|head| quote!(#head))),
                flag("abstracted", global.is_abstract),
            );
            globals.entry(name).or_default().add(quote!(x::Global::new(#name, #ty) #head #is_abstract), *release);
        }
        let (releases, globals) = (
            self.releases(grammar.schemas.iter().map(|(release, _)| *release).collect()),
            list(globals.into_values().flat_map(|variants| self.dated(variants))),
        );
        let head = [
            quote!(
                use rt::xsd as x;
            ),
            quote!(pub(super) static GRAMMAR: x::Grammar = x::Grammar { releases: #releases, globals: #globals, namespaces: NAMESPACES };),
        ];
        let types = grammar.tables.iter().map(|((is_complex, name), table)| {
            if *is_complex { self.complex_table(name, table) } else { self.simple_table(name, table) }
        });
        head.into_iter().chain(types).collect()
    }

    fn complex_table(&self, name: &str, table: &Ident) -> TokenStream {
        let (mut definitions, mut attributes) = (Variants::default(), Variants::default());
        for (release, schema) in self.grammar.schemas.iter().filter(|(_, schema)| schema.complex.contains_key(name)) {
            definitions.add(self.grammar.definition(schema, name), *release);
            schema.complex[name]
                .attributes
                .iter()
                .for_each(|attribute| attributes.add(self.grammar.attribute(schema, attribute), *release));
        }
        let (definitions, attributes) = (list(self.dated(definitions)), list(self.dated(attributes)));
        quote!(static #table: x::Complex = x::Complex { definitions: #definitions, attributes: #attributes };)
    }

    fn simple_table(&self, name: &str, table: &Ident) -> TokenStream {
        let (mut definitions, mut literals): (Variants, BTreeMap<&String, ReleaseSet>) = Default::default();
        for (release, schema, simple) in self
            .grammar
            .schemas
            .iter()
            .filter_map(|(release, schema)| Some((release, schema, schema.simple.get(name)?)))
        {
            definitions.add(self.grammar.derivation(schema, simple), *release);
            if let Simple::Restriction { literals: own, .. } = simple {
                own.iter().for_each(|literal| *literals.entry(literal).or_default() |= *release);
            }
        }
        let literals = list(literals.into_iter().map(|(text, releases)| {
            let releases = self.releases(releases);
            quote!((#releases, #text))
        }));
        let definitions = list(self.dated(definitions));
        quote!(pub(super) static #table: x::Simple = x::Simple { definitions: #definitions, literals: #literals };)
    }
}
