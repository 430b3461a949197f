//! Converts one release's schema to facts for a snapshot.

use super::fact::Fact;
use crate::model;
use crate::model::schema::{Attribute, Complex, Particle, Schema, Simple, Term, Use, Wildcard};

pub fn facts(schema: &Schema) -> Vec<Fact> {
    let named = |kind: &str, name: &String| Fact::new(kind).with("name", name.clone());
    let prefixes = schema
        .prefixes
        .iter()
        .map(|(prefix, uri)| named("prefix", prefix).with("namespace", uri.clone()));
    let (patterns, listed) = schema.patterns();
    let suffixed = patterns.into_iter().map(|pattern| {
        named("suffix", &pattern.suffix)
            .with("for-each", pattern.stems)
            .with("type", pattern.global.ty)
            .with("substitutes", pattern.global.head)
            .containing(pattern.except.iter().map(|stem| named("except", stem)))
    });
    let globals = listed.into_iter().map(|(name, global)| {
        named("global", name)
            .with("type", global.ty.clone())
            .with("substitutes", global.head.clone())
            .flag("abstract", global.is_abstract)
    });
    let complex = schema
        .complex
        .iter()
        .map(|(name, complex)| self::complex(named("complex", name), complex));
    let simple = schema.simple.iter().map(|(name, simple)| match simple {
        Simple::List(item) => named("simple", name).with("list", item.clone()),
        Simple::Union(members) => named("simple", name).with("union", members.join(" ")),
        Simple::Restriction {
            base,
            facets,
            literals,
        } => named("simple", name)
            .with("base", base.clone())
            .containing(
                facets
                    .iter()
                    .map(|(facet, value)| named("facet", facet).with("value", value.clone())),
            )
            .containing(literals.iter().map(|literal| named("literal", literal))),
    });
    let rules = schema.rules.iter().map(|((owner, name), rule)| {
        named("rule", name)
            .with("owner", (!owner.is_empty()).then(|| owner.clone()))
            .flag("nillable", rule.is_nillable)
            .with("default", rule.default.clone())
            .flag("fixed", rule.is_fixed)
    });
    prefixes
        .chain(globals)
        .chain(suffixed)
        .chain(complex)
        .chain(simple)
        .chain(rules)
        .collect()
}

fn complex(fact: Fact, complex: &Complex) -> Fact {
    let base = complex.base.iter().map(|base| {
        Fact::new(if complex.is_restriction {
            "restricts"
        } else {
            "extends"
        })
        .with("type", base.clone())
    });
    fact.flag("abstract", complex.is_abstract)
        .flag("mixed", complex.is_mixed)
        .containing(base)
        .containing(
            complex
                .text
                .iter()
                .map(|text| Fact::new("text").with("type", text.clone())),
        )
        .containing(complex.attributes.iter().map(attribute))
        .containing(
            complex
                .any_attribute
                .iter()
                .map(|any| wildcard("anyAttribute", any)),
        )
        .containing(complex.particle.iter().map(particle))
}

fn attribute(attribute: &Attribute) -> Fact {
    Fact::new("attribute")
        .with("name", attribute.name.clone())
        .with("type", attribute.ty.clone())
        .flag("required", attribute.usage == Use::Required)
        .flag("prohibited", attribute.usage == Use::Prohibited)
        .with("fixed", attribute.fixed.clone())
        .with("default", attribute.default.clone())
}

fn wildcard(kind: &str, wildcard: &Wildcard) -> Fact {
    let words: Vec<&str> = wildcard
        .namespaces
        .iter()
        .map(|uri| if uri.is_empty() { "##local" } else { uri })
        .collect();
    Fact::new(kind)
        .with(
            if wildcard.is_exclusion {
                "except"
            } else {
                "only"
            },
            words.join(" "),
        )
        .with("processing", wildcard.processing.clone())
}

fn particle(particle: &Particle) -> Fact {
    let fact = match &particle.term {
        Term::Element { name, ty } => Fact::new("element")
            .with("name", name.clone())
            .with("type", ty.clone()),
        Term::Global(name) => Fact::new("element").with("global", name.clone()),
        Term::Any(any) => wildcard("any", any),
        Term::Group(compositor, parts) => {
            Fact::new(compositor.name()).containing(parts.iter().map(self::particle))
        }
    };
    let max = model::bound(particle.max);
    fact.with(
        "occurs",
        ((particle.min, particle.max) != (1, 1)).then(|| format!("{}..{max}", particle.min)),
    )
}
