//! Seeded properties: values survive every format, and no damage causes a panic.

use fastrand::Rng;
use mtconnect_assets::{
    Dialect, Document, Format, Profile, RELEASES, ReadOptions, Timestamp, WriteOptions,
};
use serde_json::{Value, json};

use crate::common::{FORMATS, every_asset, fixture, grouped, read, text, write};

const PIECES: &[&str] = &[
    "a", "7", "0.50", "Ø", "😀", "<", ">", "&", "&amp;", "\"", "'", "]]>", "\\", "|", "{", "x y",
    "x\ty", "x\ny", "x\r\ny", "<!--", "\u{85}", "true",
];

fn pointers(value: &Value, pointer: String, found: &mut Vec<String>) {
    match value {
        // The names of raw XML stay as they are.
        Value::Object(members) => members
            .iter()
            .filter(|(key, _)| {
                !(members.contains_key("namespace")
                    && ["name", "namespace", "attributes", "children"].contains(&key.as_str()))
            })
            .for_each(|(key, member)| pointers(member, format!("{pointer}/{key}"), found)),
        Value::Array(members) => {
            for (index, member) in members.iter().enumerate() {
                pointers(member, format!("{pointer}/{index}"), found);
            }
        }
        _ => {}
    }
    found.push(pointer);
}

fn vary(value: &Value, pointer: &str, rng: &mut Rng) -> Value {
    match value {
        _ if rng.u8(..6) == 0 => Value::Null,
        Value::Bool(truth) => json!(!truth),
        Value::Number(number) if number.is_f64() => {
            json!(if rng.bool() {
                f64::from_bits(rng.u64(..))
            } else {
                f64::from(rng.i32(..)) / 1000.0
            })
        }
        Value::Number(_) => json!(rng.i64(..) >> rng.u32(..64)),
        Value::String(text) if text.parse::<Timestamp>().is_ok() => {
            json!(Timestamp::from_unix(
                rng.i64(-1 << 35..1 << 37),
                rng.u32(..1_000_000_000) >> rng.u32(..31)
            ))
        }
        Value::String(_) if pointer.ends_with("indices") => {
            json!(format!("{},{}-{}", rng.u8(..), rng.u8(..), rng.u64(256..)))
        }
        Value::String(_) => json!(
            (0..rng.usize(1..5))
                .map(|_| *rng.choice(PIECES).unwrap())
                .collect::<String>()
        ),
        Value::Array(members)
            if !members.is_empty()
                && !pointer.ends_with("description")
                && !pointer.ends_with("/value") =>
        {
            (0..rng.usize(..4))
                .map(|_| rng.choice(members).unwrap().clone())
                .collect()
        }
        _ => value.clone(),
    }
}

/// One asset of the fixture with random parts changed, as far as its Rust type admits that.
fn arbitrary(index: usize, rng: &mut Rng) -> Document {
    let mut document = every_asset();
    let mut value = serde_json::to_value(&document.assets[index]).unwrap();
    for _ in 0..rng.usize(1..25) {
        let mut varied = value.clone();
        let mut found = Vec::new();
        pointers(&value, String::new(), &mut found);
        let pointer = rng.choice(found).unwrap();
        *varied.pointer_mut(&pointer).unwrap() =
            vary(value.pointer(&pointer).unwrap(), &pointer, rng);
        if serde_json::from_value::<mtconnect_assets::Asset>(varied.clone()).is_ok() {
            value = varied;
        }
    }
    document.assets = vec![serde_json::from_value(value).unwrap()];
    document.release = *rng.choice(RELEASES).unwrap();
    document
}

/// Returns the document with the counts that writing would fill in.
fn with_counts(mut document: Document) -> Document {
    for asset in &mut document.assets {
        let life_cycle = match asset {
            mtconnect_assets::Asset::CuttingTool(tool) => tool.life_cycle.as_mut(),
            mtconnect_assets::Asset::CuttingToolArchetype(archetype) => {
                archetype.life_cycle.as_mut()
            }
            _ => None,
        };
        if let Some(life_cycle) =
            life_cycle.filter(|life_cycle| !life_cycle.cutting_items.is_empty())
        {
            life_cycle
                .cutting_items_count
                .get_or_insert(life_cycle.cutting_items.len() as i64);
        }
    }
    document
}

#[test]
fn any_value_survives_xml_and_both_json_versions() {
    let mut rng = Rng::with_seed(11);
    for round in 0..450 {
        let document = arbitrary(round % 15, &mut rng);
        let expected = with_counts(document.clone());
        for format in FORMATS {
            let dialect = if rng.bool() {
                Dialect::Agent
            } else {
                Dialect::Xsd
            };
            let written = document
                .to_text(
                    &WriteOptions::new()
                        .format(format)
                        .dialect(dialect)
                        .one_line(rng.bool()),
                )
                .unwrap();
            let is_well_formed = if format == Format::Xml {
                roxmltree::Document::parse(&written).is_ok()
            } else {
                serde_json::from_str::<Value>(&written).is_ok()
            };
            let is_same = if format == Format::JsonV2 {
                grouped(&read(&written)) == grouped(&expected)
            } else {
                read(&written) == expected
            };
            assert!(
                is_well_formed && is_same,
                "round {round}:\n{written}\n{document:?}\n{:?}",
                read(&written)
            );
        }
    }
}

fn exercise(input: &[u8]) -> bool {
    mtconnect_assets::validate(
        input,
        &ReadOptions::new().profile(Profile::Xsd).excerpts(true),
    )
    .for_each(drop);
    let Ok(parsed) = mtconnect_assets::read_with(input, &ReadOptions::new().excerpts(true)) else {
        return false;
    };
    for written in FORMATS.iter().filter_map(|format| {
        parsed
            .value
            .to_text(&WriteOptions::new().format(*format))
            .ok()
    }) {
        assert_eq!(
            read(&written).assets.len(),
            parsed.value.assets.len(),
            "{written}"
        );
    }
    true
}

#[test]
fn truncated_and_altered_documents_cause_no_panic() {
    let mut rng = Rng::with_seed(12);
    let untidy = text(fixture("documents/untidy.xml"));
    let inputs = [
        write(&read(&untidy), Format::JsonV1),
        write(&every_asset(), Format::JsonV2),
        write(&every_asset(), Format::Xml),
        untidy,
    ];
    let mut readable = 0;
    for input in inputs
        .iter()
        .cycle()
        .take(600)
        .map(|input| input.trim_end().as_bytes())
    {
        assert!(
            !exercise(&input[..rng.usize(..input.len())]),
            "a truncated document was accepted"
        );
        let mut altered = input.to_vec();
        let at = rng.usize(..input.len() - 40);
        let from = rng.usize(..input.len() - 40);
        match rng.u8(..3) {
            0 => altered[at] = rng.u8(..),
            1 => {
                altered.drain(at..at + rng.usize(..40));
            }
            _ => {
                altered.splice(at..at, input[from..from + rng.usize(..40)].to_vec());
            }
        }
        readable += usize::from(exercise(&altered));
    }
    assert!(
        readable > 60,
        "only {readable} altered documents got past the scanner"
    );
}
