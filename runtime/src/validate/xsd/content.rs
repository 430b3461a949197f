//! Matches children against a content model. XML Schema's models are deterministic, so taking
//! whatever fits next is enough.

use super::memory::Fit;
use super::validator::Validator;
use crate::schema::xsd::{Content, Global, Particle, Term, Type, in_release};
use crate::validate::fault::Fault;
use crate::validate::hint;
use crate::value::finding::id;

/// The children of one element, and how far the model has got through them.
struct Matching {
    parent: usize,
    children: Vec<Child>,
    next: usize,
    /// Whether the remaining children are out of order, and so are not matched.
    is_out_of_order: bool,
    /// Whether a child has been reported as coming too late, which explains the disorder.
    is_explained: bool,
    /// Whether an unknown child has been reported. It may be a misspelling of one that seems to be
    /// missing.
    has_unknown_child: bool,
}

/// A child that the model has a place for.
#[derive(Clone, Copy)]
struct Child {
    fit: Fit,
    node: usize,
}

/// The elements and wildcards of a model, in order.
fn leaves(model: &'static Particle) -> Vec<&'static Particle> {
    fn gather(particle: &'static Particle, found: &mut Vec<&'static Particle>) {
        let (Term::Sequence(parts) | Term::Choice(parts) | Term::All(parts)) = particle.term else {
            return found.push(particle);
        };
        for part in parts {
            gather(part, found);
        }
    }
    let mut found: Vec<&Particle> = Vec::new();
    gather(model, &mut found);
    found
}

fn may_be_empty(particle: &Particle) -> bool {
    particle.min == 0
        || match particle.term {
            Term::Sequence(parts) | Term::All(parts) => parts.iter().all(may_be_empty),
            Term::Choice(parts) => parts.iter().any(may_be_empty),
            _ => false,
        }
}

impl Validator<'_> {
    fn substitutes(&self, global: &'static Global, head: &str) -> bool {
        std::iter::successors(Some(global), |global| {
            self.grammar.global(global.head?, self.release)
        })
        .any(|global| global.name == head)
    }

    /// Whether an element or a wildcard of the model accepts `node`.
    fn takes(&self, leaf: &Particle, node: usize) -> bool {
        match &leaf.term {
            Term::Element(name, _) => self.is_named(node, name),
            Term::Global(head) => self
                .declaration(node)
                .is_some_and(|global| !global.is_abstract && self.substitutes(global, head)),
            Term::Any(wildcard) => self.admits(wildcard, node),
            _ => false,
        }
    }

    /// Whether an occurrence of the particle can begin with the child.
    #[inline]
    fn starts(&self, particle: &Particle, child: &Child) -> bool {
        match particle.term {
            Term::Choice(_) | Term::All(_) | Term::Sequence(_) => {
                self.starts_group(particle, child)
            }
            _ if child.fit.is_sole => std::ptr::eq(particle, child.fit.particle),
            _ => self.takes(particle, child.node),
        }
    }

    fn starts_group(&self, group: &Particle, child: &Child) -> bool {
        let parts = match group.term {
            Term::Choice(parts) | Term::All(parts) => parts,
            Term::Sequence(parts) => {
                let first = parts.iter().position(|part| !may_be_empty(part));
                &parts[..first.map_or(parts.len(), |first| first + 1)]
            }
            _ => &[],
        };
        parts.iter().any(|part| self.starts(part, child))
    }

    fn fit(&mut self, model: &'static Particle, node: usize) -> Option<Fit> {
        let name = self.tape.local_bytes(self.tape.node(node));
        // The cache is by local name, which identifies an element only if the input has the
        // document's namespace.
        let is_own = self.namespace.is_some() && self.is_own(node);
        if is_own && let Some(fit) = self.memory.fit(model, self.release, name) {
            return Some(fit);
        }
        let all = leaves(model).into_iter().enumerate();
        let mut taking = all.filter(|(_, leaf)| self.takes(leaf, node));
        let (leaf, particle) = taking.next()?;
        let fit = Fit {
            particle,
            leaf,
            is_sole: taking.next().is_none(),
            global: self.declaration(node),
        };
        if is_own {
            self.memory.keep_fit(model, self.release, name, fit);
        }
        Some(fit)
    }

    pub(super) fn type_of_child(&mut self, parent: Type, node: usize) -> Option<Type> {
        let (Content::Elements(model) | Content::Mixed(model)) = self.content(parent)? else {
            return None;
        };
        let fit = self.fit(model, node)?;
        match fit.particle.term {
            Term::Element(_, ty) => Some(ty),
            _ => Some(fit.global?.ty),
        }
    }

    fn names(&self, particle: &'static Particle) -> Vec<&'static str> {
        let all = leaves(particle);
        let globals =
            in_release(self.grammar.globals, self.release).filter(|global| !global.is_abstract);
        let names_of = |leaf: &&Particle| match leaf.term {
            Term::Element(name, _) => vec![name.trim_start_matches(':')],
            Term::Global(head) => globals
                .clone()
                .filter(|global| self.substitutes(global, head))
                .map(|global| global.name)
                .collect(),
            _ => Vec::new(),
        };
        all.iter().flat_map(names_of).collect()
    }

    pub(super) fn children(
        &mut self,
        parent: usize,
        model: &'static Particle,
        children: impl Iterator<Item = usize>,
    ) {
        let mut known: Vec<Child> = Vec::new();
        let mut has_unknown_child = false;
        for node in children {
            let Some(fit) = self.fit(model, node) else {
                has_unknown_child = true;
                let message = format!(
                    "the XSD has no element {} in {}",
                    self.name(node),
                    self.name(parent)
                );
                let hint = hint::nearest(self.tape.local(node), &self.names(model));
                self.faults
                    .push(Fault::error(node, id::UNKNOWN_ELEMENT, message).hint(hint));
                continue;
            };
            known.push(Child { fit, node });
            match (&fit.particle.term, fit.global) {
                (Term::Element(_, ty), _) => self.declared_element(node, *ty, fit.particle.rule),
                (Term::Any(wildcard), _) => self.wildcard_element(node, wildcard.processing),
                (_, Some(global)) => self.declared_element(node, global.ty, global.rule),
                (_, None) => self.global(node),
            }
        }
        if self.is_unordered {
            known.sort_by_key(|child| child.fit.leaf);
        }
        let mut run = Matching {
            parent,
            children: known,
            next: 0,
            is_out_of_order: false,
            is_explained: false,
            has_unknown_child,
        };
        self.particle(model, &mut run);
        if run.next < run.children.len() && !run.is_explained {
            self.report_leftover(&run, run.children[run.next].fit.particle.max);
        }
    }

    /// Reports the first child that the model has no room for. The model allows `max` of its kind.
    fn report_leftover(&mut self, run: &Matching, max: u32) {
        let child = run.children[run.next];
        let matched = &run.children[..run.next];
        let alike = matched
            .iter()
            .filter(|other| other.fit.leaf == child.fit.leaf)
            .count();
        match matched.last() {
            Some(previous) if (alike as u64) < u64::from(max) => {
                let message = format!(
                    "the XSD does not allow {} after {}",
                    self.name(child.node),
                    self.name(previous.node)
                );
                self.faults
                    .push(Fault::error(child.node, id::ELEMENT_ORDER, message));
            }
            _ => self.report_surplus(run, max),
        }
    }

    fn report_surplus(&mut self, run: &Matching, max: u32) {
        let node = run.children[run.next].node;
        let message = format!(
            "{} may have {} {}",
            self.name(run.parent),
            hint::at_most(max),
            self.name(node)
        );
        self.faults.push(Fault::error(node, id::TOO_MANY, message));
    }

    fn is_next(&self, particle: &Particle, run: &Matching) -> bool {
        !run.is_out_of_order
            && run
                .children
                .get(run.next)
                .is_some_and(|child| self.starts(particle, child))
    }

    fn particle(&mut self, particle: &'static Particle, run: &mut Matching) {
        let mut count = 0;
        while count < particle.max && self.is_next(particle, run) {
            self.occurrence(particle, run);
            count += 1;
        }
        if count < particle.min && !may_be_empty(particle) {
            match particle.term {
                Term::Sequence(_) | Term::All(_) => self.occurrence(particle, run),
                _ => self.report_absent(particle, run),
            }
        }
    }

    fn occurrence(&mut self, particle: &'static Particle, run: &mut Matching) {
        match particle.term {
            Term::Sequence(parts) => {
                for part in parts {
                    self.particle(part, run);
                }
            }
            Term::Choice(parts) => {
                if let Some(part) = parts.iter().find(|part| self.is_next(part, run)) {
                    self.particle(part, run);
                }
            }
            Term::All(parts) => self.all(parts, run),
            _ => run.next += 1,
        }
    }

    fn all(&mut self, parts: &'static [Particle], run: &mut Matching) {
        let mut counts = vec![0; parts.len()];
        while let Some(index) = parts.iter().position(|part| self.is_next(part, run)) {
            if counts[index] == parts[index].max {
                self.report_surplus(run, parts[index].max);
            }
            counts[index] += 1;
            run.next += 1;
        }
        for (part, _) in parts
            .iter()
            .zip(counts)
            .filter(|(part, count)| *count < part.min)
        {
            self.report_absent(part, run);
        }
    }

    fn report_absent(&mut self, particle: &'static Particle, run: &mut Matching) {
        if run.is_out_of_order {
            return;
        }
        if let Some(late) = run.children[run.next..]
            .iter()
            .find(|child| self.starts(particle, child))
        {
            let next = run.children[run.next];
            // If the next child belongs earlier in the model, that child is the one at fault.
            run.is_out_of_order = true;
            run.is_explained = next.fit.leaf > late.fit.leaf;
            if run.is_explained {
                let message = format!(
                    "{} comes after {}, and the XSD wants it before",
                    self.name(late.node),
                    self.name(next.node)
                );
                self.faults
                    .push(Fault::error(late.node, id::ELEMENT_ORDER, message));
            }
            return;
        }
        if std::mem::take(&mut run.has_unknown_child) {
            return;
        }
        let mut names = self.names(particle);
        names.dedup();
        let wanted = if (1..=4).contains(&names.len()) {
            format!("the element {}", hint::either(names))
        } else {
            "another child element".to_owned()
        };
        self.faults.push(Fault::error(
            run.parent,
            id::MISSING_ELEMENT,
            format!("{} needs {wanted}", self.name(run.parent)),
        ));
    }
}
