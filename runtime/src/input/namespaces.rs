//! Binds prefixes to their declarations. An asset without any skips this step.

use std::collections::HashMap;

use super::tape::{Kind, NO_NODE, Space, Tape};
use crate::raw::declared_prefix;

#[derive(Default)]
pub struct Resolver {
    /// For each prefix its declarations in scope, innermost last, and whether they are foreign.
    bindings: HashMap<String, Vec<(u32, bool)>>,
    /// The element that made each of those declarations, innermost last.
    scopes: Vec<(usize, String)>,
}

impl Resolver {
    /// Resolves the nodes from `first` on, and returns those whose prefix is not declared.
    pub fn resolve(&mut self, tape: &mut Tape, first: usize, is_own: &dyn Fn(&str) -> bool) -> Vec<usize> {
        let mut unbound: Vec<usize> = Vec::new();
        self.leave(|owner| owner >= first);
        for index in first..tape.nodes.list.len() {
            self.leave(|owner| tape.node(owner).end as usize <= index);
            let kind = tape.node(index).kind;
            if kind == Kind::Element {
                self.enter(tape, index, is_own);
            }
            if kind == Kind::Element || (kind == Kind::Attribute && tape.node(index).prefix > 0) {
                let space = self.look_up(tape.prefix(index));
                let node = &mut tape.nodes.list[index];
                (node.space, node.is_foreign) = space;
                unbound.extend((node.space == Space::Unbound).then_some(index));
            }
        }
        self.leave(|owner| tape.node(owner).end != NO_NODE);
        tape.nodes.default_space = self.look_up("");
        tape.nodes.needs_resolving = false;
        unbound
    }

    fn enter(&mut self, tape: &mut Tape, element: usize, is_own: &dyn Fn(&str) -> bool) {
        for index in tape.children_of_kind(element, Kind::Declaration).collect::<Vec<usize>>() {
            let prefix = declared_prefix(tape.name(index)).unwrap_or_default().to_owned();
            let uri = tape.str(tape.node(index).text);
            let is_foreign = !uri.is_empty() && !is_own(uri);
            tape.nodes.list[index].is_foreign = is_foreign;
            self.bindings.entry(prefix.clone()).or_default().push((index as u32, is_foreign));
            self.scopes.push((element, prefix));
        }
    }

    fn leave(&mut self, is_over: impl Fn(usize) -> bool) {
        while let Some((_, prefix)) = self.scopes.pop_if(|(owner, _)| is_over(*owner)) {
            if let Some(declarations) = self.bindings.get_mut(&prefix) {
                declarations.pop();
                if declarations.is_empty() {
                    self.bindings.remove(&prefix);
                }
            }
        }
    }

    fn look_up(&self, prefix: &str) -> (Space, bool) {
        match self.bindings.get(prefix).and_then(|declarations| declarations.last()) {
            _ if prefix == "xml" => (Space::Xml, true),
            Some((declaration, is_foreign)) => (Space::Declared(*declaration), *is_foreign),
            None if prefix.is_empty() => (Space::None, false),
            None => (Space::Unbound, true),
        }
    }
}
