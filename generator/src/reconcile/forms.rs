//! Reconciles parts that have one key, and forms that no one type has as they stand.

use std::collections::BTreeMap;

use super::shape::{Kind, Part, Shape, Shapes, Target, key_of};
use crate::api::{Form, Position, Scalar};

/// A part, by its owner and its index there.
#[derive(Clone, Copy)]
struct Place {
    owner: usize,
    index: usize,
}

/// Mends one conflict, after which the shapes need unifying again. False if there is none.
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

fn part(shapes: &Shapes, place: Place) -> &Part {
    &shapes.0[place.owner].parts[place.index]
}

/// A part whose value is a group or a record, and a namesake that cannot have that type.
fn find_conflict(shapes: &Shapes, set_of: impl Fn(usize) -> usize) -> Option<(Place, Place)> {
    let mut namesakes: BTreeMap<(usize, &str), Vec<Place>> = BTreeMap::new();
    for (owner, shape) in shapes
        .0
        .iter()
        .enumerate()
        .filter(|(_, shape)| shape.kind == Kind::Record)
    {
        for (index, part) in shape.parts.iter().enumerate() {
            namesakes
                .entry((set_of(owner), &part.key))
                .or_default()
                .push(Place { owner, index });
        }
    }
    let target = |place: &Place| {
        part(shapes, *place)
            .target()
            .map(|target| &shapes.0[target])
    };
    let is = |place: &Place, kind: Kind| target(place).is_some_and(|shape| shape.kind == kind);
    let is_element = |place: &Place| part(shapes, *place).form.position == Position::Element;
    let conflict = |places: &Vec<Place>| {
        let element_of = |kind: Kind| {
            places
                .iter()
                .find(|place| is(place, kind) && is_element(place))
        };
        if let Some(group) = element_of(Kind::Group) {
            // The members of a family of measurements share one struct, which a stranger would not have.
            let other = places.iter().find(|place| !is(place, Kind::Group))?;
            return target(group)?.family.is_none().then_some((*group, *other));
        }
        let other = places
            .iter()
            .find(|place| !is_element(place) && !is(place, Kind::Record))?;
        Some((*element_of(Kind::Record)?, *other))
    };
    namesakes.values().find_map(conflict)
}

/// One element where another source has a choice of them becomes one more of that choice.
fn make_group_of_one(shapes: &mut Shapes, place: Place) {
    let Part {
        form,
        mut value,
        releases,
        prose_keys,
        ..
    } = part(shapes, place).clone();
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
        shapes.0[place.owner].source,
        &form.name,
        releases,
    );
    group.parts.push(Part {
        prose_keys,
        ..member
    });
    let group = shapes.add(group);
    let part = &mut shapes.0[place.owner].parts[place.index];
    part.form.name.clear();
    part.value = Target::Shape(group).into();
}

/// A wrapper that another source gives content of its own becomes a record, which holds the list
/// and the wrapper's attributes.
fn make_wrapper_a_record(shapes: &mut Shapes, place: Place, wrapper: &str) {
    let list = part(shapes, place).clone();
    let record = shapes.0.len();
    let owner = &mut shapes.0[place.owner];
    owner.parts[place.index] = Part {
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

/// Where no type can serve both, the part gets a field of its own, which a patch may rename or drop.
fn set_apart(shapes: &mut Shapes, place: Place) {
    let owner = &mut shapes.0[place.owner];
    let part = &owner.parts[place.index];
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
    owner.parts[place.index].key = key;
    owner.parts[place.index].is_set_apart = true;
}
