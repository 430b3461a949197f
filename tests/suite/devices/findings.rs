//! What the findings on a device file say, and that one fault hides no other.

use mtconnect::ReadOptions;

use super::device_file::{device_file, with_data_item};
use crate::common::any_document::findings;
use crate::common::{mtconnect, rule_ids};

fn rules(file: &str) -> Vec<&'static str> {
    rule_ids(&findings(file, &ReadOptions::new()))
}

#[test]
fn what_is_in_the_wrong_place_is_validated_all_the_same() {
    let items = r#"<DataItem id="a" type="NO_SUCH" category="EVENT"/><DataItem id="b" type="LOAD" category="EVENT"/>"#;
    let sound = r#"<DataItems><DataItem id="c" type="EXECUTION" category="EVENT"/></DataItems>"#;
    for (content, expected) in [
        (
            format!(r#"{sound}<Path id="p"><DataItems>{items}</DataItems></Path>"#),
            &["unknown-element", "unknown-type", "category-mismatch"][..],
        ),
        (
            format!("{sound}<DataItems>{items}</DataItems>"),
            &["too-many", "unknown-type", "category-mismatch"],
        ),
        (
            format!("{sound}{items}"),
            &[
                "unknown-element",
                "unknown-type",
                "unknown-element",
                "category-mismatch",
            ],
        ),
    ] {
        assert_eq!(rules(&device_file("2.0", &content)), expected, "{content}");
    }
}

#[test]
fn a_wrong_category_does_not_hide_wrong_units() {
    let file = with_data_item("2.0", r#"type="LOAD" category="EVENT" units="VOLT""#);
    assert_eq!(rules(&file), ["category-mismatch", "units-mismatch"]);
}

#[test]
fn nothing_says_that_the_standard_allows_a_repeated_id() {
    let file =
        with_data_item("1.3", r#"type="EXECUTION" category="EVENT""#).replace("\"a\"", "\"mill\"");
    let by_xsd = mtconnect(&["validate", "-", "--profile", "xsd"], &file).out;
    let converted = mtconnect(&["convert", "-", "--release", "2.7"], &file).err;
    for output in [by_xsd, converted] {
        let about_id: Vec<&str> = output
            .lines()
            .filter(|line| line.contains("`mill`"))
            .collect();
        assert!(
            about_id.len() == 1 && !about_id[0].contains("the standard allows"),
            "{output}"
        );
    }
}

#[test]
fn the_help_on_a_type_or_its_units_is_safe_to_follow() {
    let other_quantity = "nothing converts these units to those of the type, so either the type or the units are wrong";
    let override_type = "the type for values in these units is `PATH_FEEDRATE_OVERRIDE`";
    for (attributes, expected) in [
        (
            r#"type="PATH_FEEDRATE" units="PERCENT" nativeUnits="PERCENT""#,
            override_type,
        ),
        (
            r#"type="PATH_FEEDRATE" units="MILLIMETER/SECOND" nativeUnits="PERCENT""#,
            override_type,
        ),
        (
            r#"type="POSITION" units="DEGREE""#,
            "the type for values in these units is `ANGLE`",
        ),
        (
            r#"type="POSITION" nativeUnits="RADIAN""#,
            "the type for values in these units is `ANGLE`",
        ),
        (
            r#"type="POSITION" units="INCH""#,
            r#"write `units="MILLIMETER" nativeUnits="INCH"`"#,
        ),
        (
            r#"type="x:GAP" units="INCH""#,
            r#"write `units="MILLIMETER" nativeUnits="INCH"`"#,
        ),
        (
            r#"type="PATH_POSITION" units="INCH""#,
            r#"write `units="MILLIMETER_3D" nativeUnits="INCH_3D"`"#,
        ),
        (
            r#"type="PATH_POSITION" units="MILLIMETER""#,
            r#"write `units="MILLIMETER_3D"`"#,
        ),
        (
            r#"type="PATH_FEEDRATE" subType="OVERRIDE""#,
            r#"write `units="PERCENT"`"#,
        ),
        (r#"type="TEMPERATURE" units="VOLT""#, other_quantity),
        (r#"type="TEMPERATURE" units="INCH""#, other_quantity),
        (
            r#"type="SPINDLE_SPEED" units="REVOLUTION/MINUTE""#,
            "its successor is `ROTARY_VELOCITY`",
        ),
        (
            r#"type="SPINDLE_SPEED" subType="OVERRIDE" units="PERCENT""#,
            "its successor is `ROTARY_VELOCITY_OVERRIDE`",
        ),
        (
            r#"type="AMPERAGE" units="AMPERE""#,
            "its successor is `AMPERAGE_AC` or `AMPERAGE_DC`",
        ),
    ] {
        let file = with_data_item("1.7", &format!(r#"category="SAMPLE" {attributes}"#));
        let found = findings(&file, &ReadOptions::new());
        let hints: Vec<&str> = found
            .iter()
            .filter_map(|finding| finding.hint.as_deref())
            .collect();
        assert_eq!(hints, [expected], "{attributes}");
    }
}
