//! What a follower tells its caller.

use std::time::Duration;

use mtconnect_assets::Element;
use mtconnect_assets::streams::Observation;

use super::mirror::MirrorStatus;
use super::mode::Mode;
use crate::error::Cause;
use crate::request::Request;

/// Something that has happened at the agent, or on the way to it.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// The agent answers, for the first time or again.
    Connected,
    /// A new observation. Each comes once, in sequence order. The first ones are the present values.
    Observation(Box<Observed>),
    /// An observation that cannot be typed, as when its timestamp is no time. The state has it
    /// among its [unreadable](crate::streams::State::unreadable) ones.
    Unreadable(Box<Element>),
    /// The mirror of the assets has changed. The first of these has those that are there already.
    Assets(Vec<AssetChange>),
    /// Observations have been missed: they have left the agent's buffer unread, or were overwritten
    /// between two polls of the current. The present values that are new come next.
    Gap,
    /// The agent has started afresh, and what it said before no longer holds. All present values
    /// come next.
    Restart,
    /// A request has failed, and is tried again after a pause. Until then the state may be stale.
    Disconnected(Cause),
    /// The model of a device has changed, so a probe that was fetched earlier is out of date. No
    /// observation is missed, and the state drops the data items that are gone.
    ModelChanged,
    /// The follower has turned to another way of getting observations, for the reason in the text.
    ModeChanged(Mode, String),
    /// The mirror of the assets has stopped being complete, or is complete again. This also comes
    /// if the first list of assets is empty.
    Mirror(MirrorStatus),
    /// The agent does something wrong that the follower works around. Each such thing is told once.
    Warning(String),
}

/// An observation, with where it is from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Observed {
    /// The uuid of its device.
    pub device_uuid: String,
    /// The id of its component.
    pub component_id: String,
    /// The observation.
    pub observation: Observation,
}

/// An asset that is new, has changed or has gone.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssetChange {
    /// Its id.
    pub asset_id: String,
    /// The name of its element.
    pub asset_type: String,
    /// It is marked as removed, or the agent no longer has it.
    pub removed: bool,
}

/// What the driver of a [`Follower`](crate::Follower) is to do next.
#[derive(Debug)]
pub enum Step {
    /// Hand this to the program.
    Event(Event),
    /// Close any open reply, and send this request. Then call `opened` or `failed`.
    Get(Request),
    /// Read on in the open reply. Then call `received`, `ended` or `failed`.
    Read,
    /// Close any open reply, and wait this long.
    Wait(Duration),
}
