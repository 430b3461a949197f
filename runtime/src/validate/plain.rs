//! The fast path for a value that is valid and is spelt as machines spell it. Anything else takes
//! the general path, which reports all findings.

use super::bind::{Binder, Frame};
use super::record::Entry;
use crate::schema::class::Type;
use crate::schema::meaning::Meaning;
use crate::value::number::{parse_short_unsigned, parse_unsigned_decimal};
use crate::value::timestamp::Timestamp;

impl Binder<'_> {
    /// Binds the text of `node` by the fast path. Returns false if it has done nothing.
    #[inline(always)]
    pub(super) fn plain_value(&mut self, frame: &Frame, meaning: &Meaning, node: usize) -> bool {
        let count = self.out.records.slot(frame.record, meaning.index).count;
        let is_welcome = meaning.is_plain
            && meaning.legal.meets(frame.releases)
            && (count == 0 || count < meaning.route.max_in(frame.releases));
        if !is_welcome {
            return false;
        }
        let bits = match meaning.ty {
            Type::Text => 0,
            ty => match self.plain_bits(frame, ty, node) {
                Some(bits) => bits,
                None => return false,
            },
        };
        let entry = Entry::new(node, bits, true);
        self.out.records.add(frame.record, meaning.index, entry);
        true
    }

    #[inline(always)]
    fn plain_bits(&mut self, frame: &Frame, ty: Type, node: usize) -> Option<u64> {
        let leaf = Some(self.tape.node(node)).filter(|leaf| !leaf.is_split)?;
        let text = self.tape.bytes(leaf.text);
        match ty {
            // A negative number takes the general path, which notes that the checks of numbers are needed.
            Type::Float => parse_unsigned_decimal(text).map(f64::to_bits),
            Type::Integer | Type::Unsigned => parse_short_unsigned(text),
            Type::Timestamp => Some(self.out.records.add_time(Timestamp::parse_bytes(text)?)),
            Type::Literal(enumeration) => {
                let index = enumeration.find(text)?;
                let literal = &enumeration.literals[index];
                let is_current = literal.releases.set.meets(frame.releases)
                    && !frame.releases.is_within(literal.deprecated.set);
                (is_current && literal.namespace.is_none()).then_some(index as u64)
            }
            _ => None,
        }
    }
}
