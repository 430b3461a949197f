//! Writes the present values of the followed devices as one current.

use mtconnect_assets::streams::{DeviceStream, Document, Observation, State};

use super::subscriber::Subscriber;
use super::topic::Subject;

impl Subscriber {
    /// Returns the last currents, brought up to date with the samples since. It has no header, since the devices may be
    /// of several agents.
    pub(crate) fn present_values(&self) -> Document {
        let mut all = Document::new();
        for run in self
            .devices
            .values()
            .filter_map(|device| device.wanted_run())
        {
            let streams = run.current.document.devices.iter();
            all.devices
                .extend(streams.map(|stream| brought_up_to_date(stream.clone(), self.state())));
        }
        all
    }

    /// Returns a text for each thing that the devices which are asked for lack in those values or in the probe.
    pub(crate) fn what_is_missing(&self) -> Vec<String> {
        let unreadable_observations = self.state().unreadable().map(|(uuid, element)| {
            let id = element.attribute("dataItemId").unwrap_or("a data item");
            format!("a `{}` of {id} on {uuid} cannot be read", element.name)
        });
        let unreadable_messages = self
            .unreadable_topics
            .values()
            .filter(|topic| {
                !matches!(topic.subject, Subject::Asset(_)) && self.is_wanted(&topic.uuid)
            })
            .map(|topic| format!("the message on {} cannot be read", topic.name));
        let machines = self
            .devices
            .iter()
            .filter(|(uuid, device)| !device.is_agent && self.is_wanted(uuid));
        let absent_messages =
            machines.filter_map(|(uuid, device)| match (&device.probe, &device.run) {
                (Some(_), None) => Some(format!("the broker has no current of {uuid}")),
                (None, Some(_)) => Some(format!("the broker has no probe of {uuid}")),
                _ => None,
            });
        unreadable_observations
            .chain(unreadable_messages)
            .chain(absent_messages)
            .collect()
    }
}

fn brought_up_to_date(mut stream: DeviceStream, state: &State) -> DeviceStream {
    for component in &mut stream.components {
        for list in [
            &mut component.samples,
            &mut component.events,
            &mut component.conditions,
        ] {
            let mut ids: Vec<&str> = Vec::new();
            for observation in list.iter() {
                if !ids.contains(&observation.data_item_id.as_str()) {
                    ids.push(&observation.data_item_id);
                }
            }
            let present: Vec<Observation> = ids
                .into_iter()
                .flat_map(|id| state.all(&stream.uuid, id))
                .cloned()
                .collect();
            *list = present;
        }
    }
    stream
}
