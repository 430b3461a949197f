//! The present values, where the observations are many, share a sequence or cannot be read.

use mtconnect::streams::{Document, State};

/// A document whose one component has these lists. `#7` stands for sequence 7 and a timestamp.
fn document(lists: &str) -> Document {
    let mut lists = lists.to_owned();
    for sequence in 1..=9 {
        let attributes = format!("sequence='{sequence}' timestamp='2026-03-01T08:00:00Z'");
        lists = lists.replace(&format!("#{sequence}"), &attributes);
    }
    format!(
        "<MTConnectStreams><Streams><DeviceStream name='Mill' uuid='m'><ComponentStream component='Path' componentId='p'>{lists}</ComponentStream></DeviceStream></Streams></MTConnectStreams>"
    )
    .parse()
    .unwrap()
}

fn conditions(members: &str) -> Document {
    let members = members.replace(" #", " dataItemId='c' type='SYSTEM' #");
    document(&format!("<Condition>{members}</Condition>"))
}

fn active(state: &State) -> Vec<&str> {
    state
        .active_conditions()
        .map(|(_, condition)| condition.value.as_text().unwrap())
        .collect()
}

#[test]
fn faults_that_share_a_sequence_are_both_active_once() {
    let current =
        conditions("<Fault nativeCode='A' #3>a</Fault><Fault nativeCode='B' #3>b</Fault>");
    let mut state = State::from(&current);
    state.apply(&current);
    assert_eq!(active(&state), ["a", "b"]);
}

#[test]
fn a_condition_is_cleared_by_its_id_or_by_its_code_where_one_side_has_no_id() {
    let faults = conditions(
        "<Fault conditionId='1' nativeCode='A' #1>a1</Fault><Fault conditionId='2' nativeCode='A' #2>a2</Fault><Fault nativeCode='B' #3>b</Fault>",
    );
    for (attributes, left) in [
        ("conditionId='1' nativeCode='A'", &["a2", "b"][..]),
        ("nativeCode='A'", &["b"]),
        ("conditionId='9' nativeCode='B'", &["a1", "a2"]),
        ("nativeCode='C'", &["a1", "a2", "b"]),
        ("", &[]),
    ] {
        let mut state = State::from(&faults);
        assert_eq!(active(&state), ["a1", "a2", "b"]);
        state.apply(&conditions(&format!("<Normal {attributes} #4/>")));
        assert_eq!(active(&state), left, "{attributes}");
    }
}

fn unreadable(state: &State) -> Vec<&str> {
    state
        .unreadable()
        .map(|(_, element)| element.name.as_str())
        .collect()
}

#[test]
fn an_unreadable_fault_is_in_view_until_it_is_cleared() {
    let mut state = State::from(&conditions("<Normal #1/>"));
    state.apply(&conditions(
        "<Fault dataItemId='c' nativeCode='A' sequence='2' timestamp='2026-03-01 08:00:00'/>",
    ));
    assert_eq!(unreadable(&state), ["Fault"]);
    assert_eq!(state.get("m", "c"), None);

    state.apply(&conditions("<Normal nativeCode='B' #3/>"));
    assert_eq!(unreadable(&state), ["Fault"]);
    state.apply(&conditions("<Normal nativeCode='A' #4/>"));
    assert_eq!(unreadable(&state), [""; 0]);
}

#[test]
fn a_value_is_dropped_when_a_later_one_is_unreadable() {
    let execution =
        |attributes: &str| format!("<Execution dataItemId='run' {attributes}>ACTIVE</Execution>");
    let events = |members: [String; 2]| {
        State::from(&document(&format!("<Events>{}</Events>", members.concat())))
    };
    let untimed = execution("sequence='2'");

    let state = events([untimed.clone(), execution("#1")]);
    assert_eq!(
        (state.get("m", "run"), unreadable(&state)),
        (None, vec!["Execution"])
    );
    let state = events([execution("#3"), untimed]);
    assert!(state.get("m", "run").is_some() && unreadable(&state).is_empty());
}

#[test]
fn an_observation_in_the_wrong_place_counts_as_unreadable() {
    let fault = "<Fault dataItemId='c' type='SYSTEM' #1>hot</Fault>";
    for (lists, name) in [
        (fault.to_owned(), "Fault"),
        (format!("<Events>{fault}</Events>"), "Fault"),
        (
            format!("<Alarms><Active>{fault}</Active></Alarms>"),
            "Fault",
        ),
        (
            format!("<Condition>{}</Condition>", fault.replace("Fault", "Falt")),
            "Falt",
        ),
    ] {
        let document = document(&lists);
        assert_eq!(document.unreadable().len(), 1, "{lists}");
        assert_eq!(unreadable(&State::from(&document)), [name], "{lists}");
    }
}
