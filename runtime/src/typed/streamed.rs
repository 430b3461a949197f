//! Holds the items of lists below the root, from when they are read until their owners are built.

use std::any::Any;
use std::cell::RefCell;

use foldhash::HashMap;

use crate::value::raw::Element;

/// The typed and the raw items of each list, by the node of its wrapper.
#[derive(Default)]
pub(crate) struct Streamed {
    typed: RefCell<HashMap<usize, Box<dyn Any>>>,
    raw: RefCell<HashMap<usize, Vec<Element>>>,
}

impl Streamed {
    pub fn add<T: 'static>(&mut self, wrapper: usize, items: Vec<T>) {
        self.typed.get_mut().insert(wrapper, Box::new(items));
    }

    pub fn add_raw(&mut self, wrapper: usize, element: Element) {
        self.raw.get_mut().entry(wrapper).or_default().push(element);
    }

    pub fn take<T: 'static>(&self, wrapper: usize) -> Option<Vec<T>> {
        Some(*self.typed.borrow_mut().remove(&wrapper)?.downcast().ok()?)
    }

    pub fn has_raw(&self) -> bool {
        !self.raw.borrow().is_empty()
    }

    pub fn take_raw(&self, wrapper: usize) -> Vec<Element> {
        self.raw.borrow_mut().remove(&wrapper).unwrap_or_default()
    }
}
