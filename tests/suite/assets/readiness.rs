//! Readiness fails closed, and raises no false alarm.

use fastrand::Rng;
use mtconnect_assets::*;

use crate::common::tree::Tree;
use crate::common::{FORMATS, asset, read, tool, tool_with, write};

pub fn reasons(tool: &CuttingTool) -> Vec<String> {
    tool.obstacles().iter().map(Obstacle::to_string).collect()
}

pub fn item(indices: &str, content: &str) -> String {
    format!("<CuttingItem indices='{indices}'>{content}</CuttingItem>")
}

pub fn items(items: &str) -> String {
    format!(
        "<CuttingItems count='{}'>{items}</CuttingItems>",
        items.matches("<CuttingItem ").count()
    )
}

pub fn sizes(measurements: &str) -> String {
    format!("<Measurements>{measurements}</Measurements>")
}

fn status(status: &str) -> String {
    format!("<CutterStatus><Status>{status}</Status></CutterStatus>")
}

#[test]
fn readiness_names_each_obstacle() {
    assert!(tool("<ToolLife type='MINUTES' countDirection='UP' limit='0'>160</ToolLife><ToolLife type='WEAR' countDirection='UP' warning='1' limit='3'>2</ToolLife>").is_ready());
    let mut worn = tool(&format!(
        "<ToolLife type='WEAR' countDirection='UP' limit='1'>1</ToolLife><Location type='EXPIRED_POT'>2</Location>{}{}",
        sizes("<Weight minimum='5'>4</Weight>"),
        items(&item("1-2", &status("BROKEN")))
    ));
    worn.removed = Some(true);
    assert_eq!(
        reasons(&worn),
        [
            "removed",
            "WEAR life over",
            "Weight under minimum",
            "in EXPIRED_POT",
            "item 1-2: BROKEN"
        ]
    );
    assert_eq!(reasons(&CuttingTool::new("T")), ["no status"]);
    let is_blocking = |status: &&CutterStatus| {
        !asset(&tool_with("").replace("USED", status.as_str()))
            .as_cutting_tool()
            .unwrap()
            .is_ready()
    };
    let blocking: Vec<_> = CutterStatus::ALL
        .iter()
        .filter(is_blocking)
        .map(|status| status.as_str())
        .collect();
    assert_eq!(
        blocking,
        [
            "UNAVAILABLE",
            "EXPIRED",
            "BROKEN",
            "NOT_REGISTERED",
            "UNKNOWN",
            "TAGGED_OUT"
        ]
    );
}

#[test]
fn what_bears_on_cutting_and_is_unreadable_is_an_obstacle_in_every_format() {
    let minutes = |attributes: &str, value: &str| {
        tool_with(&format!(
            "<ToolLife type='MINUTES' {attributes}>{value}</ToolLife>"
        ))
    };
    let length = |attributes: &str, value: &str| {
        tool_with(&sizes(&format!(
            "<ShankLength {attributes}>{value}</ShankLength>"
        )))
    };
    for (xml, expected) in [
        (
            tool_with("").replace("USED", "USED</Status><Status>Worn"),
            "unreadable status",
        ),
        (
            tool_with("").replace("</Status>", "</Status><status>BROKEN</status>"),
            "unreadable status",
        ),
        (
            tool_with("").replace("</Status>", "</Status>BROKEN"),
            "unreadable status",
        ),
        (tool_with(&status("BROKEN")), "unreadable status"),
        (tool_with("<Status>BROKEN</Status>"), "unreadable status"),
        (
            tool_with("").replace("toolId", "removed='yes' toolId"),
            "unreadable removal flag",
        ),
        (
            tool_with("").replace("toolId", "Removed='true' toolId"),
            "unreadable removal flag",
        ),
        (
            tool_with("</CuttingToolLifeCycle><CuttingToolLifeCycle>"),
            "unreadable life cycle",
        ),
        (
            minutes("countDirection='UP' limit='90'", "95,5"),
            "unreadable life",
        ),
        (
            minutes("countDirection='UP' limit='90'", ""),
            "unreadable life",
        ),
        (
            minutes("countDirection='UP' limit='NaN'", "95"),
            "unreadable life",
        ),
        (
            minutes("countDirection='UP' limit='90 min'", "95"),
            "unreadable life",
        ),
        (
            minutes("countDirection='UP' Limit='90'", "95"),
            "unreadable life",
        ),
        (minutes("limit='90'", "95"), "unreadable life"),
        (
            tool_with("<Toollife limit='90'>95</Toollife>"),
            "unreadable life",
        ),
        (length("maximum='41'", "NaN"), "unreadable measurement"),
        (length("maximum='41,0'", "45"), "unreadable measurement"),
        (
            length("minimum='41' maximum='39'", "40"),
            "unreadable measurement",
        ),
        (length("units='hands'", "4"), "unreadable measurement"),
        (
            tool_with(&sizes("<ShankLenght>45</ShankLenght>")),
            "unreadable measurement",
        ),
        (
            tool_with(&sizes("<CornerRadius maximum='1'>2</CornerRadius>")),
            "unreadable measurement",
        ),
        (
            tool_with("<Location type='expired pot'>2</Location>"),
            "unreadable location",
        ),
        (
            tool_with(&items(&item("1;2", &status("BROKEN")))),
            "unreadable item",
        ),
        (
            tool_with(&format!("<Edges>{}</Edges>", item("1", &status("BROKEN")))),
            "unreadable item",
        ),
        (
            tool_with(&items(&item("3", &status("broken")))),
            "item 3: unreadable status",
        ),
    ] {
        for format in FORMATS {
            let document = read(write(&read(&xml), format));
            assert_eq!(
                reasons(document.cutting_tools().next().unwrap()),
                [expected],
                "{xml} as {format:?}"
            );
        }
    }
    let twice = r#"{"CuttingTool": {"removed": false, "removed": true, "CuttingToolLifeCycle": {"CutterStatus": [{"Status": "NEW"}]}}}"#;
    assert_eq!(
        reasons(asset(twice).as_cutting_tool().unwrap()),
        ["unreadable removal flag"]
    );
}

#[test]
fn what_does_not_bear_on_cutting_is_no_obstacle() {
    for content in [
        "<v:Status xmlns:v='urn:v'>BROKEN</v:Status><x:ToolLife>9</x:ToolLife>".to_owned(),
        "<Coolant>on</Coolant><Holder><Status>clamped</Status></Holder>".into(),
        "<ProcessSpindleSpeed maximum='fast'>1,5</ProcessSpindleSpeed><ReconditionCount>many</ReconditionCount>".into(),
        "<Location type='pot' positiveOverlap='?'>4</Location>".into(),
        sizes(
            "<v:Runout xmlns:v='urn:v' maximum='1'>2</v:Runout><Weight significantDigits='x' nativeUnits='oz'>1</Weight>",
        ),
        sizes("<ShankLength units='INCH' maximum='2'>2</ShankLength><Weight minimum='1'/>"),
        items(&item("1", &sizes("<ProtrudingLength maximum='9'>8</ProtrudingLength>")))
            .replace("count='1'", "count='one'"),
    ] {
        assert_eq!(reasons(&tool(&content)), [""; 0], "{content}");
    }
    let mut mended = asset(&tool_with("").replace("toolId", "removed='no' toolId"))
        .as_cutting_tool()
        .unwrap()
        .clone();
    mended.removed = Some(false);
    assert!(mended.is_ready());
}

/// Ways to write a value so that it is not of its type.
fn spoilt(value: &str, rng: &mut Rng) -> String {
    let has_letters = value.contains(char::is_alphabetic);
    match rng.u8(..9) {
        0 if value.contains('.') => value.replace('.', ","),
        1 if has_letters => value[..1].to_uppercase() + &value[1..].to_lowercase(),
        2 => format!("{value} mm"),
        3 => format!("{value};{value}"),
        4 => "NaN".into(),
        5 => "-INF".into(),
        6 => "UNAVAILABLE_".into(),
        7 => format!("{value}_"),
        _ => "?".into(),
    }
}

#[test]
fn spoiling_one_value_never_makes_a_tool_ready() {
    let archetype = "<CuttingToolArchetype assetId='A'><CuttingToolLifeCycle><ToolLife type='PART_COUNT' countDirection='UP' limit='500'/>
        <Measurements><ShankLength units='INCH' nominal='2' maximum='2.1'/></Measurements><CuttingItems count='4'>
        <CuttingItem indices='1-4'><Measurements><CornerRadius minimum='0.7'/></Measurements></CuttingItem></CuttingItems>
        </CuttingToolLifeCycle></CuttingToolArchetype>";
    let sound = "<CuttingTool toolId='T' removed='false'><CuttingToolArchetypeReference>A</CuttingToolArchetypeReference>
        <CuttingToolLifeCycle><CutterStatus><Status>USED</Status><Status>MEASURED</Status></CutterStatus>
        <ToolLife type='MINUTES' countDirection='UP' initial='0' warning='50' limit='60.5'>12.5</ToolLife>
        <ToolLife type='PART_COUNT' countDirection='UP'>410</ToolLife><Location type='POT'>3</Location>
        <Measurements><ShankLength units='MILLIMETER'>50.9</ShankLength><Weight nominal='40' minimum='39.5' maximum='41.5'>40.2</Weight></Measurements>
        <CuttingItems count='2'><CuttingItem indices='1-2'><CutterStatus><Status>NEW</Status></CutterStatus>
        <ItemLife type='WEAR' countDirection='DOWN' limit='0.1'>0.3</ItemLife><Measurements><CornerRadius maximum='0.9'>0.81</CornerRadius></Measurements>
        </CuttingItem></CuttingItems></CuttingToolLifeCycle></CuttingTool>";
    let faults = [
        ("'false'", "'true'"),
        ("MEASURED", "BROKEN"),
        ("12.5", "61.5"),
        ("410", "510"),
        ("'POT'", "'EXPIRED_POT'"),
        ("50.9", "53.9"),
        ("40.2", "39.2"),
        ("40.2", "42.2"),
        ("NEW", "EXPIRED"),
        (">0.3", ">0.05"),
        ("0.81", "0.61"),
        ("0.81", "0.91"),
    ];
    let whole = |tool: &str| {
        Tree::parse(&format!(
            "<MTConnectAssets><Assets>{archetype}{tool}</Assets></MTConnectAssets>"
        ))
    };
    let is_ready = |tree: &Tree, format: Format| {
        let document = read(write(&read(tree.to_xml()), format));
        let tool = document
            .cutting_tools()
            .next()
            .expect("the tool stays a tool");
        tool.resolve(document.archetype_of(tool).unwrap())
            .is_ready()
    };
    assert!(is_ready(&whole(sound), Format::Xml));
    let mut rng = Rng::with_seed(21);
    for (old, new) in faults {
        let faulty = whole(&sound.replace(old, new));
        assert!(!is_ready(&faulty, Format::Xml), "{new}");
        for place in faulty.places() {
            for value in 0..=faulty.clone().at(&place).attributes.len() {
                let mut tree = faulty.clone();
                let element = tree.at(&place);
                // With another id, it would be the tool of another archetype.
                if element.name.starts_with("CuttingToolArchetype") {
                    continue;
                }
                let text = element
                    .attributes
                    .get_mut(value)
                    .map_or(&mut element.text, |(_, text)| text);
                *text = spoilt(text, &mut rng);
                assert!(
                    !is_ready(&tree, *rng.choice(&FORMATS).unwrap()),
                    "{}",
                    tree.to_xml()
                );
            }
        }
    }
}
