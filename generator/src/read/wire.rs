//! Rebuilds one release's schema from the facts in a snapshot.

use crate::error::{Error, Result};
use crate::model::schema::{
    Attribute, Complex, Compositor, ElementRule, Global, Particle, Schema, Simple, Term, Use,
    Wildcard,
};
use crate::model::suffixes::Suffixed;
use crate::model::{MANY, ReleaseSet};
use crate::snapshot::Fact;
use crate::snapshot::additions::ADDED;

fn unknown(fact: &Fact) -> Error {
    fact.error(format!("`{}` does not belong here", fact.kind))
}

pub fn fill(schema: &mut Schema, facts: &Fact, release: ReleaseSet) -> Result<()> {
    let mut patterns: Vec<Suffixed> = Vec::new();
    for fact in facts
        .children_in(release)
        .filter(|fact| fact.kind != "release" && fact.kind != ADDED)
    {
        let name = fact.require("name")?;
        match fact.kind.as_str() {
            "prefix" => {
                schema.prefixes.insert(name, fact.require("namespace")?);
            }
            "global" => {
                schema.elements.insert(
                    name,
                    Global {
                        ty: fact.require("type")?,
                        head: fact.get("substitutes"),
                        is_abstract: fact.get("abstract").is_some(),
                    },
                );
            }
            "suffix" => patterns.push(Suffixed {
                stems: fact.require("for-each")?,
                suffix: name,
                global: Global {
                    ty: fact.require("type")?,
                    head: fact.get("substitutes"),
                    is_abstract: false,
                },
                except: fact
                    .children_in(release)
                    .map(|stem| stem.require("name"))
                    .collect::<Result<_>>()?,
            }),
            "rule" => {
                let rule = ElementRule {
                    is_nillable: fact.get("nillable").is_some(),
                    default: fact.get("default"),
                    is_fixed: fact.get("fixed").is_some(),
                };
                schema
                    .rules
                    .insert((fact.get("owner").unwrap_or_default(), name), rule);
            }
            "complex" => {
                schema.complex.insert(name, complex(fact, release)?);
            }
            "simple" => {
                schema.simple.insert(name, simple(fact, release)?);
            }
            _ => return Err(unknown(fact)),
        }
    }
    for pattern in patterns {
        for name in pattern.names(schema) {
            schema.elements.insert(name, pattern.global.clone());
        }
    }
    Ok(())
}

fn simple(fact: &Fact, release: ReleaseSet) -> Result<Simple> {
    if let Some(item) = fact.get("list") {
        return Ok(Simple::List(item));
    } else if let Some(members) = fact.get("union") {
        return Ok(Simple::Union(
            members.split_whitespace().map(str::to_owned).collect(),
        ));
    }
    let mut facets = Vec::new();
    let mut literals = Vec::new();
    for child in fact.children_in(release) {
        match child.kind.as_str() {
            "facet" => facets.push((child.require("name")?, child.require("value")?)),
            "literal" => literals.push(child.require("name")?),
            _ => return Err(unknown(child)),
        }
    }
    Ok(Simple::Restriction {
        base: fact.require("base")?,
        facets,
        literals,
    })
}

fn complex(fact: &Fact, release: ReleaseSet) -> Result<Complex> {
    let mut complex = Complex {
        is_abstract: fact.get("abstract").is_some(),
        is_mixed: fact.get("mixed").is_some(),
        ..Complex::default()
    };
    for child in fact.children_in(release) {
        match child.kind.as_str() {
            "extends" | "restricts" => {
                (complex.base, complex.is_restriction) =
                    (Some(child.require("type")?), child.kind == "restricts")
            }
            "text" => complex.text = Some(child.require("type")?),
            "anyAttribute" => complex.any_attribute = Some(wildcard(child)?),
            "attribute" => complex.attributes.push(Attribute {
                name: child.require("name")?,
                ty: child.require("type")?,
                usage: usage(child),
                fixed: child.get("fixed"),
                default: child.get("default"),
            }),
            _ => complex.particle = Some(particle(child, release)?),
        }
    }
    Ok(complex)
}

fn usage(attribute: &Fact) -> Use {
    match (attribute.get("required"), attribute.get("prohibited")) {
        (Some(_), _) => Use::Required,
        (None, Some(_)) => Use::Prohibited,
        (None, None) => Use::Optional,
    }
}

fn wildcard(fact: &Fact) -> Result<Wildcard> {
    let listed = fact
        .get("except")
        .map_or_else(|| fact.require("only"), Ok)?;
    let namespaces = listed
        .split_whitespace()
        .map(|word| word.replace("##local", ""))
        .collect();
    Ok(Wildcard {
        is_exclusion: fact.get("except").is_some(),
        namespaces,
        processing: fact.require("processing")?,
    })
}

fn particle(fact: &Fact, release: ReleaseSet) -> Result<Particle> {
    let term = match (fact.kind.as_str(), fact.get("global")) {
        ("element", Some(name)) => Term::Global(name),
        ("element", None) => Term::Element {
            name: fact.require("name")?,
            ty: fact.require("type")?,
        },
        ("any", _) => Term::Any(wildcard(fact)?),
        (kind, _) => {
            let compositor = Compositor::from_name(kind).ok_or_else(|| unknown(fact))?;
            Term::Group(
                compositor,
                fact.children_in(release)
                    .map(|part| particle(part, release))
                    .collect::<Result<_>>()?,
            )
        }
    };
    let Some(occurs) = fact.get("occurs") else {
        return Ok(Particle::once(term));
    };
    let bounds = occurs.split_once("..").and_then(|(min, max)| {
        Some((
            min.parse().ok()?,
            if max == "*" { MANY } else { max.parse().ok()? },
        ))
    });
    let (min, max) = bounds.ok_or_else(|| {
        fact.error(format!(
            "`occurs` is `{occurs}`, which is not like `0..3` or `1..*`"
        ))
    })?;
    Ok(Particle { min, max, term })
}
