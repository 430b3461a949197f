//! The rules that compare a Streams document with the probe of its agent.

use std::collections::HashSet;

use super::elements::SettledByProbe;
use super::probe::{KnownComponent, KnownDevice, KnownItem, Probe};
use super::subject::Subject;
use crate::schema::inspection::ObservationFacts;
use crate::validate::inspect::{Diagnostics, NodeRef};
use crate::value::finding::quote;
use crate::value::literal::has_prefix;
use crate::value::name_index::is_same_name;
use crate::value::names::same_local_name;
use crate::value::observed::parse_number;
use crate::value::type_info::CategoryKind;

/// The stream of a component that is being read.
#[derive(Default)]
struct OpenStream {
    key: usize,
    /// The index of the component's device in the probe.
    device: Option<usize>,
    /// The component's id, if the device has such a component.
    component_id: Option<String>,
    /// The index of the data item of the latest observation. An agent sends those of one data item in a row.
    latest_item: Option<usize>,
}

/// What the probe has for an observation.
#[derive(Clone, Copy)]
pub enum Match {
    /// Nothing can be said: the probe lacks the device, or is a device file that may lack the item.
    Undecided,
    /// The data item could not be typed. That is the probe's fault, and not the observation's.
    Unreadable,
    Missing,
    Found {
        device: usize,
        item: usize,
        fits: bool,
    },
}

impl Match {
    pub fn settled(self) -> SettledByProbe {
        SettledByProbe {
            is_known_or_reported: !matches!(self, Self::Undecided),
            is_mismatch: matches!(self, Self::Found { fits: false, .. }),
        }
    }
}

pub struct ProbeRules {
    facts: &'static ObservationFacts,
    probe: Probe,
    open: OpenStream,
    /// In a current, the indices of each device and data item that has an observation.
    observed: Option<HashSet<(usize, usize)>>,
}

fn without_prefix(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, local)| local)
}

/// Whether two values are the same but for the case of a prefix. The reference agent turns `x:AUTO`
/// into `X:AUTO`.
fn is_same_value(a: &str, b: &str) -> bool {
    a == b || (a.eq_ignore_ascii_case(b) && without_prefix(a) == without_prefix(b))
}

impl ProbeRules {
    pub fn new(facts: &'static ObservationFacts, probe: Probe, is_current: bool) -> Self {
        Self {
            facts,
            probe,
            open: OpenStream::default(),
            observed: is_current.then(HashSet::new),
        }
    }

    pub fn check_header(&self, header: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
        let name = self.facts.roles.instance_id_attribute;
        if let Some((stated, theirs)) = header.attribute(name).zip(self.probe.instance_id)
            && stated.unsigned().is_some_and(|id| id != theirs)
        {
            let message = format!(
                "`{name}` is {}, and that of the probe is {theirs}",
                stated.text()
            );
            let hint = if self.probe.may_be_device_file {
                format!(
                    "if the probe is a device file, its `{name}` means nothing; otherwise the agent has restarted, so ask for a new probe"
                )
            } else {
                "the agent has restarted between the two; ask for a new probe".to_owned()
            };
            diagnostics
                .report(stated, "probe-stale", message)
                .hint(hint);
        }
    }

    /// The index in the probe of the device that a stream is of.
    fn device_of(&self, stream: NodeRef<'_>) -> Option<usize> {
        let roles = &self.facts.roles;
        self.probe.index_of(
            &stream.get(roles.uuid_attribute)?,
            stream.get(roles.name_attribute).as_deref(),
        )
    }

    #[cold]
    fn open_stream(&mut self, component: NodeRef<'_>) {
        let device = self.device_of(component.parent());
        let is_known = |id: &String| {
            device.is_some_and(|device| self.probe.devices[device].components.contains_key(id))
        };
        let component_id = component
            .get(self.facts.roles.component_id_attribute)
            .map(String::from)
            .filter(is_known);
        self.open = OpenStream {
            key: component.key(),
            device,
            component_id,
            latest_item: None,
        };
    }

    /// Looks the observation's data item up, and notes that it has been observed.
    #[inline]
    pub fn find(&mut self, subject: &Subject<'_>) -> Match {
        if self.open.key != subject.component().key() {
            self.open_stream(subject.component());
        }
        let (Some(device_index), Some(id)) = (self.open.device, subject.attributes.id()) else {
            return Match::Undecided;
        };
        let device = &self.probe.devices[device_index];
        let found = |item: usize| Match::Found {
            device: device_index,
            item,
            fits: fits(subject, &device.items[item]),
        };
        if let Some(latest) = self.open.latest_item
            && id.has_text(&device.items[latest].id)
        {
            return found(latest);
        }
        let indices = device.indices_of(&id.text());
        let is_here = |index: &&usize| {
            self.open.component_id.as_ref() == Some(&device.items[**index].component_id)
        };
        let Some(&item) = indices.iter().find(is_here).or(indices.first()) else {
            let is_added_by_agent = subject.row.is_some_and(|row| {
                self.facts.added_by_agent.contains(&row.name) && !device.types.contains(row.name)
            });
            return if device.unreadable_ids.contains(&*id.text()) {
                Match::Unreadable
            } else if self.probe.may_be_device_file && is_added_by_agent {
                Match::Undecided
            } else {
                Match::Missing
            };
        };
        if let Some(observed) = &mut self.observed
            && observed.insert((device_index, item))
        {
            observed.extend(indices.iter().map(|index| (device_index, *index)));
        }
        self.open.latest_item = Some(item);
        found(item)
    }

    #[inline]
    pub fn check(&self, subject: &Subject<'_>, found: Match, diagnostics: &mut Diagnostics<'_>) {
        let Some(id) = subject.attributes.id() else {
            return;
        };
        let (known, fits) = match found {
            Match::Undecided | Match::Unreadable => return,
            Match::Missing => {
                diagnostics.report(
                    id,
                    "unknown-data-item",
                    format!("the probe's device has no data item {}", quote(&id.text())),
                );
                return;
            }
            Match::Found { device, item, fits } => (&self.probe.devices[device].items[item], fits),
        };
        if self
            .open
            .component_id
            .as_ref()
            .is_some_and(|here| !is_same_name(here.as_bytes(), known.component_id.as_bytes()))
        {
            let message = format!(
                "in the probe, {} belongs to the component {}",
                quote(&id.text()),
                quote(&known.component_id)
            );
            diagnostics.report(id, "wrong-component", message);
        }
        if fits {
            check_attributes(subject, known, diagnostics);
            check_constraints(subject, known, diagnostics);
        } else {
            report_mismatch(subject, known, diagnostics);
        }
    }

    /// Checks the streams of the devices and the components, after all their observations have been
    /// read.
    pub fn check_streams(&self, root: NodeRef<'_>, diagnostics: &mut Diagnostics<'_>) {
        let roles = &self.facts.roles;
        for stream in root
            .members(roles.device_list)
            .filter(|stream| stream.name() == roles.device_stream)
        {
            let components: Vec<NodeRef<'_>> = stream
                .children()
                .filter(|child| child.name() == roles.component_stream)
                .collect();
            let Some(device_index) = self.device_of(stream) else {
                self.report_unknown_device(stream, &components, diagnostics);
                continue;
            };
            let device = &self.probe.devices[device_index];
            if let Some((name, message)) =
                difference(stream, roles.name_attribute, device.name.as_deref())
            {
                diagnostics.report(name, "unknown-device", message);
            }
            for component in components {
                self.check_component(component, device, diagnostics);
            }
            for (index, known) in device.items.iter().enumerate() {
                if self
                    .observed
                    .as_ref()
                    .is_some_and(|observed| !observed.contains(&(device_index, index)))
                {
                    diagnostics.report(
                        stream,
                        "observation-missing",
                        format!("the data item {} has no observation", quote(&known.id)),
                    );
                }
            }
        }
    }

    fn report_unknown_device(
        &self,
        stream: NodeRef<'_>,
        components: &[NodeRef<'_>],
        diagnostics: &mut Diagnostics<'_>,
    ) {
        let roles = &self.facts.roles;
        let mut kinds = components
            .iter()
            .filter_map(|component| component.get(roles.component_kind_attribute));
        let is_agents = stream.get(roles.name_attribute).as_deref() == Some(roles.agent)
            || kinds.any(|kind| self.facts.agent_components.contains(&&*kind));
        if let Some(uuid) = stream.attribute(roles.uuid_attribute)
            && !(is_agents && self.probe.may_be_device_file)
        {
            diagnostics.report(
                uuid,
                "unknown-device",
                format!(
                    "the probe has no device with the uuid {}",
                    quote(&uuid.text())
                ),
            );
        }
    }

    fn check_component(
        &self,
        stream: NodeRef<'_>,
        device: &KnownDevice,
        diagnostics: &mut Diagnostics<'_>,
    ) {
        let roles = &self.facts.roles;
        let Some(id) = stream.attribute(roles.component_id_attribute) else {
            return;
        };
        let Some(known) = device.components.get(&*id.text()) else {
            diagnostics.report(
                id,
                "component-mismatch",
                format!("the probe's device has no component {}", quote(&id.text())),
            );
            return;
        };
        let fault = |known: &KnownComponent| {
            let kind = stream.get(roles.component_kind_attribute);
            if kind.is_some_and(|kind| without_prefix(&kind) != without_prefix(&known.kind))
                && let Some(fault) =
                    difference(stream, roles.component_kind_attribute, Some(&known.kind))
            {
                return Some(fault);
            }
            // Agents make up a name for a component that has none.
            difference(stream, roles.name_attribute, Some(known.name.as_deref()?))
        };
        // Where several components have the id, it is enough that one of them fits.
        let faults: Option<Vec<(NodeRef<'_>, String)>> = known.iter().map(fault).collect();
        if let Some((attribute, message)) = faults.into_iter().flatten().next() {
            diagnostics.report(attribute, "component-mismatch", message);
        }
    }
}

/// The attribute `name` and a message, if the element has that attribute and the probe has another
/// value.
fn difference<'a>(
    element: NodeRef<'a>,
    name: &str,
    expected: Option<&str>,
) -> Option<(NodeRef<'a>, String)> {
    let attribute = element.attribute(name)?;
    let found = attribute.text();
    if is_same_value(&found, expected.unwrap_or_default()) {
        return None;
    }
    let theirs = expected.map_or("none".to_owned(), quote);
    Some((
        attribute,
        format!("`{name}` is {}, and the probe has {theirs}", quote(&found)),
    ))
}

/// Whether the observation has the list and the element that its data item gives it.
#[inline(always)]
fn fits(subject: &Subject<'_>, known: &KnownItem) -> bool {
    let is_misprint = || {
        subject.row.is_some_and(|row| row.name == known.type_name)
            && subject.representation.name == known.representation
    };
    subject.category == known.category
        && (subject.is_condition()
            || is_same_name(subject.name.as_bytes(), known.element.as_bytes())
            || without_prefix(subject.name).eq_ignore_ascii_case(without_prefix(&known.element))
            || is_misprint())
}

#[cold]
fn report_mismatch(subject: &Subject<'_>, known: &KnownItem, diagnostics: &mut Diagnostics<'_>) {
    let message = if subject.category == known.category {
        format!(
            "the element is {}, and its data item makes it {}",
            subject.quoted_name(),
            quote(&known.element)
        )
    } else {
        format!(
            "{} is under `{}`, and its data item is of the category `{}`",
            subject.quoted_name(),
            subject.element.parent().name(),
            subject.facts.types.name_of(known.category)
        )
    };
    diagnostics.report(subject.element, "element-mismatch", message);
}

#[inline]
fn check_attributes(subject: &Subject<'_>, known: &KnownItem, diagnostics: &mut Diagnostics<'_>) {
    let stated = &subject.attributes;
    let agrees = is_absent_or_equal(stated.name(), known.name.as_deref())
        && is_absent_or_equal(stated.sub_type(), known.sub_type.as_deref())
        && is_absent_or_equal(stated.r#type(), Some(&known.type_name))
        && is_absent_or_equal(stated.composition_id(), known.composition_id.as_deref())
        && is_absent_or_equal(stated.statistic(), known.statistic.as_deref());
    if !agrees {
        report_attributes(subject, known, diagnostics);
    }
}

#[inline(always)]
fn is_absent_or_equal(attribute: Option<NodeRef<'_>>, expected: Option<&str>) -> bool {
    match (attribute, expected) {
        (Some(attribute), Some(expected)) => attribute.has_text(expected),
        (attribute, _) => attribute.is_none(),
    }
}

#[cold]
fn report_attributes(subject: &Subject<'_>, known: &KnownItem, diagnostics: &mut Diagnostics<'_>) {
    let roles = &subject.facts.roles;
    let mut expected = vec![
        (roles.name_attribute, known.name.as_deref()),
        (roles.sub_type_attribute, known.sub_type.as_deref()),
        (
            roles.composition_id_attribute,
            known.composition_id.as_deref(),
        ),
        (roles.statistic_attribute, known.statistic.as_deref()),
    ];
    if known.category == CategoryKind::Condition {
        expected.push((roles.type_attribute, Some(&known.type_name)));
    }
    // The probe's value of a vendor has the prefix of the vendor's schema, whatever its document had.
    let is_respelt = |stated: &str, known: &str| {
        subject.facts.types.has_vendors_types()
            && has_prefix(stated)
            && has_prefix(known)
            && same_local_name(stated, known)
    };
    for (name, value) in expected {
        if let Some((attribute, message)) = difference(subject.element, name, value)
            && !is_respelt(&attribute.text(), value.unwrap_or_default())
        {
            diagnostics.report(attribute, "attribute-mismatch", message);
        }
    }
}

#[inline]
fn check_constraints(subject: &Subject<'_>, known: &KnownItem, diagnostics: &mut Diagnostics<'_>) {
    let Some(constraints) = &known.constraints else {
        return;
    };
    let number = parse_number(&subject.text);
    if !subject.has_single_value() || constraints.lists(&subject.text, number) {
        return;
    }
    let breach = if let Some(constant) = &constraints.constant {
        format!("not its constant {}", quote(constant))
    } else if subject.is_unavailable() {
        return;
    } else if constraints.lists_values() {
        "none of the values of its constraints".to_owned()
    } else if let Some(minimum) = constraints
        .minimum
        .filter(|minimum| number.is_some_and(|number| number < *minimum))
    {
        format!("below its minimum of {minimum}")
    } else if let Some(maximum) = constraints
        .maximum
        .filter(|maximum| number.is_some_and(|number| number > *maximum))
    {
        format!("above its maximum of {maximum}")
    } else {
        return;
    };
    let message = format!(
        "{} is {}, which is {breach}",
        quote(&known.id),
        quote(&subject.text)
    );
    diagnostics.report(subject.element, "outside-constraints", message);
}
