//! Faulty sources and overlays get an error that names the file, the place and the cause.

use std::io::Write;

use mtconnect_codegen::{Config, ErrorKind};

use crate::common::scratch::put;
use crate::common::{fixture, snapshot, text};
use crate::formats::encodings::as_saved;

fn describe(
    name: &str,
    content: impl AsRef<[u8]>,
    configure: impl Fn(Config, &std::path::Path) -> Config,
) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    configure(Config::new(), &put(folder.path().join(name), content))
        .describe()
        .map_err(|error| {
            assert_eq!(error.kind(), ErrorKind::Input, "{error}");
            error.to_string().replace(
                &format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR),
                "",
            )
        })
}

fn from_source(content: impl AsRef<[u8]>) -> Result<String, String> {
    describe("source", content, |config, path| config.sources(&[path]))
}

fn schema(declarations: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:o='urn:other'>\n<xs:element name='Top' type='T'/>\n{declarations}\n</xs:schema>"
    )
}

#[test]
fn faulty_sources() {
    let content = |particle: &str| {
        schema(&format!(
            "<xs:complexType name='T'><xs:sequence>\n{particle}</xs:sequence></xs:complexType>"
        ))
    };
    let facet = |facet: &str| {
        schema(&format!(
            "<xs:simpleType name='T'><xs:restriction base='xs:string'>\n{facet}</xs:restriction></xs:simpleType>"
        ))
    };
    let model = text(fixture("schemas/mini.xmi"));
    let sources = [
        String::new(),
        "{}".into(),
        "<html/>".into(),
        "PK broken".into(),
        schema("<xs:complexType name='T'>"),
        format!("<!DOCTYPE x [<!ENTITY a 'b'>]>{}", schema("")),
        schema(&"<xs:annotation>".repeat(300)),
        schema(""),
        schema("<xs:simpleType name='T'><xs:restriction base='T'/></xs:simpleType>"),
        schema("<xs:complexType name='T'/><xs:complexType name='T'/>"),
        schema("<xs:include schemaLocation='https://schemas.example/more.xsd'/>"),
        schema("<xs:redefine schemaLocation='other.xsd'/>"),
        schema("<xs:complexType name='T'><xs:assert test='true()'/></xs:complexType>"),
        schema(
            "<xs:complexType name='T'><xs:group ref='G'/></xs:complexType><xs:group name='G'><xs:sequence><xs:group ref='G'/></xs:sequence></xs:group>",
        ),
        content("<xs:element ref='Absent'/>"),
        content("<xs:element name='A' type='o:Far'/>"),
        content("<xs:element name='A' type='q:Far'/>"),
        content("<xs:element name='A' type='xs:NOTATION'/>"),
        content("<xs:element name='two words'/>"),
        content("<xs:element name='A' type='T' default='a'/>"),
        content("<xs:element name='A' maxOccurs='many'/>"),
        content("<xs:element name='A'><xs:alternative type='T'/></xs:element>"),
        facet("<xs:pattern value='\\p{IsRunic}+'/>"),
        facet("<xs:assertion test='true()'/>"),
        facet("<xs:maxLength value='long'/>"),
        model.replace("type=\"e2\"", "type=\"e9\""),
        model.replace("general=\"g1\"", "general=\"c3\""),
        model.replace("value=\"3\"", "value=\"few\""),
        model.replace("#Integer", "#Matrix"),
    ];
    snapshot!(
        "errors_in_sources",
        &sources
            .map(|source| from_source(source).unwrap_err() + "\n")
            .concat(),
    );
}

#[test]
fn what_the_root_cannot_reach_is_not_judged() {
    from_source(schema("<xs:complexType name='T'/><xs:complexType name='Unused'><xs:assert/><xs:attribute name='a' type='Absent'/></xs:complexType>")).unwrap();
}

#[test]
fn faulty_overlays() {
    let check = |rest: &str| {
        format!("format = 1\n[[check]]\nrule = 'status-conflict'\nat = ['CuttingItem']\n{rest}")
    };
    let patch = |rest: &str| format!("format = 1\n\n[[patch]]\n{rest}");
    let overlays = [
        "[[patch]]".into(),
        "format = 2\nnovelty = true".into(),
        "format = 1\n[[pach]]".into(),
        patch("at = ['CutingTool.toolId']"),
        patch("at = ['CuttingTool.toolIdd']"),
        patch("at = ['CuttingTool.color']\nadd = true"),
        patch("at = ['CuttingTool.toolId']\ntype = 'flaot'"),
        patch("at = ['CuttingTool.toolId']\nlegal = 'soon-'"),
        patch("at = ['CuttingTool.CuttingToolLifeCycle']\nforms = ['@life']"),
        check("kind = 'forbidden-together'\nfields = ['CutterStatus']\npairs = [['NEW', 'BROKE']]"),
        check("kind = 'ordered'\nfields = ['grade']"),
        check("kind = 'ordered'\nfields = ['grade', 'itemId']"),
        check("kind = 'required'\nfields = ['grade']").replace("status-conflict", "my-rule"),
        "format = 1\n[[spelling]]\nname = 'Locos'\nother = ['Place']\nreason = 'x'".into(),
        "format = 1\n[names]\nOption = ['Location']".into(),
        "format = 1\n[docs.Location]\nshelf = 'A shelf.'".into(),
        "format = 1\n[[units]]\ndimension = 'time'\nof = 'NativeUnit'\nsizes = { HOUR = '1/0' }"
            .into(),
    ];
    snapshot!(
        "errors_in_overlays",
        &overlays
            .map(|overlay| {
                describe("shop.toml", overlay, |config, path| config.overlay(path)).unwrap_err()
                    + "\n"
            })
            .concat(),
    );
}

#[test]
fn an_entry_of_the_standard_overlay_that_matches_nothing_is_an_error() {
    let scratch = crate::common::scratch::checkout("outdated");
    crate::common::scratch::edit(
        scratch.join("model/assets/overlay.toml"),
        "CutterStatus.TAGGED_OUT",
        "CutterStatus.TAGGED_OFF",
    );
    crate::common::codegen(&scratch, &[&"generate"]).fails(
        1,
        "`CutterStatus.TAGGED_OFF` matches nothing in the model; did you mean `TAGGED_OUT`?",
    );
    assert!(!scratch.join("generated").exists());
}

fn mdzip(member: &str, content: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive
        .start_file(member, zip::write::SimpleFileOptions::default())
        .unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn sources_are_read_however_they_were_saved() {
    const MEMBER: &str = "com.nomagic.magicdraw.uml_model.model";
    let model = text(fixture("schemas/mini.xmi"));
    for clean in [
        text(fixture("schemas/unions.xsd")).replace("SMALL", "SMÅLL"),
        model.clone(),
    ] {
        let expected = from_source(&clean).unwrap();
        for (way, bytes) in as_saved(&clean).into_iter() {
            assert_eq!(from_source(bytes).unwrap(), expected, "{way}");
        }
    }
    assert_eq!(from_source(mdzip(MEMBER, &model)), from_source(&model));
    assert!(
        from_source(mdzip("other", &model))
            .unwrap_err()
            .contains(MEMBER)
    );
    let bomb = mdzip(
        MEMBER,
        &model.replace("<uml:Model", &format!("{}<uml:Model", " ".repeat(2 << 20))),
    );
    assert!(
        describe("bomb", bomb, |config, path| config
            .sources(&[path])
            .source_limit(1 << 20))
        .unwrap_err()
        .ends_with("the source is larger than the limit of 1 MiB")
    );
}

#[test]
fn altered_sources_cause_no_panic() {
    let mut rng = fastrand::Rng::with_seed(8);
    let sources: Vec<_> = [
        "substitution.xsd",
        "choices.xsd",
        "unions.xsd",
        "recursion.xsd",
        "simple_content.xsd",
        "mini.xmi",
    ]
    .map(|name| text(fixture("schemas").join(name)))
    .into();
    let out = tempfile::tempdir().unwrap();
    let mut accepted = 0;
    for source in sources.iter().cycle().take(180) {
        // One attribute's value takes the place of another's, which keeps the XML well-formed.
        let mut pieces: Vec<_> = source.split('"').collect();
        let [to, from] = [(); 2].map(|()| rng.usize(4..pieces.len() / 2) * 2 + 1);
        pieces[to] = pieces[from];
        accepted += usize::from(
            Config::new()
                .sources(&[put(out.path().join("source"), pieces.join("\""))])
                .out_dir(out.path().join("crate"))
                .check()
                .is_ok(),
        );
    }
    assert!((20..160).contains(&accepted), "{accepted}");
}

#[test]
fn a_json_schema_is_refused_by_name() {
    for start in ["", "\u{feff}", "\r\n  "] {
        assert_eq!(
            from_source(format!(r#"{start}{{"type": "object"}}"#)).unwrap_err(),
            "source: this is JSON, and a JSON Schema is not a source; give an XSD, an XMI or an .mdzip"
        );
    }
}
