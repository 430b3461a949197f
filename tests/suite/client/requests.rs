//! What `Agent` asks, and what it makes of the answers.

use mtconnect::assets::{Asset, CutterStatus, CuttingTool, CuttingToolLifeCycle};
use mtconnect::errors::ErrorCode;
use mtconnect::{Agent, Cause};

use super::model::Model;
use super::server::Server;

pub fn tool(id: &str, status: CutterStatus) -> Asset {
    let life_cycle = CuttingToolLifeCycle::new().with_cutter_status([status]);
    CuttingTool::new("T")
        .with_asset_id(id)
        .with_serial_number("1")
        .with_life_cycle(life_cycle)
        .into()
}

#[test]
fn the_answers_are_typed_and_a_refusal_is_an_error() {
    let (server, model) = Server::of(Model::new(8, 200));
    model.lock().unwrap().set_speed(900);
    let agent = Agent::new(&server.url).unwrap();
    assert!(agent.probe().unwrap().value.device("Mill").is_some());
    assert_eq!(agent.current().unwrap().value.observations().count(), 2);
    assert_eq!(
        agent.sample(Some(2), 8).unwrap().value.in_sequence()[0]
            .value
            .as_number(),
        Some(900.0)
    );
    let error = agent.sample(Some(99), 8).unwrap_err();
    assert_eq!(error.cause.code(), Some(ErrorCode::OutOfRange));
    assert_eq!(
        error.to_string(),
        format!(
            "{}/sample?from=99&count=8: the agent says OUT_OF_RANGE: not in the buffer",
            server.url
        )
    );

    (0..150).for_each(|number| model.lock().unwrap().put(&number.to_string(), "NEW"));
    assert_eq!(agent.assets().unwrap().value.assets.len(), 150);
}

#[test]
fn any_id_can_be_put_and_found_and_no_removal_reaches_another() {
    let (server, model) = Server::of(Model::new(64, 64));
    let agent = Agent::new(&server.url).unwrap();
    for id in ["g", "a b", "c+d", "é?#%", "e/f", "g;h", ".."] {
        let stored = agent.put(&tool(id, CutterStatus::New)).unwrap();
        assert_eq!(
            (stored.asset.asset_id(), stored.objections.is_none()),
            (Some(id), true)
        );
        assert_eq!(agent.asset(id).unwrap(), Some(stored.asset));
    }
    assert_eq!(agent.asset("nothing").unwrap(), None);
    assert_eq!(agent.asset("").unwrap(), None);
    assert!(agent.remove("c+d").unwrap().is_removed());
    assert_eq!(
        agent.remove("nothing").unwrap_err().cause.code(),
        Some(ErrorCode::AssetNotFound)
    );

    let before = server.requests().len();
    for id in ["", " ", "\t", "\0", ".", "..", "g;h", "e/f"] {
        assert!(
            matches!(agent.remove(id).unwrap_err().cause, Cause::Unusable(_)),
            "{id:?}"
        );
    }
    assert!(matches!(
        agent.put(&tool(" ", CutterStatus::New)).unwrap_err().cause,
        Cause::Unusable(_)
    ));
    assert_eq!(server.requests().len(), before);
    assert_eq!(
        model
            .lock()
            .unwrap()
            .tools
            .iter()
            .filter(|tool| tool.is_removed)
            .count(),
        1
    );
    assert!(
        agent
            .put(&tool("U", CutterStatus::Unallocated))
            .unwrap()
            .objections
            .is_some()
    );
}

mod stored_program {
    include!("../../fixtures/stored/program-agent.rs");

    #[test]
    fn still_runs() {
        let (server, _model) = super::Server::of(super::Model::new(64, 8));
        talk_to(&server.url).unwrap();
    }
}

#[test]
fn a_tool_can_be_put_as_it_is_or_as_an_asset() {
    let (server, _model) = Server::of(Model::new(8, 8));
    let agent = Agent::new(&server.url).unwrap();
    let tool = |id: &str| crate::common::tool("").with_asset_id(id);
    assert_eq!(
        agent.put_tool(&tool("T1")).unwrap().asset.asset_id(),
        Some("T1")
    );
    // Released programs have this form, which would not compile if `put` were generic.
    assert_eq!(
        agent.put(&tool("T2").into()).unwrap().asset.asset_id(),
        Some("T2")
    );
}
