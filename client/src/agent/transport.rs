//! The HTTP connections, and their time limits.

use std::io::Read;
use std::time::{Duration, Instant};

use http::Method;

use super::address::Address;
use super::failure::Failure;
use super::options::AgentOptions;
use crate::error::Cause;
use crate::request::Request;

/// The number of bytes that a reply must deliver within the time limit, or it counts as stalled.
const LEAST_PROGRESS: usize = 1024;

pub const PIECE_BYTES: usize = 64 << 10;

#[derive(Debug, Clone)]
pub struct Transport {
    client: ureq::Agent,
    pub address: Address,
    silence: Duration,
    /// The broker, if the address is that of one.
    #[cfg(feature = "mqtt")]
    pub broker: Option<super::broker::Broker>,
}

/// A reply whose status and headers have arrived.
pub struct Incoming {
    pub status: u16,
    pub content_type: String,
    body: ureq::BodyReader<'static>,
    silence: Duration,
    /// The time spent waiting since the last progress. `bytes` have arrived in that time.
    waited: Duration,
    bytes: usize,
}

impl Transport {
    pub fn new(address: Address, options: &AgentOptions) -> Result<Self, Cause> {
        if !cfg!(feature = "agent") && address.base.starts_with("https:") {
            return Err(Cause::Unusable(
                "this program has no TLS; https needs the feature `agent` of the crate mtconnect"
                    .to_owned(),
            ));
        }
        if !cfg!(feature = "mqtt") && address.is_of_broker() {
            return Err(Cause::Unusable(
                "a broker needs the feature `mqtt` of the crate mtconnect".to_owned(),
            ));
        }
        let silence = Some(options.silence);
        // Proxies and redirects are off, so that only the given address gets a connection and the
        // password.
        let config = ureq::Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            // The agent closes idle connections, and a PUT that failed on one could not safely be
            // repeated.
            .max_idle_connections(0)
            .user_agent(concat!("mtconnect/", env!("CARGO_PKG_VERSION")))
            .accept("application/xml")
            // Without this header a server may compress its reply, and we cannot read a compressed
            // stream.
            .accept_encoding("identity")
            .timeout_resolve(silence)
            .timeout_connect(silence)
            .timeout_per_write(silence);
        #[cfg(feature = "agent")]
        let config = config.tls_config(super::tls::config(options)?);
        Ok(Self {
            client: config.build().new_agent(),
            #[cfg(feature = "mqtt")]
            broker: address
                .is_of_broker()
                .then(|| super::broker::Broker::new(&address, options))
                .transpose()?,
            address,
            silence: options.silence,
        })
    }

    pub fn send(
        &self,
        method: Method,
        request: &Request,
        xml: Option<&str>,
    ) -> Result<Incoming, Failure> {
        if self.address.is_of_broker() {
            let reason = "a broker takes no requests; its agents can only be watched or shown";
            return Err(Cause::Unusable(reason.to_owned()).into());
        }
        let mut builder = http::Request::builder()
            .method(method)
            .uri(format!("{}{}", self.address.base, request.target));
        if let Some(authorization) = &self.address.authorization {
            builder = builder.header(http::header::AUTHORIZATION, authorization);
        }
        let silence = request.silence.unwrap_or(self.silence);
        let response = match xml {
            Some(xml) => self.run(
                builder
                    .header(http::header::CONTENT_TYPE, "application/xml")
                    .body(xml),
                silence,
            ),
            None => self.run(builder.body(()), silence),
        }?;
        let content_type = response
            .headers()
            .get(http::header::CONTENT_TYPE)
            .and_then(|value| value.to_str().ok());
        Ok(Incoming {
            status: response.status().as_u16(),
            content_type: content_type.unwrap_or_default().to_owned(),
            body: response.into_body().into_reader(),
            silence,
            waited: Duration::ZERO,
            bytes: 0,
        })
    }

    fn run(
        &self,
        request: http::Result<http::Request<impl ureq::AsSendBody>>,
        silence: Duration,
    ) -> Result<http::Response<ureq::Body>, Failure> {
        let request = request.map_err(|error| Cause::Unusable(error.to_string()))?;
        let request = self
            .client
            .configure_request(request)
            .timeout_recv_response(Some(silence))
            .timeout_per_read(Some(silence))
            .build();
        self.client
            .run(request)
            .map_err(|error| Failure::of(error, silence))
    }
}

impl Incoming {
    /// Reads the next piece of the body. The piece is empty at the end of the body.
    pub fn read<'a>(&mut self, buffer: &'a mut [u8]) -> Result<&'a [u8], Failure> {
        if self.waited > self.silence {
            return Err(Cause::Silence(self.silence).into());
        }
        let start = Instant::now();
        let length = self
            .body
            .read(buffer)
            .map_err(|error| Failure::of(error.into(), self.silence))?;
        self.waited += start.elapsed();
        self.bytes += length;
        if self.bytes >= LEAST_PROGRESS {
            self.note_progress();
        }
        Ok(&buffer[..length])
    }

    pub fn note_progress(&mut self) {
        self.waited = Duration::ZERO;
        self.bytes = 0;
    }
}
