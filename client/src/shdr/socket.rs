//! The agent's side of one connection to an adapter: its framing, its heartbeats and its limit on silence.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use super::lines::{Line, LineSource};
use super::options::ConnectOptions;
use super::{PING, PONG};

/// The agent ignores a heartbeat that is this long, or longer.
const TOO_LONG_HEARTBEAT: Duration = Duration::from_secs(30 * 60);

/// How often a wait for a line is interrupted, to look at the clock.
pub const TICK: Duration = Duration::from_millis(50);

pub struct Socket {
    stream: BufReader<TcpStream>,
    /// The heartbeat to use in the place of the adapter's.
    chosen_heartbeat: Option<Duration>,
    /// The heartbeat and the time of the next PING, once the adapter has sent a PONG.
    heartbeat: Option<(Duration, Instant)>,
    /// How long the adapter may go without a whole line.
    pub silence: Duration,
    last_line_at: Instant,
    longest_line: usize,
    /// The start of a line whose end has not come yet. At most one byte more than the longest line is kept.
    pub partial: Vec<u8>,
    ready: Option<Line>,
    /// The number of whole lines so far.
    pub lines: u64,
}

impl Socket {
    /// Connects, and sends the first PING.
    pub fn open(address: &str, options: &ConnectOptions, longest_line: usize) -> io::Result<Self> {
        let silence = options.silence.max(Duration::from_millis(1));
        let mut attempt: io::Result<TcpStream> = Err(io::Error::other("the host is not known"));
        for candidate in address.to_socket_addrs()? {
            attempt = attempt.or_else(|_| TcpStream::connect_timeout(&candidate, silence));
        }
        let mut stream = attempt?;
        stream.set_write_timeout(Some(silence))?;
        stream.write_all(format!("{PING}\n").as_bytes())?;
        Ok(Self {
            stream: BufReader::new(stream),
            chosen_heartbeat: options.heartbeat,
            heartbeat: None,
            silence,
            last_line_at: Instant::now(),
            longest_line,
            partial: Vec::new(),
            ready: None,
            lines: 0,
        })
    }

    /// Waits until a line has come, for no longer than `patience`, and returns whether it has. This fails with
    /// `TimedOut` if the adapter is silent for too long, and with `UnexpectedEof` if it has closed the connection.
    pub fn wait_for_line(&mut self, patience: Duration) -> io::Result<bool> {
        let give_up_at = Instant::now() + patience;
        while self.ready.is_none() {
            self.ping_if_due()?;
            let next_ping = self
                .heartbeat
                .map_or(give_up_at, |(_, next_ping)| next_ping);
            let has_bytes = self.receive(give_up_at.min(next_ping))?;
            // What has arrived is read first, so that a slow caller is not taken for a silent adapter.
            let is_between_lines = !has_bytes || self.stream.buffer().is_empty();
            if self.ready.is_none() && is_between_lines {
                if self.last_line_at.elapsed() >= self.silence {
                    return Err(ErrorKind::TimedOut.into());
                } else if Instant::now() >= give_up_at {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn ping_if_due(&mut self) -> io::Result<()> {
        if let Some((heartbeat, next_ping)) = &mut self.heartbeat
            && *next_ping <= Instant::now()
        {
            *next_ping = Instant::now() + *heartbeat;
            self.stream
                .get_mut()
                .write_all(format!("{PING}\n").as_bytes())?;
        }
        Ok(())
    }

    /// Takes the bytes up to the end of a line, or those that come before the `deadline`. Returns whether there were any.
    fn receive(&mut self, deadline: Instant) -> io::Result<bool> {
        if self.stream.buffer().is_empty() {
            let timeout = deadline
                .saturating_duration_since(Instant::now())
                .max(Duration::from_millis(1));
            self.stream.get_ref().set_read_timeout(Some(timeout))?;
        }
        let bytes = match self.stream.fill_buf() {
            Ok([]) => return Err(ErrorKind::UnexpectedEof.into()),
            Ok(bytes) => bytes,
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
                ) =>
            {
                return Ok(false);
            }
            Err(error) => return Err(error),
        };
        let end = memchr::memchr(b'\n', bytes);
        let length = end.unwrap_or(bytes.len());
        let room = self.longest_line.saturating_add(1) - self.partial.len();
        self.partial.extend(&bytes[..length.min(room)]);
        self.stream.consume(length + usize::from(end.is_some()));
        // A line that is too long is reported as soon as it passes the limit, since its end may never come.
        if room > 0 && self.partial.len() > self.longest_line {
            self.ready = Some(Line::new(
                self.lines + 1,
                self.partial[..self.partial.len().min(256)].to_vec(),
                true,
            ));
        }
        if end.is_some() {
            self.end_line();
        }
        Ok(true)
    }

    fn end_line(&mut self) {
        self.lines += 1;
        self.last_line_at = Instant::now();
        let bytes = std::mem::take(&mut self.partial);
        if bytes.len() > self.longest_line {
            return;
        }
        let line = Line::new(self.lines, bytes, false);
        match line.text.strip_prefix(PONG) {
            Some(milliseconds) => self.start_heartbeats(milliseconds),
            None => self.ready = Some(line),
        }
    }

    /// Takes the heartbeat from a PONG, if it is the first good one.
    fn start_heartbeats(&mut self, milliseconds: &str) {
        let stated = milliseconds.trim().parse().map(Duration::from_millis).ok();
        if self.heartbeat.is_none()
            && let Some(stated) =
                stated.filter(|stated| !stated.is_zero() && *stated < TOO_LONG_HEARTBEAT)
        {
            let heartbeat = self
                .chosen_heartbeat
                .unwrap_or(stated)
                .min(TOO_LONG_HEARTBEAT);
            self.heartbeat = Some((heartbeat, Instant::now() + heartbeat));
            self.silence = heartbeat * 2;
        }
    }
}

/// The lines of a socket. If it fails, they end as those of a log do, so that a value without an end is reported.
pub struct UntilFailure<'a> {
    pub socket: &'a mut Socket,
    pub failure: Option<io::Error>,
}

impl LineSource for UntilFailure<'_> {
    fn next_line(&mut self) -> io::Result<Option<Line>> {
        while self.failure.is_none() {
            match self.socket.wait_for_line(TICK) {
                Ok(true) => return Ok(self.socket.ready.take()),
                Ok(false) => {}
                Err(error) => self.failure = Some(error),
            }
        }
        Ok(None)
    }
}
