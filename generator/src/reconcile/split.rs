//! Keeps a release that gives one type to two elements from merging the types that they had.

use std::collections::{HashMap, HashSet};

use super::sets::Sets;
use super::shape::{Kind, Shape, Shapes, Target};

/// Gives each shape of the release whose `root` is the first of its shapes a copy for every
/// further earlier type that it stands in for. `earlier_root` is a shape of the document.
pub fn split(shapes: &mut Shapes, sets: &Sets, root: usize, earlier_root: usize) {
    // The earlier type of each part, by its owner's set, its key and the kind of its value.
    let mut earlier: HashMap<(usize, String, Kind), usize> = HashMap::new();
    for (owner, shape) in shapes.0[..root].iter().enumerate() {
        for part in &shape.parts {
            if let Some(target) = part.target() {
                let place = (sets.find(owner), part.key.clone(), shapes.0[target].kind);
                earlier.insert(place, sets.find(target));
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
            let place = (owners_set, part.key.clone(), shapes.0[target].kind);
            let Some(&set) = earlier.get(&place) else {
                continue;
            };
            let own = *copies.entry((target, set)).or_insert_with(|| {
                let own = if taken.insert(target) {
                    target
                } else {
                    shapes.add(originals[target - root].clone())
                };
                open.push((own, set));
                own
            });
            shapes.0[owner].parts[index].value.target = Target::Shape(own);
        }
    }
}
