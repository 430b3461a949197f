//! Finds out what each release of a SysML model adds to one document.

use super::index::Index;
use crate::error::Result;
use crate::model::additions::{Added, AddedProperty, AddedType};
use crate::model::design::{Class, Property, Type};
use crate::model::{Addition, Design, Prose, Release};
use crate::read::root::Root;
use crate::tree::Tree;

/// Returns the model's own release, and what its releases add to the document whose class is called
/// `root`. The result is `None` if the model has no such class.
pub fn read(
    tree: &Tree,
    root: &str,
    prose: &mut Prose,
) -> Result<Option<(Release, Vec<Addition>)>> {
    if super::root::find_root(&Index::new(tree), Root::Named(root)).is_err() {
        return Ok(None);
    }
    let mut described = Prose::new();
    let design = super::read(tree, Root::Named(root), None, &mut described)?;
    let mut additions: Vec<Addition> = Vec::new();
    for path in design.classes.keys() {
        add_class(&design, path, &mut additions);
    }
    additions.sort();
    additions.dedup();
    for (key, text) in described {
        prose.entry(key).or_insert(text);
    }
    Ok(Some((design.release(), additions)))
}

/// Adds the class at `path`, its properties and their literals, as far as each is dated.
fn add_class(design: &Design, path: &str, additions: &mut Vec<Addition>) {
    let lineage: Vec<&Class> = design.lineage(path).map(|(_, class)| class).collect();
    let (class, ancestors) = (lineage[0], &lineage[1..]);
    let mut add = |release: Option<Release>, thing: Added| {
        additions.extend(release.map(|release| Addition {
            release,
            lineage: lineage.iter().map(|class| class.name.clone()).collect(),
            thing,
        }));
    };
    if !ancestors.is_empty() && !class.is_abstract {
        add(class.history.introduced, Added::Kind);
    }
    // A property that an ancestor has already only narrows that one, as a type of observation does
    // with `units`.
    let is_inherited = |property: &&Property| {
        let mut inherited = ancestors.iter().flat_map(|ancestor| &ancestor.properties);
        inherited.any(|other| other.name == property.name)
    };
    for property in class
        .properties
        .iter()
        .filter(|property| !is_inherited(property))
    {
        add(
            property.history.deprecated,
            Added::Deprecation(property.name.clone()),
        );
        let mut since = property.history.introduced.max(class.history.introduced);
        let ty = match &property.ty {
            Type::Primitive(primitive) => AddedType::Primitive(*primitive),
            Type::Enumeration(name) => {
                for (text, history) in &design.enumerations[name].literals {
                    let literal = Added::Literal {
                        property: property.name.clone(),
                        text: text.clone(),
                    };
                    add(since.max(history.introduced), literal);
                }
                AddedType::Enumeration(name.clone())
            }
            Type::Class(target) => {
                let target = &design.classes[target];
                since = since.max(target.history.introduced);
                AddedType::Class(target.name.clone())
            }
            // A link to another part of the standard is not written in this document.
            Type::External(_) => continue,
        };
        let added = AddedProperty {
            name: property.name.clone(),
            association: property.association_name().map(str::to_owned),
            ty,
            is_list: property.upper > 1,
        };
        add(since, Added::Property(added));
    }
}
