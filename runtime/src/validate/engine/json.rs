//! The steps of validation that apply only to JSON.

use std::collections::HashSet;

use super::driver::Engine;
use crate::input::json::dotnet;
use crate::input::tape::Kind;
use crate::validate::fault::Fault;
use crate::value::finding::{id, quote};

impl Engine {
    /// Rewrites an item on the tape if binding has found the forms of MTConnect.NET in it. Returns
    /// whether the item has changed, and must be bound again.
    #[inline]
    pub(super) fn normalize_dotnet(&mut self, item: usize) -> bool {
        let has_changed =
            dotnet::normalize(&mut self.tape, self.schema, item, &self.bound.dotnet_quirks);
        if has_changed {
            self.bound.faults.clear();
        }
        has_changed
    }

    /// Drops the faults that JSON cannot avoid, and warns if its scanner had to guess a form.
    pub(super) fn adjust_for_json(&mut self, faults: &mut Vec<Fault>) {
        // The agent's JSON has no declarations for the model's own prefixes, and writing adds them.
        if faults.iter().any(|fault| fault.rule == id::UNBOUND_PREFIX) {
            let bound: HashSet<usize> = self.bound.records.bound_nodes().collect();
            faults.retain(|fault| fault.rule != id::UNBOUND_PREFIX || !bound.contains(&fault.node));
        }
        if let Some(node) = self.tape.nodes.guess.take() {
            let form = if self.tape.node(node).kind == Kind::Attribute {
                "an attribute"
            } else {
                "an element"
            };
            let name = quote(self.tape.name(node));
            let message = format!(
                "JSON does not tell whether {name} is an attribute or an element; it is \
                 read as {form}"
            );
            let hint = "ask for XML, or start the key of an attribute with `@` and give an \
                element as {\"value\": ..}";
            faults
                .push(Fault::warning(node, id::GUESSED_FORM, message).hint(Some(hint.to_owned())));
        }
    }
}
