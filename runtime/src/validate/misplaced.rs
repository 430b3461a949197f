//! Validates the members of a list that stand outside it, or in a second list of the same name.
//!
//! Such a member is kept raw and has a finding of its own. Its content is validated all the same,
//! because moving it to its place would otherwise bring faults to light that nobody was told of.

use super::bind::{Binder, Frame};
use crate::input::tape::Kind;
use crate::schema::class::Type;
use crate::schema::field_index::{Container, FieldIndex};

impl Binder<'_> {
    /// Validates a child of the frame's element, if it belongs in one of the element's lists.
    #[cold]
    pub(super) fn check_member_outside_list(&mut self, frame: &Frame, node: usize) {
        if !self.looks_into_misplaced || self.tape.node(node).is_foreign {
            return;
        }
        let local = self.tape.local(node).as_bytes();
        let by_name = frame.plan.find(local, |meaning| !meaning.is_attribute);
        let wrapper = match by_name {
            Some(meaning) => meaning.route.wrapper,
            None => frame.plan.wrapper_of_kind(local),
        };
        let list = wrapper.and_then(|name| {
            frame
                .plan
                .find(name.as_bytes(), |meaning| meaning.is_wrapper)
        });
        if let Some(list) = list {
            self.check_as_member(frame, list.index, node);
        }
    }

    /// Validates the members of a wrapper that repeats an earlier wrapper of the same `list`.
    #[cold]
    pub(super) fn check_second_list(&mut self, frame: &Frame, list: FieldIndex, wrapper: usize) {
        if self.looks_into_misplaced {
            for member in self.tape.children_of_kind(wrapper, Kind::Element) {
                self.check_as_member(frame, list, member);
            }
        }
    }

    fn check_as_member(&mut self, frame: &Frame, list: FieldIndex, node: usize) {
        let meaning = self.meaning(frame.plan, Container::Wrapper(list), node);
        if let Some(Type::Class(class)) = meaning.map(|meaning| meaning.ty) {
            self.class(node, class, Some(frame.class), None, frame.releases);
        }
    }
}
