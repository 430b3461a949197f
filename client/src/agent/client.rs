//! An agent, and its answers about devices and observations.

use http::Method;
use mtconnect_assets::devices::{self, Role};
use mtconnect_assets::{Error, Parsed, ReadOptions, streams};

use super::address::Address;
use super::failure::Failure;
use super::options::AgentOptions;
use super::transport::{PIECE_BYTES, Transport};
use crate::error::{Cause, ClientError};
use crate::kind::Kind;
use crate::reply::Reply;
use crate::request::Request;

/// An MTConnect agent at a URL. Each call makes its own connection, and blocks.
///
/// Every method fails with a [`ClientError`]: if the agent is out of reach, silent or past a limit,
/// if its reply is no such document, or with [`Cause::Refused`] if that is an error document. Faults
/// within a document are findings beside its value.
#[derive(Debug, Clone)]
pub struct Agent {
    pub(super) transport: Transport,
    pub(super) options: AgentOptions,
}

#[allow(clippy::missing_errors_doc, reason = "the type says it for all")]
impl Agent {
    /// The agent at an `http` or `https` URL, which may have a user name and a password. With a
    /// device's name or uuid as its path, the answers are about that device alone. Nothing is sent yet.
    pub fn new(url: &str) -> Result<Self, ClientError> {
        Self::with_options(url, AgentOptions::new())
    }

    /// As [`new`](Self::new), with limits or certificates of your own.
    pub fn with_options(url: &str, options: AgentOptions) -> Result<Self, ClientError> {
        let address = Address::parse(url)?;
        let url = address.base.clone();
        let transport =
            Transport::new(address, &options).map_err(|cause| ClientError::new(url, cause))?;
        Ok(Self { transport, options })
    }

    /// Its URL, without any user name, password or request.
    pub fn url(&self) -> &str {
        &self.transport.address.base
    }

    /// Its devices.
    pub fn probe(&self) -> Result<Parsed<devices::Document>, ClientError> {
        self.get(
            &Request::new("/probe"),
            Kind::Devices,
            Some(Role::Probe),
            |bytes, options| devices::read_with(bytes, options),
        )
    }

    /// The present value of each data item.
    pub fn current(&self) -> Result<Parsed<streams::Document>, ClientError> {
        self.observations(&Request::current(), Role::Current)
    }

    /// At most `count` observations, from a sequence on or else from the oldest. The count may not
    /// be above the size of the agent's buffer. Go on from the header's `next_sequence`.
    pub fn sample(
        &self,
        from: Option<u64>,
        count: u64,
    ) -> Result<Parsed<streams::Document>, ClientError> {
        self.observations(&Request::sample(from, count), Role::Sample)
    }

    /// Whether the URL went on to name one document, as `http://mill:5000/current` does.
    pub fn names_a_document(&self) -> bool {
        self.transport.address.target.is_some()
    }

    /// The unread bytes of the document that the URL names, and its role. A URL that names none
    /// stands for all assets that are not removed.
    pub fn named_document(&self) -> Result<(Vec<u8>, Option<Role>), ClientError> {
        let address = &self.transport.address;
        let bytes = match address.target.as_deref() {
            None | Some("/assets" | "/asset") => self.all_assets(false)?.1,
            Some(target) if is_list_without_count(target) => {
                self.exchange(Method::GET, &Request::uncounted(target), None, None)?
            }
            Some(target) => self.exchange(Method::GET, &Request::new(target), None, None)?,
        };
        Ok((bytes, address.role))
    }

    fn observations(
        &self,
        request: &Request,
        role: Role,
    ) -> Result<Parsed<streams::Document>, ClientError> {
        self.get(request, Kind::Streams, Some(role), |bytes, options| {
            streams::read_with(bytes, options)
        })
    }

    fn get<D>(
        &self,
        request: &Request,
        kind: Kind,
        role: Option<Role>,
        read: fn(&[u8], &ReadOptions) -> Result<D, Error>,
    ) -> Result<D, ClientError> {
        let bytes = self.exchange(Method::GET, request, None, Some(kind))?;
        read(&bytes, &self.options.read.clone().role(role))
            .map_err(|error| self.error(request, Cause::Unreadable(error)))
    }

    pub(super) fn error(&self, request: &Request, failure: impl Into<Failure>) -> ClientError {
        failure
            .into()
            .at(format!("{}{}", self.url(), request.target))
    }

    /// The document of a reply. Of a stream, that is the first.
    pub(super) fn exchange(
        &self,
        method: Method,
        request: &Request,
        xml: Option<&str>,
        expected: Option<Kind>,
    ) -> Result<Vec<u8>, ClientError> {
        let attempt = || -> Result<Vec<u8>, Failure> {
            let mut incoming = self.transport.send(method, request, xml)?;
            let mut reply = Reply::new(
                incoming.status,
                &incoming.content_type,
                self.options.reply_bytes,
            );
            let mut buffer = vec![0; PIECE_BYTES];
            while !reply.has_ended {
                let piece = incoming.read(&mut buffer)?;
                reply.has_ended = piece.is_empty();
                reply.push(piece);
                if let Some(document) = reply.next_document(expected)? {
                    return Ok(document);
                }
            }
            Err(Cause::Unexpected("the stream has ended without a document".to_owned()).into())
        };
        attempt().map_err(|failure| self.error(request, failure))
    }
}

fn is_list_without_count(target: &str) -> bool {
    match target.split_once('?') {
        Some(("/assets" | "/asset", query)) => {
            !query.split('&').any(|pair| pair.starts_with("count="))
        }
        _ => false,
    }
}
