//! Repairs a misspelt name or value, where it is certain what was meant.

use super::bind::Binder;
use super::repair::change::Repair;
use super::repair::meant::{Tolerance, meant};
use crate::input::tape::Kind;
use crate::schema::class::{Enumeration, Type};
use crate::value::timestamp::Timestamp;

/// The literals of all releases. One that the input's release lacks is still what the writer meant.
fn texts(enumeration: &Enumeration) -> Vec<&'static str> {
    enumeration
        .literals
        .iter()
        .map(|literal| literal.text)
        .collect()
}

impl Binder<'_> {
    /// The repair for a node whose value is not of its type `ty`.
    pub(super) fn respell_value(&self, ty: Type, node: usize) -> Option<Repair> {
        let tolerance = self.respells?;
        let text = self.tape.value(node);
        let value: String = match ty {
            Type::Literal(enumeration) => meant(&text, &texts(enumeration), tolerance)?.to_owned(),
            Type::Boolean => meant(&text, &["true", "false"], Tolerance::Case)?.to_owned(),
            Type::Timestamp => Some(text.replacen(' ', "T", 1))
                .filter(|joined| Timestamp::parse(joined).is_some())?,
            _ => return None,
        };
        Some(Repair::set_value(node, &value))
    }

    /// The repair for an attribute or an element whose name is none of the `allowed`.
    pub(super) fn respell_name(&self, node: usize, allowed: &[&'static str]) -> Option<Repair> {
        let name = meant(self.tape.local(node), allowed, self.respells?)?;
        let is_attribute = self.tape.node(node).kind == Kind::Attribute;
        let is_taken = is_attribute && self.tape.attribute(self.tape.parent(node)?, name).is_some();
        (!is_taken).then(|| Repair::rename(node, name))
    }

    /// The repair for an element whose name is none of the `kinds`. A slip is not mended, since people
    /// invent kinds such as `Doors` on purpose.
    pub(super) fn respell_kind(&self, node: usize, kinds: &Enumeration) -> Option<Repair> {
        self.respells?;
        let name = meant(self.tape.local(node), &texts(kinds), Tolerance::Case)?;
        Some(Repair::rename(node, name))
    }
}
