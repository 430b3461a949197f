//! Each fix: what it writes, when it needs `all`, and when it is not made.

use mtconnect::{AnyDocument, FixOptions, ReadOptions};

use super::device_file::{device_file, with_data_item};
use crate::common::any_document::findings;
use crate::common::{snapshot, tool_with};

fn fixed(text: &str, all: bool) -> String {
    AnyDocument::fix(text.as_bytes(), &FixOptions::new().all(all))
        .unwrap()
        .after
}

#[track_caller]
fn assert_fixed_by_default(broken: &str, sound: &str) {
    assert_eq!(fixed(broken, false), sound);
    assert_eq!(fixed(broken, true), sound);
}

#[track_caller]
fn assert_fixed_only_by_all(broken: &str, sound: &str) {
    assert_eq!(fixed(broken, false), broken);
    assert_eq!(fixed(broken, true), sound);
}

#[test]
fn units_and_spellings_are_fixed_by_default() {
    for (ty, broken, sound) in [
        ("TEMPERATURE", "units='celsius'", "units='CELSIUS'"),
        ("TEMPERATURE", "units='CELCIUS'", "units='CELSIUS'"),
        ("TEMPERATURE", "unit='CELSIUS'", "units='CELSIUS'"),
        ("TEMPERATURE", "name='t'", "name='t' units='CELSIUS'"),
        (
            "TEMPERATURE",
            "units='' compositionId=''",
            "units=\"CELSIUS\"",
        ),
        (
            "TEMPERATURE",
            "units='' nativeUnits='KELVIN'",
            "units='CELSIUS' nativeUnits='KELVIN'",
        ),
        (
            "ROTARY_VELOCITY",
            "units='rpm' subtype='actual'",
            "units='REVOLUTION/MINUTE' subType='ACTUAL'",
        ),
        (
            "ANGLE",
            "units='DEGREES' statistic='Average'",
            "units='DEGREE' statistic='AVERAGE'",
        ),
        (
            "POSITION",
            "units='inches'",
            "units='MILLIMETER' nativeUnits='INCH'",
        ),
        (
            "POSITION",
            "nativeUnits='INCH'",
            "nativeUnits='INCH' units='MILLIMETER'",
        ),
        (
            "PATH_FEEDRATE",
            "subType='override'",
            "subType='OVERRIDE' units='PERCENT'",
        ),
        (
            "POSITION",
            "Units='INCH'",
            "units='MILLIMETER' nativeUnits='INCH'",
        ),
        (
            "PATH_POSITION",
            "units='MILLIMETER'",
            "units='MILLIMETER_3D'",
        ),
        (
            "PATH_FEEDRATE",
            "subType='OVERRIDE'",
            "subType='OVERRIDE' units='PERCENT'",
        ),
    ] {
        let file = |attributes: &str| {
            with_data_item(
                "2.0",
                &format!(r#"type="{ty}" category="SAMPLE" {attributes}"#),
            )
        };
        assert_fixed_by_default(&file(broken), &file(sound));
    }
}

#[test]
fn a_type_or_a_category_is_changed_only_by_all() {
    for (release, broken, sound) in [
        (
            "2.0",
            "type='execution' category='EVENT'",
            "type='EXECUTION' category='EVENT'",
        ),
        (
            "2.0",
            "type='EXECUTON' category='SAMPLE'",
            "type='EXECUTION' category='EVENT'",
        ),
        (
            "2.0",
            "Type='EXECUTION' category='event'",
            "type='EXECUTION' category='EVENT'",
        ),
        (
            "2.0",
            "type='MIST LEVEL' category='EVENT'",
            "type='x:MIST_LEVEL' category='EVENT'",
        ),
        (
            "2.0",
            "type='X_POSITION' category='EVENT'",
            "type='x:X_POSITION' category='EVENT'",
        ),
        (
            "2.0",
            "type='x:RAM' category='SAMPLE' units='BYTES'",
            "type='x:RAM' category='SAMPLE' units='x:BYTES'",
        ),
        (
            "2.0",
            "type='LOAD' category='EVENT'",
            "type='LOAD' category='SAMPLE' units='PERCENT'",
        ),
        (
            "2.0",
            "type='LEVEL' category='CONDITION'",
            "type='FILL_LEVEL' category='CONDITION'",
        ),
        (
            "2.0",
            "type='AMPERAGE' subType='DIRECT' category='SAMPLE' units='AMPERE'",
            "type='AMPERAGE_DC' category='SAMPLE' units='AMPERE'",
        ),
        (
            "2.0",
            "type='SPINDLE_SPEED' subType='OVERRIDE' category='SAMPLE' units='PERCENT'",
            "type='ROTARY_VELOCITY_OVERRIDE' category='EVENT' units='PERCENT'",
        ),
        (
            "1.2",
            "type='SPINDLE_SPEED' subType='OVERRIDE' category='SAMPLE' units='PERCENT'",
            "type='ROTARY_VELOCITY' subType='OVERRIDE' category='SAMPLE' units='PERCENT'",
        ),
        (
            "1.3",
            "type='PATH_FEEDRATE' category='SAMPLE' units='PERCENT'",
            "type='PATH_FEEDRATE_OVERRIDE' category='EVENT' units='PERCENT'",
        ),
        (
            "1.1",
            "type='PATH_FEEDRATE' category='SAMPLE' units='PERCENT'",
            "type='PATH_FEEDRATE' category='SAMPLE' units='PERCENT' subType='OVERRIDE'",
        ),
        (
            "2.0",
            "type='POSITION' category='SAMPLE' nativeUnits='RADIAN'",
            "type='ANGLE' category='SAMPLE' nativeUnits='RADIAN' units='DEGREE'",
        ),
    ] {
        assert_fixed_only_by_all(
            &with_data_item(release, broken),
            &with_data_item(release, sound),
        );
    }
}

#[test]
fn what_has_two_readings_is_left() {
    for attributes in [
        "type='LINE' category='EVENT'",
        "type='AMPERAGE' category='SAMPLE' units='AMPERE'",
        "type='TEMPERATURE' category='SAMPLE' units='VOLT'",
        "type='TEMPERATURE' category='SAMPLE' units='INCH'",
        "type='POSITION' category='SAMPLE' units='MILLIMETER' nativeUnits='DEGREE'",
        "type='POSITION' category='SAMPLE' units='DEGREE' nativeUnits='MILLIMETER'",
        "type='POSITION' category='SAMPLE' units='MILLIMETER' unit='INCH'",
        "type='POSITION' category='SAMPLE' uom='INCH'",
        "type='' category='EVENT'",
    ] {
        let file = with_data_item("2.0", attributes);
        assert_ne!(findings(&file, &ReadOptions::new()), []);
        assert_eq!(fixed(&file, true), file);
    }
}

#[test]
fn a_fix_that_would_add_an_error_is_not_made_and_the_others_are() {
    // An event cannot be a time series.
    let stuck = "<DataItem id='a' type='PART_COUNT' category='SAMPLE' representation='TIME_SERIES' units='COUNT'/>";
    let file = |category: &str| {
        let other = format!("<DataItem id='b' type='EXECUTION' category='{category}'/>");
        device_file("2.0", &format!("<DataItems>{stuck}{other}</DataItems>"))
    };
    assert_fixed_only_by_all(&file("SAMPLE"), &file("EVENT"));
}

#[test]
fn a_lost_component_is_not_restored_if_the_agent_would_then_stop() {
    let list = |attributes: &str| format!("<DataItems><DataItem {attributes}/></DataItems>");
    let (item, renamed) = (
        "id='a' type='BLOCK' category='EVENT'",
        "id='a_2' type='BLOCK' category='EVENT' name='a'",
    );
    assert_fixed_only_by_all(
        &device_file(
            "2.0",
            &format!("{}<Path id='p'>{}</Path>", list(item), list(item)),
        ),
        &device_file(
            "2.0",
            &format!(
                "{}<Components><Path id='p'>{}</Path></Components>",
                list(item),
                list(renamed)
            ),
        ),
    );
}

#[test]
fn the_release_is_raised_just_far_enough_with_its_schema_location() {
    let file = |release: &str| {
        let namespace = format!("urn:mtconnect.org:MTConnectDevices:{release}");
        let more = format!(
            "<MTConnectDevices xmlns:m='{namespace}' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' \
             xsi:schemaLocation='{namespace} MTConnectDevices_{release}.xsd urn:v:1.1 v_1.1.xsd'"
        );
        with_data_item(
            release,
            "type='USER' category='EVENT' representation='VALUE'",
        )
        .replace("<MTConnectDevices", &more)
    };
    assert_fixed_only_by_all(&file("1.1"), &file("1.4"));
}

#[test]
fn ids_are_supplied_and_references_follow_within_their_device() {
    let device = |name: &str, [path, motor, item]: [&str; 3], more: &str| {
        format!(
            "<Device id='{name}' name='{name}' uuid='{name}'><References><ComponentRef idRef='{path}'/><DataItemRef idRef='{item}'/></References>\
             <Components><Path id='{path}'><DataItems><DataItem id='{item}' type='BLOCK' category='EVENT' compositionId='{motor}'{more}/></DataItems>\
             <Compositions><Composition id='{motor}' type='MOTOR'/></Compositions></Path></Components></Device>"
        )
    };
    let file = |second: String| {
        format!(
            "<MTConnectDevices><Devices>{}{second}</Devices></MTConnectDevices>",
            device("a", ["p", "m", "i"], "")
        )
    };
    let copied = file(device("b", ["p", "m", "i"], ""));
    assert_eq!(
        fixed(&copied, false),
        file(device("b", ["p_2", "m_2", "i"], ""))
    );
    assert_eq!(
        fixed(&copied, true),
        file(device("b", ["p_2", "m_2", "i_2"], " name='i'"))
    );

    let path = |id: &str| {
        device_file(
            "2.0",
            &format!("<Components><Path name='Path 1'{id}/></Components>"),
        )
    };
    assert_fixed_by_default(&path(""), &path(" id='path_1'"));
}

#[test]
fn a_component_gives_way_to_a_data_item_with_its_id() {
    let file = |id: &str| {
        let item = "<DataItem id='door' type='DOOR_STATE' category='EVENT'/>";
        let references = format!(
            "<References><ComponentRef idRef='{id}'/><DataItemRef idRef='door'/></References>"
        );
        device_file(
            "2.0",
            &format!(
                "{references}<Components><Door id='{id}'><DataItems>{item}</DataItems></Door></Components>"
            ),
        )
    };
    assert_fixed_by_default(&file("door"), &file("door_2"));
}

#[test]
fn an_id_stays_repeated_if_a_reference_could_mean_either() {
    let file = device_file(
        "2.0",
        "<References><ComponentRef idRef='p'/></References><Components><Path id='p'/><Path id='p'/></Components>",
    );
    assert_eq!(fixed(&file, true), file);
}

#[test]
fn what_stops_the_agents_parser_is_fixed_and_a_bad_header_value_is_removed() {
    let sound = with_data_item("2.0", "type='BLOCK' category='EVENT'")
        .replace("<MTConnectDevices", "<?xml version='1.0' encoding='UTF-8'?><MTConnectDevices xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'")
        .replace("<Devices>", "<Header sender='s' creationTime='2026-03-01T08:00:00Z'/><Devices>");
    for broken in [
        format!("\r\n {sound}"),
        sound.replace("UTF-8", "utf-16"),
        sound.replace("http://", "http:://"),
        sound.replace("sender='s'", "sender='s'\n  instanceId='String'"),
        sound.replace("01T08", "01 08"),
    ] {
        assert_fixed_by_default(&broken, &sound);
    }
}

#[test]
fn stray_text_becomes_a_comment() {
    let file = |text: &str| {
        with_data_item("2.0", "type='BLOCK' category='EVENT'").replace(
            "/></DataItems>",
            &format!("> {text} </DataItem></DataItems>"),
        )
    };
    assert_fixed_only_by_all(
        &file("read ---%Q0 &amp;-"),
        &file("<!-- read - - -%Q0 &amp;- -->"),
    );
}

#[test]
fn moved_elements_take_their_comments_along_and_are_indented() {
    let broken = r#"<m:Device xmlns:m="urn:mtconnect.org:MTConnectDevices:2.0" id="d" name="Mill" uuid="u">
    <m:DataItem id="a" type="BLOCK" category="EVENT"/> <!-- before the list -->
    <m:DataItems>
        <m:DataItem id="b" type="BLOCK" category="EVENT"/>
        <m:Door id="door"/>
    </m:DataItems>
    <!-- about the path,
         on two lines -->
    <m:Path id="p"
            name="main">
        <m:Description>First line
        second line</m:Description>
        <m:DataItems/>
        <m:DataItem id="c" type="BLOCK" category="EVENT"/>
    </m:Path>
    <m:DataItems>
        <!-- in the second list -->
        <m:DataItem id="e" type="BLOCK" category="EVENT"/>
    </m:DataItems>
    <m:References>
        <!-- none yet -->
    </m:References>
</m:Device>
"#;
    let sound = fixed(broken, false);
    snapshot!("fix_moves", &sound);
    let in_other_style = |text: &str| text.replace('\n', "\r\n").replace("    ", "\t");
    assert_eq!(
        fixed(&in_other_style(broken), false),
        in_other_style(&sound)
    );
}

#[test]
fn two_lists_with_the_same_text_are_both_merged() {
    let list = "<DataItems><DataItem type='BLOCK' category='EVENT'/></DataItems>";
    let merged = fixed(&device_file("2.0", &list.repeat(3)), false);
    assert_eq!(
        (
            merged.matches("<DataItems>").count(),
            merged.matches("<DataItem ").count()
        ),
        (1, 3)
    );
}

#[test]
fn an_asset_is_fixed_only_where_the_edit_is_certain() {
    let sound = tool_with("<ToolLife type='MINUTES' countDirection='UP' limit='9'>1</ToolLife>");
    assert_fixed_by_default(
        &sound
            .replace("USED", "used")
            .replace("countDirection='UP'", "countdirection='Up'"),
        &sound,
    );
    assert_fixed_by_default(
        &sound
            .replace("ToolLife ", "Toollife ")
            .replace("/ToolLife", "/Toollife"),
        &sound,
    );
    let with_slip = sound.replace("MINUTES", "MINUTE");
    assert_eq!(fixed(&with_slip, true), with_slip);
}

#[test]
fn an_edit_far_into_a_long_document_is_at_its_place() {
    let tool = |number: usize| {
        tool_with("").replace("toolId", &format!("assetId='é{number}' toolId")) + "\n"
    };
    let sound = format!(
        "<MTConnectAssets><Assets>\n{}</Assets></MTConnectAssets>",
        (0..3000).map(tool).collect::<String>()
    );
    assert!(fixed(&sound.replace("USED", "Used"), false) == sound);
}

#[test]
fn a_finding_carries_its_edit_only_on_request() {
    let file = with_data_item("2.0", "type='LOAD' category='SAMPLE' units='percent'");
    assert_eq!(findings(&file, &ReadOptions::new())[0].fix, None);
    let fix = findings(&file, &ReadOptions::new().fixes(true))
        .remove(0)
        .fix
        .unwrap();
    assert_eq!(
        (fix.description.as_str(), fix.is_noticeable),
        ("write `PERCENT`", false)
    );
    assert_eq!(
        (
            &file[fix.edits[0].range.clone()],
            fix.edits[0].text.as_str()
        ),
        ("percent", "PERCENT")
    );
}
