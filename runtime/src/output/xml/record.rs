//! Writes records as XML, in the order and the forms of a release.

use std::collections::BTreeMap;

use super::markup::Xml;
use crate::output::routing::{
    attribute_names, first_value, fitted, possible_attributes, spelling_as_read, step_with_room,
};
use crate::output::set_aside::Runs;
use crate::output::target::{Name, Target};
use crate::schema::arrangement::{Step, Steps};
use crate::schema::class::{Class, Field};
use crate::typed::kept::Placed;
use crate::typed::traits::{Record, Slot, View, occurrences};
use crate::value::names::split_name;
use crate::value::options::Dialect;
use crate::value::raw::Element;
use crate::value::schema_location::relocate;

pub struct XmlWriter {
    pub xml: Xml,
    pub target: Target,
    /// The field whose values are written later, one at a time.
    pub streamed: Option<&'static Field>,
    /// The state of the writer at the place where the root's items belong.
    pub hole: Option<Xml>,
    pub runs: Runs,
}

/// An element whose start tag has begun.
struct Open<'a> {
    name: Name<'a>,
    scope: usize,
    /// The number of losses before this element began.
    losses: usize,
    /// Whether the `>` of the start tag has been written.
    has_content: bool,
    /// Whether the element has text, which indentation would change.
    has_text: bool,
}

impl XmlWriter {
    #[inline]
    fn open<'a>(&mut self, name: Name<'a>) -> Open<'a> {
        let scope = self.xml.bindings.enter();
        self.xml.out.push('<');
        self.xml.out.push_str(name.text);
        if name.uri.is_some() || !self.xml.bindings.is_default_own {
            self.declare(scope, name);
        }
        self.xml.depth += 1;
        Open {
            name,
            scope,
            losses: self.xml.losses.mark(),
            has_content: false,
            has_text: false,
        }
    }

    fn declare(&mut self, scope: usize, name: Name<'_>) {
        let declaration = self
            .xml
            .bindings
            .require(scope, split_name(name.text).0, name.uri);
        self.xml.pairs(declaration);
    }

    #[inline]
    fn begin_content(&mut self, open: &mut Open<'_>) {
        if !open.has_content {
            self.xml.out.push('>');
            open.has_content = true;
        }
    }

    #[inline]
    fn begin_text(&mut self, open: &mut Open<'_>) {
        self.begin_content(open);
        open.has_text = true;
    }

    #[inline]
    fn begin_child(&mut self, open: &mut Open<'_>) {
        self.begin_content(open);
        if !open.has_text {
            self.xml.new_line();
        }
    }

    #[inline]
    fn close(&mut self, open: Open<'_>) {
        self.xml.depth -= 1;
        if open.has_content {
            if !open.has_text {
                self.xml.new_line();
            }
            self.xml.end_tag(open.name.text);
        } else {
            self.xml.out.push_str("/>");
        }
        self.xml.bindings.leave(open.scope);
        self.xml.losses.prefix_paths(open.losses, open.name.text);
    }

    /// Writes the start tag of an element that has only declarations, and leaves it open.
    pub fn enter(&mut self, ancestor: &Element) {
        let mut open = self.open(Name {
            text: &ancestor.name,
            uri: None,
        });
        let declarations = self.xml.bindings.attributes(
            open.scope,
            &[&ancestor.name],
            ancestor.attributes.iter(),
            &mut self.xml.losses,
        );
        self.xml.pairs(declarations);
        self.begin_content(&mut open);
    }

    /// Writes one value of a field as an element. `extras` are used only for an element that has
    /// just text.
    pub fn value(
        &mut self,
        step: Step,
        (member, view): (usize, View<'_>),
        parent: &'static Class,
        extras: &Placed<'_>,
    ) {
        match view {
            View::Element(element) => self.xml.element(element),
            View::Record(record) if step.is_named_by_kind() => {
                let kind = record.element_name();
                if self.xml.admits_element(&kind) {
                    self.record(
                        self.target.name_of_kind(&kind, record),
                        record,
                        Some(parent),
                    );
                }
            }
            View::Record(record) => {
                self.record(self.target.name(step, member, view), record, Some(parent))
            }
            _ => {
                let mut open = self.open(self.target.name(step, member, view));
                if !extras.is_empty() {
                    self.raw_attributes(&open, extras, &[]);
                }
                self.text(&mut open, step.field, view);
                self.raw_elements(&mut open, extras.elements());
                self.close(open);
            }
        }
    }

    pub fn record(&mut self, name: Name<'_>, record: &dyn Record, parent: Option<&Class>) {
        if !record.extras().parts().is_empty()
            && let Some(rewritten) = record.rewritten()
        {
            return self.record(name, &*rewritten, parent);
        }
        let class = record.class();
        let extras = Placed::own_unplaced(record);
        let steps = class
            .plan()
            .arrangement(self.target.release, parent)
            .steps(self.target.dialect);
        let steps = &*fitted(steps, record, &extras);
        let mut open = self.open(name);
        self.attributes(&open, record, &steps.attributes, &extras);
        if !steps
            .text
            .is_some_and(|step| self.typed_text(&mut open, step.field, record.slot(step.index)))
        {
            self.raw_text(&mut open, &extras);
        }
        let (before, after) = steps.children.split_at(steps.extensions_at);
        for step in before.iter() {
            self.field(&mut open, record, steps, *step);
        }
        self.raw_elements(
            &mut open,
            extras.elements().filter(|element| element.is_extension()),
        );
        for step in after.iter() {
            self.field(&mut open, record, steps, *step);
        }
        // Raw elements of the document's namespace come last, so that a surplus wrapper is not
        // taken for the first one when it is read back.
        self.raw_elements(
            &mut open,
            extras.elements().filter(|element| !element.is_extension()),
        );
        self.close(open);
    }

    #[inline]
    fn attributes(
        &mut self,
        open: &Open<'_>,
        record: &dyn Record,
        steps: &[Step],
        extras: &Placed<'_>,
    ) {
        for step in possible_attributes(record, steps) {
            let slot = record.slot(step.index);
            let Some(first) = first_value(record, step, extras) else {
                continue;
            };
            if step.route.namespace.is_some() {
                self.declare(open.scope, Name::new(step.route.name, step.route.namespace));
            }
            if let (Some(namespaces), View::Text(name)) = (step.field.type_names, first) {
                let pairs =
                    self.xml
                        .bindings
                        .type_attribute(open.scope, step.route.name, name, namespaces);
                self.xml.pairs(pairs);
                continue;
            }
            let first = match first {
                View::Text(text) => {
                    View::Text(spelling_as_read(record, step.field, text).unwrap_or(text))
                }
                other => other,
            };
            self.xml.out.push(' ');
            self.xml.out.push_str(step.route.name);
            self.xml.out.push_str("=\"");
            match step.field.list {
                Some((separator, _)) if slot.get(1).is_some() => self
                    .xml
                    .escaped(&self.target.join(step.field, slot, separator), true),
                _ => self.scalar(step.field, first, true),
            }
            self.xml.out.push('"');
        }
        if !extras.is_empty() {
            self.raw_attributes(open, extras, &attribute_names(record, steps));
        }
    }

    #[inline]
    fn scalar(&mut self, field: &Field, view: View<'_>, is_attribute: bool) {
        match view {
            View::Text(text) => self.xml.escaped(text, is_attribute),
            View::Markup(markup) if is_attribute => self.xml.escaped(&markup.text(), true),
            View::Markup(markup) => self.xml.nodes(&markup.nodes),
            // The agent drops an offset without applying it.
            View::Timestamp(stamp)
                if self.target.dialect == Dialect::Agent && !self.target.is_verbatim =>
            {
                self.target
                    .push_scalar(&mut self.xml.out, field, View::Timestamp(stamp.to_utc()));
            }
            _ => self.target.push_scalar(&mut self.xml.out, field, view),
        }
    }

    #[inline]
    fn text(&mut self, open: &mut Open<'_>, field: &Field, view: View<'_>) {
        if !matches!(view, View::Text(""))
            && !matches!(view, View::Markup(markup) if markup.nodes.is_empty())
        {
            self.begin_text(open);
            self.scalar(field, view, false);
        }
    }

    /// Writes a field as the element's text. Returns false if the field has no value.
    #[inline]
    fn typed_text(&mut self, open: &mut Open<'_>, field: &Field, slot: &dyn Slot) -> bool {
        let Some((_, first)) = slot.get(0) else {
            return false;
        };
        match field.list {
            Some((separator, _)) => self.text(
                open,
                field,
                View::Text(&self.target.join(field, slot, separator)),
            ),
            // A helper may give several values for a field that the tables do not call a list.
            None if slot.get(1).is_some() => {
                self.text(open, field, View::Text(&self.target.join(field, slot, ' ')))
            }
            None => self.text(open, field, first),
        }
        true
    }

    fn field(&mut self, owner: &mut Open<'_>, record: &dyn Record, steps: &Steps, step: Step) {
        let slot = record.slot(step.index);
        let among = Placed::after_values(record, step.field.name, slot);
        if slot.get(0).is_none() && among.is_empty() && step.route.wrapper.is_none() {
            return;
        }
        let step = step_with_room(step, slot, &among);
        // What comes before the first value stands outside the wrapper.
        let mut before = Placed::before_values(record, step.field.name);
        if let Some(extensions) = before.remove(&0)
            && slot.get(0).is_some()
        {
            self.raw_elements(owner, extensions.elements());
        }
        let Some(name) = Name::of_wrapper(step.route) else {
            return self.values(owner, record, step, &among, &before);
        };
        let is_streamed = self
            .streamed
            .is_some_and(|streamed| std::ptr::eq(streamed, step.field));
        let runs = self.runs.take_next_nested(step.field);
        let hoisted = steps.hoisted_on(step.route);
        if !is_streamed
            && runs.is_empty()
            && !step.field.is_always_wrapped
            && slot.get(0).is_none()
            && among.is_empty()
            && hoisted
                .iter()
                .all(|step| record.slot(step.index).get(0).is_none())
        {
            return;
        }
        self.begin_child(owner);
        let mut open = self.open(name);
        self.attributes(&open, record, hoisted, &among);
        self.raw_text(&mut open, &among);
        for run in runs {
            self.begin_child(&mut open);
            self.xml.out.push_str(&run.placeholder());
        }
        if is_streamed {
            self.begin_content(&mut open);
            self.hole = Some(self.xml.clone());
        } else {
            self.values(&mut open, record, step, &among, &before);
        }
        self.close(open);
    }

    fn values(
        &mut self,
        open: &mut Open<'_>,
        record: &dyn Record,
        step: Step,
        among: &Placed<'_>,
        before: &BTreeMap<usize, Placed<'_>>,
    ) {
        let slot = record.slot(step.index);
        let on_values = Placed::on_values(record, step.field.name);
        let nothing = Placed::default();
        let extras_of = |index: usize| on_values.get(&index).unwrap_or(&nothing);
        match step.field.list {
            Some((separator, _)) if slot.get(0).is_some() => {
                let joined = self.target.join(step.field, slot, separator);
                self.begin_child(open);
                self.value(step, (0, View::Text(&joined)), record.class(), extras_of(0));
            }
            _ => {
                let nil_members = Placed::nil_members(record, step.field.name);
                for (index, value) in occurrences(slot).enumerate() {
                    if let Some(extensions) = before.get(&index) {
                        self.raw_elements(open, extensions.elements());
                    }
                    if let Some(nil) = nil_members.get(&index) {
                        self.raw_elements(open, nil.elements());
                    }
                    self.begin_child(open);
                    self.value(step, value, record.class(), extras_of(index));
                }
            }
        }
        self.raw_elements(open, among.elements());
    }

    fn raw_attributes(&mut self, open: &Open<'_>, extras: &Placed<'_>, typed: &[&str]) {
        let written = [&[open.name.text], typed].concat();
        let mut pairs = self.xml.bindings.attributes(
            open.scope,
            &written,
            extras.attributes(),
            &mut self.xml.losses,
        );
        for (_, value) in pairs
            .iter_mut()
            .filter(|(name, _)| name.ends_with(":schemaLocation"))
        {
            if let Some(relocated) = relocate(value, &self.xml.bindings.document_namespace) {
                *value = relocated.into();
            }
        }
        self.xml.pairs(pairs);
    }

    #[inline]
    fn raw_text(&mut self, open: &mut Open<'_>, extras: &Placed<'_>) {
        if let Some(text) = extras.text().filter(|text| !text.is_empty()) {
            self.begin_text(open);
            self.xml.escaped(text, false);
        }
    }

    #[inline]
    fn raw_elements<'a>(
        &mut self,
        open: &mut Open<'_>,
        elements: impl Iterator<Item = &'a Element>,
    ) {
        for element in elements {
            self.begin_child(open);
            self.xml.element(element);
        }
    }
}
