//! Builds the requests to an agent.

use std::time::Duration;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// The characters to escape: all but the unreserved ones. The agent would take a `+` for a space.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

/// The parameter that asks for removed assets too.
pub(crate) const WITH_REMOVED: &str = "removed=true";

/// The count that the standard has an agent use if a request states none.
pub(crate) const DEFAULT_COUNT: u64 = 100;

/// The greatest `count` that we use for a sample.
const MOST_OBSERVATIONS: u64 = 1000;

/// A GET request to an agent.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The text to append to the agent's URL, such as `/sample?from=7&count=100`.
    pub target: String,
    /// How long a multipart stream may be silent. It is `None` for any other reply, which has the
    /// usual limit.
    pub silence: Option<Duration>,
}

/// Whether a URL can name the asset. The agent splits ids at `/` and `;` however they are escaped,
/// and it takes a blank id as a request for all assets.
pub(crate) fn is_addressable(id: &str) -> bool {
    !id.contains(['/', ';'])
        && !id.contains(char::is_control)
        && !id.chars().all(|c| c == '.' || c.is_whitespace())
}

pub(crate) fn escaped(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).to_string()
}

/// Returns the `count` for a sample. An agent refuses a count above the size of its buffer.
pub(crate) fn count_for(buffer_size: u64) -> u64 {
    buffer_size.clamp(1, MOST_OBSERVATIONS)
}

impl Request {
    pub(crate) fn new(target: impl Into<String>) -> Self {
        Self {
            target: target.into(),
            silence: None,
        }
    }

    pub(crate) fn current() -> Self {
        Self::new("/current")
    }

    pub(crate) fn sample(from: Option<u64>, count: u64) -> Self {
        let from = from.map(|from| format!("from={from}&")).unwrap_or_default();
        Self::new(format!("/sample?{from}count={count}"))
    }

    pub(crate) fn stream(from: u64, count: u64, interval: Duration, heartbeat: Duration) -> Self {
        let pace = format!(
            "interval={}&heartbeat={}",
            interval.as_millis(),
            heartbeat.as_millis()
        );
        Self::sample(Some(from), count).with_parameters([pace.as_str()])
    }

    #[cfg(feature = "http")]
    pub(crate) fn is_for_observations(&self) -> bool {
        self.target.starts_with("/current") || self.target.starts_with("/sample")
    }

    /// Appends parameters to the request, each in the form `name=value`.
    pub(crate) fn with_parameters<'a>(
        mut self,
        parameters: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        for parameter in parameters {
            self.target
                .push(if self.target.contains('?') { '&' } else { '?' });
            self.target.push_str(parameter);
        }
        self
    }

    /// Returns the request for these assets, or `None` if there are no ids or a URL cannot name one
    /// of them.
    pub(crate) fn assets_by_id<'a>(ids: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let escape = |id: &str| is_addressable(id).then(|| escaped(id));
        let escaped: Vec<String> = ids.into_iter().map(escape).collect::<Option<_>>()?;
        (!escaped.is_empty()).then(|| Self::new(format!("/asset/{}", escaped.join(";"))))
    }
}
