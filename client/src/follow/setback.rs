//! What a failed request for a sample says about the agent.

use mtconnect_assets::errors::ErrorCode;

use super::reading::Header;
use crate::error::Cause;
use crate::listing::is_refusal;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SetbackKind {
    /// The agent objects to the `from` or the `count`.
    OutOfRange,
    /// The agent does not know this kind of request.
    Unsupported,
    /// A stream has ended with an Error document, or a sample does not continue from the cursor.
    /// Both happen to a client that falls behind.
    Dismissed,
    /// The reply was of no use, or there was none.
    Unusable,
    /// The connection has broken, or the server has had an error.
    Interrupted,
}

/// A failed request for a sample.
///
/// The mode may be at fault. Or the agent may be down, may have restarted, or may have overrun its
/// buffer. The current that is fetched next shows which.
#[derive(Debug)]
pub struct Setback {
    pub kind: SetbackKind,
    pub reason: String,
    /// The first sequence that the agent had yet to send.
    pub from: u64,
}

impl Setback {
    /// Whether the header of a current shows that the agent was right to refuse, because the
    /// sequence had left its buffer.
    pub fn is_explained_by(&self, header: &Header) -> bool {
        matches!(self.kind, SetbackKind::OutOfRange | SetbackKind::Dismissed)
            && self.from < header.first
    }
}

impl SetbackKind {
    pub fn of(cause: &Cause, is_in_stream: bool) -> Self {
        use ErrorCode::{
            InternalError, InvalidParameterValue, InvalidRequest, OutOfRange, TooMany,
        };

        match (cause, cause.code()) {
            (_, Some(OutOfRange | TooMany | InvalidRequest | InvalidParameterValue))
            | (Cause::Status(400 | 416), _) => Self::OutOfRange,
            (Cause::Refused(_), _) if is_in_stream => Self::Dismissed,
            (_, Some(InternalError)) => Self::Interrupted,
            (cause, _) if is_refusal(cause) => Self::Unsupported,
            (Cause::Connection(_) | Cause::Status(_), _) => Self::Interrupted,
            _ => Self::Unusable,
        }
    }

    /// Whether the agent has answered, in which case no disconnection is reported to the caller.
    pub fn is_an_answer(self) -> bool {
        matches!(self, Self::OutOfRange | Self::Unsupported | Self::Dismissed)
    }
}
