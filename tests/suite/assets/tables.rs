//! The tables of measurements, enums and units.

use mtconnect_assets::*;

use crate::common::{assets, findings, rule_ids, shared, snapshot, text, tool_with};

const MM: &str = "MILLIMETER";
const DEGREE: &str = "DEGREE";

/// Taken from the tables of Part 4.1, release 1.8, and not from any file that the generator reads.
const OF_THE_TOOL: [(&str, &str, &str); 13] = [
    ("BodyDiameterMax", "BDX", MM),
    ("BodyLengthMax", "LBX", MM),
    ("DepthOfCutMax", "APMX", MM),
    ("CuttingDiameterMax", "DC", MM),
    ("FlangeDiameterMax", "DF", MM),
    ("OverallToolLength", "OAL", MM),
    ("ShankDiameter", "DMM", MM),
    ("ShankHeight", "H", MM),
    ("ShankLength", "LS", MM),
    ("UsableLengthMax", "LUX", MM),
    ("ProtrudingLength", "LPR", MM),
    ("Weight", "WT", "GRAM"),
    ("FunctionalLength", "LF", MM),
];
const OF_AN_ITEM: [(&str, &str, &str); 21] = [
    ("CuttingReferencePoint", "CRP", MM),
    ("CuttingEdgeLength", "L", MM),
    ("DriveAngle", "DRVA", DEGREE),
    ("FlangeDiameter", "DF", MM),
    ("FunctionalWidth", "WF", MM),
    ("InscribedCircleDiameter", "IC", MM),
    ("PointAngle", "SIG", DEGREE),
    ("ToolCuttingEdgeAngle", "KAPR", DEGREE),
    ("ToolLeadAngle", "PSIR", DEGREE),
    ("ToolOrientation", "N/A", DEGREE),
    ("WiperEdgeLength", "BS", MM),
    ("StepDiameterLength", "SDLx", MM),
    ("StepIncludedAngle", "STAx", DEGREE),
    ("CuttingDiameter", "DCx", MM),
    ("CuttingHeight", "HF", MM),
    ("CornerRadius", "RE", MM),
    ("Weight", "WT", "GRAM"),
    ("FunctionalLength", "LFx", MM),
    ("ChamferFlatLength", "BCH", MM),
    ("ChamferWidth", "CHW", MM),
    ("InsertWidth", "W1", MM),
];

fn of_the_text() -> impl Iterator<Item = (Scope, (&'static str, &'static str, &'static str))> {
    OF_THE_TOOL
        .map(|row| (Scope::Tool, row))
        .into_iter()
        .chain(OF_AN_ITEM.map(|row| (Scope::Item, row)))
}

#[test]
fn codes_and_units_are_those_of_the_text() {
    for (scope, (name, code, units)) in of_the_text() {
        let info = measurements::by_name(scope, name).unwrap();
        assert_eq!(
            (info.code.unwrap_or("N/A"), info.units),
            (code, Some(units)),
            "{name}"
        );
        assert_eq!(
            measurements::by_code(scope, code),
            info.code.and(Some(info))
        );
    }
    let count = |scope| {
        measurements::ALL
            .iter()
            .filter(|info| info.scope == scope)
            .count()
    };
    assert_eq!(
        [Scope::Tool, Scope::Item, Scope::Physical].map(count),
        [13, 22, 10]
    );
    let inclination = ItemMeasurementKind::InclinationAngle.info();
    assert_eq!((inclination.code, inclination.units), (None, Some(DEGREE)));
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn our_copy_of_the_texts_table_is_faithful() {
    let file = shared("standard/text/part-4.1-cutting-tools-1.8.md");
    let prose = text(file);
    let rows: Vec<Vec<_>> = prose
        .lines()
        .map(|line| {
            line.trim_matches(['|', ' '])
                .split('|')
                .map(str::trim)
                .collect()
        })
        .collect();
    for (_, (name, code, units)) in of_the_text() {
        assert!(rows.iter().any(|row| matches!(row[..], [its_name, its_code, .., its_units] if (its_name, its_code, its_units) == (name, code, units))), "{name}");
    }
}

#[test]
fn codes_are_found_in_their_scope() {
    assert_eq!(
        ItemMeasurementKind::from_code("DC2"),
        Some(ItemMeasurementKind::CuttingDiameter)
    );
    assert_eq!(
        [Scope::Tool, Scope::Item].map(|scope| measurements::by_code(scope, "DF").unwrap().name),
        ["FlangeDiameterMax", "FlangeDiameter"]
    );
    assert_eq!(
        (
            ToolMeasurementKind::from_code("DC2"),
            ItemMeasurementKind::from_code("DCa"),
            ItemMeasurementKind::from_code("W")
        ),
        (None, None, None)
    );
}

#[test]
fn every_measurement_is_judged_in_each_scope() {
    let judge = |scope, name: &str, attributes: &str| {
        let list = format!("<Measurements><{name} {attributes}>1</{name}></Measurements>");
        let xml = match scope {
            Scope::Tool => tool_with(&list),
            Scope::Item => tool_with(&format!(
                "<CuttingItems count='1'><CuttingItem indices='1'>{list}</CuttingItem></CuttingItems>"
            )),
            _ => format!("<Pallet>{list}</Pallet>"),
        };
        rule_ids(&findings(xml, Profile::Standard)).join(" ")
    };
    for (scope, (name, code, units)) in of_the_text() {
        let name = measurements::by_name(scope, name).unwrap().name;
        assert_eq!(
            judge(
                scope,
                name,
                &format!(
                    "code='{}' units='{units}' nativeUnits='INCH'",
                    code.replace('x', "12")
                )
            ),
            "",
            "{name}"
        );
        assert_eq!(
            judge(scope, name, "code='ZZ'"),
            if code == "N/A" {
                ""
            } else {
                "measurement-code"
            },
            "{name}"
        );
        for wrong in [MM, DEGREE, "GRAM", "KILOGRAM"]
            .into_iter()
            .filter(|wrong| *wrong != units)
        {
            assert_eq!(
                judge(scope, name, &format!("units='{wrong}'")),
                "measurement-units",
                "{name}"
            );
        }
        let other = if scope == Scope::Tool {
            Scope::Item
        } else {
            Scope::Tool
        };
        assert_eq!(
            judge(other, name, ""),
            if ["Weight", "FunctionalLength"].contains(&name) {
                ""
            } else {
                "measurement-scope"
            },
            "{name}"
        );
    }
    for kind in PhysicalMeasurementKind::ALL {
        assert_eq!(
            judge(
                Scope::Physical,
                kind.as_str(),
                "units='KILOGRAM' code='any'"
            ),
            ""
        );
    }
    assert_eq!(
        [
            judge(Scope::Item, "InclinationAngle", "units='GRAM'"),
            judge(Scope::Physical, "ShankLength", "")
        ],
        ["measurement-units", "unknown-element"]
    );
}

#[test]
fn enums_know_their_literals_and_releases() {
    assert!(
        NativeUnit::ALL
            .iter()
            .all(|unit| unit.to_string().parse().as_ref() == Ok(unit))
    );
    assert!(
        Unit::ALL
            .iter()
            .all(|unit| unit.as_str().parse::<NativeUnit>().is_ok())
    );
    assert_eq!(
        [Unit::PascalSecond.as_str(), Unit::PascalPerSecond.as_str()],
        ["PASCAL_SECOND", "PASCAL/SECOND"]
    );
    assert_eq!("x:SHOT".parse(), Ok(Unit::Extension("x:SHOT".into())));
    assert!("x:SHOT".parse::<CutterStatus>().is_err() && "shot".parse::<Unit>().is_err());
    assert_eq!(LocationType::Standby.releases().to_string(), "1.4 to 1.6");
    assert_eq!(
        LocationType::Spindle.releases().iter().next(),
        Some(Release::new(1, 4))
    );
    assert_eq!(RELEASES[14], Release::new(2, 7));
}

#[test]
fn units_convert_by_their_definitions() {
    for (value, from, to, expected) in [
        (1.0, "INCH", MM, 25.4),
        (3.0, "FOOT", "INCH", 36.0),
        (2500.0, "MICROMETER", MM, 2.5),
        (1.0, "POUND", "GRAM", 453.59237),
        (std::f64::consts::PI, "RADIAN", DEGREE, 180.0),
        (2.0, "REVOLUTION/SECOND", "REVOLUTION/MINUTE", 120.0),
        (720.0, "DEGREE/MINUTE", "REVOLUTION/MINUTE", 2.0),
        (60.0, "INCH/MINUTE", "MILLIMETER/SECOND", 25.4),
        (1.0, "FOOT/MINUTE", "MILLIMETER/MINUTE", 304.8),
        (1.0, "INCH/REVOLUTION", "MILLIMETER/REVOLUTION", 25.4),
        (1.0, "CUBIC_FOOT", "LITER", 28.316846592),
        (1.0, "CUBIC_METER", "MILLILITER", 1e6),
        (1.0, "RADIAN/SECOND", "RADIAN/MINUTE", 60.0),
        (1e6, "MICRO_RADIAN", "RADIAN", 1.0),
        (1.0, "KILOGRAM", "MILLIGRAM", 1e6),
        (
            std::f64::consts::TAU,
            "RADIAN/SECOND",
            "REVOLUTION/SECOND",
            1.0,
        ),
        (1.0, "FOOT/SECOND", "INCH/SECOND", 12.0),
        (6.0, "DEGREE/SECOND", "REVOLUTION/MINUTE", 1.0),
    ] {
        assert_eq!(
            units::convert(value, from, to),
            Ok(expected),
            "{from} to {to}"
        );
    }
    assert_eq!(
        units::convert(1.0, NativeUnit::Inch, Unit::Gram)
            .unwrap_err()
            .to_string(),
        "cannot convert INCH (length) to GRAM (mass)"
    );
    assert_eq!(
        units::convert(1.0, Unit::Volt, Unit::Gram),
        Err(UnitError::NoFactor("VOLT".into()))
    );
}

#[test]
fn the_command_line_lists_the_tables() {
    snapshot!(
        "table_measurements",
        &assets(&["measurements"], "").ok().out,
    );
    let rows: Vec<serde_json::Value> =
        serde_json::from_str(&assets(&["measurements", "--format", "json"], "").ok().out).unwrap();
    assert!(
        rows.len() == 45
            && rows.contains(&serde_json::json!({"name": "Swing", "scope": "physical", "code": null, "units": null}))
    );
    let listing = assets(&["explain"], "").ok().out;
    assert!(rules::ALL.iter().all(|rule| listing.contains(rule.id)));
    assert!(
        assets(&["explain", "too-many"], "")
            .ok()
            .out
            .starts_with("too-many (error)\n\nSomething occurs")
    );
    assets(&["explain", "too_many"], "").fails(2, "did you mean `too-many`?");
}

#[test]
fn each_thousandth_of_an_inch_converts_to_its_exact_figure_and_back() {
    for thousandths in 1..=10_000 {
        let inches: f64 = format!("{thousandths}e-3").parse().unwrap();
        let millimeters: f64 = format!("{}e-4", thousandths * 254).parse().unwrap();
        assert_eq!(
            (
                units::convert(inches, "INCH", MM),
                units::convert(-millimeters, MM, "INCH")
            ),
            (Ok(millimeters), Ok(-inches))
        );
    }
    assert_eq!(
        [1.0, f64::INFINITY].map(|value| units::convert(value, "INCH", "FOOT")),
        [Ok(1.0 / 12.0), Ok(f64::INFINITY)]
    );
}
