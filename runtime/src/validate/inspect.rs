//! The tools for rules between distant parts of a document. Such rules work on the tape, so they
//! need no typed value and hold for every format.

use std::borrow::Cow;

use super::fault::Fault;
use super::record::Records;
use crate::input::tape::{Kind, Tape};
use crate::schema::field_index::FieldIndex;
use crate::schema::type_table::{TypeRow, TypeTable};
use crate::value::finding::{Rule, Severity};
use crate::value::name_index::is_same_name;
use crate::value::names::same_local_name;
use crate::value::number::parse_short_unsigned;
use crate::value::release::Release;

/// Looks at a document after each part of it has been checked against the tables.
pub trait Inspector: Send + Sync {
    /// Called with the document up to its first item, or with all of it if it has no items.
    fn begin(&mut self, _root: NodeRef<'_>, _diagnostics: &mut Diagnostics<'_>) {}

    /// Called with each item, and with its fields if it could be typed.
    fn item(
        &mut self,
        _item: NodeRef<'_>,
        _bound: Option<BoundFields<'_>>,
        _diagnostics: &mut Diagnostics<'_>,
    ) {
    }

    /// Called with the whole document, without its items.
    fn end(&mut self, _root: NodeRef<'_>, _diagnostics: &mut Diagnostics<'_>) {}
}

/// The nodes that binding has found for the fields of one element.
#[derive(Clone, Copy)]
pub struct BoundFields<'a> {
    pub(super) records: &'a Records,
    pub(super) record: usize,
}

impl BoundFields<'_> {
    #[inline(always)]
    pub fn has(self, field: FieldIndex) -> bool {
        self.records.slot(self.record, field).count > 0
    }

    /// The parsed value of a field's first node, if it could be parsed.
    #[inline(always)]
    pub fn bits_of(self, field: FieldIndex) -> Option<u64> {
        let entry = self.records.first_in_place(self.record, field)?;
        entry.is_typed.then_some(entry.bits)
    }

    /// The [key](NodeRef::key) of a field's first node.
    #[inline(always)]
    pub fn node_of(self, field: FieldIndex) -> Option<usize> {
        Some(self.records.first_in_place(self.record, field)?.node())
    }
}

/// An element or an attribute of the input.
#[derive(Clone, Copy)]
pub struct NodeRef<'a> {
    tape: &'a Tape,
    node: usize,
}

impl<'a> NodeRef<'a> {
    pub(crate) fn new(tape: &'a Tape, node: usize) -> Self {
        Self { tape, node }
    }

    /// The node of the same input that has the [`key`](Self::key).
    pub(crate) fn other(self, key: usize) -> Self {
        Self::new(self.tape, key)
    }

    /// A number that identifies the node. Outside the items, it stays the same throughout a
    /// reading.
    #[inline]
    pub fn key(self) -> usize {
        self.node
    }

    /// The node's name. It has a prefix only if it is a vendor's.
    #[inline]
    pub fn name(self) -> &'a str {
        self.tape.own_name(self.node)
    }

    /// The name with any prefix. Bytes are quicker to get and to compare than text.
    #[inline(always)]
    pub fn spelling(self) -> &'a [u8] {
        self.tape.bytes(self.tape.node(self.node).name)
    }

    /// Whether [`name`](Self::name) equals `name`.
    #[inline(always)]
    pub fn is_named(self, name: &str) -> bool {
        let node = self.tape.node(self.node);
        let actual = if node.is_foreign {
            self.spelling()
        } else {
            self.tape.local_bytes(node)
        };
        is_same_name(actual, name.as_bytes())
    }

    /// The text of this node as an unsigned integer, if it is one.
    #[inline]
    pub fn unsigned(self) -> Option<u64> {
        let node = self.tape.node(self.node);
        if !node.is_split
            && let Some(number) = parse_short_unsigned(self.tape.bytes(node.text))
        {
            return Some(number);
        }
        self.text().parse().ok()
    }

    /// Whether the element's text came as a number of JSON, and not as a string.
    #[inline]
    pub fn is_json_number(self) -> bool {
        self.tape.node(self.node).is_json_number
    }

    #[inline]
    pub fn is_vendors(self) -> bool {
        self.tape.node(self.node).is_foreign
    }

    /// The namespace of a vendor's element, if the document says what its prefix stands for.
    #[inline]
    pub fn vendors_namespace(self) -> Option<&'a str> {
        self.tape.vendors_namespace(self.node)
    }

    /// The row of the type that this attribute names. A vendor's type is found by the namespace of
    /// its prefix, and failing that by the prefix itself.
    #[inline]
    pub(crate) fn named_type(self, types: &'static TypeTable) -> Option<&'static TypeRow> {
        let name = self.text();
        let by_namespace = || {
            let mut rows = types.rows_in(self.tape.namespace_of_value(self.node)?);
            Some(rows.find(|(_, row)| same_local_name(row.name, &name))?.1)
        };
        let of_vendor = types.has_vendors_types().then(by_namespace).flatten();
        of_vendor.or_else(|| types.row_of(&name))
    }

    /// The node's text, without the white space around it.
    #[inline(always)]
    pub fn text(self) -> Cow<'a, str> {
        self.tape.value(self.node)
    }

    /// Whether the node's text is `expected`. If it is, that is nearly always told without trimming it.
    #[inline(always)]
    pub(crate) fn has_text(self, expected: &str) -> bool {
        let node = self.tape.node(self.node);
        let is_verbatim =
            !node.is_split && is_same_name(self.tape.bytes(node.text), expected.as_bytes());
        is_verbatim || self.has_trimmed_text(expected)
    }

    #[inline(never)]
    fn has_trimmed_text(self, expected: &str) -> bool {
        self.text() == expected
    }

    #[inline]
    pub fn attribute(self, name: &str) -> Option<Self> {
        Some(Self::new(self.tape, self.tape.attribute(self.node, name)?))
    }

    /// The text of an attribute.
    #[inline]
    pub fn get(self, name: &str) -> Option<Cow<'a, str>> {
        self.attribute(name).map(Self::text)
    }

    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = Self> {
        self.of_kind(Kind::Attribute)
    }

    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> {
        self.of_kind(Kind::Element)
    }

    #[inline]
    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.is_named(name))
    }

    /// The number of attributes, elements and other nodes inside this element, at any depth.
    #[inline]
    pub(crate) fn nodes_inside(self) -> usize {
        self.tape.end(self.node) - self.node - 1
    }

    /// The children of the child called `wrapper`.
    pub fn members(self, wrapper: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.child(wrapper).into_iter().flat_map(Self::children)
    }

    /// The children of each child called `wrapper`. Real files have some lists twice.
    pub fn all_members(self, wrapper: &'static str) -> impl Iterator<Item = Self> {
        self.children()
            .filter(move |child| child.is_named(wrapper))
            .flat_map(Self::children)
    }

    /// This element and all the elements inside it, in the order of the document.
    pub(crate) fn with_descendants(self) -> impl Iterator<Item = Self> {
        let nodes =
            (self.node..self.tape.end(self.node)).map(move |node| Self::new(self.tape, node));
        nodes.filter(|node| node.is_element())
    }

    pub(crate) fn is_element(self) -> bool {
        self.tape.node(self.node).kind == Kind::Element
    }

    /// The node's namespace, which is empty if it has none.
    pub(crate) fn namespace(self) -> &'a str {
        self.tape.uri(self.node)
    }

    /// The name with any prefix, as the input has it.
    pub(crate) fn full_name(self) -> &'a str {
        self.tape.name(self.node)
    }

    /// The namespace declarations in this element's start tag.
    pub(crate) fn declarations(self) -> impl Iterator<Item = Self> {
        self.of_kind(Kind::Declaration)
    }

    pub(crate) fn has_comment(self) -> bool {
        self.of_kind(Kind::Comment).next().is_some()
    }

    pub(crate) fn has_cdata(self) -> bool {
        self.tape.node(self.node).has_cdata
    }

    /// The element that the node is in. The root is its own parent.
    #[inline]
    pub fn parent(self) -> Self {
        Self::new(self.tape, self.tape.parent(self.node).unwrap_or(self.node))
    }

    #[inline]
    fn of_kind(self, kind: Kind) -> impl Iterator<Item = Self> {
        let tape = self.tape;
        tape.children_of_kind(self.node, kind)
            .map(move |node| Self::new(tape, node))
    }
}

/// Collects the faults of the part that is being inspected.
pub struct Diagnostics<'a> {
    pub(crate) faults: &'a mut Vec<Fault>,
    pub(crate) rules: &'static [Rule],
    /// The known release that the document is validated by, if it names one.
    pub release: Option<Release>,
    /// Whether the faults should get repairs.
    pub(crate) wants_fixes: bool,
}

/// A fault that has just been added.
pub struct Added<'a>(&'a mut Fault);

impl Diagnostics<'_> {
    /// Adds a fault, with the severity that the rule table gives its rule.
    #[cold]
    pub fn report(&mut self, at: NodeRef<'_>, rule: &'static str, message: String) -> Added<'_> {
        let declared = self.rules.iter().find(|declared| declared.id == rule);
        let severity = declared.map_or(Severity::Error, |declared| declared.severity);
        let index = self.faults.len();
        self.faults.push(Fault {
            severity,
            ..Fault::error(at.node, rule, message)
        });
        Added(&mut self.faults[index])
    }

    /// Whether a node has a fault of the rule already.
    #[cold]
    pub fn has(&self, at: NodeRef<'_>, rule: &str) -> bool {
        self.faults
            .iter()
            .any(|fault| fault.node == at.node && fault.rule == rule)
    }

    /// Removes the faults that have been found under a rule, because one new fault covers them all.
    #[cold]
    pub fn supersede(&mut self, rule: &str) {
        self.faults.retain(|fault| fault.rule != rule);
    }
}

impl Added<'_> {
    pub fn hint(self, hint: impl Into<Option<String>>) -> Self {
        self.0.hint = hint.into();
        self
    }

    /// Names the earlier node that the fault's node repeats, so that the hint can give its line.
    pub fn after(self, earlier: NodeRef<'_>) {
        self.0.earlier = Some(earlier.node);
    }

    /// Names the part that a conversion must leave out to get rid of the fault.
    pub fn cut(self, part: NodeRef<'_>) {
        self.0.cut = Some(part.node);
    }
}
