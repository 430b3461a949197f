//! What other people's schemas do: several roots, libraries, and forms that change.

use std::collections::BTreeMap;
use std::path::Path;

use mtconnect_codegen::Config;

use super::config;
use crate::common::scratch::{folder, lint, put, run_program};
use crate::common::{codegen, files, shared, snapshot, text};

const OFFICIAL: &str = "<xs:import namespace='urn:mtconnect.org:MTConnectAssets:2.7'/>";

/// An XSD whose default namespace is its own, with the prefixes `mt` and `l`.
pub fn schema(namespace: &str, declarations: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='{namespace}' targetNamespace='{namespace}'
         xmlns:mt='urn:mtconnect.org:MTConnectAssets:2.7' xmlns:l='urn:library' elementFormDefault='qualified'>
         {declarations}</xs:schema>"
    )
}

pub fn element(name: &str, children: &str) -> String {
    format!(
        "<xs:element name='{name}'><xs:complexType><xs:sequence>{children}</xs:sequence></xs:complexType></xs:element>"
    )
}

fn asset(name: &str, children: &str) -> String {
    format!(
        "<xs:element name='{name}' substitutionGroup='mt:Asset'><xs:complexType><xs:complexContent>
         <xs:extension base='mt:AssetType'><xs:sequence>{children}</xs:sequence></xs:extension>
         </xs:complexContent></xs:complexType></xs:element>"
    )
}

/// The lines of one type in a description of the model.
fn section<'a>(model: &'a str, name: &str) -> &'a str {
    let is_wanted = |section: &&str| {
        section
            .split([',', '\n'])
            .next()
            .unwrap()
            .ends_with(&format!("::{name}"))
    };
    model
        .split("\n\n")
        .find(is_wanted)
        .unwrap_or_else(|| panic!("no {name} in {model}"))
}

#[test]
fn a_root_is_never_guessed_among_several() {
    let folder = tempfile::tempdir().unwrap();
    let roots = element("Ask", "<xs:element name='Question'/>")
        + &element("Tell", "<xs:element name='Answer'/>");
    let source = put(folder.path().join("two.xsd"), schema("urn:t:1.0", &roots));
    codegen(&folder, &[&"generate", &source]).fails(
        1,
        "two.xsd: the root could be `Ask` or `Tell`; name it with --root",
    );
    codegen(&folder, &[&"generate", &source, &"--root", &"Tel"])
        .fails(1, "`Tel` is not among the elements");
    codegen(&folder, &[&"generate", &"--root", &"Tell"])
        .fails(1, "the root is `MTConnectAssets`, not `Tell`");
    codegen(&folder, &[&"generate", &source, &"--root", &"Ask"]).ok();
    let model = Config::new()
        .sources(&[&source])
        .root("Tell")
        .describe()
        .unwrap();
    assert!(
        model.starts_with("document Tell") && !model.contains("Question"),
        "{model}"
    );
}

#[test]
fn nor_is_that_of_a_sysml_model() {
    let folder = tempfile::tempdir().unwrap();
    let source = put(
        folder.path().join("two.xmi"),
        uml(&(class("Ask", "", &["a"]) + &class("Tell", "", &["b"]))),
    );
    let config = Config::new().sources(&[source]);
    assert!(
        config
            .describe()
            .unwrap_err()
            .to_string()
            .contains("could be `Ask` or `Tell`; name it with --root")
    );
    assert!(
        config
            .root("Tell")
            .describe()
            .unwrap()
            .starts_with("document Tell")
    );
}

fn uml(members: &str) -> String {
    format!(
        "<xmi:XMI xmlns:xmi='http://www.omg.org/spec/XMI/20131001' xmlns:uml='http://www.omg.org/spec/UML/20131001'>
         <uml:Model xmi:type='uml:Model' xmi:id='m' name='m'>{members}</uml:Model></xmi:XMI>"
    )
}

/// `parents` are separated by spaces, and a property is `name` or `name:type`.
fn class(name: &str, parents: &str, properties: &[&str]) -> String {
    let mut content: String = parents
        .split_whitespace()
        .map(|parent| format!("<generalization general='{parent}'/>"))
        .collect();
    for property in properties {
        content += &match property.split_once(':') {
            Some((name, ty)) => format!("<ownedAttribute name='{name}' type='{ty}'/>"),
            None => format!("<ownedAttribute name='{property}'/>"),
        };
    }
    format!(
        "<packagedElement xmi:type='uml:Class' xmi:id='{name}' name='{name}'>{content}</packagedElement>"
    )
}

fn vendor_of_a_library(folder: &Path, location: &str) -> [std::path::PathBuf; 2] {
    let library = "<xs:element name='Batch' type='xs:string'/><xs:element name='Invoice' type='xs:string'/>
        <xs:element name='Unreached'><xs:complexType><xs:assert test='true()'/></xs:complexType></xs:element>";
    let import =
        format!("{OFFICIAL}<xs:import namespace='urn:library' schemaLocation='{location}'/>");
    let vendor_asset = asset("Crate", "<xs:element ref='l:Batch'/>")
        + "<xs:element name='Colour' type='xs:string'/>";
    [
        put(
            folder.join("vendor.xsd"),
            schema("urn:vendor", &(import + &vendor_asset)),
        ),
        put(folder.join("library.xsd"), schema("urn:library", library)),
    ]
}

#[test]
fn only_the_vendors_own_namespace_adds_fields() {
    let folder = tempfile::tempdir().unwrap();
    let [vendor, _] = vendor_of_a_library(folder.path(), "library.xsd");
    let model = Config::new()
        .sources(&[vendor])
        .extend(true)
        .describe()
        .unwrap();
    assert!(
        section(&model, "Crate").contains("batch: text = l:Batch"),
        "{model}"
    );
    assert!(section(&model, "CuttingItem").contains("colour: text"));
    assert!(!model.contains("Invoice"));
}

#[test]
fn an_import_from_a_server_is_found_among_the_sources_by_its_namespace() {
    let folder = tempfile::tempdir().unwrap();
    let describe =
        |sources: &[std::path::PathBuf]| Config::new().sources(sources).extend(true).describe();
    let expected = describe(&vendor_of_a_library(folder.path(), "library.xsd")[..1]).unwrap();
    for location in ["/schemas/l/1.xsd", "https://schemas.example/l/1.xsd"] {
        let sources = vendor_of_a_library(folder.path(), location);
        assert!(
            describe(&sources[..1])
                .unwrap_err()
                .to_string()
                .contains("`l:Batch` is not declared")
        );
        assert_eq!(describe(&sources).unwrap(), expected);
    }
}

#[test]
fn data_types_and_second_parents_give_their_properties() {
    let folder = tempfile::tempdir().unwrap();
    let data_type = |name, parents, properties| {
        class(name, parents, properties).replace("uml:Class", "uml:DataType")
    };
    let members = [
        class("Rack", "", &["Holds:Part"]),
        class("Part", "", &["id"]),
        class("Dated", "", &["made"]),
        class("Priced", "Dated", &["price"]),
        class("Bolt", "Priced Part", &["Size:Cuboid"]),
        data_type("Flat", "", &["width"]),
        data_type("Cuboid", "Flat", &["height"]),
    ];
    let source = put(folder.path().join("rack.xmi"), uml(&members.concat()));
    let model = Config::new().sources(&[source]).describe().unwrap();
    let fields = |name| -> Vec<_> {
        let lines = section(&model, name).lines().skip(1);
        lines
            .map(|line| line.trim().split(':').next().unwrap())
            .collect()
    };
    assert_eq!(fields("Bolt"), ["id", "made", "price", "size"]);
    assert_eq!(fields("Cuboid"), ["width", "height"]);
    assert!(
        model.contains("\n  Bolt\n"),
        "a bolt stands in for a part: {model}"
    );
}

#[test]
#[cfg_attr(
    not(all(has_shared, has_clippy)),
    ignore = "needs ../shared and clippy"
)]
fn the_institutes_drafts_generate_alone_and_with_an_xsd() {
    let standard = shared("standard");
    let xsd = standard.join("xsd/MTConnectAssets_2.7.xsd");
    for (index, draft) in files(standard.join("drafts"), ".mdzip")
        .into_iter()
        .enumerate()
    {
        for sources in [vec![draft.clone()], vec![draft, xsd.clone()]] {
            let name = format!("draft_{index}_of_{}", sources.len());
            let out = folder(&name);
            let config = config(&name, &out).sources(&sources);
            config.generate().unwrap();
            lint(&out);
            assert!(config.audit().unwrap().contains("Disagreements: "));
        }
    }
}

/// Release 1.0 and release 1.1 of a document `R`, whose forms differ in three ways.
fn changing_forms(folder: &Path) -> [std::path::PathBuf; 2] {
    let with_id = "<xs:complexType name='T'><xs:attribute name='id'/></xs:complexType>";
    let choice = "<xs:choice maxOccurs='unbounded'><xs:element name='A' type='T'/><xs:element name='B' type='T'/></xs:choice>";
    let old = element(
        "Refs",
        "<xs:element name='Ref' type='T' maxOccurs='unbounded'/>",
    ) + &element("Marks", choice);
    let old = element("R", &old).replace(
        "</xs:sequence></xs:complexType></xs:element></xs:sequence>",
        "</xs:sequence></xs:complexType></xs:element></xs:sequence><xs:attribute name='owner'/>",
    );
    let new = element("Refs", choice)
        + &element("Marks", "<xs:element name='Note' type='xs:string'/>")
        + "<xs:element name='Owner' type='T'/>";
    [("1.0", old), ("1.1", element("R", &new))].map(|(release, root)| {
        put(
            folder.join(format!("r_{release}.xsd")),
            schema(&format!("urn:t:{release}"), &(root + with_id)),
        )
    })
}

#[test]
fn forms_that_differ_are_widened_or_set_apart() {
    let out = folder("forms");
    let sources = changing_forms(&out);
    let config = config("forms", &out).sources(&sources);
    config.generate().unwrap();
    snapshot!("forms_model", &config.describe().unwrap());
    let documents = [
        r#"<R xmlns="urn:t:1.0" owner="o"><Refs><Ref id="1"/></Refs><Marks><B/><A/></Marks></R>"#,
        r#"<R xmlns="urn:t:1.1"><Refs><B/><A/></Refs><Marks><Note>n</Note></Marks><Owner id="o"/></R>"#,
    ];
    let program = format!(
        "fn main() {{ for xml in {documents:?} {{
            let parsed = forms::read(xml.as_bytes()).unwrap();
            assert_eq!(parsed.findings, []);
            assert!(parsed.value.to_text(&forms::WriteOptions::new().one_line(true)).unwrap().ends_with(xml));
        }} }}"
    );
    run_program(&out, "use_forms", &program);

    let listed = "R.owner: no one type can serve @owner and its namesake, so it is the field `owner_attribute`\n";
    assert!(config.audit().unwrap().contains(listed));
    let patch =
        "format = 1\n[[patch]]\nat = ['R.owner']\nrust = 'owner_id'\nreason = 'It was an id.'";
    let patched = config.clone().overlay(put(out.join("patch.toml"), patch));
    assert!(
        patched
            .describe()
            .unwrap()
            .contains("owner_id: text? = @owner")
    );
    assert!(
        patched
            .audit()
            .unwrap()
            .split_once("Settled\n")
            .unwrap()
            .1
            .contains(listed)
    );
    let misfit = config.overlay(put(
        out.join("misfit.toml"),
        patch.replace("R.owner", "R.absent"),
    ));
    let report = misfit.audit().unwrap();
    assert!(
        report.starts_with("The overlay does not apply") && report.contains(listed),
        "{report}"
    );
}

#[test]
fn a_standard_patch_that_does_not_fit_is_passed_over_with_a_note() {
    let folder = tempfile::tempdir().unwrap();
    let value = element("Minimum", "<xs:element name='Low' type='xs:float'/>");
    let root = element("MTConnectAssets", &element("Parameter", &value));
    let source = put(
        folder.path().join("own.xsd"),
        schema("urn:mtconnect.org:MTConnectAssets:2.7", &root),
    );
    let outcome = codegen(&folder, &[&"generate", &source]).ok();
    assert!(
        outcome
            .err
            .contains("note: a standard patch does not fit, and is passed over: "),
        "{}",
        outcome.err
    );
    assert!(
        section(
            &Config::new().sources(&[source]).describe().unwrap(),
            "Parameter"
        )
        .contains("minimum: Minimum = Minimum")
    );
}

#[test]
fn keys_are_noted_once_and_a_qualified_name_is_checked() {
    let out = folder("keys");
    let key = |kind: &str| {
        format!(
            "<xs:{kind} name='{kind}'><xs:selector xpath='.'/><xs:field xpath='.'/></xs:{kind}>"
        )
    };
    let names = format!(
        "<xs:element name='N' type='xs:QName' maxOccurs='9'>{}</xs:element>",
        ["key", "unique", "keyref"].map(key).concat()
    );
    let source = put(
        out.join("keys.xsd"),
        schema("urn:t:1.0", &element("R", &names)),
    );
    let notes = config("keys", &out)
        .sources(&[source])
        .generate()
        .unwrap()
        .notes;
    assert_eq!(
        notes
            .iter()
            .filter(|note| note.contains("are not checked"))
            .count(),
        1
    );
    let xml = "<R xmlns='urn:t:1.0' xmlns:p='urn:p'><N>a</N><N>p:b</N><N>p:1</N><N>p:b:c</N></R>";
    let program = format!(
        "fn main() {{ for finding in keys::read({xml:?}.as_bytes()).unwrap().findings {{ println!(\"{{}}\", finding.path); }} }}"
    );
    assert_eq!(
        run_program(&out, "use_keys", &program),
        "/R/N[3]\n/R/N[4]\n"
    );
}

/// Generates a crate for the children of `R`, and prints what it makes of each content.
fn at_work(name: &str, children: &str, contents: &[&str]) -> String {
    let out = folder(name);
    let source = put(
        out.join("r.xsd"),
        schema("urn:t:1.0", &element("R", children)),
    );
    config(name, &out).sources(&[source]).generate().unwrap();
    let declarations =
        "xmlns='urn:t:1.0' xmlns:o='urn:o' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
    let documents: Vec<_> = contents
        .iter()
        .map(|content| format!("<R {declarations}>{content}</R>"))
        .collect();
    let program = format!(
        "use {name}::*;
        fn main() {{ for xml in {documents:?} {{
            let value = read(xml.as_bytes()).unwrap().value;
            let written = value.to_text(&WriteOptions::new().one_line(true)).unwrap();
            assert_eq!(read(written.as_bytes()).unwrap().value, value);
            println!(\"{{}}\", written.split_once(\"instance\\\">\").unwrap().1);
            for profile in [Profile::Standard, Profile::Xsd] {{
                for finding in validate(xml.as_bytes(), &ReadOptions::new().profile(profile)) {{
                    println!(\"  {{profile:?}}: {{}}\", finding.unwrap().message);
                }}
            }}
        }} }}"
    );
    run_program(&out, &format!("use_{name}"), &program)
}

#[test]
fn elements_may_be_nil_or_have_a_default() {
    let children = "<xs:element name='N' type='xs:int' nillable='true'/>
        <xs:element name='D' type='xs:int' default='7'/><xs:element name='F' type='xs:string' fixed='mm'/>";
    let contents = [
        "<N xsi:nil='true'/><D/><F/>",
        "<N xsi:nil='false'>1</N><D>2</D><F>mm</F>",
        "<N xsi:nil='1'>1</N><D xsi:nil='true'>x</D><F>in</F>",
        "<N/><D/><F/>",
    ];
    snapshot!("nil_and_defaults", &at_work("nil", children, &contents));
}

#[test]
fn an_element_with_text_and_attributes_may_have_a_default() {
    let text_of = |base: &str| {
        format!(
            "<xs:complexType><xs:simpleContent><xs:extension base='{base}'><xs:attribute name='a' type='xs:int'/>
            </xs:extension></xs:simpleContent></xs:complexType>"
        )
    };
    let children = format!(
        "<xs:element name='D' default='7'>{}</xs:element><xs:element name='F' fixed='mm'>{}</xs:element>",
        text_of("xs:int"),
        text_of("xs:string")
    );
    let contents = ["<D a='1'/><F/>", "<D>2</D><F a='1'>in</F>"];
    assert_eq!(
        at_work("class_default", &children, &contents),
        "<D a=\"1\">7</D><F>mm</F></R>
<D>2</D><F a=\"1\">in</F></R>
  Standard: `F` is `in`, which is not `mm`, its only value
  Xsd: `F` is `in`, and the XSD wants `mm`
"
    );
}

#[test]
fn foreign_elements_keep_their_places_in_a_sequence() {
    let any = "<xs:any namespace='##other' processContents='lax' minOccurs='0'/>";
    let children = format!(
        "{any}<xs:element name='A' type='xs:int'/><xs:sequence maxOccurs='unbounded'><xs:element name='K' type='xs:int'/>{any}</xs:sequence>"
    );
    let content = "<o:a/><A>0</A><K>1</K><o:b/><K>2</K><K>3</K><o:c/>";
    assert_eq!(
        at_work("scattered", &children, &[content]),
        format!("{content}</R>\n")
    );
}

#[test]
fn a_librarys_types_can_be_kept_raw() {
    let folder = tempfile::tempdir().unwrap();
    let [vendor, library] = vendor_of_a_library(folder.path(), "library.xsd");
    put(
        library,
        schema(
            "urn:library",
            &element("Batch", &element("Heat", "<xs:element name='Mill'/>")),
        ),
    );
    let config = Config::new().sources(&[vendor]).extend(true);
    assert!(section(&config.describe().unwrap(), "Heat").contains("mill"));
    let overlay = put(
        folder.path().join("raw.toml"),
        "format = 1\nraw-namespaces = ['urn:library']",
    );
    let model = config.overlay(overlay).describe().unwrap();
    assert!(
        section(&model, "Crate").contains("batch: element = l:Batch") && !model.contains("Heat")
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_material_lot_of_b2mml_reads_and_writes_back_whole() {
    let source = shared("faults/generator/b2mml-lot.xsd");
    let out = folder("lot");
    let config = config("lot", &out).sources(&[source]).extend(true);
    config.generate().unwrap();
    let standard = Config::new().describe().unwrap();
    assert_eq!(
        section(&config.describe().unwrap(), "CuttingItem"),
        section(&standard, "CuttingItem")
    );
    let lot = r#"<b:MaterialLot><b:ID>L1</b:ID><b:Description>Bar</b:Description><b:Quantity><b:QuantityString xsi:nil="true"/><b:UnitOfMeasure>kg</b:UnitOfMeasure></b:Quantity></b:MaterialLot>"#;
    let xml = format!(
        "<e:Lot xmlns:e='urn:example:erp' xmlns:b='http://www.mesa.org/xml/B2MML' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' assetId='L1'>{lot}</e:Lot>"
    );
    let program = format!(
        "fn main() {{
            let parsed = lot::read({xml:?}.as_bytes()).unwrap();
            assert_eq!(parsed.findings, []);
            assert_eq!(parsed.value.assets[0].as_lot().unwrap().material_lot.quantity.len(), 1);
            print!(\"{{}}\", parsed.value.assets[0].to_adapter_line().unwrap());
        }}"
    );
    let written = run_program(&out, "use_lot", &program);
    assert!(written.contains(lot), "{written}");
}

#[test]
fn a_pattern_may_use_unicode_categories() {
    let children = r"<xs:element name='W'><xs:simpleType><xs:restriction base='xs:string'>
        <xs:pattern value='\p{Lu}[\p{Ll}\d]+'/></xs:restriction></xs:simpleType></xs:element>";
    let printed = at_work("categories", children, &["<W>Éж1</W>", "<W>éж1</W>"]);
    let expected = r"<W>Éж1</W></R>
<W>éж1</W></R>
  Standard: `W` is `éж1`, which is not text of the pattern `\p{Lu}[\p{Ll}\d]+`
  Xsd: `W` is `éж1`, and the XSD wants text of the pattern `\p{Lu}[\p{Ll}\d]+`
";
    assert_eq!(printed, expected);
}

#[test]
fn a_list_keeps_its_nil_members_in_their_places_and_a_choice_its_defaults() {
    let children = "<xs:element name='N' type='xs:int' nillable='true' maxOccurs='9'/>
        <xs:choice maxOccurs='9'><xs:element name='A' type='xs:int' default='7'/><xs:element name='B' type='xs:string' default='b'/></xs:choice>";
    let list = r#"<N xsi:nil="true"/><N>1</N><N xsi:nil="1"/><N>2</N><N xsi:nil="true"/>"#;
    assert_eq!(
        at_work("nil_members", children, &[&format!("{list}<A/><B/>")]),
        format!("{list}<A>7</A><B>b</B></R>\n")
    );
}

/// Describes each element in order: its name, its attributes and its words. A number is described by
/// its value, since `25.399999999999999` is written back as `25.4`.
fn content_of(xml: &str) -> Vec<String> {
    let by_value = |text: &str| -> Vec<String> {
        let word = |word: &str| {
            word.parse()
                .map_or(word.to_owned(), |number: f64| number.to_string())
        };
        text.split_whitespace().map(word).collect()
    };
    let describe = |element: roxmltree::Node| {
        let attributes = element.attributes();
        let attributes: BTreeMap<_, _> = attributes
            .map(|found| (found.name().to_owned(), by_value(found.value())))
            .collect();
        let texts = element.children().filter(|child| child.is_text());
        let words = by_value(&texts.filter_map(|child| child.text()).collect::<String>());
        let depth = element.ancestors().count();
        format!("{depth} {:?} {attributes:?} {words:?}", element.tag_name())
    };
    let document = roxmltree::Document::parse(xml).unwrap();
    document
        .descendants()
        .filter(|node| node.is_element())
        .map(describe)
        .collect()
}

#[test]
#[ignore = "slow, and needs ../shared; run it with --ignored"]
fn qif_3_generates_and_its_crate_writes_a_file_back_whole() {
    let out = folder("qif");
    let schema = shared("standard/others/qif3/QIFDocument.xsd");
    config("qif", &out).sources(&[schema]).generate().unwrap();
    let widget = shared("content/qif/widget.qif");
    let program = format!(
        "fn main() {{
            let parsed = qif::read(std::fs::File::open({widget:?}).unwrap()).unwrap();
            assert_eq!(parsed.findings, []);
            print!(\"{{}}\", parsed.value.to_text(&Default::default()).unwrap());
        }}"
    );
    let written = run_program(&out, "use_qif", &program);
    assert_eq!(content_of(&written), content_of(&text(widget)));
}
