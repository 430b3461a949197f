//! Finds suffix patterns in a schema. For example, the Streams XSD has a `PositionTimeSeries` for
//! `Position`, and likewise for every other sample. One pattern replaces all those declarations.

use std::collections::{BTreeMap, BTreeSet};

use super::schema::{Global, Schema};

/// The fewest elements for which a pattern is made. Fewer are listed one by one.
const FEWEST: usize = 4;

/// A pattern: for each element that substitutes directly for `stems`, the schema has another
/// element with the same name and the `suffix`.
#[derive(Debug, Clone)]
pub struct Suffixed {
    pub stems: String,
    pub suffix: String,
    pub global: Global,
    /// The elements of `stems` that have no suffixed counterpart.
    pub except: Vec<String>,
}

impl Suffixed {
    /// Returns the names of the elements that the pattern stands for.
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
            .filter(move |(_, global)| global.head.as_deref() == Some(head));
        members.map(|(name, _)| name)
    }

    /// Returns the schema's patterns, and the global elements that no pattern stands for.
    pub fn patterns(&self) -> (Vec<Suffixed>, BTreeMap<&String, &Global>) {
        let mut patterns: Vec<Suffixed> = Vec::new();
        for ([stems, suffix, ty, head], having) in self.suffixed_stems() {
            let except: Vec<String> = self
                .members_of(stems)
                .filter(|stem| !having.contains(stem.as_str()))
                .cloned()
                .collect();
            // The elements that one pattern stands for must not be the stems of another pattern.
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

    /// Groups the stems that have a suffixed counterpart. The key is the stems' head, the suffix,
    /// and the counterpart's type and head.
    fn suffixed_stems(&self) -> BTreeMap<[&str; 4], BTreeSet<&str>> {
        let mut found: BTreeMap<[&str; 4], BTreeSet<&str>> = BTreeMap::new();
        for (name, global) in &self.elements {
            let is_plain =
                !global.is_abstract && !self.rules.contains_key(&(String::new(), name.clone()));
            let (Some(head), true) = (&global.head, is_plain) else {
                continue;
            };
            for (offset, _) in name.match_indices(char::is_uppercase) {
                let (stem, suffix) = name.split_at(offset);
                if let Some(stems) = self
                    .elements
                    .get(stem)
                    .and_then(|stem_element| stem_element.head.as_ref())
                {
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
