//! One-step revisions: what `diff` says against what rustc does, and what earlier documents get.

use std::path::{Path, PathBuf};

use mtconnect_assets::LATEST_RELEASE;
use mtconnect_codegen::{Config, DiffFormat};
use quote::quote;
use serde_json::Value;

use super::config;
use super::foreign::schema;
use crate::common::scratch::{cargo, checkout, edit, folder, put, run_program};
use crate::common::{codegen, files, name, next_release, shared, text};

const FIRST: &str = "
<xs:element name='Shop'><xs:complexType><xs:sequence>
  <xs:element name='Rack' type='RackType'/>
</xs:sequence></xs:complexType></xs:element>
<xs:complexType name='RackType'><xs:sequence>
  <xs:element name='Note' type='xs:string' minOccurs='0'/>
  <xs:element name='Tag' type='xs:string' minOccurs='0' maxOccurs='2'/>
  <xs:element name='Size' type='xs:integer'/>
  </xs:sequence>
  <xs:attribute name='id' type='CodeType' use='required'/>
  <xs:attribute name='slots' type='xs:integer'/>
  <xs:attribute name='open' type='xs:boolean'/>
  <xs:attribute name='finish' type='FinishType'/>
</xs:complexType>
<xs:simpleType name='CodeType'><xs:restriction base='xs:string'><xs:maxLength value='4'/></xs:restriction></xs:simpleType>
<xs:simpleType name='FinishType'><xs:restriction base='xs:string'>
  <xs:enumeration value='RAW'/><xs:enumeration value='PAINTED'/>
</xs:restriction></xs:simpleType>";

/// What is replaced, by what, and whether a valid document can become invalid by it.
const REVISIONS: [(&str, &str, bool); 20] = [
    (
        "name='Note' type='xs:string'",
        "name='Note' type='xs:string' maxOccurs='unbounded'",
        false,
    ),
    ("maxOccurs='2'", "maxOccurs='5'", false),
    ("maxOccurs='2'", "maxOccurs='1'", true),
    (
        "name='Size' type='xs:integer'",
        "name='Size' type='xs:integer' minOccurs='0'",
        false,
    ),
    (
        "name='Note' type='xs:string' minOccurs='0'",
        "name='Note' type='xs:string'",
        true,
    ),
    (
        "name='slots' type='xs:integer'",
        "name='slots' type='xs:float'",
        false,
    ),
    (
        "name='open' type='xs:boolean'",
        "name='open' type='xs:string'",
        false,
    ),
    (
        "name='finish' type='FinishType'",
        "name='finish' type='xs:string'",
        false,
    ),
    ("<xs:attribute name='slots' type='xs:integer'/>", "", true),
    ("<xs:element name='Size' type='xs:integer'/>", "", true),
    (
        "<xs:attribute name='open'",
        "<xs:attribute name='colour'/><xs:attribute name='open'",
        false,
    ),
    (
        "<xs:attribute name='open'",
        "<xs:attribute name='colour' use='required'/><xs:attribute name='open'",
        true,
    ),
    (
        "<xs:enumeration value='RAW'/>",
        "<xs:enumeration value='RAW'/><xs:enumeration value='OILED'/>",
        false,
    ),
    ("<xs:enumeration value='RAW'/>", "", true),
    ("maxLength value='4'", "maxLength value='3'", true),
    ("maxLength value='4'", "maxLength value='9'", false),
    (
        "<xs:maxLength value='4'/>",
        "<xs:maxLength value='4'/><xs:pattern value='[A-Z]+'/>",
        true,
    ),
    ("type='CodeType' use", "type='xs:string' use", false),
    ("RackType'", "ShelfType'", false),
    (
        "name='slots' type='xs:integer'",
        "name='slots' type='xs:dateTime'",
        true,
    ),
];

/// Documents of the first release: one valid, and one with each fault that a revision could excuse.
const DOCUMENTS: [&str; 3] = [
    "<Rack id='abcd' slots='2' open='true' finish='RAW'><Note>n</Note><Tag/><Tag/><Size>1</Size></Rack>",
    "<Rack id='abcde' slots='2.5' open='ajar' finish='WET'><Note/><Note/><Note/><Tag/><Tag/><Tag/></Rack>",
    "<Rack><Size>1</Size></Rack>",
];

/// Code that names every type, field, constructor and variant of the crate in `package`.
fn caller(package: &Path) -> String {
    let mut uses = Vec::new();
    for file in files(package.join("src"), ".rs")
        .into_iter()
        .filter(|file| name(file) == "shop.rs")
    {
        for item in syn::parse_file(&text(file)).unwrap().items {
            uses.extend(uses_of(item));
        }
    }
    assert!(uses.len() > 12);
    quote!(#(const _: () = { #uses };)*).to_string()
}

fn uses_of(item: syn::Item) -> Vec<proc_macro2::TokenStream> {
    match item {
        syn::Item::Struct(syn::ItemStruct { ident: owner, fields, .. }) => fields
            .into_iter()
            .map(|syn::Field { ident, ty, .. }| quote!(fn field(value: shop::#owner) -> #ty { value.#ident }))
            .collect(),
        syn::Item::Enum(syn::ItemEnum { ident: owner, variants, .. }) => variants
            .into_iter()
            .map(|syn::Variant { ident, .. }| quote!(fn variant() -> shop::#owner { #owner::#ident }))
            .collect(),
        syn::Item::Impl(syn::ItemImpl { self_ty, items, .. }) => items
            .into_iter()
            .filter_map(|item| {
                let syn::ImplItem::Fn(syn::ImplItemFn { sig: syn::Signature { ident, inputs, .. }, .. }) = item else { return None };
                let names = inputs.iter().filter_map(|input| match input {
                    syn::FnArg::Typed(argument) => Some(&argument.pat),
                    syn::FnArg::Receiver(_) => None,
                });
                Some(quote!(fn call(#inputs) -> #self_ty { <#self_ty>::#ident(#(#names),*) }))
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// Generates from the sources into `name.rs` in `out`, and gives the `include!` of that.
pub fn included(out: &Path, name: &str, sources: &[&PathBuf]) -> String {
    Config::new()
        .sources(sources)
        .name(name)
        .out_dir(out)
        .compile()
        .unwrap();
    format!("include!({:?});", out.join(format!("{name}.rs")))
}

#[test]
fn diff_agrees_with_rustc_and_earlier_documents_keep_their_findings() {
    let out = folder("verdicts");
    let first = put(out.join("first.xsd"), schema("urn:shop:1.0", FIRST));
    config("verdicts", &out)
        .sources(&[&first])
        .generate()
        .unwrap();
    let caller = caller(&out);
    let documents = DOCUMENTS.map(|rack| format!("<Shop xmlns='urn:shop:1.0'>{rack}</Shop>"));
    let findings_by = |module: &str| {
        format!(
            "{documents:?}.map(|xml| {module}::read(xml.as_bytes()).unwrap().findings.iter().map(|finding| format!(\"{{}} {{}}\", finding.rule, finding.path)).collect::<Vec<_>>())"
        )
    };
    let mut modules = String::new();
    let mut comparisons = format!(
        "let first = {}; print!(\"{{:?}}\", first.each_ref().map(Vec::len));",
        findings_by("verdicts")
    );
    let mut verdicts = Vec::new();
    for (index, (old, new, breaks_documents)) in REVISIONS.into_iter().enumerate() {
        assert!(FIRST.contains(old), "{old}");
        let revised = put(
            out.join(format!("{index}.xsd")),
            schema("urn:shop:1.1", &FIRST.replace(old, new)),
        );
        let report = Config::new()
            .diff(
                first.to_str().unwrap(),
                revised.to_str().unwrap(),
                DiffFormat::Json,
            )
            .unwrap();
        let changes = serde_json::from_str::<Value>(&report).unwrap()["changes"].clone();
        let says = |flag: &str| {
            changes
                .as_array()
                .unwrap()
                .iter()
                .any(|change| change[flag] == true)
        };
        assert_eq!(
            says("breaksDocuments"),
            breaks_documents,
            "{old} to {new}: {report}"
        );
        verdicts.push(says("breaksRust"));

        let include = included(&out, &format!("revision{index}"), &[&first, &revised]);
        put(
            out.join(format!("examples/caller_{index}.rs")),
            format!("#![allow(warnings)]\n{include}\n{caller}\nfn main() {{}}"),
        );
        modules += &format!("mod revision{index} {{ {include} }}\n");
        comparisons += &format!(
            "assert_eq!({}, first, {new:?});",
            findings_by(&format!("revision{index}"))
        );
    }
    let errors = cargo(&out, &["check", "--examples", "--keep-going"]).err;
    let by_rustc: Vec<bool> = (0..REVISIONS.len())
        .map(|index| errors.contains(&format!("(example \"caller_{index}\")")))
        .collect();
    assert_eq!(verdicts, by_rustc, "{errors}");
    assert_eq!(verdicts.iter().filter(|breaks| **breaks).count(), 7);
    assert_eq!(
        run_program(
            &out,
            "compare",
            &format!("{modules} fn main() {{ {comparisons} }}")
        ),
        "[0, 8, 1]"
    );
}

/// A checkout whose snapshot has one more release, which is the official 2.7 with one edit.
fn revised_standard(name: &str, old: &str, new: &str) -> PathBuf {
    let official = text(shared("standard/xsd/MTConnectAssets_2.7.xsd"));
    let scratch = checkout(name);
    let xsd = put(
        scratch.join("next.xsd"),
        official.replace("Assets:2.7", &format!("Assets:{}", next_release())),
    );
    edit(&xsd, old, new);
    codegen(&scratch, &[&"import", &xsd]).ok();
    scratch
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_changed_type_stops_generate_until_a_patch_keeps_or_accepts_it() {
    let scratch = revised_standard(
        "retyped",
        "name='maximumCount' type='MaximumCountType'",
        "name='maximumCount' type='xs:float'",
    );
    let change = "`ReconditionCount.maximum_count: Option<i64>` becomes `ReconditionCount.maximum_count: Option<f64>`";
    let report = codegen(
        &scratch,
        &[
            &"diff",
            &LATEST_RELEASE.to_string(),
            &next_release().to_string(),
        ],
    )
    .ok()
    .out;
    assert!(
        report.contains(change) && report.contains("`helper archetype` is gone"),
        "{report}"
    );
    let remedy =
        "a `[[patch]]` at \"ReconditionCount.maximumCount\" with `type = \"integer\"` keeps it";
    codegen(&scratch, &[&"generate"]).fails(1, &format!("{change}; {remedy}"));

    let with_patch = |keys: &str| {
        let patch =
            format!("format = 1\n[[patch]]\nat = ['ReconditionCount.maximumCount']\n{keys}");
        codegen(
            &scratch,
            &[
                &"generate",
                &"--overlay",
                &put(scratch.join("patch.toml"), patch),
            ],
        )
    };
    with_patch("type = 'integer'").ok();
    // Accepting the type is not accepting the loss of a helper.
    with_patch(&format!("type = 'float'\nlegal = '{}-'", next_release()))
        .fails(1, "the helper `inheritance` needs `ReconditionCount.maximum_count: Option<i64>`, which the patch at");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_type_keeps_its_module_when_another_package_comes_to_use_it() {
    let pallet_child = "<xs:element name='PalletId' type='PalletAssetIdType'";
    let customer =
        format!("<xs:element name='Customer' type='CustomerType' minOccurs='0'/>{pallet_child}");
    let scratch = revised_standard("shared_type", pallet_child, &customer);
    let api = Config::new().checkout(&scratch).public_api().unwrap();
    assert!(
        api.contains("Pallet.customer: Option<Customer>\n")
            && api.contains("struct part::Customer\n")
    );
    assert!(
        codegen(
            &scratch,
            &[
                &"diff",
                &LATEST_RELEASE.to_string(),
                &next_release().to_string()
            ]
        )
        .ok()
        .out
        .contains("Would break Rust callers: 0.")
    );
}
