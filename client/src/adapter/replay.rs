//! Serves a log as an adapter would have sent it.

use std::io::{self, Read};
use std::net::{SocketAddr, TcpStream};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use mtconnect_assets::{Limits, Timestamp};

use super::listener::{Listener, MOST_AGENTS};
use super::options::AdapterOptions;
use super::peer::Peer;
use crate::shdr::data::leading_number;
use crate::shdr::lines::{LineSource, Lines};
use crate::shdr::statements::time_of;
use crate::shdr::{MULTILINE, PING, PONG};

/// The longest pause between two lines, in the log's time. A longer one is usually a break in the recording.
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// How many bytes are read ahead of an agent.
const READ_AHEAD: usize = 64 << 10;

/// A server that sends a log to each agent that connects, from its start. At the end of the log the connection stays
/// open, so that the agent keeps the last values. The server ends when it is dropped.
pub struct Replay {
    listener: Listener,
    peers: Arc<Mutex<Vec<Arc<Peer>>>>,
}

impl Replay {
    /// Starts to listen at the address of the `options`. `open` is called for each connection, and returns the log. With
    /// a `speed` of 2, the pauses between its lines are half as long. A pause of more than a minute counts as a minute.
    ///
    /// # Errors
    ///
    /// Fails if the address cannot be used. If the log cannot be opened or read, that connection is closed.
    pub fn start<R: Read>(
        options: &AdapterOptions,
        speed: f64,
        open: impl Fn() -> io::Result<R> + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let peers: Arc<Mutex<Vec<Arc<Peer>>>> = Arc::default();
        let (open, heartbeat, for_listener) =
            (Arc::new(open), options.heartbeat, Arc::clone(&peers));
        let listener = Listener::start(options.address, move |stream: TcpStream| {
            let mut peers = for_listener.lock().unwrap_or_else(PoisonError::into_inner);
            peers.retain(|peer| peer.is_connected());
            if peers.len() < MOST_AGENTS
                && let Ok(peer) = Peer::start(stream, heartbeat, String::new())
            {
                peers.push(Arc::clone(&peer));
                let open = Arc::clone(&open);
                std::thread::spawn(move || {
                    if open().and_then(|log| send_log(log, speed, &peer)).is_err() {
                        peer.end();
                    }
                });
            }
        })?;
        Ok(Self { listener, peers })
    }

    /// The address that the server listens on.
    pub fn address(&self) -> SocketAddr {
        self.listener.address
    }
}

impl Drop for Replay {
    fn drop(&mut self) {
        self.peers
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .for_each(|peer| peer.close());
    }
}

impl std::fmt::Debug for Replay {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Replay")
            .field("address", &self.address())
            .finish_non_exhaustive()
    }
}

fn send_log(log: impl Read, speed: f64, peer: &Peer) -> io::Result<()> {
    let longest = Limits::new().asset_bytes;
    let mut lines = Lines::new(log, longest);
    let mut pace = Pace {
        speed,
        due: Instant::now(),
        last: None,
    };
    while let Some(line) = lines.next_line()? {
        // The heartbeats of the recording would disagree with ours.
        if line.is_cut || line.text.starts_with(PONG) || line.text.starts_with(PING) {
            continue;
        }
        peer.wait_until(pace.due_time(&line.text));
        let marker = line.text.find(MULTILINE).map(|start| &line.text[start..]);
        let Some(text) = with_its_value(&line.text, marker, &mut lines, longest)? else {
            continue;
        };
        if !peer.send_patiently(&text.into(), READ_AHEAD) {
            break;
        }
    }
    Ok(())
}

/// Returns a line with the further lines of its value, so that no PONG comes between them. Returns `None` if the value
/// has no end, or more than `longest` bytes.
fn with_its_value(
    first: &str,
    marker: Option<&str>,
    lines: &mut dyn LineSource,
    longest: usize,
) -> io::Result<Option<String>> {
    let mut text = format!("{first}\n");
    let Some(marker) = marker else {
        return Ok(Some(text));
    };
    while let Some(line) = lines.next_line()? {
        let has_room = text.len() <= longest;
        if has_room {
            text.extend([&line.text, "\n"]);
        }
        if line.text == marker {
            return Ok(has_room.then_some(text));
        }
    }
    Ok(None)
}

/// Works out when each line is due, from the times in the log.
struct Pace {
    speed: f64,
    due: Instant,
    /// The time of the last line that had one, in seconds.
    last: Option<f64>,
}

impl Pace {
    fn due_time(&mut self, line: &str) -> Instant {
        if let Some(time) = seconds_of(line) {
            let pause = (time - self.last.replace(time).unwrap_or(time))
                .clamp(0.0, LONGEST_PAUSE.as_secs_f64());
            let pause = Duration::try_from_secs_f64(pause / self.speed).unwrap_or_default();
            self.due = self.due.checked_add(pause).unwrap_or(self.due);
        }
        self.due
    }
}

/// Returns the time of a line, which is a timestamp or a number of milliseconds.
fn seconds_of(line: &str) -> Option<f64> {
    let of_timestamp =
        |time: Timestamp| time.unix_seconds() as f64 + f64::from(time.nanoseconds()) / 1e9;
    time_of(line)
        .map(of_timestamp)
        .or_else(|| match leading_number(line)? {
            (milliseconds, rest) if rest.starts_with(['|', '@']) => Some(milliseconds / 1e3),
            _ => None,
        })
}
