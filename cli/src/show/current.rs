//! Formats present values as a table for each device, grouped by component.

use std::io::{self, Write};

use mtconnect::assets::CuttingTool;
use mtconnect::devices::{self, Component, ComponentKind, DataItem};
use mtconnect::streams::{DeviceStream, State};
use mtconnect::{Machine, printable};

use super::active_tools;
use super::compact::{CompactStreams, Placed};
use super::formats::cell;
use super::observations::{Units, type_and_sub_type, value_cell, write_conclusion};
use super::paths::Paths;
use crate::table::{self, Column};

/// What the other inputs say about the machines of a current.
pub struct Context<'a> {
    pub probe: Option<&'a devices::Document>,
    pub units: &'a Units<'a>,
    pub paths: &'a Paths<'a>,
    /// The tools, if any input has assets.
    pub tools: Option<&'a [CuttingTool]>,
    pub may_lack_tools: bool,
}

pub fn tables(
    out: &mut dyn Write,
    document: &CompactStreams,
    context: &Context<'_>,
) -> io::Result<()> {
    let all = document.by_device_and_component();
    let mut by_device: Vec<Vec<Placed<'_>>> = all
        .chunk_by(|a, b| std::ptr::eq(a.device, b.device))
        .map(<[_]>::to_vec)
        .collect();
    by_device.sort_by_key(|of_device| is_agent(of_device[0].device, context.probe));
    for mut of_device in by_device {
        let device = of_device[0].device;
        let mark = if document.is_stale(&device.uuid) == Some(true) {
            ": STALE, its agent is away"
        } else {
            ""
        };
        writeln!(
            out,
            "{}{mark}",
            printable(&format!(
                "{} ({})",
                cell(Some(&device.name)),
                cell(Some(&device.uuid))
            ))
        )?;
        of_device.sort_by_key(|placed| context.paths.position(device, placed.component));
        write_values(out, &of_device, context)?;
        for line in active_tool_lines(device, &of_device, context) {
            writeln!(out, "{}", printable(&line))?;
        }
        writeln!(out)?;
    }
    write_conclusion(out, document, &document.in_sequence())
}

fn is_agent(device: &DeviceStream, probe: Option<&devices::Document>) -> bool {
    match probe.and_then(|probe| probe.device(&device.uuid)) {
        Some(described) => described.kind == ComponentKind::Agent,
        None => device.components.iter().any(|stream| {
            [ComponentKind::Agent, ComponentKind::Adapter]
                .iter()
                .any(|kind| kind.as_str() == stream.component)
        }),
    }
}

fn write_values(
    out: &mut dyn Write,
    of_device: &[Placed<'_>],
    context: &Context<'_>,
) -> io::Result<()> {
    // A terminal shows each component once. A pipe gets it on every line, so that `grep` finds whole rows.
    let repeats_component = table::terminal_width().is_none();
    let row = |(index, placed): (usize, &Placed<'_>)| {
        let observation = placed.observation();
        let starts_group =
            index == 0 || !std::ptr::eq(of_device[index - 1].component, placed.component);
        let component = if starts_group || repeats_component {
            let path = context.paths.of(placed.device, placed.component);
            let below_device = path.strip_prefix(&format!("{}/", cell(Some(&placed.device.name))));
            below_device.unwrap_or(&path).to_owned()
        } else {
            String::new()
        };
        [
            component,
            observation
                .name
                .as_ref()
                .unwrap_or(&observation.data_item_id)
                .clone(),
            type_and_sub_type(&observation),
            observation.timestamp.to_string(),
            observation.sequence.to_string(),
            value_cell(&placed.device.uuid, placed.as_ref(), context.units),
        ]
    };
    let columns = [
        ("COMPONENT", Column::UpTo(24)),
        ("DATA ITEM", Column::Id),
        ("TYPE", Column::UpTo(28)),
        ("TIME", Column::Spare),
        ("SEQ", Column::Spare),
        ("VALUE", Column::Rest),
    ];
    table::write(out, columns, of_device.iter().enumerate().map(row))
}

fn active_tool_lines(
    device: &DeviceStream,
    of_device: &[Placed<'_>],
    context: &Context<'_>,
) -> Vec<String> {
    let Some(tools) = context.tools else {
        return Vec::new();
    };
    // The outline has the unreadable observations, which may hide a change of the tool.
    let mut outline = mtconnect::streams::Document::new();
    outline.devices.push(device.clone());
    let mut state = State::from(&outline);
    for placed in of_device {
        state.observe(&device.uuid, placed.observation());
    }
    let inferred: Component;
    let described = match context.probe.and_then(|probe| probe.device(&device.uuid)) {
        Some(described) => described,
        None => {
            inferred = infer_device(device, of_device);
            &inferred
        }
    };
    active_tools::lines(
        &Machine::new(described, &state)
            .with_tools(tools)
            .may_lack_tools(context.may_lack_tools),
    )
}

/// Describes a device as far as its observations show it: without units, references or any nesting.
fn infer_device(stream: &DeviceStream, of_device: &[Placed<'_>]) -> Component {
    let mut device = Component::new("", ComponentKind::Device)
        .with_name(&stream.name)
        .with_uuid(&stream.uuid);
    for of_component in of_device.chunk_by(|a, b| std::ptr::eq(a.component, b.component)) {
        let stream = of_component[0].component;
        let kind = stream.component.parse().unwrap_or(ComponentKind::Device);
        let mut component = Component::new(&stream.component_id, kind);
        component.name.clone_from(&stream.name);
        for observation in of_component.iter().map(Placed::observation) {
            let mut item = DataItem::new(
                observation.category,
                observation.data_item_id,
                observation.r#type,
            );
            item.sub_type = observation.sub_type;
            component.data_items.push(item);
        }
        device.components.push(component);
    }
    device
}
