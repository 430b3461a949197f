//! The programs in examples/ that talk to an agent.

use mtconnect::streams::{ConditionState, Value};

use super::fake_agent::cutting;
use super::running::Running;
use crate::common::tool;

#[test]
fn the_spindle_program_tells_the_tool_its_life_and_its_speed() {
    let fake = cutting();
    let answer = || Running::example("spindle", &[&fake.url()]).rest();
    assert_eq!(
        answer(),
        [
            "Mill: tool drill",
            "  35% of its life is left",
            "  9000 rpm is too fast"
        ]
    );

    fake.put(tool("<ProgramToolNumber>7</ProgramToolNumber>").with_asset_id("sister"));
    assert_eq!(
        answer(),
        [
            "Mill: tool ambiguous, it may be sister or drill",
            "  its life is not known",
            "  9000 rpm cannot be checked"
        ]
    );
}

#[test]
#[cfg(unix)]
fn the_utilisation_logger_stops_on_a_signal_and_resumes_without_a_loss_or_a_repeat() {
    let fake = cutting();
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log.csv");
    let start = || Running::example("utilisation", &[&fake.url(), log.to_str().unwrap()]);
    let change = |minute: u32, state: &str| {
        let time = format!("2026-03-01T08:{minute:02}:00Z");
        fake.observe_with("run", |item| item.observe(state, 0, time.parse().unwrap()));
        format!("{time},{state},mill-1/run")
    };

    let first = change(0, "ACTIVE");
    let logger = start();
    assert_eq!(logger.line(), first);
    let second = change(3, "READY");
    assert_eq!(logger.line(), second);
    logger.interrupt();
    assert_eq!(logger.rest(), ["mill-1/run: active for 180 of 180 seconds"]);

    let meanwhile = [
        change(4, "ACTIVE"),
        change(6, "UNAVAILABLE"),
        change(30, "READY"),
    ];
    let logger = start();
    assert_eq!([logger.line(), logger.line(), logger.line()], meanwhile);
    logger.interrupt();
    assert_eq!(logger.rest(), ["mill-1/run: active for 300 of 360 seconds"]);
}

#[test]
fn the_async_monitor_reports_the_faults_of_several_agents() {
    let fakes = [cutting(), cutting()];
    let monitor = Running::example("async-monitor", &[&fakes[0].url(), &fakes[1].url()]);
    assert!(monitor.line().ends_with("connected") && monitor.line().ends_with("connected"));
    for fake in &fakes {
        fake.observe(
            "heat",
            Value::Condition(ConditionState::Fault, "too hot".to_owned()),
        );
        assert_eq!(
            monitor.line(),
            format!("{}: mill-1/heat Fault: too hot", fake.url())
        );
        fake.observe(
            "heat",
            Value::Condition(ConditionState::Normal, String::new()),
        );
        assert_eq!(
            monitor.line(),
            format!(
                "{}: no longer reported: mill-1/heat Fault: too hot",
                fake.url()
            )
        );
    }
    let [first, _second] = fakes;
    drop(first);
    assert!(
        monitor
            .line()
            .contains("disconnected, so faults are not seen")
    );
}
