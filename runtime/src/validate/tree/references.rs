//! The rules of ids, and of the attributes that name them.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::identifiable::{Identifiable, things};
use crate::schema::inspection::{Reference, TreeFacts};
use crate::validate::hint::either;
use crate::validate::inspect::{Diagnostics, NodeRef};
use crate::value::finding::{id as rule, quote};
use crate::value::text::is_local_name;

#[derive(Default)]
struct Ids<'a> {
    /// Each id with the first element that has it.
    firsts: HashMap<Cow<'a, str>, Identifiable<'a>>,
    /// Each id with each kind of element that has it. A repeated id keeps all its kinds, so that
    /// one fault leads to no others.
    kinds: HashSet<(Cow<'a, str>, &'a str)>,
    /// The id of each composition, with the key of its component.
    compositions: HashSet<(usize, Cow<'a, str>)>,
}

pub fn check_references(
    facts: &TreeFacts,
    components: &[NodeRef<'_>],
    diagnostics: &mut Diagnostics<'_>,
) {
    let things = things(facts, components);
    let mut ids = Ids::default();
    for thing in &things {
        let Some(id) = thing.element.attribute(facts.roles.id_attribute) else {
            continue;
        };
        check_syntax(id, diagnostics);
        ids.kinds.insert((id.text(), thing.kind));
        if let Some(first) = ids.firsts.get(&id.text()) {
            let message = format!(
                "an earlier {} has the id {} too",
                quote(first.kind),
                quote(&id.text())
            );
            diagnostics
                .report(id, rule::DUPLICATE_ID, message)
                .after(first.element);
        } else {
            ids.firsts.insert(id.text(), *thing);
        }
    }
    for component in components {
        for composition in component.all_members(facts.roles.composition_list) {
            ids.compositions.extend(
                composition
                    .get(facts.roles.id_attribute)
                    .map(|id| (component.key(), id)),
            );
        }
    }
    for thing in &things {
        for (attribute, reference) in thing.references(facts) {
            ids.check(*thing, attribute, reference, diagnostics);
        }
    }
    check_cycles(facts, &things, diagnostics);
}

fn check_syntax(id: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
    if !is_local_name(&id.text()) {
        let message = format!(
            "`{}` is {}, which the XSD refuses as an id",
            id.name(),
            quote(&id.text())
        );
        let hint = "begin with a letter or `_`, and go on with letters, digits, `_`, `-` and `.`";
        diagnostics
            .report(id, "id-syntax", message)
            .hint(hint.to_owned());
    }
}

impl<'a> Ids<'a> {
    fn check(
        &self,
        thing: Identifiable<'a>,
        attribute: NodeRef<'a>,
        reference: &Reference,
        diagnostics: &mut Diagnostics<'_>,
    ) {
        let wanted = reference.targets;
        if wanted.is_empty() {
            return;
        }
        let id = attribute.text();
        let subject = || format!("`{}` is {}", attribute.name(), quote(&id));
        let Some(found) = self.firsts.get(&id) else {
            diagnostics.report(
                attribute,
                "dangling-reference",
                format!("{}, which is the id of nothing", subject()),
            );
            return;
        };
        if !wanted
            .iter()
            .any(|kind| self.kinds.contains(&(id.clone(), kind)))
        {
            let message = format!(
                "{}, which is the id of a {}, not of a {}",
                subject(),
                quote(found.kind),
                either(wanted.iter().copied())
            );
            diagnostics.report(attribute, "reference-kind", message);
        } else if reference.is_local && !self.compositions.contains(&(thing.component, id.clone()))
        {
            diagnostics.report(
                attribute,
                "composition-elsewhere",
                format!("{}, which belongs to another component", subject()),
            );
        }
    }
}

fn check_cycles(facts: &TreeFacts, things: &[Identifiable<'_>], diagnostics: &mut Diagnostics<'_>) {
    let roles = &facts.roles;
    let links: Vec<(Cow<'_, str>, NodeRef<'_>)> = things
        .iter()
        .filter_map(|thing| {
            thing
                .element
                .get(roles.id_attribute)
                .zip(thing.element.attribute(roles.parent_attribute))
        })
        .collect();
    let indices: HashMap<&str, usize> = links
        .iter()
        .enumerate()
        .map(|(index, (id, _))| (&**id, index))
        .collect();
    let parents: Vec<Option<usize>> = links
        .iter()
        .map(|(_, parent)| indices.get(&*parent.text()).copied())
        .collect();
    for index in cycles(&parents) {
        let (id, parent) = &links[index];
        diagnostics.report(
            *parent,
            "reference-cycle",
            format!(
                "`{}` leads from {} back to it",
                roles.parent_attribute,
                quote(id)
            ),
        );
    }
}

/// One member of each cycle, where `parents` has the parent of each node. It takes linear time.
fn cycles(parents: &[Option<usize>]) -> Vec<usize> {
    // Each link is followed once, and remembers the walk that did so.
    let mut walks: Vec<Option<usize>> = vec![None; parents.len()];
    let mut found: Vec<usize> = Vec::new();
    for start in 0..parents.len() {
        let mut next = Some(start);
        while let Some(node) = next.filter(|node| walks[*node].is_none()) {
            walks[node] = Some(start);
            next = parents[node];
        }
        found.extend(next.filter(|node| walks[*node] == Some(start)));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cycle_is_found_once_and_a_way_into_one_is_not() {
        assert_eq!(cycles(&[None, Some(0), Some(1)]), [0_usize; 0]);
        assert_eq!(
            cycles(&[Some(1), Some(2), Some(1), Some(3), Some(0)]),
            [1, 3]
        );
    }
}
