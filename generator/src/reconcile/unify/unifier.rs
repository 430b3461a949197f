//! Finds the shapes that are one type. They are those that appear at the same position in a
//! document, whatever their sources call them.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::forms::settle_one;
use super::sets::Sets;
use super::split::split;
use crate::error::Result;
use crate::ir::{Form, Position, Scalar, Source};
use crate::reconcile::context::Context;
use crate::reconcile::lower::shape::{Kind, Part, SHARED, Shape, Shapes, TEXT_KEY, Target};

/// The shapes of the sources, and which of them are one type.
pub struct Unifier<'a> {
    pub shapes: Shapes,
    sets: Sets,
    context: Context<'a>,
}

impl<'a> Unifier<'a> {
    /// Unifies the first sources, which are allowed to merge any types. `roots` has the index of
    /// each source's root shape.
    pub fn new(shapes: Shapes, roots: &[usize], context: Context<'a>) -> Self {
        let mut unifier = Self {
            shapes,
            sets: Sets::default(),
            context,
        };
        unifier.sets.join_all(roots.iter().copied());
        unifier.join_named(0);
        close(&mut unifier.shapes, &mut unifier.sets);
        unifier
    }

    /// Unifies the shapes of a later release, which start at the index `root`. They never merge two
    /// earlier types.
    pub fn revise(&mut self, root: usize, earlier_root: usize) {
        split(&mut self.shapes, &self.sets, root, earlier_root);
        self.sets.join(earlier_root, root);
        close(&mut self.shapes, &mut self.sets);
        self.join_named(root);
        close(&mut self.shapes, &mut self.sets);
    }

    /// Merges the shapes that the overlay names as one type. Each such type takes at most one of
    /// the sets before `first_new`.
    fn join_named(&mut self, first_new: usize) {
        let overlay = self.context.overlay;
        let shared = self
            .shapes
            .0
            .iter()
            .filter(|shape| shape.name.starts_with(SHARED));
        for name in shared
            .map(|shape| shape.name.clone())
            .collect::<BTreeSet<String>>()
        {
            self.join_where(first_new, |shape| shape.name == name);
        }
        for kind in [Kind::Record, Kind::Group, Kind::Enumeration] {
            for family in 0..overlay.families.len() {
                self.join_where(first_new, |shape| {
                    shape.kind == kind && shape.family == Some(family)
                });
            }
            for entry in &overlay.names {
                self.join_where(first_new, |shape| {
                    shape.kind == kind
                        && shape.family.is_none()
                        && entry.sources.contains(&shape.name)
                });
            }
        }
    }

    fn join_where(&mut self, first_new: usize, is_wanted: impl Fn(&Shape) -> bool) {
        let wanted = (0..self.shapes.0.len()).filter(|index| is_wanted(&self.shapes.0[*index]));
        let mut sets: Vec<usize> = wanted.map(|shape| self.sets.find(shape)).collect();
        let first = sets.first().copied();
        sets.retain(|set| *set >= first_new || Some(*set) == first);
        self.sets.join_all(sets);
    }

    /// Returns the shapes and, for each shape, the index of the first shape in its set.
    pub fn finish(self) -> Result<(Shapes, Vec<usize>)> {
        let Self {
            mut shapes,
            mut sets,
            context,
        } = self;
        let known = || shapes.0.iter().map(|shape| &shape.name);
        for entry in &context.overlay.names {
            for name in entry
                .sources
                .iter()
                .filter(|name| known().all(|known_name| known_name != *name))
            {
                context.unmatched(&entry.origin, name, known().cloned().collect())?;
            }
        }
        inherit_bases(&mut shapes, &mut sets);
        close(&mut shapes, &mut sets);
        let firsts = (0..shapes.0.len()).map(|shape| sets.find(shape)).collect();
        Ok((shapes, firsts))
    }
}

/// Merges the values of parts that have the same key in merged shapes, until nothing changes.
fn close(shapes: &mut Shapes, sets: &mut Sets) {
    loop {
        while join_targets(shapes, sets) {}
        if settle_one(shapes, |shape| sets.find(shape)) {
            continue;
        }
        let outgrown = outgrown_parts(shapes, sets);
        if outgrown.is_empty() {
            return;
        }
        for (owner, index) in outgrown {
            wrap_in_record(shapes, owner, index);
        }
    }
}

/// Iterates over the shapes that are records or groups, each with its index.
fn owners(shapes: &Shapes) -> impl Iterator<Item = (usize, &Shape)> {
    shapes
        .0
        .iter()
        .enumerate()
        .filter(|(_, shape)| shape.kind != Kind::Enumeration)
}

/// Makes one pass of merging, and returns false if there was nothing to merge.
fn join_targets(shapes: &Shapes, sets: &mut Sets) -> bool {
    // The first value shape that was seen, keyed by the owner's set, the part's key and the shape's
    // kind.
    let mut first: HashMap<(usize, &str, Kind), usize> = HashMap::new();
    let mut has_joined = false;
    for (owner, shape) in owners(shapes) {
        for part in &shape.parts {
            let Some(target) = part.target() else {
                continue;
            };
            let known = *first
                .entry((sets.find(owner), &part.key, shapes.0[target].kind))
                .or_insert(target);
            has_joined |= sets.join(known, target);
        }
    }
    has_joined
}

/// Finds the elements that are plain text in one source and a record in another. Returns the index
/// of each one's shape, and its index in that shape.
fn outgrown_parts(shapes: &Shapes, sets: &Sets) -> Vec<(usize, usize)> {
    let mut records: HashSet<(usize, &str)> = HashSet::new();
    let mut plain: Vec<(usize, usize)> = Vec::new();
    for (owner, shape) in owners(shapes) {
        for (index, part) in shape.parts.iter().enumerate() {
            match part.target().map(|target| shapes.0[target].kind) {
                Some(Kind::Record) => {
                    records.insert((sets.find(owner), &part.key));
                }
                None | Some(Kind::Enumeration) if part.form.position == Position::Element => {
                    plain.push((owner, index))
                }
                _ => {}
            }
        }
    }
    plain.retain(|(owner, index)| {
        records.contains(&(sets.find(*owner), &shapes.0[*owner].parts[*index].key))
    });
    plain
}

/// Turns an element that is plain text into a record, because it has attributes in another source.
fn wrap_in_record(shapes: &mut Shapes, owner: usize, index: usize) {
    let source = shapes.0[owner].source;
    let part = &shapes.0[owner].parts[index];
    let text = Part::new(
        TEXT_KEY.to_owned(),
        Form::new(Position::Text, ""),
        part.value.clone(),
        part.releases,
    );
    let is_neutral =
        source == Source::Xsd && matches!(text.value.target, Target::Scalar(Scalar::Text));
    let record = shapes.add(Shape {
        parts: vec![Part { is_neutral, ..text }],
        ..Shape::new(Kind::Record, source, "", part.releases)
    });
    shapes.0[owner].parts[index].value = Target::Shape(record).into();
}

/// Gives an asset type that only an XSD defines the fields that SysML gives every asset.
fn inherit_bases(shapes: &mut Shapes, sets: &mut Sets) {
    for group in 0..shapes.0.len() {
        let Some(base) = shapes.0[group].base else {
            continue;
        };
        let alike = (0..shapes.0.len()).filter(|other| sets.find(*other) == sets.find(group));
        let members = alike.flat_map(|other| shapes.0[other].targets());
        let member_sets: BTreeSet<usize> = members.map(|member| sets.find(member)).collect();
        for member_set in member_sets {
            // SysML's shapes come first, so a set that starts with an XSD's shape has none from
            // SysML.
            if shapes.0[member_set].source == Source::Xsd
                && shapes.0[member_set].kind == Kind::Record
            {
                let copy = shapes.add(shapes.0[base].clone());
                sets.join(member_set, copy);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ReleaseSet;

    /// A record with an element for each of the keys.
    fn record(source: Source, children: &[(&str, Target)]) -> Shape {
        let part = |(key, target): &(&str, Target)| {
            Part::new(
                (*key).to_owned(),
                Form::new(Position::Element, key),
                (*target).into(),
                ReleaseSet::ALL,
            )
        };
        Shape {
            parts: children.iter().map(part).collect(),
            ..Shape::new(Kind::Record, source, "", ReleaseSet::ALL)
        }
    }

    /// The set of each shape, when the first two are one type.
    fn closed(shapes: &mut Shapes) -> Vec<usize> {
        let mut sets = Sets::default();
        sets.join(0, 1);
        close(shapes, &mut sets);
        (0..shapes.0.len()).map(|shape| sets.find(shape)).collect()
    }

    #[test]
    fn shapes_at_one_place_are_one_type_at_any_depth() {
        let mut shapes = Shapes(vec![
            record(Source::Sysml, &[("a", Target::Shape(2))]),
            record(
                Source::Xsd,
                &[("a", Target::Shape(3)), ("b", Target::Shape(6))],
            ),
            record(Source::Sysml, &[("c", Target::Shape(4))]),
            record(Source::Xsd, &[("c", Target::Shape(5))]),
            record(Source::Sysml, &[("again", Target::Shape(0))]),
            record(Source::Xsd, &[("again", Target::Shape(1))]),
            record(Source::Xsd, &[]),
        ]);
        assert_eq!(closed(&mut shapes), [0, 0, 2, 2, 4, 4, 6]);
    }

    #[test]
    fn plain_text_becomes_a_record_where_another_source_has_one() {
        let text = Target::Scalar(Scalar::Text);
        let mut shapes = Shapes(vec![
            record(Source::Sysml, &[("a", text), ("b", text)]),
            record(Source::Xsd, &[("a", Target::Shape(2)), ("b", text)]),
            record(Source::Xsd, &[]),
        ]);
        assert_eq!(closed(&mut shapes), [0, 0, 2, 2]);
        assert_eq!(shapes.0[3].parts[0].form.position, Position::Text);
        assert_eq!(shapes.0[0].targets().collect::<Vec<_>>(), [3]);
    }
}
