//! Writes the SysML part of a snapshot. Its ids are made from names, so that they are readable and
//! stable.

use std::collections::{BTreeMap, BTreeSet};

use heck::ToUpperCamelCase;
use xmltree::Element;

use crate::model::design::{History, Primitive, Property, Type};
use crate::model::{self, Design};
use crate::tree::element;

const TYPES_PACKAGE: &str = "Data types";
const EXTERNAL_PACKAGE: &str = "External classes";

#[derive(Default)]
struct Package {
    members: Vec<Element>,
    packages: BTreeMap<String, Package>,
}

#[derive(Default)]
struct Writer {
    class_ids: BTreeMap<String, String>,
    primitives: BTreeSet<Primitive>,
    externals: BTreeSet<String>,
    stereotypes: Vec<Element>,
}

/// Returns the model's packages, and the stereotypes that are written beside the model.
pub fn write(design: &Design) -> (Vec<Element>, Vec<Element>) {
    let mut writer = Writer::default();
    let mut top = Package::default();
    for (path, class) in &design.classes {
        let is_unique = design
            .classes
            .values()
            .filter(|other| other.name == class.name)
            .count()
            == 1;
        let id = if is_unique {
            // The dot becomes an underscore. If it were dropped, the subtype `A.B` would have the
            // id of the type `AB`.
            class
                .name
                .split('.')
                .map(str::to_upper_camel_case)
                .collect::<Vec<String>>()
                .join("_")
        } else {
            path.split('/')
                .map(str::to_upper_camel_case)
                .collect::<Vec<String>>()
                .join(".")
        };
        writer.class_ids.insert(path.clone(), id);
    }
    for (path, class) in &design.classes {
        let id = writer.class_ids[path].clone();
        let mut associations = Vec::new();
        writer.history(&id, class.history);
        if class.is_organizer {
            writer
                .stereotypes
                .push(element("history:organizer", &[("base_Element", &id)], []));
        }
        let parent = class
            .parent
            .as_ref()
            .map(|parent| generalization(&writer.class_ids[parent]));
        let properties: Vec<Element> = class
            .properties
            .iter()
            .map(|property| writer.property(&id, property, &mut associations))
            .collect();
        let mut written = member(
            "Class",
            &id,
            &class.name,
            parent.into_iter().chain(properties),
        );
        if class.is_abstract {
            written
                .attributes
                .insert("isAbstract".to_owned(), "true".to_owned());
        }
        let package = class.package.iter().fold(&mut top, |package, name| {
            package.packages.entry(name.clone()).or_default()
        });
        package
            .members
            .extend([written].into_iter().chain(associations));
    }
    let mut types: Vec<Element> = writer
        .primitives
        .iter()
        .map(|primitive| member("DataType", &type_id(primitive.name()), primitive.name(), []))
        .collect();
    for (name, enumeration) in &design.enumerations {
        let id = type_id(name);
        if enumeration.is_extensible {
            writer.stereotypes.push(element(
                "history:extensible",
                &[("base_Enumeration", &id)],
                [],
            ));
        }
        let mut children: Vec<Element> = enumeration
            .parent
            .iter()
            .map(|parent| generalization(&type_id(parent)))
            .collect();
        for (text, history) in &enumeration.literals {
            let literal_id = format!(
                "{id}.{}",
                text.replace('/', "-")
                    .replace(|c: char| !c.is_alphanumeric() && !"_-".contains(c), ".")
            );
            writer.history(&literal_id, *history);
            children.push(element(
                "ownedLiteral",
                &[("xmi:id", &literal_id), ("name", text)],
                [],
            ));
        }
        types.push(member("Enumeration", &id, name, children));
    }
    top.packages
        .entry(TYPES_PACKAGE.to_owned())
        .or_default()
        .members
        .extend(types);
    top.packages
        .entry(EXTERNAL_PACKAGE.to_owned())
        .or_default()
        .members
        .extend(
            writer
                .externals
                .iter()
                .map(|name| member("Class", &external_id(name), name, [])),
        );
    (top.into_elements("package"), writer.stereotypes)
}

fn type_id(name: &str) -> String {
    format!("type.{}", name.replace(' ', "_"))
}

fn external_id(name: &str) -> String {
    format!("external.{}", name.replace(' ', "_"))
}

fn member(
    kind: &str,
    id: &str,
    name: &str,
    children: impl IntoIterator<Item = Element>,
) -> Element {
    element(
        "packagedElement",
        &[
            ("xmi:type", &format!("uml:{kind}")),
            ("xmi:id", id),
            ("name", name),
        ],
        children,
    )
}

fn generalization(parent: &str) -> Element {
    element("generalization", &[("general", parent)], [])
}

impl Package {
    fn into_elements(self, id: &str) -> Vec<Element> {
        let packages = self.packages.into_iter().map(|(name, package)| {
            let id = format!("{id}.{}", name.to_upper_camel_case());
            member("Package", &id, &name, package.into_elements(&id))
        });
        self.members.into_iter().chain(packages).collect()
    }
}

impl Writer {
    fn history(&mut self, id: &str, history: History) {
        if history != History::default() {
            let mut stereotype = element("history:normative", &[("base_Element", id)], []);
            let tags = [
                ("introduced", history.introduced),
                ("deprecated", history.deprecated),
            ];
            stereotype.attributes.extend(
                tags.into_iter()
                    .filter_map(|(name, release)| Some((name.to_owned(), release?.to_string()))),
            );
            self.stereotypes.push(stereotype);
        }
    }

    fn property(
        &mut self,
        owner: &str,
        property: &Property,
        associations: &mut Vec<Element>,
    ) -> Element {
        let id = format!("{owner}.{}", property.name.replace([':', ' '], "_"));
        self.history(&id, property.history);
        let ty = match &property.ty {
            Type::Class(path) => self.class_ids[path].clone(),
            Type::Enumeration(name) => type_id(name),
            Type::Primitive(primitive) => {
                self.primitives.insert(*primitive);
                type_id(primitive.name())
            }
            Type::External(name) => {
                self.externals.insert(name.clone());
                external_id(name)
            }
        };
        let bound = |value: u32| (value != 1).then(|| model::bound(value));
        let values = [
            ("lowerValue", bound(property.lower)),
            ("upperValue", bound(property.upper)),
            ("defaultValue", property.default.clone()),
        ];
        let children = values
            .into_iter()
            .filter_map(|(name, value)| Some(element(name, &[("value", &value?)], [])));
        let mut written = element(
            "ownedAttribute",
            &[("xmi:id", &id), ("name", &property.name), ("type", &ty)],
            children,
        );
        if let Some(association) = &property.association {
            let id = format!("{id}.association");
            let properties: Vec<Element> = association
                .properties
                .iter()
                .map(|property| self.property(&id, property, associations))
                .collect();
            associations.push(member(
                if properties.is_empty() {
                    "Association"
                } else {
                    "AssociationClass"
                },
                &id,
                &association.name,
                properties,
            ));
            written.attributes.insert("association".to_owned(), id);
        }
        written
    }
}
