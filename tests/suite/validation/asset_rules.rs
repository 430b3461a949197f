//! Each rule: where it fires, where it does not, and what it says.

use std::collections::BTreeSet;

use mtconnect_assets::{CutterStatus, Profile, ReadOptions, Release, Severity, rules};

use crate::common::{
    asset, assets, files, findings, fixture, name, read, rule_ids, shared, snapshot, text,
    tool_with,
};

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn every_shared_case_holds_in_both_profiles() {
    let folder = shared("cases");
    let table = text(folder.join("expected.tsv"));
    for row in table.lines().skip(1) {
        let [file, errors, warnings, xsd] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let found = findings(text(folder.join(file)), Profile::Standard);
        let ids = |severity| {
            found
                .iter()
                .filter(|finding| finding.severity == severity)
                .map(|finding| finding.rule)
                .collect::<Vec<_>>()
                .join(",")
        };
        assert_eq!(
            [ids(Severity::Error), ids(Severity::Warning)],
            [errors, warnings].map(|ids| ids.trim_matches('-')),
            "{file}"
        );
        let is_valid = findings(text(folder.join(file)), Profile::Xsd)
            .iter()
            .all(|finding| !finding.is_error());
        assert!(xsd == "-" || is_valid == (xsd == "valid"), "{file}");
    }
    assert_eq!(table.lines().count() - 1, files(folder, ".xml").len());
}

fn profile(rule: &str) -> Profile {
    if rule.starts_with("agent-") {
        Profile::Agent
    } else {
        Profile::Standard
    }
}

#[test]
fn each_rule_has_a_trigger_a_near_miss_and_a_message() {
    for rule in rules::ALL {
        let ending = if fixture(&format!("rules/{}.json", rule.id)).exists() {
            "json"
        } else {
            "xml"
        };
        let trigger = format!("rules/{}.{ending}", rule.id);
        let near_miss = format!("rules/{}.near-miss.{ending}", rule.id);
        let found = findings(text(fixture(&trigger)), profile(rule.id));
        assert!(
            rule_ids(&found) == [rule.id] && found[0].severity == rule.severity,
            "{trigger}: {found:?}"
        );
        assert_eq!(
            findings(text(fixture(&near_miss)), profile(rule.id)),
            [],
            "{near_miss}"
        );
        let message = if profile(rule.id) == Profile::Agent {
            found[0].to_string()
        } else {
            assets(&["validate", &trigger], "").out
        };
        snapshot!(&format!("rule_{}", rule.id), &message);
    }
    assert_eq!(
        files(fixture("rules"), "").len(),
        2 * rules::ALL.len(),
        "a fixture belongs to no rule"
    );
}

#[test]
fn a_value_gets_the_findings_of_its_document() {
    // These are faults of the text alone, which a value does not have.
    let textual = [
        "malformed",
        "limit-exceeded",
        "wrong-document",
        "element-order",
        "old-spelling",
    ];
    for file in files(fixture("rules"), ".xml").iter().filter(|file| {
        !textual
            .iter()
            .any(|rule| name(file) == format!("{rule}.xml"))
    }) {
        let options = ReadOptions::new().profile(profile(name(file)));
        let source = text(file);
        let parsed = mtconnect_assets::read_with(source.as_bytes(), &options).unwrap();
        let of_value = if parsed.is_bare {
            parsed.value.assets[0].validate(&options.release(parsed.release))
        } else {
            parsed.value.validate(&options)
        };
        let essentials = |findings: &[mtconnect_assets::Finding]| {
            findings
                .iter()
                .map(|finding| (finding.rule, finding.path.clone(), finding.message.clone()))
                .collect::<Vec<_>>()
        };
        assert_eq!(
            essentials(&of_value),
            essentials(&parsed.findings),
            "{file:?}"
        );
        assert!(of_value.iter().all(|finding| finding.position.is_none()));
    }
}

#[test]
fn all_sets_of_statuses_are_judged_right() {
    let statuses: Vec<_> = CutterStatus::ALL
        .iter()
        .map(|status| status.as_str())
        .filter(|status| *status != "TAGGED_OUT")
        .collect();
    assert_eq!(statuses.len(), 12);
    for bits in 1..1_u32 << 12 {
        let set: BTreeSet<_> = statuses
            .iter()
            .enumerate()
            .filter(|(index, _)| bits >> index & 1 == 1)
            .map(|(_, status)| *status)
            .collect();
        let any = |others: &[&str]| others.iter().any(|other| set.contains(other));
        let conflicts = (any(&["NEW"]) && any(&["USED", "RECONDITIONED", "EXPIRED"]))
            || (any(&["UNKNOWN"]) && set.len() > 1)
            || (any(&["ALLOCATED"]) && any(&["UNALLOCATED"]))
            || (any(&["AVAILABLE"])
                && any(&["UNAVAILABLE", "EXPIRED", "BROKEN", "NOT_REGISTERED"]));
        let list: String = set
            .iter()
            .flat_map(|status| ["<Status>", status, "</Status>"])
            .collect();
        let on_item = tool_with(&format!(
            "<CuttingItems count='1'><CuttingItem indices='1'><CutterStatus>{list}</CutterStatus></CuttingItem></CuttingItems>"
        ));
        for xml in [
            tool_with("").replace("<Status>USED</Status>", &list),
            on_item,
        ] {
            let ids: BTreeSet<_> = rule_ids(&findings(&xml, Profile::Standard))
                .into_iter()
                .collect();
            assert_eq!(
                ids,
                conflicts.then_some("status-conflict").into_iter().collect(),
                "{set:?}"
            );
        }
    }
}

fn judged(xml: &str, release: &str) -> Vec<String> {
    let options = ReadOptions::new().release(release.parse::<Release>().ok());
    mtconnect_assets::validate(xml.as_bytes(), &options)
        .map(|finding| {
            finding
                .map(|finding| format!("{} {}", finding.severity, finding.rule))
                .unwrap()
        })
        .collect()
}

#[test]
fn severity_follows_the_release_and_the_place() {
    let archetype = |content: &str| {
        format!(
            "<CuttingToolArchetype toolId='T'><CuttingToolLifeCycle>{content}</CuttingToolLifeCycle></CuttingToolArchetype>"
        )
    };
    let on_item = |content: &str| {
        format!(
            "<CuttingItems count='1'><CuttingItem indices='1'>{content}</CuttingItem></CuttingItems>"
        )
    };
    let defined = |name: &str| {
        format!("<{name} toolId='T' serialNumber='1'><CuttingToolDefinition/></{name}>")
    };
    let feed = tool_with("<ProcessFeedRate>4</ProcessFeedRate>");
    for (xml, release, expected) in [
        (feed.clone(), "1.7", "warning speed-limits-missing"),
        (feed.clone(), "1.8", "error speed-limits-missing"),
        (feed, "any", "warning speed-limits-missing"),
        (tool_with("<ProcessFeedRate/>"), "1.7", "error speed-limits-missing"),
        (defined("CuttingTool"), "1.2", ""),
        (defined("CuttingTool"), "1.3", "warning deprecated"),
        (defined("CuttingTool"), "any", ""),
        (defined("CuttingToolArchetype"), "2.0", ""),
        (defined("CuttingToolArchetype"), "2.1", "warning deprecated"),
        (archetype("<ToolLife type='WEAR' countDirection='UP' limit='1'/>"), "2.7", "warning archetype-instance-data"),
        (
            archetype("<CuttingToolLife type='WEAR' countDirection='UP'>1</CuttingToolLife>"),
            "2.7",
            "error archetype-instance-data",
        ),
        (archetype("<Measurements><Weight>1</Weight></Measurements>"), "2.7", "warning archetype-instance-data"),
        (archetype("<Location type='CRIB'>1</Location>"), "2.7", "error archetype-instance-data"),
        (
            archetype(&on_item("<CutterStatus><Status>NEW</Status></CutterStatus>")),
            "2.7",
            "error archetype-instance-data",
        ),
        (tool_with("<ToolLife type='WEAR' countDirection='UP'/>"), "2.7", "error invalid-value"),
        (
            tool_with("<CuttingToolLife type='WEAR' countDirection='UP'>1</CuttingToolLife>"),
            "2.7",
            "warning old-spelling",
        ),
        (
            tool_with(&on_item("<Measurements><ProtrudingLength>1</ProtrudingLength></Measurements>")),
            "2.7",
            "warning measurement-scope",
        ),
        (tool_with(&on_item("<Measurements><CuttingReferencePoiint/></Measurements>")), "1.2", ""),
        (tool_with(&on_item("<Measurements><CuttingReferencePoiint/></Measurements>")), "1.3", "warning old-spelling"),
        (tool_with(&on_item("<CutterStatus/>")), "2.7", "error missing-element"),
        (tool_with("<CuttingItems><CuttingItem indices='1'/></CuttingItems>"), "2.7", "error missing-attribute"),
        (tool_with("<Measurements><Weight units='GRAM' nativeUnits='POUND'>1</Weight></Measurements>"), "1.2", ""),
        (tool_with("<Location type='STANDBY'>1</Location>"), "1.6", ""),
        (tool_with("<Location type='STANDBY'>1</Location>"), "1.7", "error not-in-release"),
        (tool_with("").replace("serialNumber=\"1\"", ""), "2.5", "error missing-attribute"),
        (tool_with("").replace("serialNumber=\"1\"", "hash='h'"), "2.6", ""),
        ("<Pallet palletId='P'><Type>t</Type></Pallet>".into(), "2.5", ""),
        ("<Pallet palletId='P'/>".into(), "2.6", "error not-in-release"),
        ("<Pallet hash='h'><Type>t</Type></Pallet>".into(), "1.2", "error not-in-release"),
        (
            "<RawMaterial><Form>BAR</Form><InitialDimension>1 2 3 4</InitialDimension></RawMaterial>".into(),
            "1.8",
            "error invalid-value",
        ),
    ] {
        assert_eq!(judged(&xml, release).join(", "), expected, "{release}: {xml}");
    }
}

#[test]
fn a_device_is_missed_only_where_the_xsd_wants_one() {
    let mut document = read(text(fixture("rules/duplicate-asset-id.near-miss.xml")));
    document.assets = vec![asset(&tool_with("").replacen(
        ' ',
        " assetId='T' timestamp='2026-03-01T08:00:00Z' ",
        1,
    ))];
    let is_missed = |release: &&Release| {
        document.release = **release;
        document
            .validate(&ReadOptions::new())
            .iter()
            .any(|finding| finding.message.contains("`deviceUuid`") && !finding.is_error())
    };
    let missed: Vec<_> = mtconnect_assets::RELEASES
        .iter()
        .filter(is_missed)
        .map(Release::to_string)
        .collect();
    assert!(
        missed
            .join(" ")
            .starts_with("1.5 1.6 1.7 1.8 2.0 2.1 2.2 2.3 2.6 2.7"),
        "{missed:?}"
    );
}

#[test]
fn the_xsd_profile_says_when_the_standard_is_more_lenient() {
    let report = |file| {
        findings(text(fixture(file)), Profile::Xsd)
            .iter()
            .map(|finding| format!("{finding}\n"))
            .collect::<String>()
    };
    snapshot!(
        "profile_xsd",
        &format!(
            "{}\n{}",
            report("documents/every-asset.xml"),
            report("documents/untidy.xml")
        ),
    );
}

#[test]
fn the_xsd_profile_blames_a_repeated_element_and_not_its_neighbour() {
    let header = "<Header version='1.3' creationTime='2026-03-01T08:00:00Z' instanceId='1' sender='s' assetBufferSize='1' assetCount='0'/>";
    let xml = format!(
        "<MTConnectAssets xmlns='urn:mtconnect.org:MTConnectAssets:1.3'>{header}{header}<Assets/></MTConnectAssets>"
    );
    let found = findings(xml, Profile::Xsd);
    assert_eq!(rule_ids(&found), ["too-many"]);
    assert!(found[0].message.contains("only one `Header`"));
}

#[test]
fn hints_offer_no_misprint_and_a_misprint_is_put_down_to_the_xsd() {
    let message = |xml: &str, release: &str| {
        let options = ReadOptions::new().release(release.parse::<Release>().ok());
        mtconnect_assets::validate(xml.as_bytes(), &options)
            .next()
            .unwrap()
            .unwrap()
            .message_with_hint()
    };
    let on_item = |name: &str| {
        tool_with(&format!(
            "<CuttingItems count='1'><CuttingItem indices='1'><Measurements><{name}/></Measurements></CuttingItem></CuttingItems>"
        ))
    };
    for release in ["2.5", "2.7", "any"] {
        let hint = message(
            "<Fixture><Measurements><Bore/></Measurements></Fixture>",
            release,
        );
        assert!(
            hint.contains(" Length,") && !hint.contains("Lenght"),
            "{hint}"
        );
        let hint = message(&on_item("Bore"), release);
        assert!(
            hint.contains("Inscribed") && !hint.contains("Incribed") && !hint.contains("Poiint"),
            "{hint}"
        );
        let hint = message(&tool_with("<Bore/>"), release);
        assert!(
            hint.contains(" ToolLife")
                && !hint.contains("CuttingToolLife,")
                && !hint.contains("ProgramFeed"),
            "{hint}"
        );
    }
    assert!(
        message(&on_item("InscribedCircleDiameter"), "1.8")
            .ends_with("how the XSD of release 1.8 spells it")
    );
}
