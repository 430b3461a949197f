//! Builds a header one named part at a time, where its constructor takes five numbers in a row.

#![cfg_attr(
    false,
    needs(
        "Header.buffer_size: u64",
        "Header.creation_time: Timestamp",
        "Header.first_sequence: u64",
        "Header.instance_id: u64",
        "Header.last_sequence: u64",
        "Header.next_sequence: u64",
        "Header.sender: String",
        "Header.version: String",
    )
)]

use std::ops::RangeInclusive;

use super::{Header, LATEST_RELEASE, Timestamp};

impl Header {
    /// Creates the header of an agent that has just made its first observation. It has the present time, the
    /// latest release as its version, and the reference agent's usual size of buffer.
    ///
    /// ```
    /// use mtconnect_assets::streams::Header;
    ///
    /// let header = Header::of_agent("cell-3", 17).with_sequences(100..=250).with_buffer_size(1024);
    /// assert_eq!((header.instance_id, header.next_sequence), (17, 251));
    /// ```
    pub fn of_agent(sender: impl Into<String>, instance_id: u64) -> Self {
        const USUAL_BUFFER_SIZE: u64 = 131_072;
        let (first_sequence, last_sequence, next_sequence) = (1, 1, 2);
        let version = LATEST_RELEASE.to_string();
        Self::new(
            USUAL_BUFFER_SIZE,
            Timestamp::now(),
            first_sequence,
            instance_id,
            last_sequence,
            next_sequence,
            sender,
            version,
        )
    }

    /// Sets the first and the last sequence in the agent's buffer, and makes the next sequence the one after the
    /// last.
    #[must_use]
    pub fn with_sequences(mut self, in_buffer: RangeInclusive<u64>) -> Self {
        (self.first_sequence, self.last_sequence) = in_buffer.into_inner();
        self.next_sequence = self.last_sequence.saturating_add(1);
        self
    }
}
