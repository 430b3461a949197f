//! The view of a machine, which joins a probe, the present values and the tools.

use mtconnect::assets::{CuttingTool, Tolerance};
use mtconnect::devices::{DataItemSubType, DataItemType};
use mtconnect::streams::{ConditionState, Observation, State, Value};
use mtconnect::{ActiveTool, Machine, Timestamp, ToolMatch, assets, devices, streams};

use crate::common::any_document::{machine, probe};
use crate::common::{shared, text};

const TOOL_ITEMS: &str = r#"<DataItem id="asset" type="TOOL_ASSET_ID" category="EVENT"/>
    <DataItem id="suffix" type="TOOL_NUMBER" subType="x:SUFFIX" category="EVENT"/>
    <DataItem id="number" type="TOOL_NUMBER" category="EVENT"/>
    <DataItem id="feed" type="PATH_FEEDRATE" subType="COMMANDED" category="SAMPLE" units="MILLIMETER/MINUTE"/>"#;

fn spindle(id: &str) -> String {
    let item = |sub_type: &str| {
        format!(
            r#"<DataItem id="{id}_{sub_type}" type="ROTARY_VELOCITY" subType="{sub_type}" category="SAMPLE"/>"#
        )
    };
    format!(
        r#"<Rotary id="{id}"><DataItems>{}</DataItems></Rotary>"#,
        ["ACTUAL", "PROGRAMMED", "COMMANDED"].map(item).concat()
    )
}

/// A device with the `components`, and a path that has the `references`.
fn mill(components: &str, references: &str) -> devices::Document {
    let path = format!(
        r#"<Path id="path"><DataItems>{TOOL_ITEMS}</DataItems><References>{references}</References></Path>"#
    );
    format!(r#"<Device id="d" name="Mill" uuid="mill"><Components>{path}{components}</Components></Device>"#).parse().unwrap()
}

fn state_of(probe: &devices::Document, values: &[(&str, Value)]) -> State {
    let mut state = State::new();
    for (sequence, (id, value)) in (1..).zip(values) {
        let r#type = probe.devices[0]
            .data_item(id)
            .map_or(DataItemType::System, |item| item.r#type.clone());
        state.observe(
            "mill",
            Observation::new(r#type, value.clone(), *id, sequence, Timestamp::now()),
        );
    }
    state
}

fn tools() -> Vec<CuttingTool> {
    let tool = |(id, device, number): (&str, &str, &str)| {
        let removed = id == "removed";
        format!(
            r#"<CuttingTool assetId="{id}" toolId="{id}" deviceUuid="{device}" removed="{removed}"><CuttingToolLifeCycle>
            <ProgramToolNumber>{number}</ProgramToolNumber><ProcessSpindleSpeed minimum="1000" maximum="8000"/>
            <ProcessFeedRate maximum="10"/></CuttingToolLifeCycle></CuttingTool>"#
        )
    };
    let all = [
        ("drill", "mill", "7"),
        ("removed", "mill", "7"),
        ("other", "lathe", "7"),
        ("tap", "mill", "9"),
        ("sister", "mill", "09"),
    ];
    let document: assets::Document = format!(
        "<MTConnectAssets><Assets>{}</Assets></MTConnectAssets>",
        all.map(tool).concat()
    )
    .parse()
    .unwrap();
    document.cutting_tools().cloned().collect()
}

fn in_words(active: &ActiveTool<'_>) -> String {
    match &active.tool {
        ToolMatch::Found(tool) => tool.asset_id.clone().unwrap(),
        ToolMatch::Ambiguous(tools) => format!(
            "{:?}",
            tools.iter().map(|tool| &tool.tool_id).collect::<Vec<_>>()
        ),
        other => format!("{other:?}"),
    }
}

#[test]
fn a_tool_is_found_by_its_asset_id_and_else_by_its_number_on_the_device() {
    let (probe, tools) = (mill("", ""), tools());
    for (asset, number, expected) in [
        ("sister", "9", "sister"),
        ("UNAVAILABLE", "7", "drill"),
        ("", "T007", "drill"),
        ("UNAVAILABLE", "9", r#"["tap", "sister"]"#),
        ("removed", "7", r#"NotAmongTools("removed")"#),
        ("UNAVAILABLE", "0", r#"NotAmongTools("0")"#),
        ("UNAVAILABLE", "UNAVAILABLE", "Unreported"),
    ] {
        let state = state_of(
            &probe,
            &[
                ("asset", asset.into()),
                ("number", number.into()),
                ("suffix", "9".into()),
            ],
        );
        let machines = Machine::all(&probe, &state, &tools);
        assert_eq!(
            machines[0]
                .active_tools()
                .iter()
                .map(in_words)
                .collect::<Vec<_>>(),
            [expected]
        );
    }
}

#[test]
fn among_incomplete_tools_only_an_asset_id_is_certain() {
    let (probe, tools) = (mill("", ""), tools());
    for (asset, expected) in [
        ("drill", "drill"),
        (
            "UNAVAILABLE",
            "perhaps drill, but the list of tools is incomplete",
        ),
    ] {
        let state = state_of(&probe, &[("asset", asset.into()), ("number", "7".into())]);
        let machine = Machine::new(&probe.devices[0], &state)
            .may_lack_tools(true)
            .with_tools(&tools);
        assert_eq!(machine.active_tools()[0].tool.to_string(), expected);
    }
}

#[test]
fn the_commanded_speed_and_feed_are_compared_with_the_limits_in_the_same_units() {
    let (probe, tools) = (mill(&spindle("s"), ""), tools());
    for (commanded, expected) in [
        (Value::from(8000.0), (8000.0, Tolerance::Within)),
        (Value::from(-9000.0), (9000.0, Tolerance::Above)),
        (Value::from(0.0), (0.0, Tolerance::Unknown)),
        (Value::Unavailable, (500.0, Tolerance::Below)),
    ] {
        let values = [
            ("number", "7".into()),
            ("feed", 540.0.into()),
            ("s_ACTUAL", 1.0.into()),
            ("s_PROGRAMMED", 500.0.into()),
            ("s_COMMANDED", commanded),
        ];
        let state = state_of(&probe, &values);
        let machine = Machine::new(&probe.devices[0], &state).with_tools(&tools);
        let active = machine.active_tools().remove(0);
        assert_eq!(
            active.speed.map(|speed| (speed.value, speed.tolerance)),
            Some(expected)
        );
        assert_eq!(
            active.feed.map(|feed| (feed.value, feed.tolerance)),
            Some((9.0, Tolerance::Within))
        );
    }
}

#[test]
fn a_spindle_counts_only_if_it_is_known_to_be_that_of_the_path() {
    let two_spindles = spindle("s") + &spindle("t");
    let two_paths = spindle("s") + r#"<Path id="second"/>"#;
    for (components, references, expected) in [
        (&two_spindles, "", &[None][..]),
        (&two_spindles, r#"<ComponentRef idRef="t"/>"#, &[Some(2.0)]),
        (&two_paths, "", &[None, None]),
        (
            &two_paths,
            r#"<DataItemRef idRef="s_COMMANDED"/>"#,
            &[Some(1.0), None],
        ),
    ] {
        let probe = mill(components, references);
        let state = state_of(
            &probe,
            &[("s_COMMANDED", 1.0.into()), ("t_COMMANDED", 2.0.into())],
        );
        let machine = Machine::new(&probe.devices[0], &state);
        let speeds: Vec<_> = machine
            .active_tools()
            .iter()
            .map(|active| active.speed.map(|speed| speed.value))
            .collect();
        assert_eq!(speeds, expected, "{references}");
    }
}

#[test]
fn a_value_has_its_data_item_its_components_and_its_units() {
    let probe = mill(&spindle("s"), "");
    let state = state_of(
        &probe,
        &[
            ("s_ACTUAL", 1.0.into()),
            ("s_COMMANDED", 2.0.into()),
            ("number", "7".into()),
            ("suffix", "A".into()),
        ],
    );
    let machine = Machine::new(&probe.devices[0], &state);
    assert_eq!(machine.values(DataItemType::RotaryVelocity).count(), 2);
    let speed = machine
        .values_with(DataItemType::RotaryVelocity, DataItemSubType::Commanded)
        .next()
        .unwrap();
    assert_eq!(
        (speed.value.as_number(), speed.units()),
        (Some(2.0), Some("REVOLUTION/MINUTE"))
    );
    assert_eq!(speed.component_path(), "Mill/Rotary");
    let plain: Vec<String> = machine
        .values_with(DataItemType::ToolNumber, None)
        .map(|reading| reading.value.to_string())
        .collect();
    assert_eq!(plain, ["7"]);
}

#[test]
fn a_fault_of_a_data_item_that_the_probe_lacks_is_still_listed() {
    let probe = mill("", "");
    let state = state_of(
        &probe,
        &[(
            "new",
            Value::Condition(ConditionState::Fault, "too hot".to_owned()),
        )],
    );
    let machine = Machine::new(&probe.devices[0], &state);
    let faults: Vec<_> = machine
        .active_conditions()
        .map(|fault| (fault.value.to_string(), fault.data_item))
        .collect();
    assert_eq!(faults, [("Fault: too hot".to_owned(), None)]);
}

#[test]
fn a_value_that_an_unreadable_one_has_superseded_is_not_given() {
    let (probe, current, tools) = (probe(), machine("current.xml"), tools());
    let mut state = State::from(&current.parse::<streams::Document>().unwrap());
    assert!(
        Machine::all(&probe, &state, &tools)[0]
            .value_of("run")
            .is_some()
    );

    let later = r#"<MTConnectStreams><Streams><DeviceStream name="Mill" uuid="mill-1"><ComponentStream component="Path" componentId="path">
        <Events><Execution dataItemId="run" sequence="999" timestamp="noon">STOPPED</Execution></Events>
        </ComponentStream></DeviceStream></Streams></MTConnectStreams>"#;
    state.apply(&later.parse().unwrap());
    let machines = Machine::all(&probe, &state, &tools);
    assert_eq!(
        (
            machines[0].value_of("run"),
            machines[0].unreadable().count()
        ),
        (None, 1)
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_active_tools_of_the_reference_agents_demo_are_found() {
    for ending in ["xml", "v1.json", "v2.json"] {
        let document = |name: &str| {
            text(shared(&format!(
                "agent/live/documents/demo-{name}.{ending}"
            )))
        };
        let probe: devices::Document = document("probe").parse().unwrap();
        let mut state = State::from(&document("current").parse::<streams::Document>().unwrap());
        let assets: assets::Document = document("assets").parse().unwrap();
        let tools: Vec<_> = assets.resolved_tools().collect();
        let active = |state: &State| -> Vec<String> {
            let machines = Machine::all(&probe, state, &tools);
            machines
                .iter()
                .flat_map(Machine::active_tools)
                .map(|active| in_words(&active))
                .collect()
        };
        assert_eq!(active(&state), ["123456.8003", "Unreported"]);

        // The Mazak's suffix is no tool number, and the tool 33 is in the other machine.
        for (id, value) in [("Tool_number", "33"), ("Tool_suffix", "2")] {
            state.observe(
                "Mazak",
                Observation::new(
                    DataItemType::ToolNumber,
                    value.into(),
                    id,
                    u64::MAX,
                    Timestamp::now(),
                ),
            );
        }
        assert_eq!(active(&state)[1], r#"NotAmongTools("33")"#);
    }
}
