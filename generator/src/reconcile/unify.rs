//! Finds the shapes that are one type: those at the same place in a document.

use std::collections::HashMap;

use super::context::Context;
use super::shape::{Kind, Part, Shape, Shapes, TEXT_KEY, Target};
use crate::api::{Form, Position, Source};
use crate::error::Result;

/// A partition of the shapes. Each set is known by its first shape.
#[derive(Default)]
struct Sets(Vec<usize>);

impl Sets {
    fn find(&self, mut shape: usize) -> usize {
        while let Some(parent) = self.0.get(shape).filter(|parent| **parent != shape) {
            shape = *parent;
        }
        shape
    }

    /// False if they were one set already.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let a = self.find(a);
        let b = self.find(b);
        self.0.extend(self.0.len()..=a.max(b));
        self.0[a.max(b)] = a.min(b);
        a != b
    }

    fn join_all(&mut self, shapes: impl IntoIterator<Item = usize>) {
        shapes.into_iter().reduce(|first, next| {
            self.join(first, next);
            first
        });
    }
}

/// For each shape, the first of its set.
pub fn unify(shapes: &mut Shapes, roots: &[usize], context: Context<'_>) -> Result<Vec<usize>> {
    let mut sets = Sets::default();
    sets.join_all(roots.iter().copied());
    let select = |shapes: &Shapes, wanted: &dyn Fn(&Shape) -> bool| {
        (0..shapes.0.len()).filter(|index| wanted(&shapes.0[*index])).collect::<Vec<usize>>()
    };
    for kind in [Kind::Record, Kind::Group, Kind::Enumeration] {
        for family in 0..context.overlay.families.len() {
            sets.join_all(select(shapes, &|shape| shape.kind == kind && shape.family == Some(family)));
        }
        for entry in &context.overlay.names {
            sets.join_all(select(shapes, &|shape| {
                shape.kind == kind && shape.family.is_none() && entry.1.contains(&shape.name)
            }));
        }
    }
    for (entry, name) in context.overlay.names.iter().flat_map(|entry| entry.1.iter().map(move |name| (entry, name))) {
        if shapes.0.iter().all(|shape| shape.name != *name) {
            context.unmatched(&entry.origin, name, shapes.0.iter().map(|shape| shape.name.clone()).collect())?;
        }
    }
    close(shapes, &mut sets);
    inherit_bases(shapes, &mut sets);
    close(shapes, &mut sets);
    Ok((0..shapes.0.len()).map(|shape| sets.find(shape)).collect())
}

/// Joins the targets of like parts in joined shapes, until nothing changes.
fn close(shapes: &mut Shapes, sets: &mut Sets) {
    loop {
        let mut first: HashMap<(usize, &str, Kind), usize> = HashMap::new();
        let mut has_changed = false;
        let parts = || {
            shapes.0.iter().enumerate().filter(|(_, shape)| shape.kind != Kind::Enumeration).flat_map(
                |(owner, shape)| shape.parts.iter().enumerate().map(move |(index, part)| (owner, index, part)),
            )
        };
        for (owner, _, part) in parts() {
            if let Target::Shape(target) = part.value.target {
                let known = *first.entry((sets.find(owner), &part.key, shapes.0[target].kind)).or_insert(target);
                has_changed |= sets.join(known, target);
            }
        }
        if has_changed {
            continue;
        }
        let is_plain = |part: &Part| {
            part.form.position == Position::Element
                && !matches!(part.value.target, Target::Shape(target) if shapes.0[target].kind != Kind::Enumeration)
        };
        let outgrown = parts().filter(|(owner, _, part)| {
            is_plain(part) && first.contains_key(&(sets.find(*owner), &part.key, Kind::Record))
        });
        let outgrown: Vec<(usize, usize)> = outgrown.map(|(owner, index, _)| (owner, index)).collect();
        if outgrown.is_empty() {
            return;
        }
        for (owner, index) in outgrown {
            wrap_in_record(shapes, owner, index);
        }
    }
}

/// An element that is plain text here has attributes in another source, so it becomes a record.
fn wrap_in_record(shapes: &mut Shapes, owner: usize, index: usize) {
    let source = shapes.0[owner].source;
    let part = &shapes.0[owner].parts[index];
    let text = Part::new(TEXT_KEY.to_owned(), Form::new(Position::Text, ""), part.value.clone(), part.releases);
    let is_neutral = source == Source::Xsd && matches!(text.value.target, Target::Scalar(crate::api::Scalar::Text));
    let record = shapes
        .add(Shape { parts: vec![Part { is_neutral, ..text }], ..Shape::new(Kind::Record, source, "", part.releases) });
    shapes.0[owner].parts[index].value = Target::Shape(record).into();
}

/// An asset type that only an XSD has still has what SysML gives every asset.
fn inherit_bases(shapes: &mut Shapes, sets: &mut Sets) {
    let bases: Vec<(usize, usize)> =
        shapes.0.iter().enumerate().filter_map(|(group, shape)| Some((sets.find(group), shape.base?))).collect();
    for (group, base) in bases {
        let members = shapes
            .0
            .iter()
            .enumerate()
            .filter(|(index, _)| sets.find(*index) == group)
            .flat_map(|(_, shape)| &shape.parts);
        let mut heirs: Vec<usize> = members
            .filter_map(
                |part| if let Target::Shape(target) = part.value.target { Some(sets.find(target)) } else { None },
            )
            .collect();
        heirs.sort_unstable();
        heirs.dedup();
        // SysML's shapes come first, so a set that starts with an XSD's has none.
        heirs.retain(|heir| shapes.0[*heir].source == Source::Xsd && shapes.0[*heir].kind == Kind::Record);
        for heir in heirs {
            let copy = shapes.add(shapes.0[base].clone());
            sets.join(heir, copy);
        }
    }
}
