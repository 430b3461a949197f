//! Reads the type of a property.

use xmltree::Element;

use super::Reader;
use super::index::reference;
use crate::error::Result;
use crate::model::design::{Enumeration, History, Primitive, Type};
use crate::tree::ElementExt;

impl<'a> Reader<'a> {
    pub(super) fn property_type(&mut self, property: &Element) -> Result<Type> {
        let Some(target) = self.index.follow(property, "type")? else {
            return self.library_type(property, "type").map(Type::Primitive);
        };
        let entry = &self.index.entries[target];
        match entry.kind() {
            "Class" | "AssociationClass" if self.is_in_scope(target) => {
                let mut family = vec![target];
                while let Some(class) = family.pop() {
                    if self.expanded.insert(class) {
                        self.pending.push(class);
                        family.extend(self.children.get(&class).into_iter().flatten());
                    }
                }
                Ok(Type::Class(entry.path()))
            }
            "Class" | "AssociationClass" => Ok(Type::External(entry.name().to_owned())),
            "Enumeration" => self.enumeration(target).map(Type::Enumeration),
            "DataType" | "PrimitiveType" => self.data_type(target),
            other => Err(self.index.tree.error(
                property,
                format!("a property whose type is a `{other}` is not supported"),
            )),
        }
    }

    /// Reads a type from the library of UML or SysML, which `element` names by a link. Without a
    /// link, the type is text.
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

    /// Reads a data type. It becomes a primitive if it is one or derives from one. Otherwise it
    /// becomes a class if it has properties, and text if it has none.
    fn data_type(&mut self, entry: usize) -> Result<Type> {
        let index = self.index;
        let lineage = self.lineage(entry, &|_| true)?;
        let mut named = lineage.iter().map(|entry| index.entries[*entry].name());
        if let Some(primitive) = named.find_map(Primitive::from_name) {
            return Ok(Type::Primitive(primitive));
        }
        let children = |name: &'static str| {
            lineage
                .iter()
                .flat_map(move |entry| index.entries[*entry].element.named(name))
        };
        if let Some(link) =
            children("generalization").find(|general| reference(general, "general").is_none())
        {
            return self.library_type(link, "general").map(Type::Primitive);
        }
        if children("ownedAttribute").next().is_none() {
            return Ok(Type::Primitive(Primitive::String));
        }
        self.pending.push(entry);
        Ok(Type::Class(self.path_of(entry)))
    }

    /// Reads an enumeration and its chain of first parents, and returns its name. Literals that it
    /// inherits from other ancestors are copied into it.
    pub(super) fn enumeration(&mut self, entry: usize) -> Result<String> {
        let index = self.index;
        let is_wanted = |parent: usize| index.entries[parent].kind() == "Enumeration";
        let mut next = Some(entry);
        while let Some(entry) = next {
            let source = &index.entries[entry];
            if self.design.enumerations.contains_key(source.name()) {
                break;
            }
            next = self.parents(entry, &is_wanted)?.first().copied();
            self.note_prose(source.name().to_owned(), source.element);
            let mut literals: Vec<(String, History)> = Vec::new();
            for owner in self
                .other_ancestors(entry, next, &is_wanted)?
                .into_iter()
                .chain([entry])
            {
                for literal in index.entries[owner].element.named("ownedLiteral") {
                    let text = index.tree.require(literal, "name")?.trim();
                    self.note_prose(format!("{}.{text}", source.name()), literal);
                    literals.push((text.to_owned(), self.history(literal, None)));
                }
            }
            let parent = next
                .map(|parent| index.entries[parent].name())
                .filter(|parent| *parent != source.name());
            let is_extensible = index.stereotype(source.element, "extensible").is_some();
            let enumeration = Enumeration {
                parent: parent.map(str::to_owned),
                is_extensible,
                literals,
            };
            self.design
                .enumerations
                .insert(source.name().to_owned(), enumeration);
        }
        Ok(index.entries[entry].name().to_owned())
    }
}
