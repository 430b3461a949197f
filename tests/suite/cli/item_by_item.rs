//! `convert` and `show` take assets one at a time, and give what the whole document would.

use std::io::Write;
use std::process::Stdio;

use mtconnect_assets::{Document, Format, RELEASES, WriteOptions};
use mtconnect_tests::catalog::Catalog;

use crate::common::{assets, binary, files, fixture, read, scratch, text, tool_with};

const NAMESPACE: &str = "xmlns='urn:mtconnect.org:MTConnectAssets:2.7'";
const HEADER: &str = "<Header version='1' creationTime='2026-03-01T08:00:00Z' instanceId='1' sender='late' \
    assetBufferSize='1' assetCount='1' deviceModelChangeTime='2026-01-01T00:00:00Z'/>";

fn document(content: &str) -> String {
    format!("<MTConnectAssets {NAMESPACE}>{content}</MTConnectAssets>")
}

/// A catalogue whose converted text is too large to wait in memory.
fn large_catalog() -> String {
    let catalog = Catalog::of(1600).text();
    assert!(catalog.len() > 4 << 20);
    catalog
}

#[test]
fn converting_gives_what_the_library_gives_for_the_whole_document() {
    for file in ["shop.xml", "every-asset.xml", "untidy.xml"] {
        let input = text(fixture("documents").join(file));
        for release in RELEASES {
            let conversion = read(&input).convert(*release).unwrap();
            for (to, format) in [("xml", Format::Xml), ("json-v1", Format::JsonV1)] {
                let release = release.to_string();
                let arguments = [
                    "convert",
                    "-",
                    "--to",
                    to,
                    "--release",
                    &release,
                    "--allow-loss",
                ];
                let outcome = assets(&arguments, &input).ok();
                let expected = conversion
                    .value
                    .to_text_lossy(&WriteOptions::new().format(format));
                assert_eq!(
                    read(&outcome.out),
                    read(&expected.unwrap().value),
                    "{file} {release} {to}"
                );
                for finding in conversion.lost.iter().chain(&conversion.lacking) {
                    assert!(
                        outcome.err.contains(&finding.message),
                        "{file} {release} {finding}"
                    );
                }
            }
        }
    }
}

#[test]
fn what_follows_the_assets_is_converted_too() {
    let input = document(&format!(
        "<Assets><Pallet assetId='P'/>stray</Assets>{HEADER}<v:Note xmlns:v='urn:v'>last</v:Note>"
    ));
    let file = scratch::put(scratch::folder("late-header").join("in.xml"), &input);
    for (to, format) in [("xml", Format::Xml), ("json-v2", Format::JsonV2)] {
        let expected = read(&input)
            .to_text(&WriteOptions::new().format(format))
            .unwrap();
        assert!(
            ["late", "stray", "last"]
                .iter()
                .all(|word| expected.contains(word))
        );
        for source in ["-", file.to_str().unwrap()] {
            assert_eq!(
                assets(&["convert", source, "--to", to], &input).ok().out,
                expected
            );
        }
    }
}

#[test]
fn a_fault_at_the_end_of_a_large_input_leaves_no_output() {
    let catalog = large_catalog();
    let out = scratch::put(scratch::folder("late-fault").join("out.xml"), "before");
    for (ending, cause) in [
        (
            "<Pallet assetId='P'/></Assets>",
            "`Pallet` is not in release 2.0",
        ),
        ("</Asset>", "expected `</Assets>`"),
    ] {
        let input = catalog.replace("</Assets>", ending);
        for target in ["-", out.to_str().unwrap()] {
            let outcome =
                assets(&["convert", "-", "--release", "2.0", "-o", target], &input).fails(1, cause);
            assert_eq!((outcome.out.as_str(), text(&out).as_str()), ("", "before"));
        }
    }
    assert_eq!(files(out.parent().unwrap(), "").len(), 1);
}

#[test]
fn a_large_output_arrives_whole_or_says_where_it_could_not_wait() {
    let catalog = large_catalog();
    let converted: Document = assets(&["convert", "-"], &catalog)
        .ok()
        .out
        .parse()
        .unwrap();
    assert!(converted == read(&catalog));

    let mut command = binary("mtconnect-assets");
    command
        .args(["convert", "-"])
        .envs(["TMPDIR", "TMP"].map(|name| (name, "absent")));
    let outcome = crate::common::Outcome::of(&mut command, catalog.as_bytes());
    assert_eq!(
        outcome
            .fails(2, "cannot write a temporary file in absent")
            .out,
        ""
    );
}

#[test]
fn what_an_asset_lacked_before_does_not_block_its_conversion() {
    let lacking = document(&format!(
        "{HEADER}<Assets><CuttingTool assetId='T' toolId='T'/></Assets>"
    ));
    let refused = assets(&["convert", "-", "--release", "2.0"], &lacking)
        .fails(1, "error[lacking]: /MTConnectAssets/Assets/CuttingTool[1] (asset T): `CuttingTool` needs the attribute `serialNumber`");
    assert!(!refused.err.contains("`timestamp`"), "{}", refused.err);
}

const ARCHETYPE: &str = "<CuttingToolArchetype assetId='A'><CuttingToolLifeCycle><Measurements>\
    <Weight maximum='40'/></Measurements></CuttingToolLifeCycle></CuttingToolArchetype>";

/// A tool that only its archetype shows to be too heavy.
fn heavy_tool(id: &str) -> String {
    tool_with("<Measurements><Weight>50</Weight></Measurements>")
        .replacen(' ', &format!(" assetId='{id}' "), 1)
        .replace(
            "</CuttingTool>",
            "<CuttingToolArchetypeReference>A</CuttingToolArchetypeReference></CuttingTool>",
        )
}

fn in_list(assets: &[&str]) -> String {
    document(&format!("<Assets>{}</Assets>", assets.concat()))
}

#[test]
fn a_tool_is_held_to_its_archetype_wherever_that_comes() {
    let folder = scratch::folder("late-archetype");
    let put = |name: &str, assets: &[&str]| {
        scratch::put(folder.join(name), in_list(assets))
            .to_str()
            .unwrap()
            .to_owned()
    };
    let [first, second] = ["1", "2"].map(heavy_tool);
    let around = [&first, "<Pallet assetId='P'/>", ARCHETYPE, &second];
    let tools = put("tools.xml", &[&first, &second]);
    let archetype = put("archetype.xml", &[ARCHETYPE]);
    for (files, not_ready) in [
        (&[put("around.xml", &around).as_str()][..], 2),
        (&["-"], 2),
        (&[&tools, &archetype], 2),
        (&[&archetype, &tools], 2),
        (&[&tools], 0),
    ] {
        let shown = assets(&[&["show"], files].concat(), in_list(&around))
            .ok()
            .out;
        assert!(
            shown.contains(&format!("2 tools, {not_ready} not ready")),
            "{files:?}: {shown}"
        );
    }
}

#[test]
fn a_file_that_changes_before_its_archetype_comes_is_not_listed() {
    let file = scratch::put(
        scratch::folder("changing").join("tools.xml"),
        in_list(&[&heavy_tool("1")]),
    );
    let mut command = binary("mtconnect-assets");
    command.arg("show").arg(&file).arg("-");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than a pipe holds, so the file has been read once this is written.
    stdin
        .write_all(in_list(&[ARCHETYPE, &" ".repeat(1 << 21)]).as_bytes())
        .unwrap();
    scratch::put(&file, in_list(&[&heavy_tool("2")]));
    drop(stdin);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&output.stderr)
            .contains("tools.xml: it changed while it was being read")
    );
    assert!(String::from_utf8_lossy(&output.stdout).contains("0 tools"));
}

#[test]
fn a_narrow_table_wraps_and_loses_no_text() {
    let id = "an-id-that-is-far-longer-than-its-column-漢字";
    let mut command = binary("mtconnect-assets");
    command.args(["show", "-"]).env("COLUMNS", "60");
    let input = in_list(&[ARCHETYPE, &heavy_tool(id)]);
    let shown = crate::common::Outcome::of(&mut command, input.as_bytes())
        .ok()
        .out;
    let rows = shown.lines().skip(1).take_while(|line| !line.is_empty());
    assert_eq!(
        rows.filter_map(|line| line.split(' ').next())
            .collect::<String>(),
        id
    );
    assert!(
        shown.lines().all(|line| line.chars().count() <= 60),
        "{shown}"
    );
}
