//! Files as people save them, and input that is not well-formed.

use mtconnect_assets::{Format, Profile};

use crate::common::{every_asset, findings, fixture, read, rule_ids, text, tool_with, write};

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The ways in which a text with a UTF-8 declaration may be saved.
pub fn as_saved(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let declaring = |encoding: &str| clean.replacen("UTF-8", encoding, 1);
    let latin1 = |text: String| text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    vec![
        ("a byte-order mark", format!("\u{feff}{clean}").into()),
        (
            "UTF-16 LE",
            utf16(
                &format!("\u{feff}{}", declaring("UTF-16")),
                u16::to_le_bytes,
            ),
        ),
        (
            "UTF-16 BE, declared UTF-8",
            utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes),
        ),
        (
            "UTF-16 with no mark",
            utf16(&declaring("UTF-16"), u16::to_le_bytes),
        ),
        ("UTF-8, declared UTF-16", declaring("utf-16").into()),
        ("Latin-1", latin1(declaring("ISO-8859-1"))),
        ("Windows-1252", latin1(declaring("windows-1252"))),
        ("blank lines first", format!("\n\n  {clean}").into()),
        ("CRLF", clean.replace('\n', "\r\n").into()),
        (
            "single quotes",
            clean.replace('\'', "&apos;").replace('"', "'").into(),
        ),
        (
            "a document type",
            clean
                .replacen("?>", "?><!DOCTYPE x SYSTEM 'never-fetched.dtd'>", 1)
                .into(),
        ),
    ]
}

#[test]
fn each_way_of_saving_gives_the_same_result() {
    let clean = text(fixture("documents/every-asset.xml"));
    let expected = (read(&clean), rule_ids(&findings(&clean, Profile::Standard)));
    let in_values = [
        clean
            .replace(">140.02<", ">140<!-- was 141 -->.02<")
            .replace("Ø63", "Ø<!-- c -->63"),
        clean
            .replace(">USED<", "><![CDATA[USED]]><")
            .replace("&amp; arbor", "<![CDATA[& arbor]]>")
            .replace(">62.5<", ">6<![CDATA[2]]>&#46;5<"),
        clean
            .replace(">USED<", ">\n  USED\n<")
            .replace("\"POT\"", "\" POT \"")
            .replace(">12<", "> 12\t<")
            .replace("Face mill", "\n Face mill")
            .replace("Acme,Orbit", "Acme, Orbit"),
    ];
    for (way, bytes) in as_saved(&clean)
        .into_iter()
        .chain(in_values.map(|text| ("inside values", text.into())))
    {
        assert_eq!(
            (read(&bytes), rule_ids(&findings(&bytes, Profile::Standard))),
            expected,
            "{way}"
        );
    }
    let json = write(&every_asset(), Format::JsonV1);
    for bytes in [
        format!("\u{feff}\r\n{json}").into(),
        utf16(&json, u16::to_le_bytes),
        json.replace('Ø', "\\u00d8").replace("\":", "\" :\t").into(),
    ] {
        assert_eq!(read(bytes), expected.0);
    }
    let euro = b"<?xml version='1.0' encoding='windows-1252'?><Pallet assetId='\x80'/>";
    assert_eq!(read(euro).assets[0].asset_id(), Some("€"));
}

#[test]
fn what_is_ambiguous_gets_its_cause() {
    let cases: [(Vec<u8>, &str); 8] = [
        (
            tool_with("<Measurements><Weight>1,5</Weight></Measurements>").into(),
            "decimal comma",
        ),
        (
            tool_with("<Measurements><Weight>1.200,5</Weight></Measurements>").into(),
            "thousands separator",
        ),
        (
            tool_with("<Measurements><Weight>15 g</Weight></Measurements>").into(),
            "without `g`",
        ),
        (
            tool_with("").replace("USED", "used").into(),
            "case matters: did you mean `USED`?",
        ),
        (
            b"<Pallet timestamp='01/03/2026 08:00'/>".into(),
            "local date format",
        ),
        (
            b"<Pallet timestamp='2026-03-01 08:00:00'/>".into(),
            "put a `T`",
        ),
        (
            b"<Pallet>\n<Type>\xd8 400</Type></Pallet>".into(),
            "2:7: error[malformed]: the byte 0xD8 is not valid UTF-8; if the file is in Latin-1",
        ),
        (
            b"<?xml version='1.0' encoding='klingon'?><Pallet/>".into(),
            "encoding `klingon` is not known",
        ),
    ];
    for (input, cause) in cases {
        let found = findings(input, Profile::Standard);
        assert!(
            found.len() == 1 && found[0].to_string().contains(cause),
            "{found:?}"
        );
    }
}

#[test]
fn what_is_not_well_formed_is_malformed() {
    let xml = [
        "",
        "<Pallet",
        "<Pallet>",
        "<Pallet/><Pallet/>",
        "<Pallet/>x",
        "<Pallet></pallet>",
        "<Pallet/></Pallet>",
        "<Pallet a/>",
        "<Pallet a=1/>",
        "<Pallet a='1'b='2'/>",
        "<Pallet a='1' a='2'/>",
        "<Pallet a='<'/>",
        "<Pallet a='&'/>",
        "<Pallet>&nbsp;</Pallet>",
        "<Pallet>&#0;</Pallet>",
        "<Pallet>&#1;</Pallet>",
        "<Pallet>\u{1}</Pallet>",
        "<Pallet>\u{ffff}</Pallet>",
        "<Pallet>]]></Pallet>",
        "<Pallet>1 < 2</Pallet>",
        "<Pallet><1a/></Pallet>",
        "<Pallet><a:b:c/></Pallet>",
        "<Pallet><!-- a -- b --></Pallet>",
        "<Pallet><![CDATA[</Pallet>",
        "<![CDATA[x]]><Pallet/>",
        "<Pallet><?xml version='1.0'?></Pallet>",
        "<Pallet><!DOCTYPE a></Pallet>",
        "<Pallet/ >",
        "<Pallet/><!--",
    ];
    for input in xml {
        assert!(roxmltree::Document::parse(input).is_err(), "{input}");
        assert_eq!(
            rule_ids(&findings(input, Profile::Standard)),
            ["malformed"],
            "{input}"
        );
    }
    for member in [
        "\"a\":1,",
        "\"a\" 1",
        "\"a\":01",
        "\"a\":1.",
        "\"a\":+1",
        "\"a\":tru",
        "a:1",
        "\"a\":\"\\x\"",
        "\"a\":\"\\ud800\"",
        "\"a\":\"\n\"",
        "\"A\":[1,]",
        "\"a\":1 \"b\":2",
        "}}{",
        ",",
    ] {
        let input = format!("{{\"Pallet\":{{{member}}}}}        ");
        assert!(
            serde_json::from_str::<serde_json::Value>(&input).is_err(),
            "{input}"
        );
        assert_eq!(
            rule_ids(&findings(&input, Profile::Standard)),
            ["malformed"],
            "{input}"
        );
    }
}

#[test]
fn what_the_rules_of_namespaces_forbid_is_malformed() {
    for input in [
        "<Pallet xmlns:a='urn:u' xmlns:b='urn:u' a:x='1' b:x='2'/>",
        "<MTConnectAssets xmlns:a='urn:u'><Assets><Pallet><Type xmlns:b='urn:u' a:x='' b:x=''/></Pallet></Assets></MTConnectAssets>",
        "<Pallet xmlns:a=''/>",
        "<Pallet xmlns:xml='urn:u'/>",
        "<Pallet xmlns:xmlns='urn:u'/>",
        "<Pallet xmlns:a='http://www.w3.org/XML/1998/namespace'/>",
        "<Pallet><xmlns:a/></Pallet>",
    ] {
        assert_eq!(
            rule_ids(&findings(input, Profile::Standard)).last(),
            Some(&"malformed"),
            "{input}"
        );
    }
    let distinct = "<Pallet xmlns:a='urn:u' xmlns:b='urn:w' a:x='1' b:x='2' xml:lang='de'><a:y a:x='1'/></Pallet>";
    assert_eq!(findings(distinct, Profile::Standard), []);
}

#[test]
fn near_json_is_refused_with_its_cause() {
    for (member, cause) in [
        ("\"PalletNumber\":1, ", "no comma after the last"),
        ("\"PalletNumber\":NaN", "only finite numbers"),
        ("\"PalletNumber\":-Infinity", "only finite numbers"),
        ("// spare\n\"PalletNumber\":1", "no comments"),
    ] {
        let found = findings(format!("{{\"Pallet\":{{{member}}}}}"), Profile::Standard);
        assert!(found[0].message_with_hint().contains(cause), "{found:?}");
    }
}

fn pallet_in(encoding: &str, name: &[u8]) -> Vec<u8> {
    [
        format!("<?xml version='1.0' encoding='{encoding}'?><Pallet assetId='").as_bytes(),
        name,
        b"'/>",
    ]
    .concat()
}

#[test]
fn code_pages_are_read_and_ascii_is_never_garbled() {
    let cases: [(&str, &[u8], &str); 7] = [
        ("US-ASCII", "Fräser 工具".as_bytes(), "Fräser 工具"),
        ("CP932", b"\x8d\x48\x8b\xef", "工具"),
        ("CP936", b"\xb9\xa4\xbe\xdf", "工具"),
        ("CP949", b"\xb0\xf8\xb1\xb8", "공구"),
        ("CP950", b"\xa4\x75\xa8\xe3", "工具"),
        ("IBM850", b"Fr\x84ser \x9d", "Fräser Ø"),
        ("cp437", b"90\xf8", "90°"),
    ];
    for (encoding, bytes, expected) in cases {
        assert_eq!(
            read(pallet_in(encoding, bytes)).assets[0].asset_id(),
            Some(expected),
            "{encoding}"
        );
    }
    assert_eq!(
        rule_ids(&findings(
            pallet_in("US-ASCII", b"Fr\xe4ser"),
            Profile::Standard
        )),
        ["malformed"]
    );
}

#[test]
fn a_stylesheet_is_not_taken_for_the_declaration() {
    assert_eq!(
        findings(
            "<?xml-stylesheet title='encoding' href='a.xsl'?><Pallet/>",
            Profile::Standard
        ),
        []
    );
}

#[test]
fn every_kind_of_line_end_counts_once() {
    for end in ["\n", "\r\n", "\r"] {
        let found = findings(
            ["<Pallet>", "", "<Type/>", " <Bad/></Pallet>"].join(end),
            Profile::Standard,
        );
        assert!(
            found[0].to_string().starts_with("4:2:"),
            "{end:?}: {found:?}"
        );
    }
}

#[test]
fn a_prolog_is_read_refused_or_malformed() {
    let subset = |markup: &str| format!("<!DOCTYPE Pallet [{markup}]>");
    let sound = [
        "<?xml version = '1.1'\tencoding='utf-8' standalone='no' ?>".to_owned(),
        "<!DOCTYPE Pallet PUBLIC '-//Shop//EN' \"a>b.dtd\" [ ] >".to_owned(),
        subset("<!-- <!ENTITY a 'b'> ]> it's --><?note ]> ?><!NOTATION n PUBLIC 'p'>"),
        subset(
            "<!ELEMENT a ( b?, (c | d)+ )*><!ELEMENT b (#PCDATA | c)*><!ELEMENT c (#PCDATA)><!ELEMENT d ANY>",
        ),
        subset("<!ATTLIST Pallet removed (true|false) #IMPLIED hash NMTOKEN #REQUIRED>"),
    ];
    let refused = [
        subset("<!ATTLIST Pallet removed CDATA 'true'>"),
        subset("<!ATTLIST Pallet hash CDATA #IMPLIED xmlns CDATA #FIXED \"urn:v\">"),
        subset("%outside;"),
    ];
    let faulty = [
        "<?xml version='1.0'encoding='UTF-8'?>".to_owned(),
        "<?xml version='1.0' standalone='YES'?>".to_owned(),
        "<?xml version='1.0' standalone='yes' encoding='UTF-8'?>".to_owned(),
        "<?xml version='2'?>".to_owned(),
        "<?xml version='1.0' color='red'?>".to_owned(),
        "<?xml encoding='UTF-8'?>".to_owned(),
        "<?xml?>".to_owned(),
        "<!DOCTYPE>".to_owned(),
        "<!DOCTYPEPallet>".to_owned(),
        "<!DOCTYPE Pallet SYSTEM>".to_owned(),
        "<!DOCTYPE Pallet PUBLIC 'p'>".to_owned(),
        "<!DOCTYPE Pallet><!DOCTYPE Pallet>".to_owned(),
        subset("words"),
        subset("<!ELEMENT a (b, c | d)>"),
        subset("<!ELEMENT a ((b)>"),
        subset("<!ATTLIST a b>"),
        subset("<!-- a -- b -->"),
    ];
    let groups: [(&[String], &[&str]); 3] = [
        (&sound, &[]),
        (&refused, &["limit-exceeded"]),
        (&faulty, &["malformed"]),
    ];
    for (prologs, expected) in groups {
        for prolog in prologs {
            assert_eq!(
                rule_ids(&findings(format!("{prolog}<Pallet/>"), Profile::Standard)),
                expected,
                "{prolog}"
            );
        }
    }
}
