//! What the reference agent has written, in its three forms.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use mtconnect::streams::{self, State};
use mtconnect::{Format, ReadOptions, Role, devices};
use serde_json::{Value as Json, json};

use crate::common::any_document::{rewritten, value};
use crate::common::{files, name, shared, snapshot, text};

/// One place where what we have is not what the agent's JSON has. `Null` stands for absent.
#[derive(Debug)]
struct Difference {
    path: String,
    agents: Json,
    ours: Json,
}

fn compare(path: &str, agents: &Json, ours: &Json, found: &mut Vec<Difference>) {
    // The order within a list of observations means nothing, and differs between the agent's forms.
    let ordered = |list: &[Json]| {
        let sequence = |json: &Json| {
            json.get("sequence")
                .or(json.as_object()?.values().next()?.get("sequence"))?
                .as_u64()
        };
        let mut list = list.to_vec();
        list.sort_by_key(sequence);
        list
    };
    match (agents, ours) {
        (Json::Object(a), Json::Object(b)) => {
            for key in a.keys().chain(b.keys().filter(|key| !a.contains_key(*key))) {
                compare(&format!("{path}/{key}"), &agents[key], &ours[key], found);
            }
        }
        (Json::Array(a), Json::Array(b)) if a.len() == b.len() => {
            for (a, b) in ordered(a).iter().zip(&ordered(b)) {
                compare(path, a, b, found);
            }
        }
        (Json::Number(a), Json::Number(b)) if a.as_f64() == b.as_f64() => {}
        _ if agents == ours => {}
        _ => found.push(Difference {
            path: path.to_owned(),
            agents: agents.clone(),
            ours: ours.clone(),
        }),
    }
}

impl Difference {
    fn cause(&self, is_from_xml: bool) -> Option<&'static str> {
        let (path, agents, ours) = (self.path.as_str(), &self.agents, &self.ours);
        let number = |json: &Json| json.as_f64().or_else(|| json.as_str()?.parse().ok());
        let is_of_namespaces = |extra: &Json| {
            extra[0]["Note"].is_string() || extra[1]["Attribute"]["name"] == "xsi:schemaLocation"
        };
        let numbers = number(agents).zip(number(ours));
        Some(match numbers {
            Some((a, b)) if a == b && is_from_xml && path.contains("/Events/") => {
                "only the probe tells whether the agent writes an event as a number or as a string"
            }
            _ if path.ends_with("/Condition/Unavailable/value") && agents == "" => {
                "the agent gives an unavailable condition an empty text at times, and none at others"
            }
            _ if !is_from_xml => return None,
            Some((a, b)) if ((a - b) / a).abs() < 1e-14 => {
                "the agent's XML has 15 digits, and its JSON 17"
            }
            _ if path.ends_with("/xmlns:x") && agents.is_null() => {
                "we keep a vendor's namespace, which the agent's JSON drops"
            }
            _ if path.ends_with("/extras")
                && *agents == json!([])
                && ours.as_array()?.iter().all(is_of_namespaces) =>
            {
                "the agent's JSON has no namespaces, and no `schemaLocation`"
            }
            _ if path
                .to_lowercase()
                .replace('_', "")
                .ends_with("/assetcounts") =>
            {
                "only the agent's XML has `AssetCounts`"
            }
            _ if agents["removed"] == true && ours.is_null() => {
                "the agent's XML leaves out a cell without a value"
            }
            _ if path.ends_with("/cells") && agents.to_string().contains(r#""removed":true"#) => {
                "the agent's XML leaves out a cell without a value"
            }
            _ => return None,
        })
    }
}

/// Gives an element the prefix that the agent has dropped from it in XML, and kept in JSON.
fn with_prefixes(xml: &str, json: &str) -> String {
    let prefixed = json
        .split('"')
        .filter_map(|word| word.split_once(':'))
        .filter(|(prefix, _)| ["x", "y"].contains(prefix));
    prefixed.fold(xml.to_owned(), |xml, (prefix, local)| {
        xml.replace(&format!("<{local} "), &format!("<{prefix}:{local} "))
            .replace(&format!("</{local}>"), &format!("</{prefix}:{local}>"))
    })
}

fn sets(live: &Path) -> Vec<PathBuf> {
    let mut all = [
        files(live.join("documents"), ".xml"),
        files(live.join("errors"), ".xml"),
    ]
    .concat();
    all.retain(|file| name(file) != "demo-assets.xml");
    all
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_three_forms_are_one_value_which_is_written_as_the_agent_does() {
    let live = shared("agent/live");
    let mut causes: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    let mut unexplained = Vec::new();
    for file in sets(&live) {
        let [first, second] =
            ["v1.json", "v2.json"].map(|ending| text(file.with_extension(ending)));
        let xml = with_prefixes(&text(&file), &first);
        let mut causes_here = Vec::from_iter(
            (xml != text(&file))
                .then_some("the agent's XML drops a prefix that it is not configured with"),
        );
        let mut explain = |agents: &Json, ours: &Json, is_from_xml| {
            let mut found = Vec::new();
            compare("", agents, ours, &mut found);
            for difference in found {
                match difference.cause(is_from_xml) {
                    Some(cause) => causes_here.push(cause),
                    None => unexplained.push(format!("{}: {difference:?}", name(&file))),
                }
            }
        };
        explain(&value(&first), &value(&second), false);
        explain(&value(&first), &value(&xml), true);
        for (json, format) in [(&first, Format::JsonV1), (&second, Format::JsonV2)] {
            let parse = |text: &str| serde_json::from_str::<Json>(text).unwrap();
            explain(&parse(json), &parse(&rewritten(json, format)), false);
            explain(&parse(json), &parse(&rewritten(&xml, format)), true);
        }
        causes_here.sort_unstable();
        causes_here.dedup();
        for cause in causes_here {
            causes
                .entry(cause)
                .or_default()
                .push(name(&file).replace(".xml", ""));
        }
    }
    assert!(unexplained.is_empty(), "{}", unexplained.join("\n"));
    let listed = causes.iter().map(|(cause, sets)| {
        format!(
            "{cause}\n  {}\n",
            if sets.len() > 20 {
                format!("{} sets", sets.len())
            } else {
                sets.join("\n  ")
            }
        )
    });
    snapshot!(
        "agent_json_exceptions",
        &format!("{} sets\n{}", sets(&live).len(), listed.collect::<String>()),
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_demo_has_no_errors_alone_or_against_its_probe() {
    let folder = shared("agent/live/documents");
    for ending in ["xml", "v1.json", "v2.json"] {
        let source = |request: &str| text(folder.join(format!("demo-{request}.{ending}")));
        let probe = devices::read_with(
            source("probe").as_bytes(),
            &ReadOptions::new().role(Role::Probe),
        )
        .unwrap();
        assert_eq!(probe.errors().next(), None);
        for (request, role) in [("current", Role::Current), ("sample", Role::Sample)] {
            let source = source(request);
            let findings = streams::validate_against(
                source.as_bytes(),
                &probe.value,
                &ReadOptions::new().role(role),
            );
            let others: Vec<_> = findings
                .map(Result::unwrap)
                .filter(|finding| finding.rule != "deprecated")
                .collect();
            assert_eq!(others, [], "{request}.{ending}");
        }
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_sample_folds_the_initial_current_into_the_later_one() {
    let folder = shared("agent/live/documents");
    for ending in ["xml", "v1.json", "v2.json"] {
        let document = |request: &str| {
            text(folder.join(format!("shapes-2.7-{request}.{ending}")))
                .parse::<streams::Document>()
                .unwrap()
        };
        let mut state = State::from(&document("current-initial"));
        state.apply(&document("sample"));
        let later = document("current");
        let mut expected: Vec<_> = later
            .in_sequence()
            .iter()
            .map(|located| (located.device.uuid.as_str(), located.observation))
            .collect();
        expected.sort_by_key(|(uuid, observation)| (*uuid, &observation.data_item_id));
        assert_eq!(state.iter().count(), expected.len());
        for (ours, agents) in state.iter().zip(expected) {
            // Their texts, since a value may be NaN.
            assert_eq!(format!("{ours:?}"), format!("{agents:?}"));
        }
    }
}
