//! The helpers for cutting tools, with values worked out from what the standard says.

use mtconnect_assets::*;

use crate::common::{asset, every_asset, tool, tool_with};

#[test]
fn life_counts_up_and_down() {
    use LifeState::*;
    for (attributes, value, used, remaining, fraction, state) in [
        (
            "countDirection='UP' limit='200' warning='160'",
            "50",
            Some(50.0),
            Some(150.0),
            Some(0.75),
            Fine,
        ),
        (
            "countDirection='UP' initial='100' limit='200' warning='160'",
            "160",
            Some(60.0),
            Some(40.0),
            Some(0.4),
            Warning,
        ),
        (
            "countDirection='UP' limit='200'",
            "200",
            Some(200.0),
            Some(0.0),
            Some(0.0),
            Expired,
        ),
        (
            "countDirection='UP' limit='200'",
            "260",
            Some(260.0),
            Some(0.0),
            Some(0.0),
            Expired,
        ),
        (
            "countDirection='UP' initial='0' limit='0' warning='0'",
            "160",
            Some(160.0),
            None,
            None,
            Unknown,
        ),
        (
            "countDirection='UP' limit='0' warning='80'",
            "950",
            Some(950.0),
            None,
            None,
            Unknown,
        ),
        (
            "countDirection='UP' limit='0'",
            "0",
            Some(0.0),
            None,
            None,
            Unknown,
        ),
        (
            "countDirection='UP' warning='90'",
            "95",
            Some(95.0),
            None,
            None,
            Warning,
        ),
        (
            "countDirection='UP' initial='50' limit='50'",
            "10",
            Some(0.0),
            Some(40.0),
            None,
            Fine,
        ),
        (
            "countDirection='UP' limit='200'",
            "",
            None,
            None,
            None,
            Unknown,
        ),
        (
            "countDirection='UP' limit='200'",
            "NaN",
            None,
            None,
            None,
            Unknown,
        ),
        (
            "countDirection='DOWN' initial='300' limit='0' warning='30'",
            "75",
            Some(225.0),
            Some(75.0),
            Some(0.25),
            Fine,
        ),
        (
            "countDirection='DOWN' initial='300' limit='100' warning='150'",
            "150",
            Some(150.0),
            Some(50.0),
            Some(0.25),
            Warning,
        ),
        (
            "countDirection='DOWN' initial='300'",
            "-5",
            Some(305.0),
            Some(0.0),
            Some(0.0),
            Expired,
        ),
        (
            "countDirection='DOWN' initial='300'",
            "400",
            Some(0.0),
            Some(400.0),
            Some(1.0),
            Fine,
        ),
        (
            "countDirection='DOWN' limit='0'",
            "20",
            None,
            Some(20.0),
            None,
            Fine,
        ),
    ] {
        let life = tool(&format!(
            "<ToolLife type='MINUTES' {attributes}>{value}</ToolLife>"
        ))
        .life_cycle
        .unwrap()
        .tool_life
        .remove(0);
        assert_eq!(
            (
                life.used(),
                life.remaining(),
                life.fraction_remaining(),
                life.state()
            ),
            (used, remaining, fraction, state),
            "{attributes} {value}"
        );
    }
}

#[test]
fn tolerance_deviation_and_units() {
    use Tolerance::*;
    let length = |attributes: &str, value: &str| {
        tool(&format!(
            "<Measurements><ShankLength {attributes}>{value}</ShankLength></Measurements>"
        ))
        .life_cycle
        .unwrap()
        .measurements
        .remove(0)
    };
    for (attributes, value, expected) in [
        (
            "minimum='8.506' maximum='8.521' nominal='8.5'",
            "8.506",
            Within,
        ),
        ("minimum='8.506' maximum='8.521'", "8.522", Above),
        ("minimum='8.506'", "8.5", Below),
        ("maximum='9'", "-3", Within),
        ("nominal='8.5'", "20", Unknown),
        ("minimum='9' maximum='8'", "8.5", Unknown),
        ("minimum='8' maximum='9'", "", Unknown),
        ("minimum='8' maximum='9'", "NaN", Unknown),
    ] {
        assert_eq!(
            length(attributes, value).tolerance(),
            expected,
            "{attributes} {value}"
        );
    }
    assert_eq!(
        (
            length("nominal='50'", "50.25").deviation(),
            length("", "50").deviation()
        ),
        (Some(0.25), None)
    );
    assert_eq!(
        length("nativeUnits='FOOT'", "50.8").value_in(NativeUnit::Inch),
        Ok(Some(2.0))
    );
    assert_eq!(
        length("units='INCH'", "2").value_in(Unit::Millimeter),
        Ok(Some(50.8))
    );
    assert_eq!(length("", "").value_in(Unit::Millimeter), Ok(None));
    assert!(matches!(
        length("", "1").value_in(Unit::Degree),
        Err(UnitError::Incompatible(..))
    ));
    let pallet = every_asset().assets[7].as_pallet().unwrap().clone();
    assert_eq!(
        pallet
            .measurement(PhysicalMeasurementKind::Height)
            .unwrap()
            .value_in(Unit::Millimeter),
        Err(UnitError::Unstated)
    );
}

fn in_pot(pot: &str, attributes: &str) -> CuttingTool {
    tool(&format!(
        "<Location type='POT' {attributes}>{pot}</Location>"
    ))
}

#[test]
fn pots_roll_over_in_a_ring() {
    let huge = "negativeOverlap='9223372036854775807' positiveOverlap='9223372036854775807'";
    for (pot, attributes, size, expected) in [
        ("64", "positiveOverlap='1'", Some(64), "[1..=1, 64..=64]"),
        (
            "1",
            "negativeOverlap='2' positiveOverlap='1'",
            Some(64),
            "[1..=2, 63..=64]",
        ),
        (
            "10",
            "negativeOverlap='1' positiveOverlap='2'",
            Some(64),
            "[9..=12]",
        ),
        ("10", huge, Some(64), "[1..=64]"),
        ("10", huge, None, "[1..=9223372036854775807]"),
        ("10", "positiveOverlap='-3'", Some(64), "[10..=10]"),
        ("64", "positiveOverlap='1'", None, "[64..=65]"),
        ("70", "", Some(64), "[70..=70]"),
        ("0", "", Some(0), "[0..=0]"),
    ] {
        let pots = in_pot(pot, attributes)
            .life_cycle
            .unwrap()
            .location
            .unwrap()
            .pots(size)
            .unwrap();
        assert_eq!(
            format!("{:?}", pots.ranges()),
            expected,
            "{pot} {attributes}"
        );
        assert!(pots.contains(pot.parse().unwrap()));
    }
    for place in [
        "<Location type='CRIB'>4</Location>",
        "<Location type='POT'>A4</Location>",
    ] {
        assert_eq!(
            tool(place).life_cycle.unwrap().location.unwrap().pots(None),
            None
        );
    }
}

#[test]
fn tools_outside_the_magazine_are_in_nobodys_way() {
    let tools = [
        in_pot("0", "positiveOverlap='2'"),
        in_pot("0", ""),
        in_pot("1", "negativeOverlap='1'"),
        in_pot("2", ""),
    ];
    assert_eq!(
        (pot_clashes(&tools, None), has_pot_clash(&tools, Some(20))),
        (vec![], vec![false; 4])
    );
}

#[test]
fn clashes_are_those_of_comparing_every_pair() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..100 {
        let mut random_tool = |index: usize| {
            let mut tool = in_pot(
                &rng.u8(1..=12).to_string(),
                &format!(
                    "negativeOverlap='{}' positiveOverlap='{}' toolMagazine='m{}'",
                    rng.u8(..2),
                    rng.u8(..3),
                    rng.u8(..2)
                ),
            );
            tool.tool_id = index.to_string();
            tool.device_uuid = Some(format!("d{}", rng.u8(..2)));
            tool.removed = Some(rng.u8(..6) == 0);
            tool
        };
        let tools: Vec<_> = (0..10).map(&mut random_tool).collect();
        let place = |index: usize| {
            tools[index]
                .life_cycle
                .as_ref()
                .unwrap()
                .location
                .as_ref()
                .unwrap()
        };
        let is_together = |a: usize, b: usize| {
            [a, b].map(|index| tools[index].removed) == [Some(false); 2]
                && tools[a].device_uuid == tools[b].device_uuid
                && place(a).tool_magazine == place(b).tool_magazine
        };
        let shared = |a, b| {
            (1..=12).find(|pot| {
                is_together(a, b)
                    && [a, b]
                        .iter()
                        .all(|index| place(*index).pots(Some(12)).unwrap().contains(*pot))
            })
        };
        let expected: Vec<_> = (0..10)
            .flat_map(|a| (a + 1..10).filter_map(move |b| Some((a, b, shared(a, b)?))))
            .collect();
        let found: Vec<_> = pot_clashes(&tools, Some(12))
            .iter()
            .map(|clash| {
                (
                    clash.first.tool_id.parse().unwrap(),
                    clash.second.tool_id.parse().unwrap(),
                    clash.pot,
                )
            })
            .collect();
        assert_eq!(found, expected);
        assert_eq!(
            has_pot_clash(&tools, Some(12)),
            (0..10)
                .map(|index| expected.iter().any(|(a, b, _)| [a, b].contains(&&index)))
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn items_are_found_by_edge_and_their_locus_is_parsed() {
    let tool = tool(
        "<CuttingItems count='2'><CuttingItem indices='1-4000000000'><Locus>FLUTE: 1-3, ROW:2</Locus></CuttingItem><CuttingItem indices='0'/></CuttingItems>",
    );
    let expected = Locus::Designated(vec![
        ("FLUTE".into(), "1-3".parse().unwrap()),
        ("ROW".into(), 2.into()),
    ]);
    assert_eq!(
        [3_999_999_999, 0].map(|edge| tool.item_at(edge).unwrap().parsed_locus()),
        [Some(expected), None]
    );
    assert_eq!(tool.item_at(4_000_000_001), None);
    for free in [
        "",
        "12",
        "flute: 1",
        "FLUTE: first",
        "FLUTE: 3-1",
        "FLUTE: 1,",
        "FLUTE 1",
    ] {
        assert_eq!(Locus::parse(free), Locus::Text(free.into()));
    }
}

#[test]
fn a_tool_without_its_id_is_still_a_tool_and_is_written_without() {
    let xml = tool_with("<Location type='POT'>7</Location>")
        .replace(r#" toolId="T""#, "")
        .replace("USED", "BROKEN");
    let nameless = asset(&xml);
    assert_eq!(
        nameless.as_cutting_tool().unwrap().obstacles()[0].to_string(),
        "BROKEN"
    );
    assert_eq!(nameless.to_adapter_line().unwrap(), xml.replace('\'', "\""));
    assert_eq!(
        nameless.validate(&ReadOptions::new())[0].rule,
        "missing-attribute"
    );
    let mut named = nameless.as_cutting_tool().unwrap().clone();
    named.tool_id = "D8".into();
    assert!(
        Asset::from(named)
            .to_adapter_line()
            .unwrap()
            .contains(r#"toolId="D8""#)
    );
}

#[test]
fn a_new_value_takes_the_place_of_one_in_a_raw_unit() {
    let mut presetting = tool(
        "<Measurements><OverallToolLength units='INCH' maximum='4.1'>4</OverallToolLength></Measurements>",
    );
    assert_eq!(presetting.overall_length(), Some(101.6));
    presetting.life_cycle.as_mut().unwrap().measurements[0].value = Some(102.0);
    assert!(presetting.overall_length() == Some(102.0) && presetting.is_ready());
    let expected = tool(
        "<Measurements><OverallToolLength maximum='104.14'>102</OverallToolLength></Measurements>",
    );
    for format in crate::common::FORMATS {
        let written = Asset::from(presetting.clone())
            .to_text(&WriteOptions::new().format(format))
            .unwrap();
        assert_eq!(asset(&written), expected.clone().into());
    }
}

#[test]
fn a_size_of_zero_beside_a_nominal_has_not_been_measured() {
    let preset = |attributes: &str| {
        tool(&format!(
            "<Measurements><OverallToolLength minimum='99' {attributes}>0</OverallToolLength></Measurements>"
        ))
    };
    assert!(preset("nominal='100'").is_ready() && !preset("").is_ready());
    assert_eq!(preset("nominal='100'").overall_length(), None);
}
