//! Reading a tool maker's ISO 13399 data.

use mtconnect::assets::{ItemMeasurementKind, ToolMeasurementKind};
use mtconnect::iso13399::{self, Item, Property, PropertyValue, ToolData};
use mtconnect::{Error, Limits};
use serde_json::{Value as Json, json};

use crate::common::{fixture, shared, text};

pub fn maker(file: &str) -> String {
    text(fixture("tool-data").join(file))
}

fn read(text: &str) -> ToolData {
    iso13399::read(text.as_bytes()).unwrap()
}

/// The sizes of an item by their codes, for the tool and for its cutting item.
fn sizes(item: &Item) -> [Json; 2] {
    let of_tool = ToolMeasurementKind::ALL
        .iter()
        .map(|kind| kind.info())
        .collect::<Vec<_>>();
    let of_item = ItemMeasurementKind::ALL
        .iter()
        .map(|kind| kind.info())
        .collect();
    [of_tool, of_item].map(|infos| {
        infos
            .into_iter()
            .filter_map(|info| Some((info.code?, item.size(info)?.value)))
            .collect()
    })
}

/// A file with the `instances`, and a line for each of its other parts.
fn file(instances: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER; FILE_SCHEMA(('cutting_tool_schema_arm {{ 1 0 }}')); ENDSEC;\nDATA;\n{instances}\nENDSEC;\nEND-ISO-10303-21;"
    )
}

#[test]
fn an_item_has_its_properties_by_id_with_their_symbols_units_and_qualifiers() {
    let drill = read(&maker("drill.p21")).items.remove(0);
    assert_eq!(
        drill.description.as_deref(),
        Some("Borer® drill, the maker's best")
    );
    assert_eq!(
        (drill.grade.as_deref(), drill.owner.as_deref()),
        (Some("K10"), Some("Example Tools, Ltd"))
    );
    let brief = |property: &Property| {
        let qualifiers: Vec<_> = property
            .qualifiers
            .iter()
            .map(|qualifier| qualifier.value.as_str())
            .collect();
        json!([
            property.id,
            property.symbol,
            property.value.as_number(),
            property.unit,
            qualifiers
        ])
    };
    assert_eq!(
        brief(&drill.properties[1]),
        json!(["71D084653E57F", "DC", 8.5, "mm", ["2"]])
    );
    assert_eq!(
        brief(&drill.properties[10]),
        json!(["EX:REGRINDS", "REGRINDS", 3.0, null, []])
    );
}

#[test]
fn sizes_are_taken_by_id_at_the_right_end_and_in_the_units_of_mtconnect() {
    // The drill's OAL has the name of another property. Its DC is the greatest of two steps, and its LUX and DMM are fallbacks.
    let drill = read(&maker("drill.p21"));
    assert_eq!(
        sizes(&drill.items[0]),
        [
            json!({"DC": 8.5, "OAL": 89.0, "LUX": 40.0, "DMM": 10.0, "WT": 50.0}),
            json!({"SIG": 118.0})
        ]
    );
    // The mill's APMX has no unit, its DCON is no shank, and its two values of LF disagree.
    let mill = read(&maker("face-mill.p21"));
    assert_eq!(
        sizes(&mill.items[0]),
        [
            json!({"DC": 63.5, "APMX": 9.525, "WT": 907.18474}),
            json!({"IC": 12.7, "HF": 0.0})
        ]
    );
    assert_eq!(
        sizes(&read(&maker("insert.p21")).items[0]),
        [json!({}), json!({"RE": 0.8, "WT": 4.0})]
    );
    let in_furlongs = read(&maker("drill.p21").replace("'mm'", "'furlong'"));
    assert_eq!(sizes(&in_furlongs.items[0])[0], json!({"WT": 50.0}));
}

#[test]
fn an_assembly_has_its_parts_and_they_keep_their_sizes() {
    let data = read(&maker("assembly.ctf"));
    assert_eq!(
        (data.products().count(), &data.items[0].parts[..]),
        (1, &[1, 2][..])
    );
    assert_eq!(data.items[1].id, data.items[2].id);
    assert_eq!(
        sizes(&data.items[1]),
        [
            json!({"DC": 12.0, "LF": 83.0, "DMM": 12.0, "WT": 100.0}),
            json!({"RE": 0.5})
        ]
    );
    assert_eq!(sizes(&data.items[2]), [json!({"LF": 90.0}), json!({})]);
}

#[test]
fn the_xml_form_has_ranges_limits_physical_items_and_absent_values() {
    let data = read(&maker("chuck.xml"));
    let values: Vec<_> = data.items[0]
        .properties
        .iter()
        .map(|property| property.value.clone())
        .collect();
    let expected = [
        PropertyValue::Number("70".into()),
        PropertyValue::Range("3".into(), "20".into()),
        PropertyValue::Limit("120".into()),
        PropertyValue::Absent,
    ];
    assert_eq!(values, expected);
    assert!(data.items[1].is_physical && data.products().count() == 1);
    assert_eq!(sizes(&data.items[0])[0], json!({"LF": 70.0}));
}

#[test]
fn all_that_part_21_allows_is_read() {
    let instances = "#01=ITEM(LABEL('x'),/* id */'long\n id',$);#2=item_version(#1,*,'');
        #3=(ASSEMBLY_DEFINITION('kind') ITEM_DEFINITION(#2,(),'',$));
        #4=(NUMERICAL_VALUE(+1.5E1) PROPERTY_VALUE('width') VALUE_WITH_UNIT($,#5) !MINE(\"0FF\",.T.,(((-2.))),#PI,#9));#5=UNIT('mm');
        ENDSEC; DATA('second',('CUTTING_TOOL_SCHEMA_ARM'));
        #6=PROPERTY_VALUE_REPRESENTATION($,$,$,#4,$);#7=PROPERTY_VALUE_ASSOCIATION($,#3,#6,$,$);";
    let text = file(instances).replacen(
        "DATA;",
        "ANCHOR; <top>=#1; ENDSEC; REFERENCE; #9=<other.p21#a>; ENDSEC; DATA;",
        1,
    );
    let item = read(&text).items.remove(0);
    let width = &item.properties[0];
    assert_eq!(
        json!([
            item.id,
            item.description,
            width.name,
            width.value.as_number(),
            width.unit
        ]),
        json!(["long id", "x", "width", 15.0, "mm"])
    );
}

#[test]
fn a_file_is_read_alike_however_it_was_saved() {
    let text = maker("drill.p21").replace(r"\X\AE", "®");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let latin: Vec<u8> = text.chars().map(|character| character as u8).collect();
    for saved in [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into_bytes(),
        latin,
    ] {
        assert_eq!(
            iso13399::read(&saved[..]).unwrap(),
            read(&maker("drill.p21"))
        );
        assert_eq!(
            mtconnect::Kind::of(&saved[..]).unwrap().0,
            mtconnect::Kind::ToolData
        );
    }
}

fn fault(text: &str, limits: &Limits) -> String {
    match iso13399::read_with(text.as_bytes(), limits) {
        Err(Error::Input(finding)) => format!(
            "{} {} {}",
            finding.position.map_or(0, |position| position.line),
            finding.rule,
            finding.message
        ),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_faulty_file_gets_an_error_with_its_line_and_its_cause() {
    let own_part = "#1=ITEM($,'a',$);#2=ITEM_VERSION(#1,$,'');#3=ITEM_DEFINITION(#2);\n#4=ITEM_INSTANCE(#3);#5=ASSEMBLY_ASSOCIATION($,#4,#3);";
    for (text, expected) in [
        (
            file("").replace("cutting_tool_schema_arm", "AUTOMOTIVE_DESIGN"),
            "2 wrong-document this STEP file has the schema `AUTOMOTIVE_DESIGN",
        ),
        (
            file("#1=A();\n#2=A(#3);"),
            "5 malformed `#3` is referred to, and the file does not define it",
        ),
        (
            file("#1=A();\n#1=A();"),
            "5 malformed `#1` is defined twice",
        ),
        (
            file("#1=A((#2));#2=A(#1);"),
            "4 malformed the references of `#1` are circular",
        ),
        (file(own_part), "4 malformed the assembly `#1` is circular"),
        (
            file(&format!("#1=A{};", "(".repeat(100_000))),
            "4 limit-exceeded the lists are nested more deeply than the limit of 256",
        ),
        (
            file("#1=A('open);"),
            "4 malformed the file ends inside this string",
        ),
        (
            file("/* open"),
            "4 malformed the file ends inside this comment",
        ),
        (
            file(r"#1=A('\X\G');"),
            "4 malformed in this string, `\\X\\` needs two",
        ),
        (
            file("#1=A(1 2);"),
            "4 malformed `,` or `)` should come here, and not `2`",
        ),
        (file("#1=A(1-2);"), "4 malformed `1-2` is no number"),
        (
            maker("chuck.xml").replace(r#"<Unit id="mm""#, r#"<Unit id="cm""#),
            "18 malformed `mm` is referred to",
        ),
        (
            "<Tools/>".to_owned(),
            "1 wrong-document the root is `Tools`",
        ),
    ] {
        let message = fault(&text, &Limits::new());
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    for whole in [maker("insert.p21"), maker("chuck.xml")] {
        for length in 0..whole.trim_end().len() - 1 {
            assert!(
                iso13399::read(&whole.as_bytes()[..length]).is_err(),
                "{length}"
            );
        }
    }
}

#[test]
fn a_long_chain_is_read_and_a_text_that_is_shared_too_often_is_refused() {
    let chain: String = (1..50_000)
        .map(|number| format!("#{number}=A(#{});", number + 1))
        .collect();
    assert_eq!(read(&file(&(chain + "#50000=A();"))).items, []);

    let items: String = (2..100)
        .map(|number| format!("#{number}=ITEM(#1,'',$);"))
        .collect();
    let shared_text = file(&format!(
        "#1=STRING_WITH_LANGUAGE('{}',$);{items}",
        "x".repeat(1000)
    ));
    assert!(
        fault(&shared_text, &Limits::new().asset_bytes(10_000))
            .contains("limit-exceeded the items repeat their texts")
    );
    assert!(
        fault(&shared_text, &Limits::new().asset_bytes(100))
            .contains("limit-exceeded the file is past the limit of 100 bytes")
    );
}

/// Leaves out the fields without a value, as the independent reader does.
fn without_nulls(mut object: Json) -> Json {
    object
        .as_object_mut()
        .unwrap()
        .retain(|_, value| !value.is_null() && *value != json!({}));
    object
}

fn as_expected(property: &Property) -> Json {
    let place = |qualifier: &Property| {
        (
            qualifier.name.clone().or(qualifier.id.clone()).unwrap(),
            qualifier.value.as_str().map(str::to_owned),
        )
    };
    let places: Json = property.qualifiers.iter().map(place).collect();
    let mut fields =
        json!({"id": property.id, "name": property.name, "unit": property.unit, "where": places});
    match &property.value {
        PropertyValue::Number(text) => fields["value"] = json!(text),
        PropertyValue::Text(text) => fields["text"] = json!(text),
        PropertyValue::Range(lower, upper) => fields["range"] = json!([lower, upper]),
        PropertyValue::Limit(text) => fields["limit"] = json!(text),
        _ => {}
    }
    without_nulls(fields)
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn real_files_give_the_values_of_an_independent_reader() {
    let folder = shared("content/iso13399");
    let expected: Json = serde_json::from_str(&text(folder.join("expected.json"))).unwrap();
    let sorted = |all: Vec<Json>| {
        let mut texts: Vec<String> = all.iter().map(Json::to_string).collect();
        texts.sort();
        texts
    };
    for (name, file) in expected.as_object().unwrap() {
        let data = iso13399::read(std::fs::File::open(folder.join(name)).unwrap()).unwrap();
        let theirs = file["items"].as_array().unwrap();
        assert_eq!(data.items.len(), theirs.len(), "{name}");
        for (ours, theirs) in data.items.iter().zip(theirs) {
            let list = |field: &str| sorted(theirs[field].as_array().cloned().unwrap_or_default());
            // The independent reader has not looked for owners in the XML form.
            let owner = if name.ends_with(".xml") {
                &None
            } else {
                &ours.owner
            };
            let texts = json!([
                ours.id,
                ours.name,
                ours.description,
                owner,
                ours.grade,
                ours.is_physical
            ]);
            assert_eq!(
                texts,
                json!([
                    theirs["id"],
                    theirs["name"],
                    theirs["description"],
                    theirs["owner"],
                    theirs["grade"],
                    theirs["physical"] == true
                ]),
                "{name}"
            );
            assert_eq!(
                sorted(ours.kinds.iter().map(|kind| json!(kind)).collect()),
                list("kinds"),
                "{name}"
            );
            assert_eq!(
                sorted(
                    ours.parts
                        .iter()
                        .map(|part| json!(data.items[*part].id))
                        .collect()
                ),
                list("parts"),
                "{name}"
            );
            assert_eq!(
                sorted(ours.properties.iter().map(as_expected).collect()),
                list("properties"),
                "{name}"
            );

            let values = &theirs["mtconnect"];
            if values.is_object() {
                let numbers = |fields: &[&str]| -> Json {
                    let entries = fields
                        .iter()
                        .filter_map(|field| values[field].as_object())
                        .flatten();
                    entries
                        .map(|(code, number)| (code, number.as_f64()))
                        .collect()
                };
                assert_eq!(
                    sizes(ours),
                    [numbers(&["tool", "tool_by_fallback"]), numbers(&["item"])],
                    "{name}"
                );
                assert_eq!(
                    ours.connection_code().map(|code| code.value),
                    values["CCMS"].as_str(),
                    "{name}"
                );
                assert_eq!(
                    ours.greatest_speed().map(|speed| speed.value),
                    values["max_rpm"].as_f64(),
                    "{name}"
                );
                assert_eq!(
                    ours.insert_count().map(|count| u64::from(count.value)),
                    values["insert_count"].as_u64(),
                    "{name}"
                );
            }
        }
    }
    assert!(
        fault(&text(folder.join("not-13399-ap242.stp")), &Limits::new()).contains("wrong-document")
    );
}
