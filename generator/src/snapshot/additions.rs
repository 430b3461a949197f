//! Writes and reads the elements of a snapshot that hold a model's [`Addition`]s.
//!
//! ```xml
//! <added release="2.6" class="OutOfRange Error"/>
//! <added release="2.6" class="Error" property="URI" primitive="string"/>
//! <added release="2.6" class="Error" deprecates="errorCode"/>
//! <added release="2.6" class="QueryParameter" property="name" literal="count"/>
//! ```

use xmltree::Element;

use crate::error::Result;
use crate::model::Addition;
use crate::model::additions::{Added, AddedProperty, AddedType};
use crate::model::design::Primitive;
use crate::tree::{ElementExt, Tree, element};

/// The name of the element.
pub const ADDED: &str = "added";

pub fn write(addition: &Addition) -> Element {
    let (release, lineage) = (addition.release.to_string(), addition.lineage.join(" "));
    let mut attributes: Vec<(&str, &str)> = vec![("release", &release), ("class", &lineage)];
    match &addition.thing {
        Added::Kind => {}
        Added::Deprecation(property) => attributes.push(("deprecates", property)),
        Added::Literal { property, text } => {
            attributes.extend([("property", property.as_str()), ("literal", text)]);
        }
        Added::Property(property) => {
            attributes.push(("property", &property.name));
            attributes.extend(
                property
                    .association
                    .as_deref()
                    .map(|name| ("association", name)),
            );
            attributes.push(match &property.ty {
                AddedType::Primitive(primitive) => ("primitive", primitive.name()),
                AddedType::Enumeration(name) => ("enumeration", name),
                AddedType::Class(name) => ("part", name),
            });
            attributes.extend(property.is_list.then_some(("list", "true")));
        }
    }
    element(ADDED, &attributes, [])
}

pub fn read(tree: &Tree, added: &Element) -> Result<Addition> {
    let get = |name: &str| added.get(name).map(str::to_owned);
    let thing = match (get("property"), get("literal")) {
        (None, _) => get("deprecates").map_or(Added::Kind, Added::Deprecation),
        (Some(property), Some(text)) => Added::Literal { property, text },
        (Some(name), None) => {
            let primitive = added.get("primitive").and_then(Primitive::from_name);
            let ty = primitive
                .map(AddedType::Primitive)
                .or(get("enumeration").map(AddedType::Enumeration))
                .or(get("part").map(AddedType::Class));
            let untyped = || tree.error(added, format!("the property `{name}` has no known type"));
            Added::Property(AddedProperty {
                ty: ty.ok_or_else(untyped)?,
                association: get("association"),
                is_list: added.is("list"),
                name,
            })
        }
    };
    let release = tree.require(added, "release")?.parse();
    let lineage = tree.require(added, "class")?.split(' ');
    Ok(Addition {
        release: release.map_err(|error| tree.error(added, error))?,
        lineage: lineage.map(str::to_owned).collect(),
        thing,
    })
}
