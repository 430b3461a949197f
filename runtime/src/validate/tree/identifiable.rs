//! The elements of a tree that can have an id or name one.

use std::collections::HashSet;

use crate::schema::inspection::{Reference, TreeFacts};
use crate::validate::inspect::NodeRef;

/// An element that can have an id or name one.
#[derive(Clone, Copy)]
pub struct Identifiable<'a> {
    pub element: NodeRef<'a>,
    /// The element's name or, for a component, the name that all components share.
    pub kind: &'a str,
    /// The key of the component that the element is in.
    pub component: usize,
}

/// The components and all the elements in them, other than free text and a vendor's elements.
pub fn things<'a>(facts: &TreeFacts, components: &[NodeRef<'a>]) -> Vec<Identifiable<'a>> {
    // A component that stands outside its list is among the `components`, and must not count twice.
    let component_keys: HashSet<usize> =
        components.iter().map(|component| component.key()).collect();
    let is_inside = |child: &NodeRef<'_>| {
        !child.is_vendors()
            && ![facts.roles.component_list, facts.roles.description].contains(&child.name())
            && !component_keys.contains(&child.key())
    };
    let mut things: Vec<Identifiable<'a>> = Vec::new();
    for owner in components {
        let mut open = vec![(*owner, facts.roles.component)];
        while let Some((element, kind)) = open.pop() {
            things.push(Identifiable {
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

impl<'a> Identifiable<'a> {
    /// The element's attributes that name an id, each with what it may name.
    pub fn references(
        self,
        facts: &TreeFacts,
    ) -> impl Iterator<Item = (NodeRef<'a>, &'static Reference)> + use<'a> {
        let known = facts.references;
        self.element.attributes().filter_map(move |attribute| {
            let fits = |reference: &&Reference| {
                reference.attribute == attribute.name()
                    && (reference.owners.is_empty() || reference.owners.contains(&self.kind))
            };
            Some((attribute, known.iter().find(fits)?))
        })
    }
}
