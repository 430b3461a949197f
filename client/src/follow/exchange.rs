//! One request of a follower, with its reply.

use super::sampling::Asked;
use crate::error::Cause;
use crate::kind::Kind;
use crate::reply::Reply;

#[derive(Debug, Clone, Copy)]
pub enum Purpose {
    Probe,
    Current,
    Assets,
    Sample(Asked),
}

/// A request that is under way.
#[derive(Debug)]
pub struct Exchange {
    pub purpose: Purpose,
    /// The reply, once its headers have arrived.
    pub reply: Option<Reply>,
    /// The number of documents that have been taken from the reply.
    pub documents: u64,
    /// A failure that the driver has reported, and that the next step will handle.
    pub failure: Option<Cause>,
}

impl Exchange {
    pub fn is_stream(&self) -> bool {
        self.reply.as_ref().is_some_and(Reply::is_stream)
    }

    /// Returns the next document of the reply. It is `None` if more must be read first, or if a
    /// multipart stream has ended properly.
    pub fn next_document(&mut self) -> Result<Option<Vec<u8>>, Cause> {
        if let Some(cause) = self.failure.take() {
            return Err(cause);
        }
        let Some(reply) = &mut self.reply else {
            return Ok(None);
        };
        let kind = match self.purpose {
            Purpose::Probe => Kind::Devices,
            Purpose::Assets => Kind::Assets,
            Purpose::Current | Purpose::Sample(_) => Kind::Streams,
        };
        let document = reply.next_document(Some(kind))?;
        if document.is_some() {
            self.documents += 1;
        } else if reply.is_closed() && self.documents == 0 {
            return Err(Cause::Unexpected(
                "the stream has ended without a document".to_owned(),
            ));
        } else if reply.has_ended && !reply.is_closed() {
            return Err(Cause::Connection(
                "the agent has closed the stream".to_owned(),
            ));
        }
        Ok(document)
    }
}
