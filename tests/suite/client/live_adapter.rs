//! Following a live adapter, and `replay`.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use mtconnect::assets::CutterStatus;
use mtconnect::shdr::{self, ConnectOptions, Connection, Event, Interpreter};
use mtconnect::{Limits, ReadOptions};
use serde_json::json;

use super::adapter_server::Socket;
use super::data_lines::{PROBE, describe, interpreter, lathe};
use super::data_recordings::{as_recorded, comparable, interpreter_for, json_lines};
use super::requests::tool;
use super::running::Running;
use super::server::{PATIENCE, Server};
use crate::common::{fixture, mtconnect, text};

/// An adapter that sends the `lines` to each connection, and then does what `then` says.
fn adapter(lines: &str, then: fn(&mut TcpStream) -> std::io::Result<()>) -> (Server, String) {
    let lines = lines.to_owned();
    let server = Server::raw(move |mut stream| {
        let mut ping = String::new();
        BufReader::new(&stream).read_line(&mut ping)?;
        assert_eq!(ping, "* PING\n");
        stream.write_all(lines.as_bytes())?;
        then(&mut stream)
    });
    let address = server.url.trim_start_matches("http://").to_owned();
    (server, address)
}

fn close(_: &mut TcpStream) -> std::io::Result<()> {
    Ok(())
}

fn stay_silent(stream: &mut TcpStream) -> std::io::Result<()> {
    std::io::copy(stream, &mut std::io::sink()).map(drop)
}

fn quickly() -> ConnectOptions {
    ConnectOptions::new().pause(Duration::from_millis(5))
}

fn events(connection: &mut Connection, count: usize) -> Vec<String> {
    (0..count)
        .map(|_| describe(&connection.next_timeout(PATIENCE).unwrap()))
        .collect()
}

#[test]
fn when_a_connection_ends_its_device_becomes_unavailable_and_it_is_made_again() {
    let (_server, address) = adapter("|pos|1|Feeder:bars|2|nosuch|3\n|program|half", close);
    assert_eq!(
        events(&mut interpreter().connect(&address, quickly()), 10),
        [
            "connected",
            "pos 1",
            "bars 2",
            "!unknown-key",
            "!misread",
            "disconnected: the adapter has closed the connection",
            "pos UNAVAILABLE",
            "connected",
            "pos 1",
            "!misread"
        ]
    );
}

#[test]
fn the_first_good_pong_sets_the_heartbeat_and_silence_ends_the_connection() {
    let answer_twice = |stream: &mut TcpStream| {
        for (step, ping) in (1..).zip(BufReader::new(stream.try_clone()?).lines()) {
            if ping? == "* PING" && step <= 2 {
                stream.write_all(format!("* PONG 60000\n|pos|{step}\n").as_bytes())?;
            }
        }
        Ok(())
    };
    let (_server, address) = adapter(
        "* PONG\n* PONG 0\n*PONG 5\n* PONG 1800000\n* PONG 600\n",
        answer_twice,
    );
    assert_eq!(
        events(&mut interpreter().connect(&address, quickly()), 4),
        [
            "connected",
            "pos 1",
            "pos 2",
            "disconnected: the server is silent or too slow; the limit is 1.2s"
        ]
    );

    let (_server, address) = adapter("* PONG 60000\n", stay_silent);
    let mut connection =
        interpreter().connect(&address, quickly().heartbeat(Duration::from_millis(20)));
    assert!(events(&mut connection, 2)[1].ends_with("the limit is 40ms"));
}

#[test]
fn a_value_without_an_end_and_a_line_without_an_end_get_an_error() {
    let options = quickly().silence(Duration::from_secs(1));
    let (_server, address) = adapter("|pos|1\n|note||--multiline--A\none\n", stay_silent);
    assert_eq!(
        events(&mut interpreter().connect(&address, options.clone()), 4),
        [
            "connected",
            "pos 1",
            "!malformed",
            "disconnected: the server is silent or too slow; the limit is 1s"
        ]
    );

    let limited = Interpreter::new(&ReadOptions::new().limits(Limits::new().asset_bytes(40)))
        .with_probe(&lathe());
    let long = format!("|program|{}", "x".repeat(20_000));
    let (_server, address) = adapter(&format!("{long}\n|pos|1\n{long}"), stay_silent);
    assert_eq!(
        events(&mut limited.connect(&address, options), 4),
        ["connected", "!limit-exceeded", "pos 1", "!limit-exceeded"]
    );
}

#[test]
fn a_period_filter_passes_its_value_although_no_further_line_comes() {
    let (_server, address) = adapter(
        "2026-03-01T08:00:00Z|volts|1\n2026-03-01T08:00:09.9Z|volts|2\n",
        stay_silent,
    );
    assert_eq!(
        events(&mut interpreter().connect(&address, quickly()), 3),
        ["connected", "volts 1", "volts 2"]
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_adapters_side_of_the_dialogues_with_default_settings_gives_the_recorded_observations() {
    for dialogue in [
        "commands",
        "framing",
        "data-instead-of-pong",
        "heartbeat",
        "no-pong-legacy-timeout-3",
        "period-filter",
    ] {
        let steps = json_lines(&format!("agent/adapter-socket/dialogues/{dialogue}.jsonl"));
        let mut sent = String::new();
        for step in &steps {
            // The times of the recording are written into the lines, so that the test need not take that long.
            if dialogue == "period-filter"
                && step["adapter"]
                    .as_str()
                    .is_some_and(|line| line.starts_with('|'))
            {
                sent += &(step["t"].as_f64().unwrap() * 1000.0).to_string();
            }
            sent += step["adapter"].as_str().unwrap_or_default();
        }
        let exempt = ["sequence", "timestamp"];
        let recorded = steps
            .iter()
            .filter_map(|step| step["observations"].as_array())
            .flatten();
        let theirs: Vec<_> = recorded
            .filter(|recorded| recorded["device"] != "agent-1")
            .map(|recorded| comparable(recorded.clone(), &exempt))
            .collect();

        let (_server, address) = adapter(
            &sent,
            if dialogue == "period-filter" {
                stay_silent
            } else {
                close
            },
        );
        let mut connection = interpreter_for("agent/adapter-socket/devices.xml")
            .connect(&address, ConnectOptions::new());
        let ours =
            std::iter::from_fn(|| connection.next_timeout(PATIENCE)).filter_map(
                |event| match event {
                    Event::Observation(observed) => Some(comparable(
                        as_recorded(&observed.device_uuid, &observed),
                        &exempt,
                    )),
                    _ => None,
                },
            );
        assert_eq!(
            ours.take(theirs.len()).collect::<Vec<_>>(),
            theirs,
            "{dialogue}"
        );
    }
}

fn watch(address: &str, options: &[&str]) -> Running {
    Running::new(
        "mtconnect",
        &[&["watch", &format!("shdr://{address}")], options].concat(),
    )
}

#[test]
fn watch_prints_observations_findings_and_assets() {
    let asset = shdr::asset_line(&tool("T1", CutterStatus::New)).unwrap();
    let (_server, address) = adapter(
        &format!("|inches|2\n|run|BUSY\n{asset}|@REMOVE_ALL_ASSETS@\n"),
        close,
    );
    let running = watch(&address, &[&["--format", "json"], &PROBE[..]].concat());
    let fields = |names: &[&str]| {
        let line = running.json();
        json!(names.iter().map(|name| &line[name]).collect::<Vec<_>>())
    };
    assert_eq!(
        fields(&["event", "deviceUuid", "value", "units"]),
        json!(["observation", "lathe-1", 25.4, "MILLIMETER"])
    );
    assert_eq!(fields(&["value"]), json!(["BUSY"]));
    assert_eq!(
        fields(&["event", "rule", "line"]),
        json!(["finding", "vocabulary", 2])
    );
    assert_eq!(
        fields(&["event", "assetId", "removed"]),
        json!(["asset", "T1", false])
    );
    assert_eq!(
        fields(&["event", "assetId", "removed"]),
        json!(["asset", "T1", true])
    );
    assert_eq!(fields(&["event"]), json!(["disconnected"]));

    assert_eq!(watch(&address, &[]).line(), "inches: 2");
    assert_eq!(
        watch(&address, &["--poll"]).message(),
        "warning: --poll does not apply to an adapter"
    );
}

#[test]
fn watch_tells_the_active_tool_of_an_adapter() {
    let drill = crate::common::tool("<ProgramToolNumber>7</ProgramToolNumber>");
    let asset = shdr::asset_line(&drill.with_asset_id("drill").into()).unwrap();
    let (_server, address) = adapter(&format!("{asset}|tool|7\n"), stay_silent);
    let running = watch(&address, &[&["--assets"], &PROBE[..]].concat());
    assert_eq!(
        [running.line(), running.line()],
        [
            "asset drill (CuttingTool) stored",
            "Lathe: active tool drill"
        ]
    );
}

#[test]
fn watch_ends_if_the_adapter_cannot_be_reached_at_first() {
    let free = std::net::TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap();
    mtconnect(&["watch", &format!("shdr://{free}")], "").fails(2, "refused");
    for url in [
        "shdr://",
        "shdr://mill:port",
        "shdr://mill/Mill",
        "shdr://user:secret@mill",
    ] {
        assert!(
            !mtconnect(&["watch", url], "")
                .fails(2, "shdr://HOST:PORT")
                .err
                .contains("secret")
        );
    }
}

/// Starts `replay`, and returns the address that it has got.
fn replay(speed: &str) -> (Running, String) {
    let running = Running::new(
        "mtconnect",
        &[
            "replay",
            "adapter/lathe.shdr",
            "--listen",
            "127.0.0.1:0",
            "--speed",
            speed,
        ],
    );
    let address = running
        .message()
        .split([' ', ';'])
        .find(|word| word.starts_with("127."))
        .unwrap()
        .to_owned();
    (running, address)
}

#[test]
fn replay_sends_each_agent_the_log_at_its_pace_and_then_keeps_answering() {
    let log = text(fixture("adapter/lathe.shdr"));
    let (_running, address) = replay("500");
    for _ in 0..2 {
        let start = Instant::now();
        let mut socket = Socket::to(&address);
        for line in log.split_inclusive('\n').skip(1) {
            assert_eq!(socket.line(), line);
        }
        // The log lasts 40 s.
        assert!(start.elapsed() >= Duration::from_secs(40) / 500);
        socket.send("* PING\n");
        assert_eq!(socket.line(), "* PONG 10000\n");
    }
    mtconnect(&["replay", "adapter/lathe.shdr", "--listen", &address], "")
        .fails(2, "cannot listen on");
    mtconnect(&["replay", "adapter/lathe.xml"], "").fails(1, "not an adapter's log");
}

#[test]
fn the_example_reports_a_machines_state_and_a_tools_life() {
    let example = Running::example("adapter", &["127.0.0.1:0"]);
    let address = example.line().rsplit(' ').next().unwrap().to_owned();
    let probe = text(crate::common::root().join("examples/adapter/devices.xml"))
        .parse()
        .unwrap();
    let mut connection = Interpreter::new(&ReadOptions::new())
        .with_probe(&probe)
        .connect(&address, quickly());
    let (mut states, mut lives) = (Vec::new(), Vec::new());
    while lives.len() < 2 || !states.contains(&"execution ACTIVE".to_owned()) {
        match connection.next_timeout(PATIENCE).unwrap() {
            Event::Asset(entry) => match (entry.command, &entry.findings[..]) {
                (Some(shdr::Command::Store(asset)), []) => {
                    lives.push(asset.as_cutting_tool().unwrap().life_remaining().unwrap())
                }
                other => panic!("{other:?}"),
            },
            Event::Finding(finding) => panic!("{finding}"),
            other => states.push(describe(&other)),
        }
    }
    assert!(
        states.contains(&"avail AVAILABLE".to_owned()) && lives[1] < lives[0],
        "{states:?} {lives:?}"
    );
}
