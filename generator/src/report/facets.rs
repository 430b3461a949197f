//! The facets of an XSD's simple type, such as a range or a pattern.

use std::collections::BTreeSet;
use std::fmt;

use crate::model::schema::{Schema, Simple};

/// The name and the value of each facet of a type, including those of its bases.
#[derive(Default, PartialEq)]
pub struct Facets(BTreeSet<(String, String)>);

impl Facets {
    pub fn of(schema: &Schema, name: &str) -> Self {
        let mut all: BTreeSet<(String, String)> = BTreeSet::new();
        let mut open = vec![name];
        while let Some(name) = open.pop() {
            match schema.simple.get(name) {
                Some(Simple::Restriction { base, facets, .. }) => {
                    all.extend(facets.iter().cloned());
                    open.push(base);
                }
                Some(Simple::List(item)) => open.push(item),
                Some(Simple::Union(members)) => open.extend(members.iter().map(String::as_str)),
                None => {}
            }
        }
        Self(all)
    }

    /// Whether these facets may refuse a value that the `earlier` ones accept. Any change of a
    /// pattern counts, since patterns cannot be compared.
    pub fn narrow(&self, earlier: &Self) -> bool {
        !self
            .0
            .iter()
            .all(|facet| earlier.0.iter().any(|known| implies(known, facet)))
    }
}

fn implies(known: &(String, String), wanted: &(String, String)) -> bool {
    let (name, value) = wanted;
    match (known.1.parse::<f64>(), value.parse::<f64>()) {
        _ if known.0 != *name => false,
        (Ok(known), Ok(wanted)) if name.starts_with("min") => known >= wanted,
        (Ok(known), Ok(wanted)) if name != "pattern" => known <= wanted,
        _ => known.1 == *value,
    }
}

impl fmt::Display for Facets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each: Vec<String> = self
            .0
            .iter()
            .map(|(name, value)| format!("{name} {value}"))
            .collect();
        if each.is_empty() {
            f.write_str("none")
        } else {
            write!(f, "({})", each.join(", "))
        }
    }
}
