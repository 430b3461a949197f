//! Reads the classes of a SysML model that can be reached from the document class. Ids and package
//! names change between releases, so classes are found by following the structure.

pub mod additions;
pub mod catalog;
mod index;
mod root;
mod types;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use xmltree::Element;

use self::index::{Index, reference};
use self::root::find_root;
use super::prose;
use crate::error::Result;
use crate::model::design::{Association, Class, History, Property};
use crate::model::{Design, MANY, Prose, Release};
use crate::read::root::Root;
use crate::tree::{ElementExt, Tree};

/// The release that is assumed for a model that mentions no release. It is the last one whose model
/// mentions none.
const UNDATED_RELEASE: Release = Release::new(1, 8);

/// Reads the design of one document. The caller passes `releases` only for a snapshot, since a
/// snapshot lacks the parts from which an official model's releases are worked out.
pub fn read(
    tree: &Tree,
    root: Root<'_>,
    releases: Option<Vec<Release>>,
    prose: &mut Prose,
) -> Result<Design> {
    let index = Index::new(tree);
    let root = find_root(&index, root)?;
    let first = index.history(index.entries[root].element).introduced;
    let mut releases = releases.unwrap_or_else(|| {
        index
            .dated_releases()
            .into_iter()
            .filter(|release| Some(*release) >= first)
            .collect()
    });
    if releases.is_empty() {
        releases.push(UNDATED_RELEASE);
    }
    let direct = index.entries[root]
        .element
        .named("ownedAttribute")
        .filter_map(|property| index.find(reference(property, "type")?));
    let classes = direct
        .chain([root])
        .map(|entry| &index.entries[entry])
        .filter(|entry| entry.kind() == "Class");
    let scope = classes
        .map(|entry| entry.package.first().copied())
        .collect();
    let design = Design {
        root: index.entries[root].path(),
        releases,
        classes: BTreeMap::new(),
        enumerations: BTreeMap::new(),
    };
    let mut reader = Reader {
        index: &index,
        root,
        scope,
        design,
        prose,
        pending: vec![root],
        children: HashMap::new(),
        expanded: BTreeSet::new(),
    };
    reader.find_children();
    while let Some(class) = reader.pending.pop() {
        reader.class(class)?;
    }
    Ok(reader.design)
}

/// Returns the text of a comment or an expression. It is an attribute in some exports, and a child
/// in others.
fn body(element: &Element) -> Option<String> {
    element
        .get("body")
        .map(str::to_owned)
        .or_else(|| Some(element.named("body").next()?.get_text()?.into_owned()))
}

struct Reader<'a> {
    index: &'a Index<'a>,
    /// The entry of the document class.
    root: usize,
    /// The top-level packages of the document class and of its direct parts. Classes in other
    /// packages are treated as external.
    scope: BTreeSet<Option<&'a str>>,
    design: Design,
    prose: &'a mut Prose,
    pending: Vec<usize>,
    children: HashMap<usize, Vec<usize>>,
    /// The classes whose descendants have been read, or are waiting in `pending`.
    expanded: BTreeSet<usize>,
}

impl<'a> Reader<'a> {
    fn is_in_scope(&self, entry: usize) -> bool {
        let entry = &self.index.entries[entry];
        // The official model declares each organizer as an association class.
        let is_class = entry.kind() == "Class" || self.index.is_organizer(entry.element);
        is_class && self.scope.contains(&entry.package.first().copied())
    }

    fn find_children(&mut self) {
        for class in (0..self.index.entries.len())
            .filter(|entry| self.is_in_scope(*entry))
            .collect::<Vec<usize>>()
        {
            for general in self.index.entries[class].element.named("generalization") {
                if let Some(parent) =
                    reference(general, "general").and_then(|id| self.index.find(id))
                {
                    self.children.entry(parent).or_default().push(class);
                }
            }
        }
    }

    /// Returns the parents for which `is_wanted` holds. That leaves out the glossary's classes of
    /// the same name.
    fn parents(&self, entry: usize, is_wanted: &dyn Fn(usize) -> bool) -> Result<Vec<usize>> {
        let mut parents: Vec<usize> = Vec::new();
        for general in self.index.entries[entry].element.named("generalization") {
            let parent = self.index.follow(general, "general")?;
            parents.extend(parent.filter(|parent| is_wanted(*parent)));
        }
        Ok(parents)
    }

    /// Returns the entry and all its ancestors, each once, nearest first.
    fn lineage(&self, entry: usize, is_wanted: &dyn Fn(usize) -> bool) -> Result<Vec<usize>> {
        let mut lineage = vec![entry];
        let mut next = 0;
        while let Some(&heir) = lineage.get(next) {
            for parent in self.parents(heir, is_wanted)? {
                if parent == entry {
                    let owner = &self.index.entries[entry];
                    let cause = format!("`{}` inherits from itself", owner.name());
                    return Err(self.index.tree.error(owner.element, cause));
                } else if !lineage.contains(&parent) {
                    lineage.push(parent);
                }
            }
            next += 1;
        }
        Ok(lineage)
    }

    /// Chooses the one parent that a class may replace in a document. That is a parent which is the
    /// type of some property, or which descends from such a type. If there is none, it is the first
    /// parent.
    fn main_parent(&self, entry: usize) -> Result<Option<usize>> {
        let parents = self.parents(entry, &|parent| self.is_in_scope(parent))?;
        let typed = parents.iter().find(|parent| self.expanded.contains(parent));
        Ok(typed.or(parents.first()).copied())
    }

    /// Returns the ancestors of `entry` that it does not inherit through `parent`, oldest first.
    fn other_ancestors(
        &self,
        entry: usize,
        parent: Option<usize>,
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> Result<Vec<usize>> {
        let inherited = match parent {
            Some(parent) => self.lineage(parent, is_wanted)?,
            None => Vec::new(),
        };
        let ancestors = self.lineage(entry, is_wanted)?.into_iter().skip(1).rev();
        Ok(ancestors
            .filter(|ancestor| !inherited.contains(ancestor))
            .collect())
    }

    /// Returns the package of an entry. A data type is put in the package of the document class,
    /// because a snapshot would otherwise treat it as external.
    fn package_of(&self, entry: usize) -> &'a [&'a str] {
        let home = if self.is_in_scope(entry) {
            entry
        } else {
            self.root
        };
        &self.index.entries[home].package
    }

    fn path_of(&self, entry: usize) -> String {
        [self.package_of(entry), &[self.index.entries[entry].name()]]
            .concat()
            .join("/")
    }

    fn note_prose(&mut self, key: String, element: &Element) {
        let body = element.named("ownedComment").next().and_then(body);
        self.prose.extend(
            body.and_then(|body| prose::clean(&body))
                .map(|text| (key, text)),
        );
    }

    /// Returns the element's history. The release of introduction is dropped if it is no later than
    /// the owner's.
    fn history(&self, element: &Element, owner: Option<Release>) -> History {
        let history = self.index.history(element);
        History {
            introduced: history.introduced.filter(|introduced| {
                *introduced > self.design.releases[0] && Some(*introduced) > owner
            }),
            ..history
        }
    }

    /// Reads a class, or a data type with properties. Properties that it inherits from other
    /// ancestors than its main parent are copied into it.
    fn class(&mut self, entry: usize) -> Result<()> {
        let index = self.index;
        let source = &index.entries[entry];
        let path = self.path_of(entry);
        if self.design.classes.contains_key(&path) {
            return Ok(());
        }
        let parent = self.main_parent(entry)?;
        let is_wanted =
            |other: usize| self.is_in_scope(other) || index.entries[other].kind() == "DataType";
        let others = self.other_ancestors(entry, parent, &is_wanted)?;
        self.pending.extend(parent);
        let history = self.history(source.element, None);
        self.note_prose(source.name().to_owned(), source.element);
        let mut properties: Vec<Property> = Vec::new();
        for owner in others.into_iter().chain([entry]) {
            let declared = self.properties(
                index.entries[owner].element,
                source.name(),
                history.introduced,
                true,
            )?;
            properties.retain(|earlier| declared.iter().all(|later| later.name != earlier.name));
            properties.extend(declared);
        }
        let class = Class {
            name: source.name().to_owned(),
            package: self
                .package_of(entry)
                .iter()
                .map(|name| (*name).to_owned())
                .collect(),
            parent: parent.map(|parent| self.path_of(parent)),
            is_abstract: source.element.is("isAbstract"),
            is_organizer: index.is_organizer(source.element),
            history,
            properties,
        };
        self.design.classes.insert(path, class);
        Ok(())
    }

    /// Reads the properties that have a name. Those without a name are the far ends of
    /// associations.
    fn properties(
        &mut self,
        owner: &'a Element,
        owner_name: &str,
        since: Option<Release>,
        may_associate: bool,
    ) -> Result<Vec<Property>> {
        let index = self.index;
        let mut properties = Vec::new();
        for element in owner.named("ownedAttribute") {
            let Some(name) = element
                .get("name")
                .map(str::trim)
                .filter(|name| !name.is_empty())
            else {
                continue;
            };
            let association = match index
                .follow(element, "association")?
                .map(|entry| &index.entries[entry])
            {
                Some(association) if may_associate => Some(Association {
                    name: association.name().to_owned(),
                    properties: self.properties(association.element, owner_name, since, false)?,
                }),
                _ => None,
            };
            let written = association
                .as_ref()
                .map_or(name, |association| &association.name);
            self.note_prose(format!("{owner_name}.{written}"), element);
            let default = self.default(element)?;
            properties.push(Property {
                name: name.to_owned(),
                ty: self.property_type(element)?,
                lower: self.bound(element, "lowerValue")?,
                upper: self.bound(element, "upperValue")?,
                default,
                association,
                history: self.history(element, since),
            });
        }
        Ok(properties)
    }

    /// Reads a property's default, which may be a literal, a text or an expression.
    fn default(&self, property: &Element) -> Result<Option<String>> {
        let Some(default) = property.named("defaultValue").next() else {
            return Ok(None);
        };
        let literal = self
            .index
            .follow(default, "instance")?
            .map(|literal| self.index.entries[literal].name());
        Ok(literal
            .or(default.get("value"))
            .map(str::to_owned)
            .or_else(|| body(default)))
    }

    /// Reads a lower or upper bound. An absent bound is 1, and a bound without a value is 0. Some
    /// exports put the bound inside an extension.
    fn bound(&self, property: &Element, name: &str) -> Result<u32> {
        let extended = property
            .named("Extension")
            .flat_map(|extension| extension.named("modelExtension"));
        let Some(bound) = [property]
            .into_iter()
            .chain(extended)
            .find_map(|owner| owner.named(name).next())
        else {
            return Ok(1);
        };
        match bound.get("value").map_or("0", str::trim) {
            "*" | "-1" => Ok(MANY),
            text => text.parse().map_err(|_| {
                self.index.tree.error(
                    bound,
                    format!("the {name} `{text}` is neither a number nor `*`"),
                )
            }),
        }
    }
}
