//! Reads the type of a property.

use xmltree::Element;

use super::Reader;
use crate::error::Result;
use crate::model::design::{Enumeration, Primitive, Type};
use crate::tree::ElementExt;

impl<'a> Reader<'a> {
    pub(super) fn property_type(&mut self, property: &Element) -> Result<Type> {
        let Some(target) = self.index.follow(property, "type")? else {
            return self.library_type(property, "type").map(Type::Primitive);
        };
        let entry = &self.index.entries[target];
        match entry.kind() {
            "Class" if self.is_in_scope(target) => {
                let mut family = vec![target];
                while let Some(class) = family.pop() {
                    if self.expanded.insert(class) {
                        self.pending.push(class);
                        family.extend(self.children.get(&class).into_iter().flatten());
                    }
                }
                Ok(Type::Class(entry.path()))
            }
            "Class" => Ok(Type::External(entry.name().to_owned())),
            "Enumeration" => self.enumeration(target).map(Type::Enumeration),
            "DataType" | "PrimitiveType" => self.primitive(target).map(Type::Primitive),
            other => Err(self.index.tree.error(
                property,
                format!("a property whose type is a `{other}` is not supported"),
            )),
        }
    }

    /// A type of UML's or SysML's library, which `element` names by a link. With no link, text.
    fn library_type(&self, element: &Element, name: &str) -> Result<Primitive> {
        let Some((link, href)) = element
            .named(name)
            .find_map(|link| Some((link, link.get("href")?)))
        else {
            return Ok(Primitive::String);
        };
        let paths = link
            .named("Extension")
            .flat_map(|extension| extension.named("referenceExtension"))
            .filter_map(|extension| extension.get("referentPath"));
        let mut words = paths
            .chain([href])
            .flat_map(|text| text.rsplit(|c: char| !c.is_ascii_alphanumeric()));
        words.find_map(Primitive::from_name).ok_or_else(|| {
            self.index.tree.error(
                link,
                format!("the type `{href}` is in another file, which is not supported"),
            )
        })
    }

    fn primitive(&self, entry: usize) -> Result<Primitive> {
        let lineage = self.lineage(entry, |_| true)?;
        let oldest = self.index.entries[lineage[lineage.len() - 1]].element;
        match (
            lineage
                .iter()
                .find_map(|entry| Primitive::from_name(self.index.entries[*entry].name())),
            oldest.named("generalization").next(),
        ) {
            (Some(primitive), _) => Ok(primitive),
            (None, Some(general)) => self.library_type(general, "general"),
            (None, None) if oldest.named("ownedAttribute").next().is_some() => Err(self
                .index
                .tree
                .error(oldest, "a data type with properties is not supported")),
            (None, None) => Ok(Primitive::String),
        }
    }

    fn enumeration(&mut self, entry: usize) -> Result<String> {
        let index = self.index;
        let lineage = self.lineage(entry, |parent| {
            index.entries[parent].kind() == "Enumeration"
        })?;
        for (position, source) in lineage
            .iter()
            .map(|entry| &index.entries[*entry])
            .enumerate()
        {
            if self.design.enumerations.contains_key(source.name()) {
                break;
            }
            self.note_prose(source.name().to_owned(), source.element);
            let mut literals = Vec::new();
            for literal in source.element.named("ownedLiteral") {
                let text = index.tree.require(literal, "name")?.trim();
                self.note_prose(format!("{}.{text}", source.name()), literal);
                literals.push((text.to_owned(), self.history(literal, None)));
            }
            let parent = lineage
                .get(position + 1)
                .map(|parent| index.entries[*parent].name().to_owned())
                .filter(|parent| parent != source.name());
            let is_extensible = index.stereotype(source.element, "extensible").is_some();
            self.design.enumerations.insert(
                source.name().to_owned(),
                Enumeration {
                    parent,
                    is_extensible,
                    literals,
                },
            );
        }
        Ok(index.entries[entry].name().to_owned())
    }
}
