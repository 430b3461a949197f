//! An index of an XMI file, which finds elements by id and knows their packages and stereotypes.

use std::collections::HashMap;

use xmltree::Element;

use crate::error::Result;
use crate::model::Release;
use crate::model::design::History;
use crate::tree::{ElementExt, Tree};

pub struct Entry<'a> {
    pub element: &'a Element,
    pub package: Vec<&'a str>,
}

impl<'a> Entry<'a> {
    pub fn name(&self) -> &'a str {
        self.element.get("name").unwrap_or_default().trim()
    }

    pub fn kind(&self) -> &'a str {
        kind(self.element)
    }

    pub fn path(&self) -> String {
        self.package
            .iter()
            .copied()
            .chain([self.name()])
            .collect::<Vec<&str>>()
            .join("/")
    }
}

fn kind(element: &Element) -> &str {
    element
        .get("xmi:type")
        .map_or("", |kind| kind.rsplit(':').next().unwrap_or(kind))
}

pub struct Index<'a> {
    pub tree: &'a Tree,
    /// The indexed elements, in the order of the file.
    pub entries: Vec<Entry<'a>>,
    by_id: HashMap<&'a str, usize>,
    stereotypes: HashMap<&'a str, Vec<&'a Element>>,
}

/// Returns the id that `element` refers to under `name`. XMI may write that as an attribute or as a
/// child.
pub fn reference<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    element
        .get(name)
        .or_else(|| element.named(name).next()?.get("xmi:idref"))
}

impl<'a> Index<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let mut index = Self {
            tree,
            entries: Vec::new(),
            by_id: HashMap::new(),
            stereotypes: HashMap::new(),
        };
        for model in [&tree.root]
            .into_iter()
            .chain(tree.root.elements())
            .filter(|element| matches!(element.name.as_str(), "Model" | "Package"))
        {
            index.add_members(model, &[]);
        }
        for stereotype in tree.root.elements() {
            for (_, subject) in stereotype
                .plain_attributes()
                .filter(|(name, _)| name.starts_with("base_"))
            {
                index
                    .stereotypes
                    .entry(subject)
                    .or_default()
                    .push(stereotype);
            }
        }
        index
    }

    fn add_members(&mut self, owner: &'a Element, package: &[&'a str]) {
        for element in owner.elements().filter(|child| {
            matches!(
                child.name.as_str(),
                "packagedElement" | "nestedClassifier" | "ownedLiteral"
            )
        }) {
            if let Some(id) = element.get("xmi:id") {
                self.by_id.insert(id, self.entries.len());
                self.entries.push(Entry {
                    element,
                    package: package.to_vec(),
                });
            }
            match kind(element) {
                "Package" | "Profile" | "Model" => self.add_members(
                    element,
                    &[package, &[element.get("name").unwrap_or_default()]].concat(),
                ),
                _ => self.add_members(element, package),
            }
        }
    }

    /// Returns the entry that `element` refers to under `name`, if it has such a reference.
    pub fn follow(&self, element: &Element, name: &str) -> Result<Option<usize>> {
        let Some(id) = reference(element, name) else {
            return Ok(None);
        };
        let subject = element.get("name").unwrap_or(&element.name);
        let missing = || {
            self.tree.error(
                element,
                format!("the {name} of `{subject}` is `{id}`, which is not in the model"),
            )
        };
        self.find(id).map(Some).ok_or_else(missing)
    }

    pub fn find(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    pub fn stereotype(&self, element: &Element, name: &str) -> Option<&'a Element> {
        self.stereotypes
            .get(element.get("xmi:id")?)?
            .iter()
            .copied()
            .find(|stereotype| stereotype.name == name)
    }

    pub fn is_organizer(&self, element: &Element) -> bool {
        self.stereotype(element, "organizer").is_some()
    }

    pub fn history(&self, element: &Element) -> History {
        let tag = |stereotype: &str, name: &str| {
            self.stereotype(element, stereotype)?
                .get(name)?
                .trim()
                .parse()
                .ok()
        };
        History {
            introduced: tag("normative", "introduced"),
            deprecated: tag("normative", "deprecated").or_else(|| tag("deprecated", "version")),
        }
    }

    /// Returns every release in which the model says that something was introduced, oldest first.
    pub fn dated_releases(&self) -> Vec<Release> {
        let mut releases: Vec<Release> = self
            .tree
            .root
            .named("normative")
            .filter_map(|stereotype| stereotype.get("introduced")?.parse().ok())
            .collect();
        releases.sort();
        releases.dedup();
        releases
    }
}
