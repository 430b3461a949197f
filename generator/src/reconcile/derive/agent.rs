//! Checks the overlay's facts about the reference agent against the model.

use std::collections::BTreeSet;

use super::known_names::Resolver;
use crate::error::{Error, Result};
use crate::ir::AgentFacts;
use crate::model::ReleaseSet;
use crate::overlay::{AgentElement, Entry};

/// Returns the facts about the agent, if the overlay has any. `types` are the types of data item.
pub fn resolve(resolver: &Resolver<'_>, types: &BTreeSet<String>) -> Result<Option<AgentFacts>> {
    let entries = &resolver.context.overlay.inspection;
    let Some(general) = entries.agent.last() else {
        return Ok(None);
    };
    let (origin, names) = (&general.origin, &resolver.names);
    let added_types: Vec<String> = general
        .added_items
        .iter()
        .map(|item| item.ty.clone())
        .collect();
    resolver.require(origin, &added_types, types)?;
    resolver.require(
        origin,
        std::slice::from_ref(&general.entry),
        &names.elements,
    )?;
    let attributes = [
        general.statistic_attribute.clone(),
        general.entry_key.clone(),
    ];
    resolver.require(origin, &attributes, &names.attributes)?;
    for entry in &entries.agent_elements {
        check_element(resolver, entry)?;
    }
    let releases = |text: &String| -> Result<ReleaseSet> {
        let parsed = resolver.context.timeline.parse(text);
        parsed.map_err(|cause| Error::input(&origin.place, cause))
    };
    // A later entry overrides an earlier one, and one for a certain parent overrides a general one.
    let mut elements: Vec<AgentElement> = entries
        .agent_elements
        .iter()
        .rev()
        .map(|entry| entry.value.clone())
        .collect();
    elements.sort_by_key(|element| element.within.is_none());
    Ok(Some(AgentFacts {
        own_device_releases: releases(&general.own_device.releases)?,
        added_item_releases: general
            .added_items
            .iter()
            .map(|item| releases(&item.releases))
            .collect::<Result<_>>()?,
        general: general.value.clone(),
        elements,
    }))
}

fn check_element(resolver: &Resolver<'_>, entry: &Entry<AgentElement>) -> Result<()> {
    let (origin, names) = (&entry.origin, &resolver.names);
    let attributes = [&entry.required[..], &entry.optional].concat();
    let children = [
        &entry.children[..],
        &entry.required_children,
        &entry.members,
    ]
    .concat();
    resolver.require(
        origin,
        &[&entry.names[..], entry.within.as_slice()].concat(),
        &names.elements,
    )?;
    resolver.require(origin, &attributes, &names.attributes)?;
    for values in entry.values.values() {
        resolver.require(origin, values, &names.literals)?;
    }
    let needing = entry
        .needs
        .iter()
        .flat_map(|(attribute, needed)| [attribute, needed]);
    let mut described = entry
        .numbers
        .iter()
        .chain(entry.values.keys())
        .chain(needing);
    if let Some(unlisted) = described.find(|name| !attributes.contains(name)) {
        let cause = format!("`{unlisted}` is neither `required` nor `optional` here");
        return Err(Error::input(&origin.place, cause));
    }
    let all = &resolver.context.overlay.inspection.agent_elements;
    match children
        .iter()
        .find(|child| all.iter().all(|other| !other.names.contains(child)))
    {
        Some(child) => Err(Error::input(
            &origin.place,
            format!("no `[[agent-element]]` describes `{child}`"),
        )),
        None => Ok(()),
    }
}
