//! The data item types that the SysML model defines.

use std::collections::BTreeMap;

use super::spelling::type_of;
use crate::model::Design;
use crate::model::design::{Class, Type};
use crate::overlay::{Catalog, ValueKind};

pub struct Modelled<'a> {
    pub class: &'a Class,
    /// The name of the category class that the type descends from.
    pub category: &'a str,
    pub units: Option<&'a str>,
    /// The kind of value, or `None` if the type has the usual kind for its category.
    pub value: Option<ValueKind>,
    pub vocabulary: Option<&'a str>,
    /// The subtypes, each with its vocabulary if that differs from the type's.
    pub sub_types: BTreeMap<&'a str, Option<&'a str>>,
}

/// Returns the types by name. The name is derived from the class's name and not from its property
/// `type`, because the model gives five classes the `type` of another.
pub fn types<'a>(design: &'a Design, catalog: &'a Catalog) -> BTreeMap<String, Modelled<'a>> {
    let mut types: BTreeMap<String, Modelled<'a>> = BTreeMap::new();
    for (path, class) in &design.classes {
        let parent = class.parent.as_ref().map(|parent| &design.classes[parent]);
        let Some(base) =
            parent.filter(|base| base.parent.is_none() && catalog.categories.contains(&base.name))
        else {
            continue;
        };
        let type_vocabulary = vocabulary(class, catalog);
        let children = design
            .classes
            .values()
            .filter(|child| child.parent.as_ref() == Some(path));
        let sub_type = |child: &'a Class| {
            Some((
                default(child, "subType")?,
                vocabulary(child, catalog).filter(|name| Some(*name) != type_vocabulary),
            ))
        };
        let value = match result(class) {
            Some(Type::External(name)) => {
                Some(catalog.values.get(name).copied().unwrap_or(ValueKind::Text))
            }
            _ => None,
        };
        let modelled = Modelled {
            class,
            category: &base.name,
            units: default(class, "units"),
            value,
            vocabulary: type_vocabulary,
            sub_types: [class]
                .into_iter()
                .chain(children)
                .filter_map(sub_type)
                .collect(),
        };
        types.insert(type_of(&class.name, catalog), modelled);
    }
    types
}

fn default<'a>(class: &'a Class, name: &str) -> Option<&'a str> {
    class
        .properties
        .iter()
        .find(|property| property.name == name)?
        .default
        .as_deref()
}

fn result(class: &Class) -> Option<&Type> {
    Some(
        &class
            .properties
            .iter()
            .find(|property| property.name == "result")?
            .ty,
    )
}

fn vocabulary<'a>(class: &'a Class, catalog: &'a Catalog) -> Option<&'a str> {
    match (catalog.results.get(&class.name), result(class)?) {
        (Some(name), _) | (None, Type::Enumeration(name)) => Some(name),
        _ => None,
    }
}
