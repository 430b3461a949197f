//! Walks the tape beside the model, to find the field of each node and the nodes that have none.

use std::collections::HashSet;

use super::fault::{Cause, Fault};
use super::ranges::IndexRange;
use super::record::{Entry, Leftover, Records, Spot};
use super::repair::meant::Tolerance;
use super::xsd::pattern::Patterns;
use crate::input::json::dotnet::DotnetQuirks;
use crate::input::tape::{Kind, Node, Space, Tape};
use crate::schema::arrangement::{ANYWHERE, Arrangement};
use crate::schema::class::{Class, Field, Type};
use crate::schema::document::Schema;
use crate::schema::field_index::{Container, FieldIndex};
use crate::schema::meaning::Meaning;
use crate::schema::plan::Plan;
use crate::schema::route::Position;
use crate::schema::xsd::Global;
use crate::value::measurement::MeasurementInfo;
use crate::value::release::Releases;
use crate::value::release_set::ReleaseSet;

/// The buffers that binding fills, kept from one item to the next.
#[derive(Default)]
pub struct BindOutput {
    pub records: Records,
    pub faults: Vec<Fault>,
    pub(crate) patterns: Patterns,
    pub(crate) dotnet_quirks: DotnetQuirks,
    /// The values of the current element that have a finding, each with its rule.
    pub(super) blamed: HashSet<(usize, &'static str)>,
    pub(super) ranges: Vec<IndexRange>,
    /// How many numbers, times, lists and defaults have been bound outside the fast path. Only those can be negative,
    /// not finite or not in UTC.
    pub(super) unusual_values: u64,
    /// Each wrapper below the root whose items have left the tape, with their number. The list is
    /// sorted by node.
    pub(super) streamed: Vec<(usize, u32)>,
}

impl BindOutput {
    pub(super) fn with_room() -> Self {
        Self {
            records: Records::with_room(),
            ..Self::default()
        }
    }

    pub(super) fn note_streamed(&mut self, wrapper: usize) {
        match self.streamed.last_mut() {
            Some((last, count)) if *last == wrapper => *count = count.saturating_add(1),
            _ => self.streamed.push((wrapper, 1)),
        }
    }

    fn streamed_from(&self, wrapper: usize) -> u32 {
        let index = self
            .streamed
            .binary_search_by_key(&wrapper, |(node, _)| *node);
        index.map_or(0, |index| self.streamed[index].1)
    }
}

/// *Binding* finds the field that each node stands for, and validates the node as that field.
pub struct Binder<'a> {
    pub tape: &'a Tape,
    pub schema: &'static Schema,
    /// The releases that the input may be of: one, or all.
    pub releases: Releases,
    pub is_json: bool,
    /// Whether the input may lack what an agent supplies, because no agent has served it.
    pub may_omit_supplied: bool,
    pub checks_for_agent: bool,
    /// Whether to validate the content of a list's member that is in the wrong place.
    pub looks_into_misplaced: bool,
    /// How far a name or a value may be misspelt and still get a repair. It is `None` if the caller wants
    /// no fixes.
    pub respells: Option<Tolerance>,
    pub out: &'a mut BindOutput,
}

/// A *frame* is an element that has a class, with all that is known of it while its children are
/// bound.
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
    /// The element's declaration, if it is a kind that a vendor's schema adds.
    pub vendors_kind: Option<&'static Global>,
    /// How many leftovers there were when the element began.
    pub leftovers_before: usize,
    /// How many unusual values there were when the element began.
    pub unusual_values_before: u64,
}

impl Frame {
    /// Whether the field belongs only to other vendors' kinds than the frame's element.
    #[inline]
    pub(super) fn lacks(&self, field: &Field) -> bool {
        let is_listed = |kind: &Global| field.only_in.contains(&kind.name);
        !field.only_in.is_empty() && !self.vendors_kind.is_some_and(is_listed)
    }
}

impl Binder<'_> {
    /// Binds the document element.
    pub fn root(&mut self) -> Entry {
        self.class(0, self.schema.root, None, None, self.releases.set)
    }

    /// A record of the document class whose `list` has the root of the input as its one member.
    pub fn root_around_member(&mut self, list: FieldIndex) -> Entry {
        let frame = self.frame(0, self.schema.root, None, None, self.releases.set);
        self.child(&frame, Container::Wrapper(list), 0);
        Entry::new(0, frame.record as u64, true)
    }

    /// A record of the document class in which nothing is set.
    pub fn empty_root(&mut self) -> Entry {
        Entry::new(
            0,
            self.out.records.open(self.schema.root.fields.len()) as u64,
            true,
        )
    }

    /// Binds one item. Returns `None` if the model does not know it.
    #[inline(always)]
    pub fn item(&mut self, node: usize, owner: &'static Class, field: FieldIndex) -> Option<Entry> {
        let frame = self.frame(
            self.tape.parent(node).unwrap_or(node),
            owner,
            None,
            None,
            self.releases.set,
        );
        self.child(&frame, Container::Wrapper(field), node);
        let entry = self.out.records.first(frame.record, field);
        if entry.is_none() {
            self.check_unknown_item(&frame, node);
        }
        entry
    }

    #[inline(always)]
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
        let releases = if shared.is_empty() {
            class.releases.set
        } else {
            shared
        };
        let plan = class.plan();
        let records = &mut self.out.records;
        let record = records.open(class.fields.len());
        let leftovers_before = records.leftovers.len();
        Frame {
            node,
            class,
            plan,
            parent,
            record,
            releases,
            arrangement: plan.arrangement(releases.newest(), parent),
            measurement,
            vendors_kind: None,
            leftovers_before,
            unusual_values_before: self.out.unusual_values,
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
        let mut frame = self.frame(node, class, parent, measurement, releases);
        if let Some(name) = frame.plan.name() {
            if self.tape.node(node).is_foreign {
                frame.vendors_kind = self.vendors_declaration(node, frame.releases);
            }
            self.own_name(&frame, name);
        }
        let text = frame.plan.text();
        let keeps_markup = text.is_some_and(|text| matches!(text.ty, Type::Markup));
        let mut rank = 0;
        let mut is_disordered = false;
        let mut unplaced = frame.leftovers_before;
        let first_unbound = self.plain_attributes(&frame);
        for child in self.tape.children_from(node, first_unbound) {
            if keeps_markup && self.tape.node(child).kind == Kind::Element {
                continue;
            }
            if let Some(meaning) = self
                .child(&frame, Container::Class, child)
                .filter(|meaning| !meaning.is_attribute)
            {
                let child_rank = frame.arrangement.ranks[meaning.index];
                is_disordered |= child_rank != ANYWHERE && child_rank < rank;
                rank = rank.max(child_rank);
                if class.scatters_extensions {
                    unplaced = self.place_extensions(&frame, meaning, unplaced);
                }
            }
        }
        let has_text = self.tape.node(node).has_text;
        match text {
            Some(text) if has_text && self.plain_value(&frame, text, node) => {}
            Some(text) if has_text || keeps_markup => self.occurrence(&frame, text, node, true),
            Some(text) => self.default_text(&frame, text),
            None if has_text => self.stray_text(&frame, node, Spot::Own),
            None => {}
        }
        if is_disordered && !self.is_json {
            self.report_order(&frame);
        }
        let is_typed = self.check_absent(&frame);
        self.run_checks(&frame, first_unbound == self.tape.end(node));
        if let Some(declaration) = frame.vendors_kind {
            self.check_vendors_element(node, declaration.ty, frame.releases.newest());
        }
        Entry::new(node, frame.record as u64, is_typed)
    }

    #[inline(always)]
    pub(super) fn meaning(
        &self,
        plan: &'static Plan,
        container: Container,
        index: usize,
    ) -> Option<&'static Meaning> {
        let node = self.tape.node(index);
        if let (Some(id), false) = (node.meaning, node.is_foreign) {
            return plan.meanings.get(usize::from(id));
        }
        let is_attribute = node.kind == Kind::Attribute;
        let by_name = plan.find(self.tape.local_bytes(node), |meaning| {
            meaning.container == container
                && meaning.is_attribute == is_attribute
                && ((meaning.namespace.is_none() && !node.is_foreign)
                    || self.is_in_other_namespace(meaning, index, node))
        });
        if by_name.is_some() {
            by_name
        } else {
            self.named_by_kind(plan, container, index)
        }
    }

    #[cold]
    fn is_in_other_namespace(&self, meaning: &Meaning, index: usize, node: &Node) -> bool {
        match meaning.namespace {
            // The agent drops declarations, so a prefix may be all that is left.
            Some(namespace) if node.space == Space::Unbound => {
                namespace.goes_by(self.tape.prefix(index))
            }
            Some(namespace) if namespace.uri.is_empty() => !node.is_foreign,
            Some(namespace) => namespace.uri == self.tape.uri(index),
            None => matches!(meaning.ty, Type::Element) && !meaning.is_wrapper,
        }
    }

    /// Binds one attribute or child that stands in `container`.
    #[inline(always)]
    fn child(
        &mut self,
        frame: &Frame,
        container: Container,
        node: usize,
    ) -> Option<&'static Meaning> {
        let child = self.tape.node(node);
        let meaning = match child.kind {
            Kind::Element | Kind::Attribute => self.meaning(frame.plan, container, node),
            _ => None,
        };
        let is_leaf = child.end as usize == node + 1;
        match meaning {
            None => self.unbound_child(frame, container, node),
            Some(meaning) if is_leaf && self.plain_value(frame, meaning, node) => {}
            Some(meaning) if frame.lacks(meaning.field) => {
                self.unbound_child(frame, container, node)
            }
            Some(meaning) if meaning.is_wrapper => self.wrapper(frame, meaning, node),
            Some(meaning) if self.plain_element(frame, meaning, node) => {}
            Some(meaning) => self.occurrence(frame, meaning, node, false),
        }
        meaning
    }

    #[cold]
    fn unbound_child(&mut self, frame: &Frame, container: Container, node: usize) {
        let spot = container.wrapped_field().map_or(Spot::Own, Spot::Among);
        match self.tape.node(node).kind {
            Kind::Element | Kind::Attribute => {
                self.unknown(frame, container, node);
                self.keep(frame, node, false, spot);
            }
            Kind::Declaration => self.keep_declaration(frame, node, spot),
            _ => {}
        }
    }

    fn wrapper(&mut self, frame: &Frame, meaning: &'static Meaning, node: usize) {
        let field = meaning.index;
        let container = Container::Wrapper(meaning.index);
        if let first @ 1.. = self.out.records.slot(frame.record, field).wrapper {
            let fault = self
                .surplus(frame, node, 1)
                .because(Cause::SecondList(first as usize));
            self.out.faults.push(fault);
            self.check_second_list(frame, field, node);
            return self.keep(frame, node, false, Spot::Own);
        }
        self.out.records.set_wrapper(frame.record, field, node);
        let narrowed;
        let frame = if !meaning.legal.meets(frame.releases) {
            self.report_release(frame, meaning.legal, node, None, node);
            narrowed = Frame {
                releases: meaning.legal,
                ..*frame
            };
            &narrowed
        } else {
            frame
        };
        // An empty wrapper leaves no value behind, so it needs a mark in order to be written back.
        let streamed = if meaning.field.is_streamed {
            self.out.streamed_from(node)
        } else {
            0
        };
        self.out
            .records
            .count_streamed(frame.record, field, streamed);
        let mut is_empty = streamed == 0;
        let mut needs_mark =
            is_empty && !meaning.field.is_always_wrapped && !self.is_root_list(meaning.field);
        for child in self.tape.children(node) {
            is_empty &= self.tape.node(child).kind != Kind::Element;
            needs_mark &= !matches!(
                self.tape.node(child).kind,
                Kind::Element | Kind::Attribute | Kind::Cut
            );
            self.child(frame, container, child);
        }
        if self.tape.node(node).has_text {
            self.stray_text(frame, node, Spot::Among(field));
        } else if needs_mark {
            self.keep(frame, node, true, Spot::Among(field));
        }
        self.check_wrapper(frame, meaning, node, is_empty);
    }

    /// Ties the foreign children among the leftovers from `first` on to the value that has just
    /// been bound. Returns the index that the next leftover will have.
    #[cold]
    fn place_extensions(&mut self, frame: &Frame, next: &Meaning, first: usize) -> usize {
        let records = &mut self.out.records;
        let typed = records.slot(frame.record, next.index).typed as usize;
        let index = if next.is_wrapper {
            0
        } else {
            typed.saturating_sub(1)
        };
        for leftover in &mut records.leftovers[first..] {
            let node = self.tape.node(leftover.node);
            let is_own = leftover.record == frame.record && leftover.spot == Spot::Own;
            if is_own && node.is_foreign && node.kind == Kind::Element {
                leftover.spot = Spot::Before(next.index, index);
            }
        }
        records.leftovers.len()
    }

    fn is_root_list(&self, field: &Field) -> bool {
        self.schema
            .root_list_field()
            .is_some_and(|root_list| std::ptr::eq(root_list, field))
    }

    /// Binds one occurrence of a field: the node itself or, with `is_text`, its text.
    #[inline]
    fn occurrence(&mut self, frame: &Frame, meaning: &'static Meaning, node: usize, is_text: bool) {
        if !self.has_room(frame, meaning, node) {
            let is_own = is_text || meaning.is_attribute;
            let spot = if is_own {
                Spot::Surplus(meaning.index)
            } else {
                Spot::Among(meaning.index)
            };
            return self.keep(frame, node, is_text, spot);
        }
        if matches!(meaning.ty, Type::Float | Type::Integer | Type::Timestamp)
            || meaning.field.list.is_some()
        {
            self.out.unusual_values += 1;
        }
        // The node that a conversion leaves out if the release lacks this occurrence.
        let cut = if meaning.field.is_essential || is_text {
            frame.node
        } else {
            node
        };
        let releases = self.releases_of(frame, meaning, node, cut);
        let without_content = if meaning.if_empty.is_empty() {
            None
        } else {
            self.nil_or_default(meaning, node, releases)
        };
        let mut entry = without_content.unwrap_or_else(|| match meaning.ty {
            Type::Class(class) => {
                let info = meaning
                    .member
                    .and_then(|(member, _)| measurement(meaning.field, member));
                self.class(node, class, Some(frame.class), info, releases)
            }
            Type::Element => Entry::new(node, 0, true),
            _ if !meaning.narrowings.is_empty() => {
                self.narrowed_value(frame, meaning, node, releases, cut)
            }
            _ => self.value(frame, meaning, node, releases, cut),
        });
        entry.member = meaning.member.map_or(0, |(member, _)| member as u16);
        if !entry.is_typed {
            let spot = if without_content.is_some() && meaning.field.is_repeated {
                Spot::Nil(
                    meaning.index,
                    self.out.records.slot(frame.record, meaning.index).typed as usize,
                )
            } else {
                spot_of_unreadable(meaning)
            };
            self.keep(frame, node, is_text, spot);
        }
        let is_leaf = !meaning.is_attribute
            && !is_text
            && !matches!(meaning.ty, Type::Class(_) | Type::Element);
        if is_leaf && self.tape.end(node) > node + 1 {
            self.leaf_children(frame, meaning, node, entry.is_typed);
        }
        self.out.records.add(frame.record, meaning.index, entry);
    }

    /// Whether the field can take one more occurrence. One too many is reported, though a list
    /// still takes it.
    #[inline]
    fn has_room(&mut self, frame: &Frame, meaning: &Meaning, node: usize) -> bool {
        let count = self.out.records.slot(frame.record, meaning.index).count;
        let max = meaning.route.max_in(frame.releases);
        if count < max
            && !(meaning.may_be_outdated && self.yields_to_newer_spelling(frame, meaning, node))
        {
            return true;
        }
        // Where a field is a list only in later releases, each surplus occurrence is reported.
        let is_single = !meaning.field.is_repeated || (max == 1 && meaning.route.max > 1);
        if count <= max || is_single {
            self.out.faults.push(self.surplus(frame, node, max));
        }
        meaning.field.is_repeated
    }

    /// The releases that an occurrence is validated by. These are the input's, unless it is in none
    /// of them; then they are its own.
    #[inline]
    fn releases_of(
        &mut self,
        frame: &Frame,
        meaning: &Meaning,
        node: usize,
        cut: usize,
    ) -> ReleaseSet {
        if !meaning.legal.meets(frame.releases) {
            self.report_release(frame, meaning.legal, node, None, cut);
            return meaning.legal;
        }
        if meaning.may_be_outdated {
            self.check_outdated(frame, meaning, node);
        }
        frame.releases
    }

    /// Whether an attribute with an old name has the attribute with the current name beside it.
    fn yields_to_newer_spelling(&self, frame: &Frame, meaning: &Meaning, node: usize) -> bool {
        let current = frame.arrangement.routes[meaning.index];
        meaning.is_attribute
            && self
                .tape
                .attribute(frame.node, current.name)
                .is_some_and(|other| other != node)
    }

    /// Handles the attributes and children of an element that should have only text.
    #[cold]
    fn leaf_children(&mut self, frame: &Frame, meaning: &Meaning, leaf: usize, is_typed: bool) {
        let spot = Spot::OnValue(
            meaning.index,
            self.out.records.slot(frame.record, meaning.index).typed as usize,
        );
        for child in self.tape.children(leaf) {
            match self.tape.node(child).kind {
                Kind::Element if matches!(meaning.ty, Type::Markup) => {}
                Kind::Element | Kind::Attribute => {
                    self.report_unknown(child, leaf, Vec::new());
                    if is_typed {
                        self.keep(frame, child, false, spot);
                    }
                }
                Kind::Declaration if is_typed => self.keep_declaration(frame, child, spot),
                _ => {}
            }
        }
    }

    /// Keeps a declaration, unless the writer would make it anyway, as it does the default
    /// declaration and those of the document's own namespace.
    fn keep_declaration(&mut self, frame: &Frame, node: usize, spot: Spot) {
        if self.tape.node(node).is_kept_declaration() {
            self.keep(frame, node, false, spot);
        }
    }

    pub(super) fn keep(&mut self, frame: &Frame, node: usize, is_text: bool, spot: Spot) {
        self.out.records.leftovers.push(Leftover {
            record: frame.record,
            node,
            is_text,
            spot,
        });
        if let Some(declaration) = self.tape.declaration_for_value(node) {
            self.keep(frame, declaration, false, spot);
        }
    }
}

/// The place in which to keep an occurrence that cannot be read as its field.
pub(super) fn spot_of_unreadable(meaning: &Meaning) -> Spot {
    match meaning.route.position {
        Position::Attribute => meaning
            .container
            .wrapped_field()
            .map_or(Spot::Own, Spot::Among),
        Position::Text | Position::Name => Spot::Own,
        Position::Element if meaning.field.is_repeated => Spot::Among(meaning.index),
        Position::Element => Spot::Instead(meaning.index),
    }
}

#[inline]
pub(super) fn measurement(field: &Field, member: usize) -> Option<&'static MeasurementInfo> {
    let Type::Group(group) = field.ty else {
        return None;
    };
    group.measurements.get(member)
}
