//! What a program that follows an agent can see and control.

use std::time::Duration;

use mtconnect::{Agent, Checkpoint, Event, FollowOptions, Following, Machine, Timestamp, Waited};

use super::model::Model;
use super::server::{Server, fall_silent, whole};
use super::{describe, quickly, until};

fn speed(following: &Following) -> Option<String> {
    following
        .state()
        .get("mill-1", "speed")
        .map(|speed| speed.value.to_string())
}

#[test]
fn the_state_is_that_of_the_event_just_yielded() {
    let mut model = Model::new(16, 4);
    model.set_speed(1);
    let (server, model) = Server::of(model);
    let mut following = Agent::new(&server.url)
        .unwrap()
        .follow(quickly().assets(false));
    until(&mut following, "up");
    assert_eq!(speed(&following), None);
    until(&mut following, "speed");

    // The lock is held throughout, so that the three changes come in one document.
    let mut agent = model.lock().unwrap();
    (2..=4).for_each(|speed| agent.set_speed(speed));
    drop(agent);
    for expected in ["2", "3", "4"] {
        assert!(matches!(following.next(), Some(Event::Observation(_))));
        assert_eq!(speed(&following).as_deref(), Some(expected));
    }

    model.lock().unwrap().restart();
    until(&mut following, "restart");
    assert_eq!(following.state().iter().count(), 0);
}

fn follow(server: &Server, options: FollowOptions) -> Following {
    Agent::new(&server.url).unwrap().follow(options)
}

#[test]
fn a_wait_that_times_out_loses_nothing() {
    let (server, model) = Server::of(Model::new(16, 4));
    let mut following = follow(&server, quickly().assets(false));
    until(&mut following, "up");
    for _ in 0..3 {
        assert!(matches!(
            following.next_timeout(Duration::from_millis(20)),
            Waited::TimedOut
        ));
    }
    model.lock().unwrap().set_speed(7);
    // A program that only ever looks, and never waits, gets its events too.
    let mut outcomes = std::iter::repeat_with(|| {
        std::thread::sleep(Duration::from_millis(1));
        following.next_timeout(Duration::ZERO)
    });
    let event = outcomes
        .by_ref()
        .take(30_000)
        .find(|waited| !matches!(waited, Waited::TimedOut));
    assert!(matches!(event, Some(Waited::Event(event)) if describe(&event) == "speed 7"));
}

#[test]
fn another_thread_stops_a_follower_that_waits_for_a_reply_or_pauses() {
    let silent = Server::new(|_, out| fall_silent(out));
    let failing = Server::new(|_, out| std::io::Write::write_all(out, whole(500, "").as_bytes()));
    let hour = Duration::from_secs(3600);
    for (server, events) in [(&silent, 0), (&failing, 1)] {
        let mut following = follow(server, quickly().first_pause(hour).longest_pause(hour));
        assert_eq!(following.by_ref().take(events).count(), events);
        let handle = following.stop_handle();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(50));
            handle.stop();
        });
        // Without the stop, the silence would end in an event, and the pause in a timeout.
        assert!(matches!(
            following.next_timeout(Duration::from_secs(50)),
            Waited::Stopped
        ));
        assert!(following.next().is_none());
    }
}

#[test]
fn a_follower_resumes_after_its_last_event_or_says_why_it_cannot() {
    let (server, model) = Server::of(Model::new(8, 4));
    let options = || quickly().assets(false);
    let mut first = follow(&server, options());
    until(&mut first, "connected");
    assert_eq!(first.checkpoint(), None);
    until(&mut first, "up");
    let mut agent = model.lock().unwrap();
    (1..=3).for_each(|speed| agent.set_speed(speed));
    drop(agent);
    until(&mut first, "speed 1");
    let checkpoint: Checkpoint = first.checkpoint().unwrap().to_string().parse().unwrap();
    drop(first);

    let resumed = |last: &str| until(&mut follow(&server, options().resume(checkpoint)), last);
    assert_eq!(resumed("speed 3"), ["connected", "speed 2", "speed 3"]);
    (4..=20).for_each(|speed| model.lock().unwrap().set_speed(speed));
    assert_eq!(resumed("speed"), ["connected", "gap", "speed 20"]);
    model.lock().unwrap().restart();
    assert_eq!(resumed("up"), ["connected", "restart", "up AVAILABLE"]);
}

#[test]
fn the_probe_is_fetched_first_and_again_when_the_model_changes() {
    let (server, model) = Server::of(Model::new(16, 4));
    let mut following = follow(&server, quickly().assets(false).probe(true));
    assert_eq!(
        until(&mut following, "up"),
        ["connected", "probe", "up AVAILABLE"]
    );
    let tools = following.tools();
    let machines = Machine::all(following.probe().unwrap(), following.state(), &tools);
    assert!(machines[0].value_of("up").unwrap().data_item.is_some());

    model.lock().unwrap().change_model();
    until(&mut following, "modelchanged");
    assert!(following.probe().is_none());
    until(&mut following, "probe");
    assert!(following.probe().is_some());
}

#[test]
fn heartbeats_come_on_request_and_each_event_has_a_time() {
    let (server, _model) = Server::of(Model::new(16, 4));
    let start = Timestamp::now();
    let mut following = follow(&server, quickly().assets(false).heartbeat_events(true));
    assert_eq!(
        until(&mut following, "heartbeat"),
        ["connected", "up AVAILABLE", "heartbeat"]
    );
    assert!((start..=Timestamp::now()).contains(&following.event_time()));
}

#[test]
fn a_path_and_a_sequence_reach_the_agent() {
    let (server, _model) = Server::of(Model::new(16, 4));
    let agent = Agent::new(&format!("{}/current?path=//Axes", server.url)).unwrap();
    agent.current_at(1).unwrap();
    let options = quickly()
        .assets(false)
        .probe(true)
        .heartbeat_events(true)
        .path("//Linear[@name='X']");
    until(&mut agent.follow(options), "heartbeat");

    let path = "path=%2F%2FLinear%5B%40name%3D%27X%27%5D";
    let requests = server.requests();
    assert_eq!(
        requests[..3],
        [
            "GET /current?at=1&path=//Axes",
            "GET /probe",
            &format!("GET /current?{path}")
        ]
    );
    assert!(
        requests[3].starts_with("GET /sample") && requests[3].ends_with(path),
        "{requests:?}"
    );
}
