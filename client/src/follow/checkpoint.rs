//! The place from which a program can follow an agent again after it has stopped.

use std::fmt;
use std::num::ParseIntError;
use std::str::FromStr;

/// How far an agent has been followed. Save it, and give it to
/// [`FollowOptions::resume`](crate::FollowOptions::resume) when the program starts again.
///
/// Its text is the two numbers with a colon between them, as in `1772352000:4711`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Checkpoint {
    /// The `instanceId` of the agent's run.
    pub instance_id: u64,
    /// The first sequence that has not been delivered.
    pub next_sequence: u64,
}

impl fmt::Display for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.instance_id, self.next_sequence)
    }
}

impl FromStr for Checkpoint {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        let (instance_id, next_sequence) = text.trim().split_once(':').unwrap_or((text, ""));
        Ok(Self {
            instance_id: instance_id.parse()?,
            next_sequence: next_sequence.parse()?,
        })
    }
}
