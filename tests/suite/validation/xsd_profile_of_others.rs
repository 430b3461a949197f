//! The profile `xsd` against xmllint, on valid documents changed one step at a time.

use fastrand::Rng;
use mtconnect::devices::{Category, RELEASES, Representation, ValueKind, types};
use mtconnect::{Profile, ReadOptions, Release};

use super::xsd_profile_of_assets::mutate;
use crate::common::any_document::{converted, findings, machine};
use crate::common::tree::Tree;
use crate::common::{Xmllint, shared};

fn objections(xml: &str) -> Vec<mtconnect::Finding> {
    let mut all = findings(xml, &ReadOptions::new().profile(Profile::Xsd));
    all.retain(mtconnect::Finding::is_error);
    all
}

/// Parses a document, and removes whatever its release's XSD objects to.
fn made_valid(xml: &str) -> Tree {
    let mut tree = Tree::parse(xml);
    while let Some(finding) = objections(&tree.to_xml()).pop() {
        let is_part = finding.path.matches('/').count() > 1 && !finding.path.ends_with("/Header");
        assert!(is_part, "{finding}\n{}", tree.to_xml());
        tree.remove(&finding.path);
    }
    tree
}

/// A stream with some types of the whole table, in any representation.
fn assorted_stream(release: Release, rng: &mut Rng) -> String {
    let mut lists = [String::new(), String::new()];
    for sequence in 30..50 {
        let info = rng.choice(types::ALL).unwrap();
        let word = info.values(None).next().map_or("word", |value| value.text);
        let value = match info.value {
            ValueKind::Text => word,
            ValueKind::Vector => "1 2 3",
            ValueKind::Time => "2026-03-01T08:00:00Z",
            _ => "7",
        };
        let (representation, rest) = match rng.u8(..8) {
            0 => (
                Representation::TimeSeries,
                " sampleCount='2'>1 2".to_owned(),
            ),
            1 => (
                Representation::DataSet,
                format!(" count='1'><Entry key='k'>{value}</Entry>"),
            ),
            2 => (
                Representation::Table,
                format!(" count='1'><Entry key='k'><Cell key='c'>{value}</Cell></Entry>"),
            ),
            3 => (Representation::Discrete, format!(">{value}")),
            _ => (Representation::Value, format!(">{value}")),
        };
        let name = info.r#type.element(representation);
        lists[usize::from(info.category != Category::Sample || rest.contains("Entry"))] += &format!(
            "<{name} dataItemId='d{sequence}' sequence='{sequence}' timestamp='2026-03-01T08:00:00Z'{rest}</{name}>"
        );
    }
    let [samples, events] = lists;
    let component = format!(
        "<ComponentStream component='Path' name='p' componentId='p'><Samples>{samples}</Samples><Events>{events}</Events></ComponentStream>"
    );
    converted(&machine("sample.xml"), release)
        .replace("</DeviceStream>", &format!("{component}</DeviceStream>"))
}

fn compare(
    folder: &str,
    root: &str,
    least: usize,
    sources: impl Fn(Release, &mut Rng) -> Vec<String>,
) {
    let (xmllint, folder) = (Xmllint::new(), shared(&format!("standard/{folder}")));
    let rounds = std::env::var("MTCONNECT_ROUNDS")
        .map_or(200, |rounds| 2 * rounds.parse::<usize>().unwrap());
    let mut rng = Rng::with_seed(14);
    let mut disagreements = Vec::new();
    let mut verdicts = Vec::new();
    for release in RELEASES.iter().copied() {
        let forms = ["_1.0", ""].map(|form| folder.join(format!("{root}_{release}{form}.xsd")));
        let xsd = forms.iter().find(|path| path.exists()).unwrap();
        let bases: Vec<_> = sources(release, &mut rng)
            .iter()
            .map(|xml| made_valid(xml))
            .collect();
        let newest = sources(RELEASES[RELEASES.len() - 1], &mut rng);
        let mut documents: Vec<_> = bases.iter().map(Tree::to_xml).collect();
        let mut donors: Vec<_> = newest.iter().map(|xml| Tree::parse(xml)).collect();
        for round in 0..rounds {
            let mut tree = bases[round % bases.len()].clone();
            let donor = rng.usize(..donors.len());
            mutate(&mut tree, &mut rng, &mut donors[donor]);
            documents.push(tree.to_xml());
        }
        for (document, is_valid) in documents.iter().zip(xmllint.verdicts_by(xsd, &documents)) {
            let ours = objections(document);
            if ours.is_empty() != is_valid {
                disagreements.push(format!(
                    "xmllint accepts: {is_valid}; we say: {:?}\n{document}",
                    ours.first().map(ToString::to_string)
                ));
            }
            verdicts.push(is_valid);
        }
    }
    let (total, valid) = (
        verdicts.len(),
        verdicts.iter().filter(|is_valid| **is_valid).count(),
    );
    println!("{root}: {total} documents, of which {valid} are valid");
    assert!(
        disagreements.is_empty(),
        "{} of {total}:\n{}",
        disagreements.len(),
        disagreements.join("\n")
    );
    assert!(
        total >= least && valid > total / 10 && valid < total * 4 / 5,
        "{valid} of {total}"
    );
}

/// Gives every component a name, which the first XSDs require.
fn in_release(file: &str, release: Release) -> String {
    let mut tree =
        Tree::parse(&converted(&machine(file), release).replace("x:PumpMode", "Program"));
    for place in tree.places() {
        let element = tree.at(&place);
        let has = |name: &str| element.attributes.iter().any(|(key, _)| key == name);
        if !has("name")
            && (element.name == "ComponentStream" || (has("id") && !has("type") && !has("href")))
        {
            element.attributes.push(("name".into(), "part".into()));
        }
    }
    tree.to_xml()
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_xmllint)),
    ignore = "needs ../shared and xmllint"
)]
fn devices_agree_with_xmllint() {
    compare("devices", "MTConnectDevices", 3000, |release, _| {
        vec![in_release("probe.xml", release)]
    });
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_xmllint)),
    ignore = "needs ../shared and xmllint"
)]
fn streams_agree_with_xmllint() {
    compare("streams", "MTConnectStreams", 3000, |release, rng| {
        let assorted = (0..5).map(|_| assorted_stream(release, rng));
        assorted
            .chain([in_release("current.xml", release)])
            .collect()
    });
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_xmllint)),
    ignore = "needs ../shared and xmllint"
)]
fn errors_agree_with_xmllint() {
    compare("errors", "MTConnectError", 1000, |release, _| {
        vec![in_release("error-2.7.xml", release)]
    });
}
