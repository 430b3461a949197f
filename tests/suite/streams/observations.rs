//! Observations: their values, their order, and the state that they fold into.

use std::io::Read;

use mtconnect::devices::{ActuatorState, Availability, DataItemType, DirectionRotary, Execution};
use mtconnect::streams::{
    ComponentStream, ConditionState, DeviceStream, Document, Entry, Observation, ObservationReader,
    State, Value,
};
use mtconnect::{Format, ReadOptions, Timestamp};

use crate::common::any_document;
use crate::common::any_document::{machine, rewritten};

fn document(file: &str) -> Document {
    machine(file).parse().unwrap()
}

fn observation(r#type: DataItemType, value: Value, sequence: u64) -> Observation {
    Observation::new(
        r#type,
        value,
        "item",
        sequence,
        Timestamp::from_unix(0, 0).unwrap(),
    )
}

fn texts(state: &State, id: &str) -> Vec<String> {
    state
        .all("mill-1", id)
        .iter()
        .map(|observation| observation.value.to_string())
        .collect()
}

#[test]
fn each_value_has_its_type() {
    let state = State::from(&document("current.xml"));
    let value = |id| state.get("mill-1", id).unwrap().value.clone();
    assert_eq!(value("heat"), Value::Unavailable);
    assert_eq!(value("speed"), Value::Number(8000.0));
    assert_eq!(value("parts"), Value::Integer(41));
    assert_eq!(value("tip"), Value::Vector([10.0, 20.5, -3.0]));
    assert_eq!(value("pump"), Value::Text("ECO".into()));
    assert_eq!(
        value("clock"),
        Value::Time("2026-03-01T07:59:59Z".parse().unwrap())
    );
    assert_eq!(value("shake"), Value::TimeSeries(vec![0.01, -0.02, 0.015]));
    assert_eq!(
        value("vars").entry("job").unwrap().value.as_deref(),
        Some("A7")
    );
    assert_eq!(value("offsets").entry("G54").unwrap().cell("Y"), Some("2"));
    assert_eq!(
        value("system"),
        Value::Condition(ConditionState::Fault, "Door is open".into())
    );
    assert_eq!(
        state.get("mill-1", "pump").unwrap().r#type.as_str(),
        "x:PUMP_MODE"
    );
}

#[test]
fn a_word_is_only_of_the_vocabulary_of_its_type() {
    let active = observation(DataItemType::Execution, Value::Text("ACTIVE".into()), 1);
    assert_eq!(active.value_as(), Some(Execution::Active));
    assert_eq!(active.value_as::<ActuatorState>(), None);
    assert_eq!(
        observation(DataItemType::Execution, Value::Unavailable, 1).value_as::<Execution>(),
        None
    );
    assert_eq!(
        observation(DataItemType::Availability, Value::Unavailable, 1).value_as(),
        Some(Availability::Unavailable)
    );
    let turning = observation(DataItemType::Direction, Value::Text("CLOCKWISE".into()), 1);
    assert_eq!(turning.value_as(), Some(DirectionRotary::Clockwise));
}

#[test]
fn a_sample_folds_onto_a_current_in_sequence_order_and_only_once() {
    let sample = document("sample.xml");
    let sequences: Vec<_> = sample
        .in_sequence()
        .iter()
        .map(|observation| observation.sequence)
        .collect();
    assert_eq!(sequences, Vec::from_iter(21..=29));
    let mut state = State::from(&document("current.xml"));
    state.apply(&sample);
    assert_eq!(texts(&state, "speed"), ["0"]);
    assert_eq!(texts(&state, "vars"), ["feed=200 job=A7"]);
    assert_eq!(texts(&state, "offsets"), ["G54={Z=3} G55={X=5}"]);
    assert_eq!(
        texts(&state, "system"),
        ["Warning: Oil is low", "Fault: Overload"]
    );
    let once = state.clone();
    state.apply(&sample);
    assert_eq!(state, once);

    state.apply(
        &machine("sample.xml")
            .replace(r#"instanceId="17""#, r#"instanceId="18""#)
            .parse()
            .unwrap(),
    );
    assert!(texts(&state, "tip").is_empty());
    assert_eq!(texts(&state, "vars"), ["feed=200"]);
}

#[test]
fn a_reset_and_a_loss_of_contact_start_a_set_afresh() {
    let set = |key: &str, sequence| {
        observation(
            DataItemType::Variable,
            Value::DataSet(vec![Entry::new(key).with_value("1")]),
            sequence,
        )
    };
    let mut state = State::new();
    let mut after = |next| {
        assert!(state.observe("mill-1", next));
        texts(&state, "item").concat()
    };
    assert_eq!(after(set("b", 1)), "b=1");
    assert_eq!(after(set("a", 2)), "a=1 b=1");
    assert_eq!(
        after(set("c", 3).with_reset_triggered(mtconnect::streams::ResetTrigger::Day)),
        "c=1"
    );
    assert_eq!(
        after(observation(DataItemType::Variable, Value::Unavailable, 4)),
        "UNAVAILABLE"
    );
    assert_eq!(after(set("d", 5)), "d=1");
}

#[test]
fn conditions_are_cleared_by_their_code_or_all_at_once() {
    use ConditionState::{Fault, Normal, Warning};
    let mut state = State::new();
    let mut sequence = 0;
    let mut after = |condition_state, id: Option<&str>, code: Option<&str>| {
        sequence += 1;
        let mut next = observation(
            DataItemType::System,
            Value::Condition(condition_state, id.unwrap_or_default().into()),
            sequence,
        );
        next.condition_id = id.map(Into::into);
        next.native_code = code.map(Into::into);
        state.observe("mill-1", next);
        texts(&state, "item").join(", ")
    };
    assert_eq!(after(Fault, Some("a"), Some("7")), "Fault: a");
    assert_eq!(after(Fault, Some("b"), Some("7")), "Fault: a, Fault: b");
    assert_eq!(after(Warning, Some("a"), Some("7")), "Fault: b, Warning: a");
    assert_eq!(after(Normal, None, Some("8")), "Fault: b, Warning: a");
    assert_eq!(after(Normal, Some("b"), Some("7")), "Warning: a");
    assert_eq!(after(Normal, None, Some("7")), "Normal");
    assert_eq!(after(Fault, None, None), "Fault");
    assert_eq!(after(Fault, Some("c"), None), "Fault, Fault: c");
    assert_eq!(after(Normal, None, None), "Normal");
}

#[test]
fn what_is_no_state_clears_no_fault() {
    let mut state = State::from(&document("current.xml"));
    state.apply(
        &machine("sample.xml")
            .replace("<Normal", "<Fine")
            .replace("Fault", "Trouble")
            .parse()
            .unwrap(),
    );
    assert_eq!(
        texts(&state, "system"),
        ["Warning: Oil is low", "Fault: Door is open"]
    );
}

#[test]
fn raw_members_of_any_list_survive_json() {
    let raw = "<Load>1</Load><Angle>2</Angle><Load>3</Load>";
    for (place, added) in [
        ("<Samples>", raw),
        ("<Samples>", "<Load>1</Load>"),
        ("<Streams>", "<DeviceStream>text</DeviceStream>"),
        ("<Streams>", raw),
    ] {
        let xml = machine("sample.xml").replace(place, &format!("{place}{added}"));
        for format in [Format::JsonV1, Format::JsonV2] {
            let again = rewritten(&rewritten(&xml, format), Format::Xml);
            assert_eq!(
                crate::common::tree::lost(&xml, &again),
                [""; 0],
                "{added} {format:?}"
            );
            assert_eq!(again.parse::<Document>().unwrap().observations().count(), 9);
        }
    }
}

#[test]
fn an_attribute_of_a_list_hides_none_of_its_members() {
    let xml = machine("sample.xml")
        .replace("<Samples>", "<Samples shift='2'>")
        .replace("<Streams>", "<Streams cell='3'>");
    for format in [Format::JsonV1, Format::JsonV2] {
        assert_eq!(
            any_document::value(&rewritten(&xml, format)),
            any_document::value(&xml)
        );
    }
}

#[test]
fn the_reader_gives_what_a_whole_reading_does() {
    for format in crate::common::FORMATS {
        let text = rewritten(&machine("current.xml"), format);
        let whole: Document = text.parse().unwrap();
        let mut reader = ObservationReader::new(text.as_bytes(), &ReadOptions::new()).unwrap();
        assert_eq!(reader.document().value.header, whole.header);
        for located in whole.observations() {
            assert_eq!(&reader.next().unwrap().unwrap().value, located.observation);
            assert_eq!(reader.device_uuid().unwrap(), located.device.uuid);
            assert_eq!(
                reader.component_id().unwrap(),
                located.component.component_id
            );
        }
        assert!(reader.next().is_none());
    }
}

/// The limit on one piece is far below the input, so the reader cannot be holding that.
#[test]
fn the_reader_holds_one_observation_at_a_time() {
    let sample = machine("sample.xml");
    let (head, rest) = sample.split_at(sample.find("<RotaryVelocity").unwrap());
    let many = (rest.lines().next().unwrap().to_owned() + "\n").repeat(20_000);
    let input = head
        .as_bytes()
        .chain(many.as_bytes())
        .chain(rest.as_bytes());
    let limits = mtconnect::Limits::new()
        .item_bytes(100_000)
        .document_bytes(100_000);
    let reader =
        ObservationReader::new(input, &ReadOptions::new().limits(limits).forget_ids(true)).unwrap();
    assert_eq!(
        reader
            .filter(|parsed| parsed.as_ref().unwrap().findings.is_empty())
            .count(),
        20_009
    );
}

#[test]
fn a_document_built_in_rust_is_written_with_its_names_and_counts() {
    let mut component = ComponentStream::new("Rotary", "c");
    component.push(observation(
        DataItemType::AmperageAc,
        Value::TimeSeries(vec![1.0]),
        1,
    ));
    component.push(observation(
        DataItemType::Load,
        Value::Condition(ConditionState::Normal, String::new()),
        2,
    ));
    component.push(observation(
        DataItemType::Variable,
        Value::Table(Vec::new()),
        3,
    ));
    let document = Document::new()
        .with_devices([DeviceStream::new("Mill", "mill-1").with_components([component])]);
    let xml = document.to_xml().unwrap();
    crate::common::snapshot!("built_stream", &xml);
    for format in [Format::JsonV1, Format::JsonV2] {
        assert_eq!(
            rewritten(&xml, format).parse::<Document>().unwrap(),
            document
        );
    }
}

#[test]
fn a_reduced_document_has_every_observation_and_knows_the_unreadable_ones() {
    let observation = |name: &str, sequence: u64| {
        format!(
            "<{name} dataItemId='d' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z' type='SYSTEM'/>"
        )
    };
    let xml = format!(
        "<MTConnectStreams><Streams><DeviceStream name='Mill' uuid='m'>\
         <ComponentStream component='Door' componentId='empty'/>\
         <ComponentStream component='Path' componentId='p'>\
         <Condition>{}</Condition><Events>{}<Program sequence='3'/>{}</Events>\
         </ComponentStream></DeviceStream></Streams></MTConnectStreams>",
        observation("Normal", 1),
        observation("Fault", 2),
        observation("Block", 4),
    );
    let whole = mtconnect::streams::read(xml.as_bytes()).unwrap();
    let mut finding_count = 0;
    let reduced = mtconnect::streams::read_reduced(
        xml.as_bytes(),
        &Default::default(),
        |observation, findings| {
            finding_count += findings.len();
            observation.sequence
        },
    )
    .unwrap();
    assert_eq!(reduced.value.by_component, [vec![], vec![2, 4, 1]]);
    assert_eq!(finding_count + reduced.findings.len(), whole.findings.len());
    let unreadable = reduced.value.document.unreadable();
    assert_eq!(
        unreadable
            .iter()
            .map(|unreadable| unreadable.sequence())
            .collect::<Vec<_>>(),
        [Some(2), Some(3)]
    );
}

#[test]
fn each_component_has_a_reduced_list_although_the_document_has_none() {
    let reduced = |input: &str| {
        let parsed = mtconnect::streams::read_reduced(
            input.as_bytes(),
            &ReadOptions::new(),
            |observation, _| observation.sequence,
        );
        parsed.unwrap().value.by_component
    };
    let empty = "<MTConnectStreams><Streams><DeviceStream name='d' uuid='d'>\
        <ComponentStream component='Path' componentId='p'/><ComponentStream component='Door' componentId='q'/>\
        </DeviceStream></Streams></MTConnectStreams>";
    assert_eq!(reduced(empty), [[0; 0], []]);

    let as_xml_text = r#"{"MTConnectStreams": {"Streams": {"DeviceStream": [{"name": "d", "uuid": "d", "ComponentStream": [
        {"component": "Path", "componentId": "p",
         "$xml": "<Events><Block dataItemId='b' sequence='7' timestamp='2026-03-01T08:00:00Z'>G1</Block></Events>"}]}]}}}"#;
    assert_eq!(reduced(as_xml_text), [[7]]);
}
