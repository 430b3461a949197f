//! The observations, types and components that vendors' schemas add.

use std::path::{Path, PathBuf};

use super::config;
use crate::common::scratch::{cargo, folder, put};
use crate::common::{Xmllint, fixture, shared, text};

const LATHES: &str = "urn:example.com:Lathes";
const MILLS: &str = "urn:example.com:MillStreams:1";
const NIST: &str = "urn:nist.gov:NistStreams:1.3";

/// A crate that is generated with vendors' schemas.
struct VendorsCrate {
    name: &'static str,
    out: PathBuf,
    notes: Vec<String>,
}

/// What such a crate makes of one document.
struct Reading {
    /// The type and the value of each observation, or each component's kind and data item's type.
    things: String,
    /// The rule of each finding, separated by spaces.
    rules: String,
    passes_xsd_profile: bool,
}

impl VendorsCrate {
    fn generate(name: &'static str, schemas: &[PathBuf]) -> Self {
        let out = folder(name);
        let report = config(name, &out).sources(schemas).extend(true).generate();
        let program =
            text(fixture("schemas/vendor-inspector.rs")).replace("vendors::", &format!("{name}::"));
        put(out.join(format!("examples/use_{name}.rs")), program);
        Self {
            name,
            out,
            notes: report.unwrap().notes,
        }
    }

    fn read(&self, documents: &[String]) -> Vec<Reading> {
        let inputs = tempfile::tempdir().unwrap();
        for (index, document) in documents.iter().enumerate() {
            put(inputs.path().join(format!("{index:05}")), document);
        }
        let (example, inputs) = (
            format!("use_{}", self.name),
            inputs.path().to_str().unwrap(),
        );
        let outcome = cargo(
            &self.out,
            &[
                "run",
                "--quiet",
                "--all-features",
                "--example",
                &example,
                inputs,
            ],
        )
        .ok();
        assert_eq!(outcome.err, "", "the crate compiles without a warning");
        let reading = |line: &str| {
            let cells: Vec<&str> = line.split('\t').collect();
            Reading {
                things: cells[0].to_owned(),
                rules: cells[1].to_owned(),
                passes_xsd_profile: cells[2] == "true",
            }
        };
        let readings: Vec<Reading> = outcome.out.lines().map(reading).collect();
        assert_eq!(readings.len(), documents.len());
        readings
    }

    /// Checks each case, which is a document with the things and the rules that it must give.
    fn check(&self, cases: &[(String, &str, &str)]) {
        let documents: Vec<String> = cases.iter().map(|case| case.0.clone()).collect();
        let mut wrong = Vec::new();
        for ((document, things, rules), actual) in cases.iter().zip(self.read(&documents)) {
            if actual.things != *things || actual.rules != *rules {
                wrong.push(format!(
                    "{document}\ngives [{}] [{}]",
                    actual.things, actual.rules
                ));
            }
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
    }

    fn has_note(&self, words: &str) -> bool {
        self.notes.iter().any(|note| note.contains(words))
    }
}

/// A stream of a release with the given lists. `declarations` are attributes of its root.
fn stream(release: &str, declarations: &str, lists: &str) -> String {
    format!(
        "<MTConnectStreams xmlns='urn:mtconnect.org:MTConnectStreams:{release}' {declarations}>
        <Header creationTime='2026-03-01T08:00:00Z' sender='s' instanceId='1' version='{release}' bufferSize='64' firstSequence='1' lastSequence='9' nextSequence='10'/>
        <Streams><DeviceStream name='m' uuid='m'><ComponentStream component='Device' componentId='d'>{lists}</ComponentStream></DeviceStream></Streams>
        </MTConnectStreams>"
    )
}

/// A stream with one observation in `list`. `tag` is its name and its further attributes. The
/// prefix `v` stands for `namespace`, and `x` is not declared.
fn observed(namespace: &str, list: &str, tag: &str, content: &str) -> String {
    let name = tag.split(' ').next().unwrap();
    let element = format!(
        "<{tag} dataItemId='a' sequence='1' timestamp='2026-03-01T08:00:00Z'>{content}</{name}>"
    );
    stream(
        "2.7",
        &format!("xmlns:v='{namespace}'"),
        &format!("<{list}>{element}</{list}>"),
    )
}

fn event(namespace: &str, tag: &str, content: &str) -> String {
    observed(namespace, "Events", tag, content)
}

/// A stream in JSON, which declares no prefix, with one event.
fn json_event(name: &str, value: &str) -> String {
    let header = r#"{"creationTime":"2026-03-01T08:00:00Z","sender":"s","instanceId":1,"version":"2.7","bufferSize":64,"firstSequence":1,"lastSequence":9,"nextSequence":10}"#;
    let events = format!(
        r#"{{"{name}":[{{"dataItemId":"a","sequence":1,"timestamp":"2026-03-01T08:00:00Z","value":"{value}"}}]}}"#
    );
    format!(
        r#"{{"MTConnectStreams":{{"jsonVersion":2,"schemaVersion":"2.7","Header":{header},"Streams":{{"DeviceStream":[{{"name":"m","uuid":"m",
        "ComponentStream":[{{"component":"Device","componentId":"d","Events":{events}}}]}}]}}}}}}"#
    )
}

/// A device file with one component, which has one event of the type. The prefix `v` stands for
/// `namespace`.
fn probe(namespace: &str, component_tag: &str, ty: &str) -> String {
    let name = component_tag.split(' ').next().unwrap();
    format!(
        "<MTConnectDevices xmlns='urn:mtconnect.org:MTConnectDevices:2.7' xmlns:v='{namespace}'><Devices><Device id='d' name='m' uuid='m'>
        <DataItems><DataItem id='a' type='AVAILABILITY' category='EVENT'/></DataItems>
        <Components><{component_tag} id='c'><DataItems><DataItem id='b' type='{ty}' category='EVENT'/></DataItems></{name}></Components>
        </Device></Devices></MTConnectDevices>"
    )
}

#[test]
fn two_vendors_with_one_prefix_are_each_typed_and_checked() {
    let schemas = ["lathes", "mills"].map(|name| fixture(&format!("schemas/vendor-{name}.xsd")));
    let vendors = VendorsCrate::generate("two_vendors", &schemas);
    for words in [
        "uses the element `Plate`, the type `Forgotten`, so this has no effect",
        "is named `DataItemType::MillToolGroup`",
    ] {
        assert!(vendors.has_note(words), "{words}: {:?}", vendors.notes);
    }
    let jaws = |content: &str| {
        event(
            LATHES,
            "v:JawsDataSet count='1'",
            &format!("<v:Entry key='a'>{content}</v:Entry>"),
        )
    };
    let chatter = |content: &str| {
        observed(
            LATHES,
            "Samples",
            "v:ChatterTimeSeries sampleCount='2'",
            content,
        )
    };
    let other = "urn:example.com:other";
    vendors.check(&[
        // The namespace decides whose element it is, and without one the schemas' own prefix does.
        (
            event(LATHES, "v:Gear", "LOW"),
            r#"LathesGear Text("LOW")"#,
            "",
        ),
        (event(MILLS, "v:Gear", "3"), "MillGear Integer(3)", ""),
        (
            event(other, "x:Gear bit='many'", "3").replace("xmlns:v", "xmlns:x"),
            r#"Extension("x:GEAR") Text("3")"#,
            "",
        ),
        (json_event("x:BarCount", "4"), "BarCount Integer(4)", ""),
        (
            json_event("x:ToolGroup", "A"),
            r#"MillToolGroup Text("A")"#,
            "",
        ),
        (
            json_event("x:BarCount", "four"),
            r#"BarCount Text("four")"#,
            "invalid-value",
        ),
        (
            event(MILLS, "v:BarCount", "4"),
            r#"Extension("v:BAR_COUNT") Text("4")"#,
            "unknown-observation",
        ),
        // Values.
        (
            event(LATHES, "v:Gear", "3"),
            r#"LathesGear Text("3")"#,
            "vocabulary",
        ),
        (
            event(LATHES, "v:Gear", "UNAVAILABLE"),
            "LathesGear Unavailable",
            "",
        ),
        (
            event(MILLS, "v:Gear", "LOW"),
            r#"MillGear Text("LOW")"#,
            "invalid-value",
        ),
        (
            event(LATHES, "v:BarCount", "-1"),
            "BarCount Integer(-1)",
            "invalid-value",
        ),
        (
            event(MILLS, "v:TiltingTable", "LEVEL"),
            r#"TiltingTable Text("LEVEL")"#,
            "",
        ),
        (
            observed(MILLS, "Samples", "v:Gear", "3"),
            "MillGear Integer(3)",
            "observation-group",
        ),
        // Subtypes.
        (
            event(LATHES, "v:BarCount subType='v:LOADED'", "4"),
            "BarCount/LathesLoaded Integer(4)",
            "",
        ),
        (
            event(LATHES, "v:BarCount subType='x:LOADED'", "4"),
            "BarCount/LathesLoaded Integer(4)",
            "",
        ),
        (
            event(LATHES, "v:BarCount subType='GOOD'", "4"),
            "BarCount/Good Integer(4)",
            "invalid-value",
        ),
        // Attributes.
        (
            event(LATHES, "v:PLCFlag bit='7'", "ON"),
            r#"PlcFlag Text("ON")"#,
            "",
        ),
        (
            event(LATHES, "v:PLCFlag", "ON"),
            r#"PlcFlag Text("ON")"#,
            "missing-attribute",
        ),
        (
            event(LATHES, "v:PLCFlag bit='8'", "ON"),
            r#"PlcFlag Text("ON")"#,
            "invalid-value",
        ),
        (
            event(LATHES, "v:PLCFlag bit='x'", "ON"),
            r#"PlcFlag Text("ON")"#,
            "invalid-value",
        ),
        (
            event(LATHES, "v:Gear bit='1'", "LOW"),
            r#"LathesGear Text("LOW")"#,
            "unknown-attribute",
        ),
        (
            event(LATHES, "Block bit='1'", "G0"),
            r#"Block Text("G0")"#,
            "unknown-attribute",
        ),
        // Data sets and time series.
        (jaws("1.5"), "Jaws DataSet([Entry", ""),
        (jaws("wide"), "Jaws DataSet([Entry", "invalid-value"),
        (
            jaws("1.5").replace(" count='1'", ""),
            "Jaws DataSet([Entry",
            "missing-attribute",
        ),
        (chatter("1 2"), "Chatter TimeSeries([1.0, 2.0])", ""),
        (
            chatter("1 loud"),
            r#"Chatter Text("1 loud")"#,
            "invalid-value",
        ),
        // Devices.
        (
            probe(LATHES, "v:Tailstock quill='80'", "x:BAR_COUNT"),
            "Tailstock, BarCount",
            "",
        ),
        (
            probe(LATHES, "v:Tailstock", "x:TOOL_GROUP"),
            "Tailstock, MillToolGroup",
            "missing-attribute",
        ),
        (
            probe(MILLS, "Controller", "v:GEAR"),
            "Controller, MillGear",
            "",
        ),
        (
            probe(other, "v:Tailstock", "v:GEAR"),
            r#"Extension("v:Tailstock"), Extension("v:GEAR")"#,
            "",
        ),
    ]);
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_reference_schemas_and_nists_make_one_crate() {
    let fault = |name: &str| shared("faults/schemas").join(name);
    let mut schemas = ["events", "both", "data-set", "unused-global"]
        .map(|name| fault(&format!("vendor-{name}.xsd")))
        .to_vec();
    schemas.push(shared("standard/others/NistStreams_1.3.xsd"));
    let vendors = VendorsCrate::generate("reference_vendors", &schemas);
    assert!(
        vendors.has_note("`DataItemType::NistToolGroup`")
            && vendors.has_note("Firmware`, so no type")
    );

    let events = |variant: &str| text(fault(&format!("vendor-events-{variant}.xml")));
    let typed = r#"SignalStrength Number(1.5), Register Text("7"), UnitNumber Integer(12), PumpMode Text("ECO")"#;
    let shop = "urn:example.com:shop";
    vendors.check(&[
        (events("valid"), typed, ""),
        (events("prefix-x"), typed, ""),
        (
            events("other-namespace"),
            r#"Extension("e:SIGNAL_STRENGTH") Number(1.5), Extension("e:REGISTER") Text("7"), Extension("e:UNIT_NUMBER") Text("twelve"), Extension("e:PUMP_MODE") Text("TURBO")"#,
            "",
        ),
        (
            events("invalid"),
            r#"SignalStrength Text("loud"), Register Text("7"), UnitNumber Text("twelve"), PumpMode Text("TURBO")"#,
            "invalid-value missing-attribute invalid-value vocabulary",
        ),
        (probe(shop, "v:Chiller", "x:CHILLER_MODE"), "Chiller, ChillerMode", ""),
        (event(shop, "v:OffsetsDataSet count='1'", "<Entry key='a'>1</Entry>"), "Offsets DataSet([Entry", ""),
        (observed(shop, "Samples", "v:ChatterTimeSeries sampleCount='1'", "1"), "Chatter TimeSeries([1.0])", ""),
    ]);

    let current = text(shared("field/machines/nist-sms.current.xml"));
    let spoilt = current.replacen(">1</x:SequenceNumber>", ">abc</x:SequenceNumber>", 1);
    let readings = vendors.read(&[current, spoilt]);
    let [before, after] =
        [0, 1].map(|index| readings[index].rules.matches("invalid-value").count());
    assert_eq!(after, before + 1);
}

/// One observation of NIST's schema in a stream of our own.
#[derive(Clone)]
struct NistEvent {
    list: &'static str,
    name: &'static str,
    attributes: Vec<(&'static str, String)>,
    content: String,
}

const NIST_NAMES: [&str; 6] = [
    "Motion",
    "ToolGroup",
    "ToolSuffix",
    "Unit",
    "SequenceNumber",
    "PalletNumber",
];

impl NistEvent {
    fn new(index: usize) -> Self {
        let attributes = [
            ("dataItemId", format!("i{index}")),
            ("sequence", (index + 1).to_string()),
            ("timestamp", "2026-03-01T08:00:00Z".to_owned()),
        ];
        Self {
            list: "Events",
            name: NIST_NAMES[index],
            attributes: attributes.into(),
            content: "12".to_owned(),
        }
    }

    /// Makes one change. Returns whether the default profile must agree with the XSD on it. That
    /// profile ignores white space around a value, which a pattern of the XSD does not.
    fn change(&mut self, rng: &mut fastrand::Rng) -> bool {
        let pieces = [
            "0",
            "7",
            "42",
            "+",
            "-",
            ".",
            "e",
            "A",
            " ",
            "UNAVAILABLE",
            "é",
        ];
        let text: String = (0..rng.usize(0..4))
            .map(|_| rng.choice(pieces).unwrap())
            .collect();
        let attribute = rng.usize(..self.attributes.len());
        match rng.usize(..10) {
            0 => drop(self.attributes.remove(attribute)),
            1 => self.attributes[attribute.max(1)].1 = format!("{text}?"),
            2 => self.attributes.push((
                rng.choice(["name", "index", "qualifier", "code"]).unwrap(),
                "1".to_owned(),
            )),
            3 => {
                self.name = rng
                    .choice([&NIST_NAMES[..], &["Units", "motion", "Block"]].concat())
                    .unwrap()
            }
            4 => self.list = "Samples",
            5 => self.content.push_str(
                rng.choice(["<x:Unit/>", "<Entry key='a'/>", "<!-- note -->"])
                    .unwrap(),
            ),
            _ => self.content = text,
        }
        self.content.trim() == self.content
    }

    fn to_xml(&self) -> String {
        let attributes = self
            .attributes
            .iter()
            .map(|(name, value)| format!(" {name}='{value}'"));
        format!(
            "<x:{0}{1}>{2}</x:{0}>",
            self.name,
            attributes.collect::<String>(),
            self.content
        )
    }
}

fn nist_stream(events: &[NistEvent]) -> String {
    let list = |name: &str| {
        let members: String = events
            .iter()
            .filter(|event| event.list == name)
            .map(NistEvent::to_xml)
            .collect();
        if members.is_empty() {
            members
        } else {
            format!("<{name}>{members}</{name}>")
        }
    };
    stream(
        "1.3",
        &format!("xmlns:x='{NIST}'"),
        &(list("Samples") + &list("Events")),
    )
}

/// Writes an XSD that gives xmllint the official XSD, which NIST's looks for on a server.
fn nist_with_official_xsd(folder: &Path, nist: &Path) -> PathBuf {
    let official = shared("standard/streams/MTConnectStreams_1.3_1.0.xsd");
    let schema = format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'>
        <import namespace='urn:mtconnect.org:MTConnectStreams:1.3' schemaLocation='{}'/>
        <import namespace='{NIST}' schemaLocation='{}'/></schema>",
        official.display(),
        nist.display()
    );
    put(folder.join("both.xsd"), schema)
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_xmllint)),
    ignore = "needs ../shared and xmllint"
)]
fn our_verdict_on_nists_elements_is_that_of_xmllint() {
    let nist = shared("standard/others/NistStreams_1.3.xsd");
    let vendors = VendorsCrate::generate("nist", std::slice::from_ref(&nist));
    let mut rng = fastrand::Rng::with_seed(23);
    let mut cases = std::collections::BTreeMap::new();
    while cases.len() < 700 {
        let mut events: Vec<NistEvent> = (0..NIST_NAMES.len()).map(NistEvent::new).collect();
        let changed = rng.usize(..events.len());
        let binds_default_profile = events[changed].change(&mut rng);
        cases.insert(
            nist_stream(&events),
            (events[changed].to_xml(), binds_default_profile),
        );
    }
    let documents: Vec<String> = cases.keys().cloned().collect();
    let verdicts =
        Xmllint::new().verdicts_by(&nist_with_official_xsd(&vendors.out, &nist), &documents);

    let mut disagreements = Vec::new();
    let readings = vendors.read(&documents);
    for (((change, binds_default_profile), reading), is_valid) in
        cases.values().zip(readings).zip(&verdicts)
    {
        let default_differs = *binds_default_profile && reading.rules.is_empty() != *is_valid;
        if default_differs || reading.passes_xsd_profile != *is_valid {
            disagreements.push(format!(
                "{change}: valid is {is_valid}, and we say [{}] and {}",
                reading.rules, reading.passes_xsd_profile
            ));
        }
    }
    assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));
    let valid = verdicts.iter().filter(|is_valid| **is_valid).count();
    assert!(
        (150..550).contains(&valid),
        "{valid} of the changes are valid"
    );
    assert!(cases.values().filter(|(_, binds)| *binds).count() >= 500);
}
