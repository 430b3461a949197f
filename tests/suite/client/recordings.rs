//! The reference agent's recorded exchanges, replayed over loopback.

use std::collections::VecDeque;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use mtconnect::assets::CutterStatus;
use mtconnect::errors::ErrorCode;
use mtconnect::{Agent, Event};

use super::requests::tool;
use super::server::Server;
use super::{describe, quickly};
use crate::common::{files, shared, text};

/// Answers the requests with these responses in turn, in pieces of a size.
fn replay(folder: &Path, names: &[&str], size: usize) -> Server {
    let response = |name: &&str| std::fs::read(folder.join(format!("{name}.response"))).unwrap();
    let responses: Mutex<VecDeque<_>> = Mutex::new(names.iter().map(response).collect());
    Server::new(move |_, out| {
        let response = responses.lock().unwrap().pop_front().unwrap_or_default();
        response
            .chunks(size)
            .try_for_each(|piece| out.write_all(piece))
    })
}

fn first_line(request: &Path) -> String {
    text(request)
        .lines()
        .next()
        .unwrap()
        .rsplit_once(' ')
        .unwrap()
        .0
        .to_owned()
}

/// The method with the path, and each parameter. A positive number stands for any.
fn shape(line: &str) -> (String, Vec<String>) {
    let (path, query) = line.split_once('?').unwrap_or((line, ""));
    let parameter = |pair: &str| match pair.split_once('=') {
        Some((name, value)) if value.parse::<u64>().is_ok_and(|number| number > 0) => {
            name.to_owned()
        }
        _ => pair.to_owned(),
    };
    (
        path.to_owned(),
        query.split_terminator('&').map(parameter).collect(),
    )
}

/// Each request must have a path, and each of its parameters, that the agent has answered with 200.
fn assert_accepted(folder: &Path, requests: &[String]) {
    let succeeded = |request: &PathBuf| {
        std::fs::read(request.with_extension("response")).unwrap()[9..].starts_with(b"200")
    };
    let accepted: Vec<_> = files(folder, ".request")
        .into_iter()
        .filter(succeeded)
        .map(|file| shape(&first_line(&file)))
        .collect();
    assert!(!requests.is_empty());
    for (path, parameters) in requests.iter().map(|request| shape(request)) {
        let known: Vec<_> = accepted
            .iter()
            .filter(|(recorded, _)| *recorded == path)
            .collect();
        let is_known = |parameter| {
            known
                .iter()
                .any(|(_, recorded)| recorded.contains(parameter))
        };
        assert!(
            !known.is_empty() && parameters.iter().all(is_known),
            "{path} {parameters:?}"
        );
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn our_requests_are_accepted_ones_and_the_replies_are_understood() {
    let folder = shared("agent/live/http");
    let names = [
        "probe",
        "current-json",
        "sample-from-count",
        "asset-50-list-count-negative",
        "asset-21-get-space",
        "asset-24-get-plus",
        "asset-32-get-unicode",
        // This list is of one type, so it is shorter than its header says, and each count is tried.
        "asset-51-list-removed",
        "asset-51-list-removed",
        "asset-51-list-removed",
        "asset-51-list-removed",
        "asset-06-put-update",
        "asset-26-put-slash-in-body",
        "asset-40-delete",
    ];
    for size in [1, 2, 3, 7, 64, 1000, 100_000] {
        let server = replay(&folder, &names, size);
        let agent = Agent::new(&server.url).unwrap();
        assert_eq!(agent.probe().unwrap().value.machines().count(), 2);
        assert!(agent.current().unwrap().value.observations().count() > 20);
        assert_eq!(
            agent.sample(Some(34), 3).unwrap().value.in_sequence()[0].sequence,
            34
        );
        assert!(agent.assets().unwrap().value.assets.len() > 10);
        for id in ["a b", "c+d", "é?#", "e/f"] {
            assert!(agent.asset(id).unwrap().is_some(), "{id}");
        }
        for id in ["T1", "e/f"] {
            assert_eq!(
                agent
                    .put(&tool(id, CutterStatus::New))
                    .unwrap()
                    .asset
                    .asset_id(),
                Some(id)
            );
        }
        assert!(agent.remove("T2").unwrap().is_removed());
        assert_accepted(&folder, &server.requests());
    }
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_refusal_is_told_from_an_asset_that_is_stored_in_part() {
    let folder = shared("agent/live/http");
    let server = replay(
        &folder,
        &[
            "asset-13-put-with-errors",
            "asset-14-get-put-with-errors",
            "asset-11-put-malformed",
            "put-not-allowed",
            "error-json",
        ],
        100,
    );
    let agent = Agent::new(&server.url).unwrap();
    let put = || agent.put(&tool("T8", CutterStatus::Unallocated));
    let stored = put().unwrap();
    assert!(
        stored.objections.is_some() && stored.asset.as_cutting_tool().unwrap().life_cycle.is_none()
    );
    assert_eq!(
        put().unwrap_err().cause.code(),
        Some(ErrorCode::InvalidRequest)
    );
    assert!(put().unwrap_err().to_string().contains("read only"));
    assert_eq!(
        agent.probe().unwrap_err().cause.code(),
        Some(ErrorCode::NoDevice)
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn every_recorded_reply_is_a_document_or_a_named_failure() {
    let folder = shared("agent/live/http");
    // Their replies are no documents.
    let others = [
        "method-",
        "gzip-static",
        "asset-59",
        "asset-60",
        "asset-61",
        "asset-64",
    ];
    for file in files(&folder, ".response") {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let recorded = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        if others.iter().any(|other| name.starts_with(other)) {
            continue;
        }
        let server = replay(&folder, &[name], 500);
        let first_root = &recorded[recorded
            .match_indices("MTConnect")
            .map(|(place, _)| place)
            .find(|place| recorded[..*place].ends_with(['<', '"']))
            .unwrap()..];
        match Agent::new(&format!("{}/current", server.url))
            .unwrap()
            .named_document()
        {
            Ok((bytes, _)) => assert!(
                recorded.contains(str::from_utf8(&bytes).unwrap())
                    && !first_root.starts_with("MTConnectError"),
                "{name}"
            ),
            Err(error) => assert!(
                error.cause.code().is_some() && first_root.starts_with("MTConnectError"),
                "{name}: {error}"
            ),
        }
    }
}

/// The events after those of the first current, up to the first failure, and the requests.
fn follow(folder: &Path, current: &str, rest: &[&str], size: usize) -> (Vec<Event>, Vec<String>) {
    // The recordings are from several runs of the agent, so the first is made to fit the second.
    let second = text(folder.join(format!("{}.response", rest[0])));
    let run = second
        .split("instanceId")
        .nth(1)
        .unwrap()
        .trim_start_matches(['=', '"', ':']);
    let from = first_line(&folder.join(format!("{}.request", rest[0])));
    let from = from.split(['=', '&']).nth(1).unwrap();
    let mut start: mtconnect::streams::Document = text(folder.join(format!("{current}.response")))
        .split_once("\r\n\r\n")
        .unwrap()
        .1
        .parse()
        .unwrap();
    start.devices.clear();
    let header = start.header.as_mut().unwrap();
    (header.instance_id, header.next_sequence) =
        (run[..10].parse().unwrap(), from.parse().unwrap());
    (header.first_sequence, header.last_sequence) = (1, header.next_sequence - 1);
    header.device_model_change_time = None;
    let mut responses = VecDeque::from([super::server::whole(200, &start.to_xml().unwrap())]);
    responses.extend(
        rest.iter()
            .map(|name| text(folder.join(format!("{name}.response")))),
    );
    let responses = Mutex::new(responses);
    let server = Server::new(move |_, out| {
        let response = responses.lock().unwrap().pop_front().unwrap_or_default();
        response
            .as_bytes()
            .chunks(size)
            .try_for_each(|piece| out.write_all(piece))
    });
    let following = Agent::new(&server.url)
        .unwrap()
        .follow(quickly().assets(false));
    let events = following
        .skip(1)
        .take_while(|event| !matches!(event, Event::Disconnected(_)))
        .collect();
    (events, server.requests())
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn a_recorded_stream_is_the_same_in_pieces_of_every_size() {
    let folder = shared("agent/live/http");
    let described = |name, size| {
        follow(&folder, "current", &[name], size)
            .0
            .iter()
            .map(describe)
            .collect::<Vec<_>>()
    };
    let whole = described("stream-sample", usize::MAX);
    assert!(whole.len() >= 3, "{whole:?}");
    assert_eq!(described("stream-sample-json", 10), whole);
    assert_eq!(described("stream-interval-zero", 10), whole);
    let length = std::fs::metadata(folder.join("stream-sample.response"))
        .unwrap()
        .len() as usize;
    for size in 1..=length {
        assert_eq!(described("stream-sample", size), whole, "{size}");
    }
    assert_accepted(
        &folder,
        &follow(&folder, "current", &["stream-sample"], 100).1,
    );
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn falling_behind_and_a_restart_lead_back_to_the_current() {
    let folder = shared("agent/live/http");
    for name in [
        "stream-fell-behind",
        "stream-fell-behind-json",
        "sample-fell-behind",
    ] {
        assert_eq!(
            follow(&folder, "current", &[name], 9).1[2],
            "GET /current",
            "{name}"
        );
    }
    for old_from in ["restart-4-old-from", "restart-6-old-from-reached-again"] {
        let server = replay(
            &folder,
            &["restart-1-before", old_from, "restart-3-after"],
            9,
        );
        let following = Agent::new(&server.url)
            .unwrap()
            .follow(quickly().assets(false));
        let events: Vec<_> = following
            .take_while(|event| !matches!(event, Event::Disconnected(_)))
            .map(|event| describe(&event))
            .collect();
        let runs: Vec<_> = events[1..]
            .split(|event| event == "restart")
            .map(<[_]>::len)
            .collect();
        assert!(
            runs.len() == 2 && runs[0] == runs[1] && runs[0] > 20,
            "{events:?}"
        );
    }
}
