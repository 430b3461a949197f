//! Following an agent over loopback, and the state machine by hand.

use std::time::Duration;

use mtconnect::{Agent, Cause, FollowOptions, Follower, Step};

use super::manners::Manner;
use super::model::{Answer, Model};
use super::server::{STREAM_TYPE, Server, part};
use super::{describe, quickly, until};

#[test]
fn it_starts_with_the_present_and_goes_on_through_a_gap_and_a_restart() {
    for refuses_streams in [false, true] {
        let mut model = Model::new(8, 4);
        model
            .manners
            .extend(refuses_streams.then_some(Manner::RefusesStreams));
        model.put("T1", "NEW");
        let (server, model) = Server::of(model);
        let mut following = Agent::new(&server.url).unwrap().follow(quickly());
        assert_eq!(
            until(&mut following, "assets"),
            ["connected", "up AVAILABLE", "added T1", "assets +T1"]
        );
        if refuses_streams {
            assert_eq!(until(&mut following, "mode"), ["mode polling /sample"]);
        }
        model.lock().unwrap().put("T1", "BROKEN");
        assert_eq!(
            until(&mut following, "assets"),
            ["changed T1", "assets +T1"]
        );
        assert!(!following.tools()[0].is_ready());

        let mut agent = model.lock().unwrap();
        (1..=20).for_each(|speed| agent.set_speed(speed));
        drop(agent);
        assert_eq!(until(&mut following, "speed"), ["gap", "speed 20"]);

        // The new run has reached the old sequence, so only its id tells.
        let mut agent = model.lock().unwrap();
        agent.restart();
        (101..=125).for_each(|speed| agent.set_speed(speed));
        drop(agent);
        let events = until(&mut following, "assets");
        assert!(
            events.ends_with(
                &["restart", "up AVAILABLE", "speed 125", "assets -T1"].map(String::from)
            ),
            "{events:?}"
        );
        let asked_for_stream = server
            .requests()
            .iter()
            .any(|request| request.contains("interval"));
        assert!(asked_for_stream);
        assert_eq!(
            following.mode() == mtconnect::Mode::PollingSamples,
            refuses_streams
        );
    }
}

fn wait_after_failure(follower: &mut Follower, cause: Cause) -> Duration {
    assert!(matches!(follower.step(), Step::Get(_)));
    follower.failed(cause);
    assert!(matches!(
        follower.step(),
        Step::Event(mtconnect::Event::Disconnected(_))
    ));
    let Step::Wait(pause) = follower.step() else {
        panic!("no pause")
    };
    pause
}

#[test]
fn the_pause_grows_up_to_its_limit() {
    let mut follower = Follower::new(FollowOptions::new());
    let pauses = [(); 40]
        .map(|()| wait_after_failure(&mut follower, Cause::Connection(String::new())).as_millis());
    assert_eq!(pauses[..4], [500, 1000, 2000, 3000]);
    assert_eq!(pauses[39], 3000);
}

/// The events so far, and the step that is none.
fn run_out(follower: &mut Follower) -> (Vec<String>, Step) {
    let mut events = Vec::new();
    loop {
        match follower.step() {
            Step::Event(event) => events.push(describe(&event)),
            other => return (events, other),
        }
    }
}

fn body_of(model: &mut Model, target: &str) -> String {
    let Answer::Whole(_, body) = model.answer("GET", target, "") else {
        panic!("{target}")
    };
    body
}

/// A follower that has had the model's current, and has just asked for a stream.
fn started(model: &mut Model) -> Follower {
    let mut follower = Follower::new(FollowOptions::new().assets(false).reply_bytes(5000));
    follower.step();
    follower.opened(200, "");
    follower.received(body_of(model, "/current").as_bytes());
    follower.ended();
    let (_, Step::Get(request)) = run_out(&mut follower) else {
        panic!("no request")
    };
    assert_eq!(
        request.target,
        "/sample?from=2&count=8&interval=250&heartbeat=10000"
    );
    assert_eq!(request.silence, Some(Duration::from_millis(20_500)));
    follower
}

/// The events of a stream that is made from a document with one observation, in pieces of a size.
fn events_of_stream(size: usize, stream: impl Fn(&str) -> String) -> Vec<String> {
    let mut model = Model::new(8, 1);
    let mut follower = started(&mut model);
    model.set_speed(7);
    follower.opened(200, STREAM_TYPE);
    let mut events = Vec::new();
    for piece in stream(&body_of(&mut model, "/sample?from=2&count=8"))
        .as_bytes()
        .chunks(size)
    {
        follower.received(piece);
        let (more, step) = run_out(&mut follower);
        events.extend(more);
        if !matches!(step, Step::Read) {
            return events;
        }
    }
    follower.ended();
    events.extend(run_out(&mut follower).0);
    events
}

#[test]
fn a_part_is_read_in_pieces_of_every_size_and_in_the_forms_of_other_agents() {
    let forms: [fn(&str) -> String; 7] = [
        |document| part(document).repeat(2),
        |document| {
            format!(
                "\r\n--edge\nContent-length:{}\n\n{document}\r\n",
                document.len() + 2
            )
        },
        |document| format!("--edge\r\nContent-Type: text/xml\r\n\r\n{document}\r\n"),
        |document| format!("--edge\r\n\r\n{document}\r\n").repeat(2),
        |document| format!("\u{feff}{}", part(document)).repeat(2),
        |document| format!("A preamble\r\nof two lines.\r\n{}", part(document)),
        |document| part(document).replacen("--edge", "--edge \t", 1),
    ];
    for form in forms {
        for size in 1..=700 {
            assert_eq!(
                events_of_stream(size, form),
                ["speed 7", "disconnected: the agent has closed the stream"]
            );
        }
    }
}

#[test]
fn a_closing_boundary_is_no_failure() {
    for size in [1, 64, 100_000] {
        let events = events_of_stream(size, |document| format!("{}--edge--\r\n", part(document)));
        assert_eq!(events, ["speed 7"]);
    }
}

#[test]
fn a_broken_stream_is_named_and_delivers_nothing_wrong() {
    fn with_length(document: &str, length: impl ToString) -> String {
        part(document)
            .replacen(&document.len().to_string(), &length.to_string(), 1)
            .repeat(2)
    }
    type Case = (fn(&str) -> String, &'static str);
    let cases: [Case; 10] = [
        (|_| "\r\n".repeat(5000), "has no boundary"),
        (
            |xml| part(xml)[..300].to_owned(),
            "ends in the middle of a part",
        ),
        (
            |xml| with_length(xml, xml.len() + 50),
            "shorter than its Content-Length",
        ),
        (|xml| with_length(xml, xml.len() - 50), "cannot be read"),
        (|xml| with_length(xml, "many"), "is no number"),
        (
            |xml| with_length(xml, u64::MAX),
            "past the limit of 5000 bytes",
        ),
        (
            |_| format!("--edge\r\n\r\n{}", "x".repeat(6000)),
            "past the limit of 5000 bytes",
        ),
        (|_| format!("--edge\r\n{}", "x".repeat(9000)), "have no end"),
        (|xml| xml.to_owned(), "has no boundary"),
        (
            |xml| part(&xml.replace("instanceId", "id")),
            "no readable header",
        ),
    ];
    for (stream, cause) in cases {
        for size in [1, 64, 100_000] {
            let events = events_of_stream(size, stream);
            assert!(
                events.len() == 1 && events[0].contains(cause),
                "{cause}: {events:?}"
            );
        }
    }
    let untimed = events_of_stream(64, |xml| {
        part(&xml.replace("timestamp='2026", "timestamp='x"))
    });
    assert_eq!(untimed[0], "unreadable RotaryVelocity");
}

#[test]
fn a_header_with_a_faulty_attribute_is_followed() {
    let events = events_of_stream(64, |document| {
        part(&document.replace("creationTime='2026", "creationTime='x"))
    });
    assert_eq!(events[0], "speed 7");
}

#[test]
fn the_filter_and_the_limits_of_an_agent_hold_in_following() {
    let (server, _model) = Server::of(Model::new(8, 1));
    let url = format!("{}/sample?path=//Linear&from=9", server.url);
    let agent = Agent::new(&url).unwrap();
    assert_eq!(agent.parameters_unused_in_following(), ["from=9"]);
    until(&mut agent.follow(quickly()), "the list of assets");
    assert_eq!(
        server.requests(),
        [
            "GET /current?path=//Linear",
            "GET /assets?count=1000000&removed=true"
        ]
    );

    let shallow = mtconnect::ReadOptions::new().limits(mtconnect::Limits::new().depth(3));
    let agent = Agent::with_options(&url, mtconnect::AgentOptions::new().read(shallow)).unwrap();
    assert!(until(&mut agent.follow(quickly()), "disconnected")[0].contains("limit-exceeded"));
}

#[test]
fn no_sample_that_contradicts_the_current_stalls_the_follower() {
    for (right, wrong) in [
        ("instanceId='1'", "instanceId='2'"),
        ("firstSequence='1'", "firstSequence='9'"),
        ("nextSequence='", "nextSequence='99"),
    ] {
        let mut model = Model::new(8, 1);
        let mut follower = Follower::new(FollowOptions::new().assets(false).polls(true));
        let mut events = Vec::new();
        for turn in 0..30 {
            if turn == 3 {
                model.set_speed(7);
            }
            let (more, step) = run_out(&mut follower);
            events.extend(more);
            if let Step::Get(request) = step {
                let mut body = body_of(&mut model, &request.target);
                if request.target.starts_with("/sample") {
                    body = body.replace(right, wrong);
                }
                follower.opened(200, "");
                follower.received(body.as_bytes());
                follower.ended();
            }
        }
        assert!(
            events.contains(&"speed 7".to_owned()) && !events.contains(&"gap".to_owned()),
            "{wrong}: {events:?}"
        );
    }
}
