//! The rules of devices and components.
// needs: ComponentKind

use std::borrow::Cow;
use std::collections::HashSet;

use rt::{Seen, Verdict, quote};

use super::*;

const DEVICE_KINDS: [&str; 2] = ["Device", "Agent"];

/// These only group others, and may be empty.
const ORGANIZERS: [&str; 11] = [
    "Adapters",
    "Auxiliaries",
    "Axes",
    "Controllers",
    "Interfaces",
    "Materials",
    "Parts",
    "Processes",
    "Resources",
    "Structures",
    "Systems",
];

/// The types that a probe's device has, and since when.
const ASSET_EVENTS: [(&str, Release); 2] = [
    ("ASSET_CHANGED", Release::new(1, 2)),
    ("ASSET_REMOVED", Release::new(1, 3)),
];

const AGENT_SINCE: Release = Release::new(1, 7);

/// The members of each list called `wrapper`. Real files have some lists twice.
pub(super) fn members<'a>(
    owner: Seen<'a>,
    wrapper: &'static str,
) -> impl Iterator<Item = Seen<'a>> {
    owner
        .children()
        .filter(move |child| child.name() == wrapper)
        .flat_map(Seen::children)
}

/// A vendor's element without an id is something else than a component.
pub(super) fn components_in<'a>(
    owner: Seen<'a>,
    wrapper: &'static str,
) -> impl Iterator<Item = Seen<'a>> {
    members(owner, wrapper)
        .filter(|member| !member.is_vendors() || member.attribute("id").is_some())
}

/// The attribute of each of the elements whose value an earlier one has too.
pub(super) fn repeats<'a>(
    elements: impl Iterator<Item = Seen<'a>>,
    attribute: &'static str,
) -> impl Iterator<Item = Seen<'a>> {
    let mut earlier: HashSet<Cow<'a, str>> = HashSet::new();
    elements
        .filter_map(move |element| element.attribute(attribute))
        .filter(move |value| !earlier.insert(value.text()))
}

fn has_type(component: Seen<'_>, types: &[&str]) -> bool {
    members(component, "DataItems")
        .filter_map(|item| item.get("type"))
        .any(|own| types.contains(&&*own))
}

pub(super) fn check_devices(devices: &[Seen<'_>], verdict: &mut Verdict<'_>) {
    for device in devices {
        let is_component = ComponentKind::ALL
            .iter()
            .any(|kind| kind.as_str() == device.name());
        if is_component && !DEVICE_KINDS.contains(&device.name()) {
            let message = format!("{} is not an element of `Devices`", quote(device.name()));
            verdict
                .error(*device, "unknown-element", message)
                .hint("a component belongs in the `Components` of a `Device`".to_owned());
        }
    }
    for attribute in ["uuid", "name"] {
        for repeat in repeats(devices.iter().copied(), attribute) {
            let message = format!(
                "an earlier device has the {attribute} {} too",
                quote(&repeat.text())
            );
            verdict.error(repeat, "duplicate-device", message);
        }
    }
}

pub(super) fn check_probe(root: Seen<'_>, devices: &[Seen<'_>], verdict: &mut Verdict<'_>) {
    let release = verdict.release;
    let is_since = |first: Release| release.is_some_and(|own| own >= first);
    if is_since(AGENT_SINCE) && devices.iter().all(|device| device.name() != "Agent") {
        let message = format!("the probe has no `Agent`, which it should from {AGENT_SINCE}");
        verdict.warning(
            root.child("Devices").unwrap_or(root),
            "agent-missing",
            message,
        );
    }
    for device in devices
        .iter()
        .filter(|device| DEVICE_KINDS.contains(&device.name()))
    {
        let lacks = |ty: &str| format!("the device has no data item of the type `{ty}`");
        if !has_type(*device, &["AVAILABILITY"]) {
            verdict.error(*device, "availability-missing", lacks("AVAILABILITY"));
        }
        for (ty, first) in ASSET_EVENTS {
            if is_since(first) && device.name() != "Agent" && !has_type(*device, &[ty]) {
                verdict.warning(*device, "asset-events-missing", lacks(ty));
            }
        }
    }
}

/// The types of which a component of this kind needs one.
fn required_types(kind: &str) -> &'static [&'static str] {
    match kind {
        "Door" => &["DOOR_STATE"],
        "PartOccurrence" => &["PART_ID", "PART_UNIQUE_ID"],
        "ProcessOccurrence" => &["PROCESS_OCCURRENCE_ID"],
        _ if kind.ends_with("Interface") && !kind.contains(':') => &["INTERFACE_STATE"],
        _ => &[],
    }
}

pub(super) fn check_component(component: Seen<'_>, verdict: &mut Verdict<'_>) {
    let kind = component.name();
    for attribute in ["uuid", "name"] {
        if DEVICE_KINDS.contains(&kind) && component.attribute(attribute).is_none() {
            verdict.error(
                component,
                "missing-attribute",
                format!("`{kind}` needs the attribute `{attribute}`"),
            );
        }
    }
    for repeat in repeats(components_in(component, "Components"), "name") {
        let message = format!(
            "an earlier component here has the name {} too",
            quote(&repeat.text())
        );
        verdict.warning(repeat, "duplicate-name", message);
    }
    let required = required_types(kind);
    let has_content =
        |child: Seen<'_>| child.name() != "Description" && child.children().next().is_some();
    if !required.is_empty() && !has_type(component, required) {
        let message = format!(
            "{} has no data item of the type {}",
            quote(kind),
            rt::either(required.iter().copied())
        );
        verdict.warning(component, "required-data-item", message);
    } else if !ORGANIZERS.contains(&kind) && !component.children().any(has_content) {
        let message = format!("{} has no child, data item or reference", quote(kind));
        verdict.warning(component, "component-empty", message);
    }
    let owners = [component]
        .into_iter()
        .chain(members(component, "Compositions"));
    for motion in owners
        .flat_map(|owner| members(owner, "Configuration"))
        .filter(|member| member.name() == "Motion")
    {
        check_axis(motion, verdict);
    }
}

fn check_axis(motion: Seen<'_>, verdict: &mut Verdict<'_>) {
    for axis in motion.children() {
        let numbers: Option<Vec<f64>> = match axis.name() {
            "Axis" => axis
                .text()
                .split_whitespace()
                .map(rt::parse_float)
                .collect(),
            "AxisDataSet" => axis
                .children()
                .map(|entry| rt::parse_float(&entry.text()))
                .collect(),
            _ => None,
        };
        let square = numbers
            .filter(|numbers| !numbers.is_empty())
            .map(|numbers| numbers.iter().map(|number| number * number).sum::<f64>());
        if let Some(square) = square.filter(|square| !(0.9..=1.1).contains(square)) {
            let message = format!("the axis has the length {:.3}, not 1", square.sqrt());
            verdict.warning(axis, "axis-not-unit", message);
        }
    }
}
