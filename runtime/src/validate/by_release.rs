//! Checks a value against what particular releases say of it, beyond the type that it has in all of
//! them.

use super::bind::{Binder, Frame};
use super::fault::Fault;
use super::record::Entry;
use crate::input::tape::Kind;
use crate::schema::class::{Narrowing, Type};
use crate::schema::meaning::Meaning;
use crate::schema::xsd::in_release;
use crate::value::release_set::ReleaseSet;
use crate::value::text::split_list;

impl Binder<'_> {
    /// As `value`, but first checks the value against the narrower type that its releases give it.
    #[cold]
    pub(super) fn narrowed_value(
        &mut self,
        frame: &Frame,
        meaning: &Meaning,
        node: usize,
        releases: ReleaseSet,
        cut: usize,
    ) -> Entry {
        let mut narrowings = meaning.narrowings.iter();
        let Some(narrowing) =
            narrowings.find(|narrowing| releases.is_within(narrowing.releases.set))
        else {
            return self.value(frame, meaning, node, releases, cut);
        };
        if narrowing.is_plain_text {
            for child in self.tape.children_of_kind(node, Kind::Element) {
                self.report_unknown(child, node, Vec::new());
            }
        }
        let narrowed = Meaning {
            ty: narrowing.ty,
            restriction: narrowing.restriction,
            ..*meaning
        };
        let before = self.out.faults.len();
        let entry = self.value(frame, &narrowed, node, releases, cut);
        if !entry.is_typed {
            return entry;
        } else if self.out.faults.len() == before {
            self.check_narrowing(narrowing, node);
        }

        // If the narrower type has found a fault, the wider type need not report it again.
        let found = self.out.faults.len();
        let entry = self.value(frame, meaning, node, releases, cut);
        if found > before && entry.is_typed {
            self.out.faults.truncate(found);
        }
        entry
    }

    fn check_narrowing(&mut self, narrowing: &Narrowing, node: usize) {
        let text = self.tape.value(node);
        match (narrowing.fixed, narrowing.most) {
            (Some(fixed), _) if text != fixed => {
                self.report_unexpected(node, &format!("`{fixed}`, its only value"))
            }
            (_, Some(most)) if split_list(&text, ' ').count() > most as usize => {
                let expected = if most == 1 {
                    "one value".to_owned()
                } else {
                    format!("a list of 1 to {most} values")
                };
                self.report_unexpected(node, &expected);
            }
            _ => {}
        }
    }

    /// The entry of an element that is nil, and so kept raw, or that is empty and stands for a
    /// default.
    #[cold]
    pub(super) fn nil_or_default(
        &mut self,
        meaning: &Meaning,
        node: usize,
        releases: ReleaseSet,
    ) -> Option<Entry> {
        let rules = in_release(meaning.if_empty, releases);
        let is_empty = self.tape.is_empty(node);
        if rules.clone().any(|rule| rule.is_nillable) && self.tape.is_nil(node) {
            if !is_empty {
                self.out
                    .faults
                    .push(Fault::nil_with_content(node, &self.quoted_name(node)));
            }
            return Some(Entry::new(node, 0, false));
        }

        let default = rules.filter_map(|rule| rule.default).last()?.trim();
        if let Type::Class(_) = meaning.ty {
            self.note_default_of_class(meaning, node, default);
            return None;
        }
        (is_empty && meaning.field.list.is_none())
            .then(|| self.default_entry(meaning, node, default))
    }

    /// Handles the default of an element that has attributes as well as text. Its class is bound as
    /// usual, and [`default_text`](Self::default_text) then supplies the text.
    fn note_default_of_class(&mut self, meaning: &Meaning, node: usize, default: &'static str) {
        if self.tape.is_empty(node) {
            self.out.records.defaults.insert(node, default);
        } else if meaning.field.fixed.is_some() && self.tape.value(node) != default {
            self.report_unexpected(node, &format!("`{default}`, its only value"));
        }
    }

    /// Gives the frame's empty element its default as its `text`, if it has a default.
    pub(super) fn default_text(&mut self, frame: &Frame, text: &Meaning) {
        if let Some(default) = self.out.records.defaults.get(&frame.node).copied()
            && text.field.list.is_none()
        {
            let entry = self.default_entry(text, frame.node, default);
            self.out.records.add(frame.record, text.index, entry);
        }
    }

    fn default_entry(&mut self, meaning: &Meaning, node: usize, default: &'static str) -> Entry {
        let bits = self.parse(meaning.ty, default);
        self.out.unusual_values += 1;
        self.out.records.defaults.insert(node, default);
        let mut entry = Entry::new(node, bits.unwrap_or_default(), bits.is_some());
        entry.is_default = true;
        entry
    }
}
