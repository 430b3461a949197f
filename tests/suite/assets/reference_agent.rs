//! The reference agent's documents, in XML and both JSON versions.

use mtconnect_assets::{Document, Format, Profile, ReadOptions, Release};
use serde_json::Value;

use crate::common::{
    FORMATS, asset, every_asset, files, findings, grouped, name, read, rule_ids, shared, text,
    write,
};

/// The sets whose JSON does not read to the assets of their XML.
const READ_DIFFERENTLY: &[(&str, &str)] = &[
    (
        "extension-configured",
        "raw extensions, which the agent's JSON sorts",
    ),
    (
        "extension-undeclared",
        "the agent strips a prefix in XML, and not in JSON",
    ),
    (
        "fixture-configuration",
        "raw Configuration, whose data sets and vectors have other shapes in JSON",
    ),
    (
        "part",
        "raw Configuration, whose indentation JSON does not have",
    ),
    (
        "probe-numbers",
        "the agent's XML has fewer digits than its JSON, and spells infinity wrongly",
    ),
    (
        "probe-prefixed-mtconnect",
        "the agent takes a prefixed asset for an unknown one",
    ),
    (
        "probe-text-with-attribute-qif",
        "raw QIF, which the agent's JSON sorts",
    ),
    ("qif", "raw QIF, which the agent's JSON sorts"),
    (
        "repo-ext_asset",
        "the agent strips a prefix in XML, and not in JSON",
    ),
    ("xsd-qif-nested", "raw QIF, which the agent's JSON sorts"),
];

/// The sets whose JSON we do not write as the agent does, besides those above.
const WRITTEN_DIFFERENTLY: &[(&str, &str)] = &[
    (
        "probe-default-namespace-part",
        "the agent keeps a declaration of another release's namespace",
    ),
    (
        "xsd-cutting-tool-archetype",
        "the agent takes the XSD's name of a life for an extension",
    ),
];

fn json(text: &str) -> Value {
    let mut value: Value = serde_json::from_str(text).unwrap();
    // The three files of a set were printed one after the other.
    value["MTConnectAssets"]["Header"]["creationTime"].take();
    value
}

/// What the assets hold, in no particular order and without indentation.
fn content(document: &Document) -> Vec<String> {
    let xml: String = document
        .assets
        .iter()
        .map(|asset| asset.to_adapter_line().unwrap())
        .collect();
    let words = xml
        .replace("&#10;", " ")
        .split(['<', '>', ' '])
        .filter(|word| !word.is_empty() && !word.starts_with("xmlns"))
        .map(str::to_owned)
        .collect::<Vec<_>>();
    let mut words: Vec<_> = words
        .iter()
        .map(|word| word.trim_end_matches('/').to_owned())
        .collect();
    words.sort();
    words
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn each_set_reads_alike_and_is_written_as_the_agent_writes_it() {
    let folder = shared("agent/documents");
    let mut read_differently = Vec::new();
    let mut written_differently = Vec::new();
    for file in files(&folder, ".v1.json") {
        let set = name(&file).trim_end_matches(".v1.json");
        let [xml, v1, v2] = ["xml", "v1.json", "v2.json"]
            .map(|suffix| text(folder.join(format!("{set}.{suffix}"))));
        let document = read(&xml);
        if read(&v1).assets != document.assets
            || grouped(&read(&v2)).assets != grouped(&document).assets
        {
            read_differently.push(set.to_owned());
        }
        let ours = [Format::JsonV1, Format::JsonV2].map(|format| write(&document, format));
        if ours
            .iter()
            .zip([&v1, &v2])
            .any(|(ours, theirs)| json(ours) != json(theirs))
        {
            written_differently.push(set.to_owned());
        }
        // Whatever differs from the agent, what we read from any of the three survives our own
        // formats.
        for source in [&document, &read(&v1), &read(&v2)] {
            for format in FORMATS {
                let back = read(write(source, format));
                assert_eq!(content(&back), content(source), "{set} as {format:?}");
            }
        }
        if !["probe-", "repo-", "xsd-", "unknown-", "extension-"]
            .iter()
            .any(|prefix| set.starts_with(prefix))
        {
            assert!(
                [xml, v1, v2]
                    .iter()
                    .flat_map(|text| findings(text, Profile::Standard))
                    .all(|finding| !finding.is_error()),
                "{set}"
            );
        }
    }
    let names =
        |list: &[(&'static str, &str)]| list.iter().map(|(set, _)| *set).collect::<Vec<_>>();
    assert_eq!(read_differently, names(READ_DIFFERENTLY));
    written_differently.retain(|set| !read_differently.contains(set));
    assert_eq!(written_differently, names(WRITTEN_DIFFERENTLY));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn what_the_agent_refused_gets_a_warning_or_is_mended_by_the_dialect() {
    let folder = shared("agent/refused");
    let mut mended = Vec::new();
    for file in files(folder, ".input.xml") {
        if !rule_ids(&asset(&text(&file)).validate(&ReadOptions::new().profile(Profile::Agent)))
            .contains(&"agent-refuses")
        {
            mended.push(name(&file).replace(".input.xml", ""));
        }
    }
    assert_eq!(
        mended,
        [
            "probe-file-destination-attribute",
            "xsd-component-configuration-parameters",
            "xsd-process"
        ]
    );
}

#[test]
fn every_form_reads_to_one_value() {
    let parameters = [
        r#"<ParameterSet><Parameter identifier="p" name="n" minimum="1">2</Parameter></ParameterSet>"#,
        r#"<ParameterSets><ParameterSet><Parameters><Parameter identifier="p" name="n" minimum="1">2</Parameter></Parameters></ParameterSet></ParameterSets>"#,
        r#"<ParameterSets><ParameterSet><Parameters><Parameter identifier="p" name="n"><Value>2</Value><Minimum>1</Minimum></Parameter></Parameters></ParameterSet></ParameterSets>"#,
    ]
    .map(|sets| asset(&format!("<ComponentConfigurationParameters>{sets}</ComponentConfigurationParameters>")));
    assert!(parameters.iter().all(|form| *form == parameters[0]));
    assert_eq!(
        parameters[0]
            .as_component_configuration_parameters()
            .unwrap()
            .parameter_sets[0]
            .parameters[0]
            .minimum,
        Some(1.0)
    );
    let json = r#"{"ComponentConfigurationParameters": {"ParameterSet": [[{"Parameter": {"value": "2", "identifier": "p", "name": "n", "minimum": 1.0}}]]}}"#;
    assert_eq!(asset(json), parameters[0]);
    let file = every_asset().assets.remove(2).to_adapter_line().unwrap();
    assert_eq!(
        asset(&file.replace(
            "<Destination>mill-1</Destination>",
            r#"<Destination deviceUuid="mill-1"/>"#
        )),
        asset(&file)
    );
}

#[test]
fn json_with_sorted_keys_is_judged_by_its_version() {
    let mut document = every_asset();
    document.release = Release::new(2, 6);
    for format in &FORMATS[1..] {
        let sorted = serde_json::from_str::<Value>(&write(&document, *format))
            .unwrap()
            .to_string();
        assert!(sorted.starts_with(r#"{"MTConnectAssets":{"Assets""#));
        let parsed = mtconnect_assets::read(sorted.as_bytes()).unwrap();
        assert_eq!(
            (parsed.release, parsed.format, parsed.errors().count()),
            (Some(document.release), *format, 6)
        );
    }
}
