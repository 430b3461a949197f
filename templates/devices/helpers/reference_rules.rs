//! The rules of ids, and of the attributes that name them.
// needs: component_rules

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use rt::{Seen, Verdict, quote};

use super::component_rules::members;
use super::*;

const COMPONENT: &str = "Component";
const COMPOSITION: &str = "Composition";
const DATA_ITEM: &str = "DataItem";

/// An element that can have an id or name one.
#[derive(Clone, Copy)]
struct Thing<'a> {
    element: Seen<'a>,
    /// The element's name, or what all of its kind have in common.
    kind: &'a str,
    /// The key of the component that it is in.
    component: usize,
}

/// The components with all that they hold, but for free text and a vendor's elements.
fn things<'a>(components: &[Seen<'a>]) -> Vec<Thing<'a>> {
    let is_inside = |child: &Seen<'_>| {
        !child.is_vendors() && !["Components", "Description"].contains(&child.name())
    };
    let mut things: Vec<Thing<'a>> = Vec::new();
    for owner in components {
        let mut open = vec![(*owner, COMPONENT)];
        while let Some((element, kind)) = open.pop() {
            things.push(Thing {
                element,
                kind,
                component: owner.key(),
            });
            open.extend(
                element
                    .children()
                    .filter(is_inside)
                    .map(|child| (child, child.name())),
            );
        }
    }
    things.sort_by_key(|thing| thing.element.key());
    things
}

/// The kinds that an attribute may name, if it is a reference.
fn targets(owner: &str, attribute: &str) -> &'static [&'static str] {
    match (owner, attribute) {
        ("ComponentRef", "idRef") | ("Source", "componentId") | (_, "componentIdRef") => {
            &[COMPONENT]
        }
        ("ComponentRelationship", "idRef") => &[COMPONENT, COMPOSITION],
        ("DataItemRef" | "DataItemRelationship", "idRef")
        | ("Source" | "Reference", "dataItemId")
        | (_, "dataItemIdRef") => &[DATA_ITEM],
        ("SpecificationRelationship", "idRef") => &["Specification", "ProcessSpecification"],
        (_, "compositionId" | "compositionIdRef") => &[COMPOSITION],
        ("CoordinateSystem", "parentIdRef")
        | (_, "coordinateSystemId" | "coordinateSystemIdRef") => &["CoordinateSystem"],
        ("Motion", "parentIdRef") => &["Motion"],
        (_, "solidModelIdRef") => &["SolidModel"],
        _ => &[],
    }
}

#[derive(Default)]
struct Ids<'a> {
    first_kinds: HashMap<Cow<'a, str>, &'a str>,
    /// An id that is repeated has each of its kinds, so that one fault leads to no others.
    kinds: HashSet<(Cow<'a, str>, &'a str)>,
    /// By the key of their component.
    compositions: HashSet<(usize, Cow<'a, str>)>,
}

pub(super) fn check_references(components: &[Seen<'_>], verdict: &mut Verdict<'_>) {
    let things = things(components);
    let mut ids = Ids::default();
    for thing in &things {
        let Some(id) = thing.element.attribute("id") else {
            continue;
        };
        ids.kinds.insert((id.text(), thing.kind));
        if let Some(first) = ids.first_kinds.get(&id.text()) {
            verdict.error(
                id,
                "duplicate-id",
                format!(
                    "an earlier {} has the id {} too",
                    quote(first),
                    quote(&id.text())
                ),
            );
        } else {
            ids.first_kinds.insert(id.text(), thing.kind);
        }
    }
    for component in components {
        let own = members(*component, "Compositions").filter_map(|own| own.get("id"));
        ids.compositions.extend(own.map(|id| (component.key(), id)));
    }
    for thing in &things {
        for attribute in thing.element.attributes() {
            ids.check(*thing, attribute, verdict);
        }
    }
    check_cycles(&things, verdict);
}

impl<'a> Ids<'a> {
    fn check(&self, thing: Thing<'a>, attribute: Seen<'a>, verdict: &mut Verdict<'_>) {
        let wanted = targets(thing.kind, attribute.name());
        if wanted.is_empty() {
            return;
        }
        let id = attribute.text();
        let subject = || format!("`{}` is {}", attribute.name(), quote(&id));
        let Some(found) = self.first_kinds.get(&id) else {
            verdict.error(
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
                quote(found),
                rt::either(wanted.iter().copied())
            );
            verdict.error(attribute, "reference-kind", message);
        } else if thing.kind == DATA_ITEM
            && wanted == [COMPOSITION]
            && !self.compositions.contains(&(thing.component, id.clone()))
        {
            verdict.warning(
                attribute,
                "composition-elsewhere",
                format!("{}, which belongs to another component", subject()),
            );
        }
    }
}

fn check_cycles(things: &[Thing<'_>], verdict: &mut Verdict<'_>) {
    let links: Vec<(Cow<'_, str>, Seen<'_>)> = things
        .iter()
        .filter_map(|thing| {
            thing
                .element
                .get("id")
                .zip(thing.element.attribute("parentIdRef"))
        })
        .collect();
    let places: HashMap<&str, usize> = links
        .iter()
        .enumerate()
        .map(|(place, (id, _))| (&**id, place))
        .collect();
    // Each link is followed once, and remembers the walk that did so.
    let mut walks: Vec<Option<usize>> = vec![None; links.len()];
    for start in 0..links.len() {
        let mut next = Some(start);
        while let Some(place) = next.filter(|place| walks[*place].is_none()) {
            walks[place] = Some(start);
            next = places.get(&*links[place].1.text()).copied();
        }
        if let Some(place) = next.filter(|place| walks[*place] == Some(start)) {
            let (id, parent) = &links[place];
            verdict.error(
                *parent,
                "reference-cycle",
                format!("`parentIdRef` leads from {} back to it", quote(id)),
            );
        }
    }
}
