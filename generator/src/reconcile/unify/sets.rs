//! A union-find structure that records which shapes are one type.

/// A partition of the shapes into sets. Each set is identified by the index of its first shape.
#[derive(Default)]
pub struct Sets(Vec<usize>);

impl Sets {
    pub fn find(&self, mut shape: usize) -> usize {
        while let Some(parent) = self.0.get(shape).filter(|parent| **parent != shape) {
            shape = *parent;
        }
        shape
    }

    /// Merges the sets of two shapes. Returns false if they were in one set already.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let a = self.find(a);
        let b = self.find(b);
        self.0.extend(self.0.len()..=a.max(b));
        self.0[a.max(b)] = a.min(b);
        a != b
    }

    pub fn join_all(&mut self, shapes: impl IntoIterator<Item = usize>) {
        let mut shapes = shapes.into_iter();
        let Some(first) = shapes.next() else { return };
        for next in shapes {
            self.join(first, next);
        }
    }
}
