//! Follows a live adapter as an agent would.

use std::fmt;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use super::event::Event;
use super::interpreter::Interpreter;
use super::options::ConnectOptions;
use super::socket::{Socket, TICK, UntilFailure};
use crate::error::Cause;

/// An iterator over the events of a live adapter, which never ends. It connects again after each failure. The line
/// numbers of its findings count from the start of each connection.
pub struct Connection {
    interpreter: Interpreter,
    address: String,
    options: ConnectOptions,
    socket: Option<Socket>,
    /// The time of the last failure to connect, or of the end of the last connection.
    failed_at: Option<Instant>,
}

impl Interpreter {
    /// Follows the adapter at an address such as `mill:7878`. Nothing is sent until you ask for the first event. An
    /// unknown key is reported when it first comes.
    pub fn connect(mut self, address: &str, options: ConnectOptions) -> Connection {
        if let Some(data) = &mut self.data {
            data.reports_keys_at_once = true;
        }
        Connection {
            interpreter: self,
            address: address.to_owned(),
            options,
            socket: None,
            failed_at: None,
        }
    }
}

impl Connection {
    /// Waits for the next event, for about as long as `timeout`. Connecting, and a value of several lines, may take
    /// longer.
    pub fn next_timeout(&mut self, timeout: Duration) -> Option<Event> {
        let start = Instant::now();
        loop {
            if let Some(event) = self.interpreter.output.events.pop_front() {
                return Some(event);
            }
            self.work(timeout.saturating_sub(start.elapsed()).min(TICK));
            if start.elapsed() >= timeout {
                return self.interpreter.output.events.pop_front();
            }
        }
    }

    /// Connects or reads one line. If there is nothing to do, this waits for no longer than `patience`.
    fn work(&mut self, patience: Duration) {
        let Some(socket) = &mut self.socket else {
            return self.connect(patience);
        };
        let start = Instant::now();
        let failure = match socket.wait_for_line(patience) {
            Ok(true) => {
                let mut source = UntilFailure {
                    socket,
                    failure: None,
                };
                self.interpreter
                    .take_line(&mut source)
                    .err()
                    .or(source.failure)
            }
            Ok(false) => {
                if let Some(data) = &mut self.interpreter.data {
                    data.wait(start.elapsed(), &mut self.interpreter.output);
                }
                None
            }
            Err(error) => Some(error),
        };
        if let Some(error) = failure {
            self.disconnect(&error);
        }
    }

    fn connect(&mut self, patience: Duration) {
        let rest_of_pause = self.failed_at.map_or(Duration::ZERO, |time| {
            self.options.pause.saturating_sub(time.elapsed())
        });
        if !rest_of_pause.is_zero() {
            return std::thread::sleep(rest_of_pause.min(patience));
        }
        match Socket::open(
            &self.address,
            &self.options,
            self.interpreter.assets.options.limits.asset_bytes,
        ) {
            Ok(socket) => {
                self.socket = Some(socket);
                self.interpreter.output.events.push_back(Event::Connected);
            }
            Err(error) => self.disconnect(&error),
        }
    }

    fn disconnect(&mut self, error: &io::Error) {
        let Interpreter { data, output, .. } = &mut self.interpreter;
        let socket = self.socket.take();
        if let Some(socket) = &socket
            && !socket.partial.is_empty()
        {
            let message = "the connection has ended in the middle of a line, which is dropped here; the agent would join it to the next line";
            output.misread(socket.lines + 1, 1, message.to_owned());
        }
        let cause = match (error.kind(), socket) {
            (ErrorKind::TimedOut, Some(socket)) => Cause::Silence(socket.silence),
            (ErrorKind::UnexpectedEof, _) => {
                Cause::Connection("the adapter has closed the connection".to_owned())
            }
            _ => Cause::Connection(error.to_string()),
        };
        output.events.push_back(Event::Disconnected(cause));
        if let Some(data) = data {
            data.disconnect(output);
        }
        self.failed_at = Some(Instant::now());
    }
}

impl Iterator for Connection {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        self.next_timeout(Duration::MAX)
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connection")
            .field("address", &self.address)
            .finish_non_exhaustive()
    }
}
