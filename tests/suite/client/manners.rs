//! The ways in which agents differ from one another.

/// Without any manner, the model behaves as the reference agent does at release 2.7.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Manner {
    RefusesStreams,
    /// A request for a stream gets one plain reply.
    IgnoresInterval,
    /// A proxy holds back all that a stream sends.
    SilentStreams,
    /// No part of a stream can be read.
    BrokenStreams,
    /// There is no `/sample`.
    CurrentOnly,
    /// A `from` above `lastSequence` is refused, as the standard demands.
    Strict,
    /// `nextSequence` is the end of the buffer, even where the count has cut the reply.
    NextSequencePastCount,
    /// A sample has at most three observations, whatever its count.
    ShortSamples,
    /// A `from` that has left the buffer is answered from the oldest observation.
    AnswersFromOldest,
    /// Each fault has an escape character and a Latin-1 byte in its message.
    BadCharacters,
    /// An open stream carries no observations once the device's model has changed.
    ModelChangeMutesStreams,

    ByteOrderMarks,
    ColonBeforeBoundary,
    Preamble,
    /// Each stream has one part, and then a closing boundary.
    ClosesStreams,
    NoContentLength,
    /// Replies other than streams are compressed, though the request does not allow that.
    Gzip,
    /// Replies are in Latin-1, which only their `charset` says.
    Latin1,

    /// An asset event that repeats the last one is dropped, as up to release 1.4.
    DropsRepeatedAssetEvents,
    /// Changes of assets make no events, as for an asset of an unknown device.
    NoAssetEvents,
    NoAssets,
    NegativeCountMeans100,
    RefusesNegativeCounts,
    /// A count above the size of the buffer of assets is refused.
    RefusesLargeCounts,
    GivesAtMost100Assets,
    CountsRemovedAssets,
    /// Assets are taken by POST alone, and answered with status 201.
    PostOnly,
}

impl Manner {
    /// The manners that matter in following an agent with few assets.
    pub const OF_FOLLOWING: [Self; 25] = [
        Self::RefusesStreams,
        Self::IgnoresInterval,
        Self::SilentStreams,
        Self::BrokenStreams,
        Self::CurrentOnly,
        Self::Strict,
        Self::NextSequencePastCount,
        Self::ShortSamples,
        Self::AnswersFromOldest,
        Self::BadCharacters,
        Self::ModelChangeMutesStreams,
        Self::ByteOrderMarks,
        Self::ColonBeforeBoundary,
        Self::Preamble,
        Self::ClosesStreams,
        Self::NoContentLength,
        Self::Gzip,
        Self::Latin1,
        Self::DropsRepeatedAssetEvents,
        Self::NoAssetEvents,
        Self::NoAssets,
        Self::NegativeCountMeans100,
        Self::RefusesNegativeCounts,
        Self::RefusesLargeCounts,
        Self::CountsRemovedAssets,
    ];
}
