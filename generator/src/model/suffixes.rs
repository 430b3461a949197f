//! The pattern in a schema that has, for each of many elements, another with a suffix.

use std::collections::{BTreeMap, BTreeSet};

use super::schema::{Global, Schema};

/// Fewer elements than this are listed one by one.
const FEWEST: usize = 4;

/// For each element that substitutes directly for `stems`, there is one more with the suffix.
#[derive(Debug, Clone)]
pub struct Suffixed {
    pub stems: String,
    pub suffix: String,
    pub global: Global,
    /// The stems that have none.
    pub except: Vec<String>,
}

impl Suffixed {
    /// The elements that it stands for.
    pub fn names(&self, schema: &Schema) -> Vec<String> {
        let stems = schema.members_of(&self.stems);
        let stems = stems.filter(|stem| !self.except.contains(stem));
        stems.map(|stem| format!("{stem}{}", self.suffix)).collect()
    }
}

impl Schema {
    fn members_of<'a>(&'a self, head: &'a str) -> impl Iterator<Item = &'a String> {
        let members = self
            .elements
            .iter()
            .filter(move |(_, own)| own.head.as_deref() == Some(head));
        members.map(|(name, _)| name)
    }

    /// The patterns, and the elements that none of them stands for.
    pub fn patterns(&self) -> (Vec<Suffixed>, BTreeMap<&String, &Global>) {
        let mut patterns: Vec<Suffixed> = Vec::new();
        for ([stems, suffix, ty, head], having) in self.suffixed_stems() {
            let except: Vec<String> = self
                .members_of(stems)
                .filter(|stem| !having.contains(stem.as_str()))
                .cloned()
                .collect();
            // What one pattern makes is no stem of another.
            let is_chained = |other: &Suffixed| {
                other.stems == head || other.global.head.as_deref() == Some(stems)
            };
            if having.len() >= FEWEST.max(except.len())
                && stems != head
                && !patterns.iter().any(is_chained)
            {
                let global = Global {
                    ty: ty.to_owned(),
                    head: Some(head.to_owned()),
                    is_abstract: false,
                };
                patterns.push(Suffixed {
                    stems: stems.to_owned(),
                    suffix: suffix.to_owned(),
                    global,
                    except,
                });
            }
        }
        let covered: BTreeSet<String> = patterns
            .iter()
            .flat_map(|pattern| pattern.names(self))
            .collect();
        let listed = self
            .elements
            .iter()
            .filter(|(name, _)| !covered.contains(*name));
        (patterns, listed.collect())
    }

    /// By the stems' head, the suffix, and the type and the head of the element with it.
    fn suffixed_stems(&self) -> BTreeMap<[&str; 4], BTreeSet<&str>> {
        let mut found: BTreeMap<[&str; 4], BTreeSet<&str>> = BTreeMap::new();
        for (name, global) in &self.elements {
            let is_plain =
                !global.is_abstract && !self.rules.contains_key(&(String::new(), name.clone()));
            let Some(head) = global.head.as_ref().filter(|_| is_plain) else {
                continue;
            };
            for (place, _) in name.match_indices(char::is_uppercase) {
                let (stem, suffix) = name.split_at(place);
                if let Some(stems) = self.elements.get(stem).and_then(|own| own.head.as_ref()) {
                    found
                        .entry([stems, suffix, &global.ty, head])
                        .or_default()
                        .insert(stem);
                }
            }
        }
        found
    }
}
