//! Each release is validated by its own facts, whatever a later one allows.

use super::config;
use super::diff_accuracy::included;
use super::foreign::schema;
use crate::common::scratch::{folder, put, run_program};

/// `{a|b}` is `a` in the first release, and `b` in the second.
const BOTH: &str = "
<xs:element name='Shop'><xs:complexType><xs:sequence>
  <xs:element name='Open' minOccurs='0'><xs:complexType>
    <xs:sequence><xs:element name='A' type='xs:int'/>{|<xs:any processContents='lax' minOccurs='0'/>}</xs:sequence>
    {|<xs:anyAttribute processContents='lax'/>}
  </xs:complexType></xs:element>
  <xs:element name='Either' minOccurs='0'><xs:complexType><{xs:choice|xs:sequence}>
    <xs:element name='A' type='xs:int' minOccurs='{1|0}'/><xs:element name='B' type='xs:int' minOccurs='{1|0}'/>
  </{xs:choice|xs:sequence}></xs:complexType></xs:element>
  <xs:element name='Pair' minOccurs='0'><xs:complexType><xs:sequence>
    <xs:element name='A' type='xs:int' minOccurs='{2|1}' maxOccurs='4'/>
  </xs:sequence><xs:attribute name='id'/></xs:complexType></xs:element>
  <xs:element name='Mixed' minOccurs='0'><xs:complexType><xs:choice maxOccurs='9'>
    <xs:element name='A' type='{xs:integer|xs:float}'/><xs:element name='B' type='xs:integer' {|default='1'}/>
  </xs:choice></xs:complexType></xs:element>
  <xs:element name='Units' type='xs:string' minOccurs='0' {fixed='mm'|}/>
  <xs:element name='Count' type='xs:integer' minOccurs='0' {|nillable='true' default='1'}/>
  <xs:element name='Sizes' type='{xs:integer|Integers}' minOccurs='0'/>
  <xs:element name='Note' type='{xs:string|Marked}' minOccurs='0'/>
  <xs:element name='Finish' type='{Finishes|OpenFinishes}' minOccurs='0'/>
  <xs:element name='Shelf' type='{ShelfType|PlaceType}' minOccurs='0'/>
  <xs:element name='Drawer' type='{DrawerType|PlaceType}' minOccurs='0'/>
</xs:sequence></xs:complexType></xs:element>
<xs:complexType name='ShelfType'><xs:attribute name='row' use='required'/></xs:complexType>
<xs:complexType name='DrawerType'><xs:attribute name='lock'/></xs:complexType>
<xs:complexType name='PlaceType'><xs:attribute name='row'/><xs:attribute name='lock'/></xs:complexType>
<xs:simpleType name='Integers'><xs:list itemType='xs:integer'/></xs:simpleType>
<xs:complexType name='Marked' mixed='true'><xs:sequence><xs:any minOccurs='0' processContents='lax'/></xs:sequence></xs:complexType>
<xs:simpleType name='Finishes'><xs:restriction base='xs:string'><xs:enumeration value='RAW'/></xs:restriction></xs:simpleType>
<xs:simpleType name='OpenFinishes'><xs:union memberTypes='Finishes'><xs:simpleType>
  <xs:restriction base='xs:string'><xs:pattern value='[a-z]+:[A-Z]+'/></xs:restriction>
</xs:simpleType></xs:union></xs:simpleType>";

/// Each of these documents is faulty in the first release, and fine in the second.
const CONTENTS: [&str; 14] = [
    "<Open colour='red'><A>1</A></Open>",
    "<Open><A>1</A><Z/></Open>",
    "<Either/>",
    "<Either><A>1</A><B>1</B></Either>",
    "<Pair><A>1</A></Pair>",
    "<Mixed><A>1.5</A></Mixed>",
    "<Mixed><B/></Mixed>",
    "<Units>in</Units>",
    "<Count/>",
    "<Count xsi:nil='true'/>",
    "<Sizes>1 2</Sizes>",
    "<Note><b/></Note>",
    "<Finish>x:OILED</Finish>",
    "<Shelf/>",
];

fn in_release(template: &str, release: usize) -> String {
    let mut pieces = template.split(['{', '}']);
    let mut text = String::new();
    while let Some(common) = pieces.next() {
        text += common;
        text.extend(pieces.next().and_then(|both| both.split('|').nth(release)));
    }
    schema(&format!("urn:shop:1.{release}"), &text)
}

#[test]
fn a_later_release_excuses_nothing_in_an_earlier_one() {
    let out = folder("own_facts");
    let [first, second] = [0, 1].map(|release| {
        put(
            out.join(format!("{release}.xsd")),
            in_release(BOTH, release),
        )
    });
    config("own_facts", &out)
        .sources(&[&first])
        .generate()
        .unwrap();
    let include = included(&out, "both", &[&first, &second]);
    let program = format!(
        "mod both {{ {include} }}
        fn types_stay_apart(_: both::Shelf, _: both::Drawer) {{}}
        fn main() {{ for content in {CONTENTS:?} {{
            let xml = |release| format!(\"<Shop xmlns='urn:shop:1.{{release}}' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>{{content}}</Shop>\");
            let rules = |findings: Vec<both::Finding>| findings.into_iter().map(|finding| (finding.rule, finding.path)).collect::<Vec<_>>();
            let alone = rules(own_facts::read(xml(0).as_bytes()).unwrap().findings);
            assert_eq!(alone.len(), 1, \"{{content}}\");
            assert_eq!(rules(both::read(xml(0).as_bytes()).unwrap().findings), alone, \"{{content}}\");
            assert_eq!(both::read(xml(1).as_bytes()).unwrap().findings, [], \"{{content}}\");
        }} }}"
    );
    run_program(&out, "compare_facts", &program);
}
