//! Lowers the elements that share one struct, and whose name says what kind of thing each is. Each
//! distinct XSD type among them adds a shape of that struct, so a field that only some of them have
//! becomes optional.

use super::from_xsd::Builder;
use super::shape::{KIND_KEY, Kind, Part, SHARED, Shape, Target, Value};
use super::xsd_slots::{Filler, Slot, slots};
use crate::ir::{Form, Position, Scalar, Source};
use crate::model::MANY;
use crate::model::schema::{Content, Term};
use crate::overlay::Kinds;

/// The depth to which types are compared. No two such elements differ only below this depth.
const DEEPEST_DIFFERENCE: usize = 2;

impl Builder<'_> {
    /// Returns the part for a slot, if the overlay says that the slot's elements are kinds of one
    /// struct.
    pub fn part_with_kinds(&mut self, slot: &Slot) -> Option<Part> {
        let all = &self.context.overlay.kinds;
        let (Filler::Element(name, _) | Filler::Group(Some(name), _)) = &slot.filler else {
            return None;
        };
        let form = Form::new(Position::Element, "");
        if let Filler::Element(_, ty) = &slot.filler
            && let Some(kinds) = all.iter().find(|kinds| kinds.wrappers.contains(name))
            && let Content::Elements { particle, .. } = self.schema.content(ty)
        {
            let inner = slots(self.schema, &particle);
            let value = self.kinds(kinds, Slot::merged(&inner, 0).elements());
            let form = Form {
                wrapper: Some(name.clone()),
                ..form
            };
            return Some(Part {
                min: slot.min,
                max: MANY,
                is_filled: inner.iter().any(|member| member.min > 0),
                prose_keys: self.prose_keys(ty, name),
                ..Part::new(self.key(name), form, value, self.release)
            });
        }
        let kinds = all.iter().find(|kinds| kinds.heads.contains(name))?;
        let value = self.kinds(kinds, slot.elements());
        Some(Part {
            min: slot.min,
            max: slot.max,
            ..Part::new(self.key(name), form, value, self.release)
        })
    }

    /// Adds a shape for each distinct type of the elements, and returns a value with the first of
    /// those shapes.
    fn kinds(&mut self, kinds: &Kinds, elements: Vec<(String, String)>) -> Value {
        let name = format!("{SHARED}{}", kinds.name);
        let kind = match &kinds.kind {
            Some(kind) => self.kind_enumeration(kind, &elements),
            None => Scalar::Text.into(),
        };
        let mut first: Option<usize> = None;
        for (element, ty) in &elements {
            let (index, is_new) = self.shape(
                Kind::Record,
                &format!("{name} {}", self.outline(ty, 0)),
                None,
            );
            if is_new {
                let mut shape = self.describe(
                    Shape::new(Kind::Record, Source::Xsd, &name, self.release),
                    ty,
                    element,
                );
                let form = Form::new(Position::Name, "");
                shape.parts.insert(
                    0,
                    Part::new(KIND_KEY.to_owned(), form, kind.clone(), self.release),
                );
                self.shapes.0[index] = shape;
            }
            self.shapes.0[index].kinds.push(element.clone());
            first.get_or_insert(index);
        }
        first.map_or(Scalar::Element.into(), |shape| Target::Shape(shape).into())
    }

    fn kind_enumeration(&mut self, name: &str, elements: &[(String, String)]) -> Value {
        let (index, _) = self.shape(Kind::Enumeration, &format!("{SHARED}{name}"), None);
        let literals = &mut self.shapes.0[index].parts;
        for (element, _) in elements {
            let vendors = self.schema.vendors_element(element);
            let text = vendors.as_ref().map_or(element, |name| &name.text);
            if literals.iter().all(|known| known.key != *text) {
                literals.push(Part {
                    prose_keys: vec![format!("<{element}>")],
                    namespace: vendors.as_ref().map(|name| name.namespace.clone()),
                    ..Part::literal(name, text, self.release)
                });
            }
        }
        Target::Shape(index).into()
    }

    /// Returns a text that lists the attributes and the children of a type. Types with equal
    /// outlines need only one shape.
    fn outline(&self, ty: &str, depth: usize) -> String {
        let attributes = self.schema.attributes(ty).into_iter();
        let mut words: Vec<String> = attributes
            .map(|attribute| format!("{}:{}:{:?}", attribute.name, attribute.ty, attribute.usage))
            .collect();
        if depth < DEEPEST_DIFFERENCE
            && let Content::Elements { particle, .. } = self.schema.content(ty)
        {
            for leaf in particle.leaves() {
                words.push(match &leaf.term {
                    Term::Element { name, ty } => {
                        format!("{name}({})", self.outline(ty, depth + 1))
                    }
                    other => format!("{other:?}"),
                });
            }
        }
        words.join(" ")
    }
}
