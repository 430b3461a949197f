//! Elements that name their type by `xsi:type`.

use super::config;
use super::foreign::{element, schema};
use crate::common::scratch::{folder, lint, put, run_program};
use crate::common::snapshot;

const TYPES: &str = "
<xs:import namespace='urn:library' schemaLocation='library.xsd'/>
<xs:complexType name='ShapeType' abstract='true'><xs:attribute name='id'/></xs:complexType>
<xs:complexType name='DiscType'><xs:complexContent><xs:extension base='ShapeType'>
  <xs:sequence><xs:element name='Radius' type='xs:float'/></xs:sequence>
</xs:extension></xs:complexContent></xs:complexType>
<xs:complexType name='RingType'><xs:complexContent><xs:extension base='DiscType'>
  <xs:sequence><xs:element name='Bore' type='xs:float'/></xs:sequence>
  <xs:attribute name='split' type='xs:boolean'/>
</xs:extension></xs:complexContent></xs:complexType>
<xs:complexType name='OddType'><xs:complexContent><xs:extension base='ShapeType'>
  <xs:assert test='true()'/>
</xs:extension></xs:complexContent></xs:complexType>";

const LIBRARY: &str = "
<xs:import namespace='urn:t:1.0' schemaLocation='r.xsd'/>
<xs:complexType name='BarType' xmlns:t='urn:t:1.0'><xs:complexContent><xs:extension base='t:ShapeType'>
  <xs:attribute name='length' type='xs:float' use='required'/>
</xs:extension></xs:complexContent></xs:complexType>";

const CONTENTS: [&str; 10] = [
    "<Shape i:type='DiscType'><Radius>4</Radius></Shape>",
    "<Shape i:type='t:RingType' split='true'><Radius>4</Radius><Bore>2</Bore></Shape>",
    "<Shape i:type='o:BarType' length='9'/>",
    "<t:Shape xmlns='urn:library' i:type='BarType' length='9'/>",
    "<Bare xmlns='' i:type='t:DiscType'><t:Radius>4</t:Radius></Bare>",
    "<Shape i:type='DiscType' split='true'><Radius>4</Radius><Bore>2</Bore></Shape>",
    "<Shape i:type='RingType'><Radius>wide</Radius></Shape>",
    "<Shape i:type='o:BarType'/>",
    "<Shape i:type='o:DiscType'/>",
    "<Shape id='1'/>",
];

#[test]
#[cfg_attr(not(has_clippy), ignore = "needs clippy")]
fn an_element_is_read_judged_and_written_as_the_type_that_it_names() {
    let out = folder("subtypes");
    let children = "<xs:element name='Shape' type='ShapeType' minOccurs='0'/>
        <xs:element name='Bare' type='ShapeType' minOccurs='0' form='unqualified'/>";
    put(out.join("library.xsd"), schema("urn:library", LIBRARY));
    let source = put(
        out.join("r.xsd"),
        schema("urn:t:1.0", &(TYPES.to_owned() + &element("R", children))),
    );
    let notes = config("subtypes", &out)
        .sources(&[source])
        .generate()
        .unwrap()
        .notes;
    assert!(
        notes[0].starts_with("`OddType` cannot be named by `xsi:type`: "),
        "{notes:?}"
    );
    lint(&out);

    let declarations = "xmlns='urn:t:1.0' xmlns:t='urn:t:1.0' xmlns:o='urn:library' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'";
    let program = format!(
        "use subtypes::*;
        fn main() {{ for content in {CONTENTS:?} {{
            let xml = format!(\"<R {declarations}>{{content}}</R>\");
            let value = read(xml.as_bytes()).unwrap().value;
            let write = |format| value.to_text(&WriteOptions::new().format(format).one_line(true)).unwrap();
            for format in [Format::Xml, Format::JsonV1, Format::JsonV2] {{
                assert_eq!(read(write(format).as_bytes()).unwrap().value, value);
            }}
            let shape: &Shape = value.shape.as_ref().or(value.bare.as_ref()).unwrap();
            let subtype: Option<ShapeSubtype> = shape.xsi_type;
            println!(\"{{content}}\\n  {{subtype:?}} {{:?}} {{:?}}\", shape.radius, shape.length);
            println!(\"  {{}}\", write(Format::Xml).split_once(\"instance\\\">\").unwrap().1);
            for profile in [Profile::Standard, Profile::Xsd] {{
                for finding in validate(xml.as_bytes(), &ReadOptions::new().profile(profile)).flatten() {{
                    println!(\"  {{profile:?}} {{}}: {{}}\", finding.rule, finding.message_with_hint());
                }}
            }}
        }} }}"
    );
    snapshot!("subtypes", &run_program(&out, "use_subtypes", &program));
}
