//! What a user types first compiles, and means what it seems to.

use std::collections::BTreeSet;

use mtconnect::assets::{Tolerance, ToolMeasurementKind, Unit};
use mtconnect::devices::{
    Availability, Category, DataItem, DataItemSubType, DataItemType, Execution,
};
use mtconnect::streams::{ConditionState, Observation, Value};
use mtconnect::{ClientError, Event, Observed, Timestamp, streams};

use crate::common::tool;

#[test]
fn a_value_is_made_from_a_number_a_text_or_a_word() {
    assert_eq!(Value::from(1.5), Value::Number(1.5));
    assert_eq!(Value::from(7), Value::Integer(7));
    assert_eq!(Value::from(Execution::Active), Value::from("ACTIVE"));
    assert!(Value::from(Availability::Unavailable).is_unavailable());
    assert!(!Value::from(Availability::Available).is_unavailable());
}

#[test]
fn only_a_whole_number_is_an_integer() {
    let values = [
        7.into(),
        7.0.into(),
        7.5.into(),
        1e300.into(),
        f64::NAN.into(),
        Value::from("7"),
    ];
    assert_eq!(
        values.map(|value| value.as_integer()),
        [Some(7), Some(7), None, None, None, None]
    );
}

#[test]
fn words_can_be_sorted_and_a_state_printed() {
    let words = BTreeSet::from([Execution::Stopped, Execution::Ready, Execution::Active]);
    assert_eq!(
        Vec::from_iter(words),
        [Execution::Active, Execution::Ready, Execution::Stopped]
    );
    assert_eq!(format!("{:>6}", ConditionState::Fault), " Fault");
}

#[test]
fn an_event_is_built_without_xml() {
    let now = Timestamp::now();
    let observation = Observation::new(
        DataItemType::Execution,
        Execution::Active.into(),
        "run",
        1,
        now,
    );
    let Event::Observation(observed) = Observed::new("mill-1", "path", observation).into() else {
        panic!();
    };
    assert_eq!(
        (observed.timestamp, observed.value_as()),
        (now, Some(Execution::Active))
    );
}

#[test]
fn an_error_of_a_document_passes_for_one_of_the_client_with_its_own_message() {
    let read = || -> Result<streams::Document, ClientError> { Ok("<".parse()?) };
    let original = "<".parse::<streams::Document>().unwrap_err();
    assert_eq!(read().unwrap_err().to_string(), original.to_string());
}

#[test]
fn a_data_item_takes_its_category_and_units_from_its_type_and_gives_its_attributes_to_an_observation()
 {
    let item = DataItem::of_type("speed", DataItemType::RotaryVelocity)
        .with_name("S1")
        .with_sub_type(DataItemSubType::Actual);
    assert_eq!(
        (item.category, &item.units),
        (Category::Sample, &Some(Unit::RevolutionPerMinute))
    );
    let observation = item.observe(8000.0, 7, Timestamp::now());
    assert_eq!(
        (
            observation.element().as_ref(),
            observation.data_item_id.as_str()
        ),
        ("RotaryVelocity", "speed")
    );
    assert_eq!(
        (observation.name, observation.sub_type),
        (item.name, item.sub_type)
    );

    let condition = DataItem::new(Category::Condition, "heat", DataItemType::Temperature);
    assert_eq!(
        condition
            .observe(Value::Unavailable, 8, Timestamp::now())
            .element(),
        "Unavailable"
    );
}

#[test]
fn a_new_measurement_is_in_millimetres_whatever_its_limits_were_read_in() {
    let length = |units: &str| {
        tool(&format!(
            "<Measurements><OverallToolLength units='{units}' maximum='5'>4</OverallToolLength></Measurements>"
        ))
    };
    let kind = ToolMeasurementKind::OverallToolLength;
    for (value, expected) in [
        (4.0, Tolerance::Within),
        (127.0, Tolerance::Within),
        (128.0, Tolerance::Above),
    ] {
        let mut tool = length("INCH");
        tool.set_measurement(kind, value).unwrap();
        assert_eq!(
            (
                tool.overall_length(),
                tool.measurement(kind).unwrap().tolerance()
            ),
            (Some(value), expected)
        );
    }
    let mut in_grams = length("GRAM");
    assert!(in_grams.set_measurement(kind, 4.5).is_err() && in_grams == length("GRAM"));
}
