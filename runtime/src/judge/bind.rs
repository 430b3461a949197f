//! Walks the tape beside the model: which field each node is, and what is left over.

use std::collections::HashSet;

use super::fault::Fault;
use super::record::{Entry, Leftover, Records, Spot};
use super::xsd::pattern::Patterns;
use crate::input::json::dotnet::Oddities;
use crate::input::tape::{Kind, Node, Space, Tape};
use crate::schema::arrangement::{ANYWHERE, Arrangement};
use crate::schema::class::{Class, Field, Type};
use crate::schema::document::Schema;
use crate::schema::field_index::Container;
use crate::schema::meaning::Meaning;
use crate::schema::plan::Plan;
use crate::schema::route::Position;
use crate::value::measurement::MeasurementInfo;
use crate::value::release::Releases;
use crate::value::release_set::ReleaseSet;

/// The buffers that binding fills, kept from one item to the next.
#[derive(Default)]
pub struct Judged {
    pub records: Records,
    pub faults: Vec<Fault>,
    pub(crate) patterns: Patterns,
    pub(crate) oddities: Oddities,
    /// The values of the current element that have a finding, each with its rule.
    pub(super) blamed: HashSet<(usize, &'static str)>,
    /// Index ranges, each with the node that claims it.
    pub(super) ranges: Vec<(u64, u64, usize)>,
}

pub struct Binder<'a> {
    pub tape: &'a Tape,
    pub schema: &'static Schema,
    /// The releases that the input may be of: one, or all.
    pub releases: Releases,
    pub is_json: bool,
    pub is_bare: bool,
    pub checks_for_agent: bool,
    pub out: &'a mut Judged,
}

/// An element that has a class, while its children are bound.
pub(super) struct Frame {
    pub node: usize,
    pub class: &'static Class,
    pub plan: &'static Plan,
    pub parent: Option<&'static Class>,
    pub record: usize,
    /// The input's releases that have this class.
    pub releases: ReleaseSet,
    pub arrangement: &'static Arrangement,
    pub measurement: Option<&'static MeasurementInfo>,
    /// How many leftovers there were when it began.
    pub leftovers_before: usize,
}

impl Binder<'_> {
    /// Binds the document element.
    pub fn root(&mut self) -> Entry {
        self.class(0, self.schema.root, None, None, self.releases.set)
    }

    /// A record of the document class in which nothing is set.
    pub fn empty_root(&mut self) -> Entry {
        Entry::new(0, self.out.records.open(self.schema.root.fields.len()) as u64, true)
    }

    /// Binds one streamed item. It has no entry if the model does not know it.
    pub fn item(&mut self, node: usize) -> Option<Entry> {
        let field = self.schema.stream.as_ref()?.field;
        let frame = self.frame(self.tape.parent(node).unwrap_or(node), self.schema.root, None, None, self.releases.set);
        self.child(&frame, Container::Wrapper(field), node);
        let entry = self.out.records.first(frame.record, field);
        if entry.is_none() {
            self.check_unknown_item(&frame, node);
        }
        entry
    }

    #[inline]
    fn frame(
        &mut self,
        node: usize,
        class: &'static Class,
        parent: Option<&'static Class>,
        measurement: Option<&'static MeasurementInfo>,
        releases: ReleaseSet,
    ) -> Frame {
        // Inside an element that its release lacks, the one finding on that element is enough.
        let shared = releases & class.releases.set;
        let releases = if shared.is_empty() { class.releases.set } else { shared };
        let plan = class.plan();
        let records = &mut self.out.records;
        let (record, leftovers_before) = (records.open(class.fields.len()), records.leftovers.len());
        Frame {
            node,
            class,
            plan,
            parent,
            record,
            releases,
            arrangement: plan.arrangement(releases.newest(), parent),
            measurement,
            leftovers_before,
        }
    }

    pub(super) fn class(
        &mut self,
        node: usize,
        class: &'static Class,
        parent: Option<&'static Class>,
        measurement: Option<&'static MeasurementInfo>,
        releases: ReleaseSet,
    ) -> Entry {
        let frame = self.frame(node, class, parent, measurement, releases);
        let text = frame.plan.text();
        let keeps_markup = text.is_some_and(|text| matches!(text.ty, Type::Markup));
        let (mut rank, mut is_disordered) = (0, false);
        for child in self.tape.children(node) {
            if keeps_markup && self.tape.node(child).kind == Kind::Element {
                continue;
            }
            if let Some(meaning) = self.child(&frame, Container::Class, child).filter(|meaning| !meaning.is_attribute) {
                let own = frame.arrangement.ranks[meaning.index];
                is_disordered |= own != ANYWHERE && own < rank;
                rank = rank.max(own);
            }
        }
        let has_text = self.tape.node(node).has_text;
        match text {
            Some(text) if has_text || keeps_markup => self.occurrence(&frame, text, node, true),
            None if has_text => self.stray_text(&frame, node, Spot::Own),
            _ => {}
        }
        if is_disordered && !self.is_json {
            self.report_order(&frame);
        }
        let is_typed = self.check_absent(&frame);
        self.run_checks(&frame);
        Entry::new(node, frame.record as u64, is_typed)
    }

    #[inline]
    pub(super) fn meaning(&self, plan: &'static Plan, container: Container, index: usize) -> Option<&'static Meaning> {
        let node = self.tape.node(index);
        if let (Some(id), false) = (node.meaning, node.is_foreign) {
            return plan.meanings.get(usize::from(id));
        }
        let is_attribute = node.kind == Kind::Attribute;
        plan.find(self.tape.local_bytes(node), |meaning| {
            meaning.container == container
                && meaning.is_attribute == is_attribute
                && ((meaning.namespace.is_none() && !node.is_foreign)
                    || self.is_in_other_namespace(meaning, index, node))
        })
    }

    fn is_in_other_namespace(&self, meaning: &Meaning, index: usize, node: &Node) -> bool {
        match meaning.namespace {
            // The agent drops declarations, so a prefix may be all that is left.
            Some(namespace) if node.space == Space::Unbound => namespace.prefix == self.tape.prefix(index),
            Some(namespace) if namespace.uri.is_empty() => !node.is_foreign,
            Some(namespace) => namespace.uri == self.tape.uri(index),
            None => matches!(meaning.ty, Type::Element) && !meaning.is_wrapper,
        }
    }

    /// Binds one attribute or child that stands in `container`.
    #[inline]
    fn child(&mut self, frame: &Frame, container: Container, node: usize) -> Option<&'static Meaning> {
        let place = container.wrapped_field().map_or(Spot::Own, Spot::Among);
        match self.tape.node(node).kind {
            Kind::Element | Kind::Attribute => {}
            Kind::Declaration => {
                self.keep_declaration(frame, node, place);
                return None;
            }
            _ => return None,
        }
        let Some(meaning) = self.meaning(frame.plan, container, node) else {
            self.unknown(frame, container, node);
            self.keep(frame, node, false, place);
            return None;
        };
        if meaning.is_wrapper {
            self.wrapper(frame, meaning, node);
        } else {
            self.occurrence(frame, meaning, node, false);
        }
        Some(meaning)
    }

    fn wrapper(&mut self, frame: &Frame, meaning: &'static Meaning, node: usize) {
        let (field, container) = (meaning.index, Container::Wrapper(meaning.index));
        if self.out.records.slot(frame.record, field).wrapper != 0 {
            self.report_surplus(frame, node, 1);
            return self.keep(frame, node, false, Spot::Own);
        }
        self.out.records.set_wrapper(frame.record, field, node);
        let narrowed;
        let frame = if !meaning.legal.meets(frame.releases) {
            self.report_release(frame, meaning.legal, node, None, node);
            narrowed = Frame { releases: meaning.legal, ..*frame };
            &narrowed
        } else {
            frame
        };
        // Without anything else to show for it, an empty wrapper needs a mark to be written back.
        let (mut is_empty, mut needs_mark) = (true, !self.is_stream(meaning.field));
        for child in self.tape.children(node) {
            is_empty &= self.tape.node(child).kind != Kind::Element;
            needs_mark &= !matches!(self.tape.node(child).kind, Kind::Element | Kind::Attribute | Kind::Cut);
            self.child(frame, container, child);
        }
        if self.tape.node(node).has_text {
            self.stray_text(frame, node, Spot::Among(field));
        } else if needs_mark {
            self.keep(frame, node, true, Spot::Among(field));
        }
        self.check_wrapper(frame, meaning, node, is_empty);
    }

    fn is_stream(&self, field: &Field) -> bool {
        self.schema.stream_field().is_some_and(|stream| std::ptr::eq(stream, field))
    }

    /// Binds one occurrence of a field: the node itself or, with `is_text`, its text.
    #[inline]
    fn occurrence(&mut self, frame: &Frame, meaning: &'static Meaning, node: usize, is_text: bool) {
        let (index, field) = (meaning.index, meaning.field);
        let count = self.out.records.slot(frame.record, index).count;

        if count >= meaning.route.max || (meaning.may_be_dated && self.yields_to_newer_spelling(frame, meaning, node)) {
            if count <= meaning.route.max || !field.is_repeated {
                self.report_surplus(frame, node, meaning.route.max);
            }
            if !field.is_repeated {
                let spot = if is_text || meaning.is_attribute { Spot::Surplus(index) } else { Spot::Among(index) };
                return self.keep(frame, node, is_text, spot);
            }
        }
        let cut = if field.is_essential || is_text { frame.node } else { node };
        let mut releases = frame.releases;
        if !meaning.legal.meets(releases) {
            self.report_release(frame, meaning.legal, node, None, cut);
            releases = meaning.legal;
        } else if meaning.may_be_dated {
            self.check_dated(frame, meaning, node);
        }
        let mut entry = match meaning.ty {
            Type::Class(class) => self.class(
                node,
                class,
                Some(frame.class),
                meaning.member.and_then(|(member, _)| measurement(field, member)),
                releases,
            ),
            Type::Element => Entry::new(node, 0, true),
            _ => self.value(frame, meaning, node, releases, cut),
        };
        entry.member = meaning.member.map_or(0, |(member, _)| member as u16);
        if !entry.is_typed {
            self.keep(frame, node, is_text, spot_of_unreadable(meaning));
        }
        if !meaning.is_attribute
            && !is_text
            && !matches!(meaning.ty, Type::Class(_) | Type::Element)
            && self.tape.end(node) > node + 1
        {
            self.leaf_children(frame, meaning, node, entry.is_typed);
        }
        self.out.records.add(frame.record, index, entry);
    }

    /// Whether an attribute under an old name has the current one beside it.
    fn yields_to_newer_spelling(&self, frame: &Frame, meaning: &Meaning, node: usize) -> bool {
        let current = frame.arrangement.routes[meaning.index];
        meaning.is_attribute && self.tape.attribute(frame.node, current.name).is_some_and(|other| other != node)
    }

    /// What a text-only element has besides its text.
    #[cold]
    fn leaf_children(&mut self, frame: &Frame, meaning: &Meaning, leaf: usize, is_typed: bool) {
        let place = Spot::OnValue(meaning.index, self.out.records.slot(frame.record, meaning.index).typed as usize);
        for child in self.tape.children(leaf) {
            match self.tape.node(child).kind {
                Kind::Element if matches!(meaning.ty, Type::Markup) => {}
                Kind::Element | Kind::Attribute => {
                    self.report_unknown(child, leaf, Vec::new());
                    if is_typed {
                        self.keep(frame, child, false, place);
                    }
                }
                Kind::Declaration if is_typed => self.keep_declaration(frame, child, place),
                _ => {}
            }
        }
    }

    /// The writer makes the default declaration and those of the document's own namespace.
    fn keep_declaration(&mut self, frame: &Frame, node: usize, place: Spot) {
        if self.tape.node(node).is_foreign && self.tape.node(node).prefix > 0 {
            self.keep(frame, node, false, place);
        }
    }

    pub(super) fn keep(&mut self, frame: &Frame, node: usize, is_text: bool, spot: Spot) {
        self.out.records.leftovers.push(Leftover { record: frame.record, node, is_text, spot });
        if let Some(declaration) = self.tape.declaration_for_value(node) {
            self.keep(frame, declaration, false, spot);
        }
    }
}

/// Where an occurrence is kept that cannot be read as its field.
fn spot_of_unreadable(meaning: &Meaning) -> Spot {
    match meaning.route.position {
        Position::Attribute => meaning.container.wrapped_field().map_or(Spot::Own, Spot::Among),
        Position::Text => Spot::Own,
        Position::Element if meaning.field.is_repeated => Spot::Among(meaning.index),
        Position::Element => Spot::Instead(meaning.index),
    }
}

#[inline]
pub(super) fn measurement(field: &Field, member: usize) -> Option<&'static MeasurementInfo> {
    let Type::Group(group) = field.ty else { return None };
    group.measurements.get(member)
}
