//! What other people's schemas do: several roots, libraries, and forms that change.

use std::path::Path;

use mtconnect_codegen::Config;

use crate::common::codegen;
use crate::common::scratch::put;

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
    let own = asset("Crate", "<xs:element ref='l:Batch'/>")
        + "<xs:element name='Colour' type='xs:string'/>";
    [
        put(
            folder.join("vendor.xsd"),
            schema("urn:vendor", &(import + &own)),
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
