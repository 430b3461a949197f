//! What the output has no way to hold.

use crate::value::finding::shorten;

/// One thing that was left out.
#[derive(Clone)]
pub struct Loss {
    /// The path of the element that the loss is in. It grows toward the root as the writer closes
    /// each element.
    pub path: String,
    pub cause: String,
}

#[derive(Clone, Default)]
pub struct Losses(Vec<Loss>);

/// A path that is longer than this many bytes gets no further steps.
const LONGEST_PATH: usize = 1024;

impl Losses {
    #[cold]
    pub fn add(&mut self, cause: String) {
        self.0.push(Loss {
            path: String::new(),
            cause,
        });
    }

    /// A mark to take when an element begins, and to give to `prefix_paths` when it ends.
    #[inline]
    pub fn mark(&self) -> usize {
        self.0.len()
    }

    /// Records that the losses since `mark` are in the element `name`.
    #[inline]
    pub fn prefix_paths(&mut self, mark: usize, name: &str) {
        for loss in &mut self.0[mark..] {
            if loss.path.len() < LONGEST_PATH {
                loss.path = format!("/{}{}", shorten(name, 80), loss.path);
            }
        }
    }

    pub fn take(&mut self) -> Vec<Loss> {
        std::mem::take(&mut self.0)
    }
}
