//! What a program that follows an agent can see and control.

use mtconnect::{Agent, Event, Following};

use super::model::Model;
use super::server::Server;
use super::{describe, quickly};

fn speed(following: &Following) -> Option<String> {
    following
        .state()
        .get("mill-1", "speed")
        .map(|speed| speed.value.to_string())
}

/// The events up to and with the one that starts so.
fn until(following: &mut Following, last: &str) -> Vec<String> {
    let mut all: Vec<String> = Vec::new();
    while !all.last().is_some_and(|text| text.starts_with(last)) {
        assert!(all.len() < 50, "{all:?}");
        all.push(describe(&following.next().unwrap()));
    }
    all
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
