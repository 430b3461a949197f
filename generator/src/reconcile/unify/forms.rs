//! Resolves conflicts between parts that have the same key, but forms that no single Rust type can
//! have.

use std::collections::BTreeMap;

use crate::ir::{Form, Position, Scalar};
use crate::reconcile::lower::shape::{Kind, Part, Shape, Shapes, Target, key_of};

/// A reference to a part: the index of its shape, and its index within that shape.
#[derive(Clone, Copy)]
struct PartRef {
    owner: usize,
    index: usize,
}

/// Resolves one conflict, and returns false if there is none. After a change, the shapes must be
/// unified again.
pub fn settle_one(shapes: &mut Shapes, set_of: impl Fn(usize) -> usize) -> bool {
    let Some((nested, other)) = find_conflict(shapes, set_of) else {
        return false;
    };
    let nested_form = part(shapes, nested).form.clone();
    let other_form = part(shapes, other).form.clone();
    if other_form.position != Position::Element {
        set_apart(shapes, other);
    } else if other_form.wrapper == nested_form.wrapper {
        make_group_of_one(shapes, other);
    } else if other_form.wrapper.is_none() && nested_form.wrapper.as_ref() == Some(&other_form.name)
    {
        make_wrapper_a_record(shapes, nested, &other_form.name);
    } else {
        set_apart(shapes, other);
    }
    true
}

fn part(shapes: &Shapes, part_ref: PartRef) -> &Part {
    &shapes.0[part_ref.owner].parts[part_ref.index]
}

/// Finds a part whose value is a group or a record, and another part with the same key that cannot
/// have that type.
fn find_conflict(shapes: &Shapes, set_of: impl Fn(usize) -> usize) -> Option<(PartRef, PartRef)> {
    let mut by_key: BTreeMap<(usize, &str), Vec<PartRef>> = BTreeMap::new();
    for (owner, shape) in shapes
        .0
        .iter()
        .enumerate()
        .filter(|(_, shape)| shape.kind == Kind::Record)
    {
        for (index, part) in shape.parts.iter().enumerate() {
            by_key
                .entry((set_of(owner), &part.key))
                .or_default()
                .push(PartRef { owner, index });
        }
    }
    let target = |part_ref: &PartRef| {
        part(shapes, *part_ref)
            .target()
            .map(|target| &shapes.0[target])
    };
    let is =
        |part_ref: &PartRef, kind: Kind| target(part_ref).is_some_and(|shape| shape.kind == kind);
    let is_element =
        |part_ref: &PartRef| part(shapes, *part_ref).form.position == Position::Element;
    let conflict = |part_refs: &Vec<PartRef>| {
        let element_of = |kind: Kind| {
            part_refs
                .iter()
                .find(|part_ref| is(part_ref, kind) && is_element(part_ref))
        };
        if let Some(group) = element_of(Kind::Group) {
            // The members of a family of measurements share one struct, so no other element can
            // join them.
            let other = part_refs
                .iter()
                .find(|part_ref| !is(part_ref, Kind::Group))?;
            return target(group)?.family.is_none().then_some((*group, *other));
        }
        let other = part_refs
            .iter()
            .find(|part_ref| !is_element(part_ref) && !is(part_ref, Kind::Record))?;
        Some((*element_of(Kind::Record)?, *other))
    };
    by_key.values().find_map(conflict)
}

/// Handles a source that has one element where another source has a choice of elements. The element
/// becomes a group with one member, which then merges with that choice.
fn make_group_of_one(shapes: &mut Shapes, part_ref: PartRef) {
    let Part {
        form,
        mut value,
        releases,
        prose_keys,
        ..
    } = part(shapes, part_ref).clone();
    if value.list.is_some() {
        value = Scalar::Text.into();
    }
    let member = Part::new(
        form.name.clone(),
        Form::new(Position::Element, &form.name),
        value,
        releases,
    );
    let mut group = Shape::new(
        Kind::Group,
        shapes.0[part_ref.owner].source,
        &form.name,
        releases,
    );
    group.parts.push(Part {
        prose_keys,
        ..member
    });
    let group = shapes.add(group);
    let part = &mut shapes.0[part_ref.owner].parts[part_ref.index];
    part.form.name.clear();
    part.value = Target::Shape(group).into();
}

/// Handles a wrapper to which another source gives content of its own. The wrapper becomes a record
/// that holds the list and the wrapper's attributes.
fn make_wrapper_a_record(shapes: &mut Shapes, part_ref: PartRef, wrapper: &str) {
    let list = part(shapes, part_ref).clone();
    let record = shapes.0.len();
    let owner = &mut shapes.0[part_ref.owner];
    owner.parts[part_ref.index] = Part {
        form: Form::new(Position::Element, wrapper),
        value: Target::Shape(record).into(),
        min: list.min.min(1),
        max: 1,
        is_filled: false,
        ..list.clone()
    };
    let is_hoisted = |part: &Part| part.form.wrapper.as_deref() == Some(wrapper);
    if let Some(before) = &mut owner.extensions_before {
        *before -= owner.parts[..*before]
            .iter()
            .filter(|part| is_hoisted(part))
            .count();
    }
    let mut parts: Vec<Part> = owner
        .parts
        .extract_if(.., |part| is_hoisted(part))
        .collect();
    for attribute in &mut parts {
        attribute.key = key_of(&attribute.form.name);
        attribute.form.wrapper = None;
    }
    parts.push(Part {
        key: "items".to_owned(),
        form: Form::new(Position::Element, ""),
        min: if list.is_filled { list.min.max(1) } else { 0 },
        is_filled: false,
        rank: 0,
        ..list.clone()
    });
    let mut shape = Shape::new(Kind::Record, owner.source, wrapper, list.releases);
    shape.set_fields(parts);
    shapes.add(shape);
}

/// Gives a part a key of its own, because no type can serve both it and the other part. A patch may
/// rename or drop the resulting field.
fn set_apart(shapes: &mut Shapes, part_ref: PartRef) {
    let owner = &mut shapes.0[part_ref.owner];
    let part = &owner.parts[part_ref.index];
    let suffix = match part.form.position {
        Position::Attribute => "attribute",
        Position::Text => "text",
        Position::Name => "name",
        Position::Element => "element",
    };
    let mut key = format!("{}_{suffix}", part.key);
    while owner.parts.iter().any(|other| other.key == key) {
        key = format!("{key}_{suffix}");
    }
    owner.parts[part_ref.index].key = key;
    owner.parts[part_ref.index].is_set_apart = true;
}
