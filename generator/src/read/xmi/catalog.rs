//! Reads the SysML classes that the table of data item types is made from. They are the descendants
//! of a few base classes, and their properties' defaults carry the facts.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Reader;
use super::index::Index;
use crate::error::Result;
use crate::model::design::{Class, Property, Type};
use crate::model::{Design, Prose, Release};
use crate::overlay::Catalog;
use crate::tree::{ElementExt, Tree};

const PACKAGE: &str = "Catalog";

/// The properties that are read. The others repeat what the XSDs say, or are unreliable.
const PROPERTIES: [&str; 3] = ["result", "units", "subType"];

/// Reads the catalog of types. The caller passes `releases` only for a snapshot. The result is
/// `None` if the model has none of the classes, or mentions no release.
pub fn read(
    tree: &Tree,
    catalog: &Catalog,
    releases: Option<Vec<Release>>,
    prose: &mut Prose,
) -> Result<Option<Design>> {
    let index = Index::new(tree);
    let is_snapshot = releases.is_some();
    let releases = releases.unwrap_or_else(|| index.dated_releases());
    if releases.is_empty() {
        return Ok(None);
    }
    let mut reader = Reader {
        index: &index,
        root: 0,
        scope: index
            .entries
            .iter()
            .map(|entry| entry.package.first().copied())
            .collect(),
        design: Design {
            releases,
            root: String::new(),
            classes: BTreeMap::new(),
            enumerations: BTreeMap::new(),
        },
        prose,
        pending: Vec::new(),
        children: HashMap::new(),
        expanded: BTreeSet::new(),
    };
    reader.find_children();
    for name in catalog.categories.iter().chain(catalog.kinds.values()) {
        if let Some(base) = reader.base_called(name) {
            reader.family(base, name, None, is_snapshot)?;
        }
    }
    for (entry, candidate) in index.entries.iter().enumerate() {
        let mut wanted = catalog.enumerations.iter().chain(catalog.results.values());
        if candidate.kind() == "Enumeration" && wanted.any(|name| name == candidate.name()) {
            reader.enumeration(entry)?;
        }
    }
    Ok((!reader.design.classes.is_empty()).then_some(reader.design))
}

impl Reader<'_> {
    /// Finds the base class called `name`. Several classes have such a name: those in the glossary
    /// have no properties, and those in other parts of the standard have few children.
    fn base_called(&self, name: &str) -> Option<usize> {
        let entries = &self.index.entries;
        let candidates = self
            .children
            .iter()
            .filter(|(entry, _)| entries[**entry].name() == name);
        let has_properties = |entry: usize| {
            let mut properties = entries[entry].element.named("ownedAttribute");
            properties.any(|property| property.get("name").is_some())
        };
        let best = candidates
            .max_by_key(|(entry, children)| (has_properties(**entry), children.len(), **entry));
        best.map(|(entry, _)| *entry)
    }

    /// Reads a class and its descendants into a package that is named after their `base`.
    fn family(
        &mut self,
        entry: usize,
        base: &str,
        parent: Option<&str>,
        is_snapshot: bool,
    ) -> Result<()> {
        let index = self.index;
        let source = &index.entries[entry];
        let path = format!("{PACKAGE}/{base}/{}", source.name());
        // The model's examples also descend from its types. Unlike real types, they state no
        // release.
        let is_example = parent.is_some()
            && !is_snapshot
            && !source.name().contains('.')
            && index.history(source.element).introduced.is_none();
        if is_example || self.design.classes.contains_key(&path) {
            return Ok(());
        }
        self.note_prose(source.name().to_owned(), source.element);
        let class = Class {
            name: source.name().to_owned(),
            package: vec![PACKAGE.to_owned(), base.to_owned()],
            parent: parent.map(str::to_owned),
            is_abstract: source.element.is("isAbstract"),
            is_organizer: index.is_organizer(source.element),
            history: self.history(source.element, None),
            properties: if parent.is_some() {
                self.facts(entry)?
            } else {
                Vec::new()
            },
        };
        self.design.classes.insert(path.clone(), class);
        for child in self.children.get(&entry).cloned().unwrap_or_default() {
            self.family(child, base, Some(&path), is_snapshot)?;
        }
        Ok(())
    }

    /// Reads the type of a class's result, and those of its other properties that have a default.
    fn facts(&mut self, class: usize) -> Result<Vec<Property>> {
        let index = self.index;
        let mut facts: Vec<Property> = Vec::new();
        for element in index.entries[class].element.named("ownedAttribute") {
            let Some(name) = element.get("name").filter(|name| PROPERTIES.contains(name)) else {
                continue;
            };
            let is_result = name == PROPERTIES[0];
            let (default, declared) = (self.default(element)?, index.follow(element, "type")?);
            let (default, result_type) = if is_result {
                (None, declared)
            } else {
                (default, None)
            };
            let ty = match result_type {
                Some(entry) if index.entries[entry].kind() == "Enumeration" => {
                    Type::Enumeration(self.enumeration(entry)?)
                }
                Some(entry) => Type::External(index.entries[entry].name().to_owned()),
                None if default.is_some() => Type::External("string".to_owned()),
                None => continue,
            };
            facts.push(Property {
                name: name.to_owned(),
                ty,
                lower: 1,
                upper: 1,
                default,
                association: None,
                history: Default::default(),
            });
        }
        Ok(facts)
    }
}
