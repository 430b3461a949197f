//! The agent that users test their programs against.

use mtconnect::devices::Execution;
use mtconnect::errors::ErrorCode;
use mtconnect::streams::{ConditionState, Value};
use mtconnect::testing::FakeAgent;
use mtconnect::{Agent, Timestamp};

use super::{quickly, until};
use crate::common::any_document::machine;
use crate::common::tool;

const DEVICE_FILE: &str = r#"<MTConnectDevices xmlns="urn:mtconnect.org:MTConnectDevices:1.5"><Devices>
  <Device id="d" name="Mill" uuid="m-1"><DataItems><DataItem id="up" type="AVAILABILITY" category="EVENT"/></DataItems>
    <Components><Path id="p"><DataItems>
      <DataItem id="run" name="execution" type="EXECUTION" category="EVENT"/>
      <DataItem id="tool" type="TOOL_NUMBER" category="EVENT"/>
      <DataItem id="heat" type="TEMPERATURE" category="CONDITION"/>
    </DataItems></Path></Components>
  </Device></Devices></MTConnectDevices>"#;

pub fn start() -> (FakeAgent, Agent) {
    let fake = FakeAgent::start(DEVICE_FILE.parse().unwrap()).unwrap();
    let agent = Agent::new(&fake.url()).unwrap();
    (fake, agent)
}

/// An agent whose mill has the tool `drill` in its spindle, and turns it too fast.
pub fn cutting() -> FakeAgent {
    let fake = FakeAgent::start(machine("cutting.xml").parse().unwrap()).unwrap();
    for (id, number) in [("drill", 7), ("tap", 9)] {
        let content = format!(
            r#"<ToolLife type="MINUTES" countDirection="UP" limit="100">65</ToolLife>
            <ProgramToolNumber>{number}</ProgramToolNumber><ProcessSpindleSpeed maximum="8000"/>"#
        );
        fake.put(tool(&content).with_asset_id(id));
    }
    fake.observe("tool", 7);
    fake.observe("speed", 9000.0);
    fake
}

fn put_drill(fake: &FakeAgent) {
    fake.put(tool("<ProgramToolNumber>7</ProgramToolNumber>").with_asset_id("drill 7"));
}

#[test]
fn its_answers_pass_our_check_of_an_agent() {
    let (fake, agent) = start();
    put_drill(&fake);
    fake.observe("run", Execution::Active);
    let fault = Value::Condition(ConditionState::Fault, "too hot".to_owned());
    fake.observe_with("heat", |item| {
        item.observe(fault, 0, Timestamp::now())
            .with_condition_id("E1")
    });
    let reports = agent.check();
    assert_eq!(reports.len(), 4);
    for report in reports {
        assert_eq!(report.unwrap().findings, []);
    }
}

#[test]
fn a_follower_gets_its_observations_assets_gaps_and_restarts() {
    for polls in [false, true] {
        let (fake, agent) = start();
        let mut following = agent.follow(quickly().probe(true).polls(polls));
        until(&mut following, "the list of assets is complete");

        fake.observe("tool", 7);
        put_drill(&fake);
        assert_eq!(
            until(&mut following, "assets"),
            ["tool 7", "d_asset_chg drill 7", "assets +drill 7"]
        );
        let tools = following.tools();
        let machines = following.machines().unwrap();
        assert_eq!(machines[0].active_tools()[0].tool.found(), Some(&tools[0]));

        assert!(fake.remove("drill 7") && !fake.remove("drill 7"));
        assert_eq!(
            until(&mut following, "assets"),
            ["d_asset_rem drill 7", "assets -drill 7"]
        );
        fake.observe("run", Execution::Ready);
        until(&mut following, "run");
        fake.overrun();
        assert_eq!(until(&mut following, "run"), ["gap", "run READY"]);

        fake.restart();
        until(&mut following, "restart");
        assert_eq!(
            until(&mut following, "run").last().unwrap(),
            "run UNAVAILABLE"
        );
        drop(fake);
        until(&mut following, "disconnected");
    }
}

#[test]
fn what_it_cannot_do_is_refused_and_not_answered_wrongly() {
    let (_fake, agent) = start();
    let code = |error: mtconnect::ClientError| error.cause.code();
    assert_eq!(
        code(agent.current_at(1).unwrap_err()),
        Some(ErrorCode::Unsupported)
    );
    assert_eq!(
        code(agent.sample(Some(999), 10).unwrap_err()),
        Some(ErrorCode::OutOfRange)
    );
    assert_eq!(agent.asset("none").unwrap(), None);
}

#[test]
#[should_panic(expected = "no data item with the id `runs`")]
fn a_misspelt_data_item_fails_the_test() {
    start().0.observe("runs", Execution::Active);
}
