//! Moving documents between releases.

use mtconnect_assets::{RELEASES, Release};

use crate::common::{Xmllint, assets, fixture, read, rule_ids, scratch, text, tool_with};

/// A tool that every release can hold, in a header that the release asks for.
fn document(release: Release) -> String {
    let changed = if release >= Release::new(1, 7) {
        r#"deviceModelChangeTime="2026-01-01T00:00:00Z""#
    } else {
        ""
    };
    let tool = tool_with(
        r#"<Measurements><Weight>40</Weight></Measurements><Location type="POT" positiveOverlap="0" negativeOverlap="0">4</Location>
        <ToolLife type="WEAR" countDirection="UP" initial="0" limit="1">0.5</ToolLife>
        <CuttingItems count="1"><CuttingItem indices="1"><Measurements><CuttingReferencePoint>1</CuttingReferencePoint>
        <InscribedCircleDiameter>9</InscribedCircleDiameter></Measurements><Description>tip</Description></CuttingItem></CuttingItems>"#,
    );
    let tool = tool.replacen(
        ' ',
        r#" assetId="T.1" timestamp="2026-03-01T08:00:00Z" deviceUuid="mill-1" "#,
        1,
    );
    format!(
        r#"<MTConnectAssets xmlns="urn:mtconnect.org:MTConnectAssets:{release}"><Header version="1" creationTime="2026-03-01T08:00:00Z" instanceId="1"
        sender="s" assetBufferSize="1" assetCount="1" {changed}/><Assets>{tool}</Assets></MTConnectAssets>"#
    )
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_xmllint)),
    ignore = "needs ../shared and xmllint"
)]
fn a_tool_converts_between_every_pair_of_releases() {
    let xmllint = Xmllint::new();
    for target in mtconnect_assets::RELEASES.iter().copied() {
        let converted = RELEASES.iter().map(|source| {
            let original = read(document(*source));
            let mut conversion = original.convert(target).unwrap();
            // Only the header differs: 1.7 added a required attribute, which is never invented.
            assert!(
                conversion
                    .lost
                    .iter()
                    .chain(&conversion.lacking)
                    .all(|finding| finding.message.contains("deviceModelChangeTime"))
            );
            assert_eq!(
                conversion.is_complete(),
                (*source >= Release::new(1, 7)) == (target >= Release::new(1, 7))
            );
            assert_eq!(conversion.value.assets, original.assets);
            if !conversion.lacking.is_empty() {
                conversion.value.header = read(document(target)).header;
            }
            conversion.value.to_xml().unwrap()
        });
        assert_eq!(
            xmllint.verdicts(target, &converted.collect::<Vec<_>>()),
            [true; RELEASES.len()],
            "{target}"
        );
    }
}

#[test]
fn a_release_has_its_own_order_spellings_and_forms() {
    let convert = |xml: &str, release| {
        assets(&["convert", "-", "--to", "xml", "--release", release], xml)
            .ok()
            .out
            .split_whitespace()
            .collect::<String>()
    };
    let described = tool_with("").replace(
        "</CuttingTool>",
        "<Description>d</Description></CuttingTool>",
    );
    assert!(convert(&described, "2.5").contains("</Description><CuttingToolLifeCycle>"));
    assert!(convert(&described, "2.6").contains("</CuttingToolLifeCycle><Description>"));
    assert!(convert(&document(Release::new(1, 3)), "1.2").contains("<CuttingReferencePoiint>"));
    let pallet =
        "<Pallet><PalletId>P</PalletId><Measurements><Length>1</Length></Measurements></Pallet>";
    assert_eq!(
        convert(pallet, "2.5"),
        r#"<Palletxmlns="urn:mtconnect.org:MTConnectAssets:2.5"palletId="P"><Measurements><Lenght>1</Lenght></Measurements></Pallet>"#
    );
    assert!(
        convert(&text(fixture("documents/untidy.xml")), "2.3").contains(
            r#"schemaLocation="urn:mtconnect.org:MTConnectAssets:2.3MTConnectAssets_2.3.xsd""#
        )
    );
}

#[test]
fn each_loss_is_named_and_nothing_is_written_unless_allowed() {
    let out = scratch::put(scratch::folder("conversion").join("out.xml"), "before");
    let arguments = [
        "convert",
        "documents/every-asset.xml",
        "--to",
        "xml",
        "--release",
        "1.6",
        "-o",
        out.to_str().unwrap(),
    ];
    let refused = assets(&arguments, "").fails(1, "--allow-loss");
    crate::common::snapshot!("conversion_losses", &refused.err);
    assert_eq!((refused.out.as_str(), text(&out).as_str()), ("", "before"));
    assets(&[&arguments[..], &["--allow-loss"]].concat(), "").ok();
    let parsed = mtconnect_assets::read(text(&out).as_bytes()).unwrap();
    assert_eq!((parsed.value.assets.len(), parsed.errors().count()), (2, 0));
    assert_eq!(crate::common::files(out.parent().unwrap(), "").len(), 1);
}

#[test]
fn a_lost_required_value_takes_its_element_along() {
    let conversion =
        crate::common::asset(&tool_with(r#"<Location type="RETURN_POT">4</Location>"#))
            .convert(Release::new(1, 6))
            .unwrap();
    assert_eq!(
        (rule_ids(&conversion.lost), conversion.value),
        (
            vec!["not-in-release"],
            Some(crate::common::asset(&tool_with("")))
        )
    );
    assets(
        &[
            "convert",
            "-",
            "--to",
            "xml",
            "--release",
            "2.0",
            "--allow-loss",
        ],
        "<Pallet/>",
    )
    .fails(1, "can hold nothing");
}

#[test]
fn what_the_target_requires_is_reported_and_not_invented() {
    let arguments = [
        "convert",
        "-",
        "--to",
        "xml",
        "--release",
        "2.0",
        "--allow-loss",
    ];
    let old = document(Release::new(1, 5));
    assert_eq!(
        assets(&arguments[..6], &old)
            .fails(1, "needs the attribute `deviceModelChangeTime`")
            .out,
        ""
    );
    assert!(
        !assets(&arguments, &old)
            .ok()
            .out
            .contains("deviceModelChangeTime")
    );
}

#[test]
fn the_agents_dialect_warns_of_what_it_will_not_take() {
    let outcome = assets(
        &[
            "convert",
            "documents/every-asset.xml",
            "--to",
            "xml",
            "--dialect",
            "agent",
        ],
        "",
    )
    .ok();
    assert!(
        outcome.out.contains("<Identifier ")
            && outcome
                .out
                .contains(r#"<FileComment timestamp="2026-02-19T14:00:00Z">"#)
    );
    crate::common::snapshot!("conversion_agent_warnings", &outcome.err);
}

#[test]
fn a_bare_asset_whose_name_xml_cannot_hold_is_lost_by_that_name() {
    let json = r#"{" Pallet": {"assetId": "P"}}"#;
    let cause = "` Pallet` is not a valid XML name";
    let document = read(json);
    let written = document.to_text_lossy(&Default::default()).unwrap();
    assert_eq!(
        (read(&written.value).assets.len(), written.lost.len()),
        (0, 1)
    );

    let asset = &document.assets[0];
    let conversion = asset.convert(Release::new(2, 7)).unwrap();
    assert_eq!(
        (&conversion.value, conversion.lost[0].message.as_str()),
        (&None, cause)
    );
    assert_eq!(asset.validate(&Default::default()), conversion.lost);
    for release in [&["--release", "2.7"][..], &[]] {
        let arguments = [&["convert", "-", "--to", "xml", "--allow-loss"], release].concat();
        let outcome = assets(&arguments, json).fails(1, "can hold nothing of this asset");
        assert!(outcome.err.contains(cause) && outcome.out.is_empty());
    }
}
