//! Chooses the repair for each fault of a device file.

use std::collections::HashSet;

use super::data_items::{repair_constraint, repair_data_item, respell_units, with_vendors_prefix};
use super::file::DeviceFile;
use super::ids::IdRepairs;
use super::lists::repair_lists;
use super::release::raise_release;
use crate::validate::fault::{Cause, Fault};
use crate::validate::inspect::NodeRef;
use crate::validate::repair::change::{Change, Repair};
use crate::validate::tree::hints::{data_item_at, is_about_choice_of_units};
use crate::value::finding::{Severity, id};
use crate::value::names::XSI_NAMESPACE;

/// Gives each fault its repair, if there is a certain one. A misspelling already has its repair.
pub fn add_repairs(file: &DeviceFile<'_>, faults: &mut [Fault]) {
    if faults.is_empty() {
        return;
    }
    let mut ids = IdRepairs::new(file);
    let unclear = elements_with_unclear_attributes(file, faults);
    for fault in faults.iter_mut() {
        let node = file.root.other(fault.node);
        let is_unclear =
            data_item_at(file.facts, node).is_some_and(|item| unclear.contains(&item.key()));
        if is_unclear && is_about_choice_of_units(file.facts, fault, node) {
            fault.repair = None;
            continue;
        }
        // A unit is respelt with the native units in view as well, which the first attempt lacked.
        if fault.repair.is_none() || fault.rule == id::UNKNOWN_UNITS {
            fault.repair = repair_of(file, fault, &mut ids);
        }
    }
    repair_lists(file, faults);
    raise_release(file, faults);
    for repair in faults.iter_mut().filter_map(|fault| fault.repair.as_mut()) {
        repair.is_noticeable |= repair
            .changes
            .iter()
            .any(|change| changes_a_data_items_identity(file, change));
    }
}

/// The keys of the elements that have an unknown attribute, or a value that is about to be respelt. The
/// units of such a data item must wait, since `unit="INCH"` or `subType="override"` changes which are right.
fn elements_with_unclear_attributes(file: &DeviceFile<'_>, faults: &[Fault]) -> HashSet<usize> {
    let is_unclear = |fault: &&Fault| fault.rule == id::UNKNOWN_ATTRIBUTE || fault.repair.is_some();
    faults
        .iter()
        .filter(is_unclear)
        .map(|fault| file.root.other(fault.node).parent().key())
        .collect()
}

fn repair_of<'a>(file: &DeviceFile<'a>, fault: &Fault, ids: &mut IdRepairs<'a>) -> Option<Repair> {
    let roles = &file.facts.roles;
    let node = file.root.other(fault.node);
    if file.is_attribute_of_header(node) {
        let is_needless = fault.severity == Severity::Error && !file.is_probe;
        let description = "remove the attribute, since an agent writes its own header".to_owned();
        return is_needless
            .then(|| Repair::new(description, vec![Change::RemoveAttribute(fault.node)]));
    }
    if fault.cause == Some(Cause::StrayText) {
        let description = "turn the text into a comment".to_owned();
        return Some(
            Repair::new(description, vec![Change::CommentOutText(fault.node)]).noticeable(),
        );
    }
    let of_data_item = || repair_data_item(file, fault, data_item_at(file.facts, node)?);
    match fault.rule {
        id::DUPLICATE_ID | id::AGENT_STOPS if node.is_named(roles.id_attribute) => {
            ids.replace(node)
        }
        id::AGENT_STOPS => repair_instance_namespace(file, node),
        // Each cause of a loss that can be mended is a fault of another rule as well.
        id::AGENT_LOSES => None,
        id::MISSING_ATTRIBUTE if fault.subject == Some(roles.id_attribute) => {
            Some(ids.supply(node))
        }
        id::CONSTRAINT_VALUE => repair_constraint(file, node),
        id::UNKNOWN_UNITS => respell_units(file, node)
            .or_else(of_data_item)
            .or_else(|| with_vendors_prefix(file, node)),
        id::UNKNOWN_TYPE => of_data_item().or_else(|| with_vendors_prefix(file, node)),
        _ => of_data_item(),
    }
}

fn repair_instance_namespace(file: &DeviceFile<'_>, node: NodeRef<'_>) -> Option<Repair> {
    let prefix = node.full_name().strip_prefix("xmlns:")?;
    (prefix == file.facts.agent?.instance_prefix)
        .then(|| Repair::set_value(node.key(), XSI_NAMESPACE))
}

fn changes_a_data_items_identity(file: &DeviceFile<'_>, change: &Change) -> bool {
    let (node, attribute) = match change {
        Change::SetValue(node, _) | Change::RemoveAttribute(node) => {
            (*node, file.root.other(*node).name())
        }
        Change::Rename(node, name)
        | Change::AddAttribute {
            element: node,
            name,
            ..
        } => (*node, *name),
        _ => return false,
    };
    data_item_at(file.facts, file.root.other(node)).is_some()
        && file.identifies_data_item(attribute)
}
