//! The connection to an MQTT broker.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rumqttc::{
    Client, ConnectReturnCode, Connection, ConnectionError, Event, MqttOptions, Packet, Publish,
    QoS, RecvTimeoutError, StateError, SubscribeReasonCode, TlsConfiguration, TlsError,
};

use super::address::{Address, value_of};
use super::options::AgentOptions;
use super::tls;
use crate::error::Cause;
use crate::follow::{Subscriber, Subscription};

const PLAIN_PORT: u16 = 1883;
const TLS_PORT: u16 = 8883;

/// The parameter of a broker's URL that gives the prefix of the topics.
pub const PREFIX_PARAMETER: &str = "prefix";

/// The longest time for which one call listens.
const LISTENING_TIME: Duration = Duration::from_millis(100);

/// The time without a retained message after which there are taken to be no more.
const QUIET_TIME: Duration = Duration::from_millis(300);

/// The room in a packet for its topic, beside the payload.
const MOST_TOPIC_BYTES: usize = 1 << 16;

/// What is needed to connect to a broker.
#[derive(Debug, Clone)]
pub struct Broker {
    address: Address,
    host: String,
    port: u16,
    tls: Option<Arc<rustls::ClientConfig>>,
    pub subscription: Subscription,
    pub payload_bytes: usize,
}

impl Broker {
    pub fn new(address: &Address, options: &AgentOptions) -> Result<Self, Cause> {
        let unusable = |reason: &str| Cause::Unusable(reason.to_owned());
        let uri: http::Uri = address
            .base
            .parse()
            .map_err(|_| unusable("this is no URL"))?;
        let has_tls = uri.scheme_str() == Some("mqtts");
        let device = address.split_last_step();
        if device
            .as_ref()
            .is_some_and(|(parent, _)| parent.split_last_step().is_some())
        {
            return Err(unusable(
                "the path of a broker's URL is one device; give a prefix of the topics as ?prefix=A/B",
            ));
        }
        let mut subscription = Subscription::new()
            .silence(options.silence)
            .device(device.map(|(_, device)| device));
        if let Some(prefix) = value_of(
            &address.parameters().collect::<Vec<&str>>(),
            PREFIX_PARAMETER,
        ) {
            if prefix.is_empty() || prefix.contains(['#', '+', '\0']) {
                return Err(unusable(
                    "the prefix of the topics must not be empty or have a wildcard",
                ));
            }
            subscription.prefix = prefix;
        }
        Ok(Self {
            address: address.clone(),
            host: uri.host().unwrap_or_default().to_owned(),
            port: uri
                .port_u16()
                .unwrap_or(if has_tls { TLS_PORT } else { PLAIN_PORT }),
            tls: has_tls
                .then(|| tls::config_for_broker(options))
                .transpose()?
                .map(Arc::new),
            subscription,
            payload_bytes: options.reply_bytes,
        })
    }

    /// Connects and subscribes.
    fn connect(&self) -> Result<Link, Cause> {
        // A broker need not accept an id of more than 23 letters and digits.
        let id = format!(
            "mtconnect{:014x}",
            RandomState::new().hash_one(std::process::id()) >> 8
        );
        let mut options = MqttOptions::new(id, &self.host, self.port);
        let seconds = self
            .subscription
            .silence
            .as_secs()
            .clamp(1, u16::MAX.into());
        options.set_keep_alive(Duration::from_secs(seconds));
        options.set_max_packet_size(
            self.payload_bytes.saturating_add(MOST_TOPIC_BYTES),
            2 * MOST_TOPIC_BYTES,
        );
        if let Some((user, password)) = self.address.login() {
            options.set_credentials(user, password);
        }
        if let Some(config) = &self.tls {
            options.set_transport(rumqttc::Transport::Tls(TlsConfiguration::Rustls(
                Arc::clone(config),
            )));
        }
        let (client, mut connection) = Client::new(options, 2);
        connection
            .eventloop
            .network_options
            .set_connection_timeout(seconds);
        connection
            .recv()
            .map_err(|_| closed())?
            .map_err(|error| self.explain(&error))?;

        // With a clean session, a higher quality of service saves nothing that a broken connection loses. It would only
        // make the broker queue the retained messages, and drop those that its queue has no room for.
        let filter = self.subscription.filter();
        client
            .try_subscribe(&filter, QoS::AtMostOnce)
            .map_err(|_| closed())?;
        // MQTT does not mark the last retained message. But the answer to a later request comes after them, so we cancel
        // a subscription that we never had.
        client
            .try_unsubscribe(filter.replace('#', "none"))
            .map_err(|_| closed())?;
        Ok(Link {
            _client: client,
            connection,
            phase: Phase::Subscribing,
            quiet_for: Duration::ZERO,
        })
    }

    /// Waits a short time for news, after connecting if there is no `link`. A link that has failed is dropped.
    pub fn listen(&self, link: &mut Option<Link>) -> Result<Heard, Cause> {
        let mut open = match link.take() {
            Some(open) => open,
            None => self.connect()?,
        };
        let start = Instant::now();
        let packet = match open.connection.recv_timeout(LISTENING_TIME) {
            Ok(Ok(Event::Incoming(packet))) => Some(packet),
            Ok(Ok(Event::Outgoing(_))) | Err(RecvTimeoutError::Timeout) => None,
            Ok(Err(error)) => return Err(self.explain(&error)),
            Err(RecvTimeoutError::Disconnected) => return Err(closed()),
        };
        let mut heard = Heard {
            waited: start.elapsed(),
            message: None,
            ends_retained: false,
        };
        open.quiet_for += heard.waited;
        match packet {
            Some(Packet::Publish(message)) => {
                if message.retain {
                    open.quiet_for = Duration::ZERO;
                }
                heard.message = Some(message);
            }
            Some(Packet::SubAck(answer))
                if answer.return_codes.contains(&SubscribeReasonCode::Failure) =>
            {
                return Err(Cause::Connection(format!(
                    "the broker refuses the subscription to {}",
                    self.subscription.filter()
                )));
            }
            Some(Packet::UnsubAck(_)) => open.phase = Phase::AwaitingQuiet,
            _ => {}
        }
        if open.phase == Phase::AwaitingQuiet && open.quiet_for >= QUIET_TIME {
            open.phase = Phase::Live;
            heard.ends_retained = true;
        } else if open.phase == Phase::Subscribing && open.quiet_for > self.subscription.silence {
            return Err(Cause::Silence(self.subscription.silence));
        }
        *link = Some(open);
        Ok(heard)
    }

    fn explain(&self, error: &ConnectionError) -> Cause {
        use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
        use ConnectionError::{
            ConnectionRefused, FlushTimeout, Io, MqttState, NetworkTimeout, NotConnAck, Tls,
        };
        use rumqttc::mqttbytes::Error as PacketError;

        match error {
            ConnectionRefused(BadUserNamePassword | NotAuthorized) => Cause::Connection(
                "the broker refuses the login; it wants another user name or password".to_owned(),
            ),
            ConnectionRefused(code) => {
                Cause::Connection(format!("the broker refuses the connection: {code:?}"))
            }
            NetworkTimeout | FlushTimeout | MqttState(StateError::AwaitPingResp) => {
                Cause::Silence(self.subscription.silence)
            }
            MqttState(StateError::Deserialization(PacketError::PayloadSizeLimitExceeded(_))) => {
                Cause::TooLarge(self.payload_bytes)
            }
            Io(error)
            | Tls(TlsError::Io(error))
            | MqttState(
                StateError::Io(error) | StateError::Deserialization(PacketError::Io(error)),
            ) => explain_io(error),
            MqttState(StateError::ConnectionAborted) => closed(),
            NotConnAck(_) | MqttState(StateError::Deserialization(_)) => Cause::Unexpected(
                "the reply is not MQTT; is this the port of a broker, and does it need mqtts?"
                    .to_owned(),
            ),
            other => Cause::Connection(other.to_string()),
        }
    }
}

fn explain_io(error: &io::Error) -> Cause {
    let hint = tls::hint_for(error.get_ref().and_then(|inner| inner.downcast_ref()));
    Cause::Connection(format!(
        "{error}{}",
        hint.replace("the agent", "the broker")
    ))
}

fn closed() -> Cause {
    Cause::Connection("the broker has closed the connection".to_owned())
}

/// An open connection. It has a runtime of tokio, which must not be dropped in an async task, so it stays on the
/// worker's thread.
pub struct Link {
    /// The connection ends when its client is dropped.
    _client: Client,
    connection: Connection,
    phase: Phase,
    /// The time spent listening since the last retained message.
    quiet_for: Duration,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Subscribing,
    /// The broker has answered both requests. One that looks up its retained messages in the background may have more.
    AwaitingQuiet,
    Live,
}

/// The outcome of listening once.
pub struct Heard {
    waited: Duration,
    message: Option<Publish>,
    ends_retained: bool,
}

impl Heard {
    pub fn pass_to(self, subscriber: &mut Subscriber) {
        subscriber.waited(self.waited);
        if let Some(message) = self.message {
            subscriber.received(&message.topic, &message.payload, message.retain);
        }
        if self.ends_retained {
            subscriber.retained_ended();
        }
    }
}
