//! Gives the faults of a data item's type and units the help that needs the whole data item.

use super::replacements::replacements_for;
use super::units::{listed_unit, standard_units};
use crate::schema::inspection::TreeFacts;
use crate::validate::fault::Fault;
use crate::validate::hint::either;
use crate::validate::inspect::NodeRef;
use crate::value::finding::id;

/// The data item that a node is, or is an attribute of.
pub fn data_item_at<'a>(facts: &TreeFacts, node: NodeRef<'a>) -> Option<NodeRef<'a>> {
    let element = if node.is_element() {
        node
    } else {
        node.parent()
    };
    element.is_named(facts.roles.data_item).then_some(element)
}

/// Whether a fault at `node` says that a data item's units are absent, or are units that it should not
/// have. A misspelt unit is another matter.
pub fn is_about_choice_of_units(facts: &TreeFacts, fault: &Fault, node: NodeRef<'_>) -> bool {
    match fault.rule {
        id::UNITS_MISSING
        | id::UNITS_MISMATCH
        | id::NATIVE_UNITS_ALONE
        | id::NATIVE_UNITS_MISMATCH => true,
        id::UNKNOWN_UNITS => {
            node.is_named(facts.roles.units_attribute) && listed_unit(facts, &node.text()).is_some()
        }
        _ => false,
    }
}

pub fn add_hints(facts: &'static TreeFacts, root: NodeRef<'_>, faults: &mut [Fault]) {
    for fault in faults {
        let node = root.other(fault.node);
        let Some(item) = data_item_at(facts, node) else {
            continue;
        };
        if is_about_choice_of_units(facts, fault, node) {
            fault.hint = hint_on_units(facts, item, fault.rule).or(fault.hint.take());
        } else if fault.rule == id::DEPRECATED && node.is_named(facts.roles.type_attribute) {
            let successors = replacements_for(facts, item).next();
            fault.hint = successors
                .map(|found| format!("its successor is {}", either(found.by.iter().copied())));
        }
    }
}

fn hint_on_units(facts: &'static TreeFacts, item: NodeRef<'_>, rule: &str) -> Option<String> {
    if let Some(standard) = standard_units(facts, item) {
        return Some(format!("write `{}`", standard.as_attributes(facts)));
    }
    match replacements_for(facts, item).find(|replacement| replacement.units.is_some()) {
        Some(replacement) => Some(format!("the type for values in these units is {}", either(replacement.by.iter().copied()))),
        None if rule == id::UNITS_MISMATCH || rule == id::UNKNOWN_UNITS => Some(
            "nothing converts these units to those of the type, so either the type or the units are wrong".to_owned(),
        ),
        None => None,
    }
}
