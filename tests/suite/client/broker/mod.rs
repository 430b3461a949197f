//! Following agents through an MQTT broker.

mod assets;
mod end_to_end;
mod messages;
mod mosquitto;
mod observations;
mod recordings;

use std::time::Duration;

use mtconnect::{FollowOptions, Follower, Subscriber, Subscription};

use self::messages::Message;
use super::describe;

/// A subscriber that a test feeds. Each method returns the events that result, in a few words each.
struct Fed(Subscriber);

impl Fed {
    fn new(subscription: Subscription) -> Self {
        Self(Subscriber::new(
            subscription,
            FollowOptions::new().probe(true),
        ))
    }

    /// A subscriber that has found these messages retained.
    fn late(retained: &[Message]) -> Self {
        let mut fed = Self::new(Subscription::new());
        fed.retained(retained);
        fed
    }

    fn retained(&mut self, messages: &[Message]) -> Vec<String> {
        for (topic, payload) in messages {
            self.0.received(topic, payload.as_bytes(), true);
        }
        self.0.retained_ended();
        self.events()
    }

    fn live(&mut self, messages: &[Message]) -> Vec<String> {
        let mut events = Vec::new();
        for (topic, payload) in messages {
            self.0.received(topic, payload.as_bytes(), false);
            events.extend(self.events());
        }
        events
    }

    fn wait(&mut self, seconds: f64) -> Vec<String> {
        self.0.waited(Duration::from_secs_f64(seconds));
        self.events()
    }

    fn events(&mut self) -> Vec<String> {
        std::iter::from_fn(|| self.0.next_event())
            .map(|event| describe(&event))
            .collect()
    }

    fn value(&self, device: &str, id: &str) -> String {
        self.0
            .state()
            .get(device, id)
            .map_or("none".to_owned(), |observation| {
                observation.value.to_string()
            })
    }
}

/// The ids of the tools in order, each with a `?` if it may be gone.
fn tools(follower: &Follower) -> String {
    let mut ids: Vec<String> = follower
        .tools()
        .iter()
        .map(|tool| {
            assert_eq!(
                tool.is_ready(),
                tool.may_be_gone().is_none(),
                "{:?}",
                tool.obstacles()
            );
            format!(
                "{}{}",
                tool.asset_id.as_deref().unwrap(),
                if tool.is_ready() { "" } else { "?" }
            )
        })
        .collect();
    ids.sort();
    ids.join(" ")
}
