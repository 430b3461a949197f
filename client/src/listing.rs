//! How to ask an agent for all its assets, and how to tell whether all have arrived.
//!
//! The standard has no request for all assets: without a `count`, an agent sends 100. Agents differ
//! in the counts that they accept, so several are tried, and each reply is compared with its
//! header.

use mtconnect_assets::{Asset, Document};

use crate::error::Cause;
use crate::request::Request;

/// A count that is higher than the number of assets in any agent.
const MANY_ASSETS: u64 = 1_000_000;

/// The `count` of a request for assets. The variants are tried in this order.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Count {
    #[default]
    Many,
    /// No count. The reply tells us the buffer size of an agent that has refused `Many`.
    Absent,
    BufferSize(u64),
    /// A count of -1, which the reference agent takes for "all". The standard gives it no meaning,
    /// so it comes last.
    Negative,
}

/// The position in the series of requests for a list of assets.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Attempts {
    count: Count,
    buffer_size: Option<u64>,
}

impl Attempts {
    /// Returns the request to try now. `filters` are further parameters, such as `type=File`.
    pub fn request(&self, filters: &[&str]) -> Request {
        let count = match self.count {
            Count::Many => Some(format!("count={MANY_ASSETS}")),
            Count::Absent => None,
            Count::BufferSize(size) => Some(format!("count={size}")),
            Count::Negative => Some("count=-1".to_owned()),
        };
        Request::new("/assets")
            .with_parameters(count.as_deref().into_iter().chain(filters.iter().copied()))
    }

    /// Moves on to the next request, after one that was refused or whose `reply` was incomplete.
    /// Returns false if there is none left.
    pub fn advance(&mut self, reply: Option<&Tally>) -> bool {
        self.buffer_size = reply
            .and_then(|tally| tally.buffer_size)
            .or(self.buffer_size);
        self.count = match (self.count, self.buffer_size) {
            (Count::Many, _) => Count::Absent,
            (Count::Absent, Some(size)) => Count::BufferSize(size),
            (Count::Absent | Count::BufferSize(_), _) => Count::Negative,
            (Count::Negative, _) => return false,
        };
        true
    }
}

/// Whether the agent has answered, but refused the request. Another request may succeed.
pub fn is_refusal(cause: &Cause) -> bool {
    matches!(
        cause,
        Cause::Refused(_) | Cause::Status(400 | 404..=406 | 413 | 416 | 422 | 501)
    )
}

/// The number of assets in a reply, and the number that its header states.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    /// The number of assets in the reply that are not removed.
    pub present: u64,
    pub removed: u64,
    pub counted: Option<u64>,
    pub buffer_size: Option<u64>,
}

impl Tally {
    pub fn of(document: &Document) -> Self {
        // A header with any faulty attribute is kept as raw XML, but its counts may still be right.
        let raw_number = |name: &str| {
            let mut raw = document.extras.elements();
            raw.find_map(|element| element.attribute(name)?.trim().parse::<u64>().ok())
        };
        let header = document.header.as_ref();
        let mut tally = Self {
            counted: header
                .map(|header| header.asset_count)
                .or_else(|| raw_number("assetCount")),
            buffer_size: header
                .map(|header| header.asset_buffer_size)
                .or_else(|| raw_number("assetBufferSize")),
            ..Self::default()
        };
        document.assets.iter().for_each(|asset| tally.add(asset));
        tally
    }

    pub fn add(&mut self, asset: &Asset) {
        if asset.is_removed() {
            self.removed += 1;
        } else {
            self.present += 1;
        }
    }

    pub fn total(&self) -> u64 {
        self.present + self.removed
    }

    /// Whether the reply has all the assets that its header counts. Some agents count removed
    /// assets, and some do not.
    pub fn is_complete(&self) -> bool {
        self.counted
            .is_none_or(|counted| self.present >= counted || self.total() == counted)
    }

    /// Returns the message for a reply that is not complete.
    pub fn shortfall(&self) -> String {
        format!(
            "the agent counts {} assets, and gives only {}",
            self.counted.unwrap_or_default(),
            self.present
        )
    }
}
