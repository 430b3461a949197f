//! Binds prefixes to their declarations. An item without any skips this step.

use foldhash::{HashMap, HashSet};

use super::stop::Stop;
use super::tape::{Kind, NO_NODE, Space, Tape};
use crate::value::digest::{Digest, Digester};
use crate::value::finding::{id, quote};
use crate::value::names::{declared_prefix, is_legal_binding};

struct Scope {
    element: usize,
    declaration: u32,
    is_foreign: bool,
    prefix: String,
    /// The index in `scopes` of the outer declaration of the same prefix, which this one hides.
    hidden: Option<usize>,
}

#[derive(Default)]
pub struct Resolver {
    /// The declarations in scope, innermost last.
    scopes: Vec<Scope>,
    /// For each prefix, the index in `scopes` of the declaration that applies.
    prefixes: HashMap<String, usize>,
    /// The index in `scopes` of the default namespace.
    default: Option<usize>,
    /// The digests of some declarations' namespaces, which are quick to compare however long a URI
    /// is.
    digests: HashMap<u32, Digest>,
    digester: Digester,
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
            let kind = tape.node(index).kind;
            if kind != Kind::Element && tape.node(index).prefix == 0 {
                continue;
            }
            self.leave(|owner| tape.node(owner).end as usize <= index);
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
    pub fn check(&mut self, tape: &Tape, first: usize) -> Result<(), Stop> {
        let malformed =
            |node: usize, message: String| Err(Stop::at_node(id::MALFORMED, tape, node, message));
        // The last prefixed attribute, with its declaration. Most elements have at most one, which
        // then needs no set.
        let mut last: Option<(usize, u32)> = None;
        // The other prefixed attributes so far, each as its element, its namespace and its local
        // name.
        let mut attributes: HashSet<(u32, Digest, &str)> = HashSet::default();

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
                    let current = (index, declaration);
                    let Some(earlier) = last
                        .replace(current)
                        .filter(|(other, _)| tape.node(*other).parent == node.parent)
                    else {
                        continue;
                    };
                    let [earlier, current] = [earlier, current].map(|(index, declaration)| {
                        (
                            node.parent,
                            self.digest(tape, declaration),
                            tape.local(index),
                        )
                    });
                    attributes.insert(earlier);
                    if !attributes.insert(current) {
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

    /// Resolves the prefix in the value of an `xsi:type`, which is a name too.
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

    fn digest(&mut self, tape: &Tape, declaration: u32) -> Digest {
        let uri = tape.str(tape.node(declaration as usize).text);
        let digest = || self.digester.digest(uri);
        *self.digests.entry(declaration).or_insert_with(digest)
    }

    fn enter(&mut self, tape: &mut Tape, element: usize, is_own: &dyn Fn(&str) -> bool) {
        let declarations = tape.children_of_kind(element, Kind::Declaration);
        for index in declarations.collect::<Vec<usize>>() {
            let prefix = declared_prefix(tape.name(index)).unwrap_or_default();
            let uri = tape.str(tape.node(index).text);
            let is_foreign = !uri.is_empty() && !is_own(uri);
            let hidden = self.bind(prefix, Some(self.scopes.len()));
            self.scopes.push(Scope {
                element,
                declaration: index as u32,
                is_foreign,
                prefix: prefix.to_owned(),
                hidden,
            });
            // An earlier item may have had another declaration at this node.
            self.digests.remove(&(index as u32));
            tape.nodes.list[index].is_foreign = is_foreign;
        }
    }

    /// Binds the prefix to a scope, and returns the scope that it had before.
    fn bind(&mut self, prefix: &str, scope: Option<usize>) -> Option<usize> {
        match scope {
            _ if prefix.is_empty() => std::mem::replace(&mut self.default, scope),
            Some(scope) => self.prefixes.insert(prefix.to_owned(), scope),
            None => self.prefixes.remove(prefix),
        }
    }

    #[inline]
    fn leave(&mut self, is_over: impl Fn(usize) -> bool) {
        while let Some(scope) = self.scopes.pop_if(|scope| is_over(scope.element)) {
            self.bind(&scope.prefix, scope.hidden);
        }
    }

    fn look_up(&self, prefix: &str) -> (Space, bool) {
        let depth = match prefix {
            _ if prefix.is_empty() => self.default,
            "xml" => return (Space::Xml, true),
            _ => self.prefixes.get(prefix).copied(),
        };
        match depth.map(|depth| &self.scopes[depth]) {
            Some(scope) => (Space::Declared(scope.declaration), scope.is_foreign),
            None if prefix.is_empty() => (Space::None, false),
            None => (Space::Unbound, true),
        }
    }
}
