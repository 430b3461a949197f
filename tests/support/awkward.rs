//! Documents of shapes whose cost could grow faster than their size.

const COMMON: &str = r#"timestamp="2026-04-02T05:00:00Z" deviceUuid="mill-1""#;

/// A shape, with the command that it is hard for.
pub struct Awkward {
    pub title: &'static str,
    pub arguments: &'static [&'static str],
    /// The size at which a cost of the wrong order is plain to see.
    pub size: usize,
    pub exit_status: i32,
    assets: fn(usize) -> String,
}

const TO_JSON: &[&str] = &["convert", "--to", "json-v2"];

pub const SHAPES: [Awkward; 6] = [
    Awkward {
        title: "a long id with as many findings",
        arguments: &["validate"],
        size: 100_000,
        exit_status: 1,
        assets: long_id,
    },
    Awkward {
        title: "a long namespace with as many elements",
        arguments: TO_JSON,
        size: 350_000,
        exit_status: 1,
        assets: long_namespace,
    },
    Awkward {
        title: "assets that are each of another type",
        arguments: TO_JSON,
        size: 100_000,
        exit_status: 0,
        assets: many_types,
    },
    Awkward {
        title: "an archetype's items, and as many tools",
        arguments: &["show"],
        size: 30_000,
        exit_status: 0,
        assets: big_archetype,
    },
    Awkward {
        title: "the same, where each tool has an item over them all",
        arguments: &["show"],
        size: 30_000,
        exit_status: 0,
        assets: spanning_items,
    },
    Awkward {
        title: "levels of raw content around 200,000 elements",
        arguments: TO_JSON,
        size: 240,
        exit_status: 0,
        assets: deep_raw,
    },
];

impl Awkward {
    pub fn text(&self, size: usize) -> String {
        let times =
            r#"creationTime="2026-04-02T06:00:00Z" deviceModelChangeTime="2026-04-01T06:00:00Z""#;
        let header = format!(
            r#"<Header version="2.7" instanceId="1" sender="cell-3" {times} assetBufferSize="1" assetCount="1"/>"#
        );
        let assets = (self.assets)(size);
        format!(
            r#"<MTConnectAssets xmlns="urn:mtconnect.org:MTConnectAssets:2.7">{header}<Assets>{assets}</Assets></MTConnectAssets>"#
        )
    }
}

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

fn tool(attributes: &str, before: &str, inside: &str) -> String {
    let status = "<CutterStatus><Status>USED</Status></CutterStatus>";
    let life_cycle = format!("<CuttingToolLifeCycle>{status}{inside}</CuttingToolLifeCycle>");
    format!(r#"<CuttingTool toolId="D8" {attributes} {COMMON}>{before}{life_cycle}</CuttingTool>"#)
}

fn long_id(size: usize) -> String {
    tool(
        &format!(r#"assetId="{}""#, "8".repeat(size)),
        "",
        &"<Odd/>".repeat(size),
    )
}

fn long_namespace(size: usize) -> String {
    tool(
        &format!(r#"assetId="D8.1" xmlns:v="urn:{}""#, "v".repeat(size)),
        "",
        &"<v:e/>".repeat(size),
    )
}

fn many_types(size: usize) -> String {
    each(size, |number| {
        format!(r#"<Type{number:07} assetId="{number}" {COMMON}/>"#)
    })
}

fn items(count: usize, items: &str) -> String {
    format!(r#"<CuttingItems count="{count}">{items}</CuttingItems>"#)
}

/// An archetype with `size` items, and as many tools with `inside` in their life cycle.
fn with_archetype(size: usize, inside: &str) -> String {
    let item = |index: usize| {
        format!(
            r#"<CuttingItem indices="{index}"><Measurements><CuttingDiameter nominal="{index}"/></Measurements></CuttingItem>"#
        )
    };
    let life_cycle = format!(
        "<CuttingToolLifeCycle>{}</CuttingToolLifeCycle>",
        items(size, &each(size, item))
    );
    let reference = "<CuttingToolArchetypeReference>D8</CuttingToolArchetypeReference>";
    let tools = each(size, |number| {
        tool(&format!(r#"assetId="D8.{number}""#), reference, inside)
    });
    format!(
        r#"<CuttingToolArchetype assetId="D8" {COMMON}>{life_cycle}</CuttingToolArchetype>{tools}"#
    )
}

fn big_archetype(size: usize) -> String {
    with_archetype(size, "")
}

fn spanning_items(size: usize) -> String {
    with_archetype(
        size,
        &items(1, &format!(r#"<CuttingItem indices="1-{size}"/>"#)),
    )
}

fn deep_raw(levels: usize) -> String {
    // At each level, one name comes both before and after the others, so JSON cannot group them.
    let content = [
        "<v:p><v:x/><v:y/>".repeat(levels),
        "<v:n>1</v:n>".repeat(200_000),
        "<v:x/></v:p>".repeat(levels),
    ];
    tool(r#"assetId="D8.1" xmlns:v="urn:v""#, "", &content.concat())
}
