//! Finds the devices that the agent takes from a file, and what they must not have in common.

use std::collections::{HashMap, HashSet};

use super::data_items::check_observations;
use super::elements::{Loader, Objection};
use crate::schema::agent::AgentFacts;
use crate::schema::inspection::TreeFacts;
use crate::validate::inspect::{Diagnostics, NodeRef};
use crate::value::finding::{id, quote};
use crate::value::release::Release;

/// A device that the agent can read, with its data items that survive.
struct Device<'a> {
    element: NodeRef<'a>,
    data_items: Vec<NodeRef<'a>>,
}

/// What has taken the id of a data item.
enum Holder<'a> {
    /// A data item of the file, by its id attribute.
    Stated(NodeRef<'a>),
    /// A data item that the agent adds, with words that describe it.
    Added(String),
}

type Ids<'a> = HashMap<String, Holder<'a>>;

/// Reports what would stop the agent, and what it would leave out. `release` is the one that the
/// agent would take the file to be of.
pub fn predict(
    facts: &'static TreeFacts,
    agent: &'static AgentFacts,
    root: NodeRef<'_>,
    release: Release,
    diagnostics: &mut Diagnostics<'_>,
) {
    let roles = &facts.roles;
    check_instance_namespace(agent, root, diagnostics);
    let mut loader = Loader {
        roles,
        agent,
        diagnostics,
        data_items: Vec::new(),
    };
    let mut devices: Vec<Device<'_>> = Vec::new();
    find_devices(&mut loader, root, root.namespace(), &mut devices);

    let mut uuids: HashMap<String, NodeRef<'_>> = HashMap::new();
    let mut names: HashSet<String> = HashSet::new();
    let mut ids = Ids::new();
    if agent.own_device_releases.contains(release) {
        names.insert(agent.own_device_name.to_owned());
        let own_item = || Holder::Added("a data item of the agent's own device".to_owned());
        ids.extend(
            agent
                .own_ids
                .iter()
                .map(|id| ((*id).to_owned(), own_item())),
        );
    }
    for device in &devices {
        if let Some(uuid) = device.element.attribute(roles.uuid_attribute)
            && let Some(first) = uuids.insert(uuid.text().into_owned(), uuid)
        {
            let message = format!(
                "the agent would not start, since two devices have the uuid {}",
                quote(&uuid.text())
            );
            loader
                .diagnostics
                .report(uuid, id::AGENT_STOPS, message)
                .after(first);
        }
        if let Some(name) = device.element.attribute(roles.name_attribute)
            && !names.insert(name.text().into_owned())
        {
            let cause = format!("the name {} is taken", quote(&name.text()));
            loader.report_loss(device.element, Objection::new(name, cause));
            // The agent has checked the ids within the device before it finds that out.
            take_stated_ids(&mut loader, device, &mut Ids::new());
            continue;
        }
        take_added_ids(&mut loader, device, release, &mut ids);
        take_stated_ids(&mut loader, device, &mut ids);
        for item in &device.data_items {
            check_observations(facts, agent, *item, loader.diagnostics);
        }
    }
}

fn check_instance_namespace(
    agent: &AgentFacts,
    root: NodeRef<'_>,
    diagnostics: &mut Diagnostics<'_>,
) {
    let (prefix, start) = (agent.instance_prefix, agent.instance_namespace_start);
    let mut declarations = root.declarations();
    let declaration =
        declarations.find(|found| found.full_name().strip_prefix("xmlns:") == Some(prefix));
    if let Some(mistyped) = declaration.filter(|found| !found.text().starts_with(start)) {
        let message = format!(
            "the agent would not start, since the namespace of `{prefix}` does not begin with `{start}`"
        );
        diagnostics.report(mistyped, id::AGENT_STOPS, message);
    }
}

/// Reads each device in or below `element`, and reports those that are in the wrong place.
/// `namespace` is that of the root.
fn find_devices<'a>(
    loader: &mut Loader<'a, '_, '_>,
    element: NodeRef<'a>,
    namespace: &str,
    devices: &mut Vec<Device<'a>>,
) {
    let roles = loader.roles;
    let is = |node: NodeRef<'_>, name: &str| node.namespace() == namespace && node.name() == name;
    let local_name = element.name().rsplit(':').next().unwrap_or_default();
    let is_listed = is(element.parent(), roles.device_list);
    if is_listed && is(element, roles.device) {
        let survives = loader.load(element, roles.device, roles.device_list);
        let data_items = std::mem::take(&mut loader.data_items);
        devices.extend(survives.then_some(Device {
            element,
            data_items,
        }));
    } else if is_listed || [roles.device, roles.agent, roles.data_item].contains(&local_name) {
        let cause = format!(
            "the agent reads only a `{}` that is directly in a `{}` of the root's namespace",
            roles.device, roles.device_list
        );
        loader.report_loss(element, Objection::new(element, cause));
    } else {
        for child in element.children() {
            find_devices(loader, child, namespace, devices);
        }
    }
}

/// Takes the ids of the data items that the agent adds to a device.
fn take_added_ids<'a>(
    loader: &mut Loader<'a, '_, '_>,
    device: &Device<'a>,
    release: Release,
    ids: &mut Ids<'a>,
) {
    let roles = loader.roles;
    let Some(device_id) = device.element.attribute(roles.id_attribute) else {
        return;
    };
    let is_devices_own = |item: &&NodeRef<'_>| item.parent().parent().key() == device.element.key();
    let own_types: Vec<_> = device
        .data_items
        .iter()
        .filter(is_devices_own)
        .filter_map(|item| item.get(roles.type_attribute))
        .collect();
    let mut clash: Option<String> = None;
    for added in loader.agent.added_items {
        if added.releases.contains(release) && own_types.iter().all(|ty| ty != added.r#type) {
            let id = format!("{}{}", device_id.text(), added.id_ending);
            let holder = Holder::Added(format!(
                "the `{}` that the agent adds to the device",
                added.r#type
            ));
            if ids.insert(id.clone(), holder).is_some() {
                clash.get_or_insert(id);
            }
        }
    }
    if let Some(id) = clash {
        let message = format!(
            "the agent would not start, since it adds a data item {} to this device, and that id is taken",
            quote(&id)
        );
        loader
            .diagnostics
            .report(device_id, id::AGENT_STOPS, message);
    }
}

fn take_stated_ids<'a>(loader: &mut Loader<'a, '_, '_>, device: &Device<'a>, ids: &mut Ids<'a>) {
    for id in device
        .data_items
        .iter()
        .filter_map(|item| item.attribute(loader.roles.id_attribute))
    {
        let start = format!(
            "the agent would not start, since {} is also the id of",
            quote(&id.text())
        );
        match ids.get(&*id.text()) {
            Some(Holder::Stated(first)) => {
                let message = format!("{start} an earlier data item");
                loader
                    .diagnostics
                    .report(id, id::AGENT_STOPS, message)
                    .after(*first);
            }
            Some(Holder::Added(item)) => {
                loader
                    .diagnostics
                    .report(id, id::AGENT_STOPS, format!("{start} {item}"));
            }
            None => {
                ids.insert(id.text().into_owned(), Holder::Stated(id));
            }
        }
    }
}
