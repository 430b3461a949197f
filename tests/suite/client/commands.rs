//! The commands and the examples, with a URL.

use serde_json::{Value as Json, json};

use super::manners::Manner;
use super::model::Model;
use super::running::Running;
use super::server::{PATIENCE, Server};
use crate::common::{assets, mtconnect, root, snapshot, text, tool_with};

fn agent() -> Model {
    let mut model = Model::new(8, 200);
    model.put("T1", "NEW");
    model
}

#[test]
fn a_url_is_an_agents_assets_or_one_of_its_documents() {
    let (server, model) = Server::of(agent());
    (0..120).for_each(|number| model.lock().unwrap().put(&format!("N{number}"), "BROKEN"));
    let url = |path: &str| format!("{}{path}", server.url);
    for shown in [
        mtconnect(&["show", &url("")], ""),
        assets(&["show", &url("/assets")], ""),
        assets(&["show", &url("/assets?type=CuttingTool")], ""),
    ] {
        assert!(
            shown
                .ok()
                .out
                .ends_with("121 tools, 120 not ready to cut; 0 other assets\n")
        );
    }
    assert!(
        mtconnect(&["show", &url("/probe")], "")
            .ok()
            .out
            .starts_with("Device Mill")
    );
    assert!(
        mtconnect(&["show", &url("/current"), "--probe", &url("")], "")
            .ok()
            .out
            .contains("AVAILABLE")
    );
    assert!(
        mtconnect(&["convert", &url("/asset/T1"), "--to", "json-v2"], "")
            .ok()
            .out
            .contains(r#""T1""#)
    );
    mtconnect(&["show", &url("/asset/none")], "").fails(1, "ASSET_NOT_FOUND");
    let secret = url("").replace("://", "://u:secret@");
    assert!(
        !mtconnect(&["show", &secret, "--format", "json"], "")
            .ok()
            .out
            .contains("secret")
    );
}

#[test]
fn validate_holds_the_four_answers_against_each_other() {
    let (server, model) = Server::of(agent());
    model.lock().unwrap().set_speed(5);
    model.lock().unwrap().put("T2", "SHARP");
    let outcome = mtconnect(&["validate", &server.url, "--format", "json"], "");
    let brief = |line: &str| {
        let finding: Json = serde_json::from_str(line).unwrap();
        format!(
            "{} {}",
            finding["file"].as_str().unwrap().replace(&server.url, ""),
            finding["rule"].as_str().unwrap()
        )
    };
    let expected = [
        "/probe agent-missing",
        "/current unknown-data-item",
        "/current observation-missing",
        "/current observation-missing",
        "/sample?count=8 unknown-data-item",
        "/assets?count=1000000 invalid-value",
    ];
    assert_eq!(
        (
            outcome.status,
            outcome.out.lines().map(brief).collect::<Vec<_>>()
        ),
        (1, expected.map(String::from).to_vec())
    );
}

#[test]
fn assets_are_held_against_the_probe_too() {
    let model = std::sync::Mutex::new(agent());
    let server = Server::new(move |request, out| {
        let super::model::Answer::Whole(status, body) =
            model.lock().unwrap().answer("GET", &request.target, "")
        else {
            panic!()
        };
        let is_list = request.target.starts_with("/assets");
        let body = if is_list {
            body.replace("mill-1", "lathe-1")
                .replace("instanceId='1'", "instanceId='2'")
        } else {
            body
        };
        std::io::Write::write_all(out, super::server::whole(status, &body).as_bytes())
    });
    let reports = mtconnect::Agent::new(&server.url).unwrap().check();
    assert_eq!(
        crate::common::rule_ids(&reports[3].as_ref().unwrap().findings),
        ["probe-stale", "asset-device-unknown"]
    );
}

#[test]
fn put_checks_first_and_tells_the_fate_of_each_asset() {
    let (server, model) = Server::of(Model::new(8, 8));
    let tool = |id: &str, status: &str| {
        tool_with("")
            .replace("USED", status)
            .replacen(' ', &format!(" assetId='{id}' "), 1)
    };
    let all = [
        tool("good", "USED"),
        tool("lossy", "UNALLOCATED"),
        tool("", "USED"),
        "<RawMaterial assetId='bar'><Form>BAR</Form></RawMaterial>".to_owned(),
    ];
    let document = format!(
        "<MTConnectAssets><Assets>{}</Assets></MTConnectAssets>",
        all.concat()
    );
    let careful = mtconnect(&["put", &server.url, "-"], &document).fails(1, "--force");
    assert_eq!(server.requests(), ["PUT /asset/good", "PUT /asset/bar"]);
    let forced = mtconnect(&["put", &server.url, "-", "--force"], &document);
    snapshot!("put", &format!("{}\n{}", careful.out, forced.out));
    assert_eq!(model.lock().unwrap().tools.len(), 2);
    mtconnect(&["put", &server.url, "-"], &all[0]).ok();
}

#[test]
fn watch_prints_each_event_at_once() {
    let (server, model) = Server::of(agent());
    let watch = Running::new("mtconnect", &["watch", &server.url, "--format", "json"]);
    let only_assets = Running::new("mtconnect", &["watch", &server.url, "--assets"]);
    let first = watch.json();
    let fixed = [
        "event",
        "deviceUuid",
        "componentId",
        "dataItemId",
        "type",
        "sequence",
        "timestamp",
        "value",
    ]
    .map(|key| &first[key]);
    assert_eq!(
        json!(fixed),
        json!([
            "observation",
            "mill-1",
            "mill",
            "up",
            "AVAILABILITY",
            1,
            "2026-03-01T08:00:00Z",
            "AVAILABLE"
        ])
    );
    assert_eq!(watch.json()["value"], "T1");
    assert_eq!(
        watch.json(),
        json!({"event": "asset", "assetId": "T1", "assetType": "CuttingTool", "removed": false})
    );
    assert_eq!(only_assets.line(), "asset T1 (CuttingTool) stored");

    let mut locked = model.lock().unwrap();
    (0..20).for_each(|speed| locked.set_speed(speed));
    locked.put("a&#x9b;2J", "NEW");
    drop(locked);
    assert_eq!(watch.json()["event"], "gap");
    assert!(only_assets.line().starts_with("gap: "));
    assert_eq!(only_assets.line(), "asset a\u{fffd}2J (CuttingTool) stored");
    model.lock().unwrap().restart();
    while watch.json()["event"] != "restart" {}
    assert_eq!(watch.json()["sequence"], 1);
}

#[test]
fn the_readmes_monitor_prints_each_tool_that_stops_being_ready() {
    let source = text(root().join("client/examples/not-ready.rs"));
    let code = source.split_once("\n\n").unwrap().1;
    assert!(text(root().join("README.md")).contains(code));
    let (server, model) = Server::of(agent());
    model.lock().unwrap().put("T2", "USED");
    let monitor = Running::new("examples/not-ready", &[&server.url]);
    let start = std::time::Instant::now();
    while !server
        .requests()
        .iter()
        .any(|request| request.contains("/sample"))
    {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    model.lock().unwrap().put("T1", "USED");
    model.lock().unwrap().put("T2", "BROKEN");
    assert_eq!(monitor.line(), "\"T2\" is no longer ready");
    model.lock().unwrap().remove("T1");
    assert_eq!(monitor.line(), "\"T1\" is no longer ready");
}

#[test]
fn put_falls_back_on_post_and_tells_the_id_that_the_agent_gave() {
    let tool = |id: &str| tool_with("").replacen(' ', &format!(" assetId='{id}' "), 1);
    let (server, _model) = Server::of(Model::new(8, 8).with(&[Manner::PostOnly]));
    assert!(
        mtconnect(&["put", &server.url, "-"], tool("T1"))
            .ok()
            .out
            .starts_with("T1: stored\n")
    );
    assert_eq!(
        server.requests(),
        [
            "PUT /asset/T1",
            "POST /asset/T1?type=CuttingTool",
            "GET /asset/T1"
        ]
    );

    let (server, _model) = Server::of(Model::new(8, 8));
    assert!(
        mtconnect(&["put", &server.url, "-"], tool("@6"))
            .ok()
            .out
            .starts_with("@6: stored as mill-16\n")
    );
}

#[test]
fn remove_tells_the_fate_of_each_id() {
    let (server, model) = Server::of(agent());
    model.lock().unwrap().put("T2", "NEW");
    let outcome = mtconnect(&["remove", &server.url, "T9", "T1", "T2;T1"], "");
    let lines: Vec<&str> = outcome.out.lines().collect();
    assert_eq!(
        (outcome.status, &lines[..2], lines[3]),
        (1, &["T9: not found", "T1: removed"][..], "1 of 3 removed")
    );
    assert!(lines[2].starts_with("T2;T1: not sent") && !model.lock().unwrap().tools[0].is_removed);
    assert_eq!(
        assets(&["remove", &server.url, "T2"], "").ok().out,
        "T2: removed\n1 of 1 removed\n"
    );
}

#[test]
fn watch_tells_a_change_of_the_model_and_a_new_connection() {
    let (server, model) = Server::of(agent());
    let watch = Running::new(
        "mtconnect",
        &["watch", &server.url, "--assets", "--format", "json"],
    );
    assert_eq!(watch.json()["event"], "asset");
    model.lock().unwrap().change_model();
    assert_eq!(watch.json()["event"], "model");

    model.lock().unwrap().manners.push(Manner::BrokenStreams);
    assert_eq!(watch.json()["event"], "disconnected");
    let connected = watch.json();
    assert!(connected["event"] == "connected" && connected["mode"].is_string());
    assert!(watch.message().starts_with("note: now polling /sample: "));
}

#[test]
fn watch_says_what_it_does_without() {
    let (server, model) = Server::of(agent().with(&[Manner::CurrentOnly, Manner::NoAssets]));
    let watch = Running::new(
        "mtconnect",
        &["watch", &format!("{}/sample?from=1", server.url)],
    );
    for start in [
        "warning: `from=1` in the URL does not apply",
        "warning: the assets cannot be fetched",
        "note: now polling /sample",
        "note: now polling /current",
    ] {
        let message = watch.message();
        assert!(message.starts_with(start), "{message}");
    }
    model.lock().unwrap().set_speed(900);
    while !watch.line().ends_with("ROTARY_VELOCITY: 900") {}
    mtconnect(&["watch", &format!("{}/Robbot", server.url)], "").fails(1, "the devices are `Mill`");
}

#[test]
fn watch_refreshes_the_assets_as_often_as_it_is_told() {
    let (server, model) = Server::of(agent().with(&[Manner::NoAssetEvents]));
    let watch = Running::new(
        "mtconnect",
        &["watch", &server.url, "--assets", "--refresh", "0.1"],
    );
    assert_eq!(watch.line(), "asset T1 (CuttingTool) stored");
    assert!(
        server
            .requests()
            .iter()
            .all(|request| !request.contains("heartbeat=10000"))
    );
    model.lock().unwrap().remove("T1");
    assert_eq!(watch.line(), "asset T1 (CuttingTool) removed");
}

#[test]
fn put_takes_a_makers_file_to_an_archetype_in_the_agent() {
    use std::io::Write;

    use super::server::{Received, whole};

    let server = Server::raw(|mut stream| {
        let request = Received::read(&mut stream)?;
        let stored = format!(
            "<MTConnectAssets><Assets>{}</Assets></MTConnectAssets>",
            request.body
        );
        let is_archetype = request.head.starts_with("PUT /asset/100")
            && request.body.starts_with("<CuttingToolArchetype");
        stream.write_all(whole(if is_archetype { 200 } else { 500 }, &stored).as_bytes())
    });
    assert!(
        mtconnect(&["put", &server.url, "tool-data/drill.p21"], "")
            .ok()
            .out
            .starts_with("1001: stored\n")
    );
    mtconnect(
        &[
            "put",
            &server.url,
            "tool-data/chuck.xml",
            "--embed-definition",
        ],
        "",
    )
    .ok();
    mtconnect(&["put", &server.url, "tool-data/insert.p21"], "")
        .fails(1, "an insert alone is no asset");
}
