//! How far the present values of a device can be trusted.

/// How far a follower's values of a device can be trusted. The variants are in order from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Freshness {
    /// The agent is connected, and no observation is known to be missing.
    Live,
    /// The agent is connected through a broker, and some changes since its last current may be missing. The next
    /// current ends this, which the reference agent sends within 10 s.
    Behind,
    /// The agent is not connected, so the values are only the last that are known.
    Stale,
}
