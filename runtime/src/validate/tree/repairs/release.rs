//! Raises the release of a file that uses what only a later release has.

use super::file::DeviceFile;
use crate::validate::fault::{Cause, Fault};
use crate::validate::inspect::NodeRef;
use crate::validate::repair::change::{Change, Repair};
use crate::value::names::XSI_NAMESPACE;
use crate::value::release::Release;
use crate::value::schema_location::relocate;

/// Gives the first fault that a later release would mend a repair that names the earliest release which
/// mends them all.
pub fn raise_release(file: &DeviceFile<'_>, faults: &mut [Fault]) {
    let names_its_release = file.schema.owns(file.root.namespace());
    let (Some(current), true) = (file.release, names_its_release) else {
        return;
    };
    let needed_by = |fault: &Fault| match fault.cause {
        Some(Cause::OnlyIn(legal)) if fault.repair.is_none() => file
            .schema
            .releases
            .with_set(legal)
            .iter()
            .find(|release| *release > current),
        _ => None,
    };
    let Some(release) = faults.iter().filter_map(needed_by).max() else {
        return;
    };
    let first = faults
        .iter_mut()
        .filter(|fault| needed_by(fault).is_some())
        .min_by_key(|fault| fault.node);
    if let Some(fault) = first {
        let description = format!("raise the file's release to {release}");
        fault.repair =
            Some(Repair::new(description, changes_of_release(file, current, release)).noticeable());
    }
}

fn changes_of_release(file: &DeviceFile<'_>, current: Release, release: Release) -> Vec<Change> {
    let schema = file.schema;
    let namespace = schema.namespace(release);
    let declarations = file.root.with_descendants().flat_map(NodeRef::declarations);
    let mut changes: Vec<Change> = declarations
        .filter(|declaration| schema.owns(&declaration.text()))
        .map(|declaration| Change::SetValue(declaration.key(), namespace.clone()))
        .collect();

    let is_location = |attribute: &NodeRef<'_>| {
        attribute.namespace() == XSI_NAMESPACE && attribute.full_name().ends_with(":schemaLocation")
    };
    if let Some(location) = file.root.attributes().find(is_location) {
        // The file may have a namespace in the standard's first domain, which `relocate` would not find.
        let locations = location
            .text()
            .replace(file.root.namespace(), &schema.namespace(current));
        changes.extend(
            relocate(&locations, &namespace).map(|value| Change::SetValue(location.key(), value)),
        );
    }
    changes
}
