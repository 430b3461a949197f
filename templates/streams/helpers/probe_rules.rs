//! The rules of a stream against the probe of its agent.
// needs: probe_index; subject

use std::collections::HashSet;

use rt::{Seen, Verdict, quote};

use super::probe_index::{KnownComponent, KnownDevice, KnownItem, ProbeIndex};
use super::subject::Subject;
use super::value::parse_number;
use super::*;

/// An agent adds a data item of each of these types to a device that has none.
const ADDED_BY_AGENT: [&str; 5] = [
    "ASSET_ADDED",
    "ASSET_CHANGED",
    "ASSET_COUNT",
    "ASSET_REMOVED",
    "AVAILABILITY",
];

/// The `ComponentStream` that is being read.
struct Place {
    key: usize,
    device: Option<usize>,
    /// Only if the device has a component with it.
    component_id: Option<String>,
}

pub(super) struct ProbeRules {
    index: ProbeIndex,
    place: Option<Place>,
    /// In a current, the places of each device and data item that has an observation.
    observed: Option<HashSet<(usize, usize)>>,
}

fn without_prefix(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, local)| local)
}

/// The reference agent turns `x:AUTO` into `X:AUTO`.
fn is_same_value(a: &str, b: &str) -> bool {
    a == b || (a.eq_ignore_ascii_case(b) && without_prefix(a) == without_prefix(b))
}

impl ProbeRules {
    pub fn new(probe: &devices::Document, is_current: bool) -> Self {
        Self {
            index: ProbeIndex::new(probe),
            place: None,
            observed: is_current.then(HashSet::new),
        }
    }

    pub fn check_header(&self, header: Seen<'_>, verdict: &mut Verdict<'_>) {
        if let Some((own, theirs)) = header.attribute("instanceId").zip(self.index.instance_id)
            && own.text().parse::<u64>().is_ok_and(|own| own != theirs)
        {
            let message = format!(
                "`instanceId` is {}, and that of the probe is {theirs}",
                own.text()
            );
            let hint = if self.index.may_be_device_file {
                "if the probe is a device file, its `instanceId` means nothing; otherwise the agent has restarted, so ask for a new probe"
            } else {
                "the agent has restarted between the two; ask for a new probe"
            };
            verdict
                .warning(own, "probe-stale", message)
                .hint(hint.to_owned());
        }
    }

    fn place_of(&self, component: Seen<'_>) -> Place {
        let device = self.index.device_of(component.parent());
        let is_known = |id: &String| {
            device.is_some_and(|device| self.index.devices[device].components.contains_key(id))
        };
        Place {
            key: component.key(),
            device,
            component_id: component
                .get("componentId")
                .map(String::from)
                .filter(is_known),
        }
    }

    pub fn check(&mut self, subject: &Subject<'_>, verdict: &mut Verdict<'_>) {
        let component = subject.component();
        if self
            .place
            .as_ref()
            .is_none_or(|place| place.key != component.key())
        {
            self.place = Some(self.place_of(component));
        }
        let (
            Some(Place {
                device: Some(device_place),
                component_id,
                ..
            }),
            Some(id),
        ) = (&self.place, subject.attributes.id)
        else {
            return;
        };
        let device = &self.index.devices[*device_place];
        let places = device.places_of(&id.text());
        let is_here =
            |place: &&usize| component_id.as_ref() == Some(&device.items[**place].component_id);
        let Some(place) = places.iter().find(is_here).or(places.first()) else {
            if device.unreadable_ids.contains(&*id.text()) {
                // The fault is the probe's, and nothing is known to hold the observation against.
                verdict.withdraw("unknown-observation");
            } else if !(self.index.may_be_device_file && is_added_by_agent(subject, device)) {
                verdict.withdraw("unknown-observation");
                verdict.error(
                    id,
                    "unknown-data-item",
                    format!("the probe's device has no data item {}", quote(&id.text())),
                );
            }
            return;
        };
        if let Some(observed) = &mut self.observed
            && observed.insert((*device_place, *place))
        {
            observed.extend(places.iter().map(|place| (*device_place, *place)));
        }
        let known = &device.items[*place];
        if component_id.is_some() && !is_here(&place) {
            let message = format!(
                "in the probe, {} belongs to the component {}",
                quote(&id.text()),
                quote(&known.component_id)
            );
            verdict.error(id, "wrong-component", message);
        }
        verdict.withdraw("unknown-observation");
        if check_element(subject, known, verdict) {
            check_attributes(subject, &known.item, verdict);
            check_constraints(subject, known, verdict);
        }
    }

    /// Judges the streams of the devices and the components, once their observations have passed.
    pub fn check_streams(&self, root: Seen<'_>, verdict: &mut Verdict<'_>) {
        for stream in root
            .members("Streams")
            .filter(|stream| stream.name() == "DeviceStream")
        {
            let components = || {
                stream
                    .children()
                    .filter(|child| child.name() == "ComponentStream")
            };
            let Some(place) = self.index.device_of(stream) else {
                let is_agents = stream.get("name").is_some_and(|name| name == "Agent")
                    || components()
                        .filter_map(|own| own.get("component"))
                        .any(|kind| kind == "Agent" || kind == "Adapter");
                if let Some(uuid) = stream
                    .attribute("uuid")
                    .filter(|_| !(is_agents && self.index.may_be_device_file))
                {
                    verdict.error(
                        uuid,
                        "unknown-device",
                        format!(
                            "the probe has no device with the uuid {}",
                            quote(&uuid.text())
                        ),
                    );
                }
                continue;
            };
            let device = &self.index.devices[place];
            if let Some((name, message)) = difference(stream, "name", device.name.as_deref()) {
                verdict.error(name, "unknown-device", message);
            }
            for component in components() {
                check_component(component, device, verdict);
            }
            for (index, known) in device.items.iter().enumerate() {
                if self
                    .observed
                    .as_ref()
                    .is_some_and(|observed| !observed.contains(&(place, index)))
                {
                    verdict.warning(
                        stream,
                        "observation-missing",
                        format!("the data item {} has no observation", quote(&known.item.id)),
                    );
                }
            }
        }
    }
}

fn is_added_by_agent(subject: &Subject<'_>, device: &KnownDevice) -> bool {
    subject.info.is_some_and(|info| {
        ADDED_BY_AGENT.contains(&info.name) && !device.types.contains(info.name)
    })
}

/// The attribute with a message, if it is given and is not what the probe has.
fn difference<'a>(
    element: Seen<'a>,
    name: &str,
    expected: Option<&str>,
) -> Option<(Seen<'a>, String)> {
    let attribute = element.attribute(name)?;
    let found = attribute.text();
    (!is_same_value(&found, expected.unwrap_or_default())).then(|| {
        let theirs = expected.map_or("none".to_owned(), quote);
        (
            attribute,
            format!("`{name}` is {}, and the probe has {theirs}", quote(&found)),
        )
    })
}

fn check_component(stream: Seen<'_>, device: &KnownDevice, verdict: &mut Verdict<'_>) {
    let Some(id) = stream.attribute("componentId") else {
        return;
    };
    let Some(known) = device.components.get(&*id.text()) else {
        verdict.error(
            id,
            "component-mismatch",
            format!("the probe's device has no component {}", quote(&id.text())),
        );
        return;
    };
    let fault = |known: &KnownComponent| {
        let is_same_kind = stream
            .get("component")
            .is_some_and(|kind| without_prefix(&kind) == without_prefix(&known.kind));
        let of_kind = difference(stream, "component", Some(&known.kind)).filter(|_| !is_same_kind);
        // Agents make up a name for a component that has none.
        of_kind.or_else(|| difference(stream, "name", Some(known.name.as_deref()?)))
    };
    let faults: Option<Vec<(Seen<'_>, String)>> = known.iter().map(fault).collect();
    if let Some((attribute, message)) = faults.into_iter().flatten().next() {
        verdict.error(attribute, "component-mismatch", message);
    }
}

/// False if the observation is of something else than the data item.
fn check_element(subject: &Subject<'_>, known: &KnownItem, verdict: &mut Verdict<'_>) -> bool {
    let name = subject.name;
    let item = &known.item;
    let is_misprint = || {
        subject.info.is_some_and(|info| *info.r#type == item.r#type)
            && subject.representation == item.representation.unwrap_or(Representation::Value)
    };
    let message = if subject.category != item.category {
        format!(
            "{} is under `{}`, and its data item is of the category `{}`",
            quote(name),
            subject.element.parent().name(),
            item.category
        )
    } else if item.category == Category::Condition
        || name == known.element
        || without_prefix(name).eq_ignore_ascii_case(without_prefix(&known.element))
        || is_misprint()
    {
        return true;
    } else {
        format!(
            "the element is {}, and its data item makes it {}",
            quote(name),
            quote(&known.element)
        )
    };
    verdict.withdraw("observation-group");
    verdict.error(subject.element, "element-mismatch", message);
    false
}

fn check_attributes(subject: &Subject<'_>, item: &devices::DataItem, verdict: &mut Verdict<'_>) {
    let stated = &subject.attributes;
    let is_equal = |attribute: Option<Seen<'_>>, expected: Option<&str>| {
        attribute.is_none_or(|own| expected.is_some_and(|expected| own.text() == expected))
    };
    let sub_type = item.sub_type.as_ref().map(DataItemSubType::as_str);
    if !stated.has_others
        && is_equal(stated.name, item.name.as_deref())
        && is_equal(stated.sub_type, sub_type)
        && is_equal(stated.r#type, Some(item.r#type.as_str()))
    {
        return;
    }
    for attribute in subject.element.attributes() {
        let expected = match attribute.name() {
            "name" => item.name.as_deref(),
            "subType" => sub_type,
            "compositionId" => item.composition_id.as_deref(),
            "statistic" => item.statistic.as_ref().map(Statistic::as_str),
            "type" if item.category == Category::Condition => Some(item.r#type.as_str()),
            _ => continue,
        };
        if let Some((attribute, message)) = difference(subject.element, attribute.name(), expected)
        {
            verdict.error(attribute, "attribute-mismatch", message);
        }
    }
}

fn check_constraints(subject: &Subject<'_>, known: &KnownItem, verdict: &mut Verdict<'_>) {
    let item = &known.item;
    let is_single = subject.category != Category::Condition
        && !subject.is_keyed()
        && subject.representation != Representation::TimeSeries;
    let Some(constraints) = item.constraints.as_ref().filter(|_| is_single) else {
        return;
    };
    let number = parse_number(&subject.text);
    if known
        .allowed
        .as_ref()
        .is_some_and(|allowed| allowed.contains(&subject.text, number))
    {
        return;
    }
    let breach = match (
        &constraints.values[..],
        constraints.minimum,
        constraints.maximum,
    ) {
        ([constant], ..) => format!("not its constant {}", quote(constant)),
        _ if subject.is_unavailable() => return,
        ([_, ..], ..) => "none of the values of its constraints".to_owned(),
        (_, Some(minimum), _) if number.is_some_and(|own| own < minimum) => {
            format!("below its minimum of {minimum}")
        }
        (_, _, Some(maximum)) if number.is_some_and(|own| own > maximum) => {
            format!("above its maximum of {maximum}")
        }
        _ => return,
    };
    let message = format!(
        "{} is {}, which is {breach}",
        quote(&item.id),
        quote(&subject.text)
    );
    verdict.warning(subject.element, "outside-constraints", message);
}
