//! The traits that users expect.

use std::time::{Duration, SystemTime};

use mtconnect_assets::*;

use crate::common::{asset, findings, fixture, text, tool, tool_with};

#[test]
fn documents_and_assets_parse() {
    let shop = text(fixture("documents/shop.xml"));
    assert_eq!(shop.parse::<Document>().unwrap().assets.len(), 6);
    assert_eq!("<Pallet/>".parse::<Asset>().unwrap(), Pallet::new().into());
    assert!(
        shop.parse::<Asset>()
            .unwrap_err()
            .to_string()
            .ends_with("the document has 6 assets, not one")
    );
    assert!(
        matches!("<Pallet>".parse::<Document>(), Err(Error::Input(finding)) if finding.rule == "malformed")
    );
}

#[test]
fn timestamps_convert_both_ways() {
    let epoch = SystemTime::UNIX_EPOCH;
    for (text, by_system) in [
        (
            "2026-03-01T10:00:00.1234567+02:00",
            epoch + Duration::new(1_772_352_000, 123_456_700),
        ),
        (
            "1969-12-31T23:59:58.25Z",
            epoch - Duration::from_millis(1750),
        ),
    ] {
        let stamp: Timestamp = text.parse().unwrap();
        let by_jiff: jiff::Timestamp = text.parse().unwrap();
        let by_chrono: chrono::DateTime<chrono::FixedOffset> = text.parse().unwrap();
        assert_eq!(
            [Timestamp::from(by_jiff), by_chrono.into(), by_system.into()],
            [stamp; 3]
        );
        assert_eq!(jiff::Timestamp::from(stamp), by_jiff);
        assert_eq!(chrono::DateTime::<chrono::Utc>::from(stamp), by_chrono);
        assert_eq!(SystemTime::from(stamp), by_system);
    }
    let last = Timestamp::from(SystemTime::UNIX_EPOCH + Duration::from_secs(1 << 38));
    assert_eq!(last.to_string(), "9999-12-31T23:59:59.999999999Z");
    assert_eq!(jiff::Timestamp::from(last), jiff::Timestamp::MAX);
    assert_eq!(
        Timestamp::from(jiff::Timestamp::MIN).to_string(),
        "0001-01-01T00:00:00Z"
    );
}

#[test]
fn states_readers_and_findings_print() {
    assert_eq!(
        format!("{:8}|{}", LifeState::Warning, Tolerance::Below),
        "warning |under minimum"
    );
    let reader = AssetReader::new(&b"<Pallet/>"[..], &ReadOptions::new()).unwrap();
    assert!(format!("{reader:?}").contains("is_bare: true"));
    let writer = AssetWriter::new(Vec::new(), &Document::new(), &WriteOptions::new()).unwrap();
    assert_eq!(format!("{writer:?}"), "Writer { .. }");
    let error: Box<dyn std::error::Error> = findings("<Pallet><Tipe/></Pallet>", Profile::Standard)
        .remove(0)
        .into();
    assert!(error.to_string().starts_with("1:9: error[unknown-element]"));
}

type Answers = (
    Vec<Finding>,
    Vec<Obstacle>,
    AssetEvent,
    LifeState,
    Tolerance,
);

#[test]
fn answers_are_stored_and_loaded_with_serde() {
    let content = "<Tipe/><Measurements><Weight maximum='1'>2</Weight></Measurements>";
    let mut store = AssetStore::new(1.try_into().unwrap());
    let answers: Answers = (
        findings(tool_with(content), Profile::Standard),
        tool(content).obstacles(),
        store.insert(asset("<Pallet assetId='P1'/>")).unwrap(),
        LifeState::Expired,
        Tolerance::Above,
    );
    let json = serde_json::to_string_pretty(&answers).unwrap();
    assert_eq!(serde_json::from_str::<Answers>(&json).unwrap(), answers);
    let stored: Answers =
        serde_json::from_str(&text(fixture("stored/serde-0.1-answers.json"))).unwrap();
    assert_eq!(
        (stored.0[0].rule, &stored.1, &stored.2),
        (answers.0[0].rule, &answers.1, &answers.2)
    );
    let error =
        serde_json::from_str::<Answers>(&json.replace("\"Weight\"", "\"Wait\"")).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("`Wait` is no measurement of the tool")
    );
}
