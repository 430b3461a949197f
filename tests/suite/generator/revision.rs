//! A revised standard, and a changed overlay, with no Rust edited.

use std::path::Path;

use mtconnect_assets::LATEST_RELEASE;
use mtconnect_codegen::Config;

use crate::common::scratch::{checkout, edit, put, run_program};
use crate::common::{codegen, fixture, next_release, root, shared, snapshot, text, tool_with};

fn generate(scratch: &Path, name: &str) -> String {
    codegen(
        scratch,
        &[
            &"generate",
            &"--name",
            &name,
            &"--runtime",
            &root().join("runtime"),
        ],
    )
    .ok()
    .err
}

fn rules_program(crate_name: &str, inputs: &[String]) -> String {
    format!(
        "fn main() {{ for input in {inputs:?} {{
            println!(\"{{:?}}\", {crate_name}::validate(input.as_bytes(), &Default::default()).map(|finding| finding.unwrap().rule).collect::<Vec<_>>());
        }} }}"
    )
}

#[test]
fn a_forbidden_pair_is_one_line_of_the_overlay() {
    let scratch = checkout("pair");
    let tool = tool_with("").replace("USED", "TAGGED_OUT</Status><Status>AVAILABLE");
    assert_eq!(crate::common::findings(&tool, Default::default()), []);
    edit(
        scratch.join("model/assets/overlay.toml"),
        "  [\"NEW\", \"USED\"],\n",
        "  [\"NEW\", \"USED\"],\n  [\"TAGGED_OUT\", \"AVAILABLE\"],\n",
    );
    generate(&scratch, "pair");
    assert_eq!(
        run_program(
            &scratch.join("generated"),
            "use_pair",
            &rules_program("pair", &[tool])
        ),
        "[\"status-conflict\"]\n"
    );
}

/// The lines of the crate that an edit of the overlay adds and removes, as a reviewer sees them.
fn changed_lines(name: &str, old: &str, new: &str) -> String {
    let scratch = checkout(name);
    let config = Config::new()
        .checkout(&scratch)
        .runtime(root().join("runtime"));
    config.generate().unwrap();
    edit(scratch.join("model/assets/overlay.toml"), old, new);
    let mut lines = Vec::new();
    for change in config.check().unwrap().changes {
        let before = change.before.unwrap();
        let after = change.after.unwrap();
        for line in similar::TextDiff::from_lines(&before, &after).iter_all_changes() {
            if line.tag() != similar::ChangeTag::Equal {
                lines.push(format!("{} {}\n", line.tag(), line.value().trim()));
            }
        }
    }
    assert!((1..=10).contains(&lines.len()), "{lines:#?}");
    lines.concat()
}

#[test]
fn a_small_change_of_the_model_is_a_small_diff_that_names_what_changed() {
    let pair = "  [\"NEW\", \"USED\"],\n";
    snapshot!(
        "diff_of_a_pair",
        &changed_lines(
            "pair_diff",
            pair,
            &format!("{pair}  [\"BROKEN\", \"NEW\"],\n"),
        ),
    );

    let attribute = "[[patch]]\nat = [\"CuttingItem.coating\"]\nadd = true\ntype = \"text\"\nreason = \"A test.\"\n\n[[patch]]\n";

    let overlay = text(root().join("model/assets/overlay.toml"));
    let start = overlay.find("[[patch]]\n").unwrap();
    let first = &overlay[start..start + overlay[start..].find("\n\n").unwrap()];
    snapshot!(
        "diff_of_an_attribute",
        &changed_lines(
            "attribute_diff",
            first,
            &first.replace("[[patch]]\n", attribute),
        ),
    );
}

/// Imports `xsd`, which says that it is release 2.8, as the next release. It has the asset `Gauge`, the measurement `Runout` and the
/// location type `CAROUSEL`.
fn check_new_release(name: &str, xsd: &str) {
    let next = next_release();
    let scratch = checkout(name);
    codegen(
        &scratch,
        &[
            &"import",
            &put(
                scratch.join("next.xsd"),
                xsd.replace("Assets:2.8", &format!("Assets:{next}")),
            ),
        ],
    )
    .ok();
    let notes = generate(&scratch, name);
    for gap in [
        "Gauge has no doc sentence",
        "ToolMeasurement.Runout has no code",
        "LocationType.CAROUSEL has no doc sentence",
    ] {
        assert!(notes.contains(gap), "{notes}");
    }
    let novelties = [
        "<Gauge hash='h'><Range>25</Range></Gauge>".to_owned(),
        tool_with("<Measurements><Runout>1</Runout></Measurements>"),
        tool_with("<Location type='CAROUSEL'>1</Location>"),
    ];
    let in_release = |release| {
        novelties.clone().map(|xml| {
            xml.replacen(
                ' ',
                &format!(" xmlns='urn:mtconnect.org:MTConnectAssets:{release}' "),
                1,
            )
        })
    };
    let out = scratch.join("generated");
    let judged = run_program(
        &out,
        &format!("judge_{name}"),
        &rules_program(
            name,
            &[in_release(next), in_release(LATEST_RELEASE)].concat(),
        ),
    );
    assert_eq!(
        judged,
        "[]\n".repeat(3) + &"[\"not-in-release\"]\n".repeat(3)
    );
    let old_program = text(fixture("stored/program-0.1.rs")).replace("mtconnect_assets", name);
    assert_eq!(
        run_program(&out, &format!("old_{name}"), &old_program),
        "works\n"
    );
    assert!(
        codegen(
            &scratch,
            &[&"diff", &LATEST_RELEASE.to_string(), &next.to_string()]
        )
        .ok()
        .out
        .contains("asset type  Asset.Gauge")
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_release_that_extends_the_official_xsd() {
    let official = shared("standard/xsd/MTConnectAssets_2.7.xsd");
    let additions = "<xs:element name='Gauge' type='GaugeType' substitutionGroup='Asset'/><xs:complexType name='GaugeType'><xs:complexContent>
        <xs:extension base='AssetType'><xs:all><xs:element name='Range' type='xs:float'/></xs:all></xs:extension></xs:complexContent></xs:complexType>
        <xs:element name='Runout' type='ShankLengthType' substitutionGroup='AssemblyMeasurement'/></xs:schema>";
    let xsd = text(official)
        .replace("Assets:2.7", "Assets:2.8")
        .replace("</xs:schema>", additions)
        .replace(
            "<xs:enumeration value='CRIB'>",
            "<xs:enumeration value='CAROUSEL'/><xs:enumeration value='CRIB'>",
        )
        .replace("'LifeType'", "'RenamedLifeType'");
    check_new_release("extended", &xsd);
}

#[test]
fn a_release_of_our_own_making() {
    check_new_release("invented", &text(fixture("schemas/release-2.8.xsd")));
}
