//! The events and the steps that a follower gives to its caller.

use std::time::Duration;

use mtconnect_assets::Element;
use mtconnect_assets::streams::Observation;

use super::mirror::MirrorStatus;
use super::mode::Mode;
use crate::error::Cause;
use crate::request::Request;

/// Something that has happened at the agent, or to the connection.
///
/// An event can be built, so a program's handler can be tested without an agent:
///
/// ```
/// use mtconnect::devices::{DataItem, DataItemType, Execution};
/// use mtconnect::{Event, Observed, Timestamp};
///
/// fn has_stopped(event: &Event) -> bool {
///     matches!(event, Event::Observation(observed) if observed.value_as() == Some(Execution::Stopped))
/// }
///
/// let observation = DataItem::of_type("run", DataItemType::Execution).observe(Execution::Stopped, 1, Timestamp::now());
/// assert!(has_stopped(&Observed::new("mill-1", "path", observation).into()));
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Event {
    /// The agent has answered, for the first time or after a disconnection.
    Connected,
    /// A new observation. Each is delivered once, in sequence order. The first ones are the present
    /// values.
    Observation(Box<Observed>),
    /// An observation that cannot be typed, for example because its timestamp is not a time. The
    /// state lists it among its [unreadable](crate::streams::State::unreadable) observations.
    Unreadable(Box<Element>),
    /// The follower's copy of the assets has changed. The first such event lists the assets that
    /// the agent had already.
    Assets(Vec<AssetChange>),
    /// Observations have been missed. They left the agent's buffer before they were read, or were
    /// overwritten between two polls of `/current`. The present values that have changed come next.
    Gap,
    /// The agent has restarted, so what it reported before no longer holds. All present values come
    /// next.
    Restart,
    /// A request has failed, and is tried again after a pause. Until then the state may be stale.
    Disconnected(Cause),
    /// The model of a device has changed, so a probe that was fetched earlier is out of date. No
    /// observation is missed, and the state drops the data items that are gone.
    ModelChanged,
    /// The follower has changed to another way of getting observations. The text gives the reason.
    ModeChanged(Mode, String),
    /// The follower's copy of the assets has become incomplete, or is complete again. This event
    /// also comes if the first list of assets is empty.
    Mirror(MirrorStatus),
    /// The agent does something wrong, which the follower works around. Each such fault is reported
    /// once.
    Warning(String),
    /// The follower has a new [probe](crate::Follower::probe). This event comes only if the options ask for
    /// the probe.
    Probe,
    /// The agent has answered, and has nothing new. This event comes only if the options ask for it.
    Heartbeat,
}

/// An observation, with the device and the component that it is from. It dereferences to the
/// observation.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Observed {
    /// The uuid of the observation's device.
    pub device_uuid: String,
    /// The id of the observation's component.
    pub component_id: String,
    /// The observation.
    pub observation: Observation,
}

impl Observed {
    /// Creates an observation as a follower would deliver it, as a test needs to.
    pub fn new(
        device_uuid: impl Into<String>,
        component_id: impl Into<String>,
        observation: Observation,
    ) -> Self {
        Self {
            device_uuid: device_uuid.into(),
            component_id: component_id.into(),
            observation,
        }
    }
}

impl std::ops::Deref for Observed {
    type Target = Observation;

    fn deref(&self) -> &Observation {
        &self.observation
    }
}

impl From<Observed> for Event {
    fn from(observed: Observed) -> Self {
        Self::Observation(Box::new(observed))
    }
}

/// An asset that has been added, changed or removed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssetChange {
    /// The asset's id.
    pub asset_id: String,
    /// The asset's type, which is the name of its element.
    pub asset_type: String,
    /// Whether the asset is marked as removed, or the agent no longer has it.
    pub removed: bool,
}

/// What the code that drives a [`Follower`](crate::Follower) must do next.
#[derive(Debug)]
pub enum Step {
    /// Pass this event on to the program.
    Event(Event),
    /// Close any open reply, and send this request. Then call `opened` or `failed`.
    Get(Request),
    /// Read more of the open reply. Then call `received`, `ended` or `failed`.
    Read,
    /// Close any open reply, and wait this long.
    Wait(Duration),
}
