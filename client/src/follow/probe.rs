//! Keeps the agent's probe, and knows when it must be fetched again.

use mtconnect_assets::devices::Document;

use super::event::Event;
use crate::error::Cause;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Need {
    /// The options ask for no probe.
    Never,
    Now,
    /// The last request has failed. It is repeated once the agent has answered a request for a current.
    AfterAnswer,
    AfterChange,
}

#[derive(Debug)]
pub struct ProbeKeeper {
    pub document: Option<Document>,
    need: Need,
    /// Whether a failure has been reported since the last success.
    has_warned: bool,
}

impl ProbeKeeper {
    pub fn new(is_enabled: bool) -> Self {
        Self {
            document: None,
            need: if is_enabled { Need::Now } else { Need::Never },
            has_warned: false,
        }
    }

    pub fn is_due(&self) -> bool {
        self.need == Need::Now
    }

    /// Forgets the probe if an event that is being delivered makes it outdated.
    pub fn notice(&mut self, event: &Event) {
        if self.need != Need::Never && matches!(event, Event::ModelChanged | Event::Restart) {
            self.document = None;
            self.need = Need::Now;
        }
    }

    pub fn agent_has_answered(&mut self) {
        if self.need == Need::AfterAnswer {
            self.need = Need::Now;
        }
    }

    pub fn take(&mut self, document: Document) -> Event {
        *self = Self {
            document: Some(document),
            need: Need::AfterChange,
            has_warned: false,
        };
        Event::Probe
    }

    /// Handles a failed request. If the agent is not known to be up, the request for the current that comes
    /// next reports that.
    pub fn failed(&mut self, cause: &Cause, is_agent_up: bool) -> Option<Event> {
        self.need = Need::AfterAnswer;
        let is_news = is_agent_up && !std::mem::replace(&mut self.has_warned, true);
        is_news.then(|| Event::Warning(format!("the probe cannot be fetched: {cause}")))
    }
}
