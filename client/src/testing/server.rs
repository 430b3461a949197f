//! Serves the fake agent's documents over HTTP.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mtconnect_assets::AssetQuery;
use mtconnect_assets::errors::ErrorCode;
use percent_encoding::percent_decode_str;

use super::answers::{Answer, Refusal};
use super::memory::Memory;
use crate::request::DEFAULT_COUNT;

/// How long a client may take to send its request, or to take a part of the reply.
const PATIENCE: Duration = Duration::from_secs(30);
const LONGEST_REQUEST: u64 = 64 << 10;
const BOUNDARY: &str = "fake-agent-part";
const USUAL_HEARTBEAT_MILLISECONDS: u64 = 10_000;

/// The parameters that the fake agent understands. It refuses any other, rather than answer wrongly.
const PARAMETERS: [&str; 6] = ["from", "count", "interval", "heartbeat", "removed", "type"];

/// What the test and the threads of the server share.
pub struct Shared {
    pub memory: Mutex<Memory>,
    pub has_changed: Condvar,
    pub is_over: AtomicBool,
}

impl Shared {
    pub fn lock(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_over(&self) -> bool {
        self.is_over.load(Ordering::SeqCst)
    }
}

struct Request {
    method: String,
    path: String,
    parameters: HashMap<String, String>,
}

impl Request {
    fn read(connection: &TcpStream) -> io::Result<Self> {
        let mut lines = BufReader::new(connection.take(LONGEST_REQUEST)).lines();
        let first = lines.next().transpose()?.unwrap_or_default();
        while lines
            .next()
            .transpose()?
            .is_some_and(|header| !header.is_empty())
        {}

        let mut words = first.split(' ');
        let (method, target) = (
            words.next().unwrap_or_default(),
            words.next().unwrap_or_default(),
        );
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        Ok(Self {
            method: method.to_owned(),
            path: decoded(path),
            parameters: pairs
                .map(|(name, value)| (name.to_owned(), decoded(value)))
                .collect(),
        })
    }

    fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, Refusal> {
        let parsed = self
            .parameters
            .get(name)
            .map(|text| text.parse())
            .transpose();
        parsed.map_err(|_| {
            Refusal::new(
                ErrorCode::OutOfRange,
                format!("`{name}` must be a number of 0 or more"),
            )
        })
    }

    fn count(&self) -> Result<usize, Refusal> {
        Ok(self.number("count")?.unwrap_or(DEFAULT_COUNT as usize))
    }
}

/// A multipart stream that a client has asked for.
struct Stream {
    instance_id: u64,
    next: u64,
    count: usize,
    interval: Duration,
    heartbeat: Duration,
}

enum Reply {
    Whole(String),
    /// The first part of a stream.
    Streamed(String, Stream),
}

/// Serves each connection on a thread of its own, until the agent is dropped.
pub fn serve(listener: &TcpListener, shared: &Arc<Shared>) {
    for connection in listener
        .incoming()
        .take_while(|_| !shared.is_over())
        .flatten()
    {
        let shared = Arc::clone(shared);
        // A client may hang up at any time, which is no fault of the test.
        std::thread::spawn(move || answer(connection, &shared).unwrap_or_default());
    }
}

fn answer(mut connection: TcpStream, shared: &Shared) -> io::Result<()> {
    connection.set_read_timeout(Some(PATIENCE))?;
    connection.set_write_timeout(Some(PATIENCE))?;
    connection.set_nodelay(true)?;
    let request = Request::read(&connection)?;
    let reply = reply_to(&request, &shared.lock());
    let (status, xml) = match reply {
        Ok(Reply::Streamed(first, stream)) => {
            return send_stream(&mut connection, first, stream, shared);
        }
        Ok(Reply::Whole(xml)) => (200, xml),
        Err(refusal) => (refusal.status, refusal.to_xml()),
    };
    let head = format!("HTTP/1.1 {status} Reply\r\nConnection: close\r\n");
    connection.write_all((head + &with_headers(&xml)).as_bytes())
}

fn with_headers(xml: &str) -> String {
    format!(
        "Content-Type: application/xml\r\nContent-Length: {}\r\n\r\n{xml}",
        xml.len()
    )
}

fn reply_to(request: &Request, memory: &Memory) -> Result<Reply, Refusal> {
    let unknown = request
        .parameters
        .keys()
        .find(|name| !PARAMETERS.contains(&name.as_str()));
    if let Some(feature) = unknown.or((request.method != "GET").then_some(&request.method)) {
        return Err(Refusal::new(
            ErrorCode::Unsupported,
            format!("the fake agent does not support `{feature}`"),
        ));
    }
    let xml = match request.path.as_str() {
        "/" | "/probe" => memory.probe_xml(),
        "/current" => memory.current_xml(),
        "/sample" => return sample(request, memory),
        "/assets" | "/asset" => assets(request, memory),
        path => match path.strip_prefix("/asset/") {
            Some(ids) => memory.assets_by_id_xml(ids),
            None => Err(Refusal::new(
                ErrorCode::InvalidUri,
                format!("the fake agent has no request {path}"),
            )),
        },
    };
    xml.map(Reply::Whole)
}

fn assets(request: &Request, memory: &Memory) -> Answer {
    let mut query = AssetQuery::new();
    if request
        .parameters
        .get("removed")
        .is_some_and(|value| value == "true")
    {
        query = query.include_removed();
    }
    if let Some(name) = request.parameters.get("type") {
        query = query.asset_type(name);
    }
    memory.assets_xml(query, request.count()?)
}

fn sample(request: &Request, memory: &Memory) -> Result<Reply, Refusal> {
    let count = request.count()?;
    let (xml, next) = memory.sample_xml(
        request.number("from")?.unwrap_or(memory.first_sequence()),
        count,
    )?;
    let Some(interval) = request.number("interval")? else {
        return Ok(Reply::Whole(xml));
    };
    let heartbeat = request
        .number("heartbeat")?
        .unwrap_or(USUAL_HEARTBEAT_MILLISECONDS);
    let [interval, heartbeat] = [interval, heartbeat].map(Duration::from_millis);
    Ok(Reply::Streamed(
        xml,
        Stream {
            instance_id: memory.instance_id,
            next,
            count,
            interval,
            heartbeat,
        },
    ))
}

fn send_stream(
    connection: &mut TcpStream,
    first: String,
    mut stream: Stream,
    shared: &Shared,
) -> io::Result<()> {
    let head = format!(
        "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Type: multipart/mixed;boundary={BOUNDARY}\r\n\r\n"
    );
    connection.write_all(head.as_bytes())?;
    let mut send = |xml: &str| {
        connection.write_all(format!("--{BOUNDARY}\r\n{}\r\n", with_headers(xml)).as_bytes())
    };
    send(&first)?;
    loop {
        std::thread::sleep(stream.interval);
        let has_ended =
            |memory: &Memory| shared.is_over() || memory.instance_id != stream.instance_id;
        let is_quiet =
            |memory: &mut Memory| memory.next_sequence == stream.next && !has_ended(memory);
        let waited =
            shared
                .has_changed
                .wait_timeout_while(shared.lock(), stream.heartbeat, is_quiet);
        let (memory, _) = waited.unwrap_or_else(PoisonError::into_inner);
        if has_ended(&memory) {
            return Ok(());
        }
        let sample = memory.sample_xml(stream.next, stream.count);
        // A slow client must not hold up the test.
        drop(memory);
        match sample {
            Ok((xml, next)) => {
                stream.next = next;
                send(&xml)?;
            }
            Err(refusal) => return send(&refusal.to_xml()),
        }
    }
}
