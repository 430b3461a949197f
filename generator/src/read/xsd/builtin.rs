//! XML Schema's built-in types that are defined in terms of others.

use crate::model::schema::Simple;

pub fn derived(local: &str) -> Option<Simple> {
    let restrict = |base: &str, facets: &[(&str, String)]| {
        let facets = facets
            .iter()
            .map(|(name, value)| ((*name).to_owned(), value.clone()))
            .collect();
        Simple::Restriction {
            base: base.to_owned(),
            facets,
            literals: Vec::new(),
        }
    };
    let range = |low: i128, high: i128| {
        restrict(
            "xs:integer",
            &[
                ("minInclusive", low.to_string()),
                ("maxInclusive", high.to_string()),
            ],
        )
    };
    let bound = |facet: &str, value: &str| restrict("xs:integer", &[(facet, value.to_owned())]);
    let token = |pattern: &str| restrict("xs:token", &[("pattern", pattern.to_owned())]);
    let with_zone = |pattern: &str| token(&format!(r"{pattern}(Z|[+\-]\d\d:\d\d)?"));
    Some(match local {
        "long" => range(i64::MIN.into(), i64::MAX.into()),
        "int" => range(i32::MIN.into(), i32::MAX.into()),
        "short" => range(i16::MIN.into(), i16::MAX.into()),
        "byte" => range(i8::MIN.into(), i8::MAX.into()),
        "unsignedLong" => range(0, u64::MAX.into()),
        "unsignedInt" => range(0, u32::MAX.into()),
        "unsignedShort" => range(0, u16::MAX.into()),
        "unsignedByte" => range(0, u8::MAX.into()),
        "nonNegativeInteger" => bound("minInclusive", "0"),
        "positiveInteger" => bound("minInclusive", "1"),
        "nonPositiveInteger" => bound("maxInclusive", "0"),
        "negativeInteger" => bound("maxInclusive", "-1"),
        "double" => restrict("xs:float", &[]),
        "dateTimeStamp" => restrict(
            "xs:dateTime",
            &[("pattern", r".*(Z|[+\-]\d\d:\d\d)".to_owned())],
        ),
        "anySimpleType" => restrict("xs:string", &[]),
        "QName" => restrict(
            "xs:Name",
            &[("pattern", r"([^:]+:)?[^:\-.0-9][^:]*".to_owned())],
        ),
        "IDREF" => restrict("xs:NCName", &[]),
        "IDREFS" => Simple::List("xs:NCName".to_owned()),
        "NMTOKENS" => Simple::List("xs:NMTOKEN".to_owned()),
        "language" => token("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
        "duration" => token(
            r"-?P((\d+[YMD])+(T(\d+[HM])*\d+([HM]|(\.\d+)?S))?|T(\d+[HM])*\d+([HM]|(\.\d+)?S))",
        ),
        "hexBinary" => token("([0-9a-fA-F]{2})*"),
        "base64Binary" => token("[A-Za-z0-9+/ ]*(= ?){0,2}"),
        "gYear" => with_zone(r"-?\d{4,}"),
        "gYearMonth" => with_zone(r"-?\d{4,}-(0[1-9]|1[0-2])"),
        _ => return None,
    })
}
