//! The rules of devices and components.

use std::borrow::Cow;
use std::collections::HashSet;

use super::members::{data_items_of, is_device, is_listed_component, sub_components};
use crate::schema::inspection::{Requirement, TreeFacts};
use crate::validate::hint::either;
use crate::validate::inspect::{Diagnostics, NodeRef};
use crate::value::finding::{id, quote};
use crate::value::number::parse_float;

/// Each `attribute` of the elements whose value an earlier element has too.
pub fn repeats<'a>(
    elements: impl Iterator<Item = NodeRef<'a>>,
    attribute: &'static str,
) -> impl Iterator<Item = NodeRef<'a>> {
    let mut earlier: HashSet<Cow<'a, str>> = HashSet::new();
    elements
        .filter_map(move |element| element.attribute(attribute))
        .filter(move |value| !earlier.insert(value.text()))
}

/// Whether a kind matches a `pattern` of [`Requirement::kinds`].
fn is_of_pattern(kind: &str, pattern: &str) -> bool {
    match pattern.strip_prefix('*') {
        Some(ending) => kind.ends_with(ending) && !kind.contains(':'),
        None => kind == pattern,
    }
}

/// The requirements that hold for a component, and that it does not meet.
fn unmet_requirements<'a>(
    facts: &'static TreeFacts,
    component: NodeRef<'a>,
    is_of_probe: bool,
) -> impl Iterator<Item = &'static Requirement> + use<'a> {
    facts.requirements.iter().filter(move |requirement| {
        let types = || {
            let items = data_items_of(facts, component).into_iter();
            items.filter_map(|item| item.get(facts.roles.type_attribute))
        };
        requirement.is_of_probe == is_of_probe
            && requirement
                .kinds
                .iter()
                .any(|pattern| is_of_pattern(component.name(), pattern))
            && !types().any(|found| requirement.types.contains(&&*found))
    })
}

pub fn check_devices(
    facts: &TreeFacts,
    devices: &[NodeRef<'_>],
    diagnostics: &mut Diagnostics<'_>,
) {
    let roles = &facts.roles;
    for device in devices {
        check_device_name(facts, *device, diagnostics);
        if is_listed_component(facts, *device) {
            let message = format!(
                "{} is not an element of `{}`",
                quote(device.name()),
                roles.device_list
            );
            let hint = format!(
                "a component belongs in the `{}` of a `{}`",
                roles.component_list, roles.device
            );
            diagnostics
                .report(*device, id::UNKNOWN_ELEMENT, message)
                .hint(hint);
        }
    }
    for attribute in [roles.uuid_attribute, roles.name_attribute] {
        for repeat in repeats(devices.iter().copied(), attribute) {
            let message = format!(
                "an earlier device has the {attribute} {} too",
                quote(&repeat.text())
            );
            diagnostics.report(repeat, "duplicate-device", message);
        }
    }
}

/// Checks that a device's name can be one step of a URL's path, which is how a client asks for it.
fn check_device_name(facts: &TreeFacts, device: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
    let Some(name) = device.attribute(facts.roles.name_attribute) else {
        return;
    };
    let text = name.text();
    let culprit = match text
        .chars()
        .find(|c| c.is_whitespace() || matches!(c, '/' | '?' | '#'))
    {
        Some(space) if space.is_whitespace() => "a space".to_owned(),
        Some(other) => format!("a `{other}`"),
        None => return,
    };
    let message = format!(
        "the device's name {} has {culprit}, so a request for the device may fail",
        quote(&text)
    );
    diagnostics
        .report(name, "device-name", message)
        .hint("write `_` or `-` in its place".to_owned());
}

/// Checks that a probe has what an agent adds to a device file.
pub fn check_probe(
    facts: &'static TreeFacts,
    root: NodeRef<'_>,
    devices: &[NodeRef<'_>],
    diagnostics: &mut Diagnostics<'_>,
) {
    let roles = &facts.roles;
    let release = diagnostics.release;
    let agent = facts.kinds.iter().find(|kind| kind.text == roles.agent);
    if let Some(first) = agent.and_then(|agent| agent.releases.iter().next())
        && release >= Some(first)
        && devices.iter().all(|device| device.name() != roles.agent)
    {
        let message = format!(
            "the probe has no `{}`, which it should from {first}",
            roles.agent
        );
        diagnostics.report(
            root.child(roles.device_list).unwrap_or(root),
            "agent-missing",
            message,
        );
    }
    // A document that names no release may be of the oldest.
    let oldest = facts
        .types
        .rows()
        .iter()
        .filter_map(|row| row.releases.iter().next())
        .min();
    let is_in_release = |name: &&str| {
        let row = facts.types.row_of(name);
        row.zip(release.or(oldest))
            .is_some_and(|(row, release)| row.releases.contains(release))
    };
    for device in devices {
        for requirement in unmet_requirements(facts, *device, true) {
            if requirement.types.iter().any(is_in_release) {
                let types = either(requirement.types.iter().copied());
                diagnostics.report(
                    *device,
                    requirement.rule,
                    format!("the device has no data item of the type {types}"),
                );
            }
        }
    }
}

pub fn check_component(
    facts: &'static TreeFacts,
    component: NodeRef<'_>,
    diagnostics: &mut Diagnostics<'_>,
) {
    let roles = &facts.roles;
    let kind = component.name();
    for attribute in [roles.uuid_attribute, roles.name_attribute] {
        if is_device(facts, kind) && component.attribute(attribute).is_none() {
            diagnostics.report(
                component,
                id::MISSING_ATTRIBUTE,
                format!("`{kind}` needs the attribute `{attribute}`"),
            );
        }
    }
    for repeat in repeats(
        sub_components(facts, component).into_iter(),
        roles.name_attribute,
    ) {
        let message = format!(
            "an earlier component here has the name {} too",
            quote(&repeat.text())
        );
        diagnostics.report(repeat, "duplicate-name", message);
    }

    let mut lacks_a_data_item = false;
    for requirement in unmet_requirements(facts, component, false) {
        let message = format!(
            "{} has no data item of the type {}",
            quote(kind),
            either(requirement.types.iter().copied())
        );
        diagnostics.report(component, requirement.rule, message);
        lacks_a_data_item = true;
    }
    let has_content =
        |child: NodeRef<'_>| child.name() != roles.description && child.children().next().is_some();
    if !lacks_a_data_item
        && !facts.organizers.contains(&kind)
        && !component.children().any(has_content)
    {
        diagnostics.report(
            component,
            "component-empty",
            format!("{} has no child, data item or reference", quote(kind)),
        );
    }

    for owner in [component]
        .into_iter()
        .chain(component.all_members(roles.composition_list))
    {
        for motion in owner
            .all_members(roles.configuration)
            .filter(|member| member.name() == roles.motion)
        {
            motion
                .children()
                .for_each(|child| check_axis(facts, child, diagnostics));
        }
    }
}

fn check_axis(facts: &TreeFacts, axis: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
    let numbers: Option<Vec<f64>> = if axis.name() == facts.roles.axis {
        axis.text().split_whitespace().map(parse_float).collect()
    } else if axis.name() == facts.roles.axis_entries {
        axis.children()
            .map(|entry| parse_float(&entry.text()))
            .collect()
    } else {
        None
    };
    let Some(numbers) = numbers.filter(|numbers| !numbers.is_empty()) else {
        return;
    };
    let square: f64 = numbers.iter().map(|number| number * number).sum();
    if !(0.9..=1.1).contains(&square) {
        diagnostics.report(
            axis,
            "axis-not-unit",
            format!("the axis has the length {:.3}, not 1", square.sqrt()),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_stands_for_the_names_without_a_prefix_that_end_in_it() {
        let matches = ["Gate", "SideGate", "x:SideGate", "Gates"]
            .map(|kind| (is_of_pattern(kind, "*Gate"), is_of_pattern(kind, "Gate")));
        assert_eq!(
            matches,
            [(true, true), (true, false), (false, false), (false, false)]
        );
    }
}
