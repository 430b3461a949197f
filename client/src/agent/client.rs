//! The type [`Agent`], and its requests for devices and observations.

use http::Method;
use mtconnect_assets::devices::{self, Role};
use mtconnect_assets::{Error, Finding, Parsed, ReadOptions, streams};

use super::address::{Address, name_of, value_of};
use super::failure::Failure;
use super::options::AgentOptions;
use super::transport::{PIECE_BYTES, Transport};
use crate::error::{Cause, ClientError};
use crate::kind::Kind;
use crate::reply::Reply;
use crate::request::{Request, WITH_REMOVED};

/// A client for the MTConnect agent at a URL. Each call makes its own connection, and blocks until
/// it has the reply.
///
/// Every method fails with a [`ClientError`] if the agent cannot be reached, stalls, exceeds a
/// limit, or replies with something other than the requested document. If the reply is an Error
/// document, the cause is [`Cause::Refused`]. Faults within a document do not make a method fail.
/// They are returned as findings beside the value.
///
/// ```no_run
/// let agent = mtconnect::Agent::new("http://mill:5000")?;
/// for observation in agent.current()?.value.observations() {
///     println!("{} is {}", observation.data_item_id, observation.value);
/// }
/// # Ok::<(), mtconnect::ClientError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Agent {
    pub(super) transport: Transport,
    pub(super) options: AgentOptions,
}

/// A reply that has not been parsed, as [`Agent::fetch`] returns it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fetched {
    /// The bytes of the document.
    pub bytes: Vec<u8>,
    /// The role of the document, which follows from the request.
    pub role: Option<Role>,
    /// The error `assets-incomplete`, if the document is a list that lacks some of the agent's assets.
    pub shortfall: Option<Finding>,
}

#[allow(clippy::missing_errors_doc, reason = "the type says it for all")]
impl Agent {
    /// Creates a client for the agent at an `http` or `https` URL. The URL may contain a user name
    /// and a password. If its path is a device's name or uuid, all answers are about that device
    /// alone. Nothing is sent yet.
    ///
    /// With the feature `mqtt`, the URL may be that of a broker, as in `mqtt://broker/Mill?prefix=plant`. The client
    /// can then [`follow`](Self::follow), but not make requests.
    pub fn new(url: &str) -> Result<Self, ClientError> {
        Self::with_options(url, AgentOptions::new())
    }

    /// Creates a client as [`new`](Self::new) does, with limits or certificates of your choice.
    pub fn with_options(url: &str, options: AgentOptions) -> Result<Self, ClientError> {
        let address = Address::parse(url)?;
        let url = address.base.clone();
        let transport =
            Transport::new(address, &options).map_err(|cause| ClientError::new(url, cause))?;
        Ok(Self { transport, options })
    }

    /// The agent's URL, without any user name, password or request.
    pub fn url(&self) -> &str {
        &self.transport.address.base
    }

    /// Fetches the *probe*, which is the Devices document that describes the agent's machines.
    pub fn probe(&self) -> Result<Parsed<devices::Document>, ClientError> {
        self.plain_probe()
            .map_err(|error| self.explain_missing_device(error))
    }

    /// Fetches the probe, and leaves any error as the agent reported it.
    pub(super) fn plain_probe(&self) -> Result<Parsed<devices::Document>, ClientError> {
        self.get(
            &Request::new("/probe"),
            Kind::Devices,
            Some(Role::Probe),
            |bytes, options| devices::read_with(bytes, options),
        )
    }

    /// Fetches the *current*, which is the Streams document with the present value of each data
    /// item. A `path` or an `at` in the query of the URL is passed on.
    pub fn current(&self) -> Result<Parsed<streams::Document>, ClientError> {
        let at = self
            .transport
            .address
            .parameters()
            .filter(|parameter| name_of(parameter) == "at");
        self.observations(Request::current().with_parameters(at), Role::Current)
    }

    /// Fetches the current as it was just after the observation with the `sequence`. The agent refuses a
    /// sequence that has left its buffer. A `path` in the query of the URL is passed on.
    pub fn current_at(&self, sequence: u64) -> Result<Parsed<streams::Document>, ClientError> {
        let at = format!("at={sequence}");
        self.observations(
            Request::current().with_parameters([at.as_str()]),
            Role::Current,
        )
    }

    /// Fetches a *sample*, which is a Streams document with up to `count` consecutive observations.
    /// It starts at the sequence `from`, or else at the oldest one. `count` must not exceed the
    /// size of the agent's buffer. A `path` in the query of the URL is passed on.
    ///
    /// Some agents report a `next_sequence` that skips observations which did not fit into `count`.
    /// So continue from the highest sequence that you have received, or let
    /// [`follow`](Self::follow) do that.
    pub fn sample(
        &self,
        from: Option<u64>,
        count: u64,
    ) -> Result<Parsed<streams::Document>, ClientError> {
        self.observations(Request::sample(from, count), Role::Sample)
    }

    /// Whether the URL names one document, as `http://mill:5000/current` does.
    pub fn names_a_document(&self) -> bool {
        self.transport.address.target.is_some()
    }

    /// Whether the URL stands for a complete list of assets, perhaps of one type or device. That is
    /// so if it names no request, or names `/assets` without a `count`.
    pub fn names_an_asset_list(&self) -> bool {
        let address = &self.transport.address;
        let has_count = address
            .parameters()
            .any(|parameter| name_of(parameter) == "count");
        !self.names_a_document() || (address.names_asset_list() && !has_count)
    }

    /// Whether the query of the URL asks for removed assets too.
    pub fn asks_for_removed(&self) -> bool {
        self.transport
            .address
            .asset_filters()
            .contains(&WITH_REMOVED)
    }

    /// Fetches the document that the URL names, and returns its bytes and its role. A URL that
    /// names no document stands for all assets that are not removed. If the agent does not send
    /// them all, this fails with [`Cause::Incomplete`].
    pub fn named_document(&self) -> Result<(Vec<u8>, Option<Role>), ClientError> {
        let fetched = self.fetch(false)?;
        match fetched.shortfall {
            Some(shortfall) => Err(ClientError::new(
                self.url().to_owned(),
                Cause::Incomplete(shortfall.message),
            )),
            None => Ok((fetched.bytes, fetched.role)),
        }
    }

    /// Fetches a document as [`named_document`](Self::named_document) does, except that an
    /// incomplete list of assets is returned with its `shortfall`. `with_removed` adds the removed
    /// assets to [such a list](Self::names_an_asset_list).
    pub fn fetch(&self, with_removed: bool) -> Result<Fetched, ClientError> {
        let address = &self.transport.address;
        if self.names_an_asset_list() {
            let list = self.asset_list(with_removed)?;
            return Ok(Fetched {
                bytes: list.bytes,
                role: None,
                shortfall: list.shortfall,
            });
        }
        if address.names_asset_list() {
            self.device_scope(value_of(&address.asset_filters(), "device").as_deref())?;
        }
        let request = Request::new(address.target.clone().unwrap_or_default());
        match self.exchange(Method::GET, &request, None, None) {
            Ok(bytes) => Ok(Fetched {
                bytes,
                role: address.role,
                shortfall: None,
            }),
            Err(error) if address.role.is_some() => Err(self.explain_missing_device(error)),
            Err(error) => Err(error),
        }
    }

    fn observations(
        &self,
        request: Request,
        role: Role,
    ) -> Result<Parsed<streams::Document>, ClientError> {
        let request = request.with_parameters(self.transport.address.observation_filters());
        self.get(&request, Kind::Streams, Some(role), |bytes, options| {
            streams::read_with(bytes, options)
        })
        .map_err(|error| self.explain_missing_device(error))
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

    /// Sends a request, and returns the document in the reply. If the reply is a multipart stream,
    /// that is its first part.
    pub(super) fn exchange(
        &self,
        method: Method,
        request: &Request,
        xml: Option<&str>,
        expected: Option<Kind>,
    ) -> Result<Vec<u8>, ClientError> {
        let mut status: Option<u16> = None;
        let attempt = || -> Result<Vec<u8>, Failure> {
            let mut incoming = self.transport.send(method, request, xml)?;
            status = Some(incoming.status);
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
        attempt().map_err(|failure| ClientError {
            status,
            ..self.error(request, failure)
        })
    }
}
