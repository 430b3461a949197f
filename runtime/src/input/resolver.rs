//! Binds prefixes to their declarations. An item without any skips this step.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};

use super::stop::Stop;
use super::tape::{Kind, NO_NODE, Space, Tape};
use crate::value::finding::{id, quote};
use crate::value::names::{declared_prefix, is_legal_binding};

type Digest = [u64; 2];

#[derive(Default)]
pub struct Resolver {
    /// For each prefix its declarations in scope, innermost last, and whether they are foreign.
    bindings: HashMap<String, Vec<(u32, bool)>>,
    /// The element that made each of those declarations, innermost last.
    scopes: Vec<(usize, String)>,
    /// The namespace of each declaration, in a form that is as quick to compare however long the
    /// URI is.
    digests: HashMap<u32, Digest>,
    key: RandomState,
}

impl Resolver {
    /// Resolves the nodes from `first` on, and returns those whose prefix is not declared.
    pub fn resolve(
        &mut self,
        tape: &mut Tape,
        first: usize,
        is_own: &dyn Fn(&str) -> bool,
    ) -> Vec<usize> {
        let mut unbound: Vec<usize> = Vec::new();
        self.leave(|owner| owner >= first);
        for index in first..tape.nodes.list.len() {
            self.leave(|owner| tape.node(owner).end as usize <= index);
            let kind = tape.node(index).kind;
            if kind == Kind::Element {
                self.enter(tape, index, is_own);
            }
            let has_prefix = tape.node(index).prefix > 0 && tape.node(index).space != Space::Json;
            if kind == Kind::Element || (kind == Kind::Attribute && has_prefix) {
                let space = self.look_up(tape.prefix(index));
                let node = &mut tape.nodes.list[index];
                (node.space, node.is_foreign) = space;
                if node.space == Space::Unbound {
                    unbound.push(index);
                }
                if tape.is_type_attribute(index) {
                    self.resolve_type(tape, index);
                }
            }
        }
        self.leave(|owner| tape.node(owner).end != NO_NODE);
        tape.nodes.default_space = self.look_up("");
        tape.nodes.needs_resolving = false;
        unbound
    }

    /// Refuses what the rules of namespaces forbid, in the resolved nodes from `first` on.
    pub fn check(&self, tape: &Tape, first: usize) -> Result<(), Stop> {
        let malformed =
            |node: usize, message: String| Err(Stop::at_node(id::MALFORMED, tape, node, message));
        // Each prefixed attribute so far: its element, its namespace and its local name.
        let mut attributes: HashSet<(u32, Digest, &str)> = HashSet::new();

        for index in first..tape.nodes.list.len() {
            let node = tape.node(index);
            match (node.kind, node.space) {
                (Kind::Declaration, _) => {
                    let name = tape.name(index);
                    let uri = tape.str(node.text);
                    if !is_legal_binding(declared_prefix(name).unwrap_or_default(), uri) {
                        return malformed(
                            index,
                            format!("XML does not allow {} to be {}", quote(name), quote(uri)),
                        );
                    }
                }
                (Kind::Attribute, Space::Declared(declaration)) => {
                    let is_new = attributes.insert((
                        node.parent,
                        self.digests[&declaration],
                        tape.local(index),
                    ));
                    if !is_new {
                        let name = quote(tape.name(index));
                        return malformed(
                            index,
                            format!("the attribute {name} is given twice, under two prefixes"),
                        );
                    }
                }
                (Kind::Element, Space::Unbound) if tape.prefix(index) == "xmlns" => {
                    return malformed(
                        index,
                        "an element may not have the prefix `xmlns`".to_owned(),
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The value of an `xsi:type` is a name too.
    fn resolve_type(&self, tape: &mut Tape, attribute: usize) {
        match tape
            .value(attribute)
            .split_once(':')
            .map(|(prefix, _)| self.look_up(prefix).0)
        {
            Some(Space::Declared(declaration)) => tape
                .nodes
                .type_prefixes
                .insert(attribute, declaration as usize),
            _ => tape.nodes.type_prefixes.remove(&attribute),
        };
    }

    fn enter(&mut self, tape: &mut Tape, element: usize, is_own: &dyn Fn(&str) -> bool) {
        for index in tape
            .children_of_kind(element, Kind::Declaration)
            .collect::<Vec<usize>>()
        {
            let prefix = declared_prefix(tape.name(index))
                .unwrap_or_default()
                .to_owned();
            let uri = tape.str(tape.node(index).text);
            let is_foreign = !uri.is_empty() && !is_own(uri);
            self.digests.insert(
                index as u32,
                [0_u8, 1].map(|half| self.key.hash_one((half, uri))),
            );
            tape.nodes.list[index].is_foreign = is_foreign;
            self.bindings
                .entry(prefix.clone())
                .or_default()
                .push((index as u32, is_foreign));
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
        match self
            .bindings
            .get(prefix)
            .and_then(|declarations| declarations.last())
        {
            _ if prefix == "xml" => (Space::Xml, true),
            Some((declaration, is_foreign)) => (Space::Declared(*declaration), *is_foreign),
            None if prefix.is_empty() => (Space::None, false),
            None => (Space::Unbound, true),
        }
    }
}
