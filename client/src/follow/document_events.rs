//! Turns the observations of a Streams document into events.

use mtconnect_assets::streams::{Document, Located};

use super::event::{Event, Observed};

pub fn event_of(located: &Located<'_>) -> Event {
    let observed = Observed::new(
        &located.device.uuid,
        &located.component.component_id,
        located.observation.clone(),
    );
    Event::Observation(Box::new(observed))
}

/// Returns an event for each observation, in sequence order. No observation is copied.
pub fn into_events(document: Document) -> impl Iterator<Item = Event> {
    let mut all: Vec<Box<Observed>> = Vec::new();
    for device in document.devices {
        for component in device.components {
            for list in [component.samples, component.events, component.conditions] {
                for observation in list {
                    all.push(Box::new(Observed::new(
                        &device.uuid,
                        &component.component_id,
                        observation,
                    )));
                }
            }
        }
    }
    all.sort_by_key(|observed| observed.sequence);
    all.into_iter().map(Event::Observation)
}

/// Returns an event for each unreadable observation whose sequence `is_wanted`. That is `None` if it cannot be read.
pub fn unreadable_events(
    document: &Document,
    is_wanted: impl Fn(Option<u64>) -> bool,
) -> Vec<Event> {
    let all = document.unreadable().into_iter();
    all.filter(|unreadable| is_wanted(unreadable.sequence()))
        .map(|unreadable| Event::Unreadable(Box::new(unreadable.element.into_owned())))
        .collect()
}
