//! Emits the grammar of each release's XSD, for the profile `xsd`. Whatever several releases share
//! is emitted once.

use std::collections::BTreeMap;

use super::context::Tables;
use super::text::{Chain, block, count, rows, slice, string, strings, tight_rows};
use super::xsd_types::Variety;
use crate::emit::names;
use crate::model::ReleaseSet;
use crate::model::schema::{
    Attribute, Compositor, Content, ElementRule, Global, Particle, Schema, Simple, Term, Use,
    Wildcard,
};
use crate::pattern::spell_out;

/// Pieces of code, each with the releases that it holds in, in order of first appearance.
#[derive(Default)]
struct FactsByRelease(Vec<(String, ReleaseSet)>);

impl FactsByRelease {
    fn add(&mut self, fact: String, release: ReleaseSet) {
        match self.0.iter_mut().find(|(known, _)| *known == fact) {
            Some((_, releases)) => *releases |= release,
            None => self.0.push((fact, release)),
        }
    }
}

impl Tables<'_> {
    pub fn grammar(&self) -> Vec<String> {
        let [globals, suffixed] = self.globals();
        // A provisional release has the facts of the one before, so that their sets of releases stay
        // the same when its XSD comes. But the profile `xsd` must not validate it by those.
        let releases = self.model.schemas.keys().copied();
        let with_xsd = releases.filter(|release| self.model.has_xsd(*release));
        let with_xsd = with_xsd.map(|release| self.ir.timeline.only(release));
        let settings = [
            format!("releases: {}", self.releases(with_xsd.collect())),
            "namespaces: NAMESPACES".to_owned(),
            format!("globals: {globals}"),
            format!("suffixed: {suffixed}"),
        ];
        let mut items = vec![
            "use rt::xsd::{Type, *};".to_owned(),
            block("pub static GRAMMAR: Grammar = Grammar {", settings, "};"),
        ];
        for (variety, name, table) in self.xsd_types.iter() {
            items.push(match variety {
                Variety::Simple => block(
                    &format!("pub static {table}: Simple = Simple {{"),
                    self.simple(name),
                    "};",
                ),
                Variety::Complex => block(
                    &format!("static {table}: Complex = Complex {{"),
                    self.complex(name),
                    "};",
                ),
            });
        }
        items
    }

    fn schemas(&self) -> impl Iterator<Item = (ReleaseSet, &Schema)> {
        self.model
            .schemas
            .iter()
            .map(|(release, schema)| (self.ir.timeline.only(*release), schema))
    }

    fn rows_by_release(&self, facts: impl IntoIterator<Item = (String, ReleaseSet)>) -> String {
        tight_rows(
            facts
                .into_iter()
                .map(|(fact, releases)| format!("({}, {fact})", self.releases(releases))),
        )
    }

    /// Emits two lists: the global elements, and the suffix patterns that stand for many more.
    fn globals(&self) -> [String; 2] {
        let mut by_name: BTreeMap<&String, FactsByRelease> = BTreeMap::new();
        let mut suffixed = FactsByRelease::default();
        for (release, schema) in self.schemas() {
            let (patterns, listed) = schema.patterns();
            for (name, global) in listed {
                by_name
                    .entry(name)
                    .or_default()
                    .add(self.global(schema, name, global), release);
            }
            for pattern in patterns {
                let global = self.global(schema, &pattern.suffix, &pattern.global);
                suffixed.add(
                    format!(
                        "Suffixed {{ stems: {}, global: {global}, except: {} }}",
                        string(&pattern.stems),
                        strings(&pattern.except)
                    ),
                    release,
                );
            }
        }
        [
            self.rows_by_release(by_name.into_values().flat_map(|variants| variants.0)),
            self.rows_by_release(suffixed.0),
        ]
    }

    fn global(&self, schema: &Schema, name: &str, global: &Global) -> String {
        Chain::new(format!(
            "Global::new({}, {})",
            string(name),
            self.xsd_types.of_element(schema, &global.ty)
        ))
        .set("substitutes", global.head.as_ref().map(string))
        .flag("abstracted", global.is_abstract)
        .set("rule", element_rule(&schema.rule("", name)))
        .finish()
    }

    fn complex(&self, name: &str) -> [String; 2] {
        let mut definitions = FactsByRelease::default();
        let mut attributes = FactsByRelease::default();
        for (release, schema) in self.schemas() {
            let Some(complex) = schema.complex.get(name) else {
                continue;
            };
            definitions.add(self.complex_definition(schema, name), release);
            for attribute in &complex.attributes {
                attributes.add(self.attribute(schema, attribute), release);
            }
        }
        [
            format!("definitions: {}", self.rows_by_release(definitions.0)),
            format!("attributes: {}", self.rows_by_release(attributes.0)),
        ]
    }

    fn complex_definition(&self, schema: &Schema, name: &str) -> String {
        let complex = &schema.complex[name];
        let base = complex
            .base
            .as_deref()
            .filter(|base| schema.complex.contains_key(*base));
        let content = match schema.content(name) {
            content if base.is_some_and(|base| schema.content(base) == content) => {
                "Inherited".to_owned()
            }
            Content::Empty => "Empty".to_owned(),
            Content::Text(ty) => format!("Text({})", self.xsd_types.of_text(schema, &ty)),
            Content::Elements {
                particle,
                is_mixed: true,
            } => format!("Mixed({})", self.particle(schema, name, &particle)),
            Content::Elements {
                particle,
                is_mixed: false,
            } => {
                format!("Elements({})", self.particle(schema, name, &particle))
            }
        };
        let base = base.and_then(|base| self.xsd_types.complex_table(schema, base));
        let subtypes = schema.named_types(name).into_iter().filter_map(|subtype| {
            Some(format!(
                "({}, &{})",
                string(subtype),
                self.xsd_types.complex_table(schema, subtype)?
            ))
        });
        Chain::new(format!("Definition::new(Content::{content})"))
            .set("base", base.map(|table| format!("&{table}")))
            .set_list("subtypes", subtypes.collect(), rows)
            .flag("abstracted", complex.is_abstract)
            .flag("vendors", name.contains(':'))
            .set(
                "any_attribute",
                complex.any_attribute.as_ref().map(wildcard),
            )
            .finish()
    }

    fn particle(&self, schema: &Schema, owner: &str, particle: &Particle) -> String {
        let term = match &particle.term {
            Term::Element { name, ty } => {
                format!(
                    "element({}, {})",
                    string(name),
                    self.xsd_types.of_element(schema, ty)
                )
            }
            Term::Global(name) => format!("global({})", string(name)),
            Term::Any(any) => format!("any({})", wildcard(any)),
            Term::Group(compositor, parts) => {
                // A type that extends a type without children starts with an empty sequence.
                let is_empty_sequence = |part: &&Particle| {
                    *compositor == Compositor::Sequence
                        && matches!(&part.term, Term::Group(Compositor::Sequence, inner) if inner.is_empty())
                };
                let parts = rows(
                    parts
                        .iter()
                        .filter(|part| !is_empty_sequence(part))
                        .map(|part| self.particle(schema, owner, part)),
                );
                format!("{}({parts})", compositor.name())
            }
        };
        let rule = match &particle.term {
            Term::Element { name, .. } => element_rule(&schema.rule(owner, name)),
            _ => None,
        };
        Chain::new(format!("Particle::{term}"))
            .set("rule", rule)
            .flag("optional", particle.min == 0)
            .set("min", (particle.min > 1).then(|| count(particle.min)))
            .set("max", (particle.max != 1).then(|| count(particle.max)))
            .finish()
    }

    fn attribute(&self, schema: &Schema, attribute: &Attribute) -> String {
        let ty = self.xsd_types.of_text(schema, &attribute.ty);
        // libxml2 ignores a value that is fixed on a reference to a global attribute.
        let is_reference = attribute.ty.starts_with('@');
        let fixed = if is_reference {
            None
        } else {
            attribute.fixed.as_ref()
        };
        Chain::new(format!("Attribute::new({}, {ty})", string(&attribute.name)))
            .flag("required", attribute.usage == Use::Required)
            .flag("prohibited", attribute.usage == Use::Prohibited)
            .set("fixed", fixed.map(string))
            .finish()
    }

    fn simple(&self, name: &str) -> [String; 2] {
        let mut definitions = FactsByRelease::default();
        let mut literals: BTreeMap<&String, ReleaseSet> = BTreeMap::new();
        for (release, schema) in self.schemas() {
            let Some(simple) = schema.simple.get(name) else {
                continue;
            };
            definitions.add(self.derivation(schema, simple), release);
            if let Simple::Restriction {
                literals: listed, ..
            } = simple
            {
                for literal in listed {
                    *literals.entry(literal).or_default() |= release;
                }
            }
        }
        let literals = literals
            .into_iter()
            .map(|(text, releases)| (string(text), releases));
        [
            format!("definitions: {}", self.rows_by_release(definitions.0)),
            format!("literals: {}", self.rows_by_release(literals)),
        ]
    }

    fn derivation(&self, schema: &Schema, simple: &Simple) -> String {
        let type_of = |name: &String| self.xsd_types.of_text(schema, name);
        match simple {
            Simple::List(item) => format!("Derivation::List({})", type_of(item)),
            Simple::Union(members) => {
                format!("Derivation::Union({})", slice(members.iter().map(type_of)))
            }
            Simple::Restriction {
                base,
                facets,
                literals,
            } => {
                let facets = facets.iter().map(|(name, value)| facet(name, value));
                let enumerated = (!literals.is_empty()).then(|| "Facet::Enumerated".to_owned());
                format!(
                    "Derivation::Restriction({}, {})",
                    type_of(base),
                    slice(facets.chain(enumerated))
                )
            }
        }
    }
}

/// Emits an element's rule, or returns `None` if the rule is the default.
fn element_rule(rule: &ElementRule) -> Option<String> {
    let chain = Chain::new("ElementRule::NONE".to_owned())
        .flag("nillable", rule.is_nillable)
        .set("if_empty", rule.default.as_ref().map(string))
        .flag("fixed", rule.is_fixed);
    (*rule != ElementRule::default()).then(|| chain.finish())
}

fn facet(name: &str, value: &str) -> String {
    if name == "pattern"
        && let Ok(spelt) = spell_out(value)
        && spelt != value
    {
        return format!(
            "Facet::UnicodePattern({}, {})",
            string(value),
            string(spelt)
        );
    }
    let is_size = name.ends_with("Length") || name.ends_with("Digits");
    let value = match value.parse::<u32>() {
        Ok(size) if is_size => size.to_string(),
        _ => string(value),
    };
    format!("Facet::{}({value})", names::variant(name))
}

fn wildcard(wildcard: &Wildcard) -> String {
    let kind = if wildcard.is_exclusion {
        "Except"
    } else {
        "Only"
    };
    let namespaces = format!("Namespaces::{kind}({})", strings(&wildcard.namespaces));
    let processing = names::variant(&wildcard.processing);
    format!("Wildcard {{ namespaces: {namespaces}, processing: Processing::{processing} }}")
}
