//! The fast path for a node that stands where it is allowed, and whose value is valid and is spelt as machines spell
//! it. Anything else takes the general path, which reports all findings.

use super::bind::{Binder, Frame, measurement, spot_of_unreadable};
use super::record::{Entry, Records};
use crate::input::tape::{Kind, Node, Tape};
use crate::schema::class::Type;
use crate::schema::meaning::Meaning;
use crate::value::number::{parse_short_unsigned, parse_unsigned_decimal};
use crate::value::release_set::ReleaseSet;
use crate::value::timestamp::Timestamp;

impl Binder<'_> {
    /// Binds the attributes of the frame's element by the fast path, up to the first one that cannot take it. Returns
    /// the index of the first node that is left.
    #[inline(always)]
    pub(super) fn plain_attributes(&mut self, frame: &Frame) -> usize {
        bind_plain_attributes(self.tape, frame, &mut self.out.records)
    }

    /// Binds the text of `node` by the fast path. Returns false if it has done nothing.
    #[inline(always)]
    pub(super) fn plain_value(&mut self, frame: &Frame, meaning: &Meaning, node: usize) -> bool {
        let records = &mut self.out.records;
        let count = records.slot(frame.record, meaning.index).count;
        if meaning.is_plain
            && (count == 0 || count < meaning.route.max_in(frame.releases))
            && let Some(bits) = parse(
                self.tape,
                self.tape.node(node),
                meaning,
                frame.releases,
                records,
            )
        {
            records.add(frame.record, meaning.index, Entry::new(node, bits, true));
            return true;
        }
        false
    }

    /// Binds an element that has a class, if it is allowed where it stands and has no rule but those of that class.
    /// Returns false if it has done nothing.
    #[inline(always)]
    pub(super) fn plain_element(
        &mut self,
        frame: &Frame,
        meaning: &'static Meaning,
        node: usize,
    ) -> bool {
        let Type::Class(class) = meaning.ty else {
            return false;
        };
        let is_plain = meaning.if_empty.is_empty()
            && !meaning.may_be_outdated
            && meaning.legal.meets(frame.releases)
            && self.out.records.slot(frame.record, meaning.index).count
                < meaning.route.max_in(frame.releases);
        if !is_plain {
            return false;
        }
        let member = meaning.member.map_or(0, |(member, _)| member);
        let info = measurement(meaning.field, member);
        let mut entry = self.class(node, class, Some(frame.class), info, frame.releases);
        entry.member = member as u16;
        if !entry.is_typed {
            self.keep(frame, node, false, spot_of_unreadable(meaning));
        }
        self.out.records.add(frame.record, meaning.index, entry);
        true
    }
}

/// The loop of [`Binder::plain_attributes`]. Most nodes of a document are such attributes, and in a function of its
/// own the loop keeps its state in registers.
#[inline(never)]
fn bind_plain_attributes(tape: &Tape, frame: &Frame, records: &mut Records) -> usize {
    let mut index = frame.node + 1;
    for node in &tape.nodes.list[index..tape.end(frame.node)] {
        if node.kind == Kind::Attribute
            && !node.is_foreign
            && node.meaning.is_none()
            && let Some(meaning) = frame.plan.plain_attribute(tape.bytes(node.name))
            && let Some(bits) = parse(tape, node, meaning, frame.releases, records)
            && records.add_if_first(frame.record, meaning.index, Entry::new(index, bits, true))
        {
            index += 1;
        } else {
            break;
        }
    }
    index
}

/// Parses a node's text into the bits of an [`Entry`], if both the node and its value are legal in the `releases`.
#[inline(always)]
fn parse(
    tape: &Tape,
    node: &Node,
    meaning: &Meaning,
    releases: ReleaseSet,
    records: &mut Records,
) -> Option<u64> {
    if !meaning.legal.meets(releases) {
        return None;
    }
    if matches!(meaning.ty, Type::Text) {
        return Some(0);
    }
    if node.is_split {
        return None;
    }
    let text = tape.bytes(node.text);
    match meaning.ty {
        // A negative number or a time with an offset takes the general path, which notes that it needs more checks.
        Type::Float => parse_unsigned_decimal(text).map(f64::to_bits),
        Type::Integer | Type::Unsigned => parse_short_unsigned(text),
        Type::Timestamp => parse_time(text, records),
        Type::Literal(enumeration) => {
            let index = enumeration.find(text)?;
            let literal = &enumeration.literals[index];
            let is_current =
                literal.releases.set.meets(releases) && !releases.is_within(literal.deprecated.set);
            (is_current && literal.namespace.is_none()).then_some(index as u64)
        }
        _ => None,
    }
}

/// The parser of timestamps is long, so the callers of [`parse`] share one copy of it.
#[inline(never)]
fn parse_time(text: &[u8], records: &mut Records) -> Option<u64> {
    let time = Timestamp::parse_bytes(text)?;
    (time.offset_minutes() == 0).then(|| records.add_time(time))
}
