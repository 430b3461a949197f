//! Finds the components and the data items that an element has, also where they are misplaced.

use crate::schema::inspection::TreeFacts;
use crate::validate::inspect::NodeRef;

pub fn is_device(facts: &TreeFacts, kind: &str) -> bool {
    kind == facts.roles.device || kind == facts.roles.agent
}

/// Whether an element is named after a kind of component that the standard lists, other than a
/// device.
pub fn is_listed_component(facts: &TreeFacts, element: NodeRef<'_>) -> bool {
    let name = element.name();
    !is_device(facts, name) && facts.kinds.iter().any(|kind| kind.text == name)
}

/// The components in the lists called `wrapper`. A vendor's element without an id is not a
/// component.
pub fn components_in<'a>(
    facts: &'static TreeFacts,
    owner: NodeRef<'a>,
    wrapper: &'static str,
) -> impl Iterator<Item = NodeRef<'a>> {
    owner.all_members(wrapper).filter(|member| {
        !member.is_vendors() || member.attribute(facts.roles.id_attribute).is_some()
    })
}

/// The components that are directly below a component, in its lists or beside them, in the order of
/// the document.
pub fn sub_components<'a>(facts: &'static TreeFacts, owner: NodeRef<'a>) -> Vec<NodeRef<'a>> {
    let listed = components_in(facts, owner, facts.roles.component_list);
    let misplaced = owner
        .children()
        .filter(|child| is_listed_component(facts, *child));
    in_document_order(listed.chain(misplaced))
}

/// A component's own data items, in its lists or beside them, in the order of the document.
pub fn data_items_of<'a>(facts: &TreeFacts, owner: NodeRef<'a>) -> Vec<NodeRef<'a>> {
    let candidates = owner
        .all_members(facts.roles.data_item_list)
        .chain(owner.children());
    in_document_order(candidates.filter(|element| element.is_named(facts.roles.data_item)))
}

/// A device and all its components, in the order of the document.
pub fn with_descendants<'a>(facts: &'static TreeFacts, device: NodeRef<'a>) -> Vec<NodeRef<'a>> {
    let mut pending = vec![device];
    let mut all: Vec<NodeRef<'_>> = Vec::new();
    while let Some(next) = pending.pop() {
        pending.extend(sub_components(facts, next).into_iter().rev());
        all.push(next);
    }
    all
}

fn in_document_order<'a>(elements: impl Iterator<Item = NodeRef<'a>>) -> Vec<NodeRef<'a>> {
    let mut elements: Vec<NodeRef<'a>> = elements.collect();
    elements.sort_by_key(|element| element.key());
    elements
}
