//! The connection to one agent. One thread writes what is queued for it, and another answers its PINGs.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::shdr::{PING, PONG};

/// An agent sends nothing but PINGs, so a longer line is read in pieces and ignored.
const LONGEST_LINE: u64 = 256;

#[derive(Default)]
struct Outbox {
    texts: VecDeque<Arc<str>>,
    /// The bytes of the `texts`.
    bytes: usize,
    is_pong_due: bool,
    /// Whether no more texts will come. The connection is closed once the others have been written.
    is_ending: bool,
    is_closed: bool,
}

pub struct Peer {
    stream: TcpStream,
    outbox: Mutex<Outbox>,
    has_changed: Condvar,
}

impl Peer {
    /// Starts to serve a connection. The `greeting` is written first, and does not count as backlog.
    pub fn start(
        stream: TcpStream,
        heartbeat: Duration,
        greeting: String,
    ) -> io::Result<Arc<Self>> {
        stream.set_nodelay(true)?;
        let peer = Arc::new(Self {
            stream,
            outbox: Mutex::default(),
            has_changed: Condvar::new(),
        });
        let pong = format!("{PONG} {}\n", heartbeat.as_millis().max(1));
        let (writer, reader) = (Arc::clone(&peer), Arc::clone(&peer));
        std::thread::Builder::new()
            .spawn(move || writer.close_after(writer.write_all(&greeting, &pong)))
            .and_then(|_| {
                std::thread::Builder::new().spawn(move || reader.close_after(reader.read_pings()))
            })
            .inspect_err(|_| peer.close())?;
        Ok(peer)
    }

    fn lock(&self) -> MutexGuard<'_, Outbox> {
        self.outbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_while(&self, condition: impl FnMut(&mut Outbox) -> bool) -> MutexGuard<'_, Outbox> {
        self.has_changed
            .wait_while(self.lock(), condition)
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Queues whole lines without waiting. If more than `backlog` bytes are waiting already, the agent is disconnected.
    /// Returns whether it is still connected.
    pub fn send(&self, text: &Arc<str>, backlog: usize) -> bool {
        let mut outbox = self.lock();
        if outbox.is_closed || outbox.bytes > backlog {
            drop(outbox);
            self.close();
            return false;
        }
        outbox.bytes += text.len();
        outbox.texts.push_back(Arc::clone(text));
        self.has_changed.notify_all();
        true
    }

    /// Waits until no more than `backlog` bytes are waiting, and then queues whole lines.
    pub fn send_patiently(&self, text: &Arc<str>, backlog: usize) -> bool {
        drop(self.wait_while(|outbox| !outbox.is_closed && outbox.bytes > backlog));
        self.send(text, usize::MAX)
    }

    pub fn is_connected(&self) -> bool {
        !self.lock().is_closed
    }

    /// Waits until the `deadline`, or until the connection has closed.
    pub fn wait_until(&self, deadline: Instant) {
        let timeout = deadline.saturating_duration_since(Instant::now());
        drop(
            self.has_changed
                .wait_timeout_while(self.lock(), timeout, |outbox| !outbox.is_closed),
        );
    }

    /// Closes the connection once all that is queued has been written.
    pub fn end(&self) {
        self.lock().is_ending = true;
        self.has_changed.notify_all();
    }

    pub fn close(&self) {
        *self.lock() = Outbox {
            is_closed: true,
            ..Outbox::default()
        };
        self.has_changed.notify_all();
        self.stream.shutdown(Shutdown::Both).ok();
    }

    /// Closes the connection when one of its threads ends. Any failure only means that the agent has gone.
    fn close_after(&self, _outcome: io::Result<()>) {
        self.close();
    }

    fn write_all(&self, greeting: &str, pong: &str) -> io::Result<()> {
        let mut out = BufWriter::new(&self.stream);
        out.write_all(greeting.as_bytes())?;
        let is_idle = |outbox: &mut Outbox| outbox.texts.is_empty() && !outbox.is_pong_due;
        loop {
            if is_idle(&mut self.lock()) {
                out.flush()?;
            }
            let mut outbox =
                self.wait_while(|outbox| is_idle(outbox) && !outbox.is_ending && !outbox.is_closed);
            if std::mem::take(&mut outbox.is_pong_due) {
                drop(outbox);
                out.write_all(pong.as_bytes())?;
            } else if let Some(text) = outbox.texts.pop_front() {
                outbox.bytes -= text.len();
                drop(outbox);
                self.has_changed.notify_all();
                out.write_all(text.as_bytes())?;
            } else {
                drop(outbox);
                return out.flush();
            }
        }
    }

    fn read_pings(&self) -> io::Result<()> {
        let mut input = BufReader::new(&self.stream);
        let mut line: Vec<u8> = Vec::new();
        while input
            .by_ref()
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line)?
            > 0
        {
            if line.starts_with(PING.as_bytes()) {
                self.lock().is_pong_due = true;
                self.has_changed.notify_all();
            }
            line.clear();
        }
        Ok(())
    }
}
