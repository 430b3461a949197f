//! Data lines against what the reference agent has made of them.

use std::collections::BTreeMap;

use mtconnect::shdr::{Event, Interpreter};
use mtconnect::streams::{self, ComponentStream, DeviceStream, Observation, Value};
use mtconnect::{ReadOptions, devices};
use serde_json::{Value as Json, json};

use crate::common::{mtconnect, shared, text};

pub fn json_lines(path: &str) -> Vec<Json> {
    text(shared(path))
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

pub fn interpreter_for(device_file: &str) -> Interpreter {
    let probe: devices::Document = text(shared(device_file)).parse().unwrap();
    Interpreter::new(&ReadOptions::new()).with_probe(&probe)
}

/// An observation in the form of the recordings: its attributes, with its text or its entries.
pub fn as_recorded(device: &str, observation: &Observation) -> Json {
    fn record(node: roxmltree::Node<'_, '_>) -> Json {
        let mut fields: Json = node
            .attributes()
            .map(|attribute| (attribute.name(), attribute.value()))
            .collect();
        let children: Vec<Json> = node
            .children()
            .filter(|child| child.is_element())
            .map(record)
            .collect();
        match node.tag_name().name() {
            _ if children.is_empty() => fields["text"] = json!(node.text().unwrap_or_default()),
            "Entry" => fields["cells"] = json!(children),
            _ => fields["entries"] = json!(children),
        }
        fields
    }
    let mut component = ComponentStream::new("Path", "path");
    component.push(observation.clone());
    let document = streams::Document::new()
        .with_devices([DeviceStream::new("", "").with_components([component])]);
    let xml = document.to_xml().unwrap();
    let tree = roxmltree::Document::parse(&xml).unwrap();
    let mut fields = record(
        tree.descendants()
            .find(|node| node.has_attribute("dataItemId"))
            .unwrap(),
    );
    fields["device"] = json!(device);
    fields["element"] = json!(observation.element());
    fields
}

/// Leaves out the `fields`, and spells each number in one way.
pub fn comparable(mut recorded: Json, fields: &[&str]) -> Json {
    recorded
        .as_object_mut()
        .unwrap()
        .retain(|name, _| !fields.contains(&name.as_str()));
    let numbers: Option<Vec<f64>> = recorded["text"]
        .as_str()
        .and_then(|text| text.split(' ').map(|word| word.parse().ok()).collect());
    if let Some(numbers) = numbers {
        recorded["text"] = json!(numbers);
    }
    recorded
}

fn observations(interpreter: Interpreter, log: &str) -> Vec<mtconnect::Observed> {
    let observed = |event: std::io::Result<Event>| {
        if let Event::Observation(observed) = event.unwrap() {
            Some(*observed)
        } else {
            None
        }
    };
    interpreter
        .read(log.as_bytes())
        .filter_map(observed)
        .collect()
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn every_recorded_line_gives_the_recorded_observations() {
    let (mut log, mut earlier) = (String::new(), 0);
    for case in json_lines("agent/adapter-socket/lines.jsonl") {
        log += &format!("{}\n", case["line"].as_str().unwrap());
        let all = observations(interpreter_for("agent/adapter-socket/devices.xml"), &log);
        let (ours, theirs) = (&all[earlier..], case["observations"].as_array().unwrap());
        assert_eq!(ours.len(), theirs.len(), "{}: {ours:?}", case["line"]);
        for (ours, theirs) in ours.iter().zip(theirs) {
            let exempt: &[&str] = if theirs["agentClock"] == true {
                &["sequence", "timestamp", "agentClock"]
            } else {
                &["sequence"]
            };
            assert_eq!(
                comparable(as_recorded(&ours.device_uuid, ours), exempt),
                comparable(theirs.clone(), exempt),
                "{}",
                case["line"]
            );
        }
        earlier = all.len();
    }
    assert!(earlier > 100);
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn real_logs_give_the_recorded_counts_and_last_values() {
    let folder = shared("deployed/logs");
    let cases: Vec<Json> = serde_json::from_str(&text(folder.join("expected.json"))).unwrap();
    for case in cases {
        let log = text(folder.join(case["log"].as_str().unwrap()));
        let log: String = log
            .split_inclusive('\n')
            .take(case["lines"].as_u64().unwrap() as usize)
            .collect();
        let probe = folder.join(case["probe"].as_str().unwrap());
        let arguments = [
            "show",
            "-",
            "--observations",
            "--summary",
            "--format",
            "json",
            "--probe",
            probe.to_str().unwrap(),
        ];
        let rows: Vec<Json> = serde_json::from_str(&mtconnect(&arguments, log).ok().out).unwrap();
        let counts = case["counts"].as_object().unwrap();
        assert_eq!(
            rows.len(),
            counts.values().filter(|count| **count != 0).count()
        );
        for row in rows {
            let id = row["dataItemId"].as_str().unwrap();
            let last = case["last"][id].as_str().unwrap();
            let is_last = match &row["last"] {
                Json::Null => last.eq_ignore_ascii_case("unavailable"),
                Json::Number(number) => number.as_f64() == last.parse().ok(),
                text => text == last,
            };
            assert!(
                is_last && row["count"] == counts[id],
                "{row}: {} {last}",
                counts[id]
            );
        }
    }
}

/// The recorded samples were made for another purpose, so they are a check that the lines above have not shaped.
#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_inputs_of_the_recorded_samples_give_those_samples() {
    for (log, device_file, sample) in [
        ("shapes", "shapes", "shapes-2.7"),
        ("values", "shapes", "values"),
        ("demo", "demo", "demo"),
    ] {
        let interpreter = interpreter_for(&format!("agent/live/inputs/{device_file}.devices.xml"));
        let interpreter = if log == "demo" {
            interpreter.with_device("OKUMA").unwrap()
        } else {
            interpreter
        };
        let ours = observations(
            interpreter,
            &text(shared(&format!("agent/live/inputs/{log}.shdr"))),
        );
        let theirs: streams::Document =
            text(shared(&format!("agent/live/documents/{sample}-sample.xml")))
                .parse()
                .unwrap();
        let by_item = |all: Vec<&Observation>| {
            let mut values: BTreeMap<String, Vec<String>> = BTreeMap::new();
            for observation in all {
                let of_item = values.entry(observation.data_item_id.clone()).or_default();
                if !(of_item.is_empty() && observation.value == Value::Unavailable) {
                    of_item.push(observation.value.to_string());
                }
            }
            values
        };
        let theirs = by_item(
            theirs
                .in_sequence()
                .iter()
                .map(|located| located.observation)
                .collect(),
        );
        let ours = by_item(ours.iter().map(|observed| &observed.observation).collect());
        assert!(ours.len() > 10);
        for (id, values) in ours {
            let recorded = theirs.get(&id).map_or(&[][..], Vec::as_slice);
            // The demo's sample has only the first observations of its log.
            let is_same = if log == "demo" {
                values.starts_with(recorded)
            } else {
                values == recorded
            };
            assert!(is_same, "{log} {id}: {values:?} {recorded:?}");
        }
    }
}
