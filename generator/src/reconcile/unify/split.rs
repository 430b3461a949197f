//! Handles a new release that gives one type to two elements which used to have different types.
//! The earlier types must stay separate, or the Rust API would change.

use std::collections::{HashMap, HashSet};

use super::sets::Sets;
use crate::reconcile::lower::shape::{Kind, Shape, Shapes, Target};

/// Copies each shape of the new release once for every further earlier type that it replaces. The
/// new release's shapes start at the index `root`. `earlier_root` is the index of an earlier shape
/// of the document's root.
pub fn split(shapes: &mut Shapes, sets: &Sets, root: usize, earlier_root: usize) {
    // The earlier type of each part. The key is the set of the part's owner, the part's key, and
    // the kind of its value.
    let mut earlier: HashMap<(usize, String, Kind), usize> = HashMap::new();
    for (owner, shape) in shapes.0[..root].iter().enumerate() {
        for part in &shape.parts {
            if let Some(target) = part.target() {
                let part_key = (sets.find(owner), part.key.clone(), shapes.0[target].kind);
                earlier.insert(part_key, sets.find(target));
            }
        }
    }

    let originals: Vec<Shape> = shapes.0[root..].to_vec();
    let document = sets.find(earlier_root);
    let mut copies: HashMap<(usize, usize), usize> = HashMap::from([((root, document), root)]);
    let mut taken: HashSet<usize> = HashSet::from([root]);
    let mut open: Vec<(usize, usize)> = vec![(root, document)];
    while let Some((owner, owners_set)) = open.pop() {
        for index in 0..shapes.0[owner].parts.len() {
            let part = &shapes.0[owner].parts[index];
            let Some(target) = part.target() else {
                continue;
            };
            let part_key = (owners_set, part.key.clone(), shapes.0[target].kind);
            let Some(&set) = earlier.get(&part_key) else {
                continue;
            };
            let copy = *copies.entry((target, set)).or_insert_with(|| {
                let copy = if taken.insert(target) {
                    target
                } else {
                    shapes.add(originals[target - root].clone())
                };
                open.push((copy, set));
                copy
            });
            shapes.0[owner].parts[index].value.target = Target::Shape(copy);
        }
    }
}
