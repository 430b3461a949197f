//! The results of an inspection in a QIF document.

use mtconnect::assets::InspectedPart;
use serde_json::{Value as Json, json};

use crate::common::{FORMATS, asset, fixture, mtconnect, shared, text};

fn parts(xml: &str) -> Vec<InspectedPart> {
    asset(xml)
        .as_qif_document_wrapper()
        .unwrap()
        .inspected_parts()
}

fn row(input: &str) -> Json {
    let rows: Json = serde_json::from_str(
        &mtconnect(&["show", "-", "--format", "json"], input)
            .ok()
            .out,
    )
    .unwrap();
    json!([rows[0]["detail"], rows[0]["attention"]])
}

#[test]
fn show_gives_the_stated_verdicts_and_the_failing_characteristics_in_qif_2_and_3() {
    let qif_3 = text(fixture("documents/inspection.xml"));
    let qif_2 = qif_3
        .replace("qif3", "qif2")
        .replace("<Results>", "<MeasurementsResults>")
        .replace("</Results>", "</MeasurementsResults>")
        .replace("CharacteristicMeasurement", "CharacteristicActual");
    let expected = json!([
        "2 parts, 1 failed: S-41 FAIL, failing Diameter Bore, Flatness (item 1)",
        ["1 part failed"]
    ]);
    for xml in [&qif_3, &qif_2] {
        assert_eq!(row(xml), expected);
        assert_eq!(
            mtconnect(&["validate", "-"], xml).out,
            "0 errors and 0 warnings in 1 file\n"
        );
    }
    assert_eq!(
        (
            parts(&qif_3)[0].measurements,
            &parts(&qif_3)[0].failures[0].values[..]
        ),
        (4, &["20.3".to_owned(), "20.4".to_owned()][..])
    );
    for format in FORMATS {
        let written = asset(&qif_3)
            .to_text(&mtconnect::WriteOptions::new().format(format))
            .unwrap();
        assert_eq!(row(&written)[1], expected[1], "{format:?}");
    }
}

#[test]
fn a_verdict_is_never_worked_out_and_only_a_pass_needs_no_attention() {
    let with_verdict = |verdict: &str| {
        row(&text(fixture("documents/inspection.xml")).replacen(
            "<InspectionStatusEnum>FAIL",
            &format!("<InspectionStatusEnum>{verdict}"),
            1,
        ))
    };
    assert_eq!(
        with_verdict("PASS"),
        json!([
            "2 parts, 2 passed: S-41 PASS, failing Diameter Bore, Flatness (item 1)",
            []
        ])
    );
    assert_eq!(with_verdict("REWORK")[1], json!(["1 part REWORK"]));
    assert_eq!(with_verdict("")[1], json!(["1 part without a verdict"]));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn real_results_give_the_values_of_an_independent_reader() {
    let expected: Json = serde_json::from_str(&text(shared("content/qif/expected.json"))).unwrap();
    for (name, file) in expected.as_object().unwrap() {
        let qif = text(shared("content/qif").join(name));
        let ours = parts(&format!(
            "<QIFDocumentWrapper assetId='Q'>{}</QIFDocumentWrapper>",
            &qif[qif.find("<QIFDocument").unwrap()..]
        ));
        let theirs = file["parts"].as_array().unwrap();
        assert_eq!(ours.len(), theirs.len(), "{name}");
        for (ours, theirs) in ours.iter().zip(theirs) {
            let measurements: u64 = theirs["counts"]
                .as_object()
                .unwrap()
                .values()
                .filter_map(Json::as_u64)
                .sum();
            assert_eq!(
                json!([
                    ours.serial_number,
                    ours.status,
                    ours.measurements,
                    ours.failures.len()
                ]),
                json!([
                    theirs["serial"],
                    theirs["status"],
                    measurements,
                    theirs["failed_items"]
                ]),
                "{name}"
            );
            for failure in theirs["failures"].as_array().unwrap() {
                let found = ours
                    .failures
                    .iter()
                    .find(|found| failure["item"] == found.id)
                    .unwrap();
                assert_eq!(
                    json!([found.kind, found.name, found.is_external]),
                    json!([
                        failure["kind"],
                        failure["name"],
                        failure["external"] == true
                    ])
                );
                assert!(
                    failure["value"].is_null()
                        || found.values.iter().any(|value| failure["value"] == *value),
                    "{failure}"
                );
            }
        }
    }
}
