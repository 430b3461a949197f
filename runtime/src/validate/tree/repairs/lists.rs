//! Repairs a member that stands outside its list, a second list, and an empty list.

use std::collections::{BTreeMap, HashSet};

use super::file::DeviceFile;
use crate::validate::fault::{Cause, Fault};
use crate::validate::inspect::NodeRef;
use crate::validate::repair::change::{Change, Repair};
use crate::validate::tree::members::is_listed_component;
use crate::value::finding::id;

pub fn repair_lists(file: &DeviceFile<'_>, faults: &mut [Fault]) {
    let mut lists_to_fill = gather_members(file, faults);
    for fault in faults.iter_mut() {
        if let Some(Cause::SecondList(first)) = fault.cause
            && has_bare_tags(file.root.other(fault.node))
        {
            let change = Change::Merge {
                first,
                second: fault.node,
            };
            fault.repair = Some(Repair::new(
                "move its content into the first one".to_owned(),
                vec![change],
            ));
            lists_to_fill.insert(first);
        }
    }
    for fault in faults
        .iter_mut()
        .filter(|fault| fault.cause == Some(Cause::EmptyList))
    {
        let list = file.root.other(fault.node);
        // The root needs its list, so only a device can mend that one.
        let is_needed =
            list.is_named(file.facts.roles.device_list) || lists_to_fill.contains(&fault.node);
        if !is_needed && has_bare_tags(list) && list.text().is_empty() {
            fault.repair = Some(Repair::new(
                "remove the empty list".to_owned(),
                vec![Change::RemoveTags(fault.node)],
            ));
        }
    }
}

/// Whether nothing is lost if an element's tags are removed.
fn has_bare_tags(element: NodeRef<'_>) -> bool {
    element
        .attributes()
        .chain(element.declarations())
        .next()
        .is_none()
}

/// Gives the first fault of each list's misplaced members a repair that moves them all. Returns the keys of
/// the lists that they move into.
fn gather_members(file: &DeviceFile<'_>, faults: &mut [Fault]) -> HashSet<usize> {
    // The indices of the faults, by the key of the owner and the name of the list.
    let mut groups: BTreeMap<(usize, &'static str), Vec<usize>> = BTreeMap::new();
    for (index, fault) in faults.iter().enumerate() {
        if [id::UNKNOWN_ELEMENT, id::UNKNOWN_COMPONENT].contains(&fault.rule)
            && let Some(place) = right_place(file, file.root.other(fault.node))
        {
            groups.entry(place).or_default().push(index);
        }
    }
    let mut lists: HashSet<usize> = HashSet::new();
    for ((owner, list), mut indices) in groups {
        indices.sort_by_key(|index| faults[*index].node);
        let members: Vec<usize> = indices.iter().map(|index| faults[*index].node).collect();
        let description = match members.len() - 1 {
            0 => format!("move it into `{list}`"),
            others => format!("move it and {others} more into `{list}`"),
        };
        faults[indices[0]].repair = Some(Repair::new(
            description,
            vec![Change::Gather {
                owner,
                list,
                members,
            }],
        ));
        lists.extend(file.root.other(owner).child(list).map(NodeRef::key));
    }
    lists
}

/// The key of the component that a misplaced element belongs to, and the name of the list for it.
fn right_place(file: &DeviceFile<'_>, element: NodeRef<'_>) -> Option<(usize, &'static str)> {
    let roles = &file.facts.roles;
    let (list, other_list) = if element.is_named(roles.data_item) {
        (roles.data_item_list, roles.component_list)
    } else if is_listed_component(file.facts, element) {
        (roles.component_list, roles.data_item_list)
    } else {
        return None;
    };
    let parent = element.parent();
    let owner = if parent.is_named(other_list) {
        parent.parent()
    } else {
        parent
    };
    file.is_component(owner).then_some((owner.key(), list))
}
