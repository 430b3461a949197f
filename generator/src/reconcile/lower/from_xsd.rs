//! Makes shapes from one release's XSD.

use std::collections::HashMap;

use super::shape::{Kind, Part, Shape, Shapes, TEXT_KEY, Target, Value, canonical, family, key_of};
use super::xsd_slots::{Filler, Slot, choices, slots};
use crate::ir::{Form, Position, Scalar, Source};
use crate::model::schema::{
    ANY_TYPE, Attribute, Content, OWN_NAMESPACE, Particle, Schema, Term, Use,
};
use crate::model::{MANY, ReleaseSet};
use crate::reconcile::context::Context;

/// Adds the shapes of the schema, and returns the index of the root element's shape.
pub fn add(
    schema: &Schema,
    release: ReleaseSet,
    context: Context<'_>,
    shapes: &mut Shapes,
) -> usize {
    let mut builder = Builder {
        schema,
        release,
        context,
        shapes,
        known: HashMap::new(),
        pending: Vec::new(),
    };
    let root = builder.record(&schema.elements[&schema.root].ty, &schema.root, None);
    while let Some((shape, ty, element)) = builder.pending.pop() {
        let mut described = builder.describe(builder.shapes.0[shape].clone(), &ty, &element);
        builder.add_subtypes(&mut described, &element);
        builder.shapes.0[shape] = described;
    }
    root
}

pub struct Builder<'a> {
    pub schema: &'a Schema,
    pub release: ReleaseSet,
    pub context: Context<'a>,
    pub shapes: &'a mut Shapes,
    known: HashMap<(Kind, String, Option<usize>), usize>,
    /// The records that are still to be filled. Each has its shape's index, its XSD type and the
    /// element in which it was first met.
    pending: Vec<(usize, String, String)>,
}

/// The content of an element, apart from its attributes.
enum Body {
    Empty,
    Text(String),
    Markup,
    Children { particle: Particle, has_text: bool },
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl Builder<'_> {
    /// Finds or creates the shape with this name. Returns its index, and whether it was created.
    pub fn shape(&mut self, kind: Kind, name: &str, family: Option<usize>) -> (usize, bool) {
        let next = self.shapes.0.len();
        let index = *self
            .known
            .entry((kind, name.to_owned(), family))
            .or_insert(next);
        if index == next {
            self.shapes.add(Shape {
                family,
                ..Shape::new(kind, Source::Xsd, name, self.release)
            });
        }
        (index, index == next)
    }

    pub fn record(&mut self, ty: &str, element: &str, family: Option<usize>) -> usize {
        let (index, is_new) = self.shape(Kind::Record, ty, family);
        if is_new {
            self.pending
                .push((index, ty.to_owned(), element.to_owned()));
        }
        index
    }

    fn is_official(&self, name: &str) -> bool {
        !name.contains(':')
            && self
                .schema
                .namespace
                .starts_with(&self.context.overlay.document.namespace)
    }

    pub fn key(&self, name: &str) -> String {
        key_of(local(canonical(self.context.overlay, name)))
    }

    fn body(&self, ty: &str) -> Body {
        match self.schema.content(ty) {
            _ if ty == ANY_TYPE => Body::Markup,
            Content::Empty => Body::Empty,
            Content::Text(text) => Body::Text(text),
            Content::Elements { particle, is_mixed } => {
                let leaves = particle.leaves();
                let document = &self.context.overlay.document;
                let is_in = |names: &[String]| names.iter().any(|name| name == ty || name == "*");
                let has_text = is_mixed && !is_in(&document.element_only);
                if leaves.is_empty() {
                    Body::Text("xs:string".to_owned())
                } else if leaves.iter().all(|leaf| matches!(leaf.term, Term::Any(_)))
                    || (has_text && !is_in(&document.unmixed))
                {
                    Body::Markup
                } else {
                    Body::Children { particle, has_text }
                }
            }
        }
    }

    fn has_any_attribute(&self, ty: &str) -> bool {
        self.schema
            .lineage(ty)
            .any(|complex| complex.any_attribute.is_some())
    }

    fn element_value(&mut self, name: &str, ty: &str) -> Value {
        let is_bare = self
            .schema
            .lineage(ty)
            .all(|complex| complex.attributes.is_empty())
            && !self.has_any_attribute(ty);
        match self.body(ty) {
            _ if ty == ANY_TYPE => Scalar::Element.into(),
            Body::Text(text) if is_bare => self.simple_value(&text, self.is_official(name)),
            Body::Markup if is_bare => Scalar::Markup.into(),
            _ => Target::Shape(self.record(ty, name, None)).into(),
        }
    }

    pub fn prose_keys(&self, ty: &str, name: &str) -> Vec<String> {
        self.schema
            .with_bases(ty)
            .map(|owner| format!("{owner}.{name}"))
            .chain([format!("<{name}>")])
            .collect()
    }

    fn attribute(&mut self, owner: &str, attribute: &Attribute) -> Part {
        let value = self.simple_value(
            &attribute.ty,
            self.is_official(owner) || self.is_official(&attribute.ty),
        );
        let key = key_of(canonical(self.context.overlay, &attribute.name));
        let part = Part::new(
            key,
            Form::new(Position::Attribute, &attribute.name),
            value,
            self.release,
        );
        Part {
            min: (attribute.usage == Use::Required).into(),
            fixed: attribute.fixed.clone(),
            prose_keys: self.prose_keys(owner, &attribute.name),
            ..part
        }
    }

    fn text(&self, value: Value) -> Part {
        let is_neutral = value.list.is_some()
            || matches!(value.target, Target::Scalar(Scalar::Text | Scalar::Markup));
        Part {
            is_neutral,
            ..Part::new(
                TEXT_KEY.to_owned(),
                Form::new(Position::Text, ""),
                value,
                self.release,
            )
        }
    }

    /// Fills the empty `shape` with the attributes and the content of the type `ty`.
    pub fn describe(&mut self, mut shape: Shape, ty: &str, element: &str) -> Shape {
        let mut parts: Vec<Part> = self
            .schema
            .attributes(ty)
            .into_iter()
            .map(|attribute| self.attribute(ty, attribute))
            .collect();
        match self.body(ty) {
            Body::Empty => {}
            Body::Markup => parts.push(self.text(Scalar::Markup.into())),
            Body::Text(text) => {
                let value = self.simple_value(&text, self.is_official(ty));
                parts.push(self.text(value));
            }
            Body::Children { particle, has_text } => {
                if has_text {
                    parts.push(self.text(Scalar::Text.into()));
                }
                self.children(&mut shape, ty, element, &particle, &mut parts);
            }
        }
        shape.has_any_attribute = self.has_any_attribute(ty);
        shape.set_fields(parts);
        shape
    }

    fn children(
        &mut self,
        shape: &mut Shape,
        ty: &str,
        element: &str,
        particle: &Particle,
        parts: &mut Vec<Part>,
    ) {
        let mut extensions_before: Option<usize> = None;
        for (rank, slot) in (1..).zip(self.spread(slots(self.schema, particle))) {
            let first = parts.len();
            let shared = self.part_with_kinds(&slot);
            match (&slot.filler, self.wrapped(&slot)) {
                _ if shared.is_some() => parts.extend(shared),
                (Filler::Wildcard, _) => extensions_before = Some(first),
                (Filler::Element(wrapper, wrapper_type), Some(inner)) => {
                    let part = self.slot(
                        wrapper_type,
                        &inner,
                        family(self.context.overlay, element, wrapper),
                    );
                    parts.push(Part {
                        key: self.key(wrapper),
                        form: Form {
                            wrapper: Some(wrapper.clone()),
                            ..part.form
                        },
                        min: slot.min.min(1) * inner.min.max(1),
                        is_filled: inner.min > 0,
                        prose_keys: self.prose_keys(ty, wrapper),
                        ..part
                    });
                    for attribute in self.schema.attributes(wrapper_type) {
                        parts.push(
                            self.attribute(wrapper_type, attribute)
                                .hoisted(wrapper, &self.key(wrapper)),
                        );
                    }
                }
                _ => parts.push(self.slot(ty, &slot, None)),
            }
            if slot.is_ordered
                && let Some(part) = parts.get_mut(first)
            {
                part.rank = rank;
            }
        }
        // The standard's own types keep foreign elements at one position, which every release
        // accepts.
        let is_official = self.is_official(ty);
        let after_vendors = self.add_vendors_elements(ty, element, parts);
        let choices = choices(particle, true, &|name| self.key(name));
        let admits_own = |leaf: &Particle| match &leaf.term {
            Term::Any(any) => any.admits(OWN_NAMESPACE) || any.admits(""),
            _ => false,
        };

        shape.has_any_element = particle.leaves().into_iter().any(admits_own);
        shape.extensions_before = after_vendors.or(extensions_before);
        shape.choices = choices;
        shape.scatters_extensions = particle.scatters_wildcards() && !is_official;
        // Each foreign element is then written before the child that it preceded, and the rest come last.
        if shape.scatters_extensions {
            shape.extensions_before = Some(parts.len());
        }
    }

    /// Replaces the slot of each group that the overlay lists under `spread` with a slot for each
    /// of the group's members.
    fn spread(&self, slots: Vec<Slot>) -> Vec<Slot> {
        let heads = &self.context.overlay.document.spread;
        let alone = |(name, ty): (String, String)| Slot {
            filler: Filler::Element(name, ty),
            min: 0,
            max: 1,
            is_ordered: false,
        };
        let spread = |slot: Slot| match &slot.filler {
            Filler::Group(Some(head), _) if heads.contains(head) => {
                slot.elements().into_iter().map(alone).collect()
            }
            _ => vec![slot],
        };
        slots.into_iter().flat_map(spread).collect()
    }

    /// Adds a part for each of the vendors' global elements, if the overlay makes `element` an
    /// extension point. Returns the index after the added parts.
    fn add_vendors_elements(
        &mut self,
        ty: &str,
        element: &str,
        parts: &mut Vec<Part>,
    ) -> Option<usize> {
        let before = self
            .context
            .overlay
            .document
            .extension_points
            .get(element)?;
        let at = parts
            .iter()
            .position(|part| part.form.outer_name() == before)
            .unwrap_or(parts.len());
        for name in self.schema.extensions.iter().rev() {
            let filler = Filler::Element(name.clone(), self.schema.elements[name].ty.clone());
            let slot = Slot {
                filler,
                min: 0,
                max: MANY,
                is_ordered: false,
            };
            parts.insert(at, self.slot(ty, &slot, None));
        }
        Some(at + self.schema.extensions.len())
    }

    /// Returns the slot of a list's members, if the element in `slot` is only a wrapper around that
    /// list.
    fn wrapped(&self, slot: &Slot) -> Option<Slot> {
        let Filler::Element(name, ty) = &slot.filler else {
            return None;
        };
        let Body::Children {
            particle,
            has_text: false,
        } = self.body(ty)
        else {
            return None;
        };
        let inner = self.spread(slots(self.schema, &particle));
        let has_attributes = !self.schema.attributes(ty).is_empty();
        if slot.max > 1
            || self.has_any_attribute(ty)
            || inner
                .iter()
                .any(|slot| slot.max < 2 || slot.filler == Filler::Wildcard)
        {
            return None;
        }
        let type_of = |slot: &Slot| {
            if let Filler::Element(_, ty) = &slot.filler {
                Some(ty.clone())
            } else {
                None
            }
        };
        let is_singular = |slot: &Slot| match &slot.filler {
            Filler::Element(member, _) => format!("{member}s") == *name,
            _ => false,
        };
        match &inner[..] {
            [only] if !has_attributes || is_singular(only) => Some(only.clone()),
            // The official XSDs sometimes write one list as a sequence of elements that all have
            // one type.
            [first, _, ..]
                if !has_attributes
                    && self.is_official(name)
                    && inner
                        .iter()
                        .all(|slot| type_of(slot).is_some() && type_of(slot) == type_of(first)) =>
            {
                Some(Slot::merged(&inner, first.min.min(1)))
            }
            _ => None,
        }
    }

    fn slot(&mut self, owner: &str, slot: &Slot, family: Option<usize>) -> Part {
        let (key, name, value) = match (&slot.filler, family) {
            (Filler::Element(name, ty), None) => {
                (self.key(name), name.as_str(), self.element_value(name, ty))
            }
            (Filler::Group(Some(head), _), _) => {
                (self.key(head), "", self.group(owner, head, slot, family))
            }
            _ => (
                "items".to_owned(),
                "",
                self.group(
                    owner,
                    &format!("{}Item", owner.strip_suffix("Type").unwrap_or(owner)),
                    slot,
                    family,
                ),
            ),
        };
        let part = Part::new(key, Form::new(Position::Element, name), value, self.release);
        let is_nillable =
            |(element, _): &(String, String)| self.schema.rule(owner, element).is_nillable;
        Part {
            min: slot.min,
            max: slot.max,
            is_nillable: slot.elements().iter().any(is_nillable),
            prose_keys: self.prose_keys(owner, name),
            ..part.under(self.schema.rule(owner, name))
        }
    }

    fn group(&mut self, owner: &str, name: &str, slot: &Slot, family: Option<usize>) -> Value {
        let elements = slot.elements();
        // Two choices in one type are two groups although they get the same name, so the members
        // are part of the key.
        let names: Vec<&str> = elements.iter().map(|(name, _)| name.as_str()).collect();
        let (index, is_new) =
            self.shape(Kind::Group, &format!("{name} {}", names.join(" ")), family);
        name.clone_into(&mut self.shapes.0[index].name);
        if !is_new {
            return Target::Shape(index).into();
        }
        for (element, ty) in &elements {
            let mut value = if family.is_some() {
                Target::Shape(self.record(ty, element, family)).into()
            } else {
                self.element_value(element, ty)
            };
            if value.list.take().is_some() {
                value = Value {
                    target: Target::Scalar(Scalar::Text),
                    list: None,
                    restriction: Some(ty.clone()),
                };
            }
            let attributes = self.schema.attributes(ty);
            let stated = |name: &str| {
                attributes
                    .iter()
                    .find(|attribute| attribute.name == name)
                    .and_then(|attribute| attribute.fixed.clone().or(attribute.default.clone()))
            };
            let part = Part::new(
                canonical(self.context.overlay, element).to_owned(),
                Form::new(Position::Element, element),
                value,
                self.release,
            );
            self.shapes.0[index].parts.push(Part {
                code: stated("code"),
                units: stated("units"),
                prose_keys: vec![format!("<{element}>"), ty.clone()],
                ..part.under(self.schema.rule(owner, element))
            });
        }
        Target::Shape(index).into()
    }
}
