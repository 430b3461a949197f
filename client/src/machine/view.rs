//! The type [`Machine`], and its present values.

use std::borrow::{Borrow, Cow};
use std::collections::HashMap;
use std::sync::Arc;

use mtconnect_assets::devices::{
    self, Category, Component, DataItem, DataItemSubType, DataItemType,
};
use mtconnect_assets::streams::{Observation, State};
use mtconnect_assets::{CuttingTool, Element};

use super::reading::Reading;
use crate::follow::{Follower, Freshness, MirrorStatus};

/// One machine: a device of a probe, joined with its present values and its tools.
///
/// ```
/// use mtconnect::streams::State;
/// use mtconnect::{Machine, assets, devices, streams};
///
/// let probe: devices::Document = r#"<Device id="d" name="Mill" uuid="m-1"><DataItems>
///     <DataItem id="t" type="TOOL_NUMBER" category="EVENT"/></DataItems></Device>"#.parse()?;
/// let current: streams::Document = r#"<MTConnectStreams><Streams><DeviceStream name="Mill" uuid="m-1">
///     <ComponentStream component="Device" componentId="d"><Events>
///       <ToolNumber dataItemId="t" sequence="1" timestamp="2026-03-01T08:00:00Z">7</ToolNumber>
///     </Events></ComponentStream></DeviceStream></Streams></MTConnectStreams>"#.parse()?;
/// let assets: assets::Document = r#"<CuttingTool assetId="EM10.4" toolId="EM10"><CuttingToolLifeCycle>
///     <ProgramToolNumber>7</ProgramToolNumber></CuttingToolLifeCycle></CuttingTool>"#.parse()?;
///
/// let state = State::from(&current);
/// let tools: Vec<_> = assets.resolved_tools().collect();
/// let mill = Machine::new(&probe.devices[0], &state).with_tools(&tools);
/// assert_eq!(mill.active_tools()[0].tool.found().unwrap().tool_id, "EM10");
/// # Ok::<(), mtconnect::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Machine<'a> {
    device: &'a Component,
    state: &'a State,
    freshness: Option<Freshness>,
    pub(super) tools: Tools<'a>,
    /// For each component, in the order of the probe, the components from the device down to it.
    pub(super) lineages: Vec<Vec<&'a Component>>,
    /// Each data item by its id, with the index of its component among the `lineages`.
    data_items: HashMap<&'a str, (&'a DataItem, usize)>,
}

/// The tools among which the active ones are found.
#[derive(Debug, Clone, Default)]
pub(super) struct Tools<'a> {
    /// The machines of one agent share this list.
    pub all: Arc<[Cow<'a, CuttingTool>]>,
    pub may_lack_some: bool,
}

impl<'a> Machine<'a> {
    /// Creates the view of a device. Take the `state` from a follower, or make it from a current.
    pub fn new(device: &'a Component, state: &'a State) -> Self {
        let mut lineages: Vec<Vec<&Component>> = Vec::new();
        let mut data_items: HashMap<&str, (&DataItem, usize)> = HashMap::new();
        let mut unvisited: Vec<(Vec<&Component>, &Component)> = vec![(Vec::new(), device)];
        while let Some((mut lineage, component)) = unvisited.pop() {
            lineage.push(component);
            for item in &component.data_items {
                data_items.entry(&item.id).or_insert((item, lineages.len()));
            }
            unvisited.extend(
                component
                    .components
                    .iter()
                    .rev()
                    .map(|child| (lineage.clone(), child)),
            );
            lineages.push(lineage);
        }
        Self {
            device,
            state,
            freshness: None,
            tools: Tools::default(),
            lineages,
            data_items,
        }
    }

    /// Creates a view of each device of a probe, except the one that describes the agent itself.
    pub fn all(
        probe: &'a devices::Document,
        state: &'a State,
        tools: &'a [impl Borrow<CuttingTool>],
    ) -> Vec<Self> {
        probe
            .machines()
            .map(|device| Self::new(device, state).with_tools(tools))
            .collect()
    }

    /// Supplies the tools among which the [active ones](Self::active_tools) are found. They may be those of
    /// all devices. Take them from a follower's `tools` or a document's `resolved_tools`, so that each has the
    /// limits of its archetype.
    #[must_use]
    pub fn with_tools(mut self, tools: &'a [impl Borrow<CuttingTool>]) -> Self {
        self.tools.all = tools
            .iter()
            .map(|tool| Cow::Borrowed(tool.borrow()))
            .collect();
        self
    }

    /// States whether the tools may lack some, as they do if a list of assets has the finding `assets-incomplete`.
    /// A tool that is found by its number is then [unconfirmed](crate::ToolMatch::Unconfirmed).
    #[must_use]
    pub fn may_lack_tools(mut self, may_lack_some: bool) -> Self {
        self.tools.may_lack_some = may_lack_some;
        self
    }

    /// The device, as the probe describes it.
    pub fn device(&self) -> &'a Component {
        self.device
    }

    /// Whether the values are live. It is `None` unless the view is from a follower.
    pub fn freshness(&self) -> Option<Freshness> {
        self.freshness
    }

    pub(super) fn uuid(&self) -> &'a str {
        self.device.uuid.as_deref().unwrap_or_default()
    }

    /// Joins any observation of this machine, such as that of an event, with its data item.
    pub fn describe<'b>(&'b self, observation: &'b Observation) -> Reading<'b> {
        let known = self.data_items.get(observation.data_item_id.as_str());
        Reading {
            observation,
            data_item: known.map(|(item, _)| *item),
            components: known.map_or(&[], |(_, component)| &self.lineages[*component]),
        }
    }

    /// The present value of a data item. It is `None` if there has been none, or if the last one could not be
    /// read.
    pub fn value_of(&self, data_item_id: &str) -> Option<Reading<'_>> {
        let observation = self.state.get(self.uuid(), data_item_id)?;
        let is_superseded = self
            .unreadable()
            .any(|element| element.attribute("dataItemId") == Some(data_item_id));
        (!is_superseded).then(|| self.describe(observation))
    }

    /// The present values of a type, with any subtype, in the order of the probe. Conditions are left out.
    pub fn values(&self, r#type: DataItemType) -> impl Iterator<Item = Reading<'_>> {
        self.device
            .all_data_items()
            .filter(move |item| item.r#type == r#type && item.category != Category::Condition)
            .filter_map(|item| self.value_of(&item.id))
    }

    /// The present values of a type that have exactly the subtype. `None` asks for those without a subtype.
    pub fn values_with(
        &self,
        r#type: DataItemType,
        sub_type: impl Into<Option<DataItemSubType>>,
    ) -> impl Iterator<Item = Reading<'_>> {
        let sub_type = sub_type.into();
        self.values(r#type).filter(move |reading| {
            reading
                .data_item
                .is_some_and(|item| item.sub_type == sub_type)
        })
    }

    /// The warnings and faults that have not been cleared, including those of data items that the probe lacks.
    /// Before you conclude that there are none, look at [`unreadable`](Self::unreadable) too.
    pub fn active_conditions(&self) -> impl Iterator<Item = Reading<'_>> {
        let of_machine = self
            .state
            .active_conditions()
            .filter(|(uuid, _)| *uuid == self.uuid());
        of_machine.map(|(_, condition)| self.describe(condition))
    }

    /// The observations that could not be typed, and that are of this machine or of no known device. While
    /// there are any, the view may lack a value or an active condition.
    pub fn unreadable(&self) -> impl Iterator<Item = &'a Element> {
        let machine_uuid = self.uuid();
        let of_machine = self
            .state
            .unreadable()
            .filter(move |(uuid, _)| *uuid == machine_uuid || uuid.is_empty());
        of_machine.map(|(_, element)| element)
    }
}

impl Follower {
    /// Returns a view of each machine as of the last event, or `None` while there is no [probe](Self::probe). This
    /// copies all tools, so call it when you need an answer and not for every observation.
    pub fn machines(&self) -> Option<Vec<Machine<'_>>> {
        let devices = self.probe()?.machines();
        let tools = Tools {
            all: self.tools().into_iter().map(Cow::Owned).collect(),
            may_lack_some: *self.mirror_status() != MirrorStatus::Complete,
        };
        let view = |device| {
            let machine = Machine::new(device, self.state());
            Machine {
                tools: tools.clone(),
                freshness: Some(self.freshness(machine.uuid())),
                ..machine
            }
        };
        Some(devices.map(view).collect())
    }
}
